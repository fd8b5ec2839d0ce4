"""Circles and polygons in the arm's plane."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any, TypeAlias

import numpy as np

from ..errors import InvalidSceneError
from ..kernel.numeric import Array

MAX_POLYGON_VERTICES = 1000
#: No coordinate or size may be larger, so that no product of them overflows.
LARGEST = 1e15


@dataclass(frozen=True)
class Circle:
    """A disc about ``centre``, an ``(x, y)``. Messages call it by its name, if it has one."""

    centre: tuple[float, float]
    radius: float
    name: str = ''

    def __post_init__(self) -> None:
        what = _called('circle', self.name)
        radius = number(self.radius, f'the radius of {what}')
        if radius <= 0:
            raise InvalidSceneError(f'the radius of {what} must be positive, not {radius:g}')
        object.__setattr__(self, 'centre', _point(self.centre, f'the centre of {what}'))
        object.__setattr__(self, 'radius', radius)

    def __str__(self) -> str:
        return self.name or 'the circle at ({:.6g}, {:.6g})'.format(*self.centre)


@dataclass(frozen=True)
class Polygon:
    """A filled polygon. Its ``(x, y)`` vertices go round either way, and it need not be convex."""

    vertices: Sequence[tuple[float, float]]
    name: str = ''

    def __post_init__(self) -> None:
        what = _called('polygon', self.name)
        given = at_most(self.vertices, MAX_POLYGON_VERTICES, f'the vertices of {what}')
        points = [_point(vertex, f'a vertex of {what}') for vertex in given]
        # A closed ring repeats its first vertex.
        points = [p for p, q in zip(points, points[1:] + points[:1], strict=True) if p != q]
        if len(points) < 3:
            raise InvalidSceneError(
                f'{what} needs at least 3 different vertices; make a wall a thin rectangle'
            )
        if (edge := _crossed_edge(np.array(points))) is not None:
            x, y = points[edge]
            raise InvalidSceneError(
                f'{what} crosses or touches itself on the edge from ({x:.6g}, {y:.6g}); '
                'list its vertices in order round an area'
            )
        object.__setattr__(self, 'vertices', tuple(points))

    def __str__(self) -> str:
        return self.name or 'the polygon from ({:.6g}, {:.6g})'.format(*self.vertices[0])


Shape: TypeAlias = Circle | Polygon


def number(value: Any, what: str) -> float:
    """Return a finite float, or say that ``what`` must be one."""
    try:
        result = math.nan if isinstance(value, (str, bytes, bool)) else float(value)
    except (TypeError, ValueError, OverflowError):
        result = math.nan
    if not abs(result) <= LARGEST:
        raise InvalidSceneError(
            f'{what} must be a finite number, no larger than {LARGEST:g}, not {value!r:.40}'
        )
    return result


def at_most(items: Any, most: int, what: str) -> tuple[Any, ...]:
    """Return the items of a list, without reading far into one that is too long."""
    try:
        taken = tuple(islice(items, most + 1))
    except TypeError:
        raise InvalidSceneError(f'{what} must be a list, not {items!r:.60}') from None
    if len(taken) > most:
        raise InvalidSceneError(f'{what} number over {most}, which is the limit; use fewer')
    return taken


def _called(kind: str, name: str) -> str:
    if not isinstance(name, str):
        raise InvalidSceneError(f'the name of a {kind} must be text, not {name!r:.40}')
    return f'{kind} {name!r:.80}' if name else f'a {kind}'


def _point(value: Any, what: str) -> tuple[float, float]:
    try:
        x, y = value
    except (TypeError, ValueError):
        raise InvalidSceneError(f'{what} must be (x, y), not {value!r:.60}') from None
    return number(x, f'x of {what}'), number(y, f'y of {what}')


def _crossed_edge(points: Array) -> int | None:
    """Return an edge that meets another anywhere but at the vertex that they share."""
    starts = points[:, 0] + 1j * points[:, 1]
    edges = np.roll(starts, -1) - starts
    # Row i holds every vertex as seen from edge i: along it, and to its left.
    seen = (starts - starts[:, None]) * edges.conj()[:, None]
    side = np.where(abs(seen.imag) <= 1e-15 * abs(seen), 0.0, np.sign(seen.imag))
    straddles = side * np.roll(side, -1, axis=1) < 0
    on_edge = (side == 0) & (seen.real >= 0) & (seen.real <= (edges * edges.conj()).real[:, None])
    own = np.eye(len(starts), dtype=bool)
    met = (straddles & straddles.T | on_edge & ~own & ~np.roll(own, 1, axis=1)).any(axis=1)
    return int(met.argmax()) if met.any() else None
