"""Find by sampling where each branch has a pose, and where it jumps.

The paper's pair needs none of this. A pair that keeps limits or a tool angle does: one branch can
be without a pose where the other has one, and a branch can jump along a curve, called a *seam*.
"""

from __future__ import annotations

import cmath
import math
import time
from typing import NamedTuple

import numpy as np

from ..kernel.numeric import Array, Indices, Mask, unwrap, wrap
from .regions import Points, runs
from .views import Views

_FINEST_GRID, _COARSEST_GRID, _TRIAL_GRID = 120, 16, 10  # points a side
_MAP_TIME = 1.0  # s of processor time; an arm that is slow to solve gets a coarser grid
_PATIENCE = 3.0
_RAY_TIME = 0.03
_FINEST_RAY, _COARSEST_RAY = 120, 12
_HALVINGS = 7
#: In radians. A step of the grid that is larger is halved, and is a seam if it stays as large.
_JUMP = 0.15


class Map(NamedTuple):
    """Both dictionaries are by branch, and ``regions`` also has ``'both'``."""

    #: Closed outlines of where only that branch has a pose. A hole is wound the other way.
    regions: dict[str, list[Points]]
    #: Short lines, ``(k, 2)``, across which that branch jumps.
    seams: dict[str, Points]


class Survey:
    """Samples the side view, with the turret or the slide at one value."""

    def __init__(self, views: Views, plane: float, tool_angle: float | None = None) -> None:
        self._deadline = math.inf
        self._views, self._plane, self._tool_angle = views, plane, tool_angle
        # A joint that cannot make a whole turn has to go the long way round.
        self._goes_round = np.array([j.upper - j.lower >= math.tau for j in views.robot.joints])

    def map(self, patience: float = _PATIENCE) -> Map | None:
        """Return where each branch has a pose, and its seams; None if that takes too long.

        ``patience`` is in seconds of processor time.
        """
        self._deadline = time.thread_time() + patience
        try:
            return self._map()
        except TimeoutError:
            return None
        finally:
            self._deadline = math.inf

    def ray(self, bearing: float) -> list[list[Array]]:
        """Return A's and B's unbroken stretches along a line from the arm's first joint.

        A row of a stretch is a distance along the line, and then the joint values there.
        """
        reach, direction = self._views.reach, cmath.rect(1.0, bearing)
        for count in _COARSEST_RAY, _FINEST_RAY:
            began = time.thread_time()
            radii = reach * np.sin(np.linspace(1e-3, math.pi / 2, count))  # joints race at the end
            poses = self._poses(radii * direction)
            if time.thread_time() - began > _RAY_TIME:
                break
        steps = np.column_stack([np.arange(count - 1), np.arange(1, count)])
        stretches: list[list[Array]] = [[], []]
        for i, values in enumerate(poses):
            jumps = self._jumps(i, radii[steps] * direction, values[steps])
            joined = np.isnan(jumps) & ~np.isnan(values[steps, 0]).any(axis=1)
            for start, stop in runs(joined):
                part = values[start : stop + 1]
                part = np.where(self._goes_round, unwrap(part), part)
                stretches[i].append(np.column_stack([radii[start : stop + 1], part]))
        return stretches

    def _map(self) -> Map:
        self._poses(self._grid(3))  # builds the solver, which is not to be timed
        began = time.thread_time()
        self._poses(self._grid(_TRIAL_GRID))
        affordable = _TRIAL_GRID * math.sqrt(_MAP_TIME / (time.thread_time() - began + 1e-6))
        grid = self._grid(int(np.clip(affordable, _COARSEST_GRID, _FINEST_GRID)))
        poses = self._poses(grid).reshape(2, grid.size, -1)

        # Each cell's corners, anticlockwise. Its side k runs from corner k to the next.
        index = np.arange(grid.size).reshape(grid.shape)
        cells = np.stack([index[:-1, :-1], index[:-1, 1:], index[1:, 1:], index[1:, :-1]], axis=-1)
        cells, points = cells.reshape(-1, 4), grid.ravel()
        sides = np.sort(np.stack([cells, np.roll(cells, -1, axis=1)], axis=-1))
        keys, numbers = np.unique(sides @ [grid.size, 1], return_inverse=True)
        edges = np.column_stack(divmod(keys, grid.size)).astype(np.intp)
        numbers = numbers.reshape(-1, 4)

        kinds = _kinds(poses)
        borders = self._borders(points[edges], kinds[edges])
        regions = {
            name: [borders[loop] for loop in _loops(kinds[cells] == kind, numbers)]
            for kind, name in enumerate(('a', 'b', 'both'), 1)
        }
        seams = {
            branch: _joined(self._jumps(i, points[edges], poses[i, edges])[numbers])
            for i, branch in enumerate('ab')
        }
        return Map(regions, seams)

    def _grid(self, count: int) -> Points:
        """Return points that cover the side view. The outermost ones are out of reach."""
        views = self._views
        steps = np.linspace(-1, 1, count) * views.extent * (1 + 1 / count)
        return np.asarray(views.axis + steps + 1j * steps[:, None])

    def _poses(self, points: Points) -> Array:
        """Return A's and B's joint values, NaN where the branch has none within the limits."""
        if time.thread_time() > self._deadline:
            raise TimeoutError
        views, robot = self._views, self._views.robot
        poses = np.full((2, *points.shape, len(robot.joints)), np.nan)
        # A refusal can cost a search, so leave out what is plainly outside the workspace.
        near = views.reached(points, self._plane, 0.01 * views.extent)
        if near.any():
            targets = np.column_stack(views.lifted(points[near], self._plane))
            solved = robot.solve_many(targets, tool_angles=self._tool_angle)
            poses[0, near] = np.where(solved.a_within_limits[:, None], solved.a, np.nan)
            poses[1, near] = np.where(solved.b_within_limits[:, None], solved.b, np.nan)
        return poses

    def _borders(self, ends: Points, kinds: Array) -> Points:
        """Return where the kind changes on each edge; the middle, if it does not."""
        rows = np.flatnonzero(kinds[:, 0] != kinds[:, 1])
        for _ in range(_HALVINGS - 2):
            middles = ends[rows].mean(axis=1)
            is_other = _kinds(self._poses(middles)) != kinds[rows, 0]
            ends[rows, is_other.astype(int)] = middles
        return np.asarray(ends.mean(axis=1))

    def _jumps(self, branch: int, ends: Points, poses: Array) -> Points:
        """Return where a branch jumps on each edge, or NaN, given its poses at both ends."""
        rows = np.arange(len(ends))
        found = np.full(len(ends), np.nan, complex)
        for halvings in range(_HALVINGS + 1):
            large = self._step(poses[:, 0], poses[:, 1]) > _JUMP
            rows, ends, poses = rows[large], ends[large], poses[large]
            if halvings == _HALVINGS or not len(rows):
                break
            middles = ends.mean(axis=1)
            between = self._poses(middles)[branch]
            calmer = self._step(poses, between[:, None]).argmin(axis=1)
            ends[np.arange(len(rows)), calmer] = middles
            poses[np.arange(len(rows)), calmer] = between
        found[rows] = ends.mean(axis=1)
        return found

    def _step(self, first: Array, second: Array) -> Array:
        """Return the largest motion of a joint between poses; zero if one of them is missing."""
        change = np.nan_to_num(second - first)
        return np.asarray(abs(np.where(self._goes_round, wrap(change), change)).max(axis=-1))


