"""Tip routes over the paper's pair: which route, and which branch for each of its legs."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, pairwise, product
from typing import NamedTuple

import numpy as np

from ..errors import PlanningError, UnreachableError
from ..kinematics.arm import Arm, Branch
from ..kinematics.numeric import Array
from ..kinematics.robot import AT_BASE, Robot
from . import routes
from .course import place
from .ends import BRANCHES, Choice, Goal, Start, other, turned_to, with_exact_ends
from .joint_path import JointPath
from .routes import Place, Route
from .sampling import is_barred, sample


class Joined(NamedTuple):
    """A start, and the branch of the paper's pair that it is on or will first move to."""

    pose: Array
    place: Place
    height: float
    branch: Branch
    distance: float  # from the branch: the most that a joint has to move


def joined(robot: Robot, start: Start, goal: Goal) -> Joined | None:
    """Return where a start joins the paper's pair; None if the motion is not over that pair."""
    limited = any(joint.limited for _, joint in robot.turning)
    has_own_pair = goal.solver.keep_limits and limited and len(robot.turning) > 2
    if robot.turret or goal.target.has_tool or has_own_pair:
        return None
    arm, pose = robot.arm, start.pose
    if start.branch and start.point is not None and not robot.keep_limits:
        x, y, height = robot.locate(start.point)
        return Joined(pose, routes.place(arm, x, y), height, start.branch, 0.0)
    angles, height = robot.angles(pose)
    x, y = arm.forward(angles)
    at_base = angles[0] - arm.solve(arm.min_reach, 0.0).a[0]
    here = routes.place(arm, x, y, at_base)
    pair = arm.solve_polar(np.array([here.radius]), np.array([here.bearing]))
    steps = {}
    for branch, solved in zip(BRANCHES, pair, strict=True):
        values = turned_to(robot, robot.values(solved[0], height), pose)
        if not robot.outside_limits(values):
            steps[branch] = values - pose
    if not steps:
        return None
    branch = min(steps, key=lambda b: float(np.linalg.norm(steps[b])))
    return Joined(pose, here, float(height), branch, abs(steps[branch]).max())


def along_shortest_routes(robot: Robot, start: Joined, goal: Goal) -> Iterator[Choice]:
    """Yield the ways that keep within the limits, the shortest for the tip first."""
    x, y, height = robot.locate(goal.target.point)
    end = routes.place(robot.arm, x, y)
    options = routes.candidates(robot.arm, start.place, end, detours=bool(robot.limited))
    # Rounding must not decide between routes of one length: the direct one comes first.
    for route in sorted(options, key=lambda r: round(routes.length(r) / robot.arm.tolerance)):
        cut = routes.cut(robot.arm, route)
        yield from _allowed(robot, start, goal, cut, ramp(cut, start.height, height))


def along_lines(robot: Robot, start: Joined, goal: Goal, points: Array) -> Iterator[Choice]:
    """Yield the ways that take the tip straight through some points, within the limits."""
    route, heights = _lines_through(robot, points)
    choices = (next(_assignments(robot.arm, route, start.branch, b), None) for b in goal.poses)
    if not goal.any_pose and not any(choices):
        raise PlanningError(
            f'this path cannot end on branch {next(iter(goal.poses))}: it stays where the branches '
            'are apart. Lead it to a radius where they meet: '
            + ', '.join(f'{radius:.6g}' for radius in routes.meeting_radii(robot.arm))
        )
    return _allowed(robot, start, goal, route, heights)


def _lines_through(robot: Robot, points: Array) -> tuple[Route, Array]:
    """Return the cut route through some points, and the height at each end of a leg."""
    arm = robot.arm
    x, y, levels = (column.tolist() for column in robot.locate_many(points))
    route: Route = []
    heights = levels[:1]
    here = routes.place(arm, x[0], y[0])
    for i, (low, high) in enumerate(pairwise(levels), 1):
        there = routes.place(arm, x[i], y[i], here.bearing if i < len(points) - 1 else 0.0)
        legs = routes.cut(arm, routes.straight(arm, here, there))
        count, nearest = min(enumerate(leg.end.radius for leg in legs), key=lambda end: end[1])
        if nearest < arm.min_reach - arm.tolerance:
            share = routes.length(legs[: count + 1]) / routes.length(legs)
            ends = np.array([robot.plane.lift(x[k], y[k], levels[k]) for k in (i - 1, i)])
            error = UnreachableError(nearest, arm.min_reach, arm.max_reach)
            where = place(i - 1, share, ends[0] + share * (ends[1] - ends[0]))
            error.message = f'{where}: {error.message}'
            raise error
        route += legs
        heights += ramp(legs, low, high)[1:].tolist()
        here = legs[-1].end
    return route, np.array(heights)


def _allowed(
    robot: Robot, start: Joined, goal: Goal, route: Route, heights: Array
) -> Iterator[Choice]:
    """Yield each way along a route that keeps within the limits and ends on a goal pose."""
    for branch in sorted(goal.poses, key=lambda b: b != start.branch):
        for branches in _assignments(robot.arm, route, start.branch, branch):
            if robot.limited and is_barred(robot, route, branches):
                continue
            path = sample(robot, route, branches, heights)
            path = with_exact_ends(robot, path, start.pose, goal.poses[branch]).passable()
            if keeps_limits(robot, path):
                yield Choice(path, branch)


def ramp(route: Route, start: float, end: float) -> Array:
    """Return heights that change evenly along the route."""
    travelled = np.cumsum([0.0, *(leg.length for leg in route)])
    if travelled[-1] == 0.0:
        return np.linspace(start, end, len(travelled))
    return start + (end - start) * travelled / travelled[-1]


def _assignments(arm: Arm, route: Route, first: Branch, last: Branch) -> Iterator[list[Branch]]:
    """Yield a branch for each leg. It may change wherever the branches meet."""
    radii = [route[0].start.radius, *(leg.end.radius for leg in route)]
    # Two equal links fold flat on the base, where turning on the spot changes the branch.
    free_at_base = arm.solve(arm.min_reach, 0.0).coincide
    meets = [arm.branches_meet(radius) for radius in radii]
    for end in 0, -1:
        meets[end] |= free_at_base and radii[end] <= AT_BASE * arm.max_reach
    *runs, final = accumulate(map(int, meets))
    if not final and first != last:
        return
    apart = [not arm.branches_meet((leg.start.radius + leg.end.radius) / 2) for leg in route]
    free = sorted({run for run, split in zip(runs, apart, strict=True) if split} - {0, final})
    picks: Iterable[Sequence[Branch]] = product((first, other(first)), repeat=len(free))
    if len(free) > 4:
        picks = [[first] * len(free), [other(first)] * len(free)]
    for pick in picks:
        chosen = {0: first, final: last, **dict(zip(free, pick, strict=True))}
        yield [chosen.get(run, first) for run in runs]


def keeps_limits(robot: Robot, path: JointPath) -> bool:
    """Return whether a path is within the joint limits, between samples too."""
    if not robot.limited or len(path) < 2:
        return True
    lower, upper = np.array([(joint.lower, joint.upper) for joint in robot.joints]).T
    return not path.outside(lower, upper).any()
