"""The launch files under the real launch_ros. They skip where it cannot be imported."""

import importlib.util
import math
from pathlib import Path

import pytest
import yaml
from oracles import ROOT, tip
from ros_harness import LENGTHS, require_launch, until
from sensor_msgs.msg import JointState
from urdf_samples import UPRIGHT, two_links


@pytest.fixture(autouse=True)
def _needs_launch():
    require_launch()


def launch(graph, **arguments):
    words = [
        f'{name}:={value}' for name, value in {'namespace': graph.namespace, **arguments}.items()
    ]
    return graph.run('ros2', 'launch', 'planar_arm_ik', 'ik.launch.py', *words)


@pytest.mark.parametrize(('preset', 'name'), [({}, 'II'), ({'preset': 'class_iii'}, 'III')])
def test_the_default_arm_and_a_preset(graph, preset, name):
    process = launch(graph, **preset).says('ready')
    graph.connect()
    assert graph.ask(1, 0.5).branch_a
    graph.reports(path_class=name)
    process.stop()
    assert 'Traceback' not in process.log


def test_ros2_run(graph):
    graph.run('ros2', 'run', 'planar_arm_ik', 'ik_node', *graph.ros_args(link_lengths=LENGTHS))
    graph.connect()
    assert tip(LENGTHS, graph.ask(1, 0.5).branch_b) == pytest.approx([1, 0.5])


def test_a_parameter_file_that_rcl_would_refuse(graph):
    (graph.folder / 'my arm.yaml').write_text(
        'planar_arm_ik:\n  ros__parameters:\n    link_lengths: [1, 0.5, 1e-3]\n'
        '    joint_names: [1, on, 肘]\n    qos_overrides:\n'
        f'      {graph.namespace}/target_pose:\n'
        '        subscription: {reliability: best_effort, depth: 5}\n',
        encoding='utf-8-sig',
    )
    launch(graph, params_file='my arm.yaml', use_sim_time='true').says('ready')
    graph.connect()
    state = graph.ask(1, 0.5)
    assert (state.joint_names, state.max_reach) == (['1', 'on', '肘'], pytest.approx(1.501))
    assert state.header.stamp.sec == 0
    (info,) = graph.node.get_subscriptions_info_by_topic(f'{graph.namespace}/target_pose')
    assert info.qos_profile.reliability.name == 'BEST_EFFORT'


def test_a_xacro_file_with_awkward_text(graph):
    head = '<robot xmlns:xacro="http://www.ros.org/wiki/xacro" name="a: b"><!-- note: #1 -->'
    text = two_links().replace('<robot name="sample">', head).replace('0.6', '${0.2 * 2}')
    (graph.folder / 'arm.xacro').write_text(text, encoding='utf-16')
    launch(graph, urdf='arm.xacro', tip_link='tool').says('ready')
    graph.connect()
    assert graph.ask(1, 0.5).max_reach == 1.4


def test_a_mistake_ends_the_launch_with_its_reason(graph):
    (graph.folder / 'arm.yaml').write_text('/**:\n  ros__parameters:\n    link_lenghts: [1, 1]\n')
    process = launch(graph, params_file='arm.yaml')
    assert process.popen.wait(30) != 0
    assert "did you mean 'link_lengths'" in process.log and 'Traceback' not in process.log


def test_a_target_moves_the_played_back_arm(graph):
    measured = graph.record(JointState, 'joint_states')
    launch(graph, planner='true', playback='true')
    graph.connect()
    graph.reports('planar_arm_planner', level=0)
    graph.ask(2, 0.5)
    until(lambda: math.dist(tip(LENGTHS, measured[-1].position), (2, 0.5)) < 1e-9)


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


def test_rviz_gets_everything_that_it_shows(monkeypatch, tmp_path):
    (tmp_path / 'arm.urdf').write_text(UPRIGHT)
    nodes = expanded('ik.launch.py', monkeypatch, rviz='true', urdf=str(tmp_path / 'arm.urdf'))
    assert set(nodes) == {
        *('ik_node', 'planner_node', 'playback_node', 'display_node'),
        *('rviz2', 'robot_state_publisher', 'static_transform_publisher'),
    }
    config = yaml.safe_load(Path(nodes['rviz2']['arguments'][1]).read_text())
    frame = config['Visualization Manager']['Global Options']['Fixed Frame']
    words = nodes['static_transform_publisher']['arguments']
    assert words[-4:] == ['--frame-id', 'base', '--child-frame-id', frame]
    assert 'shoulder' in parameters(nodes['robot_state_publisher'])['robot_description']


def test_gazebo_gets_the_urdf_the_controllers_and_simulated_time(monkeypatch):
    nodes = expanded('gazebo.launch.py', monkeypatch, preset='scara', namespace='left')
    assert all(parameters(nodes[name])['use_sim_time'] for name in ('ik_node', 'planner_node'))
    assert {node['namespace'] for node in nodes.values()} == {'left'}
    controllers = nodes['spawner']['arguments'][-1]
    assert controllers in parameters(nodes['robot_state_publisher'])['robot_description']
    assert 'joint2' in Path(controllers).read_text()
    assert nodes['parameter_bridge']['arguments'][0].startswith('/clock@')
