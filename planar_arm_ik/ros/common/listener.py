"""Follow the IK node's latest answer, for those who only show it.

Stamps alone cannot say which message is the latest: simulated time can stand still or start again.
"""

from __future__ import annotations

import math
import time
from typing import Any, NamedTuple

import numpy as np
from diagnostic_msgs.msg import DiagnosticArray
from rclpy.clock import Clock, ClockType
from rclpy.node import Node
from sensor_msgs.msg import JointState

from ...kernel.numeric import Array
from ...kinematics.plane import Point
from ...kinematics.robot import Robot
from . import topics
from .messages import pose_from, seconds
from .outcome import IkState, Status

_ROLL_CALL = 0.25  # s between looks at who publishes
_OVERTAKING = 0.25  # s by which a message may arrive after a later one on another topic


class Answer(NamedTuple):
    """The latest poses by branch, and why the latest target was refused, if it was."""

    poses: dict[str, Array]
    refusal: str = ''
    tip: Point | None = None  # where the node meant the tip to go, if it has said


class _Heard(NamedTuple):
    message: Any
    at: float  # on the steady clock


class Listener:
    """Hears ``ik_state`` or, without generated messages, the branch topics and /diagnostics."""

    def __init__(self, node: Node, ik_node: str) -> None:
        self.robot: Robot | None = None
        #: Goes up whenever the answer may have changed.
        self.version = 0
        self._node, self._ik_node = node, ik_node
        self._latest: dict[str, _Heard] = {}  # by branch, 'state' and 'refusal'
        self._publishers: set[bytes] = set()
        self._roll_called = time.monotonic()
        for branch, topic in topics.BRANCHES.items():
            self._topic = node.create_subscription(
                JointState, topic, lambda message, b=branch: self._on_pose(b, message), 1
            ).topic_name
        node.create_subscription(DiagnosticArray, topics.DIAGNOSTICS, self._on_diagnostics, 10)
        if IkState:
            node.create_subscription(IkState, topics.IK_STATE, lambda m: self._keep('state', m), 1)
        node.create_timer(
            _ROLL_CALL, self._call_roll, clock=Clock(clock_type=ClockType.STEADY_TIME)
        )

    @property
    def running(self) -> bool:
        """Whether anybody publishes the branches."""
        return bool(self._publishers)

    @property
    def heard_at(self) -> float:
        """When the latest answer came, on the steady clock."""
        times = (heard.at for heard in self._latest.copy().values() if heard.message != '')
        return max(times, default=-math.inf)

    @property
    def remark(self) -> str:
        """What the node said of a target that it accepted, such as that it crossed a seam."""
        heard = self._latest.get('state')
        return heard.message.message if heard and heard.message.status <= Status.CLAMPED else ''

    def answer(self) -> Answer:
        """Return the branches of the newest target. One that the node held back is left out."""
        latest, robot = self._latest.copy(), self.robot  # the caller may be another thread
        published = _newest_poses(robot, latest) if robot else {}
        if 'state' not in latest:
            return Answer(published, latest['refusal'].message if 'refusal' in latest else '')
        state = latest['state'].message
        if robot is None or state.status > Status.CLAMPED:
            return Answer(published, state.message)
        poses = {}
        for branch in topics.BRANCHES:
            values = getattr(state, f'branch_{branch}')
            pose = pose_from(JointState(name=state.joint_names, position=values), robot)
            is_published = branch in published and np.array_equal(pose, published[branch])  # type: ignore[arg-type]
            if pose is not None and (is_published or getattr(state, f'{branch}_within_limits')):
                poses[branch] = pose
        return Answer(poses, '', (state.tip.x, state.tip.y, state.tip.z))

    def _keep(self, key: str, message: object) -> None:
        self._latest[key] = _Heard(message, time.monotonic())
        self.version += 1

    def _on_pose(self, branch: str, message: JointState) -> None:
        rival = self._latest.get('b' if branch == 'a' else 'a')
        if rival and time.monotonic() - rival.at < _OVERTAKING:
            behind = seconds(rival.message.header.stamp) - seconds(message.header.stamp)
            if 0 < behind < 1:  # further behind than that, the clock has started again
                return
        self._keep(branch, message)

    def _on_diagnostics(self, array: DiagnosticArray) -> None:
        for status in array.status:
            if status.hardware_id == self._ik_node:
                word = next((pair.value for pair in status.values if pair.key == 'status'), '')
                refusal = '' if word in ('waiting', 'solved', 'clamped') else status.message
                if refusal != self._latest.get('refusal', ('',))[0]:
                    self._keep('refusal', refusal)

    def _call_roll(self) -> None:
        """Forget what a node said once it has gone, or another has taken its place."""
        found = self._node.get_publishers_info_by_topic(self._topic)
        publishers = {bytes(publisher.endpoint_gid) for publisher in found}
        since, self._roll_called = self._roll_called, time.monotonic()
        if publishers != self._publishers:
            if not publishers:
                self._latest = {}
            elif self._publishers and publishers - self._publishers:
                # A node that was killed stays listed for a while beside its successor.
                self._latest = {key: h for key, h in self._latest.items() if h.at >= since}
            self._publishers = publishers
            self.version += 1


def _newest_poses(robot: Robot, latest: dict[str, _Heard]) -> dict[str, Array]:
    """Return the pose that came last, and the other branch's if it answers the same target."""
    poses = {
        branch: pose
        for branch in topics.BRANCHES
        if branch in latest and (pose := pose_from(latest[branch].message, robot)) is not None
    }
    if len(poses) == 2:
        same_stamp = latest['a'].message.header.stamp == latest['b'].message.header.stamp
        if (
            not same_stamp
            or math.dist(*robot.forward([*poses.values()])) > 1e-6 * robot.arm.max_reach
        ):
            del poses[min(poses, key=lambda branch: latest[branch].at)]
    return poses
