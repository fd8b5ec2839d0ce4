"""A limit on jerk, and changes to a motion that is under way."""

import numpy as np
import pytest
from motions import (
    assert_drivable,
    assert_jerk,
    assert_within_limits,
    furthest,
    limited_arm,
    on_cubics,
    random_pose,
    tip_speeds,
    turret_arm,
)

from planar_arm_ik import Arm, Circle, Robot, Scene, follow, plan, plan_between, plan_from
from planar_arm_ik.planning import replanning
from planar_arm_ik.planning.request import JointGoal, PathGoal
from planar_arm_ik.planning.timing.time_scaling import Limits

ARM = Robot.from_arm(Arm([1, 0.8, 0.5]))
TURRET = turret_arm()
SQUARE = np.array([(0.26, -0.04, 0.05), (0.34, -0.04, 0.05), (0.34, 0.04, 0.05), (0.26, 0, 0.05)])


@pytest.mark.slow
@pytest.mark.parametrize('jerk', [2, 20, 1000, [5, 50, 20]], ids=str)
@pytest.mark.parametrize('route', ['tip', 'joint'])
def test_a_motion_keeps_every_limit_and_its_ends(route, jerk, seed=0):
    rng = np.random.default_rng(seed)
    for robot in ARM, limited_arm(rng, 3, keep_limits=True):
        start, goal = (random_pose(robot, rng, on_limits=0.3) for _ in 'sg')
        plain = plan_from(robot, start, robot.forward(goal), route=route)
        motion = plan_from(robot, start, robot.forward(goal), route=route, max_jerk=jerk)
        assert_within_limits(robot, motion)
        assert_jerk(motion, jerk)
        assert (motion.positions[[0, -1]] == plain.positions[[0, -1]]).all()
        assert furthest(motion.positions, on_cubics(plain, 4)) < 5e-4


@pytest.mark.parametrize(
    ('distance', 'jerk', 'optimum'),
    [
        (2, 20, 2 / 1 + 1 / 4 + 4 / 20),  # every phase of the S-curve
        (2, 4, 2 / 1 + 2 * (1 / 4) ** 0.5),  # never at full acceleration
        (0.1, 10, 4 * (0.1 / 20) ** (1 / 3)),  # nor at full speed
    ],
)
def test_a_joint_line_takes_little_longer_than_the_s_curve(distance, jerk, optimum):
    motion = plan_between(ARM, [0, 0, 0], [distance, distance / 2, 0], max_jerk=jerk)
    assert_jerk(motion, jerk)
    assert optimum <= motion.duration <= 1.15 * optimum


@pytest.mark.parametrize('distance', [1e-9, 1e-5, 1e-3])
def test_tiny_moves(distance):
    motion = plan(ARM, (1.1, 0), (1.1 + distance, 0), max_jerk=10)
    assert_drivable(motion)
    assert_jerk(motion, 10)


@pytest.mark.parametrize('tolerance', [0, 0.001])
@pytest.mark.parametrize('speed', [None, 0.03])
def test_the_tip_keeps_to_its_path_and_its_speed(speed, tolerance):
    motion = follow(TURRET, SQUARE, tolerance=tolerance, tip_speed=speed, max_jerk=20)
    assert_within_limits(TURRET, motion)
    assert_jerk(motion, 20)
    tips = TURRET.forward(on_cubics(motion))
    assert max(furthest(tips, SQUARE), furthest(SQUARE, tips)) <= (tolerance or 2e-4 * 0.46)
    speeds = tip_speeds(TURRET, motion)[1]
    assert not speed or 0.98 * speed <= np.quantile(speeds, 0.25) <= speeds.max() <= speed


def test_a_detour_stays_clear():
    scene = Scene([Circle((1.5, 1.0), 0.15)], link_radius=0.03)
    motion = plan(ARM, (2.2, 0), (0, 2.2), scene=scene, max_jerk=10, time_limit=600)
    assert_jerk(motion, 10)
    assert scene.clearance(ARM, on_cubics(motion)).min() > 0


def test_a_start_past_a_limit_goes_no_further_out():
    robot = ARM.with_limits([-2] * 3, [2] * 3)
    motion = plan_between(robot, [2.08, 0, 0], [1, 2, 0], max_jerk=10)
    assert_jerk(motion, 10)
    assert (on_cubics(motion).max(axis=0) <= np.array([2.08, 2, 0]) + 1e-12).all()


def assert_continues(old, now, lead, start, new):
    assert_drivable(new, from_rest=False)
    times = now + np.linspace(0, lead, 5)
    assert np.array(new.at(times - start)) == pytest.approx(np.array(old.at(times)), abs=1e-9)


@pytest.mark.slow
@pytest.mark.parametrize('jerk', [4, 40])
@pytest.mark.parametrize('route', ['tip', 'joint'])
def test_braking_keeps_the_jerk_and_the_path(route, jerk):
    limits = Limits.of(TURRET, 1, 4, jerk)
    motion = plan_from(TURRET, [-1, -0.5, 1, 0.3], (0.1, 0.3, 0.3), route=route, max_jerk=jerk)
    for now in np.linspace(0, motion.duration, 14):
        start, braked = replanning.brake(TURRET, motion, now, 0.05, limits)
        assert_continues(motion, now, 0.05, start, braked)
        assert_jerk(braked, jerk, from_rest=False)
        assert furthest(braked.positions, on_cubics(motion, 16)) < 2e-5
        assert braked.duration < 0.1 + 2 * max(1 / 4 + 4 / jerk, 2 / jerk**0.5)


@pytest.mark.parametrize('jerk', [None, 20])
@pytest.mark.parametrize('share', [0.01, 0.2])
def test_a_slow_motion_is_braked_at_the_full_limits(share, jerk):
    limits = Limits.of(ARM, 1, 4, jerk)
    motion = replanning.from_pose(ARM, [0, 1, 1], (1.8, 0), 'any', limits.slowed(share))
    for now in np.linspace(0, motion.duration, 9):
        start, braked = replanning.brake(ARM, motion, now, 0.1, limits)
        assert_continues(motion, now, 0.1, start, braked)
        assert (
            start + braked.duration - now
            < 0.15 + (0.25 if jerk else 0.05) * (share / 0.2) ** 0.5 + 0.03
        )
        if jerk:
            assert_jerk(braked, jerk, from_rest=False)


@pytest.mark.parametrize('jerk', [None, 20])
def test_a_motion_is_redirected_to_a_point_a_pose_or_a_path(jerk):
    limits = Limits.of(TURRET, 1, 4, jerk)
    motion = plan_from(TURRET, [-1, -0.5, 1, 0.3], (0.1, 0.3, 0.3), max_jerk=jerk)
    for goal in (0.3, 0, 0.2), JointGoal([0.5, -0.5, 1, 1]), PathGoal(SQUARE, 0.001):
        start, new = replanning.redirect(TURRET, motion, 0.5, 0.1, goal, 'any', limits)
        assert_continues(motion, 0.5, 0.1, start, new)
        if jerk:
            assert_jerk(new, jerk, from_rest=False)
        motion = new
    assert TURRET.forward(new.at(new.path_start)[0]) == pytest.approx(SQUARE[0], abs=1e-9)
    assert new.tip[-1] == pytest.approx(SQUARE[-1], abs=1e-9)
