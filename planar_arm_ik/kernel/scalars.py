"""Small functions of one number, on the line and on the circle."""

import math


def clip(value: float, low: float, high: float) -> float:
    """Return the nearest number from ``low`` to ``high``. NaN stays NaN."""
    return low if value < low else high if value > high else value


def wrap(angle: float) -> float:
    """Return the same direction, from -pi to pi."""
    return angle if -math.pi <= angle <= math.pi else math.remainder(angle, math.tau)


def onto_arc(angle: float, centre: float, half_width: float) -> float:
    """Return the nearest direction that is at most ``half_width`` from ``centre``."""
    return centre + clip(wrap(angle - centre), -half_width, half_width)
