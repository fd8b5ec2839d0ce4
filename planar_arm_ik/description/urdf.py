"""Find the planar arm in a URDF."""

from __future__ import annotations

import math
import os
import warnings
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..errors import DescriptionError
from ..kinematics.arm import Arm
from ..kinematics.joints import Joint, Role, with_limits
from ..kinematics.links import MAX_LINKS
from ..kinematics.numeric import Array
from ..kinematics.plane import Plane
from ..kinematics.postures import DEFAULT_POSTURE, PostureFactory
from ..kinematics.robot import Robot
from .urdf_tree import Tree, UrdfJoint
from .urdf_xml import find_xacro, parse, urdf_text

#: Axes within this angle of each other are parallel. Writing pi as 3.14 costs 0.09 degrees.
MAX_TILT = math.radians(0.5)
_MOVABLE = ('revolute', 'continuous', 'prismatic')


class _Axis(NamedTuple):
    """A movable joint in the base frame, with every joint at zero."""

    joint: UrdfJoint
    point: Array
    direction: Array


def load_urdf(
    source: str | bytes | os.PathLike[str],
    tip: str | None = None,
    base: str | None = None,
    *,
    posture: str | PostureFactory = DEFAULT_POSTURE,
    mirrored: bool = False,
) -> Robot:
    """Load a chain whose revolute axes are parallel, with at most one slide along them.

    Args:
        source: the path of a URDF, or its XML.
        tip: the link whose origin goes to the target. Optional where there is one leaf.
        base: the link in whose frame targets are given. The root by default.
        posture: as for :class:`Arm`.
        mirrored: as for :class:`Arm`.

    Raises:
        DescriptionError: with the name of the joint or link that is in the way.
    """
    robot = read_robot(urdf_text(source), tip, base, posture, mirrored)
    for note in robot.warnings:
        warnings.warn(note, stacklevel=2)
    return robot


def read_robot(
    text: str, tip: str | None, base: str | None, posture: str | PostureFactory, mirrored: bool
) -> Robot:
    """Do the work of :func:`load_urdf`, and leave the warnings to the caller."""
    root = parse(text)
    if piece := find_xacro(root):
        raise DescriptionError(f'the URDF has unexpanded xacro, {piece}; run xacro on it first')
    tree = Tree(root)
    chain = tree.chain(base, tip)
    axes, tip_point, fixed_links = _zero_pose(chain)
    normal = _common_direction(axes, chain[-1].child)
    pivots = _pivots(axes, tip_point, chain[-1].child)
    level = normal * (normal @ (tip_point - pivots[0].point))
    plane = Plane.across(normal, pivots[0].point + level)

    corners = [plane.project(*point) for point in (*(p.point for p in pivots), tip_point)]
    spans = [complex(q[0] - p[0], q[1] - p[1]) for p, q in pairwise(corners)]
    bends = np.diff(np.angle(spans), prepend=0.0).tolist()
    offsets = {pivot.joint.name: bend for pivot, bend in zip(pivots, bends, strict=True)}
    arm = Arm([_tidy(abs(span)) for span in spans], posture, mirrored)

    joints, notes = [], []
    for axis in axes:
        joint, found = _joint(axis, plane, offsets.get(axis.joint.name))
        if joint.role is Role.SLIDES:
            joint, plane = _within_travel(joint, plane)
        joints.append(joint)
        notes += found
    others = {j.name for j in tree.above.values() if j.kind in _MOVABLE} - {j.name for j in joints}
    return Robot(
        arm,
        tuple(joints),
        plane,
        base_link=chain[0].parent,
        tip_link=chain[-1].child,
        position_error=_position_error(axes, joints, tip_point, normal, arm.max_reach),
        warnings=tuple(notes),
        fixed_links=fixed_links,
        other_joints=tuple(sorted(others)),
    )


def _tidy(length: float) -> float:
    """Undo the rounding errors of the transforms, which would otherwise break ties."""
    decimal = float(f'{length:.9g}')
    return decimal if math.isclose(decimal, length, rel_tol=1e-12) else length


def _zero_pose(chain: list[UrdfJoint]) -> tuple[list[_Axis], Array, dict[str, Array]]:
    """Return the movable axes, the tip's position, and the links before the first axis."""
    frame, fixed_links = np.eye(4), {}
    axes: list[_Axis] = []
    for joint in chain:
        frame = frame @ joint.origin()
        if joint.kind == 'fixed':
            if not axes:
                fixed_links[joint.child] = frame
        elif joint.kind not in _MOVABLE:
            raise DescriptionError(
                f'joint {joint.name!r} is of type {joint.kind!r:.40}; the chain may hold only '
                'revolute, continuous, prismatic and fixed joints, so start or end it elsewhere'
            )
        elif joint.element.find('mimic') is not None:
            raise DescriptionError(
                f'joint {joint.name!r} is a mimic joint, so it cannot be solved for; '
                'choose a tip before it'
            )
        else:
            axes.append(_Axis(joint, frame[:3, 3], frame[:3, :3] @ joint.axis()))
    slides = [axis.joint.name for axis in axes if axis.joint.kind == 'prismatic']
    if len(slides) > 1:
        raise DescriptionError(
            f'joints {slides[0]!r} and {slides[1]!r} are both prismatic, and only one can set '
            'the height; fix one of them'
        )
    return axes, frame[:3, 3], fixed_links


