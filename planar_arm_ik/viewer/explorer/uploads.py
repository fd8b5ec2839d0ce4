"""A file that is dropped on the page. It comes in parts, since a message is small."""

from __future__ import annotations

import base64
import io

import numpy as np

from ...description.settings import blaming
from ...description.svg.document import is_svg
from ...description.svg.reader import Sketch, load_svg
from ...description.tables.targets import read_targets
from ...errors import DescriptionError
from ...kernel.numeric import Array
from ...kinematics.robot import Robot
from .requests import Message

MAX_BYTES = 2 * 2**20
MAX_STROKES = 500
_LARGER = 'planar-arm-ik follow takes larger ones'


class Upload:
    """The newest file of one page."""

    def __init__(self) -> None:
        self._data = b''

    def add(self, request: Message) -> int:
        """Take ``data``, in base 64, for the place ``offset``, and return how much has come."""
        try:
            part, offset = base64.b64decode(request['data'], validate=True), request['offset']
        except (KeyError, TypeError, ValueError):
            raise DescriptionError("a file's part needs an offset, and data in base 64") from None
        if offset not in (0, len(self._data)):
            raise DescriptionError('a part of the file was lost; drop it again')
        data = self._data + part if offset else part
        if len(data) > MAX_BYTES:
            raise DescriptionError(
                f'the explorer takes files up to {MAX_BYTES >> 20} MiB; {_LARGER}'
            )
        self._data = data
        return len(data)

    @property
    def is_svg(self) -> bool:
        """Whether it is a drawing, and not a table."""
        return is_svg(self._data[:200])

    def sketch(self) -> Sketch:
        """Return the drawing."""
        sketch = load_svg(self._data)
        if len(sketch.strokes) > MAX_STROKES:
            raise DescriptionError(
                f'the SVG has {len(sketch.strokes):,} strokes, and the explorer draws up to '
                f'{MAX_STROKES}; {_LARGER}'
            )
        return sketch

    def points(self, robot: Robot) -> Array:
        """Return the table's points."""
        with blaming('the file'):
            return np.reshape(
                list(read_targets(io.BufferedReader(io.BytesIO(self._data)), robot)), (-1, 3)
            )
