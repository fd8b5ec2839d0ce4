"""Prove that motions are free, between samples as well as at them.

No gap can change faster than ``Gaps.travel`` says, so one look at a gap proves it open for a
stretch of the motion on either side. What is left of the motion is halved, for each gap on its own,
until nothing is left or a sample is too near to something.
"""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from ..errors import CollisionError, InvalidArmError
from ..kernel import memory
from ..kernel.memory import Floats
from ..kernel.numeric import Array
from .clearance import Clearance
from .gaps import Gaps
from .motion import Motion, Path

#: At any speeds, a controller's cubic leaves its chord by at most this times its length times the
#: largest difference between the chord's direction and a tangent's.
_BULGE = 8.0 / 27
_MOST_HALVINGS = 50


class Checker(Clearance):
    """A robot in a scene, and the memory to prove its motions."""

    def __init__(
        self,
        gaps: Gaps,
        size: int,
        reach: float,
        has_meshes: bool,
        check_pose: Callable[[Array], None],
        check_in: Callable[[], None],
    ) -> None:
        Clearance.__init__(self, gaps, size, reach, has_meshes, check_pose, check_in)
        # For each gap: how fast it can close, what a cubic may take of it, and a bound on it.
        self._rates, self._slack = memory.floats(gaps.count), memory.floats(gaps.count)
        self._known, self._travel = memory.floats(gaps.count), memory.floats(gaps.count)
        self._pose, self._step = memory.floats(size), memory.floats(size)
        self._cubic = memory.floats(4 * size)  # each joint's coefficients, from the constant up
        # A stack of the stretches that are still to prove: a gap, and from where to where.
        self._open = memory.ints(gaps.count * (_MOST_HALVINGS + 2))
        self._from, self._to = memory.floats(self._open.size), memory.floats(self._open.size)

    def free_share(self, start: ArrayLike, end: ArrayLike) -> float:
        """Return how much of a straight line in joint space is proved free, from 0 to 1."""
        self.keep(self.touching)
        return self.advance(self._read(start), self._read(end), False, 1.0)

    def on_path(self, path: Path) -> 'Array | None':
        """Return the first pose that blocks a path, or None if it is free however it is timed.

        So the arm may also brake anywhere on it.
        """
        self.keep(self.touching)
        free = self.admits(memory.floats_of(path.poses), memory.floats_of(path.tangents))
        return None if free else self._sample()

    def on_trajectory(self, motion: Motion, since: float = 0.0) -> 'CollisionError | None':
        """Return what first blocks the cubics of a trajectory from a time on, if anything does."""
        clock, at = memory.floats_of(motion.times), memory.floats_of(motion.positions)
        rate = memory.floats_of(motion.velocities)
        if not 0 < clock.size * self.size == at.size == rate.size:
            raise InvalidArmError('a trajectory needs a pose and velocities for each time')
        since, size = min(max(since, clock.data[0]), clock.data[clock.size - 1]), self.size
        self.keep(self.touching / 2)  # which every planned path has
        passed = int(np.searchsorted(motion.times, since, 'right'))
        first = max(min(passed, clock.size - 1) - 1, 0)
        for row in range(first, max(clock.size - 1, 1)):
            after = min(row + 1, clock.size - 1)
            span = clock.data[after] - clock.data[row]
            for j in range(size):
                rise = at.data[after * size + j] - at.data[row * size + j]
                out, into = span * rate.data[row * size + j], span * rate.data[after * size + j]
                bend = 3 * rise - 2 * out - into
                self._set_joint(j, at.data[row * size + j], out, bend, rise - out - bend)
            low, inside = max(since - clock.data[row], 0.0) / span if span else 0.0, False
            if row == first:
                self._move_to(low)
                inside = not self._excuse(self._read(self._sample())) > 0
                self._excuse(self._read(motion.positions[0]))
            self._bound(True)
            if inside or not self._continues(low, row == first):
                when = clock.data[row] + self._share * span
                return self.collision(self._sample(), f'at {when:.3g} s')
        return None

    def advance(self, start: Floats, end: Floats, whole: bool, haste: float) -> float:
        """Return the share of a line that is free; if ``whole``, either 0 or 1.

        That is proved if ``haste`` is 1. With more, the samples lie that many times further apart.
        """
        for j in range(self.size):
            self._set_joint(j, start.data[j], end.data[j] - start.data[j], 0.0, 0.0)
        self._bound(False)
        count = self.gaps.count
        for k in range(count):
            self._rates.data[k] /= haste
            self._push(k, (self._closed + k) % count, 0.0, 1.0)
        self._end, self._whole = 1.0, whole
        self._prove(0, count, 0)
        return self._end

    def admits(self, poses: Floats, tangents: Floats) -> bool:
        """Return whether a path is free at any speeds. Both have one row after another."""
        size, step = self.size, self._step.data
        for row in range(poses.size // size - 1):
            at, length = row * size, 0.0
            for j in range(size):
                rise = poses.data[at + size + j] - poses.data[at + j]
                self._set_joint(j, poses.data[at + j], rise, 0.0, 0.0)
                length += rise * rise
            self._bound(False)
            length = math.sqrt(length)
            for end in range(at, at + 2 * size, size):
                moving = False
                for j in range(size):
                    rise = self._cubic.data[4 * j + 1]
                    step[j] = _BULGE * (length * tangents.data[end + j] - rise)
                    moving = moving or tangents.data[end + j] != 0.0
                if moving:
                    self._widen(self._slack)
            if not self._continues(0.0, row == 0):
                return False
        return True

    def _sample(self) -> Array:
        return memory.new_array(self._pose.data, 0, self.size)

    def _set_joint(self, j: int, start: float, slope: float, bend: float, twist: float) -> None:
        self._cubic.data[4 * j], self._cubic.data[4 * j + 1] = start, slope
        self._cubic.data[4 * j + 2], self._cubic.data[4 * j + 3] = bend, twist

    def _move_to(self, share: float) -> None:
        cubic, self._share = self._cubic.data, share
        for j in range(self.size):
            higher = cubic[4 * j + 2] + share * cubic[4 * j + 3]
            self._pose.data[j] = cubic[4 * j] + share * (cubic[4 * j + 1] + share * higher)
        self.place(self._pose.data)

    def _bound(self, curved: bool) -> None:
        """Bound the rate of each room. A cubic's velocity is a mean of three vectors."""
        cubic = self._cubic.data
        for i in range(self.gaps.count):
            self._rates.data[i], self._slack.data[i] = 1e-100, 0.0
        for k in range(3 if curved else 1):
            for j in range(self.size):
                slope = cubic[4 * j + 1] + k * cubic[4 * j + 2]
                self._step.data[j] = slope + 3 * cubic[4 * j + 3] if k == 2 else slope
            self._widen(self._rates)

    def _widen(self, bounds: Floats) -> None:
        """Raise the bounds to what ``_step`` can do to each room."""
        self.gaps.travel(self._step.data, self._travel.data, 0)
        square = 0.0
        for j in range(self.size if self._leaving else 0):
            square += self._step.data[j] * self._step.data[j]
        fading = math.sqrt(square) / self._way_out
        for i in range(self.gaps.count):
            travel = self._travel.data[i] + fading * self._relief.data[i]
            bounds.data[i] = max(bounds.data[i], travel)

    def _continues(self, low: float, fresh: bool) -> bool:
        """Prove the cubic from ``low`` on. Unless it is ``fresh``, it starts where the last ended.

        A path has many short cubics, and one look at a wide gap serves for several of them.
        """
        top, placed = 0, False
        for i in range(self.gaps.count):
            rate, known = self._rates.data[i], 0.0 if fresh else self._known.data[i]
            wanted = self._wanted.data[i] + self._slack.data[i] + rate
            if known < wanted:
                if not placed:
                    self._move_to(low)
                known, placed = self.room(i, wanted + 8 * rate), True
            if not known >= wanted:
                top = self._push(top, i, low, 1.0)
            self._known.data[i] = known - rate
        self._end, self._whole = 1.0, True
        self._prove(0, top, 0)
        return self._end == 1.0

    def _push(self, at: int, i: int, low: float, high: float) -> int:
        self._open.data[at], self._from.data[at], self._to.data[at] = i, low, high
        return at + 1

    def _prove(self, first: int, last: int, depth: int) -> int:
        """Prove the stack's stretches, the earliest first. Pull ``_end`` back from what blocks."""
        while last > first:
            low, high = 1.0, 0.0
            for k in range(first, last):
                low, high = min(low, self._from.data[k]), max(high, self._to.data[k])
            if depth > _MOST_HALVINGS:
                self._end = 0.0 if self._whole else min(low, self._end)
            if low >= self._end:
                break
            middle = (low + min(high, self._end)) / 2
            self._move_to(middle)
            kept, top = first, last
            for k in range(first, last):
                i, since, until = self._open.data[k], self._from.data[k], self._to.data[k]
                until, proved = min(until, self._end), 0.0
                if since <= middle <= until:
                    wanted, rate = self._wanted.data[i] + self._slack.data[i], self._rates.data[i]
                    enough = wanted + rate * max(middle - since, until - middle)
                    room = self.room(i, 1.01 * enough)
                    if room >= wanted:
                        proved = (room - self._slack.data[i] - self._least) / rate
                    elif self._whole:
                        self._end, self._closed = 0.0, i
                        return 0
                    else:  # settle for most of the free part
                        self._end = low if middle - low < 0.02 else (low + 3 * middle) / 4
                if since < middle - proved:
                    top = self._push(top, i, since, min(until, middle - proved))
                if until > middle + proved:
                    kept = self._push(kept, i, max(since, middle + proved), until)
            self._prove(last, top, depth + 1)
            last = kept
        return 0
