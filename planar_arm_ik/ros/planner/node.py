"""The planner node: goals, joint states and obstacles in; trajectories out."""

from __future__ import annotations

import time
from functools import partial

from geometry_msgs.msg import PoseStamped
from sensor_msgs.msg import JointState

from ...control.commanded_motion import Command
from ...control.dispatcher import Dispatcher
from ...control.executive import Executive
from ...control.goals import Order
from ...control.inbox import Inbox
from ...control.measured_pose import Readings
from ...control.planning_job import Worker
from ...control.status import Status
from ...description.settings import PlannerSettings
from ...kinematics.robot import Robot
from ...planning.trajectory import Trajectory
from ..common import topics
from ..common.arm_lock import ArmLock
from ..common.interfaces import FollowPath, MoveJoints, MoveTo, absence
from ..common.joint_states import JointStates
from ..common.messages import pose_from, seconds
from ..common.robot_node import RobotNode
from ..common.targets import TargetReader
from ..obstacles import Obstacles
from .actions import Actions
from .controller import Controller
from .reports import Reports, State
from .requests import RequestReader
from .scene_markers import SceneMarkers

PLANNER_NODE = 'planar_arm_planner'
#: A stream of targets is planned for, and feedback is given, at this period.
PLANNING_PERIOD = 0.1
#: An arm with a goal is looked at more often.
_WATCHING_PERIOD = 0.03
#: Seconds that two nodes may take to find each other.
_DISCOVERY = 5.0


class PlannerNode(RobotNode[PlannerSettings]):
    """Takes goals from the branch topics and its actions, and commands a trajectory controller."""

    def __init__(self) -> None:
        super().__init__(PLANNER_NODE, PlannerSettings)
        _ = self.settings.trajectory_topic  # refuses a bad name without waiting for a URDF
        self._status, self._reports = Status(self.get_logger(), time.monotonic), Reports(self)
        self._ready, self._is_preview, self._began = False, False, self.seconds()
        self._motion: Trajectory | None = None
        self._previewed: Order | None = None
        self.load()

    def start(self, robot: Robot) -> None:
        """Begin to listen for goals, joint states and obstacles."""
        limits, scene = self.settings.limits(robot), self.settings.scene(self.urdf)
        scene.clearance(robot, robot.home)  # refuses a scene that does not suit the robot
        targets, readings = TargetReader(self, robot), Readings(robot.joint_names)
        requests = RequestReader(self, robot, targets, readings)
        self._robot, self._inbox = robot, Inbox(robot, time.monotonic)
        self._wake = self.create_guard_condition(self._step).trigger
        self._obstacles = Obstacles(self, robot, targets.frames, scene)
        self._states = JointStates(self, readings, self._on_clock_reset)
        self._lock = ArmLock(self, self._wake)
        self._controller = Controller(self, robot, self._states, self._lock)
        self._workers = Worker(self._wake), Worker(self._wake)
        executive = partial(
            Executive, robot, limits, send=self._send, clock=self._states.now, readings=readings
        )
        self._executive = executive(self._status, run=self._workers[0].run, halts=True)
        # Goals that are only to be planned have an executive of their own, and so disturb no other.
        quiet = Status(self.get_logger(), time.monotonic)
        self._previewer = executive(quiet, run=self._workers[1].run)
        self._executive.advice = self._controller.advice
        self._dispatcher = Dispatcher(self._inbox, self._executive, self._status)
        self._markers = SceneMarkers(self, robot)
        self.create_subscription(
            PoseStamped, topics.ACCEPTED_TARGET, self._on_target, topics.LATCHED
        )
        for name, topic in topics.BRANCHES.items():
            self.create_subscription(JointState, topic, partial(self._on_branch, name), 1)
        self._actions = Actions(self, readings, self._submit, self._cancel)
        if MoveTo is not None:
            self._actions.serve(MoveTo, topics.MOVE_TO, requests.move_to)
            self._actions.serve(MoveJoints, topics.MOVE_JOINTS, requests.move_joints)
            self._actions.serve(FollowPath, topics.FOLLOW_PATH, requests.follow_path)
        else:
            self.get_logger().warning(
                absence(f'{topics.MOVE_TO} is not served, nor any other action')
            )
        self._ticks = self.every(PLANNING_PERIOD, self._tick)
        self._looks = self.every(_WATCHING_PERIOD, self._step)
        self._ready = True
        self.get_logger().info(f'ready: commands go to {self._controller.topic}')

    def settings_changed(self, before: PlannerSettings) -> None:
        """Go to the branch topics' goal on the new branch, if that is the present goal."""
        if self._ready and self.settings.branch != before.branch:
            self._reports.note(self._dispatcher.repeat(self.settings.branch, self.settings.route))

    def wind_down(self) -> None:
        """End the search and every goal, and tell the clients of those goals."""
        if self._ready:
            self._ticks.cancel()
            self._step()
            self._ready = False
            self._executive.close()
            if self._executive.arm.is_moving:
                self._controller.close()
            self._previewer.close()
            for worker in self._workers:
                worker.shutdown(cancel_futures=True)
            self._actions.close()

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

    def _on_clock_reset(self) -> None:
        self._inbox.forget_stamps()
        self._executive.clock_was_reset()

    def _submit(self, order: Order) -> None:
        self._reports.note(order)
        if order.plan_only and not order.ending:
            self._previewed = order
            self._previewer.submit(order)
        elif not order.ending:
            self._dispatcher.submit(order)
        self._wake()

    def _cancel(self, order: Order) -> None:
        self._states.read()
        (self._previewer if order.plan_only else self._executive).cancel(order)
        self._wake()

    def _tick(self) -> None:
        self._reports.note(self._dispatcher.read_inbox(self.settings.branch, self.settings.route))
        self._step()
        newest = self._reports.newest
        blocked = (self._previewer if newest and newest.plan_only else self._executive).collision
        self._markers.show(self._obstacles.known, self._motion, self._is_preview, blocked)
        self._actions.give_feedback()

    def _step(self) -> None:
        executive, lock = self._executive, self._lock
        if not self._ready:
            return
        executive.rules, executive.scene = self.settings.rules(), self._obstacles.scene()
        if isinstance(executive.scene, str):
            self._status.mention(executive.scene)
        self._states.read()
        if executive.wants_arm:
            lock.acquire()
        if lock.is_taken:  # so that a repeat of an old target does not undo the servo's work
            executive.arm.arrived_at = None
        executive.rival = lock.rival
        executive.step()
        self._step_preview()
        if not executive.wants_arm:
            lock.release()
        if executive.activity == 'idle':
            self._looks.cancel()
        else:
            self._looks.reset()
        problem = self.description_problem or executive.problem
        counts = len(self._obstacles.known.shapes), self._controller.count
        self._reports.update(State(executive.activity, self._dispatcher.outcome, problem, *counts))

    def _step_preview(self) -> None:
        previewer, order = self._previewer, self._previewed
        if order:
            previewer.rules, previewer.scene = self._executive.rules, self._executive.scene
            previewer.step()
            if order.ending:
                self._previewed = None
            if order.trajectory:
                self._motion, self._is_preview = order.trajectory, True

    def _send(self, command: Command) -> None:
        self._motion, self._is_preview = command.motion, False
        self._controller.send(command)
