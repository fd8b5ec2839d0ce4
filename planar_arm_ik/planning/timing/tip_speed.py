"""Hold the tip to a speed, and tell where the joints would not allow it."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ...kernel.numeric import Array
from ..joint_path import JointPath
from ..trajectory import Slowdown, Trajectory, interpolate

#: The share of the speed that is aimed for, the most that a sample may show, and what still counts.
_AIM, _MOST, _HELD = 0.995, 0.999, 0.98
_SHARES = np.linspace(0.0, 1.0, 5)


class TipSpeed:
    """A speed for the tip, whose place ``forward`` gives for any poses."""

    def __init__(self, forward: Callable[[Array], Array], speed: float) -> None:
        self._forward, self._speed = forward, speed

    def ceilings(self, path: JointPath) -> Array:
        """Return the path speed, at each pose, that gives the tip its speed."""
        return _AIM * self._speed / np.maximum(self._speeds(path.poses, path.tangents), 1e-100)

    def excess(self, times: Array, positions: Array, velocities: Array) -> Array:
        """Return, for each cubic, the factor by which it has to be slowed; 1 or less if by none."""
        speeds = self._speeds(*interpolate(times, positions, velocities, _instants(times)))
        return np.asarray(speeds.max(axis=1) / (_MOST * self._speed))

    def slowdowns(self, motion: Trajectory) -> tuple[Slowdown, ...]:
        """Return the spans of time in which the tip is more than 2% slow."""
        when = _instants(motion.times).ravel()
        positions, velocities = motion.at(when)
        speeds = self._speeds(positions, velocities)
        edges = np.diff(speeds < _HELD * self._speed, prepend=False, append=False).nonzero()[0]
        found = []
        for first, after in edges.reshape(-1, 2).tolist():
            slowest = first + int(speeds[first:after].argmin())
            start, end = when[max(first - 1, 0)], when[min(after, len(when) - 1)]
            point = tuple(self._forward(positions[slowest]).tolist())
            found.append(Slowdown(float(start), float(end), float(speeds[slowest]), point))
        return tuple(found)

    def _speeds(self, positions: Array, velocities: Array) -> Array:
        sizes = np.linalg.norm(velocities, axis=-1)
        nudges = 1e-6 * velocities / np.maximum(sizes, 1e-100)[..., None]
        moves = self._forward(positions + nudges) - self._forward(positions - nudges)
        return np.asarray(np.linalg.norm(moves, axis=-1) * sizes / 2e-6)


def _instants(times: Array) -> Array:
    """Return a row of times for each cubic."""
    return times[:-1, None] + np.diff(times)[:, None] * _SHARES
