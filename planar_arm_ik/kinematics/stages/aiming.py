# cython: auto_pickle=False, infer_types=True
"""The tool stage: from what is wanted of the tip to a target for the planar pair.

There is a class for each kind of request: a point, a point and a tool angle, or a whole pose. An
*aim* is for one of the sides from which the mount can meet the target.
"""

import math

from ...kernel import scalars
from .. import quaternions
from ..joints import Span
from ..quaternions import Quaternion
from ..tool import Tool
from .attempt import Attempt
from .mounts import Mount


class PointAiming:
    """The tip goes to a point, which may be ``allowance`` off the plane. The tool stays at rest.

    Attributes:
        width: how many numbers say what is wanted of the tool.
        heading: the tool angle, less the pitch.
    """

    def __init__(self, mount: Mount, allowance: float) -> None:
        self.mount, self.width, self.heading = mount, 0, 0.0
        self._allowance = math.inf if mount.projects else allowance

    def aim(self, attempt: Attempt, side: float) -> None:
        """Place the mount, and work out the tool's part."""
        self.mount.place(attempt, attempt.at, 0.0, side, attempt.bearing)
        attempt.side, attempt.hand = side, (0.0, 0.0, 0.0)
        attempt.allowed = abs(attempt.off) <= self._allowance


class AngleAiming(PointAiming):
    """The tool also takes an angle, so the pair's target is ``length`` short of the tip."""

    def __init__(self, mount: Mount, allowance: float, tool: Tool, length: float) -> None:
        PointAiming.__init__(self, mount, allowance)
        self.width, self.heading, self._length = 1, tool.heading, length

    def aim(self, attempt: Attempt, side: float) -> None:
        """Place the mount, and point the last link."""
        PointAiming.aim(self, attempt, side)
        attempt.pitch = pitch = scalars.wrap(attempt.angle - self.heading)
        attempt.hand = self._length * math.cos(pitch), self._length * math.sin(pitch), 0.0


