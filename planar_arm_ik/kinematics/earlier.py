"""Members that a released ``Robot`` had for the solver's own use. Nothing here uses them now."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from ..kernel.numeric import Array
from .solutions import RobotSolutions
from .solvable import Solvable, read_batch
from .stages import answers
from .stages.attempt import read_angle, read_orientation
from .stages.solver import Solver


class Earlier(Solvable):
    """Keeps programs working that call them. Targets are in the plane's frame, one to a column."""

    @property
    def project(self) -> Callable[..., object]:
        """``plane.project``."""
        return self.plane.project

    @property
    def lift(self) -> Callable[..., object]:
        """``plane.lift``."""
        return self.plane.lift

    def missed(self, joints: ArrayLike, wanted: ArrayLike, maths: object = None) -> Array:
        """``chain.missed``."""
        return self.chain.missed(np.transpose(joints), np.transpose(wanted))

    def request(
        self, tool_angle: float | None, orientation: ArrayLike | None
    ) -> tuple[Solver, object]:
        """Return ``solver_for``, and what is wanted of the tool, checked."""
        solver = self.solver_for(tool_angle, orientation)
        if orientation is not None:
            return solver, read_orientation(orientation)
        return solver, None if tool_angle is None else read_angle(tool_angle)

    def requests(
        self, count: int, tool_angles: ArrayLike | None, orientations: ArrayLike | None
    ) -> tuple[Solver, Array]:
        """Return that for many targets."""
        solver, _, wanted = read_batch(self, np.zeros((count, 3)), tool_angles, orientations)
        return solver, np.broadcast_to(wanted, (count, wanted.shape[1])).T.squeeze()

    def solve_requests(
        self, at: ArrayLike, solver: Solver, wanted: Array | None, bearings: object = 0.0
    ) -> tuple[RobotSolutions, Array]:
        """Return ``solve_many``, and each target's bearing."""
        x, y, height = np.asarray(at, float)
        points = np.column_stack(self.plane.lift(x, y, height))
        rows = np.empty((1, 0)) if wanted is None else np.transpose(wanted)
        solved = answers.solve_many(solver, points, rows, self.position_error > 0, None)
        own = self.mount_value(np.fmax(solved.a, solved.b).T) if self.turret else np.arctan2(y, x)
        return solved, np.where(solved.reachable, own, np.nan)

    def solve_located(self, x: Array, y: Array, heights: Array) -> RobotSolutions:
        """``solve_many``."""
        return self.solve_requests((x, y, heights), self.point_solver, None)[0]
