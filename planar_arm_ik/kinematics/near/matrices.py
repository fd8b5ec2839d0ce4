# cython: auto_pickle=False, infer_types=True
"""The search in LeRobot's terms: joints in degrees and in any order, and 4 x 4 transforms."""

import math

from numpy.typing import ArrayLike

from ...errors import InvalidArmError, InvalidTargetError
from ...kernel import memory
from ...kernel.memory import Doubles, Floats
from ...kernel.numeric import Array
from .. import quaternions
from ..quaternions import Quaternion
from ..stages import attempt as attempts
from . import pose_errors, search
from .search import NearSearch

#: The step holds for moves of the tip up to this fraction of the reach.
_SHORT_MOVE = 0.025


class MatrixSolver:
    """Reads vectors of ``size`` or more degrees, in which joint ``i`` has place ``slots[i]``.

    A joint whose slot is -1 stands at zero.
    """

    def __init__(self, near: NearSearch, slots: list[int], size: int) -> None:
        self.near, self.slots, self.size = near, memory.ints_of(slots), size

    def pose(self, degrees: ArrayLike) -> Array:
        """Return the robot's pose."""
        self._read(degrees)
        return memory.new_array(self.near.given.data, 0, self.slots.size)

    def solve(self, degrees: ArrayLike, transform: ArrayLike, turns: bool, step: float) -> Array:
        """Return the vector with the arm on a target, or within ``step`` radians towards it.

        The step grows with the square of the tip's move, or of its turn, once that is long. So a
        stream is never jolted, and a far target still takes one call.
        """
        near, values, matrix = self.near, self._read(degrees), _read_transform(transform)
        chain, given, best = near.task.chain, near.given.data, near.best.data
        near.task.wanted = pose_errors.ORIENTATION if turns else pose_errors.NOTHING
        if turns:
            near.task.rotation = _rotation(matrix.data)
        near.set_point((matrix.data[3], matrix.data[7], matrix.data[11]))
        near.run(given, search.WARY, False)
        if near.largest_change() > step:
            move = search.distance(chain.tip_point(given), chain.tip_point(best)) * near.task.scale
            turn = quaternions.angle_between(chain.tip_rotation(given), chain.tip_rotation(best))
            for i in range(self.slots.size):
                near.steps.data[i] = step * max(1.0, move / _SHORT_MOVE, turn / step) ** 2
            near.limit_steps()
        for i in range(self.slots.size):
            if self.slots.data[i] >= 0 and best[i] != given[i]:
                values.data[self.slots.data[i]] = best[i] * 180 / math.pi
        return memory.new_array(values.data, 0, values.size)

    def _read(self, degrees: ArrayLike) -> Floats:
        """Put the pose in the search, and return a copy of the whole vector."""
        values = memory.floats(self.size)
        if memory.read_floats(degrees, values.data, self.size) != self.size:
            numbers = search.as_numbers(degrees)
            values = memory.floats_of(numbers if numbers.ndim == 1 else [])
        for i in range(self.slots.size):
            slot = self.slots.data[i]
            if values.size < self.size or (slot >= 0 and not abs(values.data[slot]) <= 1e9):
                raise InvalidArmError(
                    f'give {self.size} finite numbers of degrees, one for each of joint_names, '
                    f'not {degrees!r:.80}'
                )
            self.near.given.data[i] = values.data[slot] * math.pi / 180 if slot >= 0 else 0.0
        return values


def _read_transform(transform: ArrayLike) -> Floats:
    numbers = search.as_numbers(transform)
    matrix = memory.floats(16)
    is_good = numbers.shape == (4, 4) and memory.read_floats(numbers.ravel(), matrix.data, 16) == 16
    for i in range(12):
        if not (is_good and math.isfinite(matrix.data[i])):
            raise InvalidTargetError(
                f'a pose must be a 4 x 4 matrix of finite numbers, not {transform!r:.80}'
            )
    return matrix


def _rotation(m: Doubles) -> Quaternion:
    """Return the quaternion of a transform, from whichever formula is best conditioned."""
    trace = m[0] + m[5] + m[10]
    if trace >= max(m[0], m[5], m[10]):
        x, y, z, w = m[9] - m[6], m[2] - m[8], m[4] - m[1], 1 + trace
    elif m[0] >= max(m[5], m[10]):
        x, y, z, w = 1 + 2 * m[0] - trace, m[1] + m[4], m[2] + m[8], m[9] - m[6]
    elif m[5] >= m[10]:
        x, y, z, w = m[1] + m[4], 1 + 2 * m[5] - trace, m[6] + m[9], m[2] - m[8]
    else:
        x, y, z, w = m[2] + m[8], m[6] + m[9], 1 + 2 * m[10] - trace, m[4] - m[1]
    volume = m[2] * (m[4] * m[9] - m[5] * m[8]) + m[6] * (m[1] * m[8] - m[0] * m[9])
    volume += m[10] * (m[0] * m[5] - m[1] * m[4])
    rotation = attempts.normalised(x, y, z, w)
    if not (0.5 < volume < 2 and math.isfinite(rotation[0])):
        raise InvalidTargetError(
            "the pose's top left 3 x 3 is no rotation; give one, or set orientation_weight to 0"
        )
    return rotation