class PoseAiming(AngleAiming):
    """The tool comes as near to an orientation as its pitch, and perhaps a roll, can take it.

    Args:
        mount, allowance, tool, length: as above.
        plane: the plane's orientation.
        rolls: the roll's range, counted from rest.
        pitch: that of a tool which a linkage keeps level; else NaN.
        noise: an angle up to this may be due to rounding, or to axes that are not quite parallel.
    """

    def __init__(
        self,
        mount: Mount,
        allowance: float,
        tool: Tool,
        length: float,
        *,
        plane: Quaternion,
        rolls: Span,
        pitch: float,
        noise: float,
    ) -> None:
        AngleAiming.__init__(self, mount, allowance, tool, length)
        self.width, self.noise, self.pitch = 4, noise, pitch
        self._to_plane, self._to_link = quaternions.inverse(plane), quaternions.inverse(tool.frame)
        self.rolls, self.lever = tool.rolls, tool.lever
        self.axis = tool.axis if tool.rolls else (0.0, 0.0, 1.0)
        self._is_off_axis = any(tool.lever)
        self._axis_in_plane = math.hypot(self.axis[0], self.axis[1])
        self._tip_axis = quaternions.rotated(self._to_link, self.axis)  # in the tip link's frame
        self._tip_lever = quaternions.rotated(self._to_link, self.lever)
        quarter = quaternions.about(self.axis, math.pi / 2)
        self._quarter_rolled = quaternions.rotated(quarter, self.lever)
        self.roll_centre, self.roll_half = rolls

    def aim(self, attempt: Attempt, side: float) -> None:
        """Place the mount, point the last link, and roll the tool."""
        self.orient(attempt)
        self.begin(attempt, side, self.pitch)
        self.complete(attempt)

    def orient(self, attempt: Attempt) -> None:
        """Do the part of an aim that is the same from either side."""
        in_plane = quaternions.product(self._to_plane, attempt.rotation)
        # The roll does not move the nearest point of its own axis.
        lever = quaternions.rotated(in_plane, self._tip_lever)
        attempt.anchor = quaternions.shifted(attempt.at, -1.0, lever)
        attempt.axis = quaternions.rotated(in_plane, self._tip_axis)
        attempt.link = quaternions.product(in_plane, self._to_link)

    def begin(self, attempt: Attempt, side: float, pitch: float) -> None:
        """Go on until it is known what is ``missed``. A pitch of NaN is free to choose."""
        attempt.side, attempt.pitch = side, pitch
        if self.mount.on_axis(attempt.anchor[0], attempt.anchor[2]):
            self._place_on_axis(attempt)
        else:
            self.mount.place(attempt, attempt.anchor, -self.lever[2], side, 0.0)
        # Only the turret and the pitch move the roll's axis, so compare it with the wanted one.
        x, y, z = attempt.axis
        x, z = x * attempt.cos - z * attempt.sin, x * attempt.sin + z * attempt.cos - self.axis[2]
        if math.isnan(pitch):  # the best one leaves only a difference in how far each axis leans
            x, y = math.sqrt(x * x + y * y) - self._axis_in_plane, 0.0
        else:
            u, v = scalars.rotated(self.axis[0], self.axis[1], pitch)
            x, y = x - u, y - v
        chord = math.sqrt(x * x + y * y + z * z)
        attempt.missed = chord if chord < 1e-8 else 2 * math.asin(min(chord / 2, 1.0))

    def complete(self, attempt: Attempt) -> None:
        """Do the rest of it."""
        self._turn_tool(attempt, attempt.pitch)
        if self._is_off_axis:  # with the angles settled, place the tip itself, so that it is exact
            self.mount.adjust(attempt, attempt.hand[2])
        attempt.allowed = abs(attempt.off) <= self._allowance

    def _turn_tool(self, attempt: Attempt, pitch: float) -> None:
        """Give what the turret leaves of the orientation to the pitch and to any roll."""
        left = quaternions.turned_about_y(attempt.link, attempt.cos, -attempt.sin)
        axis, hand = self.axis, (self._length, 0.0, 0.0)
        if not self.rolls:
            attempt.pitch = pitch = quaternions.twist(left, axis)
            attempt.hand = hand[0] * math.cos(pitch), hand[0] * math.sin(pitch), 0.0
            attempt.excess = 0.0
            return
        if math.isnan(pitch):  # the one that turns the roll's axis as it is wanted
            x, y = attempt.axis[0] * attempt.cos - attempt.axis[2] * attempt.sin, attempt.axis[1]
            cos, sin = x * axis[0] + y * axis[1], y * axis[0] - x * axis[1]
            cos = cos if abs(cos) + abs(sin) > 1e-100 else 1.0  # any pitch is as good
            scale = 1 / math.sqrt(cos * cos + sin * sin)
            pitch, cos, sin = scalars.atan2(sin, cos), cos * scale, sin * scale
        else:
            cos, sin = math.cos(pitch), math.sin(pitch)
        left = quaternions.turned_about_z(left, cos, -sin)
        turn = scalars.wrap(quaternions.twist(left, axis) - self.roll_centre)
        attempt.pitch = pitch
        attempt.roll = self.roll_centre + scalars.clip(turn, -self.roll_half, self.roll_half)
        attempt.excess = max(abs(turn) - self.roll_half, 0.0)
        if self._is_off_axis:
            x, y, z, w = left
            along = quaternions.dot((x, y, z), axis)  # (w, along) lies along half the roll
            if attempt.excess or not along * along + w * w > 1e-100:
                along, w = math.sin(attempt.roll / 2), math.cos(attempt.roll / 2)
            scale = 2 * along / (along * along + w * w)  # Rodrigues' formula, in half angles
            hand = quaternions.shifted(hand, scale * w, self._quarter_rolled)
            hand = quaternions.shifted(hand, -scale * along, self.lever)
        attempt.hand = hand[0] * cos - hand[1] * sin, hand[0] * sin + hand[1] * cos, hand[2]

    def _place_on_axis(self, attempt: Attempt) -> None:
        """Take the turret's angle from the orientation, as the point has no bearing."""
        bearing, lift, pitch = attempt.bearing, -self.lever[2], attempt.pitch
        x, _, z = attempt.axis
        leans = math.hypot(x, z) > (20 * self.noise if self.rolls else 1e-9)
        if leans and self.rolls:  # the roll's axis is a line, which two bearings hold
            bearing += scalars.wrap(2 * (math.atan2(-z, x) - bearing)) / 2
        elif leans:
            bearing = math.atan2(x, z)
        self.mount.place(attempt, attempt.anchor, lift, attempt.side, bearing)
        self._turn_tool(attempt, pitch)
        if leans or attempt.excess <= self.noise:
            return
        # The roll and the turret share an axis. Leave the roll on one limit, or else on the other.
        roll = attempt.roll
        pitched = quaternions.about((0.0, 0.0, 1.0), attempt.pitch)
        for _limit in range(2):
            tool = quaternions.product(pitched, quaternions.about(self.axis, roll))
            left = quaternions.product(attempt.link, quaternions.inverse(tool))
            bearing = quaternions.twist(left, (0.0, 1.0, 0.0))
            self.mount.place(attempt, attempt.anchor, lift, 1.0, bearing)
            self._turn_tool(attempt, pitch)
            if attempt.excess <= 20 * self.noise:
                return
            roll = 2 * self.roll_centre - roll
