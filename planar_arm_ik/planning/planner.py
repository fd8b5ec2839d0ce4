"""The planner's entry points: from a target or a pose to a target, and along a path."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from contextlib import suppress
from itertools import product

import numpy as np
from numpy.typing import ArrayLike

from ..collision.scene import Scene
from ..errors import InvalidTargetError, JointLimitError, OffPlaneWarning, UnreachableError
from ..ideal.arm import Arm, Branch, as_points
from ..kernel.numeric import Array
from ..kinematics.robot import Robot, as_robot
from . import endpoints
from .endpoints import A_IF_ALLOWED, BRANCHES, Origin, goal_branches
from .paths import refusals
from .paths.tip_path import TipPath
from .paths.tracing import Tracer
from .request import DEFAULT_TIME_LIMIT, JointGoal, Options, Target
from .route_choice import Router
from .time_scaling import DEFAULT_ACCELERATION, Limits, timed
from .trajectory import Trajectory

MAX_WAYPOINTS = 20_000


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
) -> Trajectory:
    """Return the motion from rest to rest between two targets, within the joint limits.

    Args:
        arm: an arm or a robot.
        start: ``(x, y)``; for a robot, ``(x, y, z)`` in its base frame.
        goal: the same.
        start_branch: ``'a'`` or ``'b'``. By default A, unless only B is within the limits.
        goal_branch: ``'a'``, ``'b'``, or ``'any'`` for the nearer; among obstacles, for any pose.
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

    Raises:
        UnreachableError: the start or the goal is outside the reach.
        JointLimitError: an end has no pose within the limits on the branch that was asked for.
        CollisionError: an end is in collision, or a straight line of the tip is blocked.
        WayNotFoundError: the search among obstacles ran out of time.
        SearchCancelledError: ``cancelled`` ended it.
    """
    robot = as_robot(arm)
    limits = Limits.of(robot, max_velocity, max_acceleration)
    options = Options(
        tool_angle, orientation, route, scene, time_limit, seed, max_plane_distance, cancelled
    )
    notes = (
        options.check_plane(robot, start, 'the start'),
        options.check_plane(robot, goal, 'the goal'),
    )
    goal_branches(start_branch, goal_branch)  # refuses other names
    first = _start(robot, Target(start, start_tool_angle, start_orientation), start_branch, options)
    last = endpoints.goal_on_branch(robot, options.target(goal), goal_branch, first)
    return _warned(timed(arm, Router(robot, options).choose(first, last, route), limits), *notes)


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
) -> Trajectory:
    """Return the motion from rest at some joint values to rest at a target.

    The pose need not be on a branch, and may be up to 0.1 rad past a limit, as a measured one
    can be. The other arguments, and the errors, are those of :func:`plan`.
    """
    robot = as_robot(arm)
    limits = Limits.of(robot, max_velocity, max_acceleration)
    options = Options(
        tool_angle, orientation, route, scene, time_limit, seed, max_plane_distance, cancelled
    )
    note = options.check_plane(robot, goal, 'the goal')
    choice = Router(robot, options).from_pose(pose, goal, goal_branch)
    return _warned(timed(arm, choice, limits), note)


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
) -> Trajectory:
    """Return the motion from rest at some joint values to rest at exactly some others.

    It is the joint line, or a detour if the scene blocks that. The start may be past a limit as in
    :func:`plan_from`. The other arguments, and the errors, are those of :func:`plan`.
    """
    robot = as_robot(arm)
    limits = Limits.of(robot, max_velocity, max_acceleration)
    options = Options(scene=scene, time_limit=time_limit, seed=seed, cancelled=cancelled)
    return timed(
        arm, Router(robot, options).from_pose(start_pose, JointGoal(goal_pose), 'any'), limits
    )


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
    scene: Scene | None = None,
    max_plane_distance: float | None = None,
    cancelled: Callable[[], bool] | None = None,
) -> Trajectory:
    """Return the motion that takes the tip in straight lines through the rows of ``path``.

    Give a ``tool_angle`` or an ``orientation`` for the whole path, or else ``tool_angles`` or
    ``orientations`` with one for each point: between two, the tool turns evenly, the shorter way.
    By default the motion starts on A, unless the limits allow the path only from B. The other
    arguments are those of :func:`plan`. An error says where along the path it arises.

    Raises:
        UnreachableError: the path leaves the workspace, at a point or between two.
        JointLimitError: the tip could keep to the path only if a joint passed a limit, or jumped.
        CollisionError: a link meets something on the way.
        PlanningError: the path offers no place to change to ``goal_branch``.
    """
    robot = as_robot(arm)
    limits = Limits.of(robot, max_velocity, max_acceleration)
    options = Options(scene=scene, max_plane_distance=max_plane_distance, cancelled=cancelled)
    goal_branches(start_branch, goal_branch)  # refuses other names
    points = as_points(path, 2, 3)
    if not 1 <= len(points) <= MAX_WAYPOINTS:
        raise InvalidTargetError(f'a path needs 1 to {MAX_WAYPOINTS} points, not {len(points)}')
    note = options.check_plane(robot, points, 'point {} of the path')
    if sum(v is not None for v in (tool_angle, tool_angles, orientation, orientations)) > 1:
        raise InvalidTargetError('more than one tool angle or orientation was given; keep one')
    angles = tool_angle if tool_angles is None else tool_angles
    turns = orientation if orientations is None else orientations
    poses, first, last = _waypoints(robot, points, angles, turns)
    rows = np.arange(len(points)) if len(points) > 1 else [0, 0]

    router, failures = Router(robot, options), []
    branches = [start_branch, *BRANCHES[1:] * (start_branch is A_IF_ALLOWED)]
    for turned, branch in product((False, True), branches):
        try:
            start = endpoints.origin_on_branch(robot, first, branch)
            goal = endpoints.goal_on_branch(robot, last, goal_branch, start)
            lines = TipPath(robot, np.vstack([start.pose, poses[rows[1:-1]], goal.pose]), last)
            if turned:
                start = Tracer(robot, lines, goal, options.check_in).with_room_to_turn(start)
            return _warned(timed(arm, router.along(lines, points[rows], start, goal), limits), note)
        except JointLimitError as failure:
            failures.append(failure)
    raise failures[0]


def _start(robot: Robot, start: Target, branch: Branch, options: Options) -> Origin:
    """Return a plan's start. Unless it has its own, it takes the goal's tool angle if it can."""
    if not start.has_tool and (like_goal := options.target(start.point)).has_tool:
        with suppress(UnreachableError, JointLimitError):
            return endpoints.origin_on_branch(robot, like_goal, branch)
    return endpoints.origin_on_branch(robot, start, branch)


def _waypoints(
    robot: Robot, points: Array, angles: ArrayLike | None, orientations: ArrayLike | None
) -> tuple[Array, Target, Target]:
    """Return a pose for each point of a path, and its first and last target."""
    solved = robot.solve_many(points, tool_angles=angles, orientations=orientations)

    def target(i: int) -> Target:
        given = (angles, 1), (orientations, 2)
        angle, turn = (np.asarray(v)[i] if np.ndim(v) == each else v for v, each in given)
        return Target(points[i], angle, turn)

    for i in np.flatnonzero(~solved.reachable)[:1]:
        if error := refusals.no_pose(robot, f'point {i} of the path', target(i)):
            raise error
    return np.where(np.isnan(solved.a), solved.b, solved.a), target(0), target(-1)


def _warned(motion: Trajectory, *notes: str) -> Trajectory:
    for note in filter(None, notes):
        warnings.warn(note, OffPlaneWarning, stacklevel=3)
    return motion
