"""Write URDF: a plain chain of links whole, and the parts of any other arm."""

from __future__ import annotations

import math
from collections.abc import Collection
from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import numpy as np
from numpy.typing import ArrayLike

from ...errors import InvalidArmError
from ...kernel.numeric import Array
from ...kinematics.joints import Joint
from ...kinematics.robot import Robot

_DENSITY = 1000.0  # kg/m^3: a hollow aluminium section, taken as solid
# A simulator enforces the URDF's speeds and torques. These are the least that it allows, and it
# always allows some times what the planner asks for, so that a controller can catch up.
_VELOCITY = 3.0  # rad/s
_ACCELERATION = 100.0  # rad/s^2
_HEADROOM = 3.0
_SLIDE_FORCE = 200.0  # N


class DriveLimits(NamedTuple):
    """The speed and the torque that a URDF allows a joint."""

    velocity: float
    effort: float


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
    velocities = _each_joint('max_velocity', max_velocity, robot)
    acceleration = max(_each_joint('max_acceleration', max_acceleration, robot))
    lengths, reach = robot.arm.lengths, robot.arm.max_reach
    width = link_width(robot)
    layer = 0.6 * width
    links = [f'link{number}' for number in range(1, len(lengths) + 1)]
    if robot.base_link in (*links, robot.tip_link):
        raise InvalidArmError(f'base_frame {robot.base_link!r} names a moving link; choose another')

    root = new_robot(name, robot.base_link)
    # KDL drops a root link's inertia, so the pedestal is a link of its own.
    parent, offset = f'{robot.base_link}_pedestal', 0.0
    attach(root, unused('pedestal_joint', robot.joint_names), 'fixed', robot.base_link, parent)
    _box(root, parent, (2 * width, 2 * width, 0.8 * layer), (0, 0, 0.4 * layer))
    for joint, link, length, velocity in zip(robot.joints, links, lengths, velocities, strict=True):
        rise = layer if offset else 1.5 * layer
        element = attach(root, joint.name, '', parent, link, (offset, 0, rise))
        drive(element, joint, (0, 0, 1), drive_limits(reach, width, velocity, acceleration))
        _box(root, link, (length + width, width, 0.8 * layer), (length / 2, 0, 0))
        parent, offset = link, length
    SubElement(root, 'link', name=robot.tip_link)
    drop = (offset, 0, -(len(lengths) + 0.5) * layer)
    attach(root, unused('tip_joint', robot.joint_names), 'fixed', parent, robot.tip_link, drop)
    return document(root)


def link_width(robot: Robot) -> float:
    """Return the width of the boxes. Each reaches half as far past the pivots at its ends."""
    return float(robot.arm.max_reach * min(0.03, 0.25 / len(robot.arm.lengths)))


def new_robot(name: str, base_link: str) -> Element:
    """Return a URDF that has only its root link."""
    root = Element('robot', name=name)
    SubElement(SubElement(root, 'material', name='arm'), 'color', rgba='0.72 0.74 0.78 1')
    SubElement(root, 'link', name=base_link)
    return root


def document(root: Element) -> str:
    """Return a finished URDF's text."""
    indent(root)
    return '<?xml version="1.0"?>\n' + tostring(root, encoding='us-ascii').decode() + '\n'


def unused(name: str, taken: Collection[str]) -> str:
    """Return a name of ours that is none of the user's."""
    while name in taken:
        name += '_'
    return name


def attach(
    root: Element,
    name: str,
    kind: str,
    parent: str,
    child: str,
    xyz: ArrayLike = (0, 0, 0),
    rpy: ArrayLike | None = None,
) -> Element:
    """Add a joint. If it moves, :func:`drive` gives it its kind."""
    joint = SubElement(root, 'joint', name=name, type=kind)
    SubElement(joint, 'parent', link=parent)
    SubElement(joint, 'child', link=child)
    _origin(joint, xyz, rpy)
    return joint


def drive_limits(reach: float, width: float, velocity: float, acceleration: float) -> DriveLimits:
    """Return limits under which the stretched arm can keep up with a planner of these."""
    inertia = _DENSITY * width**2 * reach**3 / 3
    effort = inertia * max(_HEADROOM * acceleration, _ACCELERATION)
    return DriveLimits(max(_HEADROOM * velocity, _VELOCITY), effort)


def drive(
    element: Element, joint: Joint, axis: ArrayLike, limits: DriveLimits, slides: bool = False
) -> None:
    """Make a joint turn or slide."""
    element.set('type', 'prismatic' if slides else 'revolute' if joint.limited else 'continuous')
    SubElement(element, 'axis', xyz=' '.join(f'{part + 0:g}' for part in np.ravel(axis)))
    effort = max(limits.effort, _SLIDE_FORCE * slides)
    limit = SubElement(element, 'limit', effort=f'{effort:.3g}', velocity=_numbers(limits.velocity))
    if joint.limited or slides:  # URDF has no way to leave one side open
        for side, value in ('lower', joint.lower), ('upper', joint.upper):
            limit.set(side, _numbers(value if math.isfinite(value) else math.copysign(1e9, value)))


def bar(root: Element, name: str, end: Array, width: float, start: Array | float = 0.0) -> None:
    """Add a link that is a square bar between two points. It is a small cube if they are one."""
    x, y, z = end - start
    rpy = 0.0, -math.atan2(z, math.hypot(x, y)), math.atan2(y, x)
    size = (length, width, width) if (length := math.hypot(x, y, z)) else (width / 2,) * 3
    _box(root, name, size, (end + start) / 2, rpy)


def _each_joint(name: str, planned: ArrayLike, robot: Robot) -> list[float]:
    values = np.ravel(planned).astype(float)
    if len(values) not in (1, len(robot.joints)) or not np.isfinite(values).all():
        raise InvalidArmError(f'{name} must be one finite number, or one for each joint')
    return list(np.broadcast_to(values, len(robot.joints)))


def _numbers(values: ArrayLike) -> str:
    return ' '.join(repr(float(value) + 0.0) for value in np.ravel(values))


def _origin(element: Element, xyz: ArrayLike, rpy: ArrayLike | None) -> None:
    origin = SubElement(element, 'origin', xyz=_numbers(xyz))
    if rpy is not None and np.any(rpy):
        origin.set('rpy', _numbers(rpy))


def _box(
    root: Element,
    name: str,
    size: tuple[float, ...],
    centre: ArrayLike,
    rpy: ArrayLike | None = None,
) -> None:
    link = SubElement(root, 'link', name=name)
    parts = {tag: SubElement(link, tag) for tag in ('visual', 'collision', 'inertial')}
    for part in parts.values():
        _origin(part, centre, rpy)
    for tag in 'visual', 'collision':
        SubElement(SubElement(parts[tag], 'geometry'), 'box', size=_numbers(size))
    SubElement(parts['visual'], 'material', name='arm')
    mass = _DENSITY * math.prod(size)
    x, y, z = (mass * side**2 / 12 for side in size)
    SubElement(parts['inertial'], 'mass', value=_numbers(mass))
    moments = {'ixx': y + z, 'iyy': x + z, 'izz': x + y, 'ixy': 0, 'ixz': 0, 'iyz': 0}
    SubElement(parts['inertial'], 'inertia', {key: _numbers(v) for key, v in moments.items()})
