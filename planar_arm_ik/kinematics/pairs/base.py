"""What the solver asks of a pair."""

from __future__ import annotations

import math
from typing import Protocol, TypeAlias

import numpy as np

from ...ideal.arm import Arm, Solutions
from ...ideal.classification import State
from ...kernel.numeric import Array, Complex, Real, wrap

#: The planar angles of A and of B, each None if it has no pose; whether they coincide; the state.
Branches: TypeAlias = tuple[list[float] | None, list[float] | None, bool, State]

#: Two poses that differ by less, in every joint, are one. Rounding alone parts flat ones by 1e-8.
ONE_POSE = 1e-7
#: An angle this far past a limit can be put on it, and the tip stays exact.
ROUNDING = 1e-11


class Pair(Protocol):
    """Two inverse kinematics. Only a pair with a tool link heeds ``angle``, the tool's."""

    arm: Arm
    #: Whether finding no pose proves that there is none.
    exact: bool

    def solve(self, x: float, y: float, angle: float) -> Branches | None:
        """Return the branches for one target, or None if neither has a pose."""

    def solve_many(self, x: Array, y: Array, angles: Real) -> Solutions:
        """Return the branches for many targets, with NaN where one has no pose."""

    def nearest(self, targets: Complex) -> Complex:
        """Return the reachable point nearest to each target."""


def sides(arm: Arm) -> tuple[float, float]:
    """Return the way that A bends, and B: -1 is to the right."""
    return (1.0, -1.0) if arm.mirrored else (-1.0, 1.0)


def branches(a: list[float] | None, b: list[float] | None, state: State) -> Branches | None:
    """Label the poses that were found for one target."""
    if a is None or b is None:
        return None if a is b else (a, b, False, state)
    for first, second in zip(a, b, strict=True):
        if abs(math.remainder(first - second, math.tau)) > ONE_POSE:
            return a, b, False, state
    return a, a, True, state


def solutions(a: Array, b: Array, arm: Arm, radii: Array) -> Solutions:
    """Label the poses that were found for many targets, as :func:`branches` does for one."""
    rows = np.flatnonzero(abs(wrap(a[:, -1] - b[:, -1])) <= ONE_POSE)
    rows = rows[(abs(wrap(a[rows] - b[rows])) <= ONE_POSE).all(axis=1)]
    coincide = np.zeros(len(a), bool)
    coincide[rows], b[rows] = True, a[rows]
    reachable = ~(np.isnan(a[:, 0]) & np.isnan(b[:, 0]))
    return Solutions(a, b, coincide, reachable, arm.states_at(np.where(reachable, radii, np.nan)))


def as_list(pose: Array) -> list[float] | None:
    """Return one row of a batch as :class:`Branches` holds it."""
    return None if math.isnan(pose[0]) else pose.tolist()
