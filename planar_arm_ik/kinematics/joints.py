"""Named joints with their own signs, zeros and limits."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from enum import Enum
from typing import NamedTuple

import numpy as np

from ..errors import InvalidArmError
from ..kernel import scalars
from ..kernel.numeric import Array, Mask
from .quaternions import Vector

#: A value this far past a limit is on it: rounding must not decide.
LIMIT_TOLERANCE = 1e-9

Limits = float | Sequence[float | None] | Array | None


class Role(Enum):
    """What a joint does for the tip."""

    TURNS = 'turns'  # swings a link of the planar arm
    SLIDES = 'slides'  # sets the height
    HELD = 'held'  # stays put; but a wrist, which cannot move the tip, takes a tool angle
    TURRET = 'turret'  # turns the arm's plane
    ROLLS = 'rolls'  # turns the tool about its own axis, if an orientation asks for that


class Span(NamedTuple):
    """The arc of the circle that a joint may take: ``half`` either way from ``centre``."""

    centre: float = 0.0
    half: float = math.pi

    @property
    def limited(self) -> bool:
        """Whether there is any angle that the joint cannot take."""
        return self.half < math.pi


class Joint(NamedTuple):
    """A joint at value ``q`` gives the planar arm an angle (or height) ``offset + sign * q``."""

    name: str
    role: Role = Role.TURNS
    sign: float = 1.0
    offset: float = 0.0
    lower: float = -math.inf
    upper: float = math.inf
    velocity: float = math.inf

    @property
    def limited(self) -> bool:
        """Whether the joint has a position limit."""
        return self.lower > -math.inf or self.upper < math.inf

    @property
    def period(self) -> float:
        """The change of value that makes a whole turn; infinite for a prismatic joint."""
        return math.inf if self.role is Role.SLIDES else math.tau / abs(self.sign)

    @property
    def span(self) -> Span:
        """The angles, ``offset + sign * q``, that the limits allow."""
        if abs(self.sign) * (self.upper - self.lower) >= math.tau:
            return Span()
        middle = (self.lower + self.upper) / 2
        return Span(self.offset + self.sign * middle, abs(self.sign) * (self.upper - middle))

    @property
    def few_turns(self) -> tuple[float, float]:
        """The limits, cut to at most two turns either way from the value nearest to zero."""
        middle, most = min(max(0.0, self.lower), self.upper), 2 * self.period
        return max(self.lower, middle - most), min(self.upper, middle + most)

    def allows(self, value: float | Array) -> bool | Mask:
        """Return whether a value, or each of an array, is within the limits."""
        return (value >= self.lower - LIMIT_TOLERANCE) & (value <= self.upper + LIMIT_TOLERANCE)

    def settle(self, angle: float, near: float) -> float:
        """Return the whole-turn equivalent nearest to ``near``, within the limits if any is."""
        lower, upper = self.lower - LIMIT_TOLERANCE, self.upper + LIMIT_TOLERANCE
        return scalars.settle(float(angle), float(near), lower, upper, self.period)


class Turret(NamedTuple):
    """A first joint that turns the arm's plane. The plane's y axis is parallel to it."""

    index: int  # type: ignore[assignment]
    origin: Vector  # a point of its axis, in the base frame
    axis: Vector  # upwards


class ChainRow(NamedTuple):
    """A link, as its parent carries it: through a fixed ``origin``, and then through a joint.

    That joint's value is ``offset + multiplier * pose[driver]``. One that follows two driven joints
    takes two rows on one axis.
    """

    parent: int  # an earlier row, or -1 for the base
    origin: Array  # 4 x 4
    axis: Vector = (0.0, 0.0, 1.0)
    slides: bool = False
    driver: int = -1  # for a joint that stands still
    multiplier: float = 1.0
    offset: float = 0.0
    link: str = ''

    def terms(self) -> Array:
        """Return three 3 x 4 matrices. Weighted by 1, sin and cos, they sum to the transform.

        This is Rodrigues' formula. A prismatic joint's weights are 1, its value, and 1.
        """
        (x, y, z), terms = self.axis, np.zeros((3, 4, 4))
        if self.slides:
            terms[0], terms[1, :3, 3] = np.eye(4), self.axis
        else:
            terms[0, :3, :3], terms[0, 3, 3] = np.outer(self.axis, self.axis), 1.0
            terms[1, :3, :3] = [[0, -z, y], [z, 0, -x], [-y, x, 0]]
            terms[2] = np.eye(4) - terms[0]
        return self.origin[:3] @ terms


class Carriage(NamedTuple):
    """A lift or a rail: a prismatic joint that carries the whole arm, and is spare."""

    index: int  # type: ignore[assignment]
    direction: Vector  # in the base frame


class Linkage(NamedTuple):
    """An arm in which a joint moves several links. Its ``Arm`` is an equivalent one.

    Links that always point the same way count as one there, and those that never turn as none.
    """

    #: The real links, each after the one before, from the plane's frame to the tip.
    rows: tuple[ChainRow, ...]
    #: ``[i, j]`` is how far a unit of joint ``j`` turns the angle of joint ``i``.
    couplings: Array
    #: The direction of the link that carries the tool is ``pitch + pitches @ pose``.
    pitch: float
    pitches: Array
    #: Whether that is the direction of the arm's last link.
    carries_tool: bool


def read_limits(given: Limits, count: int, missing: float) -> list[float]:
    """Return the lower or upper limits as floats, from one for all or one each; None is none."""
    try:
        entries = np.asarray(given, object)
        entries = np.broadcast_to(entries, count) if entries.ndim == 0 else entries
        return [missing if entry is None else float(entry) for entry in entries.tolist()]
    except (TypeError, ValueError, OverflowError):
        raise InvalidArmError(
            f'limits must be a number for each joint, one for all, or None; not {given!r:.80}'
        ) from None


def with_limits(joint: Joint, lower: float, upper: float) -> tuple[Joint, list[str]]:
    """Return the joint with these limits, and any warning about them."""
    if not (lower <= upper and lower < math.inf and upper > -math.inf):
        raise InvalidArmError(
            f'joint {joint.name!r} has limits {lower:g} to {upper:g}; '
            'give two numbers, the lower one first'
        )
    if lower == upper == 0:
        note = f'joint {joint.name!r} has lower = upper = 0, which is taken to mean no limits'
        return joint._replace(lower=-math.inf, upper=math.inf), [note]
    return joint._replace(lower=lower, upper=upper), []


def named_joints(names: Sequence[str] | None, count: int) -> tuple[Joint, ...]:
    """Return unlimited turning joints; by default ``joint1``, ``joint2`` and so on."""
    try:
        names = [] if names is None else list(names)
    except TypeError:
        raise InvalidArmError(f'joint names must be a list of texts, not {names!r:.80}') from None
    names = names or [f'joint{number}' for number in range(1, count + 1)]
    if len(names) != count:
        raise InvalidArmError(f'there are {len(names)} names for {count} joints; give one each')
    for name in names:
        if not (isinstance(name, str) and name.strip() and name.isprintable()):
            raise InvalidArmError(f'{name!r:.80} cannot name a joint; use printable text')
    for name, uses in Counter(map(str, names)).items():
        if uses > 1:
            raise InvalidArmError(f'{name!r:.80} names {uses} joints; give each its own name')
    return tuple(Joint(str(name)) for name in names)
