"""Measure a chain whose shape is known: its plane, its links, its joints and its tool."""

from __future__ import annotations

import cmath
import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import accumulate, pairwise, takewhile

import numpy as np

from ...ideal.arm import Arm
from ...ideal.postures import PostureFactory
from ...kernel.numeric import Array
from ...kinematics.joints import Carriage, Joint, Role, Turret, with_limits
from ...kinematics.plane import Plane
from ...kinematics.quaternions import about, from_matrix, to_matrix
from ...kinematics.robot import Robot
from ...kinematics.tool import MAX_WRIST_TILT, Tool
from .axes import Shape, posed
from .linkage import build_linkage
from .tree import MAX_TILT, UrdfJoint


def build_robot(
    shape: Shape,
    chain: Sequence[UrdfJoint],
    sources: list[UrdfJoint],
    rests: Mapping[str, float],
    posture: str | PostureFactory,
    mirrored: bool,
) -> Robot:
    """Return the robot with a joint for each source. Idle and held ones stand at their rests."""
    plane = _plane(shape, chain, rests)
    points = *(pivot.point for pivot in shape.pivots), shape.tip[:3, 3]
    links = np.diff([complex(*plane.project(*point)[:2]) for point in points]).tolist()
    if shape.linkage:
        axes = np.transpose([plane.x_axis, plane.y_axis])
        offset, *links = (
            np.array([shape.linkage.offset, *shape.linkage.links]) @ axes @ [1, 1j]
        ).tolist()
        plane = plane._replace(origin=plane.lift(offset.real, offset.imag, 0.0))
    arm = Arm([_tidy(abs(link)) for link in links], posture, mirrored)
    joints, notes = _joints(shape, plane, links, sources)
    names, turret, carriage, linkage = [joint.name for joint in joints], None, None, None
    for axis in shape.planar:
        if axis.slides:  # put the plane at a height that the slide can reach
            plane = plane._replace(
                origin=plane.lift(0.0, 0.0, -joints[names.index(axis.name)].offset)
            )
    if shape.turret:
        origin = tuple(shape.turret.point.tolist())
        turret = Turret(names.index(shape.turret.name), origin, plane.y_axis)
    if shape.carriage:
        direction = tuple(shape.carriage.direction.tolist())
        carriage = Carriage(names.index(shape.carriage.name), direction)
    tool = _tool(shape, plane, links[-1], names, rests)
    if shape.linkage:
        linkage = build_linkage(shape.linkage, shape.pivots, shape.tip[:3, 3], plane, names, tool)
    return Robot(
        arm,
        tuple(joints),
        plane,
        base_link=chain[0].parent,
        tip_link=chain[-1].child,
        position_error=_position_error(shape, plane, joints, arm.max_reach),
        warnings=tuple(notes),
        fixed_links=_fixed_links(chain),
        turret=turret,
        tool=tool,
        rests=rests,
        acceleration_limits={joint.name: joint.acceleration() for joint in sources},
        carriage=carriage,
        linkage=linkage,
    )


def moving_roles(shape: Shape) -> dict[str, Role]:
    """Return the role of each joint that a solve for a point moves."""
    roles = dict.fromkeys(shape.drivers, Role.TURNS)
    roles |= {a.name: Role.SLIDES for a in (shape.carriage, *shape.planar) if a and a.slides}
    return roles | ({shape.turret.name: Role.TURRET} if shape.turret else {})


def _fixed_links(chain: Sequence[UrdfJoint]) -> dict[str, Array]:
    fixed = list(takewhile(lambda joint: joint.kind == 'fixed', chain))
    frames = accumulate((joint.origin() for joint in fixed), np.matmul)
    return {joint.child: frame for joint, frame in zip(fixed, frames, strict=True)}


def _tidy(length: float) -> float:
    """Undo the rounding errors of the transforms, which would otherwise break ties."""
    decimal = float(f'{length:.9g}')
    return decimal if math.isclose(decimal, length, rel_tol=1e-12) else length


def _plane(shape: Shape, chain: Sequence[UrdfJoint], rests: Mapping[str, float]) -> Plane:
    """Return the plane that the tip moves in. On a turret, its y axis is up and its x is ahead."""
    first, tip = shape.pivots[0].point, shape.tip[:3, 3]
    if not shape.turret:
        return Plane.across(shape.normal, first + shape.normal * (shape.normal @ (tip - first)))
    up = np.array(Plane.across(shape.turret.direction, first).normal)
    across = np.cross(up, shape.normal)
    ahead = np.array(Plane.across(across / np.linalg.norm(across), first).normal)
    # The arm's front is where its tip is, at rest or else in the middle of the limits.
    size = sum(math.dist(p, q) for p, q in pairwise([*(p.point for p in shape.pivots), tip]))
    for value in UrdfJoint.nearest_to_zero, UrdfJoint.middle:
        values = {axis.name: value(axis.joint.driver) for axis in shape.pivots}
        out = ahead @ (posed(chain, {**values, **rests})[1][:3, 3] - shape.turret.point)
        if abs(out) > 0.1 * size:
            ahead = ahead * np.sign(out) + 0.0
            break
    normal = np.cross(ahead, up) + 0.0
    origin = first + normal * (normal @ (tip - first))
    return Plane(*(tuple(vector.tolist()) for vector in (origin, ahead, up, normal)))


