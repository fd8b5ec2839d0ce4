"""Paths as users have them: a tolerance, a tip speed, a start pose, and looking ahead."""

import math
import pickle
from dataclasses import fields

import numpy as np
import public_robots
import pytest
from motions import (
    assert_within_limits,
    furthest,
    limited_arm,
    on_cubics,
    random_pose,
    small_steps,
    tip_speeds,
    turret_arm,
)
from oracles import apart
from urdf_samples import SCARA

from planar_arm_ik import (
    Arm,
    Box,
    Circle,
    CollisionError,
    JointLimitError,
    PlanarArmError,
    PlanningError,
    Robot,
    Scene,
    SearchCancelledError,
    UnreachableError,
    follow,
    load_urdf,
    plan_between,
    plan_from,
)

ARM = Robot.from_arm(Arm([1, 0.8, 0.5]))
TURRET = turret_arm(roll=0)
DOWN = 0, math.sqrt(0.5), 0, math.sqrt(0.5)
SQUARE = np.array([(0.26, -0.04), (0.34, -0.04), (0.34, 0.04), (0.26, 0.04), (0.26, -0.04)])
SQUARE = np.column_stack([SQUARE, np.full(5, 0.05)])


def circle(count, radius=0.06, centre=(0.27, 0.0, 0.1)):
    turns = np.linspace(0, math.tau, count)
    return centre + radius * np.column_stack([np.cos(turns), np.sin(turns), 0 * turns])


def assert_near(robot, motion, points, tolerance):
    """Check both ways: the tip keeps near to the path, and passes near to each of its points."""
    assert_within_limits(robot, motion)
    tips = robot.forward(on_cubics(motion, 4))
    assert furthest(tips, points) <= tolerance
    assert furthest(points, tips) <= tolerance
    assert np.abs(tips[[0, -1]] - points[[0, -1]]).max() < 1e-8


@pytest.mark.slow
@pytest.mark.parametrize('radius', [0.03, 0.06])
@pytest.mark.parametrize('name', ['fixture', 'wx200'])
def test_a_coarse_or_rounded_circle_takes_little_longer_than_a_smooth_one(name, radius):
    robot = TURRET if name == 'fixture' else public_robots.load(name)
    smooth = follow(robot, circle(2000, radius)).duration
    for count, digits in (40, 12), (40, 3), (300, 3), (700, 12), (700, 3):
        points = circle(count, radius).round(digits)
        motion = follow(robot, points, tolerance=0.001)
        assert_near(robot, motion, points, 0.001)
        assert motion.duration <= 1.25 * smooth


@pytest.mark.parametrize('tolerance', [2e-5, 1e-3, 5e-3])
@pytest.mark.parametrize('tool', [{}, {'tool_angle': -1.4}, {'orientation': DOWN}], ids=str)
def test_a_squares_corners_are_rounded_within_the_tolerance(tool, tolerance):
    motion = follow(TURRET, SQUARE, tolerance=tolerance, **tool)
    assert_near(TURRET, motion, SQUARE, tolerance)
    assert motion.velocities[1:-1].any(axis=1).all()
    for name, wanted in tool.items():
        assert np.abs(getattr(TURRET, name)(on_cubics(motion)) - wanted).max() < 1e-3


@pytest.mark.parametrize('seed', range(6))
def test_a_scribble_with_repeats_and_reversals_is_followed_within_the_tolerance(seed):
    rng = np.random.default_rng(seed)
    robot, centre = [(ARM, (1.3, 0.2, 0)), (load_urdf(SCARA), (0.5, 0.1, 0.2))][seed % 2]
    steps = rng.normal(size=(15, 3)) * 10 ** rng.uniform(-4, -1.5, (15, 1)) * (1, 1, seed % 2)
    points = centre + np.cumsum(np.vstack([steps, [0, 0, 0], -steps[-1], steps[-1]]), axis=0)
    assert_near(robot, follow(robot, points, tolerance=0.002), points, 0.002)


def test_a_tool_that_turns_along_a_smoothed_path_keeps_in_step():
    robot, turns = load_urdf(SCARA), np.linspace(-1.5, 1.5, 30)
    points = np.column_stack([0.5 + 0.1 * np.cos(turns), 0.1 * np.sin(turns), 0 * turns + 0.2])
    motion = follow(robot, points.round(3), tool_angles=turns, tolerance=0.001)
    bearings = np.arctan2(motion.tip[:, 1], motion.tip[:, 0] - 0.5)
    assert apart(robot.tool_angle(motion.positions), bearings) < 0.02


