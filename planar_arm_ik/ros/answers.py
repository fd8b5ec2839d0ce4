"""From a target message to its answer, alike for the topics and the service."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from ..errors import NotFoundError, PlanarArmError, UnreachableError
from ..kinematics.robot import Robot, RobotSolution
from ..kinematics.tracking import Tracker
from .frames import UnknownFrameError
from .outcome import Outcome, Status
from .rigid import Quaternion
from .robot_node import RobotNode
from .targets import Target, TargetReader, TooFarOffError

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
        answer = self._answer(target, lambda point, **how: self._tracker.solve(*point, **how))
        status, solution, message = answer.outcome
        # Only limits make seams, and looking for one costs many solves.
        if not (solution and self.robot.limited and (jumped := self._tracker.jumped)):
            return answer
        message = '; '.join(filter(None, [message, *map(seam_note, jumped)]))
        return answer._replace(outcome=Outcome(status, solution, message), jumped=jumped)

    def alone(self, target: Target) -> Answer:
        """Answer a target that has nothing to do with the stream."""
        return self._answer(target, self.robot.solve)

    def _answer(self, target: Target, solve: Callable[..., RobotSolution]) -> Answer:
        clamp = self._node.settings.unreachable == 'clamp'
        try:
            goal = self._reader.read(target, clamp)
            solution = solve(goal.point, clamp=clamp, **goal.keywords)
        except PlanarArmError as error:
            status = next(status for kind, status in _REFUSALS if isinstance(error, kind))
            return Answer(Outcome(status, None, str(error)), error=error)
        notes = self._reader.shortfalls(goal, solution)
        if solution.clamped:
            notes.insert(0, self._clamping())
        status = Status.CLAMPED if solution.clamped else Status.SOLVED
        return Answer(Outcome(status, solution, '; '.join(notes)), goal.orientation)

    def _clamping(self) -> str:
        if self.robot.keep_limits or self.robot.turret:
            return 'the target was clamped to the nearest point that the arm can reach'
        arm = self.robot.arm
        return f'the target was clamped to the reach, {arm.min_reach:.10g} to {arm.max_reach:.10g}'


def seam_note(branch: str) -> str:
    """Return the sentence that says that a branch jumped."""
    return f'branch {branch.upper()} crossed a seam: its joints jump between two targets'
