"""Solve one target, or a CSV file of them."""

from __future__ import annotations

import argparse
import json

from ..errors import InvalidTargetError, PlanarArmError
from ..kinematics.robot import Robot, RobotSolution
from .options import add_arm_options, load, numbers, warn
from .output import table
from .solve_table import solve_table


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's options."""
    add_arm_options(parser)
    parser.add_argument('point', nargs='*', metavar='X Y [Z]', help='the same as --target')
    parser.add_argument('--target', nargs='+', metavar='X', help='one target: X Y, or X Y Z')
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
    _, robot = load(arguments)
    if arguments.input:
        solve_table(robot, arguments)
        return
    try:
        point = [float(word) for word in numbers(words)]
    except ValueError:
        raise InvalidTargetError(f'the target {" ".join(words)!r:.80} must be numbers') from None
    solution = robot.solve(point)
    if solution.plane_distance > robot.arm.tolerance:
        warn(f"the target is {solution.plane_distance:.6g} off the arm's plane, and was projected")
    print(_json(robot, solution) if arguments.json else _text(robot, solution))


def _json(robot: Robot, solution: RobotSolution) -> str:
    result = {
        'joint_names': robot.joint_names,
        'a': solution.a.tolist(),
        'b': solution.b.tolist(),
        'coincide': solution.coincide,
        'state': solution.state.name,
        'path_class': robot.arm.path_class.name,
        'a_within_limits': solution.a_within_limits,
        'b_within_limits': solution.b_within_limits,
        'a_outside': solution.a_outside,
        'b_outside': solution.b_outside,
        'tip': solution.tip,
        'plane_distance': solution.plane_distance,
    }
    return json.dumps(result, indent=2)


def _text(robot: Robot, solution: RobotSolution) -> str:
    def cell(value: float, outside: bool) -> str:
        return f'{round(value, 9) + 0.0: .9f}' + ' (outside limits)' * outside

    rows = [
        (name, cell(a, name in solution.a_outside), cell(b, name in solution.b_outside))
        for name, a, b in zip(robot.joint_names, solution.a, solution.b, strict=True)
    ]
    verdict = 'coincide' if solution.coincide else 'differ'
    heading = f'{solution.state.name}: the branches {verdict}'
    return f'{heading}\n\n' + table([('Joint', ' Branch A', ' Branch B'), *rows])
