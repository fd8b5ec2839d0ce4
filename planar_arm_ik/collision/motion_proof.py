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
from ..kernel.memory import Doubles, Floats
from ..kernel.numeric import Array
from .gaps import Gaps
from .motion import Motion, Path

#: A link nearer than this to something touches it. A fraction of the reach.
TOUCHING = 1e-6
#: At any speeds, a controller's cubic leaves its chord by at most this times its length times the
#: largest difference between the chord's direction and a tangent's.
_BULGE = 8.0 / 27
#: A start within the margin keeps this share of its gap, and has the whole margin back at this
#: distance in joint space.
_KEPT, _LEAVING = 0.95, 0.5
_LOOKS_A_CHECK_IN = 4096
_MOST_HALVINGS = 50


class Checker:
    """A robot in a scene, for one thread. The *room* at a gap is the gap less its margin.

    Args:
        gaps: the distances to keep positive.
        size: the number of joints.
        reach: the arm's.
        check_pose: raises for a start that ``gaps`` does not describe.
        check_in: called during long work, which it may end by raising.

    Attributes:
        looks: how many gaps have been measured; a clock that is the same on every machine.
    """

    def __init__(
        self,
        gaps: Gaps,
        size: int,
        reach: float,
        check_pose: Callable[[Array], None],
        check_in: Callable[[], None],
    ) -> None:
        self.gaps, self.size, self.touching = gaps, size, TOUCHING * reach
        self.check_in, self._check_pose, self.looks = check_in, check_pose, 0
        count = gaps.count
        self._spare, self._slack, self._rates, self._other, self._known, self._relief = [
            memory.floats(count) for _ in range(6)
        ]
        self._pose, self._step, self._start = [memory.floats(size) for _ in range(3)]
        self._cubic = memory.floats(4 * size)  # each joint's coefficients, from the constant up
        # A stack of the stretches that are still to prove: a gap, and from where to where.
        self._open = memory.ints(count * (_MOST_HALVINGS + 2))
        self._from, self._to = memory.floats(self._open.size), memory.floats(self._open.size)
        self._leaving, self._nearness, self._closed = False, 0.0, 0

    def clearance(self, pose: ArrayLike) -> float:
        """Return the least room in a pose."""
        values = self._read(pose)
        return self._least_room(values.data)

    def clearances(self, poses: Array) -> Array:
        """Return the least room in each of ``(m, joints)`` poses."""
        values, least = memory.floats_of(poses), np.empty(len(poses))
        out = memory.floats_in(least)
        for row in range(out.size):
            for j in range(self.size):
                self._pose.data[j] = values.data[row * self.size + j]
            out.data[row] = self._least_room(self._pose.data)
        return least

    def start_at(self, pose: ArrayLike) -> None:
        """Raise unless a motion can leave from a pose. One within the margin may move away."""
        self._check_pose(np.asarray(pose))
        if not self._excuse(self._read(pose)) > 2 * self.touching:
            raise self.collision(pose, 'at the start')

    def collision(self, pose: ArrayLike, where: str, at_tip: bool = False) -> CollisionError:
        """Return an error that names a pose's first overlap, or else its narrowest gap.

        With ``at_tip``, it names the overlap that is furthest out along the arm.
        """
        values = self._read(pose)
        self.place(values.data)
        distances = [self.gaps.distance(i, math.inf) for i in range(self.gaps.count)]
        rooms = [distance - self._margin(i) for i, distance in enumerate(distances)]
        closed = [i for i, distance in enumerate(distances) if distance <= 0]
        closed = closed or [rooms.index(min(rooms))]
        worst = max([(self.gaps.sides(i)[0] * at_tip, -i) for i in closed])
        number, link, other = self.gaps.sides(-worst[1])
        distance, margin = distances[-worst[1]], self.gaps.margins.data[-worst[1]]
        message = f'{link} meets {other:.200} {where}'
        if margin and distance > 2 * self.touching:
            message += f': the gap is {distance:.3g}, and the margin {margin:.3g}'
        error = CollisionError(message, number, other)
        error.body, error.pose = link, np.asarray(pose, float).tolist()
        return error

    def free_share(self, start: ArrayLike, end: ArrayLike) -> float:
        """Return how much of a straight line in joint space is proved free, from 0 to 1."""
        self.keep(self.touching)
        return self.advance(self._read(start), self._read(end), False)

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
            raise InvalidArmError(
                'a trajectory needs positions and velocities for each of its times'
            )
        since, size = min(max(since, clock.data[0]), clock.data[clock.size - 1]), self.size
        self.keep(self.touching / 2)  # which every planned path has
        first = max(min(np.searchsorted(motion.times, since, 'right'), clock.size - 1) - 1, 0)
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

    def matters(self, joint: int) -> bool:
        """Return whether a joint can change any gap."""
        for j in range(self.size):
            self._step.data[j] = float(j == joint)
        self.gaps.travel(self._step.data, self._other.data, 0)
        return memory.new_array(self._other.data, 0, self.gaps.count).sum() > 1e-6 * self.touching

    def tip_room(self, pose: ArrayLike, with_link: bool) -> float:
        """Return ``Gaps.tip_room`` in a pose."""
        values = self._read(pose)
        self.gaps.place(values.data)
        return self.gaps.tip_room(with_link)

    def keep(self, room: float) -> None:
        """Let a sample with less room than this block a motion. What passes has half of it."""
        for i in range(self.gaps.count):
            self._spare.data[i] = max(room, self.touching / 2) / 2

    def make_way_for(self, pose: Floats) -> None:
        """Keep less room wherever a pose has little, so that it can be left or reached."""
        self.place(pose.data)
        for i in range(self.gaps.count):
            room = self.room(i, 4 * self._spare.data[i])
            self._spare.data[i] = min(self._spare.data[i], max(room / 4, self.touching / 2))

    def relax(self, share: float) -> None:
        """Keep only a share of the room."""
        for i in range(self.gaps.count):
            self._spare.data[i] = max(share * self._spare.data[i], self.touching / 2)

    def is_free(self, pose: Floats) -> bool:
        """Return whether a pose has the room that is being kept."""
        self.place(pose.data)
        for k in range(self.gaps.count):
            i = (self._closed + k) % self.gaps.count  # what blocked the last often blocks the next
            if not self.room(i, 3 * self._spare.data[i]) > 2 * self._spare.data[i]:
                self._closed = i
                return False
        return True

    def advance(self, start: Floats, end: Floats, whole: bool) -> float:
        """Return the share of a line that is proved free; if ``whole``, either 0 or 1."""
        for j in range(self.size):
            self._set_joint(j, start.data[j], end.data[j] - start.data[j], 0.0, 0.0)
        self._bound(False)
        count = self.gaps.count
        for k in range(count):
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
                    step[j] = _BULGE * (
                        length * tangents.data[end + j] - self._cubic.data[4 * j + 1]
                    )
                    moving = moving or tangents.data[end + j] != 0.0
                if moving:
                    self._widen(self._slack)
            if not self._continues(0.0, row == 0):
                return False
        return True

    def _read(self, pose: ArrayLike) -> Floats:
        values = memory.floats(self.size)
        if memory.read_floats(pose, values.data, self.size) != self.size:
            values = memory.floats_of(pose)
        if values.size != self.size or not np.isfinite(pose).all():
            raise InvalidArmError(f'give one pose: {self.size} finite numbers, one a joint')
        return values

    def _sample(self) -> Array:
        return memory.new_array(self._pose.data, 0, self.size)

    def _excuse(self, start: Floats) -> float:
        """Lower the margins near a start that is within them, and return its least gap."""
        self._start, self._leaving, least = start, False, math.inf
        self.place(start.data)
        for i in range(self.gaps.count):
            margin = self.gaps.margins.data[i]
            distance = self.gaps.distance(i, margin + 8 * self.touching)
            least, self._relief.data[i] = min(least, distance), 0.0
            if margin and 0 < distance < margin + 4 * self.touching:
                kept = min(_KEPT * distance, distance - 4 * self.touching)
                self._relief.data[i], self._leaving = margin - max(kept, 0.0), True
        return least

    def place(self, pose: Doubles) -> None:
        """Put the robot in a pose, for :meth:`room`."""
        self.gaps.place(pose)
        if self._leaving:
            square = 0.0
            for j in range(self.size):
                square += (pose[j] - self._start.data[j]) * (pose[j] - self._start.data[j])
            self._nearness = max(1 - math.sqrt(square) / _LEAVING, 0.0)

    def _margin(self, i: int) -> float:
        return self.gaps.margins.data[i] - self._nearness * self._relief.data[i]

    def room(self, i: int, enough: float) -> float:
        """Return the room at a gap, or a bound on it that is ``enough``."""
        self._count()
        return self.gaps.gap(i, enough + self._margin(i)) - self._margin(i)

    def _least_room(self, pose: Doubles) -> float:
        self.gaps.place(pose)
        least = math.inf
        for i in range(self.gaps.count):
            self._count()
            margin = self.gaps.margins.data[i]
            least = min(least, self.gaps.distance(i, least + margin) - margin)
        return least

    def _count(self) -> int:
        self.looks += 1
        if self.looks % _LOOKS_A_CHECK_IN == 0:
            memory.let_others_run()
            self.check_in()
        return 0

    def _set_joint(self, j: int, start: float, slope: float, bend: float, twist: float) -> None:
        cubic = self._cubic.data
        cubic[4 * j], cubic[4 * j + 1], cubic[4 * j + 2], cubic[4 * j + 3] = (
            start,
            slope,
            bend,
            twist,
        )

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
        self.gaps.travel(self._step.data, self._other.data, 0)
        square = 0.0
        for j in range(self.size if self._leaving else 0):
            square += self._step.data[j] * self._step.data[j]
        fading = math.sqrt(square) / _LEAVING
        for i in range(self.gaps.count):
            bounds.data[i] = max(
                bounds.data[i], self._other.data[i] + fading * self._relief.data[i]
            )

    def _continues(self, low: float, fresh: bool) -> bool:
        """Prove the cubic from ``low`` on. Unless it is ``fresh``, it starts where the last ended.

        A path has many short cubics, and one look at a wide gap serves for several of them.
        """
        top, placed = 0, False
        for i in range(self.gaps.count):
            rate, known = self._rates.data[i], 0.0 if fresh else self._known.data[i]
            wanted = 2 * self._spare.data[i] + self._slack.data[i] + rate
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
                    spare, rate = self._spare.data[i], self._rates.data[i]
                    needed = spare + self._slack.data[i]
                    enough = needed + spare + 1.001 * rate * max(middle - since, until - middle)
                    room = self.room(i, enough) - needed
                    if room >= spare:
                        proved = room / rate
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
