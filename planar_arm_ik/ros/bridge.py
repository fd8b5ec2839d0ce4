"""The browser's link to a running IK node."""

from __future__ import annotations

import math
import threading
import time
from contextlib import ExitStack
from dataclasses import fields, replace

from geometry_msgs.msg import PointStamped, PoseStamped, Quaternion
from rcl_interfaces.msg import Parameter as ParameterMessage
from rcl_interfaces.srv import GetParameters
from rclpy.clock import Clock, ClockType
from rclpy.exceptions import InvalidNamespaceException
from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node
from rclpy.parameter import Parameter
from rclpy.task import Future
from std_msgs.msg import String

from ..description.parameter_file import IK_NODE
from ..description.settings import ArmSettings
from ..errors import PlanarArmError
from ..kinematics.plane import Point
from ..kinematics.robot import Robot
from .common import topics
from .common.listener import Answer, Listener
from .runner import ros_context

_POLL = 0.5  # s between questions to the node, which double as a heartbeat
_SILENCE = 3.0  # s without an answer, after which the node counts as lost
_NAMES = [spec.name for spec in fields(ArmSettings)] + ['orientation']


class Bridge:
    """Learns the arm from the node's parameters, relays targets, and hears the answers.

    Use it as a context manager: it spins in a thread of its own.
    """

    def __init__(self, namespace: str, ros_args: list[str]) -> None:
        self.arm: tuple[ArmSettings, Robot] | None = None
        #: Whether the node matches a target's orientation.
        self.matches = False
        self._namespace, self._ros_args = namespace, ros_args
        self._asked = self._heard = -math.inf
        self._urdf = ''
        self._question: Future | None = None
        self._sent: Point | None = None

    def __enter__(self) -> Bridge:
        with ExitStack() as stack:
            stack.enter_context(ros_context(self._ros_args))
            try:
                node = Node('planar_arm_viewer', namespace=self._namespace)
            except InvalidNamespaceException:
                raise PlanarArmError(
                    f'{self._namespace!r} is not a ROS namespace; use letters, digits, _ and /'
                ) from None
            stack.callback(node.destroy_node)
            self.node_name = f'{node.get_namespace().rstrip("/")}/{IK_NODE}'
            self._node, self._listener = node, Listener(node, self.node_name)
            self._targets = node.create_publisher(PoseStamped, topics.TARGET, 1)
            self._points = node.create_publisher(PointStamped, topics.TARGET_POINT, 1)
            self._client = node.create_client(GetParameters, f'{self.node_name}/get_parameters')
            node.create_subscription(String, topics.DESCRIPTION, self._on_urdf, topics.LATCHED)
            node.create_timer(_POLL, self._ask, clock=Clock(clock_type=ClockType.STEADY_TIME))
            done = threading.Event()
            thread = threading.Thread(target=self._spin, args=(done,), daemon=True)
            thread.start()
            stack.callback(thread.join)
            stack.callback(done.set)
            self._cleanup = stack.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        self._cleanup.close()

    @property
    def connected(self) -> bool:
        """Whether the node is answering, and would hear a target."""
        is_answering = self.arm is not None and time.monotonic() - self._heard < _SILENCE
        return (
            is_answering and self._listener.running and self._targets.get_subscription_count() > 0
        )

    @property
    def version(self) -> int:
        """A number that changes when :meth:`answer` may have."""
        return self._listener.version

    @property
    def remark(self) -> str:
        """What the node said of the last target that it accepted."""
        return self._listener.remark

    def answer(self) -> Answer:
        """Return what the node published last."""
        answer = self._listener.answer()
        if answer.tip is None and answer.poses and self._sent and self.arm:
            # Without IkState, an answer is recognised as ours by where it leads.
            robot = self.arm[1]
            reached = robot.forward(next(iter(answer.poses.values())))
            if math.dist(reached, self._sent) < 1e-4 * robot.arm.max_reach:
                return answer._replace(tip=self._sent)
        return answer

    def send(self, x: float, y: float) -> None:
        """Publish a target, given in the arm's plane."""
        self.send_point(self.in_plane(x, y))

    def in_plane(self, x: float, y: float) -> Point:
        """Return a point of the arm's plane in the base frame. A slide keeps its height."""
        robot = self._running_robot()
        pose = next(iter(self._listener.answer().poses.values()), robot.home)
        return robot.plane.lift(x, y, float(robot.angles(pose)[1]))

    def send_point(self, point: Point, orientation: tuple[float, ...] | None = None) -> None:
        """Publish a target in the base frame, and perhaps the tip link's ``(x, y, z, w)``."""
        target = PoseStamped()
        target.header.frame_id = self._running_robot().base_link
        target.header.stamp = self._node.get_clock().now().to_msg()
        target.pose.position.x, target.pose.position.y, target.pose.position.z = self._sent = point
        if orientation:
            target.pose.orientation = Quaternion(**dict(zip('xyzw', orientation, strict=True)))
        elif self.matches:  # the node would turn the tool to whatever a pose holds
            self._points.publish(PointStamped(header=target.header, point=target.pose.position))
            return
        self._targets.publish(target)

    def _running_robot(self) -> Robot:
        if self.arm is None or not self.connected:
            raise PlanarArmError(f'{self.node_name} is not running, so the target was not sent')
        return self.arm[1]

    def _spin(self, done: threading.Event) -> None:
        executor = SingleThreadedExecutor()
        executor.add_node(self._node)
        while not done.is_set():
            executor.spin_once(timeout_sec=0.1)
        executor.shutdown()

    def _on_urdf(self, message: String) -> None:
        self._urdf = message.data

    def _ask(self) -> None:
        if self._question and not self._question.done():
            if time.monotonic() - self._asked < _SILENCE / 2:
                return  # a busy node is slow, and not lost
            self._client.remove_pending_request(self._question)
        if self._client.service_is_ready():
            self._asked = time.monotonic()
            self._question = self._client.call_async(GetParameters.Request(names=_NAMES))
            self._question.add_done_callback(self._on_parameters)

    def _on_parameters(self, future: Future) -> None:
        values = dict(zip(_NAMES, map(_value, future.result().values), strict=False))
        matches = values.get('orientation') == 'match'
        try:
            settings = ArmSettings.from_values(values)
            if settings.robot_description_from_topic:
                settings = replace(settings, robot_description=self._urdf)
            if self.arm is None or (settings, matches) != (self.arm[0], self.matches):
                robot = self._listener.robot = settings.robot()
                self.matches, self.arm = matches, (settings, robot)
        except PlanarArmError:
            return  # the node is waiting for its URDF too, and says so
        self._heard = time.monotonic()


def _value(message: object) -> object:
    return Parameter.from_parameter_msg(ParameterMessage(name='value', value=message)).value
