"""The controller: which kind it is, which joints it owns, and the messages that it takes."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Sequence

from rcl_interfaces.srv import GetParameters
from rclpy.task import Future
from std_msgs.msg import Float64MultiArray
from trajectory_msgs.msg import JointTrajectory, JointTrajectoryPoint

from ...control.servo.session import Setpoint
from ...description.settings.servo import ServoSettings
from ...description.urdf.document import parse
from ...description.urdf.side_joints import MOVABLE
from ...description.urdf.tree import Tree
from ...errors import DescriptionError
from ...kernel.numeric import Array
from ...kinematics.joints import Joint, Role, with_limits
from ...kinematics.robot import Robot
from ..common.messages import deliver
from ..common.robot_node import RobotNode

#: A trajectory controller that has not answered after so many questions gets the arm's joints.
_MOST_QUESTIONS = 8


class Controller:
    """A joint_trajectory_controller or a forward_position_controller, whichever listens.

    Attributes:
        names: the joints that it owns, in its order. Until it has been asked, the arm's.
    """

    def __init__(
        self, node: RobotNode[ServoSettings], robot: Robot, on_joints: Callable[[], None]
    ) -> None:
        settings = node.settings
        self.names = list(settings.controller_joints or robot.joint_names)
        self._node, self._robot, self._on_joints = node, robot, on_joints
        self._name, self._is_known = settings.controller, bool(settings.controller_joints)
        self._trajectories = node.create_publisher(JointTrajectory, settings.trajectory_topic, 1)
        self._positions = node.create_publisher(Float64MultiArray, f'{self._name}/commands', 1)
        if problem := self._mismatch():
            raise DescriptionError(f'controller_joints: {problem}')
        self._client = node.create_client(GetParameters, f'{self._name}/get_parameters')
        self._request: Future | None = None
        self._questions = 0

    def ask(self) -> None:
        """Ask for its joints, if they are not known. Call this now and then."""
        if self._is_known or not self._client.service_is_ready():
            return
        if self._request:  # a reply is lost if the two have not yet discovered each other
            self._client.remove_pending_request(self._request)
        self._request = self._client.call_async(GetParameters.Request(names=['joints']))
        self._request.add_done_callback(self._hear)
        self._questions += 1

    def beside(self) -> list[Joint]:
        """Return its joints that are not the arm's, with any limits that the URDF gives them."""
        names = [name for name in self.names if name not in self._robot.joint_names]
        joints = {name: Joint(name) for name in names}
        for found in (
            Tree(parse(self._node.urdf)).above.values() if names and self._node.urdf else ()
        ):
            if found.name in joints and found.kind in MOVABLE:
                role = Role.SLIDES if found.kind == 'prismatic' else Role.TURNS
                joint = Joint(found.name, role, velocity=found.velocity())
                joints[found.name], _ = with_limits(joint, *found.limits())
        return list(joints.values())

    def problem(self) -> str:
        """Return why no command can be sent, or nothing if one can."""
        if self._trajectories.get_subscription_count():
            may_answer = self._questions < _MOST_QUESTIONS and self._client.service_is_ready()
            if may_answer and not self._is_known:  # it drops a trajectory that lacks its gripper
                return f'{self._name!r} has not told its joints yet'
            return self._mismatch()
        if not self._positions.get_subscription_count():
            return (
                f'no controller {self._name!r} listens on {self._trajectories.topic_name} or '
                f'{self._positions.topic_name}; start it, or give its name in controller'
            )
        if not self._is_known:
            return f'{self._name!r} has not told its joints; list them in controller_joints'
        return self._mismatch()

    def send(self, names: Sequence[str], setpoint: Setpoint, period: float) -> None:
        """Command the next step of these joints."""
        positions, velocities, *_ = setpoint
        if self._trajectories.get_subscription_count():
            # It ends with the braking, so the arm stops gently even if this node does not.
            points = [_point(positions, velocities, period)]
            points += [_point(at, rates, period + t) for t, at, rates in setpoint.braking()]
            for point in points if setpoint.is_arriving else ():
                point.velocities = array('d')  # so that the controller draws straight lines
            self._trajectories.publish(JointTrajectory(joint_names=list(names), points=points))
        if self._is_known and self._positions.get_subscription_count():
            values = dict(zip(names, positions.tolist(), strict=True))
            if values.keys() == set(self.names):
                self._positions.publish(Float64MultiArray(data=[values[n] for n in self.names]))

    def close(self) -> None:
        """See that the last command arrives."""
        deliver(self._trajectories)
        deliver(self._positions)

    def _hear(self, request: Future) -> None:
        if (reply := request.result()) and reply.values and reply.values[0].string_array_value:
            self.names, self._is_known = list(reply.values[0].string_array_value), True
            self._on_joints()

    def _mismatch(self) -> str:
        if missing := [name for name in self._robot.joint_names if name not in self.names]:
            return f'the controller lacks {", ".join(missing):.200}; give it every joint of the arm'
        return 'a joint is listed twice; list each once' * (len(set(self.names)) < len(self.names))


def _point(positions: Array, velocities: Array, time: float) -> JointTrajectoryPoint:
    point = JointTrajectoryPoint()
    point.positions = array('d', positions.tobytes())
    point.velocities = array('d', velocities.tobytes())
    point.time_from_start.sec, point.time_from_start.nanosec = divmod(round(time * 1e9), 10**9)
    return point
