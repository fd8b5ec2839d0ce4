"""Choose the pairs of things whose gaps are worth keeping."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Generic, NamedTuple, TypeVar
from weakref import WeakKeyDictionary

import numpy as np

from ...kernel.numeric import Array
from ...kinematics.robot import Robot
from .skeleton import Body, Skeleton
from .solid_gaps import Side

#: Two things that are never further apart than this touch: the play in a bearing is less.
TOUCHING = 1e-3
#: The base stands on what is this near to it, unless it is sunk in deeper than twice this.
STANDING = 5e-3
TOUCH, RIGID, DISABLED, STANDS = (
    'they touch in every pose',
    'they move as one',
    'the SRDF disables the pair',
    'the robot stands on it',
)
_SHIFTS = np.vstack([-np.eye(3), np.eye(3)])[[2, 5, 0, 3, 1, 4]]  # down first
T = TypeVar('T')


class LeftOut(NamedTuple):
    """A link, the link or obstacle that it is not checked against, and why."""

    link: str
    other: str
    reason: str


class Pair(NamedTuple):
    """One gap."""

    one: Side
    other: Side | None  # the floor
    levers: Array
    margin: float


class Pairs:
    """The pairs that are kept, and those that are left out.

    A pair that can never have its margin keeps half of the widest gap that it can have.
    """

    def __init__(self, skeleton: Skeleton, margin: float) -> None:
        self.kept: list[Pair] = []
        self.left_out: list[LeftOut] = []
        self._skeleton, self._margin = skeleton, margin
        self._plenty = 2 * max(margin, TOUCHING)

    def add_links(self, body: Body, other: Body) -> str:
        """Keep two of the robot's bodies apart, or return why they are left out."""
        reason = RIGID if body.mount == other.mount else TOUCH
        if reason == TOUCH:
            widest = self._skeleton.widest(body, other.side, TOUCHING, self._plenty)
            if widest > TOUCHING:
                levers = self._skeleton.levers(body, other)
                self.kept.append(Pair(body.side, other.side, levers, min(self._margin, widest / 2)))
                return ''
        self.left_out.append(LeftOut(other.name, body.name, reason))
        return reason

    def add_obstacles(self, body: Body, obstacles: Side) -> None:
        """Keep a body off some obstacles. One that stands still cannot make room for a margin."""
        margin = self._margin if body.mount >= 0 else 0.0
        self.kept.append(Pair(body.side, obstacles, self._skeleton.levers(body), margin))

    def add_ground(self, body: Body, ground: Side | float, name: str, depth: float) -> None:
        """Keep a body off a floor or whatever else the base stands on, unless it rests there."""
        if body.mount < 0 and not isinstance(ground, Side):
            return
        near = TOUCHING if body.mount >= 0 else STANDING
        widest = self._skeleton.widest(body, ground, near, max(self._plenty, 2 * near))
        if widest <= near and self.grazes(body, ground, depth):
            self.left_out.append(LeftOut(body.name, name, STANDS))
        else:
            margin = min(self._margin, max(widest, 0.0) / 2) if body.mount >= 0 else 0.0
            side = ground if isinstance(ground, Side) else None
            self.kept.append(Pair(body.side, side, self._skeleton.levers(body), margin))

    def stands_on(self, base: Sequence[Body], obstacle: Side, depth: float) -> bool:
        """Return whether any body of the base rests on an obstacle in every pose."""
        return any(
            self._skeleton.widest(body, obstacle, STANDING, 2 * STANDING) <= STANDING
            and self.grazes(body, obstacle, depth)
            for body in base
        )

    def grazes(self, body: Body, obstacle: Side | float, depth: float) -> bool:
        """Return whether a short shift along an axis would part an obstacle from a body."""
        shifts = ((2 * STANDING + depth) * _SHIFTS).tolist()
        return any(self._skeleton.widest(body, obstacle, 0.0, TOUCHING, by) > 0 for by in shifts)


class PerRobot(Generic[T]):
    """Keeps what is worked out for a robot while that robot lasts. A copy starts empty."""

    def __init__(self) -> None:
        self._values: WeakKeyDictionary[Robot, dict[float, T]] = WeakKeyDictionary()

    def __reduce__(self) -> tuple[object, ...]:
        return PerRobot, ()

    def get(self, robot: Robot, make: Callable[[], T], variant: float = 0.0) -> T:
        """Return the value for a robot, and for a number that it also depends on."""
        values = self._values.setdefault(robot, {})
        if variant not in values:
            values[variant] = make()
        return values[variant]
