"""Any two targets that have poses within the limits are joined."""

import math
import warnings
from dataclasses import replace

import numpy as np
import public_robots
import pytest
from motions import (
    assert_drivable,
    assert_within_limits,
    limited_arm,
    on_cubics,
    random_pose,
    turret_arm,
)
from oracles import apart
from urdf_samples import SCARA

from planar_arm_ik import (
    Arm,
    InvalidTargetError,
    JointLimitError,
    OffPlaneWarning,
    PlanarArmError,
    Robot,
    follow,
    load_urdf,
    plan,
    plan_from,
)
from planar_arm_ik.planning import replanning as steering
from planar_arm_ik.planning.polar import branch_choice as search
from planar_arm_ik.planning.timing.time_scaling import Limits

ARM = Arm([1, 0.8, 0.5])


def assert_joins_random_targets(robot, rng, count):
    kinds = ['point', 'tool_angle', 'orientation'] if robot.tool_angle_name else ['point']
    for number in range(count):
        kind, poses = kinds[number % len(kinds)], []
        for _ in 'start', 'goal':
            pose = random_pose(robot, rng, on_limits=rng.choice([0, 0.6]))
            if kind == 'orientation' and (i := robot.tool_joint) is not None:
                pose[i] = rng.uniform(max(robot.joints[i].lower, -3), min(robot.joints[i].upper, 3))
            poses.append(pose)
        start, goal = robot.forward(poses)
        tool = {} if kind == 'point' else {kind: getattr(robot, kind)(poses[1])}
        first = {} if kind == 'point' else {f'start_{kind}': getattr(robot, kind)(poses[0])}
        motions = [
            plan(robot, start, goal, **tool, **first),
            plan_from(robot, poses[0], goal, route=rng.choice(['tip', 'joint']), **tool),
        ]
        assert (motions[1].positions[0] == poses[0]).all()
        for motion in motions:
            assert_within_limits(robot, motion)
            ends = motion.positions[[0, -1]]
            assert np.abs(robot.forward(ends) - [start, goal]).max() <= 2 * robot.tolerance
            if kind == 'tool_angle':
                assert apart(robot.tool_angle(ends), robot.tool_angle(poses)) < 1e-4
            if kind == 'orientation':
                # A tilted wrist meets an orientation exactly on one branch only.
                left = robot.solve(goal, **tool).orientation_error if robot.tool.is_wrist else 0.0
                assert abs(robot.orientation(ends[1]) @ tool[kind]) > math.cos(left + 2e-4)


@pytest.mark.slow
@pytest.mark.parametrize('keep_limits', [False, True])
@pytest.mark.parametrize('links', range(3, 9))
def test_limited_arms(links, keep_limits, seed=0):
    rng = np.random.default_rng([seed, links, keep_limits])
    assert_joins_random_targets(limited_arm(rng, links, keep_limits), rng, 6)


@pytest.mark.slow
@pytest.mark.parametrize('keep_limits', [False, True])
@pytest.mark.parametrize('name', public_robots.ROBOTS)
def test_public_robots(name, keep_limits, seed=0):
    robot = public_robots.load(name, keep_limits=keep_limits)
    assert_joins_random_targets(robot, np.random.default_rng([seed, keep_limits]), 3)


@pytest.mark.parametrize(
    'shape',
    [{}, {'links': 2, 'offset': 0.05, 'axis': '1 0 0'}, {'roll': 0.01}, {'links': 4, 'roll': 0}],
    ids=str,
)
def test_turret_arms(shape, seed=0):
    assert_joins_random_targets(turret_arm(**shape), np.random.default_rng(seed), 6)


def test_a_scara_with_a_slide_and_a_wrist(seed=0):
    assert_joins_random_targets(load_urdf(SCARA), np.random.default_rng(seed), 9)


