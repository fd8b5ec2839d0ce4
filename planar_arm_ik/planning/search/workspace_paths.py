"""Curves through the workspace for the tip to follow, chosen so that the arm can lie along them.

An arm can't wrap round an obstacle further than it is long. So a guide first runs back along the
arm, to a pivot from which the rest of the arm is long enough to get to the goal.
"""

from __future__ import annotations

import math

import numpy as np

from ...collision.clearance import Gaps
from ...kernel.numeric import Array, Complex, Indices

_WAYPOINTS = 70


def guides(
    gaps: Gaps, pose: Array, goal: complex, count: int, rng: np.random.Generator
) -> list[Complex]:
    """Return polylines from the tip of a pose to the goal; none if the workspace offers no way."""
    chain = gaps.chain
    body = chain.points(pose[None])[1:, 0]
    places = np.concatenate([[goal], body, _waypoints(gaps, goal, rng)])
    onward, remaining = _shortest_ways(gaps, places, rng)
    needed = np.cumsum(chain.lengths) + remaining[1 : len(body) + 1]
    if not np.isfinite(needed).any():
        return []
    # Favour the pivots that leave the least to take back. The arm may have slack, or the roadmap
    # may be crooked, so those that seem a little too far out get a chance too.
    fits = needed <= max(chain.reach, needed.min())
    weights = np.isfinite(needed) * 0.5 ** abs(np.arange(len(body)) - np.flatnonzero(fits)[-1])
    found = []
    for pivot in rng.choice(len(body), count, p=weights / weights.sum()):
        numbers = list(range(len(body), pivot, -1))
        while numbers[-1]:
            numbers.append(int(onward[numbers[-1]]))
        found.append(places[numbers])
    return found


def _waypoints(gaps: Gaps, goal: complex, rng: np.random.Generator) -> Complex:
    """Return free points that an arm to the goal could pass, many of them beside corners."""
    outlines, reach, count = gaps.outlines, gaps.chain.reach, 4 * _WAYPOINTS
    turns = np.exp(1j * rng.uniform(0, math.tau, (2, count)))
    points = reach * np.sqrt(rng.random(count)) * turns[0]
    corners = rng.integers(len(outlines), size=count)
    aside = (
        outlines.radii[corners] + gaps.scene.link_radius + reach * 0.2 * 0.03 ** rng.random(count)
    )
    points = rng.permutation(np.append(points, outlines.corners[corners] + aside * turns[1]))
    points = points[abs(points) + abs(points - goal) <= 1.05 * reach][: 3 * _WAYPOINTS]
    return points[~outlines.enclosing(points).any(axis=1)][:_WAYPOINTS]


def _shortest_ways(gaps: Gaps, places: Complex, rng: np.random.Generator) -> tuple[Indices, Array]:
    """Return each place's next on the way to the first, and how long that way is."""
    first, last = np.triu_indices(len(places), 1)
    lengths = abs(places - places[:, None])
    room = np.zeros_like(lengths)
    room[first, last] = room[last, first] = gaps.room_along(places[first], places[last])
    shyness = gaps.chain.reach * 0.05 * rng.random() ** 2
    with np.errstate(divide='ignore', invalid='ignore'):
        costs = np.where(room > 0, lengths * (1 + shyness / room) + 1e-9 * gaps.chain.reach, np.inf)
    totals = np.append(0.0, np.full(len(places) - 1, np.inf))
    remaining, onward = totals.copy(), np.zeros(len(places), int)
    while True:
        through = costs + totals
        better = np.flatnonzero(through.min(axis=1) < totals)
        if not len(better):
            return onward, remaining
        onward[better] = best = through[better].argmin(axis=1)
        totals[better] = through[better, best]
        remaining[better] = lengths[better, best] + remaining[best]
