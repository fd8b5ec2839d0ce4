"""Keep the tip on a path: choose the branch, the whole turns and the spare joints for all of it."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import accumulate, chain, islice

import numpy as np

from ..errors import (
    CollisionError,
    InvalidTargetError,
    JointLimitError,
    PlanningError,
    UnreachableError,
)
from ..ideal.arm import Branch, as_points
from ..kernel.numeric import Array, Mask
from ..kinematics.robot import Robot
from . import endpoints
from .endpoints import A_IF_ALLOWED, BRANCHES, Choice, Goal, Origin
from .joint_path import SAME_POSE
from .paths import refusals
from .paths.look_ahead import look_ahead
from .paths.refusals import JumpError
from .paths.smoothing import SmoothPath
from .paths.tip_path import TipPath, coordinates
from .paths.tracing import Tracer
from .polar import branch_choice
from .request import Job, PathGoal, Target

MAX_WAYPOINTS = 200_000
#: How many paths from one start are tried among obstacles.
_TRIES = 4
#: A start within this many radians of a branch may join it first, with the tip all but still.
_ON_BRANCH = 0.005
#: The shares of a tolerance that smoothing may use. A curve can leave the workspace, or meet
#: something, where the lines do not; so the next is closer to them, and the last is the lines.
_SMOOTHING = (0.85, 0.2)


def line_to(job: Job, start: Origin, goal: Goal) -> Choice:
    """Return the joint path that takes the tip straight from a start to a goal."""
    robot, poses = job.robot, np.array([start.pose, goal.pose])
    paths = (
        TipPath(robot, p, goal.target)
        for p in chain([poses], _unflipped(robot, poses, goal.target))
    )
    return _best(job, paths, robot.forward(poses), [(start, goal)], start_is_free=False)


def along_path(
    job: Job, path: PathGoal, start_branch: Branch, goal_branch: str, near: Array | None
) -> Choice:
    """Return the joint path through a path's points, which starts ``near`` a pose if it can."""
    robot, (points, poses) = job.robot, _waypoints(job, path)
    first, last = _target(path, points, 0), _target(path, points, -1)
    job.check_in(0.1)
    ends = _ends(robot, first, last, start_branch, goal_branch, near)
    poses[0], poses[-1] = ends[0][0].pose, ends[0][1].pose

    def best(tolerance: float) -> Choice:
        paths = (
            SmoothPath(robot, p, last, tolerance, job.check_in)
            if tolerance
            else TipPath(robot, p, last)
            for p in chain([poses], _unflipped(robot, poses, last))
        )
        return _best(job, paths, None if tolerance else points, ends, start_branch is A_IF_ALLOWED)

    for share in _SMOOTHING if path.tolerance else ():
        with suppress(JointLimitError, CollisionError, JumpError, UnreachableError):
            return best(share * path.tolerance)
    return best(0.0)


def _best(
    job: Job,
    paths: Iterator[TipPath],
    points: Array | None,
    ends: list[tuple[Origin, Goal]],
    start_is_free: bool,
) -> Choice:
    """Try each start as it is, then in other whole turns, and then look ahead.

    The paths differ only in the side from which a turret meets an orientation. ``points`` are
    their corners, unless they are curves.
    """
    failures: list[PlanningError] = []
    path = next(paths)
    tracers = [Tracer(job, path, goal) for _, goal in ends]

    def starts() -> Iterator[tuple[Tracer, Origin]]:
        yield from ((tracer, start) for tracer, (start, _) in zip(tracers, ends, strict=True))
        for tracer, (start, _) in zip(tracers, ends, strict=True):
            if start.branch and (turned := tracer.with_room_to_turn(start)) is not start:
                yield tracer, turned

    tried = []
    for tracer, start in starts():
        tried.append(start.pose)
        try:
            return _first_free(job, _from_start(job, tracer, points, start))
        except (JointLimitError, CollisionError, JumpError) as failure:
            failures.append(failure)
    goal, is_clear = ends[0][1], _clearness(job, tried)
    others = (Tracer(job, other, goal) for other in paths if not other.turns_like(path))
    for tracer in chain(tracers[:1], others) if goal.any_pose else ():
        if not tracer.outside_workspace():
            with suppress(CollisionError, StopIteration):
                found = look_ahead(tracer, tried, start_is_free, is_clear, job.options.seed)
                return _first_free(job, found)
    blocked = [failure for failure in failures if isinstance(failure, CollisionError)]
    raise blocked[0] if blocked else tracers[0].refusal() if goal.any_pose else failures[0]


def _from_start(job: Job, tracer: Tracer, points: Array | None, start: Origin) -> Iterator[Choice]:
    """Yield the paths along the branches, or else that of the nearest poses; or the reverse."""
    robot, goal, found = job.robot, tracer.goal, False
    if job.checker:
        job.checker.start_at(start.pose)
    if points is not None and (
        joined := branch_choice.start_within(robot, start, goal, _ON_BRANCH)
    ):
        for choice in branch_choice.along_lines(robot, joined, goal, points, job.fineness):
            found = True
            yield choice
    choices = tracer.on_branches(start.pose, from_afar=not goal.any_pose)
    others = tracer.continued(start.pose)
    # A branch turns round on a turret's axis. It moves a carriage as little as it can, which
    # often leaves the arm at full stretch.
    is_poor = robot.carriage or (tracer.path.crosses_axis and not goal.target.has_tool)
    if is_poor and goal.any_pose:
        choices, others = others, choices
    for choice in choices:
        found = True
        yield choice
    if not found:
        if (last := next(others, None)) is None:
            raise tracer.refusal()
        if not (last.branch or goal.any_pose):
            raise refusals.wrong_branch(robot, next(iter(goal.poses)))
        yield last


