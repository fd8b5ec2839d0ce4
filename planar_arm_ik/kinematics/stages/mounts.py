# cython: auto_pickle=False, infer_types=True
"""The first stage: how the arm's plane gets to a target. It is fixed, slides or turns.

All coordinates here are those of the plane: x and y in it, and a height above it. The *lift* is how
far the tip is above the plane, which only a rolled tool makes other than zero.
"""

import math

from ...kernel import scalars
from .. import quaternions
from ..joints import Span
from ..pairs.base import Pair
from ..plane import Plane
from ..quaternions import Vector
from .attempt import Attempt

#: A target this near an axis, as a fraction of the reach, has no bearing of its own.
AT_BASE = 1e-13
#: Stands in for the base, so that a target there can still have a bearing.
_SPECK = 1e-90


class Mount:
    """The plane stays where it is, and targets are projected on it.

    Attributes:
        sides: the ways in which the plane can meet a target, the preferred one first.
        level: the z of a target that is given as ``(x, y)``; NaN if that will not do.
        direction: that of a lift or a rail which carries the mount; else zero.
    """

    def __init__(self, plane: Plane, reach: float) -> None:
        self._origin, self._x_axis, self._y_axis, self._normal = plane
        self.projects, self.turns, self.reach = True, False, reach
        self.sides: tuple[float, ...] = (1.0,)
        self.at_base, self.direction = AT_BASE * reach, (0.0, 0.0, 0.0)
        self.level = plane.origin[2] if plane.normal_axis == 2 else math.nan

    def located(self, point: Vector) -> Vector:
        """Return a point of the base frame in the plane's."""
        origin = self._origin
        at = point[0] - origin[0], point[1] - origin[1], point[2] - origin[2]
        return (
            quaternions.dot(self._x_axis, at),
            quaternions.dot(self._y_axis, at),
            quaternions.dot(self._normal, at),
        )

    def lifted(self, at: Vector) -> Vector:
        """Return a point of the plane's frame in the base's."""
        point = quaternions.shifted(self._origin, at[0], self._x_axis)
        point = quaternions.shifted(point, at[1], self._y_axis)
        return quaternions.shifted(point, at[2], self._normal)

    def moved(self, value: float, at: Vector) -> Vector:
        """Return where a point that rides on the mount is, with the mount at this value."""
        return at[0], at[1], at[2] + value

    def place(self, attempt: Attempt, at: Vector, lift: float, side: float, bearing: float) -> None:
        """Bring the plane as near to a point as it can come."""
        attempt.value, attempt.x, attempt.y, attempt.off = 0.0, at[0], at[1], at[2] - lift

    def adjust(self, attempt: Attempt, lift: float) -> None:
        """Move on from a placement, as little as brings the tip itself into the plane."""
        self.place(attempt, attempt.at, lift, 1.0, 0.0)

    def on_axis(self, x: float, z: float) -> bool:
        """Return whether every value of the mount serves a point alike."""
        return False

    def wrist(self, attempt: Attempt, x: float, y: float) -> 'tuple[float, float]':
        """Return the pair's target for a tip. A turret has taken the bearing for itself."""
        x, y = x - attempt.hand[0], y - attempt.hand[1]
        if abs(x) <= self.at_base and math.hypot(x, y) <= self.at_base:
            bearing = 0.0 if self.turns else attempt.bearing
            return _SPECK * math.cos(bearing), _SPECK * math.sin(bearing)
        return x, y

    def approach(self, attempt: Attempt, pair: Pair, side: float) -> int:
        """Change an aim's placement to the reachable one that is nearest to its point."""
        attempt.x, attempt.y = self._reached(attempt, pair, attempt.x, attempt.y)
        return 0

    def _reached(self, attempt: Attempt, pair: Pair, x: float, y: float) -> 'tuple[float, float]':
        x, y = self.wrist(attempt, x, y)
        if attempt.keeps_angle:
            x, y = pair.nearest_at_angle(x, y, attempt.pitch)
        else:
            x, y = pair.nearest_point(x, y)
        return x + attempt.hand[0], y + attempt.hand[1]


class SlideMount(Mount):
    """A prismatic joint sets the plane's height, from ``low`` to ``high``."""

    def __init__(self, plane: Plane, reach: float, low: float, high: float) -> None:
        Mount.__init__(self, plane, reach)
        self.projects, self._low, self._high = False, low, high

    def place(self, attempt: Attempt, at: Vector, lift: float, side: float, bearing: float) -> None:
        """Slide to the point's height, or to the end of the travel."""
        height = scalars.clip(at[2] - lift, self._low, self._high)
        attempt.value, attempt.off = height, at[2] - lift - height
        attempt.x, attempt.y = at[0], at[1]


