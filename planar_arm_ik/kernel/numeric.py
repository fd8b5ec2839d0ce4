"""The types of arrays and vectors, and arrays of angles."""

from __future__ import annotations

import math
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
Complex: TypeAlias = NDArray[np.complex128]  # points of a plane
Indices: TypeAlias = NDArray[np.intp]
Mask: TypeAlias = NDArray[np.bool_]
Vector: TypeAlias = tuple[float, float, float]
Quaternion: TypeAlias = tuple[float, float, float, float]  # x, y, z, w


def wrap(angles: Array) -> Array:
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
