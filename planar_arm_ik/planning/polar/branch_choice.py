"""Tip paths over the paper's pair: which path, and which branch for each of its legs."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, pairwise, product
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...errors import JointLimitError, PlanningError, UnreachableError
from ...ideal.arm import Arm, Branch
from ...kernel.numeric import Array
from ...kinematics.robot import AT_BASE, Robot
from .. import endpoints
from ..endpoints import BRANCHES, Choice, Goal, Origin, Poses, other
from ..paths.refusals import JumpError
from ..paths.tip_path import place
from ..request import Fineness, Target
from . import geometry
from .geometry import Legs, Place
from .joint_angles import sample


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
    if robot.turret or robot.carriage or robot.linkage or goal.target.has_tool or has_own_pair:
        return None
    if origin.branch and origin.point is not None and not robot.keep_limits:
        x, y, height = robot.locate(origin.point)
        return Start(origin.pose, geometry.place(robot.arm, x, y), height, origin.branch)
    start, joined = _nearer_branch(robot, origin.pose)
    is_near = abs(joined - start.pose).max() < radians
    return start if is_near and not robot.outside_limits(joined) else None


def start_at_pose(robot: Robot, pose: Array) -> Start:
    """Return a start from any pose: it joins the nearer branch at the tip's present place."""
    return _nearer_branch(robot, pose)[0]


def start_on_branch(robot: Robot, point: ArrayLike, branch: Branch) -> Start:
    """Return a start from a branch's solution for a point."""
    pose = endpoints.origin_on_branch(robot, Target(point), branch).pose
    x, y, height = robot.locate(point)
    return Start(pose, geometry.place(robot.arm, x, y), height, branch)


def shortest(robot: Robot, start: Start, point: ArrayLike, wanted: Sequence[Branch]) -> Choice:
    """Return the shortest path along the branches to a point. Unlike ``plan``, it may find none."""
    ends = endpoints.within_limits(robot.solve(point), wanted)
    if choice := next(to_point(robot, start, point, ends), None):
        return choice
    kind = JointLimitError if robot.limited else PlanningError
    raise kind(f'none of these routes can end on branch {wanted[0]}; use plan, which tries more')


def to_point(robot: Robot, start: Start, point: ArrayLike, ends: Poses) -> Iterator[Choice]:
    """Yield the paths to a point that keep within the limits, the shortest for the tip first."""
    x, y, height = robot.locate(point)
    end = geometry.place(robot.arm, x, y)
    for legs in geometry.candidates(robot.arm, start.place, end, detours=bool(robot.limited)):
        heights = [start.height, *_ramp(legs, start.height, height)]
        yield from _allowed(robot, start, ends, legs, heights, Fineness())


def along_lines(
    robot: Robot, start: Start, goal: Goal, points: Array, fineness: Fineness
) -> Iterator[Choice]:
    """Yield the paths that take the tip straight through some points, within the limits."""
    legs, heights = _lines_through(robot, points)
    if not goal.any_pose and not any(
        next(_assignments(robot.arm, legs, start.branch, b), None) for b in goal.poses if b
    ):
        raise JumpError(
            f'this path cannot end on branch {next(iter(goal.poses))}: it stays where the branches '
            'are apart. Lead it to a radius where they meet: '
            + ', '.join(f'{radius:.6g}' for radius in geometry.meeting_radii(robot.arm))
        )
    return _allowed(robot, start, goal.poses, legs, heights, fineness)


def _allowed(
    robot: Robot, start: Start, ends: Poses, legs: Legs, heights: list[float], fineness: Fineness
) -> Iterator[Choice]:
    """Yield each joint path along these legs that keeps within the limits, to one of these ends."""
    for last in (branch for branch in (start.branch, other(start.branch)) if branch in ends):
        for branches in _assignments(robot.arm, legs, start.branch, last):
            if path := sample(robot, legs, branches, np.array(heights), fineness):
                path = endpoints.with_exact_ends(robot, path, start.pose, ends[last]).passable()
                if not path.outside(robot.lower_limits, robot.upper_limits).any():
                    yield Choice(path, last)


def _nearer_branch(robot: Robot, pose: Array) -> tuple[Start, Array]:
    """Return a start from any pose, and the pose in which it joins its branch."""
    arm, (angles, height) = robot.arm, robot.angles(pose)
    x, y = arm.forward(angles)
    here = geometry.place(arm, x, y, angles[0] - arm.solve(arm.min_reach, 0.0).a[0])
    both = robot.values(np.concatenate(arm.solve_polar(*np.array(here)[:, None])), height)
    joined = [endpoints.turned_to(robot, values, pose) for values in both]
    i = min(0, 1, key=lambda i: (bool(robot.outside_limits(joined[i])), math.dist(joined[i], pose)))
    return Start(pose, here, float(height), BRANCHES[i]), joined[i]


def _lines_through(robot: Robot, points: Array) -> tuple[Legs, list[float]]:
    """Return the cut legs through some points, and the height at each end of a leg."""
    arm = robot.arm
    x, y, levels = (column.tolist() for column in robot.locate_many(points))
    path: Legs = []
    heights, here = levels[:1], geometry.place(arm, x[0], y[0])
    for i, (low, high) in enumerate(pairwise(levels), 1):
        there = geometry.place(arm, x[i], y[i], here.bearing if i < len(points) - 1 else 0.0)
        legs = geometry.cut(arm, geometry.straight(arm, here, there))
        count, nearest = min(enumerate(leg.end.radius for leg in legs), key=lambda end: end[1])
        if nearest < arm.min_reach - arm.tolerance:
            share = geometry.length(legs[: count + 1]) / geometry.length(legs)
            ends = np.array([robot.plane.lift(x[k], y[k], levels[k]) for k in (i - 1, i)])
            error = UnreachableError(nearest, arm.min_reach, arm.max_reach)
            where = place(i - 1, share, ends[0] + share * (ends[1] - ends[0]))
            error.message = f'{where}: {error.message}'
            raise error
        path += legs
        heights += _ramp(legs, low, high)
        here = legs[-1].end
    return path, heights


def _ramp(legs: Legs, start: float, end: float) -> list[float]:
    """Return the height at the end of each leg, if it changes evenly along them."""
    travelled = list(accumulate(leg.length or 1e-300 for leg in legs))
    return [start + (end - start) * (part / travelled[-1]) for part in travelled]


def _assignments(arm: Arm, legs: Legs, first: Branch, last: Branch) -> Iterator[list[Branch]]:
    """Yield a branch for each leg. It may change wherever the branches meet."""
    radii = [legs[0].start.radius, *(leg.end.radius for leg in legs)]
    # Two equal links fold flat on the base, where turning on the spot changes the branch.
    free_at_base = arm.solve(arm.min_reach, 0.0).coincide
    meets = [arm.branches_meet(radius) for radius in radii]
    for end in 0, -1:
        meets[end] |= free_at_base and radii[end] <= AT_BASE * arm.max_reach
    *runs, final = accumulate(map(int, meets))
    if not final and first != last:
        return
    apart = [not arm.branches_meet((leg.start.radius + leg.end.radius) / 2) for leg in legs]
    free = sorted({run for run, split in zip(runs, apart, strict=True) if split} - {0, final})
    picks: Iterable[Sequence[Branch]] = product((first, other(first)), repeat=len(free))
    if len(free) > 4:
        picks = [[first] * len(free), [other(first)] * len(free)]
    for pick in picks:
        chosen = {0: first, final: last, **dict(zip(free, pick, strict=True))}
        yield [chosen.get(run, first) for run in runs]
