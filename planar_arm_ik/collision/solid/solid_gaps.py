# cython: auto_pickle=False
"""The gaps of a solid robot, as the proof of a motion asks for them."""

import math
from collections.abc import Sequence

from ...kernel import memory
from ...kernel.memory import Doubles, Floats
from ...kernel.numeric import Array
from ...kinematics.forward import KinematicChain
from ..gaps import Gaps
from .gjk import Tree
from .proximity import Proximity

#: A distance that involves a mesh may be this much too small, and 2% more.
TOLERANCE = 2e-3
#: The depth of an overlap is not worked out. This stands for any.
OVERLAP = -1e-6


class Side:
    """One of the two things that a gap lies between. Threads may share it.

    Args:
        tree: its shape.
        row: the row of the kinematic chain that carries it; -1 for the base frame.
        words: what messages call it. Without them it goes by the names of its parts.
        number: its link's, counted from 1.
    """

    def __init__(self, tree: Tree, row: int = -1, words: str = '', number: int = 0) -> None:
        self.tree, self.row, self.words, self.number = tree, row, words, number


class SolidGaps(Gaps):
    """The gap between each side in ``ones`` and its fellow in ``others``.

    Args:
        chain: moves the sides.
        ones: the links, and what they carry.
        others: obstacles or links; ``None`` is the floor.
        levers: for each gap and joint, how far a unit of the joint can change the gap.
        margins: as for :class:`Gaps`.
        floor: its height.
    """

    levers: Floats

    def __init__(
        self,
        chain: KinematicChain,
        ones: Sequence[Side],
        others: 'Sequence[Side | None]',
        levers: Array,
        margins: list[float],
        floor: float = 0.0,
    ) -> None:
        Gaps.__init__(self, margins)
        self.chain, self.ones, self.others = chain, tuple(ones), tuple(others)
        self.levers, self.floor, self.query = memory.floats_in(levers), floor, Proximity()
        #: The gaps that ``distance`` has found open in the present pose.
        self.is_open = memory.ints(len(margins))
        # Each row's frame, and last the base frame.
        self.frames = memory.floats(12 * chain.size + 12)
        for i in range(3):
            self.frames.data[12 * chain.size + 5 * i] = 1.0

    def place(self, pose: Doubles) -> None:
        """Work out each link's frame."""
        self.chain.place(pose, self.frames.data)
        for i in range(self.count):
            self.is_open.data[i] = False

    def gap(self, i: int, enough: float) -> float:
        """Return a bound that has at least two thirds of the room beyond the margin."""
        self.query.allow(1.0 / 3.0, math.inf, self.margins.data[i])
        return self._measure(i, enough, False)

    def distance(self, i: int, enough: float) -> float:
        """Return a gap exactly, or within ``TOLERANCE`` where there are meshes."""
        one, other = self.ones[i], self.others[i]
        has_meshes = one.tree.has_meshes or (other is not None and other.tree.has_meshes)
        if has_meshes and enough < OVERLAP / 2:
            return OVERLAP  # nothing deeper is ever found
        self.query.allow(0.25 if has_meshes else 0.0, TOLERANCE, self.margins.data[i])
        return self._measure(i, enough, True)

    def travel(self, step: Doubles, out: Doubles, first: int) -> None:
        """Add up each joint's change times its lever."""
        joints = self.chain.joint_count
        for i in range(self.count):
            total = 0.0
            for joint in range(joints):
                total += self.levers.data[i * joints + joint] * math.fabs(step[joint])
            out[first + i] = total

    def sides(self, i: int) -> tuple[int, str, str]:
        """Name the link, and the other link or the nearest obstacle."""
        return self._names(i)

    def _names(self, i: int) -> tuple[int, str, str]:
        one, other = self.ones[i], self.others[i]
        if other is None:
            return one.number, one.words, 'the floor'
        self.distance(i, math.inf)
        return one.number, one.words, other.words or other.tree.names[self.query.nearest_part]

    def widest(
        self, i: int, poses: Array, too_little: float, enough: float, shift: Sequence[float]
    ) -> float:
        """Return a gap's largest value in any of some poses, with the obstacles shifted.

        The value is exact only between ``too_little`` and ``enough``.
        """
        values, pose = memory.floats_in(poses), memory.floats(self.chain.joint_count)
        for axis in range(3):
            self.frames.data[12 * self.chain.size + 4 * axis + 3] = shift[axis]
        widest = -math.inf
        for row in range(len(poses)):
            for joint in range(pose.size):
                pose.data[joint] = values.data[row * pose.size + joint]
            self.place(pose.data)
            self.query.too_little = max(too_little, widest)
            widest = max(widest, self.distance(i, enough))
            if widest >= enough:
                break
        self.query.too_little = -math.inf
        return widest

    def _measure(self, i: int, enough: float, sees_inside: bool) -> float:
        one, other = self.ones[i], self.others[i]
        query, frames = self.query, self.frames.data
        query.one, a = one.tree, self._start(one.row)
        if other is None:
            level = self.floor + frames[self._start(-1) + 11] - frames[a + 11]
            gap = query.lowest(frames[a + 8], frames[a + 9], frames[a + 10], level, enough)
        else:
            query.other, b = other.tree, self._start(other.row)
            for column in range(4):
                self._in_frame(a, b, column, query.frame.data, 3 * column)
            gap = query.between(enough, sees_inside, not self.is_open.data[i])
            self.is_open.data[i] = sees_inside and gap > 0
        return gap if gap > 0 else min(gap, OVERLAP)

    def _start(self, row: int) -> int:
        return 12 * (row if row >= 0 else self.chain.size)

    def _in_frame(self, a: int, b: int, column: int, out: Doubles, at: int) -> None:
        """Write an axis or the origin of the frame at ``b``, as the frame at ``a`` sees it."""
        f = self.frames.data
        x, y, z = f[b + column], f[b + column + 4], f[b + column + 8]
        if column == 3:
            x, y, z = x - f[a + 3], y - f[a + 7], z - f[a + 11]
        for axis in range(3):
            out[at + axis] = f[a + axis] * x + f[a + axis + 4] * y + f[a + axis + 8] * z
