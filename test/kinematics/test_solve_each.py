"""Many targets at once, each with its own solution or its own error."""

import math

import numpy as np
import pytest
from link_frames import desktop, yaw
from oracles import apart
from urdf_samples import SCARA

from planar_arm_ik import (
    Arm,
    InvalidTargetError,
    Robot,
    ToolAngleError,
    UnreachableError,
    load_urdf,
)


def limited(lengths, lower, upper):
    return Robot.from_arm(Arm(lengths)).with_limits(lower, upper, keep_limits=True)


ROBOTS = {
    'free': lambda: Robot.from_arm(Arm([1, 0.4, 0.5])),
    'three': lambda: limited([1, 0.8, 0.5], [-2, -0.5, 0.2], [1, 2.5, 1.9]),
    'four': lambda: limited([1, 0.8, 0.5, 0.4], [-2, -1, -1, -1], [2, 1, 1.5, 1]),
    'scara': lambda: load_urdf(SCARA).with_limits([-2, -2, 0, -1], [2, 2, 0.3, 1], True),
    'turret': lambda: load_urdf(desktop()['robot_description']),
}


def poses(robot, count, seed):
    lower, upper = np.clip([[j.lower, j.upper] for j in robot.joints], -math.pi, math.pi).T
    return np.random.default_rng(seed).uniform(lower, upper, (count, len(lower)))


@pytest.mark.slow
@pytest.mark.parametrize('clamp', [False, True])
@pytest.mark.parametrize('name', ROBOTS)
def test_it_gives_what_solve_returns_or_raises(name, clamp):
    robot = ROBOTS[name]()
    points = robot.forward(poses(robot, 24, 0)) * np.linspace(0.6, 1.6, 24)[:, None]
    kinds = set()
    for orientations in [None] * 24, robot.orientation(poses(robot, 24, 1)):
        results = robot.solve_each(points, clamp=clamp, orientations=orientations)
        for point, orientation, result in zip(points, orientations, results, strict=True):
            kinds.add(isinstance(result, UnreachableError))
            try:
                alone = robot.solve(point, clamp=clamp, orientation=orientation)
            except UnreachableError as error:
                assert (type(result), str(result)) == (type(error), str(error))
            else:
                np.testing.assert_allclose(result[:2], alone[:2], atol=1e-6)
                assert result.orientation_error == pytest.approx(alone.orientation_error)
    assert kinds == {True, False} or clamp


@pytest.mark.slow
@pytest.mark.parametrize('name', ['free', 'three', 'scara', 'turret'])
def test_no_angle_that_works_is_nearer_than_the_one_named(name):
    robot = ROBOTS[name]()
    angles, refused = np.linspace(-math.pi, math.pi, 4001), 0
    for point, asked in zip(robot.forward(poses(robot, 40, 2)), angles[::100], strict=False):
        try:
            robot.solve(point, tool_angle=asked)
        except ToolAngleError as error:
            refused += 1
            assert robot.solve(point, tool_angle=error.nearest_angle)
            works = robot.solve_many([point] * len(angles), tool_angles=angles).reachable
            turns = abs(np.angle(np.exp(1j * (angles[works] - asked))))
            assert apart(error.nearest_angle, asked) <= turns.min(initial=math.pi) + 2e-6
    assert refused > 5


def test_bad_input_is_refused_as_a_whole():
    robot = ROBOTS['free']()
    assert robot.solve_each([]) == []
    for orientations in [yaw(0)], [yaw(0), None]:
        with pytest.raises(InvalidTargetError, match='one orientation for each'):
            robot.solve_each([(1, 0), (0, 1)], orientations=orientations)
    with pytest.raises(InvalidTargetError, match='finite'):
        robot.solve_each([(1, 0), (math.nan, 0)])
