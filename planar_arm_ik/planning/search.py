"""Tip routes over the paper's pair: which route, and which branch for each of its legs."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import accumulate, pairwise, product
from math import tau
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..errors import UnreachableError
from ..kinematics.arm import Arm, Branch
from ..kinematics.numeric import Array
from ..kinematics.robot import AT_BASE, Robot
from . import routes
from .failures import UnreachablePathError
from .joint_path import SAME_POSE, JointPath
from .routes import Place, Route
from .sampling import sample

BRANCHES: tuple[Branch, Branch] = ('a', 'b')


class Start(NamedTuple):
    """The pose that a motion leaves from, and the branch that it is on or will join."""

    pose: Array
    place: Place
    height: float
    branch: Branch


class Choice(NamedTuple):
    """A joint path, and the branch on which it ends, if it ends on one."""

    path: JointPath
    branch: Branch | None


def other(branch: Branch) -> Branch:
    """Return the other branch."""
    return 'a' if branch == 'b' else 'b'


def start_at_pose(robot: Robot, pose: Array) -> Start:
    """Return a start from any pose: it joins the nearer branch at the tip's present place."""
    arm = robot.arm
    angles, height = robot.angles(pose)
    x, y = arm.forward(angles)
    at_base = angles[0] - arm.solve(arm.min_reach, 0.0).a[0]
    place = routes.place(arm, x, y, at_base)
    costs = []
    for solved in arm.solve_polar(np.array([place.radius]), np.array([place.bearing])):
        values = turned_to(robot, robot.values(solved[0], height), pose)
        costs.append((bool(robot.outside_limits(values)), np.linalg.norm(values - pose)))
    return Start(pose, place, float(height), 'b' if costs[1] < costs[0] else 'a')


def start_on_branch(robot: Robot, point: ArrayLike, branch: Branch) -> Start:
    """Return a start from a branch's solution for a point."""
    x, y, height = robot.locate(point)
    return Start(getattr(robot.solve(point), branch), routes.place(robot.arm, x, y), height, branch)


def shortest_routes(robot: Robot, start: Start, point: ArrayLike) -> Iterator[tuple[Route, Array]]:
    """Yield the cut routes to a point, each with its heights, the shortest first."""
    x, y, height = robot.locate(point)
    end = routes.place(robot.arm, x, y)
    options = routes.candidates(robot.arm, start.place, end, detours=bool(robot.limited))
    # Rounding must not decide between routes of one length: the direct one comes first.
    for route in sorted(options, key=lambda r: round(routes.length(r) / robot.arm.tolerance)):
        cut = routes.cut(robot.arm, route)
        yield cut, ramp(cut, start.height, height)


def lines_through(robot: Robot, points: Array) -> tuple[Route, Array]:
    """Return the cut route through some points, and the height at each end of a leg."""
    arm = robot.arm
    x, y, levels = (column.tolist() for column in robot.locate_many(points))
    route: Route = []
    heights = levels[:1]
    here = routes.place(arm, x[0], y[0])
    for i, (low, high) in enumerate(pairwise(levels), 1):
        there = routes.place(arm, x[i], y[i], here.bearing if i < len(points) - 1 else 0.0)
        legs = routes.cut(arm, routes.straight(arm, here, there))
        nearest = min(leg.end.radius for leg in legs)
        if nearest < arm.min_reach - arm.tolerance:
            cause = UnreachableError(nearest, arm.min_reach, arm.max_reach)
            raise UnreachablePathError(f'between points {i - 1} and {i} of the path', cause)
        route += legs
        heights += ramp(legs, low, high)[1:].tolist()
        here = legs[-1].end
    return route, np.array(heights)


def allowed(
    robot: Robot,
    start: Start,
    goals: Mapping[Branch, Array],
    options: Iterable[tuple[Route, Array]],
) -> Iterator[Choice]:
    """Yield each way along these routes that keeps within the limits and ends on a goal pose."""
    for (route, heights), branch in ((o, b) for o in options for b in goals):
        for branches in _assignments(robot.arm, route, start.branch, branch):
            path = sample(robot, route, branches, heights)
            path = _anchored(robot, path, start.pose, goals[branch]).passable()
            if not first_outside(robot, path):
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


def _anchored(robot: Robot, path: JointPath, start: Array, goal: Array) -> JointPath:
    """Make a path run from exactly this pose to exactly that one, give or take whole turns."""
    poses = path.poses + (turned_to(robot, path.poses[0], start) - path.poses[0])
    goal = goal + tau * np.rint((poses[-1] - goal) / tau)
    if len(poses) == 1:
        return JointPath.line(start, goal if abs(goal - start).max() > 1e-10 else start)
    for row, pose in (0, start), (-1, goal):
        if np.linalg.norm(poses[row] - pose) < SAME_POSE / 2:
            poses[row] = pose
    middle = JointPath(poses, path.tangents)
    return JointPath.line(start, poses[0]).then(middle).then(JointPath.line(poses[-1], goal))


def turned_to(robot: Robot, values: Array, near: Array) -> Array:
    """Return the equivalent pose nearest to another, within the limits where it can be."""
    result = values.copy()
    for i, joint in robot.turning:
        result[i] = joint.settle(values[i], near[i])
    return result


def first_outside(robot: Robot, path: JointPath) -> str | None:
    """Return the joint that first leaves its limits, between samples too."""
    if not robot.limited or len(path) < 2:
        return None
    lower, upper = np.array([(joint.lower, joint.upper) for joint in robot.joints]).T
    _, joints = np.nonzero(path.outside(lower, upper))
    return robot.joints[joints[0]].name if len(joints) else None
