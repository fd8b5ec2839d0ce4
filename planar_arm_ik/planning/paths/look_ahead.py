"""Choose the spare joints for a whole path, where taking the nearest pose leads to a dead end.

A crowd of poses follows the tip in small steps. Each drifts towards a posture of its own, so the
crowd spreads over all that the spare joints allow, and goes both ways wherever a limit divides the
poses. One that can't go on is replaced by a copy of one that can. A pose that reaches the end
tells the way, by its ancestors.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator

import numpy as np

from ...kernel.numeric import Array, Indices, Mask
from ..endpoints import Choice
from .tip_path import STRIDE
from .tracing import Tracer

#: The size of the crowd and its stride, on each try.
_TRIES = ((24, STRIDE), (160, STRIDE / 2))
#: In one step, no joint drifts further than the first, or moves further than the second.
_DRIFT, _LEAP = 0.08, 0.25
_SHORTEST_STRIDE = 1e-6
#: So many of the poses that reach the end are tried, those that moved least first.
_FINALISTS = 3


def look_ahead(
    tracer: Tracer,
    starts: list[Array],
    start_is_free: bool,
    is_clear: Callable[[Array], Mask],
    seed: int,
) -> Iterator[Choice]:
    """Yield joint paths along a tracer's path of the tip.

    Args:
        tracer: the path, and the robot.
        starts: poses at its first point.
        start_is_free: whether any other pose there will do as well.
        is_clear: tells which of some poses are clear of the scene.
        seed: of the random postures.
    """
    rng = np.random.default_rng(seed)
    for size, stride in _TRIES[: 1 + tracer.has_spare_joint]:
        poses = np.array(starts)
        if start_is_free:
            seeds = tracer.idled(_postures(tracer, rng, 4 * size), poses[0], 0.0)
            more, found = tracer.projected(np.zeros(len(seeds)), seeds)
            poses = np.vstack([poses, more[found]])
        poses = poses[tracer.path.oriented(np.zeros(len(poses)), poses) & is_clear(poses)]
        if len(poses):
            crowd = _Crowd(tracer, poses[np.arange(size) % len(poses)], is_clear, rng)
            if crowd.walk(stride):
                for poses in crowd.ways():
                    yield from tracer.through(np.array(crowd.marks), poses)


class _Crowd:
    """Poses that follow the tip together, and where each has come from."""

    def __init__(
        self,
        tracer: Tracer,
        poses: Array,
        is_clear: Callable[[Array], Mask],
        rng: np.random.Generator,
    ) -> None:
        self._tracer, self._is_clear, self._rng = tracer, is_clear, rng
        self.marks, self._poses, self._parents = [0.0], [poses], list[Indices]()
        self._postures, self._eagerness = poses.copy(), np.zeros(len(poses))
        self._travelled = np.zeros(len(poses))
        # The first of each start keeps to the nearest poses, unless that leaves too few to roam.
        self._renew(np.arange(len(poses)) >= min(len(np.unique(poses, axis=0)), len(poses) // 3))

    def walk(self, longest: float) -> bool:
        """Follow the whole path, and return whether any pose got to its end."""
        path = self._tracer.path
        efforts = np.append(0.0, np.cumsum(path.efforts + 1e-9))
        longest = min(longest, efforts[-1] / 16)
        done, stride, numbers = 0.0, longest, np.arange(len(efforts))
        while done < efforts[-1]:
            mark = float(np.interp(done + stride, efforts, numbers))
            if self._step(mark, stride / longest, may_wait=stride > _SHORTEST_STRIDE):
                done, stride = done + stride, min(2 * stride, longest)
            elif stride > _SHORTEST_STRIDE:
                stride /= 4
            else:
                return False
        return True

    def ways(self) -> Iterator[Array]:
        """Yield the poses, at every mark, of those at the end that have moved least."""
        _, order = np.unique(self._travelled.round(9), return_index=True)
        for row in order[:_FINALISTS]:
            way = [self._poses[-1][row]]
            for poses, parents in zip(self._poses[-2::-1], self._parents[::-1], strict=True):
                row = parents[row]
                way.append(poses[row])
            yield np.array(way[::-1])

    def _step(self, mark: float, share: float, may_wait: bool) -> bool:
        """Move on to a mark, unless no pose can, or one would leap and a shorter step may help."""
        tracer, poses = self._tracer, self._poses[-1]
        tracer.check_in(mark)
        marks = np.full(len(poses), mark)
        drift = self._eagerness[:, None] * (self._postures - poses) * tracer.movable
        drift *= share / np.maximum(abs(drift / tracer.units).max(axis=1) / _DRIFT, 1)[:, None]
        seeds = tracer.idled(poses + drift, self._poses[0][0], mark)
        moved, found = tracer.projected(marks, seeds, rounds=12)
        steps = (moved - poses) / tracer.units
        leapt = abs(steps * ~tracer.idle).max(axis=1) > _LEAP
        alive = found & ~leapt & tracer.path.oriented(marks, moved)
        alive[alive] = self._is_clear(moved[alive])
        if not alive.any() or (may_wait and (found & leapt).any()):
            tracer.note(self.marks[-1], poses[0])
            return False
        copied = self._rng.choice(np.flatnonzero(alive), len(poses))
        parents = np.where(alive, np.arange(len(poses)), copied)
        self._travelled = (self._travelled + np.linalg.norm(steps, axis=1))[parents]
        self.marks.append(mark)
        self._poses.append(moved[parents])
        self._parents.append(parents)
        self._renew(~alive)
        return True

    def _renew(self, which: Mask) -> None:
        """Give some of the crowd new postures, and the share of the way there to go in a step."""
        if count := int(which.sum()):
            self._postures[which] = _postures(self._tracer, self._rng, count)
            self._eagerness[which] = 10 ** self._rng.uniform(-2.3, -0.7, count)


def _postures(tracer: Tracer, rng: np.random.Generator, count: int) -> Array:
    """Return random poses within the limits. Only the joints that place the tip differ."""
    (lower, upper), like = tracer.limits, tracer.goal.pose
    lower = np.where(np.isinf(lower), like - math.pi * tracer.units, lower)
    upper = np.where(np.isinf(upper), like + math.pi * tracer.units, upper)
    return np.where(tracer.movable, rng.uniform(lower, upper, (count, len(like))), like)
