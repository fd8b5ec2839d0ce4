"""The paper's general scheme: peel off the longest link, and choose the remaining reach.

Any continuous, positive, feasible choice gives an exact, continuous IK in O(n).
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple, TypeAlias

import numpy as np

from ...kernel.numeric import SCALAR, VECTOR, Array, Ops, Real
from ..links import Links
from ..triangles import FLAT, Triangle, directions


class Peel(NamedTuple):
    """A link, and the range of the chain that remains without it."""

    length: float
    lower: float
    upper: float
    stretch: float  # upper + length, rounded as the previous link's upper is
    spare: float  # upper - length, and exactly zero on a tie


#: The remaining reach, then the slacks u, v and w of the triangle that it makes.
Choice: TypeAlias = tuple[Real, Real, Real, Real]
ReachFunction: TypeAlias = Callable[[Real, Peel, Ops], Choice]


def shortest(x: Real, peel: Peel, ops: Ops) -> Choice:
    """Choose the paper's MIN: ``max(lower, |x - length|)``."""
    length, lower = peel.length, peel.lower
    gap = x - length
    return (
        ops.max(lower, abs(gap)),
        ops.max(ops.max(lower + length - x, -2 * gap), FLAT),
        ops.max(ops.max(x - (length - lower), 2 * gap), FLAT),
        ops.max(ops.min(x + (length - lower), 2 * ops.min(x, length)), FLAT),
    )


def longest(x: Real, peel: Peel, ops: Ops) -> Choice:
    """Choose the paper's MAX: ``min(upper, x + length)``."""
    return (
        ops.min(peel.upper, x + peel.length),
        ops.max(ops.min(peel.stretch - x, 2 * peel.length), FLAT),
        ops.max(ops.min(x + peel.spare, 2 * x), FLAT),
        ops.max(x - peel.spare, FLAT),
    )


def between(fraction: Callable[[Real, Ops], Real]) -> ReachFunction:
    """Choose the reach that lies ``fraction(x, ops)`` of the way from MIN (0) to MAX (1)."""

    def choose(x: Real, peel: Peel, ops: Ops) -> Choice:
        t = fraction(x, ops)
        ends = zip(shortest(x, peel, ops), longest(x, peel, ops), strict=True)
        reach, u, v, w = ((1 - t) * low + t * high for low, high in ends)
        return reach, u, v, w

    return choose


def step(start: float, end: float) -> ReachFunction:
    """Choose the paper's STEP: MAX up to ``start``, MIN from ``end``, and a ramp between."""
    return between(lambda x, ops: ops.min(ops.max((end - x) / (end - start), 0.0), 1.0))


class ReachPosture:
    """A posture made of reach functions, one for each link from the longest down.

    Links past the end of ``functions`` take :func:`longest`. So does the last triangle, which
    leaves one link and therefore no choice.
    """

    def __init__(self, links: Links, functions: Sequence[ReachFunction]) -> None:
        self._peels = _peels(links)
        chosen = list(functions[: len(links) - 2])
        self._functions = chosen + [longest] * (len(self._peels) - len(chosen))
        self._ranks = np.argsort(links.ranking).tolist()

    def joints(self, radius: float) -> list[float]:
        """Return the joint angles for one radius."""
        return [math.remainder(angle, math.tau) for angle in self._joints(radius, SCALAR)]

    def joints_many(self, radii: Array) -> Array:
        """Return the joint angles for many radii, a row a joint."""
        return np.array(self._joints(radii, VECTOR))

    def _joints(self, radius: Real, ops: Ops) -> list[Real]:
        by_rank = directions(self._triangles(radius, ops), ops)
        by_link = [0.0, *(by_rank[rank] for rank in self._ranks)]
        return [after - before for before, after in pairwise(by_link)]

    def _triangles(self, reach: Real, ops: Ops) -> Iterator[Triangle]:
        for peel, choose in zip(self._peels, self._functions, strict=True):
            reach, u, v, w = choose(reach, peel, ops)
            yield 1.0, u, v, w


def _peels(links: Links) -> list[Peel]:
    ranked = [links.lengths[i] for i in links.ranking]
    tails = [math.fsum(ranked[k:]) for k in range(len(ranked) + 1)]
    peels = []
    for k, length in enumerate(ranked[:-1]):
        upper = tails[k + 1]
        spare = upper - length if abs(upper - length) > links.rounding else 0.0
        lower = max(ranked[k + 1] - tails[k + 2], 0.0)
        peels.append(Peel(length, lower, upper, tails[k], spare))
    return peels