@pytest.mark.parametrize('points', [[(1.2, 0.1, 0)], [(1.2, 0.1, 0)] * 3])
def test_a_path_of_one_place_takes_no_time(points):
    motion = follow(ARM, points, tolerance=0.01, tip_speed=0.1, max_jerk=5)
    assert motion.duration == 0
    assert motion.tip[0] == pytest.approx(points[0])


def test_a_corner_is_rounded_less_where_the_curve_would_meet_something():
    corner = np.array([(1.5, -0.3, 0), (1.5, 0, 0), (1.8, 0, 0)])
    free = follow(ARM, corner, tolerance=0.05)
    bulge = free.tip[free.tip[:, 1].argmax()]
    scene = Scene([Circle((bulge[0], bulge[1] + 0.01), 0.0101)])
    assert scene.blocks(ARM, free)
    motion = follow(ARM, corner, tolerance=0.05, scene=scene)
    assert scene.clearance(ARM, on_cubics(motion)).min() > 0
    assert_near(ARM, motion, corner, 0.05)


@pytest.mark.slow
@pytest.mark.parametrize('speed', [0.005, 0.04, 0.25])
@pytest.mark.parametrize(
    ('points', 'tolerance'), [(SQUARE, 0), (SQUARE, 0.001), (circle(300).round(3), 0.001)]
)
def test_the_tip_holds_its_speed_except_where_the_result_says(points, tolerance, speed):
    motion = follow(TURRET, points, tolerance=tolerance, tip_speed=speed)
    assert_near(TURRET, motion, points, tolerance or 2e-4 * TURRET.arm.max_reach)
    times, speeds = tip_speeds(TURRET, motion)
    assert speeds.max() <= speed
    told, step = np.zeros(len(times), bool), times[1] - times[0]
    for slow in motion.slowdowns:
        told |= (times > slow.start - step) & (times < slow.end + step)
        assert slow.lowest_speed < 0.98 * speed
        assert furthest(np.array([slow.point]), points) < 0.001
    assert speeds[~told].min() >= 0.979 * speed
    # Where it is slow, a joint is working at one of its limits or the arm is at a sharp bend.
    slow_for = sum(slow.end - slow.start for slow in motion.slowdowns)
    assert speed > 0.1 or slow_for < 0.4 * speed / 0.04


def test_a_joint_at_its_limit_of_speed_is_what_slows_the_tip():
    motion = follow(Arm([1, 1]), [(0.8, 0.1), (-0.8, 0.1)], tip_speed=0.3)
    (slow,) = motion.slowdowns[1:-1]
    assert slow.point == pytest.approx((0, 0.1), abs=0.01)
    rates = motion.at(np.linspace(slow.start, slow.end, 50))[1]
    assert np.abs(rates).max(axis=1).min() > 0.97


def test_a_line_from_a_pose_holds_a_tip_speed_and_other_routes_refuse_one():
    motion = plan_from(ARM, [0.3, 1, 1], (1.8, 0), route='line', tip_speed=0.1)
    speeds = tip_speeds(ARM, motion)[1]
    assert 0.098 <= speeds[20:-20].min() <= speeds.max() <= 0.1
    with pytest.raises(PlanningError, match=r"tip_speed needs a path .* route='line'"):
        plan_from(ARM, [0.3, 1, 1], (1.8, 0), tip_speed=0.1)


def test_a_trajectory_keeps_its_five_fields_and_pickles_with_its_slowdowns():
    motion = follow(TURRET, SQUARE, tip_speed=0.04)
    assert [f.name for f in fields(motion)] == ['times', 'positions', 'velocities', 'tip', 'branch']
    assert pickle.loads(pickle.dumps(motion)).slowdowns == motion.slowdowns != ()


def test_motions_are_joined_end_to_end_and_never_with_a_jump():
    first = follow(TURRET, SQUARE[:2], tip_speed=0.04)
    still = plan_between(TURRET, first.positions[-1], first.positions[-1])
    second = follow(TURRET, SQUARE[1:3], tip_speed=0.04)
    whole = first.then(still, second)
    assert_within_limits(TURRET, whole)
    assert whole.slowdowns[-1].end == pytest.approx(first.duration + second.duration)
    with pytest.raises(PlanningError, match='motion 2 does not start as motion 1 ends'):
        second.then(first)


