"""Say why a target has no pose, and what would work."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from ...errors import NotFoundError, OutOfLimitsError, ToolAngleError, UnreachableError
from ...kernel.numeric import FLOATS, Real
from ..plane import Point
from ..solutions import RobotSolution
from ..stages.aiming import AngleAiming
from ..stages.solver import Solver
from .nearest_angle import DECIMALS

if TYPE_CHECKING:
    from ..robot import Robot

_SEARCH = 'this arm has too many limited joints to be solved exactly, so a pose may still exist'


def out_of_reach(robot: Robot, at: Point, nearest: Point, distance: float) -> UnreachableError:
    """Return the error for a point that cannot be reached at any tool angle."""
    radius, arm = _radius(robot, at), robot.arm
    reach = radius, arm.min_reach, arm.max_reach
    nearest = robot.plane.lift(*nearest)
    place = ', '.join(f'{round(value, 12) + 0.0:.6g}' for value in nearest)
    remedy = f'is {distance:.6g} away, at ({place}); aim there, or clamp'
    if not robot.keep_limits and not robot.turret:
        error = UnreachableError(*reach)
    elif not robot.ignoring_limits.point_solver.solve(at, None, None):
        message = 'the target is unreachable: the links are too long or too short for it'
        error = UnreachableError(*reach, message if robot.turret else '')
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


def asked_angle(solver: Solver, at: Point, wanted: Real) -> float:
    """Return the tool angle that a request comes down to."""
    assert isinstance(solver.aiming, AngleAiming)
    aims = list(solver.aiming.aims(at, wanted, 0.0, FLOATS))
    allowed = [aim for aim in aims if aim[-1]]
    return float(FLOATS.wrap(solver.aiming.tool_angle((allowed or aims)[0])))


def not_at_this_angle(
    robot: Robot, solver: Solver, loose: RobotSolution, asked: float, nearest: float
) -> UnreachableError:
    """Return the error for a point that ``loose`` reaches, but with the tool at another angle."""
    name = robot.tool_angle_name.replace('direction', 'tool angle')
    reach = loose.radius, robot.arm.min_reach, robot.arm.max_reach
    if nearest == asked:
        cause = "the limits of the tool's roll, or of the turret, rule it out"
        problem = f'not at this orientation: {cause}; give tool_angle={asked:.6g} in its place'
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


def _radius(robot: Robot, at: Point) -> float:
    _, x, y, _ = robot.mount.place(at, 0.0, 1.0, 0.0, FLOATS)
    return math.hypot(x, y)
