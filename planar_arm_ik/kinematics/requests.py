"""Check what a caller wants of the tool: nothing, an angle, or an orientation."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InvalidTargetError
from ..kernel.numeric import Array
from .rotations import Quaternion


def one_angle(value: Any) -> float:
    """Return a tool angle as a finite float."""
    try:
        angle = float(value)
    except (TypeError, ValueError, OverflowError):
        angle = math.nan
    if not math.isfinite(angle):
        raise InvalidTargetError(
            f'tool_angle must be a finite number of radians, not {value!r:.80}'
        )
    return angle


def one_orientation(value: Any) -> Quaternion:
    """Return an orientation as a unit quaternion."""
    try:
        x, y, z, w = value
        x, y, z, w = float(x) / 2, float(y) / 2, float(z) / 2, float(w) / 2  # lest they overflow
    except (TypeError, ValueError, OverflowError):
        x = y = z = w = math.nan
    if not 0 < (length := math.hypot(x, y, z, w)) < math.inf:
        raise InvalidTargetError(
            f'the orientation {value!r:.80} is no rotation; give a quaternion (x, y, z, w) of '
            'finite numbers that are not all zero, such as (0, 0, 0, 1)'
        )
    return x / length, y / length, z / length, w / length


def many_angles(values: ArrayLike, count: int) -> Array:
    """Return a tool angle for each target, ``(m,)``, with NaN for one that is not finite."""
    angles = _for_each(values, (count,), 'tool_angles must be one number')
    return np.where(np.isfinite(angles), angles, np.nan)


def many_orientations(values: ArrayLike, count: int) -> Array:
    """Return a unit quaternion for each target, ``(4, m)``, with NaN for what is no rotation."""
    rows = _for_each(values, (count, 4), 'orientations must be one quaternion (x, y, z, w)').T
    with np.errstate(invalid='ignore'):
        rows = rows / abs(rows).max(axis=0)
        return np.asarray(rows / np.linalg.norm(rows, axis=0))


def _for_each(values: ArrayLike, shape: tuple[int, ...], rule: str) -> Array:
    try:
        array = np.asarray(values, dtype=float)
        if array.shape in (shape, shape[1:]) or array.size == shape[0] == 0:
            return np.broadcast_to(array, shape) if array.size else np.empty(shape)
    except (TypeError, ValueError, OverflowError):
        pass
    raise InvalidTargetError(f'{rule}, or one for each of the {shape[0]} targets')
