"""Angles on the circle, and the arithmetic that floats and arrays share."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
Complex: TypeAlias = NDArray[np.complex128]  # points of a plane
Indices: TypeAlias = NDArray[np.intp]
Mask: TypeAlias = NDArray[np.bool_]
#: A float, or an array of them: formulas that take one are written once for both.
Real: TypeAlias = Any

_SCRATCH = 200_000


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


def moduli(points: Complex) -> Array:
    """Return each point's distance from the origin."""
    return np.asarray(np.abs(points))


def unwrap(rows: Array) -> Array:
    """Remove whole turns between successive rows.

    Unlike ``numpy.unwrap`` this counts turns as integers, so no rounding error builds up.
    """
    turns = np.zeros_like(rows)
    np.cumsum(np.rint(np.diff(rows, axis=0) / math.tau), axis=0, out=turns[1:])
    return rows - math.tau * turns


def _clip(value: float, low: float, high: float) -> float:
    return low if value < low else high if value > high else value


def _wrap(angle: float) -> float:
    return math.remainder(angle, math.tau)


def _onto_arc(angle: float, centre: float, half: float) -> float:
    turn = math.remainder(angle - centre, math.tau)
    return centre + (-half if turn < -half else half if turn > half else turn)


def _onto_arcs(angles: Real, centres: Real, halves: Real) -> Real:
    return centres + np.clip(wrap(angles - centres), -halves, halves)


def _where(condition: bool, yes: float, no: float) -> float:
    return yes if condition else no


@dataclass(frozen=True, slots=True)
class Maths:
    """What a stage of the solver needs to serve one target and many with the same lines."""

    sqrt: Callable[[Real], Real]
    cos: Callable[[Real], Real]
    sin: Callable[[Real], Real]
    atan2: Callable[[Real, Real], Real]
    hypot: Callable[[Real, Real], Real]
    wrap: Callable[[Real], Real]
    clip: Callable[[Real, Real, Real], Real]
    where: Callable[[Real, Real, Real], Real]
    any: Callable[[Real], Real]
    #: Return the nearest angle that is at most so far from a centre.
    onto_arc: Callable[[Real, Real, Real], Real]


FLOATS = Maths(
    math.sqrt, math.cos, math.sin, math.atan2, math.hypot, _wrap, _clip, _where, bool, _onto_arc
)
ARRAYS = Maths(
    np.sqrt, np.cos, np.sin, np.arctan2, np.hypot, wrap, np.clip, np.where, np.any, _onto_arcs
)


def chunks(rows: int, width: int) -> Iterator[slice]:
    """Split rows that each need ``width`` values of scratch memory, so that it stays small."""
    size = max(_SCRATCH // max(width, 1), 1)
    return (slice(start, start + size) for start in range(0, rows, size))
