"""What users of other IK packages have reported, each against the node over real DDS."""

import math
import signal
import time

import numpy as np
import pytest
from geometry_msgs.msg import PoseStamped, TransformStamped
from oracles import apart, tip
from planar_arm_ik.msg import IkState
from rclpy.qos import qos_profile_sensor_data
from ros_harness import LENGTHS, pose, until


def both(states):
    return np.array([[*state.branch_a, *state.branch_b] for state in states])


def test_full_stretch_is_solved_without_a_jump(graph):  # moveit#3213
    graph.ik()
    states = [graph.ask(radius, 0) for radius in (2.2, 2.3, 2.2)]
    assert [state.status for state in states] == [IkState.STATUS_SOLVED] * 3
    before, stretched, after = both(states)
    assert stretched == pytest.approx(0, abs=1e-7)
    assert np.array_equal(before, after) and np.abs(before).max() < 1


def test_steps_shrink_as_a_sweep_gets_finer(graph):  # moveit#3616
    graph.ik()
    largest = [
        np.abs(np.diff(both(graph.ask(z, 0) for z in np.linspace(0.1, 1.5, count)), axis=0)).max()
        for count in (15, 57, 225)
    ]
    assert largest[2] < 0.6 * largest[1] < 0.36 * largest[0]


def test_history_does_not_change_the_pose(graph):  # pick_ik#42
    graph.ik()
    answers = []
    for history in [(2, 0)], [(0.1, 0.1), (-1, 0.2), (-0.2, -0.6)]:
        answers.append([graph.ask(*point) for point in [*history, (0.9, 0.4)]][-1])
    assert apart(*both(answers)) < 1e-12


def test_crossing_the_negative_x_axis_is_a_small_step(graph):  # bio_ik#30
    graph.ik()
    assert np.ptp(both([graph.ask(-1.5, 0.01), graph.ask(-1.5, -0.01)]), axis=0).max() < 0.02


def test_three_laps_gain_six_pi(graph):  # ros2_controllers#1183
    graph.ik()
    for angle in np.linspace(0, 6 * math.pi, 61):
        graph.ask(math.cos(angle), math.sin(angle))
    for branch in graph.a, graph.b:
        until(lambda branch=branch: len(branch) == 61)
        assert np.subtract(branch[-1].position, branch[0].position) == pytest.approx(
            [6 * math.pi, 0, 0]
        )


def test_unreachable_targets_are_reported_with_the_reach(graph):  # robotics-toolbox-python#335
    graph.ik(link_lengths=[2.0, 0.5, 0.5])
    for x in 10, 0.5:
        state = graph.ask(x, 0)
        assert (state.status, state.min_reach, state.max_reach) == (
            IkState.STATUS_UNREACHABLE,
            1,
            3,
        )
        assert 'from 1 to 3' in state.message and not state.branch_a
    graph.reports(level=1, status='unreachable', targets_unreachable='2')
    assert graph.a == graph.b == []


def test_warnings_are_throttled_and_recovery_is_announced(graph):  # reachy_mini#268
    node, began = graph.ik(), time.monotonic()
    for _ in range(100):
        graph.ask(5, 0)
        time.sleep(0.01)
    graph.ask(1, 0)
    graph.reports(level=0, status='solved')
    assert (
        1 <= node.says('recovered').log.count('unreachable') <= 1 + (time.monotonic() - began) / 2
    )


def test_nan_is_refused_and_leaves_no_trace(graph):  # pick_ik#57
    graph.ik()
    before = graph.ask(1, 0.5)
    for point in (math.nan, 0), (0, math.inf), (1, 0, math.nan):
        assert graph.ask(*point).status == IkState.STATUS_INVALID
    assert graph.ask(1, 0.5).branch_b == before.branch_b


