# cython: auto_pickle=False, infer_types=True
"""Newton's method for errors in order of priority, within bounds on the joints.

A level takes a step that, to first order, leaves the earlier errors as they are. The earlier levels
then mend what it did to them, and the step stands only if they are no worse and its own error has
fallen. So the point is never traded for the orientation, nor that for a shorter way.

The model of a level is its augmented Lagrangian, with exact second derivatives. Those are what a
straight arm needs: there the Jacobian alone promises motion that is not to be had.
"""

import math

from ...kernel import memory, scalars
from . import pose_errors
from .pose_errors import PoseErrors

_MAX_ROUNDS = 60
#: After this many trial steps, times the square of the number of joints, only the point is worked
#: on. A few dozen steps are usual.
_MAX_TRIALS = 5
_LONGEST_STEP = 0.6
#: After a step this short, the error that is left is rounding.
_LAST_STEP = 1e-7
#: A joint that adds less than this to the squared motion of the others adds hardly a direction;
#: and with less than this, none.
_SINGULAR, _SPARE = 1e-6, 1e-11


class Newton:
    """Moves the pose of a :class:`PoseErrors` to the nearest minimum."""

    def __init__(self, task: PoseErrors) -> None:
        self.task = task
        self.count = count = self.task.count
        self.matrix, self.factors = memory.floats(count * count), memory.floats(count * count)
        self.gradient, self.step = memory.floats(count), memory.floats(count)
        self.change, self.wrench = memory.floats(count), memory.floats(6)
        # Each level has its own part of these, since it calls the levels before it.
        self.origins, self.directions = memory.floats(3 * count), memory.floats(3 * count)
        self.multipliers = memory.floats(3 * 6)
        self.pinned, self.free = memory.ints(count), memory.ints(count)
        self.free_count, self.concave, self.concavity = 0, -1, 0.0
        self.rank, self.has_spare, self.trials = 0, False, 0

    def descend(self, is_regular: bool) -> int:
        """Minimise the three errors of an evaluated pose, and find its :attr:`rank`.

        ``is_regular`` promises that the joints are just enough for the target, and not singular.
        Return whether the point then had to be mended alone, which may bend an elbow through.
        """
        self.trials = min(_MAX_TRIALS * self.count * self.count, 500)  # those that are left
        may_rush = is_regular and self.task.wanted != pose_errors.NOTHING
        has_turned = may_rush and self._rush()
        self._minimise(pose_errors.POINT)
        if not has_turned:
            self._minimise(pose_errors.TURN)
        self.find_rank()
        if self.has_spare:
            self._minimise(pose_errors.TRAVEL)
        return may_rush and not has_turned

    def find_rank(self) -> int:
        """Return the number of ways in which the free joints can move what is wanted."""
        self.task.linear_model(1.0, 1.0, 0.0, self.matrix.data)
        self.task.fold_follower(self.matrix.data, self.gradient.data)
        for i in range(self.count):
            self.pinned.data[i] = self.task.is_fixed(i)
        self._factor(_SPARE)
        self.rank, self.has_spare = 0, False
        for k in range(self.free_count):
            self.rank += self.factors.data[k * self.count + k] > _SINGULAR
            self.has_spare |= self.factors.data[k * self.count + k] <= _SPARE
        return self.rank

    def _rush(self) -> bool:
        """Mend the point and the turn in the same steps if those shrink fast, or change nothing."""
        task, pose, longest = self.task, self.task.pose.data, _LONGEST_STEP / 2
        if max(task.errors.data[pose_errors.POINT], task.errors.data[pose_errors.TURN]) < 1e-12:
            return True
        for k in range(6):
            self.multipliers.data[6 + k] = 0.0
        for i in range(self.count):
            self.origins.data[i] = pose[i]
        while True:
            size = self._newton_step(pose_errors.TURN, True)
            if not size < longest or self.concave >= 0:
                break
            for i in range(self.count):
                value = pose[i] + self.step.data[i]
                pose[i] = scalars.clip(value, task.low.data[i], task.high.data[i])
            task.evaluate()
            if size < 10 * _LAST_STEP and task.errors.data[pose_errors.POINT] < pose_errors.MET:
                return True
            longest = size / 3
        for i in range(self.count):
            pose[i] = self.origins.data[i]
        task.evaluate()
        return False

    def _minimise(self, level: int) -> int:
        errors = self.task.errors.data
        point, turn = errors[pose_errors.POINT], errors[pose_errors.TURN]
        for k in range(6):
            self.multipliers.data[6 * level + k] = 0.0
        for attempt in range(_MAX_ROUNDS):
            if errors[level] < (1e-11 if level else 1e-12) or (level and self.trials < 0):
                break
            if level and not attempt:
                self._newton_step(level, False)  # only for its multipliers
            size = self._newton_step(level, False)
            if size < _LAST_STEP and self.concave >= 0 and level != pose_errors.TRAVEL:
                size = self._leave_saddle()
            if size < 1e-12 or self._search_line(level, size, point, turn) < _LAST_STEP:
                break
            if self.count > 20:
                memory.let_others_run()
        return 0

    def _search_line(self, level: int, size: float, point: float, turn: float) -> float:
        """Go along the step as far as it helps, and return the furthest that a joint went."""
        task, first = self.task, level * self.count
        pose, errors = task.pose.data, task.errors.data
        for i in range(self.count):
            self.origins.data[first + i] = pose[i]
            self.directions.data[first + i] = self.step.data[i]
        ceiling = errors[level] * (1 + 1e-15) + (pose_errors.MET if level else 1e-15)
        share, moved = min(1.0, _LONGEST_STEP / size), 0.0
        while share:
            for i in range(self.count):
                value = self.origins.data[first + i] + share * self.directions.data[first + i]
                pose[i] = scalars.clip(value, task.low.data[i], task.high.data[i])
            task.evaluate()
            self.trials -= 1
            for earlier in range(level):
                self._minimise(earlier)
            if (
                errors[level] <= ceiling
                and (level < 1 or errors[pose_errors.POINT] <= point * (1 + 1e-15) + 2e-12)
                and (level < 2 or errors[pose_errors.TURN] <= turn + pose_errors.MET)
            ):
                for i in range(self.count):
                    moved = max(moved, abs(pose[i] - self.origins.data[first + i]))
                return moved
            share = share / 3 if share * size > (1e-4 if level else _LAST_STEP) else 0.0
        for i in range(self.count):
            pose[i] = self.origins.data[first + i]
        task.evaluate()
        return 0.0

    def _newton_step(self, level: int, mends_point: bool) -> float:
        """Find a level's step, update its multipliers, and return the step's largest part.

        The point's error is one that cannot be mended, unless the step is meant to do so.
        """
        task, count, wrench = self.task, self.count, self.wrench.data
        errors, multipliers, first = task.errors.data, self.multipliers.data, 6 * level
        point = 1.0 if level == 0 else 1e8 if level == 1 else 1e11
        point /= max(errors[pose_errors.POINT], 1.0)
        turn = 0.0 if level == 0 else 1.0 if level == 1 else 1e5
        travel = 1.0 if level == 2 else 0.0
        for k in range(6):
            own = k // 3
            wrench[k] = multipliers[first + k]
            if own == level or (errors[own] > pose_errors.MET and not mends_point):
                wrench[k] += (turn if own else point) * task.residuals.data[k]
        task.linear_model(point, turn * task.cosine, travel, self.matrix.data)
        task.add_curvature(wrench, self.matrix.data)
        for k in range(3 if mends_point else 0):
            wrench[k] = multipliers[first + k] = wrench[k] + point * task.residuals.data[k]
        task.fill_gradient(wrench, travel, self.gradient.data)
        task.fold_follower(self.matrix.data, self.gradient.data)

        size = self._solve_within_bounds(2e-15 * point, 0.0 if mends_point else 0.03)
        step, followed = self.step.data, 0.0
        for i in range(count):
            followed += task.follows.data[i] * step[i]
        for i in range(count):
            moved = followed if i == task.follower else step[i]
            for k in range(3 * level):
                weight = point if k < 3 else turn * task.cosine
                multipliers[first + k] += weight * task.columns.data[6 * i + k] * moved
        return size

    def _solve_within_bounds(self, rounding: float, caution: float) -> float:
        """Minimise the quadratic model by active sets. Return the step's largest part."""
        task, count, pinned = self.task, self.count, self.pinned.data
        pose, low, high = task.pose.data, task.low.data, task.high.data
        gradient, step, change = self.gradient.data, self.step.data, self.change.data
        slope, size = 0.0, 0.0
        for i in range(count):
            room = pose[i] - low[i] if gradient[i] > 0 else high[i] - pose[i]
            pinned[i], step[i] = task.is_fixed(i) or room <= 0, 0.0
            if not pinned[i]:
                slope = max(slope, min(abs(gradient[i]), room))
        # Damping that falls with the slope picks the shortest of equal steps, and costs no speed.
        damping = rounding + caution * min(slope, 1.0)
        for i in range(count):
            self.matrix.data[i * count + i] += damping

        for _ in range(3 * count):
            self._factor(damping)
            self._substitute()
            share, blocked = 1.0, -1
            for k in range(self.free_count):
                i = self.free.data[k]
                room = (high[i] if change[k] > 0 else low[i]) - pose[i] - step[i]
                if change[k] != 0 and room / change[k] < share:
                    share, blocked = max(room / change[k], 0.0), i
            for k in range(self.free_count):
                i = self.free.data[k]
                step[i] += share * change[k]
                for j in range(count):
                    gradient[j] += self.matrix.data[i * count + j] * share * change[k]
            if blocked >= 0:
                pinned[blocked] = True
            elif not self._release(rounding):
                break
        for i in range(count):
            size = max(size, abs(step[i]))
        return size

    def _release(self, rounding: float) -> bool:
        """Free the joint that is pulled off its bound hardest, if any is."""
        task, hardest, chosen = self.task, rounding, -1
        for i in range(self.count):
            if self.pinned.data[i] and not task.is_fixed(i):
                value = task.pose.data[i] + self.step.data[i]
                is_low = value - task.low.data[i] < task.high.data[i] - value
                pull = -self.gradient.data[i] if is_low else self.gradient.data[i]
                if pull > hardest:
                    hardest, chosen = pull, i
        if chosen >= 0:
            self.pinned.data[chosen] = False
        return chosen >= 0

    def _factor(self, least: float) -> None:
        """Factor the free joints' matrix as L D L', with each pivot made at least ``least``."""
        count, free, factors, size = self.count, self.free.data, self.factors.data, 0
        self.concave, self.concavity = -1, max(least, 1e-9)
        for i in range(count):
            if self.pinned.data[i]:
                continue
            free[size], row = i, size * count
            for k in range(size + 1):
                entry = self.matrix.data[i * count + free[k]]
                for j in range(k):  # L is below the diagonal, and (L D)' above it
                    entry -= factors[row + j] * factors[j * count + k]
                if k < size:
                    factors[row + k] = entry / factors[k * count + k]
                    factors[k * count + size] = entry
                    continue
                if -entry > self.concavity and self.concave < 0:
                    self.concave, self.concavity = size, -entry
                factors[row + size] = max(abs(entry), least)
            size += 1
        self.free_count = size

    def _substitute(self) -> None:
        """Solve the factored system for the free joints' change."""
        count, factors, change = self.count, self.factors.data, self.change.data
        for k in range(self.free_count):
            change[k] = -self.gradient.data[self.free.data[k]]
            for j in range(k):
                change[k] -= factors[k * count + j] * change[j]
        for k in range(self.free_count):
            change[k] /= factors[k * count + k]
        self._substitute_back()

    def _substitute_back(self) -> None:
        change = self.change.data
        for k in range(self.free_count - 1, 0, -1):
            for j in range(k):
                change[j] -= self.factors.data[k * self.count + j] * change[k]

    def _leave_saddle(self) -> float:
        """Step where the cost curves down, as when a straight arm must bend to come in."""
        task, size, i = self.task, 0.0, self.free.data[self.concave]
        has_room_above = (
            task.high.data[i] - task.pose.data[i] > task.pose.data[i] - task.low.data[i]
        )
        for k in range(self.free_count):
            self.change.data[k] = 0.0
        length = min(3 * math.sqrt(self.concavity), 0.2)
        self.change.data[self.concave] = length if has_room_above else -length
        self._substitute_back()
        for k in range(self.free_count):
            self.step.data[self.free.data[k]] = self.change.data[k]
            size = max(size, abs(self.change.data[k]))
        return size
