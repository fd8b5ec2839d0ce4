# cython: auto_pickle=False, infer_types=True
"""Two links, and perhaps a wrist, whose limits are on the motors of a linkage.

Each angle is a linear function of its own motor and the earlier ones. So the limits are a box in
the motors' values, and not in the angles, and a whole turn of a motor may change a later angle.
"""

import math
from collections.abc import Sequence

import numpy as np

from ...ideal.arm import Arm
from ...kernel import memory, scalars
from ...kernel.memory import Doubles
from ...kernel.numeric import Array
from ..joints import Joint
from . import elbows
from .base import Pair

#: This far past a limit, in radians, the tip's tolerance has to decide.
_NEAR = 1e-6
#: The links turn by at most this between the samples of an edge of the workspace.
_STEP = 0.1


class CoupledPair(Pair):
    """Each branch is its one elbow, if some turns of the motors are within their limits.

    The angles come out in those turns. ``couplings[i, j]`` is how motor ``j`` turns angle ``i``.
    """

    def __init__(self, arm: Arm, joints: Sequence[Joint], couplings: Array) -> None:
        super().__init__(arm, joints, couplings)
        self.size, self._tolerance = len(joints), arm.tolerance
        self._upper, self._fore = arm.lengths
        self._rates = memory.floats_of(couplings + np.diag([joint.sign for joint in joints]))
        self._offsets = memory.floats_of([joint.offset for joint in joints])
        self._periods = memory.floats_of([joint.period for joint in joints])
        self._low = memory.floats_of([joint.few_turns[0] for joint in joints])
        self._high = memory.floats_of([joint.few_turns[1] for joint in joints])

    def solve_into(self, x: float, y: float, angle: float, a: Doubles, b: Doubles) -> int:
        """Write the elbows that are within the limits. An angle of NaN leaves the wrist out."""
        radius, most = math.sqrt(x * x + y * y), self._upper + self._fore
        if not abs(self._upper - self._fore) - self._tolerance <= radius <= most + self._tolerance:
            return 0
        bend, lead = elbows.elbow_triangle(self._upper, self._fore, radius)
        bearing, found = math.atan2(y + 0.0, x), 0
        for branch in range(2):
            side, pose = -self.side if branch else self.side, b if branch else a
            pose[0], pose[1] = bearing - side * lead, side * bend
            found |= self._fit(x, y, angle, pose) << branch
        return self.outcome(found, radius, a, b)

    def nearest_point(self, x: float, y: float) -> 'tuple[float, float]':
        """Return the reachable point nearest to any target, whatever the tool's angle."""
        if self.has_pose(x, y, math.nan):
            return x, y
        return self.nearest_edge(x, y)

    def nearest_edge(self, x: float, y: float) -> 'tuple[float, float]':
        """Return the nearest point at which a motor is on a limit, or the elbow is flat."""
        best, bearing = (math.inf, math.inf), math.atan2(y + 0.0, x)
        for joint in range(2):
            best = _nearer(x, y, best, self._along(x, y, joint, self._low.data[1 - joint]))
            best = _nearer(x, y, best, self._along(x, y, joint, self._high.data[1 - joint]))
            radius = abs(self._upper - self._fore) if joint else self._upper + self._fore
            point = radius * math.cos(bearing), radius * math.sin(bearing)
            if self.has_pose(point[0], point[1], math.nan):
                best = _nearer(x, y, best, point)
        return best

    def _fit(self, x: float, y: float, angle: float, pose: Doubles) -> bool:
        """Try each turn of the two motors for the angles in ``pose``."""
        first, elbow = self._lowest(0, pose[0]), pose[1]
        while first <= self._high.data[0] + _NEAR:
            second = self._lowest(1, elbow - self._rates.data[self.size] * first)
            while second <= self._high.data[1] + _NEAR:
                if self._write(x, y, angle, first, second, pose):
                    return True
                second += self._periods.data[1]
            first += self._periods.data[0]
        return False

    def _write(
        self, x: float, y: float, angle: float, first: float, second: float, pose: Doubles
    ) -> bool:
        """Write the angles for the motors' values, and return whether they keep the limits."""
        low, high, rates = self._low.data, self._high.data, self._rates.data
        # If rounding has put one motor past a limit, the other takes that up.
        steps = 0
        while steps or not (low[0] <= first <= high[0] and low[1] <= second <= high[1]):
            first, second = (
                scalars.clip(first, low[0], high[0]),
                scalars.clip(second, low[1], high[1]),
            )
            u, v = self._tip(first, second)
            if math.hypot(u - x, v - y) <= self._tolerance:
                break
            if steps == 4:
                return False
            if steps % 2:
                first += self._step(x, y, 0, first, second)
            else:
                second += self._step(x, y, 1, first, second)
            steps += 1
        pose[0] = self._offsets.data[0] + rates[0] * first
        pose[1] = self._offsets.data[1] + rates[self.size] * first + rates[self.size + 1] * second
        if self.size == 2 or math.isnan(angle):
            return True
        carried = rates[6] * first + rates[7] * second
        third = self._lowest(2, angle - pose[0] - pose[1] - carried)
        pose[2] = self._offsets.data[2] + carried + rates[8] * scalars.clip(third, low[2], high[2])
        return third <= high[2] + _NEAR

    def _lowest(self, joint: int, angle: float) -> float:
        """Return the motor's least value within its limits that makes its share of an angle."""
        value = (angle - self._offsets.data[joint]) / self._rates.data[joint * (self.size + 1)]
        period = self._periods.data[joint]
        return value + period * math.ceil((self._low.data[joint] - _NEAR - value) / period)

    def _along(self, x: float, y: float, joint: int, other: float) -> 'tuple[float, float]':
        """Return the nearest point as one motor sweeps its range, and the other stands still."""
        low, high = self._low.data[joint], self._high.data[joint]
        rate = abs(self._rates.data[joint]) + abs(self._rates.data[self.size + joint])
        parts = math.floor((high - low) * rate / _STEP) + 1
        best, before, part, was_falling = (math.inf, math.inf), low, 0.0, True
        while part <= parts:
            start, end = before, low + (high - low) * part / parts
            before, is_falling = end, self._falls(x, y, joint, end, other)
            if was_falling and (part == parts or not is_falling):
                for _ in range(50 if part and not is_falling else 0):
                    middle = (start + end) / 2
                    if self._falls(x, y, joint, middle, other):
                        start = middle
                    else:
                        end = middle
                best = _nearer(
                    x, y, best, self._tip(other if joint else end, end if joint else other)
                )
            part, was_falling = part + 1, is_falling
        return best

    def _falls(self, x: float, y: float, joint: int, value: float, other: float) -> bool:
        """Return whether the tip comes nearer as a motor's value grows."""
        return self._step(x, y, joint, other if joint else value, value if joint else other) > 0

    def _step(self, x: float, y: float, joint: int, first: float, second: float) -> float:
        """Return the Gauss-Newton step of one motor towards a target."""
        u, v = self._tip(first, second)
        shoulder = self._offsets.data[0] + self._rates.data[0] * first
        fore_x, fore_y = u - self._upper * math.cos(shoulder), v - self._upper * math.sin(shoulder)
        whole, fore = self._rates.data[joint], self._rates.data[self.size + joint]
        along, across = -whole * v - fore * fore_y, whole * u + fore * fore_x
        return (along * (x - u) + across * (y - v)) / (along * along + across * across + 1e-300)

    def _tip(self, first: float, second: float) -> 'tuple[float, float]':
        rates, offsets = self._rates.data, self._offsets.data
        elbow = offsets[1] + rates[self.size] * first + rates[self.size + 1] * second
        x, y = self._upper + self._fore * math.cos(elbow), self._fore * math.sin(elbow)
        x, y = scalars.rotated(x, y, offsets[0] + rates[0] * first)
        return x, y


def _nearer(
    x: float, y: float, first: 'tuple[float, float]', second: 'tuple[float, float]'
) -> 'tuple[float, float]':
    if math.hypot(second[0] - x, second[1] - y) < math.hypot(first[0] - x, first[1] - y):
        return second
    return first
