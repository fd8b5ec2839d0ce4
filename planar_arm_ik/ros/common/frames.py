"""Bring a pose into the base frame, without ever waiting."""

from __future__ import annotations

import math
import time
from functools import lru_cache
from typing import Any

import numpy as np
from geometry_msgs.msg import Point as PointMessage
from geometry_msgs.msg import Pose, PoseStamped, Transform, TransformStamped
from rclpy.qos import DurabilityPolicy, QoSProfile
from rclpy.serialization import deserialize_message
from rclpy.time import Time
from std_msgs.msg import Header

from ...errors import PlanarArmError
from ...kinematics.plane import Point
from ...kinematics.robot import Robot
from .mailbox import Mailbox
from .messages import seconds
from .rigid import Quaternion, Rigid, normalised, product
from .robot_node import RobotNode

try:
    import tf2_ros
    from tf2_msgs.msg import TFMessage
except ImportError:
    tf2_ros = None

#: A target often arrives just before the transform of its moment. One this recent will do.
MAX_TRANSFORM_LAG = 0.25  # s
#: For this long after a reset of the clock, transforms from before it may still be on their way.
_IN_FLIGHT = 5.0  # s
_READING_PERIOD = 0.25  # s
_STATIC = QoSProfile(depth=100, durability=DurabilityPolicy.TRANSIENT_LOCAL)
_AUTHORITY = 'default_authority'  # what tf2's own listener says


class UnknownFrameError(PlanarArmError):
    """A target's frame cannot be related to the base frame."""


def arrow_frame(robot: Robot) -> str:
    """Return the name of the frame on the arm's plane in which a yaw is the tool angle."""
    return f'{robot.base_link}_arm_plane'


@lru_cache(maxsize=1)
def tip_on_arrow(robot: Robot) -> Quaternion:
    """Return the tip link's rotation in a frame on the plane whose x axis is at the tool angle."""
    half = float(robot.tool_angle(robot.home)) / 2
    plane = Rigid.from_matrix(robot.plane.matrix).rotation
    x, y, z, w = product(plane, (0.0, 0.0, math.sin(half), math.cos(half)))
    return product((-x, -y, -z, w), tuple(robot.orientation(robot.home).tolist()))


def click_frame(robot: Robot) -> str:
    """Return the fixed frame for RViz, in which "2D Goal Pose" gives a point and a tool angle.

    A turret's plane turns, so clicks on it are no use, and such an arm has the base frame.
    """
    if robot.turret:
        return robot.base_link
    is_aligned = not robot.tool_angle_name or math.hypot(*tip_on_arrow(robot)[:3]) < 1e-9
    return plane_frame(robot) if is_aligned else arrow_frame(robot)


def plane_frame(robot: Robot) -> str:
    """Return the name of a frame whose xy plane is the arm's: the base frame, if that is one."""
    is_base = np.allclose(robot.plane.matrix, np.eye(4), rtol=0, atol=1e-9)
    return robot.base_link if is_base else arrow_frame(robot)


class Frames:
    """Knows the frames that are rigid with the base from the robot itself; asks tf2 for others.

    Each method raises ``UnknownFrameError`` for a frame that it cannot relate to the base.
    """

    def __init__(self, node: RobotNode[Any], robot: Robot) -> None:
        self._base = robot.base_link
        self._base_names = {'', self._base, f'/{self._base}'}
        fixed = {**robot.fixed_links, arrow_frame(robot): robot.plane.matrix}
        self._fixed = {name: Rigid.from_matrix(matrix) for name, matrix in fixed.items()}
        self._transforms = _Transforms(node) if tf2_ros else None

    def point(self, target: PoseStamped) -> Point:
        """Return the target's position in the base frame."""
        return self.position(target.header, target.pose.position)

    def position(self, header: Header, position: PointMessage) -> Point:
        """Return a position in the base frame."""
        point, frame = (position.x, position.y, position.z), self._frame(header)
        return frame.move(point) if frame else point

    def pose(self, header: Header, pose: Pose) -> tuple[Point, Quaternion]:
        """Return a pose's position and quaternion in the base frame.

        The quaternion keeps its length, so one that is zero or not finite stays so.
        """
        p, q, frame = pose.position, pose.orientation, self._frame(header)
        point, rotation = (p.x, p.y, p.z), (q.x, q.y, q.z, q.w)
        if frame is None:
            return point, rotation
        return frame.move(point), product(frame.rotation, rotation)

    def _frame(self, header: Header) -> Rigid | None:
        """Return the header's frame in the base frame, or None if it is the base frame."""
        if header.frame_id in self._base_names:
            return None
        name = header.frame_id.removeprefix('/')
        return self._fixed.get(name) or self._look_up(name, header)

    def _look_up(self, frame: str, header: Header) -> Rigid:
        problem = f'frame {frame!r:.80} cannot be transformed to {self._base!r}'
        if self._transforms is None:
            raise UnknownFrameError(
                f'{problem}: tf2_ros is not installed; send targets in {self._base!r}'
            )
        try:
            found = self._transforms.between(self._base, frame, Time.from_msg(header.stamp))
        except (tf2_ros.TransformException, ValueError, OverflowError, TypeError) as error:
            raise UnknownFrameError(
                f'{problem} ({str(error).strip():.200}); publish the transform, or send targets '
                f'in {self._base!r}'
            ) from None
        q, t = found.rotation, found.translation
        return Rigid((t.x, t.y, t.z), normalised((q.x, q.y, q.z, q.w)))  # tf2 lets it be 1% off


class _Transforms:
    """A tf2 buffer that forgets the moving frames when the node's clock is reset.

    It reads /tf itself, in batches, which costs less than tf2's listener. It can then also drop a
    late transform from before the reset, which would make tf2 reject all that follow as too old.
    """

    def __init__(self, node: RobotNode[Any]) -> None:
        self._node, self._buffer = node, tf2_ros.Buffer()
        self._old_time, self._wary_until = 0.0, -math.inf
        self._moving = Mailbox(node, TFMessage, '/tf', 1000)
        node.create_subscription(TFMessage, '/tf_static', self._on_static, _STATIC)
        node.every(_READING_PERIOD, self._read)
        node.on_clock_reset(self._forget)

    def between(self, base: str, frame: str, stamp: Time) -> Transform:
        self._read()
        try:
            return self._buffer.lookup_transform_core(base, frame, stamp).transform
        except tf2_ros.ExtrapolationException:
            latest = self._buffer.lookup_transform_core(base, frame, Time())
            lag = (stamp - Time.from_msg(latest.header.stamp)).nanoseconds * 1e-9
            if 0 <= lag <= MAX_TRANSFORM_LAG:
                return latest.transform
            raise

    def _on_static(self, message: TFMessage) -> None:
        for transform in message.transforms:
            self._buffer.set_transform_static(transform, _AUTHORITY)

    def _read(self) -> None:
        for data in self._moving.take_all():
            for transform in deserialize_message(data, TFMessage).transforms:
                if not self._is_from_before_reset(transform):
                    self._buffer.set_transform(transform, _AUTHORITY)

    def _is_from_before_reset(self, transform: TransformStamped) -> bool:
        if time.monotonic() > self._wary_until:
            return False
        stamp, new_time = seconds(transform.header.stamp), self._node.seconds()
        return new_time < self._old_time and stamp > (new_time + self._old_time) / 2

    def _forget(self, old_time: float) -> None:
        self._old_time, self._wary_until = old_time, time.monotonic() + _IN_FLIGHT
        self._buffer.clear()
