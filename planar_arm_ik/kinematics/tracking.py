"""Both branches over a stream of targets, with no joint jumping by a turn."""

from __future__ import annotations

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..ideal.arm import Arm, Branch
from ..kernel.numeric import Array, Mask, Real, unwrap
from .joints import Joint, Role
from .robot import Robot, RobotSolution, RobotSolutions, as_robot
from .seams import SMALLEST_JUMP, jumps
from .stages.solver import Solver

_BRANCHES: tuple[Branch, Branch] = ('a', 'b')


class _Stop(NamedTuple):
    """A branch's latest pose, and the target that led to it."""

    pose: Array
    solver: Solver
    target: tuple[float, ...]  # the point in the plane's frame, then what was wanted of the tool


class Tracker:
    """Solves targets in order, unwraps each branch by itself, and tells when one jumps.

    The pose for a target never depends on the history; only the whole turns do. The exceptions
    are the base and a turret's axis, which keep the last bearing. A limited joint does jump by a
    turn when that is the only way to be within its limits. A refused target changes nothing.
    """

    def __init__(self, arm: Arm | Robot) -> None:
        self.robot = as_robot(arm)
        self.reset()

    def reset(self) -> None:
        """Forget the turns and the bearing."""
        self._last: RobotSolution | None = None
        self._stops: list[_Stop | None] = [None, None]
        self._steps: _Steps | None = None

    @property
    def jumped(self) -> tuple[str, ...]:
        """The branches that crossed a seam on the way to the last target, such as ``('a',)``."""
        if self._steps is None or self._steps.is_small():
            return ()
        return tuple(b for b, jumped in zip(_BRANCHES, self.jumps[-1], strict=True) if jumped)

    @property
    def jumps(self) -> Mask:
        """Whether A and B jumped on the way to each target of the last call: ``(m, 2)``."""
        return self._steps.jumps if self._steps else np.zeros((0, 2), bool)

    def solve(
        self,
        *point: float,
        clamp: bool = False,
        tool_angle: float | None = None,
        orientation: ArrayLike | None = None,
    ) -> RobotSolution:
        """Return both branches for the next target: ``x, y`` or ``x, y, z``."""
        robot = self.robot
        solution = robot.solve(
            point, clamp=clamp, after=self._last, tool_angle=tool_angle, orientation=orientation
        )
        solver, wanted = robot.request(tool_angle, orientation)
        tool = () if wanted is None else wanted if isinstance(wanted, tuple) else (wanted,)
        target = (*robot.plane.project(*solution.tip), *tool)
        poses = solution.a.copy(), solution.b.copy()
        self._steps = _Steps(robot, solver, self._stops, [target], [[pose] for pose in poses])
        self._remember(solution, [_Stop(pose, solver, target) for pose in poses])
        return solution

    def solve_many(
        self,
        points: ArrayLike,
        *,
        tool_angles: ArrayLike | None = None,
        orientations: ArrayLike | None = None,
    ) -> RobotSolutions:
        """Solve the next targets, as :meth:`solve` would; those that it would refuse are NaN."""
        robot = self.robot
        at = robot.locate_many(points)
        solver, wanted = robot.requests(len(at[0]), tool_angles, orientations)
        solved, bearings = robot.solve_requests(at, solver, wanted)
        kept = _filled(bearings, self._last.bearing if self._last else 0.0)
        if (np.isnan(bearings) & (kept != 0.0) & solved.reachable).any():
            solved, _ = robot.solve_requests(at, solver, wanted, kept)
        targets = np.vstack([*at, *([] if wanted is None else [wanted])]).T
        stops: list[_Stop | None] = []
        for values, stop in zip((solved.a, solved.b), self._stops, strict=True):
            rows = np.flatnonzero(~np.isnan(values[:, 0]))
            for i, joint in solver.values.moved:
                if joint.role is not Role.SLIDES and len(rows):
                    start = stop.pose[i] if stop else robot.held.get(i, 0.0)
                    values[rows, i] = _continued(joint, start, values[rows, i])
            values[:] = robot.clipped(values) if robot.keep_limits else values  # from rounding
            stops += [_Stop(values[r].copy(), solver, tuple(targets[r])) for r in rows[-1:]] or [
                None
            ]
        self._steps = _Steps(
            robot, solver, self._stops, targets, [solved.a.copy(), solved.b.copy()]
        )
        if any(stops):
            pose = next(stop.pose for stop in stops if stop)
            self._remember(robot.solution_at(pose)._replace(bearing=float(kept[-1])), stops)
        return solved

    def _remember(self, solution: RobotSolution, stops: list[_Stop | None]) -> None:
        """Keep each branch's latest pose. One that has none now keeps the one that it had."""
        self._stops = [
            new if new and not math.isnan(new.pose[0]) else old
            for new, old in zip(stops, self._stops, strict=True)
        ]
        a, b = (stop.pose if stop else self.robot.home for stop in self._stops)
        self._last = RobotSolution(a, b, *solution[2:])


class _Steps:
    """The targets of one call. Seams cost solves to find, so they are found only if asked for."""

    def __init__(
        self, robot: Robot, solver: Solver, stops: list[_Stop | None], targets: Real, poses: Real
    ) -> None:
        self._robot, self._solver = robot, solver
        self._stops, self._targets, self._poses = stops, targets, poses

    def is_small(self) -> bool:
        """Return whether no joint can have jumped, which is quick to tell for one small step."""
        return len(self._targets) < 2 and not any(
            stop and len(poses) and abs(poses[0] - stop.pose).max() > SMALLEST_JUMP
            for stop, poses in zip(self._stops, self._poses, strict=True)
        )

    @cached_property
    def jumps(self) -> Mask:
        """Whether A and B jumped on the way to each target."""
        jumped = np.zeros((len(self._targets), 2), bool)
        for column, branch, stop, values in zip(
            jumped.T, _BRANCHES, self._stops, self._poses, strict=True
        ):
            rows = np.flatnonzero(~np.isnan(np.asarray(values)[:, 0]))
            targets, poses = np.asarray(self._targets)[rows], np.asarray(values)[rows]
            if stop and stop.solver is self._solver:
                targets, poses = np.vstack([stop.target, targets]), np.vstack([stop.pose, poses])
            elif len(rows):  # with another kind of request there is no line to follow
                column[rows[0]] = bool(stop and abs(poses[0] - stop.pose).max() > SMALLEST_JUMP)
                rows = rows[1:]
            column[rows] = jumps(self._robot, self._solver, branch, targets, poses)
        return jumped


def _filled(bearings: Array, first: float) -> Array:
    """Give each target that has no bearing the last one before it."""
    source = np.maximum.accumulate(np.where(np.isnan(bearings), -1, np.arange(len(bearings))))
    return np.where(source < 0, first, bearings[source])


def _continued(joint: Joint, start: float, angles: Array) -> Array:
    """Apply ``Joint.settle`` down a column, each value near the one before."""
    angles = unwrap(np.concatenate([[start], angles]))[1:]
    if not joint.limited:
        return angles
    ranges = np.column_stack(joint.turn_range(angles))
    changes = np.flatnonzero(np.concatenate([[True], (ranges[1:] != ranges[:-1]).any(axis=1)]))
    turns = [0.0]
    for fewest, most in ranges[changes].tolist():
        turns.append(min(max(turns[-1], fewest), most))
    return angles + math.tau * np.repeat(turns[1:], np.diff(changes, append=len(angles)))
