"""Lead the tip along a guide, while everything near to the links pushes them away.

Random poses almost never fit a long arm into a narrow place. Steps that slide along the walls do.
Each step is a weighted least-squares fit of the links' turns to what the tip, the obstacles and the
joint limits ask for. Several arms go at once, each with its own guide and its own way to buckle.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...collision.clearance import Gaps
from ...kernel.numeric import Array, Complex, Indices, Real

_MOST_STEPS = 400
#: Give up after this many steps in which no arm got any further.
_PATIENCE = 25
#: The most that a link turns in one step, in radians.
_TURN = 0.3
#: A joint starts to resist this near to a limit, in radians.
_LIMIT_ZONE = 0.3
#: Lengths from here on are in links. The tip's step, and how near it comes to a mark of its guide.
_STRIDE, _PASSED = 0.5, 1.0
#: Something this near to a link pushes it away, by this share of the rest of that distance.
_ZONE, _PUSH = 0.6, 0.3
#: How much the tip, and a contact half way into the zone, count beside the turn of a link.
_TIP_WEIGHT = _CONTACT_WEIGHT = 30.0
#: The size of the random torque that lets a straight arm buckle.
_NOISE = 0.05


def lead(
    gaps: Gaps, start: Array, guides: Sequence[Complex], margin: Array, rng: np.random.Generator
) -> list[Array]:
    """Return the poses that each arm passed, the arm with the least left of its guide first.

    The poses are free. The steps between them probably are, but that is not proved here.
    """
    chain, count = gaps.chain, len(guides)
    unit = min(float(chain.lengths.mean()), 0.1 * chain.reach)
    stride = _STRIDE * unit
    marks, left = _marked(guides, stride)
    arms, poses = np.arange(count), np.tile(start, (count, 1))
    caution, trails, progress = np.ones(count), [poses], [left]
    drift = np.zeros((count, len(chain.lengths)))
    since = 0
    for _ in range(_MOST_STEPS):
        points = chain.points(poses).T
        misses = marks[arms, left] - points[:, -1]
        passed = (abs(misses) < _PASSED * unit) & (left > 0)
        left, since = left - passed, 0 if passed.any() else since + 1
        if since > _PATIENCE or ((left == 0) & (abs(misses) < 0.1 * stride)).any():
            break
        pulls = misses * (stride / np.maximum(abs(misses), stride)) / unit
        drift = 0.9 * drift + _NOISE * rng.normal(size=drift.shape)
        turns = _turns(gaps, poses, points, pulls, drift, unit)
        turns *= (caution * _TURN / np.maximum(abs(turns).max(axis=1), _TURN))[:, None]
        moved = np.clip(poses + turns @ chain.unswings, chain.lower, chain.upper)
        free = (gaps.at(moved) - margin).min(axis=1) > 0
        poses = np.where(free[:, None], moved, poses)
        caution = np.where(free, np.minimum(2 * caution, 1.0), caution / 3)
        trails.append(poses)
        progress.append(left)
    behind = left * stride + abs(marks[arms, left] - chain.points(poses)[-1])
    return [np.array(trails)[:, arm] for arm in np.argsort(behind)]


def _marked(guides: Sequence[Complex], stride: float) -> tuple[Complex, Indices]:
    """Return points a stride apart along each guide from its end, and the number of its last."""
    alongs = [np.append(0.0, np.cumsum(abs(np.diff(guide[::-1])))) for guide in guides]
    counts = np.array([int(along[-1] / stride) for along in alongs])
    distances = stride * np.arange(counts.max() + 1)
    marks = [np.interp(distances, a, guide[::-1]) for a, guide in zip(alongs, guides, strict=True)]
    return np.array(marks), counts


def _turns(
    gaps: Gaps, poses: Array, points: Complex, pulls: Complex, drift: Array, unit: float
) -> Array:
    """Return how far to turn each link. Lengths are measured in ``unit``."""
    chain = gaps.chain
    swings = 1j * np.diff(points, axis=1) / unit
    room, normals, shares = _contacts(gaps, points)
    room = np.clip(room / unit, 1e-3 * _ZONE, _ZONE)
    below, above = (
        (poses - chain.lower)[:, chain.turning],
        (chain.upper - poses)[:, chain.turning],
    )
    slack = np.clip(np.minimum(below, above), 0.01 * _LIMIT_ZONE, _LIMIT_ZONE)
    inwards = np.where(below < above, 1.0, -1.0)[..., None] * chain.unswings.T[chain.turning]
    ones = np.ones((len(poses), 1))
    # Each wish is a row of rates, the change that it wants, and its weight.
    wishes = [
        (swings.real[:, None], pulls.real[:, None], _TIP_WEIGHT * ones),
        (swings.imag[:, None], pulls.imag[:, None], _TIP_WEIGHT * ones),
        (
            (normals.conj()[..., None] * swings[:, None]).real * shares,
            _PUSH * (_ZONE - room),
            _CONTACT_WEIGHT * (_ZONE / room - 1) ** 2,
        ),
        (inwards, 0.3 * (_LIMIT_ZONE - slack), 1 + 10 * (_LIMIT_ZONE / slack - 1) ** 2),
    ]
    rates, wanted, weights = (np.concatenate(part, axis=1) for part in zip(*wishes, strict=True))
    weighted = (rates * weights[..., None]).swapaxes(1, 2)
    stiffness = weighted @ rates + np.eye(len(chain.lengths))
    return np.linalg.solve(stiffness, weighted @ wanted[..., None] + drift[..., None])[..., 0]


def _contacts(gaps: Gaps, points: Complex) -> tuple[Array, Complex, Array]:
    """Find each pivot's nearest edge and nearest other link, and each link's nearest corner.

    Returns:
        The room at each, the direction that widens it, and the share of each link that lies between
        the two things that are near each other, negative if the pivot comes first.
    """
    outlines, radius = gaps.outlines, gaps.scene.link_radius
    starts, steps = points[:, :-1, None], np.diff(points, axis=1)[..., None]
    link = np.arange(steps.shape[1])
    pivots = np.broadcast_to(link[:, None] + 1.0, steps.shape)
    # Each kind: vectors to the arm, how much of them is solid, and two places along the arm.
    kinds: list[tuple[Complex, Real, Real, Real]] = []
    share = np.clip(((outlines.corners - starts) / steps).real, 0, 1)
    away = starts + share * steps - outlines.corners
    kinds.append((away, outlines.radii + radius, link[:, None] + share, 0.0))
    if outlines.edge_count:
        kinds.append((outlines.offsets(points[:, 1:]), radius, pivots, 0.0))
    if len(gaps.pairs[0]):
        starts, steps = starts.swapaxes(1, 2), steps.swapaxes(1, 2)
        share = np.clip(((points[..., None] - starts) / steps).real, 0, 1)
        away = points[..., None] - starts - share * steps
        solid = np.full(away.shape[1:], -np.inf)
        first, last = gaps.pairs
        solid[first, last] = solid[last + 1, first] = 2 * radius
        kinds.append((away, solid, np.arange(len(link) + 1.0)[:, None], link + share))
    found = []
    for away, solid, here, there in kinds:
        room = abs(away) - solid
        nearest = (*np.indices(room.shape[:2], sparse=True), room.argmin(axis=2))
        found.append(
            [np.broadcast_to(part, room.shape)[nearest] for part in (room, away, here, there)]
        )
    room, away, here, there = (np.hstack(part) for part in zip(*found, strict=True))
    shares = np.clip(here[..., None] - link, 0, 1) - np.clip(there[..., None] - link, 0, 1)
    return room, away / np.maximum(abs(away), 1e-300), shares
