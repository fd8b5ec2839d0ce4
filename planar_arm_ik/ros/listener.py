"""Follow the IK node's latest answer, for those who only show it."""

from __future__ import annotations

from typing import NamedTuple

from diagnostic_msgs.msg import DiagnosticArray
from rclpy.node import Node
from sensor_msgs.msg import JointState

from ..kinematics.numeric import Array
from ..kinematics.plane import Point
from ..kinematics.robot import Robot
from . import topics
from .messages import pose_from, seconds
from .outcome import IkState, Status


class Answer(NamedTuple):
    """The latest poses by branch, and why the latest target was refused, if it was."""

    poses: dict[str, Array]
    refusal: str = ''
    tip: Point | None = None  # where the node meant the tip to go, if it has said


class Listener:
    """Hears refusals from ``ik_state`` or, without generated messages, from /diagnostics."""

    def __init__(self, node: Node, ik_node: str) -> None:
        self.robot: Robot | None = None
        self._ik_node = ik_node
        self._latest: dict[str, JointState] = {}
        self._refusal = ''
        self._state: IkState | None = None
        #: Goes up whenever the answer may have changed.
        self.version = 0
        for branch, topic in topics.BRANCHES.items():
            node.create_subscription(JointState, topic, lambda m, b=branch: self._on_pose(b, m), 1)
        node.create_subscription(DiagnosticArray, topics.DIAGNOSTICS, self._on_diagnostics, 10)
        if IkState:
            node.create_subscription(IkState, topics.IK_STATE, self._on_state, 1)

    def answer(self) -> Answer:
        """Return the branches of the newest target. One that the node held back is left out."""
        latest = self._latest.copy()  # the caller may be another thread
        stamps = {branch: seconds(message.header.stamp) for branch, message in latest.items()}
        poses = {
            branch: pose
            for branch, message in latest.items()
            if self.robot and stamps[branch] == max(stamps.values())
            if (pose := pose_from(message, self.robot)) is not None
        }
        state = self._state
        if state is None or seconds(state.header.stamp) != max(stamps.values(), default=None):
            return Answer(poses, self._refusal)
        return Answer(poses, self._refusal, (state.tip.x, state.tip.y, state.tip.z))

    def _on_pose(self, branch: str, message: JointState) -> None:
        self._latest[branch] = message
        self.version += 1

    def _on_state(self, state: IkState) -> None:
        self._state = state
        self.version += 1
        self._refuse(state.message if state.status > Status.CLAMPED else '')

    def _on_diagnostics(self, array: DiagnosticArray) -> None:
        for status in array.status:
            if status.hardware_id == self._ik_node and self._state is None:
                word = next((pair.value for pair in status.values if pair.key == 'status'), '')
                self._refuse('' if word in ('waiting', 'solved', 'clamped') else status.message)

    def _refuse(self, reason: str) -> None:
        self.version += reason != self._refusal
        self._refusal = reason
