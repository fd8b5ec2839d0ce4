"""Both branches over a stream of targets, with no joint jumping by a turn."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from .arm import Arm
from .joints import Joint
from .numeric import Array, unwrap
from .robot import AT_BASE, Robot, RobotSolution, RobotSolutions, as_robot


class Tracker:
    """Solves targets in order, and unwraps each branch by itself.

    The pose for a target never depends on the history; only the whole turns do. The exception is
    the base, which keeps the last bearing. A limited joint does jump by a turn when that is the
    only way to be within its limits. A target that is refused changes nothing.
    """

    def __init__(self, arm: Arm | Robot) -> None:
        self.robot = as_robot(arm)
        self._last: RobotSolution | None = None

    def reset(self) -> None:
        """Forget the turns and the bearing."""
        self._last = None

    def solve(self, *point: float, clamp: bool = False) -> RobotSolution:
        """Return both branches for the next target: ``x, y`` or ``x, y, z``."""
        self._last = self.robot.solve(point, clamp=clamp, after=self._last)
        return self._last

    def solve_many(self, points: ArrayLike) -> RobotSolutions:
        """Solve the next targets, as :meth:`solve` would; those that it would refuse are NaN."""
        robot, last = self.robot, self._last
        x, y, heights = robot.locate_many(points)
        self._keep_bearings(x, y)
        solved = robot.solve_located(x, y, heights)
        rows = np.flatnonzero(solved.reachable)
        if not len(rows):
            return solved
        for values, before in (solved.a, last and last.a), (solved.b, last and last.b):
            for i, joint in robot.turning:
                start = 0.0 if before is None else before[i]
                values[rows, i] = _continued(joint, start, values[rows, i])
        end = rows[-1]
        self._last = robot.solve(robot.plane.lift(x[end], y[end], heights[end]))._replace(
            a=solved.a[end].copy(), b=solved.b[end].copy(), bearing=math.atan2(y[end], x[end])
        )
        return solved

    def _keep_bearings(self, x: Array, y: Array) -> None:
        """Nudge each target at the base towards the last one that was solved."""
        arm, radii = self.robot.arm, np.hypot(x, y)
        at_base = radii <= AT_BASE * arm.max_reach
        if at_base.any():
            has_bearing = ~at_base & (radii <= arm.max_reach + arm.tolerance)
            source = np.maximum.accumulate(np.where(has_bearing, np.arange(len(x)), -1))[at_base]
            before = self._last.bearing if self._last else 0.0
            bearings = np.where(source < 0, before, np.arctan2(y[source], x[source]))
            x[at_base], y[at_base] = 1e-90 * np.cos(bearings), 1e-90 * np.sin(bearings)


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
