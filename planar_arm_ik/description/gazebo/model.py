"""What gz_ros2_control needs on top of a plain URDF."""

from __future__ import annotations

import math
from contextlib import suppress
from xml.etree.ElementTree import Element, SubElement, tostring

import yaml

from ...errors import DescriptionError
from ...kinematics.robot import Robot
from ..urdf.couplings import coupled
from ..urdf.document import parse
from ..urdf.side_joints import MOVABLE, number, side_joints, side_values
from ..urdf.tree import Tree, UrdfJoint

CONTROLLER = 'joint_trajectory_controller'
BROADCASTER = 'joint_state_broadcaster'
#: Stands for "no limit", which URDF cannot say.
_UNLIMITED = 1e6
#: In kg, for a moving link that has no mass. Gazebo would drop it, and all beyond it.
_TOKEN_MASS = 0.05


def controllers_yaml(robot: Robot, controller: str = CONTROLLER) -> str:
    """Return the controller manager's parameter file for this robot's joints, in any namespace."""
    if '/' in controller or controller in (BROADCASTER, 'controller_manager'):
        raise DescriptionError(
            f'a simulated controller cannot be called {controller!r}; '
            'give a name of its own without a slash, such as arm_controller'
        )
    sections = {
        'controller_manager': {
            'update_rate': 250,
            BROADCASTER: {'type': f'{BROADCASTER}/JointStateBroadcaster'},
            controller: {'type': f'{CONTROLLER}/JointTrajectoryController'},
        },
        # Some releases of the spawner fail on a controller that has no section.
        BROADCASTER: {'use_local_topics': False},
        controller: {
            'joints': robot.joint_names,
            'command_interfaces': ['position'],
            'state_interfaces': ['position', 'velocity'],
        },
    }
    document = {f'/**/{node}': {'ros__parameters': values} for node, values in sections.items()}
    return yaml.safe_dump(document, allow_unicode=True)


def simulated_urdf(urdf: str, robot: Robot, controllers: str, namespace: str = '') -> str:
    """Return the URDF bolted to the world, with its joints handed to gz_ros2_control.

    Any ``ros2_control`` hardware that it had is taken out, so no real driver can be loaded.
    """
    root = coupled(parse(urdf), robot.couple)
    tree = Tree(root)
    for element in root.findall('ros2_control'):
        root.remove(element)
    for gazebo in root.findall('gazebo'):
        for plugin in gazebo.findall('plugin'):
            if 'ros2_control' in plugin.get('filename', ''):
                gazebo.remove(plugin)
    if 'world' not in tree.links:
        SubElement(root, 'link', name='world')
        bolt = SubElement(root, 'joint', name='bolted_to_world', type='fixed')
        SubElement(bolt, 'parent', link='world')
        SubElement(bolt, 'child', link=tree.chain(None, robot.tip_link)[0].parent)

    for link in _massless(root, ground='world'):
        _give_token_mass(link)
    root.append(_hardware(tree, robot))
    ranges = {joint.name: (joint.lower, joint.upper) for joint in robot.joints}
    for side in side_joints(tree, robot):
        # The solver keeps only the driven joints' limits. A passive joint's would jam the linkage.
        if side.leader in ranges:
            ranges[side.name] = -math.inf, math.inf
    for joint in tree.above.values():
        if joint.kind in MOVABLE:
            _spell_out_limits(joint, ranges.get(joint.name))

    plugin = SubElement(
        SubElement(root, 'gazebo'),
        'plugin',
        filename='gz_ros2_control-system',
        name='gz_ros2_control::GazeboSimROS2ControlPlugin',
    )
    SubElement(plugin, 'parameters').text = controllers
    # The share of a joint's error that is closed in each cycle. At the default of 0.1, a fast
    # joint lags by more than the planner allows.
    SubElement(plugin, 'position_proportional_gain').text = '0.5'
    if namespace.strip('/'):
        SubElement(SubElement(plugin, 'ros'), 'namespace').text = '/' + namespace.strip('/')
    return tostring(root, encoding='unicode')


