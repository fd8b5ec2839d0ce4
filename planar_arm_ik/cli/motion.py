"""What ``follow`` and ``plan`` share: the joints' limits, and writing and drawing a trajectory."""

from __future__ import annotations

import argparse
import math
import re
import sys
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import BinaryIO, TypedDict

import numpy as np
from tqdm import tqdm

from ..description.sources import numbers
from ..errors import OffPlaneWarning, PlanarArmError
from ..kernel.numeric import Array
from ..kinematics.robot import Robot
from ..planning.drawing.pen import Drawing
from ..planning.timing.time_scaling import DEFAULT_ACCELERATION
from ..planning.trajectory import Trajectory
from .options import warn
from .output import destination, joint_headings

MAX_ROWS = 10_000_000
_CHUNK = 2000  # rows
_UNITS = {'mm': 1e-3, 'cm': 1e-2, 'm': 1.0, 'in': 0.0254, 'deg': math.pi / 180, 'rad': 1.0}


class JointLimits(TypedDict):
    """The arguments that every planning call takes."""

    max_velocity: list[float] | float | None
    max_acceleration: list[float] | float
    max_jerk: list[float] | float | None


def length(word: str) -> float:
    """Read metres, or a length with its unit."""
    return _quantity(word, 'mm|cm|m|in', 'a length, such as 0.08 or 80mm')


def angle(word: str) -> float:
    """Read radians, or an angle with its unit."""
    return _quantity(word, 'deg|rad', 'an angle, such as -1.57 or -90deg')


def speed(word: str) -> float:
    """Read metres a second, or a speed with its unit."""
    return _quantity(word.removesuffix('/s'), 'mm|cm|m|in', 'a speed, such as 0.04 or 40mm/s')


def joint_value(word: str) -> float:
    """Read radians or metres, or either with its unit."""
    return _quantity(word, 'deg|rad|mm|cm|m', 'a joint value, such as 0.5, 30deg or 20mm')


def each(read: Callable[[str], float], words: list[str] | None) -> list[float] | None:
    """Read numbers that are separated by spaces or commas, if any were given."""
    return [read(word) for word in numbers(words)] if words else None


def _quantity(word: str, units: str, wanted: str) -> float:
    number, unit = re.findall(rf'(?s)^(.*?)\s*({units}|)$', word)[0]
    try:
        value = float(number) * _UNITS.get(unit, 1.0)
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise PlanarArmError(f'{word!r:.40} is not {wanted}')
    return value


def add_motion_options(parser: argparse.ArgumentParser) -> None:
    """Add the options that :func:`joint_limits` and :func:`write` read."""
    joints = parser.add_argument_group('the motion; limits take one number, or one for each joint')
    joints.add_argument('--start-pose', nargs='+', metavar='Q', help="the joints' values now")
    joints.add_argument('--tip-speed', metavar='SPEED', help='in m/s, or as 40mm/s')
    joints.add_argument('--max-velocity', nargs='+', metavar='V',
                        help="in rad/s (default: 1, or the URDF's if lower)")  # fmt: skip
    joints.add_argument('--max-acceleration', nargs='+', metavar='A',
                        help=f'in rad/s^2 (default: {DEFAULT_ACCELERATION:g})')  # fmt: skip
    joints.add_argument('--max-jerk', nargs='+', metavar='J', help='in rad/s^3 (default: none)')
    result = parser.add_argument_group('the result')
    result.add_argument('--output', metavar='CSV', help='default: standard output')
    result.add_argument('--rate', type=float, metavar='HZ',
                        help="rows a second (default: the planner's own samples)")  # fmt: skip
    result.add_argument('--plot', metavar='FILE', help='draw the motion, as PNG, SVG or PDF')


def joint_limits(arguments: argparse.Namespace) -> JointLimits:
    """Return the limits that the options give."""

    def read(words: list[str] | None) -> list[float] | float | None:
        values = each(joint_value, words)
        return values[0] if values and len(values) == 1 else values

    acceleration = read(arguments.max_acceleration)
    return {
        'max_velocity': read(arguments.max_velocity),
        'max_acceleration': DEFAULT_ACCELERATION if acceleration is None else acceleration,
        'max_jerk': read(arguments.max_jerk),
    }


