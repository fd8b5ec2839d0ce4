"""Round the corners of a free polyline, so that the arm need not stop at them."""

import math

import numpy as np

from ...collision.motion_proof import Checker
from ...kernel import memory
from ...kernel.memory import Floats
from ...kernel.numeric import Array
from ..joint_path import STEP, JointPath
from .sampling import Space

#: The most that a curve turns between two of its poses, in radians.
_TURN = 0.06
#: Curves that start nearer to their corner than this would be slower than a stop.
_SMALLEST = 5e-4


def rounded(checker: Checker, space: Space, way: 'list[Floats]') -> JointPath:
    """Replace each corner by the widest free parabola that was tried, or else by a stop."""
    pieces: list[Array] = []
    last, end = way[0], len(way) - 1
    for k in range(1, end):
        before, after = _length(way[k - 1], way[k]), _length(way[k], way[k + 1])
        # A curve takes under half of a line that it shares with another, and most of an end line.
        size = min(before * (0.9 if k == 1 else 0.49), after * (0.9 if k == end - 1 else 0.49))
        while size > _SMALLEST:
            leave = space.between(way[k], way[k - 1], size / before)
            join = space.between(way[k], way[k + 1], size / after)
            apex = space.between(way[k], space.between(leave, join, 0.5), 0.5)
            if checker.is_free(apex):
                curve = _parabola(leave, way[k], join)
                if _fits(checker, space, memory.floats_in(curve[0]), memory.floats_in(curve[1])):
                    break
            size /= 2
        else:
            leave = join = way[k]
            curve = _stop(join)
        pieces += _line(last, leave), curve
        last = join
    rows = np.concatenate([_stop(way[0]), *pieces, _line(last, way[end]), _stop(way[end])], axis=1)
    return JointPath(rows[0], rows[1])


def _length(start: Floats, end: Floats) -> float:
    square = 0.0
    for j in range(start.size):
        square += (end.data[j] - start.data[j]) * (end.data[j] - start.data[j])
    return math.sqrt(square)


def _stop(pose: Floats) -> Array:
    return _curve(pose, pose, pose, 1, 1)[:, :1]


def _line(start: Floats, end: Floats) -> Array:
    """Return the poses and the tangents between two poses."""
    middle = memory.floats(start.size)
    for j in range(start.size):
        middle.data[j] = (start.data[j] + end.data[j]) / 2
    return _curve(
        start, middle, end, int(min(max(math.ceil(_length(start, end) / STEP), 2), 1000)), 0
    )


def _parabola(start: Floats, corner: Floats, end: Floats) -> Array:
    """Return the curve that leaves one line and joins the next, along both."""
    size = _length(start, corner)
    cosine = min(_length(start, end) / size / 2, 1.0)  # of half the turn
    parts = max(2 * math.acos(cosine) / _TURN / max(cosine, 0.2), 2 * size / STEP)
    return _curve(start, corner, end, int(min(math.ceil(parts), 1000)), 1)


def _curve(start: Floats, corner: Floats, end: Floats, parts: int, with_ends: int) -> Array:
    """Return a quadratic Bezier curve's poses and unit tangents, as ``(2, rows, joints)``."""
    count, size = parts - 1 + 2 * with_ends, start.size
    rows = np.empty((2, count, size))
    out = memory.floats_in(rows)
    for row in range(count):
        share, square, at = (row + 1.0 - with_ends) / parts, 0.0, (count + row) * size
        for j in range(size):
            before, after = corner.data[j] - start.data[j], end.data[j] - corner.data[j]
            out.data[row * size + j] = (
                corner.data[j] - (1 - share) * (1 - share) * before + share * share * after
            )
            out.data[at + j] = (1 - share) * before + share * after
            square += out.data[at + j] * out.data[at + j]
        for j in range(size):
            out.data[at + j] /= max(math.sqrt(square), 1e-300)
    return rows


def _fits(checker: Checker, space: Space, poses: Floats, tangents: Floats) -> bool:
    """Return whether a curve is free and within the joint limits, at any speeds."""
    size, at = space.size, poses.data
    for row in range(0, poses.size - size, size):
        square = 0.0
        for j in range(row, row + size):
            square += (at[j + size] - at[j]) * (at[j + size] - at[j])
        lead = 2.0 / 3 * math.sqrt(square)  # the furthest that a cubic's control points lie out
        for j in range(size):
            first = at[row + j] + lead * tangents.data[row + j]
            second = at[row + size + j] - lead * tangents.data[row + size + j]
            if min(first, second) < space.lower.data[j] or max(first, second) > space.upper.data[j]:
                return False
    return checker.admits(poses, tangents)
