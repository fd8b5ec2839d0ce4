"""Obstacles as lines of text, since a ROS parameter can hold a list of text but not of records."""

from __future__ import annotations

from ...collision.shapes import Circle, Polygon
from ...errors import DescriptionError

_FORMS = (
    "write 'circle NAME X Y RADIUS' or 'polygon NAME X1 Y1 X2 Y2 X3 Y3 ...', "
    'with spaces and no commas'
)


def read_shape(text: str) -> Circle | Polygon:
    """Return the shape that a line describes. A name is optional, and starts with a letter."""
    kind, *words = text.split() or ['']
    name = words.pop(0) if words and words[0][0].isalpha() and not _is_number(words[0]) else ''
    if kind not in ('circle', 'polygon'):
        raise DescriptionError(f'{text!r:.80} is not a shape; {_FORMS}')
    if (odd := next((word for word in words if not _is_number(word)), None)) is not None:
        raise DescriptionError(f'{odd!r:.40} in {text!r:.80} is not a number; {_FORMS}')
    numbers = [float(word) for word in words]
    if len(numbers) != 3 if kind == 'circle' else len(numbers) % 2:
        raise DescriptionError(f'{text!r:.80} has {len(numbers)} numbers; {_FORMS}')
    if kind == 'circle':
        return Circle((numbers[0], numbers[1]), numbers[2], name)
    return Polygon(tuple(zip(numbers[::2], numbers[1::2], strict=True)), name)


def _is_number(word: str) -> bool:
    try:
        float(word)
    except ValueError:
        return False
    return '_' not in word
