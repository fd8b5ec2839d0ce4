"""The planner node, which is also the example of consuming the IK node's topics."""

from __future__ import annotations

import math
import time

import numpy as np
from rclpy.qos import qos_profile_sensor_data
from sensor_msgs.msg import JointState
from trajectory_msgs.msg import JointTrajectory

from ..description.settings import PlannerSettings
from ..errors import PlanarArmError
from ..kinematics.numeric import Array
from ..kinematics.robot import Robot
from ..planning.pilot import Pilot
from ..planning.timing import Limits
from . import topics
from .diagnostics import Diagnostics, Report
from .messages import pose_from, seconds, trajectory_message
from .robot_node import RobotNode

PLANNER_NODE = 'planar_arm_planner'
#: A stream of goals is planned for at this period; the newest goal wins.
PLANNING_PERIOD = 0.1
#: A goal this near the last, as a fraction of the reach, is the same goal.
_SAME_GOAL = 1e-9


class PlannerNode(RobotNode[PlannerSettings]):
    """Takes goals from the branch topics, and commands joint_trajectory_controller."""

    def __init__(self) -> None:
        super().__init__(PLANNER_NODE, PlannerSettings)
        self._goal: Array | None = None
        self._waiting_since: float | None = None  # set while the goal is not yet planned for
        self._is_repeat = False
        self._measured: dict[str, tuple[float, float]] = {}  # each joint's value, and its time
        self._problem = ''
        self._commands = 0
        self._diagnostics = Diagnostics(self, 'planner', self._report)
        self._pilot: Pilot | None = None
        self.load()

    def start(self, robot: Robot) -> None:
        """Begin to listen for goals and joint states."""
        velocity, acceleration = Limits.of(
            robot, self.settings.max_velocity, self.settings.max_acceleration
        )
        velocity = np.minimum(velocity, [joint.velocity for joint in robot.joints])
        self._robot, self._pilot = robot, Pilot(robot, Limits(velocity, acceleration))
        self._publisher = self.create_publisher(JointTrajectory, self.settings.trajectory_topic, 10)
        # Either branch gives the goal, since the IK node may hold back one that breaks a limit.
        for topic in topics.BRANCHES.values():
            self.create_subscription(JointState, topic, self._on_branch, 1)
        self.create_subscription(
            JointState, topics.JOINT_STATES, self._on_joint_state, qos_profile_sensor_data
        )
        self._goal_stamp = -math.inf, -math.inf
        self.every(PLANNING_PERIOD, self._plan)
        self.get_logger().info(f'ready: commands go to {self._publisher.topic_name}')

    def settings_changed(self, before: PlannerSettings) -> None:
        """Go to the present goal on the new branch."""
        if self.settings.branch != before.branch and self._goal is not None:
            self._waiting_since, self._is_repeat = time.monotonic(), False

    def _on_branch(self, message: JointState) -> None:
        pose = pose_from(message, self._robot)
        if pose is None:
            self._say("a goal does not name this arm's joints; give both nodes the same arm")
            return
        # The two topics are not in step: do not go back to a goal that the other has replaced.
        stamp, now = seconds(message.header.stamp), time.monotonic()
        if stamp < self._goal_stamp[0] and now - self._goal_stamp[1] < 1.0:
            return
        self._goal_stamp = stamp, now
        goal = self._robot.forward(pose)
        same = self._goal is not None and (
            math.dist(goal, self._goal) <= _SAME_GOAL * self._robot.arm.max_reach
        )
        self._is_repeat = same and (self._is_repeat or self._waiting_since is None)
        self._goal, self._waiting_since = goal, now

    def _on_joint_state(self, message: JointState) -> None:
        now, stamp = self.seconds(), seconds(message.header.stamp)
        wanted = set(self._robot.joint_names)
        for name, value in zip(message.name, message.position, strict=False):
            if name in wanted and math.isfinite(value):
                self._measured[name] = value, min(stamp or now, now)

    def _state_problem(self) -> str:
        if self._pilot is None:
            return 'waiting for the URDF on robot_description'
        if missing := [name for name in self._robot.joint_names if name not in self._measured]:
            return f'no joint state yet for {", ".join(missing):.200}; publish it on joint_states'
        now = self.seconds()
        if max(abs(now - at) for _, at in self._measured.values()) > self.settings.state_timeout:
            return (
                f'the joint state is stale: over {self.settings.state_timeout:g} s old; '
                'check its publisher and use_sim_time'
            )
        return ''

    def _plan(self) -> None:
        if self._pilot is None or self._goal is None or self._waiting_since is None:
            return
        if problem := self._state_problem():
            self._say(f'commanding nothing: {problem}')
            if time.monotonic() - self._waiting_since > self.settings.goal_timeout:
                self._goal = self._waiting_since = None
                self._say('the goal was dropped, since it waited too long; send it again')
            return
        self._waiting_since = None
        pose = np.array([self._measured[name][0] for name in self._robot.joint_names])
        self._pilot.tolerance = self.settings.tracking_tolerance
        if self._is_repeat and not self._problem and self._pilot.is_on_course(pose, self.seconds()):
            return
        try:
            start, motion = self._pilot.steer(pose, self._goal, self.settings.branch, self.seconds)
        except PlanarArmError as error:
            self._say(f'commanding nothing new: {error}')
            return
        self._publisher.publish(trajectory_message(self._robot.joint_names, motion, start))
        self._commands += 1
        self._say('')

    def _say(self, problem: str) -> None:
        if problem == self._problem:
            return
        self._problem = problem
        self._diagnostics.changed()
        if problem:
            self.get_logger().warning(problem)
        else:
            self.get_logger().info('recovered: the arm is being commanded again')

    def _report(self) -> Report:
        problem = self._state_problem() or self._problem
        values: dict[str, object] = {
            'branch': self.settings.branch,
            'trajectories_sent': self._commands,
        }
        return Report(not problem, problem or 'ready', values)
