"""An arm from what a ruler tells: we write its URDF, and load that like any other."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, SubElement

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InvalidArmError, did_you_mean
from ..ideal.links import Links
from ..kernel.numeric import Array
from ..kinematics.joints import Joint, named_joints, with_limits
from ..kinematics.robot import Robot
from ..spelling import spell
from .urdf import writer
from .urdf.loader import load_urdf

KINDS = ('planar', 'turret', 'scara', 'palletiser')
TIP = 'tool0'

_FORWARD, _UP, _PITCH = np.array([[1.0, 0.0, 0.0], [0.0, 0.0, 1.0], [0.0, -1.0, 0.0]])


class _Hinge(NamedTuple):
    """A joint of the chain, as it stands when every angle is zero."""

    name: str
    origin: Array  # from the joint before
    axis: Array
    slides: bool = False
    undoes: int | None = None  # the driven joint whose turn this passive one takes back


@dataclass(frozen=True)
class Dimensions:
    """A planar arm, a turret arm, a SCARA or a palletiser, in metres and radians.

    With every angle at zero the arm lies stretched along x, and z is up. A joint at the value
    ``q`` has the angle ``zero + direction * q``: anticlockwise from above, or upwards, from the
    link before. A palletiser's forearm is measured from the horizontal instead.

    Attributes:
        kind: one of ``KINDS``.
        link_lengths: from the shoulder, pivot to pivot. A palletiser has two.
        shoulder_offset: the shoulder's x, y and z in the base frame.
        hand_offset: from the last link's end to the wrist or, with no wrist, to the tip.
        wrist: whether a last joint turns the tool: a turret arm's roll, or else about z.
        joint_names, lower_limits, upper_limits, joint_zeros, joint_directions: one for each driven
            joint, in the order turret, links, quill, wrist. A direction is 1 or -1.
    """

    kind: str
    link_lengths: Sequence[float]
    _: KW_ONLY
    shoulder_offset: ArrayLike = ()
    hand_offset: ArrayLike = ()
    wrist: bool = False
    joint_names: Sequence[str] = ()
    lower_limits: ArrayLike = ()
    upper_limits: ArrayLike = ()
    joint_zeros: ArrayLike = ()
    joint_directions: ArrayLike = ()

    def robot(self, **options: Any) -> Robot:
        """Return the robot, which keeps its limits. The options are those of ``load_urdf``."""
        return load_urdf(self.urdf(), TIP, **{'keep_limits': True, **options})

    def urdf(
        self, base_link: str = 'base_link', velocity: float = 0.0, acceleration: float = 0.0
    ) -> str:
        """Return the arm as boxes, which a simulator lets move at least as fast as is given."""
        hinges = list(self._hinges())
        driven = [hinge for hinge in hinges if hinge.undoes is None]
        joints = self._joints(driven)
        reach = sum(self._lengths)
        width = min(0.07 * reach, 0.5 * min(self._lengths))
        limits = writer.drive_limits(reach, width, velocity, acceleration)
        last = np.zeros(3) if self.wrist else self._hand()
        ends = [*(hinge.origin for hinge in hinges[1:]), last]
        names = [joint.name for joint in joints]

        root = writer.new_robot(f'{self.kind}_arm', base_link)
        parent = f'{base_link}_pedestal'
        writer.attach(root, writer.unused('pedestal_joint', names), 'fixed', base_link, parent)
        writer.bar(root, parent, hinges[0].origin - _UP * width / 2, 1.5 * width)
        pending = iter(joints)
        for number, (hinge, end) in enumerate(zip(hinges, ends, strict=True), 1):
            link = writer.unused(f'link{number}', [base_link])
            if hinge.undoes is None:
                joint = next(pending)
                _add_joint(root, hinge, joint, parent, link, limits)
            else:
                leader = joints[hinge.undoes]
                name = writer.unused(hinge.name, names)
                follower = Joint(name, sign=-leader.sign, offset=-leader.offset)
                element = _add_joint(root, hinge, follower, parent, link, limits)
                SubElement(element, 'mimic', joint=leader.name, multiplier='1', offset='0')
            if hinge.slides:  # a quill stands above the tool, and never drops out of the forearm
                lowest = joint.offset + min(joint.sign * joint.lower, joint.sign * joint.upper)
                rise = _UP * (width + np.clip(-lowest - end[2], 0.0, 2 * reach))
                writer.bar(root, link, end + rise, width / 2, start=end)
            else:
                writer.bar(root, link, end, width)
            parent = link
        SubElement(root, 'link', name=TIP)
        writer.attach(root, writer.unused('tip_joint', names), 'fixed', parent, TIP, last)
        return writer.document(root)

    @cached_property
    def _lengths(self) -> tuple[float, ...]:
        return Links(self.link_lengths).lengths

    def _hinges(self) -> Iterator[_Hinge]:
        if self.kind not in KINDS:
            hint = did_you_mean(str(self.kind), KINDS)
            raise InvalidArmError(f'there is no kind of arm {self.kind!r:.80}; {hint}')
        links = [_FORWARD * length for length in self._lengths]
        shoulder = _numbers('shoulder_offset', self.shoulder_offset, 3, 0.0)
        has_turret, here = self.kind in ('turret', 'palletiser'), np.zeros(3)
        if has_turret:
            yield _Hinge('turret', _UP * shoulder[2] / 2, _UP)
            shoulder[2] /= 2
        axis = _PITCH if has_turret else _UP
        yield _Hinge('shoulder', shoulder, axis)
        if self.kind == 'palletiser':
            if len(links) != 2:
                raise InvalidArmError(
                    f'a palletiser has two {spell("link_lengths")}, not {len(links)}; its level '
                    f'hand is {spell("hand_offset")}'
                )
            yield _Hinge('elbow_level', links[0], axis, undoes=1)
            yield _Hinge('elbow', here, axis)
            yield _Hinge('hand_level', links[1], axis, undoes=2)
        else:
            for i, link in enumerate(links[:-1]):
                yield _Hinge(f'elbow{i + 1}' if i else 'elbow', link, axis)
        if self.kind == 'scara':
            yield _Hinge('quill', links[-1], _UP, slides=True)
        if self.wrist:
            yield _Hinge('wrist', self._hand(), _FORWARD if self.kind == 'turret' else _UP)

    def _hand(self) -> Array:
        """Return the way from the last joint before the wrist to the wrist, or to the tip."""
        is_swung = self.kind in ('planar', 'turret')
        link = _FORWARD * self._lengths[-1] * is_swung
        return link + _numbers('hand_offset', self.hand_offset, 3, 0.0)

    def _joints(self, driven: list[_Hinge]) -> list[Joint]:
        count, names = len(driven), [hinge.name for hinge in driven]
        order = f' ({", ".join(names):.200})'
        lower = _numbers('lower_limits', self.lower_limits, count, -math.inf, order)
        upper = _numbers('upper_limits', self.upper_limits, count, math.inf, order)
        zeros = _numbers('joint_zeros', self.joint_zeros, count, 0.0, order)
        signs = _numbers('joint_directions', self.joint_directions, count, 1.0, order)
        if not (abs(signs) == 1).all():
            raise InvalidArmError(
                f'each of {spell("joint_directions")} must be 1 or -1, not {signs.tolist()}'
            )
        named = named_joints(list(self.joint_names) or names, count)
        return [
            with_limits(joint._replace(sign=signs[i], offset=zeros[i]), lower[i], upper[i])[0]
            for i, joint in enumerate(named)
        ]


def _add_joint(
    root: Element, hinge: _Hinge, joint: Joint, parent: str, child: str, limits: writer.DriveLimits
) -> Element:
    """Add a joint whose zero is in its origin, and whose direction is in its axis."""
    shift = hinge.axis * joint.offset  # about one axis, so also a roll, a pitch and a yaw
    xyz, rpy = (hinge.origin + shift, None) if hinge.slides else (hinge.origin, shift)
    element = writer.attach(root, joint.name, '', parent, child, xyz, rpy)
    writer.drive(element, joint, hinge.axis * joint.sign, limits, hinge.slides)
    return element


def _numbers(name: str, given: ArrayLike, count: int, default: float, order: str = '') -> Array:
    """Return so many numbers, all the default if none are given. Only limits may be infinite."""
    try:
        values = np.array(given, float).ravel()
    except (TypeError, ValueError, OverflowError):
        values = np.array([math.nan])
    if not len(values):
        return np.full(count, default)
    if len(values) != count or not (abs(values) <= max(1e9, abs(default))).all():
        raise InvalidArmError(f'{spell(name)} must be {count} numbers{order}, not {given!r:.80}')
    return values
