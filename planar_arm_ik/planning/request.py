"""What a caller asks of the planner, checked once."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from numbers import Integral, Real
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..collision.motion_proof import Checker
from ..collision.scene import Scene
from ..errors import (
    InvalidSceneError,
    InvalidTargetError,
    PlanningError,
    SearchCancelledError,
    did_you_mean,
)
from ..kinematics.robot import Robot, RobotSolution

ROUTES = ('tip', 'joint', 'line')
DEFAULT_TIME_LIMIT = 10.0


class Target(NamedTuple):
    """A point for the tip, and perhaps an angle or a whole orientation for the tool."""

    point: ArrayLike
    tool_angle: float | None = None
    orientation: ArrayLike | None = None

    @property
    def has_tool(self) -> bool:
        """Whether more than a point is asked for."""
        return self.tool_angle is not None or self.orientation is not None

    def solved(self, robot: Robot, after: RobotSolution | None = None) -> RobotSolution:
        """Return both branches."""
        return robot.solve(
            self.point, after=after, tool_angle=self.tool_angle, orientation=self.orientation
        )


class JointGoal(NamedTuple):
    """A goal that is given as joint values."""

    pose: ArrayLike


@dataclass(frozen=True)
class Options:
    """The keywords that every way of planning takes; ``plan`` describes them."""

    tool_angle: float | None = None
    orientation: ArrayLike | None = None
    route: str = 'tip'
    scene: Scene | None = None
    time_limit: float = DEFAULT_TIME_LIMIT
    seed: int = 0
    max_plane_distance: float | None = None
    cancelled: Callable[[], bool] | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.route, str) or self.route not in ROUTES:
            hint = did_you_mean(str(self.route), ROUTES)
            raise PlanningError(f'there is no route {self.route!r:.40}; {hint}')
        if not isinstance(self.scene, Scene | None):
            raise InvalidSceneError(
                f'scene must be a Scene, such as Scene([shape]), not {self.scene!r:.60}'
            )
        if not (isinstance(self.time_limit, Real) and 0 < self.time_limit < math.inf):
            raise PlanningError(
                f'time_limit must be a positive number of seconds, not {self.time_limit!r:.40}'
            )
        if not (isinstance(self.seed, Integral) and self.seed >= 0):
            raise PlanningError(f'seed must be a whole number, 0 or more, not {self.seed!r:.40}')
        distance = self.max_plane_distance
        if distance is not None and not (isinstance(distance, Real) and distance >= 0):
            raise PlanningError(f'max_plane_distance must be zero or more, not {distance!r:.40}')

    def checker(self, robot: Robot) -> Checker | None:
        """Return the robot in the scene, or None if there is nothing to hit."""
        if self.scene is None or self.scene.empty:
            return None
        return self.scene.checker(robot, self.check_in)

    def check_plane(self, robot: Robot, points: ArrayLike, what: str) -> str:
        """Refuse a point too far off the arm's plane, or return any warning of one that is nearer.

        For many points, ``what`` has a place for a point's number.
        """
        if not robot.mount.projects:
            return ''
        heights = np.abs(
            robot.locate_many(points)[2] if '{}' in what else [robot.locate(points)[2]]
        )
        distance, most = heights[worst := heights.argmax()], self.max_plane_distance
        if distance <= robot.tolerance or not math.isfinite(distance):
            return ''
        said = f"{what.format(worst)} is {distance:.4g} off the arm's plane"
        if most is None:
            return f'{said}, and was projected on it; set max_plane_distance to refuse such targets'
        if distance > most + robot.tolerance:
            raise InvalidTargetError(
                f'{said}, and max_plane_distance is {most:g}; give a point in the plane'
            )
        return ''

    def check_in(self) -> None:
        """Raise if the caller has lost interest."""
        if self.cancelled and self.cancelled():
            raise SearchCancelledError('planning was cancelled')

    def target(self, point: ArrayLike) -> Target:
        """Return the goal."""
        return Target(point, self.tool_angle, self.orientation)
