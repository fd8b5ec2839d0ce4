"""A URDF as XML: read safely, and with xacro expanded on request."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping
from xml.etree.ElementTree import Element, TreeBuilder, tostring
from xml.parsers import expat

from ...errors import DescriptionError
from ..text import decode, read_bytes, require_size
from .macros import expand

MAX_BYTES = 8 * 2**20
MAX_DEPTH = 100
_FIND = re.compile(r'^(?:file://)?\$\(find\s+([\w-]+)\s*\)')


def urdf_text(source: str | bytes | os.PathLike[str]) -> str:
    """Return the XML, given itself or the path of its file."""
    if isinstance(source, bytes):
        require_size(len(source), MAX_BYTES, 'the URDF')
        return decode(source, 'the URDF')
    if isinstance(source, str) and ('<' in source or '\n' in source or not source.strip()):
        require_size(len(source), MAX_BYTES, 'the URDF')
        return source
    if not isinstance(source, (str, os.PathLike)):
        raise DescriptionError(f'a URDF must be a path or XML text, not {source!r:.80}')
    return decode(read_bytes(source, MAX_BYTES), str(source))


def parse(text: str) -> Element:
    """Return the ``<robot>`` element, without comments.

    Like urdfdom, and unlike ElementTree's parser, this accepts undeclared prefixes, which Gazebo
    extensions often have.
    """
    builder, parser, depth = TreeBuilder(), expat.ParserCreate('utf-8'), 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        if (depth := depth + 1) > MAX_DEPTH:
            raise DescriptionError(f'the URDF nests elements over {MAX_DEPTH} deep; flatten it')
        builder.start(tag, attributes)

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        builder.end(tag)

    def refuse_entity(name: str, *_: object) -> None:
        raise DescriptionError(
            f'the URDF declares the XML entity {name!r:.80}; entities are not expanded, '
            'so write its value in place'
        )

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler, parser.EntityDeclHandler = builder.data, refuse_entity
    try:
        parser.Parse(text.lstrip('\ufeff \t\r\n').encode(errors='replace'), True)
    except expat.ExpatError as error:
        raise DescriptionError(f'the URDF is not XML ({error}); mend it there') from None
    root = builder.close()
    if root.tag != 'robot':
        raise DescriptionError(f'the XML holds <{root.tag:.80}>, not <robot>; give a URDF')
    return root


def find_xacro(root: Element) -> str | None:
    """Return the first piece of xacro that is still unexpanded, and where it is."""
    for part in root:
        where = f' in {part.tag} {part.get("name")!r:.80}' if 'name' in part.attrib else ''
        for element in part.iter():
            if element.tag.startswith('xacro:'):
                return f'<{element.tag:.80}>{where}'
            for key, value in element.items():
                # A file name does not change the geometry: see find_substitution.
                if '${' in value or ('$(' in value and key != 'filename'):
                    return f'{value!r:.80}{where}'
    return None


def find_substitution(root: Element) -> str | None:
    """Return the first path with a ``$(...)`` in it, which xacro resolves and ROS does not."""
    texts = (text for part in root.iter() for text in (part.get('filename'), part.text))
    return next((f'{text.strip()!r:.80}' for text in texts if text and '$(' in text), None)


def read_urdf(
    source: str | bytes | os.PathLike[str], xacro_args: Mapping[str, object] | None = None
) -> str:
    """Return the XML, given itself or its file, with a file's xacro expanded.

    Xacro evaluates expressions, so text from elsewhere is expanded only if it is given arguments.
    """
    text = urdf_text(source)
    path = '' if isinstance(source, bytes) or text is source else os.fspath(source)
    if xacro_args is None and not (path and find_xacro(parse(text))):
        return text
    return expand(tostring(parse(text), encoding='unicode'), path, xacro_args or {})


def read_expanded(
    path: str | os.PathLike[str], xacro_args: Mapping[str, object] | None = None
) -> str:
    """Return a URDF or xacro file as plain URDF, with no comments and no declared encoding."""
    root = parse(read_urdf(path, xacro_args or None))
    if find_substitution(root):
        try:
            root = parse(read_urdf(path, xacro_args or {}))
        except DescriptionError:  # the arm can be solved without the package that has its meshes
            for part in root.iterfind('link//*[@filename]'):
                part.set('filename', _FIND.sub(r'package://\1', part.attrib['filename']))
    return tostring(root, encoding='unicode')
