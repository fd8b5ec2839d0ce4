"""The ``move_to`` action: each goal becomes an order, and the order's ending its result."""

from __future__ import annotations

import time
from array import array
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from rclpy.action import ActionServer, CancelResponse, GoalResponse
from rclpy.action.server import ServerGoalHandle
from rclpy.task import Future

from ...control.executive import Executive
from ...control.goals import Ending, Goal, Order
from ...description.settings import PlannerSettings
from ...errors import PlanarArmError, PlanningError
from ...kinematics.robot import Robot
from ..common import topics
from ..common.interfaces import MoveTo
from ..common.robot_node import RobotNode
from ..common.targets import TargetReader

MIN_SPEED_SCALE = 0.001
#: Seconds for which a node that is shutting down goes on sending results.
_FAREWELL = 0.3


class _Call(NamedTuple):
    handle: ServerGoalHandle
    order: Order
    notes: list[str]  # what of the target the arm will not meet
    ended: Future


class MoveToServer:
    """Accepts every goal, even a bad one, since only a result can carry a reason."""

    def __init__(
        self,
        node: RobotNode[PlannerSettings],
        robot: Robot,
        reader: TargetReader,
        executive: Executive,
        submit: Callable[[Order], None],
    ) -> None:
        self._node, self._robot, self._reader = node, robot, reader
        self._executive, self._submit = executive, submit
        self._open: dict[bytes, _Call] = {}
        # The first solve builds the solver, which must not stall the watch on a moving arm.
        robot.keeping_limits.prepared()
        self._server = ActionServer(
            node,
            MoveTo,
            topics.MOVE_TO,
            self._result,
            handle_accepted_callback=self._on_goal,
            cancel_callback=self._on_cancel,
        )

    def close(self) -> None:
        """Take no more goals, and spin for long enough to send the results that are due."""
        self._server.register_goal_callback(lambda _: GoalResponse.REJECT)
        until = time.monotonic() + (_FAREWELL if self._open else 0.0)
        while time.monotonic() < until:
            self._node.executor.spin_once(timeout_sec=0.02)

    def give_feedback(self) -> None:
        """Tell each client how far its goal has come."""
        for handle, order, *_ in self._open.values():
            if not order.ending:
                feedback = MoveTo.Feedback(
                    progress=float(order.progress), time_remaining=float(order.time_remaining)
                )
                handle.publish_feedback(feedback)

    def _on_goal(self, handle: ServerGoalHandle) -> None:
        ended = Future()
        order = Order(Goal(np.zeros(3)), on_end=lambda: ended.set_result(None))
        call = self._open[bytes(handle.goal_id.uuid)] = _Call(handle, order, [], ended)
        handle.execute()
        try:
            order.goal = self._read(handle.request, call.notes)
        except PlanarArmError as error:
            self._node.get_logger().warning(f'{topics.MOVE_TO} refused a goal: {error}')
            order.end(Ending.FAILED, str(error))
        else:
            self._submit(order)

    def _on_cancel(self, handle: ServerGoalHandle) -> CancelResponse:
        call = self._open.get(bytes(handle.goal_id.uuid))
        if call is None or call.order.ending:
            return CancelResponse.REJECT
        self._executive.cancel(call.order)
        return CancelResponse.ACCEPT

    async def _result(self, handle: ServerGoalHandle) -> Any:
        key = bytes(handle.goal_id.uuid)
        _, order, notes, ended = self._open[key]
        await ended
        del self._open[key]
        result = MoveTo.Result(success=order.ending is Ending.ARRIVED, message=order.message)
        if np.isfinite(pose := self._executive.readings.pose).all():
            result.joint_names, result.positions = self._robot.joint_names, array('d', pose)
        if result.success:
            result.message = '; '.join([order.message, *notes])
            handle.succeed()
        elif handle.is_cancel_requested and order.ending in (Ending.CANCELLED, Ending.REPLACED):
            handle.canceled()
        else:
            handle.abort()
        return result

    def _read(self, request: Any, notes: list[str]) -> Goal:
        """Return the goal, and add to the notes whatever of the target it will not meet."""
        given = {name: getattr(request, name) for name in ('branch', 'route')}
        settings = self._node.settings.updated({k: v for k, v in given.items() if v})
        speed = request.speed_scale or 1.0
        if not MIN_SPEED_SCALE <= speed <= 1:
            raise PlanningError(f'speed_scale must be from {MIN_SPEED_SCALE} to 1, not {speed:g}')
        target = self._reader.read(request.target)
        solution = self._robot.keeping_limits.solve(target.point, **target.keywords)
        notes += self._reader.shortfalls(target, solution)
        q = request.target.pose.orientation
        if target.orientation is None and any((q.x, q.y, q.z)):
            notes.append("the orientation was ignored; set the planner's orientation to match")
        point = np.array(solution.tip)
        return Goal(point, target.orientation, settings.branch, settings.route, speed)
