"""Read the triangles of an STL, OBJ or COLLADA file. The libraries are imported on first use."""

from __future__ import annotations

import importlib
import io
import os
import re
from collections.abc import Iterator
from itertools import takewhile
from pathlib import Path
from types import ModuleType
from xml.etree import ElementTree

import numpy as np

from ...errors import InvalidSceneError
from ...kernel.numeric import Array

MAX_TRIANGLES = 1_000_000
MAX_BYTES = 100 * 2**20
_STL_HEADER, _STL_TRIANGLE = 84, 50  # bytes
_LABELLED = 'solid', 'endsolid', 'facet'
#: What COLLADA says of colours. A fault in these must not stop the shape from being read.
_LOOKS = 'library_images', 'library_effects', 'library_materials', 'bind_material'


def require(module: str) -> ModuleType:
    """Import a module that only meshes need, or say how to get it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise InvalidSceneError(
            f'meshes need a package that is missing ({error}); '
            'install them all: pip install scipy trimesh pycollada'
        ) from None


def read_triangles(path: str | os.PathLike[str]) -> Array:
    """Return a file's triangles as ``(n, 3, 3)``: in metres, if the file says what its unit is."""
    path = Path(path).expanduser()
    what, kind = f'the mesh {path!s:.300}', path.suffix.lower().lstrip('.')
    if kind not in ('stl', 'obj', 'dae'):
        raise InvalidSceneError(f'{what} is not an .stl, .obj or .dae file; export it as one')
    try:
        with path.open('rb') as file:
            data = file.read(MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        reason = getattr(error, 'strerror', error)
        raise InvalidSceneError(f'cannot read {what}: {reason}; check the path') from None
    if len(data) > MAX_BYTES:
        raise InvalidSceneError(f'{what} is over the limit of {MAX_BYTES >> 20} MiB; simplify it')
    if data.startswith(b'version https://git-lfs'):
        raise InvalidSceneError(f'{what} is only a pointer to the file; fetch it: git lfs pull')
    if kind == 'stl' and _is_binary_stl(data):
        data = data[: _binary_size(data)]
        check_count((len(data) - _STL_HEADER) // _STL_TRIANGLE, what)
    try:
        with np.errstate(all='ignore'):
            triangles = _collada(data) if kind == 'dae' else _stl_or_obj(data, kind)
    except InvalidSceneError:
        raise
    except Exception as error:  # the readers raise whatever their parsing runs into
        raise InvalidSceneError(f'{what} is broken ({error!s:.200}); export it again') from None
    return checked(triangles, what)


def checked(triangles: Array, what: str) -> Array:
    """Return triangles that are few enough and finite, and at least one."""
    check_count(len(triangles), what)
    if not len(triangles):
        raise InvalidSceneError(f'{what} has no triangles, or is cut short; export it again')
    if not (abs(triangles) < 1e9).all():
        raise InvalidSceneError(f'{what} has a corner that is not finite; export it again')
    return triangles


def check_count(triangles: int, what: str) -> None:
    """Refuse too many triangles."""
    if triangles > MAX_TRIANGLES:
        raise InvalidSceneError(
            f'{what} has {triangles:,} triangles, and the limit is {MAX_TRIANGLES:,}; '
            "simplify it, as with Blender's Decimate or in MeshLab"
        )


def _binary_size(data: bytes) -> int:
    count = int.from_bytes(data[_STL_HEADER - 4 : _STL_HEADER], 'little')
    return _STL_HEADER + _STL_TRIANGLE * count


def _is_binary_stl(data: bytes) -> bool:
    """Return whether the header's count fits the length, but for any padding at the end."""
    size = _binary_size(data)
    return len(data) >= size and not data[size:].strip(b'\0\x1a\r\n ')


def _text(data: bytes) -> str:
    """Decode leniently: all but names and comments is ASCII."""
    is_wide = data.startswith((b'\xff\xfe', b'\xfe\xff'))
    return data.decode('utf-16' if is_wide else 'utf-8-sig', 'replace')


def _stl_or_obj(data: bytes, kind: str) -> Array:
    """Read with trimesh, which passes over what it cannot read. So count the faces beforehand."""
    promised = 0
    if kind == 'obj' or not _is_binary_stl(data):
        text = _text(data).lower()
        lines = [line.split() for line in re.sub(r'\\\r?\n', ' ', text).splitlines()]
        if kind == 'obj':
            lines = list(_geometry_of_obj(lines))
        else:  # names and normals are not needed, and may hold anything
            lines = [words[:1] if words and words[0] in _LABELLED else words for words in lines]
        promised = sum(words[:1] in (['f'], ['facet']) for words in lines)
        data = '\n'.join(map(' '.join, lines)).encode('ascii', 'replace')
    mesh = require('trimesh').load(io.BytesIO(data), kind, force='mesh', process=False)
    triangles = np.asarray(mesh.vertices, float)[np.asarray(mesh.faces, int)].reshape(-1, 3, 3)
    if len(triangles) < promised:
        raise ValueError(f'only {len(triangles)} of its {promised} faces can be read')
    return triangles


def _geometry_of_obj(lines: list[list[str]]) -> Iterator[list[str]]:
    """Yield the vertices and faces alone, with each face's vertices counted from the first."""
    count = 0
    for number, words in enumerate(lines, 1):
        if words[:1] in (['v'], ['f']):
            values = list(takewhile(lambda word: not word.startswith('#'), words[1:]))
            if words[0] == 'v':
                count, values = count + 1, [str(float(value)) for value in values[:3]]
            else:
                indices = [int(value.partition('/')[0]) for value in values]
                indices = [index + (count + 1) * (index < 0) for index in indices]
                values = [str(index) for index in indices] if min(indices, default=0) > 0 else []
            if len(values) < 3:
                raise ValueError(f'line {number} is not a whole vertex or face')
            yield [words[0], *values]


def _collada(data: bytes) -> Array:
    """Place each geometry by its nodes and the file's unit. As in RViz, ``up_axis`` is ignored."""
    collada, root = require('collada'), ElementTree.fromstring(_text(data).lstrip())
    for parent in list(root.iter()):
        parent[:] = [child for child in parent if child.tag.rpartition('}')[2] not in _LOOKS]
    document = collada.Collada(io.BytesIO(ElementTree.tostring(root)))
    pieces, count = [np.empty((0, 3, 3))], 0
    for geometry in (document.scene or document.scenes[0]).objects('geometry'):
        for primitive in geometry.primitives():
            faces = primitive.triangleset() if hasattr(primitive, 'triangleset') else primitive
            if len(faces) and faces.vertex_index.shape[1] == 3:  # lines enclose nothing
                check_count(count := count + len(faces), 'a COLLADA file')
                pieces.append(faces.vertex[faces.vertex_index])
    unit = root.find('{*}asset/{*}unit')
    metres = 1.0 if unit is None else float(unit.get('meter', '1').replace(',', '.'))
    if not metres > 0:
        raise ValueError(f'its unit is {metres:g} m')
    return np.concatenate(pieces).astype(float) * metres
