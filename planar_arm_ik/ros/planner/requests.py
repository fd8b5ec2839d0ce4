"""What the goal of each action asks for, read into an order."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...control.goals import Goal, Order
from ...description.settings import PlannerSettings
from ...errors import InvalidTargetError, PlanningError
from ...kinematics.robot import Robot
from ..common.robot_node import RobotNode
from ..common.targets import TargetReader

MIN_SPEED_SCALE = 0.001


class RequestReader:
    """Each method fills in an order, or raises a ``PlanarArmError`` that says why it can't."""

    def __init__(
        self, node: RobotNode[PlannerSettings], robot: Robot, targets: TargetReader
    ) -> None:
        self._node, self._robot, self._targets = node, robot, targets
        # The first solve builds the solver, which must not stall the watch on a moving arm.
        robot.keeping_limits.prepared()

    def move_to(self, request: Any, order: Order) -> None:
        """Read a ``MoveTo`` goal."""
        given = {name: getattr(request, name) for name in ('branch', 'route')}
        settings = self._node.settings.updated({k: v for k, v in given.items() if v})
        speed, pose = _speed(request), request.target.pose
        p, q = pose.position, pose.orientation
        if not any((p.x, p.y, p.z, request.target.header.frame_id)):
            raise InvalidTargetError(
                'the target was never filled in; give target.pose.position or, to go to the '
                f'origin, name its frame, as in frame_id: {self._robot.base_link}'
            )
        target = self._targets.read(request.target)
        order.goal = Goal(np.array(target.point))  # to be shown, should it be refused
        solution = self._robot.keeping_limits.solve(target.point, **target.keywords)
        order.notes += self._targets.shortfalls(target, solution)
        if target.orientation is None and any((q.x, q.y, q.z)):
            order.notes.append(
                "the orientation was ignored; set the planner's orientation to match"
            )
        point = np.array(solution.tip)
        order.goal = Goal(point, target.orientation, settings.branch, settings.route, speed)


def _speed(request: Any) -> float:
    speed = float(request.speed_scale or 1.0)
    if not MIN_SPEED_SCALE <= speed <= 1:
        raise PlanningError(f'speed_scale must be from {MIN_SPEED_SCALE} to 1, not {speed:g}')
    return speed
