"""What RViz shows of the servo: a handle to drag, and what holds the arm back."""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from contextlib import suppress

from geometry_msgs.msg import Point, Pose, PoseStamped, Quaternion, Vector3
from std_msgs.msg import ColorRGBA, Header
from visualization_msgs.msg import (
    InteractiveMarker,
    InteractiveMarkerControl,
    InteractiveMarkerFeedback,
    Marker,
    MarkerArray,
)

from ...collision.scene import Scene
from ...description.settings.servo import ServoSettings
from ...errors import CollisionError
from ...kernel.numeric import Array
from ...kinematics import quaternions
from ...kinematics.quaternions import Vector
from ...kinematics.robot import Robot
from ..common import topics
from ..common.robot_node import RobotNode
from ..obstacles.drawing import blocking_markers, line_marker, named

InteractiveMarkerServer = None
with suppress(ImportError):
    from interactive_markers import InteractiveMarkerServer  # type: ignore[no-redef]

_NAME = 'tip'
#: RViz sends a sign of life four times a second while the mouse is down.
_ABANDONED = 2.0
_BALL = ColorRGBA(r=0.94, g=0.89, b=0.26, a=0.8)
_MISSED = ColorRGBA(r=0.84, g=0.37, b=0.0, a=1.0)
#: A control acts along or about its own x axis. These turn that to x, y and z.
_AXES = [(0.0, 0.0, 0.0, 1.0), (0.0, 0.0, 0.5**0.5, 0.5**0.5), (0.0, -(0.5**0.5), 0.0, 0.5**0.5)]


class Handle:
    """An interactive marker that sits on the tip, and calls ``on_drag`` with each pose it is given.

    It offers only the motions that the arm has, and rings only if orientations are matched.
    """

    def __init__(
        self,
        node: RobotNode[ServoSettings],
        robot: Robot,
        on_drag: Callable[[PoseStamped], None],
    ) -> None:
        self._node, self._robot, self._on_drag = node, robot, on_drag
        self._header, self._size = Header(frame_id=robot.base_link), 0.22 * robot.arm.max_reach
        self._markers = node.create_publisher(MarkerArray, topics.SERVO_MARKERS, topics.LATCHED)
        self._held_at, self._shown = -math.inf, None
        self._block: tuple[list[Vector], str] = [], str(None)
        self._server = InteractiveMarkerServer and InteractiveMarkerServer(
            node, topics.SERVO_HANDLE
        )
        if not self._server:
            node.get_logger().info(
                'RViz gets no handle, since interactive_markers is not installed'
            )

    def close(self) -> None:
        """Take the handle away."""
        if self._server:
            self._server.shutdown()

    def follow(self, pose: Array) -> None:
        """Put the handle on the tip, unless it is being held."""
        shown = pose.round(4).tolist(), self._node.settings.orientation
        if (
            not self._server
            or shown == self._shown
            or time.monotonic() < self._held_at + _ABANDONED
        ):
            return
        place = Pose(position=_point(self._robot.forward(pose).tolist()))
        place.orientation = _quaternion(self._robot.orientation(pose).tolist())
        if self._shown and self._shown[1] == shown[1]:
            self._server.setPose(_NAME, place, self._header)
        else:
            self._server.insert(self._marker(place), feedback_callback=self._hear)
        self._server.applyChanges()
        self._shown = shown

    def show_block(self, ends: list[Vector], scene: Scene, contact: CollisionError | None) -> None:
        """Draw a line from the tip to a target that it misses, and what is in the way, if any."""
        if (ends, str(contact)) == self._block:
            return
        self._block = ends, str(contact)
        markers = named('miss', _MISSED, [line_marker(self._robot, ends)] if ends else [])
        markers += blocking_markers(scene, self._robot, contact) if contact else []
        wipe = Marker(header=self._header, action=Marker.DELETEALL)
        self._markers.publish(MarkerArray(markers=[wipe, *markers]))

    def _hear(self, feedback: InteractiveMarkerFeedback) -> None:
        kind = feedback.event_type
        self._held_at = -math.inf if kind == feedback.MOUSE_UP else time.monotonic()
        if kind in (feedback.POSE_UPDATE, feedback.KEEP_ALIVE):
            self._shown = self._shown and ([], self._shown[1])
            header = Header(frame_id=feedback.header.frame_id)
            self._on_drag(PoseStamped(header=header, pose=feedback.pose))

    def _marker(self, pose: Pose) -> InteractiveMarker:
        robot, kind = self._robot, InteractiveMarkerControl
        marker = InteractiveMarker(header=self._header, name=_NAME, pose=pose, scale=self._size)
        is_flat = robot.mount.projects and not robot.carriage
        frame = quaternions.from_matrix(robot.plane.matrix) if not robot.turret else _AXES[0]

        def add(mode: int, axis: int, turns_with: int = kind.FIXED) -> InteractiveMarkerControl:
            turn = (
                _AXES[axis] if turns_with != kind.FIXED else quaternions.product(frame, _AXES[axis])
            )
            control = kind(name=f'control_{len(marker.controls)}', interaction_mode=mode)
            control.orientation, control.orientation_mode = _quaternion(turn), turns_with
            marker.controls.append(control)
            return control

        ball = (
            add(kind.MOVE_PLANE, 2)
            if not robot.turret
            else add(kind.MOVE_PLANE, 0, kind.VIEW_FACING)
        )
        width = 0.3 * self._size
        ball.always_visible = ball.independent_marker_orientation = True
        ball.markers = [
            Marker(type=Marker.SPHERE, scale=Vector3(x=width, y=width, z=width), color=_BALL)
        ]
        for axis in range(2 if is_flat else 3):
            add(kind.MOVE_AXIS, axis)
        if self._node.settings.orientation == 'match' and robot.tool_angle_name:
            for axis in range(3) if robot.turret else [2]:
                add(kind.ROTATE_AXIS, axis, kind.INHERIT if robot.turret else kind.FIXED)
        return marker


def _point(place: Vector) -> Point:
    return Point(x=place[0], y=place[1], z=place[2])


def _quaternion(rotation: quaternions.Quaternion) -> Quaternion:
    return Quaternion(x=rotation[0], y=rotation[1], z=rotation[2], w=rotation[3])
