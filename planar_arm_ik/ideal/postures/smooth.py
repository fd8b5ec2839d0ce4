"""The default posture: short joint paths, with bounded speed wherever that is possible.

The arm has to lie on one line at full stretch, at each vital radius and at an inner edge. Those
poses cut the radius into at most four segments: a *hinge* between each two of them, and a *curl*
from the last to the base.
"""

from __future__ import annotations

from itertools import pairwise, product

import numpy as np

from ...kernel.numeric import unwrap, wrap
from ..classification import Classification, Critical
from ..triangles import Spline
from .curl import curl
from .hinge import hinge
from .paper import paper_posture
from .segment import Segment, first_best


class SmoothPosture(Spline):
    """Hinges between the collinear poses, and a curl from the last of them to the base."""

    def __init__(self, classification: Classification) -> None:
        links = classification.links
        stops = [Critical(links.max_reach, np.ones(len(links))), *classification.vital.values()]
        if links.folds_flat:
            stops.append(Critical(links.min_reach, links.collinear(0)))
        segments = [hinge(links, outer, inner) for outer, inner in pairwise(stops)]
        if not links.folds_flat:
            segments.append(curl(classification, stops[-1]))
        outwards = _oriented(segments, classification)[::-1]
        super().__init__([piece for segment in outwards for piece in segment.pieces])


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
    ours = np.cumsum(segment.joints(middle))
    if not classification.is_split(middle):
        hands = [segment, segment.mirrored()]
        return hands if np.sin(ours[0]) > -1e-6 else hands[::-1]
    # "Branch A" names the same component whatever the posture.
    theirs = np.cumsum(paper_posture(classification).joints(middle))
    a, b = classification.links.ranking[:2]
    same = np.sin(ours[b] - ours[a]) * np.sin(theirs[b] - theirs[a]) > 0
    return [segment if same else segment.mirrored()]
