"""Conversions between ROS messages and the library's arrays."""

from __future__ import annotations

from array import array
from collections.abc import Sequence

import numpy as np
import rclpy.duration
from builtin_interfaces.msg import Duration, Time
from rclpy.publisher import Publisher
from sensor_msgs.msg import JointState
from trajectory_msgs.msg import JointTrajectory, JointTrajectoryPoint

from ...kernel.numeric import Array
from ...kinematics.robot import Robot
from ...planning.trajectory import Trajectory

#: The most seconds for which a node that ends waits for its last command to arrive.
_DELIVERY = 0.5


def seconds(time: Time | Duration) -> float:
    """Return a stamp or a duration in seconds."""
    return float(time.sec + 1e-9 * time.nanosec)


def deliver(publisher: Publisher) -> None:
    """Wait for the last message to arrive, since a node that ends at once can lose it."""
    publisher.wait_for_all_acked(rclpy.duration.Duration(seconds=_DELIVERY))


def pose_from(state: JointState, robot: Robot) -> Array | None:
    """Return the robot's joint values, or None unless the message has them all and finite."""
    values = dict(zip(state.name, state.position, strict=False))
    pose = np.array([values.get(joint.name, np.nan) for joint in robot.joints])
    return pose if np.isfinite(pose).all() else None


def trajectory_message(names: Sequence[str], motion: Trajectory, start: float) -> JointTrajectory:
    """Return the motion as a message that starts at a time of the node's clock."""
    message = JointTrajectory(joint_names=list(names))
    message.header.stamp.sec, message.header.stamp.nanosec = divmod(round(start * 1e9), 10**9)
    nanoseconds = -1
    for time, position, velocity in zip(
        motion.times.tolist(), motion.positions, motion.velocities, strict=True
    ):
        nanoseconds = max(round(time * 1e9), nanoseconds + 1)
        point = JointTrajectoryPoint()
        point.positions = array('d', position.tobytes())
        point.velocities = array('d', velocity.tobytes())
        point.time_from_start.sec, point.time_from_start.nanosec = divmod(nanoseconds, 10**9)
        message.points.append(point)
    return message