def test_empty_and_base_frames_are_used_and_unknown_ones_named(graph):  # moveit#2048
    graph.ik(base_frame='shoulder')
    assert graph.ask(1, 0.5).branch_a == graph.ask(1, 0.5, frame='shoulder').branch_a
    state = graph.ask(1, 0.5, frame='moon')
    assert state.status == IkState.STATUS_UNKNOWN_FRAME and "'moon'" in state.message
    graph.reports(level=1, status='unknown_frame', saying='moon')


def test_a_foreign_frame_is_transformed(graph):  # moveit#2048
    tf2_ros = pytest.importorskip(
        'tf2_ros', reason='tf2_ros is in no package registry; source ROS 2'
    )
    graph.ik()
    camera = TransformStamped(child_frame_id='camera')
    camera.header.frame_id, camera.transform.translation.x = 'base_link', 1.0
    camera.transform.rotation.z = camera.transform.rotation.w = math.sqrt(0.5)
    broadcaster = tf2_ros.TransformBroadcaster(graph.node)
    camera.header.stamp.sec = 50
    target = pose(0.5, 0, 0.2, 'camera')

    def solved():
        broadcaster.sendTransform(camera)
        return graph.ask(target).status == IkState.STATUS_SOLVED

    until(solved)
    assert tip(LENGTHS, graph.states[-1].branch_a) == pytest.approx([1, 0.5])
    assert graph.states[-1].plane_distance == pytest.approx(0.2)
    target.header.stamp.sec, target.header.stamp.nanosec = 50, 10**8  # just ahead of its transform
    assert graph.ask(target).status == IkState.STATUS_SOLVED
    for target.header.stamp.sec in 60, 10, -5:
        assert graph.ask(target).status == IkState.STATUS_UNKNOWN_FRAME


def test_orientation_is_ignored(graph):  # moveit#3695
    graph.ik()
    target, expected = pose(1, 0.5), graph.ask(1, 0.5).branch_a
    for value in 0.0, 0.5, math.nan:
        target.pose.orientation.x = target.pose.orientation.w = value
        assert graph.ask(target).branch_a == expected


def test_a_best_effort_publisher_is_named_until_it_goes(graph):  # moveit2#1190
    graph.ik()
    publisher = graph.node.create_publisher(PoseStamped, 'target_pose', qos_profile_sensor_data)
    assert (
        'qos_overrides' in graph.reports(level=1, saying="'probe' has incompatible QoS")['message']
    )
    graph.node.destroy_publisher(publisher)
    graph.reports(level=0)


def test_a_qos_override_admits_it(graph):  # moveit2#1190
    publisher = graph.node.create_publisher(PoseStamped, 'target_pose', qos_profile_sensor_data)
    graph.ik(
        **{f'qos_overrides.{graph.namespace}/target_pose.subscription.reliability': 'best_effort'}
    )
    until(lambda: publisher.publish(pose(1, 0)) or graph.a)
    graph.reports(level=0, status='solved')


def test_outputs_carry_the_nodes_time(graph):  # moveit#2418
    graph.ik()
    before = time.time()
    state = graph.ask(1, 0)
    until(lambda: graph.a and graph.b)
    assert state.header == graph.a[0].header == graph.b[0].header
    assert (
        before - 1e-6 <= state.header.stamp.sec + 1e-9 * state.header.stamp.nanosec <= time.time()
    )
    assert state.target.header.stamp.sec == 0


@pytest.mark.parametrize('command', ['node', 'planner', 'display', 'playback'])
@pytest.mark.parametrize(
    'signals', [[signal.SIGTERM], [signal.SIGINT] * 2], ids=['term', 'int-int']
)
def test_signals_end_it_without_a_traceback(graph, command, signals):  # rclpy#841
    process = graph.start(command, forked=len(signals) == 1)
    until(
        lambda: sum(n == graph.namespace for _, n in graph.node.get_node_names_and_namespaces()) > 1
    )
    for number in signals:
        process.popen.send_signal(number)
        time.sleep(0.01)
    assert process.popen.wait(30) == 0
    assert 'Traceback' not in process.log
