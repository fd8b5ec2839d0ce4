"""Choose the way to a goal: a route of the tip, a joint line, or a detour round obstacles."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import islice

import numpy as np

from ..collision.motion_proof import Checker
from ..errors import CollisionError, UnreachableError, WayNotFoundError
from ..kernel.numeric import Array
from ..kinematics.robot import Robot
from .endpoints import Choice, Goal, Origin, turned_to
from .joint_path import JointPath
from .paths import branch_choice as search
from .paths.tip_path import Course, coordinates
from .paths.tracing import Tracer
from .request import Options
from .search.detour import Detour

#: How many ways along a line are tried among obstacles.
_TRIES = 4
#: A start within this many radians of a branch may join it first, with the tip all but still.
_ON_BRANCH = 0.005
#: Among obstacles, a tip route is tried only from within this many radians of a branch.
_NEAR_BRANCH = 0.1


def choose(robot: Robot, start: Origin, goal: Goal, options: Options) -> Choice:
    """Return the first way that is free, of those that the route allows."""
    if options.route == 'line':
        ends = np.array([start.pose, next(iter(goal.poses.values()))])
        return along_lines(robot, start, goal, options, ends)
    gaps = _gaps(robot, start, options)
    if gaps is None:
        return next(_tip_route(robot, start, goal, options), None) or _joint_line(
            robot, start, goal
        )
    if goal.any_pose and _is_there(robot, start.pose, goal):
        return Choice(JointPath.line(start.pose, start.pose), goal.branch_of(robot, start.pose))
    free = goal._replace(
        poses={b: pose for b, pose in goal.poses.items() if gaps.clearance(pose) > 0}
    )
    routes = (
        r for r in _tip_route(robot, start, free, options, True) if gaps.on_path(r.path) is None
    )
    if free.poses and gaps.on_path((line := _joint_line(robot, start, free)).path) is None:
        return next(routes, line)
    # With the joint line blocked a search finds a shorter way, but would not keep a tool angle.
    if goal.target.has_tool and (route := next(routes, None)):
        return route
    try:
        path = Detour(robot, gaps, start.pose, goal, options.seed).path(options.time_limit)
    except WayNotFoundError:
        if route := next(routes, None):
            return route
        raise
    return Choice(path, goal.branch_of(robot, path.poses[-1]))


def along_lines(
    robot: Robot,
    start: Origin,
    goal: Goal,
    options: Options,
    poses: Array,
    points: Array | None = None,
) -> Choice:
    """Return the first free way that takes the tip straight through the tips of some poses.

    Give those tips as ``points`` if they are known exactly.
    """
    gaps, blocks = _gaps(robot, start, options), list[CollisionError]()

    def choices() -> Iterator[Choice]:
        if joined := search.start_within(robot, start, goal, _ON_BRANCH):
            tips = robot.forward(poses) if points is None else points
            yield from search.along_lines(robot, joined, goal, tips)
        course = Course(robot, poses, goal.target)
        tracer = Tracer(robot, course, start.pose, goal, options.check_in)
        yield from tracer.on_branches(from_afar=not goal.any_pose)
        if not blocks:
            yield tracer.felt()

    for choice in islice(choices(), _TRIES):
        if gaps is None or (pose := gaps.on_path(choice.path)) is None:
            return choice
        where = f'on the line, with the tip at {coordinates(robot.forward(pose))}'
        blocks.append(gaps.collision(pose, where))
    raise blocks[0]


def _tip_route(
    robot: Robot, start: Origin, goal: Goal, options: Options, among_obstacles: bool = False
) -> Iterator[Choice]:
    """Yield the best route of the tip that keeps within the limits, if one is wanted."""
    if options.route == 'tip' and goal.poses:
        yield from islice(_tip_routes(robot, start, goal, options, among_obstacles), 1)


def _joint_line(robot: Robot, start: Origin, goal: Goal) -> Choice:
    ends = goal.poses
    if not goal.exact:
        ends = {branch: turned_to(robot, pose, start.pose) for branch, pose in ends.items()}
    branch = min(ends, key=lambda b: np.linalg.norm(ends[b] - start.pose).round(9))
    return Choice(JointPath.line(start.pose, ends[branch]), branch)


def _tip_routes(
    robot: Robot, start: Origin, goal: Goal, options: Options, among_obstacles: bool
) -> Iterator[Choice]:
    # An arm that an earlier detour left off the branches is better served by the search.
    if among_obstacles and not start.branch and not _is_near_a_branch(robot, start.pose, goal):
        return
    if joined := search.start_within(robot, start, goal, math.inf):
        routes = search.shortest_routes(robot, joined, goal.target.point)
        yield from search.allowed(robot, joined, goal.poses, routes)
    else:
        ends = np.array([start.pose, next(iter(goal.poses.values()))])
        course = Course(robot, ends, goal.target, swung=True)
        yield from Tracer(robot, course, start.pose, goal, options.check_in).on_branches()


def _is_near_a_branch(robot: Robot, pose: Array, goal: Goal) -> bool:
    angle = float(robot.tool_angle(pose)) if goal.target.has_tool else None
    try:
        solved = goal.solver.solve(robot.forward(pose), tool_angle=angle)
    except UnreachableError:  # a roll has taken the tip where it can't go at rest
        return False
    offsets = robot.angles([solved.a, solved.b])[0] - robot.angles(pose)[0]
    return bool((np.cos(offsets) > np.cos(_NEAR_BRANCH)).all(axis=1).any())


def _is_there(robot: Robot, pose: Array, goal: Goal) -> bool:
    """Return whether a pose has the tip, and the tool if that matters, where the goal has."""
    both = np.array([pose, next(iter(goal.poses.values()))])
    if np.linalg.norm(np.subtract(*robot.forward(both))) > robot.arm.tolerance:
        return False
    if goal.target.has_tool:
        here, there = robot.orientation(both)
        return bool(min(abs(here - there).max(), abs(here + there).max()) < 1e-10)
    return all(pose[i] == both[1, i] for i in robot.held)


def _gaps(robot: Robot, start: Origin, options: Options) -> Checker | None:
    """Return the robot in the scene, if there is anything to hit, and refuse a start that does."""
    if gaps := options.gaps(robot):
        gaps.start_at(start.pose)
    return gaps
