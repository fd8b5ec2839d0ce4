"""Find the tool angle among a table's headings, and learn its unit."""

from __future__ import annotations

import math
import re

from ...errors import DescriptionError
from ...kinematics.robot import Robot

ANGLE_COLUMNS = ('tool_angle', 'yaw', 'pitch')
#: Asks for whichever of those the table has.
ANY_COLUMN = 'column'

_HEADING = re.compile(r'(tool[ _]angle|yaw|pitch)(?:\s*[(\[]([^)\]]*)[)\]]|[\s_/]+(deg|rad)\w*)?')
_DEGREES = dict.fromkeys(['deg', 'degs', 'degree', 'degrees', '°'], math.pi / 180)
_UNITS = dict.fromkeys(['', 'rad', 'rads', 'radian', 'radians'], 1.0) | _DEGREES


def names_angle(heading: str) -> bool:
    """Return whether a heading, in lower case, is that of a tool angle."""
    return bool(_HEADING.fullmatch(heading))


def find_angle(headings: list[str], wanted: str, robot: Robot) -> tuple[int, float]:
    """Return the column of the tool angle, and the factor that turns its cells into radians."""
    found = [(i, m) for i, heading in enumerate(headings) if (m := _HEADING.fullmatch(heading))]
    # A log of whole poses has both yaw and pitch: take the one that turns in this arm's plane.
    is_level = robot.plane.normal_axis == 2 and not robot.turret
    by_preference = ['tool_angle', *(('yaw', 'pitch') if is_level else ('pitch', 'yaw'))]
    for name in by_preference if wanted == ANY_COLUMN else [wanted]:
        matches = [(i, match) for i, match in found if match[1].replace(' ', '_') == name]
        if len(matches) > 1:
            raise DescriptionError(f'the header names {name} twice; keep one column')
        for column, match in matches:
            if wanted == ANY_COLUMN and name == 'yaw' and robot.turret:
                raise DescriptionError(
                    "the header has yaw, but a turret arm's tool angle is its pitch; name the "
                    'column pitch, or give --tool-angle yaw to read it all the same'
                )
            if (unit := (match[2] or match[3] or '').strip()) not in _UNITS:
                raise DescriptionError(
                    f'the column {match[0]!r:.40} has an unknown unit; write (deg) or (rad)'
                )
            return column, _UNITS[unit]
    names = 'tool_angle, yaw or pitch' if wanted == ANY_COLUMN else wanted
    raise DescriptionError(f'no header names a column {names}; add one, or give the angle a number')