def test_the_joint_route_is_straight_and_as_quick_as_its_slowest_joint():
    motion = plan(ARM, (2, 0.3), (-0.5, 1), 'a', 'b', route='joint')
    first, last = motion.positions[[0, -1]]
    shares = (on_cubics(motion) - first) / (last - first)
    assert np.ptp(shares, axis=1).max() < 1e-9
    assert apart(last, ARM.solve(-0.5, 1).b) < 1e-9
    assert motion.duration == pytest.approx(np.abs(last - first).max() / 1 + 1 / 4, rel=0.02)
    assert motion.duration < plan(ARM, (2, 0.3), (-0.5, 1), 'a', 'b').duration


def test_a_limited_arm_keeps_the_tip_straight_where_nothing_is_in_the_way():
    robot = Robot.from_arm(ARM).with_limits([-2] * 3, [2] * 3, keep_limits=True)
    motion = plan(robot, (1.6, -0.6), (1.6, 0.9), 'b')
    assert np.abs(robot.forward(on_cubics(motion))[:, 0] - 1.6).max() <= 2e-4 * ARM.max_reach
    assert motion.branch == 'b'
    assert motion.positions[-1] == pytest.approx(robot.solve((1.6, 0.9)).b, abs=1e-9)


def test_a_turret_swings_the_tip_round_instead_of_through_its_own_column():
    robot = turret_arm()
    motion = plan(robot, (0, 0.25, 0.1), (0, -0.25, 0.1), tool_angle=-1.4)
    poses = on_cubics(motion)
    assert np.hypot(*robot.forward(poses)[:, :2].T) == pytest.approx(0.25, abs=1e-4)
    assert robot.tool_angle(poses) == pytest.approx(-1.4, abs=1e-6)


def test_a_start_that_cannot_take_the_goals_tool_angle_is_solved_for_its_point():
    motion = plan(ARM, (2.2, 0), (1, 0), tool_angle=2.0)
    assert motion.positions[0] == pytest.approx(ARM.solve(2.2, 0).a)
    assert apart(motion.positions[-1].sum(keepdims=True), 2.0) < 1e-9
    with pytest.raises(PlanarArmError, match='angle'):
        plan(ARM, (2.2, 0), (1, 0), tool_angle=2.0, start_tool_angle=2.0)


@pytest.mark.parametrize('keep_limits', [False, True])
def test_only_a_start_branch_that_was_not_asked_for_gives_way(keep_limits):
    robot = Robot.from_arm(Arm([1, 0.6])).with_limits([-1, -3], [1, 3], keep_limits=keep_limits)
    start = 1.2 * math.cos(1.2), 1.2 * math.sin(1.2)
    assert plan(robot, start, (1.2, 0)).positions[0] == pytest.approx(robot.solve(start).b)
    with pytest.raises(JointLimitError, match=r"'joint1'.*at the start.*use branch b"):
        plan(robot, start, (1.2, 0), 'a')


def test_the_search_along_the_branches_can_be_used_alone():
    robot = Robot.from_arm(ARM)
    path, branch = search.shortest(robot, search.start_on_branch(robot, (1, 0), 'a'), (0, 1), 'b')
    assert branch == 'b'
    assert np.array_equal(path.poses, plan(robot, (1, 0), (0, 1), 'a', 'b').positions)
    robot = robot.with_limits([-3] * 3, [3] * 3)  # so that the arm can't fold to change branch
    with pytest.raises(JointLimitError, match='none of these routes'):
        search.shortest(robot, search.start_at_pose(robot, path.poses[0]), (0, 1), 'b')


def test_a_measured_pose_may_rest_on_a_stop_but_not_lie_far_past_it():
    robot = Robot.from_arm(ARM).with_limits([-2] * 3, [2] * 3)
    motion = plan_from(robot, [2.005, 0.3, 0.3], (1.5, 0.5))
    assert_drivable(motion)
    assert on_cubics(motion).max() == motion.positions[0, 0] == 2.005
    with pytest.raises(JointLimitError, match=r"'joint1' is at 2\.1"):
        plan_from(robot, [2.1, 0.3, 0.3], (1.5, 0.5))


