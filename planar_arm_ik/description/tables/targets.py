"""Read targets from CSV as people save it, a row at a time. Nothing ambiguous is guessed."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import NamedTuple

from ...errors import DescriptionError
from ...kinematics.plane import Plane, Point
from ...kinematics.robot import Robot
from ..text import marked_encoding
from .angle_column import find_angle, names_angle
from .coordinate_columns import find_coordinates, units_per_metre

MAX_LINE = 100_000  # characters
_SAMPLE_LINES = 200  # the header must be among this many lines with text
_AXES = 'xyz'
_NUMBER = re.compile(r'[-+\u2212]?([.,]*\d[\d.,]*(e[-+]?\d+)?|nan|inf|infinity)', re.IGNORECASE)
_GROUPED = re.compile(r'[-+\u2212]?[1-9]\d{0,2}[.,]\d{3}')  # 1,234: a thousand, or about one?
_COMMENT = re.compile(r'#(?![A-Z#]{2}|N/A)')  # but not a spreadsheet's #REF! or #N/A
_RENAME = 'add a header that names the columns x and y'


class _Layout(NamedTuple):
    delimiter: str
    columns: dict[str, int]
    width: int
    first_line: int  # the number of the first line of data
    headings: list[str]  # in lower case; none without a header
    per_metre: dict[str, float]  # for each axis that has a heading


def read_targets(stream: io.BufferedReader, robot: Robot, decimal: str = '') -> Iterator[Point]:
    """Yield each row's point, as :func:`read_rows` reads it."""
    return ((x, y, z) for x, y, z in read_rows(stream, robot, decimal))


def read_rows(
    stream: io.BufferedReader, robot: Robot, decimal: str = '', angle_column: str = ''
) -> Iterator[tuple[float, ...]]:
    """Yield each row's point, in metres. The coordinate along a fixed plane's normal is optional.

    Args:
        stream: the file.
        robot: the robot, for its plane.
        decimal: ``'.'`` or ``','``; by default, whichever the file uses.
        angle_column: one of ``ANGLE_COLUMNS``, or ``ANY_COLUMN``, to have a tool angle after
            the point, in radians. Otherwise such a column is ignored like any other.
    """
    plane, lines = robot.plane, _lines(stream)
    sample = list(islice(lines, _SAMPLE_LINES))
    needed = [axis for i, axis in enumerate(_AXES) if i != plane.normal_axis or robot.turret]
    layout = _headed(sample, needed) or _bare(sample, needed)
    sample = [line for line in sample if line[0] >= layout.first_line]
    places = [layout.columns.get(axis) for axis in _AXES]
    units = [layout.per_metre.get(axis, 1.0) for axis in _AXES]
    if angle_column:
        column, scale = find_angle(layout.headings, angle_column, robot)
        layout.columns['angle'] = column
    numbers = _Numbers(decimal, layout, sample)
    # With no header, three columns might be a count or a time, then x and y.
    doubtful = not layout.headings and layout.width == 3 and plane == Plane() and not robot.slide
    for line, cells in _rows(chain(sample, lines), layout):
        x, y, z = (
            default if place is None else numbers.read(cells[place], line) / unit
            for place, unit, default in zip(places, units, plane.origin, strict=True)
        )
        if doubtful and z and not robot.turret:
            raise DescriptionError(f'line {line} has three numbers, which is ambiguous; {_RENAME}')
        yield (x, y, z, scale * numbers.read(cells[column], line)) if angle_column else (x, y, z)


def _lines(stream: io.BufferedReader) -> Iterator[tuple[int, str]]:
    """Yield each line that is not blank, after its number."""
    # Numbers are ASCII in every legacy code page, so other bytes can be let pass.
    encoding = marked_encoding(stream.peek(4)[:4]) or 'utf-8'
    text = io.TextIOWrapper(stream, encoding, errors='replace')  # closes the stream when done
    for number, line in enumerate(iter(lambda: text.readline(MAX_LINE + 1), ''), 1):
        if len(line) > MAX_LINE or '\0' in line:
            raise DescriptionError(
                f'line {number} is binary, or over {MAX_LINE:,} characters; save the table as CSV'
            )
        if line.strip(' \t\n,;\x1a\xa0\ufeff'):
            yield number, line


def _split(line: str, delimiter: str) -> list[str]:
    line = line.strip() if delimiter == ' ' else line
    cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    return [cell.strip() for cell in cells]


def _is_data(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell]
    return len(filled) > 1 and all(_NUMBER.fullmatch(cell) for cell in filled)


def _is_comment(cells: list[str]) -> bool:
    return bool(_COMMENT.match(cells[0])) and not any(map(_NUMBER.fullmatch, cells))