def _kinds(poses: Array) -> Array:
    """Return 0 where no branch has a pose, 1 for A alone, 2 for B alone, and 3 for both."""
    a, b = ~np.isnan(poses[..., 0])
    return np.asarray(a + 2 * b)


def _loops(inside: Mask, sides: Indices) -> list[list[int]]:
    """Return the edges that each outline crosses, in order: marching squares.

    Both arguments have a row for each cell: whether its corners are inside, and its sides' edges.
    """
    following: dict[int, int] = {}
    mixed = inside.any(axis=1) & ~inside.all(axis=1)
    for corners, edges in zip(inside[mixed].tolist(), sides[mixed].tolist(), strict=True):
        crossed = [k for k in range(4) if corners[k] != corners[(k + 1) % 4]]
        for k, after in zip(crossed, [*crossed[1:], crossed[0]], strict=True):
            if corners[k]:
                following[edges[k]] = edges[after]
    loops = []
    while following:
        loop = [next(iter(following))]
        while (edge := following.pop(loop[-1])) != loop[0]:
            loop.append(edge)
        loops.append(loop)
    return loops


def _joined(crossings: Points) -> Points:
    """Join the points at which a seam crosses each cell's four sides, through their middle."""
    crossings = crossings[(~np.isnan(crossings)).sum(axis=1) > 1]
    middles = np.broadcast_to(np.nanmean(crossings, axis=1)[:, None], crossings.shape)
    return np.stack([crossings, middles], axis=-1)[~np.isnan(crossings)]
