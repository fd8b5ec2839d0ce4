"""Shorten a free polyline in joint space, by random shortcuts and by other poses at the goal."""

import math

from ...collision.motion_proof import Checker
from ...kernel.memory import Floats
from .sampling import Goals, Space

#: The share of the length that a shortcut has to save, in the first round and in the last ones.
#: Each has to be checked, and adds corners that cost time.
_COARSEST, _FINEST = 0.02, 5e-4
#: The rounds end when one saves less than this share.
_SETTLED, _MOST_ROUNDS = 0.01, 16


class Way:
    """A free polyline from the start to a goal, shortened as it is made."""

    poses: 'list[Floats]'
    length: float

    def __init__(self, checker: Checker, space: Space, goals: Goals, poses: 'list[Floats]') -> None:
        self._checker, self._space, self._goals = checker, space, goals
        self._take(poses)
        self._prune()
        tries = 20 if checker.has_meshes else min(space.size * space.size + 15, 400)
        for k in range(_MOST_ROUNDS):
            before, self._worthwhile = self.length, self.length * max(_COARSEST * 0.4**k, _FINEST)
            self._shorten(tries)
            self._prune()
            if k and self.length >= (1 - _SETTLED) * before:
                break

    def _shorten(self, tries: int) -> None:
        space = self._space
        for _ in range(tries):
            if not self.length:
                return
            span = self.length * math.exp(-3 * space.random())
            middle = self.length * space.random()
            if space.random() < 0.25:
                self._try_other_end(max(self.length - 1.5 * span, 0.0))
            elif len(self.poses) > 2:
                self._try_shortcut(max(middle - span, 0.0), min(middle + span, self.length))

    def _prune(self) -> None:
        """Drop the corners that are not needed."""
        kept = [self.poses[0]]
        for k in range(1, len(self.poses) - 1):
            if not self._is_free(kept[len(kept) - 1], self.poses[k + 1]):
                kept.append(self.poses[k])
        self._take([*kept, self.poses[len(self.poses) - 1]])

    def even_out(self, joint: int) -> None:
        """Let a joint that has no part in any gap go evenly from its first value to its last."""
        first, last = self.poses[0], self.poses[len(self.poses) - 1]
        for k in range(1, len(self.poses) - 1):
            pose = self.poses[k]
            even = self._space.between(first, last, self._along[k] / self.length)
            pose.data[joint] = even.data[joint]

    def _try_shortcut(self, since: float, until: float) -> None:
        """Straighten every joint, or only some, which gets past what blocks the others."""
        space, start, end = self._space, self._at(since), self._at(until)
        bend, straight = self._at((since + until) / 2), space.between(start, end, 0.5)
        chance, pull = 2 * space.random(), min(0.3 + 1.4 * space.random(), 1.0)
        for j in range(space.size):
            if space.random() < chance:
                bend.data[j] += pull * (straight.data[j] - bend.data[j])
        saved = until - since - space.distance(start, bend) - space.distance(bend, end)
        if saved > self._worthwhile and self._leads_to(start, bend) and self._is_free(bend, end):
            after = self.poses[self._leg(until) + 1 :]
            self._take([*self.poses[: self._leg(since) + 1], start, bend, end, *after])

    def _try_other_end(self, since: float) -> None:
        space, start, last = self._space, self._at(since), self.poses[len(self.poses) - 1]
        seed = space.between(last, start, math.exp(-3 * space.random()))
        end = self._goals.near(seed, space.first_joint())
        if end is None:
            return
        saved = self.length - since - space.distance(start, end)
        if saved > self._worthwhile and self._leads_to(start, end):
            self._take([*self.poses[: self._leg(since) + 1], start, end])

    def _leads_to(self, start: Floats, pose: Floats) -> bool:
        return self._checker.is_free(pose) and self._is_free(start, pose)

    def _is_free(self, start: Floats, end: Floats) -> bool:
        return self._checker.advance(start, end, True, self._space.haste) == 1

    def _take(self, poses: 'list[Floats]') -> None:
        """Make these the poses, but for repeats, and find how far along each is."""
        self.poses, self._along, self.length = [poses[0]], [0.0], 0.0
        for k in range(1, len(poses)):
            step = self._space.distance(self.poses[len(self.poses) - 1], poses[k])
            if step > 1e-12:
                self.length += step
                self.poses.append(poses[k])
                self._along.append(self.length)
            elif self.length:
                self.poses[len(self.poses) - 1] = poses[k]  # so the end stays exact

    def _leg(self, distance: float) -> int:
        """Return the number of the pose before a place."""
        k = 0
        while k < len(self.poses) - 2 and self._along[k + 1] <= distance:
            k += 1
        return k

    def _at(self, distance: float) -> Floats:
        k = self._leg(distance)
        share = (distance - self._along[k]) / (self._along[k + 1] - self._along[k])
        return self._space.between(self.poses[k], self.poses[k + 1], share)
