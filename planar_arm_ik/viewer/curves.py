"""Joint angles against the radius, for charts."""

from __future__ import annotations

from itertools import pairwise

import numpy as np

from ..ideal.arm import Arm
from ..kernel.numeric import Array, unwrap, wrap
from ..kinematics.joints import Joint

MAX_CURVES = 8


def radial_curves(arm: Arm) -> tuple[Array, Array, Array, list[int]]:
    """Return radii, each branch's angles there, and which joints those are.

    The arrays have a row for each band between vital radii. B starts each band on A, so that the
    curves lie together wherever the poses do.
    """
    edges = [arm.max_reach, *arm.vital_radii[::-1], max(arm.min_reach, 1e-12 * arm.max_reach)]
    spacing = np.sin(np.linspace(0, np.pi / 2, 80)) ** 2  # dense where joints move fast
    radii = np.array([high + (low - high) * spacing for high, low in pairwise(edges)])
    joints = charted(len(arm.lengths))
    a, b = (angles[:, joints] for angles in arm.solve_polar(radii.ravel(), np.zeros(radii.size)))
    apart = np.array([unwrap(band) for band in wrap(b - a).reshape(*radii.shape, -1)])
    a = unwrap(a).reshape(apart.shape)
    return radii, a, a + apart, joints


def charted(count: int, most: int = MAX_CURVES) -> list[int]:
    """Return which joints get a chart. A long arm is shown by a few, evenly spread."""
    return [round(place) for place in np.linspace(0, count - 1, min(count, most))]


def charted_limits(joint: Joint) -> list[float]:
    """Return the limits to draw on a joint's chart: none, if they allow every angle."""
    return [joint.lower, joint.upper] if joint.span.limited else []