class TurretMount(Mount):
    """A joint along the plane's y axis turns it: to face the target (+1), or away from it (-1)."""

    def __init__(self, plane: Plane, reach: float, origin: Vector, span: Span) -> None:
        Mount.__init__(self, plane, reach)
        self.projects, self.turns, self.sides, self.level = False, True, (1.0, -1.0), math.nan
        self._x, _, self._height = self.located(origin)
        self._centre, self._half = span
        self._lower = scalars.rotated(1.0, 0.0, self._centre - self._half)
        self._upper = scalars.rotated(1.0, 0.0, self._centre + self._half)

    def moved(self, value: float, at: Vector) -> Vector:
        """Turn a point about the turret's axis."""
        out, up, cos, sin = at[0] - self._x, at[2] - self._height, math.cos(value), math.sin(value)
        return self._x + out * cos + up * sin, at[1], self._height + up * cos - out * sin

    def place(self, attempt: Attempt, at: Vector, lift: float, side: float, bearing: float) -> None:
        """Turn until the plane holds the point. On the axis, any turn does: keep the bearing."""
        if self.on_axis(at[0], at[2]):
            angle = bearing + math.pi if side < 0 else bearing
            self._turn(attempt, at, lift, angle, math.cos(angle), math.sin(angle))
            return
        out, across, offset = at[0] - self._x, self._height - at[2] + 0.0, self._height - lift
        square = out * out + across * across
        if square > offset * offset:
            ahead, scale = side * math.sqrt(square - offset * offset), 1 / square
        else:  # the plane cannot come so near to the axis
            ahead, scale = 0.0, 1 / (math.sqrt(square) * abs(offset))
        cos, sin = (out * ahead + across * offset) * scale, (across * ahead - out * offset) * scale
        self._turn(attempt, at, lift, scalars.atan2(sin, cos), cos, sin)

    def adjust(self, attempt: Attempt, lift: float) -> None:
        """Keep the tip on the side of the axis that it is on, and do not turn for rounding."""
        self._project(attempt, attempt.at, lift)
        if abs(attempt.off) > 2.5 * self.at_base and not self.on_axis(attempt.at[0], attempt.at[2]):
            self.place(attempt, attempt.at, lift, -1.0 if attempt.x < self._x else 1.0, 0.0)

    def on_axis(self, x: float, z: float) -> bool:
        """Return whether a point is on the turret's axis."""
        out, across, near = x - self._x, z - self._height, 100 * self.at_base
        return out * out + across * across <= near * near

    def approach(self, attempt: Attempt, pair: Pair, side: float) -> int:
        """Search the half turn on this side, by how far the plane is turned *away* from the point.

        With no sideways offset, the aim's own turn is the best.
        """
        _, towards, offset = self._polar(attempt)
        attempt.score = math.inf
        self._tried(attempt, pair, towards - attempt.value)
        if math.isinf(attempt.score):
            attempt.x = math.nan  # no pose has this pitch
        elif abs(offset) > self.at_base:
            middle = 0.0 if side > 0 else math.pi
            centre = middle + scalars.wrap(towards - self._centre - middle)
            for quarter in range(2):
                start = middle + (quarter - 1) * math.pi / 2
                for turns in range(-1, 2):
                    low = max(start, centre + turns * math.tau - self._half)
                    high = min(start + math.pi / 2, centre + turns * math.tau + self._half)
                    if low <= high:
                        first = low, self._tried(attempt, pair, low)
                        last = high, self._tried(attempt, pair, high)
                        self._narrow(attempt, pair, first, last, 40)
        return 0

    def _turn(
        self, attempt: Attempt, at: Vector, lift: float, angle: float, cos: float, sin: float
    ) -> None:
        turn = scalars.wrap(angle - self._centre)
        attempt.value = self._centre + scalars.clip(turn, -self._half, self._half)
        if abs(turn) > self._half:
            cos, sin = self._lower if turn < 0 else self._upper
        attempt.cos, attempt.sin = cos, sin
        self._project(attempt, at, lift)

    def _project(self, attempt: Attempt, at: Vector, lift: float) -> None:
        out, across, cos, sin = at[0] - self._x, self._height - at[2], attempt.cos, attempt.sin
        attempt.x, attempt.y = self._x + out * cos + across * sin, at[1]
        attempt.off = self._height - across * cos + out * sin - lift

    def _polar(self, attempt: Attempt) -> Vector:
        """Return the point's distance from the axis, its bearing, and the sideways offset."""
        out, across = attempt.at[0] - self._x, self._height - attempt.at[2]
        return math.hypot(out, across), math.atan2(across, out), self._height - attempt.hand[2]

    def _tried(self, attempt: Attempt, pair: Pair, away: float) -> float:
        """Take the plane's nearest point ``p`` to the point ``t`` at one turn, if it is the best.

        Return ``|p|^2 - 2 p.t`` within the plane. The score adds the offset's part of that.
        """
        radius, towards, offset = self._polar(attempt)
        ahead, up = radius * math.cos(away), attempt.at[1]
        x, y = self._reached(attempt, pair, self._x + ahead, up)
        in_plane = (x - self._x) * (x - self._x - 2 * ahead) + y * (y - 2 * up)
        score = in_plane - 2 * offset * radius * math.sin(away)
        if score < attempt.score - self._rounding(attempt):
            attempt.score, attempt.value, attempt.x, attempt.y = score, towards - away, x, y
        return in_plane

    def _narrow(
        self,
        attempt: Attempt,
        pair: Pair,
        first: 'tuple[float, float]',
        last: 'tuple[float, float]',
        depth: int,
    ) -> int:
        """Branch and bound between two turns, each given with what :meth:`_tried` returned.

        That value is a least of linear functions of ``cos(away)``, so it is concave and lies above
        its chord. The chord thus bounds the score, and tells where to try next.
        """
        radius, _, offset = self._polar(attempt)
        run = math.cos(last[0]) - math.cos(first[0])
        if not depth or abs(run) < 1e-15:
            return 0
        slope, middle = (last[1] - first[1]) / run, (first[0] + last[0]) / 2
        away = middle + scalars.wrap(math.atan2(2 * offset * radius, -slope) - middle)
        bound = first[1] - slope * math.cos(first[0]) - math.hypot(slope, 2 * offset * radius)
        if first[0] < away < last[0] and bound < attempt.score - self._rounding(attempt):
            between = away, self._tried(attempt, pair, away)
            self._narrow(attempt, pair, first, between, depth - 1)
            self._narrow(attempt, pair, between, last, depth - 1)
        return 0

    def _rounding(self, attempt: Attempt) -> float:
        at = attempt.at
        return (
            self.at_base / 10 * (self.reach + abs(self._x) + abs(at[0]) + abs(at[1]) + abs(at[2]))
        )
