# cython: infer_types=True
"""Vectors, and rotations as unit quaternions, ``(x, y, z, w)``."""

import math

import numpy as np

from ..kernel import scalars
from ..kernel.numeric import Array, Quaternion, Vector


def dot(first: Vector, second: Vector) -> float:
    """Return the scalar product."""
    return first[0] * second[0] + first[1] * second[1] + first[2] * second[2]


def shifted(point: Vector, times: float, step: Vector) -> Vector:
    """Return ``point + times * step``."""
    return point[0] + times * step[0], point[1] + times * step[1], point[2] + times * step[2]


def halved(cos: float, sin: float) -> tuple[float, float]:
    """Return a multiple of the cosine and sine of half an angle, given those of the whole."""
    # (1 + cos, sin) and (sin, 1 - cos) both lie along half the angle, and never vanish together.
    return 1 + cos + math.fabs(sin), sin + math.copysign(1 - cos, sin)


def turned_about_y(rotation: Quaternion, cos: float, sin: float) -> Quaternion:
    """Return a multiple of a rotation that is followed by a turn about the y axis."""
    x, y, z, w = rotation
    c, s = halved(cos, sin)
    return c * x + s * z, c * y + s * w, c * z - s * x, c * w - s * y


def turned_about_z(rotation: Quaternion, cos: float, sin: float) -> Quaternion:
    """Return the same for the z axis."""
    x, y, z, w = rotation
    c, s = halved(cos, sin)
    return c * x - s * y, c * y + s * x, c * z + s * w, c * w - s * z


def about(axis: Vector, angle: float) -> Quaternion:
    """Return the rotation about a unit axis."""
    sin = math.sin(angle / 2)
    return axis[0] * sin, axis[1] * sin, axis[2] * sin, math.cos(angle / 2)


def product(first: Quaternion, second: Quaternion) -> Quaternion:
    """Return ``first * second``: a vector is turned by the second, and then by the first."""
    a, b, c, d = first
    x, y, z, w = second
    return (
        d * x + a * w + b * z - c * y,
        d * y - a * z + b * w + c * x,
        d * z + a * y - b * x + c * w,
        d * w - a * x - b * y - c * z,
    )


def inverse(rotation: Quaternion) -> Quaternion:
    """Return the rotation that undoes this one."""
    return -rotation[0], -rotation[1], -rotation[2], rotation[3]


def rotated(rotation: Quaternion, vector: Vector) -> Vector:
    """Return a vector after a rotation."""
    a, b, c, d = rotation
    x, y, z = vector
    u, v, w = 2 * (b * z - c * y), 2 * (c * x - a * z), 2 * (a * y - b * x)
    return x + d * u + b * w - c * v, y + d * v + c * u - a * w, z + d * w + a * v - b * u


def twist(rotation: Quaternion, axis: Vector) -> float:
    """Return the turn about a unit axis that comes nearest to a rotation, given at any length."""
    x, y, z, w = rotation
    return 2 * scalars.atan2(dot((x, y, z), axis) * math.copysign(1.0, w), math.fabs(w))


def angle_between(first: Quaternion, second: Quaternion) -> float:
    """Return the angle that turns one orientation into another, from 0 to pi."""
    x, y, z, w = product(inverse(first), second)
    return 2 * math.atan2(math.sqrt(x * x + y * y + z * z), abs(w))


def from_matrix(matrix: Array) -> Quaternion:
    """Return the rotation in the top left 3 x 3 of a matrix, with ``w >= 0``."""
    (a, b, c), (d, e, f), (g, h, i) = matrix[:3, :3].tolist()
    # Each row of this is a multiple of the quaternion. The longest has the least rounding error.
    rows = [
        [1 + a - e - i, b + d, c + g, h - f],
        [b + d, 1 - a + e - i, f + h, c - g],
        [c + g, f + h, 1 - a - e + i, d - b],
        [h - f, c - g, d - b, 1 + a + e + i],
    ]
    x, y, z, w = rows[np.diagonal(rows).argmax()]
    size = math.copysign(math.sqrt(x * x + y * y + z * z + w * w), w)
    return x / size + 0.0, y / size + 0.0, z / size + 0.0, w / size + 0.0


def to_matrix(rotation: Quaternion) -> Array:
    """Return the 3 x 3 matrix of a rotation."""
    return np.array([rotated(rotation, (x, y, z)) for x, y, z in np.eye(3).tolist()]).T
