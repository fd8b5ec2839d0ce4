"""Plan in the plane of the tip, with its two sheets, instead of in joint space."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InvalidTargetError, PlanningError, UnreachableError
from ..kinematics.arm import Arm, Branch, as_points
from ..kinematics.numeric import Array
from ..kinematics.robot import Robot, as_robot
from . import routes, search
from .search import Choice
from .timing import DEFAULT_ACCELERATION, Limits, Timing
from .trajectory import Trajectory

MAX_WAYPOINTS = 20_000


def plan(
    arm: Arm | Robot,
    start: ArrayLike,
    goal: ArrayLike,
    start_branch: Branch = 'a',
    goal_branch: str = 'any',
    max_velocity: ArrayLike | None = None,
    max_acceleration: ArrayLike = DEFAULT_ACCELERATION,
) -> Trajectory:
    """Return the motion from rest to rest along the shortest tip path between two targets.

    Args:
        arm: an arm, or a robot whose joint limits are kept.
        start: ``(x, y)``; for a robot, ``(x, y, z)`` in its base frame.
        goal: the same.
        start_branch: ``'a'`` or ``'b'``.
        goal_branch: ``'a'``, ``'b'``, or ``'any'`` for the one that is nearer.
        max_velocity: rad/s, one number or one a joint. By default 1, or the URDF's if lower.
        max_acceleration: rad/s^2, likewise.

    Raises:
        UnreachableError: the start or the goal is outside the reach.
        JointLimitError: no route that was tried keeps within the limits.
    """
    robot = as_robot(arm)
    limits = Limits.of(robot, max_velocity, max_acceleration)
    wanted = goal_branches(start_branch, goal_branch)
    choice = search.shortest(
        robot, search.start_on_branch(robot, start, start_branch), goal, wanted
    )
    return timed(arm, choice, limits)


def follow(
    arm: Arm | Robot,
    path: ArrayLike,
    start_branch: Branch = 'a',
    goal_branch: str = 'any',
    max_velocity: ArrayLike | None = None,
    max_acceleration: ArrayLike = DEFAULT_ACCELERATION,
) -> Trajectory:
    """Return the motion that takes the tip in straight lines through the rows of ``path``.

    The branch changes, if it has to, at the last place where the two meet. The other arguments
    are those of :func:`plan`.

    Raises:
        UnreachableError: the path leaves the reach, at a point or between two.
        PlanningError: the path offers no place to change to ``goal_branch``.
    """
    robot = as_robot(arm)
    limits = Limits.of(robot, max_velocity, max_acceleration)
    wanted = goal_branches(start_branch, goal_branch)
    points = as_points(path, 2, 3)
    if not 1 <= len(points) <= MAX_WAYPOINTS:
        raise InvalidTargetError(f'a path needs 1 to {MAX_WAYPOINTS} points, not {len(points)}')
    for point in points[~robot.solve_many(points).reachable][:1]:
        robot.solve(point)  # says what is wrong with it
    start = search.start_on_branch(robot, points[0], start_branch)
    lines = _lines(robot, points if len(points) > 1 else points[[0, 0]])
    choice = search.first_allowed(robot, start, robot.solve(points[-1]), wanted, [lines])
    return timed(arm, choice, limits)


def goal_branches(start_branch: Branch, goal_branch: str) -> Sequence[Branch]:
    """Return the branches on which a motion may end, the preferred one first."""
    if start_branch not in search.BRANCHES:
        raise PlanningError(f"start_branch must be 'a' or 'b', not {start_branch!r:.40}")
    if goal_branch not in (*search.BRANCHES, 'any'):
        raise PlanningError(f"goal_branch must be 'a', 'b' or 'any', not {goal_branch!r:.40}")
    return [b for b in (start_branch, search.other(start_branch)) if goal_branch in (b, 'any')]


def timed(arm: Arm | Robot, choice: Choice, limits: Limits, speed: float = 0.0) -> Trajectory:
    """Drive a joint path as fast as the limits allow, entering it at ``speed``."""
    path = choice.path
    speeds = Timing(path, limits).speeds(speed)
    times = np.concatenate([[0.0], np.cumsum(2 * path.intervals[0] / (speeds[:-1] + speeds[1:]))])
    velocities = speeds[:, None] * path.tangents
    return Trajectory(times, path.poses, velocities, arm.forward(path.poses), choice.branch)


def _lines(robot: Robot, points: Array) -> tuple[routes.Route, Array]:
    """Return the cut route through the points, and the height at each end of a leg."""
    arm = robot.arm
    x, y, levels = (column.tolist() for column in robot.locate_many(points))
    route: routes.Route = []
    heights = levels[:1]
    here = routes.place(arm, x[0], y[0])
    for i, (low, high) in enumerate(pairwise(levels), 1):
        there = routes.place(arm, x[i], y[i], here.bearing if i < len(points) - 1 else 0.0)
        legs = routes.cut(arm, routes.straight(arm, here, there))
        nearest = min(leg.end.radius for leg in legs)
        if nearest < arm.min_reach - arm.tolerance:
            raise UnreachableError(nearest, arm.min_reach, arm.max_reach)
        route += legs
        heights += search.ramp(legs, low, high)[1:].tolist()
        here = legs[-1].end
    return route, np.array(heights)
