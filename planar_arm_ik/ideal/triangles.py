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

from __future__ import annotations

from collections.abc import Iterable
from typing import TypeAlias

import numpy as np

from ..kernel.numeric import Array, Ops, Real

#: The side of the line to the target that the link takes (+1 left, -1 right), then u, v and w.
Triangle: TypeAlias = tuple[float, Real, Real, Real]
#: Stands in for a slack of zero, so that a flat triangle needs no special case.
FLAT = 1e-80
#: The base is solved at this fraction of the reach: nothing beside it, yet far above FLAT.
VANISHING = 1e-30


def directions(triangles: Iterable[Triangle], ops: Ops) -> list[Real]:
    """Return each link's direction, for a target on the +x axis. The last needs no triangle.

    By the half-angle formula, with ``d = sqrt(u v w / (u + v + w))`` the incircle's diameter, the
    angle at the link's start is ``2 atan(d / w)`` and the angle at the target ``2 atan(d / v)``.
    """
    result = []
    heading = 0.0  # half the direction from the current joint to the target
    for side, u, v, w in triangles:
        diameter = side * ops.sqrt(u * v * w / (u + v + w))
        result.append(2.0 * (heading + ops.atan(diameter / w)))
        heading = heading - ops.atan(diameter / v)
    result.append(2.0 * heading)
    return result


def measure(links: Array) -> tuple[Array, Array]:
    """Take the fan of given poses apart: the inverse of :func:`directions`.

    ``links`` is ``(m, n)``, each link a complex number. Returns the sine of the angle at each
    link's start, ``(m, n - 1)``, whose sign is the side; and the slacks, ``(m, n - 1, 3)``.
    """
    reaches = np.cumsum(links[:, ::-1], axis=1)[:, ::-1]
    link, before, after = links[:, :-1], reaches[:, :-1], reaches[:, 1:]
    slacks = [_slack(link, after), _slack(before, -after), _slack(before, -link)]
    return np.sin(np.angle(link * before.conj())), np.stack(slacks, axis=-1)


def _slack(p: Array, q: Array) -> Array:
    """Return ``|p| + |q| - |p + q|`` without cancellation."""
    product = 4.0 * abs(p) * abs(q) * np.sin(np.angle(p * q.conj()) / 2) ** 2
    return product / (abs(p) + abs(q) + abs(p + q))
