"""A timed motion."""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..errors import PlanningError
from ..ideal.arm import Branch
from ..kernel.numeric import Array


class States(NamedTuple):
    """Times, and a row of positions and of velocities for each."""

    times: Array
    positions: Array
    velocities: Array


class Slowdown(NamedTuple):
    """A span of time in which the joints could not give the tip the speed that was asked for."""

    start: float
    end: float
    lowest_speed: float
    point: tuple[float, ...]  # where the tip is slowest


@dataclass(frozen=True, eq=False)
class Trajectory:
    """A row for each sample. Between samples each joint follows the cubic through their states.

    Attributes:
        times: ``(k,)`` seconds, increasing from zero.
        positions: ``(k, n)`` joint values, unwrapped.
        velocities: ``(k, n)``.
        tip: ``(k, 2)`` for an arm; ``(k, 3)`` in the base frame for a robot.
        branch: the branch on which the motion ends, or None if it ends on neither.
        path_start: the time at which a motion from ``start_pose`` reaches the path; otherwise 0.
        slowdowns: where a ``tip_speed`` is not held to 2%, in order of time.
    """

    times: Array
    positions: Array
    velocities: Array
    tip: Array
    branch: Branch | None
    # Not fields, since programs unpack and build trajectories by the five above.
    path_start = 0.0
    slowdowns = tuple[Slowdown, ...]()

    @property
    def duration(self) -> float:
        """Seconds from the first sample to the last."""
        return float(self.times[-1])

    def at(self, times: ArrayLike) -> tuple[Array, Array]:
        """Return positions and velocities at one time or many. The ends are held."""
        return interpolate(self.times, self.positions, self.velocities, times)

    def then(self, *others: Trajectory) -> Trajectory:
        """Return this motion and then some others, each of which starts as the one before ends."""
        parts = [self, *others]
        for number, (one, other) in enumerate(pairwise(parts), 1):
            gaps = one.positions[-1] - other.positions[0], one.velocities[-1] - other.velocities[0]
            if not np.abs(gaps).max() < 1e-6:
                raise PlanningError(
                    f'motion {number + 1} does not start as motion {number} ends, so the arm would '
                    'jump; plan each from the last pose of the one before'
                )
        starts = [0.0, *accumulate(part.duration for part in parts[:-1])]
        timed = list(zip(starts, parts, strict=True))
        times = np.concatenate([[0.0], *(start + part.times[1:] for start, part in timed)])
        positions, velocities, tip = (
            np.concatenate([getattr(self, name)[:1], *(getattr(part, name)[1:] for part in parts)])
            for name in ('positions', 'velocities', 'tip')
        )
        slowdowns = (
            slow._replace(start=start + slow.start, end=start + slow.end)
            for start, part in timed
            for slow in part.slowdowns
        )
        whole = Trajectory(times, positions, velocities, tip, parts[-1].branch)
        return whole.noting(self.path_start, tuple(slowdowns))

    def noting(self, path_start: float, slowdowns: tuple[Slowdown, ...]) -> Trajectory:
        """Return a copy with these two attributes."""
        motion = replace(self)
        vars(motion).update(path_start=path_start, slowdowns=slowdowns)
        return motion


def interpolate(
    times: Array, positions: Array, velocities: Array, when: ArrayLike
) -> tuple[Array, Array]:
    """Evaluate the cubic Hermite spline that joint_trajectory_controller would follow."""
    now = np.clip(np.asarray(when, dtype=float), times[0], times[-1])
    if len(times) == 1:
        only = np.zeros(now.shape, int)
        return positions[only], velocities[only]
    i = np.minimum(np.searchsorted(times, now, side='right') - 1, len(times) - 2)
    span = np.asarray(times[i + 1] - times[i])[..., None]
    t = np.asarray(now - times[i])[..., None] / span
    s = 1 - t
    first, last = velocities[i], velocities[i + 1]
    middle = 3 * (positions[i + 1] - positions[i]) / span - first - last
    travelled = first * (1 - s**3) + middle * t * t * (3 - 2 * t) + last * t**3
    return positions[i] + span * travelled / 3, first * s * s + 2 * middle * s * t + last * t * t
