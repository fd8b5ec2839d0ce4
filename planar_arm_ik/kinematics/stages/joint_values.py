"""The last stage: from planar angles to values of the robot's own joints, in the right turn."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from ...kernel.numeric import Array, Mask, Real, wrap
from ..joints import LIMIT_TOLERANCE, Joint, Role

if TYPE_CHECKING:
    from ..robot import Robot


class JointValues:
    """Fills in the joints that a solver moves, given each after its index. Others are held.

    ``is_wrapped`` promises that the angles will come between -pi and pi.
    """

    def __init__(self, robot: Robot, moved: Sequence[tuple[int, Joint]], is_wrapped: bool) -> None:
        self.moved, self._robot = moved, robot
        self._rest = [robot.held.get(i, 0.0) for i in range(len(robot.joints))]
        held = robot.held.keys() - {i for i, _ in moved}
        self._held_outside = not all(robot.joints[i].allows(self._rest[i]) for i in held)
        self._slots = [
            (i, j.sign, j.offset, j.lower, j.upper, math.inf if j.role is Role.SLIDES else math.pi)
            for i, j in moved
        ]
        self._is_in_order = list(moved) == sorted(moved, key=lambda pair: pair[0])
        self._no_pose = [math.nan] * len(robot.joints), tuple(robot.joint_names)
        #: Whether the paper's angles are the robot's values as they stand.
        self._is_bare = (
            all(joint == Joint(joint.name, velocity=joint.velocity) for joint in robot.joints)
            and is_wrapped
        )

    def one(
        self, angles: list[float] | None, before: Array | None
    ) -> tuple[list[float], tuple[str, ...]]:
        """Return the values nearest to those before, and the joints that are outside their limits.

        ``angles`` has one number for each joint that is moved; any more are ignored.
        """
        if angles is None:
            return self._no_pose
        if before is None and self._is_bare:
            return angles, ()
        values, near = self._rest.copy(), self._rest if before is None else before.tolist()
        outside: tuple[str, ...] = ()
        for (i, sign, offset, lower, upper, half_turn), angle in zip(self._slots, angles):  # noqa: B905
            values[i] = value = (angle - offset) * sign
            if not (lower <= value <= upper and -half_turn <= value - near[i] <= half_turn):
                joint = self._robot.joints[i]
                if half_turn < math.inf:  # a branch that had no pose before starts afresh
                    values[i] = value = joint.settle(value, near[i] if near[i] == near[i] else 0.0)
                if self._robot.keep_limits:  # rounding is all that can be left to mend
                    values[i] = min(max(value, lower), upper)
                elif not lower - LIMIT_TOLERANCE <= value <= upper + LIMIT_TOLERANCE:
                    outside += (joint.name,)
        if self._held_outside or (outside and not self._is_in_order):
            outside = self._robot.outside_limits(values)
        return values, outside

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