def _headed(sample: list[tuple[int, str]], needed: list[str]) -> _Layout | None:
    """Find the line that names the columns. What is above it is a title."""
    for index, (number, line) in enumerate(sample):
        for delimiter in '\t;, ':
            cells = _split(re.sub(r' +(?=[(\[])', '', line.lower().lstrip('#\ufeff')), delimiter)
            found = find_coordinates(cells, needed)
            columns = {column.axis: column.place for column in found}
            is_prose = delimiter == ' ' and len(found) + sum(map(names_angle, cells)) < len(cells)
            if not columns.keys() >= set(needed) or is_prose:
                continue
            if index + 1 < len(sample) and _headed(sample[index + 1 : index + 2], needed):
                break  # a title that happens to mention x and y
            if len(found) > len(columns):
                raise DescriptionError(f'line {number} names a coordinate twice; keep one column')
            for above, text in sample[:index]:
                if _is_data(_split(text, delimiter)):
                    raise DescriptionError(
                        f'line {above} has numbers above the header on line {number}; '
                        'move the header to the top'
                    )
            units = units_per_metre(found, number)
            return _Layout(delimiter, columns, len(cells), number + 1, cells, units)
    return None


def _bare(sample: list[tuple[int, str]], needed: list[str]) -> _Layout:
    """Find the first line of numbers in a table with no header."""
    names = ' and '.join([', '.join(needed[:-1]), needed[-1]])
    for number, line in sample:
        delimiter = next((mark for mark in '\t;,' if mark in line.strip()), ' ')
        cells = _split(line, delimiter)
        while cells and not cells[-1]:
            cells.pop()
        if _is_data(cells):
            if len(cells) == 3 or (len(cells) == 2 and needed == ['x', 'y']):
                columns = {axis: i for i, axis in enumerate(_AXES[: len(cells)])}
                return _Layout(delimiter, columns, len(cells), number, [], {})
            raise DescriptionError(
                f'line {number} has {len(cells)} columns, which is ambiguous; '
                f'add a header that names the columns {names}'
            )
        is_title = (len(cells) == 1 or delimiter == ' ') and not _NUMBER.match(line.strip())
        if cells and not (is_title or _is_comment(cells) or line.startswith('sep=')):
            raise DescriptionError(
                f'line {number}, {line.strip()!r:.80}, is neither numbers nor a header that names '
                f'{names}; rename the columns or mend the line'
            )
    raise DescriptionError(f'there are no targets; give rows of {names}')


def _rows(lines: Iterable[tuple[int, str]], layout: _Layout) -> Iterator[tuple[int, list[str]]]:
    number = 0

    def texts() -> Iterator[str]:
        nonlocal number
        for at, line in lines:
            number = at
            yield line.strip() if layout.delimiter == ' ' else line

    try:
        for cells in csv.reader(
            texts(), delimiter=layout.delimiter, strict=True, skipinitialspace=True
        ):
            if not any(cells) or _is_comment(cells):
                continue
            if len(cells) < layout.width or any(map(str.strip, cells[layout.width :])):
                raise DescriptionError(
                    f'line {number} has {len(cells)} cell(s) where {layout.width} are expected; '
                    'mend it, or save decimal commas with semicolons between the cells'
                )
            if cells[0].strip().lower() in ('total', 'sum'):
                raise DescriptionError(f'line {number} looks like a total; remove or rename it')
            yield number, cells
    except csv.Error as error:
        raise DescriptionError(f'line {number} is not CSV ({error}); check its quotes') from None


class _Numbers:
    """Reads cells with one decimal mark, which the file has to show beyond doubt."""

    def __init__(self, decimal: str, layout: _Layout, sample: list[tuple[int, str]]) -> None:
        self._usual = ',.' if layout.delimiter == ';' else '.'
        rows = (_split(line, layout.delimiter) for _, line in sample)
        cells = [row[i] for row in rows for i in layout.columns.values() if i < len(row)]
        plain = (cell for cell in cells if _NUMBER.fullmatch(cell) and not _GROUPED.fullmatch(cell))
        marks = (mark for cell in plain for mark in '.,' if mark in cell)
        self._mark = decimal or next(marks, '')

    def read(self, cell: str, line: int) -> float:
        """Return the number in a cell."""
        if not self._mark:
            self._mark = next((mark for mark in '.,' if mark in cell), '')
            if self._mark not in self._usual and _GROUPED.fullmatch(cell.strip()):
                raise DescriptionError(
                    f'line {line} has {cell!r}, where the comma may be a decimal mark or separate '
                    'thousands; give --decimal , or remove the separators'
                )
        other = '.' if self._mark == ',' else ','
        if other not in cell and '_' not in cell:
            try:
                return float(cell.replace(',', '.').replace('\u2212', '-'))
            except ValueError:
                pass
        problem = 'is not a number'
        if other in cell and _NUMBER.fullmatch(cell.strip()):
            problem = f'has {other!r} in a file whose decimal mark is {self._mark!r}'
        raise DescriptionError(f'line {line}: {cell!r:.40} {problem}; mend it or remove the line')
