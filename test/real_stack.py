"""launch, robot_state_publisher and ros2_control (on mock hardware), where they are installed."""

import importlib.util
import os
from pathlib import Path

import pytest
import yaml
from ament_index_python import PackageNotFoundError, get_package_prefix
from oracles import ROOT

from planar_arm_ik.description.gazebo.model import CONTROLLER, controllers_yaml, simulated_urdf

CONTROL = 'controller_manager', 'joint_trajectory_controller', 'joint_state_broadcaster'


def require(*packages):
    for package in packages:
        try:
            get_package_prefix(package)
        except PackageNotFoundError:
            pytest.skip(f'{package} is in no package registry; source a ROS 2 that has it')


def run(graph, package, executable, *words, **parameters):
    """Start a package's executable in the graph's namespace."""
    require(package)
    path = Path(get_package_prefix(package), 'lib', package, executable)
    env = {**os.environ, 'TMPDIR': str(graph.folder)}  # for the spawner's lock file
    return graph.run(path, *words, *graph.ros_args(**parameters), env=env)


def expanded(name, monkeypatch, **arguments):
    """Return each node's keyword arguments by executable, without starting anything."""
    from launch import LaunchContext
    from launch_ros.actions import Node

    nodes, build = {}, Node.__init__

    def spy(self, **options):
        build(self, **options)
        nodes[options['executable']] = options

    monkeypatch.setattr(Node, '__init__', spy)
    spec = importlib.util.spec_from_file_location('launch_file', ROOT / 'launch' / name)
    spec.loader.exec_module(module := importlib.util.module_from_spec(spec))
    context = LaunchContext()
    context.launch_configurations.update(arguments)
    for entity in module.generate_launch_description().entities:
        entity.visit(context)
    return nodes


def parameters(node):
    return yaml.safe_load(Path(node['parameters'][0]).read_text())['/**']['ros__parameters']


def on_mock_hardware(urdf):
    """Return a URDF that was made for Gazebo, with hardware that follows commands exactly."""
    return urdf.replace(
        'gz_ros2_control/GazeboSimSystem</plugin>',
        'mock_components/GenericSystem</plugin><param name="calculate_dynamics">true</param>',
    )


def start_manager(graph, urdf, controllers, **parameters):
    """Start the controller manager, with no controller active yet."""
    require(*CONTROL)
    parameters['robot_description'] = on_mock_hardware(urdf)
    run(graph, 'robot_state_publisher', 'robot_state_publisher', **parameters)
    del parameters['robot_description']
    words = '--ros-args', '--params-file', controllers, '--'
    return run(graph, 'controller_manager', 'ros2_control_node', *words, **parameters)


def start_arm(graph, urdf, robot, controller=CONTROLLER):
    """Start a robot's hardware; return a function that activates controllers in a given order."""
    path = graph.folder / 'controllers.yaml'
    path.write_text(controllers_yaml(robot, controller))
    start_manager(graph, simulated_urdf(urdf, robot, str(path), graph.namespace), path)
    return lambda *names: run(graph, 'controller_manager', 'spawner', *names, '--param-file', path)
