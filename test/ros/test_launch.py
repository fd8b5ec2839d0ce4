"""The launch files under the real launch_ros. They skip where it cannot be imported."""

import math
import os
from pathlib import Path

import pytest
import yaml
from oracles import tip
from real_stack import expanded, parameters
from ros_harness import LENGTHS, require_launch, until
from sensor_msgs.msg import JointState
from urdf_samples import SCARA, UPRIGHT, joint, limit, two_links

from planar_arm_ik import DescriptionError, load_urdf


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
    until(lambda: measured)
    graph.ask(2, 0.5)
    until(lambda: math.dist(tip(LENGTHS, measured[-1].position), (2, 0.5)) < 1e-9)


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


def test_the_arguments_reach_every_node_that_needs_them(monkeypatch, tmp_path):
    rail = joint('rail', 'floor', 'base', 'prismatic', axis='1 0 0', more=limit(0, 1))
    urdf = SCARA.replace('<link name="base"/>', '<link name="floor"/>' + rail)
    (tmp_path / 'arm.urdf').write_text(urdf)
    arguments = {'urdf': str(tmp_path / 'arm.urdf'), 'rviz': 'true', 'controller': 'arm'}
    options = {'hold': 'rail=0.25', 'keep_limits': 'false', 'orientation': 'match'}
    nodes = expanded('ik.launch.py', monkeypatch, **arguments, **options)
    given = {name: parameters(nodes[f'{name}_node']) for name in ('ik', 'planner', 'playback')}
    for values in *given.values(), parameters(nodes['display_node']):
        assert (values['hold_joints'], values['hold_values']) == (['rail'], [0.25])
        assert values['keep_limits'] is False
    assert given['ik']['orientation'] == given['planner']['orientation'] == 'match'
    assert given['planner']['controller'] == given['playback']['controller'] == 'arm'


@pytest.mark.parametrize(
    ('arguments', 'reason'),
    [
        ({'hold': 'rail'}, 'hold:= must be like'),
        ({'hold': 'rail=far'}, 'hold_values must be'),
        ({'keep_limits': 'maybe'}, 'keep_limits must be true or false'),
        ({'orientation': 'mach'}, "did you mean 'match'"),
        ({'controller': 'a b'}, 'controller cannot be'),
        ({'z': 'nan'}, 'z:= must be a finite number'),
    ],
)
def test_a_bad_argument_is_refused_before_anything_starts(monkeypatch, arguments, reason):
    with pytest.raises(DescriptionError, match=reason):
        expanded('gazebo.launch.py', monkeypatch, **arguments)


def test_base_link_means_that_link_and_not_the_root(graph):
    lift = joint('lift', 'base', 'base_link', 'fixed', xyz='0.5 0 0')
    urdf = two_links(lift).replace(
        '"base"/><child link="upper"', '"base_link"/><child link="upper"'
    )
    (graph.folder / 'arm.urdf').write_text(urdf)
    launch(graph, urdf='arm.urdf', base_link='base_link').says('in base_link')
    graph.connect()
    assert graph.ask(1.6, 0).branch_a == pytest.approx([0, 0], abs=1e-6)


def test_gazebo_gets_a_world_a_height_and_the_obstacles(monkeypatch, tmp_path):
    (tmp_path / 'arm.yaml').write_text(
        '/**:\n  ros__parameters:\n    link_lengths: [1, 1]\n    max_velocity: 9\n'
        '    obstacles: [circle post 1 1 0.1]\n'
    )
    options = {'params_file': str(tmp_path / 'arm.yaml'), 'z': '1.5', 'controller': 'arm'}
    nodes = expanded('gazebo.launch.py', monkeypatch, **options)
    _, path, *place = nodes['create']['arguments']
    assert '<radius>0.1</radius>' in Path(path).read_text() and place[-2:] == ['-z', '1.5']
    assert nodes['spawner']['arguments'][:2] == ['arm', 'joint_state_broadcaster']
    urdf = parameters(nodes['robot_state_publisher'])['robot_description']
    assert load_urdf(urdf).joints[0].velocity > 9


def test_a_turret_arm_is_seen_and_simulated_from_its_base(monkeypatch):
    nodes = expanded('gazebo.launch.py', monkeypatch, preset='desktop', rviz='true')
    config = yaml.safe_load(Path(nodes['rviz2']['arguments'][1]).read_text())
    assert config['Visualization Manager']['Global Options']['Fixed Frame'] == 'base_link'
    assert 'static_transform_publisher' not in nodes
    assert 'turret' in Path(nodes['spawner']['arguments'][-1]).read_text()


def gazebo_with_scripts(graph, failing=''):
    """Scripts that only say that they ran stand in for the programs of other packages."""
    prefix, index = graph.folder / 'prefix', 'share/ament_index/resource_index/packages'
    programs = {
        'ros_gz_sim': 'create',
        'ros_gz_bridge': 'parameter_bridge',
        'controller_manager': 'spawner',
        'robot_state_publisher': 'robot_state_publisher',
    }
    files = {f'{index}/{package}': '' for package in programs}
    for package, name in programs.items():
        files[f'lib/{package}/{name}'] = (
            f'#!/bin/sh\necho ran {name}\nexit {int(name == failing)}\n'
        )
    files['share/ros_gz_sim/launch/gz_sim.launch.py'] = (
        'from launch import LaunchDescription, actions, substitutions\n'
        'def generate_launch_description():\n'
        "    words = substitutions.LaunchConfiguration('gz_args')\n"
        '    return LaunchDescription([actions.LogInfo(msg=words)])\n'
    )
    for name, text in files.items():
        (prefix / name).parent.mkdir(parents=True, exist_ok=True)
        (prefix / name).write_text(text)
        (prefix / name).chmod(0o755)
    env = {**os.environ, 'AMENT_PREFIX_PATH': f'{prefix}:{os.environ["AMENT_PREFIX_PATH"]}'}
    words = f'namespace:={graph.namespace}', 'preset:=desktop', 'gui:=false', 'world:=my lab.sdf'
    return graph.run('ros2', 'launch', 'planar_arm_ik', 'gazebo.launch.py', *words, env=env)


def test_a_controller_that_does_not_start_ends_gazebos_launch(graph):
    process = gazebo_with_scripts(graph, failing='spawner')
    process.says('the controllers could not be started').popen.wait(30)
    assert 'planner_node' not in process.log


def test_gazebos_steps_follow_each_other(graph):
    log = gazebo_with_scripts(graph).says('commands go to').log
    steps = '[create-', '[spawner-', '[planner_node-'
    assert sorted(steps, key=log.index) == list(steps)
    assert "-r -s 'my lab.sdf'" in log and 'solid floor' not in log


def test_the_servo_gets_the_arm_and_rviz_gets_its_handle(monkeypatch):
    options = {'preset': 'desktop', 'controller': 'arm', 'solids': 'true', 'margin': '0.002'}
    nodes = expanded('ik.launch.py', monkeypatch, servo='true', rviz='true', **options)
    for values in parameters(nodes['servo_node']), parameters(nodes['planner_node']):
        assert (values['controller'], values['solids'], values['margin']) == ('arm', True, 0.002)
        assert 'turret' in values['robot_description']
    config = Path(nodes['rviz2']['arguments'][1]).read_text()
    assert 'Namespace: servo_handle' in config and 'rviz_default_plugins/Interact\n' in config
