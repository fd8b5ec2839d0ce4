import math
import time

import numpy as np
import pytest
from forked_command import ForkedCommand
from oracles import tip
from planar_arm_ik.msg import IkState
from rcl_interfaces.srv import DescribeParameters
from ros_harness import COMMAND, LENGTHS, pose, until
from rosgraph_msgs.msg import Clock
from std_msgs.msg import String
from urdf_samples import SCARA, UPRIGHT

from planar_arm_ik import PathClass, State
from planar_arm_ik.ros.common.outcome import Status
from planar_arm_ik.ros.common.topics import LATCHED


def test_the_messages_constants_are_the_librarys():
    for prefix, kind in ('STATE', State), ('CLASS', PathClass), ('STATUS', Status):
        assert [getattr(IkState, f'{prefix}_{member.name}') for member in kind] == list(kind)


def test_one_target_gives_both_branches_a_state_and_diagnostics(graph):
    graph.ik(joint_names=['shoulder', 'elbow', 'wrist'])
    state = graph.ask(0.6, 0.9, 0.25)
    (a,), (b,) = until(lambda: graph.a), until(lambda: graph.b)
    assert a.name == b.name == state.joint_names == ['shoulder', 'elbow', 'wrist']
    assert (a.position, b.position) == (state.branch_a, state.branch_b)
    assert tip(LENGTHS, [a.position, b.position]).ravel() == pytest.approx([0.6, 0.9] * 2)
    assert (state.path_class, state.state_block) == (IkState.CLASS_II, IkState.STATE_OUTER_SPLIT)
    assert not state.branches_coincide and state.target == pose(0.6, 0.9, 0.25)
    assert state.plane_distance == 0.25
    assert state.vital_distance == pytest.approx(1.3 - math.hypot(0.6, 0.9))
    graph.reports(level=0, path_class='II', state_block='OUTER_SPLIT', branches_coincide='false')
    graph.ask(2, 0)
    graph.reports(branches_coincide='true', status='solved', targets_received='2')


def test_a_burst_is_answered_whole_and_in_order_and_diagnostics_are_limited(graph):
    graph.ik()
    radii, count, began = [0.5, 1.1] * 75, len(graph.diagnostics()), time.monotonic()
    for radius in radii:
        graph.targets.publish(pose(radius, 0))
    until(lambda: len(graph.a) == len(graph.b) == len(graph.states) == 150)
    assert tip(LENGTHS, [state.position for state in graph.b])[:, 0] == pytest.approx(radii)
    assert len(graph.diagnostics()) - count <= 3 + 10 * (time.monotonic() - began)


def test_clamp_goes_to_the_nearest_point(graph):
    graph.ik(link_lengths=[2, 1], unreachable='clamp')
    for target, nearest in ((0, 9), (0, 3)), ((0, 0), (0, 1)), ((1.7e308, 1.7e308), [4.5**0.5] * 2):
        state = graph.ask(*target)
        assert state.status == IkState.STATUS_CLAMPED
        assert tip([2, 1], state.branch_a) == pytest.approx(nearest)


def test_an_initial_target_is_republished_with_new_stamps(graph):
    graph.ik(initial_target=[1, 1], republish_rate=50)
    until(lambda: len(graph.a) > 5)
    stamps = [(state.header.stamp.sec, state.header.stamp.nanosec) for state in graph.a[:5]]
    assert stamps == sorted(set(stamps))
    assert tip(LENGTHS, graph.a[-1].position) == pytest.approx([1, 1])


def test_a_late_subscriber_hears_the_initial_target(graph):
    graph.ik(initial_target=[1, 1])
    late = graph.record(IkState, 'ik_state')
    assert until(lambda: late)[0].radius == pytest.approx(math.sqrt(2))
    graph.reports(targets_received='1')


def test_a_dumped_parameter_file_starts_the_node(graph):
    unset = ''.join(f'    {name}: null\n' for name in ('joint_names', 'initial_target'))
    text = f'/**:\n  ros__parameters:\n    link_lengths: [1.0, 0.5]\n{unset}'
    (graph.folder / 'dump.yaml').write_text(text)
    graph.run(*COMMAND, 'node', *graph.ros_args(), '--params-file', 'dump.yaml').says('ready')
    graph.connect()
    assert graph.ask(1, 0).joint_names == ['joint1', 'joint2']


