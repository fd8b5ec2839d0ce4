# cython: auto_pickle=False, infer_types=True
"""What the solver asks of a pair, and the paper's pair, which knows no limits."""

import math

import numpy as np

from ...ideal.arm import Arm, Solutions
from ...ideal.classification import STATE_ARRAY
from ...ideal.classification import STATES as _STATES
from ...kernel import memory, scalars
from ...kernel.memory import Doubles
from ...kernel.numeric import Array, Complex, Mask
from .chain import Chain

#: The bits of a solve's outcome. ``STATES[outcome >> 3]`` is its state, and 0 means no pose.
HAS_A, HAS_B, COINCIDE = 1, 2, 4
STATES = _STATES
#: Two poses that differ by less, in every joint, are one. Rounding alone parts flat ones by 1e-8.
ONE_POSE = 1e-7
#: An angle this far past a limit can be put on it, and the tip stays exact.
ROUNDING = 1e-11


class Pair:
    """Two inverse kinematics. Only a pair with a tool link heeds ``angle``, the tool's.

    Attributes:
        size: how many angles a pose has.
        exact: whether finding no pose proves that there is none.
        side: the way that A bends, within limits: -1 is to the right. B bends the other way.
    """

    def __init__(self, arm: Arm, *arguments: object) -> None:
        self.arm, self.core, self._arguments = arm, arm.core, (arm, *arguments)
        self.size, self.exact, self.side = len(arm.lengths), True, 1.0 if arm.mirrored else -1.0

    def __reduce__(self) -> 'tuple[object, ...]':
        return type(self), self._arguments

    def solve_into(self, x: float, y: float, angle: float, a: Doubles, b: Doubles) -> int:
        """Write the branches for a target, and return the outcome, which says which have a pose."""
        raise NotImplementedError

    def nearest_edge(self, x: float, y: float) -> 'tuple[float, float]':
        """Return the reachable point nearest to a target that is known to have no pose."""
        return self.core.nearest_point(x, y)

    def nearest_point(self, x: float, y: float) -> 'tuple[float, float]':
        """Return the reachable point nearest to any target, whatever the tool's angle."""
        if self.has_pose(x, y, 0.0):
            return x, y
        return self.nearest_edge(x, y)

    def nearest_at_angle(self, x: float, y: float, angle: float) -> 'tuple[float, float]':
        """Return the nearest point that has a pose at this angle, or NaN if none has."""
        return self.nearest_point(x, y)

    def has_pose(self, x: float, y: float, angle: float) -> bool:
        """Return whether either branch has a pose."""
        a, b = memory.floats(self.size), memory.floats(self.size)
        return self.solve_into(x, y, angle, a.data, b.data) != 0

    def covers(self, x: float, y: float) -> bool:
        """Return whether a point is known to be in the workspace, without a search."""
        return self.has_pose(x, y, 0.0)

    def outcome(self, found: int, radius: float, a: Doubles, b: Doubles) -> int:
        """Add to ``HAS_A`` and ``HAS_B`` the state, and whether they are one pose."""
        if not found:
            return 0
        if found == HAS_A | HAS_B:
            i = self.size - 1
            while i >= 0 and abs(scalars.wrap(a[i] - b[i])) <= ONE_POSE:
                i -= 1
            if i < 0:
                found |= COINCIDE
                copy(a, b, self.size)
        return found | self.core.state_at(radius) << 3

    def solved_tip(self, chain: Chain, pose: Array, angle: 'float | None') -> 'tuple[float, float]':
        """Return the tip of a pose, drawn in from the limits until a search can find it again."""
        for share in (0.0, 0.001, 0.01, 0.1, 0.3, 1.0):
            tried = pose + share * (chain.centres - pose)
            tip = complex(chain.tips(tried if angle is None else chain.turned_to(tried, angle)))
            if self.has_pose(tip.real, tip.imag, angle or 0.0):
                break
        return tip.real, tip.imag

    def reaches(self, targets: Complex) -> Mask:
        """Return :meth:`covers` for many points."""
        points, inside = (
            memory.floats_of([targets.real, targets.imag]),
            np.empty(len(targets), bool),
        )
        out = memory.bytes_in(inside)
        for row in range(out.size):
            out.data[row] = self.covers(points.data[row], points.data[out.size + row])
            memory.let_others_run()
        return inside

    def solve_many(self, x: Array, y: Array, angles: 'Array | float' = 0.0) -> Solutions:
        """Return the branches for many targets, with NaN where one has no pose."""
        count, size = len(x), self.size
        poses, outcomes = np.empty((2, count, size)), np.empty(count, np.intp)
        given = memory.floats_of(np.stack(np.broadcast_arrays(x, y, angles), 1))
        out, found = memory.floats_in(poses), memory.ints_in(outcomes)
        a, b = memory.floats(size), memory.floats(size)
        for row in range(count):
            found.data[row] = bits = self.solve_into(
                given.data[3 * row],
                given.data[3 * row + 1],
                given.data[3 * row + 2],
                a.data,
                b.data,
            )
            for i in range(size):
                out.data[row * size + i] = a.data[i] if bits & HAS_A else math.nan
                out.data[(count + row) * size + i] = b.data[i] if bits & HAS_B else math.nan
            if row % 64 == 0:
                memory.let_others_run()
        states = STATE_ARRAY.take(outcomes >> 3)
        return Solutions(poses[0], poses[1], outcomes & COINCIDE > 0, outcomes > 0, states)


class IdealPair(Pair):
    """An :class:`Arm` as a stage of the solver. Its angles are from -pi to pi."""

    def solve_into(self, x: float, y: float, angle: float, a: Doubles, b: Doubles) -> int:
        """Write both branches, if the target is within the reach."""
        zone = self.core.solve(x, y, a, b)
        bits = HAS_A | HAS_B | COINCIDE * self.core.coincide.data[zone]
        return bits | self.core.states.data[zone] << 3 if zone else 0


def copy(source: Doubles, target: Doubles, count: int) -> None:
    """Copy a pose."""
    for i in range(count):
        target[i] = source[i]


def distance(first: Doubles, second: Doubles, count: int) -> float:
    """Return the squared distance between two poses, whole turns aside."""
    total = 0.0
    for i in range(count):
        turn = scalars.wrap(first[i] - second[i])
        total += turn * turn
    return total
