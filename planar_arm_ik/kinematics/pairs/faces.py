"""Poses with a given wrist point and tool angle: at least one, if the limits allow any.

The poses that meet both conditions fall into components. One that lies wholly within the limits
is found by any pose of it, or by that pose's mirror image. Any other component touches a *face*
of the limits, where a joint is on one. Fixing that joint merges two links, and leaves a shorter
arm with the same problem. So it is enough to try every face with three free joints or more.
"""

from __future__ import annotations

import math
from collections import defaultdict
from itertools import product

import numpy as np

from ...kernel.numeric import Array, Complex, Real, moduli
from .chain import Chain

#: Faces grow threefold with each limited joint. Seven make 939 of them.
EXACT_JOINTS = 7


class Faces:
    """The faces of a chain whose last link, the tool, starts at the wrist."""

    def __init__(self, chain: Chain) -> None:
        choices = [
            (math.nan, span.centre - span.half, span.centre + span.half)[: 1 + 2 * span.limited]
            for span in chain.spans
        ]
        by_freedom = defaultdict(list)
        for face in product(*choices):
            by_freedom[sum(map(math.isnan, face))].append(face)
        self._groups = [
            _Group(chain, np.array(faces)) for free, faces in by_freedom.items() if free >= 3
        ]

    def __len__(self) -> int:
        return sum(len(group.fixed) for group in self._groups)

    def poses(self, wrists: Complex, angles: Array, side: Real) -> Array:
        """Return a pose on each face, ``(m, faces, n)``, which may miss or break a limit."""
        return np.hstack([group.poses(wrists, angles, side) for group in self._groups])


class _Group:
    """Faces with the same number of free joints, each as the rigid bodies between those."""

    def __init__(self, chain: Chain, faces: Array) -> None:
        self.fixed = np.nan_to_num(faces)
        self._free = np.nonzero(np.isnan(faces))[1].reshape(len(faces), -1)
        links = chain.links(self.fixed)
        pivots = np.cumsum(links, axis=1) - links
        corners = np.take_along_axis(pivots, self._free, axis=1)
        self._ground, self._hand = corners[:, 0], pivots[:, -1] - corners[:, -1]
        self._bodies = np.diff(corners, axis=1)

    def poses(self, wrists: Complex, angles: Array, side: Real) -> Array:
        """Span the gap from the first free joint to the last with the bodies, one by one."""
        hand_turns = angles[:, None] - self.fixed.sum(axis=1)
        gaps = wrists[:, None] - self._hand * np.exp(1j * hand_turns) - self._ground
        lengths, turns = moduli(self._bodies), []
        for k, (body, length) in enumerate(zip(self._bodies.T, lengths.T, strict=True)):
            direction, gap, rest = np.angle(gaps), moduli(gaps), lengths[:, k + 1 :]
            if rest.size:  # leave the others a reach in the middle of what is feasible
                most = np.minimum(rest.sum(axis=1), gap + length)
                least = np.maximum(2 * rest.max(axis=1) - rest.sum(axis=1), abs(gap - length))
                reach = (most + least) / 2 if rest.shape[1] > 1 else rest[:, 0]
                direction -= side * _corner(gap, length, reach)
            turns.append(direction - np.angle(body))
            gaps = gaps - length * np.exp(1j * direction)
        values = np.diff(np.stack([*turns, hand_turns], axis=-1), prepend=0.0)
        poses = np.repeat(self.fixed[None], len(wrists), axis=0)
        poses[:, np.arange(len(self.fixed))[:, None], self._free] = values
        return poses


def _corner(a: Array, b: Array, opposite: Array) -> Array:
    """Return the angle between sides ``a`` and ``b`` of a triangle; 0 or pi if it cannot close."""
    across = (opposite + a - b) * (opposite - a + b)
    along = (a + b + opposite) * (a + b - opposite)
    return np.asarray(2 * np.arctan2(*np.sqrt(np.maximum([across, along], 0.0))))
