"""Follow a table of points, or draw an SVG, and write the trajectory as CSV."""

from __future__ import annotations

import argparse
import io
import sys
from itertools import islice
from pathlib import Path

import numpy as np

from ..description.settings import blaming
from ..description.svg.document import MAX_BYTES, is_svg
from ..description.svg.reader import load_svg
from ..description.tables.angle_column import ANGLE_COLUMNS, ANY_COLUMN
from ..description.tables.targets import read_rows
from ..errors import DescriptionError, PlanarArmError
from ..kernel.numeric import Array
from ..kinematics.robot import Robot
from ..planning.drawing.pen import DEFAULT_LIFT, Drawing, draw, upright
from ..planning.following import MAX_WAYPOINTS
from ..planning.planner import follow
from ..planning.trajectory import Slowdown, Trajectory
from . import motion
from .motion import angle, each, joint_limits, joint_value, length, progress_bar, speed
from .options import add_arm_options, load, warn
from .solve_table import opened

_SVG_ONLY = 'origin', 'size', 'turn', 'lift'
_FREE = 'free'


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's options."""
    add_arm_options(parser)
    parser.add_argument('file', nargs='?', metavar='FILE', help='the same as --input')
    path = parser.add_argument_group('the path; lengths are in metres, or as 80mm')
    path.add_argument('--input', metavar='FILE', help='a CSV or an SVG; - for standard input')
    path.add_argument('--tolerance', metavar='LENGTH', help='how far the tip may leave the path '
                      '(default: 0; for an SVG, a thousandth of its size)')  # fmt: skip
    path.add_argument('--tool-angle', nargs='?', const=ANY_COLUMN, metavar='ANGLE',
                      help='in radians, or as -90deg; with no number, read it from the table. '
                      f"A turret arm's pen points down, unless this is {_FREE}")  # fmt: skip
    path.add_argument('--decimal', choices=['.', ','], default='', metavar='MARK',
                      help="the table's decimal mark, . or , (default: detected)")  # fmt: skip
    svg = parser.add_argument_group('placing an SVG')
    svg.add_argument('--origin', nargs='+', metavar='X', help='of its lower left corner: X Y [Z]')
    svg.add_argument('--size', metavar='LENGTH', help="of its longer side (default: the file's)")
    svg.add_argument('--turn', metavar='ANGLE', help='about the origin, anticlockwise')
    svg.add_argument('--lift', metavar='LENGTH',
                     help=f'of the pen between strokes (default: {DEFAULT_LIFT:g})')  # fmt: skip
    motion.add_motion_options(parser)


def run(arguments: argparse.Namespace) -> None:
    """Plan the motion, and write it."""
    if bool(arguments.file) == bool(arguments.input):
        raise PlanarArmError('give one file of points or one SVG, with --input FILE')
    path, robot = arguments.file or arguments.input, load(arguments)[1]
    name = 'standard input' if path == '-' else path
    with opened(path) as source, motion.outputs(arguments, robot, [source.fileno()]) as write:
        if Path(path).suffix.lower() in ('.svg', '.svgz') or is_svg(source.peek(200)):
            drawing = _drawn(robot, source.read(MAX_BYTES + 1), name, arguments)
            write(drawing, drawing.strokes)
        else:
            trajectory, points = _followed(robot, source, name, arguments)
            write(trajectory, [points])


def _drawn(robot: Robot, data: bytes, name: str, arguments: argparse.Namespace) -> Drawing:
    with progress_bar('Reading') as show:
        sketch = load_svg(data, show, name)
    for note in sketch.warnings:
        warn(f'{name}: {note}')
    width, height = np.vstack(sketch.strokes).max(axis=0)
    if (origin := each(length, arguments.origin)) is None:
        raise PlanarArmError(
            f'{name} is {width:.4g} by {height:.4g} m; say where its lower left corner goes, '
            'with --origin X Y Z, and perhaps its --size'
        )
    if (word := arguments.tool_angle) == ANY_COLUMN:
        raise PlanarArmError(f'an SVG has no tool angles; give --tool-angle a number, or {_FREE}')
    with progress_bar('Planning') as show:
        drawing = draw(
            robot,
            sketch.strokes,
            origin,
            arguments.size and length(arguments.size),
            turn=angle(arguments.turn or '0'),
            lift=length(arguments.lift) if arguments.lift else DEFAULT_LIFT,
            tolerance=arguments.tolerance and length(arguments.tolerance),
            tip_speed=arguments.tip_speed and speed(arguments.tip_speed),
            tool_angle=upright(robot) if word is None else None if word == _FREE else angle(word),
            start_pose=each(joint_value, arguments.start_pose),
            progress=show,
            **joint_limits(arguments),
        )
    scale = length(arguments.size) / (max(width, height) or 1.0) if arguments.size else 1.0
    sides = f'{scale * width:.4g} by {scale * height:.4g} m'
    print(f'The drawing is {sides}, in {len(drawing.strokes):,} stroke(s).', file=sys.stderr)
    if robot.mount.projects and len(drawing.strokes) > 1:
        warn('this arm cannot leave its plane; lift the pen yourself, where the column pen is 0')
    _report_speed(drawing.trajectory.slowdowns)
    return drawing


def _followed(
    robot: Robot, source: io.BufferedReader, name: str, arguments: argparse.Namespace
) -> tuple[Trajectory, Array]:
    if given := [option for option in _SVG_ONLY if getattr(arguments, option)]:
        raise PlanarArmError(f"--{given[0]} is for an SVG; a table's points are used as they are")
    word = (arguments.tool_angle or _FREE).lower()
    column = word if word in (ANY_COLUMN, *ANGLE_COLUMNS) else ''
    with blaming(name):
        rows = np.array(
            list(islice(read_rows(source, robot, arguments.decimal, column), MAX_WAYPOINTS + 1))
        )
        if not len(rows):
            raise DescriptionError('there are no points below the header; add some')
        if len(rows) > MAX_WAYPOINTS:
            raise DescriptionError(f'a path may have up to {MAX_WAYPOINTS:,} points; split it')
    with progress_bar('Planning') as show:
        trajectory = follow(
            robot,
            rows[:, :3],
            tool_angle=None if column or word == _FREE else angle(word),
            tool_angles=rows[:, 3] if column else None,
            tolerance=length(arguments.tolerance or '0'),
            tip_speed=arguments.tip_speed and speed(arguments.tip_speed),
            start_pose=each(joint_value, arguments.start_pose),
            progress=show,
            **joint_limits(arguments),
        )
    _report_speed(trajectory.slowdowns)
    return trajectory, rows[:, :3]


def _report_speed(slowdowns: tuple[Slowdown, ...]) -> None:
    if slowdowns:
        seconds = sum(span.end - span.start for span in slowdowns)
        longest = max(slowdowns, key=lambda span: span.end - span.start)
        place = ', '.join(f'{round(value, 4) + 0.0:g}' for value in longest.point)
        warn(
            f'the tip is below --tip-speed for {seconds:.3g} s in all, at {len(slowdowns)} '
            f'place(s), starts and stops included; longest from {longest.start:.3g} s to '
            f'{longest.end:.3g} s, at ({place})'
        )
