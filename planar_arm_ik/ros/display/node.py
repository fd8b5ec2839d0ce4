"""Markers for RViz, from a process of their own so that they never delay the IK."""

from __future__ import annotations

import math
import time
from functools import partial
from typing import NamedTuple

from diagnostic_msgs.msg import DiagnosticStatus
from geometry_msgs.msg import PointStamped
from rclpy.qos import QoSProfile, ReliabilityPolicy
from rclpy.serialization import deserialize_message, serialize_message
from sensor_msgs.msg import JointState
from visualization_msgs.msg import Marker, MarkerArray

from ...description.parameter_file import IK_NODE
from ...description.settings import ArmSettings
from ...kinematics.plane import Point
from ...kinematics.robot import Robot
from ...viewer.views import views_of
from ..common import topics
from ..common.frames import arrow_frame
from ..common.listener import Answer, Listener
from ..common.messages import pose_from
from ..common.robot_node import RobotNode
from .camera import camera_for
from .caption import HINT, Caption, caption_marker, describe, legend_markers
from .clicks import meant
from .markers import REFUSED, TEXT, branch_markers, goal_markers, turn_slice, workspace_markers

CLICK, CAPTION = 'target_click', 'caption_marker'
RATE = 30.0
#: RViz erases its markers at Reset and when time jumps back, and does not ask for them again.
REFRESH = 2.0  # s
#: The workspace has thousands of points, so its slice follows a turret only at this period.
_FOLLOW = 0.25  # s
_NEWEST = QoSProfile(depth=1, reliability=ReliabilityPolicy.BEST_EFFORT)


class _News(NamedTuple):
    """What a node that moves the arm has last said."""

    message: str = ''
    is_ok: bool = True
    values: dict[str, str] = {}  # noqa: RUF012
    since: float = -math.inf  # when its present goal began, on the steady clock

    @property
    def caption(self) -> Caption:
        try:
            x, y, z = map(float, self.values.get('target', '').split())
        except ValueError:
            x = y = z = math.nan
        goal = (x, y, z) if math.isfinite(x + y + z) else None
        return Caption([self.message], TEXT if self.is_ok else REFUSED, goal)


class DisplayNode(RobotNode[ArmSettings]):
    """Draws the workspace, the IK node's latest answer and a caption, and passes clicks on."""

    def __init__(self) -> None:
        super().__init__('planar_arm_display', ArmSettings)
        self._listener = Listener(self, f'{self.get_namespace().rstrip("/")}/{IK_NODE}')
        self._news = dict.fromkeys([topics.PLANNER_STATUS, topics.SERVO_STATUS], _News())
        self._servo_topic = self.resolve_topic_name(topics.SERVO_STATUS)
        self._joint_state = b''
        self._drawn = -1
        self.load()

    def start(self, robot: Robot) -> None:
        """Begin to draw."""
        self._robot = self._listener.robot = robot
        self._plane, self._camera = views_of(robot).home, camera_for(robot, self.urdf)
        self._workspace = workspace_markers(robot)
        self._workspace.markers += legend_markers(robot, self._camera, self._workspace.markers)
        self._serialized = serialize_message(self._workspace)
        self._backdrop, self._branches = (
            self.create_publisher(MarkerArray, topic, topics.LATCHED)
            for topic in (topics.WORKSPACE_MARKERS, topics.BRANCH_MARKERS)
        )
        self._caption = self.create_publisher(Marker, CAPTION, topics.LATCHED)
        self._targets = self.create_publisher(PointStamped, topics.TARGET_POINT, 5)
        self.create_subscription(PointStamped, CLICK, self._on_click, 5)
        for topic in self._news:
            self.create_subscription(
                DiagnosticStatus, topic, partial(self._on_status, topic), topics.LATCHED
            )
        if robot.turret:
            self.create_subscription(
                JointState, topics.JOINT_STATES, self._on_joint_state, _NEWEST, raw=True
            )
            self.every(_FOLLOW, self._follow_turret)
        self._refresh()
        self.every(REFRESH, self._refresh)
        self.every(1 / RATE, self._draw)

    def _on_click(self, click: PointStamped) -> None:
        robot, at = self._robot, click.point
        point: Point = at.x, at.y, at.z
        if click.header.frame_id == arrow_frame(robot):
            click.header.frame_id, point = robot.base_link, robot.plane.lift(*point)
        if click.header.frame_id == robot.base_link:
            at.x, at.y, at.z = meant(views_of(robot), point, self._plane)
        self._targets.publish(click)

    def _on_status(self, topic: str, status: DiagnosticStatus) -> None:
        before, values = self._news[topic], {pair.key: pair.value for pair in status.values}
        is_same_goal = 'goals' in values and values['goals'] == before.values.get('goals')
        since = before.since if is_same_goal else time.monotonic()
        self._news[topic] = _News(status.message, status.level == status.OK, values, since)
        self._drawn = -1

    def _on_joint_state(self, serialized: bytes) -> None:
        self._joint_state = serialized

    def _follow_turret(self) -> None:
        """Turn the upright slice to where the arm is, so that any height there can be clicked."""
        serialized, self._joint_state = self._joint_state, b''
        robot = self._robot
        pose = pose_from(deserialize_message(serialized, JointState), robot) if serialized else None
        if pose is not None and abs((plane := float(robot.mount_value(pose))) - self._plane) > 1e-3:
            self._plane = plane
            turn_slice(robot, self._workspace, plane)
            self._serialized = serialize_message(self._workspace)
            self._backdrop.publish(self._serialized)

    def _refresh(self) -> None:
        self._backdrop.publish(self._serialized)
        self._drawn = -1

    def _draw(self) -> None:
        robot, listener = self._robot, self._listener
        if self._drawn == listener.version:
            return
        self._drawn, answer = listener.version, listener.answer()
        if not listener.running:
            answer = answer._replace(refusal='waiting for the IK node')
        if news := self._newer_than_target():
            caption = news.caption
            self._branches.publish(goal_markers(robot, caption.goal))
        else:
            caption = self._target_caption(answer)
            self._branches.publish(branch_markers(robot, answer, listener.remark))
        self._caption.publish(caption_marker(robot, self._camera, caption))

    def _newer_than_target(self) -> _News | None:
        """Return the news of an action or of the servo, if the arm was last given to one."""
        planner, servo = self._news.values()
        has_action = planner.values.get('source', '') not in ('', 'topics')
        newest = max([servo, planner] if has_action else [servo], key=lambda news: news.since)
        return newest if newest.since > self._listener.heard_at else None

    def _target_caption(self, answer: Answer) -> Caption:
        """Return the IK node's answer, under what the planner has made of it."""
        caption = describe(self._robot, answer, self._listener.remark)
        planner = self._news[topics.PLANNER_STATUS]
        if caption.lines == [HINT] and self.count_publishers(self._servo_topic):
            caption = Caption([f'{HINT}, or drag the yellow ball'])
        if answer.refusal or not planner.message:
            return caption
        if not planner.is_ok:
            return Caption([planner.message], REFUSED)
        if answer.poses and planner.values.get('source') == 'topics':
            # Nothing is said of a seam, since the planner's arm does not jump at one.
            return Caption([planner.message, *describe(self._robot, answer).lines])
        return caption