def test_the_arm_goes_from_its_pose_round_a_wall_to_the_path():
    scene = Scene([Box((0.3, 0.15, 0.1), (0.3, 0.01, 0.3), name='wall')], link_radius=0.01)
    pose = TURRET.solve((0.1, 0.3, 0.05)).a
    assert scene.blocks(TURRET, follow(TURRET, SQUARE, start_pose=pose))
    motion = follow(TURRET, SQUARE, start_pose=pose, scene=scene, tip_speed=0.2, time_limit=600)
    assert_within_limits(TURRET, motion)
    assert (motion.positions[0] == pose).all()
    assert scene.clearance(TURRET, on_cubics(motion)).min() > 0
    assert tip_speeds(TURRET, motion)[1].max() <= 0.2
    assert TURRET.forward(motion.at(motion.path_start)[0]) == pytest.approx(SQUARE[0], abs=1e-9)
    assert furthest(motion.tip[motion.times >= motion.path_start], SQUARE) < 1e-9
    assert motion.slowdowns[0].start == pytest.approx(motion.path_start)


@pytest.mark.parametrize('tolerance', [0, 0.01])
def test_an_arm_whose_tip_is_on_the_first_point_sets_off_at_once(tolerance):
    pose = np.array([0.3 + math.tau, 1.0, -1.5])
    points = np.array([ARM.forward(pose), (1.5, 0.5, 0), (1.5, 0, 0)])
    motion = follow(ARM, points, start_pose=pose, tolerance=tolerance)
    assert (motion.positions[0] == pose).all()
    assert motion.path_start == 0
    assert_near(ARM, motion, points, tolerance or 5e-4)


def test_the_path_is_started_on_the_branch_and_the_turn_nearest_to_the_arm():
    arm = Arm([1, 0.6])
    pose = arm.solve(1.2, 0.3).b - (math.tau, 0)
    motion = follow(arm, [(1.2, 0), (1.2, -0.3)], start_pose=pose)
    assert motion.branch == 'b'
    assert np.abs(motion.positions - pose).max() < 0.6


def test_a_solid_in_the_tips_way_is_named_with_the_place():
    scene = Scene([Box((0.34, 0, 0.05), (0.01, 0.01, 0.01), name='clamp')])
    with pytest.raises(CollisionError, match=r'meets clamp on the line, with the tip at \(0\.34'):
        follow(TURRET, SQUARE, scene=scene, tolerance=0.001)


def test_a_spare_joint_keeps_a_link_off_a_post_that_both_branches_meet():
    robot, points = Robot.from_arm(Arm([0.5] * 4)), np.array([(1.2, -0.4, 0), (1.2, 0.4, 0)])
    elbows = [robot.joint_points(pose)[2, :2] for pose in robot.solve((1.2, 0))[:2]]
    scene = Scene([Circle(elbow, 0.03) for elbow in elbows])
    motion = follow(robot, points, scene=scene)
    assert_near(robot, motion, points, 2e-4 * 2)
    assert scene.clearance(robot, on_cubics(motion)).min() > 0


WITNESSED = {
    '3 links': lambda rng: limited_arm(rng, 3, keep_limits=True),
    '4 links': lambda rng: limited_arm(rng, 4),
    '6 links': lambda rng: limited_arm(rng, 6),
    'turret': lambda rng: turret_arm(),
    'offset turret': lambda rng: turret_arm(links=4, offset=0.03, roll=0.01),
    'wx200': lambda rng: public_robots.load('wx200'),
}


@pytest.mark.slow
@pytest.mark.parametrize('name', WITNESSED)
def test_a_line_that_small_steps_can_follow_is_never_refused(name, seed=0, lines=12):
    rng, witnessed = np.random.default_rng([seed, len(name)]), 0
    robot = WITNESSED[name](rng)
    while witnessed < lines:
        start, last, towards = (random_pose(robot, rng, on_limits=0.1) for _ in range(3))
        ends, angles = robot.forward([start, last]), robot.tool_angle([start, last])
        angles = angles if rng.random() < 0.3 else [None, None]
        if small_steps(robot, start, ends[1], towards, angles[1], count=60):
            witnessed += 1
            for motion in (
                plan_from(robot, start, ends[1], route='line', tool_angle=angles[1]),
                follow(robot, ends, tool_angles=None if angles[0] is None else angles),
            ):
                assert_near(robot, motion, ends, 2e-4 * robot.arm.max_reach)


