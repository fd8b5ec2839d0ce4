import math

import numpy as np
import pytest
from motions import assert_drivable
from oracles import SPECIAL_ARMS, apart, edges, random_arms, tip
from urdf_samples import SCARA, UPRIGHT

from planar_arm_ik import (
    Arm,
    JointLimitError,
    PlanarArmError,
    PlanningError,
    Robot,
    UnreachableError,
    follow,
    load_urdf,
    plan,
)
from planar_arm_ik.control.commanded_motion import Pilot
from planar_arm_ik.planning.timing.time_scaling import Limits

ARM = Arm([1, 0.8, 0.5])


def polar(radius, bearing):
    return radius * math.cos(bearing), radius * math.sin(bearing)


def length(motion):
    return np.linalg.norm(np.diff(motion.tip, axis=0), axis=1).sum()


@pytest.mark.slow
@pytest.mark.parametrize('posture', ['smooth', 'paper'])
def test_any_two_targets_on_any_branches_are_joined(posture):
    rng = np.random.default_rng(0)
    for lengths in SPECIAL_ARMS + random_arms(15, seed=9):
        arm = Arm(lengths, posture)
        for first, last in ['aa', 'ab', 'ba', 'bb'] * 2:
            choices = [*edges(arm), *rng.uniform(arm.min_reach, arm.max_reach, 5)]
            start, goal = (polar(rng.choice(choices), rng.uniform(-4, 4)) for _ in 'sg')
            velocity = rng.uniform(0.3, 3, len(lengths))
            motion = plan(arm, start, goal, first, last, velocity, 5.0)
            assert_drivable(motion, velocity, 5.0)
            assert apart(motion.positions[0], getattr(arm.solve(*start), first)) <= 1e-9
            assert apart(motion.positions[-1], getattr(arm.solve(*goal), last)) <= 1e-9
            assert np.abs(np.diff(motion.positions, axis=0)).max(initial=0) < 0.6
            assert abs(motion.tip - tip(lengths, motion.positions)).max() <= 1e-12 * arm.max_reach


def test_every_sample_is_on_a_branch():
    motion = plan(ARM, (2, 0.3), (-0.1, 0.1), 'a', 'b')
    solved = ARM.solve_many(motion.tip)
    assert (
        np.minimum(apart(motion.positions, solved.a), apart(motion.positions, solved.b)).max()
        < 1e-6
    )


def round_circle(first, last, sweep, radius):
    tangents = math.sqrt(first**2 - radius**2) + math.sqrt(last**2 - radius**2)
    return tangents + radius * (sweep - math.acos(radius / first) - math.acos(radius / last))


