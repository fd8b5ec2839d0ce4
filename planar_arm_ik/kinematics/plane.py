"""Where an arm's plane lies in its base frame."""

from __future__ import annotations

from typing import NamedTuple, TypeAlias, TypeVar

import numpy as np

from ..kernel.numeric import Array
from .quaternions import from_matrix

Point: TypeAlias = tuple[float, float, float]
_Number = TypeVar('_Number', float, Array)


class Plane(NamedTuple):
    """A right-handed frame whose origin is on the first joint's axis, level with the tip."""

    origin: Point = (0.0, 0.0, 0.0)
    x_axis: Point = (1.0, 0.0, 0.0)
    y_axis: Point = (0.0, 1.0, 0.0)
    normal: Point = (0.0, 0.0, 1.0)

    @classmethod
    def across(cls, axis: Array, origin: Array) -> Plane:
        """Return the plane across a unit axis, seen from the axis's positive side."""
        main = int(np.argmax(np.abs(axis).round(6)))
        normal = axis * np.sign(axis[main]) + 0.0
        x_axis = np.eye(3)[(main + 1) % 3]
        x_axis = x_axis - normal * (normal @ x_axis)
        x_axis /= np.linalg.norm(x_axis)
        return cls(*(tuple(v.tolist()) for v in (origin, x_axis, np.cross(normal, x_axis), normal)))

    @property
    def normal_axis(self) -> int | None:
        """The base frame's axis (0, 1 or 2) that is the plane's normal, if one is."""
        return next((i for i, value in enumerate(self.normal) if value > 1 - 1e-12), None)

    @property
    def matrix(self) -> Array:
        """The 4 x 4 transform from the plane's frame to the base frame."""
        columns = np.array([self.x_axis, self.y_axis, self.normal, self.origin]).T
        return np.vstack([columns, [0.0, 0.0, 0.0, 1.0]])

    @property
    def quaternion(self) -> tuple[float, float, float, float]:
        """The rotation of :attr:`matrix`, as ``(x, y, z, w)``."""
        return from_matrix(self.matrix)

    def project(self, x: _Number, y: _Number, z: _Number) -> tuple[_Number, _Number, _Number]:
        """Return a point's two coordinates in the plane, and its height above it."""
        (ox, oy, oz), (ax, ay, az), (bx, by, bz), (nx, ny, nz) = self
        x, y, z = x - ox, y - oy, z - oz
        return ax * x + ay * y + az * z, bx * x + by * y + bz * z, nx * x + ny * y + nz * z

    def lift(self, x: _Number, y: _Number, height: _Number) -> tuple[_Number, _Number, _Number]:
        """Return the point in the base frame: the inverse of :meth:`project`."""
        (ox, oy, oz), (ax, ay, az), (bx, by, bz), (nx, ny, nz) = self
        return (
            ox + ax * x + bx * y + nx * height,
            oy + ay * x + by * y + ny * height,
            oz + az * x + bz * y + nz * height,
        )
