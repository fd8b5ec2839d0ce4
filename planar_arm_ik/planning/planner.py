"""The planner's entry points: from a target or a pose to a target, and along a path."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from contextlib import suppress

from numpy.typing import ArrayLike

from ..collision.scene import Scene
from ..errors import InvalidTargetError, JointLimitError, OffPlaneWarning, UnreachableError
from ..ideal.arm import Arm, Branch, as_points
from ..kinematics.robot import Robot, as_robot
from . import endpoints
from .endpoints import A_IF_ALLOWED, Origin, goal_branches
from .following import along_path
from .request import DEFAULT_TIME_LIMIT, JointGoal, Options, PathGoal, Target
from .route_choice import Router
from .timing.time_scaling import DEFAULT_ACCELERATION, Limits, timed
from .trajectory import Trajectory


def plan(
    arm: Arm | Robot,
    start: ArrayLike,
    goal: ArrayLike,
    start_branch: Branch = A_IF_ALLOWED,
    goal_branch: str = 'any',
    max_velocity: ArrayLike | None = None,
    max_acceleration: ArrayLike = DEFAULT_ACCELERATION,
    *,
    tool_angle: float | None = None,
    orientation: ArrayLike | None = None,
    start_tool_angle: float | None = None,
    start_orientation: ArrayLike | None = None,
    route: str = 'tip',
    scene: Scene | None = None,
    time_limit: float = DEFAULT_TIME_LIMIT,
    seed: int = 0,
    max_plane_distance: float | None = None,
    cancelled: Callable[[], bool] | None = None,
    max_jerk: ArrayLike | None = None,
    tip_speed: float | None = None,
) -> Trajectory:
    """Return the motion from rest to rest between two targets, within the joint limits.

    Args:
        arm: an arm or a robot.
        start: ``(x, y)``; for a robot, ``(x, y, z)`` in its base frame.
        goal: the same.
        start_branch: ``'a'`` or ``'b'``. By default A, unless only B is within the limits.
        goal_branch: ``'a'``, ``'b'``, or ``'any'`` for the nearer; among obstacles, for any pose.
            ``'near'`` is for the pose that is nearest to the start, as ``Robot.solve_from`` gives.
        max_velocity: rad/s, one number or one a joint. By default 1, or the URDF's if lower.
        max_acceleration: rad/s^2, one number or one a joint. A URDF's lower limit wins.
        tool_angle: the tool's angle at the goal, as in ``Robot.solve``.
        orientation: or the tip link's orientation there.
        start_tool_angle: the tool's angle at the start. By default the start has the goal's angle
            or orientation if it can, and is otherwise solved for its point alone.
        start_orientation: or the tip link's orientation there.
        route: ``'tip'`` for a short path of the tip, or the joint line where there is none;
            ``'joint'`` for the straight line in joint space; ``'line'`` to keep the tip on the
            straight line, as :func:`follow` does.
        scene: obstacles to keep clear of.
        time_limit: the seconds that a search among them may take.
        seed: the search's random seed. The same problem and seed give the same motion.
        max_plane_distance: refuse a point that is further off the arm's plane. Without it, any
            point off the plane is projected, with an ``OffPlaneWarning``.
        cancelled: called often during a search, which ends when it returns true.
        max_jerk: rad/s^3, one number or one a joint. With it, acceleration never jumps.
        tip_speed: with ``route='line'``, the speed for the tip to hold, as in :func:`follow`.

    Raises:
        UnreachableError: the start or the goal is outside the reach.
        JointLimitError: an end has no pose within the limits on the branch that was asked for.
        CollisionError: an end is in collision, or a straight line of the tip is blocked.
        WayNotFoundError: the search among obstacles ran out of time.
        SearchCancelledError: ``cancelled`` ended it.
    """
    robot = as_robot(arm)
    limits = Limits.of(robot, max_velocity, max_acceleration, max_jerk)
    options = Options(
        tool_angle,
        orientation,
        route,
        scene,
        time_limit,
        seed,
        max_plane_distance,
        cancelled,
        tip_speed,
    )
    notes = (
        options.check_plane(robot, start, 'the start'),
        options.check_plane(robot, goal, 'the goal'),
    )
    goal_branches(start_branch, goal_branch)  # refuses other names
    first = _start(robot, Target(start, start_tool_angle, start_orientation), start_branch, options)
    router = Router(robot, options)
    return _warned(timed(arm, router.to_target(first, goal, goal_branch), limits, router), *notes)


def plan_from(
    arm: Arm | Robot,
    pose: ArrayLike,
    goal: ArrayLike,
    goal_branch: str = 'any',
    max_velocity: ArrayLike | None = None,
    max_acceleration: ArrayLike = DEFAULT_ACCELERATION,
    *,
    tool_angle: float | None = None,
    orientation: ArrayLike | None = None,
    route: str = 'tip',
    scene: Scene | None = None,
    time_limit: float = DEFAULT_TIME_LIMIT,
    seed: int = 0,
    max_plane_distance: float | None = None,
    cancelled: Callable[[], bool] | None = None,
    max_jerk: ArrayLike | None = None,
    tip_speed: float | None = None,
) -> Trajectory:
    """Return the motion from rest at some joint values to rest at a target.

    The pose need not be on a branch, and may be up to 0.1 rad past a limit, as a measured one
    can be. The other arguments, and the errors, are those of :func:`plan`.
    """
    robot = as_robot(arm)
    limits = Limits.of(robot, max_velocity, max_acceleration, max_jerk)
    options = Options(
        tool_angle,
        orientation,
        route,
        scene,
        time_limit,
        seed,
        max_plane_distance,
        cancelled,
        tip_speed,
    )
    note = options.check_plane(robot, goal, 'the goal')
    return _warned(motion_from(arm, robot, pose, goal, goal_branch, limits, options), note)


def plan_between(
    arm: Arm | Robot,
    start_pose: ArrayLike,
    goal_pose: ArrayLike,
    max_velocity: ArrayLike | None = None,
    max_acceleration: ArrayLike = DEFAULT_ACCELERATION,
    *,
    scene: Scene | None = None,
    time_limit: float = DEFAULT_TIME_LIMIT,
    seed: int = 0,
    cancelled: Callable[[], bool] | None = None,
    max_jerk: ArrayLike | None = None,
) -> Trajectory:
    """Return the motion from rest at some joint values to rest at exactly some others.

    It is the joint line, or a detour if the scene blocks that. The start may be past a limit as in
    :func:`plan_from`. The other arguments, and the errors, are those of :func:`plan`.
    """
    robot = as_robot(arm)
    limits = Limits.of(robot, max_velocity, max_acceleration, max_jerk)
    options = Options(scene=scene, time_limit=time_limit, seed=seed, cancelled=cancelled)
    return motion_from(arm, robot, start_pose, JointGoal(goal_pose), 'any', limits, options)


def follow(
    arm: Arm | Robot,
    path: ArrayLike,
    start_branch: Branch = A_IF_ALLOWED,
    goal_branch: str = 'any',
    max_velocity: ArrayLike | None = None,
    max_acceleration: ArrayLike = DEFAULT_ACCELERATION,
    *,
    tool_angle: float | None = None,
    orientation: ArrayLike | None = None,
    tool_angles: ArrayLike | None = None,
    orientations: ArrayLike | None = None,
    tolerance: float = 0.0,
    tip_speed: float | None = None,
    start_pose: ArrayLike | None = None,
    max_jerk: ArrayLike | None = None,
    scene: Scene | None = None,
    time_limit: float = DEFAULT_TIME_LIMIT,
    seed: int = 0,
    max_plane_distance: float | None = None,
    cancelled: Callable[[], bool] | None = None,
    progress: Callable[[float], object] | None = None,
) -> Trajectory:
    """Return the motion that takes the tip in straight lines through the rows of ``path``.

    Give a ``tool_angle`` or an ``orientation`` for the whole path, or else ``tool_angles`` or
    ``orientations`` with one for each point: between two, the tool turns evenly, the shorter way.
    The motion starts on A if it can; otherwise on whichever pose the whole path can be followed
    from. An error says where along the path it arises.

    The tip may leave the lines by ``tolerance``, and uses that to round corners and smooth away
    noise. It never goes faster than ``tip_speed``, and holds that speed wherever the joints allow;
    the result's ``slowdowns`` say where they do not. Given a ``start_pose``, the motion first goes
    from there to the path, clear of the scene, and arrives at the result's ``path_start``.
    ``progress`` is called with the share of the work that is done, as it rises from 0 to 1. The
    other arguments are those of :func:`plan`.

    Raises:
        UnreachableError: the path leaves the workspace, at a point or between two.
        JointLimitError: the tip could keep to the path only if a joint passed a limit, or jumped.
        CollisionError: a link meets something on the way.
        PlanningError: the path offers no place to change to ``goal_branch``.
    """
    robot = as_robot(arm)
    limits = Limits.of(robot, max_velocity, max_acceleration, max_jerk)
    options = Options(
        scene=scene,
        time_limit=time_limit,
        seed=seed,
        max_plane_distance=max_plane_distance,
        cancelled=cancelled,
        tip_speed=tip_speed,
        progress=progress,
    )
    goal_branches(start_branch, goal_branch)  # refuses other names
    if sum(v is not None for v in (tool_angle, tool_angles, orientation, orientations)) > 1:
        raise InvalidTargetError('more than one tool angle or orientation was given; keep one')
    points = as_points(path, 2, 3)
    note = options.check_plane(robot, points, 'point {} of the path') if len(points) else ''
    angles = tool_angle if tool_angles is None else tool_angles
    goal = PathGoal(
        points, tolerance, angles, orientation if orientations is None else orientations
    )
    motion = _followed(arm, robot, start_pose, goal, (start_branch, goal_branch), limits, options)
    return _warned(motion, note)


def motion_from(
    arm: Arm | Robot,
    robot: Robot,
    pose: ArrayLike,
    goal: ArrayLike | JointGoal | PathGoal,
    branch: str,
    limits: Limits,
    options: Options,
) -> Trajectory:
    """Return the motion from rest at a pose to any kind of goal. ``robot`` is ``as_robot(arm)``."""
    if isinstance(goal, PathGoal):
        return _followed(arm, robot, pose, goal, (A_IF_ALLOWED, branch), limits, options)
    router = Router(robot, options)
    return timed(arm, router.from_pose(pose, goal, branch), limits, router)


def _followed(
    arm: Arm | Robot,
    robot: Robot,
    pose: ArrayLike | None,
    path: PathGoal,
    branches: tuple[Branch, str],
    limits: Limits,
    options: Options,
) -> Trajectory:
    """Return the motion along a path, after that from any pose to its first point."""
    router = Router(robot, options, path.tolerance)
    near = None if pose is None else endpoints.measured_pose(robot, pose)
    if near is not None and router.checker:
        router.checker.start_at(near)
    choice = along_path(router, path, *branches, near)
    router.check_in(0.8)
    motion = timed(arm, choice, limits, router)
    if near is not None and (near != motion.positions[0]).any():
        way_there = router.from_pose(near, JointGoal(motion.positions[0]), 'any')
        approach = timed(arm, way_there, limits, router).noting(0.0, ())
        motion = approach.then(motion)
        motion = motion.noting(approach.duration, motion.slowdowns)
    router.check_in(1.0)
    return motion


def _start(robot: Robot, start: Target, branch: Branch, options: Options) -> Origin:
    """Return a plan's start. Unless it has its own, it takes the goal's tool angle if it can."""
    if not start.has_tool and (like_goal := options.target(start.point)).has_tool:
        with suppress(UnreachableError, JointLimitError):
            return endpoints.origin_on_branch(robot, like_goal, branch)
    return endpoints.origin_on_branch(robot, start, branch)


def _warned(motion: Trajectory, *notes: str) -> Trajectory:
    for note in filter(None, notes):
        warnings.warn(note, OffPlaneWarning, stacklevel=3)
    return motion
