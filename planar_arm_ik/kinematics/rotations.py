"""Rotations as quaternions ``(x, y, z, w)``, whose parts are floats or arrays alike."""

from __future__ import annotations

from typing import TypeAlias

import numpy as np

from ..kernel.numeric import Array, Maths, Real

#: Three coordinates, each a float or an array; or an array with a row for each.
Vector: TypeAlias = tuple[Real, Real, Real] | Array
Quaternion: TypeAlias = tuple[Real, Real, Real, Real]

IDENTITY: Quaternion = (0.0, 0.0, 0.0, 1.0)
Y: Vector = (0.0, 1.0, 0.0)
Z: Vector = (0.0, 0.0, 1.0)


def about(axis: Vector, angle: Real, maths: Maths) -> Quaternion:
    """Return the rotation about a unit axis."""
    sin = maths.sin(angle / 2)
    return axis[0] * sin, axis[1] * sin, axis[2] * sin, maths.cos(angle / 2)


def product(first: Quaternion, second: Quaternion) -> Quaternion:
    """Return ``first * second``: a vector is turned by the second, and then by the first."""
    (a, b, c, d), (x, y, z, w) = first, second
    return (
        d * x + a * w + b * z - c * y,
        d * y - a * z + b * w + c * x,
        d * z + a * y - b * x + c * w,
        d * w - a * x - b * y - c * z,
    )


def inverse(rotation: Quaternion) -> Quaternion:
    """Return the rotation that undoes this one."""
    x, y, z, w = rotation
    return -x, -y, -z, w


def rotated(rotation: Quaternion, vector: Vector) -> Vector:
    """Return a vector after a rotation."""
    (a, b, c, d), (x, y, z) = rotation, vector
    u, v, w = 2 * (b * z - c * y), 2 * (c * x - a * z), 2 * (a * y - b * x)
    return x + d * u + b * w - c * v, y + d * v + c * u - a * w, z + d * w + a * v - b * u


def twist(rotation: Quaternion, axis: Vector, maths: Maths) -> tuple[Real, Real]:
    """Return the turn about a unit axis that comes nearest to a rotation, and the angle left."""
    (x, y, z, w), (i, j, k) = rotation, axis
    along = x * i + y * j + z * k
    x, y, z = x - along * i, y - along * j, z - along * k
    left = maths.atan2(maths.sqrt(x * x + y * y + z * z), maths.hypot(along, w))
    return 2 * maths.atan2(along, w), 2 * left


def size(rotation: Quaternion, maths: Maths) -> Real:
    """Return the angle of a rotation, from 0 to pi."""
    x, y, z, w = rotation
    return 2 * maths.atan2(maths.sqrt(x * x + y * y + z * z), abs(w))


def from_matrix(matrix: Array) -> Quaternion:
    """Return the rotation in the top left 3 x 3 of a matrix, with ``w >= 0``."""
    m = matrix[:3, :3]
    skew = [m[2, 1] - m[1, 2], m[0, 2] - m[2, 0], m[1, 0] - m[0, 1]]
    # Each row of this is a multiple of the quaternion. The longest has the least rounding error.
    outer = np.vstack(
        [np.column_stack([m + m.T + (1 - m.trace()) * np.eye(3), skew]), [*skew, 1 + m.trace()]]
    )
    row = outer[outer.diagonal().argmax()]
    x, y, z, w = (row / np.copysign(np.linalg.norm(row), row[3]) + 0.0).tolist()
    return x, y, z, w


def to_matrix(rotation: Quaternion) -> Array:
    """Return the 3 x 3 matrix of one rotation."""
    x, y, z = np.eye(3)
    return np.array(rotated(rotation, (x, y, z)))