def test_simulated_time(graph):
    graph.ik(use_sim_time=True)
    clock, now = graph.node.create_publisher(Clock, '/clock', 1), Clock()
    now.clock.sec = 42
    until(lambda: clock.publish(now) or graph.ask(1, 0).header.stamp.sec == 42)


def test_the_geometry_is_read_only_and_the_policy_is_not(graph):
    graph.ik()
    assert not graph.set_parameter('planar_arm_ik', 'link_lengths', [1.0, 1.0]).successful
    assert "'clamp'" in graph.set_parameter('planar_arm_ik', 'unreachable', 'clmp').reason
    assert graph.set_parameter('planar_arm_ik', 'unreachable', 'clamp').successful
    assert graph.ask(9, 0).status == IkState.STATUS_CLAMPED
    names = ['link_lengths', 'joint_names', 'base_frame', 'posture', 'initial_target']
    answer = graph.call(DescribeParameters, 'planar_arm_ik/describe_parameters', names=names)
    assert [bool(d.description) and d.read_only for d in answer.descriptors] == [True] * 5


@pytest.mark.parametrize(
    ('setting', 'reason'),
    [
        (None, 'link_lengths is required'),
        ('link_lengths:=[1.0,-1.0]', 'link_lengths: link 2'),
        ('link_lengths:=[true,true]', 'link_lengths must be'),
        ('link_lengths:=[1,0.5]', 'link_lengths'),
        ('link_lenghts:=[1.0,1.0]', "did you mean 'link_lengths'"),
        ('joint_names:=[a]', 'joint_names: there are 1 names'),
        ('posture:=3', 'posture must be text'),
        ('republish_rate:=-1', 'republish_rate'),
        ('initial_target:=[9,9]', 'initial_target: the target is unreachable'),
        ('joint_lower_limits:=[0,0]', 'joint_lower_limits'),
        ('robot_description:=<robot/>', 'both give the arm'),
        ('qos_overrides./target_pose.subscription.reliability:=maybe', 'qos_overrides'),
    ],
)
def test_a_bad_parameter_ends_the_start_with_one_line(graph, setting, reason):
    words = ['-p', setting] if setting else []
    if setting and not setting.startswith('link_lengths'):
        words += ['-p', 'link_lengths:=[1,1]']
    process = graph.run('node', '--ros-args', *words, launch=ForkedCommand)
    assert process.popen.wait(30) == 1
    (line,) = process.log.splitlines()
    assert reason in line


def test_use_sim_time_must_be_a_flag(graph):
    assert graph.start(use_sim_time=3).says('must be true or false').popen.wait(30) == 1


@pytest.mark.parametrize('publish', [True, False])
def test_a_branch_outside_its_limits_is_flagged(graph, publish):
    limits = {'joint_lower_limits': [-4, 0], 'joint_upper_limits': [4, 3]}
    graph.ik(link_lengths=[1, 1], publish_outside_limits=publish, **limits)
    state = graph.ask(1, 1)
    assert (state.a_within_limits, state.b_within_limits) == (False, True)
    assert (state.a_joints_outside_limits, state.b_joints_outside_limits) == (['joint2'], [])
    graph.reports(level=1, saying='branch A is outside the limits of joint2')
    until(lambda: len(graph.b) == 1 and len(graph.a) == publish)


def test_a_urdf_parameter_and_the_frames_that_it_fixes(graph):
    graph.ik(robot_description=UPRIGHT, tip_link='tool')
    state = graph.ask(1, 0.2, 1.5, frame='base')
    assert (state.header.frame_id, state.joint_names) == ('base', ['shoulder', 'elbow'])
    assert graph.ask(0.9, 0.2, 1.5, frame='stand').branch_a == pytest.approx(state.branch_a)


def test_a_urdf_from_the_topic_after_a_bad_one(graph):
    node = graph.start(robot_description_from_topic=True)
    graph.connect()
    graph.reports(level=1, saying='waiting for the URDF')
    assert graph.ask(1, 0).status == IkState.STATUS_INVALID
    publisher = graph.node.create_publisher(String, 'robot_description', LATCHED)
    publisher.publish(String(data='not a URDF'))
    node.says('not XML')
    publisher.publish(String(data=SCARA))
    node.says('ready')
    assert graph.ask(0.4, 0.3, 0.18).branch_b == pytest.approx([0, np.pi / 2, 0.2, 0])
