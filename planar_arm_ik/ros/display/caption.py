"""Words in RViz: a caption at the top of the view, and a legend at the bottom.

RViz has no text that is fixed to the screen. But it turns text to face the camera, so a page of
blank lines round the camera's focus keeps its words in a corner however the view is turned.
"""

from __future__ import annotations

import re
import textwrap
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

from visualization_msgs.msg import Marker

from ...kinematics.plane import Point
from ...kinematics.robot import Robot
from ..common.listener import Answer
from .camera import ASPECT, Camera
from .markers import LEGEND, REFUSED, SEAM, TEXT, Colour, branches_coincide, new_marker

HINT = 'Choose Publish Point, and click where it is shaded'
_LETTER = 0.027  # of the view's height
_LEADING = 0.005  # m, which RViz adds to each line whatever its size
_COLUMNS, _ROWS = 80, 5
_NUMBER = r'(-?\d+(?:\.\d+)?(?:e[-+]\d+)?)'


class Caption(NamedTuple):
    """What to say, and the goal to mark if it is not the IK node's target."""

    lines: Sequence[str]
    colour: Colour = TEXT
    goal: Point | None = None


def describe(robot: Robot, answer: Answer, remark: str = '') -> Caption:
    """Return the IK node's answer in plain words."""
    if answer.refusal:
        return Caption([answer.refusal], REFUSED)
    if not answer.poses:
        return Caption([HINT])
    if len(answer.poses) == 1:
        (branch,) = answer.poses
        line = f'Only branch {branch.upper()} is within the joint limits here'
    elif branches_coincide(answer):
        line = 'Both branches have the same pose here'
    else:
        line = 'Two poses reach this target: branch A and branch B'
    if 'seam' in remark:
        return Caption([line, 'A branch jumped, since the target crossed a seam'], SEAM)
    return Caption([line])


def caption_marker(robot: Robot, camera: Camera, caption: Caption) -> Marker:
    """Return the caption, wrapped, and cut short if it is long."""
    rows: list[str] = []
    for line in caption.lines:
        # RViz's font has little more than ASCII.
        plain = unicodedata.normalize('NFKC', line[:1000]).encode('ascii', 'replace').decode()
        plain = re.sub(rf'\({_NUMBER}, {_NUMBER}, {_NUMBER}\)', _short_point, plain)
        plain = re.sub(r'(?<![\w.])\d+\.\d{5,}(?!\w)', lambda long: f'{float(long[0]):.4g}', plain)
        rows += textwrap.wrap(plain[:1].upper() + plain[1:], _COLUMNS, max_lines=_ROWS)
    return _page(robot, camera, 'caption', 0, dict(enumerate(rows or [HINT])), caption.colour)


def legend_markers(robot: Robot, camera: Camera, drawn: Sequence[Marker]) -> list[Marker]:
    """Return a line in its own colour for each branch, and for each thing that is drawn."""
    shown = {'branch_a', 'branch_b', 'tip_path', *(marker.ns for marker in drawn)}
    entries = [entry for name, entry in LEGEND.items() if name in shown]
    return [
        _page(robot, camera, 'legend', row, {row - len(entries): words}, (*colour[:3], 1.0))
        for row, (words, colour) in enumerate(entries)
    ]


def _short_point(found: re.Match[str]) -> str:
    return '({:g}, {:g}, {:g})'.format(*(round(float(x), 4) + 0.0 for x in found.groups()))


def _page(
    robot: Robot, camera: Camera, namespace: str, number: int, rows: dict[int, str], colour: Colour
) -> Marker:
    """Return text as large as the view. Negative rows count from the bottom."""
    letter = _LETTER * camera.height
    space = 0.6 * letter  # RViz draws half of it
    lines = [''] * max(int(0.97 * camera.height / (letter + _LEADING)), 2 * _ROWS + 1)
    lines[len(lines) // 2] = ' ' * round(0.95 * ASPECT * camera.height / (space / 2))
    for row, words in rows.items():
        lines[row] = words
    # RViz hides text whose letters, laid flat on the ground, would all be out of view. A full stop
    # far below the view keeps the focus among them.
    lines = [''] * (2 * len(lines)) + lines + [''] * (2 * len(lines) - 1) + ['.']
    marker = new_marker(robot, namespace, number, Marker.TEXT_VIEW_FACING, 0.0, colour)
    marker.scale.x, marker.scale.z, marker.text = space, letter, '\n'.join(lines)
    place = marker.pose.position
    place.x, place.y, place.z = camera.focus.tolist()
    return marker
