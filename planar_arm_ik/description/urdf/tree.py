"""The tree of links and joints in a URDF, and the chain from a base to a tip."""

from __future__ import annotations

import math
from collections import Counter
from typing import NamedTuple
from xml.etree.ElementTree import Element

import numpy as np
from numpy.typing import ArrayLike

from ...errors import DescriptionError, did_you_mean
from ...kernel.numeric import Array
from ...kinematics.quaternions import Quaternion, about, to_matrix
from ...spelling import spell

MAX_CHAIN = 5000  # joints, fixed ones included
MOVABLE = ('revolute', 'continuous', 'prismatic')
#: Axes within this angle of each other are parallel. Writing pi as 3.14 costs 0.09 degrees.
MAX_TILT = math.radians(0.5)


class ShapeError(DescriptionError):
    """The chain is sound, but it is not an arm of ours. Another part of it may be."""


class Law(NamedTuple):
    """A mimic joint's value is ``offset`` plus ``multiplier`` times that of a driven joint."""

    driver: UrdfJoint
    multiplier: float = 1.0
    offset: float = 0.0


class UrdfJoint(NamedTuple):
    """A ``<joint>``. Its numbers are read on demand, so side branches are never judged."""

    name: str
    kind: str
    parent: str
    child: str
    element: Element
    law: Law | None = None  # of a mimic joint, once it has been followed

    @property
    def leader(self) -> str | None:
        """The joint that this one mimics, if any."""
        return None if (mimic := self.element.find('mimic')) is None else mimic.get('joint', '')

    @property
    def driver(self) -> UrdfJoint:
        """The driven joint that moves this one: itself, unless it has a law."""
        return self.law.driver if self.law else self

    def text(self, tag: str, attribute: str) -> str:
        """Return an attribute of one of the joint's parts; nothing if it is missing or blank."""
        child = self.element.find(tag)
        return '' if child is None else child.get(attribute, '').strip()

    def numbers(self, tag: str, attribute: str, default: tuple[float, ...]) -> tuple[float, ...]:
        """Return the finite numbers of an attribute, as many as ``default`` has."""
        if not (text := self.text(tag, attribute)):
            return default
        try:
            values = tuple(float(word) for word in text.replace('_', '?').split())
        except ValueError:
            values = ()
        bounded = all(abs(v) <= 1e12 or (tag == 'limit' and not math.isnan(v)) for v in values)
        if len(values) != len(default) or not bounded:
            raise DescriptionError(
                f'joint {self.name!r} has <{tag} {attribute}={text!r:.80}>; '
                f'give {len(default)} finite number(s), with decimal points and spaces between'
            )
        return values

    def origin(self) -> Array:
        """Return the 4 x 4 transform from the child to the parent, with the joint at zero."""
        roll, pitch, yaw = self.numbers('origin', 'rpy', (0.0, 0.0, 0.0))
        transform = _rotation(2, yaw) @ _rotation(1, pitch) @ _rotation(0, roll)
        if self.text('origin', 'quat_xyzw'):
            transform[:3, :3] = to_matrix(self._quaternion())
        transform[:3, 3] = self.numbers('origin', 'xyz', (0.0, 0.0, 0.0))
        return transform

    def axis(self) -> Array:
        """Return the unit axis, in the child's frame."""
        axis = np.array(self.numbers('axis', 'xyz', (1.0, 0.0, 0.0)))
        if not (size := math.hypot(*axis)):
            raise DescriptionError(f'joint {self.name!r} has a zero axis; give it a direction')
        return axis / size

    def motion(self, value: float) -> Array:
        """Return the 4 x 4 transform that the joint adds to its origin at a value."""
        transform, axis = np.eye(4), self.axis()
        if self.kind == 'prismatic':
            transform[:3, 3] = value * axis
        else:
            transform[:3, :3] = to_matrix(about(tuple(axis.tolist()), value))
        return transform

    def limits(self) -> tuple[float, float]:
        """Return the lower and upper limit as they are written; zeros for a continuous joint."""
        if self.kind == 'continuous':
            return 0.0, 0.0
        return self.numbers('limit', 'lower', (0.0,))[0], self.numbers('limit', 'upper', (0.0,))[0]

    def nearest_to_zero(self) -> float:
        """Return the value within the limits that is nearest to zero."""
        lower, upper = self.limits()
        return min(max(0.0, lower), upper)

    def middle(self) -> float:
        """Return the middle of the limits, if they have one."""
        middle = sum(self.limits()) / 2
        return middle if math.isfinite(middle) else self.nearest_to_zero()

    def velocity(self) -> float:
        """Return the speed limit; infinite if there is none."""
        return self._bound('velocity')

    def acceleration(self) -> float:
        """Return the lesser of URDF 1.2's limits on speeding up and on slowing down."""
        return min(self._bound('acceleration'), self._bound('deceleration'))

    def _bound(self, attribute: str) -> float:
        return max(self.numbers('limit', attribute, (0.0,))[0], 0.0) or math.inf

    def _quaternion(self) -> Quaternion:
        x, y, z, w = self.numbers('origin', 'quat_xyzw', (0.0, 0.0, 0.0, 1.0))
        if self.text('origin', 'rpy'):
            raise DescriptionError(
                f'joint {self.name!r} has both rpy and quat_xyzw in its origin; keep one'
            )
        if not (size := math.hypot(x, y, z, w)):
            raise DescriptionError(
                f'joint {self.name!r} has a quat_xyzw of zeros; write "0 0 0 1" for no rotation'
            )
        return x / size, y / size, z / size, w / size