def _joints(
    shape: Shape, plane: Plane, links: list[complex], sources: list[UrdfJoint]
) -> tuple[list[Joint], list[str]]:
    """Return the joints, and any warnings about their limits."""
    roles = moving_roles(shape)
    if shape.tool and abs(shape.tool.direction @ plane.normal) < math.cos(MAX_WRIST_TILT):
        roles[shape.tool.name] = Role.ROLLS
    bends = np.diff(np.angle(links), prepend=0.0).tolist()
    offsets = dict(zip(shape.drivers, bends, strict=True))
    signs = {axis.name: axis.rate_about(plane.normal) for axis in shape.planar}
    if shape.linkage:
        rates = shape.linkage.directions.diagonal() * np.sign(shape.normal @ plane.normal)
        signs |= zip(shape.linkage.drivers, rates.tolist(), strict=False)
    if shape.turret:
        signs[shape.turret.name] = shape.turret.rate_about(plane.y_axis)
    if shape.carriage:
        signs[shape.carriage.name] = shape.carriage.gain
    joints, notes = [], []
    for source in sources:
        name, role = source.name, roles.get(source.name, Role.HELD)
        sign = 1.0 if role in (Role.HELD, Role.ROLLS) else signs[name]
        joint = Joint(name, role, sign, offsets.get(name, 0.0), velocity=source.velocity())
        if source.kind != 'continuous':
            joint, found = with_limits(joint, *source.limits())
            notes += found
        if role is Role.SLIDES and not (shape.carriage and shape.carriage.name == name):
            joint = joint._replace(offset=-sign * source.nearest_to_zero())
        joints.append(joint)
    return joints, notes


def _tool(
    shape: Shape, plane: Plane, link: complex, names: list[str], rests: Mapping[str, float]
) -> Tool:
    """Return the tip link, and any wrist or roll, as the last link sees them."""
    to_link = (plane.matrix[:3, :3] @ to_matrix(about((0, 0, 1), cmath.phase(link)))).T
    tool = Tool(from_matrix(to_link @ shape.tip[:3, :3]))
    if axis := shape.tool:
        name, direction = axis.name, tuple((to_link @ axis.direction).tolist())
        tool = Tool(tool.frame, names.index(name), direction, rests.get(name, 0.0))
        if not _is_through_tip(shape, plane):
            tool = replace(tool, lever=tuple((to_link @ axis.lever(shape.tip[:3, 3])).tolist()))
    x, y, z = to_link @ (shape.tip[:3, 0] if tool.is_wrist else _pointer(shape, plane))
    return replace(tool, heading=math.atan2(y, x) if abs(z) < 0.9 or tool.rolls else 0.0)


def _pointer(shape: Shape, plane: Plane) -> Array:
    """Return where a tool with no wrist points: along a roll's axis. If it has none, the normal.

    A held joint counts as a roll if the tip lies more along its axis than beside it.
    """
    axis, tip = shape.last, shape.tip[:3, 3]
    link = shape.pivots[-1].lever(tip)
    along, beyond, beside = (
        link @ axis.direction,
        (tip - axis.point) @ axis.direction,
        axis.lever(tip),
    )
    is_roll = not axis.slides and abs(axis.direction @ plane.normal) < math.cos(MAX_WRIST_TILT)
    if not is_roll or (axis is not shape.tool and np.linalg.norm(beside) > abs(along) + 1e-9):
        return np.array(plane.normal)
    # Outwards is with the last link or, if that runs across the axis, from the joint to the tip.
    size = np.linalg.norm(link)
    outwards = along if abs(along) > size / 2 or abs(beyond) < 1e-6 * size else beyond
    return axis.direction if outwards > -1e-6 * size else -axis.direction


def _is_through_tip(shape: Shape, plane: Plane) -> bool:
    """Return whether the tool's joint is taken to leave the tip where it is."""
    assert shape.tool
    tip = shape.tip[:3, 3]
    is_roll = abs(shape.tool.direction @ plane.normal) <= math.sin(2 * MAX_TILT)
    size = math.dist(shape.pivots[0].point, shape.pivots[1].point)
    return not is_roll or bool(np.linalg.norm(shape.tool.lever(tip)) <= 1e-12 * size)


def _position_error(shape: Shape, plane: Plane, joints: list[Joint], reach: float) -> float:
    """Bound the tip's error from treating each axis as parallel to the normal.

    A tilt moves a slide's load by tilt times travel, and turns a link by at most twice the tilt.
    A wrist that misses the tip moves it by at most twice that distance.
    """
    normal, by_name = np.array(plane.normal), {joint.name: joint for joint in joints}
    error, lever, beyond = 0.0, 0.0, shape.tip[:3, 3]
    if shape.tool and _is_through_tip(shape, plane):
        error += 2 * float(np.linalg.norm(shape.tool.lever(beyond)))
    for axis in reversed(shape.planar):
        joint = by_name[axis.name]
        tilt = min(math.dist(axis.direction, normal), math.dist(axis.direction, -normal))
        if joint.role is Role.SLIDES:
            travel = axis.gain * max(abs(joint.lower), abs(joint.upper))
            travel = travel if math.isfinite(travel) else reach
            error, lever = error + tilt * travel, lever + travel
        elif joint.role is Role.TURNS:
            lever, beyond = lever + math.dist(axis.point, beyond), axis.point
            error += 2 * tilt * lever
    return error