@contextmanager
def progress_bar(what: str) -> Iterator[Callable[[float], object]]:
    """Yield a function that shows a share on a terminal, once the work has taken a second."""
    layout = '{desc} {percentage:3.0f}% |{bar}| {remaining} left'
    with tqdm(desc=what, total=1.0, bar_format=layout, delay=1, leave=False, disable=None) as bar:
        yield lambda share: bar.update(min(share, 1.0) - bar.n)


@contextmanager
def outputs(
    arguments: argparse.Namespace, robot: Robot, inputs: Sequence[str | int] = ()
) -> Iterator[Callable[[Trajectory | Drawing, Sequence[Array]], None]]:
    """Yield a function that writes a motion along some paths. Bad options fail before planning."""
    if arguments.rate is not None and not 0 < arguments.rate < math.inf:
        raise PlanarArmError(f'--rate must be a positive number, not {arguments.rate:g}')
    kind = Path(arguments.plot or '').suffix[1:].lower()
    if arguments.plot:
        try:
            from ..viewer.plots.motion import draw_motion
        except ImportError:
            raise PlanarArmError('--plot needs matplotlib: pip install matplotlib') from None
        if kind not in ('png', 'svg', 'pdf'):
            raise PlanarArmError(f'--plot {arguments.plot} must end in .png, .svg or .pdf')
        if Path(arguments.plot).resolve() == Path(arguments.output or '').resolve():
            raise PlanarArmError('--plot and --output name the same file; change one')
    inputs, summary = [*inputs, arguments.urdf, arguments.params_file], []
    with ExitStack() as files, warnings.catch_warnings(record=True) as notes:
        warnings.simplefilter('always', OffPlaneWarning)
        sink = files.enter_context(destination(arguments.output, inputs))
        picture = arguments.plot and files.enter_context(destination(arguments.plot, inputs))

        def write(result: Trajectory | Drawing, paths: Sequence[Array]) -> None:
            drawing = result if isinstance(result, Drawing) else None
            motion = result.trajectory if isinstance(result, Drawing) else result
            times = _times(motion, arguments.rate)
            _write_rows(sink, robot, motion, times, drawing)
            if picture:
                pen = drawing.is_down(motion.times) if drawing else None
                draw_motion(robot, motion, paths, pen).savefig(picture, format=kind, dpi=130)
            summary.append(f'The motion takes {motion.duration:.4g} s, in {len(times):,} rows.')

        yield write
    for note in notes:
        warn(str(note.message))
    print(*summary, file=sys.stderr)


def _times(motion: Trajectory, rate: float | None) -> Array:
    """Return the planner's times, or even ones up to the first at which the arm has arrived."""
    if rate is None:
        return motion.times
    if motion.duration * rate > MAX_ROWS:
        raise PlanarArmError(
            f'{motion.duration:.4g} s at --rate {rate:g} is over {MAX_ROWS:,} rows; lower the rate'
        )
    return np.arange(math.ceil(motion.duration * rate) + 1) / rate


def _write_rows(
    sink: BinaryIO, robot: Robot, motion: Trajectory, times: Array, drawing: Drawing | None
) -> None:
    joints = joint_headings(['position', 'velocity'], robot.joint_names)
    sink.write((','.join(['time', *joints, *'xyz', *['pen'] * bool(drawing)]) + '\n').encode())
    with progress_bar('Writing') as show:
        for start in range(0, len(times), _CHUNK):
            some = times[start : start + _CHUNK]
            positions, velocities = motion.at(some)
            rows = (
                np.column_stack([some, positions, velocities, robot.forward(positions)]) + 0.0
            ).tolist()
            if drawing:
                rows = [[*row, int(d)] for row, d in zip(rows, drawing.is_down(some), strict=True)]
            sink.write(''.join(','.join(map(repr, row)) + '\n' for row in rows).encode())
            if not sink.isatty():
                show(start / len(times))