class Axis(NamedTuple):
    """A movable joint, in the base frame."""

    joint: UrdfJoint
    point: Array
    direction: Array  # in which it turns or slides as its driver's value grows
    gain: float  # how many times as fast as that

    @property
    def name(self) -> str:
        """The driven joint's."""
        return self.joint.driver.name

    @property
    def slides(self) -> bool:
        """Whether the joint is prismatic."""
        return self.joint.kind == 'prismatic'

    def rate_about(self, direction: ArrayLike) -> float:
        """Return the gain, with a minus if the axis points against a direction."""
        return math.copysign(self.gain, self.direction @ np.asarray(direction))

    def lever(self, point: Array) -> Array:
        """Return the vector from the nearest point of the axis to a point."""
        arm = point - self.point
        return np.asarray(arm - self.direction * (arm @ self.direction))

    def moves(self, point: Array, size: float) -> bool:
        """Return whether turning moves a point by more than a tilt or rounding would."""
        along = abs((point - self.point) @ self.direction)
        return bool(np.linalg.norm(self.lever(point)) > MAX_TILT * along + 1e-8 * size)

    def angle_to(self, other: Axis) -> float:
        """Return the angle between two axes as lines, from 0 to pi/2."""
        return math.acos(min(abs(float(self.direction @ other.direction)), 1.0))


class Tree:
    """The links of a ``<robot>``, and the joint above each."""

    def __init__(self, robot: Element) -> None:
        self.root, self.links = robot, _names(robot, 'link')
        self.above: dict[str, UrdfJoint] = {}
        known = set(self.links)
        for name, element in zip(_names(robot, 'joint'), robot.findall('joint'), strict=True):
            ends = [_end(element, end, known) for end in ('parent', 'child')]
            joint = UrdfJoint(name, element.get('type', '').strip(), ends[0], ends[1], element)
            if (rival := self.above.setdefault(joint.child, joint)) is not joint:
                raise DescriptionError(
                    f'link {joint.child!r} is the child of both {rival.name!r} and {name!r}; '
                    'a URDF must be a tree'
                )
        if not self.above:
            raise DescriptionError('the URDF has no joints; give one that describes an arm')

    def chain(self, base: str | None, tip: str | None) -> list[UrdfJoint]:
        """Return the joints from the base (or the root) to the tip (or the only leaf)."""
        for role, link in ('base', base), ('tip', tip):
            if link and link not in self.links:
                hint = did_you_mean(str(link), self.links[::-1])
                raise DescriptionError(f'the URDF has no {role} link {link!r:.80}; {hint}')
        link = tip = tip or self._only_leaf(base)
        joints: dict[str, UrdfJoint] = {}
        while link != base and link in self.above:
            if link in joints:
                raise DescriptionError(f'link {link!r} is its own ancestor; a URDF must be a tree')
            if len(joints) == MAX_CHAIN:
                raise DescriptionError(
                    f'the chain to {tip!r} is over the limit of {MAX_CHAIN} joints; '
                    'choose a nearer base or tip'
                )
            joints[link] = self.above[link]
            link = joints[link].parent
        if not joints or (base and link != base):
            raise DescriptionError(
                f'tip link {tip!r} is not below base link {base or link!r}; '
                'choose a tip further out'
            )
        return list(joints.values())[::-1]

    def _only_leaf(self, base: str | None) -> str:
        below: dict[str, list[str]] = {}
        for joint in self.above.values():
            below.setdefault(joint.parent, []).append(joint.child)
        pending = [base] if base else [link for link in below if link not in self.above]
        leaves = []
        while pending:
            link = pending.pop()
            if link not in below:
                leaves.append(link)
            pending += below.pop(link, [])
        if not leaves:
            raise DescriptionError(
                f'link {next(iter(self.above))!r} is in a loop of joints; a URDF must be a tree'
            )
        if len(leaves) > 1:
            listed = ', '.join(map(repr, sorted(leaves)[:20]))
            raise DescriptionError(
                f'the URDF has several leaves ({listed}); name one as the tip, with {spell("tip")}'
            )
        return leaves[0]


def _names(robot: Element, tag: str) -> list[str]:
    names = [element.get('name', '') for element in robot.findall(tag)]
    for name, count in Counter(names).items():
        if not name:
            raise DescriptionError(f'<{tag}> number {names.index(name) + 1} has no name; add one')
        if count > 1:
            raise DescriptionError(f'{count} {tag}s are named {name!r}; give each its own name')
    return names


def _end(joint: Element, end: str, links: set[str]) -> str:
    element = joint.find(end)
    link = '' if element is None else element.get('link', '')
    if link not in links:
        problem = f'the undefined {end} link {link!r}' if link else f'no {end} link'
        raise DescriptionError(
            f'joint {joint.get("name")!r} has {problem}; {did_you_mean(link, sorted(links))}'
        )
    return link


def _rotation(axis: int, angle: float) -> Array:
    i, j = (axis + 1) % 3, (axis + 2) % 3
    matrix = np.eye(4)
    matrix[i, i] = matrix[j, j] = math.cos(angle)
    matrix[j, i], matrix[i, j] = math.sin(angle), -math.sin(angle)
    return matrix
