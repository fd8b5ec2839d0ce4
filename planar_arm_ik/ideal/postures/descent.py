"""Draw the tip in from a collinear pose to the base, moving the joints as little as possible.

This runs once per arm, in units of the arm's reach. A pose is held as ``bend``: how far each
joint has turned from the collinear pose. Every Newton iteration starts near its root or is given
up, so the result does not depend on rounding.
"""

from __future__ import annotations

from contextlib import suppress

import numpy as np

from ...kernel import memory
from ...kernel.numeric import Array
from .closing import close

_RELAXATIONS = 24


class _StuckError(Exception):
    """Newton's method did not converge."""


def descents(links: Array, radii: Array, hint: Array) -> list[Array]:
    """Return some ways in, each an ``(m, n)`` array: a pose a radius, its links complex numbers.

    The first takes the cheapest step at every radius. That can curl links which must straighten
    again, so the others go straight to a closed pose: the nearest one, the hint, and the nearest
    one on the hint's side.

    Args:
        links: signed lengths, which give the collinear pose at ``radii[0]``.
        radii: descending radii, down to zero.
        hint: the bend of some pose that reaches the base.
    """
    drops = radii[0] - radii
    ways = []
    with suppress(_StuckError):
        ways.append(_greedy(links, drops))
        ways.append(_direct(links, _relaxed(links, ways[0][-1], drops[-1]), drops))
    with suppress(_StuckError):
        ways.append(_direct(links, _close(links, hint, drops[-1]), drops))
        ways.append(_direct(links, _relaxed(links, hint, drops[-1]), drops))
    return [links * np.exp(1j * np.cumsum(bends, axis=1)) for bends in ways]


def _greedy(links: Array, drops: Array) -> Array:
    bends = np.zeros((len(drops), len(links)))
    bends[1] = _steepest_way_in(links) * np.sqrt(drops[1])
    for i in range(1, len(drops)):
        bends[i] = _close(links, bends[max(i - 1, 1)], drops[i])
    return bends


def _relaxed(links: Array, closed: Array, drop: float) -> Array:
    """Slide a pose that reaches the base towards the least bent one that does."""
    for _ in range(_RELAXATIONS):
        closed = _close(links, 0.9 * closed, drop)
    return closed


def _direct(links: Array, end: Array, drops: Array) -> Array:
    """Follow the straight line in joint space to a pose that reaches the base."""
    shares = np.linspace(0.0, 1.0, 4 * len(drops))
    tips = np.exp(1j * np.outer(shares, np.cumsum(end))) @ links
    tips[-1] = 1e-6 * tips[-2]  # the base has no bearing of its own
    depths = np.maximum.accumulate(np.sqrt(np.maximum(abs(tips[0]) - abs(tips), 0.0)))
    bends = np.outer(np.interp(np.sqrt(drops), depths, shares), end)
    bends[:, 0] -= np.interp(np.sqrt(drops), depths, np.unwrap(np.angle(tips)))
    bends[0] = 0.0
    for bend, drop in zip(bends[1:], drops[1:], strict=True):
        bend[:] = _close(links, bend, drop)
    return bends


def _steepest_way_in(links: Array) -> Array:
    """Return the smallest bend that draws the tip in by one unit, to second order.

    The Jacobian is singular at a collinear pose. With ``t`` the signed length beyond each joint,
    a bend ``q`` moves the tip sideways by ``t . q`` and inwards by ``q' H q / 2``, where
    ``H[i, j] = t[max(i, j)]``. The answer is the top eigenvector of ``H`` across ``t``.
    """
    tails = np.cumsum(links[::-1])[::-1]
    index = np.arange(len(links))
    across = np.linalg.qr(tails[:, None], mode='complete')[0][:, 1:]
    values, vectors = np.linalg.eigh(across.T @ tails[np.maximum.outer(index, index)] @ across)
    # A symmetric arm can have several best directions: take the one nearest to a fixed bend.
    best = across @ vectors[:, values >= values[-1] * (1 - 1e-6)]
    bend = best @ (best.T @ np.sqrt(index + 2.0))
    return bend * np.sqrt(2 / values[-1]) / np.linalg.norm(bend)


def _close(links: Array, bend: Array, drop: float) -> Array:
    """Return a bend near this one that has the tip ``drop`` further in than when collinear."""
    closed = bend.copy()
    if not close(memory.floats_of(links), memory.floats_in(closed), float(drop)):
        raise _StuckError
    return closed
