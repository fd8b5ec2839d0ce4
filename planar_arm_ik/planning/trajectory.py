"""A timed motion."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..ideal.arm import Branch
from ..kernel.numeric import Array


@dataclass(frozen=True, eq=False)
class Trajectory:
    """A row for each sample. Between samples each joint follows the cubic through their states.

    Attributes:
        times: ``(k,)`` seconds, increasing from zero.
        positions: ``(k, n)`` joint values, unwrapped.
        velocities: ``(k, n)``.
        tip: ``(k, 2)`` for an arm; ``(k, 3)`` in the base frame for a robot.
        branch: the branch on which the motion ends, or None if it ends on neither.
    """

    times: Array
    positions: Array
    velocities: Array
    tip: Array
    branch: Branch | None

    @property
    def duration(self) -> float:
        """Seconds from the first sample to the last."""
        return float(self.times[-1])

    def at(self, times: ArrayLike) -> tuple[Array, Array]:
        """Return positions and velocities at one time or many. The ends are held."""
        return interpolate(self.times, self.positions, self.velocities, times)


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
