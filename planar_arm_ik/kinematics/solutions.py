"""What a robot's solver returns."""

from __future__ import annotations

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..ideal.classification import State
from ..kernel.numeric import FLOATS, Array, Mask
from .body import Body
from .plane import Point
from .rotations import Quaternion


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

    #: The robot and the orientation that it was asked for, if there was one.
    aimed: tuple[Body, Quaternion] | None = None

    @cached_property
    def orientation_error(self) -> float:
        """The angle by which the tip link misses a whole orientation, on the worse branch."""
        if not self.aimed:
            return 0.0
        (robot, wanted), poses = self.aimed, (self.a.tolist(), self.b.tolist())
        return float(max(robot.missed(q, wanted, FLOATS) for q in poses if not math.isnan(q[0])))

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

    #: ``RobotSolution.orientation_error`` for each row, if orientations were given.
    orientation_errors: Array | None = None
