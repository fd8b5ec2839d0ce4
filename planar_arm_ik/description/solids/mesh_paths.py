"""Find the file that a mesh's name stands for, with or without ROS."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from urllib.parse import unquote
from xml.etree.ElementTree import tostring

from ...errors import DescriptionError
from ...spelling import spell
from ..urdf.document import parse

_IN_PACKAGE = re.compile(r'(?:package://|model://|(?:file://)?\$\(find\s+)([\w.-]+)\s*\)?/+(.+)')
_PACKAGE_NAME = re.compile(r'<name>\s*([\w.-]+)\s*</name>')
#: A package whose folder has another name, and no manifest, is looked for this far above the URDF.
_UNNAMED_LEVELS = 3


def find_mesh(name: str, folder: str | os.PathLike[str] | None = None) -> Path:
    """Return the absolute path of a mesh that is named by ``package://``, ``file://`` or a path.

    A package is looked for round ``folder`` first, then in ``AMENT_PREFIX_PATH`` and
    ``ROS_PACKAGE_PATH``, and then beside ``folder`` and each folder above it.

    Args:
        name: as a URDF or a marker has it.
        folder: the URDF's folder, where relative paths start. By default, the working folder.

    Raises:
        DescriptionError: there is no such file.
    """
    start = Path(os.path.abspath(os.path.expanduser(folder or '.')))
    text = name.strip().replace('\\', '/')
    if match := _IN_PACKAGE.fullmatch(text):
        package, rest = match.groups()
        roots = list(_package_folders(package, start))
        remedy = f'source the workspace that has the package {package!r:.80}, or name its folder'
    elif '://' in (rest := text.removeprefix('file://')):
        raise DescriptionError(
            f'the mesh {name!r:.200} is not a local file; save it, and name it by package://, '
            'file:// or a path'
        )
    else:
        roots, remedy = [start], f'mend its path, or name the folder to use for {start}'
    for path in (root / spelt for root in roots for spelt in (rest, unquote(rest))):
        if os.path.isfile(path):
            return Path(os.path.abspath(path))
    raise DescriptionError(
        f'the mesh {name!r:.200} is not found; {remedy} with {spell("mesh_folder")}'
    )


def with_absolute_meshes(urdf: str, folder: str | os.PathLike[str] | None) -> str:
    """Return a URDF that names each mesh by ``file://``, for readers that get only its text.

    A mesh that is not found keeps its name.
    """
    root = parse(urdf)
    for mesh in root.iterfind('link//mesh[@filename]'):
        with suppress(DescriptionError):
            mesh.set('filename', f'file://{find_mesh(mesh.attrib["filename"], folder)}')
    return tostring(root, encoding='unicode')


def _package_folders(package: str, start: Path) -> Iterator[Path]:
    """Yield the folders that may be a package's, the likeliest first."""
    above = {folder: _declared_name(folder) for folder in (start, *start.parents)}
    yield from (folder for folder, name in above.items() if package in (name, folder.name))
    for prefix in _paths_in('AMENT_PREFIX_PATH'):
        yield prefix / 'share' / package
    for folder in *_paths_in('ROS_PACKAGE_PATH'), *above:
        yield folder if folder.name == package else folder / package
    if not any(above.values()):
        yield from list(above)[:_UNNAMED_LEVELS]


def _declared_name(folder: Path) -> str:
    try:
        manifest = (folder / 'package.xml').read_text(errors='replace')
    except (OSError, ValueError):
        return ''
    return match[1] if (match := _PACKAGE_NAME.search(manifest)) else ''


def _paths_in(variable: str) -> list[Path]:
    return [Path(entry) for entry in os.environ.get(variable, '').split(os.pathsep) if entry]
