# cython: auto_pickle=False, infer_types=True
"""A target's way through a robot: mount and tool, planar pair, joint values.

A solve returns the pair's outcome (see ``pairs.base``), and leaves the poses in the attempt.
"""

import math

from numpy.typing import ArrayLike

from ...errors import InvalidTargetError
from ...kernel import memory, scalars
from ...kernel.memory import Doubles
from .. import quaternions
from ..pairs import base
from ..pairs.base import Pair
from ..quaternions import Vector
from . import attempt as attempts
from .aiming import PointAiming, PoseAiming
from .attempt import Attempt
from .joint_values import JointValues

#: A target further away, in reaches, is brought in to this before its nearest point is sought.
_FAR = 1e7
#: An orientation that is missed by less than this, in radians, was meant to be met.
_MEANT = 0.02
_MAX_ROUNDS = 50


class Solver:
    """Solves one kind of request. A point that is missed by up to ``tolerance`` counts as met."""

    def __init__(
        self, aiming: PointAiming, pair: Pair, values: JointValues, tolerance: float
    ) -> None:
        self.mount, self.aiming, self.pair, self.values = aiming.mount, aiming, pair, values
        self.tolerance, self.side_count = tolerance, len(aiming.mount.sides)

    def attempt(self) -> Attempt:
        """Return scratch memory for one target after another."""
        return attempts.new_attempt(self.values.rest)

    def read_point(self, point: ArrayLike) -> Vector:
        """Return a caller's target as three finite floats."""
        work = memory.floats(3)
        count = memory.read_floats(point, work.data, 3)
        if count < 2:
            try:
                count = memory.read_floats(list(map(float, point)), work.data, 3)  # type: ignore[arg-type]
            except (TypeError, ValueError, OverflowError):
                count = 0
        if count < 2:
            raise InvalidTargetError(f'a target must be (x, y, z), not {point!r:.80}')
        x, y, z = work.data[0], work.data[1], work.data[2] if count == 3 else self.mount.level
        if count == 2 and math.isnan(z):
            raise InvalidTargetError(
                'this arm is not parallel to the xy plane, so a target needs x, y and z'
            )
        at = self.mount.located((x, y, z))
        if 0.0 * at[0] + 0.0 * at[1] + 0.0 * at[2] != 0.0:  # the quickest test for all three
            raise InvalidTargetError(f'the target ({x}, {y}, {z}) must be finite numbers')
        return x, y, z

    def start_from(self, attempt: Attempt, pose: Doubles) -> None:
        """Let both branches keep a pose's whole turns, and its turret's angle."""
        attempt.near_a = attempt.near_b = memory.floats(self.values.rest.size)
        base.copy(pose, attempt.near_a.data, self.values.rest.size)
        if self.mount.turns:
            attempt.bearing = self.values.angle(pose, self.pair.size)

    def solve_attempt(self, attempt: Attempt, clamp: bool) -> int:
        """Solve for the point or, if that is allowed or a matter of rounding, for the nearest one.

        Without a pose, the attempt's ``tip`` and ``distance`` are those of the nearest point.
        """
        found = self.solve_exactly(attempt)
        if found:
            return found
        guide, attempt.keeps_angle = self.guide(), clamp
        side = guide.approach(attempt, guide.sides(attempt))
        if math.isnan(attempt.distance) or not (clamp or attempt.distance <= self.tolerance):
            return 0
        target, nearest, attempt.at = attempt.at, attempt.nearest, attempt.nearest
        found, attempt.clamped = self.solve_sides(attempt), attempt.distance > self.tolerance
        if clamp and not found:  # the orientation asks for another pitch there, or too much roll
            attempt.at = target
            guide.aiming.aim(attempt, side)
            self.mount.approach(attempt, guide.pair, side)
            attempt.allowed = attempt.clamped = True
            found = guide.finish(attempt, base.HAS_A | base.HAS_B)
        if found and self.mount.projects:
            attempt.tip = self._lifted(attempt, (nearest[0], nearest[1], attempt.hand[2]))
        return found

    def solve_exactly(self, attempt: Attempt) -> int:
        """Solve for the point itself or, if the plane is fixed, for its projection."""
        self.locate(attempt)
        found, attempt.tip, attempt.clamped = self.solve_sides(attempt), attempt.point, False
        if self.mount.projects:
            attempt.tip = self._lifted(attempt, (attempt.at[0], attempt.at[1], attempt.hand[2]))
        return found

    def solve_side(self, attempt: Attempt, side: float) -> int:
        """Solve from one side only. A roll that would pass its limit stays on it."""
        self.aim(attempt, side)
        return self.finish(attempt, base.HAS_A | base.HAS_B)

    def nearest_point(self, attempt: Attempt) -> Vector:
        """Return the nearest point that can be reached at the tool's angle, or NaN."""
        attempt.keeps_angle = True
        self.locate(attempt)
        self.guide().approach(attempt, self.guide().sides(attempt))
        return attempt.tip

    def sides(self, attempt: Attempt) -> 'tuple[float, ...]':
        """Return the sides from which the tool can be turned as it is wanted."""
        return self.mount.sides

    def prefers_back(self, attempt: Attempt) -> bool:
        """Return whether a turret turns the tool far better over its back than by facing."""
        return False

    def aim(self, attempt: Attempt, side: float) -> None:
        """Take the point through the mount and the tool."""
        self.locate(attempt)
        self.aiming.aim(attempt, side)

    def locate(self, attempt: Attempt) -> None:
        """Put the point in the frame of the plane, where any lift or rail has taken that."""
        at = self.mount.located(attempt.point)
        attempt.at = quaternions.shifted(at, -attempt.travel, self.mount.direction)

    def solve_sides(self, attempt: Attempt) -> int:
        """Solve a located point. A turret faces it, unless that leaves no pose."""
        self.aiming.aim(attempt, 1.0)
        found = self.finish(attempt, base.HAS_A | base.HAS_B)
        if found or self.side_count == 1:
            return found
        self.aiming.aim(attempt, -1.0)
        return self.finish(attempt, base.HAS_A | base.HAS_B)

    def finish(self, attempt: Attempt, branches: int) -> int:
        """Take an aim through the pair, and on to joint values for some of the branches."""
        if not attempt.allowed:
            return 0
        x, y = self.mount.wrist(attempt, attempt.x, attempt.y)
        a, b = attempt.angles_a.data, attempt.angles_b.data
        found = self.pair.solve_into(x, y, attempt.pitch, a, b)
        if found & branches & base.HAS_A:
            self._fill(attempt, a, attempt.near_a.data, attempt.a.data)
        if found & branches & base.HAS_B:
            self._fill(attempt, b, attempt.near_b.data, attempt.b.data)
        return found & ~(branches ^ (base.HAS_A | base.HAS_B)) if found & branches else 0

    def approach(self, attempt: Attempt, sides: 'tuple[float, ...]') -> float:
        """Find the nearest reachable point to a located one, and return the side that it is on."""
        given = attempt.at
        x, y, z = given
        spread = max(abs(x), abs(y), 0.0 if self.mount.projects else abs(z))
        scale = 1 / max(spread / (_FAR * self.mount.reach), 1.0)
        at = x * scale, y * scale, z if self.mount.projects else z * scale
        attempt.at = at
        best, best_side = (math.nan, math.nan, math.nan), 1.0
        for side in sides:
            self.aiming.aim(attempt, side)
            self.mount.approach(attempt, self.pair, side)
            point = attempt.x, attempt.y, z if self.mount.projects else attempt.hand[2]
            point = self.mount.moved(attempt.value, point)
            # The difference of two squared distances, in a form that keeps its digits.
            both = quaternions.shifted(quaternions.shifted(point, 1.0, best), -2.0, at)
            change = quaternions.dot(quaternions.shifted(point, -1.0, best), both)
            if math.isnan(best[0]) or change < 0:
                best, best_side = point, side
        x, y, z = quaternions.shifted(best, -1.0, given)
        attempt.nearest, attempt.tip = best, self._lifted(attempt, best)
        attempt.distance = math.hypot(math.hypot(x, y), z)
        return best_side

    def guide(self) -> 'Solver':
        """Return the solver that knows which points can be reached."""
        return self

    def _lifted(self, attempt: Attempt, at: Vector) -> Vector:
        return self.mount.lifted(quaternions.shifted(at, attempt.travel, self.mount.direction))

    def _fill(self, attempt: Attempt, angles: Doubles, near: Doubles, values: Doubles) -> None:
        size = self.pair.size
        angles[size], angles[size + 1], angles[size + 2] = (
            attempt.value,
            attempt.roll,
            attempt.travel,
        )
        self.values.fill(angles, near, values)


