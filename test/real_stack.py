"""robot_state_publisher, and ros2_control on its mock hardware, where they are installed."""

import os
from pathlib import Path

import pytest
from ament_index_python import PackageNotFoundError, get_package_prefix

from planar_arm_ik.description.gazebo import CONTROLLER, controllers_yaml, simulated_urdf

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
