# cython: auto_pickle=False, infer_types=True
"""One call's use of a search: from a caller's pose, and no further than a step for each joint."""

import math

import numpy as np
from numpy.typing import ArrayLike

from ...errors import InvalidArmError, InvalidTargetError
from ...kernel import memory
from ...kernel.numeric import Array
from . import pose_errors, search
from .records import NearSolution
from .search import NearSearch


class Stepper:
    """Holds the ``given`` pose and the longest ``steps``, for one thread."""

    def __init__(self, near: NearSearch) -> None:
        self.near = near
        self.count = self.near.count
        self.given, self.steps = memory.floats(self.count), memory.floats(self.count)

    def solve_from(
        self,
        pose: ArrayLike,
        point: ArrayLike,
        tool_angle: 'float | None',
        orientation: 'ArrayLike | None',
        max_step: object,
        is_large: bool = False,
    ) -> NearSolution:
        """Answer as ``Robot.solve_from`` does. With ``is_large``, continuity counts for nothing."""
        near = self.near
        self._read_pose(pose)
        near.aim(point, tool_angle, orientation)
        if max_step is not None:
            self._read_steps(max_step)
        near.run(self.given.data, search.FREE, is_large)
        if max_step is not None:
            self.limit_steps()
        missed = search.distance(near.task.chain.tip_point(near.best.data), near.target)
        turn = 4 * math.asin(min(near.best_errors.data[pose_errors.TURN] / 4, 1.0))
        values = memory.new_array(near.best.data, 0, self.count)
        return memory.new_record(NearSolution, (values, missed, turn))

    def limit_steps(self) -> int:
        """Go towards the best pose as far as the steps allow; on the point, if they allow that."""
        near, task, best, steps = self.near, self.near.task, self.near.best.data, self.steps.data
        start, share, is_inside, whole = task.start.data, 1.0, True, 0.0
        for i in range(self.count):
            whole += (best[i] - start[i]) ** 2
            if abs(best[i] - start[i]) * share > steps[i]:
                share = steps[i] / abs(best[i] - start[i])
        if share == 1:
            return 0
        follower, task.follower = task.follower, -1
        for i in range(self.count):
            near.reference.data[i] = best[i]
            task.pose.data[i] = start[i] + share * (best[i] - start[i])
            task.low.data[i] = max(task.low.data[i], start[i] - steps[i])
            task.high.data[i] = min(task.high.data[i], start[i] + steps[i])
            is_inside = is_inside and task.low.data[i] <= task.pose.data[i] + 1e-15
            is_inside = is_inside and task.pose.data[i] - 1e-15 <= task.high.data[i]
        task.evaluate()
        near.keep()
        if is_inside and not near.was_singular:  # else it might bend the wrong elbow
            task.follower = follower
            near.seed(best)
            near.newton.descend(False)
            is_progress = near.remoteness(task.pose.data) < whole * (1 - share / 2) ** 2
            gain = near.best_errors.data[pose_errors.POINT] - task.errors.data[pose_errors.POINT]
            if is_progress and gain >= 0:
                near.keep()
        return 0

    def _read_pose(self, pose: object) -> int:
        given, size = self.given.data, self.count
        if memory.read_floats(pose, given, size) != size:
            size = memory.read_floats(as_numbers(pose), given, size)
        for i in range(self.count):
            if size != self.count or not abs(given[i]) <= 1e9:
                raise InvalidArmError(
                    f'give one pose: {self.count} finite numbers, one a joint, not {pose!r:.80}'
                )
        return 0

    def _read_steps(self, max_step: object) -> int:
        steps = self.steps.data
        size = memory.read_floats([max_step], steps, 1)
        if size < 0:
            size = memory.read_floats(as_numbers(max_step), steps, self.count)
        for i in range(self.count):
            steps[i] = steps[0] if size == 1 else steps[i]
            if (size != 1 and size != self.count) or not steps[i] >= 0:
                raise InvalidTargetError(
                    f'max_step must be a number from zero up, or one for each of the {self.count} '
                    f'joints, not {max_step!r:.80}'
                )
        return 0


def as_numbers(values: object) -> Array:
    """Return a caller's numbers as an array; an empty one if they are not numbers."""
    try:
        return np.ascontiguousarray(values, float)
    except (TypeError, ValueError, OverflowError):
        return np.empty(0)
