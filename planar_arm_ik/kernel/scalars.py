"""Small functions of plain numbers, on the line and on the circle."""

import math

from .memory import Floats


def clip(value: float, low: float, high: float) -> float:
    """Return the nearest number from ``low`` to ``high``. NaN stays NaN."""
    return low if value < low else high if value > high else value


def wrap(angle: float) -> float:
    """Return the same direction, from -pi to pi; NaN for an angle that is not finite."""
    if -math.pi <= angle <= math.pi:
        return angle
    if -9.0 < angle < 9.0:  # as exact as the remainder, and far quicker
        return angle - math.copysign(math.tau, angle)
    return math.remainder(angle, math.tau) if math.isfinite(angle) else math.nan


def onto_arc(angle: float, centre: float, half_width: float) -> float:
    """Return the nearest direction that is at most ``half_width`` from ``centre``."""
    return centre + clip(wrap(angle - centre), -half_width, half_width)


def settle(angle: float, near: float, lower: float, upper: float, period: float) -> float:
    """Add the periods that bring an angle nearest to ``near``, and within the limits if any do."""
    if not math.isfinite(angle + near + period):
        return angle
    if 2 * abs(near - angle) > period:
        angle += period * math.floor((near - angle) / period + 0.5)
    other = angle + period * math.floor((upper - angle) / period) if angle > upper else angle
    other = angle - period * math.floor((angle - lower) / period) if angle < lower else other
    return other if lower <= other <= upper else angle


def rotated(x: float, y: float, angle: float) -> tuple[float, float]:
    """Return a point turned about the origin."""
    cos, sin = math.cos(angle), math.sin(angle)
    return x * cos - y * sin, x * sin + y * cos


def bisect(edges: Floats, value: float) -> int:
    """Return how many of some ascending edges a value has reached. NaN is past them all."""
    low, high = 0, edges.size
    while low < high:
        middle = (low + high) // 2
        if value < edges.data[middle]:
            high = middle
        else:
            low = middle + 1
    return low
