"""One robot of each kind, for the tests of solve_from and the servo."""

from functools import cache

import numpy as np
from linkages import Case
from urdf_samples import joint, limit, robot

from planar_arm_ik import Arm, Dimensions, Robot, load_urdf

#: Like an SO-101: a turret, three links, a roll with the tip off its axis, and a gripper. Its elbow
#: bends far one way and little the other.
HOBBY = robot(
    joint('pan', 'base', 'a', 'revolute', '0 0 0.06', more=limit(-1.9, 1.9, 10)),
    joint('lift', 'a', 'b', 'revolute', '0.03 0 0.05', axis='0 1 0', more=limit(-3.1, 0.4, 10)),
    joint('elbow', 'b', 'c', 'revolute', '0.12 0 0', axis='0 1 0', more=limit(-0.4, 2.9, 10)),
    joint('flex', 'c', 'd', 'revolute', '0.13 0 0', axis='0 1 0', more=limit(-1.7, 1.7, 10)),
    joint('roll', 'd', 'e', 'revolute', '0.06 0 0', axis='1 0 0', more=limit(-2.7, 2.8, 10)),
    joint('flange', 'e', 'gripper_frame_link', 'fixed', '0.1 0 -0.008'),
    joint(
        'gripper', 'e', 'jaw', 'revolute', '0.03 0 0.02', axis='0 1 0', more=limit(-0.2, 1.7, 10)
    ),
)
HOBBY_POSE = np.array([0.2, -1.6, 1.7, 0.7, 0.1])


def _measured(kind, lengths, lower, upper, **more):
    return Dimensions(kind, lengths, lower_limits=lower, upper_limits=upper, **more).robot()


_ARMS = {
    'two links': lambda: Robot.from_arm(Arm([0.3, 0.25])),
    'three links': lambda: Robot.from_arm(Arm([0.3, 0.2, 0.1])).with_limits([-2] * 3, [2.4] * 3),
    'six links': lambda: Robot.from_arm(Arm([0.1] * 6)).with_limits([-7] + [-1] * 5, [7] + [1] * 5),
    'scara': lambda: _measured(
        'scara', [0.25, 0.2], [-2.4, -2.5, -0.15, -7], [2.4, 2.5, 0, 7], wrist=True
    ),
    'turret': lambda: _measured(
        'turret', [0.2, 0.2, 0.1], [-3, -0.3, -2.5, -2, -3], [3, 3.2, 2.5, 2, 3], wrist=True
    ),
    'hobby': lambda: load_urdf(HOBBY, 'gripper_frame_link'),
}
KINDS = [*_ARMS, 'palletiser', 'belt', 'lift', 'rail and a roll', 'SCARA on a rail']


@cache
def arm(kind):
    return _ARMS[kind]() if kind in _ARMS else Case(kind).robot


def random_poses(rng, robot, count):
    """Return poses within the limits, with a tenth of the values on one."""
    lower, upper = np.maximum(robot.lower_limits, -7), np.minimum(robot.upper_limits, 7)
    shares = rng.uniform(-0.05, 1.05, (count, len(lower)))
    return (lower + (upper - lower) * shares).clip(lower, upper)


def turn_between(first, second):
    """Return the angle between two unit quaternions."""
    return 4 * np.arcsin(min(np.linalg.norm(first - s * np.array(second)) for s in (1, -1)) / 2)
