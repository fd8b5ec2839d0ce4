"""Replanning without a jump: from a measured pose, or in the middle of a motion."""

from __future__ import annotations

from bisect import bisect_left
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..errors import CollisionError
from ..kernel.numeric import Array
from ..kinematics.robot import Robot
from .endpoints import Choice
from .joint_path import JointPath
from .request import JointGoal, Options
from .route_choice import Router
from .time_scaling import Limits, timed
from .topp_ra import TimeScaling
from .trajectory import Trajectory

#: A new path that bends away by less than this is taken without stopping.
_GENTLE = 0.1
#: A first interval shorter than this would suffer from the rounding of times to nanoseconds.
_SHORTEST_INTERVAL = 2e-3


def from_pose(
    robot: Robot,
    pose: Array,
    goal: ArrayLike | JointGoal,
    branch: str,
    limits: Limits,
    **options: Any,
) -> Trajectory:
    """Plan from rest at any pose, as ``plan_from`` does and with its keywords, but never warn."""
    return timed(robot, Router(robot, Options(**options)).from_pose(pose, goal, branch), limits)


def redirect(
    robot: Robot,
    motion: Trajectory,
    now: float,
    lead: float,
    goal: ArrayLike | JointGoal,
    branch: str,
    limits: Limits,
    *,
    old_limits: Limits | None = None,
    **options: Any,
) -> tuple[float, Trajectory]:
    """Change the goal of a motion that is ``now`` seconds under way.

    The result repeats the motion for ``lead`` seconds, which covers planning and delivery. It then
    keeps to the old path for the braking distance, where it turns off, stopping only if it must.
    If the motion was timed with other limits, give those as ``old_limits``: it brakes within them.
    The other keywords are those of ``plan_from``.

    Returns:
        The time in the old motion at which the new one starts, and the new one.

    Raises:
        CollisionError: among its other causes, the arm can't stop before it meets something.
    """
    asked = Options(**options)
    handover = _Handover(robot, motion, now, lead, old_limits or limits)
    checker = asked.checker(robot)
    if checker and (error := checker.on_trajectory(handover.braked()[1])):
        raise CollisionError(f'the arm cannot stop in time: {error}', error.link, error.obstacle)
    approach, speed = handover.approach, handover.speed
    onward = Router(robot, asked).from_pose(approach.poses[-1], goal, branch)
    path = approach.then(onward.path).passable()
    if (
        _is_gentle(approach, onward.path)
        and not path.outside(robot.lower_limits, robot.upper_limits).any()
        and TimeScaling(path, *limits).admits(speed)
        and (not checker or checker.on_path(path) is None)
    ):
        return handover.then(timed(robot, Choice(path, onward.branch), limits, speed))
    return handover.braked(timed(robot, onward, limits))


def brake(
    robot: Robot, motion: Trajectory, now: float, lead: float, limits: Limits
) -> tuple[float, Trajectory]:
    """Stop a motion on its own path, as soon after ``now + lead`` as its ``limits`` allow.

    It returns what :func:`redirect` does. A planned path is free at any speed, so this stays clear
    of the scene that it was planned in.
    """
    return _Handover(robot, motion, now, lead, limits).braked()


class _Handover:
    """The part of a motion that can no longer change, and the way that it needs to stop."""

    def __init__(
        self, robot: Robot, motion: Trajectory, now: float, lead: float, limits: Limits
    ) -> None:
        if now + lead > motion.duration:  # it will be over by then, so the arm waits at its end
            rows = [*range(len(motion.times)), -1]
            times = np.append(motion.times, max(now + lead, motion.duration + _SHORTEST_INTERVAL))
            states = motion.positions[rows], motion.velocities[rows], motion.tip[rows]
            motion = Trajectory(times, *states, motion.branch)
        speeds = np.linalg.norm(motion.velocities, axis=1)
        old = JointPath(motion.positions, motion.velocities / np.maximum(speeds, 1e-300)[:, None])
        splice = min(int(np.searchsorted(motion.times, now + lead)), len(old) - 1)
        self.speed = float(speeds[splice])
        self.approach = _braking_distance(old[splice:], self.speed, limits)
        self._robot, self._motion, self._limits = robot, motion, limits
        self._now, self._splice = now, splice

    def braked(self, *after: Trajectory) -> tuple[float, Trajectory]:
        """Come to rest, and then make any further motions."""
        at_end = self._splice + len(self.approach) == len(self._motion.times)
        way = Choice(self.approach.stopping().passable(), self._motion.branch if at_end else None)
        return self.then(timed(self._robot, way, self._limits, self.speed), *after)

    def then(self, *parts: Trajectory) -> tuple[float, Trajectory]:
        """Put the old motion, from about now up to the approach, before some others."""
        times, now, splice = self._motion.times, self._now, self._splice
        upcoming = min(int(np.searchsorted(times, now, side='right')), splice)
        start = 0.0
        if upcoming:
            start = max(times[upcoming - 1], min(now, times[upcoming] - _SHORTEST_INTERVAL))
        head = np.concatenate([[start] if upcoming else [], times[upcoming : splice + 1]])
        clock, states = [head - start], [self._motion.at(head[:-1])]
        for part in parts:
            clock.append(np.concatenate(clock)[-1] + part.times[1:])
            rows = slice(None if part is parts[-1] else -1)
            states.append((part.positions[rows], part.velocities[rows]))
        positions, velocities = map(np.vstack, zip(*states, strict=True))
        tip = self._robot.forward(positions)
        return float(start), Trajectory(
            np.concatenate(clock), positions, velocities, tip, parts[-1].branch
        )


def _braking_distance(ahead: JointPath, speed: float, limits: Limits) -> JointPath:
    """Return the shortest start of a path within which the arm can stop."""
    if not speed:
        return ahead[:1]

    def can_stop(count: int) -> bool:
        return TimeScaling(ahead[:count].stopping(), *limits).admits(speed)

    next_stop = int(ahead.stops.argmax())
    return ahead[: bisect_left(range(next_stop + 1), True, lo=2, key=can_stop)]


def _is_gentle(approach: JointPath, onward: JointPath) -> bool:
    if len(onward) < 2:
        return False
    step = onward.poses[1] - onward.poses[0]
    return bool(np.linalg.norm(step / onward.lengths[0] - approach.tangents[-1]) < _GENTLE)
