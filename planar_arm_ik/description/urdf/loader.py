"""Find the arm in a URDF."""

from __future__ import annotations

import math
import os
import warnings
from collections.abc import Mapping
from dataclasses import replace

from ...errors import DescriptionError, did_you_mean
from ...ideal.postures import DEFAULT_POSTURE, PostureFactory
from ...kinematics.robot import Robot
from .advice import what_would_load
from .axes import MAX_TILT, MOVABLE, ShapeError, find_shape
from .checks import unread_parts
from .document import find_substitution, find_xacro, parse, urdf_text
from .geometry import build_robot, moving_roles
from .tree import Tree, UrdfJoint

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
) -> Robot:
    """Load a chain whose revolute axes are parallel.

    It may have one slide along those axes, or a first joint at right angles to them, a turret.
    Its last joint may be a wrist or a roll.

    Args:
        source: the path of a URDF, or its XML.
        tip: the link whose origin goes to the target. Optional where there is one leaf.
        base: the link in whose frame targets are given. The root by default.
        posture: as for :class:`Arm`.
        mirrored: as for :class:`Arm`.
        keep_limits: solve within the joint limits. By default, only a robot that has a turret,
            a roll, a tilted wrist or a ``hold`` does.
        hold: joints to keep still, each with its value. Solutions still list them.

    Raises:
        DescriptionError: with the name of the joint or link that is in the way.
    """
    text = urdf_text(source)
    robot = read_robot(text, tip, base, posture, mirrored, keep_limits, hold).prepared()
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
) -> Robot:
    """Do the work of :func:`load_urdf`, and leave the warnings to the caller."""
    root = parse(text)
    if piece := find_xacro(root):
        raise DescriptionError(f'the URDF has unexpanded xacro, {piece}; run xacro on it first')
    tree = Tree(root)
    chain = tree.chain(base, tip)
    notes = unread_parts(root, chain)
    if piece := find_substitution(root):
        notes.append(f'the URDF has {piece}, which only xacro resolves; run xacro on it first')
    movable = {joint.name: joint for joint in tree.above.values() if joint.kind in MOVABLE}
    hold = _checked(hold, movable)
    try:
        shape = find_shape(chain, hold, {})
    except ShapeError as error:
        raise DescriptionError(f'{error}. {what_would_load(chain, hold)}') from None
    keep_limits = bool(hold or not shape.is_flat if keep_limits is None else keep_limits)

    # The chain's joints come first, then any held ones beside it.
    sources = {joint.name: joint for joint in chain if joint.kind in MOVABLE}
    sources |= {name: movable[name] for name in hold}
    busy = {*hold, *moving_roles(shape)}
    idle = [j for name, j in sources.items() if name not in busy]
    rests = {j.name: value for j in idle if keep_limits and (value := j.nearest_to_zero())}
    shape = find_shape(chain, hold, rests) if rests else shape
    notes += [
        f'joint {joint.name!r} is held at {rests.get(joint.name, 0.0):g}, since it does not swing '
        'a link; what only it would reach is refused'
        for joint in idle
        if keep_limits and not (shape.tool and joint is shape.tool.joint)
    ]

    robot = build_robot(shape, chain, list(sources.values()), rests | hold, posture, mirrored)
    return replace(
        robot,
        warnings=(*notes, *robot.warnings),
        other_joints=tuple(sorted(movable.keys() - sources.keys())),
        keep_limits=keep_limits,
    )


def _checked(hold: object, movable: Mapping[str, UrdfJoint]) -> dict[str, float]:
    if not isinstance(hold := {} if hold is None else hold, Mapping):
        raise DescriptionError(
            f"hold must give each joint a value, as {{'J6': 0.0}}, not {hold!r:.80}"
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
