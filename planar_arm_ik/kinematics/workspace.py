"""The true workspace of a robot's planar arm, within its joint limits, to draw or to measure."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from functools import lru_cache, partial
from itertools import pairwise, permutations
from typing import NamedTuple

import numpy as np

from ..kernel.numeric import Array, Complex, Indices, Mask
from .pairs import ElbowPair, LimitedPair
from .pairs.arcs import Arcs
from .pairs.coupled import CoupledPair
from .pairs.region import Boundary
from .solvable import Solvable

_RINGS = 200
_BEARINGS = 360
_STEP = 0.01  # of the reach, between the points of an outline
_HALVINGS = 10
_SAMPLES = 600  # of a curve that may be an edge

#: Tells which points are in a region.
_Test = Callable[[Complex], Mask]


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

    A lift, or a rail in the arm's plane, sweeps it along. A rail under a turret does not count. For
    an arm that is too long to solve exactly, this is the part that its curls reach, and it has no
    outline.
    """
    own, (x, y, z) = arm_workspace(robot), robot.mount.direction
    if not (robot.carriage and own.outline) or abs(z) + robot.mount.turns * abs(x) > 0.01:
        return own
    lines = [points[:, 0] + 1j * points[:, 1] for points in own.outline]
    reaches = robot.keeping_limits.point_solver.pair.reaches
    start, end = (complex(x, y) * travel for travel in travel_of(robot))
    return _swept(lines, reaches, start, end, robot.arm.max_reach)


def travel_of(robot: Solvable) -> tuple[float, float]:
    """Return the ends of a lift's or a rail's way. One without an end is shown for a reach."""
    assert robot.carriage
    joint, reach = robot.joints[robot.carriage.index], robot.arm.max_reach
    start, end = np.nan_to_num([joint.lower, joint.upper], posinf=reach, neginf=-reach).tolist()
    return joint.sign * start, joint.sign * end


@lru_cache(maxsize=8)
def arm_workspace(robot: Solvable) -> Workspace:
    """Return :func:`workspace` with any lift or rail at zero."""
    arm, pair = robot.arm, robot.keeping_limits.point_solver.pair
    circle = np.exp(1j * np.linspace(-math.pi, math.pi, 241))
    rings = [radius * circle for radius in (arm.min_reach, arm.max_reach) if radius]
    if isinstance(pair, CoupledPair):
        return _within([*rings, *_on_limits(robot)], pair.reaches, arm.max_reach)
    if not isinstance(pair, (ElbowPair, LimitedPair)):
        return _measured(np.array([[arm.min_reach, arm.max_reach, -math.pi, math.pi]]), rings)
    boundary, least, most = pair.region.boundary, arm.min_reach, arm.max_reach
    if boundary is not None:
        least, most = 0.0 if pair.has_pose(0.0, 0.0, 0.0) else boundary.near, boundary.far
    sectors = _sectors(least, most, partial(_cuts, boundary), pair.reaches)
    return _measured(sectors, [] if boundary is None else _outline(pair, boundary.arcs))


def _measured(sectors: Array, outline: list[Complex]) -> Workspace:
    inner, outer, start, end = sectors.T
    area = float(((outer**2 - inner**2) * (end - start)).sum() / 2)
    return Workspace(sectors, [np.column_stack([p.real, p.imag]) for p in outline], area)


def _sectors(least: float, most: float, cut: Callable[[float], Array], reaches: _Test) -> Array:
    """Cut each ring where the boundary may cross it, and keep the parts that are reached."""
    sectors = []
    for inner, outer in pairwise(np.linspace(least, most, _RINGS + 1)):
        radius = (inner + outer) / 2
        cuts = cut(radius)
        inside = reaches(radius * np.exp(0.5j * (cuts[:-1] + cuts[1:])))
        sectors += [(inner, outer, cuts[first], cuts[last]) for first, last in _runs(inside)]
    return np.reshape(sectors, (-1, 4))


def _on_limits(robot: Solvable) -> Iterator[Complex]:
    """Yield the curves on which one motor of a linkage is on a limit, and the other sweeps."""
    for (i, still), (k, swept) in permutations(robot.turning):
        for limit in still.few_turns if still.limited else ():
            poses = np.zeros((_SAMPLES, len(robot.joints)))
            poses[:, i], poses[:, k] = limit, np.linspace(*swept.few_turns, _SAMPLES)
            x, y = robot.arm.forward(robot.angles(poses)[0]).T
            yield x + 1j * y


def _swept(
    lines: list[Complex], reaches: _Test, start: complex, end: complex, reach: float
) -> Workspace:
    """Return what a region with this outline covers, as it is shifted from one place to another."""
    way = (end - start) or 1e-9 * reach
    # In units of the way, which then runs from 0 to 1 along the real axis.
    first, last = (np.concatenate([line[part] for line in lines]) / way for part in np.s_[:-1, 1:])

    def covers(points: Complex) -> Mask:
        seen = (points - start) / way
        rows, crossed = np.nonzero(
            (first.imag < seen.imag[:, None]) != (last.imag < seen.imag[:, None])
        )
        share = (seen[rows] - first[crossed]).imag / (last - first)[crossed].imag
        behind = (seen[rows] - first[crossed] - share * (last - first)[crossed]).real
        inside = reaches(points - start)
        inside[rows[(behind >= 0) & (behind <= 1)]] = True
        return inside

    curves = [line + shift for line in lines for shift in (start, end)]
    for line in lines:  # its ends and its turning points leave tracks
        turns = np.diff(np.sign(np.diff((line / way).imag)), prepend=2, append=2) != 0
        curves += [point + np.linspace(start, end, _SAMPLES // 4) for point in line[turns]]
    return _within(curves, covers, reach)


def _within(curves: list[Complex], reaches: _Test, reach: float) -> Workspace:
    """Return a region, given a test for it and curves among which its edges are."""
    outline = []
    for curve in curves:
        aside = 1e-3j * reach * np.exp(1j * np.angle(np.gradient(curve)))
        is_edge = reaches(curve + aside) != reaches(curve - aside)
        outline += [curve[i:j] for i, j in _runs(is_edge) if j - i > 1]
    first, last = (np.concatenate([curve[part] for curve in curves]) for part in np.s_[:-1, 1:])

    def cut(radius: float) -> Array:
        crosses = (abs(first) < radius) != (abs(last) < radius)
        near, far = first[crosses], last[crosses]
        points = near + (far - near) * (radius - abs(near)) / (abs(far) - abs(near))
        return np.unique([-math.pi, *np.angle(points), math.pi])

    return _measured(_sectors(0.0, abs(first).max(), cut, reaches), outline)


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