def _first_free(job: Job, choices: Iterator[Choice]) -> Choice:
    """Return the first of some paths that is clear of the scene, or say what blocks the first."""
    checker, first = job.checker, next(choices)
    if checker is None:
        return first
    blocks = []
    for choice in chain([first], islice(choices, _TRIES - 1)):
        checker.start_at(choice.path.poses[0])
        if (pose := checker.on_path(choice.path)) is None:
            return choice
        where = f'on the line, with the tip at {coordinates(job.robot.forward(pose))}'
        blocks.append(checker.collision(pose, where))
    raise blocks[0]


def _clearness(job: Job, starts: list[Array]) -> Callable[[Array], Mask]:
    """Return a test of poses. If every start is within the scene's margin, they may be as well."""
    checker, scene = job.checker, job.options.scene
    if checker is None or scene is None:
        return lambda poses: np.ones(len(poses), bool)
    best = max(checker.clearance(pose) for pose in starts)
    least = best - checker.touching if -scene.margin < best < 0 else 0.0
    return lambda poses: checker.clearances(poses) > least


def _waypoints(job: Job, path: PathGoal) -> tuple[Array, Array]:
    """Return a path's points, at least two, and a pose for each."""
    robot, points = job.robot, as_points(path.points, 2, 3)
    if not 1 <= len(points) <= MAX_WAYPOINTS:
        raise InvalidTargetError(f'a path needs 1 to {MAX_WAYPOINTS:,} points, not {len(points):,}')
    for i in np.flatnonzero(~np.isfinite(points).all(axis=1))[:1]:
        raise InvalidTargetError(
            f'point {i} of the path must be finite numbers, not {points[i].tolist()}'
        )
    job.options.check_plane(robot, points, 'point {} of the path')
    solved = robot.solve_many(points, tool_angles=path.tool_angles, orientations=path.orientations)
    for i in np.flatnonzero(~solved.reachable)[:1]:
        if error := refusals.no_pose(robot, f'point {i} of the path', _target(path, points, i)):
            raise error
    rows = slice(None) if len(points) > 1 else [0, 0]
    poses = np.where(np.isnan(solved.a), solved.b, solved.a)
    return points[rows], poses[rows]


def _target(path: PathGoal, points: Array, i: int) -> Target:
    angles, turns = path.tool_angles, path.orientations
    angle = None if angles is None else np.broadcast_to(np.asarray(angles, float), len(points))[i]
    turn = None if turns is None else np.broadcast_to(turns, (len(points), 4))[i]
    return Target(points[i], angle, turn)


def _ends(
    robot: Robot,
    first: Target,
    last: Target,
    start_branch: Branch,
    goal_branch: str,
    near: Array | None,
) -> list[tuple[Origin, Goal]]:
    """Return the starts to try, the best first, each with the goal that follows from it."""
    starts, ends, failures = [], [], []
    for branch in [start_branch, *BRANCHES[1:] * (start_branch is A_IF_ALLOWED)]:
        try:
            starts.append(endpoints.origin_on_branch(robot, first, branch))
        except JointLimitError as failure:
            failures.append(failure)
    if near is not None and starts:
        starts = [s._replace(pose=endpoints.turned_to(robot, s.pose, near)) for s in starts]
        if start_branch is A_IF_ALLOWED:
            nearest = endpoints.nearest_like(robot, starts[0].pose, first, near)
            starts.append(Origin(near if abs(nearest - near).max() < SAME_POSE else nearest))
        # A branch repeats, and the nearest pose does not: that has to be much nearer to go first.
        starts.sort(key=lambda s: math.dist(s.pose, near) * (1 if s.branch else 4))
    for start in starts:
        try:
            ends.append(
                (start, endpoints.goal_for(robot, last, goal_branch, start, on_a_line=True))
            )
        except JointLimitError as failure:
            failures.append(failure)
    if not ends:
        raise failures[0]
    return ends


def _unflipped(robot: Robot, poses: Array, like: Target) -> Iterator[Array]:
    """Yield poses with the same tips and orientations, in which a turret keeps to one side.

    The solver faces each point where it can, but over the arm's back the tool angle is another.
    """
    if robot.turret and like.orientation is not None:
        behind = poses[0].copy()
        behind[robot.turret.index] -= math.copysign(math.pi, behind[robot.turret.index])
        randoms = np.random.default_rng(0).normal(size=(8, len(behind)))
        seeds = robot.clipped(
            np.where(np.arange(len(behind)) == robot.turret.index, behind, randoms)
        )
        firsts = [poses[0], *(endpoints.nearest_like(robot, poses[0], like, s) for s in seeds)]
        for first in {round(float(robot.tool_angle(pose)), 3): pose for pose in firsts}.values():
            rest = accumulate(
                poses[1:],
                lambda near, pose: endpoints.nearest_like(robot, pose, like, near),
                initial=first,
            )
            yield np.array(list(rest))
