"""A URDF for an arm that is known by its lengths alone."""

from __future__ import annotations

import math
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import numpy as np
from numpy.typing import ArrayLike

from ...errors import InvalidArmError
from ...kinematics.joints import Joint
from ...kinematics.robot import Robot

_DENSITY = 1000.0  # kg/m^3: a hollow aluminium section, taken as solid
# A simulator enforces the URDF's speeds and torques. These are the least that it allows, and it
# always allows some times what the planner asks for, so that a controller can catch up.
_VELOCITY = 3.0  # rad/s
_ACCELERATION = 100.0  # rad/s^2
_HEADROOM = 3.0


def write_urdf(
    robot: Robot,
    name: str = 'planar_arm',
    *,
    max_velocity: ArrayLike = 0.0,
    max_acceleration: ArrayLike = 0.0,
) -> str:
    """Return the arm as boxes, stacked upwards so that they pass over each other.

    The tip's frame is dropped back to the base's height, so the arm's plane is ``z = 0``.
    ``max_velocity`` and ``max_acceleration`` are the planner's: one number, or one for each joint.
    """
    if len(robot.joints) != len(robot.arm.lengths):
        raise InvalidArmError(
            'only a plain chain of links can be written, with no turret, slide, wrist or held '
            'joint; use the URDF that this robot was read from'
        )
    velocities = _allowed('max_velocity', max_velocity, _VELOCITY, robot)
    acceleration = max(_allowed('max_acceleration', max_acceleration, _ACCELERATION, robot))
    lengths, reach = robot.arm.lengths, robot.arm.max_reach
    width = link_width(robot)
    layer = 0.6 * width
    links = [f'link{number}' for number in range(1, len(lengths) + 1)]
    if robot.base_link in (*links, robot.tip_link):
        raise InvalidArmError(f'base_frame {robot.base_link!r} names a moving link; choose another')

    root = Element('robot', name=name)
    SubElement(SubElement(root, 'material', name='arm'), 'color', rgba='0.72 0.74 0.78 1')
    SubElement(root, 'link', name=robot.base_link)
    # KDL drops a root link's inertia, so the pedestal is a link of its own.
    parent, offset = f'{robot.base_link}_pedestal', 0.0
    _fixed(root, _unused('pedestal_joint', robot), robot.base_link, parent)
    _box(root, parent, (2 * width, 2 * width, 0.8 * layer), (0, 0, 0.4 * layer))
    effort = acceleration * _DENSITY * width**2 * reach**3 / 3  # for the stretched arm
    for joint, link, length, velocity in zip(robot.joints, links, lengths, velocities, strict=True):
        rise = layer if offset else 1.5 * layer
        _turning(root, joint._replace(velocity=velocity), parent, link, (offset, 0, rise), effort)
        _box(root, link, (length + width, width, 0.8 * layer), (length / 2, 0, 0))
        parent, offset = link, length
    SubElement(root, 'link', name=robot.tip_link)
    drop = (offset, 0, -(len(lengths) + 0.5) * layer)
    _fixed(root, _unused('tip_joint', robot), parent, robot.tip_link, drop)
    indent(root)
    return '<?xml version="1.0"?>\n' + tostring(root, encoding='us-ascii').decode() + '\n'


def link_width(robot: Robot) -> float:
    """Return the width of the boxes. Each reaches half as far past the pivots at its ends."""
    return float(robot.arm.max_reach * min(0.03, 0.25 / len(robot.arm.lengths)))


def _allowed(name: str, planned: ArrayLike, least: float, robot: Robot) -> list[float]:
    values = np.ravel(planned).astype(float)
    if len(values) not in (1, len(robot.joints)) or not np.isfinite(values).all():
        raise InvalidArmError(f'{name} must be one finite number, or one for each joint')
    return list(np.broadcast_to(np.maximum(_HEADROOM * values, least), len(robot.joints)))


def _unused(name: str, robot: Robot) -> str:
    while name in robot.joint_names:
        name += '_'
    return name


def _numbers(*values: float) -> str:
    return ' '.join(repr(float(value)) for value in values)


def _attach(
    root: Element, name: str, kind: str, parent: str, child: str, xyz: tuple[float, ...]
) -> Element:
    joint = SubElement(root, 'joint', name=name, type=kind)
    SubElement(joint, 'parent', link=parent)
    SubElement(joint, 'child', link=child)
    SubElement(joint, 'origin', xyz=_numbers(*xyz))
    return joint


def _fixed(
    root: Element, name: str, parent: str, child: str, xyz: tuple[float, ...] = (0, 0, 0)
) -> None:
    _attach(root, name, 'fixed', parent, child, xyz)


def _turning(
    root: Element, joint: Joint, parent: str, child: str, xyz: tuple[float, ...], effort: float
) -> None:
    element = _attach(
        root, joint.name, 'revolute' if joint.limited else 'continuous', parent, child, xyz
    )
    SubElement(element, 'axis', xyz='0 0 1')
    limit = SubElement(element, 'limit', effort=f'{effort:.3g}', velocity=_numbers(joint.velocity))
    if joint.limited:  # URDF has no way to leave one side open
        for side, value in ('lower', joint.lower), ('upper', joint.upper):
            limit.set(side, _numbers(value if math.isfinite(value) else math.copysign(1e9, value)))


def _box(root: Element, name: str, size: tuple[float, ...], centre: tuple[float, ...]) -> None:
    link = SubElement(root, 'link', name=name)
    parts = {tag: SubElement(link, tag) for tag in ('visual', 'collision', 'inertial')}
    for part in parts.values():
        SubElement(part, 'origin', xyz=_numbers(*centre))
    for tag in 'visual', 'collision':
        SubElement(SubElement(parts[tag], 'geometry'), 'box', size=_numbers(*size))
    SubElement(parts['visual'], 'material', name='arm')
    mass = _DENSITY * math.prod(size)
    x, y, z = (mass * side**2 / 12 for side in size)
    SubElement(parts['inertial'], 'mass', value=_numbers(mass))
    moments = {'ixx': y + z, 'iyy': x + z, 'izz': x + y, 'ixy': 0, 'ixz': 0, 'iyz': 0}
    SubElement(parts['inertial'], 'inertia', {key: _numbers(v) for key, v in moments.items()})
