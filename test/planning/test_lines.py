"""The tip keeps to straight lines, or the planner says where it can't."""

import math
import re

import numpy as np
import pytest
from motions import assert_within_limits, limited_arm, on_cubics, random_pose, turret_arm
from oracles import apart
from urdf_samples import SCARA

from planar_arm_ik import (
    Arm,
    JointLimitError,
    PlanarArmError,
    Robot,
    ToolAngleError,
    UnreachableError,
    follow,
    load_urdf,
    plan_from,
)

ARM = Arm([1, 0.8, 0.5])


def assert_on_line(robot, motion, start, end, angles=None):
    """Check the tip, and that the tool turns in step with it."""
    assert_within_limits(robot, motion)
    poses, step = on_cubics(motion), np.subtract(end, start)
    tips, tolerance = robot.forward(poses), 2e-4 * robot.arm.max_reach
    shares = ((tips - start) @ step / (step @ step)).clip(0, 1)
    assert np.linalg.norm(tips - start - shares[:, None] * step, axis=1).max() <= tolerance
    assert np.abs(tips[[0, -1]] - [start, end]).max() <= 2 * robot.tolerance
    if angles is not None:
        turn = math.remainder(angles[1] - angles[0], math.tau)
        allowed = 1e-3 + abs(turn) * tolerance / np.linalg.norm(step)
        assert apart(robot.tool_angle(poses), angles[0] + shares * turn) <= allowed


def count_lines(robot, rng, count):
    """Try lines between nearby poses. Return how many were driven; the others must say where."""
    driven = 0
    for number in range(count):
        first = random_pose(robot, rng)
        last = first + 0.3 * (random_pose(robot, rng, on_limits=0.3) - first)
        points = robot.forward([first, last])
        angles = robot.tool_angle([first, last]) if number % 2 and robot.tool_angle_name else None
        try:
            if number % 4 < 2:
                motion = follow(robot, points, tool_angles=angles)
            else:
                angle = None if angles is None else angles[1]
                motion = plan_from(robot, first, points[1], route='line', tool_angle=angle)
        except (UnreachableError, JointLimitError) as error:
            assert re.search(r'\d+% of the way from point 0 to point 1, at \(', str(error))
            continue
        assert_on_line(robot, motion, *points, angles)
        driven += 1
    return driven


@pytest.mark.slow
@pytest.mark.parametrize('keep_limits', [False, True])
@pytest.mark.parametrize('links', [3, 4, 6])
def test_lines_of_limited_arms(links, keep_limits, seed=0):
    rng = np.random.default_rng([seed, links, keep_limits])
    assert count_lines(limited_arm(rng, links, keep_limits), rng, 12) >= 8


@pytest.mark.slow
@pytest.mark.parametrize('shape', [{}, {'offset': 0.03, 'roll': 0.01}, {'links': 2}], ids=str)
def test_lines_of_turret_arms(shape, seed=0):
    assert count_lines(turret_arm(**shape), np.random.default_rng(seed), 12) >= 8


def test_a_scaras_height_and_yaw_move_evenly():
    robot, points = load_urdf(SCARA), [(0.5, -0.2, 0.3), (0.3, 0.4, 0.1)]
    assert_on_line(robot, follow(robot, points, tool_angles=[3.0, -2.0]), *points, [3.0, -2.0])


def test_the_tool_turns_about_a_tip_that_stays_put():
    robot = Robot.from_arm(ARM)
    motion = follow(ARM, [(1, 0.2)] * 3, tool_angles=[0, 2, 4])
    assert np.abs(robot.forward(on_cubics(motion)) - (1, 0.2, 0)).max() <= 2e-4 * ARM.max_reach
    assert np.diff(motion.positions[[0, -1]].sum(axis=1)) == pytest.approx(4)


@pytest.mark.parametrize('roll', [0, 0.01])
def test_a_downward_gripper_keeps_its_orientation_round_a_square(roll):
    robot = turret_arm(roll=roll)
    corners = [(0.26, -0.04, 0.05), (0.34, -0.04, 0.05), (0.34, 0.04, 0.05), (0.26, 0.04, 0.05)]
    down = 0, math.sqrt(0.5), 0, math.sqrt(0.5)
    motion = follow(robot, corners, orientation=down)
    assert_within_limits(robot, motion)
    assert 2 * np.arccos(np.abs(robot.orientation(on_cubics(motion)) @ down).min()) < 1e-3
    assert all(np.linalg.norm(motion.tip - corner, axis=1).min() < 1e-8 for corner in corners)


