"""Give a joint path its times."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..errors import PlanningError
from ..ideal.arm import Arm
from ..kernel.numeric import Array
from ..kinematics.robot import Robot
from .endpoints import Choice
from .topp_ra import TimeScaling
from .trajectory import Trajectory

DEFAULT_VELOCITY = 1.0
DEFAULT_ACCELERATION = 4.0


class Limits(NamedTuple):
    """Each joint's largest speed and acceleration."""

    velocity: Array
    acceleration: Array

    @classmethod
    def of(cls, robot: Robot, velocity: ArrayLike | None, acceleration: ArrayLike) -> Limits:
        """Check one number, or one a joint.

        No velocity means the default, or the URDF's if lower. Its lower acceleration always wins.
        """
        if velocity is None:
            velocity = [min(DEFAULT_VELOCITY, joint.velocity) for joint in robot.joints]
        count = len(robot.joints)
        velocities = _each('max_velocity', velocity, count)
        accelerations = _each('max_acceleration', acceleration, count)
        return cls(velocities, np.minimum(accelerations, robot.accelerations))

    def slowed(self, share: float) -> Limits:
        """Return the limits of the same motion at a share of its speed."""
        return Limits(self.velocity * share, self.acceleration * share**2)


def timed(arm: Arm | Robot, choice: Choice, limits: Limits, speed: float = 0.0) -> Trajectory:
    """Drive a joint path as fast as the limits allow, entering it at ``speed``."""
    path, times = choice.path, np.zeros(len(choice.path))
    speeds = TimeScaling(path, *limits).speeds(speed)
    (2 * path.lengths / (speeds[:-1] + speeds[1:])).cumsum(out=times[1:])
    velocities = speeds[:, None] * path.tangents
    return Trajectory(times, path.poses, velocities, arm.forward(path.poses), choice.branch)


def _each(name: str, value: ArrayLike, count: int) -> Array:
    try:
        values = np.full(count, value, float)
    except (TypeError, ValueError):
        raise PlanningError(
            f'{name} must be one number, or one for each of the {count} joints, not {value!r:.80}'
        ) from None
    if not all(1e-9 <= each <= 1e9 for each in values.tolist()):
        raise PlanningError(f'{name} must be positive, from 1e-9 to 1e9, not {value!r:.80}')
    return values
