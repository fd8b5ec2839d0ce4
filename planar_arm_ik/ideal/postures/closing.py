# cython: infer_types=True
"""Bend a collinear arm until its tip is a given way further in: least-norm Newton steps."""

import math

from ...kernel import memory
from ...kernel.memory import Floats

_MAX_STEP = 0.5  # rad; keeps a nearly singular step on its own sheet
_MAX_ITERATIONS = 11  # more would mean wandering, which magnifies rounding errors
_CLOSED = _SINGULAR = 1e-14


def close(links: Floats, bend: Floats, drop: float) -> bool:
    """Change ``bend`` until the tip is ``drop`` further in, and return whether that converged."""
    count = links.size
    inwards, sideways = memory.floats(count), memory.floats(count)  # the Jacobian's rows
    for _ in range(_MAX_ITERATIONS):
        turned = most = drawn_in = 0.0
        for i in range(count):
            turned += bend.data[i]
            half = math.sin(turned / 2)
            loss = links.data[i] * 2 * half * half
            inwards.data[i], sideways.data[i] = (
                links.data[i] * math.sin(turned),
                links.data[i] - loss,
            )
            most, drawn_in = max(most, abs(turned)), drawn_in + loss
        for i in range(count - 1, 0, -1):
            inwards.data[i - 1] += inwards.data[i]
            sideways.data[i - 1] += sideways.data[i]
        lacking, aside = drop - drawn_in, -inwards.data[0]
        if max(abs(lacking), abs(aside)) <= _CLOSED * min(most, 1.0):
            return True
        if _dot(inwards, inwards) > _dot(sideways, sideways):
            _step(bend, inwards, lacking, sideways, aside)
        else:
            _step(bend, sideways, aside, inwards, lacking)
    return False


def _step(
    bend: Floats, major: Floats, major_error: float, minor: Floats, minor_error: float
) -> None:
    """Add the least change that meets two rows' errors, by Gram-Schmidt. This spoils ``minor``."""
    square = _dot(major, major)
    share = _dot(major, minor) / square
    for i in range(bend.size):
        minor.data[i] -= share * major.data[i]
    rest = _dot(minor, minor)
    if rest > _SINGULAR * _SINGULAR * square:
        along, across = major_error / square, (minor_error - share * major_error) / rest
    else:
        along, across = (major_error + share * minor_error) / (square * (1 + share * share)), 0.0
    scale = max(1.0, math.sqrt(along * along * square + across * across * rest) / _MAX_STEP)
    for i in range(bend.size):
        bend.data[i] += (along * major.data[i] + across * minor.data[i]) / scale


def _dot(first: Floats, second: Floats) -> float:
    total = 0.0
    for i in range(first.size):
        total += first.data[i] * second.data[i]
    return total
