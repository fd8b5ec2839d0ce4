# cython: auto_pickle=False, infer_types=True
"""Bring the tip towards a target within the limits, by damped least squares.

This is local, and proves nothing. It shapes the curls once for each robot, mends rounding, and
stands in for the exact methods on arms that are too long for them.
"""

import math

import numpy as np

from ...kernel import memory, scalars
from ...kernel.memory import Doubles
from ...kernel.numeric import Array
from .chain import Chain

_MAX_ROUNDS = 80
_MAX_STEP = 0.3  # rad
_ARRIVED = 1e-13  # of the reach
_STUCK = 1e3  # damping at which steps have become too small to matter
_SEEDS = 24


class Trial:
    """A pose, as ``offsets`` from the joints' centres, and its errors in units of the reach."""

    def __init__(self, size: int) -> None:
        self.offsets = memory.floats(size)
        #: From each joint to the tip.
        self.levers_x, self.levers_y = memory.floats(size), memory.floats(size)
        self.error_x = self.error_y = self.error_angle = self.miss = 0.0


class Descent:
    """Descends on one chain. ``weight`` is how many reaches a radian off ``angle`` counts for."""

    def __init__(self, chain: Chain) -> None:
        self._size, self._reach, self._tolerance = len(chain), chain.reach, chain.tolerance
        self._chain, self._lengths = chain, memory.floats_of(chain.lengths / chain.reach)
        self._centres = memory.floats_of(chain.centres)
        self._bounds = memory.floats_of(np.where(chain.limited, chain.halves, np.inf))

    def descended(self, seed: Array, x: float) -> Array:
        """Return the pose that descent leads to, for a target on the x axis."""
        pose = memory.floats_of(seed)
        self.descend(pose.data, x, 0.0, 0.0, 0.0)
        return memory.new_array(pose.data, 0, self._size)

    def descend(self, pose: Doubles, x: float, y: float, angle: float, weight: float) -> float:
        """Move a pose as near as it will go, and return by how far it misses."""
        best, tried, damping = Trial(self._size), Trial(self._size), 0.1
        for i in range(self._size):
            offset = scalars.wrap(pose[i] - self._centres.data[i])
            best.offsets.data[i] = scalars.clip(offset, -self._bounds.data[i], self._bounds.data[i])
        self._measure(best, x, y, angle, weight)
        for _ in range(_MAX_ROUNDS):
            if not best.miss > _ARRIVED or damping >= _STUCK:
                break
            self._step(best, weight, damping * best.miss + 1e-14, tried.offsets.data)
            self._measure(tried, x, y, angle, weight)
            if tried.miss < best.miss * (1 - 1e-13):
                best, tried, damping = tried, best, max(0.4 * damping, 1e-6)
            else:
                damping *= 8.0
        for i in range(self._size):
            pose[i] = self._centres.data[i] + best.offsets.data[i]
        return best.miss * self._reach

    def search(self, pose: Doubles, x: float, y: float, angle: float, weight: float) -> float:
        """Descend from a pose and, if that fails, from seeds that are the same every time."""
        least = self.descend(pose, x, y, angle, weight)
        if least > self._tolerance:
            least = self.descend(pose, x, y, angle, weight)
        if least <= self._tolerance:
            return least
        shares = np.random.default_rng(0).uniform(-1, 1, (_SEEDS, self._size))
        shares[::2] = np.clip(shares[::2, :1] + 0.5 * shares[::2], -1, 1)  # curled to one side
        for seed in self._chain.centres + shares * self._chain.halves:
            memory.let_others_run()
            tried = memory.floats_of(seed)
            miss = self.descend(tried.data, x, y, angle, weight)
            if miss < least:
                least = miss
                for i in range(self._size):
                    pose[i] = tried.data[i]
            if least <= self._tolerance:
                break
        return least

    def _measure(self, trial: Trial, x: float, y: float, angle: float, weight: float) -> None:
        xs, ys, heading = trial.levers_x.data, trial.levers_y.data, 0.0
        for i in range(self._size):
            heading += self._centres.data[i] + trial.offsets.data[i]
            xs[i], ys[i] = scalars.rotated(self._lengths.data[i], 0.0, heading)
        for i in range(self._size - 1, 0, -1):
            xs[i - 1] += xs[i]
            ys[i - 1] += ys[i]
        trial.error_x, trial.error_y = x / self._reach - xs[0], y / self._reach - ys[0]
        trial.error_angle = weight * scalars.wrap(angle - heading)
        trial.miss = math.hypot(math.hypot(trial.error_x, trial.error_y), trial.error_angle)

    def _step(self, trial: Trial, weight: float, ridge: float, out: Doubles) -> None:
        """Write the offsets after one step. Joint i's column of the Jacobian is (u, v, weight)."""
        uu = vv = ww = ridge
        uv = uw = vw = 0.0
        for i in range(self._size):
            u, v = -trial.levers_y.data[i], trial.levers_x.data[i]
            # A joint with little room left in its downhill direction takes a small share.
            downhill = u * trial.error_x + v * trial.error_y + weight * trial.error_angle
            way = 1.0 if downhill > 0 else -1.0 if downhill < 0 else 0.0
            room = min(self._bounds.data[i] - way * trial.offsets.data[i], math.pi)
            out[i] = share = room + 0.05 if room > 1e-12 else 0.0
            uu, uv, uw = uu + share * u * u, uv + share * u * v, uw + share * u * weight
            vv, vw, ww = vv + share * v * v, vw + share * v * weight, ww + share * weight * weight
        # Solve the normal equations by elimination. Only rounding takes a pivot below the ridge.
        vv, vw, ww = max(vv - uv * uv / uu, ridge), vw - uv * uw / uu, ww - uw * uw / uu
        error_v = trial.error_y - trial.error_x * uv / uu
        error_w = trial.error_angle - trial.error_x * uw / uu - error_v * vw / vv
        pull_w = error_w / max(ww - vw * vw / vv, ridge)
        pull_v = (error_v - vw * pull_w) / vv
        pull_u = (trial.error_x - uv * pull_v - uw * pull_w) / uu
        square = 0.0
        for i in range(self._size):
            u, v = -trial.levers_y.data[i], trial.levers_x.data[i]
            out[i] *= u * pull_u + v * pull_v + weight * pull_w
            square += out[i] * out[i]
        scale = max(math.sqrt(square) / _MAX_STEP, 1.0)
        for i in range(self._size):
            bound = self._bounds.data[i]
            out[i] = scalars.clip(trial.offsets.data[i] + out[i] / scale, -bound, bound)
