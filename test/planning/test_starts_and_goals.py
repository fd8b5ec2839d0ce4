"""Where motions begin and end: measured poses, whole turns, joint goals and the nearest pose."""

import math

import numpy as np
import public_robots
import pytest
from motions import assert_drivable, assert_within_limits, on_cubics, random_pose, turret_arm
from oracles import apart
from urdf_samples import SCARA

from planar_arm_ik import (
    Arm,
    Circle,
    CollisionError,
    JointLimitError,
    PlanarArmError,
    Robot,
    Scene,
    UnreachableError,
    follow,
    load_urdf,
    plan_between,
    plan_from,
)

ARM = Arm([1, 0.8, 0.5])
LIMITED = Robot.from_arm(ARM).with_limits([-2] * 3, [2] * 3)

CALLS = {
    'tip': lambda robot, pose, goal: plan_from(robot, pose, robot.forward(goal)),
    'joint': lambda robot, pose, goal: plan_from(robot, pose, robot.forward(goal), route='joint'),
    'line': lambda robot, pose, goal: plan_from(robot, pose, robot.forward(goal), route='line'),
    'between': plan_between,
    'near': lambda robot, pose, goal: plan_from(robot, pose, robot.forward(goal), 'near'),
    'follow': lambda robot, pose, goal: follow(robot, [robot.forward(goal)], start_pose=pose),
}


def assert_never_further_out(robot, motion, start):
    assert_drivable(motion)
    assert (motion.positions[0] == start).all()
    poses = on_cubics(motion)
    outside = np.abs(poses - robot.clipped(poses))
    assert np.diff(outside, axis=0).max() < 2e-9
    assert outside[-1].max() < 2e-9


@pytest.mark.slow
@pytest.mark.parametrize('call', CALLS)
def test_a_start_past_its_limits_comes_back_and_never_goes_further_out(call):
    robot, start = turret_arm(), np.array([0.2, -2.29, 1.99, 0.5])
    motion = CALLS[call](robot, start, [0.3, -1.6, 1.6, 0.6])
    assert_never_further_out(robot, motion, start)


@pytest.mark.slow
@pytest.mark.parametrize('call', CALLS)
def test_a_real_so101_starts_from_where_it_rests(call):
    robot, start = public_robots.load('so101'), np.radians([0, -103, 95, 60, 0])
    assert robot.outside_limits(start)
    assert_never_further_out(robot, CALLS[call](robot, start, [0, -0.8, 0.8, 0.9, 0]), start)


def test_a_slide_may_be_only_a_centimetre_past_its_end():
    robot = load_urdf(SCARA)
    (i, slide), start = robot.slide, robot.home
    start[i] = slide.upper + 0.009
    assert_never_further_out(robot, plan_between(robot, start, robot.home), start)
    start[i] = slide.upper + 0.05
    with pytest.raises(JointLimitError, match=r'more than 0\.01 outside'):
        plan_between(robot, start, robot.home)


def test_follow_starts_a_wrist_in_the_turn_that_leaves_room():
    robot, steps = public_robots.load('epson_gx4_c251s'), np.arange(9)
    points = [(0.18, 0.15, -0.05 - 0.002 * k) for k in steps]
    motion = follow(robot, points, tool_angles=2 + steps * math.pi / 4)
    assert_within_limits(robot, motion)
    turned = np.unwrap(robot.tool_angle(motion.positions))
    assert turned[-1] - turned[0] == pytest.approx(math.tau)
    assert apart(turned[:1], 2) < 1e-9


@pytest.mark.parametrize('keep_limits', [False, True])
def test_follow_starts_a_shoulder_in_the_turn_that_leaves_room(keep_limits):
    robot = Robot.from_arm(Arm([0.031, 0.031]))
    robot = robot.with_limits([0, -math.pi], [20 * math.pi, 0], keep_limits)
    motion = follow(robot, 0.03 * np.array([(1, 1), (1, -1), (-1, -1), (-1, 1), (1, 1)]))
    assert_within_limits(robot, motion)
    assert np.abs(robot.forward(on_cubics(motion))).max(axis=1) == pytest.approx(0.03, abs=2e-5)
    assert motion.positions[-1] - motion.positions[0] == pytest.approx([-math.tau, 0], abs=1e-9)


