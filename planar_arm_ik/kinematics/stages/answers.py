# cython: infer_types=True
"""From a caller's targets to solutions: one at a time, or many in a loop."""

import math

import numpy as np
from numpy.typing import ArrayLike

from ...ideal.arm import as_poses
from ...ideal.classification import STATE_ARRAY
from ...kernel import memory
from ...kernel.memory import Doubles, Floats
from ...kernel.numeric import Array
from ..pairs import base
from ..solutions import RobotSolution, RobotSolutions
from . import attempt as attempts
from .attempt import Attempt
from .solver import Solver

_SOLUTION = RobotSolution


def solve_one(
    solver: Solver,
    point: ArrayLike,
    tool_angle: 'float | None',
    orientation: 'ArrayLike | None',
    after: 'RobotSolution | None',
    clamp: bool,
) -> 'RobotSolution | Attempt':
    """Return the solution for a target or, if it has no pose, the attempt that failed."""
    attempt = continuing(solver, after)
    attempt.point = solver.read_point(point)
    if tool_angle is not None:
        attempt.angle = attempts.read_angle(tool_angle)
    elif orientation is not None:
        attempt.rotation = attempts.read_orientation(orientation)
    found = solver.solve_attempt(attempt, clamp)
    if not found:
        return attempt
    values, a, b, size = solver.values, attempt.a.data, attempt.b.data, attempt.a.size
    if not found & base.HAS_A:
        _blank(a, size)
    if not found & base.HAS_B:
        _blank(b, size)
    solution = memory.new_record(_SOLUTION, (
        memory.new_array(a, 0, size),
        memory.new_array(b, 0, size),
        found & base.COINCIDE != 0,
        base.STATES[found >> 3],
        values.outside(a) if found & base.HAS_A else values.names,
        values.outside(b) if found & base.HAS_B else values.names,
        attempt.tip,
        math.sqrt(attempt.x * attempt.x + attempt.y * attempt.y),
        _bearing(solver, attempt),
        abs(attempt.off) if solver.mount.projects else 0.0,
        attempt.clamped,
    ))  # fmt: skip
    if orientation is not None:
        solution.aimed = values.chain, attempt.rotation
    return solution


def continuing(solver: Solver, after: 'RobotSolution | None') -> Attempt:
    """Return an attempt that keeps the whole turns and the bearing of an earlier solution."""
    attempt = attempts.new_attempt(solver.values.rest)
    if after is not None:
        attempt.near_a, attempt.near_b = _pose(solver, after.a), _pose(solver, after.b)
        attempt.bearing = attempts.read_angle(after.bearing)
    return attempt


def solve_many(
    solver: Solver, points: Array, wanted: Array, mends: bool, follows: 'Attempt | None'
) -> RobotSolutions:
    """Return the solutions for rows of targets, with NaN for those that have no pose.

    Args:
        solver: the one for this kind of request.
        points: ``(m, 3)``.
        wanted: a tool angle or a quaternion for all the points, or a row for each.
        mends: whether to move in a point, asked for alone, that misses by the solver's tolerance.
        follows: from :func:`continuing`, if each target is to continue from the one before.
    """
    attempt = solver.attempt() if follows is None else follows
    count, size, values = len(points), attempt.a.size, solver.values
    a, b, distances = np.empty((count, size)), np.empty((count, size)), np.zeros(count)
    outcomes, (a_within, b_within) = np.empty(count, np.uint8), np.empty((2, count), bool)
    wanted = np.array(wanted, order='C')  # a copy, whose quaternions are normalised in place
    given, tools = memory.floats_in(np.ascontiguousarray(points)), memory.floats_in(wanted)
    step = solver.aiming.width if tools.size > solver.aiming.width else 0
    a_out, b_out, off_out = memory.floats_in(a), memory.floats_in(b), memory.floats_in(distances)
    found_out = memory.bytes_in(outcomes)
    a_flags, b_flags = memory.bytes_in(a_within), memory.bytes_in(b_within)
    mends = mends and not solver.aiming.width
    for row in range(count):
        found, attempt.off = 0, math.nan
        if read_target(solver, attempt, given.data, 3 * row, tools.data, step * row):
            found = solver.solve_attempt(attempt, False) if mends else solver.solve_exactly(attempt)
        has_a, has_b = found & base.HAS_A != 0, found & base.HAS_B != 0
        for i in range(size):
            a_out.data[row * size + i] = attempt.a.data[i] if has_a else math.nan
            b_out.data[row * size + i] = attempt.b.data[i] if has_b else math.nan
        found_out.data[row] = found
        a_flags.data[row] = bool(has_a and values.is_within(attempt.a.data))
        b_flags.data[row] = bool(has_b and values.is_within(attempt.b.data))
        if solver.mount.projects:  # a refused target too has a distance from a fixed plane
            off_out.data[row] = abs(attempt.off)
        if found and follows is not None:
            attempt.bearing = _bearing(solver, attempt)
            base.copy(attempt.a.data, attempt.near_a.data, size * has_a)
            base.copy(attempt.b.data, attempt.near_b.data, size * has_b)
        if row % 256 == 255 or not (found or solver.pair.exact):
            memory.let_others_run()
    states = STATE_ARRAY.take(outcomes >> 3)
    coincide = outcomes & base.COINCIDE > 0
    solved = RobotSolutions(a, b, coincide, outcomes > 0, states, a_within, b_within, distances)
    if solver.aiming.width == 4:
        solved.aimed = values.chain, wanted
    return solved


def read_target(
    solver: Solver, attempt: Attempt, points: Doubles, point: int, tools: Doubles, tool: int
) -> bool:
    """Take a target from these places in two tables, and return whether it is a valid one."""
    attempt.point = points[point], points[point + 1], points[point + 2]
    if solver.aiming.width == 1:
        attempt.angle = tools[tool]
    elif solver.aiming.width == 4:
        x, y, z, w = tools[tool], tools[tool + 1], tools[tool + 2], tools[tool + 3]
        attempt.rotation = attempts.normalised(x, y, z, w)
        tools[tool], tools[tool + 1], tools[tool + 2], tools[tool + 3] = attempt.rotation
    x, y, z = attempt.point
    if abs(x) + abs(y) + abs(z) > 1e300:  # it may overflow in the plane's frame
        x, y, z = solver.mount.located(attempt.point)
    return 0.0 * x + 0.0 * y + 0.0 * z + 0.0 * attempt.angle + attempt.rotation[0] < 2.0


def _pose(solver: Solver, values: Array) -> Floats:
    pose = memory.floats(solver.values.rest.size)
    if memory.read_floats(values, pose.data, pose.size) != pose.size:
        return memory.floats_of(as_poses(values, pose.size).reshape(pose.size))
    return pose


def _bearing(solver: Solver, attempt: Attempt) -> float:
    if solver.mount.turns:
        return attempt.value
    x, y = solver.mount.wrist(attempt, attempt.x, attempt.y)
    return math.atan2(y + 0.0, x)


def _blank(values: Doubles, size: int) -> None:
    for i in range(size):
        values[i] = math.nan
