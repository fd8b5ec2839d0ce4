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
from . import base, elbows
from .base import Pair

#: This far past a limit, in radians, the tip's tolerance has to decide.
_NEAR = 1e-6
#: The links turn by at most this between the samples of an edge of the workspace.
_STEP = 0.1
_ROUNDING = 1e-13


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
        best = self._nearest_flat(x, y, math.nan)
        return _nearer(x, y, best, self._nearest_on_box(x, y, (0.0, 0.0), (-1.0, 1.0)))

    def nearest_at_angle(self, x: float, y: float, angle: float) -> 'tuple[float, float]':
        """Return the nearest point at which the wrist can take an angle, or NaN if there is none.

        Each whole turn of the tool cuts a band from the motors' box, in which the wrist is allowed.
        """
        low, high, rates = self._low.data, self._high.data, self._rates.data
        if self.size == 2 or high[2] - low[2] >= self._periods.data[2]:
            return self.nearest_point(x, y)
        if self.has_pose(x, y, angle):
            return x, y
        best = self._nearest_flat(x, y, angle)
        u, v = rates[0] + rates[3] + rates[6], rates[4] + rates[7]  # the tool's turn for each motor
        least = min(u * low[0], u * high[0]) + min(v * low[1], v * high[1])
        most = max(u * low[0], u * high[0]) + max(v * low[1], v * high[1])
        width, far = abs(rates[8]) * (high[2] - low[2]), 1.0
        top = angle - min(rates[8] * low[2], rates[8] * high[2])
        for i in range(3):
            top, far = top - self._offsets.data[i], far + abs(low[i]) + abs(high[i])
        top += math.tau * math.ceil((least - _NEAR - top) / math.tau)
        while top - width <= most + _NEAR:
            band, size = (top - width, top), math.hypot(u, v)
            best = _nearer(x, y, best, self._nearest_on_box(x, y, (u, v), band))
            for edge in range(2 if size else 0):
                along, across = (top - edge * width) / (size * size), far / size
                start = u * along + v * across, v * along - u * across
                end = u * along - v * across, v * along + u * across
                best = _nearer(x, y, best, self._along(x, y, start, end, (0.0, 0.0), (-1.0, 1.0)))
            top += math.tau
        if math.isinf(best[0]):
            return math.nan, math.nan
        return best

    def _nearest_flat(self, x: float, y: float, angle: float) -> 'tuple[float, float]':
        """Return the nearer of the straight and the folded arm's tip on the target's bearing."""
        best, bearing = (math.inf, math.inf), math.atan2(y + 0.0, x)
        for is_folded in range(2):
            radius = abs(self._upper - self._fore) if is_folded else self._upper + self._fore
            point = radius * math.cos(bearing), radius * math.sin(bearing)
            if self.has_pose(point[0], point[1], angle):
                best = _nearer(x, y, best, point)
        return best

    def _nearest_on_box(
        self, x: float, y: float, rates: 'tuple[float, float]', band: 'tuple[float, float]'
    ) -> 'tuple[float, float]':
        """Return the nearest point with a motor on a limit, as :meth:`_along` does."""
        best, low, high = (math.inf, math.inf), self._low.data, self._high.data
        for side in range(4):
            start = (low[0], low[1]) if side < 2 else (high[0], high[1])
            end = (low[0], high[1]) if side % 2 else (high[0], low[1])
            best = _nearer(x, y, best, self._along(x, y, start, end, rates, band))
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
                first += self._step(x, y, (first, second), (1.0, 0.0))
            else:
                second += self._step(x, y, (first, second), (0.0, 1.0))
            steps += 1
        pose[0] = self._offsets.data[0] + rates[0] * first
        pose[1] = self._offsets.data[1] + rates[self.size] * first + rates[self.size + 1] * second
        if self.size == 2 or math.isnan(angle):
            return True
        carried = rates[6] * first + rates[7] * second
        third = self._lowest(2, angle - pose[0] - pose[1] - carried)
        if third < low[2] and third + self._periods.data[2] <= high[2]:
            third += self._periods.data[2]
        pose[2] = self._offsets.data[2] + carried + rates[8] * scalars.clip(third, low[2], high[2])
        past = max(low[2] - third, third - high[2])  # rounding grows as the elbow flattens
        return past <= _NEAR and past * abs(math.sin(pose[1])) <= base.ROUNDING

    def _lowest(self, joint: int, angle: float) -> float:
        """Return the motor's least value within its limits that makes its share of an angle."""
        value = (angle - self._offsets.data[joint]) / self._rates.data[joint * (self.size + 1)]
        period = self._periods.data[joint]
        return value + period * math.ceil((self._low.data[joint] - _NEAR - value) / period)

    def _along(
        self,
        x: float,
        y: float,
        start: 'tuple[float, float]',
        end: 'tuple[float, float]',
        rates: 'tuple[float, float]',
        band: 'tuple[float, float]',
    ) -> 'tuple[float, float]':
        """Return the nearest point as the motors sweep a line, or infinity.

        Only the part counts that is within their limits, and has ``rates @ motors`` in the band.
        """
        way, low, high = (end[0] - start[0], end[1] - start[1]), self._low.data, self._high.data
        part = _cut((0.0, 1.0), start[0], way[0], (low[0], high[0]))
        part = _cut(part, start[1], way[1], (low[1], high[1]))
        rise = rates[0] * way[0] + rates[1] * way[1]
        part = _cut(part, rates[0] * start[0] + rates[1] * start[1], rise, band)
        upper, fore = self._turns(way)
        steps = math.floor((part[1] - part[0]) * (abs(upper) + abs(fore)) / _STEP) + 1
        best, before, step, was_falling = (math.inf, math.inf), part[0], 0.0, True
        while step <= steps and part[0] <= part[1]:
            near, far = before, part[0] + (part[1] - part[0]) * step / steps
            before, is_falling = far, self._step(x, y, _on(start, way, far), way) > 0
            if was_falling and (step == steps or not is_falling):
                for _ in range(50 if step and not is_falling else 0):
                    middle = (near + far) / 2
                    if self._step(x, y, _on(start, way, middle), way) > 0:
                        near = middle
                    else:
                        far = middle
                first, second = _on(start, way, far)
                best = _nearer(x, y, best, self._tip(first, second))
            step, was_falling = step + 1, is_falling
        return best

    def _turns(self, way: 'tuple[float, float]') -> 'tuple[float, float]':
        """Return how far a move of the motors turns the shoulder, and the elbow."""
        rates = self._rates.data
        return rates[0] * way[0], rates[self.size] * way[0] + rates[self.size + 1] * way[1]

    def _step(
        self, x: float, y: float, motors: 'tuple[float, float]', way: 'tuple[float, float]'
    ) -> float:
        """Return the Gauss-Newton step towards a target, in moves of the motors along a way."""
        u, v = self._tip(motors[0], motors[1])
        shoulder = self._offsets.data[0] + self._rates.data[0] * motors[0]
        fore_x, fore_y = u - self._upper * math.cos(shoulder), v - self._upper * math.sin(shoulder)
        whole, fore = self._turns(way)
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


def _on(
    start: 'tuple[float, float]', way: 'tuple[float, float]', share: float
) -> 'tuple[float, float]':
    return start[0] + share * way[0], start[1] + share * way[1]


def _cut(
    part: 'tuple[float, float]', start: float, rise: float, allowed: 'tuple[float, float]'
) -> 'tuple[float, float]':
    """Narrow a range of shares to those at which ``start + share * rise`` is allowed."""
    low, high = allowed[0] - _ROUNDING - start, allowed[1] + _ROUNDING - start
    if abs(rise) <= _ROUNDING:
        return part[0], part[1] if low <= 0 <= high else -1.0
    return max(part[0], min(low / rise, high / rise)), min(part[1], max(low / rise, high / rise))
