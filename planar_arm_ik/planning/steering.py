"""Replanning without a jump: from a measured pose, or in the middle of a motion."""

from __future__ import annotations

from bisect import bisect_left

import numpy as np
from numpy.typing import ArrayLike

from ..errors import JointLimitError
from ..kinematics.numeric import Array
from ..kinematics.robot import Robot
from . import search
from .joint_path import JointPath
from .planner import goal_branches, timed
from .search import Choice
from .timing import Limits, Timing
from .trajectory import Trajectory

#: A measured pose may be this far past a limit, as an arm that rests on its stop is.
LIMIT_SLACK = 0.01
#: A new path that bends away by less than this is taken without stopping.
_GENTLE = 0.1
#: A first interval shorter than this would suffer from the rounding of times to nanoseconds.
_SHORTEST_INTERVAL = 2e-3


def from_pose(
    robot: Robot, pose: Array, goal: ArrayLike, branch: str, limits: Limits
) -> Trajectory:
    """Plan from rest at any pose. One on neither branch first moves straight to the nearer."""
    inside = robot.clipped(pose)
    for joint, value, excess in zip(robot.joints, pose, abs(pose - inside), strict=True):
        if excess > LIMIT_SLACK:
            raise JointLimitError(
                f'joint {joint.name!r} is at {value:.6g}, outside its limits; move it back first',
                joint.name,
            )
    path, branch = _onward(robot, inside, goal, branch)
    return timed(robot, Choice(JointPath.line(pose, inside).then(path), branch), limits)


def redirect(
    robot: Robot,
    motion: Trajectory,
    now: float,
    lead: float,
    goal: ArrayLike,
    branch: str,
    limits: Limits,
) -> tuple[float, Trajectory]:
    """Change the goal of a motion that is ``now`` seconds under way.

    The result repeats the motion for ``lead`` seconds, which covers planning and delivery. It then
    keeps to the old path for the braking distance, where it turns off, stopping only if it must.

    Returns:
        The time in the old motion at which the new one starts, and the new one.
    """
    if now + lead > motion.duration:  # it will be over by then, so the arm waits at its end
        rows = [*range(len(motion.times)), -1]
        times = np.append(motion.times, max(now + lead, motion.duration + _SHORTEST_INTERVAL))
        motion = Trajectory(
            times, motion.positions[rows], motion.velocities[rows], motion.tip[rows], motion.branch
        )
    speeds = np.linalg.norm(motion.velocities, axis=1)
    old = JointPath(motion.positions, motion.velocities / np.maximum(speeds, 1e-300)[:, None])
    splice = min(int(np.searchsorted(motion.times, now + lead)), len(old) - 1)
    approach = _braking_distance(old[splice:], speeds[splice], limits)
    onward, branch = _onward(robot, approach.poses[-1], goal, branch)
    path = approach.then(onward)
    flows = _is_gentle(approach, onward) and not search.first_outside(robot, path)
    if not (flows and Timing(path, limits).admits(speeds[splice])):
        path = approach.stopping().then(onward)
    rest = timed(robot, Choice(path.passable(), branch), limits, speeds[splice])
    return _joined(robot, motion, now, splice, rest)


def _onward(robot: Robot, pose: Array, goal: ArrayLike, branch: str) -> Choice:
    start = search.start_at_pose(robot, pose)
    return search.shortest(robot, start, goal, goal_branches(start.branch, branch))


def _braking_distance(ahead: JointPath, speed: float, limits: Limits) -> JointPath:
    """Return the shortest start of a path within which the arm can stop."""
    if not speed:
        return ahead[:1]

    def can_stop(count: int) -> bool:
        return Timing(ahead[:count].stopping(), limits).admits(speed)

    next_stop = int(ahead.stops.argmax())
    return ahead[: bisect_left(range(next_stop + 1), True, lo=2, key=can_stop)]


def _is_gentle(approach: JointPath, onward: JointPath) -> bool:
    if len(onward) < 2:
        return False
    return bool(np.linalg.norm(onward.intervals[1][0] - approach.tangents[-1]) < _GENTLE)


def _joined(
    robot: Robot, motion: Trajectory, now: float, splice: int, rest: Trajectory
) -> tuple[float, Trajectory]:
    """Put the old motion, from about now up to its sample ``splice``, before the rest."""
    times = motion.times
    upcoming = min(int(np.searchsorted(times, now, side='right')), splice)
    if upcoming == 0:
        start, head = 0.0, times[:splice]
    else:
        start = max(times[upcoming - 1], min(now, times[upcoming] - _SHORTEST_INTERVAL))
        head = np.concatenate([[start], times[upcoming:splice]])
    positions, velocities = motion.at(head)
    positions = np.vstack([positions, rest.positions])
    return float(start), Trajectory(
        np.concatenate([head, times[splice] + rest.times]) - start,
        positions,
        np.vstack([velocities, rest.velocities]),
        robot.forward(positions),
        rest.branch,
    )
