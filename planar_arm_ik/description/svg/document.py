"""An SVG as XML: read within bounds, and reduced to what svgelements draws as an editor would."""

from __future__ import annotations

import re
import zlib
from xml.etree.ElementTree import Element, ParseError, SubElement, fromstring

from ...errors import DescriptionError
from ..text import decode

MAX_BYTES = 16 * 2**20
MAX_ELEMENTS = 100_000  # with each clone counted
MAX_DEPTH = 100
#: Stands for something visible that may not get drawn. svgelements leaves it out if it is hidden.
WITNESS = 'witness'
#: The attribute that names an element for the user.
LABEL = 'data-label'

_SHAPES = 'path', 'rect', 'circle', 'ellipse', 'line', 'polyline', 'polygon'
_GROUPS = 'svg', 'g', 'a', 'switch'
_UNDRAWN = {'text': 'text', 'flowRoot': 'text', 'image': 'image', 'foreignObject': 'embedded HTML'}
_SVG, _XLINK = '{http://www.w3.org/2000/svg}', '{http://www.w3.org/1999/xlink}href'
_PATH_DATA = re.compile(r'\s*([Mm][-+.,\d\sEeMmZzLlHhVvCcSsQqTtAa]*)?')


def is_svg(head: bytes) -> bool:
    """Return whether a file's first bytes are those of XML or of gzip, and so not of a table."""
    return head.lstrip(b'\xef\xbb\xbf\xff\xfe\0 \t\r\n').startswith((b'<', b'\x1f\x8b'))


def parse(data: bytes, name: str) -> tuple[Element, float]:
    """Return the ``<svg>`` element, and how many pixels its editor counts to the inch."""
    if data.startswith(b'\x1f\x8b'):
        try:
            data = zlib.decompressobj(31).decompress(data, MAX_BYTES + 1)
        except zlib.error:
            raise DescriptionError(f'{name} is a damaged .svgz; save it again') from None
    if len(data) > MAX_BYTES:
        raise DescriptionError(f'{name} is over {MAX_BYTES >> 20} MiB; remove its embedded images')
    text = decode(data, name).lstrip('\ufeff \t\r\n')
    # Illustrator declares its namespaces as entities. Those are short, and hold no others.
    if len(re.findall('<!ENTITY', text)) > len(
        re.findall(r'<!ENTITY\s+\w+\s+"[^"&]{0,300}"', text)
    ):
        raise DescriptionError(f'{name} declares a nested or external entity; save it as plain SVG')
    try:
        root = fromstring(text)
    except ParseError as error:
        raise DescriptionError(f'{name} is not XML ({error}); save it as SVG') from None
    if root.tag.removeprefix(_SVG) != 'svg':
        raise DescriptionError(f'{name} holds <{root.tag:.80}>, not <svg>; save it as SVG')
    is_old_inkscape = re.search(r'inkscape:version="0\.([1-8]\d|9[01])', text)
    return root, 90 if is_old_inkscape else 72 if 'Generator: Adobe Illustrator' in text else 96


class Simplifier:
    """Copies a document as groups and shapes alone, with each clone in its place."""

    def __init__(self, root: Element, name: str) -> None:
        self._root, self._name, self._count = root, name, 0
        self._by_id = {element.get('id'): element for element in root.iter()}

    def simplified(self) -> Element:
        """Return the copy. Style sheets come first, since they apply to all of it."""
        copy = Element('svg', _plain(self._root))
        for sheet in (e for e in self._root.iter() if e.tag.removeprefix(_SVG) == 'style'):
            SubElement(copy, 'style').text = sheet.text
        for child in self._root:
            self._copy(child, copy, 0)
        return copy

    def _copy(
        self, element: Element, parent: Element, depth: int, use: Element | None = None
    ) -> None:
        self._count += 1
        if self._count > MAX_ELEMENTS or depth > MAX_DEPTH:
            raise DescriptionError(
                f'{self._name} has over {MAX_ELEMENTS:,} elements, groups over {MAX_DEPTH} deep, '
                'or a clone of itself; simplify it'
            )
        tag, attributes = element.tag.removeprefix(_SVG), _plain(element)
        known_as = f' {element.get("id")!r:.40}' if element.get('id') else ''
        label = {LABEL: _UNDRAWN.get(tag, tag) + known_as}
        if tag in _UNDRAWN:
            words = '' if tag == 'image' else ' '.join(''.join(element.itertext()).split())
            label[LABEL] += f' ({words[:40]!r})' * bool(words)
            SubElement(parent, WITNESS, attributes | label)
        elif tag in _SHAPES:
            if not _PATH_DATA.fullmatch(attributes.setdefault('d', '')):
                raise DescriptionError(f'{self._name}: {label[LABEL]} has malformed data; mend it')
            SubElement(SubElement(parent, tag, attributes | label), WITNESS)
        elif tag == 'use':
            link = element.get('href') or element.get(_XLINK) or ''
            group = _group(parent, attributes, _shift(attributes))
            if (original := self._by_id.get(link[1:] if link.startswith('#') else '')) is None:
                SubElement(group, WITNESS, {LABEL: f'clone{known_as} of the missing {link!r:.40}'})
            else:
                self._copy(original, group, depth + 1, element)
        elif tag in _GROUPS or (tag == 'symbol' and use is not None):
            sizes = attributes if use is None else {**attributes, **_sizes(use)}
            group = _group(parent, attributes, _viewport(sizes) if tag in ('svg', 'symbol') else '')
            children = list(element)
            if tag == 'switch':  # Illustrator puts its private data first
                children = [c for c in children if 'requiredExtensions' not in c.attrib][:1]
            for child in children:
                self._copy(child, group, depth + 1)


def _plain(element: Element) -> dict[str, str]:
    return {key: value for key, value in element.items() if not key.startswith('{')}


def _sizes(element: Element) -> dict[str, str]:
    return {key: value for key, value in element.items() if key in ('width', 'height')}


def _group(parent: Element, attributes: dict[str, str], transform: str) -> Element:
    """Add a group. svgelements would let its children inherit a position or a size."""
    kept = {k: v for k, v in attributes.items() if k not in ('x', 'y', 'width', 'height')}
    return SubElement(parent, 'g', kept, transform=f'{kept.get("transform", "")} {transform}')


def _shift(attributes: dict[str, str]) -> str:
    return f'translate({attributes.get("x", 0)}, {attributes.get("y", 0)})'


def _viewport(attributes: dict[str, str]) -> str:
    """Return the transform into a symbol or an inner ``<svg>``. With no size, it is not scaled."""
    from svgelements import Length, Viewbox

    if 'viewBox' not in attributes:
        return _shift(attributes)
    box = Viewbox(attributes['viewBox'])
    width = Length(attributes.get('width', '100%')).value(ppi=96, relative_length=box.width)
    height = Length(attributes.get('height', '100%')).value(ppi=96, relative_length=box.height)
    ratio = attributes.get('preserveAspectRatio')
    fit = Viewbox.viewbox_transform(0, 0, width, height, box.x, box.y, box.width, box.height, ratio)
    return f'{_shift(attributes)} {fit}'
