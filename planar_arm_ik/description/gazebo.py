"""What gz_ros2_control needs on top of a plain URDF."""

from __future__ import annotations

from xml.etree.ElementTree import SubElement, tostring

import yaml

from ..kinematics.robot import Robot
from .urdf_tree import Tree
from .urdf_xml import parse

CONTROLLER = 'joint_trajectory_controller'
BROADCASTER = 'joint_state_broadcaster'


def controllers_yaml(robot: Robot) -> str:
    """Return the controller manager's parameter file for this robot's joints, in any namespace."""
    sections = {
        'controller_manager': {
            'update_rate': 250,
            BROADCASTER: {'type': f'{BROADCASTER}/JointStateBroadcaster'},
            CONTROLLER: {'type': f'{CONTROLLER}/JointTrajectoryController'},
        },
        CONTROLLER: {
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
    root = parse(urdf)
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

    control = SubElement(root, 'ros2_control', name='GazeboSimSystem', type='system')
    SubElement(SubElement(control, 'hardware'), 'plugin').text = 'gz_ros2_control/GazeboSimSystem'
    for joint, value in zip(robot.joints, robot.home, strict=True):
        element = SubElement(control, 'joint', name=joint.name)
        SubElement(element, 'command_interface', name='position')
        position = SubElement(element, 'state_interface', name='position')
        SubElement(position, 'param', name='initial_value').text = repr(float(value))
        SubElement(element, 'state_interface', name='velocity')

    plugin = SubElement(
        SubElement(root, 'gazebo'),
        'plugin',
        filename='gz_ros2_control-system',
        name='gz_ros2_control::GazeboSimROS2ControlPlugin',
    )
    SubElement(plugin, 'parameters').text = controllers
    if namespace.strip('/'):
        SubElement(SubElement(plugin, 'ros'), 'namespace').text = '/' + namespace.strip('/')
    return tostring(root, encoding='unicode')
