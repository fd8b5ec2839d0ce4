"""Rigid transforms on plain floats: for one pose, NumPy's overhead would exceed the work."""

from __future__ import annotations

import math
from typing import NamedTuple

from ...kernel.numeric import Array
from ...kinematics.plane import Point
from ...kinematics.quaternions import Quaternion, from_matrix, product, rotated

__all__ = ['Quaternion', 'Rigid', 'normalised', 'product']


class Rigid(NamedTuple):
    """A frame's origin and unit rotation in another frame."""

    origin: Point = (0.0, 0.0, 0.0)
    rotation: Quaternion = (0.0, 0.0, 0.0, 1.0)

    @classmethod
    def from_matrix(cls, matrix: Array) -> Rigid:
        """Return the transform that a 4 x 4 matrix stands for."""
        return cls(tuple(matrix[:3, 3].tolist()), from_matrix(matrix))

    def move(self, point: Point) -> Point:
        """Return a point of this frame in the other."""
        (x, y, z), (a, b, c) = self.origin, rotated(self.rotation, point)
        return x + a, y + b, z + c


def normalised(rotation: Quaternion) -> Quaternion:
    """Return a quaternion at unit length. One that has no length becomes NaN."""
    (x, y, z, w), length = rotation, math.hypot(*rotation) or math.nan
    return x / length, y / length, z / length, w / length