def test_a_robots_own_acceleration_limits_hold():
    robot = replace(Robot.from_arm(ARM), acceleration_limits={'joint2': 0.5, 'joint3': 9.0})
    assert_drivable(plan(robot, (2, 0), (0, 1)), acceleration=[4, 0.5, 4])
    assert_drivable(follow(robot, [(2, 0), (0, 1)]), acceleration=[4, 0.5, 4])
    assert_drivable(plan(robot, (2, 0), (0, 1), max_acceleration=20), acceleration=[20, 0.5, 9])


@pytest.mark.parametrize(
    'call',
    [
        lambda point, **more: plan(ARM, (2, 0), point, **more),
        lambda point, **more: plan(ARM, point, (2, 0), **more),
        lambda point, **more: plan_from(ARM, [0, 1, 1], point, **more),
        lambda point, **more: follow(ARM, [(2, 0, 0), point, (1, 0, 0)], **more),
    ],
    ids=['goal', 'start', 'plan_from', 'follow'],
)
def test_a_point_off_the_plane_is_warned_of_or_refused(call):
    with pytest.warns(OffPlaneWarning, match=r"0\.15 off the arm's plane") as caught:
        call((1, 1, 0.15))
    assert [warning.filename for warning in caught] == [__file__]
    with pytest.raises(InvalidTargetError, match=r'0\.15 off .* max_plane_distance is 0\.1'):
        call((1, 1, 0.15), max_plane_distance=0.1)
    with warnings.catch_warnings():
        warnings.simplefilter('error')
        call((1, 1, 0.15), max_plane_distance=0.2)
        call((1, 1, 0), max_plane_distance=0)


@pytest.mark.parametrize(
    ('options', 'reason'),
    [
        ({'route': 'joints'}, "did you mean 'joint'"),
        ({'pose': [0, 0]}, '3'),
        ({'pose': [0, math.nan, 0]}, 'finite'),
        ({'pose': [[0, 0, 0]] * 2}, 'one pose'),
        ({'goal_branch': None}, 'goal_branch'),
        ({'tool_angle': math.inf}, 'tool_angle'),
        ({'tool_angle': 0, 'orientation': (0, 0, 0, 1)}, 'keep one'),
        ({'scene': []}, 'Scene'),
        ({'time_limit': 0}, 'time_limit'),
        ({'seed': -1}, 'seed'),
        ({'max_plane_distance': math.nan}, 'max_plane_distance'),
    ],
)
def test_bad_requests(options, reason):
    with pytest.raises(PlanarArmError, match=reason):
        plan_from(ARM, **{'pose': [0, 1, 1], 'goal': (0, 1), **options})


@pytest.mark.parametrize('route', ['tip', 'joint'])
def test_a_turret_arm_is_redirected_and_braked_without_a_jump(route, seed=0):
    robot, rng = turret_arm(roll=0.01), np.random.default_rng(seed)
    limits = Limits.of(robot, 1, 4)
    motion = plan_from(robot, robot.home, robot.forward(random_pose(robot, rng)))
    for _ in range(6):
        now, goal = rng.uniform(0, motion.duration), robot.forward(random_pose(robot, rng))
        changes = [
            steering.brake(robot, motion, now, 0.1, limits),
            steering.redirect(robot, motion, now, 0.1, goal, 'any', limits, route=route),
        ]
        for offset, new in changes:
            assert_drivable(new, from_rest=False)
            times = now + np.linspace(0, 0.1, 5)
            assert np.array(new.at(times - offset)) == pytest.approx(np.array(motion.at(times)))
            assert not any(map(robot.outside_limits, on_cubics(new, 3)))
        motion = new
        assert motion.tip[-1] == pytest.approx(goal, abs=1e-9)
