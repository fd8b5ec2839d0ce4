# cython: auto_pickle=False, infer_types=True
"""The fan of triangles that turns remaining reaches into link directions.

A link of length ``l`` starts at distance ``x`` from the target and leaves the rest of the chain a
reach ``x'``. That triangle is held as its three *slacks*, the margins by which it meets the
triangle inequalities::

    u = x' + l - x     zero when the link points at the target and stops short
    v = x + x' - l     zero when it points at the target and overshoots
    w = x + l - x'     zero when it points away

These are the factors of Heron's formula. Keeping them, not the sides, spares the subtraction
that costs a flat triangle half of its digits.
"""

import math
from collections.abc import Sequence

import numpy as np

from ..kernel import memory, scalars
from ..kernel.memory import Doubles
from ..kernel.numeric import Array
from .links import VANISHING


def half_angles(u: float, v: float, w: float) -> tuple[float, float]:
    """Return half of a triangle's angle at the link's start, and half of that at the target.

    The link lies to the left of the line to the target; with the slacks negated, to the right.
    """
    incircle = math.sqrt(u * v * w / (u + v + w))  # its diameter
    return math.atan(incircle / w), math.atan(incircle / v)


class Fan:
    """A posture of ``size`` links, as straight bodies that each make one triangle but the last."""

    size: int

    def fill(self, radius: float, angles: Doubles, scratch: Doubles) -> int:
        """Write the joint angles for a radius, from -pi to pi. Each buffer holds ``size``."""
        raise NotImplementedError

    def join(self, halves: Doubles, bodies: memory.Ints, angles: Doubles) -> None:
        """Write the joint angles, given half of each body's direction, and each link's body."""
        before = 0.0
        for i in range(self.size):
            angles[i] = scalars.wrap(2.0 * (halves[bodies.data[i]] - before))
            before = halves[bodies.data[i]]

    def joints(self, radius: float) -> list[float]:
        """Return the joint angles for one radius."""
        return list(self.joints_many(np.array([radius]))[:, 0].tolist())

    def joints_many(self, radii: Array) -> Array:
        """Return the joint angles for many radii, a row a joint."""
        given, result = memory.floats_of(radii), np.empty((self.size, len(radii)))
        out = memory.floats_in(result)
        angles, scratch = memory.floats(self.size), memory.floats(self.size)
        for row in range(given.size):
            self.fill(given.data[row], angles.data, scratch.data)
            for i in range(self.size):
                out.data[i * given.size + row] = angles.data[i]
        return result


class Piece:
    """The radii from ``inner`` to ``outer``, over which the slacks follow one Bezier curve.

    Args:
        inner, outer: the radii.
        terms: ``(t, 3, 3)`` by triangle and slack, the ``c0``, ``2 c1`` and ``c2`` of a Spline.
        bodies: ``(n,)`` for each link, which of the ``t + 1`` bodies it belongs to.
    """

    def __init__(self, inner: float, outer: float, terms: Array, bodies: memory.Ints) -> None:
        self.inner, self.outer, self.triangles = inner, outer, len(terms)
        self.terms, self.bodies = memory.floats_of(terms), bodies


class Spline(Fan):
    """A fan whose slacks follow a quadratic spline, given by its pieces from the inside out.

    Angles do not depend on a triangle's size. So the curve ``s^2 c0 + 2 s t c1 + t^2 c2`` is
    evaluated as ``c0 + r (2 c1 + r c2)`` with ``r = t / s``: fewer operations, and no subtraction.
    """

    def __init__(self, pieces: Sequence[Piece]) -> None:
        self._pieces, self.size = list(pieces), pieces[0].bodies.size
        self._edges = memory.floats_of([piece.inner for piece in pieces[1:]])

    def fill(self, radius: float, angles: Doubles, scratch: Doubles) -> int:
        """Write the joint angles for a radius."""
        piece = self._pieces[scalars.bisect(self._edges, radius)]
        past, terms = radius - piece.inner, piece.terms.data
        r = past / (piece.outer - radius + VANISHING * past)
        heading = 0.0  # half the direction from the current joint to the target
        for k in range(piece.triangles):
            i = 9 * k
            at_link, at_target = half_angles(
                terms[i] + r * (terms[i + 1] + r * terms[i + 2]),
                terms[i + 3] + r * (terms[i + 4] + r * terms[i + 5]),
                terms[i + 6] + r * (terms[i + 7] + r * terms[i + 8]),
            )
            scratch[k] = heading + at_link
            heading -= at_target
        scratch[piece.triangles] = heading
        self.join(scratch, piece.bodies, angles)
        return 0
