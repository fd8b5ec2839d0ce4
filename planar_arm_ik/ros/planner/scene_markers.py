"""RViz markers for what the planner knows: its obstacles, its motion, and what blocks a goal."""

from __future__ import annotations

import math
import time

import numpy as np
from rclpy.serialization import serialize_message
from std_msgs.msg import ColorRGBA
from visualization_msgs.msg import Marker, MarkerArray

from ...collision.scene import Scene
from ...description.settings import PlannerSettings
from ...errors import CollisionError
from ...kinematics.robot import Robot
from ...planning.trajectory import Trajectory
from ..common import topics
from ..common.robot_node import RobotNode
from ..obstacles.drawing import GHOST, blocking_markers, line_marker, named, scene_markers

#: RViz's Reset button erases markers, and does not ask for them again.
REPEAT_PERIOD = 2.0
#: Drawing may take this share of the node's time, which it needs for watching the arm.
_SHARE = 0.05
_PATH_POINTS, _GHOSTS = 300, 6
_PATH = ColorRGBA(r=0.25, g=0.9, b=0.65, a=1.0)


class SceneMarkers:
    """Publishes on ``scene_markers``, in the base frame, whenever there is something new to see."""

    def __init__(self, node: RobotNode[PlannerSettings], robot: Robot) -> None:
        self._robot, self._tool_frame = robot, node.settings.frame_prefix + robot.tip_link
        self._shown: tuple[object, ...] = (None, None, None)
        self._obstacles: list[Marker] = []
        self._serialized, self._rests_until = b'', -math.inf
        self._publisher = node.create_publisher(MarkerArray, topics.SCENE_MARKERS, topics.LATCHED)
        node.every(REPEAT_PERIOD, self._publish)

    def show(
        self,
        scene: Scene,
        motion: Trajectory | None,
        preview: bool = False,
        blocked: CollisionError | None = None,
    ) -> None:
        """Draw the scene, a motion, and the pair that blocks. Call it again and again.

        A ``preview`` is a motion that the arm will not make, so it gets some poses along its path.
        """
        news = scene, motion, blocked
        is_old = all(new is old for new, old in zip(news, self._shown, strict=True))
        if is_old or time.monotonic() < self._rests_until:
            return
        robot, began = self._robot, time.thread_time()
        if scene is not self._shown[0]:
            self._obstacles = scene_markers(scene, robot, self._tool_frame)
        wipe = Marker(action=Marker.DELETEALL)
        wipe.header.frame_id = robot.base_link
        markers = [wipe, *self._obstacles]
        if motion and len(motion.tip) > 1:
            markers += self._motion(motion, preview)
        if blocked:
            markers += blocking_markers(scene, robot, blocked)
        self._shown, self._serialized = news, serialize_message(MarkerArray(markers=markers))
        self._publish()
        self._rests_until = time.monotonic() + (time.thread_time() - began) / _SHARE

    def _publish(self) -> None:
        if self._serialized:
            self._publisher.publish(self._serialized)

    def _motion(self, motion: Trajectory, preview: bool) -> list[Marker]:
        robot, count = self._robot, len(motion.tip)
        rows = np.linspace(0, count - 1, min(count, _PATH_POINTS)).round().astype(int)
        path = line_marker(robot, motion.tip[rows])
        if not preview:
            return named('tip_path', _PATH, [path])
        rows = np.searchsorted(motion.times, np.linspace(0, motion.times[-1], _GHOSTS + 1)[1:])
        poses = robot.joint_points(motion.positions[rows.clip(0, count - 1)])
        ghosts = (line_marker(robot, corners, 2.0) for corners in poses)
        return [*named('tip_path', GHOST, [path]), *named('preview', GHOST, ghosts)]
