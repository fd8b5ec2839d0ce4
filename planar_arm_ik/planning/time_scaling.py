"""The fastest way along a joint path, within limits on velocity and acceleration.

This is the reachability pass of Pham and Pham's TOPP-RA, with one difference: the constraints are
those of the cubic that a trajectory controller draws between two samples. So the limits hold
between the samples as well as at them.

The unknowns are the squared path speeds ``x``. An interval of length ``h`` is crossed in
``2 h / (sqrt(x0) + sqrt(x1))``. With chord ``c`` and tangents ``c - e0`` and ``c - e1``, the
cubic's acceleration is largest at an end, and at its start that is::

    (c (x1 - x0) + 4 e0 x0 + 2 e1 x1 + (4 e0 + 2 e1) sqrt(x0 x1)) / (2 h)

The root lies between ``x0`` and ``x1``, so bounding both cases gives linear constraints.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..errors import PlanningError
from ..kernel.numeric import Array
from ..kinematics.robot import Robot
from .joint_path import JointPath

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


class Timing:
    """The constraints along one path."""

    def __init__(self, path: JointPath, limits: Limits) -> None:
        steps, chord, first, last = path.intervals
        e0, e1 = chord - first, chord - last
        # Rows of |p x0 + q x1| <= 1: both ends of the cubic, and both cases of the root.
        p = np.hstack([8 * e0 + 2 * e1, 4 * e0, -4 * e0 - 4 * e1, -2 * e0]) - np.tile(chord, 4)
        q = np.hstack([2 * e1, 4 * e0 + 4 * e1, -4 * e1, -2 * e0 - 8 * e1]) + np.tile(chord, 4)
        scale = 2 * steps[:, None] * np.tile(limits.acceleration, 4)
        p, q = p / scale, q / scale

        # The velocity is a quadratic, so it is bounded by its three control points.
        middle = abs(1.5 * chord - first) + abs(1.5 * chord - last)
        pace = (np.max([abs(first), abs(last), middle], axis=0) / limits.velocity).max(axis=1)
        # Below this cap a steady speed is always allowed, so the passes need look only one way.
        caps = 1 / np.maximum(pace**2, abs(p + q).max(axis=1))
        self._caps = np.minimum(np.append(caps, np.inf), np.insert(caps, 0, np.inf))
        self._caps[path.stops] = 0.0

        opposed = p * q < 0  # the cap already meets the other rows
        p, q = np.where(opposed, abs(p), 1.0), np.where(opposed, abs(q), 1.0)
        room = np.where(opposed, 1.0, np.inf)
        self._braking, self._speeding = (q / p, room / p), (p / q, room / q)

    def ceilings(self) -> list[float]:
        """Return, for each pose, the largest squared speed from which the rest can be driven."""
        x = self._caps.tolist()
        slopes, offsets = self._braking
        for i in reversed(range(len(x) - 1)):
            if x[i] > x[i + 1]:
                x[i] = min(x[i], (slopes[i] * x[i + 1] + offsets[i]).min())
        return x

    def admits(self, speed: float) -> bool:
        """Return whether the path can be entered at this speed."""
        return speed**2 <= self.ceilings()[0] * (1 + 1e-9)

    def speeds(self, start: float = 0.0) -> Array:
        """Return the highest speed at each pose, from a first speed that the path admits."""
        x = self.ceilings()
        x[0] = start**2
        slopes, offsets = self._speeding
        for i in range(len(x) - 1):
            if x[i + 1] > x[i]:
                x[i + 1] = min(x[i + 1], (slopes[i] * x[i] + offsets[i]).min())
        return np.sqrt(x)


def _each(name: str, value: ArrayLike, count: int) -> Array:
    try:
        values = np.broadcast_to(np.asarray(value, dtype=float), count)
    except (TypeError, ValueError):
        raise PlanningError(
            f'{name} must be one number, or one for each of the {count} joints, not {value!r:.80}'
        ) from None
    if not ((values >= 1e-9) & (values <= 1e9)).all():
        raise PlanningError(f'{name} must be positive, from 1e-9 to 1e9, not {value!r:.80}')
    return values
