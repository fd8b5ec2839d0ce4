"""The playback node stands in for an arm."""

import pytest
from linkages import ELBOW, PITCH, ROLL, SHOULDER, TURRET, chain
from ros_harness import until
from sensor_msgs.msg import JointState
from trajectory_msgs.msg import JointTrajectory, JointTrajectoryPoint


def test_playback_moves_the_passive_joints(graph):
    states, names = (
        graph.record(JointState, 'joint_states'),
        ['turret', 'shoulder', 'elbow', 'roll'],
    )
    couple = ['elbow=elbow,1,shoulder,-1', 'pitch=elbow,-1,0.2']
    graph.start(
        'playback', robot_description=chain(TURRET, SHOULDER, ELBOW, PITCH, ROLL), couple=couple
    )
    topic = 'joint_trajectory_controller/joint_trajectory'
    sender = graph.node.create_publisher(JointTrajectory, topic, 1)
    until(lambda: states and sender.get_subscription_count())
    point = JointTrajectoryPoint(positions=[0.1, 0.5, 0.7, 0.0])
    point.time_from_start.nanosec = 10**8

    def has_arrived():
        sender.publish(JointTrajectory(joint_names=names, points=[point]))
        return abs(states[-1].position[2] - 0.7) < 1e-9

    until(has_arrived)
    values = dict(zip(states[-1].name, states[-1].position, strict=True))
    assert (values['elbow_with_shoulder'], values['pitch']) == pytest.approx((-0.5, -0.5))
