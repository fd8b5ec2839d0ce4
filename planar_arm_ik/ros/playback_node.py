"""An ideal arm, for RViz: it follows trajectories exactly and reports its joint states."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np
from sensor_msgs.msg import JointState
from trajectory_msgs.msg import JointTrajectory

from ..description.settings import ArmSettings
from ..kinematics.numeric import Array
from ..kinematics.robot import Robot
from ..planning.trajectory import interpolate
from . import topics
from .messages import seconds
from .robot_node import RobotNode

RATE = 50.0


class PlaybackNode(RobotNode[ArmSettings]):
    """Stands in for joint_trajectory_controller and joint_state_broadcaster."""

    def __init__(self) -> None:
        super().__init__('planar_arm_playback', ArmSettings)
        self.load()

    def start(self, robot: Robot) -> None:
        """Begin at the home pose."""
        self._robot = robot
        self._state_at: Callable[[float], tuple[Array, Array]]
        self._state_at = lambda _: (robot.home, np.zeros(len(robot.joints)))
        self._publisher = self.create_publisher(JointState, topics.JOINT_STATES, 10)
        self.create_subscription(JointTrajectory, topics.TRAJECTORY, self._on_trajectory, 10)
        self.create_timer(1 / RATE, self._publish)

    def _on_trajectory(self, message: JointTrajectory) -> None:
        now, names = self.seconds(), self._robot.joint_names
        start = seconds(message.header.stamp) or now
        try:
            order = [message.joint_names.index(name) for name in names]
            times = np.array([start + seconds(p.time_from_start) for p in message.points])
            positions = np.array([p.positions for p in message.points])[:, order]
            rest = [0.0] * len(message.joint_names)
            velocities = np.array([p.velocities or rest for p in message.points])[:, order]
            if (np.diff(times) <= 0).any() or not np.isfinite([positions, velocities]).all():
                raise ValueError
        except (ValueError, IndexError):
            self.get_logger().warning(
                f'a trajectory was ignored; it needs finite values for {", ".join(names):.200} '
                'at increasing times'
            )
            return
        if times[0] > now:  # as the controller does, travel to the first point
            position, velocity = self._state_at(now)
            times = np.insert(times, 0, now)
            positions, velocities = (
                np.vstack([position, positions]),
                np.vstack([velocity, velocities]),
            )
        self._state_at = partial(interpolate, times, positions, velocities)

    def _publish(self) -> None:
        now = self.get_clock().now()
        position, velocity = self._state_at(now.nanoseconds * 1e-9)
        # robot_state_publisher needs the joints outside the chain too, to place their links.
        others = self._robot.other_joints
        state = JointState(
            name=[*self._robot.joint_names, *others],
            position=position.tolist() + [0.0] * len(others),
            velocity=velocity.tolist() + [0.0] * len(others),
        )
        state.header.stamp = now.to_msg()
        self._publisher.publish(state)
