"""Find x, y and z among a table's headings, and learn their units."""

from __future__ import annotations

import re
from typing import NamedTuple

from ...errors import DescriptionError

_PER_METRE = {
    'm': 1.0,
    'dm': 10.0,
    'cm': 100.0,
    'mm': 1e3,
    **dict.fromkeys(['um', '\u00b5m', '\u03bcm'], 1e6),
    **dict.fromkeys(['in', 'inch', 'inches'], 1 / 0.0254),
    **dict.fromkeys(['ft', 'foot', 'feet'], 1 / 0.3048),
}
_PER_METRE |= {
    prefix + word: _PER_METRE[f'{letter}m']
    for prefix, letter in [('', ''), ('deci', 'd'), ('centi', 'c'), ('milli', 'm'), ('micro', 'u')]
    for word in ('metre', 'metres', 'meter', 'meters')
}
_BRACKETED = re.compile(r'#?\s*([xyz])\s*(?:[(\[]([^)\]]*)[)\]])?')
_SUFFIXED = re.compile(rf'#?\s*([xyz])(?:[\s_/]+(?:in )?({"|".join(_PER_METRE)}))')


class Coordinate(NamedTuple):
    """A column of one coordinate, and the unit that its heading names, if any."""

    axis: str
    place: int
    unit: str | None


def find_coordinates(headings: list[str], needed: list[str]) -> list[Coordinate]:
    """Return the coordinates' columns, given the headings in lower case.

    A heading such as ``x_mm`` counts only if it is needed, since it may stand beside ``x``.
    """
    found: list[Coordinate] = []
    for pattern in _BRACKETED, _SUFFIXED:
        if not {column.axis for column in found}.issuperset(needed):
            matches = enumerate(map(pattern.fullmatch, headings))
            found += [Coordinate(match[1], i, match[2]) for i, match in matches if match]
    return found


def units_per_metre(columns: list[Coordinate], line: int) -> dict[str, float]:
    """Return, for each axis, the number that its cells are divided by."""
    scales = {}
    for axis, _, unit in columns:
        if (scale := _PER_METRE.get('m' if unit is None else unit.strip(' .'))) is None:
            raise DescriptionError(
                f'line {line} gives {axis} the unknown unit {unit!r:.40}; write (m), (cm), (mm) '
                'or (in)'
            )
        scales[axis] = scale
    bare = [column.axis for column in columns if column.unit is None]
    if bare and set(scales.values()) != {1.0}:
        raise DescriptionError(
            f'line {line} names a unit for some coordinates and none for {bare[0]}; name each one'
        )
    return scales
