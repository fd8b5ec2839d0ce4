"""Stream a table of targets through the tracker."""

from __future__ import annotations

import argparse
import io
import sys
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

import numpy as np
from tqdm import tqdm

from ..description.settings import blaming
from ..description.target_table import read_targets
from ..errors import DescriptionError
from ..kinematics.numeric import Array
from ..kinematics.robot import Robot, RobotSolutions
from ..kinematics.tracking import Tracker
from .options import warn
from .output import destination

_CHUNK_VALUES = 20_000


def solve_table(robot: Robot, arguments: argparse.Namespace) -> None:
    """Write a row for each row of ``--input``, in constant memory."""
    source = _opened(arguments.input)
    size = Path(arguments.input).stat().st_size if arguments.input != '-' else 0
    inputs = [source.fileno(), arguments.urdf, arguments.params_file]
    tracker = Tracker(robot)
    targets = read_targets(source, robot, arguments.decimal)
    header = _header(robot)
    missed = projected = 0
    with (
        source,
        destination(arguments.output, inputs) as sink,
        # The bar shows on a terminal, unless the rows themselves go there.
        tqdm(total=size or None, unit='B' if size else ' rows', unit_scale=True, leave=False,
             disable=sink.isatty() or None) as bar,
    ):  # fmt: skip
        while True:
            with blaming('standard input' if arguments.input == '-' else arguments.input):
                points = np.array(list(islice(targets, _CHUNK_VALUES // len(robot.joints))))
            solved = tracker.solve_many(points)
            sink.write((header + ''.join(_rows(robot, points, solved))).encode())
            if not len(points):
                break
            header = ''
            missed += int((~solved.reachable).sum())
            projected += int((solved.plane_distances[solved.reachable] > robot.arm.tolerance).sum())
            position = size if source.closed else source.tell() if size else 0
            bar.update(position - bar.n if size else len(points))
    if missed:
        reach = f'{robot.arm.min_reach:.10g} to {robot.arm.max_reach:.10g}'
        warn(f'{missed} target(s) were not solved; the arm reaches from {reach}')
    if projected:
        warn(f"{projected} target(s) were off the arm's plane, and were projected")


def _opened(path: str) -> io.BufferedReader:
    try:
        return open(sys.stdin.fileno() if path == '-' else path, 'rb', closefd=path != '-')
    except OSError as error:
        raise DescriptionError(f'cannot read {path}: {error.strerror}; check the path') from None


def _header(robot: Robot) -> str:
    # The prefix and the quotes keep a spreadsheet from running a joint's name as a formula.
    joints = [f'{branch}_{name}' for branch in 'ab' for name in robot.joint_names]
    quoted = [n if n.isidentifier() else '"' + n.replace('"', '""') + '"' for n in joints]
    limits = ['a_within_limits', 'b_within_limits'] if robot.limited else []
    return ','.join([*'xyz', 'status', 'state_block', 'branches_coincide', *quoted, *limits]) + '\n'


def _rows(robot: Robot, points: Array, solved: RobotSolutions) -> Iterator[str]:
    flags = [solved.coincide, solved.a_within_limits, solved.b_within_limits]
    words = np.where(np.column_stack(flags if robot.limited else flags[:1]), 'true', 'false')
    values = np.hstack([solved.a, solved.b]) + 0.0
    blanks = ',' * (1 + words.shape[1] + values.shape[1])
    for point, state, row, (coincide, *within) in zip(
        points.tolist(), solved.states, values.tolist(), words.tolist(), strict=True
    ):
        target = ','.join(map(repr, point))
        if state:
            yield (
                ','.join([target, 'solved', state.name, coincide, *map(repr, row), *within]) + '\n'
            )
        else:
            yield f'{target},{"unreachable" if np.isfinite(point).all() else "invalid"}{blanks}\n'
