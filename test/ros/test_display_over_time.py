"""What is shown when time stands still or starts again, and when the IK node comes and goes."""

import signal

import pytest
from ros_harness import COMMAND, until
from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import JointState
from visualization_msgs.msg import Marker, MarkerArray

from planar_arm_ik import Arm, Robot
from planar_arm_ik.ros.bridge import Bridge
from planar_arm_ik.ros.common.listener import Listener
from planar_arm_ik.ros.common.topics import BRANCHES, LATCHED

# Only one elbow is within the limits at each of two targets, and the other is held back.
ARM = {
    'link_lengths': [1.0, 1.0],
    'joint_lower_limits': [-0.5, -3.0],
    'joint_upper_limits': [0.5, 3.0],
    'use_sim_time': True,
}
ABOVE, BELOW = (1.0, 1.0), (1.0, -1.0)


def shown(messages):
    """Return the caption, and the tip of each arm that is drawn."""
    markers = [m for m in messages[-1].markers if m.action == Marker.ADD] if messages else []
    arms = [m for m in markers if m.ns.startswith('branch_') and m.type == Marker.LINE_STRIP]
    tips = [(round(m.points[-1].x, 6), round(m.points[-1].y, 6)) for m in arms]
    return ''.join(m.text for m in markers), tips


def test_the_display_follows_pauses_resets_and_restarts(graph):
    clock = graph.node.create_publisher(Clock, 'clock', 1)
    branches = graph.record(MarkerArray, 'branch_markers', LATCHED)
    workspace = graph.record(MarkerArray, 'workspace_markers', LATCHED)

    def start(command, **more):
        words = [*graph.ros_args(**ARM, **more), '-r', f'/clock:={graph.namespace}/clock']
        return graph.run(*COMMAND, command, *words)

    def answer_at(second, target):
        tick = Clock()
        tick.clock.sec = second
        until(lambda: clock.publish(tick) or graph.ask(*target).header.stamp.sec == second)
        until(lambda: shown(branches)[1] == [target])

    start('display')
    until(lambda: shown(branches) == ('waiting for the IK node', []))
    node = start('node', publish_outside_limits=False).says('ready')
    graph.connect()
    # The probe has found the node, but the display may not have, and would miss a single answer.
    until(lambda: graph.ask(*BELOW) and shown(branches)[1] == [BELOW])
    answer_at(100, ABOVE)
    answer_at(100, BELOW)  # paused
    answer_at(1, ABOVE)  # reset
    graph.ask(9, 0)
    until(lambda: shown(branches) == ('the target is unreachable', [ABOVE]))
    (text,) = (m for m in branches[-1].markers if m.type == Marker.TEXT_VIEW_FACING)
    assert 0.2 * text.scale.z < text.scale.x < text.scale.z  # the width of a space

    node.popen.send_signal(signal.SIGKILL)
    start('node')
    until(lambda: shown(branches) == ('no target yet', []))

    # RViz's Reset erases every marker, so they all come again though nothing has changed.
    counts = len(workspace), len(branches)
    until(lambda: len(workspace) > counts[0] and len(branches) > counts[1])
    assert workspace[-1] == workspace[0]


def test_without_ik_state_the_branch_topics_alone_give_the_newest_answer(graph):
    listener = Listener(graph.node, 'nobody')
    listener.robot = Robot.from_arm(Arm([1, 1]))
    publishers = {b: graph.node.create_publisher(JointState, BRANCHES[b], 1) for b in 'ab'}
    until(lambda: listener.running)

    def hears(branch, second, pose):
        message = JointState(name=['joint1', 'joint2'], position=pose)
        message.header.stamp.sec = second
        publishers[branch].publish(message)
        until(lambda: list(listener.answer().poses.get(branch, ())) == pose)
        return ''.join(listener.answer().poses)

    assert hears('a', 100, [0.0, 1.0]) == 'a'
    assert hears('b', 100, [1.0, -1.0]) == 'ab'
    assert hears('b', 100, [2.0, -1.0]) == 'b'  # paused, with A held back
    assert hears('a', 1, [0.0, 0.5]) == 'a'  # reset, with B held back


def test_the_explorer_reaches_the_node_while_time_stands_still(graph):
    graph.ik(use_sim_time=True)
    with Bridge(graph.namespace, ['--ros-args', '-p', 'use_sim_time:=true']) as bridge:
        until(lambda: bridge.connected)
        bridge.send(1.0, 0.5)
        assert until(lambda: graph.states)[0].radius == pytest.approx(1.25**0.5)
