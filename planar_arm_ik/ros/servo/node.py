"""The servo node: commands in, a session that decides, a controller out."""

from __future__ import annotations

import math
import time

from diagnostic_msgs.msg import DiagnosticStatus
from geometry_msgs.msg import PoseStamped

from ...control.measured_pose import Readings
from ...control.servo.session import ServoSession
from ...control.servo.step import ServoStatus
from ...control.status import Status
from ...description.settings.servo import ServoSettings
from ...errors import CollisionError, PlanarArmError
from ...kernel.numeric import Array
from ...kinematics.robot import Robot
from ..common import topics
from ..common.arm_lock import ArmLock
from ..common.diagnostics import Diagnostics, Report, status_message
from ..common.joint_states import JointStates
from ..common.robot_node import RobotNode
from ..common.targets import TargetReader
from ..obstacles import Obstacles
from .commands import CommandTopics, move_command
from .controller import Controller
from .handle import Handle

#: MoveIt Servo's, so that the nodes that drive it find the same topics.
SERVO_NODE = 'servo_node'
#: The handle and the controller are looked after at this period.
_CHORES = 0.25
#: What holds the arm back is reported for this many seconds, since it may come and go each step.
_LINGERS = 0.3
#: Seconds for which the handle's last pose waits for the arm to start.
_HANDLE_PATIENCE = 0.5
_BLOCKED = ServoStatus.OUT_OF_REACH, ServoStatus.JOINT_LIMIT, ServoStatus.COLLISION
_FOLLOWING = {
    'pose': 'following the target',
    'handle': 'following the handle',
    'twist': 'jogging the tip',
    'joints': 'jogging the joints',
}


class ServoNode(RobotNode[ServoSettings]):
    """Drives the arm after targets, twists, joint jogs and RViz's handle."""

    def __init__(self) -> None:
        super().__init__(SERVO_NODE, ServoSettings)
        self._status = Status(self.get_logger(), time.monotonic)
        self._is_ready, self._reported = False, Report(False, '', {})
        self._diagnostics = Diagnostics(self, 'servo', self._report)
        self._news = self.create_publisher(DiagnosticStatus, topics.SERVO_STATUS, topics.LATCHED)
        self._stepped_at, self._sent, self._has_moved = -math.inf, 0, False
        self._blocked_at, self._blocker = -math.inf, ''
        self._contact: CollisionError | None = None
        self.load()

    def start(self, robot: Robot) -> None:
        """Begin to listen for commands, joint states and obstacles."""
        self._robot, self._limits = robot, self.settings.limits(robot)
        scene = self.settings.scene(self.urdf)
        scene.clearance(robot, robot.home)  # raises if the scene does not suit the robot
        self._reader = TargetReader(self, robot)
        self._obstacles = Obstacles(self, robot, self._reader.frames, scene)
        self._controller = Controller(self, robot, self._look_after)
        self._lock, self._readings = ArmLock(self), Readings(robot.joint_names)
        self._begin_session()
        self._states = JointStates(self, self._readings, lambda: self._session.forget())
        self._handle = Handle(self, robot, self._on_drag)
        CommandTopics(self, self._reader, lambda: self._session, self._wake)
        self._timer = self.create_timer(self.settings.publish_period, self._step)
        self._timer.cancel()  # it runs only while there is something to do
        self.every(_CHORES, self._look_after)
        self._is_ready = True
        self.get_logger().info(f'ready: the servo commands {self.settings.controller!r}')

    def wind_down(self) -> None:
        """Brake, if the arm is moving."""
        if not self._is_ready:
            return
        self._session.drop()
        period, deadline = self.settings.publish_period, time.monotonic() + 3
        while self._session.servo.velocities.any() and time.monotonic() < deadline:
            time.sleep(period)
            self._step()
        self._controller.close()
        self._lock.release()
        self._handle.close()

    def _begin_session(self) -> None:
        beside = self._controller.beside()
        self._session = ServoSession(self._robot, self._limits, beside, self._lock, self._status)
        self._readings.watch([joint.name for joint in self._session.joints])

    def _look_after(self) -> None:
        """Do what need not be done in every step."""
        self._controller.ask()
        session = self._session
        if not session.is_engaged and set(self._controller.names) > set(self._readings.names):
            self._begin_session()
        measured, command = self._measure(), session.command
        if not isinstance(measured, str) and not (command and command.persists):
            self._handle.follow(measured[: len(self._robot.joints)])
        ends = []
        if self._blocker and command and command.target:
            ends = [tuple(self._robot.forward(session.servo.positions).tolist()), command.target]
        self._handle.show_block(ends, self._obstacles.known, self._contact)
        self._tell()

    def _on_drag(self, pose: PoseStamped) -> None:
        expires = self.seconds() + _HANDLE_PATIENCE
        try:
            self._session.order(move_command('handle', self._reader.goal(pose), expires, True))
        except PlanarArmError as error:
            self._session.drop(f'the handle was refused: {error}')
        self._wake()

    def _wake(self) -> None:
        if self._timer.is_canceled() and self._session.is_wanted:
            self._timer.reset()
            self._stepped_at = -math.inf
            self._step()
        self._tell()

    def _measure(self) -> Array | str:
        self._states.read()
        problem = self._readings.problem(self._states.now(), self.settings.state_timeout)
        return problem or self._readings.pose

    def _step(self) -> None:
        session, period, now = self._session, self.settings.publish_period, self.seconds()
        # A step that comes late makes up for it, but not by much: that would be a jump.
        dt = now - self._stepped_at
        dt, self._stepped_at = min(dt, 2 * period) if 0 < dt < math.inf else period, now
        measured, scene = self._controller.problem() or self._measure(), self._obstacles.scene()
        if setpoint := session.step(now, dt, measured, scene, self.settings.tracking_tolerance):
            self._controller.send(self._readings.names, setpoint, period)
            self._sent, self._has_moved = self._sent + 1, True
        if session.step_status in _BLOCKED:
            self._blocked_at, self._blocker = now, session.servo.reason
            self._contact = session.servo.contact
        elif not (session.is_engaged and 0 <= now - self._blocked_at < _LINGERS):
            self._blocker, self._contact = '', None
        if not (session.is_engaged or session.is_wanted):
            self._timer.cancel()
        self._tell()

    def _tell(self) -> None:
        ok, message, values = report = self._report()
        if (ok, message) != self._reported[:2]:
            self._reported = report
            self._diagnostics.changed()
            if self._has_moved or self._status.problem:  # until then RViz has other news to show
                self._news.publish(status_message(self, 'servo', Report(ok, message, values)))

    def _report(self) -> Report:
        if not self._is_ready:
            return Report(False, 'waiting for the URDF on robot_description', {})
        session, command = self._session, self._session.command
        if not session.is_engaged:
            activity = 'waiting' if session.is_wanted else 'idle'
            news = 'at rest, since the commands stopped' if self._has_moved else 'ready'
        elif session.is_wanted and not self._status.problem:
            activity, news = 'moving', _FOLLOWING[command.source if command else 'joints']
        else:
            activity, news = 'braking', 'braking, since the commands stopped'
        problem = self._status.problem or self._blocker
        if not (problem or session.is_engaged):
            now, timeout = self._states.now(), self.settings.state_timeout
            problem = self._readings.problem(now, timeout + _CHORES) or self._controller.problem()
        values: dict[str, object] = {'activity': activity, 'status': session.step_status}
        values |= {'source': command.source if command else '', 'commands_sent': self._sent}
        return Report(not problem, problem or news, values)
