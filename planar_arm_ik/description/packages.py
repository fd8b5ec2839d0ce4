"""Find a ROS package's folder, with or without ROS."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from pathlib import Path

_PACKAGE_NAME = re.compile(r'<name>\s*([\w.-]+)\s*</name>')
#: A package whose folder has another name, and no manifest, is looked for this far above the URDF.
_UNNAMED_LEVELS = 3


def package_folders(package: str, start: Path, guess: bool = True) -> Iterator[Path]:
    """Yield the folders that may be a package's, the likeliest first.

    With ``guess``, the folders just above ``start`` come last, unless one is another package.
    """
    above = {folder: _declared_name(folder) for folder in (start, *start.parents)}
    yield from (folder for folder, name in above.items() if package in (name, folder.name))
    for prefix in _paths_in('AMENT_PREFIX_PATH'):
        yield prefix / 'share' / package
    for folder in *_paths_in('ROS_PACKAGE_PATH'), *above:
        yield folder if folder.name == package else folder / package
    if guess and not any(above.values()):
        yield from list(above)[:_UNNAMED_LEVELS]


def _declared_name(folder: Path) -> str:
    try:
        manifest = (folder / 'package.xml').read_text(errors='replace')
    except (OSError, ValueError):
        return ''
    return match[1] if (match := _PACKAGE_NAME.search(manifest)) else ''


def _paths_in(variable: str) -> list[Path]:
    return [Path(entry) for entry in os.environ.get(variable, '').split(os.pathsep) if entry]
