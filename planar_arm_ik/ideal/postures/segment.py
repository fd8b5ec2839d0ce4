"""A stretch of the radius over which the triangles' slacks follow a quadratic spline.

Slacks are linear in the triangles' sides, so the feasible fans form a convex set. A Bezier curve
stays in the convex hull of its control points: if those are fans that close on their own radii,
every point of the curve closes exactly on its radius too.
"""

from __future__ import annotations

import numpy as np

from ...kernel import memory
from ...kernel.numeric import Array, Indices, wrap
from ..links import FLAT
from ..triangles import Piece, Spline

#: Where a sweep samples a segment, from its outer end (0) to its inner (1).
DEPTHS = np.sin(np.linspace(0.01, 0.99, 96) * np.pi / 2) ** 2


class Segment(Spline):
    """The pieces between some radii.

    Args:
        knots: the radii, ascending.
        controls: Bezier points, ``(p, t, 3, 3)``: piece, triangle, slack, point.
        sides: ``(t,)`` the side of the line to the target that each triangle takes; +1 is left.
        bodies: as for a piece.
    """

    def __init__(self, knots: Array, controls: Array, sides: Array, bodies: Indices) -> None:
        self._definition = knots, controls, sides, bodies
        self.inner, self.outer = float(knots[0]), float(knots[-1])
        terms = np.maximum(controls, FLAT) * [1, 2, 1] * sides[:, None, None]
        rows = zip(knots[:-1].tolist(), knots[1:].tolist(), terms, strict=True)
        shared = memory.ints_of(bodies)
        self.pieces = [Piece(inner, outer, row, shared) for inner, outer, row in rows]
        super().__init__(self.pieces)

    def mirrored(self) -> Segment:
        """Return the mirror image in the line to the target."""
        knots, controls, sides, bodies = self._definition
        return Segment(knots, controls, -sides, bodies)

    def sweep(self) -> Array:
        """Return joint angles from the outer end to the inner, a row a radius."""
        return self.joints_many(self.outer - DEPTHS * (self.outer - self.inner)).T

    def steps(self) -> Array:
        """Return the length of each step of the sweep, in joint space."""
        return np.linalg.norm(wrap(np.diff(self.sweep(), axis=0)), axis=1)


def first_best(costs: list[float]) -> int:
    """Return the first choice within 1% of the best, so that rounding never decides a tie."""
    return next(i for i, cost in enumerate(costs) if 0.99 * cost <= min(costs))
