"""What becomes of targets that have no pose: one nearby, or the error that says why not.

This works on many at once, since NumPy takes about as long for one as for hundreds.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from ...errors import UnreachableError
from ...kernel.numeric import Array, Real
from ..plane import Point
from ..rotations import Vector
from ..solutions import RobotSolution, RobotSolutions
from ..stages.solver import Solver
from . import refusals
from .nearest_angle import nearest_angles

if TYPE_CHECKING:
    from ..robot import Robot


def resolve(
    robot: Robot,
    solver: Solver,
    targets: Sequence[tuple[Point, Real]],
    clamp: bool,
    after: RobotSolution | None = None,
) -> list[RobotSolution | UnreachableError]:
    """Solve for each target's nearest reachable point, if that is allowed, or say what is wrong.

    A target is a point in the plane's frame, and what is wanted of the tool.
    """
    if not targets:
        return []
    points, tools = zip(*targets, strict=True)
    has_tool = tools[0] is not None
    with np.errstate(invalid='ignore', over='ignore'):
        nearest, distances = solver.nearest(
            np.array(points).T,
            np.array(tools).T if has_tool else None,
            after.bearing if after else 0.0,
        )
    found: dict[int, RobotSolution | UnreachableError] = {}
    for i, (x, y, z, distance) in enumerate(np.column_stack([*nearest, distances]).tolist()):
        clamped = distance > robot.tolerance
        if (clamp or not clamped) and (near := solver.solve((x, y, z), tools[i], after, clamped)):
            found[i] = near
        elif not has_tool:
            found[i] = refusals.out_of_reach(robot, points[i], (x, y, z), distance)
    left = [i for i in range(len(targets)) if i not in found]
    errors = _blame(robot, solver, [targets[i] for i in left], clamp)
    found.update(zip(left, errors, strict=True))
    return [found[i] for i in range(len(targets))]


def each(
    robot: Robot, solver: Solver, targets: Sequence[tuple[Point, Real]], clamp: bool
) -> list[RobotSolution | UnreachableError]:
    """Solve each target by itself, and :func:`resolve` those that have no pose."""
    solved = [solver.solve(point, tool, None) for point, tool in targets]
    missed = [target for target, solution in zip(targets, solved, strict=True) if not solution]
    resolved = iter(resolve(robot, solver, missed, clamp))
    return [solution or next(resolved) for solution in solved]


def many(
    robot: Robot, solver: Solver, at: Vector, wanted: Real, bearings: Real
) -> tuple[RobotSolutions, Array]:
    """Return ``Solver.solve_many``, with points that miss by the robot's own error moved in."""
    solved, own = solver.solve_many(at, wanted, bearings)
    missed = np.flatnonzero(~solved.reachable & np.isfinite(at).all(axis=0))
    if len(missed) and wanted is None and robot.position_error:
        bearings = np.broadcast_to(bearings, own.shape)[missed]
        nearest, distances = solver.nearest(np.array(at)[:, missed], None, bearings)
        moved = np.where(distances <= robot.tolerance, nearest, np.nan)
        again, own[missed] = solver.solve_many(moved, None, bearings)
        for column, new in zip(solved[:-1], again, strict=False):  # but not the plane's distance
            column[missed] = new
    return solved, own


def _blame(
    robot: Robot, solver: Solver, targets: Sequence[tuple[Point, Real]], clamp: bool
) -> list[UnreachableError]:
    """Return each target's error: that of its point, or else that of its angle."""
    if not targets:
        return []
    loose = each(robot, robot.point_solver, [(point, None) for point, _ in targets], clamp)
    reached = [
        (solution, tool)
        for solution, (_, tool) in zip(loose, targets, strict=True)
        if isinstance(solution, RobotSolution)
    ]
    asked = [refusals.asked_angle(solver, robot.locate(s.tip), tool) for s, tool in reached]
    angles = zip(asked, nearest_angles(robot, [s for s, _ in reached], asked), strict=True)
    return [
        refusals.not_at_this_angle(robot, solver, found, *next(angles))
        if isinstance(found, RobotSolution)
        else found
        for found in loose
    ]
