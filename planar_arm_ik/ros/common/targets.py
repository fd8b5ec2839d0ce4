"""From a pose message to the arguments of a solve: one reading for topic, service and action."""

from __future__ import annotations

import math
from typing import Any, NamedTuple, TypeAlias

from geometry_msgs.msg import PointStamped, PoseStamped

from ...description.settings.targets import TargetSettings
from ...errors import InvalidTargetError, PlanarArmError
from ...kinematics.plane import Point
from ...kinematics.robot import Robot, RobotSolution
from .frames import Frames, arrow_frame, tip_on_arrow
from .rigid import Quaternion, normalised, product
from .robot_node import RobotNode

Target: TypeAlias = 'PoseStamped | PointStamped'

#: An orientation that is met this closely, in rad, is met.
_MATCHED = 1e-6
#: A smaller miss is not worth a word: a URDF that writes 1.5708 tilts its axes by less.
_NOTABLE = 1e-4


class TooFarOffError(PlanarArmError):
    """The arm can meet a target only in part, and the rest is more than a parameter allows."""

    def __init__(self, message: str, orientation_error: float = math.nan) -> None:
        super().__init__(message)
        self.orientation_error = orientation_error


class Goal(NamedTuple):
    """A target in the base frame. Its orientation is the tip link's, or None if any will do."""

    point: Point
    orientation: Quaternion | None = None

    @property
    def keywords(self) -> dict[str, Any]:
        """What ``solve`` and ``plan`` take besides the point."""
        return {} if self.orientation is None else {'orientation': self.orientation}


def as_pose(target: Target) -> PoseStamped:
    """Return a target as a pose. A point gets a quaternion of zeros, which is no orientation."""
    if not isinstance(target, PointStamped):
        return target
    pose = PoseStamped(header=target.header)
    pose.pose.position, pose.pose.orientation.w = target.point, 0.0
    return pose


class TargetReader:
    """Applies a node's ``TargetSettings``, as they are at each call."""

    def __init__(self, node: RobotNode[Any], robot: Robot) -> None:
        self.frames = Frames(node, robot)
        self._node, self._robot = node, robot
        self._arrow_frames = {arrow_frame(robot), f'/{arrow_frame(robot)}'}

    def read(self, target: Target, clamp: bool = False) -> Goal:
        """Return :meth:`goal` after :meth:`check`, for a caller that will not solve it itself.

        ``clamp`` says whether the goal will be solved with that option.
        """
        goal = self.goal(target)
        if goal.orientation and self._node.settings.max_orientation_error < math.inf:
            self.check(goal, self._robot.solve(goal.point, clamp=clamp, **goal.keywords))
        return goal

    def goal(self, target: Target) -> Goal:
        """Return the goal, or raise a ``PlanarArmError`` that says why the target is refused."""
        settings: TargetSettings = self._node.settings
        if isinstance(target, PointStamped):
            goal = Goal(self.frames.position(target.header, target.point))
        elif settings.orientation == 'match':
            goal = self._whole_pose(target)
        else:
            goal = Goal(self.frames.point(target))
        if settings.max_plane_distance < math.inf:
            self._check_plane(goal, settings.max_plane_distance)
        return goal

    def check(self, goal: Goal, solution: RobotSolution) -> None:
        """Raise ``TooFarOffError`` if the solution misses too much of the goal's orientation."""
        error, limit = solution.orientation_error, self._node.settings.max_orientation_error
        if goal.orientation and error > limit + _MATCHED:
            raise TooFarOffError(
                f'{error:.4g} rad of the orientation cannot be matched, and max_orientation_error '
                f'is {limit:g}; ask for one that the arm can take, or raise that parameter',
                error,
            )

    def shortfalls(self, goal: Goal, solution: RobotSolution) -> list[str]:
        """Return a sentence for each part of the goal that the solution does not meet."""
        error = solution.orientation_error if goal.orientation else 0.0
        return self.describe(solution.plane_distance, error)

    def describe(self, plane_distance: float, orientation_error: float) -> list[str]:
        """Return a sentence for each of these misses that is worth one."""
        notes = []
        if plane_distance > self._robot.tolerance:
            notes.append(
                f"the target is {plane_distance:.4g} m off the arm's plane, and was "
                'projected on it; set max_plane_distance to refuse such targets'
            )
        if orientation_error > _NOTABLE:
            notes.append(
                f'{orientation_error:.4g} rad of the orientation cannot be matched; '
                'set max_orientation_error to refuse such targets'
            )
        return notes

    def _whole_pose(self, target: PoseStamped) -> Goal:
        q = target.pose.orientation
        parts = q.x, q.y, q.z, q.w
        if not (any(parts) and all(map(math.isfinite, parts))):
            raise InvalidTargetError(
                f'the orientation {parts} is no rotation; give a finite '
                'quaternion that is not all zeros, or set orientation to ignore'
            )
        point, rotation = self.frames.pose(target.header, target.pose)
        if target.header.frame_id in self._arrow_frames:
            rotation = product(rotation, tip_on_arrow(self._robot))
        return Goal(point, normalised(rotation))

    def _check_plane(self, goal: Goal, limit: float) -> None:
        robot = self._robot
        distance = 0.0 if robot.slide or robot.turret else abs(robot.locate(goal.point)[2])
        if distance > limit + robot.tolerance:
            raise TooFarOffError(
                f"the target is {distance:.4g} m off the arm's plane, and max_plane_distance is "
                f'{limit:g}; move the target to the plane, or raise that parameter'
            )
