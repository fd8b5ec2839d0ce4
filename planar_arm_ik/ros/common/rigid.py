"""Rigid transforms on plain floats: for one pose, NumPy's overhead would exceed the work."""

from __future__ import annotations

import math
from typing import NamedTuple, TypeAlias

import numpy as np

from ...kernel.numeric import Array
from ...kinematics.plane import Point

Quaternion: TypeAlias = tuple[float, float, float, float]  # x, y, z, w


class Rigid(NamedTuple):
    """A frame's origin and unit rotation in another frame."""

    origin: Point = (0.0, 0.0, 0.0)
    rotation: Quaternion = (0.0, 0.0, 0.0, 1.0)

    @classmethod
    def from_matrix(cls, matrix: Array) -> Rigid:
        """Return the transform that a 4 x 4 matrix stands for."""
        m = matrix[:3, :3]
        skew = [m[2, 1] - m[1, 2], m[0, 2] - m[2, 0], m[1, 0] - m[0, 1]]
        # Each row is a multiple of the quaternion, and the longest is the most exact.
        rows = np.empty((4, 4))
        rows[:3, :3] = m + m.T + (1 - np.trace(m)) * np.eye(3)
        rows[3, :3] = rows[:3, 3] = skew
        rows[3, 3] = 1 + np.trace(m)
        row = rows[np.argmax(rows.diagonal())]
        return cls(tuple(matrix[:3, 3].tolist()), tuple((row / np.linalg.norm(row)).tolist()))

    def move(self, point: Point) -> Point:
        """Return a point of this frame in the other."""
        (x, y, z), (ox, oy, oz), (i, j, k, w) = point, *self
        a, b, c = 2 * (j * z - k * y), 2 * (k * x - i * z), 2 * (i * y - j * x)
        return (
            ox + x + w * a + j * c - k * b,
            oy + y + w * b + k * a - i * c,
            oz + z + w * c + i * b - j * a,
        )


def product(first: Quaternion, second: Quaternion) -> Quaternion:
    """Return the rotation ``second``, given in the frame that ``first`` leads to."""
    (a, b, c, d), (x, y, z, w) = first, second
    return (
        d * x + a * w + b * z - c * y,
        d * y + b * w + c * x - a * z,
        d * z + c * w + a * y - b * x,
        d * w - a * x - b * y - c * z,
    )


def normalised(rotation: Quaternion) -> Quaternion:
    """Return a quaternion at unit length. One that has no length becomes NaN."""
    (x, y, z, w), length = rotation, math.hypot(*rotation) or math.nan
    return x / length, y / length, z / length, w / length
