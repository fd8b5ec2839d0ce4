"""Use a tolerance to round a path's corners, and to smooth away the rounding of its points.

The curve is a smoothing spline: a beam that bends as little as it can, while springs pull it
towards the given lines. It forgets details that are shorter than its *bandwidth*. Wherever it
strays too far, the springs are made stiffer, which narrows the bandwidth there. Each point of the
lines is compared with one point of the curve, so the curve can skip no part of them either.

The beam is pinned at its ends. It is also pinned to a turret's axis where the lines pass close by:
the arm can then reach over its back, where a near miss would swing the turret by half a turn.
"""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from ...errors import PlanningError
from ...kernel.numeric import Array, Mask
from ...kinematics.robot import Robot
from ..request import Target
from ..trajectory import interpolate
from .sampling import subdivided
from .tip_path import TipPath, has_moving_axis, place

_MOST_PIECES = 400_000
#: The squared curvature of a cubic on [0, 1], as a form in its values and slopes at both ends.
_BENDING = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]], float)


class SmoothPath(TipPath):
    """A curve within a tolerance of a :class:`TipPath`. A whole mark is a knot of its spline.

    The tool's turns are smoothed too: a radian of them counts as a quarter of the reach.
    """

    def __init__(
        self,
        robot: Robot,
        poses: Array,
        like: Target,
        tolerance: float,
        check_in: Callable[[], None],
    ) -> None:
        super().__init__(robot, poses, like)
        reach, columns = robot.arm.max_reach, [self._points]
        self._lever = reach / 4
        if self._angles is not None:
            columns.append(self._lever * self._angles[:, None])
        if self._orientations is not None:
            flips = np.copysign(1.0, (self._orientations[1:] * self._orientations[:-1]).sum(axis=1))
            signs = np.append(1.0, flips.cumprod())
            columns.append(self._lever * signs[:, None] * self._orientations)
        corners = np.hstack(columns)
        lengths = np.linalg.norm(np.diff(corners, axis=0), axis=1)
        self._along = np.append(0.0, np.cumsum(lengths + 1e-9 * tolerance))
        # Over this width, the tolerance allows a bend that the joints can take at speed.
        widest = min(math.sqrt(tolerance * reach) / 3, reach / 10, self._along[-1])
        pins = _pins(robot, self._along, corners, tolerance / 2)
        self._spline = _fitted(self._along, corners, pins, tolerance, widest, check_in)
        self.last, self.efforts = len(self._spline[0]) - 1, np.diff(self._spline[0]) / reach
        self._on_axis = self._spline[0].searchsorted(list(pins)[1:-1])
        self.crosses_axis = len(pins) > 2

    def marks(self) -> Array:
        """Return the first marks. None is on a turret's axis, which tells the turret nothing."""
        marks = super().marks()
        rows = marks.searchsorted(self._on_axis)
        marks[rows] += (marks[rows + 1] - marks[rows]) / math.pi
        return marks

    def points(self, marks: Array) -> Array:
        """Return the tip's places in the base frame."""
        return self._at(marks)[:, :3]

    def angles(self, marks: Array) -> Array | None:
        """Return the tool angles, if any are asked for."""
        return None if self._angles is None else self._at(marks)[:, 3] / self._lever

    def corners(self, marks: Array) -> Mask:
        """Return which marks are given points. Only the ends still are."""
        return np.asarray(marks % self.last == 0)

    def place(self, mark: float) -> str:
        """Return words for a mark, by the points that were given."""
        along = np.interp(mark, np.arange(self.last + 1), self._spline[0])
        given = float(np.interp(along, self._along, np.arange(len(self._along))))
        line = min(int(given), len(self._along) - 2)
        return place(line, given - line, self.points(np.array([mark]))[0])

    def _orientations_at(self, marks: Array) -> Array:
        quaternions = self._at(marks)[:, 4:]
        return np.asarray(quaternions / np.linalg.norm(quaternions, axis=1)[:, None])

    def _at(self, marks: Array) -> Array:
        return interpolate(*self._spline, self._between(marks, self._spline[0]))[0]


def _pins(robot: Robot, along: Array, corners: Array, within: float) -> dict[float, Array]:
    """Return the curve's values at its ends, and at each pass so near to a turret's axis."""
    pins = {0.0: corners[0], along[-1]: corners[-1]}
    turret, plane = robot.turret, robot.plane
    offset = abs(np.subtract(turret.origin, plane.origin) @ plane.normal) if turret else math.inf
    if turret and offset <= robot.tolerance and not has_moving_axis(robot):
        axis, out = np.array(turret.axis), corners[:, :3] - turret.origin
        out -= np.outer(out @ axis, axis)
        steps = np.diff(out, axis=0)
        shares = (-(out[:-1] * steps).sum(axis=1) / ((steps**2).sum(axis=1) + 1e-300)).clip(0, 1)
        feet = out[:-1] + shares[:, None] * steps
        gaps = np.linalg.norm(feet, axis=1)
        # A pass runs from one corner that is far from the axis to the next.
        passes = np.cumsum(np.linalg.norm(out, axis=1) > 2 * within)
        for number in np.setdiff1d(passes[:-1][gaps < within], [0, passes[-1]]):
            first, after = passes.searchsorted([number, number + 1])
            i = first + gaps[first:after].argmin()
            pin = corners[i] + shares[i] * (corners[i + 1] - corners[i])
            pin[:3] -= feet[i]
            pins[along[i] + shares[i] * (along[i + 1] - along[i])] = pin
    return dict(sorted(pins.items()))


