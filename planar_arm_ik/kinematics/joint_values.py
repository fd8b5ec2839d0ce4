"""The last stage: from planar angles to values of the robot's own joints, in the right turn."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from .joints import Joint, Role
from .numeric import Array, Mask, Real, wrap

if TYPE_CHECKING:
    from .robot import Robot


class JointValues:
    """Fills in the joints that a solver moves, given each after its index. Others are held."""

    def __init__(self, robot: Robot, moved: Sequence[tuple[int, Joint]]) -> None:
        self.moved, self._robot = moved, robot
        self._rest = [robot.held.get(i, 0.0) for i in range(len(robot.joints))]
        held = robot.held.keys() - {i for i, _ in moved}
        self._held_outside = not all(robot.joints[i].allows(self._rest[i]) for i in held)
        self._slots = [
            (i, j.sign, j.offset, j.lower, j.upper, math.inf if j.role is Role.SLIDES else math.pi)
            for i, j in moved
        ]
        self._no_pose = [math.nan] * len(robot.joints), tuple(robot.joint_names)

    def one(
        self, angles: list[float] | None, before: Array | None
    ) -> tuple[list[float], tuple[str, ...]]:
        """Return the values nearest to those before, and the joints that are outside their limits.

        ``angles`` has one number for each joint that is moved; any more are ignored.
        """
        if angles is None:
            return self._no_pose
        values, suspect = self._rest.copy(), self._held_outside
        near = self._rest if before is None else before.tolist()
        for (i, sign, offset, lower, upper, half_turn), angle in zip(self._slots, angles):  # noqa: B905
            value = (angle - offset) * sign
            if not (lower <= value <= upper and -half_turn <= value - near[i] <= half_turn):
                if half_turn < math.inf:
                    value = self._robot.joints[i].settle(value, _or_zero(near[i]))
                if self._robot.keep_limits:  # rounding is all that can be left to mend
                    value = min(max(value, lower), upper)
                suspect = suspect or not lower <= value <= upper
            values[i] = value
        return values, self._robot.outside_limits(values) if suspect else ()

    def many(self, angles: Array, more: Sequence[Real]) -> tuple[Array, Mask]:
        """Return :meth:`one` for rows of angles and further columns, and which keep the limits."""
        values = np.empty((len(angles), len(self._rest)))
        values[:] = self._rest
        has_pose = ~np.isnan(angles[:, 0])
        allowed = has_pose & (not self._held_outside)
        for (i, joint), angle in zip(self.moved, [*angles.T, *more], strict=False):
            value = (angle - joint.offset) * joint.sign
            if joint.role is not Role.SLIDES:
                value = wrap(value - self._rest[i]) + self._rest[i]
                if joint.limited:
                    value += math.tau * np.clip(0.0, *joint.turn_range(value))
            if self._robot.keep_limits:
                value = np.clip(value, joint.lower, joint.upper)
            elif joint.limited:
                allowed &= joint.allows(value)
            values[:, i] = value
        values[~has_pose] = np.nan
        return values, allowed


def _or_zero(value: float) -> float:
    """A branch that had no pose before starts afresh."""
    return 0.0 if math.isnan(value) else value
