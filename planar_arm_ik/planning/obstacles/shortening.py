"""Shorten a free way through joint space."""

from __future__ import annotations

import numpy as np

from ...kinematics.numeric import Array
from .gaps import Gaps
from .goals import Goals
from .proofs import free_lines

_ROUNDS = 12
#: Stop when a round saves less than this share of the length.
_WORTHWHILE = 0.01
_SHORTCUTS = 60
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
    for _ in range(_ROUNDS):
        before = length(way)
        if len(way) <= 2 and not goals.open:
            break
        way = _round(gaps, way, goals, margin, rng)
        if length(way) > (1 - _WORTHWHILE) * before or gaps.work > until:
            break
    return way


def _round(gaps: Gaps, way: Array, goals: Goals, margin: Array, rng: np.random.Generator) -> Array:
    """Try a batch of shortcuts, and take the shortest way over those that are free."""
    along = np.concatenate([[0.0], np.cumsum(np.linalg.norm(np.diff(way, axis=0), axis=1))])
    marks = np.unique([*along, *((np.arange(8) + rng.random(8)) * along[-1] / 8)])
    nodes = np.column_stack([np.interp(marks, along, column) for column in way.T])
    first, last = np.triu_indices(len(nodes), 2)
    savings = marks[last] - marks[first] - np.linalg.norm(nodes[last] - nodes[first], axis=1)
    useful = np.flatnonzero(savings > 1e-9)
    tried = useful[np.argsort(rng.random(len(useful)) * (last - first)[useful])[:_SHORTCUTS]]
    first, last = first[tried], last[tried]
    free = free_lines(gaps, nodes[first], nodes[last], margin)
    costs = np.full((len(nodes), len(nodes)), np.inf)
    costs[np.arange(len(nodes) - 1), np.arange(1, len(nodes))] = np.diff(marks)
    costs[first[free], last[free]] = np.linalg.norm(nodes[last] - nodes[first], axis=1)[free]
    totals, before = np.zeros(len(nodes)), np.zeros(len(nodes), int)
    for i in range(1, len(nodes)):
        before[i] = (totals[:i] + costs[:i, i]).argmin()
        totals[i] = totals[before[i]] + costs[before[i], i]
    chosen = [len(nodes) - 1]
    while chosen[-1]:
        chosen.append(int(before[chosen[-1]]))
    return without_straight_corners(nodes[chosen[::-1]])


def without_straight_corners(way: Array) -> Array:
    """Drop the poses at which a polyline neither turns nor moves."""
    way = way[np.append(np.linalg.norm(np.diff(way, axis=0), axis=1) > 1e-12, True)]
    steps = np.diff(way, axis=0)
    chords = steps / np.linalg.norm(steps, axis=1)[:, None]
    turns = np.linalg.norm(np.diff(chords, axis=0), axis=1) > 1e-9
    return way[np.concatenate([[True], turns, [True]])[-len(way) :]]
