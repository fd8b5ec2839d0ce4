"""Write a command's result: as a table, or to a file that is whole or not there."""

from __future__ import annotations

import os
import secrets
import shutil
import signal
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from ..errors import PlanarArmError


def table(rows: Sequence[Sequence[str]]) -> str:
    """Return rows as aligned columns."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return '\n'.join('  '.join(map(str.ljust, row, widths)).rstrip() for row in rows)


def joint_headings(prefixes: Sequence[str], joint_names: Sequence[str]) -> list[str]:
    """Return CSV headings. The prefix and the quotes keep a spreadsheet from running a name."""
    names = [f'{prefix}_{name}' for prefix in prefixes for name in joint_names]
    return [n if n.isidentifier() else '"' + n.replace('"', '""') + '"' for n in names]


@contextmanager
def destination(path: str | None, inputs: Sequence[str | int] = ()) -> Iterator[BinaryIO]:
    """Yield standard output, or a file that takes the place of ``path`` only on success.

    Args:
        path: where to write; ``None`` or ``-`` for standard output.
        inputs: the paths and file descriptors that must not be overwritten.
    """
    if path is None or path == '-':
        yield sys.stdout.buffer
        return
    for source in inputs:
        with suppress(OSError):
            if os.path.samestat(os.stat(source), os.stat(path)):
                raise PlanarArmError(f'--output {path} would overwrite an input; name another file')
    if Path(path).exists() and not Path(path).is_file():  # a pipe or a device cannot be replaced
        with _created(Path(path), path, 'wb') as file:
            yield file
        return
    target = Path(path).resolve()
    draft = target.with_name(f'.{secrets.token_hex(8)}.part')
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with _created(draft, path, 'xb') as file:
            yield file
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        with suppress(OSError):
            draft.unlink()
        signal.signal(signal.SIGTERM, previous)


def _created(path: Path, shown: str, mode: str) -> BinaryIO:
    try:
        return path.open(mode)  # type: ignore[return-value]
    except OSError as error:
        raise PlanarArmError(f'cannot write {shown}: {error.strerror}; check the path') from None
