"""Round the corners of a free polyline, so that the arm need not stop at them."""

from __future__ import annotations

import math
from functools import reduce

import numpy as np

from ...collision.clearance import Gaps
from ...collision.motion_proof import bulges, sweep_lines
from ...kernel.numeric import Array
from ..joint_path import STEP, JointPath

#: The most that a curve turns between two of its poses, in radians.
_TURN = 0.06
#: Curves that start nearer to their corner than this would be slower than a stop.
_SMALLEST = 5e-4


def rounded(gaps: Gaps, way: Array, margin: Array) -> JointPath:
    """Replace each corner by the widest free parabola that was tried, or else by a stop."""
    lengths = np.linalg.norm(np.diff(way, axis=0), axis=1)
    chords = np.diff(way, axis=0) / np.maximum(lengths, 1e-300)[:, None]
    # A curve may take under half of a line that it shares with another, and most of an end line.
    room = 0.49 * lengths
    room[[0, -1]] = 0.9 * lengths[[0, -1]]
    sizes = dict(enumerate(np.minimum(room[:-1], room[1:]).tolist(), 1))
    curves = {i: JointPath.line(way[i], way[i]) for i in sizes}
    while sizes := {i: size for i, size in sizes.items() if size > _SMALLEST}:
        tried = [
            (i, _parabola(way[i], size * chords[i - 1], size * chords[i]))
            for i, widest in sizes.items()
            for size in (widest, widest / 3)
        ]
        for (i, curve), free in zip(tried, _free(gaps, [c for _, c in tried], margin), strict=True):
            if free and sizes.pop(i, None):
                curves[i] = curve
        sizes = {i: size / 9 for i, size in sizes.items()}
    stops = JointPath.line(way[0], way[0]), JointPath.line(way[-1], way[-1])
    return reduce(_bridged, [*curves.values(), stops[1]], stops[0])


def _parabola(corner: Array, before: Array, after: Array) -> JointPath:
    """Return the curve that leaves one line and joins the next, along both."""
    size = float(np.linalg.norm(before))
    turn = 2 * math.asin(min(float(np.linalg.norm(after - before)) / size / 2, 1.0))
    count = max(math.ceil(turn / _TURN / max(math.cos(turn / 2), 0.2)), math.ceil(2 * size / STEP))
    shares = np.linspace(0, 1, count + 1)[:, None]
    tangents = (1 - shares) * before + shares * after
    return JointPath(
        corner - (1 - shares) ** 2 * before + shares**2 * after,
        tangents / np.maximum(np.linalg.norm(tangents, axis=1), 1e-300)[:, None],
    )


def _free(gaps: Gaps, curves: list[JointPath], margin: Array) -> list[bool]:
    """Return which curves are free and within the joint limits, at any speeds."""
    starts = np.vstack([curve.poses[:-1] for curve in curves])
    ends = np.vstack([curve.poses[1:] for curve in curves])
    intervals = (np.concatenate(part) for part in zip(*(c.intervals for c in curves), strict=True))
    free = sweep_lines(gaps, starts, ends, margin, bulges(gaps, *intervals), whole=True).free == 1
    parts = np.split(free, np.cumsum([len(curve) - 1 for curve in curves[:-1]]))
    limits = gaps.chain.lower, gaps.chain.upper
    return [
        bool(part.all()) and not curve.outside(*limits).any()
        for curve, part in zip(curves, parts, strict=True)
    ]


def _bridged(path: JointPath, onward: JointPath) -> JointPath:
    """Join two paths by the straight line between them."""
    line = JointPath.line(path.poses[-1], onward.poses[0])
    line.tangents[-1] = onward.tangents[0]
    return path.then(line).then(onward)
