"""Both branches over a stream of targets, with no joint jumping by a turn."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..ideal.arm import Arm
from ..kernel.numeric import Array, Mask
from .robot import Robot, RobotSolution, RobotSolutions, as_robot
from .seams import SMALLEST_JUMP, jumps
from .solvable import read_batch
from .stages import answers
from .stages.attempt import read_orientation


class _Stop(NamedTuple):
    """A branch's latest pose, and the target that led to it."""

    pose: Array
    target: Sequence[float] | Array  # the point, then what was wanted of the tool


class Tracker:
    """Solves targets in order, unwraps each branch by itself, and tells when one jumps.

    The pose for a target never depends on the history; only the whole turns do. The exceptions
    are the base and a turret's axis, which keep the last bearing. A limited joint does jump by a
    turn when that is the only way to be within its limits. A refused target changes nothing.
    """

    def __init__(self, arm: Arm | Robot) -> None:
        self.robot = as_robot(arm)
        self._home = self.robot.solution_at(self.robot.home)._replace(bearing=0.0)
        self.reset()

    def reset(self) -> None:
        """Forget the turns and the bearing."""
        self._last = self._home
        self._stops: list[_Stop | None] = [None, None]
        self._steps = _Steps(self.robot, self._stops, [], [[], []])

    @property
    def jumped(self) -> tuple[str, ...]:
        """The branches that jumped on the way to the last target, such as ``('a',)``."""
        rows = self.jumps[-1:].tolist()
        return tuple([b for row in rows for b, jumped in zip('ab', row, strict=True) if jumped])

    @property
    def jumps(self) -> Mask:
        """Whether A and B jumped on the way to each target of the last call: ``(m, 2)``."""
        return self._steps.jumps

    def solve(
        self,
        *point: float,
        clamp: bool = False,
        tool_angle: float | None = None,
        orientation: ArrayLike | None = None,
    ) -> RobotSolution:
        """Return both branches for the next target: ``x, y`` or ``x, y, z``."""
        solution = self.robot.solve(
            point, clamp=clamp, after=self._last, tool_angle=tool_angle, orientation=orientation
        )
        target: tuple[float, ...] = solution.tip
        target += () if tool_angle is None else (float(tool_angle),)
        target += () if orientation is None else read_orientation(orientation)
        self._remember([target], [[solution.a.copy()], [solution.b.copy()]], solution.bearing)
        return solution

    def solve_many(
        self,
        points: ArrayLike,
        *,
        tool_angles: ArrayLike | None = None,
        orientations: ArrayLike | None = None,
    ) -> RobotSolutions:
        """Solve the next targets, as :meth:`solve` would; those that it would refuse are NaN."""
        solver, rows, wanted = read_batch(self.robot, points, tool_angles, orientations)
        attempt = answers.continuing(solver, self._last)
        solved = answers.solve_many(solver, rows, wanted, self.robot.position_error > 0, attempt)
        wanted = solved.aimed[1] if solved.aimed else wanted  # as unit quaternions
        targets = np.hstack([rows, np.broadcast_to(wanted, (len(rows), wanted.shape[1]))])
        self._remember(targets, [solved.a.copy(), solved.b.copy()], attempt.bearing)
        return solved

    def _remember(self, targets: _Rows, poses: Sequence[_Poses], bearing: float) -> None:
        """Keep each branch's latest pose. One that has none now keeps the one that it had."""
        self._steps, stops = _Steps(self.robot, self._stops, targets, poses), list(self._stops)
        for branch, rows in enumerate(poses):
            for row in range(len(rows) - 1, -1, -1):
                if not math.isnan(rows[row][0]):
                    stops[branch] = _Stop(rows[row], targets[row])
                    break
        a, b = [stop.pose if stop else self._home.a for stop in stops]
        self._stops, self._last = stops, RobotSolution(a, b, *self._home[2:8], bearing, 0.0, False)


_Rows = Sequence[Sequence[float]] | Array
_Poses = Sequence[Array] | Array


@dataclass
class _Steps:
    """The targets of one call. Seams cost solves to find, so they are found only if asked for."""

    robot: Robot
    stops: list[_Stop | None]
    targets: _Rows
    poses: Sequence[_Poses]

    @cached_property
    def jumps(self) -> Mask:
        """Whether A and B jumped on the way to each target."""
        jumped = np.zeros((len(self.targets), 2), bool)
        width = len(self.targets[0]) if len(jumped) else 3
        solver = self.robot.solver_for(width == 4 or None, width == 7 or None)
        for branch, (stop, poses) in enumerate(zip(self.stops, self.poses, strict=True)):
            if stop and len(stop.target) == width and len(poses):
                rows = (
                    np.concatenate([[stop.target], self.targets]),
                    np.concatenate([[stop.pose], poses]),
                )
                jumped[:, branch] = jumps(solver, branch, *rows)[1:]
            elif len(poses):  # with another kind of request there is no line to follow to the first
                jumped[:, branch] = jumps(solver, branch, self.targets, poses)
                first = int(np.isnan(np.asarray(poses)[:, 0]).argmin())
                jumped[first, branch] = stop and abs(poses[first] - stop.pose).max() > SMALLEST_JUMP
        return jumped
