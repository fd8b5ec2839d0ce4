"""The default posture: short joint paths, with bounded speed wherever that is possible.

The arm has to lie on one line at full stretch, at each vital radius and at an inner edge. Those
poses cut the radius into at most four segments: a *hinge* between each two of them, and a *curl*
from the last to the base.
"""

from __future__ import annotations

from bisect import bisect
from itertools import pairwise, product
from math import atan, remainder, sqrt, tau

import numpy as np

from ...kernel.numeric import Array, bisect_many, unwrap, wrap
from ..classification import Classification, Critical
from ..triangles import VANISHING
from .curl import curl
from .hinge import hinge
from .paper import paper_posture
from .segment import Segment, first_best


class SmoothPosture:
    """Hinges between the collinear poses, and a curl from the last of them to the base."""

    def __init__(self, classification: Classification) -> None:
        links = classification.links
        stops = [Critical(links.max_reach, np.ones(len(links))), *classification.vital.values()]
        if links.folds_flat:
            stops.append(Critical(links.min_reach, links.collinear(0)))
        segments = [hinge(links, outer, inner) for outer, inner in pairwise(stops)]
        if not links.folds_flat:
            segments.append(curl(classification, stops[-1]))
        self._segments = _oriented(segments, classification)[::-1]
        self._breaks = np.array([segment.inner for segment in self._segments[1:]])
        self._pieces = [piece for segment in self._segments for piece in segment.pieces()]
        self._piece_breaks = [start for start, *_ in self._pieces[1:]]
        self._size = len(links)

    def joints(self, radius: float) -> list[float]:
        """Return the joint angles for one radius: ``Segment.joints_many``, unrolled for speed."""
        start, end, triangles, joints = self._pieces[bisect(self._piece_breaks, radius)]
        past = radius - start
        r = past / (end - radius + VANISHING * past)
        halves = []  # of each body's direction
        heading = 0.0
        for u0, u1, u2, v0, v1, v2, w0, w1, w2 in triangles:
            u = u0 + r * (u1 + r * u2)
            v = v0 + r * (v1 + r * v2)
            w = w0 + r * (w1 + r * w2)
            diameter = sqrt(u * v * w / (u + v + w))
            halves.append(heading + atan(diameter / w))
            heading -= atan(diameter / v)
        halves += heading, 0.0
        angles = []
        for before, after in joints:
            angle = 2.0 * (halves[after] - halves[before])
            angles.append(angle if angle < 3.14 and angle > -3.14 else remainder(angle, tau))
        return angles

    def joints_many(self, radii: Array) -> Array:
        """Return the joint angles for many radii, a row a joint."""
        if len(self._segments) == 1:
            return self._segments[0].joints_many(radii)
        angles = np.empty((self._size, len(radii)))
        which = bisect_many(self._breaks, radii)
        for number, segment in enumerate(self._segments):
            if len(members := np.flatnonzero(which == number)):
                angles[:, members] = segment.joints_many(radii[members])
        return angles


def _oriented(segments: list[Segment], classification: Classification) -> list[Segment]:
    """Choose between each segment and its mirror image, which are equally short.

    Prefer joints that unfold the way they came to joints that pass through the next link.
    """
    hands = list(product(*(_hands(segment, classification) for segment in segments)))
    sweeps = (np.vstack([segment.sweep()[:, 1:] for segment in hand]) for hand in hands)
    return list(hands[first_best([np.square(unwrap(wrap(sweep))).sum() for sweep in sweeps])])


def _hands(segment: Segment, classification: Classification) -> list[Segment]:
    """Return the mirror images that may serve as branch A, the default first."""
    middle = (segment.inner + segment.outer) / 2
    ours = np.cumsum(segment.joints_many(np.array([middle])))
    if not classification.is_split(middle):
        hands = [segment, segment.mirrored()]
        return hands if np.sin(ours[0]) > -1e-6 else hands[::-1]
    # "Branch A" names the same component whatever the posture.
    theirs = np.cumsum(paper_posture(classification).joints(middle))
    a, b = classification.links.ranking[:2]
    same = np.sin(ours[b] - ours[a]) * np.sin(theirs[b] - theirs[a]) > 0
    return [segment if same else segment.mirrored()]