def _pivots(axes: list[_Axis], tip: Array, tip_link: str) -> list[_Axis]:
    """Return the revolute joints that swing a link: those with the next one off their axis."""
    revolute = [axis for axis in axes if axis.joint.kind != 'prismatic']
    size = sum(math.dist(p, q) for p, q in pairwise([*(axis.point for axis in revolute), tip]))
    pivots, beyond = [], tip
    for axis in reversed(revolute):
        arm = beyond - axis.point
        along = abs(arm @ axis.direction)
        if np.linalg.norm(np.cross(arm, axis.direction)) > MAX_TILT * along + 1e-8 * size:
            pivots.append(axis)
            beyond = axis.point
    if len(pivots) < 2:
        raise DescriptionError(
            f'{len(pivots)} revolute joint(s) move link {tip_link!r}, and an arm needs 2; choose '
            'a tip further out, or add a fixed joint to a link at the end of the arm'
        )
    return pivots[::-1]


def _common_direction(axes: list[_Axis], tip_link: str) -> Array:
    """Return the direction of the revolute axis that most others share, or refuse a stray."""
    if not 2 <= len(axes) <= MAX_LINKS + 2:
        raise DescriptionError(
            f'the chain to {tip_link!r} has {len(axes)} movable joint(s), and an arm has 2 to '
            f'{MAX_LINKS} links; choose another base or tip'
        )
    directions = np.array([axis.direction for axis in axes])
    parallel = abs(directions @ directions.T) >= math.cos(MAX_TILT)
    votes = [
        row.sum() * (a.joint.kind != 'prismatic') for a, row in zip(axes, parallel, strict=True)
    ]
    chosen = int(np.argmax(votes))
    for stray in np.flatnonzero(~parallel[chosen])[:1]:
        tilt = math.degrees(math.acos(abs(directions[stray] @ directions[chosen])))
        raise DescriptionError(
            f'the axis of joint {axes[stray].joint.name!r} is not parallel to that of '
            f'{axes[chosen].joint.name!r}: they are {tilt:.3g} degrees apart, and '
            f'{math.degrees(MAX_TILT):g} is allowed; fix the joint, or start or end the chain '
            'elsewhere'
        )
    return axes[chosen].direction


def _joint(axis: _Axis, plane: Plane, offset: float | None) -> tuple[Joint, list[str]]:
    source = axis.joint
    role = (
        Role.SLIDES if source.kind == 'prismatic' else Role.HELD if offset is None else Role.TURNS
    )
    sign = 1.0 if role is Role.HELD else math.copysign(1.0, axis.direction @ plane.normal)
    (velocity,) = source.numbers('limit', 'velocity', (0.0,))
    joint = Joint(source.name, role, sign, offset or 0.0, velocity=max(velocity, 0.0) or math.inf)
    if source.kind == 'continuous':
        return joint, []
    (lower,), (upper,) = (source.numbers('limit', end, (0.0,)) for end in ('lower', 'upper'))
    return with_limits(joint, lower, upper)


def _within_travel(slide: Joint, plane: Plane) -> tuple[Joint, Plane]:
    """Move the plane to a height that the slide can reach, if its zero is outside its limits."""
    rise = slide.sign * min(max(0.0, slide.lower), slide.upper)
    return slide._replace(offset=-rise), plane._replace(origin=plane.lift(0.0, 0.0, rise))


def _position_error(
    axes: list[_Axis], joints: list[Joint], tip: Array, normal: Array, reach: float
) -> float:
    """Bound the tip's error from treating each axis as parallel to the normal.

    A tilt moves a slide's load by tilt times travel, and turns a link by at most twice the tilt.
    """
    error, lever, beyond = 0.0, 0.0, tip
    for axis, joint in zip(axes[::-1], joints[::-1], strict=True):
        tilt = min(math.dist(axis.direction, normal), math.dist(axis.direction, -normal))
        if joint.role is Role.SLIDES:
            travel = max(abs(joint.lower), abs(joint.upper))
            travel = travel if math.isfinite(travel) else reach
            error, lever = error + tilt * travel, lever + travel
        elif joint.role is Role.TURNS:
            lever, beyond = lever + math.dist(axis.point, beyond), axis.point
            error += 2 * tilt * lever
    return error
