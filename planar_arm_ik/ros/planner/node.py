"""The planner node: messages in, an executive that decides, trajectories out."""

from __future__ import annotations

import time
from functools import partial

from geometry_msgs.msg import PoseStamped
from rclpy.qos import qos_profile_sensor_data
from sensor_msgs.msg import JointState
from trajectory_msgs.msg import JointTrajectory

from ...control.commanded_motion import Command
from ...control.dispatcher import Dispatcher
from ...control.executive import Executive
from ...control.goals import Order
from ...control.inbox import Inbox
from ...control.planning_job import Worker
from ...control.status import Status
from ...description.settings import PlannerSettings
from ...kinematics.robot import Robot
from ...planning.trajectory import Trajectory
from ..common import topics
from ..common.diagnostics import Diagnostics, Report
from ..common.interfaces import MoveTo, absence
from ..common.messages import pose_from, seconds, trajectory_message
from ..common.robot_node import RobotNode
from ..common.targets import TargetReader
from ..obstacles import Obstacles
from .move_to import MoveToServer
from .scene_markers import SceneMarkers

PLANNER_NODE = 'planar_arm_planner'
#: The arm is looked at, and a stream of goals is planned for, at this period.
PLANNING_PERIOD = 0.1
#: Seconds that two nodes may take to find each other.
_DISCOVERY = 5.0


class PlannerNode(RobotNode[PlannerSettings]):
    """Takes goals from the branch topics and ``move_to``, and commands a trajectory controller."""

    def __init__(self) -> None:
        super().__init__(PLANNER_NODE, PlannerSettings)
        self._status = Status(self.get_logger(), time.monotonic)
        self._publisher = self.create_publisher(JointTrajectory, self.settings.trajectory_topic, 10)
        self._ready, self._commands, self._began = False, 0, self.seconds()
        self._action: MoveToServer | None = None
        self._motion: Trajectory | None = None
        self._reported = Report(True, '', {})
        self._diagnostics = Diagnostics(self, 'planner', self._report)
        self.load()

    def start(self, robot: Robot) -> None:
        """Begin to listen for goals, joint states and obstacles."""
        limits, scene = self.settings.limits(robot), self.settings.scene()
        scene.clearance(robot, robot.home)  # a turret arm refuses shapes
        reader = TargetReader(self, robot)
        self._robot, self._inbox = robot, Inbox(robot, time.monotonic)
        self._obstacles = Obstacles(self, robot, reader.frames, scene)
        self._markers = SceneMarkers(self, robot)
        self._worker = Worker(self.create_guard_condition(self._step).trigger)
        self._executive = Executive(
            robot, limits, self._status, self._send, self._worker.run, self.seconds
        )
        self._executive.advice = self._advice
        self._dispatcher = Dispatcher(self._inbox, self._executive, self._status)
        self.create_subscription(
            PoseStamped, topics.ACCEPTED_TARGET, self._on_target, topics.LATCHED
        )
        for name, topic in topics.BRANCHES.items():
            self.create_subscription(JointState, topic, partial(self._on_branch, name), 1)
        self.create_subscription(
            JointState, topics.JOINT_STATES, self._on_joint_state, qos_profile_sensor_data
        )
        if MoveTo is not None:
            self._action = MoveToServer(self, robot, reader, self._executive, self._submit)
        else:
            self.get_logger().warning(absence(f'{topics.MOVE_TO} is not served'))
        self.on_clock_reset(self._on_clock_reset)
        self._timer = self.every(PLANNING_PERIOD, self._tick)
        self._ready = True
        self.get_logger().info(f'ready: commands go to {self._publisher.topic_name}')

    def settings_changed(self, before: PlannerSettings) -> None:
        """Go to the branch topics' goal on the new branch, if that is the present goal."""
        if self._ready and self.settings.branch != before.branch:
            self._dispatcher.repeat(self.settings.branch, self.settings.route)

    def wind_down(self) -> None:
        """End the search and every goal, and tell the clients of those goals."""
        if self._ready:
            self._timer.cancel()
            self._executive.close()
            self._worker.shutdown(cancel_futures=True)
        if self._action:
            self._action.close()

    def _on_target(self, message: PoseStamped) -> None:
        p, q = message.pose.position, message.pose.orientation
        stamp = seconds(message.header.stamp)
        is_recent = stamp > self._began and abs(self.seconds() - stamp) < _DISCOVERY
        self._inbox.hear_target((p.x, p.y, p.z), (q.x, q.y, q.z, q.w), stamp, is_recent)

    def _on_branch(self, branch: str, message: JointState) -> None:
        pose = pose_from(message, self._robot)
        if pose is None:
            self._inbox.stop_awaiting()
            self._status.warn(
                "a goal does not name this arm's joints; give both nodes the same arm"
            )
        else:
            self._inbox.hear_branch(branch, pose, seconds(message.header.stamp))

    def _on_joint_state(self, message: JointState) -> None:
        now, stamp = self.seconds(), seconds(message.header.stamp)
        self._executive.readings.record(message.name, message.position, min(stamp or now, now))

    def _on_clock_reset(self, _: float) -> None:
        self._inbox.forget_stamps()
        self._executive.clock_was_reset()

    def _tick(self) -> None:
        self._dispatcher.read_inbox(self.settings.branch, self.settings.route)
        self._step()
        self._markers.show(self._obstacles.known, self._motion)
        if self._action:
            self._action.give_feedback()

    def _submit(self, order: Order) -> None:
        # A target that came earlier must not replace this order.
        self._dispatcher.read_inbox(self.settings.branch, self.settings.route)
        self._dispatcher.submit(order)
        self._step()

    def _step(self) -> None:
        executive = self._executive
        executive.rules = self.settings.rules()
        executive.scene = self._obstacles.scene()
        if isinstance(executive.scene, str):
            self._status.mention(executive.scene)
        executive.step()
        if (report := self._report()) != self._reported:
            self._reported = report
            self._diagnostics.changed()

    def _send(self, command: Command) -> None:
        start, self._motion = command
        self._publisher.publish(trajectory_message(self._robot.joint_names, self._motion, start))
        self._commands += 1

    def _advice(self) -> str:
        if self._publisher.get_subscription_count():
            return f'check that the controller {self.settings.controller!r} is active'
        return (
            f'nothing listens on {self._publisher.topic_name}: '
            'start the controller, or give its name in the parameter controller'
        )

    def _report(self) -> Report:
        values: dict[str, object] = {
            'branch': self.settings.branch,
            'route': self.settings.route,
            'trajectories_sent': self._commands,
        }
        if not self._ready:
            return Report(False, 'waiting for the URDF on robot_description', values)
        outcome, activity = self._dispatcher.outcome, self._executive.activity
        problem = self.description_problem or self._executive.problem
        values |= {'activity': activity, 'goal': outcome}
        values['obstacles'] = len(self._obstacles.known.shapes)
        news = activity if activity != 'idle' else 'arrived' if outcome == 'arrived' else 'ready'
        return Report(not problem, problem or news, values)
