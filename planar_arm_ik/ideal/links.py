"""An arm's link lengths: checked, ranked by size, and summed without rounding error."""

from __future__ import annotations

import math
from collections.abc import Iterable
from itertools import islice

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InvalidArmError
from ..kernel.numeric import Array

MAX_LINKS = 1000
LENGTH_RANGE = (1e-12, 1e12)
# The next four are fractions of the arm's full reach, so nothing depends on the unit.
#: Decides labels: the class, the transitions, and whether a target is on the boundary.
TOLERANCE = 1e-9
#: Lengths this close differ by rounding alone, as 0.1 + 0.2 and 0.3 do.
ROUNDING = 2e-15
#: A shorter link could not be told from the tolerance.
SHORTEST_LINK = 1e-8
#: The base is solved at this radius, which is nothing beside the reach.
VANISHING = 1e-30
#: Stands in for a triangle's slack of zero, so that a flat one needs no special case.
FLAT = 1e-80


class Links:
    """Link lengths from the base, with ``a >= b >= c`` the three longest."""

    def __init__(self, lengths: Iterable[float]) -> None:
        self.lengths = _checked(lengths)
        self.max_reach = math.fsum(self.lengths)
        self.tolerance = TOLERANCE * self.max_reach
        self.rounding = ROUNDING * self.max_reach
        #: Link numbers, longest first. Equal links keep the arm's own order.
        self.ranking = self._ranked()
        self.a, self.b, self.c, *_ = [self.lengths[i] for i in self.ranking[:3]] + [0.0]
        overhang = self.span(self.collinear(0))
        self.min_reach = overhang if overhang > self.rounding else 0.0
        #: Whether the arm has to fold onto one line to reach ``min_reach``.
        self.folds_flat = overhang >= -self.rounding

    def __len__(self) -> int:
        return len(self.lengths)

    def collinear(self, *ranks: int) -> Array:
        """Return +1 for the links of these ranks (0 is the longest), and -1 for the others."""
        signs = np.full(len(self), -1.0)
        signs[[self.ranking[rank] for rank in ranks]] = 1.0
        return signs

    def span(self, signs: Array) -> float:
        """Return where the tip is when each link points forwards (+1) or backwards (-1)."""
        return math.fsum(signs * self.lengths)

    def _ranked(self) -> tuple[int, ...]:
        ties: list[list[int]] = []
        for i in sorted(range(len(self)), key=lambda i: -self.lengths[i]):
            if ties and self.lengths[ties[-1][0]] - self.lengths[i] <= self.rounding:
                ties[-1].append(i)
            else:
                ties.append([i])
        return tuple(i for tie in ties for i in sorted(tie))


def joint_positions(lengths: ArrayLike, angles: Array) -> Array:
    """Return the base, each later joint and the tip: ``(..., n)`` in, ``(..., n + 1, 2)`` out."""
    directions = np.cumsum(angles, axis=-1)
    points = np.zeros((*angles.shape[:-1], angles.shape[-1] + 1, 2))
    points[..., 1:, 0] = np.cumsum(np.cos(directions) * np.asarray(lengths), axis=-1)
    points[..., 1:, 1] = np.cumsum(np.sin(directions) * np.asarray(lengths), axis=-1)
    return points


def _checked(lengths: Iterable[float]) -> tuple[float, ...]:
    try:
        given = list(islice(lengths, MAX_LINKS + 1))
        if isinstance(lengths, (str, bytes)) or any(isinstance(v, (bool, str)) for v in given):
            raise TypeError
        values = tuple(float(value) for value in given)
    except (TypeError, ValueError, OverflowError):
        raise InvalidArmError(
            f'link lengths must be a list of numbers, such as [1.0, 0.8], not {lengths!r:.80}'
        ) from None
    if not 2 <= len(values) <= MAX_LINKS:
        count = 'more' if len(values) > MAX_LINKS else len(values)
        raise InvalidArmError(f'an arm needs 2 to {MAX_LINKS} link lengths; this has {count}')
    low, high = LENGTH_RANGE
    for number, value in enumerate(values, 1):
        if not low <= value <= high:
            raise InvalidArmError(
                f'link {number} has length {value:g}; '
                f'give a positive, finite length, from {low:g} to {high:g}'
            )
    if min(values) < SHORTEST_LINK * sum(values):
        raise InvalidArmError(
            f'link {values.index(min(values)) + 1} has length {min(values):g}, less than '
            f"{SHORTEST_LINK:g} of the arm's reach; lengthen it or leave it out"
        )
    return values
