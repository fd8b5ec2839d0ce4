"""The planner's actions: each goal becomes an order, and the order's ending its result."""

from __future__ import annotations

import time
from array import array
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from rclpy.action import ActionServer, CancelResponse, GoalResponse
from rclpy.action.server import ServerGoalHandle
from rclpy.node import Node
from rclpy.qos import QoSProfile
from rclpy.task import Future

from ...control.goals import NOWHERE, Ending, Goal, Order
from ...control.measured_pose import Readings
from ...errors import PlanarArmError
from ...planning.trajectory import Trajectory
from ..common.messages import trajectory_message

#: Requests wait in queues this deep, so that each of a burst is answered.
_QUEUES = QoSProfile(depth=1000)
#: Seconds for which a result is kept. Every status message lists all that are.
RESULT_TIMEOUT = 30
#: Seconds for which a node that is shutting down goes on sending results.
_FAREWELL = 0.3


class _Call(NamedTuple):
    action: Any
    handle: ServerGoalHandle
    order: Order
    ended: Future


class Actions:
    """Accepts every goal, even a bad one, since only a result can carry a reason.

    ``submit`` gets each order, also one that has been refused and so has ended already.
    """

    def __init__(
        self,
        node: Node,
        readings: Readings,
        submit: Callable[[Order], None],
        cancel: Callable[[Order], None],
    ) -> None:
        self._node, self._readings, self._submit, self._cancel = node, readings, submit, cancel
        self._open: dict[bytes, _Call] = {}
        self._servers: list[ActionServer] = []

    def serve(self, action: Any, name: str, read: Callable[[Any, Order], None]) -> None:
        """Offer an action. ``read`` fills in an order from its goal, or raises the refusal."""
        server = ActionServer(
            self._node,
            action,
            name,
            self._result,
            handle_accepted_callback=partial(self._on_goal, action, name, read),
            cancel_callback=self._on_cancel,
            goal_service_qos_profile=_QUEUES,
            result_service_qos_profile=_QUEUES,
            cancel_service_qos_profile=_QUEUES,
            result_timeout=RESULT_TIMEOUT,
        )
        self._servers.append(server)

    def give_feedback(self) -> None:
        """Tell each client how far its goal has come."""
        for action, handle, order, _ in self._open.values():
            if not order.ending:
                feedback = action.Feedback(
                    progress=float(order.progress), time_remaining=float(order.time_remaining)
                )
                handle.publish_feedback(feedback)

    def close(self) -> None:
        """Take no more goals, and spin for long enough to send the results that are due."""
        for server in self._servers:
            server.register_goal_callback(lambda _: GoalResponse.REJECT)
        until = time.monotonic() + (_FAREWELL if self._open else 0.0)
        while time.monotonic() < until:
            self._node.executor.spin_once(timeout_sec=0.02)

    def _on_goal(
        self, action: Any, name: str, read: Callable[[Any, Order], None], handle: ServerGoalHandle
    ) -> None:
        ended = Future()
        order = Order(NOWHERE, on_end=lambda: ended.set_result(None), source=name)
        self._open[bytes(handle.goal_id.uuid)] = _Call(action, handle, order, ended)
        handle.execute()
        try:
            read(handle.request, order)
        except PlanarArmError as error:
            reason = str(error).replace(', or clamp', '')  # no action can do that
            self._node.get_logger().warning(f'{name} refused a goal: {reason}')
            order.end(Ending.FAILED, reason)
        self._submit(order)

    def _on_cancel(self, handle: ServerGoalHandle) -> CancelResponse:
        call = self._open.get(bytes(handle.goal_id.uuid))
        if call is None or call.order.ending:
            return CancelResponse.REJECT
        self._cancel(call.order)
        return CancelResponse.ACCEPT

    async def _result(self, handle: ServerGoalHandle) -> Any:
        key, names = bytes(handle.goal_id.uuid), self._readings.names
        action, _, order, ended = self._open[key]
        await ended
        del self._open[key]
        result = action.Result(message=order.message)
        if np.isfinite(pose := self._readings.pose).all():
            result.joint_names, result.positions = names, array('d', pose)
        if order.ending is Ending.PLANNED and order.trajectory:
            result.trajectory = trajectory_message(names, order.trajectory, 0.0)
        if order.ending in (Ending.ARRIVED, Ending.PLANNED):
            notes = [*order.notes, *_slowdowns(order.trajectory)]
            result.success, result.message = True, '; '.join([order.message, *notes])
            handle.succeed()
        elif order.ending is Ending.CANCELLED:
            handle.canceled()
        else:
            handle.abort()
        return result


def _slowdowns(motion: Trajectory | None) -> list[str]:
    if not (motion and motion.slowdowns):
        return []
    lost = sum(span.end - span.start for span in motion.slowdowns)
    note = (
        f"the tip is under tip_speed for {lost:.3g} s of the path's "
        f'{motion.duration - motion.path_start:.3g} s, with its start and its stop'
    )
    if inner := motion.slowdowns[1:-1]:
        worst = min(inner, key=lambda span: span.lowest_speed)
        note += f', and down to {worst.lowest_speed:.3g} m/s at {Goal(np.array(worst.point))}'
    return [note]
