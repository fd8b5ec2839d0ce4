"""The tip link as the last link carries it, perhaps through a wrist or a roll joint.

Vectors here are in the last link's frame: x towards the tip, and z along the plane's normal.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

from ..kernel.numeric import Maths, Real
from .joints import Joint
from .rotations import IDENTITY, Quaternion, Vector, Z, about, rotated

#: A joint at the tip whose axis is within this angle of the normal is a wrist; others roll.
MAX_WRIST_TILT = math.radians(10)


@dataclass(frozen=True)
class Tool:
    """The default is the tip of a bare arm: no joint, and a frame along the last link.

    Attributes:
        frame: the tip link's orientation, with the joint at rest.
        index: which of the robot's joints is the wrist or the roll, if it has one.
        axis: that joint's direction.
        rest: its value when nothing asks for another.
        lever: from the nearest point of its axis to the tip, at rest.
    """

    frame: Quaternion = IDENTITY
    index: int | None = None
    axis: Vector = Z
    rest: float = 0.0
    lever: Vector = (0.0, 0.0, 0.0)

    @cached_property
    def is_wrist(self) -> bool:
        """Whether the joint turns the tool within the plane."""
        return self.index is not None and abs(self.axis[2]) >= math.cos(MAX_WRIST_TILT)

    @cached_property
    def rolls(self) -> bool:
        """Whether the joint turns the tool out of the plane."""
        return self.index is not None and not self.is_wrist

    @cached_property
    def sign(self) -> float:
        """-1 for a wrist that turns against the plane's angles, else +1."""
        return math.copysign(1.0, self.axis[2]) if self.is_wrist else 1.0

    def mapped(self, joint: Joint) -> Joint:
        """Return the tool's joint, with its angle counted from rest."""
        return joint._replace(sign=self.sign, offset=-self.sign * self.rest)

    def heading(self, length: float) -> float:
        """Return the tool angle at rest, when the last link, of this length, points along x.

        Behind a wrist the tool points along the tip link's x axis. Otherwise it points to the
        tip or, where that is off the roll axis, to the nearest point of the axis.
        """
        x, y, z = rotated(self.frame, (1.0, 0.0, 0.0))
        if self.is_wrist:
            return math.atan2(y, x) if abs(z) < 0.9 else 0.0
        x, y = length - self.lever[0], -self.lever[1]
        return math.atan2(y, x) if math.hypot(x, y) > 1e-3 * length else 0.0

    def turn(self, angle: Real, maths: Maths) -> Quaternion:
        """Return the joint's rotation, for an angle as :meth:`mapped` counts it."""
        return about(self.axis, self.sign * angle, maths)

    def shift(self, angle: Real, maths: Maths) -> Vector:
        """Return how far that rotation moves the tip."""
        x, y, z = rotated(self.turn(angle, maths), self.lever)
        return x - self.lever[0], y - self.lever[1], z - self.lever[2]
