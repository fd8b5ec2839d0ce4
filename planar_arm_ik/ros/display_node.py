"""Markers for RViz, from a process of their own so that they never delay the IK."""

from __future__ import annotations

from visualization_msgs.msg import MarkerArray

from ..description.parameter_file import IK_NODE
from ..description.settings import ArmSettings
from ..kinematics.robot import Robot
from . import topics
from .listener import Listener
from .markers import branch_markers, workspace_markers
from .robot_node import RobotNode

RATE = 30.0


class DisplayNode(RobotNode[ArmSettings]):
    """Draws the workspace once, and the IK node's latest answer whenever it changes."""

    def __init__(self) -> None:
        super().__init__('planar_arm_display', ArmSettings)
        self._listener = Listener(self, f'{self.get_namespace().rstrip("/")}/{IK_NODE}')
        self._drawn = -1
        self.load()

    def start(self, robot: Robot) -> None:
        """Begin to draw."""
        self._robot = self._listener.robot = robot
        workspace = self.create_publisher(MarkerArray, topics.WORKSPACE_MARKERS, topics.LATCHED)
        workspace.publish(workspace_markers(robot))
        self._publisher = self.create_publisher(MarkerArray, topics.BRANCH_MARKERS, topics.LATCHED)
        self.every(1 / RATE, self._draw)

    def _draw(self) -> None:
        if self._drawn != self._listener.version:
            self._drawn = self._listener.version
            self._publisher.publish(branch_markers(self._robot, self._listener.answer()))
