# cython: auto_pickle=False, infer_types=True
"""The pair of an arm with joint limits: curled to the right, and curled to the left.

The radius sets how far the chain curls, and the bearing sets its first joint. A joint that would
pass a limit stays on it, and the tail beyond it is solved in the same way. The few targets that
neither curl serves go to the exact solver. It starts from the curl that came nearer, and that
branch gets the pose.
"""

import math
from collections.abc import Sequence

import numpy as np

from ...ideal.arm import Arm
from ...kernel import memory, scalars
from ...kernel.memory import Doubles
from ...kernel.numeric import Array
from . import base
from .base import Pair
from .chain import Chain
from .curl import DEGREE, fit_curl
from .curl_paths import curl_paths
from .descent import Descent
from .elbows import ElbowPair
from .region import Region

#: After this many joints have stopped on their limits, the exact solver takes over.
_MAX_TAILS = 24
#: A very long chain gets fewer tails: they have at most about this many links together.
_MAX_TAIL_LINKS = 1200


def limited_pair(arm: Arm, chain: Chain, guides: 'Sequence[Array]' = ()) -> Pair:
    """Return the pair that keeps an arm within its chain's limits; ``guides`` as for curls."""
    return ElbowPair(arm, chain) if len(chain) == 2 else LimitedPair(arm, chain, guides)


class Curl:
    """How a chain curls from ``joint`` on, along the first of some paths; its tail has the rest."""

    def __init__(self, chain: Chain, paths: 'Sequence[Array]', joint: int) -> None:
        self._joint, self._size = joint, len(chain) - joint
        self._length = float(chain.lengths[joint])
        self._centre, self._half = float(chain.centres[joint]), float(chain.halves[joint])
        fit = fit_curl(chain[joint:], paths[0])
        self._longest, self._shortest, self._least = fit.longest, fit.shortest, float(fit.floors[0])
        self._edges, self._lines = memory.floats_of(fit.floors[1:]), memory.ints_of(fit.lines)
        self._middles, self._scales = memory.floats_of(fit.middles), memory.floats_of(fit.scales)
        self._shares, self._leads = (
            memory.floats_of(fit.terms.real),
            memory.floats_of(fit.terms.imag),
        )
        self._starts = memory.floats_of(fit.corners[:-1])
        self._moves = memory.floats_of(np.diff(fit.corners, axis=0))
        self._tail = Curl(chain, paths[1:], joint + 1) if len(paths) > 1 else None

    def reach_for(self, x: float, y: float, pose: Doubles) -> float:
        """Write these joints, within their limits, and return by how far they miss a target."""
        radius = math.sqrt(x * x + y * y)
        reach = scalars.clip(radius, self._least, self._longest)
        piece = scalars.bisect(self._edges, reach)
        w = math.sqrt(self._longest - reach) - math.sqrt(reach - self._shortest)
        t = scalars.clip((w - self._middles.data[piece]) * self._scales.data[piece], -1.0, 1.0)
        share = lead = 0.0
        for i in range(piece * (DEGREE + 1), (piece + 1) * (DEGREE + 1)):
            share, lead = share * t + self._shares.data[i], lead * t + self._leads.data[i]
        wanted, miss = scalars.wrap(math.atan2(y, x) - lead - self._centre), abs(radius - reach)
        pose[self._joint] = self._centre + scalars.clip(wanted, -self._half, self._half)
        if abs(wanted) > self._half:
            x, y = scalars.rotated(x, y, -pose[self._joint])
            if self._tail is not None:
                return self._tail.reach_for(x - self._length, y, pose)
            miss = math.hypot(x - reach * math.cos(lead), y - reach * math.sin(lead))
        share, line = scalars.clip(share, 0.0, 1.0), self._lines.data[piece] * self._size
        for i in range(1, self._size):
            pose[self._joint + i] = self._starts.data[line + i] + share * self._moves.data[line + i]
        return miss


class LimitedPair(Pair):
    """Three links or more, within their limits."""

    def __init__(self, arm: Arm, chain: Chain, guides: 'Sequence[Array]' = ()) -> None:
        super().__init__(arm, chain, guides)
        self.region, self._descent = Region(chain), Descent(chain)
        self.exact = self.region.boundary is not None
        self._chain, self._tolerance = chain, 2 * chain.tolerance
        count = min(len(chain), _MAX_TAILS, _MAX_TAIL_LINKS // len(chain) + 1)
        a = curl_paths(chain, self.side, count, *guides[:1])
        b = curl_paths(chain, -self.side, count, *guides[1:])
        #: For A and for B, the corners of the path along which the whole chain curls.
        self.paths = [a[0], b[0]]
        self._a, self._b = Curl(chain, a, 0), Curl(chain, b, 0)

    def solve_into(self, x: float, y: float, angle: float, a: Doubles, b: Doubles) -> int:
        """Write the curls that reach a target, or else one exact pose."""
        radius, most = math.sqrt(x * x + y * y), self._tolerance
        if not radius <= self.core.max_reach + most:
            return 0
        a_miss, b_miss = self._a.reach_for(x, y + 0.0, a), self._b.reach_for(x, y + 0.0, b)
        found = base.HAS_A * (a_miss <= most) | base.HAS_B * (b_miss <= most)
        if not found:
            is_a = a_miss <= b_miss + most
            pose = a if is_a else b
            if self.region.solve(x, y, pose) or (
                not self.exact and self._descent.search(pose, x, y, 0.0, 0.0) <= most / 2
            ):
                found = base.HAS_A if is_a else base.HAS_B
        return self.outcome(found, radius, a, b)

    def covers(self, x: float, y: float) -> bool:
        """Return whether a point has a pose. If that takes a search, only the curls count."""
        if self.exact:
            return self.has_pose(x, y, 0.0)
        pose = memory.floats(self.size)
        miss = min(self._a.reach_for(x, y, pose.data), self._b.reach_for(x, y, pose.data))
        return miss <= self._tolerance

    def nearest_edge(self, x: float, y: float) -> 'tuple[float, float]':
        """Return the nearest point of the workspace's boundary, or that a search comes to."""
        if self.exact:
            return self.region.nearest_edge(x, y)
        pose = memory.floats(self.size)
        self._a.reach_for(x, y, pose.data)
        self._descent.search(pose.data, x, y, 0.0, 0.0)
        return self.solved_tip(self._chain, memory.new_array(pose.data, 0, self.size), None)
