"""Markers that show a scene, and the pair that blocks a motion."""

from __future__ import annotations

import re
from collections.abc import Iterable

import numpy as np
from geometry_msgs.msg import Point, Quaternion, Vector3
from numpy.typing import ArrayLike
from std_msgs.msg import ColorRGBA
from visualization_msgs.msg import Marker

from ...collision.scene import Scene
from ...collision.shapes import Circle, Polygon
from ...collision.solid.shapes import Box, Cylinder, Solid, Sphere
from ...collision.solid.world import carried_words
from ...errors import CollisionError
from ...kernel.numeric import Array
from ...kinematics import quaternions
from ...kinematics.robot import Robot

#: A mesh that has no file is sent whole if it has no more triangles, and else as its bounds.
_MOST_TRIANGLES = 5000
_LINE = 0.006  # of the reach
_OBSTACLE = ColorRGBA(r=0.9, g=0.5, b=0.1, a=0.9)
_FLOOR = ColorRGBA(r=0.9, g=0.5, b=0.1, a=0.15)
_BLOCKED = ColorRGBA(r=1.0, g=0.1, b=0.1, a=1.0)
GHOST = ColorRGBA(r=1.0, g=1.0, b=1.0, a=0.5)


def scene_markers(scene: Scene, robot: Robot, tool_frame: str) -> list[Marker]:
    """Return obstacles and the floor in the base frame, and carried shapes in the tip link's."""
    floor = [] if scene.floor is None else [_floor(robot, scene.floor)]
    carried = (solid_marker(shape, tool_frame, robot.tool_offset) for shape in scene.carried)
    return [
        *named('obstacles', _OBSTACLE, (_shape(robot, shape) for shape in scene.shapes)),
        *named('carried', _OBSTACLE, carried),
        *named('floor', _FLOOR, floor),
    ]


def blocking_markers(scene: Scene, robot: Robot, error: CollisionError) -> list[Marker]:
    """Return in red the two things that an error names, and the pose in which they meet."""
    if error.pose is None:
        return []
    pose, names, base = np.array(error.pose), (error.body, error.obstacle), robot.base_link
    corners = robot.joint_points(pose)
    pair = [_shape(robot, shape) for shape in scene.shapes if str(shape) in names]
    for marker in pair:  # so that it covers the obstacle's own marker
        if marker.type in (Marker.CUBE, Marker.SPHERE, Marker.CYLINDER, Marker.LINE_STRIP):
            size, more = marker.scale, 0.4 * _LINE * robot.arm.max_reach
            size.x, size.y, size.z = size.x + more, size.y + more, size.z + more
    tool = np.vstack([robot.chain.frames(pose)[robot.chain.tip], [0, 0, 0, 1]])
    pair += [solid_marker(s, base, tool) for s in scene.carried if carried_words(s) in names]
    for link, frame in scene.solids.frames(robot, pose).items() if scene.solids else ():
        if f'link {link!r}' in names and scene.solids:
            pair += [solid_marker(shape, base, frame) for shape in scene.solids.shapes[link]]
    for name in names:
        if stick := re.match(r'link (\d+)\b', name):
            pair.append(line_marker(robot, corners[int(stick[1]) - 1 : int(stick[1]) + 1], 4.0))
    ghost = line_marker(robot, corners)
    return [*named('blocked', _BLOCKED, pair), *named('blocked_pose', GHOST, [ghost])]


def named(namespace: str, colour: ColorRGBA, markers: Iterable[Marker]) -> list[Marker]:
    """Give markers a namespace, their numbers in it and a colour."""
    markers = list(markers)
    for number, marker in enumerate(markers):
        marker.ns, marker.id, marker.color = namespace, number, colour
    return markers


def line_marker(robot: Robot, points: ArrayLike, boldness: float = 1.0) -> Marker:
    """Return a line through points of the base frame."""
    line = Marker(type=Marker.LINE_STRIP, frame_locked=True)
    line.header.frame_id, line.scale.x = robot.base_link, boldness * _LINE * robot.arm.max_reach
    line.points = [Point(x=x, y=y, z=z) for x, y, z in np.asarray(points, float).tolist()]
    return line


def solid_marker(shape: Solid, frame: str, transform: Array | None = None) -> Marker:
    """Return a shape that lies in a frame, or under a transform from that frame."""
    place = shape.transform if transform is None else transform @ shape.transform
    marker, size = Marker(frame_locked=True), np.ones(3)
    if isinstance(shape, Box):
        marker.type, size = Marker.CUBE, np.array(shape.size)
    elif isinstance(shape, Sphere):
        marker.type, size = Marker.SPHERE, 2 * shape.radius * size
    elif isinstance(shape, Cylinder):
        marker.type, size = Marker.CYLINDER, np.array([2 * shape.radius] * 2 + [shape.length])
    elif file := shape.file:
        marker.type, marker.mesh_resource, size = Marker.MESH_RESOURCE, f'file://{file[0]}', file[1]
    elif len(shape.triangles) <= _MOST_TRIANGLES:
        marker.type = Marker.TRIANGLE_LIST
        marker.points = [
            Point(x=x, y=y, z=z) for x, y, z in shape.triangles.reshape(-1, 3).tolist()
        ]
    else:
        low, high = shape.triangles.min(axis=(0, 1)), shape.triangles.max(axis=(0, 1))
        marker.type, size = Marker.CUBE, high - low
        place[:3, 3] += place[:3, :3] @ (low + high) / 2
    marker.header.frame_id = frame
    marker.scale = Vector3(**dict(zip('xyz', size.tolist(), strict=True)))
    marker.pose.position = Point(**dict(zip('xyz', place[:3, 3].tolist(), strict=True)))
    turn = quaternions.from_matrix(place)
    marker.pose.orientation = Quaternion(**dict(zip('xyzw', turn, strict=True)))
    return marker


def _shape(robot: Robot, shape: Circle | Polygon | Solid) -> Marker:
    plane = robot.plane
    if isinstance(shape, Polygon):
        return line_marker(
            robot, [plane.lift(*xy, 0) for xy in (*shape.vertices, shape.vertices[0])]
        )
    if isinstance(shape, Circle):
        disc = Cylinder((*shape.centre, 0.0), shape.radius or 1e-9, 0.01 * robot.arm.max_reach)
        return solid_marker(disc, robot.base_link, plane.matrix)
    return solid_marker(shape, robot.base_link)


def _floor(robot: Robot, height: float) -> Marker:
    reach, (x, y, _) = robot.arm.max_reach, robot.plane.origin
    slab = Box((x, y, height - 0.001 * reach), (2.4 * reach, 2.4 * reach, 0.002 * reach))
    return solid_marker(slab, robot.base_link)
