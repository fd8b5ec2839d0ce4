# cython: auto_pickle=False, infer_types=True
"""Two links within their limits: the elbow to the right, and to the left."""

import math

from ...ideal.arm import Arm
from ...kernel import scalars
from ...kernel.memory import Doubles
from . import base
from .base import Pair
from .chain import Chain
from .region import Region

#: This near a limit (rad) or a flat elbow (of the reach), the tip's tolerance has to decide.
_NEAR = 1e-4


def elbow_triangle(upper: float, fore: float, radius: float) -> tuple[float, float]:
    """Return the elbow's bend for the nearest radius that two links reach, and the tip's lead.

    With ``side`` +1 or -1, the joints are at ``bearing - side * lead`` and ``side * bend``.
    """
    most, least = upper + fore, abs(upper - fore)
    r = scalars.clip(radius, max(least, 1e-100), most)
    # The squared sine and cosine of half the bend, times a common factor.
    across, along = (most - r) * (most + r), (r - least) * (r + least)
    sine, cosine = math.sqrt(across), math.sqrt(along)
    lead = scalars.atan2(2 * fore * sine * cosine, most * along + (upper - fore) * across)
    return 2 * scalars.atan2(sine, cosine), lead


class ElbowPair(Pair):
    """Each branch is its one pose, if the limits allow it."""

    def __init__(self, arm: Arm, chain: Chain) -> None:
        super().__init__(arm, chain)
        self.region, self._tolerance = Region(chain), 2 * chain.tolerance
        self._upper, self._fore = arm.lengths
        self._shoulder, self._elbow = chain.centres.tolist()
        self._shoulder_half, self._elbow_half = chain.halves.tolist()

    def solve_into(self, x: float, y: float, angle: float, a: Doubles, b: Doubles) -> int:
        """Write the elbows that are within the limits."""
        radius = math.sqrt(x * x + y * y)
        most, least = self._upper + self._fore, abs(self._upper - self._fore)
        if not radius <= most + 2 * self._tolerance:
            return 0
        bend, lead = elbow_triangle(self._upper, self._fore, radius)
        bearing, found = scalars.atan2(y + 0.0, x), 0
        is_flat = not least + _NEAR * most < radius < (1 - _NEAR) * most
        for branch in range(2):
            side, pose = -self.side if branch else self.side, b if branch else a
            first = scalars.wrap(bearing - side * lead - self._shoulder)
            second = scalars.wrap(side * bend - self._elbow)
            excess = max(abs(first) - self._shoulder_half, abs(second) - self._elbow_half)
            pose[0], pose[1] = self._shoulder + first, self._elbow + second
            if is_flat or base.ROUNDING < excess <= _NEAR:
                found |= self._mend(x, y, side, pose) << branch
            else:
                found |= (excess <= base.ROUNDING) << branch
        return self.outcome(found, radius, a, b)

    def nearest_edge(self, x: float, y: float) -> 'tuple[float, float]':
        """Return the nearest point of the workspace's boundary."""
        return self.region.nearest_edge(x, y)

    def _mend(self, x: float, y: float, side: float, pose: Doubles) -> bool:
        """Put a pose within the limits, and return whether it is still on the target."""
        # The forearm is aimed last, so that it takes up what rounding has done to the rest.
        pose[0] = scalars.onto_arc(pose[0], self._shoulder, self._shoulder_half)
        along, across = scalars.rotated(x, y, -pose[0])
        along -= self._upper
        pose[1] = scalars.onto_arc(scalars.atan2(across, along), self._elbow, self._elbow_half)
        cos, sin = math.cos(pose[1]), math.sin(pose[1])
        miss = math.hypot(along - self._fore * cos, across - self._fore * sin)
        return miss <= self._tolerance and side * sin > -base.ONE_POSE
