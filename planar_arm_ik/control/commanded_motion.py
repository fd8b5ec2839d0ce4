"""Keeps track of the motion under way, so that each command continues from the last."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..errors import PlanningError
from ..kernel.numeric import Array
from ..kinematics.robot import Robot
from ..planning import replanning as steering
from ..planning.time_scaling import Limits
from ..planning.trajectory import Trajectory

#: Seconds that a command is given to reach the controller.
DELIVERY = 0.05
#: An arm this many radians from its trajectory is still following it.
DEFAULT_TRACKING_TOLERANCE = 0.2
#: An arm this many seconds behind its trajectory is still following it.
_LAG = 0.25
#: Seconds between the end of a search and the sending of its result.
_HANDOVER = 0.015
#: Seconds for which a replaced command is kept, since a joint state tells of the past.
_MEMORY = 2.0


class Command(NamedTuple):
    """A motion, and the time at which it starts."""

    start: float
    motion: Trajectory

    @property
    def end(self) -> float:
        """The time at which the motion is over."""
        return self.start + self.motion.duration


class Proposal(NamedTuple):
    """A motion that is not sent yet. One from rest has no start, as it can begin at any time."""

    motion: Trajectory
    start: float | None = None
    #: Sent after this time, it would find the arm past the place where it turns off.
    expires: float = math.inf


class Pilot:
    """Turns goals and measured poses into trajectories that never jump."""

    def __init__(self, robot: Robot, limits: Limits) -> None:
        self.tolerance = DEFAULT_TRACKING_TOLERANCE
        self._robot, self._limits = robot, limits
        self._commands: tuple[Command, ...] = ()  # recent ones, the newest last

    def commanded(self, times: ArrayLike) -> Array:
        """Return where the arm was told to be, at one recent time or many."""
        when = np.asarray(times, dtype=float)
        (start, motion), *later = self._commands
        poses = motion.at(when - start)[0]
        for start, motion in later:
            poses = np.where((when >= start)[..., None], motion.at(when - start)[0], poses)
        return poses

    def deviation(self, pose: Array, now: float) -> Array:
        """Return each joint's distance from the nearest pose commanded now or a moment ago."""
        errors = abs(self.commanded(np.linspace(now - _LAG, now, 64)) - pose)
        return np.asarray(errors[errors.max(axis=1).argmin()])

    def is_on_course(self, pose: Array, now: float) -> bool:
        """Return whether the arm is where it was commanded to be, now or a moment ago."""
        if not self._commands or now < self._commands[-1].start - 2 * DELIVERY:  # or time was reset
            return False
        return bool(self.deviation(pose, now).max() <= self.tolerance)

    def steer(
        self, pose: Array, goal: Array, branch: str, clock: Callable[[], float]
    ) -> tuple[float, Trajectory]:
        """Return the next command, and the time at which it starts.

        An arm that is following a motion is redirected. One that is at rest, or is not following,
        starts from its measured pose.
        """
        now = clock()
        moving = any(now < old.end + _LAG for old in self._commands[-1:])
        if moving and self.is_on_course(pose, now):
            proposal = self.redirection(goal, branch, clock)
        else:
            proposal = self.departure(pose, goal, branch)
        if clock() > proposal.expires:
            raise PlanningError('planning is too slow to redirect this motion; send the goal again')
        return self.commit(proposal, clock())

    def departure(
        self, pose: Array, goal: Array, branch: str, speed: float = 1.0, **options: Any
    ) -> Proposal:
        """Plan from rest, at a fraction ``speed`` of the full pace. The options are ``plan``'s."""
        limits = self._slowed(speed)
        return Proposal(steering.from_pose(self._robot, pose, goal, branch, limits, **options))

    def redirection(
        self,
        goal: Array,
        branch: str,
        clock: Callable[[], float],
        speed: float = 1.0,
        **options: Any,
    ) -> Proposal:
        """Plan a turn off the last command. Like :meth:`departure`, this changes nothing here."""
        (began, old), limits = self._commands[-1], self._slowed(speed)
        lead, options['old_limits'] = 2 * DELIVERY, self._limits
        for _ in range(4):
            now = clock()
            offset, motion = steering.redirect(
                self._robot, old, now - began, lead, goal, branch, limits, **options
            )
            proposal = Proposal(motion, began + offset, now + lead - DELIVERY)
            if clock() + _HANDOVER <= proposal.expires:
                break
            lead = 2 * (clock() - now + DELIVERY)
        return proposal

    def stop(self, now: float) -> Proposal:
        """Plan the quickest stop on the path of the last command."""
        began, old = self._commands[-1]
        offset, motion = steering.brake(self._robot, old, now - began, 2 * DELIVERY, self._limits)
        return Proposal(motion, began + offset)

    def commit(self, proposal: Proposal, now: float) -> Command:
        """Make a proposal the command that the arm is expected to follow."""
        if proposal.start is None:
            self._commands = (Command(now + DELIVERY, proposal.motion),)
        else:
            recent = sum(old.start > now - _MEMORY for old in self._commands)
            kept = self._commands[-recent - 1 :]
            self._commands = (*kept, Command(proposal.start, proposal.motion))
        return self._commands[-1]

    def _slowed(self, speed: float) -> Limits:
        return Limits(self._limits.velocity * speed, self._limits.acceleration * speed**2)
