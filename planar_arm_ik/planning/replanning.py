"""Replanning without a jump: from a measured pose, or in the middle of a motion."""

from __future__ import annotations

import math
from bisect import bisect_left
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..errors import CollisionError
from ..ideal.arm import Branch
from ..kernel.numeric import Array
from ..kinematics.robot import Robot
from .joint_path import JointPath
from .planner import motion_from
from .request import Job, JointGoal, Options, PathGoal
from .route_choice import Router
from .timing import jerk
from .timing.time_scaling import Limits, fastest, timed
from .timing.topp_ra import TimeScaling
from .trajectory import States, Trajectory

#: A new path that bends away by less than this is taken without stopping.
_GENTLE = 0.1
#: A first interval shorter than this would suffer from the rounding of times to nanoseconds.
_SHORTEST_INTERVAL = 2e-3
#: A motion can change only at a sample, so a slow one is first given samples this far apart.
_LONGEST_INTERVAL = 0.02


def from_pose(
    robot: Robot,
    pose: Array,
    goal: ArrayLike | JointGoal | PathGoal,
    branch: str,
    limits: Limits,
    **options: Any,
) -> Trajectory:
    """Plan from rest at any pose, as ``plan_from`` does and with its keywords, but never warn."""
    return motion_from(robot, robot, pose, goal, branch, limits, Options(**options))


def redirect(
    robot: Robot,
    motion: Trajectory,
    now: float,
    lead: float,
    goal: ArrayLike | JointGoal | PathGoal,
    branch: str,
    limits: Limits,
    *,
    old_limits: Limits | None = None,
    **options: Any,
) -> tuple[float, Trajectory]:
    """Change the goal of a motion that is ``now`` seconds under way.

    The result repeats the motion for ``lead`` seconds, which covers planning and delivery. It then
    keeps to the old path for the braking distance, where it turns off, stopping only if it must.
    It always stops before a path or a tip speed, and under a limit on jerk.
    If the motion was timed with other limits, give those as ``old_limits``: it brakes within them.
    The other keywords are those of ``plan_from``.

    Returns:
        The time in the old motion at which the new one starts, and the new one.

    Raises:
        CollisionError: among its other causes, the arm can't stop before it meets something.
    """
    asked = Options(**options)
    handover = _Handover(robot, motion, now, lead, old_limits or limits)
    start, braked = handover.then(handover.stop)
    checker = Job(robot, asked).checker
    if checker and (error := checker.on_trajectory(braked)):
        raise CollisionError(f'the arm cannot stop in time: {error}', error.link, error.obstacle)
    approach, speed, rest = handover.approach, handover.speed, braked.positions[-1]
    if approach is None or limits.jerk is not None or asked.tip_speed or isinstance(goal, PathGoal):
        onward = motion_from(robot, robot, rest, goal, branch, limits, asked)
    else:
        router = Router(robot, asked)
        choice = router.from_pose(rest, goal, branch)
        path = approach.then(choice.path).passable()
        if (
            _is_gentle(approach, choice.path)
            and not path.outside(robot.lower_limits, robot.upper_limits).any()
            and TimeScaling(path, *limits).admits(speed)
            and (not checker or checker.on_path(path) is None)
        ):
            return handover.then(_motion(robot, fastest(path, limits, speed), choice.branch))
        onward = timed(robot, choice, limits, router)
    whole = braked.then(onward)
    path_start = braked.duration + onward.path_start if isinstance(goal, PathGoal) else 0.0
    return start, whole.noting(path_start, whole.slowdowns)


def brake(
    robot: Robot, motion: Trajectory, now: float, lead: float, limits: Limits
) -> tuple[float, Trajectory]:
    """Stop a motion on its own path, as soon after ``now + lead`` as its ``limits`` allow.

    It returns what :func:`redirect` does. A planned path is free at any speed, so this stays clear
    of the scene that it was planned in.
    """
    handover = _Handover(robot, motion, now, lead, limits)
    return handover.then(handover.stop)


