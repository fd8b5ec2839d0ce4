"""The first stage: how the arm's plane gets to a target. It is fixed, slides or turns.

All coordinates here are those of ``Robot.plane``: x and y in the plane, and a height above it.
The *lift* is how far the tip is above the plane, which only a rolled tool makes other than zero.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from ...ideal.links import TOLERANCE
from ...kernel.numeric import ARRAYS, Array, Complex, Maths, Real
from ..joints import Joint, Span
from ..plane import Plane, Point
from ..rotations import Quaternion, Vector

#: A target this near an axis, as a fraction of the reach, has no bearing of its own.
AT_BASE = 1e-13

#: The mount's angle or height; the target's x and y in the moved plane; its distance from that.
Placement: TypeAlias = tuple[Real, Real, Real, Real]
#: Returns the nearest point to each target that the planar arm reaches.
Reach: TypeAlias = Callable[[Complex], Complex]


class Turret(NamedTuple):
    """A first joint that turns the arm's plane. The plane's y axis is parallel to it."""

    index: int  # type: ignore[assignment]
    origin: Point  # a point of its axis, in the base frame
    axis: Point  # upwards


class FixedMount:
    """The plane stays where it is, and targets are projected on it."""

    #: The ways in which the plane can meet a target, the preferred one first.
    sides: tuple[float, ...] = (1.0,)
    projects = True

    def place(self, at: Vector, lift: Real, side: Real, bearing: Real, maths: Maths) -> Placement:
        """Bring the plane as near to a target as it can come."""
        return 0.0, at[0], at[1], at[2] - lift

    def adjust(self, at: Vector, lift: Real, value: Real, maths: Maths) -> Placement:
        """Return the placement that is nearest to a value of the mount."""
        return self.place(at, lift, 1.0, value, maths)

    def moved(self, value: Real, point: Vector, maths: Maths) -> Vector:
        """Return where a point that rides on the mount is, with the mount at this value."""
        return point

    def turned(self, value: Real, rotation: Quaternion, maths: Maths) -> Quaternion:
        """Return a rotation after the mount's."""
        return rotation

    def nearest(self, at: Vector, lift: Real, value: Real, reach: Reach) -> Vector:
        """Return the nearest reachable points, starting from a placement's value."""
        point = reach(at[0] + 1j * at[1])
        return point.real, point.imag, at[2] if self.projects else value + lift


class SlideMount(FixedMount):
    """A prismatic joint sets the plane's height."""

    projects = False

    def __init__(self, joint: Joint, keep_limits: bool) -> None:
        ends = (joint.lower, joint.upper) if keep_limits else (-math.inf, math.inf)
        self._low, self._high = sorted(joint.offset + joint.sign * end for end in ends)

    def place(self, at: Vector, lift: Real, side: Real, bearing: Real, maths: Maths) -> Placement:
        """Slide to the target's height, or to the end of the travel."""
        wanted = at[2] - lift
        height = maths.clip(wanted, self._low, self._high)
        return height, at[0], at[1], wanted - height

    def moved(self, value: Real, point: Vector, maths: Maths) -> Vector:
        """Raise a point by the slide's height."""
        return point[0], point[1], point[2] + value


class TurretMount(FixedMount):
    """A revolute joint turns the plane: to face the target (+1), or away from it (-1)."""

    sides = (1.0, -1.0)
    projects = False
    _MAX_ROUNDS = 50

    def __init__(self, turret: Turret, plane: Plane, span: Span, reach: float) -> None:
        self._x, _, self._height = plane.project(*turret.origin)
        (self._centre, self._half), self._reach = span, reach
        self._at_axis = 100 * AT_BASE * reach

    def place(self, at: Vector, lift: Real, side: Real, bearing: Real, maths: Maths) -> Placement:
        """Turn until the plane holds the target. On the axis, any turn does: keep the bearing."""
        out, across, offset = at[0] - self._x, self._height - at[2], self._height - lift
        distance = maths.hypot(out, across)
        square = (distance - offset) * (distance + offset)
        ahead = side * maths.sqrt(abs(square) * (square > 0))
        angle = maths.atan2(across + 0.0, out) - maths.atan2(offset, ahead)
        if maths.any(on_axis := distance <= self._at_axis):
            angle = maths.where(on_axis, bearing + (side < 0) * math.pi, angle)
        return self._at(maths.onto_arc(angle, self._centre, self._half), at, lift, maths)

    def adjust(self, at: Vector, lift: Real, value: Real, maths: Maths) -> Placement:
        """Keep the target on the side of the axis that it is on, and do not turn for rounding."""
        _, x, _, off = self._at(value, at, lift, maths)
        side = maths.where(x < self._x, -1.0, 1.0)
        angle = self.place(at, lift, side, value - (side < 0) * math.pi, maths)[0]
        angle = maths.where(abs(off) <= TOLERANCE / 4 * self._reach, value, angle)
        return self._at(angle, at, lift, maths)

    def on_axis(self, at: Vector, maths: Maths) -> Real:
        """Return whether a target is on the turret's axis."""
        return maths.hypot(at[0] - self._x, at[2] - self._height) <= self._at_axis

    def moved(self, value: Real, point: Vector, maths: Maths) -> Vector:
        """Turn a point about the turret's axis."""
        out, up = point[0] - self._x, point[2] - self._height
        cos, sin = maths.cos(value), maths.sin(value)
        return self._x + out * cos + up * sin, point[1], self._height + up * cos - out * sin

    def turned(self, value: Real, rotation: Quaternion, maths: Maths) -> Quaternion:
        """Return a rotation after the turret's."""
        (x, y, z, w), cos, sin = rotation, maths.cos(value / 2), maths.sin(value / 2)
        return cos * x + sin * z, cos * y + sin * w, cos * z - sin * x, cos * w - sin * y

    def nearest(self, at: Vector, lift: Real, value: Real, reach: Reach) -> Vector:
        """Take the plane's nearest point, turn that towards the target, and repeat.

        Without a sideways offset, the first round is exact.
        """
        towards: Array = np.arctan2(self._height - at[2], at[0] - self._x)
        for _ in range(self._MAX_ROUNDS):
            x, y, _ = self.moved(-value, at, ARRAYS)
            point, before = reach(x + 1j * y), value
            own = np.arctan2(self._height - lift, point.real - self._x)
            value = ARRAYS.onto_arc(towards - own, self._centre, self._half)
            if not (abs(ARRAYS.wrap(value - before)) > 1e-9).any():
                break
        return self.moved(value, (point.real, point.imag, lift), ARRAYS)

    def _at(self, angle: Real, at: Vector, lift: Real, maths: Maths) -> Placement:
        x, y, height = self.moved(-angle, at, maths)
        return angle, x, y, height - lift
