"""What the launch files start, beside the real robot_state_publisher, tf2 and ros2_control."""

import math
import os
import time

import numpy as np
import pytest
import real_stack
from link_frames import desktop, link_frames, quaternion
from real_stack import expanded, parameters
from ros_arms import mover
from ros_harness import SimulatedClock, pose, require_launch, until
from sensor_msgs.msg import JointState
from urdf_samples import UPRIGHT, joint, two_links


@pytest.fixture
def place(graph):
    """Look up a frame's origin in another with tf2; None while it is unknown."""
    require_launch()
    real_stack.require('robot_state_publisher')
    tf2_ros = pytest.importorskip('tf2_ros', reason='tf2_ros is in no package registry')
    buffer = tf2_ros.Buffer()
    listener = tf2_ros.TransformListener(buffer, graph.node)

    def look_up(frame, base):
        try:
            found = listener.buffer.lookup_transform(base, frame, tf2_ros.Time())
        except tf2_ros.TransformException:
            return None
        return [getattr(found.transform.translation, axis) for axis in 'xyz']

    return look_up


def start(graph, nodes, *names):
    """Start some of a launch file's nodes as it would."""
    processes = []
    for node in (nodes[name] for name in names):
        files = [word for path in node.get('parameters', ()) for word in ('--params-file', path)]
        words = *node.get('arguments', ()), '--ros-args', *files, '--'
        processes.append(real_stack.run(graph, node['package'], node['executable'], *words))
    return processes


def arrives(place, frame, base, point, tolerance=1e-6):
    until(lambda: math.dist(place(frame, base) or [math.inf] * 3, point) < tolerance, timeout=60)


def test_a_click_in_rvizs_frame_takes_an_upright_arms_tip_there(graph, place, monkeypatch):
    rod = joint('rod', 'base', 'strut', more='<mimic joint="elbow" multiplier="2"/>')
    end = joint('pin', 'strut', 'rod_end', 'fixed', xyz='1 0 0')
    (graph.folder / 'arm.urdf').write_text(UPRIGHT.replace('</robot>', rod + end + '</robot>'))
    (graph.folder / 'arm.yaml').write_text(
        '/**:\n  ros__parameters:\n    base_frame: left/base\n    max_velocity: 5\n    branch: a\n'
    )
    files = {'urdf': graph.folder / 'arm.urdf', 'params_file': graph.folder / 'arm.yaml'}
    arguments = {name: str(path) for name, path in files.items()}
    nodes = expanded('ik.launch.py', monkeypatch, rviz='true', tip_link='tool', **arguments)
    start(graph, nodes, *(set(nodes) - {'rviz2', 'display_node'}))
    frame = nodes['static_transform_publisher']['arguments'][-1]
    graph.connect()
    graph.reports('planar_arm_planner', level=0)
    state = graph.ask(0.8, 0.9, frame=frame)
    arrives(place, 'left/tool', frame, (0.8, 0.9, 0))
    angle = 2 * state.branch_a[1]
    arrives(place, 'left/rod_end', 'left/base', (math.cos(angle), math.sin(angle), 0))


def test_a_target_in_the_moving_tips_frame_is_a_step_from_there(graph, place):
    real_stack.run(
        graph, 'robot_state_publisher', 'robot_state_publisher', robot_description=two_links()
    )
    graph.start('playback', robot_description_from_topic=True)
    graph.ik(robot_description_from_topic=True)
    until(lambda: graph.ask(-0.2, 0.1, frame='tool').branch_a)
    tip = graph.states[-1].tip
    assert (tip.x, tip.y) == pytest.approx((1.4, 0.1))


def test_gazebos_launch_drives_a_turret_arm_under_ros2_control(graph, place, monkeypatch):
    """Mock hardware and a ticking clock stand where Gazebo would; the rest is as launched."""
    real_stack.require(*real_stack.CONTROL)
    options = {'preset': 'desktop', 'controller': 'arm_controller', 'orientation': 'match'}
    (graph.folder / 'start.yaml').write_text(
        '/**:\n  ros__parameters:\n    initial_target: [0.2, 0.1, 0.2]\n    max_velocity: 2\n'
    )
    options |= {'params_file': str(graph.folder / 'start.yaml'), 'namespace': graph.namespace}
    nodes = expanded('gazebo.launch.py', monkeypatch, **options)
    clock, began = SimulatedClock(graph), time.monotonic()
    graph.node.create_timer(0.01, lambda: clock.set(1 + time.monotonic() - began))
    urdf = parameters(nodes['robot_state_publisher'])['robot_description']
    real_stack.start_manager(graph, urdf, nodes['spawner']['arguments'][-1], use_sim_time=True)
    _, spawner = start(graph, nodes, 'ik_node', 'spawner')
    assert spawner.popen.wait(120) == 0
    start(graph, nodes, 'planner_node')
    arrives(place, 'tool0', 'base_link', (0.2, 0.1, 0.2))

    frame = link_frames(desktop()['robot_description'], 'tool0')
    grasp = frame(['turret', 'shoulder', 'elbow', 'wrist'], [-1, 1, -1.3, 0.3 - np.pi / 2])
    graph.targets.publish(pose(*grasp[:3, 3], orientation=quaternion(grasp)))
    arrives(place, 'tool0', 'base_link', grasp[:3, 3])
    arrives(place, 'hand', 'base_link', np.add(grasp[:3, 3], [0, 0, 0.09]))


def test_the_real_gazebo_takes_the_tip_to_its_goal_under_gravity(graph):
    require_launch()
    real_stack.require('ros_gz_sim', 'ros_gz_bridge', 'gz_ros2_control', *real_stack.CONTROL)
    env = {**os.environ, 'GZ_IP': '127.0.0.1', 'GZ_PARTITION': graph.namespace[1:]}
    states = graph.record(JointState, 'joint_states', qos=1)
    words = f'namespace:={graph.namespace}', 'preset:=desktop', 'gui:=false'
    launch = graph.run('ros2', 'launch', 'planar_arm_ik', 'gazebo.launch.py', *words, env=env)
    until(lambda: 'commands go to' in launch.log, timeout=90)
    mover(graph)(0.25, 0.1, 0.2).ends('SUCCEEDED')
    frame = link_frames(desktop()['robot_description'], 'tool0')
    until(
        lambda: (
            math.dist(frame(states[-1].name, states[-1].position)[:3, 3], (0.25, 0.1, 0.2)) < 1e-5
        )
    )
