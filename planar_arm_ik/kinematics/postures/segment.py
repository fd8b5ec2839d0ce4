"""A stretch of the radius over which the triangles' slacks follow a quadratic spline.

Slacks are linear in the triangles' sides, so the feasible fans form a convex set. A Bezier curve
stays in the convex hull of its control points: if those are fans that close on their own radii,
every point of the curve closes exactly on its radius too.
"""

from __future__ import annotations

from bisect import bisect
from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise

import numpy as np

from ..numeric import SCALAR, VECTOR, Array, Indices, wrap
from ..triangles import Triangle, directions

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
        self._knots, self._sides = knots, sides.tolist()
        self._columns = np.ascontiguousarray(controls.transpose(1, 3, 2, 0))
        self._breaks = knots[1:-1].tolist()
        self._ends = list(pairwise(knots.tolist()))
        # A joint is the angle between two bodies. The ground is one more body.
        chain = [len(sides) + 1, *bodies.tolist()]
        self._joints = list(pairwise(chain))

    def mirrored(self) -> Segment:
        """Return the mirror image in the line to the target."""
        knots, controls, sides, bodies = self._definition
        return Segment(knots, controls, -sides, bodies)

    @cached_property
    def _rows(self) -> list[list[tuple[float, ...]]]:
        """For each piece and triangle, the side and the nine control points, as plain floats."""
        return [
            list(zip(self._sides, *piece.reshape(-1, 9).T.tolist(), strict=True))
            for piece in self._definition[1]
        ]

    def joints(self, radius: float) -> list[float]:
        """Return the joint angles for one radius."""
        piece = bisect(self._breaks, radius)
        start, end = self._ends[piece]
        s, t = (end - radius) / (end - start), (radius - start) / (end - start)
        p, q, r = s * s, 2.0 * s * t, t * t
        body = directions(
            [
                (side, p * u0 + q * u1 + r * u2, p * v0 + q * v1 + r * v2, p * w0 + q * w1 + r * w2)
                for side, u0, u1, u2, v0, v1, v2, w0, w1, w2 in self._rows[piece]
            ],
            SCALAR,
        )
        body.append(0.0)
        return [body[after] - body[before] for before, after in self._joints]

    def joints_many(self, radii: Array) -> Array:
        """Return the joint angles for many radii, a row a joint."""
        body = [*directions(self._triangles(radii), VECTOR), 0.0]
        angles = np.empty((len(self._joints), len(radii)))
        for row, (before, after) in zip(angles, self._joints, strict=True):
            np.subtract(body[after], body[before], out=row)
        return angles

    def sweep(self) -> Array:
        """Return joint angles from the outer end to the inner, a row a radius."""
        return self.joints_many(self.outer - DEPTHS * (self.outer - self.inner)).T

    def steps(self) -> Array:
        """Return the length of each step of the sweep, in joint space."""
        return np.linalg.norm(wrap(np.diff(self.sweep(), axis=0)), axis=1)

    def _triangles(self, radii: Array) -> Iterator[Triangle]:
        piece = np.searchsorted(self._knots[1:-1], radii, side='right')
        start, end = self._knots.take(piece), self._knots.take(piece + 1)
        s, t = (end - radii) / (end - start), (radii - start) / (end - start)
        weights = np.array([s * s, 2.0 * s * t, t * t])
        for side, columns in zip(self._sides, self._columns, strict=True):
            u, v, w = np.einsum('psm,pm->sm', columns.take(piece, axis=2, mode='clip'), weights)
            yield side, u, v, w


def first_best(costs: list[float]) -> int:
    """Return the first choice within 1% of the best, so that rounding never decides a tie."""
    return next(i for i, cost in enumerate(costs) if 0.99 * cost <= min(costs))
