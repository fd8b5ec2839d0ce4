"""The planner's scene: the obstacles in its parameters, and those in markers on ``obstacles``."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from geometry_msgs.msg import Pose
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy
from std_msgs.msg import Header
from visualization_msgs.msg import Marker, MarkerArray

from ...collision.scene import MAX_SHAPES, Scene
from ...collision.shapes import Circle, Polygon
from ...errors import DescriptionError, PlanarArmError
from ...kinematics.robot import Robot
from ..common import topics
from ..common.frames import Frames
from ..common.messages import seconds
from ..common.rigid import Rigid
from ..common.robot_node import RobotNode
from . import shadows

_SHADOWS = {
    Marker.CUBE: shadows.cube,
    Marker.CUBE_LIST: shadows.cube,
    Marker.CYLINDER: shadows.cylinder,
    Marker.SPHERE: shadows.sphere,
    Marker.SPHERE_LIST: shadows.sphere,
}
_LISTS = (Marker.CUBE_LIST, Marker.SPHERE_LIST)
_OTHERS = 'ARROW LINE_STRIP LINE_LIST POINTS TEXT_VIEW_FACING MESH_RESOURCE TRIANGLE_LIST'
_TYPE_NAMES = {getattr(Marker, name): name for name in _OTHERS.split()}
_AXES = (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0)
_DEPTH = 100


@dataclass
class _Entry:
    marker: Marker
    received: float
    is_placed: bool = False
    shapes: tuple[Circle | Polygon, ...] = ()
    basis: object = None  # what the shapes were made of: most publishers repeat their markers
    problem: str = ''

    @property
    def name(self) -> str:
        return f'marker {self.marker.ns:.80}/{self.marker.id}'

    @property
    def follows_its_frame(self) -> bool:
        return bool(self.marker.frame_locked or not seconds(self.marker.header.stamp))


class Obstacles:
    """Keeps markers by namespace and id, as RViz does, and makes a scene of them."""

    def __init__(self, node: RobotNode[Any], robot: Robot, frames: Frames, fixed: Scene) -> None:
        #: Every obstacle that could be read.
        self.known = fixed
        self._node, self._robot, self._frames, self._fixed = node, robot, frames, fixed
        self._entries: dict[tuple[str, int], _Entry] = {}
        self._problem, self._changed, self._overflowed = '', False, False
        self._kinds: set[tuple[ReliabilityPolicy, DurabilityPolicy]] = set()
        self._topic = self._subscribe(ReliabilityPolicy.RELIABLE, DurabilityPolicy.VOLATILE)
        node.every(0.25, self._match_publishers)
        node.on_clock_reset(self._shift_lifetimes)

    def scene(self) -> Scene | str:
        """Return the scene as it is now, or why it is not known. It is rebuilt only on a change."""
        now = self._node.seconds()
        for key, entry in list(self._entries.items()):
            if 0 < seconds(entry.marker.lifetime) <= now - entry.received:
                del self._entries[key]
                self._changed = True
            elif not entry.is_placed or entry.follows_its_frame:
                self._place(entry)
        if self._changed:
            self._changed, self._problem = False, self._rebuild()
        return self._problem or self.known

    def _subscribe(self, reliability: ReliabilityPolicy, durability: DurabilityPolicy) -> str:
        self._kinds.add((reliability, durability))
        qos = QoSProfile(depth=_DEPTH, reliability=reliability, durability=durability)
        made = self._node.create_subscription(MarkerArray, topics.OBSTACLES, self._on_markers, qos)
        return str(made.topic_name)

    def _match_publishers(self) -> None:
        """No one subscription gets both a latched publisher's past and a best-effort one's word."""
        for publisher in self._node.get_publishers_info_by_topic(self._topic):
            kind = publisher.qos_profile.reliability, publisher.qos_profile.durability
            if kind not in self._kinds and 'UNKNOWN' not in (kind[0].name, kind[1].name):
                self._subscribe(*kind)

    def _on_markers(self, message: MarkerArray) -> None:
        now, entries = self._node.seconds(), self._entries
        for marker in message.markers:
            key = marker.ns, marker.id
            if marker.action == Marker.DELETEALL:
                for old in [old for old in entries if marker.ns in ('', old[0])]:
                    del entries[old]
                self._overflowed &= bool(marker.ns)
            elif marker.action == Marker.DELETE:
                entries.pop(key, None)
            elif key in entries:
                entries[key] = replace(entries[key], marker=marker, received=now, is_placed=False)
            elif len(entries) < MAX_SHAPES:
                entries[key] = _Entry(marker, now)
            else:
                self._overflowed = True
        self._changed = True

    def _shift_lifetimes(self, old_time: float) -> None:
        now = self._node.seconds()
        for entry in self._entries.values():
            entry.received = now - max(old_time - entry.received, 0.0)

    def _place(self, entry: _Entry) -> None:
        marker, before = entry.marker, (entry.basis, entry.problem)
        header = (
            Header(frame_id=marker.header.frame_id) if entry.follows_its_frame else marker.header
        )
        try:
            _check(marker)
            place = _placed(self._frames, header, marker.pose)
            basis = place, marker.type, marker.scale, marker.points
            if basis != entry.basis:
                entry.shapes = self._shapes(marker, place, entry.name)
            entry.basis, entry.problem = basis, ''
        except PlanarArmError as error:
            entry.basis, entry.shapes, entry.problem = None, (), str(error)
        entry.is_placed = not entry.problem
        self._changed |= (entry.basis, entry.problem) != before

    def _shapes(self, marker: Marker, place: Rigid, name: str) -> tuple[Circle | Polygon, ...]:
        plane, scale = self._robot.plane, marker.scale
        turned = [Rigid(rotation=place.rotation).move(axis) for axis in _AXES]
        axes = np.array([plane.x_axis, plane.y_axis]) @ np.transpose(turned)
        axes *= [scale.x, scale.y, scale.z]
        offsets = [(p.x, p.y, p.z) for p in marker.points] if marker.type in _LISTS else [(0, 0, 0)]
        centres = (np.array(plane.project(*place.move(offset))[:2]) for offset in offsets)
        with np.errstate(all='ignore'):  # a shape refuses what is not finite
            return tuple(_SHADOWS[marker.type](centre, axes, name) for centre in centres)

    def _rebuild(self) -> str:
        entries = self._entries.values()
        shapes = [shape for entry in entries for shape in entry.shapes]
        try:
            scene = replace(self._fixed, shapes=(*self._fixed.shapes, *shapes))
            if scene != self.known:
                scene.clearance(self._robot, self._robot.home)  # a turret arm refuses shapes
                self.known = scene
        except PlanarArmError as error:
            names = ', '.join(entry.name for entry in entries)
            return f'the obstacles cannot be used ({names:.100}): {error}'
        if self._overflowed:
            return f'there were over {MAX_SHAPES} obstacle markers; send DELETEALL, and then fewer'
        if bad := next((entry for entry in entries if entry.problem), None):
            return f'the obstacle {bad.name} cannot be read: {bad.problem}; or delete it'
        return ''


def _check(marker: Marker) -> None:
    scale = marker.scale
    if marker.action != Marker.ADD:
        raise DescriptionError(f'its action is {marker.action}; use ADD')
    if marker.type not in _SHADOWS:
        kind = _TYPE_NAMES.get(marker.type, marker.type)
        raise DescriptionError(f'its type is {kind}; make it a cube, a cylinder or a sphere')
    if not all(0 < size < 1e9 for size in (scale.x, scale.y, scale.z)):
        raise DescriptionError(
            f'its scale is ({scale.x:g}, {scale.y:g}, {scale.z:g}); give three positive sizes'
        )
    if len(marker.points) > MAX_SHAPES:
        raise DescriptionError(f'it has over {MAX_SHAPES} points; send fewer')


def _placed(frames: Frames, header: Header, pose: Pose) -> Rigid:
    q = pose.orientation
    if not any((q.x, q.y, q.z, q.w)):  # RViz draws such a marker unturned
        pose = Pose(position=pose.position)
    point, (x, y, z, w) = frames.pose(header, pose)
    length = math.hypot(x, y, z, w)
    if not (0 < length < math.inf and all(map(math.isfinite, point))):
        raise DescriptionError('its pose is not finite; give it numbers')
    return Rigid(point, (x / length, y / length, z / length, w / length))
