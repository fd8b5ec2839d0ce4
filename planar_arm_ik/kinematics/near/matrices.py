# cython: auto_pickle=False, infer_types=True
"""The search in LeRobot's terms: joints in degrees and in any order, and 4 x 4 transforms."""

import math

from numpy.typing import ArrayLike

from ...errors import InvalidArmError, InvalidTargetError
from ...kernel import memory
from ...kernel.memory import Doubles, Floats
from ...kernel.numeric import Array
from .. import quaternions
from ..quaternions import Quaternion, Vector
from . import pose_errors, search, stepper
from .search import NearSearch
from .stepper import Stepper

#: The step holds for moves of the tip up to this fraction of the reach.
_SHORT_MOVE = 0.025


class MatrixSolver:
    """Reads vectors of ``size`` or more degrees, in which joint ``i`` has place ``slots[i]``.

    A joint whose slot is -1 stands at zero. A call is part of a *stream* if its target is near the
    last one, and its pose within a step of the last answer.
    """

    def __init__(self, near: NearSearch, slots: list[int], size: int) -> None:
        self.near, self.slots, self.size = near, memory.ints_of(slots), size
        self.stepper, self.has_answered = Stepper(near), False

    def pose(self, degrees: ArrayLike) -> Array:
        """Return the robot's pose."""
        self._read(degrees)
        return memory.new_array(self.stepper.given.data, 0, self.slots.size)

    def solve(self, degrees: ArrayLike, transform: ArrayLike, turns: bool, step: float) -> Array:
        """Return the vector with the arm on a target, or within ``step`` radians towards it.

        In a stream the step is strict. Otherwise it grows with the square of the tip's move, or of
        its turn, once that is long; so a far target takes one call.
        """
        near, values, matrix = self.near, self._read(degrees), _read_transform(transform)
        task, given, best = near.task, self.stepper.given.data, near.best.data
        point, rotation = (matrix.data[3], matrix.data[7], matrix.data[11]), task.rotation
        if turns:
            _check_rotation(matrix.data)
            rotation = pose_errors.rotation_of(matrix.data, 0)
        is_stream = (
            self.has_answered
            and self._growth(task.point, point, task.rotation, rotation, step) == 1
        )
        for i in range(self.slots.size):
            is_stream = is_stream and abs(given[i] - best[i]) <= 1.01 * step
        task.wanted = pose_errors.ORIENTATION if turns else pose_errors.NOTHING
        task.rotation, self.has_answered = rotation, True
        near.set_point(point)
        near.run(given, search.IN_PLACE if is_stream else search.WARY, False)
        if near.largest_change() > step:
            if not is_stream:
                before, after = task.chain.tip_point(given), task.chain.tip_point(best)
                first, last = task.chain.tip_rotation(given), task.chain.tip_rotation(best)
                step *= self._growth(before, after, first, last, step) ** 2
            for i in range(self.slots.size):
                self.stepper.steps.data[i] = step
            self.stepper.limit_steps()
        for i in range(self.slots.size):
            if self.slots.data[i] >= 0 and best[i] != given[i]:
                values.data[self.slots.data[i]] = best[i] * 180 / math.pi
        return memory.new_array(values.data, 0, values.size)

    def _growth(
        self, before: Vector, after: Vector, first: Quaternion, last: Quaternion, step: float
    ) -> float:
        """Return how many short moves, or turns by the step, a change is; at least one."""
        move = search.distance(before, after) * self.near.task.scale
        return max(1.0, move / _SHORT_MOVE, quaternions.angle_between(first, last) / step)

    def _read(self, degrees: ArrayLike) -> Floats:
        """Put the pose in the search, and return a copy of the whole vector."""
        values = memory.floats(self.size)
        if memory.read_floats(degrees, values.data, self.size) != self.size:
            numbers = stepper.as_numbers(degrees)
            values = memory.floats_of(numbers if numbers.ndim == 1 else [])
        for i in range(self.slots.size):
            slot = self.slots.data[i]
            if values.size < self.size or (slot >= 0 and not abs(values.data[slot]) <= 1e9):
                raise InvalidArmError(
                    f'give {self.size} finite numbers of degrees, one for each of joint_names, '
                    f'not {degrees!r:.80}'
                )
            self.stepper.given.data[i] = values.data[slot] * math.pi / 180 if slot >= 0 else 0.0
        return values


def _read_transform(transform: ArrayLike) -> Floats:
    numbers = stepper.as_numbers(transform)
    matrix = memory.floats(16)
    is_good = numbers.shape == (4, 4) and memory.read_floats(numbers.ravel(), matrix.data, 16) == 16
    for i in range(12):
        if not (is_good and math.isfinite(matrix.data[i])):
            raise InvalidTargetError(
                f'a pose must be a 4 x 4 matrix of finite numbers, not {transform!r:.80}'
            )
    return matrix


def _check_rotation(m: Doubles) -> int:
    """Let a rotation be rounded, but not be flat, mirrored or stretched."""
    volume = m[2] * (m[4] * m[9] - m[5] * m[8]) + m[6] * (m[1] * m[8] - m[0] * m[9])
    volume += m[10] * (m[0] * m[5] - m[1] * m[4])
    square = 0.0
    for i in range(11):
        square += m[i] * m[i] if i % 4 < 3 else 0.0
    if not (volume > 0.8 and square < 3.5):
        raise InvalidTargetError(
            "the pose's top left 3 x 3 is no rotation; give one, or set orientation_weight to 0"
        )
    return 0
