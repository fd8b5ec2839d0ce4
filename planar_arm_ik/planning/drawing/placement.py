"""Where on the table a drawing goes, and whether the arm reaches all of it there."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...errors import InvalidTargetError, UnreachableError
from ...ideal.arm import as_points
from ...kernel.numeric import Array, Mask
from ...kinematics.robot import Robot
from ...spelling import spell

_PARTS = 200  # a stroke is checked at least so often across the drawing
_GRID = np.linspace(-1.0, 1.0, 41)


class Table(NamedTuple):
    """The directions, in the base frame, of a drawing's x and y, and of the pen's lift."""

    right: Array
    ahead: Array
    up: Array

    @classmethod
    def of(cls, robot: Robot, turn: float = 0.0) -> Table:
        """Return the base frame's xy plane, or the arm's own plane if it cannot leave that."""
        up = np.array((0.0, 0.0, 1.0) if robot.turret else robot.plane.normal)
        right = np.cross([0.0, 1.0, 0.0] if abs(up[2]) > 0.999 else [0.0, 0.0, 1.0], up)
        right /= np.linalg.norm(right)
        right = math.cos(turn) * right + math.sin(turn) * np.cross(up, right)
        return cls(right, np.cross(up, right), up)


class Layout:
    """A drawing on a robot's table, at any origin and size. The size is that of its longer side.

    Args:
        robot: the robot.
        strokes: ``(k, 2)`` polylines.
        turn: the angle by which the drawing is turned about its lower left corner.
        lift: how far the pen must be able to rise at each end of a stroke.
        tool_angle: the pen's angle, if it has to keep one.
    """

    def __init__(
        self,
        robot: Robot,
        strokes: Sequence[ArrayLike],
        turn: float = 0.0,
        lift: float = 0.0,
        tool_angle: float | None = None,
    ) -> None:
        lines = [as_points(stroke, 2) for stroke in strokes]
        if not lines or not all(len(line) and np.isfinite(line).all() for line in lines):
            raise InvalidTargetError('a drawing needs strokes, each of finite points (x, y)')
        self._robot, self._tool_angle, self.table = (
            robot.keeping_limits,
            tool_angle,
            Table.of(robot, turn),
        )
        self.lift = self.table.up * (0.0 if robot.mount.projects else lift)
        points = np.vstack(lines)
        #: The longer side, as the strokes were given.
        self.size = float(np.ptp(points, axis=0).max())
        axes = np.array(self.table[:2]) / (self.size or 1.0)
        self._strokes = [(line - points.min(axis=0)) @ axes for line in lines]
        along = np.vstack([_subdivided(stroke) for stroke in self._strokes])
        ends = np.vstack([stroke[[0, -1]] for stroke in self._strokes])
        self._points = np.vstack([along, ends])
        self._lifts = np.vstack([0.0 * along, 0.0 * ends + self.lift])

    def placed(self, origin: Array, size: float) -> list[Array]:
        """Return the strokes in the base frame.

        Raises:
            UnreachableError: they do not fit. It says by how much, and what would.
        """
        points = origin + size * self._points + self._lifts
        if len(missed := points[~self._reached(points)]):
            raise self._refusal(missed, origin, size)
        return [origin + size * stroke for stroke in self._strokes]

    def largest_size(self, origin: Array, below: float) -> float | None:
        """Return the largest size of three digits, below another, that fits at an origin."""
        sizes = min(below, 2 * self._span) * np.geomspace(1, 0.01, 1500)[1:]
        steps = 10 ** (np.floor(np.log10(sizes)) - 2)
        sizes = np.unique(np.floor(sizes / steps) * steps)[::-1]
        best = self._first_fit(origin + np.zeros((len(sizes), 1)), sizes)
        return None if best is None else float(f'{sizes[best]:.3g}')

    def nearest_origin(self, origin: Array, size: float) -> Array | None:
        """Return a place at the same height where a size fits: the nearest on a grid."""
        right, ahead, up = self.table
        middle = np.array(self._robot.plane.origin) - size * self._points.mean(axis=0)
        middle += up * (up @ (origin - middle))
        grid = middle + self._span * (_GRID[:, None, None] * right + _GRID[:, None] * ahead)
        grid = grid.reshape(-1, 3).round(3 - math.floor(math.log10(self._span)))
        origins = np.vstack([origin, grid[np.linalg.norm(grid - origin, axis=1).argsort()]])
        best = self._first_fit(origins, np.full(len(origins), size))
        return None if best is None else origins[best]

    def centred_on(self, point: Array, size: float) -> Array:
        """Return the origin that puts the drawing's middle on a point."""
        return np.asarray(point - size * (self._points.min(axis=0) + self._points.max(axis=0)) / 2)

    @property
    def _span(self) -> float:
        return 1.1 * self._robot.arm.max_reach

    def _reached(self, points: Array) -> Mask:
        solved = self._robot.solve_many(points.reshape(-1, 3), tool_angles=self._tool_angle)
        return solved.reachable.reshape(points.shape[:-1])

    def _first_fit(self, origins: Array, sizes: Array) -> int | None:
        """Try the whole drawing on the first choice; each point that fails weeds out others."""
        left, rows = np.arange(len(sizes)), np.linspace(0, len(self._points) - 1, 10).astype(int)
        while len(left):
            points = origins[left, None] + sizes[left, None, None] * self._points[rows]
            left = left[self._reached(points + self._lifts[rows]).all(axis=1)]
            if len(left):
                points = origins[left[0]] + sizes[left[0]] * self._points + self._lifts
                if not len(rows := np.flatnonzero(~self._reached(points))):
                    return int(left[0])
                rows = rows[:: len(rows) // 10 + 1]
        return None

    def _refusal(self, missed: Array, origin: Array, size: float) -> UnreachableError:
        robot, angle, worst = self._robot, self._tool_angle, (0.0, missed[0], missed[0])
        for point in missed[:: len(missed) // 2000 + 1]:
            nearest = np.array(robot.solve(point, tool_angle=angle, clamp=True).tip)
            worst = max(worst, (math.dist(point, nearest), point, nearest), key=lambda w: w[0])
        distance, point, nearest = worst
        held = '' if angle is None else f' at a tool angle of {angle:.4g}'
        error = UnreachableError(
            math.hypot(*robot.locate(point)[:2]),
            robot.arm.min_reach,
            robot.arm.max_reach,
            f'the drawing does not fit at a size of {size:.4g}: its point '
            f'({", ".join(f"{value + 0.0:.4g}" for value in point.round(9))}) is {distance:.3g} '
            f'out of reach{held}; {self._remedy(origin, size, nearest - point)}',
        )
        error.nearest, error.distance = tuple(nearest.tolist()), distance
        return error

    def _remedy(self, origin: Array, size: float, miss: Array) -> str:
        """Say what would fit. ``miss`` leads from the worst point to the nearest within reach."""

        def fit(near: Array, tried: float) -> str:
            if (moved := self.nearest_origin(near, tried)) is None:
                return ''
            what = 'this size' if tried == size else spell('size', tried)
            return f'{what} fits at {spell("origin", tuple((moved + 0.0).tolist()))}'

        smaller = self.largest_size(origin, size) or 0.0
        sizes = [size, *(float(f'{s * min(size, self._span):.3g}') for s in (0.5, 0.25, 0.1))]
        elsewhere = next(filter(None, (fit(origin, s) for s in sizes if s > smaller)), '')
        there = f'{spell("size", smaller)} fits there' if smaller else ''
        if there or elsewhere:
            return ', and '.join(filter(None, [there, elsewhere]))
        rise, margins = self.table.up @ miss, self._span * np.array([0.002, 0.05, 0.2])
        origins = origin + np.outer(rise + np.sign(rise) * margins, self.table.up)
        found = next(filter(None, (fit(near.round(4), size) for near in origins)), '')
        return 'no place at this height has room' + (
            f', but {found}' if found else ', so try another'
        )


def _subdivided(stroke: Array) -> Array:
    """Return a stroke of a drawing of size 1, with more points on its long lines."""
    parts = np.ceil(np.linalg.norm(np.diff(stroke, axis=0), axis=1) * _PARTS).clip(1)
    places = np.append(0.0, np.cumsum(parts))
    return np.column_stack([np.interp(np.arange(places[-1] + 1), places, c) for c in stroke.T])
