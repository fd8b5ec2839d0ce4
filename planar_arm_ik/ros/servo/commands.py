"""The three topics of MoveIt Servo, read into commands."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import TypeVar

from geometry_msgs.msg import Pose, PoseStamped, TwistStamped
from rclpy.qos import QoSProfile, ReliabilityPolicy

from ...control.servo.servo import Servo
from ...control.servo.session import Command, ServoSession
from ...control.servo.step import ServoStep
from ...description.settings.servo import ServoSettings
from ...errors import InvalidTargetError, PlanarArmError, did_you_mean
from ...kinematics import quaternions
from ...kinematics.joints import Role
from ...kinematics.quaternions import Quaternion, Vector
from ..common import topics
from ..common.robot_node import RobotNode
from ..common.targets import Goal, TargetReader

JointJog = None
with suppress(ImportError):
    from control_msgs.msg import JointJog  # type: ignore[no-redef]

#: Only the newest command counts. Best effort hears both kinds of publisher.
_QOS = QoSProfile(depth=1, reliability=ReliabilityPolicy.BEST_EFFORT)
_Message = TypeVar('_Message')


def move_command(source: str, goal: Goal, expires: float, persists: bool = False) -> Command:
    """Return the command to follow a target."""
    if not all(map(math.isfinite, goal.point)) or max(map(abs, goal.point)) > 1e12:
        raise InvalidTargetError(f'the target {goal.point} must be finite numbers, within 1e12 m')

    def step(servo: Servo, dt: float) -> ServoStep:
        return servo.move(goal.point, dt, orientation=goal.orientation)

    return Command(source, step, expires, goal.point, persists)


class CommandTopics:
    """Hands each message to the session that ``session`` returns, and then calls ``wake``."""

    def __init__(
        self,
        node: RobotNode[ServoSettings],
        reader: TargetReader,
        session: Callable[[], ServoSession],
        wake: Callable[[], None],
    ) -> None:
        self._node, self._reader, self._session, self._wake = node, reader, session, wake
        self._listen(PoseStamped, topics.SERVO_POSE, self._on_pose)
        self._listen(TwistStamped, topics.SERVO_TWIST, self._on_twist)
        if JointJog is None:
            node.get_logger().warning('JointJog is not heard, since control_msgs is not installed')
        else:
            self._listen(JointJog, topics.SERVO_JOINTS, self._on_joint_jog)

    def _listen(
        self, kind: type[_Message], topic: str, read: Callable[[_Message, float], None]
    ) -> None:
        def hear(message: _Message) -> None:
            try:
                read(message, self._node.seconds() + self._node.settings.incoming_command_timeout)
            except PlanarArmError as error:
                self._session().drop(f'a command was refused: {error}')
            self._wake()

        self._node.create_subscription(kind, topic, hear, _QOS)

    def _on_pose(self, message: PoseStamped, expires: float) -> None:
        self._session().order(move_command('pose', self._reader.goal(message), expires))

    def _on_twist(self, message: TwistStamped, expires: float) -> None:
        settings, session = self._node.settings, self._session()
        v, w = message.twist.linear, message.twist.angular
        x, y, z = self._scaled([v.x, v.y, v.z], settings.linear_scale)
        a, b, c = self._scaled([w.x, w.y, w.z], settings.rotational_scale)
        if not any((x, y, z, a, b, c)):  # a joystick at rest must not keep the planner waiting
            session.withdraw('twist')
            return
        rotation = None  # the tip link's own frame turns with each step
        if message.header.frame_id.removeprefix('/') != session.servo.robot.tip_link:
            _, rotation = self._reader.frames.pose(message.header, Pose())
        session.order(Command('twist', partial(_jog, (x, y, z), (a, b, c), rotation), expires))

    def _on_joint_jog(self, message: JointJog, expires: float) -> None:  # type: ignore[valid-type]
        session, names, velocities = self._session(), message.joint_names, message.velocities  # type: ignore[attr-defined]
        joints = {joint.name: joint for joint in session.joints}
        if len(velocities) != len(names):
            raise InvalidTargetError(
                f'a JointJog has {len(names)} names and {len(velocities)} velocities; give one '
                'velocity for each name, since displacements are not read'
            )
        rates = dict(
            zip(names, self._scaled(velocities, self._node.settings.joint_scale), strict=True)
        )
        for name, rate in rates.items():
            if name not in joints and rate:
                raise InvalidTargetError(
                    f'the controller has no joint {name!r:.80}; {did_you_mean(name, joints)}'
                )
            if rate and joints[name].role is Role.SLIDES and self._is_unitless:
                rates[name] = rate / 10
        own = session.servo.robot.joint_names
        if rates.keys() - set(own):
            session.jog_beside(rates, expires)
        if any(arm := [rates.get(name, 0.0) for name in own]):
            session.order(Command('joints', lambda servo, dt: servo.jog_joints(arm, dt), expires))
        else:
            session.withdraw('joints')

    @property
    def _is_unitless(self) -> bool:
        return self._node.settings.command_in_type == 'unitless'

    def _scaled(self, values: Sequence[float], scale: float) -> list[float]:
        """Return a jog in metres and radians a second."""
        largest = 1 + 1e-6 if self._is_unitless else 1e6
        if not all(abs(value) <= largest for value in values):
            advice = ', or set command_in_type to speed_units' * self._is_unitless
            raise InvalidTargetError(
                f'a jog has {list(values)!r:.80}; give numbers from {-largest:.1g} to '
                f'{largest:.1g}{advice}'
            )
        return [value * scale if self._is_unitless else value for value in values]


def _jog(
    linear: Vector, angular: Vector, rotation: Quaternion | None, servo: Servo, dt: float
) -> ServoStep:
    frame = rotation or _tip_link(servo)
    linear, angular = quaternions.rotated(frame, linear), quaternions.rotated(frame, angular)
    return servo.jog(linear, dt, angular=angular)


def _tip_link(servo: Servo) -> Quaternion:
    """Return the rotation of the tip link, from which a tool offset may turn the tool."""
    tool, offset = tuple(servo.robot.orientation(servo.positions).tolist()), servo.robot.tool_offset
    return tool if offset is None else quaternions.product(tool, quaternions.from_matrix(offset.T))
