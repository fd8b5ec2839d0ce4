"""An ideal arm, for RViz: it follows trajectories exactly and reports its joint states."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np
from sensor_msgs.msg import JointState
from trajectory_msgs.msg import JointTrajectory

from ...description.settings import ControllerSettings
from ...description.urdf.document import parse
from ...description.urdf.side_joints import side_joints, side_values, side_velocities
from ...description.urdf.tree import Tree
from ...kernel.numeric import Array
from ...kinematics.robot import Robot
from ...planning.trajectory import interpolate
from ..common import topics
from ..common.messages import seconds
from ..common.robot_node import RobotNode

RATE = 50.0


class PlaybackNode(RobotNode[ControllerSettings]):
    """Stands in for joint_trajectory_controller and joint_state_broadcaster."""

    def __init__(self) -> None:
        super().__init__('planar_arm_playback', ControllerSettings)
        self._topic = self.settings.trajectory_topic
        self._state_at: Callable[[float], tuple[Array, Array]]
        self.load()

    def start(self, robot: Robot) -> None:
        """Begin at the home pose."""
        self._robot = robot
        # robot_state_publisher needs the joints outside the chain too, to place their links.
        self._others = side_joints(Tree(parse(self.urdf)), robot) if self.urdf else []
        self._rest_at(robot.home)
        self._publisher = self.create_publisher(JointState, topics.JOINT_STATES, 10)
        self.create_subscription(JointTrajectory, self._topic, self._on_trajectory, 10)
        self.create_timer(1 / RATE, self._publish)
        self.on_clock_reset(self._stop)

    def _rest_at(self, pose: Array) -> None:
        self._state_at, self._ends = lambda _: (pose, np.zeros_like(pose)), -np.inf

    def _stop(self, old_time: float) -> None:
        """Stay where the arm was when the clock was reset: the trajectory's times are void."""
        if old_time < self._ends:
            self.get_logger().warning('the clock was reset, so the arm stops where it is')
        self._rest_at(self._state_at(old_time)[0])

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
        if times[-1] < now:  # the controller refuses it too; to follow it would be a jump
            self.get_logger().warning(
                f'a trajectory was ignored, since it ended {now - times[-1]:.3g} s ago; '
                'give every node the same use_sim_time'
            )
            return
        if times[0] > now:  # as the controller does, travel to the first point
            position, velocity = self._state_at(now)
            times = np.insert(times, 0, now)
            positions, velocities = (
                np.vstack([position, positions]),
                np.vstack([velocity, velocities]),
            )
        self._state_at, self._ends = partial(interpolate, times, positions, velocities), times[-1]

    def _publish(self) -> None:
        now, names = self.get_clock().now(), self._robot.joint_names
        position, velocity = (
            dict(zip(names, values.tolist(), strict=True))
            for values in self._state_at(now.nanoseconds * 1e-9)
        )
        state = JointState(
            name=[*names, *(joint.name for joint in self._others)],
            position=[*position.values(), *side_values(self._others, position)],
            velocity=[*velocity.values(), *side_velocities(self._others, velocity)],
        )
        state.header.stamp = now.to_msg()
        self._publisher.publish(state)
