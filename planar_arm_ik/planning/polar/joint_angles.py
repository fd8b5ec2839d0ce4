"""Turn a polar path of the tip into a joint path on the paper's pair."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from ...ideal.arm import Arm, Branch
from ...kernel.numeric import Array, Indices, unwrap, wrap
from ...kinematics.robot import Robot
from ..joint_path import JointPath
from ..paths.sampling import distinct, refined, subdivided
from ..paths.tip_path import gauge_of
from ..request import Fineness
from .geometry import Legs, meeting_radii


class _BarredError(Exception):
    """A joint is well outside its limits, in any of its turns."""


def sample(
    robot: Robot, legs: Legs, branches: Sequence[Branch], heights: Array, fineness: Fineness
) -> JointPath | None:
    """Return the joint path along some legs; or None, as soon as it is plainly past a limit.

    Args:
        robot: the robot.
        legs: as ``geometry.cut`` returns them.
        branches: the branch to take on each leg.
        heights: the tip's height at the start of each leg, and at the end of the last.
        fineness: of the samples.
    """
    curve, gauge = _Curve(robot.arm, legs, branches), gauge_of(robot, fineness, every_joint=False)
    centres, halves = np.array([joint.span for _, joint in robot.turning]).T
    whole, reach = np.arange(len(legs) + 1.0), robot.arm.max_reach

    def look(marks: Array) -> tuple[JointPath, Indices, Array]:
        progress, places, angles = curve.at(marks)
        if robot.limited and (abs(wrap(angles - centres)) > halves + 0.01).any():
            raise _BarredError
        poses = robot.values(angles, np.interp(progress, whole, heights))
        kept, corners = distinct(poses, marks % 1 == 0)
        path, places = JointPath.through(poses[kept], corners), places[kept]
        rises, sweeps = abs(places[1:] - places[:-1]).T
        needs = gauge.needs(path, places[1:, 0] / reach * sweeps**2)  # an arc sags as well
        # Steps that are short in the plane miss no feature of the posture.
        features = np.maximum(rises / (0.05 * reach), sweeps / 0.1)
        return path, kept, np.maximum(needs, features)

    try:
        return refined(subdivided(whole, np.where(curve.eased.any(axis=0), 4.0, 1.0)), look)
    except _BarredError:
        return None


class _Curve:
    """Planar joint angles along some legs."""

    def __init__(self, arm: Arm, legs: Legs, branches: Sequence[Branch]) -> None:
        self._arm, self._on_b = arm, np.array(branches) == 'b'
        self._places = np.array([legs[0].start, *(leg.end for leg in legs)])
        self._arcs = np.array([leg.arc for leg in legs])
        radii, bearings = self._places.T
        self._sweeps = bearings[1:] - bearings[:-1]
        turns = np.exp(1j * self._sweeps)
        self._chords = radii[1:] * turns - radii[:-1]
        singular = [z or -math.inf for z in (arm.min_reach, *meeting_radii(arm), arm.max_reach)]
        on_one = (abs(radii[:, None] - singular) <= arm.tolerance).any(axis=1)
        radial = abs(np.array([self._chords, self._chords / turns]).real) > 0.01 * abs(self._chords)
        #: Whether each leg starts, and ends, on a singular radius other than along a tangent.
        self.eased = np.array([on_one[:-1], on_one[1:]]) & radial & ~self._arcs

    def at(self, marks: Array) -> tuple[Array, Array, Array]:
        """Return the eased marks, the radius and bearing at each, and the unwrapped angles."""
        leg = np.minimum(marks.astype(int), len(self._arcs) - 1)
        u, places, arcs = marks - leg, self._places[leg], self._arcs[leg]
        # Joints move like the root of the distance from a singular radius: undo that.
        t = u + u * (1 - u) * (self.eased[1][leg] * u - self.eased[0][leg] * (1 - u))
        points = places[:, 0] + t * self._chords[leg]
        np.copyto(places[:, 0], abs(points), where=~arcs)
        places[:, 1] += np.where(arcs, t * self._sweeps[leg], np.arctan2(points.imag, points.real))
        places[-1] = self._places[-1]
        a, b = self._arm.solve_polar(places[:, 0], np.zeros(len(marks)))
        angles = unwrap(np.where(self._on_b[leg, None], b, a))
        angles[:, 0] += places[:, 1]
        return leg + t, places, angles
