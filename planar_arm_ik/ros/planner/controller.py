"""The trajectory controller's topic. Its clock need not agree with this node's."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from trajectory_msgs.msg import JointTrajectory

from ...control.commanded_motion import Command
from ...description.settings import PlannerSettings
from ...kinematics.robot import Robot
from ...planning.trajectory import Trajectory
from ..common import topics
from ..common.arm_lock import ArmLock
from ..common.joint_states import JointStates
from ..common.messages import deliver, trajectory_message
from ..common.robot_node import RobotNode

#: Seconds that it takes to write a sample into a message.
_WRITING = 2e-5
#: The endpoints of one process share this many first bytes of their ids.
_PROCESS_ID = 12


class Controller:
    """Stamps a command on the controller's own clock, if the joint states are known to tell that.

    Then it joins the last one exactly. Any other command has no stamp, which means on arrival.
    """

    def __init__(
        self, node: RobotNode[PlannerSettings], robot: Robot, states: JointStates, lock: ArmLock
    ) -> None:
        #: How many commands have been sent.
        self.count = 0
        self._node, self._names, self._states, self._lock = node, robot.joint_names, states, lock
        self._publisher = node.create_publisher(JointTrajectory, node.settings.trajectory_topic, 10)
        self.topic = str(self._publisher.topic_name)

    def send(self, command: Command) -> None:
        """Publish a command, unless another node has the arm."""
        start, motion = command
        if not self._lock.acquire():
            return
        if not self._knows_clock():
            elapsed = self._states.now() - start + _WRITING * len(motion.times)
            start, motion = (
                0.0,
                _rest_of(motion, elapsed if motion.velocities[0].any() else min(elapsed, 0)),
            )
        self._publisher.publish(trajectory_message(self._names, motion, start))
        self.count += 1

    def close(self) -> None:
        """See that the last command arrives."""
        deliver(self._publisher)

    def advice(self) -> str:
        """Return what to check if the arm does not start."""
        if self._publisher.get_subscription_count():
            return f'check that the controller {self._node.settings.controller!r} is active'
        return (
            f'nothing listens on {self.topic}: '
            'start the controller, or give its name in the parameter controller'
        )

    def _knows_clock(self) -> bool:
        node = self._node
        if not self._states.is_timely:
            return False
        if node.get_parameter('use_sim_time').value:
            return True
        publishers = node.get_publishers_info_by_topic(node.resolve_topic_name(topics.JOINT_STATES))
        listeners = node.get_subscriptions_info_by_topic(self.topic)
        stampers, controllers = (
            {bytes(endpoint.endpoint_gid[:_PROCESS_ID]) for endpoint in endpoints}
            for endpoints in (publishers, listeners)
        )
        return stampers <= controllers


def _rest_of(motion: Trajectory, elapsed: float) -> Trajectory:
    """Return what is left of a motion, with its times counted from now."""
    if elapsed <= 0:
        return replace(motion, times=motion.times - elapsed)
    times = np.array([elapsed, *motion.times[motion.times > elapsed + 1e-3]])
    if len(times) == 1:
        times[0] = elapsed = motion.duration
    positions, velocities = motion.at(times)
    return replace(motion, times=times - elapsed, positions=positions, velocities=velocities)
