"""From a target message to its answer, alike for the topics and the service."""

from __future__ import annotations

import math
from collections.abc import Sequence
from copy import copy
from typing import Any, NamedTuple

from ...errors import NotFoundError, PlanarArmError, UnreachableError
from ...kinematics.robot import Robot, RobotSolution
from ...kinematics.stages.attempt import read_orientation
from ...kinematics.tracking import Tracker
from ..common.frames import UnknownFrameError
from ..common.outcome import Outcome, Status
from ..common.rigid import Quaternion
from ..common.robot_node import RobotNode
from ..common.targets import Goal, Target, TargetReader, TooFarOffError

NO_ROBOT = 'there is no robot yet; publish robot_description'
#: The first kind that fits an error gives its status.
_REFUSALS = (
    (NotFoundError, Status.NOT_FOUND),
    ((UnreachableError, TooFarOffError), Status.UNREACHABLE),
    (UnknownFrameError, Status.UNKNOWN_FRAME),
    (PlanarArmError, Status.INVALID),
)


class Answer(NamedTuple):
    """An outcome, and what else is known of it that ``IkState`` has no field for."""

    outcome: Outcome
    orientation: Quaternion | None = None  # that was solved for, in the base frame
    jumped: tuple[str, ...] = ()  # the branches that crossed a seam
    error: PlanarArmError | None = None  # that refused the target

    @property
    def orientation_error(self) -> float:
        """The angle that cannot be matched, or NaN if that is not known."""
        if self.outcome.solution and self.orientation:
            return float(self.outcome.solution.orientation_error)
        return getattr(self.error, 'orientation_error', math.nan)


class Answerer:
    """Never raises for a target: whatever goes wrong is the answer."""

    def __init__(self, node: RobotNode[Any], robot: Robot) -> None:
        self.robot, self._node = robot, node
        self._reader, self._tracker = TargetReader(node, robot), Tracker(robot)

    def next(self, target: Target) -> Answer:
        """Answer the next target of the stream, continuing from the last."""
        tracker = copy(self._tracker)  # a solution may yet be refused, and must leave no trace
        try:
            goal = self._reader.goal(target)
            solution = tracker.solve(*goal.point, clamp=self._clamps, **goal.keywords)
            self._reader.check(goal, solution)
        except PlanarArmError as error:
            return _refusal(error)
        self._tracker = tracker
        # Only limits make seams, so an arm without them is spared the search.
        return self._solved(goal, solution, tracker.jumped if self.robot.limited else ())

    def each(self, targets: Sequence[Target]) -> list[Answer]:
        """Answer targets that have nothing to do with the stream, or with each other."""
        answers, goals = {}, {}
        for i, target in enumerate(targets):
            try:
                goal = self._reader.goal(target)
                self.robot.locate(goal.point)  # one invalid target must not fail the others
                if goal.orientation is not None:
                    self.robot.solver_for(None, read_orientation(goal.orientation))
                goals[i] = goal
            except PlanarArmError as error:
                answers[i] = _refusal(error)
        points = [goal.point for goal in goals.values()]
        orientations = [goal.orientation for goal in goals.values()]
        results = self.robot.solve_each(points, clamp=self._clamps, orientations=orientations)
        for (i, goal), result in zip(goals.items(), results, strict=True):
            answers[i] = self._judged(goal, result)
        return [answers[i] for i in range(len(targets))]

    @property
    def _clamps(self) -> bool:
        return bool(self._node.settings.unreachable == 'clamp')

    def _judged(self, goal: Goal, result: RobotSolution | UnreachableError) -> Answer:
        if isinstance(result, UnreachableError):
            return _refusal(result)
        try:
            self._reader.check(goal, result)
        except TooFarOffError as error:
            return _refusal(error)
        return self._solved(goal, result)

    def _solved(self, goal: Goal, solution: RobotSolution, jumped: tuple[str, ...] = ()) -> Answer:
        notes = [*self._reader.shortfalls(goal, solution), *map(seam_note, jumped)]
        if solution.clamped:
            notes.insert(0, self._clamping())
        status = Status.CLAMPED if solution.clamped else Status.SOLVED
        return Answer(Outcome(status, solution, '; '.join(notes)), goal.orientation, jumped)

    def _clamping(self) -> str:
        if self.robot.keep_limits or self.robot.turret:
            return 'the target was clamped to the nearest point that the arm can reach'
        arm = self.robot.arm
        return f'the target was clamped to the reach, {arm.min_reach:.10g} to {arm.max_reach:.10g}'


def _refusal(error: PlanarArmError) -> Answer:
    status = next(status for kind, status in _REFUSALS if isinstance(error, kind))
    return Answer(Outcome(status, None, str(error)), error=error)


def seam_note(branch: str) -> str:
    """Return the sentence that says that a branch jumped."""
    return f'branch {branch.upper()} crossed a seam: its joints jump between two targets'
