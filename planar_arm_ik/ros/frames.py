"""Bring a target into the base frame, without ever waiting."""

from __future__ import annotations

import numpy as np
from geometry_msgs.msg import PoseStamped, Transform
from rclpy.node import Node
from rclpy.time import Time

from ..errors import PlanarArmError
from ..kinematics.numeric import Array
from ..kinematics.plane import Point
from ..kinematics.robot import Robot

try:
    import tf2_ros
except ImportError:
    tf2_ros = None

#: A target often arrives just before the transform of its moment. One this recent will do.
MAX_TRANSFORM_LAG = 0.25  # s


class UnknownFrameError(PlanarArmError):
    """A target's frame cannot be related to the base frame."""


def plane_frame(robot: Robot) -> str:
    """Return the name of the frame whose xy plane is the arm's."""
    is_base = np.allclose(robot.plane.matrix, np.eye(4), rtol=0, atol=1e-9)
    return robot.base_link if is_base else f'{robot.base_link}_arm_plane'


class Frames:
    """Knows the frames that are rigid with the base from the robot itself; asks tf2 for others."""

    def __init__(self, node: Node, robot: Robot) -> None:
        self._base = robot.base_link
        self._fixed = {**robot.fixed_links, plane_frame(robot): robot.plane.matrix}
        self._buffer = None
        if tf2_ros is not None:
            self._buffer = tf2_ros.Buffer()
            self._listener = tf2_ros.TransformListener(self._buffer, node)

    def point(self, target: PoseStamped) -> Point:
        """Return the target's position in the base frame."""
        p, frame = target.pose.position, target.header.frame_id
        if not frame or frame == self._base or (frame[1:] == self._base and frame[0] == '/'):
            return p.x, p.y, p.z
        frame = frame.removeprefix('/')
        with np.errstate(all='ignore'):  # the solver refuses what is not finite
            if frame in self._fixed:
                x, y, z, _ = (self._fixed[frame] @ [p.x, p.y, p.z, 1.0]).tolist()
            else:
                x, y, z = _applied(self._look_up(frame, target), np.array([p.x, p.y, p.z])).tolist()
        return x, y, z

    def _look_up(self, frame: str, target: PoseStamped) -> Transform:
        problem = f'frame {frame!r:.80} cannot be transformed to {self._base!r}'
        if self._buffer is None:
            raise UnknownFrameError(
                f'{problem}: tf2_ros is not installed; send targets in {self._base!r}'
            )
        try:
            stamp = Time.from_msg(target.header.stamp)
            try:
                return self._buffer.lookup_transform(self._base, frame, stamp).transform
            except tf2_ros.ExtrapolationException:
                latest = self._buffer.lookup_transform(self._base, frame, Time())
                lag = (stamp - Time.from_msg(latest.header.stamp)).nanoseconds * 1e-9
                if 0 <= lag <= MAX_TRANSFORM_LAG:
                    return latest.transform
                raise
        except (tf2_ros.TransformException, ValueError, OverflowError, TypeError) as error:
            raise UnknownFrameError(
                f'{problem} ({str(error).strip():.200}); publish the transform, or send targets '
                f'in {self._base!r}'
            ) from None


def _applied(transform: Transform, point: Array) -> Array:
    q, t = transform.rotation, transform.translation
    axis = np.array([q.x, q.y, q.z])
    twice = 2 * np.cross(axis, point) / (axis @ axis + q.w**2)
    return point + q.w * twice + np.cross(axis, twice) + [t.x, t.y, t.z]
