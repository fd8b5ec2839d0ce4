"""What a caller asks of the planner, checked once."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from numbers import Integral, Real
from typing import NamedTuple

from numpy.typing import ArrayLike

from ..collision.scene import Scene
from ..errors import (
    InvalidSceneError,
    InvalidTargetError,
    PlanningError,
    SearchCancelledError,
    did_you_mean,
)
from ..kinematics.robot import Robot, RobotSolution
from ..spelling import spell

ROUTES = ('tip', 'joint', 'line')
DEFAULT_TIME_LIMIT = 10.0
#: The least tolerance of a path, other than none, as a fraction of the reach.
FINEST_TOLERANCE = 1e-6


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


class PathGoal(NamedTuple):
    """A path for the tip to follow. Angles and orientations are one for each point, or for all."""

    points: ArrayLike
    tolerance: float = 0.0
    tool_angles: ArrayLike | None = None
    orientations: ArrayLike | None = None


class Fineness(NamedTuple):
    """How finely a path of the tip is sampled. Steps are in joint space."""

    error: float = 2e-4  # how far the tip may stray between samples, as a fraction of the reach
    bend: float = 0.05  # how far a step may turn from its chord; a coarse bend is taken slowly
    bend_step: float = 2e-3  # but no step is cut shorter than this for that
    stop_step: float = math.inf  # the longest step into or out of a stop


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
    tip_speed: float | None = None
    progress: Callable[[float], object] | None = None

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
        speed = self.tip_speed
        if speed is not None and not (isinstance(speed, Real) and 1e-9 <= speed <= 1e9):
            raise PlanningError(
                f'{spell("tip_speed")} must be positive, from 1e-9 to 1e9, not {speed!r:.40}'
            )
        for name in 'cancelled', 'progress':
            if not ((hook := getattr(self, name)) is None or callable(hook)):
                raise PlanningError(f'{name} must be a function, not {hook!r:.40}')

    def check_plane(self, robot: Robot, points: ArrayLike, what: str) -> str:
        """Refuse a point too far off the arm's plane, or return any warning of one that is nearer.

        For many points, ``what`` has a place for a point's number.
        """
        if not robot.mount.projects:
            return ''
        if '{}' in what:
            heights = abs(robot.locate_many(points)[2])
            distance, what = heights.max(), what.format(heights.argmax())
        else:
            distance = abs(robot.locate(points)[2])
        most = self.max_plane_distance
        if distance <= robot.tolerance or not math.isfinite(distance):
            return ''
        said = f"{what} is {distance:.4g} off the arm's plane"
        if most is None:
            return f'{said}, and was projected on it; set max_plane_distance to refuse such targets'
        if distance > most + robot.tolerance:
            raise InvalidTargetError(
                f'{said}, and max_plane_distance is {most:g}; give a point in the plane'
            )
        return ''

    def target(self, point: ArrayLike) -> Target:
        """Return the goal."""
        return Target(point, self.tool_angle, self.orientation)


class Job:
    """One call's robot and options, and what follows from them.

    Attributes:
        checker: the robot in the scene, or None if there is nothing to hit.
    """

    def __init__(self, robot: Robot, options: Options, tolerance: float = 0.0) -> None:
        self.robot, self.options, self._reported = robot, options, -1.0
        scene, reach, fineness = options.scene, robot.arm.max_reach, Fineness()
        self.checker = None if scene is None or scene.empty else scene.checker(robot, self.check_in)
        least = FINEST_TOLERANCE * reach
        if not (isinstance(tolerance, Real) and (tolerance == 0 or least <= tolerance < math.inf)):
            raise PlanningError(
                f'{spell("tolerance")} must be a distance of {least:.3g} or more, or 0 to keep to '
                f'the lines, not {tolerance!r:.40}'
            )
        if share := float(tolerance) / reach:  # most of it goes to smoothing
            error, step = min(fineness.error, share / 10), min(fineness.bend_step, share / 8)
            fineness = Fineness(error, fineness.bend / 5, step, 2e-3)
        if options.tip_speed:  # the tip is up to speed in a few milliseconds
            fineness = fineness._replace(stop_step=max(2e-3 * options.tip_speed / reach, 2e-5))
        self.fineness: Fineness = fineness

    def check_in(self, share: float = 0.0) -> None:
        """Report how much of the work is done, and raise if the caller has lost interest."""
        cancelled, progress = self.options.cancelled, self.options.progress
        if cancelled and cancelled():
            raise SearchCancelledError('planning was cancelled')
        if progress and (share >= self._reported + 0.01 or share == 1 > self._reported):
            self._reported = share
            progress(share)
