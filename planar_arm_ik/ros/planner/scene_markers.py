"""RViz markers for what the planner knows: its obstacles, and the tip path that it has planned."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from geometry_msgs.msg import Point, Quaternion, Vector3
from std_msgs.msg import ColorRGBA
from visualization_msgs.msg import Marker, MarkerArray

from ...collision.scene import Scene
from ...collision.shapes import Circle, Polygon
from ...kinematics.robot import Robot
from ...planning.trajectory import Trajectory
from ..common import topics
from ..common.rigid import Rigid
from ..common.robot_node import RobotNode

#: RViz's Reset button erases markers, and does not ask for them again.
REPEAT_PERIOD = 2.0
_PATH_POINTS = 300
# Okabe and Ito's vermilion and bluish green, beside the colours of the two branches.
_OBSTACLE = ColorRGBA(r=0.84, g=0.37, b=0.0, a=0.9)
_FLOOR = ColorRGBA(r=0.84, g=0.37, b=0.0, a=0.2)
_PATH = ColorRGBA(r=0.25, g=0.9, b=0.65, a=1.0)


class SceneMarkers:
    """Publishes on ``scene_markers``, in the base frame, whenever there is something new to see."""

    def __init__(self, node: RobotNode[Any], robot: Robot) -> None:
        self._robot = robot
        self._scene: Scene | None = None
        self._motion: Trajectory | None = None
        self._obstacles: list[Marker] = []
        self._path: list[Marker] = []
        self._publisher = node.create_publisher(MarkerArray, topics.SCENE_MARKERS, topics.LATCHED)
        node.every(REPEAT_PERIOD, self._publish)

    def show(self, scene: Scene, motion: Trajectory | None) -> None:
        """Draw the scene, and the tip path of a motion."""
        if scene is self._scene and motion is self._motion:
            return
        if scene is not self._scene:
            self._obstacles = [self._shape(*numbered) for numbered in enumerate(scene.shapes)]
            self._obstacles += [] if scene.floor is None else [self._floor(scene.floor)]
        if motion is not self._motion:
            self._path = [self._tip_path(motion)] if motion and len(motion.tip) > 1 else []
        self._scene, self._motion = scene, motion
        self._publish()

    def _publish(self) -> None:
        wipe = Marker(action=Marker.DELETEALL)
        wipe.header.frame_id = self._robot.base_link
        self._publisher.publish(MarkerArray(markers=[wipe, *self._obstacles, *self._path]))

    def _shape(self, number: int, shape: Circle | Polygon) -> Marker:
        plane = self._robot.plane
        if isinstance(shape, Polygon):
            outline = [plane.lift(x, y, 0.0) for x, y in (*shape.vertices, shape.vertices[0])]
            return self._line('obstacles', number, outline, _OBSTACLE)
        disc = self._marker('obstacles', number, Marker.CYLINDER, _OBSTACLE)
        width, thickness = 2 * shape.radius, 0.01 * self._robot.arm.max_reach
        disc.scale = Vector3(x=width, y=width, z=thickness)
        disc.pose.position = _point(plane.lift(*shape.centre, 0.0))
        x, y, z, w = Rigid.from_matrix(plane.matrix).rotation
        disc.pose.orientation = Quaternion(x=x, y=y, z=z, w=w)
        return disc

    def _floor(self, height: float) -> Marker:
        reach, (x, y, _) = self._robot.arm.max_reach, self._robot.plane.origin
        floor = self._marker('floor', 0, Marker.CUBE, _FLOOR)
        floor.scale = Vector3(x=2.4 * reach, y=2.4 * reach, z=0.002 * reach)
        floor.pose.position = _point((x, y, height - 0.001 * reach))
        return floor

    def _tip_path(self, motion: Trajectory) -> Marker:
        count = len(motion.tip)
        rows = np.linspace(0, count - 1, min(count, _PATH_POINTS)).round().astype(int)
        return self._line('tip_path', 0, motion.tip[rows].tolist(), _PATH)

    def _line(
        self, namespace: str, number: int, points: Iterable[Sequence[float]], colour: ColorRGBA
    ) -> Marker:
        line = self._marker(namespace, number, Marker.LINE_STRIP, colour)
        line.scale.x, line.points = 0.006 * self._robot.arm.max_reach, list(map(_point, points))
        return line

    def _marker(self, namespace: str, number: int, shape: int, colour: ColorRGBA) -> Marker:
        marker = Marker(ns=namespace, id=number, type=shape, color=colour, frame_locked=True)
        marker.header.frame_id = self._robot.base_link
        return marker


def _point(place: Sequence[float]) -> Point:
    x, y, z = map(float, place)
    return Point(x=x, y=y, z=z)
