"""Tip routes over the paper's pair: which route, and which branch for each of its legs."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, pairwise, product
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...errors import JointLimitError, PlanningError, UnreachableError
from ...ideal.arm import Arm, Branch
from ...kernel.numeric import Array
from ...kinematics.robot import AT_BASE, Robot, RobotSolution
from ..endpoints import (
    BRANCHES,
    Choice,
    Goal,
    Origin,
    limit_error,
    other,
    turned_to,
    with_exact_ends,
    within_limits,
)
from ..joint_path import JointPath
from . import polar as routes
from .polar import Place, Route
from .polar_sampling import is_barred, sample
from .tip_path import place


class Start(NamedTuple):
    """The pose that a motion leaves from, and the branch that it is on or will join."""

    pose: Array
    place: Place
    height: float
    branch: Branch


def start_within(robot: Robot, origin: Origin, goal: Goal, radians: float) -> Start | None:
    """Return a start on the paper's pair, if the motion is over that and begins near to it."""
    limited = any(joint.limited for _, joint in robot.turning)
    has_own_pair = goal.solver.keep_limits and limited and len(robot.turning) > 2
    if robot.turret or goal.target.has_tool or has_own_pair:
        return None
    if origin.branch and origin.point is not None and not robot.keep_limits:
        return start_on_branch(robot, origin.point, origin.branch)
    start = start_at_pose(robot, origin.pose)
    joined = _joined(robot, start)
    is_near = abs(joined - start.pose).max() < radians
    return start if is_near and not robot.outside_limits(joined) else None


def start_at_pose(robot: Robot, pose: Array) -> Start:
    """Return a start from any pose: it joins the nearer branch at the tip's present place."""
    arm = robot.arm
    angles, height = robot.angles(pose)
    x, y = arm.forward(angles)
    here = routes.place(arm, x, y, angles[0] - arm.solve(arm.min_reach, 0.0).a[0])

    def cost(start: Start) -> tuple[bool, float]:
        joined = _joined(robot, start)
        return bool(robot.outside_limits(joined)), float(np.linalg.norm(joined - pose))

    return min((Start(pose, here, float(height), branch) for branch in BRANCHES), key=cost)


def start_on_branch(robot: Robot, point: ArrayLike, branch: Branch) -> Start:
    """Return a start from a branch's solution for a point."""
    pose = getattr(robot.solve(point), branch)
    if names := robot.outside_limits(pose):
        raise limit_error(robot, names[0], f'at the start, on branch {branch}; try the other')
    x, y, height = robot.locate(point)
    return Start(pose, routes.place(robot.arm, x, y), height, branch)


def shortest_routes(robot: Robot, start: Start, point: ArrayLike) -> Iterator[tuple[Route, Array]]:
    """Yield the cut routes to a point, each with its heights, the shortest first."""
    x, y, height = robot.locate(point)
    end = routes.place(robot.arm, x, y)
    options = routes.candidates(robot.arm, start.place, end, detours=bool(robot.limited))
    # Rounding must not decide between routes of one length: the direct one comes first.
    for route in sorted(options, key=lambda r: round(routes.length(r) / robot.arm.tolerance)):
        cut = routes.cut(robot.arm, route)
        yield cut, ramp(cut, start.height, height)


def allowed(
    robot: Robot, start: Start, ends: dict[Branch, Array], options: Iterable[tuple[Route, Array]]
) -> Iterator[Choice]:
    """Yield each way along these routes that keeps within the limits and has one of these ends."""
    in_order = sorted(ends, key=lambda branch: branch != start.branch)
    for (route, heights), branch in ((option, b) for option in options for b in in_order):
        for branches in _assignments(robot.arm, route, start.branch, branch):
            if robot.limited and is_barred(robot, route, branches):
                continue
            path = sample(robot, route, branches, heights)
            path = with_exact_ends(robot, path, start.pose, ends[branch]).passable()
            if not first_outside(robot, path):
                yield Choice(path, branch)


def along_lines(robot: Robot, start: Start, goal: Goal, points: Array) -> Iterator[Choice]:
    """Yield the ways that take the tip straight through some points, within the limits."""
    route, heights = _lines_through(robot, points)
    choices = (next(_assignments(robot.arm, route, start.branch, b), None) for b in goal.poses)
    if not goal.any_pose and not any(choices):
        raise PlanningError(
            f'this path cannot end on branch {next(iter(goal.poses))}: it stays where the branches '
            'are apart. Lead it to a radius where they meet: '
            + ', '.join(f'{radius:.6g}' for radius in routes.meeting_radii(robot.arm))
        )
    return allowed(robot, start, goal.poses, [(route, heights)])


def shortest(robot: Robot, start: Start, point: ArrayLike, wanted: Sequence[Branch]) -> Choice:
    """Return the shortest way along the branches to a point. Unlike ``plan``, it may find none."""
    options = shortest_routes(robot, start, point)
    return first_allowed(robot, start, robot.solve(point), wanted, options)


def first_allowed(
    robot: Robot,
    start: Start,
    goal: RobotSolution,
    wanted: Sequence[Branch],
    options: Iterable[tuple[Route, Array]],
) -> Choice:
    """Return the first of :func:`allowed` that ends on a wanted branch of a solution."""
    if choice := next(allowed(robot, start, within_limits(goal, wanted), options), None):
        return choice
    kind = JointLimitError if robot.limited else PlanningError
    raise kind(f'none of these routes can end on branch {wanted[0]}; use plan, which tries more')


def _joined(robot: Robot, start: Start) -> Array:
    """Return the pose in which a start joins its branch."""
    radius, bearing = np.array(start.place)[:, None]
    angles = robot.arm.solve_polar(radius, bearing)[BRANCHES.index(start.branch)][0]
    return turned_to(robot, robot.values(angles, start.height), start.pose)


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


def first_outside(robot: Robot, path: JointPath) -> str | None:
    """Return the joint that first leaves its limits, between samples too."""
    if not robot.limited or len(path) < 2:
        return None
    lower, upper = np.array([(joint.lower, joint.upper) for joint in robot.joints]).T
    _, joints = np.nonzero(path.outside(lower, upper))
    return robot.joints[joints[0]].name if len(joints) else None