def _fitted(
    along: Array,
    corners: Array,
    pins: dict[float, Array],
    tolerance: float,
    widest: float,
    check_in: Callable[[], None],
) -> tuple[Array, Array, Array]:
    """Return the knots, values and slopes of a spline near to the lines through some corners."""
    knots, bandwidths = np.array(list(pins)), np.full(len(pins) - 1, widest)
    while True:
        check_in()
        parts = np.ceil(np.diff(knots) / bandwidths - 1e-9)
        if parts.sum() > _MOST_PIECES:
            raise PlanningError(
                'this path is too long to smooth to so fine a tolerance; follow it in parts'
            )
        knots, bandwidths = subdivided(knots, parts), bandwidths.repeat(parts.astype(int))
        sites = np.union1d(along, subdivided(knots, np.full(len(bandwidths), 6.0)))
        wanted = np.column_stack([np.interp(sites, along, column) for column in corners.T])
        values, slopes = _beam(knots, bandwidths, sites, wanted, pins)
        points, rates = interpolate(knots, values, slopes, sites)
        misses = np.linalg.norm(points - wanted, axis=1)
        # Between two sites the lines are straight, and the curve leaves its chord by this at most.
        bulges = np.linalg.norm(np.diff(rates, axis=0), axis=1) * np.diff(sites) / 4
        misses = np.maximum(misses[:-1], misses[1:]) + bulges
        excess = np.maximum.reduceat(misses, sites.searchsorted(knots[:-1])) / tolerance
        if excess.max() <= 1:
            return knots, values, slopes
        bandwidths *= np.where(excess > 1, (0.9 / np.maximum(excess, 1) ** 0.5).clip(0.5), 1.0)


def _beam(
    knots: Array, bandwidths: Array, sites: Array, wanted: Array, pins: dict[float, Array]
) -> tuple[Array, Array]:
    """Return the values and slopes, at the knots, of the beam that is pinned at some of them."""
    spans, firsts = np.diff(knots), sites.searchsorted(knots[:-1])
    piece = np.minimum(knots.searchsorted(sites, 'right') - 1, len(spans) - 1)
    t, units = (sites - knots[piece]) / spans[piece], spans[:, None] ** [0, 1, 0, 1]
    rise = t * t * (3 - 2 * t)
    basis = np.column_stack([1 - rise, t * (1 - t) ** 2, rise, t * t * (t - 1)]) * units[piece]
    springs = np.convolve(np.diff(sites), [0.5, 0.5]) / bandwidths[piece] ** 4
    pinned, wanted = sites.searchsorted(list(pins)), wanted.copy()
    springs[pinned], wanted[pinned] = 1e12 / bandwidths[piece[pinned]] ** 3, list(pins.values())
    pulled = (springs[:, None] * basis)[:, :, None]
    forms = np.add.reduceat(pulled * basis[:, None], firsts)
    forms += _BENDING * units[:, :, None] * units[:, None] / spans[:, None, None] ** 3
    loads = np.add.reduceat(pulled * wanted[:, None], firsts)

    def at_knots(starts: Array, ends: Array) -> Array:
        return np.concatenate([starts[:1], starts[1:] + ends[:-1], ends[-1:]])

    diagonal = at_knots(forms[:, :2, :2], forms[:, 2:, 2:])
    solved = _tridiagonal(diagonal, forms[:, :2, 2:], at_knots(loads[:, :2], loads[:, 2:]))
    solved[knots.searchsorted(list(pins)), 0] = wanted[pinned]
    return solved[:, 0], solved[:, 1]


def _tridiagonal(diagonal: Array, upper: Array, right: Array) -> Array:
    """Solve a positive definite, block tridiagonal system by cyclic reduction."""
    if len(diagonal) == 1:
        return np.asarray(np.linalg.solve(diagonal, right), float)
    # Each odd unknown is put in terms of its neighbours, which leaves a system of half the size.
    inverse, before, after = np.linalg.inv(diagonal[1::2]), upper[::2], upper[1::2]
    odd, inner = len(before), len(after)  # the last may have no neighbour after it
    back, onward = before @ inverse, after.swapaxes(1, 2) @ inverse[:inner]
    reduced, result = diagonal[::2].copy(), right.copy()
    reduced[:odd] -= back @ before.swapaxes(1, 2)
    reduced[1:] -= onward @ after
    result[:-1:2] -= back @ right[1::2]
    result[2::2] -= onward @ right[1:-1:2]
    result[::2] = _tridiagonal(reduced, -back[:inner] @ after, result[::2])
    result[1::2] -= before.swapaxes(1, 2) @ result[:-1:2]
    result[1:-1:2] -= after @ result[2::2]
    result[1::2] = inverse @ result[1::2]
    return result
