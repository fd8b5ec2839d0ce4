"""Random poses for a search: anywhere in joint space, and at its goal. A pose is a ``Floats``."""

import math

import numpy as np
from numpy.typing import ArrayLike

from ...kernel import memory, scalars
from ...kernel.memory import Floats
from ...kernel.numeric import Array, Mask
from ..projection import Projection


class Space:
    """The joint space of one search, and its random numbers.

    Args:
        lower: each joint's limit.
        upper: likewise.
        weights: how many radians a unit of each joint counts for.
        varied: the joints that the search may move at random.
        periodic: those for which a whole turn changes nothing.
        seed: decides every random number.

    Attributes:
        haste: how lines are checked, as in ``Checker.advance``.
    """

    def __init__(
        self,
        lower: Array,
        upper: Array,
        weights: ArrayLike,
        varied: ArrayLike,
        periodic: Mask,
        seed: int,
    ) -> None:
        self.size, self._weights, self.haste = len(lower), memory.floats_of(weights), 1.0
        self.lower, self.upper = memory.floats_of(lower), memory.floats_of(upper)
        self._varied, self._periodic = memory.ints_of(varied), memory.ints_of(periodic)
        self._endless = memory.ints_of(periodic & np.isinf(lower) & np.isinf(upper))
        self._generator, self._numbers, self._left = (
            np.random.default_rng(seed),
            memory.floats(0),
            0,
        )

    def random(self) -> float:
        """Return a number from 0 to just under 1."""
        if not self._left:
            self._numbers, self._left = memory.floats_in(self._generator.random(1024)), 1024
        self._left -= 1
        return self._numbers.data[self._left]

    def choice(self, count: int) -> int:
        """Return a random index."""
        return int(self.random() * count)

    def first_joint(self) -> int:
        """Return the first joint to move. Those before it may be wedged, with the rest free."""
        return 0 if self.random() < 0.5 else self.choice(self.size - 1)

    def distance(self, one: Floats, other: Floats) -> float:
        """Return the length of the line between two poses."""
        return math.sqrt(self.squared(one, other, False, math.inf))

    def squared(self, one: Floats, other: Floats, wrapped: bool, enough: float) -> float:
        """Return the square of a distance; if ``wrapped``, the short way round endless joints."""
        total = 0.0
        for j in range(self.size):
            step = (one.data[j] - other.data[j]) * self._weights.data[j]
            if wrapped and self._endless.data[j]:
                step = scalars.wrap(step)
            total += step * step
            if total >= enough:
                break
        return total

    def between(self, start: Floats, end: Floats, share: float) -> Floats:
        """Return a pose on the line between two."""
        pose = memory.floats(self.size)
        for j in range(self.size):
            pose.data[j] = start.data[j] + share * (end.data[j] - start.data[j])
        return pose

    def turned(self, pose: Floats, near: Floats, any_joint: bool) -> Floats:
        """Return a pose with its endless joints, or any, in the turn nearest to another pose."""
        result = self.between(pose, pose, 0.0)
        for j in range(self.size):
            if self._periodic.data[j] if any_joint else self._endless.data[j]:
                turns = float(math.floor((near.data[j] - pose.data[j]) / math.tau + 0.5))
                if not self.lower.data[j] <= pose.data[j] + math.tau * turns <= self.upper.data[j]:
                    turns -= scalars.clip(turns, -1.0, 1.0)
                result.data[j] += math.tau * turns
        return result

    def around(self, like: Floats, first: int, share: float) -> Floats:
        """Return a pose that is a share of the way to a random one, from the ``first`` joint on."""
        pose = self.between(like, like, 0.0)
        for j in range(first, self.size):
            if self._varied.data[j]:
                span = math.pi if self._endless.data[j] else math.tau / self._weights.data[j]
                low = max(self.lower.data[j] - like.data[j], -span)
                high = min(self.upper.data[j] - like.data[j], span)
                pose.data[j] += share * (low + (high - low) * self.random())
        return pose


class Goals:
    """The poses that a search may end on.

    Args:
        space: the joint space.
        given: poses at the goal.
        projection: finds others, if any pose will do.
        target: for that, the tip's x, y and z, and the tool's angle or NaN.
        movable: the joints that it may move.

    Attributes:
        spin: a joint at the tool that takes random values too; -1 for none.
    """

    def __init__(
        self,
        space: Space,
        given: 'list[Array]',
        projection: 'Projection | None',
        target: ArrayLike,
        movable: ArrayLike,
    ) -> None:
        self._space, self._projection, self.spin = space, projection, -1
        self.given = [memory.floats_of(pose) for pose in given]
        self._target, self._movable = memory.floats_of(target), memory.floats_of(movable)

    def near(self, seed: Floats, first: int) -> 'Floats | None':
        """Try for a pose at the goal that has a seed's joints before ``first``, and is near it."""
        space = self._space
        pose = space.turned(self.given[space.choice(len(self.given))], seed, True)
        if self._projection is None or space.random() < 0.1:
            return pose
        movable = memory.floats(space.size)
        for j in range(space.size):
            movable.data[j] = self._movable.data[j] if j >= first else 0.0
            if self._movable.data[j] or j == self.spin:
                pose.data[j] = seed.data[j]
        return (
            pose if self._projection.pull(pose.data, movable.data, self._target.data, 12) else None
        )
