"""The exact workspace of a limited chain: a pose for every point of it, and its nearest point.

Hold the first joints at a guess, and let the next one sweep its range. The target then sweeps an
arc in that link's frame. Where this meets the boundary of the tail's workspace, there is a pose.
If the guess is no good but some value is, the nearest such value is one of these meetings. So
trying every joint misses nothing. The joint nearest to the tip wins: it keeps most of the guess.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...kernel.numeric import ARRAYS, Array, Complex, Indices, chunks, moduli, wrap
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
        self._chain = chain
        #: The boundary of the whole workspace, or None if the chain is too long for that.
        self.boundary: Arcs | None = None
        arcs, tails = Arcs.tip(), []
        for joint, span in reversed(list(enumerate(chain.spans))):
            arcs = arcs.behind(chain.lengths[joint])
            tail = _without_corners(arcs)
            tails.append(replace(tail, poses=np.pad(tail.poses, [(0, 0), (joint + 1, 0)])))
            if len(arcs) > MAX_ARCS and chain.limited.sum() > EXACT_JOINTS:
                break
            arcs = arcs.swept(span)
        else:
            self.boundary = _without_corners(arcs)
        #: The boundary of the tail beyond each joint, in its link's frame, and each arc's joint.
        self._tails = Arcs.joined(tails)
        self._joints = len(chain) - 1 - np.arange(len(tails)).repeat(list(map(len, tails)))

    def poses(self, targets: Complex, guesses: Array) -> Array:
        """Return a pose for each target that is near its guess, or NaN where there is none."""
        chain, poses = self._chain, np.full_like(guesses, np.nan)
        rows = np.flatnonzero(abs(targets) <= chain.reach + chain.tolerance)
        for some in chunks(len(rows), len(self._tails)):
            met, found = self._meet(targets[rows[some]], guesses[rows[some]])
            poses[rows[some][met]] = found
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

    def nearest(self, targets: Complex) -> Complex:
        """Return the nearest point of an exact workspace to each target outside it."""
        assert self.boundary is not None
        return self.boundary.points(*self.boundary.nearest(targets))

    def _meet(self, targets: Complex, guesses: Array) -> tuple[Indices, Array]:
        """Return the targets that meet a tail's boundary, and a pose for each."""
        chain, arcs = self._chain, self._tails
        links = chain.links(guesses)
        pivots, headings = np.cumsum(links, axis=1) - links, np.cumsum(guesses, axis=1) - guesses
        seen = (targets[:, None] - pivots) * np.exp(-1j * headings)  # from each joint
        owners, rows, along = arcs.crossings(moduli(seen)[:, self._joints], chain.tolerance)

        joints = self._joints[rows]
        points, wanted = arcs.points(rows, along), seen[owners, joints]
        angles = ARRAYS.onto_arc(
            np.angle(wanted * points.conj()), chain.centres[joints], chain.halves[joints]
        )
        good = np.flatnonzero(abs(points * np.exp(1j * angles) - wanted) <= chain.tolerance)

        changes = abs(wrap(angles - guesses[owners, joints]))
        good = good[np.lexsort([changes[good], -joints[good], owners[good]])]
        best = good[np.diff(owners[good], prepend=-1) > 0]
        is_guessed = np.arange(len(chain)) < joints[best, None]
        poses = np.where(is_guessed, guesses[owners[best]], arcs.posed(rows[best], along[best]))
        poses[np.arange(len(best)), joints[best]] = angles[best]
        return owners[best], poses


def _without_corners(arcs: Arcs) -> Arcs:
    """Leave out the corners, which are the ends of arcs, unless there is nothing else."""
    return arcs[arcs.radii != 0] if arcs.radii.any() else arcs