class PoseSolver(Solver):
    """For an orientation. A turret faces the point, unless it can be met only over the back."""

    def __init__(
        self, aiming: PoseAiming, pair: Pair, values: JointValues, tolerance: float
    ) -> None:
        Solver.__init__(self, aiming, pair, values, tolerance)
        self._aiming = aiming

    def sides(self, attempt: Attempt) -> 'tuple[float, ...]':
        """Return the one side that meets the orientation, or else both."""
        self._aiming.orient(attempt)
        back, facing = self._begin(attempt, -1.0), self._begin(attempt, 1.0)
        if (facing < _MEANT) == (back < _MEANT):
            return self.mount.sides
        return (-1.0,) if back < _MEANT else (1.0,)

    def prefers_back(self, attempt: Attempt) -> bool:
        """Compare the two sides."""
        self.locate(attempt)
        self._aiming.orient(attempt)
        return self._is_better(self._begin(attempt, -1.0), self._begin(attempt, 1.0))

    def solve_sides(self, attempt: Attempt) -> int:
        """Try a side that meets the orientation, then one that does no worse than the other."""
        self._aiming.orient(attempt)
        facing = self._begin(attempt, 1.0)
        is_met = facing <= 20 * self._aiming.noise or self.side_count == 1
        found = self._complete(attempt) if is_met else 0
        if found or self.side_count == 1:
            return found
        back = self._begin(attempt, -1.0)
        is_better = self._is_better(back, facing)
        found = self._complete(attempt) if is_better else 0
        if not (found or is_met) and (facing < _MEANT or back >= _MEANT):
            self._begin(attempt, 1.0)
            found = self._complete(attempt)
        if not (found or is_better) and (back < _MEANT or facing >= _MEANT):
            self._begin(attempt, -1.0)
            found = self._complete(attempt)
        return found

    def _begin(self, attempt: Attempt, side: float) -> float:
        """Begin an aim, and return by what angle it misses the orientation."""
        self._aiming.begin(attempt, side, self._aiming.pitch)
        return attempt.missed

    def _complete(self, attempt: Attempt) -> int:
        self._aiming.complete(attempt)
        if attempt.excess <= 20 * self._aiming.noise:
            return self.finish(attempt, base.HAS_A | base.HAS_B)
        return 0

    def _is_better(self, missed: float, other: float) -> bool:
        return missed < _MEANT and 20 * missed < other and other > self._aiming.noise


