"""The seeded search in joint space that stands behind the two branches."""

from __future__ import annotations

import time
from itertools import count

import numpy as np

from ...collision.clearance import Gaps
from ...collision.motion_proof import free_lines
from ...errors import GoalBlockedError, WayNotFoundError
from ...kernel.numeric import Array
from ..endpoints import Goal
from ..joint_path import JointPath
from .corner_blending import rounded
from .goal_poses import Goals
from .potential_field import lead
from .rrt_connect import Trees
from .shortcut import length, shortened
from .workspace_paths import guides

#: The room that a way keeps at first, as a fraction of the reach. It halves as the search goes on.
MARGIN = 3e-3
_ROUNDS_A_HALVING = 12
_FIRST_GOALS = 10
#: The poses of a known way that stand for it while it is shortened.
_OUTLINE = 24


def tightened(gaps: Gaps, path: JointPath, goal: Goal, seed: int) -> JointPath:
    """Return a free path to a goal, shortened and rounded unless it has no room for that."""
    way = path.poses[np.unique(np.linspace(0, len(path) - 1, _OUTLINE).round().astype(int))]
    margin = np.minimum(MARGIN * gaps.chain.reach, gaps.at(way).min(axis=0) / 2)
    if margin.min() < gaps.touching or not free_lines(gaps, way[:-1], way[1:], margin).all():
        return path
    return _finished(gaps, way, Goals(gaps, goal, way[0]), margin, np.random.default_rng(seed))


def _finished(
    gaps: Gaps, way: Array, goals: Goals, margin: Array, rng: np.random.Generator
) -> JointPath:
    way = shortened(gaps, way, goals, margin, rng)
    return rounded(gaps, way, np.maximum(margin / 8, gaps.touching))


class Detour:
    """A search from a free pose to a goal. The same problem and seed give the same path."""

    def __init__(self, gaps: Gaps, start: Array, goal: Goal, seed: int) -> None:
        self._gaps, self._start, self._rng = gaps, start, np.random.default_rng(seed)
        self._goals = goals = Goals(gaps, goal, start)
        self._trees = Trees(gaps, start, self._rng)
        given = goals.free(goals.given, np.array(2 * gaps.touching))
        if (room := goals.room()) <= 2 * gaps.touching and not len(given):
            raise gaps.collision(goals.given[0], 'at the goal', at_tip=True)
        if not goals.open:  # there are few poses: find them all now
            seeds = gaps.chain.random_poses(self._rng, 64 if gaps.chain.robot.turret else 0, start)
            given = np.vstack([given, goals.near(seeds, np.array(2 * gaps.touching))])
            if not len(given):
                raise gaps.collision(goals.given[0], 'at the goal')
        self._given = np.vstack([given, goals.wound(given)])
        # An end that is close to something has to be left, so the margin there must be smaller.
        tightest = gaps.at(np.vstack([start, given])).min(axis=0)
        last = gaps.links == len(gaps.chain.lengths) - 1
        tightest[last] = np.minimum(tightest[last], max(room, 2 * gaps.touching))
        self._margin = np.minimum(MARGIN * gaps.chain.reach, tightest / 2)

    def path(self, time_limit: float) -> JointPath:
        """Return a way that is shortened and rounded, if one is found within so many seconds."""
        gaps, ordinary, deadline = self._gaps, self._gaps.check_in, time.monotonic() + time_limit

        def check_in() -> None:
            ordinary()
            if time.monotonic() > deadline:
                raise self._not_found(time_limit)

        gaps.check_in = check_in
        try:
            way = self._way()
        finally:
            gaps.check_in = ordinary
        return _finished(gaps, way, self._goals, self._margin, self._rng)

    def _way(self) -> Array:
        """Return a free polyline. The search goes on until ``Gaps.check_in`` ends it."""
        trees = self._trees
        ways = self._add_goals(np.vstack([self._given, self._more_goals()]))
        for number in count(1):
            if ways:
                break
            if number % 4 == 0 or not len(trees.inward):
                ways += self._add_goals(self._more_goals())
            if not ways and len(trees.inward):
                ways += trees.grow(min(16 * number, 128), self._margin)
            if not ways and number % 3 == 0 and len(self._gaps.outlines):
                ways += self._lead()
            if number % (_ROUNDS_A_HALVING if len(trees.inward) else 3) == 0:
                self._margin[self._margin > 2 * self._gaps.touching] /= 2
            self._gaps.check_in()
        return min(ways, key=length)

    def _more_goals(self) -> Array:
        if not self._goals.open:
            return self._given[:0]
        chain, start = self._gaps.chain, self._start
        seeds = np.vstack([start, chain.random_poses(self._rng, 47, start)])
        found = self._goals.near(seeds, self._margin)
        found = chain.turned_towards(np.vstack([found, self._goals.wound(found)]), start)
        if len(self._trees.inward):  # the nearest ones were no good, so any is worth a try
            return found
        return found[np.linalg.norm(found - start, axis=1).argsort(kind='stable')[:_FIRST_GOALS]]

    def _not_found(self, time_limit: float) -> WayNotFoundError:
        remedy = 'raise time_limit, or make more room'
        if len(self._trees.inward) or len(self._given):
            return WayNotFoundError(
                f'a way to the goal was not found in {time_limit:g} s, but may exist; {remedy}'
            )
        hit = self._gaps.collision(self._goals.given[0], 'at the goal')
        message = f'{hit}, and a free pose there was not found in {time_limit:g} s; {remedy}'
        return GoalBlockedError(message, hit.link, hit.obstacle)

    def _lead(self) -> list[Array]:
        """Lead the tip to the goal, and add the best trails to the tree of the start."""
        gaps, tree, rng, margin = self._gaps, self._trees.outward, self._rng, self._margin
        node = 0
        found = guides(gaps, tree.poses[node], self._goals.tip, 12, rng)
        for trail in lead(gaps, tree.poses[node], found, margin, rng)[:2] if found else ():
            free = np.append(free_lines(gaps, trail[:-1], trail[1:], margin / 2), False)
            nodes = tree.add_trail(trail[1 : free.argmin() + 1], node)[-1:]
            ways = self._add_goals(self._goals.near(tree.poses[nodes], margin))
            if ways := ways or self._trees.connect(tree, nodes, margin):
                return ways
        return []

    def _add_goals(self, poses: Array) -> list[Array]:
        inward = self._trees.inward
        return self._trees.connect(inward, inward.add(poses), self._margin) if len(poses) else []
