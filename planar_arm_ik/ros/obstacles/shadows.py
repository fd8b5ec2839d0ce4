"""The shadow that a solid casts on the arm's plane, along the plane's normal.

A solid is a unit cube, cylinder or sphere under a linear map, and ``axes`` is that map as seen in
the plane: a 2 x 3 matrix whose columns are the solid's three diameters. A round outline that is
not a circle becomes a polygon just outside it, so that no shadow is smaller than its solid.
"""

from __future__ import annotations

import math

import numpy as np

from ...collision.shapes import Circle, Polygon
from ...kernel.numeric import Array

_SIDES = 24  # the polygon's corners are 0.9% outside the ellipse
_TURNS = np.arange(_SIDES // 2) * math.tau / _SIDES
#: Half of the edges of the regular polygon round a circle of diameter 1.
_EDGES = math.tan(math.pi / _SIDES) * np.array([np.cos(_TURNS), np.sin(_TURNS)])
_NEGLIGIBLE = 1e-9


def cube(centre: Array, axes: Array, name: str) -> Polygon:
    """Return a box's shadow."""
    return _sum_of_segments(centre, axes, name)


def cylinder(centre: Array, axes: Array, name: str) -> Circle | Polygon:
    """Return the shadow of a cylinder whose axis is the third column."""
    if abs(axes[:, 2]).max() <= _NEGLIGIBLE * abs(axes).max():
        return sphere(centre, axes, name)
    return _sum_of_segments(centre, np.hstack([axes[:, :2] @ _EDGES, axes[:, 2:]]), name)


def sphere(centre: Array, axes: Array, name: str) -> Circle | Polygon:
    """Return an ellipsoid's shadow."""
    directions, diameters, _ = np.linalg.svd(axes, full_matrices=False)
    if diameters[1] >= (1 - _NEGLIGIBLE) * diameters[0]:
        return Circle(tuple(centre), diameters[0] / 2, name)
    return _sum_of_segments(centre, (directions * diameters) @ _EDGES, name)


def _sum_of_segments(centre: Array, columns: Array, name: str) -> Polygon:
    """Return the convex polygon that has each column as an edge twice, once in each direction."""
    edges = columns[0] + 1j * columns[1]
    edges = edges[abs(edges) > _NEGLIGIBLE * abs(edges).max()]
    edges = np.where(np.angle(edges) < 0, -edges, edges)
    half = np.cumsum(edges[np.argsort(abs(np.angle(edges)))]) - edges.sum() / 2
    corners = complex(*centre) + np.concatenate([half, -half])
    return Polygon(tuple((corner.real, corner.imag) for corner in corners.tolist()), name)
