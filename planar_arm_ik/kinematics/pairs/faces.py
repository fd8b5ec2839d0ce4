# cython: auto_pickle=False, infer_types=True
"""Poses with a given wrist point and tool angle: at least one, if the limits allow any.

The poses that meet both conditions fall into components. One that lies wholly within the limits
is found by any pose of it, or by that pose's mirror image. Any other component touches a *face*
of the limits, where a joint is on one. Fixing that joint merges two links, and leaves a shorter
arm with the same problem. So it is enough to try every face with three free joints or more.

Where there is no pose, the nearest one has no way nearer on its face: it is that face's
straightest or most folded pose. So the same faces, and those with fewer free joints, hold it.
"""

import math
from cmath import phase, rect
from collections.abc import Sequence
from itertools import product

from ...kernel import memory, scalars
from ...kernel.memory import Doubles
from . import base
from .chain import Chain

#: Faces grow threefold with each limited joint. Seven make 939 with three free joints or more.
EXACT_JOINTS = 7


class Face:
    """Some joints ``stopped`` on limits, and the rigid bodies between the others, given as NaN."""

    def __init__(self, lengths: 'Sequence[float]', stopped: 'Sequence[float]') -> None:
        free, bodies, self.turned = [], [0j], 0.0
        for joint in range(len(lengths)):
            if math.isnan(stopped[joint]):
                free.append(joint)
                bodies.append(0j)
            else:
                self.turned += stopped[joint]
            bodies[len(free)] += rect(lengths[joint], self.turned)
        ground, hand = bodies.pop(0), bodies.pop()
        self._ground_x, self._ground_y = ground.real, ground.imag
        self._hand_x, self._hand_y = hand.real, hand.imag
        self._stopped, self.free = memory.floats_of(stopped), memory.ints_of(free)
        self._lengths = memory.floats_of([abs(body) for body in bodies])
        self._bearings = memory.floats_of([phase(body) for body in bodies])
        #: The sum of the bodies from each one on, and the longest of them.
        self._sums, self._longest = memory.floats(len(free)), memory.floats(len(free))
        for k in range(len(bodies) - 1, -1, -1):
            self._sums.data[k] = self._sums.data[k + 1] + self._lengths.data[k]
            self._longest.data[k] = max(self._longest.data[k + 1], self._lengths.data[k])

    def span(
        self, x: float, y: float, angle: float, side: float, within: float, pose: Doubles
    ) -> bool:
        """Write the pose that comes nearest, heedless of limits, unless it is not ``within``."""
        hand_turn, count = angle - self.turned, self._lengths.size
        u, v = scalars.rotated(self._hand_x, self._hand_y, hand_turn)
        x, y, before = x - u - self._ground_x, y - v - self._ground_y, 0.0
        gap, total = math.sqrt(x * x + y * y), self._sums.data[0]
        if max(gap - total, 2 * self._longest.data[0] - total - gap) > within:
            return False
        base.copy(self._stopped.data, pose, self._stopped.size)
        for k in range(count):
            direction, length, rest = (
                math.atan2(y, x),
                self._lengths.data[k],
                self._sums.data[k + 1],
            )
            if k < count - 1:
                gap, reach = math.sqrt(x * x + y * y), rest
                if k < count - 2:  # leave the others a reach in the middle of what is feasible
                    least = max(2 * self._longest.data[k + 1] - rest, abs(gap - length))
                    reach = (min(rest, gap + length) + least) / 2
                direction -= side * _corner(gap, length, reach)
                x, y = x - length * math.cos(direction), y - length * math.sin(direction)
            pose[self.free.data[k]] = direction - self._bearings.data[k] - before
            before = direction - self._bearings.data[k]
        pose[self.free.data[count]] = hand_turn - before
        return True


class Faces:
    """The faces of a chain whose last link, the tool, starts at the wrist."""

    def __init__(self, chain: Chain) -> None:
        self._size, self._reach, self._tolerance = len(chain), chain.reach, chain.tolerance
        self._lengths = memory.floats_of(chain.lengths)
        self._centres, self._halves = (
            memory.floats_of(chain.centres),
            memory.floats_of(chain.halves),
        )
        choices = [
            (math.nan, centre - half, centre + half) if half < math.pi else (math.nan,)
            for centre, half in zip(chain.centres.tolist(), chain.halves.tolist(), strict=True)
        ]
        lengths = chain.lengths.tolist()
        self._faces = [Face(lengths, face) for face in product(*choices) if math.isnan(sum(face))]

    def solve(
        self, x: float, y: float, angle: float, within: float, guess: Doubles, pose: Doubles
    ) -> float:
        """Write the exact pose nearest to a guess, or else the best ``within``; return its miss."""
        tried, least, closest = memory.floats(self._size), math.inf, math.inf
        side = math.copysign(1.0, math.sin(guess[1]))
        for _ in range(2 if self._size > 3 else 1):  # two links keep their elbow
            for face in self._faces:
                if face.free.size < 3 or not face.span(x, y, angle, side, within, tried.data):
                    continue
                miss = self._reach * self._clip(tried.data, angle)
                if miss > within:
                    continue
                u, v = self._tip(tried.data)
                miss += math.hypot(u - x, v - y)
                apart = math.inf
                if miss <= self._tolerance:
                    apart = base.distance(tried.data, guess, self._size)
                if apart < closest or (closest == math.inf and miss < least):
                    least, closest = miss, apart
                    base.copy(tried.data, pose, self._size)
            side = -side
        return least

    def nearest(self, x: float, y: float, angle: float) -> 'tuple[float, float]':
        """Return the nearest wrist point at an angle to one that has no pose, or NaN."""
        tried, least, best_x, best_y = memory.floats(self._size), math.inf, math.nan, math.nan
        for face in self._faces:
            spans = face.span(x, y, angle, 1.0, least, tried.data)
            if spans and self._clip(tried.data, angle) <= base.ROUNDING:
                u, v = self._tip(tried.data)
                if math.hypot(u - x, v - y) < least:
                    least, best_x, best_y = math.hypot(u - x, v - y), u, v
        return best_x, best_y

    def _clip(self, pose: Doubles, angle: float) -> float:
        """Put a pose within the limits, and return by how much it then misses an angle."""
        for i in range(self._size):
            pose[i] = scalars.onto_arc(pose[i], self._centres.data[i], self._halves.data[i])
            angle -= pose[i]
        return abs(scalars.wrap(angle))

    def _tip(self, pose: Doubles) -> 'tuple[float, float]':
        x = y = 0.0
        for i in range(self._size - 2, -1, -1):
            x, y = scalars.rotated(x + self._lengths.data[i], y, pose[i])
        return x, y


def _corner(a: float, b: float, opposite: float) -> float:
    """Return the angle between sides ``a`` and ``b`` of a triangle; 0 or pi if it cannot close."""
    across = (opposite + a - b) * (opposite - a + b)
    along = (a + b + opposite) * (a + b - opposite)
    return 2 * math.atan2(math.sqrt(max(across, 0.0)), math.sqrt(max(along, 0.0)))
