"""The pose on a curl's path that has a given reach, without iterating.

Along a line in joint space, the share ``t`` of the way and the tip's bearing are smooth functions
of ``w = sqrt(longest - r) - sqrt(r - shortest)``, where ``r`` is the reach. The roots take out
the singularities at the ends. Polynomials in ``w`` are fitted once, on pieces that are halved
until forward kinematics finds the tip exact.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...kernel.numeric import Array, Complex, Indices
from .chain import Chain

DEGREE = 7
#: Chebyshev's nodes to fit at, and the ends and the points between them to check at.
_MARKS = np.sin(np.linspace(0, np.pi / 2, 2 * DEGREE + 3)) ** 2
_EXACT = 2e-12  # of the reach
_MAX_HALVINGS = 40
_MAX_PIECES = 1000


class CurlFit(NamedTuple):
    """A path by its ``corners``, the reaches at its ends, and a row for each piece of it."""

    corners: Array
    longest: float
    shortest: float
    floors: Array  # the piece's least reach
    lines: Indices  # the corner at which its line starts
    middles: Array
    scales: Array
    #: ``share + 1j * bearing`` as a polynomial in ``(w - middle) * scale``, highest power first.
    terms: Complex


def fit_curl(chain: Chain, corners: Array) -> CurlFit:
    """Return the pieces of a path, from the inside out."""
    longest, shortest = abs(chain.tips(corners[[0, -1]])).tolist()
    exact = _EXACT * chain.reach
    if longest - shortest <= exact:
        corners = corners[[0, 0]]
    # A place on the path is its line's number plus the share of that line.
    cuts = np.linspace(0, len(corners) - 1, 4 * len(corners) - 3)
    for _ in range(_MAX_HALVINGS):
        fit, errors = _fitted(chain, corners, longest, shortest, cuts)
        # Should the reach rise for a moment, the pieces that repeat a radius are left out.
        used = -np.diff(np.minimum.accumulate(np.append(longest, fit.floors))) > exact
        used[0] |= not used.any()
        inexact = used & (errors > exact)
        if not inexact.any() or len(cuts) > _MAX_PIECES:
            break
        cuts = np.union1d(cuts, (cuts[:-1] + cuts[1:])[inexact] / 2)
    # Whatever would not converge is left to the exact solver behind the curls.
    kept = np.flatnonzero(used & ~np.logical_or.accumulate(inexact))[::-1]
    if not len(kept):
        return fit_curl(chain, corners[:1])
    return CurlFit._make([corners, longest, shortest, *(column[kept] for column in fit[3:])])


def _fitted(
    chain: Chain, corners: Array, longest: float, shortest: float, cuts: Array
) -> tuple[CurlFit, Array]:
    """Fit the pieces between some cuts, and return by how far each misses at worst."""
    lines = cuts[:-1].astype(int)
    starts, moves = corners[lines, None], np.diff(corners, axis=0)[lines, None]
    shares = (cuts[:-1] - lines)[:, None] + np.diff(cuts)[:, None] * _MARKS
    tips = chain.tips(starts + shares[..., None] * moves)
    radii = np.clip(abs(tips), shortest, longest)
    w = np.sqrt(longest - radii) - np.sqrt(radii - shortest)
    middles, widths = (w[:, 0] + w[:, -1]) / 2, w[:, -1] - w[:, 0]
    scales = 2 / np.where(widths > 0, widths, np.inf)
    x = (w - middles[:, None]) * scales[:, None]
    values = shares[:, 1::2] + 1j * np.unwrap(np.angle(tips[:, 1::2]))
    terms = np.linalg.pinv(_powers(np.clip(x[:, 1::2], -2, 2))) @ values[..., None]
    fitted = _powers(np.clip(x, -1, 1)) @ terms
    reached = chain.tips(starts + np.clip(fitted.real, 0, 1) * moves)
    errors = abs(reached - radii * np.exp(1j * fitted[..., 0].imag)).max(axis=1)
    pieces = np.asarray(radii[:, -1], float), lines, middles, scales, terms[..., 0]
    return CurlFit(corners, longest, shortest, *pieces), errors


def _powers(x: Array) -> Array:
    return np.vander(x.ravel(), DEGREE + 1).reshape(*x.shape, -1)
