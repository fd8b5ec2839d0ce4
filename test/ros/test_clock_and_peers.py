"""What a reset or a pause of the clock, and a restarted peer, do to the IK node and playback."""

import numpy as np
import pytest
from geometry_msgs.msg import TransformStamped
from planar_arm_ik.msg import IkState
from ros_harness import SimulatedClock, pose, until
from sensor_msgs.msg import JointState
from std_msgs.msg import String
from trajectory_msgs.msg import JointTrajectory, JointTrajectoryPoint
from urdf_samples import joint, limit, two_links

from planar_arm_ik.ros.common.messages import seconds
from planar_arm_ik.ros.common.topics import LATCHED


def test_transforms_from_before_a_reset_are_forgotten(graph):
    tf2_ros = pytest.importorskip(
        'tf2_ros', reason='tf2_ros is in no package registry; source ROS 2'
    )
    graph.ik(use_sim_time=True)
    clock, moving = SimulatedClock(graph), tf2_ros.TransformBroadcaster(graph.node)

    def frame(name, x, time):
        transform = TransformStamped(child_frame_id=name)
        transform.header.frame_id, transform.header.stamp.sec = 'base_link', time
        transform.transform.translation.x = x
        return transform

    def tip_x(name, time=0):
        target = pose(1, 0, frame=name)
        target.header.stamp.sec = time
        return graph.ask(target).tip.x

    bolted = tf2_ros.StaticTransformBroadcaster(graph.node)
    bolted.sendTransform(frame('table', 0.25, 100))
    until(lambda: clock.set(101) or graph.ask(1, 0).header.stamp.sec == 101)
    until(lambda: moving.sendTransform(frame('belt', 0.4, 101)) or tip_x('belt') == 1.4)
    until(lambda: tip_x('table') == 1.25)

    until(lambda: clock.set(1) or graph.ask(1, 0).header.stamp.sec == 1)
    moving.sendTransform(frame('belt', 0.4, 101))  # one that was still on its way
    assert graph.ask(1, 0, frame='belt').status == IkState.STATUS_UNKNOWN_FRAME
    until(lambda: moving.sendTransform(frame('belt', 0.0, 1)) or tip_x('belt') == 1.0)
    assert (tip_x('belt', time=1), tip_x('table')) == (1.0, 1.25)


def test_a_republished_urdf_matters_only_if_the_arm_differs(graph):
    publisher = graph.node.create_publisher(String, 'robot_description', LATCHED)
    publisher.publish(String(data=two_links()))
    node = graph.ik(robot_description_from_topic=True)
    publisher.publish(String(data=two_links().replace('0.6', '0.7')))
    graph.reports(level=1, saying='now describes another arm')
    assert graph.ask(1, 0).max_reach == 1.6
    publisher.publish(String(data=two_links('<!-- the same arm, from a restarted publisher -->')))
    graph.reports(level=0, status='solved')
    assert node.log.count('a new URDF is ignored') == 1


def test_playback_stays_put_through_a_reset_and_moves_its_mimic_joints(graph):
    rod = joint('rod', 'base', 'strut', more='<mimic joint="elbow" multiplier="-2" offset="1"/>')
    finger = joint('finger', 'fore', 'left', 'prismatic', more=limit(0.015, 0.037))
    measured, clock = graph.record(JointState, 'joint_states'), SimulatedClock(graph)
    node = graph.start(
        'playback',
        robot_description=two_links(rod + finger),
        tip_link='tool',
        controller='arm_controller',
        use_sim_time=True,
    )
    commands = graph.node.create_publisher(JointTrajectory, 'arm_controller/joint_trajectory', 1)

    def state_after(time):
        """Let the clock run from this time until the node has reported one."""
        count, ticks = len(measured), iter(np.arange(time, time + 1, 0.0002))

        def heard():
            clock.set(next(ticks))
            return [m for m in measured[count:] if time <= seconds(m.header.stamp) < time + 1]

        state = until(heard)[0]
        return dict(zip(state.name, state.position, strict=True)), seconds(state.header.stamp)

    def command(start):
        """Move the elbow at 0.1 rad/s for 10 s."""
        message = JointTrajectory(joint_names=['elbow', 'shoulder'])
        message.header.stamp.sec = start
        for time in 0, 10:
            point = JointTrajectoryPoint(positions=[time / 10, 0.0], velocities=[0.1, 0.0])
            point.time_from_start.sec = time
            message.points.append(point)
        commands.publish(message)

    until(commands.get_subscription_count)
    state_after(100)
    command(start=5)
    node.says('a trajectory was ignored, since it ended')
    command(start=100)
    until(lambda: state_after(107)[0]['elbow'])
    state, time = state_after(108)
    elbow = (time - 100) / 10
    assert state == pytest.approx(
        {'shoulder': 0, 'elbow': elbow, 'rod': 1 - 2 * elbow, 'finger': 0.015}
    )
    stopped = state_after(1)[0]['elbow']
    assert elbow - 1e-9 <= stopped < 0.9 and state_after(105)[0]['elbow'] == stopped
    node.says('the clock was reset')
