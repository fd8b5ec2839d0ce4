# cython: auto_pickle=False, infer_types=True
"""Choose among the local minima: the one that the present pose leads to, and the stages' answers.

Newton's method from the present pose gives the answer that continues it. The stages give a pose for
each side of the turret and each elbow, or the proof that there is none; each of those is polished
by the same method. Whether one of them may replace the first depends on the caller's *freedom*, and
on whether the change is a *large* one anyway.
"""

import math

from numpy.typing import ArrayLike

from ...errors import InvalidTargetError
from ...kernel import memory, scalars
from ...kernel.memory import Doubles
from ..pairs import base
from ..quaternions import Vector
from ..stages import attempt as attempts
from ..stages.attempt import Attempt
from ..stages.solver import Solver
from . import pose_errors
from .newton import Newton
from .pose_errors import PoseErrors
from .records import Mechanism

#: The freedom to take a far pose, each adding to the last: never; to meet the point, if the tip
#: stays near it on the way; in a large change, to meet the point or everything; in a large change
#: for any gain, and in a small one to meet the point.
STAY, IN_PLACE, WARY, FREE = 0, 1, 2, 3
#: A change is large if the tip moves by this fraction of the reach, or a joint by this much.
_LARGE_MOVE, _LARGE_TURN = 0.05, 0.6
#: Errors that differ by less are equal: a point's, in reaches, and an orientation's.
_SAME_POINT, _SAME_TURN = 1e-9, 1e-4
#: Out of reach, a small change goes over to a far pose if that is nearer by this much of the reach.
_MUCH_NEARER = 0.02
#: A roll or a wrist that is off by this, about a quarter turn, goes the long way round.
_MUCH_TURN = 1.5
#: In a small change, a roll turns no further than this for the sake of the point.
_SLIGHT_TURN = 0.1
#: On its way to a far pose in a stream, the tip stays within this much of the reach of the point.
_FURTHEST_STRAY = 0.25
#: So many tool angles are scanned, on an arm of up to so many joints in its plane.
_SCANNED, _MOST_SCANNED_JOINTS = 64, 4
#: So many places of a lift or a rail, and of a roll, are tried in a large change.
_TRAVELS, _ROLLS = 7, 4
#: A target further away, in reaches, is brought in to this.
_FAR = 1e6


def distance(a: Vector, b: Vector) -> float:
    """Return the distance between two points, however far apart."""
    return math.hypot(math.hypot(a[0] - b[0], a[1] - b[1]), a[2] - b[2])


