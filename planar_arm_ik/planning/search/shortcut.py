"""Shorten a free way through joint space."""

from __future__ import annotations

import numpy as np

from ...collision.clearance import Gaps
from ...collision.motion_proof import free_lines
from ...kernel.numeric import Array, Indices
from .goal_poses import Goals

_ROUNDS = 12
#: Stop when a round saves less than this share of the length for each link, of up to six.
_WORTHWHILE = 0.0075
_CUTS = 8
_SHORTCUTS = 40
_ENDS = 12
#: The most distances to measure. A clock would make the result depend on the machine.
_MOST_WORK = 30_000_000


def length(way: Array) -> float:
    """Return the length of a polyline of poses."""
    return float(np.linalg.norm(np.diff(way, axis=0), axis=1).sum())


def shortened(
    gaps: Gaps, way: Array, goals: Goals, margin: Array, rng: np.random.Generator
) -> Array:
    """Return a shorter free polyline from the same start to one of the goals."""
    until = gaps.work + _MOST_WORK
    worthwhile = _WORTHWHILE * min(len(gaps.chain.lengths), 6)  # more links, dearer rounds
    for _ in range(_ROUNDS):
        before = length(way)
        if len(way) <= 2 and not goals.open:
            break
        way = _round(gaps, way, goals, margin, rng)
        if length(way) > (1 - worthwhile) * before or gaps.work > until:
            break
    return way


def _round(gaps: Gaps, way: Array, goals: Goals, margin: Array, rng: np.random.Generator) -> Array:
    """Try a batch of shortcuts and of other ends, and take the shortest way over the free ones."""
    along = np.append(0.0, np.cumsum(_distances(way[:-1], way[1:])))
    marks = np.unique([*along, *((np.arange(_CUTS) + rng.random(_CUTS)) * along[-1] / _CUTS)])

    def at(distances: Array) -> Array:
        return np.column_stack([np.interp(distances, along, column) for column in way.T])

    nodes, count = at(marks), max(_SHORTCUTS, len(marks))
    spans = np.rint(2 * (len(nodes) / 2) ** rng.random(count)).astype(int)
    first = np.maximum(rng.integers(-spans // 4, len(nodes) - 1 - spans * 3 // 4 + (spans > 0)), 0)
    last = np.minimum(first + spans, len(nodes) - 1)
    # A shortcut straightens every joint, or only some, which gets past what blocks the others.
    bends = at((marks[first] + marks[last]) / 2)
    straightened = (rng.random(bends.shape) < 0.5) | (rng.random((count, 1)) < 0.5)
    bends = np.where(straightened, (nodes[first] + nodes[last]) / 2, bends)
    lengths = _distances(nodes[first], bends) + _distances(bends, nodes[last])
    useful = lengths < marks[last] - marks[first] - 1e-4 * along[-1]
    first, last, bends, lengths = first[useful], last[useful], bends[useful], lengths[useful]

    leaves, ends = _other_ends(gaps, nodes, along[-1] - marks, goals, rng)
    free = free_lines(
        gaps, nodes[np.concatenate([first, last, leaves])], np.vstack([bends, bends, ends]), margin
    )
    there, back, to_end = np.split(free, [len(first), 2 * len(first)])

    totals, best = marks.tolist(), [[node] for node in nodes[:1]]
    for i in range(1, len(nodes)):
        totals[i], route = totals[i - 1] + marks[i] - marks[i - 1], best[i - 1]
        for k in np.flatnonzero(there & back & (last == i)):
            if totals[first[k]] + lengths[k] < totals[i]:
                totals[i], route = totals[first[k]] + lengths[k], [*best[first[k]], bends[k]]
        best.append([*route, nodes[i]])
    ways = [
        best[-1],
        *([*best[i], end] for i, end in zip(leaves[to_end], ends[to_end], strict=True)),
    ]
    return without_straight_corners(min(map(np.array, ways), key=length))


def _other_ends(
    gaps: Gaps, nodes: Array, to_go: Array, goals: Goals, rng: np.random.Generator
) -> tuple[Indices, Array]:
    """Return some nodes, and for each a pose at the goal that is nearer than the present end."""
    leaves = rng.integers(len(nodes) - 1, size=_ENDS)
    if goals.open:
        seeds = nodes[-1] + rng.random((_ENDS, 1)) * (nodes[leaves] - nodes[-1])
        ends, found = goals.pulled(seeds, rounds=6)
    else:
        ends = gaps.chain.turned_towards(rng.choice(goals.given, _ENDS), nodes[leaves])
        found = np.ones(_ENDS, bool)
    found &= _distances(nodes[leaves], ends) < to_go[leaves] - 1e-9
    return leaves[found], ends[found]


def _distances(starts: Array, ends: Array) -> Array:
    return np.asarray(np.linalg.norm(ends - starts, axis=1))


def without_straight_corners(way: Array) -> Array:
    """Drop the poses at which a polyline neither turns nor moves."""
    way = way[np.append(np.linalg.norm(np.diff(way, axis=0), axis=1) > 1e-12, True)]
    steps = np.diff(way, axis=0)
    chords = steps / np.linalg.norm(steps, axis=1)[:, None]
    turns = np.linalg.norm(np.diff(chords, axis=0), axis=1) > 1e-9
    return way[np.concatenate([[True], turns, [True]])[-len(way) :]]
