"""What a robot's solver returns."""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..ideal.classification import State
from ..kernel.numeric import Array, Mask
from .forward import KinematicChain
from .plane import Point
from .quaternions import Quaternion


class _Solution(NamedTuple):
    a: Array
    b: Array
    coincide: bool
    state: State
    a_outside: tuple[str, ...]  # the joints that are outside their limits; all, for no pose
    b_outside: tuple[str, ...]
    tip: Point  # where the tip goes, in the base frame
    radius: float  # from the first joint of the planar arm to the tip
    bearing: float  # the turret's angle; else the tip's bearing, or the wrist's under a tool angle
    plane_distance: float  # how far the target was off the plane; zero with a slide or a turret
    clamped: bool


class RobotSolution(_Solution):
    """Both branches for one target, as values of the robot's own joints.

    With ``keep_limits``, a branch that has no pose for the target is NaN.
    """

    #: The robot's chain and the orientation that it was asked for, if there was one.
    aimed: tuple[KinematicChain, Quaternion] | None = None

    @cached_property
    def orientation_error(self) -> float:
        """The angle by which the tip link misses a whole orientation, on the worse branch."""
        return float(_missed(self.a, self.b, *self.aimed)) if self.aimed else 0.0

    def __getstate__(self) -> dict[str, float]:
        return {'orientation_error': self.orientation_error}  # and not the whole robot

    @property
    def a_within_limits(self) -> bool:
        """Whether branch A is a pose with every joint within its limits."""
        return not self.a_outside

    @property
    def b_within_limits(self) -> bool:
        """Whether branch B is a pose with every joint within its limits."""
        return not self.b_outside


class _Solutions(NamedTuple):
    a: Array
    b: Array
    coincide: Mask
    reachable: Mask
    states: NDArray[np.object_]  # of State
    a_within_limits: Mask
    b_within_limits: Mask
    plane_distances: Array


class RobotSolutions(_Solutions):
    """Both branches for ``m`` targets. Where ``reachable`` is false the values are NaN."""

    aimed: tuple[KinematicChain, Array] | None = None

    @cached_property
    def orientation_errors(self) -> Array | None:
        """``RobotSolution.orientation_error`` for each row, if orientations were given."""
        return _missed(self.a, self.b, *self.aimed) if self.aimed else None

    def __getstate__(self) -> dict[str, Array | None]:
        return {'orientation_errors': self.orientation_errors}


def _missed(a: Array, b: Array, chain: KinematicChain, wanted: Quaternion | Array) -> Array:
    return np.asarray(np.fmax(chain.missed(a, wanted), chain.missed(b, wanted)))
