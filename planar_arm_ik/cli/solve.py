"""Solve one target, or a CSV file of them."""

from __future__ import annotations

import argparse
import json
import math
from collections.abc import Iterator
from contextlib import suppress

from ..description.tables.angle_column import ANGLE_COLUMNS, ANY_COLUMN
from ..errors import InvalidTargetError, PlanarArmError
from ..kinematics.coverage import keep_limits_advice
from ..kinematics.robot import Robot, RobotSolution
from .options import add_arm_options, load, numbers, warn
from .output import table
from .solve_table import solve_table


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's options."""
    add_arm_options(parser)
    parser.add_argument('point', nargs='*', metavar='X Y [Z]', help='the same as --target')
    parser.add_argument('--target', nargs='+', metavar='X', help='one target: X Y, or X Y Z')
    tool = parser.add_mutually_exclusive_group()
    tool.add_argument('--tool-angle', nargs='?', const=ANY_COLUMN, metavar='ANGLE',
                      help='in radians, or as -90deg; with no number, read it from the column '
                      'tool_angle, yaw or pitch of --input')  # fmt: skip
    tool.add_argument('--orientation', nargs=4, type=float, metavar=('QX', 'QY', 'QZ', 'QW'),
                      help="the tip link's, for one target")  # fmt: skip
    parser.add_argument('--clamp', action='store_true',
                        help='go to the nearest point if one target is out of reach')  # fmt: skip
    parser.add_argument('--json', action='store_true', help="print one target's result as JSON")
    parser.add_argument('--input', metavar='CSV', help='a table of targets; - for standard input')
    parser.add_argument('--output', metavar='CSV', help='where to write the solved table')
    parser.add_argument('--decimal', choices=['.', ','], default='', metavar='MARK',
                        help="the table's decimal mark, . or , (default: detected)")  # fmt: skip


def run(arguments: argparse.Namespace) -> None:
    """Print the solution, or write the table."""
    words = arguments.target or arguments.point
    if bool(words) == bool(arguments.input):
        raise PlanarArmError('give either one target, with --target X Y, or a file, with --input')
    if arguments.json if arguments.input else arguments.output:
        raise PlanarArmError('--json goes with --target, and --output with --input')
    if arguments.input and (arguments.orientation or arguments.clamp):
        raise PlanarArmError('--orientation and --clamp go with --target, not with --input')
    _, robot = load(arguments)
    angle = _tool_angle(arguments.tool_angle, has_table=bool(arguments.input))
    if arguments.input:
        solve_table(robot, arguments, angle)
        return
    assert not isinstance(angle, str)
    try:
        point = [float(word) for word in numbers(words)]
    except ValueError:
        raise InvalidTargetError(f'the target {" ".join(words)!r:.80} must be numbers') from None
    solution = robot.solve(
        point, clamp=arguments.clamp, tool_angle=angle, orientation=arguments.orientation
    )
    for note in _warnings(robot, solution):
        warn(note)
    print(_json(robot, solution) if arguments.json else _text(robot, solution))


def _tool_angle(word: str | None, has_table: bool) -> float | str | None:
    """Return the angle in radians, or the name of the column that has it."""
    if word is None:
        return None
    if has_table and word.lower() in (ANY_COLUMN, *ANGLE_COLUMNS):
        return word.lower()
    with suppress(ValueError):
        number = float(word.removesuffix('deg'))
        if math.isfinite(number):
            return math.radians(number) if word.endswith('deg') else number
    raise InvalidTargetError(
        '--tool-angle needs a finite number of radians, such as -1.57, or of degrees, such as '
        f'-90deg; with --input it may name a column: {", ".join(ANGLE_COLUMNS)}'
    )


def _warnings(robot: Robot, solution: RobotSolution) -> Iterator[str]:
    if solution.plane_distance > robot.tolerance:
        yield f"the target is {solution.plane_distance:.6g} off the arm's plane, and was projected"
    if solution.clamped:
        place = ', '.join(f'{value:.6g}' for value in solution.tip)
        yield f'the target is out of reach, and was clamped to ({place})'
    if solution.orientation_error > 1e-6:
        yield f'the arm cannot meet {solution.orientation_error:.6g} rad of the orientation'
    if solution.a_outside and solution.b_outside and (advice := keep_limits_advice(robot)):
        yield f'both branches are outside the limits: {advice}'


def _json(robot: Robot, solution: RobotSolution) -> str:
    result = {
        'joint_names': robot.joint_names,
        'a': None if math.isnan(solution.a[0]) else solution.a.tolist(),
        'b': None if math.isnan(solution.b[0]) else solution.b.tolist(),
        'coincide': solution.coincide,
        'state': solution.state.name,
        'path_class': robot.arm.path_class.name,
        'a_within_limits': solution.a_within_limits,
        'b_within_limits': solution.b_within_limits,
        'a_outside': solution.a_outside,
        'b_outside': solution.b_outside,
        'tip': solution.tip,
        'plane_distance': solution.plane_distance,
        'clamped': solution.clamped,
        'orientation_error': solution.orientation_error,
    }
    return json.dumps(result, indent=2)


def _text(robot: Robot, solution: RobotSolution) -> str:
    def cell(value: float, outside: bool) -> str:
        if math.isnan(value):
            return ' no pose'
        return f'{round(value, 9) + 0.0: .9f}' + ' (outside limits)' * outside

    rows = [
        (name, cell(a, name in solution.a_outside), cell(b, name in solution.b_outside))
        for name, a, b in zip(robot.joint_names, solution.a, solution.b, strict=True)
    ]
    verdict = 'the branches coincide' if solution.coincide else 'the branches differ'
    if robot.keep_limits and (solution.a_outside or solution.b_outside):
        verdict = f'only branch {"B" if solution.a_outside else "A"} has a pose within the limits'
    heading = f'{solution.state.name}: {verdict}'
    return f'{heading}\n\n' + table([('Joint', ' Branch A', ' Branch B'), *rows])
