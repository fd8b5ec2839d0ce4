# cython: auto_pickle=False, infer_types=True
"""A lift or a rail: a spare joint that carries the whole arm.

Its *travel* depends on the target alone. It prefers to hold the target a fixed *lead* along its way
from the arm, and less of that as the target is further to the side. If the arm has no pose there,
it takes the nearest travel at which it has one.
"""

import math

from ...kernel import scalars
from ...kernel.memory import Doubles
from .. import quaternions
from ..quaternions import Vector
from .aiming import PoseAiming
from .attempt import Attempt
from .mounts import Mount
from .solver import Solver

#: In reaches: how finely all of the travel is searched, and how finely its best place is.
_COARSE, _FINE = 0.004, 1e-10
#: An angle under this, in radians, is taken for none: see ``MAX_TILT``.
_SLIGHT = 0.01
#: An orientation that is missed by less than this, in radians, is met.
_MET = 1e-7
#: How many values of a roll are tried, where it shares a turn with a turret on a rail.
_ROLLS = 256


class CarriedSolver(Solver):
    """Chooses the travel, from ``low`` to ``high``, and leaves the rest to the arm's own solver.

    ``centre`` is the point of the plane's frame from which the lead counts.
    """

    def __init__(self, arm: Solver, centre: Vector, low: float, high: float, lead: float) -> None:
        Solver.__init__(self, arm.aiming, arm.pair, arm.values, arm.tolerance)
        self._arm, self._centre, self._low, self._high, self._lead = arm, centre, low, high, lead
        self._is_lift = arm.mount.turns and _is_in_plane(arm.mount)

    def preferred(self, point: Vector) -> float:
        """Return the travel that the rule gives for a point, limits aside."""
        seen = quaternions.shifted(self.mount.located(point), -1.0, self._centre)
        along = quaternions.dot(seen, self.mount.direction)
        x, y, z = quaternions.shifted(seen, -along, self.mount.direction)
        aside = x * x + y * y + (z * z if self.mount.turns else 0.0)
        reach = self.mount.reach + abs(self._centre[0])
        return along - self._lead * max(1 - aside / (reach * reach), 0.0)

    def start_from(self, attempt: Attempt, pose: Doubles) -> None:
        """Also stand at the pose's travel, for :meth:`solve_side`."""
        self._arm.start_from(attempt, pose)
        attempt.travel = self.values.angle(pose, self.pair.size + 2)

    def solve_attempt(self, attempt: Attempt, clamp: bool) -> int:
        """Solve for the point, or else as the arm does at the travel that brings it nearest."""
        return self._solve_or_approach(attempt) or self._arm.solve_attempt(attempt, clamp)

    def solve_exactly(self, attempt: Attempt) -> int:
        """Solve for the point. A turret faces it if it can, unless the tool needs the back."""
        return self._seek(attempt, self._is_lift)

    def _solve_or_approach(self, attempt: Attempt) -> int:
        """Solve for the point, or else leave the attempt at the travel that brings it nearest."""
        return self.solve_exactly(attempt) or (self._seek(attempt, False) if self._is_lift else 0)

    def _seek(self, attempt: Attempt, keeps_turn: bool) -> int:
        preferred = scalars.clip(self.preferred(attempt.point), self._low, self._high)
        attempt.travel = best = preferred
        way = -1 if self._is_lift and self._arm.prefers_back(attempt) else 1
        found, least = self._arm.solve_exactly(attempt), math.inf
        if found and attempt.side == way:
            return found
        for side in self._arm.sides(attempt)[::way]:
            search = _Search(self._arm.guide(), attempt, side, keeps_turn)
            search.run(preferred, self._low, self._high)
            attempt.travel = search.travel
            is_near = search.distance <= self.tolerance
            found = self._arm.solve_attempt(attempt, True) if is_near else 0
            if found and not attempt.clamped:
                return found
            if search.distance < least:
                best, least = search.travel, search.distance
        attempt.travel = best
        return self._arm.solve_exactly(attempt)

    def solve_side(self, attempt: Attempt, side: float) -> int:
        """Solve from one side, at the attempt's own travel."""
        return self._arm.solve_side(attempt, side)

    def nearest_point(self, attempt: Attempt) -> Vector:
        """Return the nearest point at any travel, and leave the attempt at that travel."""
        self._solve_or_approach(attempt)
        return self._arm.nearest_point(attempt)

    def sides(self, attempt: Attempt) -> 'tuple[float, ...]':
        """Return the arm's."""
        return self._arm.sides(attempt)


