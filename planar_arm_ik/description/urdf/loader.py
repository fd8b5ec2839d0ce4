"""Find the arm in a URDF."""

from __future__ import annotations

import math
import os
import warnings
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from xml.etree.ElementTree import Element, SubElement

import numpy as np
from numpy.typing import ArrayLike

from ...errors import DescriptionError, PlanarArmError, did_you_mean
from ...ideal.postures import DEFAULT_POSTURE, PostureFactory
from ...kinematics.robot import Robot
from ...spelling import spell
from .advice import what_would_load
from .axes import find_shape
from .checks import unread_parts
from .couplings import coupled, with_laws
from .document import find_substitution, find_xacro, parse, read_urdf
from .geometry import build_robot, moving_roles
from .tree import MAX_TILT, MOVABLE, ShapeError, Tree, UrdfJoint

__all__ = ['MAX_TILT', 'load_urdf', 'read_robot']


def load_urdf(
    source: str | bytes | os.PathLike[str],
    tip: str | None = None,
    base: str | None = None,
    *,
    posture: str | PostureFactory = DEFAULT_POSTURE,
    mirrored: bool = False,
    keep_limits: bool | None = None,
    hold: Mapping[str, float] | None = None,
    couple: Mapping[str, object] | None = None,
    tool_offset: ArrayLike | None = None,
    xacro_args: Mapping[str, object] | None = None,
) -> Robot:
    """Load a chain whose revolute axes are parallel, or a linkage that comes down to one.

    It may have one slide along those axes, or a first joint at right angles to them, a turret.
    A lift or a rail may carry it all. Its last joint may be a wrist or a roll.

    Args:
        source: the path of a URDF or xacro file, or its XML.
        tip: the link whose origin goes to the target. Optional where there is one leaf.
        base: the link in whose frame targets are given. The root by default.
        posture: as for :class:`Arm`.
        mirrored: as for :class:`Arm`.
        keep_limits: solve within the joint limits. By default, only a robot that has a turret,
            a roll, a tilted wrist, a linkage, a lift, a rail or a ``hold`` does.
        hold: joints to keep still, each with its value. Solutions still list them.
        couple: joints that follow others, each with ``(leader, multiplier, ..., offset)``; the
            offset may be left out. A joint that is among its own leaders stays driven.
        tool_offset: the tip's ``(x, y, z)`` in the tip link's frame, and then any rotation, as
            roll, pitch and yaw or as a quaternion ``(x, y, z, w)``.
        xacro_args: arguments for xacro. XML that is given as text is expanded only with these,
            which may be empty.

    Raises:
        DescriptionError: with the name of the joint or link that is in the way.
    """
    text = read_urdf(source, xacro_args)
    options = posture, mirrored, keep_limits, hold, couple, tool_offset
    robot = read_robot(text, tip, base, *options).prepared()
    for note in robot.warnings:
        warnings.warn(note, stacklevel=2)
    return robot


def read_robot(
    text: str,
    tip: str | None,
    base: str | None,
    posture: str | PostureFactory,
    mirrored: bool,
    keep_limits: bool | None = None,
    hold: Mapping[str, float] | None = None,
    couple: Mapping[str, object] | None = None,
    tool_offset: ArrayLike | None = None,
) -> Robot:
    """Do the work of :func:`load_urdf`, and leave the warnings to the caller."""
    root = parse(text)
    if piece := find_xacro(root):
        raise DescriptionError(
            f'the URDF has unexpanded xacro, {piece}; give its file, or run xacro on it first'
        )
    tree = Tree(coupled(root, couple))
    held = _checked(hold, _movable(tree))
    request = _Request(tree, tip, base, posture, mirrored, keep_limits, held, tool_offset)
    notes = unread_parts(root, request.chain[:-1])
    if piece := find_substitution(root):
        notes.append(f'the URDF has {piece}, which only xacro resolves; run xacro on it first')
    try:
        robot = request.robot()
    except ShapeError as error:
        request = replace(request, tip=request.chain[-1].child)
        advice = what_would_load(error, request.chain, held, request.loads_with)
        raise DescriptionError(f'{error}. {advice}') from None
    return replace(robot, warnings=(*notes, *robot.warnings), couple=dict(couple or {}))


