"""The strokes that a pen makes of an SVG: every visible outline, in the file's order."""

from __future__ import annotations

import io
import math
import os
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, NamedTuple
from xml.etree.ElementTree import tostring

import numpy as np

from ...errors import DescriptionError, PlanarArmError
from ...kernel.numeric import Array
from ..text import read_bytes
from .document import LABEL, MAX_BYTES, WITNESS, Simplifier, parse

if TYPE_CHECKING:
    from svgelements import SVG, PathSegment, Shape

#: A curve becomes straight lines that are at most this share of the drawing's size away from it.
FLATNESS = 2e-5
MAX_POINTS = 2_000_000
_INCH = 0.0254
_PROBES = np.linspace(0.0, 1.0, 9)
#: The properties that change what an editor shows, and not where a pen goes.
_IGNORED = {
    'clip-path': 'clipping',
    'mask': 'mask',
    'stroke-dasharray': 'dashes',
    **dict.fromkeys(['marker', 'marker-start', 'marker-mid', 'marker-end'], 'markers'),
}


class Sketch(NamedTuple):
    """The lines of a drawing, and what they leave out."""

    #: Each is ``(k, 2)``, in metres from the drawing's lower left corner, with y up.
    strokes: list[Array]
    #: A sentence for each kind of thing that an editor shows otherwise, such as text.
    warnings: tuple[str, ...]


class _Curve(NamedTuple):
    segment: PathSegment
    matrix: Array  # 3 x 2, to the page

    def at(self, shares: Array) -> Array:
        return np.asarray(self.segment.npoint(shares), float) @ self.matrix[:2] + self.matrix[2]


def load_svg(
    source: str | bytes | os.PathLike[str],
    progress: Callable[[float], object] | None = None,
    name: str = 'the SVG',
) -> Sketch:
    """Return the strokes of an SVG, given its path or its bytes. It needs svgelements.

    ``progress`` is called now and then, with the share that is done. Errors call bytes ``name``.

    Raises:
        DescriptionError: the file is malformed or too large, or has nothing to draw.
    """
    try:
        from svgelements import SVG
    except ImportError:
        raise DescriptionError('an SVG needs svgelements: pip install svgelements') from None
    name = name if isinstance(source, bytes) else os.fspath(source)
    root, ppi = parse(
        source if isinstance(source, bytes) else read_bytes(source, 4 * MAX_BYTES), name
    )
    try:
        text = io.BytesIO(tostring(Simplifier(root, name).simplified()))
        page = SVG.parse(text, reify=False, ppi=ppi, on_error='raise')
        shapes, warnings = _visible(page)
        with np.errstate(all='ignore'):
            strokes = _flattened([c for shape in shapes for c in _curves(shape)], name, progress)
    except PlanarArmError:
        raise
    except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError):
        raise DescriptionError(
            f'{name} has a path, a length or a transform that is malformed; '
            'open it in an editor, and save it again'
        ) from None
    if not strokes:
        raise DescriptionError('; '.join([f'{name} has no lines to draw', *warnings]))
    if 'viewBox' in root.attrib or {'width', 'height'} <= root.attrib.keys():
        far = np.array([page.width, page.height], float) * (1 + FLATNESS)
        kept = [
            s for s in strokes if (s.max(0) >= -FLATNESS * far).all() and (s.min(0) <= far).all()
        ]
        if 0 < len(kept) < len(strokes):  # scraps beside the page
            warnings.append(f'not drawn: {len(strokes) - len(kept)} stroke(s) wholly off the page')
            strokes = kept
    points = np.vstack(strokes)
    corner, scale = [points[:, 0].min(), points[:, 1].max()], np.array([1, -1]) * _INCH / ppi
    return Sketch([(stroke - corner) * scale + 0.0 for stroke in strokes], tuple(warnings))


def _visible(page: SVG) -> tuple[list[Shape], list[str]]:
    """Return the shapes that an editor shows, and the warnings about all else that it shows."""
    from svgelements import Shape

    shapes: list[Shape] = []
    ignored: dict[str, None] = {}  # a set that keeps its order
    undrawn, last = [], None
    for element in page.elements():
        values = element.values
        is_clear = values.get('fill') == values.get('stroke') == 'none'
        is_clear &= not values.get(LABEL, '').startswith(('image', 'clone'))  # these need no paint
        if (
            is_clear
            or values.get('visibility') in ('hidden', 'collapse')
            or values.get('opacity') == '0'
        ):
            continue
        if isinstance(element, Shape):
            shapes.append(element)
        elif values['tag'] == WITNESS and not isinstance(last, Shape):  # a shape has one after it
            undrawn.append(values[LABEL])
        for key, what in _IGNORED.items():
            if values['attributes'].get(key, 'none') != 'none':
                ignored[what] = None
        last = element
    warnings = []
    if undrawn:
        more = f' and {len(undrawn) - 20} more' * (len(undrawn) > 20)
        warnings.append(
            f'not drawn: {", ".join(undrawn[:20])}{more}. Turn text and images into paths '
            '(Inkscape: Object to Path, Trace Bitmap; Illustrator: Create Outlines, Image Trace)'
        )
    if ignored:
        warnings.append(f'outlines are drawn whole and plain, without their {", ".join(ignored)}')
    return shapes, warnings


def _curves(shape: Shape) -> Iterator[_Curve]:
    from svgelements import Move

    m = shape.transform  # applied here, since the library's own arcs go wrong under a skew
    matrix = np.array([[m.a, m.b], [m.c, m.d], [m.e, m.f]], float)
    for segment in shape.segments(transformed=False):
        if not isinstance(segment, Move):
            yield _Curve(segment, matrix)


def _flattened(
    curves: list[_Curve], name: str, progress: Callable[[float], object] | None
) -> list[Array]:
    """Return curves as lines. One that starts where the last has ended continues its stroke."""
    if not curves:
        return []
    probes = np.array([curve.at(_PROBES) for curve in curves])
    if not np.isfinite(probes).all():
        raise ValueError
    error = FLATNESS * np.ptp(probes, axis=(0, 1)).max() or 1.0
    # A chord over a step h is at most h^2 / 8 times the second derivative away from its curve.
    bends = np.linalg.norm(np.diff(probes, 2, axis=1), axis=2).max(axis=1) / _PROBES[1] ** 2
    counts = np.ceil(np.sqrt(1.4 * bends / (8 * error))).clip(1).astype(int).tolist()
    if sum(counts) > MAX_POINTS:
        raise DescriptionError(f'{name} takes over {MAX_POINTS:,} points; simplify or split it')
    strokes: list[list[Array]] = []
    for number, (curve, count) in enumerate(zip(curves, counts, strict=True)):
        points = curve.at(np.linspace(0.0, 1.0, count + 1))
        if not strokes or math.dist(strokes[-1][-1][-1], points[0]) > error / 10:
            strokes.append([points[:1]])
        if math.dist(strokes[-1][-1][-1], points[-1]) > error / 10 or count > 1:
            strokes[-1].append(points[1:])
        if progress and number % 500 == 0:
            progress(number / len(curves))
    return [np.vstack(parts) for parts in strokes]
