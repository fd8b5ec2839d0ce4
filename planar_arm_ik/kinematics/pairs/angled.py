# cython: auto_pickle=False, infer_types=True
"""The pair for a tool angle: that of the arm up to the wrist, and one more joint for the tool."""

import math

from ...kernel import memory, scalars
from ...kernel.memory import Doubles
from . import base
from .base import Pair
from .chain import Chain
from .descent import Descent
from .faces import EXACT_JOINTS, Faces
from .limited import LimitedPair, limited_pair

#: How many joints, from the wrist back, may stop on their limits in turn.
_MAX_STOPS = 4
#: A pose that misses by less than this many times the allowance is worth mending.
_NEAR_MISS = 1e3
#: In a search for the nearest point at an angle, a radian counts for this many reaches.
_HEAVY = 30.0


class AngledPair(Pair):
    """Takes the wrist's position for its target, and gives the wrist's angle as the last.

    A wrist that would pass a limit stays on it. That fixes the direction of the link before it,
    which becomes the tool of a shorter arm. What that leaves unsolved goes to the faces.

    Args:
        pair: the pair of the links up to the wrist.
        chain: those links and their joints, then the wrist joint with a link of length zero.
        slack: how far the tip may miss, on a robot whose geometry is not exact.
    """

    def __init__(self, pair: Pair, chain: Chain, slack: float = 0.0) -> None:
        super().__init__(pair.arm)
        self._arguments = pair, chain, slack
        self.size, self._pair, self._chain, self._slack = len(chain), pair, chain, slack
        self._centre = float(chain.centres[self.size - 1])
        self._half = float(chain.halves[self.size - 1])
        self._reach, self._length = chain.reach, float(chain.lengths[self.size - 2])
        self._tolerance, self._descent = chain.tolerance, Descent(chain)
        #: The error, in radians or reaches, that may be due to rounding or to the slack.
        self._near_miss = min(_NEAR_MISS * (chain.tolerance + slack) / chain.reach, 0.05)
        self._has_faces = int(chain.limited.sum()) <= EXACT_JOINTS
        self.exact = pair.exact and (self._has_faces or self._half >= math.pi)
        self._faces: Faces | None = None  # these two are built when first needed
        self._shorter: AngledPair | None = None

    def solve_into(self, x: float, y: float, angle: float, a: Doubles, b: Doubles) -> int:
        """Write the branches for a wrist point and a tool angle."""
        found = self._pair.solve_into(x, y, angle, a, b)
        if not found and self._slack and x * x + y * y < 4 * self._reach * self._reach:
            u, v = self._pair.nearest_edge(x, y)
            if math.hypot(u - x, v - y) <= self._slack:
                found = self._pair.solve_into(u, v, angle, a, b)
        past_a = self._turn_wrist(angle, a) if found & base.HAS_A else math.inf
        past_b = self._turn_wrist(angle, b) if found & base.HAS_B else math.inf
        fits = base.HAS_A * (past_a <= base.ROUNDING) | base.HAS_B * (past_b <= base.ROUNDING)
        if fits == found & (base.HAS_A | base.HAS_B):
            return found
        if self.size > 3:
            fits = self._stop_both(x, y, angle, found, a, b)
        else:  # no joint is spare, so only a near miss can be mended
            if base.ROUNDING < past_a <= self._near_miss and self._rescue(x, y, angle, a):
                fits |= base.HAS_A
            if base.ROUNDING < past_b <= self._near_miss and self._rescue(x, y, angle, b):
                fits |= base.HAS_B
        return self.outcome(fits, math.sqrt(x * x + y * y), a, b)

    def nearest_edge(self, x: float, y: float) -> 'tuple[float, float]':
        """Return :meth:`nearest_point`: the angle alone may have been why there was no pose."""
        return self._pair.nearest_point(x, y)

    def nearest_point(self, x: float, y: float) -> 'tuple[float, float]':
        """Return the nearest point that the wrist can reach, whatever the tool's angle."""
        return self._pair.nearest_point(x, y)

    def nearest_at_angle(self, x: float, y: float, angle: float) -> 'tuple[float, float]':
        """Return the nearest point that the wrist can reach at an angle, or NaN if none."""
        u, v = self._pair.nearest_point(x, y)
        if self._half >= math.pi or self.has_pose(u, v, angle):
            return u, v
        if self._has_faces:
            return self._built_faces().nearest(x, y, angle)
        seed = self._chain.turned_to(self._chain.centres, angle)
        if math.isnan(seed[0]):
            return math.nan, math.nan
        pose = memory.floats_of(seed)
        self._descent.search(pose.data, x, y, angle, _HEAVY)
        return self.solved_tip(self._chain, memory.new_array(pose.data, 0, self.size), angle)

    def _turn_wrist(self, angle: float, pose: Doubles) -> float:
        """Write the wrist's angle, and return by how much that is past its limits."""
        for i in range(self.size - 1):
            angle -= pose[i]
        turn = scalars.wrap(angle - self._centre)
        pose[self.size - 1] = self._centre + turn
        return abs(turn) - self._half

    def _stop_both(
        self, x: float, y: float, angle: float, found: int, a: Doubles, b: Doubles
    ) -> int:
        """Keep each branch's wrist within its limits, and return which branches can."""
        stopped, fits = memory.floats(self.size), 0
        for branch in range(2):
            pose = b if branch else a
            base.copy(pose, stopped.data, self.size)
            if found >> branch & 1 and self._stop(x, y, angle, stopped.data, _MAX_STOPS):
                base.copy(stopped.data, pose, self.size)
                fits |= 1 << branch
        if not fits:
            for branch in range(2):
                if found >> branch & 1 and self._rescue(x, y, angle, b if branch else a):
                    fits |= 1 << branch
        return fits

    def _stop(self, x: float, y: float, angle: float, pose: Doubles, stops: int) -> bool:
        """Stop a pose's wrist on the limit that it passes, if a shorter arm can make up for it."""
        past, wrist = self._turn_wrist(angle, pose), self.size - 1
        pose[wrist] = scalars.onto_arc(pose[wrist], self._centre, self._half)
        if past <= base.ROUNDING or not stops or self.size == 3:
            return past <= base.ROUNDING
        angle -= pose[wrist]
        x, y = x - self._length * math.cos(angle), y - self._length * math.sin(angle)
        shorter, count = self._built_shorter(), wrist - 1
        a, b = memory.floats(count), memory.floats(count)
        found = shorter._pair.solve_into(x, y, angle, a.data, b.data)
        to_a = base.distance(a.data, pose, count) if found & base.HAS_A else math.inf
        to_b = base.distance(b.data, pose, count) if found & base.HAS_B else math.inf
        base.copy(a.data if to_a <= to_b else b.data, pose, count)
        return found != 0 and shorter._stop(x, y, angle, pose, stops - 1)

    def _rescue(self, x: float, y: float, angle: float, pose: Doubles) -> bool:
        """Replace a guess by the nearest pose on the faces, or failing those by a search."""
        if self._has_faces:
            guess, within = memory.floats(self.size), self._near_miss * self._reach
            base.copy(pose, guess.data, self.size)
            miss = self._built_faces().solve(x, y, angle, within, guess.data, pose)
            if self._tolerance < miss < within:
                miss = self._descent.descend(pose, x, y, angle, 1.0)
        else:
            miss = self._descent.search(pose, x, y, angle, 1.0)
        return miss <= self._tolerance + self._slack

    def _built_faces(self) -> Faces:
        if self._faces is None:
            self._faces = Faces(self._chain)
        return self._faces

    def _built_shorter(self) -> 'AngledPair':
        if self._shorter is None:
            chain = self._chain[: self.size - 1]
            paths = self._pair.paths if isinstance(self._pair, LimitedPair) else []
            # Curling as the longer arm does, it takes over from that without a jump.
            guides = [path[:, : self.size - 2] for path in paths]
            pair = limited_pair(self.arm.shortened(), chain[: self.size - 2], guides)
            self._shorter = AngledPair(pair, chain.to_wrist())
        return self._shorter
