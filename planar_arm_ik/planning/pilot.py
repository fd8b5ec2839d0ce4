"""Keeps track of the motion under way, so that each command continues from the last."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ..errors import PlanningError
from ..kinematics.numeric import Array
from ..kinematics.robot import Robot
from . import steering
from .timing import Limits
from .trajectory import Trajectory

#: Seconds that a command is given to reach the controller.
DELIVERY = 0.05
#: An arm this many radians from its trajectory is still following it.
DEFAULT_TRACKING_TOLERANCE = 0.2
#: An arm this many seconds behind its trajectory is still following it.
_LAG = 0.25


class Pilot:
    """Turns goals and measured poses into trajectories that never jump."""

    def __init__(self, robot: Robot, limits: Limits) -> None:
        self.tolerance = DEFAULT_TRACKING_TOLERANCE
        self._robot, self._limits = robot, limits
        self._commands: list[tuple[float, Trajectory]] = []  # recent ones, each after its start

    def is_on_course(self, pose: Array, now: float) -> bool:
        """Return whether the arm is where it was commanded to be, now or a moment ago."""
        if not self._commands or now < self._commands[-1][0] - 2 * DELIVERY:  # or time was reset
            return False
        nearest, until = np.inf, now
        for start, motion in reversed(self._commands):
            times = np.linspace(min(now - _LAG, until), until, 16) - start
            nearest = min(nearest, abs(motion.at(times)[0] - pose).max(axis=1).min())
            until = min(until, start)
        return bool(nearest <= self.tolerance)

    def steer(
        self, pose: Array, goal: Array, branch: str, clock: Callable[[], float]
    ) -> tuple[float, Trajectory]:
        """Return the next command, and the time at which it starts.

        An arm that is following a motion is redirected. One that is at rest, or is not following,
        starts from its measured pose.
        """
        now = clock()
        moving = any(now < start + old.duration + _LAG for start, old in self._commands[-1:])
        if moving and self.is_on_course(pose, now):
            command = self._redirected(goal, branch, clock)
        else:
            motion = steering.from_pose(self._robot, pose, goal, branch, self._limits)
            command, self._commands = (clock() + DELIVERY, motion), []
        recent = sum(start > now - _LAG for start, _ in self._commands)
        self._commands = [*self._commands[-recent - 1 :], command]
        return command

    def _redirected(
        self, goal: Array, branch: str, clock: Callable[[], float]
    ) -> tuple[float, Trajectory]:
        began, old = self._commands[-1]
        lead = 2 * DELIVERY
        for _ in range(4):
            now = clock()
            offset, motion = steering.redirect(
                self._robot, old, now - began, lead, goal, branch, self._limits
            )
            spent = clock() - now
            if spent + DELIVERY <= lead:
                return began + offset, motion
            lead = 2 * (spent + DELIVERY)  # the arm would have passed the place to turn off
        raise PlanningError('planning is too slow to redirect this motion; send the goal again')
