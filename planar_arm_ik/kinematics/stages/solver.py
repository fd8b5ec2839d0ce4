"""A target's way through a robot: mount and tool, planar pair, joint values.

The stages are chosen when the solver is built. Their formulas serve floats and arrays alike, so
only the order of calls stands twice here: once for one target, where NumPy would be slow, and
once for many.
"""

from __future__ import annotations

from functools import partial
from math import atan2, hypot
from typing import TYPE_CHECKING

import numpy as np
from numpy import array

from ...ideal.arm import Arm, Solutions
from ...kernel.numeric import ARRAYS, FLOATS, Array, Complex, Mask, Maths, Real
from ..joints import Joint, Span
from ..pairs import AngledPair, Chain, IdealPair, Pair, limited_pair
from ..plane import Point
from ..rotations import Vector
from ..solutions import RobotSolution, RobotSolutions
from .aiming import AngleAiming, PointAiming, PoseAiming
from .joint_values import JointValues
from .mounts import AT_BASE, TurretMount

if TYPE_CHECKING:
    from ..robot import Robot

#: Stands in for the base, so that a target there can still have a bearing.
_SPECK = 1e-90
#: A target further away, in reaches, is brought in to this before its nearest point is sought.
_FAR = 1e7

_new = tuple.__new__  # builds a named tuple without a call into Python


class Solver:
    """Solves one kind of request. Targets are in the frame of the robot's plane."""

    def __init__(self, robot: Robot, kind: type[PointAiming]) -> None:
        self.aiming = kind(robot)
        joints, tool = list(robot.turning), robot.tool
        tool_joint = [(i, tool.mapped(j)) for i, j in enumerate(robot.joints) if i == tool.index]
        if isinstance(self.aiming, AngleAiming):
            joints += tool_joint * tool.is_wrist
            self.pair: Pair = _angled_pair(robot, joints)
        else:
            self.pair = _point_pair(robot, joints)
        #: The ranges of the pair's joints, and then of the one that takes a tool angle.
        self.spans = _spans(robot, joints)
        joints += [robot.mounted] if robot.mounted else []
        joints += tool_joint * (tool.rolls and kind is PoseAiming)
        self.values = JointValues(robot, joints, isinstance(self.pair, IdealPair))
        self._robot, self._mount = robot, robot.mount
        self._aims, self._lift, self._projects = self.aiming.aims, robot.lift, robot.mount.projects
        self._turns = isinstance(robot.mount, TurretMount)
        self._at_base = AT_BASE * robot.arm.max_reach
        # The values that follow the pair's angles, as a slice of (the mount's, the roll's).
        self._more = slice(0 if robot.mounted else 1, None)
        self._has_more = bool(robot.mounted) or (tool.rolls and kind is PoseAiming)

    def solve(
        self, at: Point, wanted: Real, after: RobotSolution | None, clamped: bool = False
    ) -> RobotSolution | None:
        """Return both branches for one target, or None if neither has a pose."""
        bearing = after.bearing if after else 0.0
        for aim in self._aims(at, wanted, bearing, FLOATS):
            value, x, y, off, hand, angle, roll, allowed = aim
            if not allowed:
                continue
            u, v = x - hand[0], y - hand[1]
            if abs(u) <= self._at_base and hypot(u, v) <= self._at_base:
                u, v = self._base_towards(bearing, FLOATS)
            if found := self.pair.solve(u, v, angle):
                break
        else:
            return None
        a, b, coincide, state = found
        if self._has_more:
            more = [value, roll][self._more]
            a, b = a and a + more, b and b + more
        a_values, a_outside = self.values.one(a, after and after.a)
        if b is a and not after:
            b_values, b_outside = a_values, a_outside
        else:
            b_values, b_outside = self.values.one(b, after and after.b)
        off = off if self._projects else 0.0
        return _new(RobotSolution, (
            array(a_values), array(b_values), coincide, state, a_outside, b_outside,
            self._lift(at[0], at[1], at[2] - off), hypot(x, y),
            value if self._turns else atan2(v + 0.0, u), abs(off), clamped,
        ))  # fmt: skip

    def solve_many(
        self, at: Vector, wanted: Real, bearings: Real = 0.0
    ) -> tuple[RobotSolutions, Array]:
        """Return both branches for many targets, and each one's bearing; NaN if it has none."""
        count = len(at[0])
        solved: Solutions | None = None
        chosen = np.full((4, count), np.nan)  # the mount's value, the roll, the offset, the bearing
        pending = np.isfinite(at[0] + at[1] + at[2])
        for aim in self.aiming.aims(at, wanted, bearings, ARRAYS):
            value, x, y, off, hand, angle, roll, allowed = aim
            if solved and not (pending & allowed).any():
                continue
            u, v = np.where(pending & allowed, x - hand[0], np.nan), y - hand[1]
            at_base = (abs(u) <= self._at_base) & (abs(v) <= self._at_base)
            if at_base.any():
                at_base &= np.hypot(u, v) <= self._at_base
                u, v = np.where(
                    at_base, np.reshape(self._base_towards(bearings, ARRAYS), (2, -1)), [u, v]
                )
            found = self.pair.solve_many(u, v, angle)
            if isinstance(self._mount, TurretMount):
                own = np.where(self._mount.on_axis(at, ARRAYS), np.nan, value)
            else:
                own = np.where(at_base, np.nan, np.arctan2(v + 0.0, u))
            # A refused target still has a distance from a fixed plane.
            rows = found.reachable if solved else slice(None)
            for row, new in zip(chosen, (value, roll, off, own), strict=True):
                row[rows] = np.broadcast_to(new, count)[rows]
            solved = _merged(solved, found, found.reachable) if solved else found
            pending &= ~found.reachable
        assert solved is not None
        more = list(chosen[:2][self._more])
        (a, a_within), (b, b_within) = (self.values.many(q, more) for q in solved[:2])
        distances = abs(chosen[2]) if self._projects else np.zeros(count)
        result = RobotSolutions(a, b, *solved[2:], a_within, b_within, distances)
        return result, np.where(solved.reachable, chosen[3], np.nan)

    def nearest(self, at: Vector, wanted: Real, bearings: Real = 0.0) -> tuple[Vector, Array]:
        """Return the nearest reachable point to each of many targets, and how far that is."""
        given = np.array(at)
        spread = abs(given[: 2 if self._projects else 3]).max(axis=0)
        x, y, height = given / np.maximum(spread / (_FAR * self._robot.arm.max_reach), 1.0)
        at = x, y, at[2] if self._projects else height
        options = []
        for value, _, _, _, hand, *_ in self.aiming.aims(at, wanted, bearings, ARRAYS):
            reach = partial(self._reach, hand[0] + 1j * hand[1], bearings)
            options.append(np.broadcast_arrays(*self._mount.nearest(at, hand[2], value, reach)))
        points = np.array(options)
        best = np.square(points - at).sum(axis=1).argmin(axis=0)
        x, y, height = nearest = points[best, :, np.arange(len(best))].T
        return (x, y, height), np.hypot.reduce(nearest - given, axis=0)

    def _reach(self, hand: Real, bearings: Real, targets: Complex) -> Complex:
        (u, v), wrists = self._base_towards(bearings, ARRAYS), targets - hand
        wrists = np.where(abs(wrists) <= self._at_base, u + 1j * v, wrists)
        return np.asarray(self.pair.nearest(wrists) + hand)

    def _base_towards(self, bearing: Real, maths: Maths) -> tuple[Real, Real]:
        """Return a speck off the base. A turret has taken the bearing for itself."""
        bearing = 0.0 * bearing if self._turns else bearing
        return _SPECK * maths.cos(bearing), _SPECK * maths.sin(bearing)