def test_a_line_from_a_pose_on_neither_branch_is_straight_from_the_start():
    robot, pose = Robot.from_arm(Arm([0.5, 0.4, 0.3, 0.2])), [0.3, 1.0, -1.5, 1.2]
    motion = plan_from(robot, pose, (0.7, -0.3), route='line')
    assert_on_line(robot, motion, robot.forward(pose), (0.7, -0.3, 0))


def test_a_spare_joint_takes_the_tip_past_a_fold_that_the_limits_forbid():
    robot = Robot.from_arm(ARM).with_limits([-2.2] * 3, [2.2] * 3)
    points = np.array([(2.2, 0, 0), (0.9, 0.1, 0)])
    assert not robot.solve((1.3, 0.07)).a_within_limits
    assert_on_line(robot, follow(robot, points), *points)


def test_a_line_may_cross_a_turrets_axis():
    robot, points = turret_arm(), [(0.1, 0.05, 0.45), (-0.1, -0.05, 0.45)]
    assert_on_line(robot, follow(robot, points), *points)


def test_a_roll_keeps_up_while_the_arm_feels_its_way():
    robot, first = turret_arm(links=4, roll=0), np.array([0, -1.2, 1.6, -0.9, 1.5, 0.5])
    last = first + np.array([0.3, 0.1, -0.1, 0, 0.1, 0.4])
    wanted = robot.orientation(last)
    motion = plan_from(robot, first, robot.forward(last), route='line', orientation=wanted)
    assert_on_line(robot, motion, *robot.forward([first, last]), robot.tool_angle([first, last]))
    assert motion.branch is None
    assert abs(robot.orientation(motion.positions[-1]) @ wanted) == pytest.approx(1, abs=1e-12)


def test_a_held_joint_goes_to_its_value_along_a_line():
    robot = turret_arm(links=4, hold={'j1': 0.2})
    motion = plan_from(robot, [0, -0.2, 0.5, -1.5, 1.8], (0.4, 0.1, 0.2), route='line')
    assert motion.positions[-1, 2] == pytest.approx(0.2)


def test_a_refusal_says_where_and_why():
    with pytest.raises(UnreachableError, match=r'^point 1 of the path: .*unreachable'):
        follow(ARM, [(1, 0), (3, 0)])
    with pytest.raises(
        UnreachableError, match=r'^50% of the way from point 1 to .* \(0, 0\.1, 0\)'
    ):
        follow(Arm([1, 0.6]), [(1, 1), (1, 0.1), (-1, 0.1)])
    with pytest.raises(ToolAngleError, match=r'^point 1 of the path'):
        follow(ARM, [(1, 0), (2.2, 0)], tool_angle=1.5)
    # The elbow's limit leaves a hole of radius 0.927, which this line enters at x = 0.468.
    robot = Robot.from_arm(Arm([1, 0.6])).with_limits([-3, -2], [3, 2])
    with pytest.raises(JointLimitError, match=r'^27% of the way .*limits') as caught:
        follow(robot, [(1, 0.8), (-1, 0.8)])
    assert caught.value.joint == 'joint2'
    # Every point behind the base has a pose, but not by way of the first joint's stop.
    robot = robot.with_limits([-3, -2], [3, 2], keep_limits=True)
    with pytest.raises(JointLimitError, match=r"beyond \d+% of the way .*'joint1' would pass"):
        follow(robot, [(-1.2, 1), (-1.2, -1)])


@pytest.mark.parametrize(
    'tool',
    [
        {'tool_angles': [0, 1, 2]},
        {'tool_angle': 0, 'tool_angles': [0, 1]},
        {'orientation': (0, 0, 0, 0)},
    ],
)
def test_bad_tool_requests(tool):
    with pytest.raises(PlanarArmError, match=r'one for each of the 2|keep one|no rotation'):
        follow(ARM, [(1, 0), (1, 1)], **tool)
