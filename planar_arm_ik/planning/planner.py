"""Plan in the plane of the tip, with its two sheets, instead of in joint space."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InvalidArmError, InvalidTargetError, JointLimitError, PlanningError
from ..kinematics.arm import Arm, Branch, as_points, as_poses
from ..kinematics.robot import Robot, as_robot
from . import search, ways
from .joint_path import JointPath
from .obstacles.scene import Scene
from .request import DEFAULT_TIME_LIMIT, Options, Target
from .search import Choice
from .timing import Limits, Timing
from .trajectory import Trajectory

MAX_WAYPOINTS = 20_000
#: A measured pose may be this far past a limit, as an arm that rests on its stop is.
LIMIT_SLACK = 0.01


def plan(
    arm: Arm | Robot,
    start: ArrayLike,
    goal: ArrayLike,
    start_branch: Branch = 'a',
    goal_branch: str = 'any',
    max_velocity: ArrayLike | None = None,
    max_acceleration: ArrayLike | None = None,
    *,
    tool_angle: float | None = None,
    orientation: ArrayLike | None = None,
    route: str = 'tip',
    scene: Scene | None = None,
    time_limit: float = DEFAULT_TIME_LIMIT,
    max_plane_distance: float | None = None,
    cancelled: Callable[[], bool] | None = None,
) -> Trajectory:
    """Return the motion from rest to rest between two targets."""
    robot = as_robot(arm)
    limits = Limits.of(robot, max_velocity, max_acceleration)
    options = Options(
        tool_angle, orientation, route, scene, time_limit, max_plane_distance, cancelled
    )
    wanted = goal_branches(start_branch, goal_branch)
    ways.ends(robot, Target(start), [start_branch], 'at the start')
    first = search.start_on_branch(robot, start, start_branch)
    return timed(arm, ways.choose(robot, first, options.target(goal), wanted, options), limits)


def plan_from(
    arm: Arm | Robot,
    pose: ArrayLike,
    goal: ArrayLike,
    goal_branch: str = 'any',
    max_velocity: ArrayLike | None = None,
    max_acceleration: ArrayLike | None = None,
    *,
    tool_angle: float | None = None,
    orientation: ArrayLike | None = None,
    route: str = 'tip',
    scene: Scene | None = None,
    time_limit: float = DEFAULT_TIME_LIMIT,
    max_plane_distance: float | None = None,
    cancelled: Callable[[], bool] | None = None,
) -> Trajectory:
    """Return the motion from rest at some joint values to rest at a target."""
    robot = as_robot(arm)
    limits = Limits.of(robot, max_velocity, max_acceleration)
    options = Options(
        tool_angle, orientation, route, scene, time_limit, max_plane_distance, cancelled
    )
    return timed(arm, way_from(robot, pose, goal, goal_branch, options), limits)


def way_from(
    robot: Robot, pose: ArrayLike, goal: ArrayLike, branch: str, options: Options
) -> Choice:
    """Return the path from a pose, which may be a little outside the limits, to a target."""
    values = as_poses(pose, len(robot.joints))
    if values.ndim != 1 or not (abs(values) < 1e9).all():
        raise InvalidArmError(f'the start must be one pose of finite numbers, not {pose!r:.80}')
    inside = robot.clipped(values)
    for joint, value, excess in zip(robot.joints, values, abs(values - inside), strict=True):
        if excess > LIMIT_SLACK:
            raise JointLimitError(
                f'joint {joint.name!r} is at {value:.6g}, outside its limits; move it back first',
                joint.name,
            )
    start = search.start_at_pose(robot, inside)
    wanted = goal_branches(start.branch, branch)
    path, end = ways.choose(robot, start, options.target(goal), wanted, options)
    return Choice(JointPath.line(values, inside).then(path), end)


def follow(
    arm: Arm | Robot,
    path: ArrayLike,
    start_branch: Branch = 'a',
    goal_branch: str = 'any',
    max_velocity: ArrayLike | None = None,
    max_acceleration: ArrayLike | None = None,
    *,
    scene: Scene | None = None,
) -> Trajectory:
    """Return the motion that takes the tip in straight lines through the rows of ``path``."""
    robot = as_robot(arm)
    limits = Limits.of(robot, max_velocity, max_acceleration)
    wanted = goal_branches(start_branch, goal_branch)
    points = as_points(path, 2, 3)
    if not 1 <= len(points) <= MAX_WAYPOINTS:
        raise InvalidTargetError(f'a path needs 1 to {MAX_WAYPOINTS} points, not {len(points)}')
    for point in points[~robot.solve_many(points).reachable][:1]:
        robot.solve(point)  # says what is wrong with it
    ways.ends(robot, Target(points[0]), [start_branch], 'at the start')
    start = search.start_on_branch(robot, points[0], start_branch)
    points = points if len(points) > 1 else points[[0, 0]]
    options = Options(route='line', scene=scene)
    return timed(
        arm, ways.choose(robot, start, Target(points[-1]), wanted, options, points), limits
    )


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
