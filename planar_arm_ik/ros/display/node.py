"""Markers for RViz, from a process of their own so that they never delay the IK."""

from __future__ import annotations

from rclpy.serialization import serialize_message
from visualization_msgs.msg import MarkerArray

from ...description.parameter_file import IK_NODE
from ...description.settings import ArmSettings
from ...kinematics.robot import Robot
from ..common import topics
from ..common.listener import Listener
from ..common.robot_node import RobotNode
from .markers import branch_markers, workspace_markers

RATE = 30.0
#: RViz erases its markers at Reset and when time jumps back, and does not ask for them again.
REFRESH = 2.0  # s


class DisplayNode(RobotNode[ArmSettings]):
    """Draws the workspace, and the IK node's latest answer whenever it changes."""

    def __init__(self) -> None:
        super().__init__('planar_arm_display', ArmSettings)
        self._listener = Listener(self, f'{self.get_namespace().rstrip("/")}/{IK_NODE}')
        self._drawn = -1
        self.load()

    def start(self, robot: Robot) -> None:
        """Begin to draw."""
        self._robot = self._listener.robot = robot
        self._workspace = serialize_message(workspace_markers(robot))  # thousands of points
        self._backdrop = self.create_publisher(
            MarkerArray, topics.WORKSPACE_MARKERS, topics.LATCHED
        )
        self._publisher = self.create_publisher(MarkerArray, topics.BRANCH_MARKERS, topics.LATCHED)
        self._refresh()
        self.every(REFRESH, self._refresh)
        self.every(1 / RATE, self._draw)

    def _refresh(self) -> None:
        self._backdrop.publish(self._workspace)
        self._drawn = -1

    def _draw(self) -> None:
        listener = self._listener
        if self._drawn != listener.version:
            self._drawn, answer = listener.version, listener.answer()
            if not listener.running:
                answer = answer._replace(refusal='waiting for the IK node')
            self._publisher.publish(branch_markers(self._robot, answer, listener.remark))
