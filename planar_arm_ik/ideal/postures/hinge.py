"""From one collinear pose to the next.

The straight line between them in joint space turns only the joints that differ, all at one rate,
so the arm moves as two rigid bodies. If one of those is folded back on itself, the fold is opened
on the way as far as costs next to nothing.
"""

from __future__ import annotations

import math
from functools import cache
from itertools import filterfalse

import numpy as np

from ...kernel.numeric import Indices
from ..classification import Critical
from ..crossing import crosses_itself
from ..links import Links, joint_positions
from .segment import Segment

#: Paths within this factor of the shortest count as equally short.
_EQUALLY_SHORT = 1.02
_OPENINGS = 2.0 ** -np.arange(1, 10, 0.5)


def hinge(links: Links, outer: Critical, inner: Critical) -> Segment:
    """Return the segment that swings the links that differ between two poses by half a turn."""
    swings = outer.signs != inner.signs
    knots = np.array([inner.radius, outer.radius])
    z = np.array([knots[0], knots.mean(), knots[1]])
    # The triangle of the body that stays, the body that swings, and the line to the target.
    u, v, w = knots[1] - z, z - knots[0], z + knots[0]
    backwards = outer.signs < 0
    if not backwards.any():
        return Segment(knots, np.array([[[u, v, w]]]), np.ones(1), swings.astype(int))

    # Body 0 is the straight one; 1 is the fold's forward half, and 2 its backward half.
    if swings[backwards].all():
        bodies, span = swings.astype(int) + backwards, (knots[1] - knots[0]) / 2
    else:
        bodies, span = (~swings).astype(int) + backwards, (knots[1] + knots[0]) / 2
        v, w = w, v
    back = math.fsum(np.array(links.lengths)[backwards])
    room = min(2 * back, knots[1] - knots[0])
    options = []
    for opening in _OPENINGS:
        extra = np.array([0.0, opening * room, 0.0])  # added to the folded body's span
        first = [u + extra, v + extra, w - extra]
        second = [2 * back - extra, extra, 2 * span + extra]
        options += [
            Segment(knots, np.array([[first, second]]), sides, bodies)
            for sides in (np.array([1.0, 1.0]), np.array([1.0, -1.0]))
        ]
    lengths = [option.steps().sum() for option in options]
    short = [o for o, d in zip(options, lengths, strict=True) if d <= _EQUALLY_SHORT * min(lengths)]
    # Of those that cross least, the most open. The first that never crosses ends the search.
    crossings = cache(lambda option: _crossings(links, option, bodies))
    return next(filterfalse(crossings, short), None) or min(short, key=crossings)


def _crossings(links: Links, segment: Segment, bodies: Indices) -> int:
    """Return in how many tenths of the way the arm crosses itself."""
    points = joint_positions(links.lengths, segment.sweep())
    bends = [0, *(np.flatnonzero(np.diff(bodies)) + 1), len(links)]
    return round(10 * crosses_itself(points[:, bends]).mean())