@pytest.mark.slow
@pytest.mark.parametrize('name', ['4 links', 'turret'])
def test_the_tips_own_trail_of_a_wandering_arm_is_followed(name, seed=0, trails=4):
    rng = np.random.default_rng([seed, len(name)])
    robot, shares = WITNESSED[name](rng), np.linspace(0, 1, 150)[:, None]
    for _ in range(trails):
        first, middle, last = (random_pose(robot, rng) for _ in range(3))
        poses = (1 - shares) ** 2 * first + 2 * shares * (1 - shares) * middle + shares**2 * last
        points = robot.forward(poses)
        assert_near(robot, follow(robot, points, tolerance=0.002), points, 0.002)


def test_a_tolerance_leads_the_tip_through_a_turrets_axis_to_spare_it_half_a_turn():
    points = np.array([(0.1003, -0.1, 0.45), (-0.0997, 0.1, 0.45)])
    swung, motion = (follow(TURRET, points, tolerance=tolerance) for tolerance in (3e-4, 1e-3))
    assert_near(TURRET, motion, points, 1e-3)
    assert np.ptp(motion.positions[:, 0]) < 0.05 < 3 < np.ptp(swung.positions[:, 0])


def test_a_line_over_the_back_keeps_the_tool_pointing_the_right_way():
    first, last = np.array([[0.5, -1.5, -1.2, 0.9, 1], [0.6, -1.5, -1.2, 0.9, 1]])
    ends, wanted = TURRET.forward([first, last]), TURRET.orientation(last)
    motion = plan_from(TURRET, first, ends[1], route='line', orientation=wanted)
    assert_near(TURRET, motion, ends, 2e-4 * TURRET.arm.max_reach)
    assert motion.positions[-1] == pytest.approx(last, abs=1e-7)


def test_a_path_with_no_way_is_still_refused_with_the_place():
    robot = ARM.with_limits([-1] * 3, [1] * 3)
    with pytest.raises(JointLimitError, match=r'^\d+% of the way from point 1 to point 2, at'):
        follow(robot, [(2.2, 0), (2, 0.9), (0.9, -2)], tolerance=0.01)
    with pytest.raises(UnreachableError, match=r'^point 1 of the path'):
        follow(robot, [(2, 0), (3, 0)], tolerance=0.01)


def test_progress_rises_from_nothing_to_all_and_the_work_can_be_cancelled():
    shares = []
    follow(TURRET, SQUARE, tolerance=0.001, max_jerk=20, progress=shares.append)
    assert shares == sorted(set(shares))
    assert shares[0] <= 0.1 and shares[-1] == 1 and len(shares) > 3
    with pytest.raises(SearchCancelledError):
        follow(TURRET, SQUARE, tolerance=0.001, cancelled=iter([False, False, True]).__next__)


@pytest.mark.parametrize(
    ('options', 'reason'),
    [
        ({'tolerance': -1}, 'tolerance must be a distance'),
        ({'tolerance': 1e-12}, r'tolerance must be a distance of 2\.3e-06 or more'),
        ({'tolerance': math.nan}, 'tolerance'),
        ({'tolerance': '1mm'}, 'tolerance'),
        ({'tip_speed': 0}, 'tip_speed must be positive'),
        ({'tip_speed': math.nan}, 'tip_speed'),
        ({'max_jerk': [1, 2]}, 'max_jerk must be one number, or one for each of the 3'),
        ({'max_jerk': 0}, 'max_jerk must be positive'),
        ({'max_jerk': 10, 'tip_speed': 1e-8}, 'over 5,000,000 joint values'),
        ({'start_pose': [0, 0]}, '3 numbers'),
        ({'progress': True}, 'progress must be a function'),
        ({'path': np.zeros((200_001, 2))}, '1 to 200,000 points'),
        ({'path': [(1, 0), (math.nan, 1)]}, 'point 1 of the path must be finite'),
        ({'path': []}, '1 to 200,000 points'),
    ],
)
def test_bad_requests(options, reason):
    with pytest.raises(PlanarArmError, match=reason):
        follow(ARM, **{'path': [(1, 0), (1, 1)], **options})
