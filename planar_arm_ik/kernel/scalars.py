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


def atan2(y: float, x: float) -> float:
    """Return ``math.atan2`` but for rounding, and sooner, as it has no branch to mispredict.

    The direction is turned back by the nearest multiple of 45 degrees. The polynomial for what is
    left is fdlibm's, in terms that a processor can work on side by side.
    """
    up, along = math.fabs(y), math.fabs(x)
    if not 1e-300 < up + along < 1e300:
        return math.atan2(y, x)
    # That multiple lies along (cos, sin), each of which is -1, 0 or 1.
    cos = math.copysign(0.5, x - 0.4142 * up) + math.copysign(0.5, x + 0.4142 * up)
    sin = 0.5 + math.copysign(0.5, up - 0.4142 * along)
    t = (up * cos - x * sin) / (x * cos + up * sin)
    n = -t * t
    n2 = n * n
    a = 0.3333333333333293 + n * 0.19999999999876483
    b = 0.14285714272503466 + n * 0.11111110405462356
    c = 0.09090887133436507 + n * 0.0769187620504483
    d = 0.06661073137387531 + n * 0.058335701337905735
    e = 0.049768779946159324 + n * 0.036531572744216916 + n2 * 0.016285820115365782
    series = a + n2 * b + n2 * n2 * (c + n2 * d + n2 * n2 * e)
    return math.copysign((2 + cos * (sin - 2)) * (math.pi / 4) + t + t * n * series, y)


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
