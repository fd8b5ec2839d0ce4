"""Regions of a plane as sectors: rows of inner radius, outer radius, start angle and end angle.

Points are complex numbers here.
"""

from __future__ import annotations

import math
from itertools import pairwise
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..kernel.numeric import Array, Mask

Points: TypeAlias = 'NDArray[np.complexfloating[Any, Any]]'

_STEP = math.tau / 96  # the most that one chord of an arc spans
_WEDGES = 480


def contains(sectors: Array, points: Points, slack: float = 0.0) -> Mask:
    """Return whether each point lies in a sector, or within about ``slack`` of one."""
    inner, outer, start, end = sectors.T
    radii, bearings = np.abs(points).ravel(), np.angle(points).ravel()
    rows, near = np.nonzero((inner - slack <= radii[:, None]) & (radii[:, None] <= outer + slack))
    margin = slack / outer[near]
    past_start = (bearings[rows] - start[near] + margin) % math.tau
    inside = np.zeros(len(radii), bool)
    inside[rows[past_start <= (end - start)[near] + 2 * margin]] = True
    return inside.reshape(points.shape)


def between(sectors: Array, inner: float, outer: float) -> Array:
    """Return the part of a region that lies between two radii."""
    cut = np.column_stack([sectors[:, :2].clip(inner, outer), sectors[:, 2:]])
    return cut[cut[:, 0] < cut[:, 1]]


def wedges(sectors: Array) -> Array:
    """Return about the same region, cut along radii: it then takes far fewer triangles."""
    if len(sectors) <= 1:
        return sectors
    cut = []
    for start, end in pairwise(np.linspace(-math.pi, math.pi, _WEDGES + 1)):
        is_met = ((start + end) / 2 - sectors[:, 2]) % math.tau <= sectors[:, 3] - sectors[:, 2]
        inner, outer = np.sort(sectors[is_met, :2], axis=0).T
        apart = np.flatnonzero(inner[1:] > outer[:-1])
        for first, last in zip([0, *apart + 1], [*apart, -1], strict=True) if len(inner) else ():
            cut.append((inner[first], outer[last], start, end))
    return np.reshape(cut, (-1, 4))


def angles(start: float, end: float, fineness: int = 1) -> Array:
    """Return angles from one to another, so close that their chords look like an arc."""
    return np.linspace(start, end, fineness * max(math.ceil(abs(end - start) / _STEP), 1) + 1)


def arc(start: float, end: float, fineness: int = 1) -> Points:
    """Return points along the unit circle, from one angle to another."""
    return np.exp(1j * angles(start, end, fineness))


def sweep(near: complex, far: complex, start: float, end: float) -> Points:
    """Return the polygon that a segment sweeps as it turns about the origin.

    The second half of the corners faces the first: they are the near end's, in reverse.
    """
    turns = arc(start, end)
    return np.concatenate([far * turns, near * turns[::-1]])


def polygons(sectors: Array) -> list[Points]:
    """Return each sector as a polygon."""
    return [sweep(*sector) for sector in sectors.tolist()]


def triangles(strip: NDArray[Any]) -> NDArray[Any]:
    """Return three corners for each triangle of a polygon whose halves face each other."""
    far, near = np.arange(len(strip) // 2), np.arange(len(strip))[::-1][: len(strip) // 2]
    corners = near[:-1], far[:-1], far[1:], near[:-1], far[1:], near[1:]
    return strip[np.column_stack(corners).ravel()]


def segments(line: NDArray[Any]) -> NDArray[Any]:
    """Return both ends of each straight piece of a line."""
    return np.repeat(line, 2, axis=0)[1:-1]


def runs(flags: Mask) -> list[list[int]]:
    """Return the start and the stop of each run of true values."""
    return np.flatnonzero(np.diff(flags, prepend=False, append=False)).reshape(-1, 2).tolist()


def from_xy(points: Array) -> Points:
    """Return ``(..., 2)`` as complex points."""
    return np.asarray(points[..., 0] + 1j * points[..., 1])


def as_xy(points: Points) -> Array:
    """Return complex points as ``(..., 2)``."""
    return np.stack([points.real, points.imag], axis=-1)
