"""The seeded search in joint space that stands behind the two branches."""

from __future__ import annotations

from itertools import count

import numpy as np

from ...kinematics.numeric import Array
from ..joint_path import JointPath
from .gaps import Gaps
from .goals import Goals
from .rounding import rounded
from .shortening import length, shortened
from .trees import Trees

#: The room that a way keeps at first, as a fraction of the reach. It halves as the search goes on.
MARGIN = 4e-3
_ROUNDS_A_HALVING = 12


class Detour:
    """A search from a free pose to any of the goals. The same problem gives the same path."""

    def __init__(self, gaps: Gaps, start: Array, goals: Goals) -> None:
        self._gaps, self._start, self._goals = gaps, start, goals
        self._rng = np.random.default_rng(0)
        self._trees = Trees(gaps, start, self._rng)
        given = goals.free(goals.given, np.array(2 * gaps.touching))
        self._given = np.vstack([given, goals.wound(given)])
        # An end that is close to something has to be left, so the margin there must be smaller.
        tightest = gaps.at(np.vstack([start, given])).min(axis=0)
        self._margin = np.minimum(MARGIN * gaps.chain.reach, tightest / 2)

    @property
    def has_goal(self) -> bool:
        """Whether a free pose at the goal is known."""
        return bool(len(self._trees.inward) or len(self._given))

    def way(self) -> Array:
        """Return a free polyline. The search goes on until ``Gaps.check_in`` ends it."""
        trees, rng, chain = self._trees, self._rng, self._gaps.chain
        ways = self._add_goals(self._given)
        for number in count(1):
            if ways:
                break
            if number % 4 == 1:
                seeds = chain.random_poses(rng, 48, self._start)
                found = self._goals.near(np.vstack([self._start, seeds]), self._margin)
                ways += self._add_goals(np.vstack([found, self._goals.wound(found)]))
            if not ways and len(trees.inward):
                ways += trees.grow(min(16 * number, 128), self._margin)
            if number % _ROUNDS_A_HALVING == 0:
                self._margin[self._margin > 8 * self._gaps.touching] /= 2
            self._gaps.check_in()
        return min(ways, key=length)

    def smoothed(self, way: Array) -> JointPath:
        """Return a way shortened, with its corners rounded."""
        way = shortened(self._gaps, way, self._goals, self._margin, self._rng)
        return rounded(self._gaps, way, np.maximum(self._margin / 8, self._gaps.touching))

    def _add_goals(self, poses: Array) -> list[Array]:
        inward = self._trees.inward
        return self._trees.connect(inward, inward.add(poses), self._margin) if len(poses) else []