class NearSearch:
    """The memory of a search, for one thread. Call :meth:`aim`, :meth:`run`, and read ``best``.

    Args:
        mechanism: the robot.
        solvers: the stages for a point, a tool angle and an orientation.

    Attributes:
        lower: the bounds on the joints; by default the limits.
        upper: likewise.
        keeps_elbow: whether a straight arm bends again as it was bent in an earlier search.
            Otherwise it bends towards the mechanism's ``bent`` pose.
    """

    def __init__(self, mechanism: Mechanism, solvers: tuple[Solver, Solver, Solver]) -> None:
        self.task = PoseErrors(mechanism)
        self.newton, self.count = Newton(self.task), self.task.count
        self.solvers, self.attempts = solvers, tuple([solver.attempt() for solver in solvers])
        self.lower = memory.floats_of(mechanism.lower)
        self.upper = memory.floats_of(mechanism.upper)
        self.held = memory.ints_of(mechanism.held)
        self.tool, self.has_lever = mechanism.tool, mechanism.has_lever
        self.carriage, self.stance = mechanism.carriage, memory.floats(self.count)
        self.has_hand = solvers[0].pair.size == 3 and mechanism.carriage < 0
        self.scans = 2 < solvers[0].pair.size <= _MOST_SCANNED_JOINTS
        self.tolerance = mechanism.tolerance / mechanism.reach
        self.best, self.best_errors = memory.floats(self.count), memory.floats(3)
        self.reference, self.bend = memory.floats(self.count), memory.floats(self.count)
        self.bent = memory.floats_of(mechanism.bent)
        self.keeps_elbow = self.knows_bend = False
        self.target: Vector = (0.0, 0.0, 0.0)
        # Of one run: the errors of the pose that continues the start, and what may replace it.
        self.first_point = self.first_turn = self.radius = 0.0
        self.freedom, self.was_singular = STAY, False
        self.is_new = self.is_large = self.may_roll = self.is_reachable = False

    def aim(
        self, point: ArrayLike, tool_angle: 'float | None', orientation: 'ArrayLike | None'
    ) -> int:
        """Check a caller's target, and make it the one to search for."""
        task, solver, wanted = self.task, self.solvers[0], pose_errors.NOTHING
        target = solver.read_point(point)
        if tool_angle is not None and orientation is not None:
            raise InvalidTargetError('a tool angle and an orientation were both given; keep one')
        if tool_angle is not None:
            task.angle, wanted = scalars.wrap(attempts.read_angle(tool_angle)), pose_errors.ANGLE
        if orientation is not None:
            task.rotation, wanted = attempts.read_orientation(orientation), pose_errors.ORIENTATION
        task.wanted = wanted
        self.set_point(target)
        return 0

    def set_point(self, target: Vector) -> None:
        """Aim at a finite point."""
        task = self.task
        shrink = max(max(abs(target[0]), abs(target[1]), abs(target[2])) / _FAR * task.scale, 1.0)
        task.point = target[0] / shrink, target[1] / shrink, target[2] / shrink
        self.target = target

    def run(self, start: Doubles, freedom: int, is_large: bool) -> int:
        """Search from a pose. ``is_large`` says that the change is, whatever it looks like."""
        task, newton = self.task, self.newton
        for i in range(self.count):
            task.start.data[i] = self.reference.data[i] = self.stance.data[i] = start[i]
        self._set_bounds()
        self.seed(start)
        before = task.chain.tip_point(start) if task.follower >= 0 else task.tip
        rank = newton.find_rank()
        is_unsure = newton.descend(rank == newton.free_count) != 0
        self.keep()
        travel = self.best_errors.data[pose_errors.TRAVEL]
        self.radius = travel + min(travel, 0.5) + 0.1
        self.first_point = self.best_errors.data[pose_errors.POINT]
        self.first_turn = self.best_errors.data[pose_errors.TURN]
        self.freedom, self.is_new = freedom, is_large
        self.is_large = is_large or (
            freedom >= WARY
            and (
                distance(before, task.tip) * task.scale > _LARGE_MOVE
                or self.largest_change() > _LARGE_TURN
            )
        )
        if newton.rank < rank and self.keeps_elbow:
            self.knows_bend = True
            for i in range(self.count):
                self.bend.data[i] = start[i] - self.best.data[i]
        self.was_singular, misses = newton.rank > rank, self.misses_point()
        if self.has_hand and rank < newton.free_count and self.misses_tool():
            self.was_singular |= self.largest_change() > _SLIGHT_TURN  # the wrist has bent alone
        if self.was_singular and not self.is_large:
            self._lean()
        self.may_roll = self.has_lever and freedom == FREE
        if task.follower >= 0 and not self.is_large:  # or it would spin at the edge of reach
            self.may_roll &= distance(before, task.point) * task.scale <= _SAME_POINT
        needs_stages = misses and (freedom != STAY or rank < newton.free_count)
        needs_stages |= is_unsure and self.largest_change() < _LARGE_TURN
        if self._needs_roll():
            self._try_rolling(task.pose.data)
        if freedom == FREE or self.is_large or self.was_singular or needs_stages:
            self._try_stages()
        if self.may_roll and task.follower < 0:
            self._try_rolls()
        has_choice = self.misses_tool() or task.wanted == pose_errors.NOTHING
        if freedom == FREE and self.is_large and self.is_reachable and self.scans and has_choice:
            self._scan()
        return 0

    def misses_point(self) -> bool:
        """Return whether the best pose is off the point."""
        return self.best_errors.data[pose_errors.POINT] > self.tolerance + _SAME_POINT

    def misses_tool(self) -> bool:
        """Return whether the best pose is off the tool angle or the orientation."""
        return self.best_errors.data[pose_errors.TURN] > _SAME_TURN

    def _set_bounds(self) -> None:
        task, tool = self.task, self.tool
        for i in range(self.count):
            task.low.data[i], task.high.data[i] = self.lower.data[i], self.upper.data[i]
        for k in range(self.held.size):
            self._hold(self.held.data[k])
        task.follower = tool if task.wanted == pose_errors.ORIENTATION else -1
        if tool < 0 or task.follower >= 0:
            return
        if task.wanted == pose_errors.NOTHING or task.angle_rates.data[tool] == 0:
            self._hold(tool)

    def _hold(self, i: int) -> None:
        value = scalars.clip(self.task.start.data[i], self.lower.data[i], self.upper.data[i])
        self.task.low.data[i] = self.task.high.data[i] = value

    def seed(self, pose: Doubles) -> None:
        """Make a pose, brought within the bounds, the working one."""
        task = self.task
        for i in range(self.count):
            task.pose.data[i] = scalars.clip(pose[i], task.low.data[i], task.high.data[i])
        task.evaluate()

    def largest_change(self) -> float:
        """Return how far any joint moves on the way to the best pose."""
        change = 0.0
        for i in range(self.count):
            change = max(change, abs(self.best.data[i] - self.task.start.data[i]))
        return change

    def _lean(self) -> None:
        """Both elbows continue a straight arm, so measure from a pose that is bent one way."""
        start, lean, size = self.task.start.data, self.reference.data, 1e-300
        for i in range(self.count):
            lean[i] = self.bend.data[i] if self.knows_bend else self.bent.data[i] - start[i]
            lean[i] = lean[i] if math.isfinite(lean[i]) else 0.0
            size += lean[i] * lean[i]
        for i in range(self.count):
            lean[i] = start[i] + 0.5 * lean[i] / math.sqrt(size)

    def _try_stages(self) -> int:
        """Try the stages' poses for the whole target, and then for the point alone."""
        wanted, may_leap = self.task.wanted, self.is_new or self.freedom == FREE
        self.is_reachable = True
        has_stage = self.solvers[wanted] is not self.solvers[0]
        found = has_stage and self._try_travels(wanted) != 0
        if found and not (self.misses_point() or (self.misses_tool() and self.freedom >= WARY)):
            return 0
        if not (self._try_travels(pose_errors.NOTHING) or found):
            self.is_reachable = False
            if may_leap:
                self._try_nearest(pose_errors.NOTHING)
        elif has_stage and not found and may_leap and self.is_large:
            self._try_nearest(wanted)  # near to it lies the pose that misses the tool's least
        return 0

    def _try_travels(self, wanted: int) -> int:
        """Try the stages with a lift or a rail where it is, where they would put it, and about."""
        task, i, stance = self.task, self.carriage, self.stance.data
        found = self._try_sides(wanted, task.point)
        if i < 0 or not (self.is_large or (self.freedom == FREE and self.misses_point())):
            return found
        solver, attempt = self.solvers[wanted], self.attempts[wanted]
        branches = solver.solve_exactly(attempt)
        self._try_branches(attempt, branches, wanted)
        low = max(self.lower.data[i], self.best.data[i] - 2 / task.scale)
        high = min(self.upper.data[i], self.best.data[i] + 2 / task.scale)
        for k in range(_TRAVELS if self.is_large else 0):
            stance[i] = low + (high - low) * k / (_TRAVELS - 1)
            found |= self._try_sides(wanted, task.point)
        stance[i] = task.start.data[i]
        return found or branches != 0

    def _scan(self) -> int:
        """Look at each tool angle for a better pose: limits cut a point's poses into pieces."""
        task, solver = self.task, self.solvers[pose_errors.ANGLE]
        attempt, best = self.attempts[pose_errors.ANGLE], self.best_errors.data
        level = pose_errors.TURN if task.wanted else pose_errors.TRAVEL
        attempt.point = task.point
        solver.start_from(attempt, task.start.data)
        solver.locate(attempt)
        for k in range(_SCANNED * solver.side_count):
            attempt.angle = math.tau * (k % _SCANNED) / _SCANNED
            branches = solver.solve_side(attempt, 1.0 if k < _SCANNED else -1.0)
            for branch in range(2):
                if branches & (base.HAS_B if branch else base.HAS_A):
                    self.seed(attempt.b.data if branch else attempt.a.data)
                    if task.errors.data[level] < best[level]:
                        self.newton.descend(False)
                        self._consider(True)
        return 0

    def _try_nearest(self, wanted: int) -> int:
        solver, attempt = self.solvers[wanted], self.attempts[wanted]
        branches = solver.solve_attempt(attempt, True)
        self._try_branches(attempt, branches, wanted)
        return self._try_sides(wanted, attempt.tip) if branches and solver.side_count > 1 else 0

    def _try_sides(self, wanted: int, point: Vector) -> int:
        """Try every pose that the stages have for a point, and return whether there is any."""
        solver, attempt, found = self.solvers[wanted], self.attempts[wanted], 0
        attempt.point, attempt.angle, attempt.rotation = point, self.task.angle, self.task.rotation
        solver.start_from(attempt, self.stance.data)
        solver.locate(attempt)
        for side in range(solver.side_count):
            branches = solver.solve_side(attempt, 1.0 - 2 * side)
            self._try_branches(attempt, branches, wanted)
            found |= branches
        return found != 0

    def _try_branches(self, attempt: Attempt, branches: int, wanted: int) -> int:
        if branches & base.HAS_A:
            self._try_seed(attempt.a.data, wanted)
        if branches & base.HAS_B and not branches & base.COINCIDE:
            self._try_seed(attempt.b.data, wanted)
        return 0

    def _try_seed(self, seed: Doubles, wanted: int) -> int:
        task, travel, roll = self.task, 0.0, seed[max(self.tool, 0)]
        if self.tool >= 0 and wanted == pose_errors.NOTHING:
            seed[self.tool] = task.start.data[self.tool]
        for i in range(self.count):
            if not task.is_fixed(i):
                travel += (seed[i] - task.start.data[i]) ** 2
        is_needed = self.freedom != STAY and self.misses_point()
        if is_needed and not self.is_reachable:
            gap = distance(task.chain.tip_point(seed), task.point) * task.scale
            is_needed = gap < self.first_point - _MUCH_NEARER
        is_needed = is_needed or (wanted != pose_errors.NOTHING and self._unwinds(seed))
        if not (self.is_large or is_needed or travel <= self.radius**2):
            return 0
        self.seed(seed)
        self.newton.descend(False)
        self._consider(True)
        if self._needs_roll():
            self._try_rolling(task.pose.data)
            if self.misses_point() or self.misses_tool():
                seed[self.tool] = roll  # as the stage had it
                self._try_rolling(seed)
        return 0

    def _needs_roll(self) -> bool:
        errors = self.task.errors.data
        misses_angle = self.task.follower < 0 and errors[pose_errors.TURN] > _SAME_POINT
        return self.may_roll and (errors[pose_errors.POINT] > _SAME_POINT or misses_angle)

    def _try_rolls(self) -> int:
        """Start the roll from several places, if the change is large or has become so."""
        self.is_large = self.is_large or self.largest_change() > _LARGE_TURN
        tool, seed, at = self.tool, self.stance.data, self.task.start.data[self.tool]
        low = max(self.lower.data[tool], min(at - math.pi, self.upper.data[tool] - math.tau))
        high = min(self.upper.data[tool], low + math.tau)
        for k in range(_ROLLS if self.is_large else 0):
            if self.misses_point() or self.misses_tool():
                base.copy(self.best.data, seed, self.count)
                seed[tool] = low + (high - low) * k / (_ROLLS - 1)
                self._try_rolling(seed)
        return 0

    def _try_rolling(self, seed: Doubles) -> int:
        """Let a roll whose tip is off its axis serve what has been missed without it."""
        task, tool = self.task, self.tool
        follows, task.follower = task.follower >= 0, -1
        task.low.data[tool], task.high.data[tool] = self.lower.data[tool], self.upper.data[tool]
        self.seed(seed)
        self.newton.descend(False)
        missed = task.errors.data[pose_errors.POINT]
        is_slight = abs(task.pose.data[tool] - task.start.data[tool]) <= _SLIGHT_TURN
        if (self.is_large or is_slight) and (not follows or missed <= _SAME_POINT):
            self._consider(False)
        self._set_bounds()
        return 0

    def _consider(self, is_staged: bool) -> None:
        """Keep the working pose if it is better than the best, and not too far for its gain."""
        errors, best, pose = self.task.errors.data, self.best_errors.data, self.task.pose.data
        point, turn = errors[pose_errors.POINT], errors[pose_errors.TURN]
        apart = min(abs(errors[pose_errors.TRAVEL] - best[pose_errors.TRAVEL]), 1.0)
        if abs(point - best[pose_errors.POINT]) > _SAME_POINT:
            is_better = point < best[pose_errors.POINT]
        elif abs(turn - best[pose_errors.TURN]) > _SAME_TURN * apart + _SAME_POINT:
            is_better = turn < best[pose_errors.TURN]
        else:
            is_better = self.remoteness(pose) < (1 - 1e-6) * self.remoteness(self.best.data)
        worthwhile = _SAME_POINT if self.is_reachable else _MUCH_NEARER
        gains_point = is_staged and point < self.first_point - worthwhile
        if self.freedom == FREE:
            may_leap = self.is_large or gains_point or (turn <= _SAME_TURN and self._unwinds(pose))
        else:
            may_leap = self.is_large and (gains_point or turn <= _SAME_TURN < self.first_turn)
        may_leap = may_leap or (gains_point and self.freedom != STAY and self._stays_in_place())
        if is_better and (may_leap or errors[pose_errors.TRAVEL] <= self.radius):
            self.keep()

    def _unwinds(self, pose: Doubles) -> bool:
        """Return whether the tool is far off, and only its own joint goes far to a pose."""
        square = 0.0
        for i in range(self.count):
            square += (pose[i] - self.task.start.data[i]) ** 2 * (i != self.tool)
        return self.freedom == FREE and self.first_turn > _MUCH_TURN and square <= self.radius**2

    def _stays_in_place(self) -> bool:
        """Return whether the tip stays near the point on the way to the working pose.

        So it does when a turret swings round with the tip near its axis, or an elbow that is nearly
        straight bends the other way. One that is stuck far from a reachable point may stray more.
        """
        task, way = self.task, self.newton.step.data
        allowed = min(_LARGE_MOVE + 2 * self.first_point * self.is_reachable, _FURTHEST_STRAY)
        for k in range(4):
            for i in range(self.count):
                way[i] = task.start.data[i] + 0.25 * k * (task.pose.data[i] - task.start.data[i])
            if distance(task.chain.tip_point(way), task.point) * task.scale > allowed:
                return False
        return True

    def remoteness(self, pose: Doubles) -> float:
        """Return the square of a pose's distance from the ``reference``."""
        square = 0.0
        for i in range(self.count):
            square += (pose[i] - self.reference.data[i]) ** 2
        return square

    def keep(self) -> None:
        """Make the working pose the best."""
        for i in range(self.count):
            self.best.data[i] = self.task.pose.data[i]
        for k in range(3):
            self.best_errors.data[k] = self.task.errors.data[k]
