"""Choose the way to a target: a tip route, a joint line, or a detour round obstacles."""

from __future__ import annotations

import time
from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np

from ..errors import JointLimitError, PlanningError
from ..kinematics.arm import Branch
from ..kinematics.numeric import Array
from ..kinematics.robot import Robot
from . import routes, search
from .failures import WayNotFoundError
from .joint_path import JointPath
from .obstacles import proofs
from .obstacles.detour import Detour
from .obstacles.goals import Goals
from .request import Options, Target
from .search import Choice, Start


def ends(robot: Robot, target: Target, wanted: Sequence[Branch], where: str) -> dict[Branch, Array]:
    """Return the pose of each wanted branch that has one within the limits."""
    solution = target.solved(robot)
    outside = {'a': solution.a_outside, 'b': solution.b_outside}
    if poses := {branch: getattr(solution, branch) for branch in wanted if not outside[branch]}:
        return poses
    joint = robot.joints[robot.joint_names.index(outside[wanted[0]][0])]
    raise JointLimitError(
        f'joint {joint.name!r} is outside its limits, {joint.lower:.6g} to {joint.upper:.6g}, '
        f'{where}, on branch {wanted[0]}; try another goal or branch, or the mirrored pair',
        joint.name,
    )


def choose(
    robot: Robot,
    start: Start,
    target: Target,
    wanted: Sequence[Branch],
    options: Options,
    points: Array | None = None,
) -> Choice:
    """Return the first way that is free."""
    poses = ends(robot, target, wanted, 'at the goal')
    if options.route == 'line' and points is None:
        points = np.array([robot.forward(start.pose), target.solved(robot).tip])
    plain = _plain_ways(robot, start, target, poses, options.route, points)
    if not (gaps := options.gaps(robot)):
        return next(plain)
    if not gaps.clearances(start.pose[None])[0] > 2 * gaps.touching:
        raise gaps.collision(start.pose, 'at the start')
    if len(wanted) > 1 and not target.has_tool and points is None:
        goal = robot.forward(next(iter(poses.values())))
        if np.linalg.norm(robot.forward(start.pose) - goal) <= robot.arm.tolerance:
            return Choice(JointPath.line(start.pose, start.pose), None)
    for choice in islice(plain, 4):
        if (pose := proofs.on_path(gaps, choice.path)) is None:
            return choice
        if options.route == 'line':
            raise gaps.collision(pose, 'on the line')
    goals = Goals(gaps, list(poses.values()), len(wanted) > 1)
    detour, deadline = Detour(gaps, start.pose, goals), time.monotonic() + options.time_limit
    if not detour.has_goal and not goals.open:
        raise gaps.collision(goals.given[0], 'at the goal')

    def check_in() -> None:
        options.check_in()
        if time.monotonic() > deadline:
            raise WayNotFoundError(f'a way to the goal was not found in {options.time_limit:g} s')

    gaps.check_in = check_in
    way = detour.way()
    gaps.check_in = options.check_in
    path = detour.smoothed(way)
    on = [b for b, p in poses.items() if np.allclose(search.turned_to(robot, p, way[-1]), way[-1])]
    return Choice(path, on[0] if on else None)


def _plain_ways(
    robot: Robot,
    start: Start,
    target: Target,
    poses: dict[Branch, Array],
    route: str,
    points: Array | None,
) -> Iterator[Choice]:
    if points is not None:
        yield from search.allowed(robot, start, poses, [search.lines_through(robot, points)])
        raise PlanningError(
            f'this path cannot end on branch {next(iter(poses))}: it leaves the limits, or stays '
            'where the branches are apart. Lead it to a radius where they meet: '
            + ', '.join(f'{radius:.6g}' for radius in routes.meeting_radii(robot.arm))
        )
    if route == 'tip':
        options = search.shortest_routes(robot, start, target.point)
        yield from search.allowed(robot, start, poses, options)
    turned = {branch: search.turned_to(robot, pose, start.pose) for branch, pose in poses.items()}
    for branch in sorted(turned, key=lambda b: float(np.linalg.norm(turned[b] - start.pose))):
        yield Choice(JointPath.line(start.pose, turned[branch]), branch)
