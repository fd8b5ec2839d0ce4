"""Find the file that a mesh's name stands for, with or without ROS."""

from __future__ import annotations

import os
import re
from contextlib import suppress
from pathlib import Path
from urllib.parse import unquote
from xml.etree.ElementTree import tostring

from ...errors import DescriptionError
from ...spelling import spell
from ..packages import package_folders
from ..urdf.document import parse

_IN_PACKAGE = re.compile(r'(?:package://|model://|(?:file://)?\$\(find\s+)([\w.-]+)\s*\)?/+(.+)')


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
        roots = list(package_folders(package, start))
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
