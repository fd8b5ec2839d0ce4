"""Markers that show a scene's solids, and the pair that blocks a motion.

They have a frame, a pose and a shape. The caller gives them a namespace, an id and a colour.
"""

from __future__ import annotations

import numpy as np
from geometry_msgs.msg import Point, Quaternion, Vector3
from visualization_msgs.msg import Marker

from ...collision.scene import Scene
from ...collision.solid.shapes import Box, Cylinder, Solid, Sphere
from ...collision.solid.world import carried_words
from ...errors import CollisionError
from ...kernel.numeric import Array
from ...kinematics import quaternions
from ...kinematics.robot import Robot

#: A mesh that has no file is sent whole if it has no more triangles, and else as its bounds.
_MOST_TRIANGLES = 5000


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


def blocking_markers(scene: Scene, robot: Robot, error: CollisionError) -> list[Marker]:
    """Return the solids of the two things that an error names, in the pose in which they meet."""
    if error.pose is None:
        return []
    pose, names, base = np.array(error.pose), (error.body, error.obstacle), robot.base_link
    placed = [(s, np.eye(4)) for s in scene.shapes if isinstance(s, Solid) and str(s) in names]
    tool = np.vstack([robot.chain.frames(pose)[robot.chain.tip], [0, 0, 0, 1]])
    placed += [(shape, tool) for shape in scene.carried if carried_words(shape) in names]
    if scene.solids:
        for link, frame in scene.solids.frames(robot, pose).items():
            if f'link {link!r}' in names:
                placed += [(shape, frame) for shape in scene.solids.shapes[link]]
    return [solid_marker(shape, base, frame) for shape, frame in placed]
