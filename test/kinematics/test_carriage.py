"""A lift or a rail goes where the tool can be turned as it is wanted."""

import math

import numpy as np
import pytest
from linkages import Case


def solve_own(case, poses):
    robot = case.robot
    return robot.solve_many(robot.forward(poses), orientations=robot.orientation(poses))


@pytest.mark.parametrize(
    ('name', 'pose'),
    [
        ('lift', (0.24385, 1.60205, 1.14988, 1.26409, 0.78067, -0.60937)),
        ('rail and a roll', (0.38583, 0.47052, 0.19032, 0.50192, 0.95436, 0.50603)),
        ('rail and a roll', (0.40684, -1.58954, 1.03835, 1.44849, -0.90727, 1.20149)),
    ],
)
def test_an_orientation_that_can_be_met_is_not_missed_by_a_little(name, pose):
    assert solve_own(Case(name), np.array([pose])).orientation_errors[0] < 1e-7


def test_a_rail_takes_the_yaw_that_the_roll_of_a_tool_pointing_down_cannot():
    case = Case('rail and a roll')
    poses = case.poses(600, rolled=True)[::2]
    poses[:, 4] = math.pi / 2 - poses[:, 2] - poses[:, 3]
    poses = poses[abs(poses[:, 4]) < 1.5]
    solved = solve_own(case, poses)
    assert solved.reachable.all() and solved.orientation_errors.max() < 1e-7
    found = np.where(solved.a_within_limits[:, None], solved.a, solved.b)
    np.testing.assert_allclose(case.frames(found), case.frames(poses), atol=1e-7)
