"""The ``solve_ik`` service: many questions at once, with no effect on the stream of targets."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Sequence
from typing import Any

from geometry_msgs.msg import Point
from rclpy.callback_groups import MutuallyExclusiveCallbackGroup
from rclpy.task import Future
from std_msgs.msg import Header

from ...kinematics.joints import Role
from ...kinematics.robot import Robot, RobotSolution
from ..common import topics
from ..common.interfaces import SolveIk
from ..common.outcome import StateWriter, has_pose
from ..common.robot_node import RobotNode
from .answers import NO_ROBOT, Answer, Answerer

#: Seconds of work on a request, and the most that the stream may then take to catch up.
_TURN, _STREAMS_TURN = 0.05, 1.0
#: Targets in a turn. Their number follows what the last ones cost, as arms differ a hundredfold.
_FIRST_BATCH, _LARGEST_BATCH = 8, 256
_MAX_SEED = 1e6  # rad; further out, a float no longer holds an angle to 1e-9
_NOWHERE = Point(x=math.nan, y=math.nan, z=math.nan)


class IkService:
    """Works in short turns, so that the node's one thread goes on answering ``target_pose``.

    ``targets_answered`` counts the stream's targets; it tells when that has caught up.
    """

    def __init__(self, node: RobotNode[Any], targets_answered: Callable[[], int]) -> None:
        self.answerer: Answerer | None = None
        self._node, self._targets_answered = node, targets_answered
        self._resumed = Future()
        self._resume = node.create_guard_condition(lambda: self._resumed.set_result(None))
        # While a request waits for its turn, it holds up only the callbacks of its own group.
        group = MutuallyExclusiveCallbackGroup()
        node.create_service(SolveIk, topics.SOLVE_IK, self._serve, callback_group=group)

    async def _serve(
        self, request: SolveIk.Request, response: SolveIk.Response
    ) -> SolveIk.Response:
        answerer, seed = self.answerer, list(request.seed)
        response.message = _objection(request, answerer.robot) if answerer else NO_ROBOT
        if answerer is None or response.message:
            return response
        stamp = self._node.get_clock().now().to_msg()
        header = Header(stamp=stamp, frame_id=answerer.robot.base_link)
        done, count = 0, _FIRST_BATCH
        while targets := request.targets[done : done + count]:
            await self._give_way()  # taking the request was a turn too
            began = time.perf_counter()
            for target, answer in zip(targets, answerer.each(targets), strict=True):
                if seed and answer.outcome.solution:
                    _turn_towards(seed, answer.outcome.solution, answerer.robot)
                writer = StateWriter(header)
                writer.describe(answerer.robot)
                response.results.append(writer.write(target, answer.outcome))
                _add_details(response, answer)
            fitting = int(count * _TURN / max(time.perf_counter() - began, 1e-6))
            done, count = done + count, min(max(fitting, 1), _LARGEST_BATCH)
        await self._give_way()  # sending the response is one too
        response.success = True
        return response

    async def _give_way(self) -> None:
        """Let the executor run until no target is waiting, or a flood has had its time."""
        ends, answered = time.perf_counter() + _STREAMS_TURN, -1
        while answered != self._targets_answered() and time.perf_counter() < ends:
            answered, self._resumed = self._targets_answered(), Future()
            self._resume.trigger()
            await self._resumed


def _objection(request: SolveIk.Request, robot: Robot) -> str:
    if len(request.targets) > request.MAX_TARGETS:
        return (
            f'there are {len(request.targets)} targets, and the limit is {request.MAX_TARGETS}; '
            'send them in several requests'
        )
    seed = request.seed
    if seed and (len(seed) != len(robot.joints) or not all(abs(v) <= _MAX_SEED for v in seed)):
        return (
            f'the seed needs a number within {_MAX_SEED:g} of zero for each of '
            f'{", ".join(robot.joint_names):.200}; give those, or leave it empty'
        )
    return ''


def _turn_towards(seed: Sequence[float], solution: RobotSolution, robot: Robot) -> None:
    """Give each joint that was solved for the whole turns that bring it nearest to the seed."""
    for i, joint in enumerate(robot.joints):
        if joint.role is not Role.SLIDES and (i not in robot.held or i == robot.tool_joint):
            for values in solution.a, solution.b:
                if has_pose(values):
                    values[i] = joint.settle(float(values[i]), seed[i])


def _add_details(response: SolveIk.Response, answer: Answer) -> None:
    nearest, distance, angle = (
        getattr(answer.error, name, None) for name in ('nearest', 'distance', 'nearest_angle')
    )
    response.orientation_errors.append(answer.orientation_error)
    response.nearest_points.append(
        _NOWHERE if nearest is None else Point(x=nearest[0], y=nearest[1], z=nearest[2])
    )
    response.nearest_distances.append(math.nan if distance is None else distance)
    response.nearest_tool_angles.append(math.nan if angle is None else angle)
