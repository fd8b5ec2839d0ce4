"""Carry a part from one place to another through the planner's move_to action.

It is written for the desktop preset. Start that arm, and then run this file:

    ros2 launch planar_arm_ik ik.launch.py preset:=desktop orientation:=match \
        planner:=true playback:=true
    python3 pick_and_place.py
"""

import math

import rclpy
from geometry_msgs.msg import Point, PoseStamped, Quaternion
from planar_arm_ik.action import MoveTo
from rclpy.action import ActionClient
from rclpy.node import Node

PICK, PLACE = (0.22, -0.10, 0.02), (0.15, 0.18, 0.02)  # in the base frame, in metres
LIFT = 0.06


def hand_down(x: float, y: float, z: float) -> PoseStamped:
    """Return the pose at a point with the hand turned towards it and pitched straight down."""
    half_bearing = math.atan2(y, x) / 2
    s, c = math.sin(half_bearing) / math.sqrt(2), math.cos(half_bearing) / math.sqrt(2)
    target = PoseStamped()  # an empty frame_id means the base frame
    target.pose.position = Point(x=x, y=y, z=z)
    target.pose.orientation = Quaternion(x=-s, y=c, z=s, w=c)
    return target


class Picker(Node):
    """Moves the arm, one goal at a time."""

    def __init__(self) -> None:
        super().__init__('pick_and_place')
        self._client = ActionClient(self, MoveTo, 'move_to')
        if not self._client.wait_for_server(timeout_sec=30):
            raise SystemExit('there is no move_to action; start the planner node')

    def move(self, target: PoseStamped, route: str, speed_scale: float = 1.0) -> None:
        """Return when the measured arm has arrived, or exit with the reason why it has not."""
        goal = MoveTo.Goal(target=target, route=route, speed_scale=speed_scale)
        sent = self._client.send_goal_async(goal)
        rclpy.spin_until_future_complete(self, sent)
        ended = sent.result().get_result_async()
        rclpy.spin_until_future_complete(self, ended)
        result = ended.result().result
        if not result.success:
            raise SystemExit(result.message)
        print(result.message)

    def visit(self, x: float, y: float, z: float, job: str) -> None:
        """Go above a point, slowly straight down to it, and straight up again."""
        self.move(hand_down(x, y, z + LIFT), 'joint')
        self.move(hand_down(x, y, z), 'line', speed_scale=0.5)
        print(job)  # command your gripper here
        self.move(hand_down(x, y, z + LIFT), 'line')


if __name__ == '__main__':
    rclpy.init()
    picker = Picker()
    picker.visit(*PICK, 'closing the gripper')
    picker.visit(*PLACE, 'opening the gripper')
    rclpy.shutdown()
