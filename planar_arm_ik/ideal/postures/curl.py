"""From the last collinear pose to the base, where no pose is prescribed."""

from __future__ import annotations

import numpy as np

from ...kernel.numeric import Array, Indices, unwrap
from ..classification import Classification, Critical
from ..links import VANISHING, Links
from .descent import descents
from .paper import paper_posture
from .reach import ReachPosture, between
from .segment import DEPTHS, Segment, first_best

_PIECES = 32


def curl(classification: Classification, start: Critical) -> Segment:
    """Fit fans to some short ways from a collinear pose to the base, and return the best."""
    links = classification.links
    # Joints move like the root of the distance from the collinear pose; so do the knots.
    knots = start.radius * (1 - np.linspace(1, 0, _PIECES + 1) ** 2)
    radii = np.concatenate([knots[:1], (knots[:-1] + knots[1:]) / 2, knots[-1:]])
    radii[0] = VANISHING * links.max_reach
    paper = paper_posture(classification).joints_many(radii).T
    hint = unwrap(paper[::-1])[-1] - paper[-1]
    signed = start.signs * links.lengths / links.max_reach
    fans = [
        _fit(knots, poses[::-1] * links.max_reach, order)
        for poses in descents(signed, radii[::-1] / links.max_reach, hint)
        for order in _peeling_orders(start.signs, poses[len(poses) // 2])
    ]
    fans.append(_softened(links, knots, radii, paper))
    return fans[first_best([_motion(fan) for fan in fans])]


def _peeling_orders(signs: Array, pose: Array) -> list[Indices]:
    """Return promising orders in which to peel the links: the arm's own, and by direction.

    Links that start backwards go first, so that no remaining reach is zero when collinear.
    """
    turned = np.unwrap(np.angle(pose * signs))
    orders: dict[tuple[int, ...], None] = {}
    for order in (np.arange(len(signs)), np.argsort(turned.round(5), kind='stable')):
        backwards, forwards = order[signs[order] < 0], order[signs[order] > 0]
        orders |= {(*backwards[::i], *forwards[::j]): None for i in (1, -1) for j in (1, -1)}
    return [np.array(order) for order in orders]


def _softened(links: Links, knots: Array, radii: Array, paper: Array) -> Segment:
    """Return the paper's posture with its flat triangles eased open: the one to beat."""
    order = np.array(links.ranking)
    halfway = ReachPosture(links, [between(lambda *_: 0.5)] * len(links))
    flat, open_ = (
        _measured((np.exp(1j * np.cumsum(angles, axis=1)) * links.lengths)[:, order])[1]
        for angles in (paper, halfway.joints_many(radii).T)
    )
    share = 0.002 * (1 - radii / radii[-1])[:, None, None]
    return _spline(knots, flat + share * (open_ - flat), np.ones(len(links) - 1), order)


def _fit(knots: Array, poses: Array, order: Indices) -> Segment:
    """Return the spline near some poses, each triangle on the side that it mostly takes."""
    sines, slacks = _measured(poses[:, order])
    return _spline(knots, slacks, np.where(sines[1:].sum(axis=0) < 0, -1.0, 1.0), order)


def _spline(knots: Array, slacks: Array, sides: Array, order: Indices) -> Segment:
    """Return the quadratic B-spline that has these slacks as its control points."""
    slacks[0, 0, 1:] = 0.0  # at the base, where the next control point gives the limit
    widths = np.diff(knots)[:, None, None]
    inside = (widths[1:] * slacks[1:-2] + widths[:-1] * slacks[2:-1]) / (widths[:-1] + widths[1:])
    at_knots = np.concatenate([slacks[:1], inside, slacks[-1:]])
    controls = np.stack([at_knots[:-1], slacks[1:-1], at_knots[1:]], axis=-1)
    return Segment(knots, controls, sides, np.argsort(order))


def _motion(fan: Segment) -> float:
    """Return the joint path along the radius, plus the same weighted by each ring's area."""
    return float(fan.steps() @ (1 + 2 * (1 - DEPTHS[1:])))


def _measured(links: Array) -> tuple[Array, Array]:
    """Take poses ``(m, n)``, each link a complex number, apart into their fans of triangles.

    Returns the sine of the angle at each link's start, ``(m, n - 1)``, whose sign is the side;
    and the slacks, ``(m, n - 1, 3)``.
    """
    reaches = np.cumsum(links[:, ::-1], axis=1)[:, ::-1]
    link, before, after = links[:, :-1], reaches[:, :-1], reaches[:, 1:]
    slacks = [_slack(link, after), _slack(before, -after), _slack(before, -link)]
    return np.sin(np.angle(link * before.conj())), np.stack(slacks, axis=-1)


def _slack(p: Array, q: Array) -> Array:
    """Return ``|p| + |q| - |p + q|`` without cancellation."""
    product = 4.0 * abs(p) * abs(q) * np.sin(np.angle(p * q.conj()) / 2) ** 2
    return product / (abs(p) + abs(q) + abs(p + q))
