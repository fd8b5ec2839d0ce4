"""The IK node. A target travels: subscription, frame, solve, unwrap, publish."""

from __future__ import annotations

from array import array

from geometry_msgs.msg import Point, PointStamped, PoseStamped
from rclpy.exceptions import ParameterException
from rclpy.qos import QoSPolicyKind
from rclpy.qos_overriding_options import QoSOverridingOptions
from rclpy.subscription import Subscription
from sensor_msgs.msg import JointState
from std_msgs.msg import Header

from ...description.parameter_file import IK_NODE
from ...description.settings import IkSettings, blaming
from ...description.summary import narrow_band_warnings
from ...errors import DescriptionError, InvalidTargetError
from ...kinematics.coverage import keep_limits_advice
from ...kinematics.robot import Robot, RobotSolution
from ..common import topics
from ..common.interfaces import IkState, absence
from ..common.outcome import Outcome, StateWriter, Status, has_pose
from ..common.rigid import Quaternion
from ..common.robot_node import RobotNode
from ..common.targets import Target, as_pose
from .answers import NO_ROBOT, Answer, Answerer
from .health import IkHealth
from .service import IkService

_TOO_EARLY = Answer(Outcome(Status.INVALID, None, NO_ROBOT))


class IkNode(RobotNode[IkSettings]):
    """Answers each target with both branches and an ``IkState``, and serves ``solve_ik``."""

    def __init__(self) -> None:
        super().__init__(IK_NODE, IkSettings)
        self._answerer: Answerer | None = None
        self._solution: RobotSolution | None = None
        # The outputs share one header, so they share one stamp.
        self._header = Header()
        self._joint_state = JointState(header=self._header)
        self._branches = [
            self.create_publisher(JointState, topic, topics.DEPTH)
            for topic in topics.BRANCHES.values()
        ]
        self._accepted = PoseStamped()
        self._acceptances = self.create_publisher(
            PoseStamped, topics.ACCEPTED_TARGET, topics.LATCHED
        )
        self._state_writer = StateWriter(self._header) if IkState else None
        if IkState:
            self._states = self.create_publisher(IkState, topics.IK_STATE, topics.DEPTH)
        self._outputs = [*self._branches, *([self._states] if IkState else [])]
        self._health = IkHealth(
            self,
            self._subscribe(PoseStamped, topics.TARGET),
            self._subscribe(PointStamped, topics.TARGET_POINT),
        )
        self._service = IkService(self, self._health.count) if IkState else None
        self.load()
        if not IkState:
            self.get_logger().warning(
                absence(f'{topics.IK_STATE} is not published, and {topics.SOLVE_IK} is not served')
            )

    def start(self, robot: Robot) -> None:
        """Begin to answer targets."""
        settings = self.settings
        answerer = Answerer(self, robot)
        initial = self._initial_target(answerer) if settings.initial_target else None
        self._answerer = answerer
        self._header.frame_id, self._joint_state.name = robot.base_link, robot.joint_names
        self._health.robot = robot
        if self._state_writer:
            self._state_writer.describe(robot)
        if self._service:
            self._service.answerer = answerer
        if settings.republish_rate:
            self.create_timer(1 / max(settings.republish_rate, 1e-6), self._republish)
        for note in _warnings(robot):
            self.get_logger().warning(note)
        self._prepare_orientations(robot)
        arm = robot.arm
        self.get_logger().info(
            f'ready: class {arm.path_class.name}, {len(arm.lengths)} links, '
            f'reach {arm.min_reach:g} to {arm.max_reach:g} in {robot.base_link}'
        )
        if initial:
            self._hold_initial(initial)

    def _prepare_orientations(self, robot: Robot) -> None:
        """Build their solver now, so that the first target does not wait for it."""
        if self.settings.orientation == 'match':
            try:
                _ = robot.pose_solver
            except InvalidTargetError as error:
                self.get_logger().warning(
                    f'{error}. Send targets on {topics.TARGET_POINT}, or set orientation to ignore'
                )

    def _subscribe(self, kind: type[Target], topic: str) -> Subscription:
        policies = ('HISTORY', 'DEPTH', 'RELIABILITY', 'DURABILITY')
        options = QoSOverridingOptions([QoSPolicyKind[name] for name in policies])
        try:
            return self.create_subscription(
                kind,
                topic,
                lambda target: self._on_target(target),  # rclpy would fill a second argument
                topics.DEPTH,
                qos_overriding_options=options,
            )
        except (ParameterException, RuntimeError, ValueError, TypeError, KeyError) as error:
            raise DescriptionError(
                f'qos_overrides: {error}; use a value such as best_effort, or a whole depth'
            ) from None

    def _initial_target(self, answerer: Answerer) -> PointStamped:
        robot = answerer.robot
        with blaming('initial_target'):
            x, y, z = robot.plane.lift(*robot.locate(self.settings.initial_target))
            target = PointStamped(point=Point(x=x, y=y, z=z))
            if error := answerer.each([target])[0].error:
                raise error
        return target

    def _on_target(self, target: Target, is_initial: bool = False) -> Outcome:
        answer = self._answerer.next(target) if self._answerer else _TOO_EARLY
        outcome = answer.outcome
        self._stamp()
        if outcome.solution:
            self._accept(outcome.solution, answer.orientation, is_initial)
        self._announce(target, outcome)
        self._health.record(outcome, answer.jumped)
        return outcome

    def _hold_initial(self, target: Target) -> None:
        """Answer the initial target again for each newcomer, until a real one is accepted.

        At the start nobody has discovered the node, so a single answer would go unheard.
        """
        outcome, audience = self._on_target(target, is_initial=True), 0

        def offer() -> None:
            nonlocal audience
            before, audience = audience, sum(p.get_subscription_count() for p in self._outputs)
            if self._solution is not outcome.solution:
                timer.cancel()
            elif audience > before:
                self._stamp()
                self._announce(target, outcome)

        timer = self.every(0.2, offer)

    def _accept(
        self, solution: RobotSolution, rotation: Quaternion | None, is_initial: bool
    ) -> None:
        """Say what the next branch messages are for, since a ``JointState`` cannot."""
        message = self._accepted
        message.header = Header(frame_id=self._header.frame_id) if is_initial else self._header
        p, q = message.pose.position, message.pose.orientation
        p.x, p.y, p.z = solution.tip
        q.x, q.y, q.z, q.w = rotation or (0.0, 0.0, 0.0, 0.0)
        self._acceptances.publish(message)

    def _announce(self, target: Target, outcome: Outcome) -> None:
        if outcome.solution:
            self._solution = outcome.solution
            self._publish(outcome.solution)
        if self._state_writer:
            self._states.publish(self._state_writer.write(as_pose(target), outcome))

    def _stamp(self) -> None:
        stamp = self._header.stamp
        stamp.sec, stamp.nanosec = divmod(self.get_clock().now().nanoseconds, 10**9)

    def _publish(self, solution: RobotSolution) -> None:
        branches = (solution.a, solution.a_outside), (solution.b, solution.b_outside)
        for publisher, (values, outside) in zip(self._branches, branches, strict=True):
            if not outside or (self.settings.publish_outside_limits and has_pose(values)):
                self._joint_state.position = array('d', values.tobytes())
                publisher.publish(self._joint_state)

    def _republish(self) -> None:
        if self._solution:
            self._stamp()
            self._publish(self._solution)


def _warnings(robot: Robot) -> list[str]:
    """Return what a user should know about this arm before the first target."""
    if robot.keep_limits and any(joint.limited for _, joint in robot.turning):
        return []  # the bands are those of the paper's pair, which this arm does not use
    return [*narrow_band_warnings(robot.arm), *filter(None, [keep_limits_advice(robot)])]
