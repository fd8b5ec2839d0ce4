"""Stream a table of targets through the tracker."""

from __future__ import annotations

import argparse
import io
import sys
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike
from tqdm import tqdm

from ..description.settings import blaming
from ..description.tables.targets import read_rows
from ..errors import DescriptionError
from ..kernel.numeric import Array, Mask
from ..kinematics.coverage import keep_limits_advice
from ..kinematics.robot import Robot, RobotSolutions
from ..kinematics.tracking import Tracker
from .options import warn
from .output import destination, joint_headings

_CHUNK_VALUES = 20_000


def solve_table(
    robot: Robot, arguments: argparse.Namespace, angle: float | str | None = None
) -> None:
    """Write a row for each row of ``--input``, in constant memory.

    ``angle`` is the tool angle of every row, or the name of the column that has each row's.
    """
    source = opened(arguments.input)
    size = Path(arguments.input).stat().st_size if arguments.input != '-' else 0
    inputs = [source.fileno(), arguments.urdf, arguments.params_file]
    tracker, tally = Tracker(robot), Counter[str]()
    targets = read_rows(source, robot, arguments.decimal, angle if isinstance(angle, str) else '')
    if isinstance(angle, float):
        targets = ((*point, angle) for point in targets)
    header, width = _header(robot, angle is not None), 3 if angle is None else 4
    with (
        source,
        destination(arguments.output, inputs) as sink,
        # The bar shows on a terminal, unless the rows themselves go there.
        tqdm(total=size or None, unit='B' if size else ' rows', unit_scale=True, leave=False,
             disable=sink.isatty() or None) as bar,
    ):  # fmt: skip
        while True:
            with blaming('standard input' if arguments.input == '-' else arguments.input):
                chunk = list(islice(targets, _CHUNK_VALUES // len(robot.joints)))
            rows = np.reshape(chunk, (-1, width))
            solved = tracker.solve_many(
                rows[:, :3], tool_angles=None if angle is None else rows[:, 3]
            )
            flags = _flags(tracker, solved)
            sink.write((header + ''.join(_rows(rows, solved, flags))).encode())
            if not len(rows):
                break
            header = ''
            tally.update(_counts(tracker, solved))
            position = size if source.closed else source.tell() if size else 0
            bar.update(position - bar.n if size else len(rows))
    for note in _warnings(robot, tally, angle is not None):
        warn(note)


def _counts(tracker: Tracker, solved: RobotSolutions) -> dict[str, int]:
    robot, reachable = tracker.robot, solved.reachable
    masks: dict[str, ArrayLike] = {
        'missed': ~reachable,
        'projected': solved.plane_distances[reachable] > robot.tolerance,
        'outside': reachable & ~solved.a_within_limits & ~solved.b_within_limits,
        'jumped': tracker.jumps.any(axis=1) if robot.keep_limits else [],
    }
    return {name: int(np.count_nonzero(mask)) for name, mask in masks.items()}


def _warnings(robot: Robot, tally: Counter[str], has_angle: bool) -> Iterator[str]:
    if tally['missed']:
        hint = f'the arm reaches from {robot.arm.min_reach:.10g} to {robot.arm.max_reach:.10g}'
        if robot.keep_limits or robot.turret or has_angle:
            hint = 'give one of them as --target to learn why'
        yield f'{tally["missed"]} target(s) were not solved; {hint}'
    if tally['projected']:
        yield f"{tally['projected']} target(s) were off the arm's plane, and were projected"
    if tally['outside'] and (advice := keep_limits_advice(robot)):
        yield f'{tally["outside"]} target(s) have both branches outside the limits: {advice}'
    if tally['jumped']:
        yield f'a branch jumps across a seam in {tally["jumped"]} row(s); see a_jumped and b_jumped'


def opened(path: str) -> io.BufferedReader:
    """Open a file to read, or standard input for ``-``."""
    try:
        return open(sys.stdin.fileno() if path == '-' else path, 'rb', closefd=path != '-')
    except OSError as error:
        raise DescriptionError(f'cannot read {path}: {error.strerror}; check the path') from None


def _header(robot: Robot, has_angle: bool) -> str:
    joints = joint_headings('ab', robot.joint_names)
    target = [*'xyz', *['tool_angle'] * has_angle]
    limits = ['a_within_limits', 'b_within_limits'] * bool(robot.limited)
    seams = ['a_jumped', 'b_jumped'] * robot.keep_limits
    labels = ['status', 'state_block', 'branches_coincide']
    return ','.join([*target, *labels, *joints, *limits, *seams]) + '\n'


def _flags(tracker: Tracker, solved: RobotSolutions) -> Mask:
    """Return the columns of true and false, in the header's order."""
    limits = [solved.a_within_limits, solved.b_within_limits] * bool(tracker.robot.limited)
    seams = [tracker.jumps] if tracker.robot.keep_limits else []
    return np.column_stack([solved.coincide, *limits, *seams])


def _rows(targets: Array, solved: RobotSolutions, flags: Mask) -> Iterator[str]:
    words = np.where(flags, 'true', 'false')
    values = np.hstack([solved.a, solved.b]) + 0.0
    blanks = ',' * (1 + words.shape[1] + values.shape[1])
    for numbers, state, row, (coincide, *more) in zip(
        targets.tolist(), solved.states, values.tolist(), words.tolist(), strict=True
    ):
        target = ','.join(map(repr, numbers))
        if state:
            poses = ','.join(map(repr, row)).replace('nan', '')  # a branch with no pose is blank
            yield ','.join([target, 'solved', state.name, coincide, poses, *more]) + '\n'
        else:
            yield f'{target},{"unreachable" if np.isfinite(numbers).all() else "invalid"}{blanks}\n'