def mass_warning(urdf: str) -> str:
    """Return which links get a mass that is made up, if any."""
    light = [link.get('name', '') for link in _massless(parse(urdf))]
    return (
        f'Gazebo leaves out a moving link that has no mass, so {_TOKEN_MASS:g} kg stands in for '
        f'it; give {", ".join(light):.200} an <inertial> element in the URDF'
    ) * bool(light)


def _massless(root: Element, ground: str = '') -> list[Element]:
    """Return each link that moves or is on ``ground``, if all that is fixed to it has no mass."""
    joints = Tree(root).above
    bodies = {j.child for j in joints.values() if j.kind in MOVABLE or j.parent == ground}
    light = set(bodies)
    for link in root.findall('link'):
        name, mass = link.get('name', ''), link.find('inertial/mass')
        with suppress(ValueError):
            if mass is not None and float(mass.get('value', '')) > 0:
                while name in joints and name not in bodies:
                    name = joints[name].parent
                light.discard(name)
    return [link for link in root.findall('link') if link.get('name') in light]


def _give_token_mass(link: Element) -> None:
    for old in link.findall('inertial'):
        link.remove(old)
    inertial = SubElement(link, 'inertial')
    SubElement(inertial, 'mass', value=repr(_TOKEN_MASS))
    moment = repr(_TOKEN_MASS * 1e-3)  # that of a ball 0.1 m across
    SubElement(inertial, 'inertia', ixx=moment, iyy=moment, izz=moment, ixy='0', ixz='0', iyz='0')


def _hardware(tree: Tree, robot: Robot) -> Element:
    """Give every joint a state. gz_ros2_control holds still one that no controller commands."""
    control = Element('ros2_control', name='GazeboSimSystem', type='system')
    SubElement(SubElement(control, 'hardware'), 'plugin').text = 'gz_ros2_control/GazeboSimSystem'
    others = side_joints(tree, robot)
    values = dict(zip(robot.joint_names, robot.home.tolist(), strict=True))
    values |= zip([joint.name for joint in others], side_values(others, values), strict=True)
    followers = {joint.name for joint in others if joint.leader}
    mimics = {j.name for j in tree.above.values() if j.element.find('mimic') is not None}
    for name, value in values.items():
        element = SubElement(control, 'joint', name=name)
        if name not in followers:  # ros2_control refuses to command a mimic joint
            SubElement(element, 'command_interface', name='position')
            if name in mimics:
                element.set('mimic', 'false')
        position = SubElement(element, 'state_interface', name='position')
        SubElement(position, 'param', name='initial_value').text = repr(value)
        SubElement(element, 'state_interface', name='velocity')
    return control


def _spell_out_limits(joint: UrdfJoint, ends: tuple[float, float] | None) -> None:
    """Write the limits as the nodes read them, since Gazebo enforces the zeros that mean "none".

    ``ends`` is the range of a joint of the chain, which parameters may have replaced.
    """
    if ends is None:
        ends = number(joint, 'limit', 'lower'), number(joint, 'limit', 'upper')
        if joint.kind == 'continuous' or ends == (0, 0):
            ends = -_UNLIMITED, _UNLIMITED
    lower, upper = max(ends[0], -_UNLIMITED), min(ends[1], _UNLIMITED)
    limits = {name: number(joint, 'limit', name) for name in ('effort', 'velocity')}
    limits = {name: v if 0 < v < _UNLIMITED**2 else _UNLIMITED for name, v in limits.items()}
    is_endless = joint.kind != 'prismatic' and (lower, upper) == (-_UNLIMITED, _UNLIMITED)
    if joint.kind != 'prismatic':
        joint.element.set('type', 'continuous' if is_endless else 'revolute')
    if not is_endless:
        limits |= {'lower': lower, 'upper': upper}
    for old in joint.element.findall('limit'):
        joint.element.remove(old)
    SubElement(joint.element, 'limit', {name: repr(float(v)) for name, v in limits.items()})