def _merged(solved: Solutions, found: Solutions, rows: Mask) -> Solutions:
    for column, new in zip(solved, found, strict=True):
        column[rows] = new[rows]  # type: ignore[index]
    return solved


def _spans(robot: Robot, joints: list[tuple[int, Joint]]) -> list[Span]:
    return [joint.span if robot.keep_limits else Span() for _, joint in joints]


def _point_pair(robot: Robot, joints: list[tuple[int, Joint]]) -> Pair:
    """Return the pair for the first links of the arm: the paper's, unless limits are to be kept."""
    arm = robot.arm.shortened() if len(joints) < len(robot.turning) else robot.arm
    if robot.keep_limits and any(joint.limited for _, joint in joints):
        if len(robot.turning) == 2 and not robot.turret:
            arm = _handed_as_in_the_paper(arm)
        return limited_pair(arm, Chain.of(arm.lengths, _spans(robot, joints)))
    return IdealPair(arm)


def _handed_as_in_the_paper(arm: Arm) -> Arm:
    """A limited A bends right, but the paper's bends left where the second link is the longer."""
    bend = arm.solve(max(arm.lengths), 0.0).a[1]
    return arm if (bend < 0) != arm.mirrored else Arm(arm.lengths, arm.posture, not arm.mirrored)


def _angled_pair(robot: Robot, joints: list[tuple[int, Joint]]) -> AngledPair:
    """Return the pair in which the last of these joints takes the tool's angle."""
    pair = robot.point_solver.pair if robot.tool.is_wrist else _point_pair(robot, joints[:-1])
    chain = Chain.of([*pair.arm.lengths, 0.0], _spans(robot, joints))
    return AngledPair(pair, chain, robot.position_error)
