# cython: auto_pickle=False, infer_types=True
"""The exact workspace of a limited chain: a pose for every point of it, and its nearest point.

Hold the first joints at a guess, and let the next one sweep its range. The target then sweeps an
arc in that link's frame. Where this meets the boundary of the tail's workspace, there is a pose.
If the guess is no good but some value is, the nearest such value is one of these meetings. So
trying every joint misses nothing. The joint nearest to the tip wins: it keeps most of the guess.
"""

import math

import numpy as np

from ...kernel import memory, scalars
from ...kernel.memory import Doubles
from .arcs import Arcs
from .chain import Chain

#: Chains with up to this many limited joints are solved exactly, however many arcs that takes.
EXACT_JOINTS = 12
#: Others are exact until they need this many arcs.
MAX_ARCS = 20_000


class Boundary:
    """The :class:`Arcs` of the joints from ``joint`` on, built upon those of its ``tail``."""

    def __init__(self, arcs: Arcs, joint: int, tail: 'Boundary | None') -> None:
        self.arcs, self.joint, self.tail = arcs, joint, tail
        self._xs, self._ys = (
            memory.floats_of(arcs.centres.real),
            memory.floats_of(arcs.centres.imag),
        )
        self._radii, self._starts = memory.floats_in(arcs.radii), memory.floats_in(arcs.starts)
        self._sweeps, self._turns = memory.floats_in(arcs.sweeps), memory.floats_in(arcs.turns)
        self._parents, self._places = memory.ints_of(arcs.parents), memory.floats_in(arcs.places)
        self._moves = memory.bytes_in(arcs.moves)
        self.rows = memory.ints_of(arcs.without_corners())
        #: The normal where each arc's circle is furthest from the origin.
        self._outermost = memory.floats_of(np.angle(arcs.centres * np.sign(arcs.radii)))
        #: How near to the origin each arc comes, and how far from it; then the same for them all.
        self.nears, self.fars = memory.floats(len(arcs)), memory.floats(len(arcs))
        self.near, self.far = math.inf, 0.0
        for k in range(self.rows.size):
            row = self.rows.data[k]
            x, y = self.point(row, self._along(row, self._outermost.data[row] + math.pi))
            self.nears.data[row] = math.hypot(x, y)
            x, y = self.point(row, self._along(row, self._outermost.data[row]))
            self.fars.data[row] = math.hypot(x, y)
            self.near = min(self.near, self.nears.data[row])
            self.far = max(self.far, self.fars.data[row])

    def point(self, row: int, along: float) -> 'tuple[float, float]':
        """Return the point that lies so many radians along an arc."""
        x, y = scalars.rotated(self._radii.data[row], 0.0, self._starts.data[row] + along)
        return self._xs.data[row] + x, self._ys.data[row] + y

    def fill(self, row: int, along: float, pose: Doubles) -> None:
        """Write this boundary's joints, as they are at that point."""
        if self.tail is not None:
            own = along if self._moves.data[row] else 0.0
            pose[self.joint] = self._turns.data[row] + own
            self.tail.fill(self._parents.data[row], self._places.data[row] + (along - own), pose)

    def crossings(self, row: int, radius: float) -> 'tuple[float, float]':
        """Return both places where a circle about the origin meets an arc, or the nearest ends."""
        offset, size = (
            math.hypot(self._xs.data[row], self._ys.data[row]),
            abs(self._radii.data[row]),
        )
        most, least, outermost = offset + size, abs(offset - size), self._outermost.data[row]
        spread = 2 * math.atan2(
            math.sqrt(max((most - radius) * (most + radius), 0.0)),
            math.sqrt(max((radius - least) * (radius + least), 0.0)),
        )
        return self._along(row, outermost + spread), self._along(row, outermost - spread)

    def bearings(self, radius: float) -> 'list[float]':
        """Return the bearings at which a circle about the origin crosses the arcs."""
        found = []
        for k in range(self.rows.size):
            row = self.rows.data[k]
            if self.nears.data[row] <= radius <= self.fars.data[row]:
                first, second = self.crossings(row, radius)
                for which in range(2):
                    along = second if which else first
                    x, y = self.point(row, along)
                    found.append(math.atan2(y, x))
        return found

    def nearest(self, x: float, y: float) -> 'tuple[int, float, float]':
        """Return the arc nearest to a point, the place along it, and the distance."""
        best, place, least = self.rows.data[0], 0.0, math.inf
        for k in range(self.rows.size):
            row = self.rows.data[k]
            u, v, radius = x - self._xs.data[row], y - self._ys.data[row], self._radii.data[row]
            if abs(math.sqrt(u * u + v * v) - abs(radius)) <= least:
                along = self._along(row, math.atan2(v, u) if radius > 0 else math.atan2(-v, -u))
                u, v = self.point(row, along)
                distance = math.hypot(u - x, v - y)
                if distance < least:
                    best, place, least = row, along, distance
        return best, place, least

    def _along(self, row: int, normal: float) -> float:
        half = self._sweeps.data[row] / 2
        return scalars.onto_arc(normal - self._starts.data[row], half, half)


