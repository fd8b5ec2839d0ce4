# cython: auto_pickle=False, infer_types=True
"""Forward kinematics of any tree of revolute and prismatic joints, linkages included.

A *pose* has a value for each driven joint. A *frame* is 12 numbers: the top three rows of a 4 x 4
transform into the base frame, so that its origin is numbers 3, 7 and 11.
"""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from ..ideal.arm import as_poses
from ..kernel import memory
from ..kernel.memory import Doubles
from ..kernel.numeric import Array
from . import quaternions
from .joints import ChainRow
from .quaternions import Quaternion, Vector

_POINT, _ROTATION, _FRAMES, _ORIGINS, _JACOBIAN = range(5)


class KinematicChain:
    """Rows, each after its parent, that ``joint_count`` driven joints move. One is the ``tip``.

    ``parents``, ``drivers``, ``slides``, ``multipliers``, ``offsets`` and ``axes`` hold the rows'
    fields for compiled code.
    """

    def __init__(self, rows: Sequence[ChainRow], joint_count: int, tip: int) -> None:
        self.rows, self.size, self.joint_count, self.tip = tuple(rows), len(rows), joint_count, tip
        self.parents = memory.ints_of([row.parent for row in rows])
        self.drivers = memory.ints_of([row.driver for row in rows])
        self.slides = memory.ints_of([row.slides for row in rows])
        self.multipliers = memory.floats_of([row.multiplier for row in rows])
        self.offsets = memory.floats_of([row.offset for row in rows])
        self.axes = memory.floats_of([row.axis for row in rows])
        self._terms = memory.floats_of([row.terms() for row in rows])
        self._rotations = memory.floats_of([quaternions.from_matrix(row.origin) for row in rows])

    def __reduce__(self) -> tuple[object, ...]:
        return KinematicChain, (self.rows, self.joint_count, self.tip)

    def forward(self, values: ArrayLike) -> Array:
        """Return the tip's ``(x, y, z)``, for one pose or many."""
        work = memory.floats(self.joint_count + 3)
        if memory.read_floats(values, work.data, self.joint_count) != self.joint_count:
            return self._for_each(values, _POINT, (3,))
        work.data[0], work.data[1], work.data[2] = self.tip_point(work.data)
        return memory.new_array(work.data, 0, 3)

    def orientation(self, values: ArrayLike) -> Array:
        """Return the tip's ``(x, y, z, w)``, for one pose or many."""
        return self._for_each(values, _ROTATION, (4,))

    def missed(self, values: ArrayLike, wanted: ArrayLike) -> Array:
        """Return the angle from the tip's orientation to unit quaternions, for one pose or many."""
        own, wanted = self.orientation(values), np.asarray(wanted)
        apart, together = np.square([own - wanted, own + wanted]).sum(axis=-1)
        return 4 * np.arctan(np.sqrt(np.minimum(apart, together) / np.maximum(apart, together)))

    def frames(self, values: ArrayLike) -> Array:
        """Return each row's frame, ``(..., size, 3, 4)``, for one pose or many."""
        return self._for_each(values, _FRAMES, (self.size, 3, 4))

    def origins(self, values: ArrayLike) -> Array:
        """Return the origin of each row's frame, ``(..., size, 3)``, for one pose or many."""
        return self._for_each(values, _ORIGINS, (self.size, 3))

    def jacobian(self, values: ArrayLike) -> Array:
        """Return the tip's linear and angular velocity for each joint's: ``(..., 6, joints)``."""
        return self._for_each(values, _JACOBIAN, (self.joint_count, 6)).swapaxes(-1, -2)

    def value(self, row: int, pose: Doubles) -> float:
        """Return how far a row's own joint has turned or slid."""
        if self.drivers.data[row] < 0:
            return self.offsets.data[row]
        return self.offsets.data[row] + self.multipliers.data[row] * pose[self.drivers.data[row]]

    def axis(self, row: int) -> Vector:
        """Return a row's axis, in its own frame."""
        return self.axes.data[3 * row], self.axes.data[3 * row + 1], self.axes.data[3 * row + 2]

    def place(self, pose: Doubles, frames: Doubles) -> None:
        """Write each row's frame, one after another."""
        for row in range(self.size):
            at, parent = 12 * row, 12 * self.parents.data[row]
            first, second = self._weights(row, pose)
            for k in range(4):
                x = self._entry(3 * at + k, first, second)
                y = self._entry(3 * at + k + 4, first, second)
                z = self._entry(3 * at + k + 8, first, second)
                if parent < 0:
                    frames[at + k], frames[at + k + 4], frames[at + k + 8] = x, y, z
                    continue
                for i in range(parent, parent + 12, 4):
                    turned = frames[i] * x + frames[i + 1] * y + frames[i + 2] * z
                    frames[at + k + i - parent] = turned + frames[i + 3] if k == 3 else turned

    def fill_jacobian(self, frames: Doubles, out: Doubles) -> None:
        """Write six numbers for each joint: the tip's linear, then angular, velocity per unit."""
        for i in range(6 * self.joint_count):
            out[i] = 0.0
        row, tip = self.tip, 12 * self.tip
        while row >= 0:
            at, column = 12 * row, 6 * self.drivers.data[row]
            if column >= 0:
                a, b, c = self.axis(row)
                rate = self.multipliers.data[row]
                x = rate * (frames[at] * a + frames[at + 1] * b + frames[at + 2] * c)
                y = rate * (frames[at + 4] * a + frames[at + 5] * b + frames[at + 6] * c)
                z = rate * (frames[at + 8] * a + frames[at + 9] * b + frames[at + 10] * c)
                if not self.slides.data[row]:
                    out[column + 3] += x
                    out[column + 4] += y
                    out[column + 5] += z
                    a = frames[tip + 3] - frames[at + 3]
                    b = frames[tip + 7] - frames[at + 7]
                    c = frames[tip + 11] - frames[at + 11]
                    x, y, z = y * c - z * b, z * a - x * c, x * b - y * a
                out[column] += x
                out[column + 1] += y
                out[column + 2] += z
            row = self.parents.data[row]

    def tip_point(self, pose: Doubles) -> Vector:
        """Return where the tip is. This carries one point to the base, and needs no frames."""
        x, y, z, row = 0.0, 0.0, 0.0, self.tip
        while row >= 0:
            first, second = self._weights(row, pose)
            x, y, z = (
                self._carried(36 * row, (x, y, z), first, second),
                self._carried(36 * row + 4, (x, y, z), first, second),
                self._carried(36 * row + 8, (x, y, z), first, second),
            )
            row = self.parents.data[row]
        return x, y, z

    def tip_rotation(self, pose: Doubles) -> Quaternion:
        """Return the tip's orientation."""
        rotation, row, fixed = (0.0, 0.0, 0.0, 1.0), self.tip, self._rotations.data
        while row >= 0:
            at, angle = 4 * row, self.value(row, pose)
            if angle != 0.0 and not self.slides.data[row]:
                turn = quaternions.about(self.axis(row), angle + 0.0 * angle)  # infinity gives NaN
                rotation = quaternions.product(turn, rotation)
            turn = fixed[at], fixed[at + 1], fixed[at + 2], fixed[at + 3]
            rotation, row = quaternions.product(turn, rotation), self.parents.data[row]
        return rotation

    def _weights(self, row: int, pose: Doubles) -> tuple[float, float]:
        """Return the factors of a row's second and third term: see ``ChainRow.terms``."""
        value = self.value(row, pose)
        if value == 0.0 or self.slides.data[row]:
            return value, 1.0
        value += 0.0 * value  # infinity gives NaN
        return math.sin(value), math.cos(value)

    def _entry(self, at: int, first: float, second: float) -> float:
        terms = self._terms.data
        return terms[at] + first * terms[at + 12] + second * terms[at + 24]

    def _carried(self, at: int, point: Vector, first: float, second: float) -> float:
        return (
            self._entry(at, first, second) * point[0]
            + self._entry(at + 1, first, second) * point[1]
            + self._entry(at + 2, first, second) * point[2]
            + self._entry(at + 3, first, second)
        )

    def _for_each(self, values: ArrayLike, quantity: int, shape: tuple[int, ...]) -> Array:
        given = np.ascontiguousarray(as_poses(values, self.joint_count))
        result = np.empty(given.shape[: given.ndim - 1] + shape)
        poses, out = memory.floats_in(given), memory.floats_in(result)
        pose, frames = memory.floats(self.joint_count), memory.floats(12 * self.size)
        count = poses.size // self.joint_count
        width = out.size // max(count, 1)
        one = frames if quantity in (_FRAMES, _ORIGINS) else memory.floats(width)
        for i in range(count):
            for k in range(self.joint_count):
                pose.data[k] = poses.data[i * self.joint_count + k]
            if quantity == _POINT:
                one.data[0], one.data[1], one.data[2] = self.tip_point(pose.data)
            elif quantity == _ROTATION:
                one.data[0], one.data[1], one.data[2], one.data[3] = self.tip_rotation(pose.data)
            else:
                self.place(pose.data, frames.data)
            if quantity == _JACOBIAN:
                self.fill_jacobian(frames.data, one.data)
            for k in range(width):
                out.data[i * width + k] = one.data[4 * k + 3 if quantity == _ORIGINS else k]
            if i % (1 + 20_000 // self.size) == 0:
                memory.let_others_run()
        return result
