"""The one place where users' bytes become text."""

from __future__ import annotations

import codecs
import os
import re
from pathlib import Path

from ..errors import DescriptionError

# UTF-32's marks come first, since one of them begins like UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, 'utf-32'),
    (codecs.BOM_UTF32_BE, 'utf-32'),
    (codecs.BOM_UTF16_LE, 'utf-16'),
    (codecs.BOM_UTF16_BE, 'utf-16'),
    (codecs.BOM_UTF8, 'utf-8-sig'),
)
_DECLARATION = re.compile(rb'\s*<\?xml[^>]*?encoding\s*=\s*["\']([\w.:-]+)["\']')


def marked_encoding(head: bytes) -> str | None:
    """Return the encoding that a file's first bytes show, if they show one."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    if len(head) >= 4 and head[:4].count(0) == 2:  # UTF-16 without a mark
        return 'utf-16-be' if head[0] == 0 else 'utf-16-le'
    return None


def decode(data: bytes, source: str) -> str:
    """Decode by the byte-order mark, else by an XML declaration, else as UTF-8."""
    encoding = marked_encoding(data)
    if encoding is None:
        declared = _DECLARATION.match(data)
        encoding = declared[1].decode() if declared else 'utf-8'
        if encoding.lower().startswith(('utf-16', 'utf-32')):  # it could not have been read so
            encoding = 'utf-8'
    try:
        return data.decode(encoding)
    except LookupError:
        problem = f'declares the unknown encoding {encoding!r}'
    except UnicodeError as error:
        line = data.count(b'\n', 0, getattr(error, 'start', 0)) + 1
        problem = f'is not {encoding} text at line {line}'
    raise DescriptionError(f'{source} {problem}; save it as UTF-8')


def read_bytes(path: str | os.PathLike[str], limit: int) -> bytes:
    """Read a file of at most ``limit`` bytes."""
    try:
        with Path(path).expanduser().open('rb') as file:
            data = file.read(limit + 1)
    except (OSError, ValueError) as error:
        reason = getattr(error, 'strerror', error)
        raise DescriptionError(f'cannot read {path!s:.200}: {reason}; check the path') from None
    require_size(len(data), limit, str(path))
    return data


def require_size(size: int, limit: int, source: str) -> None:
    """Refuse input past a limit."""
    if size > limit:
        raise DescriptionError(
            f'{source} is over the limit of {limit // 2**20} MiB; cut it down to the arm'
        )