class YawingSolver(CarriedSolver):
    """For an orientation, on a rail under a turret. The tool's yaw then settles the travel.

    Where that leaves no pose, or the tool points along the turret's axis, the usual rule holds.
    """

    def __init__(self, arm: Solver, centre: Vector, low: float, high: float, lead: float) -> None:
        CarriedSolver.__init__(self, arm, centre, low, high, lead)
        self._aiming: PoseAiming = arm.aiming  # type: ignore[assignment]

    def solve_exactly(self, attempt: Attempt) -> int:
        """Go to where the arm's plane holds both the point and the tool."""
        attempt.at = quaternions.shifted(self.mount.located(attempt.point), -1.0, self._centre)
        self._aiming.orient(attempt)
        link, anchor = attempt.link, attempt.anchor
        x, _, z = attempt.axis
        normal = (-z, 0.0, x) if self._aiming.rolls else (x, 0.0, z)
        leans = math.hypot(x, z) > _SLIGHT
        found = self._solve_across(attempt, anchor, normal, self._aiming.rolls) if leans else 0
        found = found or CarriedSolver.solve_exactly(self, attempt)
        if found or leans or not self._aiming.rolls:
            return found
        # The turret and the roll share the yaw. Let the rail take what the roll's limits refuse.
        travel, found = attempt.travel, self._solve_across(attempt, anchor, normal, True)
        for tried in range(_ROLLS):
            if found:
                break
            share = (1 - 2 * (tried % 2)) * (1 - 2.0 * (tried // 2) / _ROLLS)  # from both limits in
            roll = self._aiming.roll_centre + share * self._aiming.roll_half
            unrolled = quaternions.product(link, quaternions.about(self._aiming.axis, -roll))
            x, _, z = quaternions.rotated(unrolled, (0.0, 0.0, 1.0))
            found = self._solve_across(attempt, anchor, (x, 0.0, z), False)
        attempt.travel = attempt.travel if found else travel
        return found

    def _solve_across(
        self, attempt: Attempt, anchor: Vector, normal: Vector, may_reverse: bool
    ) -> int:
        """Solve at the travel that gives the plane a normal, or perhaps the opposite one.

        ``anchor`` is the point of the roll's axis that is nearest to the tip, seen from the centre.
        """
        across = quaternions.dot(normal, anchor)
        offset = math.hypot(normal[0], normal[2]) * (self._centre[2] + self._aiming.lever[2])
        rate, best, least = quaternions.dot(normal, self.mount.direction), math.nan, _SLIGHT
        for reversed_ in range(1 + may_reverse if rate else 0):
            travel = (across - offset if reversed_ else across + offset) / rate
            attempt.travel = scalars.clip(travel, self._low, self._high)
            is_on_rail = abs(attempt.travel - travel) <= _COARSE * self.mount.reach
            found = self._arm.solve_exactly(attempt) if is_on_rail else 0
            if found and attempt.missed < _MET:
                return found
            if found and attempt.missed < least:
                best, least = attempt.travel, attempt.missed
        if math.isnan(best):
            return 0
        attempt.travel = best
        return self._arm.solve_exactly(attempt)


def _is_in_plane(mount: Mount) -> bool:
    """Return whether the carriage's way lies in the plane, wherever the mount has moved that."""
    x, _, z = mount.direction
    return not mount.projects and abs(z) + mount.turns * abs(x) < _SLIGHT


class _Search:
    """Finds the ``travel`` at which one side of the arm comes nearest, and that ``distance``.

    It works on the *gap*: the squared distance, less any part of it that no travel can change. The
    gap less the travel's square is concave, so two samples bound it between them.

    With ``keeps_turn``, a turret stays as it is aimed. That is far quicker, and on a lift it finds
    every pose, but not always the nearest point to one that has none.
    """

    def __init__(self, arm: Solver, attempt: Attempt, side: float, keeps_turn: bool) -> None:
        self._arm, self._attempt, self._side, self._reach = arm, attempt, (side,), arm.mount.reach
        self._gap = self.distance = math.inf
        # On a way within the plane, a slide's end or a turret's limit always leaves as much.
        self._keeps_turn, self._is_in_plane = keeps_turn, _is_in_plane(arm.mount)

    def run(self, preferred: float, low: float, high: float) -> int:
        """Search both ways from the preferred travel, for the nearest that leaves no gap."""
        self.travel = preferred
        start = preferred, self._tried(preferred)
        if not start[1] < 1e12 * self._reach * self._reach:  # far away, or no pose has this angle
            return 0
        span, first = 4 * self._reach, preferred
        for way in range(2 if start[1] else 0):
            edge = scalars.clip(preferred + (span if way else -span), low, high)
            end = edge, self._tried(edge)
            if self._narrow(start, end):
                span, first = abs(self.travel - preferred), self.travel
        if not self._keeps_turn or self._gap < _COARSE * _COARSE * self._reach * self._reach:
            self._keeps_turn = False
            self._polish(self.travel if self._gap else first, low, high)
        return 0

    def _tried(self, travel: float) -> float:
        """Return the gap at a travel, and note that travel if it is the best so far."""
        attempt = self._attempt
        attempt.travel, attempt.keeps_angle = travel, True
        self._arm.aim(attempt, self._side[0])
        fixed = attempt.off * attempt.off if self._is_in_plane else 0.0
        if self._keeps_turn:
            x, y = attempt.x, attempt.y
            Mount.approach(self._arm.mount, attempt, self._arm.pair, self._side[0])
            gap = (attempt.x - x) * (attempt.x - x) + (attempt.y - y) * (attempt.y - y)
        else:
            self._arm.approach(attempt, self._side)
            gap = attempt.distance * attempt.distance - fixed
        gap = 0.0 if gap <= 1e-28 * self._reach * self._reach + 1e-12 * fixed else gap
        if gap < self._gap:
            self._gap, self.travel = gap, travel
        return gap

    def _narrow(self, near: 'tuple[float, float]', far: 'tuple[float, float]') -> bool:
        """Branch and bound from one travel to another, each with its gap. Stop where it closes."""
        width, is_best = far[0] - near[0], not far[1] or self.travel in (near[0], far[0])
        if abs(width) <= (_FINE if is_best else _COARSE) * self._reach:
            self.travel = self.travel if far[1] else far[0]
            return not far[1]
        share = 0.5 + (near[1] - far[1]) / (2 * width * width)  # where the bound is least
        bound = near[1] - share * width * share * width
        if far[1] and not (0 < share < 1 and bound < self._gap - 1e-14 * self._reach * self._reach):
            return False
        between = near[0] + scalars.clip(share, 0.02, 0.98) * width
        middle = between, self._tried(between)
        return self._narrow(near, middle) or self._narrow(middle, far)

    def _polish(self, travel: float, low: float, high: float) -> int:
        """Take Newton's steps from a near miss, to a sliver or to a face that the way grazes."""
        attempt, best = self._attempt, travel
        for _ in range(12):
            self._tried(travel)
            if not attempt.distance < self.distance:
                break
            best, self.distance = travel, attempt.distance
            away = quaternions.shifted(attempt.at, -1.0, attempt.nearest)
            slope = quaternions.dot(away, self._arm.mount.direction)
            if not (slope and self._arm.mount.at_base < self.distance < _COARSE * self._reach):
                break
            # That slope leaves out a turret's own turn, so measure it over a part of the step.
            step = 0.05 * self.distance * self.distance / slope
            self._tried(travel + step)
            gain = self.distance - attempt.distance
            if not abs(gain) > 0:
                break
            travel = scalars.clip(travel + step * self.distance / gain, low, high)
        self.travel = best
        return 0
