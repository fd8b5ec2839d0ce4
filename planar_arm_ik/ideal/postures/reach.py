# cython: auto_pickle=False, infer_types=True
"""The paper's general scheme: peel off the longest link, and choose the remaining reach.

Any continuous, positive, feasible choice gives an exact, continuous IK in O(n). With ``x`` the
present reach, and ``lower`` to ``upper`` the range of the remaining chain, it lies between the
paper's MIN, ``max(lower, |x - length|)``, and its MAX, ``min(upper, x + length)``.
"""

from collections.abc import Callable, Sequence
from math import fsum, inf
from types import SimpleNamespace

import numpy as np

from ...kernel import memory
from ...kernel.memory import Doubles
from .. import triangles
from ..links import FLAT, Links
from ..triangles import Fan

_FUNCTIONS = SimpleNamespace(sqrt=np.sqrt, atan=np.arctan, min=min, max=max)


class ReachFunction:
    """Chooses MAX up to the reach ``start``, MIN from ``end``, and a ramp between."""

    def __init__(
        self, start: float, end: float, own: 'Callable[[float, object], float] | None' = None
    ) -> None:
        self._start, self._end, self._own = start, end, own

    def fraction(self, x: float) -> float:
        """Return how far the choice is from MIN (0) to MAX (1)."""
        if self._own is not None:
            return self._own(x, _FUNCTIONS)
        if self._start < x < self._end:
            return (self._end - x) / (self._end - self._start)
        return 1.0 if x <= self._start else 0.0


#: The paper's MIN, MAX and STEP.
shortest, longest, step = ReachFunction(-inf, -inf), ReachFunction(inf, inf), ReachFunction


def between(fraction: Callable[[float, object], float]) -> ReachFunction:
    """Choose the reach that lies ``fraction(x, functions)`` of the way from MIN (0) to MAX (1).

    ``functions`` offers ``sqrt``, ``atan``, ``min`` and ``max``, and may be ignored.
    """
    return ReachFunction(inf, inf, fraction)


class Peel:
    """The first of some ranked links, and the range of the chain that remains without it."""

    def __init__(self, ranked: Sequence[float], rounding: float, function: ReachFunction) -> None:
        self.length, self.function = ranked[0], function
        self.lower, self.upper = max(ranked[1] - fsum(ranked[2:]), 0.0), fsum(ranked[1:])
        self.stretch = fsum(ranked)  # upper + length, rounded as the previous link's upper is
        self.spare = self.upper - self.length if abs(self.upper - self.length) > rounding else 0.0


class ReachPosture(Fan):
    """A posture made of reach functions, one for each link from the longest down.

    Links past the end of ``functions`` take :data:`longest`. So does the last triangle, which
    leaves one link and therefore no choice.
    """

    def __init__(self, links: Links, functions: Sequence[ReachFunction]) -> None:
        self.size, self._ranks = len(links), memory.ints_of(np.argsort(links.ranking))
        ranked = [links.lengths[i] for i in links.ranking]
        chosen = [*functions[: self.size - 2], *[longest] * self.size]
        self._peels = [Peel(ranked[k:], links.rounding, chosen[k]) for k in range(self.size - 1)]

    def fill(self, radius: float, angles: Doubles, scratch: Doubles) -> int:
        """Write the joint angles for a radius. Each slack is blended from MIN's to MAX's."""
        x, heading = radius, 0.0
        for k in range(self.size - 1):
            peel = self._peels[k]
            length, lower, gap = peel.length, peel.lower, x - peel.length
            t = peel.function.fraction(x)
            at_link, at_target = triangles.half_angles(
                _blend(t, max(lower + length - x, -2 * gap), min(peel.stretch - x, 2 * length)),
                _blend(t, max(x - (length - lower), 2 * gap), min(x + peel.spare, 2 * x)),
                _blend(t, min(x + (length - lower), 2 * min(x, length)), x - peel.spare),
            )
            scratch[k] = heading + at_link
            heading -= at_target
            x = (1 - t) * max(lower, abs(gap)) + t * min(peel.upper, x + length)
        scratch[self.size - 1] = heading
        self.join(scratch, self._ranks, angles)
        return 0


def _blend(t: float, low: float, high: float) -> float:
    return (1 - t) * max(low, FLAT) + t * max(high, FLAT)