@pytest.mark.parametrize(
    ('lengths', 'start', 'goal', 'branch', 'expected'),
    [
        ([1, 0.8, 0.5], (2, 0), (0, 1), 'b', math.sqrt(5)),
        ([1, 0.8, 0.5], (1, 0), (-1, 0), 'a', round_circle(1, 1, math.pi, 0.023)),
        ([2, 0.5, 0.5], (2, 0), polar(1.5, 3), 'a', round_circle(2, 1.5, 3, 1)),
        ([1, 0.8, 0.5], (1.2, 0), (1.2, 0), 'b', 0.2),
        ([1, 0.8, 0.5], (0.8, 0), (0.9, 0), 'b', 0.3),
        ([1, 0.8, 0.5], (0.8, 0), (0.9, 0), 'any', 0.1),
        ([1, 0.8, 0.5], (0.9, 0.2), (0.9, -0.2), 'b', 2 * math.hypot(0.2, 0.2)),
        ([1, 1, 0.5], (0.6, 0), (0.6, 0), 'b', 0.2),
        ([1, 0.6], (1.5, 0), (1.5, 0), 'b', 0.2),
        ([1, 0.6], (0.5, 0), (0.5, 0), 'b', 0.2),
        ([1, 1], (0.5, 0), (0.5, 0), 'b', 3),
    ],
)
def test_the_tip_takes_the_shortest_path(lengths, start, goal, branch, expected):
    assert length(plan(Arm(lengths), start, goal, 'a', branch)) == pytest.approx(expected, rel=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize('posture', ['smooth', 'paper'])
def test_between_samples_the_tip_keeps_to_the_line(posture):
    rng = np.random.default_rng(1)
    for lengths in random_arms(20, seed=10):
        arm = Arm(lengths, posture)
        y = max(arm.min_reach, rng.uniform(0.02, 0.5) * arm.max_reach)
        x = math.sqrt(arm.max_reach**2 - y * y)
        motion = plan(arm, (x, y), (-0.9 * x, y))
        dense = tip(lengths, motion.at(np.linspace(0, motion.duration, 5000))[0])
        assert np.abs(dense[:, 1] - y).max() <= 2e-4 * arm.max_reach


def test_a_pure_turn_takes_the_time_of_a_trapezoid():
    motion = follow(ARM, [polar(2, t) for t in np.linspace(0, 2, 400)])
    assert motion.duration == pytest.approx(2 / 1 + 1 / 4, rel=0.05)


@pytest.mark.parametrize('distance', [0, 1e-12, 1e-9, 1e-7, 1e-6, 1e-5, 1e-3])
def test_tiny_moves(distance):
    for x in 1.1, 1.3:
        motion = plan(ARM, (x, 0), (x + distance, 0))
        assert_drivable(motion)
        assert apart(motion.positions[-1], ARM.solve(x + distance, 0).a) <= 1e-9


def test_follow_visits_the_corners_and_changes_branch_where_it_can():
    corners = [(1, 0), (1.6, 0), (1.6, 0.5), (1, 0.3)]
    motion = follow(ARM, corners, 'a', 'b')
    assert_drivable(motion)
    assert all(np.linalg.norm(motion.tip - corner, axis=1).min() < 1e-9 for corner in corners)
    assert apart(motion.positions[-1], ARM.solve(1, 0.3).b) <= 1e-9


def test_follow_turns_on_the_spot_at_the_base():
    for path in [(0.5, 0), (-0.5, 0)], [(0, 0), (0, 1), (0, 0)]:
        motion = follow(ARM, path)
        assert_drivable(motion)
        assert np.abs(motion.tip).min(axis=1).max() < 1e-9
        assert apart(motion.positions[-1], ARM.solve(*path[-1]).a) <= 1e-9


def test_follow_says_what_a_path_cannot_do():
    with pytest.raises(PlanningError, match=r'cannot end on branch b.*0\.7, 1\.3'):
        follow(ARM, [(1, 0), (1, 0.3)], 'a', 'b')
    with pytest.raises(UnreachableError):
        follow(Arm([1, 0.6]), [(1, 0.1), (-1, 0.1)])


@pytest.mark.parametrize(
    ('options', 'reason'),
    [
        ({'goal': (9, 0)}, 'unreachable'),
        ({'goal': (math.nan, 0)}, 'finite'),
        ({'start_branch': 'any'}, 'start_branch'),
        ({'goal_branch': 'c'}, 'goal_branch'),
        ({'max_velocity': 0}, 'max_velocity'),
        ({'max_acceleration': [1, 2]}, 'max_acceleration'),
    ],
)
def test_bad_requests(options, reason):
    with pytest.raises(PlanarArmError, match=reason):
        plan(ARM, **{'start': (1, 0), 'goal': (0, 1), **options})


def test_a_limit_sends_the_arm_the_other_way_round():
    robot = Robot.from_arm(Arm([1, 0.6])).with_limits([-3, -2.5], [3, 2.5])
    motion = plan(robot, polar(1.5, 2.5), polar(1.5, -2.5), 'a', 'a')
    assert_drivable(motion)
    assert (np.abs(motion.positions) <= [3, 2.5]).all()
    assert motion.tip[:, 0].max() > 0.3


def test_a_limit_changes_the_branch_or_fails_with_the_joint():
    robot = Robot.from_arm(Arm([1, 0.6])).with_limits([-1, -3], [1, 3])
    assert plan(robot, (1.2, 0), polar(1.2, 1.2), 'a', 'any').branch == 'b'
    with pytest.raises(JointLimitError, match='joint1') as caught:
        plan(robot, (1.2, 0), polar(1.2, 1.2), 'a', 'a')
    assert caught.value.joint == 'joint1'


@pytest.mark.slow
def test_no_trajectory_ever_breaks_a_limit():
    rng, outcomes = np.random.default_rng(2), []
    for _ in range(60):
        lower, upper = -rng.uniform(1.5, 4, 3), rng.uniform(1.5, 4, 3)
        robot = Robot.from_arm(ARM).with_limits(lower, upper)
        start, goal = (polar(rng.uniform(0.2, 2.3), rng.uniform(-2, 2)) for _ in 'sg')
        try:
            motion = plan(robot, start, goal)
        except JointLimitError:
            continue
        dense = motion.at(np.linspace(0, motion.duration, 2000))[0]
        outcomes.append(((lower - 1e-9 <= dense) & (dense <= upper + 1e-9)).all())
    assert len(outcomes) > 10 and all(outcomes)


@pytest.mark.parametrize(
    ('text', 'start', 'goal', 'velocity'),
    [
        (SCARA, (0.5, 0.1, 0.3), (0.3, -0.4, 0.1), [1, 1, 0.5, 1]),
        (SCARA, (0.5, 0.1, 0.3), (0.5, 0.1, 0.1), [1, 1, 0.5, 1]),
        (UPRIGHT, (1, 0.2, 1.5), (-0.5, 0.2, 2), 1),
    ],
    ids=['scara', 'lift', 'upright'],
)
@pytest.mark.parametrize('branch', 'ab')
def test_a_loaded_robot_plans_in_its_own_frame(text, start, goal, velocity, branch):
    robot = load_urdf(text)
    motion = plan(robot, start, goal, 'a', branch)
    assert_drivable(motion, velocity)
    assert motion.tip[[0, -1]] == pytest.approx(np.array([start, goal]))
    assert apart(motion.positions[-1], getattr(robot.solve(goal), branch)) <= 1e-9


@pytest.mark.slow
@pytest.mark.parametrize('period', [0.02, 0.11, 0.7])
@pytest.mark.parametrize(
    'lengths', [[1, 0.8, 0.5], [1, 1], [0.3, 0.5, 0.2, 0.4, 0.3, 0.6]], ids=str
)
def test_the_pilot_never_jumps_however_goals_arrive(lengths, period):
    robot, rng = Robot.from_arm(Arm(lengths)), np.random.default_rng(3)
    pilot, pose = Pilot(robot, Limits.of(robot, 1, 4)), rng.uniform(-3, 3, len(lengths))
    velocity = np.zeros(len(lengths))
    for step in range(40):
        now = 100 + step * period
        if step % 4 == 0:
            goal = np.array([*polar(rng.uniform(0, 2), rng.uniform(-3, 3)), 0])
        start, motion = pilot.steer(pose, goal, rng.choice(['a', 'b', 'any']), lambda now=now: now)
        assert_drivable(motion, from_rest=False)
        assert np.ravel(motion.at(now - start)) == pytest.approx([*pose, *velocity], abs=1e-9)
        assert motion.tip[-1] == pytest.approx(goal, abs=1e-9)
        pose, velocity = motion.at(now + period - start)


def test_a_stream_of_nearly_equal_goals_does_not_slow_the_arm():
    robot = Robot.from_arm(ARM)
    pilot, pose = Pilot(robot, Limits.of(robot, 1, 4)), ARM.solve(2, 0).a
    direct = plan(ARM, (2, 0), (0, 2)).duration
    for now in np.arange(0, 1.15 * direct, 0.1):
        start, motion = pilot.steer(pose, np.array([1e-5 * now, 2, 0]), 'any', lambda now=now: now)
        pose = motion.at(now + 0.1 - start)[0]
    assert ARM.forward(pose) == pytest.approx([0, 2], abs=1e-3)