class Region:
    """The points that a chain can reach within its limits.

    ``boundary`` is that of the whole workspace, or None if the chain is too long for that.
    """

    def __init__(self, chain: Chain) -> None:
        self._lengths, self._tolerance = memory.floats_of(chain.lengths), chain.tolerance
        self._centres, self._halves = (
            memory.floats_of(chain.centres),
            memory.floats_of(chain.halves),
        )
        #: From the tip, the boundary of the tail beyond each joint, in its link's frame.
        self._tails: list[Boundary] = []
        self.boundary: Boundary | None = None
        arcs, tail = Arcs.tip(), None
        for joint in reversed(range(len(chain))):
            arcs = arcs.behind(chain.lengths[joint])
            tail = Boundary(arcs, joint + 1, tail)
            self._tails.append(tail)
            if len(arcs) > MAX_ARCS and chain.limited.sum() > EXACT_JOINTS:
                return
            arcs = arcs.swept(chain.centres[joint], chain.halves[joint])
        self.boundary = Boundary(arcs, 0, tail)

    def solve(self, x: float, y: float, pose: Doubles) -> bool:
        """Turn a guess into a pose near it that reaches a target, if the arcs hold one."""
        xs, ys = memory.floats(self._lengths.size), memory.floats(self._lengths.size)
        u, v = x, y
        for i in range(self._lengths.size):  # the target, as each joint sees it
            xs.data[i], ys.data[i] = u, v
            u, v = scalars.rotated(u, v, -pose[i])
            u -= self._lengths.data[i]
        for tail in self._tails:
            if self._meet(tail, xs.data[tail.joint - 1], ys.data[tail.joint - 1], pose):
                return True
        if self.boundary is None:
            return False
        row, along, distance = self.boundary.nearest(x, y)
        if distance <= 2 * self._tolerance:  # rounding has hidden a meeting that only touches
            self.boundary.fill(row, along, pose)
        return distance <= 2 * self._tolerance

    def nearest_edge(self, x: float, y: float) -> 'tuple[float, float]':
        """Return the nearest point of an exact workspace to a target outside it."""
        assert self.boundary is not None
        row, along, _ = self.boundary.nearest(x, y)
        return self.boundary.point(row, along)

    def _meet(self, tail: Boundary, x: float, y: float, pose: Doubles) -> bool:
        """Turn the joint before a tail by as little as puts a target on the tail's boundary."""
        joint, radius, tolerance = tail.joint - 1, math.hypot(x, y), self._tolerance
        guess, least = pose[joint], math.inf
        for k in range(tail.rows.size):
            row = tail.rows.data[k]
            if not tail.nears.data[row] - tolerance <= radius <= tail.fars.data[row] + tolerance:
                continue
            first, second = tail.crossings(row, radius)
            for which in range(2):
                along = second if which else first
                u, v = tail.point(row, along)
                if abs(math.sqrt(u * u + v * v) - radius) > tolerance:
                    continue
                angle = math.atan2(y * u - x * v, x * u + y * v)
                angle = scalars.onto_arc(angle, self._centres.data[joint], self._halves.data[joint])
                change = abs(scalars.wrap(angle - guess))
                u, v = scalars.rotated(u, v, angle)
                if change < least and math.hypot(u - x, v - y) <= tolerance:
                    least, pose[joint] = change, angle
                    tail.fill(row, along, pose)
        return least < math.inf
