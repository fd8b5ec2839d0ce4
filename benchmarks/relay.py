"""A bare relay: it publishes the IK node's three messages for each target, and solves nothing."""

from contextlib import suppress

import rclpy
from geometry_msgs.msg import PoseStamped
from planar_arm_ik.msg import IkState
from planar_arm_ik.srv import SolveIk
from rclpy.executors import ExternalShutdownException
from sensor_msgs.msg import JointState

from planar_arm_ik.ros.common import topics


def main() -> None:
    """Spin until stopped. Like the node, it reuses its messages."""
    rclpy.init()
    node = rclpy.create_node('relay')
    names, angles = ['joint1', 'joint2', 'joint3'], [0.1, 0.2, 0.3]
    joints = JointState(name=names, position=angles)
    state = IkState(header=joints.header, joint_names=names, branch_a=angles, branch_b=angles)
    branches = [
        node.create_publisher(JointState, t, topics.DEPTH) for t in topics.BRANCHES.values()
    ]
    states = node.create_publisher(IkState, topics.IK_STATE, topics.DEPTH)

    def relay(target: PoseStamped) -> None:
        joints.header.stamp, state.target = node.get_clock().now().to_msg(), target
        for branch in branches:
            branch.publish(joints)
        states.publish(state)

    def serve(request: SolveIk.Request, response: SolveIk.Response) -> SolveIk.Response:
        response.results = [state] * len(request.targets)
        return response

    node.create_service(SolveIk, topics.SOLVE_IK, serve)
    node.create_subscription(PoseStamped, topics.TARGET, relay, topics.DEPTH)
    with suppress(KeyboardInterrupt, ExternalShutdownException):
        rclpy.spin(node)


if __name__ == '__main__':
    main()
