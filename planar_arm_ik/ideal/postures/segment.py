"""A stretch of the radius over which the triangles' slacks follow a quadratic spline.

Slacks are linear in the triangles' sides, so the feasible fans form a convex set. A Bezier curve
stays in the convex hull of its control points: if those are fans that close on their own radii,
every point of the curve closes exactly on its radius too.

Angles do not depend on a triangle's size. So the Bezier curve ``s^2 c0 + 2 s t c1 + t^2 c2`` is
evaluated as ``c0 + r (2 c1 + r c2)`` with ``r = t / s``: fewer operations, and no subtraction.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise
from typing import TypeAlias

import numpy as np

from ...kernel.numeric import VECTOR, Array, Indices, bisect_many, wrap
from ..triangles import FLAT, VANISHING, Triangle, directions

#: Two radii; for each triangle nine coefficients; for each joint its two bodies.
Piece: TypeAlias = tuple[float, float, list[tuple[float, ...]], list[tuple[int, int]]]
#: Where a sweep samples a segment, from its outer end (0) to its inner (1).
DEPTHS = np.sin(np.linspace(0.01, 0.99, 96) * np.pi / 2) ** 2


class Segment:
    """The arm as a fan of rigid bodies, between two radii.

    Args:
        knots: ``(k + 1,)`` ascending radii, which bound ``k`` pieces.
        controls: ``(k, t, 3, 3)`` Bezier points: piece, triangle, slack, point.
        sides: ``(t,)`` the side that each triangle takes.
        bodies: ``(n,)`` for each link, which of the ``t + 1`` straight bodies it belongs to.
    """

    def __init__(self, knots: Array, controls: Array, sides: Array, bodies: Indices) -> None:
        self._definition = knots, controls, sides, bodies
        self.inner, self.outer = float(knots[0]), float(knots[-1])
        self._sides = sides.tolist()
        self._breaks, self._starts, self._ends = knots[1:-1], knots[:-1], knots[1:]
        self._matrices = (np.maximum(controls, FLAT) * [1.0, 2.0, 1.0]).reshape(
            len(controls), -1, 3
        )
        # A joint is the angle between two bodies. The ground is one more body.
        self._joints = list(pairwise([len(sides) + 1, *bodies.tolist()]))

    def mirrored(self) -> Segment:
        """Return the mirror image in the line to the target."""
        knots, controls, sides, bodies = self._definition
        return Segment(knots, controls, -sides, bodies)

    def pieces(self) -> Iterator[Piece]:
        """Yield the spline as plain floats, from which one target is solved fastest."""
        # Negating a triangle's slacks keeps its incircle and negates its angles: that is its side.
        signed = self._matrices.reshape(len(self._starts), -1, 9) * np.array(self._sides)[:, None]
        for start, end, piece in zip(self._starts, self._ends, signed.tolist(), strict=True):
            yield float(start), float(end), [tuple(row) for row in piece], self._joints

    def joints_many(self, radii: Array) -> Array:
        """Return the joint angles for many radii, a row a joint."""
        pieces = bisect_many(self._breaks, radii)
        order = pieces.argsort(kind='stable')
        counts = np.bincount(pieces, minlength=len(self._starts))
        body = [*directions(self._triangles(radii.take(order), counts), VECTOR), 0.0]
        angles = np.empty((len(self._joints), len(radii)))
        for row, (before, after) in zip(angles, self._joints, strict=True):
            row[order] = body[after] - body[before]
        return angles

    def sweep(self) -> Array:
        """Return joint angles from the outer end to the inner, a row a radius."""
        return self.joints_many(self.outer - DEPTHS * (self.outer - self.inner)).T

    def steps(self) -> Array:
        """Return the length of each step of the sweep, in joint space."""
        return np.linalg.norm(wrap(np.diff(self.sweep(), axis=0)), axis=1)

    def _triangles(self, radii: Array, counts: Indices) -> Iterator[Triangle]:
        """Return the fan for radii that are grouped by piece, with ``counts`` in each."""
        before = radii - self._starts.repeat(counts)
        ratio = before / (self._ends.repeat(counts) - radii + VANISHING * before)
        powers = np.array([np.ones_like(ratio), ratio, ratio * ratio])
        slacks = np.empty((3 * len(self._sides), len(radii)))
        bounds = pairwise([0, *counts.cumsum().tolist()])
        for matrix, (first, last) in zip(self._matrices, bounds, strict=True):
            if first < last:
                np.matmul(matrix, powers[:, first:last], out=slacks[:, first:last])
        return zip(self._sides, slacks[0::3], slacks[1::3], slacks[2::3], strict=True)


def first_best(costs: list[float]) -> int:
    """Return the first choice within 1% of the best, so that rounding never decides a tie."""
    return next(i for i, cost in enumerate(costs) if 0.99 * cost <= min(costs))
