"""A robot's searches for a near pose. Each thread takes one of its own."""

from __future__ import annotations

from numpy.typing import ArrayLike

from ..solvable import Solvable
from ..stages.solver import Solver
from .records import Mechanism, NearSolution
from .search import NearSearch
from .stepper import Stepper


class NearSolver:
    """Answers ``solve_from``, given the stages for a point, a tool angle and an orientation."""

    def __init__(self, mechanism: Mechanism, solvers: tuple[Solver, Solver, Solver]) -> None:
        self._parts = mechanism, solvers
        self._idle: list[Stepper] = []

    def __reduce__(self) -> tuple[object, ...]:
        return NearSolver, self._parts

    @classmethod
    def of(cls, robot: Solvable) -> NearSolver:
        """Return the solver for a robot, which keeps the limits whether or not the robot does."""
        robot = robot.keeping_limits
        point = robot.point_solver  # stands in where no joint is spare for the tool
        angle = robot.angle_solver if robot.tool_angle_name else point
        pose = robot.pose_solver if robot.tool_angle_name or robot.tool.rolls else point
        return cls(Mechanism.of(robot), (point, angle, pose))

    def new_search(self) -> NearSearch:
        """Return a search for the caller to keep."""
        return NearSearch(*self._parts)

    def solve_from(
        self,
        pose: ArrayLike,
        point: ArrayLike,
        tool_angle: float | None = None,
        orientation: ArrayLike | None = None,
        max_step: ArrayLike | None = None,
        is_large: bool = False,
    ) -> NearSolution:
        """See ``Robot.solve_from``. With ``is_large``, any gain is worth another elbow or side."""
        try:
            stepper = self._idle.pop()
        except IndexError:
            stepper = Stepper(self.new_search())
        answer = stepper.solve_from(pose, point, tool_angle, orientation, max_step, is_large)
        self._idle.append(stepper)
        return answer
