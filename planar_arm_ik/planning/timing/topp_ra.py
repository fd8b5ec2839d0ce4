# cython: infer_types=True
"""The fastest way along a joint path, within limits on velocity and acceleration.

This is the reachability pass of Pham and Pham's TOPP-RA, with one difference: the constraints are
those of the cubic that a trajectory controller draws between two samples. So the limits hold
between the samples as well as at them.

The unknowns are the squared path speeds ``x``. An interval of length ``h`` is crossed in
``2 h / (sqrt(x0) + sqrt(x1))``. With chord ``c`` and tangents ``c - e0`` and ``c - e1``, the
cubic's acceleration is largest at an end, and at its start that is::

    (c (x1 - x0) + 4 e0 x0 + 2 e1 x1 + (4 e0 + 2 e1) sqrt(x0 x1)) / (2 h)

The root lies between ``x0`` and ``x1``, so bounding both cases gives linear constraints.
"""

import math

import numpy as np

from ...kernel import memory
from ...kernel.memory import Floats
from ...kernel.numeric import Array
from ..joint_path import JointPath


class TimeScaling:
    """The largest squared speed at each pose of a path from which the rest can be driven.

    Args:
        path: the path.
        velocity, acceleration: each joint's limits.
        ceilings: a further limit on the path speed at each pose.
    """

    def __init__(
        self, path: JointPath, velocity: Array, acceleration: Array, ceilings: 'Array | None' = None
    ) -> None:
        self._path, self._acceleration = path, memory.floats_of(acceleration)
        squares = np.where(path.stops, 0.0, math.inf if ceilings is None else ceilings**2)
        self._squares = memory.floats_in(squares)
        self._look_back(memory.floats_of(velocity))

    def admits(self, speed: float) -> bool:
        """Return whether the path can be entered at this speed."""
        return speed**2 <= self._squares.data[0] * (1 + 1e-9)

    def speeds(self, start: float) -> Array:
        """Return the highest speed at each pose, from a first speed that the path admits."""
        result = memory.new_array(self._squares.data, 0, self._squares.size)
        x = memory.floats_in(result)
        x.data[0] = start**2
        for i in range(x.size - 1):
            if x.data[i + 1] > x.data[i]:
                x.data[i + 1] = min(x.data[i + 1], self._reachable(i, x.data[i], False))
        return np.sqrt(result)

    def _look_back(self, velocity: Floats) -> None:
        x = self._squares.data
        for i in range(self._path.count - 1):
            steady = self._steady(i, velocity)
            x[i], x[i + 1] = min(x[i], steady), min(x[i + 1], steady)
        for i in range(self._path.count - 2, -1, -1):
            if x[i] > x[i + 1]:
                x[i] = min(x[i], self._reachable(i, x[i + 1], True))

    def _steady(self, i: int, velocity: Floats) -> float:
        """Return the largest steady ``x`` on an interval. Below it, a pass may look one way."""
        path, need = self._path, 1e-300
        for j in range(path.size):
            at = i * path.size + j
            chord, first, last = path.chords.data[at], path.first.data[at], path.last.data[at]
            # The velocity is a quadratic, so it is bounded by its three control points.
            middle = abs(1.5 * chord - first) + abs(1.5 * chord - last)
            pace = max(abs(first), abs(last), middle) / velocity.data[j]
            e0, e1 = chord - first, chord - last
            bend = max(abs(4 * e0 + 2 * e1), abs(2 * e0 + 4 * e1)) / path.steps.data[i]
            need = max(need, pace * pace, bend / self._acceleration.data[j])
        return 1 / need

    def _reachable(self, i: int, x: float, backwards: bool) -> float:
        """Return the largest ``x`` at an interval's end, given that at its start; or backwards."""
        path, most = self._path, math.inf
        for j in range(path.size):
            at = i * path.size + j
            c, room = path.chords.data[at], 2 * path.steps.data[i] * self._acceleration.data[j]
            e0, e1 = c - path.first.data[at], c - path.last.data[at]
            if backwards:
                e0, e1 = e1, e0
            # Both ends of the cubic, and both cases of the root.
            most = min(
                most,
                _bound(8 * e0 + 2 * e1 - c, 2 * e1 + c, x, room),
                _bound(4 * e0 - c, 4 * e0 + 4 * e1 + c, x, room),
                _bound(-4 * e0 - 4 * e1 - c, c - 4 * e1, x, room),
                _bound(-2 * e0 - c, c - 2 * e0 - 8 * e1, x, room),
            )
        return most


def _bound(p: float, q: float, x: float, room: float) -> float:
    """Solve ``|p x + q y| <= room`` for ``y``. With like signs, the steady bound has met it."""
    return (abs(p) * x + room) / abs(q) if p * q < 0 else math.inf
