"""The pose on a curl's path that has a given reach, without iterating.

Along a line in joint space, the share ``t`` of the way and the tip's bearing are smooth functions
of ``w = sqrt(longest - r) - sqrt(r - shortest)``, where ``r`` is the reach. The roots take out
the singularities at the ends. Polynomials in ``w`` are fitted once, on pieces that are halved
until forward kinematics finds the tip exact.
"""

from __future__ import annotations

from bisect import bisect
from collections.abc import Iterable

import numpy as np

from ...kernel.numeric import ARRAYS, FLOATS, Array, Indices, Maths, Real, moduli
from .chain import Chain

_DEGREE = 7
#: Chebyshev's nodes to fit at, and the ends and the points between them to check at.
_MARKS = np.sin(np.linspace(0, np.pi / 2, 2 * _DEGREE + 3)) ** 2
_EXACT = 2e-12  # of the reach
_MAX_HALVINGS = 40
_MAX_PIECES = 1000


class Curl:
    """The bends of joints 2 to n, and the tip's bearing from link 1, as functions of the reach."""

    def __init__(self, chain: Chain, corners: Array) -> None:
        self._chain = chain
        radii = abs(chain.tips(corners))
        self.longest, self.shortest = float(radii[0]), float(radii[-1])
        self._ends = self.longest, self.shortest
        if self.longest - self.shortest <= _EXACT * chain.reach:
            corners = corners[[0, 0]]
        self._starts, self._moves = corners[:-1], np.diff(corners, axis=0)
        floors, self._lines, self._fits = self._pieces()
        self.shortest = float(floors[0])
        self._edges = floors[1:]
        # The same table in plain floats, from which one target is solved fastest.
        lines = [
            list(zip(start, move, strict=True))[1:]
            for start, move in zip(self._starts.tolist(), self._moves.tolist(), strict=True)
        ]
        self._edge_list = self._edges.tolist()
        self._table = [
            (middle.real, scale.real, terms, lines[line])
            for (middle, scale, *terms), line in zip(
                self._fits.T.tolist(), self._lines, strict=True
            )
        ]

    def at(self, radius: float) -> tuple[list[float], float]:
        """Return the bends and the bearing for a radius from ``shortest`` to ``longest``."""
        middle, scale, terms, line = self._table[bisect(self._edge_list, radius)]
        share, bearing = _evaluate((self._w(radius, FLOATS) - middle) * scale, terms, FLOATS)
        return [start + share * move for start, move in line], bearing

    def at_many(self, radii: Array) -> tuple[Array, Array]:
        """Return the poses ``(m, n)``, with the first joint at zero, and the bearings."""
        piece = np.searchsorted(self._edges, radii, side='right')
        return self._posed(radii, self._lines.take(piece), self._fits.take(piece, axis=1))

    def _w(self, radius: Real, maths: Maths) -> Real:
        longest, shortest = self._ends
        return maths.sqrt(longest - radius) - maths.sqrt(radius - shortest)

    def _posed(self, radii: Array, lines: Indices, fits: Real) -> tuple[Array, Array]:
        middle, scale, *terms = fits
        x = (self._w(radii, ARRAYS) - middle.real) * scale.real
        shares, bearings = _evaluate(x, terms, ARRAYS)
        return self._along(lines, shares), bearings

    def _along(self, lines: Indices, shares: Array) -> Array:
        moves = self._moves.take(lines, axis=0)
        return np.asarray(self._starts.take(lines, axis=0) + shares[..., None] * moves)

    def _pieces(self) -> tuple[Array, Indices, Real]:
        """Return each piece's least radius, its line and its fit, from the inside out."""
        # A place on the path is its line's number plus the share of that line.
        cuts = np.linspace(0, len(self._moves), 4 * len(self._moves) + 1)
        for _ in range(_MAX_HALVINGS):
            floors, lines, fits, errors = self._fitted(cuts[:-1], np.diff(cuts))
            # Should the reach rise for a moment, the pieces that repeat a radius are left out.
            widths = -np.diff(np.minimum.accumulate(np.append(self.longest, floors)))
            used = widths > _EXACT * self._chain.reach
            used[0] |= not used.any()
            inexact = used & (errors > _EXACT * self._chain.reach)
            if not inexact.any() or len(cuts) > _MAX_PIECES:
                break
            cuts = np.union1d(cuts, (cuts[:-1] + cuts[1:])[inexact] / 2)
        # Whatever would not converge is left to the exact solver behind the curls.
        kept = np.flatnonzero(used & ~np.logical_or.accumulate(inexact))[::-1]
        if not len(kept):
            self._moves = 0.0 * self._moves[:1]
            return self._pieces()
        return floors[kept], lines[kept], fits[:, kept]

    def _fitted(self, places: Array, widths: Array) -> tuple[Array, Indices, Real, Array]:
        lines = places.astype(int)
        shares = (places - lines)[:, None] + widths[:, None] * _MARKS
        tips = self._chain.tips(self._along(lines[:, None], shares))
        radii = np.clip(moduli(tips), *self._ends[::-1])
        w = self._w(radii, ARRAYS)
        middle, width = (w[:, 0] + w[:, -1]) / 2, w[:, -1] - w[:, 0]
        scale = 2 / np.where(width > 0, width, np.inf)
        x = np.clip((w[:, 1::2] - middle[:, None]) * scale[:, None], -2, 2)
        # One complex polynomial holds both functions.
        values = shares[:, 1::2] + 1j * np.unwrap(np.angle(tips[:, 1::2]))
        powers = x[..., None] ** np.arange(_DEGREE, -1, -1)
        fits = np.vstack([middle, scale, (np.linalg.pinv(powers) @ values[..., None])[..., 0].T])
        poses, bearings = self._posed(radii, lines[:, None], fits[..., None])
        errors = abs(self._chain.tips(poses) - radii * np.exp(1j * bearings)).max(axis=1)
        return radii[:, -1], lines, fits, errors


def _evaluate(x: Real, terms: Iterable[Real], maths: Maths) -> tuple[Real, Real]:
    """Return the share and the bearing. ``x`` runs from -1 to 1 over a piece."""
    x = maths.clip(x, -1.0, 1.0)
    value: Real = 0.0
    for term in terms:
        value = value * x + term
    return maths.clip(value.real, 0.0, 1.0), value.imag
