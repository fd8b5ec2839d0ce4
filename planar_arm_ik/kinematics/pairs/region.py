"""The exact workspace of a limited chain: a pose for every point of it, and its nearest point.

Hold the first joints at a guess, and let the next one sweep its range. The target then sweeps an
arc in that link's frame. Where this meets the boundary of the tail's workspace, there is a pose.
If the guess is no good but some value is, the nearest such value is one of these meetings. So
trying the joints from the tip to the base misses nothing, and changes the guess very little.
"""

from __future__ import annotations

import numpy as np

from ..numeric import ARRAYS, Array, Complex, Indices, chunks, moduli, wrap
from .arcs import Arcs
from .chain import Chain
from .descent import search

#: Chains with up to this many limited joints are solved exactly, however many arcs that takes.
EXACT_JOINTS = 12
#: Others are exact until they need this many arcs.
MAX_ARCS = 20_000


class Region:
    """The points that a chain can reach within its limits."""

    def __init__(self, chain: Chain) -> None:
        self._chain, self._spans = chain, chain.spans
        #: For each joint, from the last, the boundary of the tail beyond it in its link's frame.
        self._tails: dict[int, Arcs] = {}
        #: The boundary of the whole workspace, or None if the chain is too long for that.
        self.boundary: Arcs | None = None
        arcs = Arcs.tip()
        for joint in reversed(range(len(chain))):
            arcs = arcs.behind(chain.lengths[joint])
            self._tails[joint] = _without_corners(arcs)
            if len(arcs) > MAX_ARCS and chain.limited.sum() > EXACT_JOINTS:
                return
            arcs = arcs.swept(self._spans[joint])
        self.boundary = _without_corners(arcs)

    def poses(self, targets: Complex, guesses: Array) -> Array:
        """Return a pose for each target that is near its guess, or NaN where there is none."""
        chain, poses = self._chain, np.full_like(guesses, np.nan)
        links = chain.links(guesses)
        pivots, headings = np.cumsum(links, axis=1) - links, np.cumsum(guesses, axis=1) - guesses
        seen = (targets[:, None] - pivots) * np.exp(-1j * headings)  # from each joint
        rows = np.flatnonzero(abs(targets) <= chain.reach + chain.tolerance)
        for joint, arcs in self._tails.items():
            if not len(rows):
                return poses
            for some in chunks(len(rows), len(arcs)):
                tried = rows[some]
                met, tails = self._meet(joint, seen[tried, joint], guesses[tried, joint])
                poses[tried[met]] = np.hstack([guesses[tried[met], :joint], tails])
            rows = rows[np.isnan(poses[rows, 0])]
        if self.boundary is None:
            for row in rows:
                pose, miss = search(chain, guesses[row], targets[row])
                poses[row] = pose if miss <= chain.tolerance else np.nan
        elif len(rows):  # rounding may have hidden a meeting that only touches
            place = self.boundary.nearest(targets[rows])
            touches = abs(self.boundary.points(*place) - targets[rows]) <= 2 * chain.tolerance
            poses[rows[touches]] = self.boundary.posed(*place)[touches]
        return poses

    def nearest(self, targets: Complex, guesses: Array) -> Complex:
        """Return the nearest point of the workspace to each target outside it."""
        if self.boundary is not None:
            return self.boundary.points(*self.boundary.nearest(targets))
        found = [search(self._chain, *row)[0] for row in zip(guesses, targets, strict=True)]
        return self._chain.tips(np.reshape(found, guesses.shape))

    def _meet(self, joint: int, targets: Complex, guesses: Array) -> tuple[Indices, Array]:
        """Return the targets that meet the tail's boundary, and poses from this joint on."""
        arcs, tolerance = self._tails[joint], self._chain.tolerance
        owners, rows, along = arcs.crossings(moduli(targets), tolerance)
        points, wanted = arcs.points(rows, along), targets[owners]
        angles = self._spans[joint].clip(np.angle(wanted * points.conj()), ARRAYS)
        good = np.flatnonzero(abs(points * np.exp(1j * angles) - wanted) <= tolerance)
        good = good[np.lexsort([abs(wrap(angles[good] - guesses[owners[good]])), owners[good]])]
        best = good[np.diff(owners[good], prepend=-1) > 0]
        return owners[best], np.column_stack([angles[best], arcs.posed(rows[best], along[best])])


def _without_corners(arcs: Arcs) -> Arcs:
    """Leave out the corners, which are the ends of arcs, unless there is nothing else."""
    return arcs[arcs.radii != 0] if arcs.radii.any() else arcs
