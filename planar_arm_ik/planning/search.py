"""Choose a route, and a branch for each of its legs, that keep within the joint limits."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, product
from math import tau
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..errors import JointLimitError, PlanningError
from ..kinematics.arm import Arm, Branch
from ..kinematics.numeric import Array
from ..kinematics.robot import AT_BASE, Robot, RobotSolution
from . import routes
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
    """A joint path, and the branch on which it ends."""

    path: JointPath
    branch: Branch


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
        values = _turned_to(robot, robot.values(solved[0], height), pose)
        costs.append((bool(robot.outside_limits(values)), np.linalg.norm(values - pose)))
    return Start(pose, place, float(height), 'b' if costs[1] < costs[0] else 'a')


def start_on_branch(robot: Robot, point: ArrayLike, branch: Branch) -> Start:
    """Return a start from a branch's solution for a point."""
    pose = getattr(robot.solve(point), branch)
    if names := robot.outside_limits(pose):
        raise _limit_error(robot, names[0], f'at the start, on branch {branch}')
    x, y, height = robot.locate(point)
    return Start(pose, routes.place(robot.arm, x, y), height, branch)


def shortest(robot: Robot, start: Start, point: ArrayLike, wanted: Sequence[Branch]) -> Choice:
    """Return the shortest way to a point, ending on one of the wanted branches."""
    goal = robot.solve(point)
    x, y, height = robot.locate(point)
    end = routes.place(robot.arm, x, y)
    options = routes.candidates(robot.arm, start.place, end, detours=bool(robot.limited))
    # Rounding must not decide between routes of one length: the direct one comes first.
    ranked = sorted(options, key=lambda route: round(routes.length(route) / robot.arm.tolerance))
    cuts = (routes.cut(robot.arm, route) for route in ranked)
    return first_allowed(
        robot, start, goal, wanted, ((cut, ramp(cut, start.height, height)) for cut in cuts)
    )


def first_allowed(
    robot: Robot,
    start: Start,
    goal: RobotSolution,
    wanted: Sequence[Branch],
    options: Iterable[tuple[Route, Array]],
) -> Choice:
    """Return the first route, with its heights, that ends as wanted within the limits."""
    outside = {'a': goal.a_outside, 'b': goal.b_outside}
    allowed = [branch for branch in wanted if not outside[branch]]
    if not allowed:
        raise _limit_error(robot, outside[wanted[0]][0], f'at the goal, on branch {wanted[0]}')
    failure = PlanningError(
        f'this path cannot end on branch {wanted[0]}: it stays where the branches are apart. '
        'Lead it to a radius where they meet: '
        + ', '.join(f'{radius:.6g}' for radius in routes.meeting_radii(robot.arm))
    )
    for (route, heights), branch in ((o, b) for o in options for b in allowed):
        for branches in _assignments(robot.arm, route, start.branch, branch):
            path = sample(robot, route, branches, heights)
            path = _anchored(robot, path, start.pose, getattr(goal, branch)).passable()
            if not (name := first_outside(robot, path)):
                return Choice(path, branch)
            if not isinstance(failure, JointLimitError):
                failure = _limit_error(robot, name, 'on the way, and no other route fits')
    raise failure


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
    poses = path.poses + (_turned_to(robot, path.poses[0], start) - path.poses[0])
    goal = goal + tau * np.rint((poses[-1] - goal) / tau)
    if len(poses) == 1:
        return JointPath.line(start, goal if abs(goal - start).max() > 1e-10 else start)
    for row, pose in (0, start), (-1, goal):
        if np.linalg.norm(poses[row] - pose) < SAME_POSE / 2:
            poses[row] = pose
    middle = JointPath(poses, path.tangents)
    return JointPath.line(start, poses[0]).then(middle).then(JointPath.line(poses[-1], goal))


def _turned_to(robot: Robot, values: Array, near: Array) -> Array:
    """Return the equivalent pose nearest to another, within the limits where it can be."""
    result = values.copy()
    for i, joint in robot.turning:
        result[i] = joint.settle(values[i], near[i])
    return result


def first_outside(robot: Robot, path: JointPath) -> str | None:
    """Return the joint that first leaves its limits, between samples too."""
    if not robot.limited or len(path) < 2:
        return None
    steps, _, first, last = path.intervals
    # A cubic overshoots a sample only where the joint turns round, and then by at most this.
    reach = 8 / 27 * steps[:, None]
    rise = np.diff(path.poses, axis=0)
    leaves = path.poses[:-1] + reach * np.where(first * rise <= 0, first, 0.0)
    arrives = path.poses[1:] - reach * np.where(last * rise <= 0, last, 0.0)
    found = []
    for i, joint in robot.limited:
        bad = ~(joint.allows(leaves[:, i]) & joint.allows(arrives[:, i]))
        if (bad := bad | ~joint.allows(path.poses[1:, i])).any():
            found.append((int(bad.argmax()), joint.name))
    return min(found)[1] if found else None


def _limit_error(robot: Robot, name: str, where: str) -> JointLimitError:
    joint = robot.joints[robot.joint_names.index(name)]
    return JointLimitError(
        f'joint {name!r} is outside its limits, {joint.lower:.6g} to {joint.upper:.6g}, {where}; '
        'try another goal or branch, or the mirrored pair',
        name,
    )
