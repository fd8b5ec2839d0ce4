"""Angles on the circle, and the arithmetic that floats and arrays share."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.intp]
Mask: TypeAlias = NDArray[np.bool_]
#: A float, or an array of them: formulas that take one are written once for both.
Real: TypeAlias = Any


class Ops(NamedTuple):
    """The functions that differ between one float and an array of floats."""

    sqrt: Callable[[Real], Real]
    atan: Callable[[Real], Real]
    min: Callable[[Real, Real], Real]
    max: Callable[[Real, Real], Real]


SCALAR = Ops(math.sqrt, math.atan, min, max)
VECTOR = Ops(np.sqrt, np.arctan, np.minimum, np.maximum)


def bisect_many(edges: Array, values: Array) -> NDArray[np.uint8]:
    """Return how many of up to 255 edges each value has reached; none for NaN.

    For so few edges, comparing with them all is several times faster than ``searchsorted``.
    """
    return np.add.reduce((values >= edges[:, None]).view(np.uint8), axis=0, dtype=np.uint8)


def wrap(angles: Real) -> Array:
    """Return the whole-turn equivalents in [-pi, pi]."""
    turns = np.rint(angles / math.tau)
    turns *= -math.tau
    turns += angles
    return turns


def unwrap(rows: Array) -> Array:
    """Remove whole turns between successive rows.

    Unlike ``numpy.unwrap`` this counts turns as integers, so no rounding error builds up.
    """
    turns = np.zeros_like(rows)
    np.cumsum(np.rint(np.diff(rows, axis=0) / math.tau), axis=0, out=turns[1:])
    return rows - math.tau * turns
