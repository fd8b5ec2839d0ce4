"""Say why a target has no pose, and what would work."""

from __future__ import annotations

import math

from ...errors import NotFoundError, OutOfLimitsError, ToolAngleError, UnreachableError
from ...kernel import scalars
from ...spelling import spell
from ..solutions import RobotSolution
from ..solvable import Solvable
from ..stages.answers import solve_one
from ..stages.attempt import Attempt
from ..stages.solver import Solver
from .nearest_angle import DECIMALS, nearest_angle

_SEARCH = 'this arm has too many limited joints to be solved exactly, so a pose may still exist'


def resolve(
    robot: Solvable, solver: Solver, failed: Attempt, after: RobotSolution | None, clamp: bool
) -> RobotSolution | UnreachableError:
    """Return the error for an attempt: that of its point, or else that of its angle.

    With ``clamp``, no pose at all has that angle; then return the solution at the nearest angle.
    """
    loose: RobotSolution | Attempt = failed
    if solver is not robot.point_solver:
        loose = solve_one(robot.point_solver, failed.point, None, None, after, clamp)
    if isinstance(loose, Attempt):
        return _out_of_reach(robot, loose)
    failed.point = loose.tip
    asked = _asked_angle(solver, failed)
    nearest = nearest_angle(robot, loose, asked) if robot.tool_angle_name else asked
    if not clamp:
        return _not_at_this_angle(robot, solver, loose, asked, nearest)
    angled = solve_one(robot.angle_solver, loose.tip, nearest, None, after, False)
    solution = (loose if isinstance(angled, Attempt) else angled)._replace(clamped=True)
    solution.aimed = (robot.chain, failed.rotation) if solver.aiming.width == 4 else None
    return solution


def _out_of_reach(robot: Solvable, failed: Attempt) -> UnreachableError:
    nearest, distance, arm = failed.tip, failed.distance, robot.arm
    robot.point_solver.aim(failed, 1.0)
    reach = math.hypot(failed.x, failed.y), arm.min_reach, arm.max_reach
    x, y, z = [round(value, 12) + 0.0 for value in nearest]
    remedy = f'is {distance:.6g} away, at ({x:.6g}, {y:.6g}, {z:.6g}); aim there, or clamp'
    if not (robot.keep_limits or robot.turret or robot.carriage):
        error = UnreachableError(*reach)
    elif not robot.ignoring_limits.point_solver.solve_exactly(failed):
        message = 'the target is unreachable: the links are too long or too short for it'
        error = UnreachableError(*reach, message if robot.turret or robot.carriage else '')
        error.message += f'. The nearest reachable point {remedy}'
    elif robot.point_solver.pair.exact:
        message = 'the target is unreachable: the joint limits rule out every pose'
        if any(robot.tool.lever):
            message += ' with the roll held, as it is unless an orientation is given'
        error = OutOfLimitsError(*reach, f'{message}. The nearest reachable point {remedy}')
    else:
        message = f'a pose within the joint limits was not found: {_SEARCH}'
        error = NotFoundError(*reach, f'{message}. The nearest point that was reached {remedy}')
    error.nearest, error.distance = nearest, distance
    return error


def _asked_angle(solver: Solver, attempt: Attempt) -> float:
    """Return the tool angle that a request comes down to, on the first side that can face it."""
    solver.aim(attempt, 1.0)
    sides = solver.sides(attempt)
    for side in *sides, sides[0]:
        solver.aim(attempt, side)
        if attempt.allowed:
            break
    return scalars.wrap(attempt.pitch + solver.aiming.heading)


def _not_at_this_angle(
    robot: Solvable, solver: Solver, loose: RobotSolution, asked: float, nearest: float
) -> UnreachableError:
    """Return the error for a point that ``loose`` reaches, but with the tool at another angle."""
    name = robot.tool_angle_name.replace('direction', 'tool angle')
    reach = loose.radius, robot.arm.min_reach, robot.arm.max_reach
    if nearest == asked:
        cause = "the limits of the tool's roll, or of the turret, rule it out"
        remedy = f'{spell("tool_angle", round(asked, DECIMALS))} in its place'
        remedy = remedy if name else 'another, or the point alone'
        problem = f'not at this orientation: {cause}; give {remedy}'
    else:
        problem = (
            f'not at this angle: the nearest {name} that works is {nearest:.{DECIMALS}f} rad '
            f'({math.degrees(nearest):.1f} degrees), and {asked:.6g} was asked for'
        )
    if not solver.pair.exact:
        message = f'a pose at this angle was not found: {_SEARCH}. A {name} of {nearest:.6f} works'
        return NotFoundError(*reach, message)
    error = ToolAngleError(*reach, f'the point can be reached, but {problem}')
    error.nearest_angle = nearest
    return error
