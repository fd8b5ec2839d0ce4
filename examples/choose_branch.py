"""A node that hears both of the IK node's branches, and passes on the one that moves the arm less.

Run it beside the IK node, send a target, and listen on chosen/joint_states:

    ros2 launch planar_arm_ik ik.launch.py
    python3 choose_branch.py
"""

import math
from contextlib import suppress
from functools import partial

import rclpy
from rclpy.executors import ExternalShutdownException
from rclpy.node import Node
from rclpy.time import Time
from sensor_msgs.msg import JointState

#: Seconds to wait for the second branch. It does not come if it has no pose within the limits.
PATIENCE = 0.2


class Chooser(Node):
    """Pairs the branches by their stamp, which the two answers to one target share."""

    def __init__(self) -> None:
        super().__init__('choose_branch')
        self._last: JointState | None = None
        self._answers: dict[str, JointState] = {}  # to the newest target, by branch
        self._stamp = Time.from_msg(JointState().header.stamp)
        self._chosen = self.create_publisher(JointState, 'chosen/joint_states', 10)
        self._timer = self.create_timer(PATIENCE, self._choose)
        for branch in 'ab':
            topic = f'branch_{branch}/joint_states'
            self.create_subscription(JointState, topic, partial(self._on_answer, branch), 10)

    def _on_answer(self, branch: str, answer: JointState) -> None:
        stamp = Time.from_msg(answer.header.stamp)
        if branch in self._answers or stamp > self._stamp:
            self._choose()  # the last target had only one answer
        elif self._answers and stamp < self._stamp:
            return  # the two topics are not in step, and this answers an older target
        self._answers[branch], self._stamp = answer, stamp
        self._timer.reset()
        if len(self._answers) == 2:
            self._choose()

    def _choose(self) -> None:
        if self._answers:
            branch = min(sorted(self._answers), key=lambda b: self._motion(self._answers[b]))
            self._last, self._answers = self._answers[branch], {}
            self._chosen.publish(self._last)
            self.get_logger().info(f'chose branch {branch.upper()}', throttle_duration_sec=1.0)

    def _motion(self, answer: JointState) -> float:
        return math.dist(answer.position, self._last.position) if self._last else 0.0


if __name__ == '__main__':
    rclpy.init()
    with suppress(KeyboardInterrupt, ExternalShutdownException):
        rclpy.spin(Chooser())
    rclpy.try_shutdown()