@dataclass(frozen=True)
class _Request:
    """The arguments of :func:`load_urdf`, so that advice can be tried before it is given."""

    tree: Tree
    tip: str | None
    base: str | None
    posture: str | PostureFactory
    mirrored: bool
    keep_limits: bool | None
    hold: dict[str, float]
    tool_offset: ArrayLike | None

    @cached_property
    def chain(self) -> list[UrdfJoint]:
        """The joints from the base to the tip link, and then a fixed one to the tool."""
        chain = with_laws(self.tree, self.tree.chain(self.base, self.tip))
        for joint in chain:
            if joint.law and joint.name in self.hold:
                raise DescriptionError(
                    f'joint {joint.name!r} is a mimic, and cannot be held by itself; '
                    f'hold {joint.driver.name!r}, which drives it'
                )
        return [*chain, _tool_joint(chain[-1].child, self.tool_offset)]

    def loads_with(self, option: str, value: object) -> bool:
        """Return whether there is a robot with one argument changed."""
        try:
            return bool(replace(self, **{option: value}).robot().prepared())  # type: ignore[arg-type]
        except PlanarArmError:
            return False

    def robot(self) -> Robot:
        """Return the robot, or raise ``ShapeError`` if other arguments might do."""
        chain, hold, movable = self.chain, self.hold, _movable(self.tree)
        shape = find_shape(chain, hold, {})
        keeps = bool(hold or not shape.is_flat if self.keep_limits is None else self.keep_limits)

        # The chain's driven joints come first, then any held ones beside it.
        moving = [j for j in chain if j.kind in MOVABLE and (not j.law or j.law.multiplier)]
        sources = {joint.driver.name: joint.driver for joint in moving}
        sources |= {name: movable[name] for name in hold}
        busy = {*hold, *moving_roles(shape)}
        idle = [joint for name, joint in sources.items() if name not in busy]
        rests = {j.name: value for j in idle if keeps and (value := j.nearest_to_zero())}
        shape = find_shape(chain, hold, rests) if rests else shape
        notes = [
            f'joint {joint.name!r} is held at {rests.get(joint.name, 0.0):g}, since it does not '
            'swing a link; what only it would reach is refused'
            for joint in idle
            if keeps and not (shape.tool and joint.name == shape.tool.name)
        ]
        joints = list(sources.values())
        robot = build_robot(shape, chain, joints, rests | hold, self.posture, self.mirrored)
        return replace(
            robot,
            warnings=(*notes, *robot.warnings),
            other_joints=tuple(sorted(movable.keys() - sources.keys())),
            keep_limits=keeps,
            tool_offset=None if self.tool_offset is None else chain[-1].origin(),
        )


def _movable(tree: Tree) -> dict[str, UrdfJoint]:
    return {joint.name: joint for joint in tree.above.values() if joint.kind in MOVABLE}


def _tool_joint(link: str, offset: ArrayLike | None) -> UrdfJoint:
    """Return the fixed joint from a link to the tool, which goes by that link's name."""
    try:
        numbers = np.asarray((0, 0, 0) if offset is None else offset, float)
    except (TypeError, ValueError, OverflowError):
        numbers = np.empty(0)
    is_sound = numbers.shape in ((3,), (6,), (7,)) and (abs(numbers) <= 1e12).all()
    if not is_sound or (numbers.size == 7 and not numbers[3:].any()):
        raise DescriptionError(
            f'{spell("tool_offset")} must be finite x, y and z, and then perhaps roll, pitch and '
            f'yaw, or a quaternion that is not all zeros; not {offset!r:.80}'
        )
    element, words = Element('joint'), list(map(repr, numbers.tolist()))
    turn = {'rpy' if len(words) < 7 else 'quat_xyzw': ' '.join(words[3:])}
    SubElement(element, 'origin', {'xyz': ' '.join(words[:3]), **turn})
    return UrdfJoint('tool_offset', 'fixed', link, link, element)


def _checked(hold: object, movable: Mapping[str, UrdfJoint]) -> dict[str, float]:
    if not isinstance(hold := {} if hold is None else hold, Mapping):
        raise DescriptionError(
            f'give each joint a value to hold, as in {spell("hold", {"J6": 0.0})}, not {hold!r:.80}'
        )
    values = {}
    for name, value in hold.items():
        if name not in movable:
            hint = did_you_mean(str(name), list(movable))
            raise DescriptionError(f'the URDF has no movable joint {name!r:.80} to hold; {hint}')
        try:
            values[name] = float(value)
        except (TypeError, ValueError, OverflowError):
            values[name] = math.nan
        if not abs(values[name]) <= 1e12:
            raise DescriptionError(
                f'joint {name!r} cannot be held at {value!r:.40}; give a finite number'
            )
    return values
