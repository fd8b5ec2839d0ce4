"""The tip link as the last link carries it, perhaps through a wrist or a roll joint.

Vectors here are in the last link's frame: x towards the tip, and z along the plane's normal.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

from .joints import Joint
from .quaternions import Quaternion, Vector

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
        heading: the tool angle at rest, when the last link points along x.
    """

    frame: Quaternion = (0.0, 0.0, 0.0, 1.0)
    index: int | None = None
    axis: Vector = (0.0, 0.0, 1.0)
    rest: float = 0.0
    lever: Vector = (0.0, 0.0, 0.0)
    heading: float = 0.0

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