def test_a_joint_goal_is_reached_on_the_joint_line_with_its_whole_turns():
    motion = plan_between(ARM, [0, 0, 0], [7, -1, 0.5])
    assert_drivable(motion)
    assert (motion.positions[[0, -1]] == [[0, 0, 0], [7, -1, 0.5]]).all()
    assert np.ptp(on_cubics(motion) / [7, -1, 0.5], axis=1).max() < 1e-9
    assert motion.duration == pytest.approx(7 + 1 / 4, rel=0.01)
    assert plan_between(ARM, [0, 1, 1], [0, 1, 1]).duration == 0


def test_a_joint_goal_is_reached_round_an_obstacle():
    scene = Scene([Circle((1.5, 1.0), 0.15, 'post')], link_radius=0.03)
    assert scene.blocks(LIMITED, plan_between(LIMITED, [0, 0, 0], [1.5, 0.1, 0]))
    motion = plan_between(LIMITED, [0, 0, 0], [1.5, 0.1, 0], scene=scene, time_limit=600)
    assert_within_limits(LIMITED, motion)
    assert (motion.positions[-1] == [1.5, 0.1, 0]).all()
    assert scene.clearance(LIMITED, on_cubics(motion)).min() > 0
    with pytest.raises(CollisionError, match='meets post at the goal'):
        plan_between(LIMITED, [0, 0, 0], [0.59, 0, 0], scene=scene)


@pytest.mark.parametrize(
    ('goal', 'reason'),
    [
        ([0, 2.05, 0], r"'joint2' is outside its limits, -2 to 2, at the goal, where it is 2\.05"),
        ([0, math.nan, 0], 'the goal must be one pose of finite numbers'),
        ([0, 0], 'must be 3 numbers'),
        ('home', 'must be 3 numbers'),
    ],
)
def test_a_bad_joint_goal_is_refused(goal, reason):
    with pytest.raises(PlanarArmError, match=reason):
        plan_between(LIMITED, [0, 0, 0], goal)


@pytest.mark.parametrize('route', ['tip', 'joint', 'line'])
@pytest.mark.parametrize('robot', [LIMITED, turret_arm(links=4), load_urdf(SCARA)], ids=range(3))
def test_a_near_goal_moves_the_joints_no_more_than_a_known_pose_there_would(robot, route):
    rng = np.random.default_rng(0)
    for _ in range(4):
        start = 0.8 * random_pose(robot, rng) + 0.2 * robot.home
        known = start + 0.03 * (random_pose(robot, rng) - start)
        motion = plan_from(robot, start, robot.forward(known), 'near', route=route)
        assert_within_limits(robot, motion)
        assert motion.tip[-1] == pytest.approx(robot.forward(known), abs=1e-9)
        assert math.dist(motion.positions[-1], start) <= 1.1 * math.dist(known, start)


def test_a_near_goal_stays_over_a_turrets_back_with_its_tool_angle():
    robot, start = turret_arm(), np.array([0.5, -1.5, -1.2, 0.9])
    known = start + 0.05
    motion = plan_from(
        robot, start, robot.forward(known), 'near', tool_angle=robot.tool_angle(known)
    )
    assert motion.positions[-1] == pytest.approx(known, abs=1e-8)


def test_a_near_goal_is_refused_out_of_reach_and_gives_way_to_a_free_pose():
    with pytest.raises(UnreachableError):
        plan_from(ARM, [0, 1, 1], (3, 0), 'near')
    nearest = plan_from(ARM, [0, 1, 1], (1.5, 0), 'near').positions[-1]
    scene = Scene([Circle(ARM.joint_positions(nearest)[1], 0.05)])
    motion = plan_from(ARM, [0, 1, 1], (1.5, 0), 'near', scene=scene, time_limit=600)
    assert motion.tip[-1] == pytest.approx((1.5, 0))
    assert scene.clearance(ARM, on_cubics(motion)).min() > 0
