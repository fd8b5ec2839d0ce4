"""The tool stage: from what is wanted of the tip to a target for the planar pair.

There is a class for each kind of request: a point, a point and a tool angle, or a whole pose.
Each yields *aims*, the best first, one for each side from which the mount can meet the target.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, TypeAlias

from ...kernel.numeric import Maths, Real
from ..joints import Span
from ..rotations import IDENTITY, Quaternion, Vector, Z, about, inverse, product, rotated, twist
from .mounts import TurretMount

if TYPE_CHECKING:
    from ..robot import Robot

#: The mount's placement of the tip (its value, x, y, and the distance off the plane); from the
#: pair's target to the tip, in the moved plane; the pair's tool angle; the roll; whether allowed.
Aim: TypeAlias = tuple[Real, Real, Real, Real, Vector, Real, Real, Real]

_NO_HAND: Vector = (0.0, 0.0, 0.0)
#: An orientation that is missed by less than this, in radians, was meant to be met.
_MEANT = 0.02


class PointAiming:
    """The tip goes to a point, and the tool's joint stays at rest."""

    def __init__(self, robot: Robot, slack: float = 0.0) -> None:
        self._mount = robot.mount
        self._is_fixed = robot.mount.projects
        self._allowance = math.inf if robot.mount.projects else robot.arm.tolerance / 2 + slack

    def aims(self, at: Vector, wanted: Real, bearing: Real, maths: Maths) -> Iterable[Aim]:
        """Return the aims for a target in the plane's frame."""
        if self._is_fixed:
            return ((0.0, at[0], at[1], at[2], _NO_HAND, 0.0, 0.0, True),)
        return self._placed(at, bearing, maths)

    def _placed(self, at: Vector, bearing: Real, maths: Maths) -> Iterator[Aim]:
        for side in self._mount.sides:
            value, x, y, off = self._mount.place(at, 0.0, side, bearing, maths)
            yield value, x, y, off, _NO_HAND, 0.0, 0.0, abs(off) <= self._allowance


class AngleAiming(PointAiming):
    """The tool also takes an angle in the plane, so the pair's target is the wrist."""

    def __init__(self, robot: Robot) -> None:
        super().__init__(robot, robot.position_error)
        length = robot.arm.lengths[-1]
        self._tool, self._heading = robot.tool, robot.tool.heading(length)
        self._length = 0.0 if robot.tool.is_wrist else length

    def aims(self, at: Vector, wanted: Real, bearing: Real, maths: Maths) -> Iterator[Aim]:
        """Yield the aims for a target and a tool angle."""
        angle = maths.wrap(wanted - self._heading)
        hand = self._length * maths.cos(angle), self._length * maths.sin(angle), 0.0
        for value, x, y, off, _, _, _, allowed in self._placed(at, bearing, maths):
            yield value, x, y, off, hand, angle, 0.0, allowed

    def tool_angle(self, aim: Aim) -> Real:
        """Return the tool angle that an aim asks for."""
        return aim[5] + self._heading


class PoseAiming(AngleAiming):
    """The tool comes as near to an orientation as its angle, and perhaps a roll, can take it."""

    def __init__(self, robot: Robot) -> None:
        super().__init__(robot)
        tool = robot.tool
        self._to_plane, self._to_link = inverse(robot.plane.quaternion), inverse(tool.frame)
        self._axis_heading = math.atan2(tool.axis[1], tool.axis[0])
        self._is_off_axis = any(tool.lever)
        self._noise = robot.tolerance / robot.arm.max_reach
        self._rolls = Span()
        if tool.rolls and robot.keep_limits and tool.index is not None:
            self._rolls = tool.mapped(robot.joints[tool.index]).span

    def aims(self, at: Vector, wanted: Real, bearing: Real, maths: Maths) -> Iterator[Aim]:
        """Yield the aims for a target and a unit quaternion.

        A turret faces the target, unless the orientation can be met only over the arm's back.
        """
        link = product(self._to_plane, wanted)
        if self._to_link != IDENTITY:
            link = product(link, self._to_link)
        if self._is_off_axis:  # the roll does not move the nearest point of its own axis
            x, y, z = rotated(link, self._tool.lever)
            anchor: Vector = at[0] - x, at[1] - y, at[2] - z
        else:
            anchor = at
        mount = self._mount
        if not isinstance(mount, TurretMount):
            yield self._aim(at, anchor, link, 1.0, bearing, maths)[0]
            return
        if maths.any(on_axis := mount.on_axis(anchor, maths)):
            bearing = maths.where(on_axis, self._bearing(link, bearing, maths), bearing)

        facing, missed = self._aim(at, anchor, link, 1.0, bearing, maths)
        if maths.any(is_met := facing[-1] & (missed <= 20 * self._noise)):
            yield *facing[:-1], is_met
        back, also_missed = self._aim(at, anchor, link, -1.0, bearing, maths)
        is_better = (also_missed < _MEANT) & (20 * also_missed < missed) & (missed > self._noise)
        yield *back[:-1], back[-1] & is_better
        yield *facing[:-1], facing[-1] & ((missed < _MEANT) | (also_missed >= _MEANT))
        yield *back[:-1], back[-1] & ((also_missed < _MEANT) | (missed >= _MEANT))

    def _aim(
        self, at: Vector, anchor: Vector, link: Quaternion, side: float, bearing: Real, maths: Maths
    ) -> tuple[Aim, Real]:
        """Return the aim from one side, and the angle by which it misses the orientation."""
        mount, tool = self._mount, self._tool
        value, x, y, off = mount.place(anchor, -tool.lever[2], side, bearing, maths)
        link = mount.turned(-value, link, maths)
        along, across, lift, roll, fits = self._length, 0.0, 0.0, 0.0, True
        if tool.rolls:
            u, v, _ = rotated(link, tool.axis)
            angle = maths.atan2(v, u) - self._axis_heading
            wanted, missed = twist(product(about(Z, -angle, maths), link), tool.axis, maths)
            roll = self._rolls.clip(wanted, maths)
            fits = abs(maths.wrap(roll - wanted)) <= 20 * self._noise
        else:
            angle, missed = twist(link, Z, maths)
        if self._is_off_axis:  # with the angles settled, place the tip itself, so that it is exact
            along, across, lift = tool.shift(roll, maths)
            along = along + self._length
            value, x, y, off = mount.adjust(at, lift, value, maths)
        cos, sin = maths.cos(angle), maths.sin(angle)
        hand = along * cos - across * sin, along * sin + across * cos, lift
        return (value, x, y, off, hand, angle, roll, fits & (abs(off) <= self._allowance)), missed

    def _bearing(self, link: Quaternion, otherwise: Real, maths: Maths) -> Real:
        """Return the turret's angle that an orientation implies, for a target on the axis."""
        if not self._tool.rolls:
            x, _, z = rotated(link, Z)
            return maths.where(maths.hypot(x, z) > 1e-9, maths.atan2(x, z), otherwise)
        x, _, z = rotated(link, self._tool.axis)
        turn = maths.wrap(2 * (maths.atan2(-z, x) - otherwise)) / 2  # the axis is a line
        return otherwise + maths.where(maths.hypot(x, z) > 20 * self._noise, turn, 0.0)
