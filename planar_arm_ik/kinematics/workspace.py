"""The true workspace of a robot's planar arm, within its joint limits, to draw or to measure."""

from __future__ import annotations

import math
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..kernel.numeric import Array, Complex, Indices, Mask
from .pairs import ElbowPair, LimitedPair
from .pairs.arcs import Arcs
from .pairs.region import Boundary
from .solvable import Solvable

_RINGS = 200
_BEARINGS = 360
_STEP = 0.01  # of the reach, between the points of an outline
_HALVINGS = 10


class Workspace(NamedTuple):
    """The points that the tip can reach, in the arm's plane."""

    #: Pieces of rings that fill it, ``(k, 4)``: inner and outer radius, first and last bearing.
    sectors: Array
    #: Its edges, as ``(m, 2)`` polylines.
    outline: list[Array]
    area: float


@lru_cache(maxsize=8)
def workspace(robot: Solvable) -> Workspace:
    """Return the workspace within the limits, whether or not the robot keeps them.

    For an arm that is too long to solve exactly, this is the part that its curls reach, and it
    has no outline.
    """
    arm, pair = robot.arm, robot.keeping_limits.point_solver.pair
    if isinstance(pair, (ElbowPair, LimitedPair)):
        sectors, boundary = _sectors(pair), pair.region.boundary
        outline = [] if boundary is None else _outline(pair, boundary.arcs)
    else:
        circle = np.exp(1j * np.linspace(-math.pi, math.pi, 241))
        sectors = np.array([[arm.min_reach, arm.max_reach, -math.pi, math.pi]])
        outline = [radius * circle for radius in (arm.min_reach, arm.max_reach) if radius]
    inner, outer, start, end = sectors.T
    area = float(((outer**2 - inner**2) * (end - start)).sum() / 2)
    return Workspace(sectors, [np.column_stack([p.real, p.imag]) for p in outline], area)


def _sectors(pair: ElbowPair | LimitedPair) -> Array:
    """Cut each ring where the boundary may cross it, and keep the parts that are reached."""
    boundary, least, most = pair.region.boundary, pair.arm.min_reach, pair.arm.max_reach
    if boundary is not None:
        least, most = 0.0 if pair.has_pose(0.0, 0.0, 0.0) else boundary.near, boundary.far
    sectors = []
    for inner, outer in pairwise(np.linspace(least, most, _RINGS + 1)):
        radius = (inner + outer) / 2
        cuts = _cuts(boundary, radius)
        inside = pair.reaches(radius * np.exp(0.5j * (cuts[:-1] + cuts[1:])))
        sectors += [(inner, outer, cuts[first], cuts[last]) for first, last in _runs(inside)]
    return np.reshape(sectors, (-1, 4))


def _cuts(boundary: Boundary | None, radius: float) -> Array:
    """Return bearings from -pi to pi, between which a circle is all inside or all outside."""
    grid = np.linspace(-math.pi, math.pi, _BEARINGS + 1)
    if boundary is None:
        return grid
    bearings = np.unique([-math.pi, *np.round(boundary.bearings(radius), 9), math.pi])
    # Long arms have thousands of arcs inside the workspace: two cuts a degree are enough.
    changes = np.diff(np.searchsorted(grid, bearings)) > 0
    return np.asarray(bearings[np.append(True, changes) | np.append(changes, True)])


def _outline(pair: ElbowPair | LimitedPair, arcs: Arcs) -> list[Complex]:
    """Return the parts of the arcs that have nothing reachable just outside them."""
    reach = pair.arm.max_reach

    def is_edge(rows: Indices, along: Array) -> Mask:
        outwards = np.exp(1j * (arcs.starts[rows] + along))
        return ~pair.reaches(arcs.points(rows, along) + 1e-6 * reach * outwards)

    counts = np.ceil(arcs.sweeps * np.maximum(abs(arcs.radii) / (_STEP * reach), 8)).astype(int) + 2
    counts[np.setdiff1d(np.arange(len(arcs)), arcs.without_corners())] = 0
    rows = np.repeat(np.arange(len(arcs)), counts)
    places = np.arange(len(rows)) - (np.cumsum(counts) - counts)[rows]
    along = arcs.sweeps[rows] * np.clip(places / (counts[rows] - 1), 1e-4, 1 - 1e-4)
    edge = is_edge(rows, along)

    # Where an arc passes into the workspace, move its last point outside up to that place.
    changes = np.flatnonzero((edge[:-1] != edge[1:]) & (rows[:-1] == rows[1:]))
    ends, beyond = changes + edge[changes + 1], along[changes + edge[changes]]
    last = along[ends]
    for _ in range(_HALVINGS):
        middle = (last + beyond) / 2
        stays = is_edge(rows[ends], middle)
        last, beyond = np.where(stays, middle, last), np.where(stays, beyond, middle)
    rows, along = np.append(rows, rows[ends]), np.append(along, last)
    order = np.lexsort([along, rows])
    rows, along, edge = rows[order], along[order], np.append(edge, edge[ends])[order]

    cuts = np.flatnonzero(np.diff(rows)) + 1
    pieces = zip(np.split(arcs.points(rows, along), cuts), np.split(edge, cuts), strict=True)
    lines = [points[i:j] for points, kept in pieces if kept.any() for i, j in _runs(kept)]
    return list({np.round(line.mean() / reach, 6): line for line in lines}.values())  # arcs repeat


def _runs(mask: Mask) -> list[list[int]]:
    """Return where each run of true values starts, and where it has ended."""
    return list(np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2).tolist())