class _Handover:
    """The part of a motion that can no longer change, and how it stops from there.

    Attributes:
        speed: the path speed at the first sample that may change.
        stop: the quickest way to rest from that sample.
        approach: its path, but without the stop at the end; None under a limit on jerk.
    """

    def __init__(
        self, robot: Robot, motion: Trajectory, now: float, lead: float, limits: Limits
    ) -> None:
        self._robot, self._now, self._old = robot, now, motion
        self.approach: JointPath | None = None
        # Finer samples can show a bend as too sharp for its speed; then the old ones have to do.
        for finer in limits, None:
            states = _resampled(motion, now + lead, finer)
            self._times = states.times
            self._splice = min(int(self._times.searchsorted(now + lead)), len(self._times) - 1)
            count = 1 + int(states.velocities[self._splice :].any(axis=1).argmin())
            ahead = States(*(rows[self._splice :][:count] for rows in states))  # to the next stop
            self.speed = float(np.linalg.norm(ahead.velocities[0]))
            is_smooth = limits.jerk is not None and count > 1
            if is_smooth and (smooth := jerk.brake(ahead, limits.bounds(robot))):
                stop = smooth
                break
            self.approach, stop, is_drivable = _quickest_stop(ahead, limits)
            if is_drivable:
                break
        at_end = (stop.positions[-1] == motion.positions[-1]).all()
        self.stop = _motion(robot, stop, motion.branch if at_end else None)

    def then(self, rest: Trajectory) -> tuple[float, Trajectory]:
        """Put the old motion, from about now up to the sample where it changes, before another."""
        times, now, splice = self._times, self._now, self._splice
        upcoming = min(int(times.searchsorted(now, side='right')), splice)
        start = 0.0
        if upcoming:
            start = max(times[upcoming - 1], min(now, times[upcoming] - _SHORTEST_INTERVAL))
        head = np.concatenate([[start] if upcoming else [], times[upcoming : splice + 1]])
        positions, velocities = self._old.at(head)
        positions[-1], velocities[-1] = rest.positions[0], rest.velocities[0]
        return float(start), _motion(
            self._robot, States(head - start, positions, velocities), None
        ).then(rest)


def _resampled(motion: Trajectory, when: float, limits: Limits | None) -> States:
    """Return the same motion, with a sample at or after a time. With limits, there is one soon.

    Samples are then added from that time on, for as long as braking within the limits may take.
    """
    times = motion.times
    if when > motion.duration:  # it will be over by then, so the arm waits at its end
        times = np.append(times, max(when, motion.duration + _SHORTEST_INTERVAL))
        again = [*range(len(motion.times)), -1]
        return States(times, motion.positions[again], motion.velocities[again])
    states = States(times, motion.positions, motion.velocities)
    if limits is None or len(times) < 2:
        return states
    braking = 2 * (abs(motion.velocities) / limits.acceleration).max() + 2 * _LONGEST_INTERVAL
    wanted = when + _LONGEST_INTERVAL / 2 * np.arange(
        min(math.ceil(2 * braking / _LONGEST_INTERVAL), 1000)
    )
    rows = times[1:-1].searchsorted(wanted)
    spans = times[rows + 1] - times[rows]
    parts = np.ceil(spans / _LONGEST_INTERVAL)
    part = np.ceil((wanted - times[rows]) / spans * parts)
    more = np.unique((times[rows] + spans * part / parts)[(part > 0) & (part < parts)])
    places = times.searchsorted(more)
    added = zip(states, (more, *motion.at(more)), strict=True)
    return States(*(np.insert(old, places, new, axis=0) for old, new in added))


def _quickest_stop(ahead: States, limits: Limits) -> tuple[JointPath, States, bool]:
    """Return the least of a motion's path that it needs to stop, the stop, and whether it can."""
    speeds = np.linalg.norm(ahead.velocities, axis=1)
    path = JointPath(ahead.positions, ahead.velocities / np.maximum(speeds, 1e-300)[:, None])

    def can_stop(count: int) -> bool:
        return TimeScaling(path[:count].stopping(), *limits).admits(speeds[0])

    count = bisect_left(range(len(path)), True, lo=2, key=can_stop)
    way = path[:count].stopping().passable()
    ceilings = speeds[: len(way)] if len(way) == count else None  # braking never speeds up
    return path[:count], fastest(way, limits, speeds[0], ceilings), can_stop(count)


def _motion(robot: Robot, states: States, branch: Branch | None) -> Trajectory:
    return Trajectory(*states, robot.forward(states.positions), branch)


def _is_gentle(approach: JointPath, onward: JointPath) -> bool:
    if len(onward) < 2:
        return False
    step = onward.poses[1] - onward.poses[0]
    return bool(np.linalg.norm(step / onward.lengths[0] - approach.tangents[-1]) < _GENTLE)