class RollSolver(PoseSolver):
    """For two links and a roll. The point settles each branch's pitch, and the roll does its best.

    ``at_rest`` is the solver for a point alone.
    """

    def __init__(self, aiming: PoseAiming, values: JointValues, at_rest: Solver) -> None:
        PoseSolver.__init__(self, aiming, at_rest.pair, values, at_rest.tolerance)
        self._at_rest = at_rest

    def solve_side(self, attempt: Attempt, side: float) -> int:
        """Solve from one side only."""
        self.locate(attempt)
        return self._solve_branches(attempt, side, False)

    def solve_sides(self, attempt: Attempt) -> int:
        """Take the side that meets the orientation, or else the first that has a pose."""
        keeps = self.values.keeps_limits  # else every solution has both branches
        found = self._solve_branches(attempt, 1.0, keeps)
        facing = attempt.missed
        if self.side_count == 2 and facing > 20 * self._aiming.noise:
            back = self._solve_branches(attempt, -1.0, keeps)
            if not found or self._is_better(attempt.missed, facing):
                found = back
            else:
                found = self._solve_branches(attempt, 1.0, keeps)
        return found or self._at_rest.solve_sides(attempt)

    def guide(self) -> Solver:
        """Return the one for a point alone, since the orientation is never in the way."""
        return self._at_rest

    def _solve_branches(self, attempt: Attempt, side: float, chooses: bool) -> int:
        """Solve for each. If one meets the orientation and the other does not, perhaps choose."""
        b = self._converge(attempt, side, base.HAS_B)
        b_missed = attempt.missed + attempt.excess if b else math.inf
        a = self._converge(attempt, side, base.HAS_A)
        a_missed = attempt.missed + attempt.excess if a else math.inf
        if not a or (chooses and self._is_better(b_missed, a_missed)):
            a, b = 0, b and self._converge(attempt, side, base.HAS_B)
        elif chooses and self._is_better(a_missed, b_missed):
            b = 0
        attempt.missed = min(a_missed, b_missed)
        return a | base.HAS_B if a and b else (a | b) & ~base.COINCIDE

    def _converge(self, attempt: Attempt, side: float, branch: int) -> int:
        """Roll for the branch's own pitch. That moves a tip off the roll's axis, so repeat."""
        angles = attempt.angles_a.data if branch == base.HAS_A else attempt.angles_b.data
        self._aiming.aim(attempt, side)
        for rounds in range(_MAX_ROUNDS):
            found = self.finish(attempt, branch)
            if not found:
                break
            turn = scalars.wrap(angles[0] + angles[1] - attempt.pitch)
            if (
                rounds
                and abs(turn) * math.hypot(attempt.hand[0], attempt.hand[1]) <= self.tolerance
            ):
                return found
            self._aiming.begin(attempt, side, angles[0] + angles[1])
            self._aiming.complete(attempt)
        return 0
