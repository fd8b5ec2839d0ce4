"""Prove that motions are free, between samples as well as at them.

No gap can change faster than ``Gaps.travel`` says. So a step is free if its travel is less than
the sum of the gaps at its two ends. A step that is too long for that is split, until every part
passes or a sample is in collision.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..errors import CollisionError
from ..kernel.numeric import Array, Indices, Mask, Real
from ..planning.joint_path import BULGE, JointPath
from ..planning.trajectory import Trajectory
from .clearance import Gaps

_MOST_PARTS = 12
_BATCH_VALUES = 100_000  # steps times gaps


class Sweep(NamedTuple):
    """For each of several motions, shares of the way along it."""

    free: Array  # how much is proved free; 1 if all of it is
    blocked: Array  # where a sample was too near to something; infinite if none was


def sweep(
    gaps: Gaps,
    poses_at: Callable[[Indices, Array], Array],
    travel: Array,
    margin: Real,
    slack: Array | None = None,
    whole: bool = False,
) -> Sweep:
    """Check many motions at once.

    Args:
        gaps: the robot in its scene.
        poses_at: gives the poses of these motions at these shares of the way.
        travel: for each motion and gap, a bound on the gap's change per unit share.
        margin: a sample with a smaller gap blocks its motion. What passes keeps half of it.
        slack: for each motion and gap, a further distance to keep.
        whole: give a motion up as soon as any part is blocked, with none of it free.
    """
    count = len(travel)
    free, blocked = np.ones(count), np.full(count, np.inf)
    # Steps still to prove: the motion, where the step starts, its width, and into how many parts.
    first_parts = np.ceil(travel.max(axis=1, initial=0.0) * 8 / gaps.chain.reach)
    steps = np.column_stack([np.arange(count), np.zeros(count), free, first_parts.clip(1, 8)])
    size = max(_BATCH_VALUES // max(travel.shape[1], 1), 64)
    while len(steps):
        (motion, low, width, parts), steps = steps[:size].T, steps[size:]
        samples = parts.astype(int) + 1
        step = np.repeat(np.arange(len(samples)), samples)
        number = np.arange(len(step)) - (np.cumsum(samples) - samples)[step]
        rows, width = motion.astype(int)[step], (width / parts)[step]
        shares = low[step] + number * width
        room = gaps.at(poses_at(rows, shares)) - margin / 2
        if slack is not None:
            room -= slack[rows]
        hit = ~(room >= margin / 2).all(axis=1)
        np.minimum.at(blocked, rows[hit], shares[hit])
        np.minimum.at(free, rows[hit], 0.0 if whole else np.maximum(shares - width, 0.0)[hit])
        i = np.flatnonzero((number[1:] > 0) & (shares + width / 2 < free[rows])[:-1])
        need = width[i] * (travel[rows[i]] / (room[i] + room[i + 1])).max(axis=1, initial=0.0)
        i, parts = i[need > 1], np.minimum(np.ceil(1.5 * need[need > 1]) + 1, _MOST_PARTS)
        steps = np.vstack([np.column_stack([rows[i], shares[i], width[i], parts]), steps])
    return Sweep(free, blocked)


def sweep_lines(
    gaps: Gaps,
    starts: Array,
    ends: Array,
    margin: Real,
    slack: Array | None = None,
    whole: bool = False,
) -> Sweep:
    """Check straight lines in joint space."""
    steps = ends - starts

    def poses_at(rows: Indices, shares: Array) -> Array:
        return starts[rows] + shares[:, None] * steps[rows]

    return sweep(gaps, poses_at, gaps.travel(steps), margin, slack, whole)


def free_lines(gaps: Gaps, starts: Array, ends: Array, margin: Real) -> Mask:
    """Return which straight lines in joint space are free from end to end."""
    return sweep_lines(gaps, starts, ends, margin, whole=True).free == 1


def bulges(gaps: Gaps, steps: Array, chords: Array, first: Array, last: Array) -> Array:
    """Bound how far the cubics of ``JointPath.intervals`` leave their chords, at any speeds."""
    return BULGE * steps[:, None] * gaps.travel(first - chords, last - chords)


def on_path(gaps: Gaps, path: JointPath) -> Array | None:
    """Return the first pose that blocks a path, or None if it is free however it is timed.

    So the arm may also brake anywhere on it.
    """
    if len(path) < 2:
        return None
    starts, ends = path.poses[:-1], path.poses[1:]
    slack = bulges(gaps, *path.intervals)
    if np.ptp(path.intervals[1], axis=0).max() < 1e-11:  # one line is proved with fewer samples
        starts, ends, slack = starts[:1], ends[-1:], slack.max(axis=0, keepdims=True)
    _, blocked = sweep_lines(gaps, starts, ends, gaps.touching, slack, whole=True)
    for i in np.flatnonzero(np.isfinite(blocked))[:1]:
        return np.asarray(starts[i] + blocked[i] * (ends[i] - starts[i]))
    return None


def on_trajectory(gaps: Gaps, motion: Trajectory, since: float = 0.0) -> CollisionError | None:
    """Return what first blocks the cubics of a trajectory from a time on, if anything does."""
    since = min(max(since, 0.0), motion.duration)
    times = np.concatenate([[since], motion.times[motion.times > since]])
    positions, velocities = motion.at(times)
    if not gaps.clearances(positions[:1])[0] > 0:
        return gaps.collision(positions[0], f'at {since:.3g} s')
    spans = np.diff(times)
    first, last = spans[:, None] * velocities[:-1], spans[:, None] * velocities[1:]
    # A cubic's velocity is a mean of these three.
    travel = gaps.travel(first, 3 * np.diff(positions, axis=0) - first - last, last)

    def poses_at(rows: Indices, shares: Array) -> Array:
        return motion.at(times[rows] + shares * spans[rows])[0]

    # Half of the margin is what every planned path keeps.
    _, blocked = sweep(gaps, poses_at, travel, gaps.touching / 2)
    for i in np.flatnonzero(np.isfinite(blocked))[:1]:
        when = times[i] + blocked[i] * spans[i]
        return gaps.collision(motion.at(when)[0], f'at {when:.3g} s')
    return None
