"""What the goal of each action asks for, read into an order."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from geometry_msgs.msg import PoseStamped, Quaternion

from ...control.goals import Goal, Order
from ...control.measured_pose import Readings
from ...description.settings import PlannerSettings
from ...errors import InvalidTargetError, PlanarArmError, PlanningError, did_you_mean
from ...kernel.numeric import Array
from ...kinematics.robot import Robot
from ...planning.following import MAX_WAYPOINTS
from ...planning.request import JointGoal, PathGoal
from ..common.robot_node import RobotNode
from ..common.targets import TargetReader

MIN_SPEED_SCALE = 0.001


class RequestReader:
    """Each method fills in an order, or raises a ``PlanarArmError`` that says why it can't."""

    def __init__(
        self,
        node: RobotNode[PlannerSettings],
        robot: Robot,
        targets: TargetReader,
        readings: Readings,
    ) -> None:
        self._node, self._robot, self._targets, self._readings = node, robot, targets, readings
        self._poses = node.settings.poses(robot)
        # The first solve builds the solver, which must not stall the watch on a moving arm.
        robot.keeping_limits.prepared()

    def move_to(self, request: Any, order: Order) -> None:
        """Read a ``MoveTo`` goal."""
        given = {name: getattr(request, name) for name in ('branch', 'route')}
        settings = self._node.settings.updated({k: v for k, v in given.items() if v})
        speed, p = _speed(request), request.target.pose.position
        if not any((p.x, p.y, p.z, request.target.header.frame_id)):
            raise InvalidTargetError(
                'the target was never filled in; give target.pose.position or, to go to the '
                f'origin, name its frame, as in frame_id: {self._robot.base_link}'
            )
        target = self._targets.read(request.target)
        order.goal = Goal(np.array(target.point))  # to be shown, should it be refused
        solution = self._robot.keeping_limits.solve(target.point, **target.keywords)
        order.notes += self._targets.shortfalls(target, solution)
        if target.orientation is None:
            order.notes += _ignored([request.target.pose.orientation])
        point = np.array(solution.tip)
        order.goal = Goal(point, target.orientation, settings.branch, settings.route, speed)

    def move_joints(self, request: Any, order: Order) -> None:
        """Read a ``MoveJoints`` goal."""
        name, speed, order.plan_only = request.name, _speed(request), request.plan_only
        if bool(name) == bool(request.positions or request.joint_names):
            raise InvalidTargetError('give either the name of a pose or positions, and not both')
        if name and name not in self._poses:
            raise InvalidTargetError(
                f'there is no pose {name!r:.80} in named_poses; {did_you_mean(name, self._poses)}'
            )
        pose = self._poses[name] if name else self._pose(request.joint_names, request.positions)
        order.goal, order.given = Goal(self._robot.forward(pose), speed=speed), JointGoal(pose)
        order.name = f'the pose {name!r}' if name else ''

    def follow_path(self, request: Any, order: Order) -> None:
        """Read a ``FollowPath`` goal."""
        speed, poses, order.plan_only = _speed(request), request.path.poses, request.plan_only
        if not 1 <= len(poses) <= MAX_WAYPOINTS:
            raise InvalidTargetError(
                f'path.poses needs 1 to {MAX_WAYPOINTS} poses, not {len(poses)}'
            )
        for name in 'tolerance', 'tip_speed':
            if not 0 <= (value := getattr(request, name)) < math.inf:
                raise PlanningError(f'{name} must be zero or a positive number, not {value:g}')
        stamped, targets = PoseStamped(header=request.path.header), []
        for number, stamped.pose in enumerate(poses):
            try:
                targets.append(self._targets.read(stamped))
            except PlanarArmError as error:
                raise InvalidTargetError(f'point {number} of the path: {error}') from None
        points = np.array([target.point for target in targets])
        turns = np.array([t.orientation for t in targets]) if targets[0].orientation else None
        order.goal = Goal(points[-1], speed=speed)
        order.given = PathGoal(points, request.tolerance, orientations=turns)
        order.name, order.tip_speed = f"the path's end, {order.goal}", request.tip_speed or None
        solved = self._robot.solve_many(points, orientations=turns)
        errors = None if turns is None else solved.orientation_errors
        misses = solved.plane_distances, np.zeros(1) if errors is None else errors
        order.notes += self._targets.describe(*(np.fmax.reduce(m, initial=0.0) for m in misses))
        if turns is None:
            order.notes += _ignored(pose.orientation for pose in poses)

    def _pose(self, names: Sequence[str], values: Sequence[float]) -> Array:
        known = self._robot.joint_names
        for name in names:
            if name not in known:
                raise InvalidTargetError(
                    f'the arm has no joint {name!r:.80}; {did_you_mean(name, known)}'
                )
        names = names or known
        if not len(set(names)) == len(names) == len(values) or not all(
            abs(v) < 1e9 for v in values
        ):
            raise InvalidTargetError(
                f'positions must be one finite number for each of {", ".join(names):.200}, '
                'and no joint may be named twice'
            )
        pose = np.clip(self._readings.pose, self._robot.lower_limits, self._robot.upper_limits)
        pose[[known.index(name) for name in names]] = values
        if np.isnan(pose).any():
            raise InvalidTargetError(
                'there is no joint state yet, so the other joints have no place to stay; '
                'publish joint_states, or give every joint'
            )
        return pose


def _ignored(orientations: Iterable[Quaternion]) -> list[str]:
    if any(q.x or q.y or q.z for q in orientations):
        return ["the orientation was ignored; set the planner's orientation to match"]
    return []


def _speed(request: Any) -> float:
    speed = float(request.speed_scale or 1.0)
    if not MIN_SPEED_SCALE <= speed <= 1:
        raise PlanningError(f'speed_scale must be from {MIN_SPEED_SCALE} to 1, not {speed:g}')
    return speed
