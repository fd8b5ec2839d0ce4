"""What the arm has been told to do, so that each trajectory continues from the last."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..kernel.numeric import Array
from ..kinematics.robot import Robot
from ..planning import replanning
from ..planning.timing.time_scaling import Limits
from ..planning.trajectory import Trajectory
from .goals import Goal, Order, Rules

#: Seconds that a command is given to reach the controller.
DELIVERY = 0.05
#: And for each of its samples, to be written into a message and carried.
_PER_SAMPLE = 1e-4
#: An arm this many seconds behind its trajectory is still following it.
LAG = 0.25
#: Seconds between the end of a search and the sending of its result.
_HANDOVER = 0.015
#: Seconds for which a replaced command is kept, since a joint state tells of the past.
_MEMORY = 2.0


class Command(NamedTuple):
    """A trajectory, and the time at which it starts."""

    start: float
    motion: Trajectory

    @property
    def end(self) -> float:
        """The time at which the motion is over."""
        return self.start + self.motion.duration


class Proposal(NamedTuple):
    """A trajectory that is not sent yet."""

    motion: Trajectory
    #: Seconds into the latest command at which it takes over; None if it starts from rest.
    offset: float | None = None
    #: Sent after this time, it would find the arm past the place where it turns off.
    expires: float = math.inf


class CommandedMotion:
    """The recent commands, and new ones that join them without a jump."""

    def __init__(self, robot: Robot, limits: Limits) -> None:
        #: Seconds by which the controller has fallen behind the schedule of the latest command.
        self.delay = 0.0
        self._robot, self._limits = robot, limits
        self._commands: list[Command] = []  # the newest last

    @property
    def latest(self) -> Command:
        """The command that the controller is carrying out, as late as it is."""
        start, motion = self._commands[-1]
        return Command(start + self.delay, motion)

    def at(self, times: ArrayLike) -> Array:
        """Return where the schedule has the arm, at one recent time or many."""
        when = np.asarray(times, dtype=float)
        (start, motion), *later = self._commands
        poses = motion.at(when - start)[0]
        for start, motion in later:
            poses = np.where((when >= start)[..., None], motion.at(when - start)[0], poses)
        return poses

    def deviation(self, pose: Array, time: float) -> float:
        """Return the worst joint's distance from a pose commanded then or a moment before."""
        poses = self.at(time - self.delay - np.linspace(0, LAG, 64))
        return float(abs(poses - pose).max(axis=1).min())

    def propose(
        self, order: Order, pose: Array | None, clock: Callable[[], float], **options: Any
    ) -> Proposal:
        """Plan from rest at ``pose`` or, if that is None, a turn off the latest command.

        This changes nothing, so it may run in another thread. The options are ``plan_from``'s.
        """
        goal = order.goal
        options |= {
            'orientation': goal.orientation,
            'route': goal.route,
            'tip_speed': order.tip_speed,
        }
        problem = order.given or goal.point, goal.branch, self._limits.slowed(goal.speed)
        if pose is not None:
            return Proposal(replanning.from_pose(self._robot, pose, *problem, **options))
        (began, old), lead = self.latest, 2 * DELIVERY
        for _ in range(4):
            now = clock()
            offset, motion = replanning.redirect(
                self._robot, old, now - began, lead, *problem, old_limits=self._limits, **options
            )
            proposal = Proposal(motion, offset, now + lead - DELIVERY)
            if clock() + _HANDOVER <= proposal.expires:
                break
            lead = 2 * (clock() - now + DELIVERY)
        return proposal

    def braking(self, now: float) -> Proposal:
        """Plan the quickest stop on the path of the latest command."""
        began, old = self.latest
        offset, motion = replanning.brake(self._robot, old, now - began, 2 * DELIVERY, self._limits)
        return Proposal(motion, offset)

    def commit(self, proposal: Proposal, now: float) -> Command:
        """Make a proposal the command that the arm is expected to follow."""
        motion = proposal.motion
        if proposal.offset is None:
            self._commands = [Command(now + DELIVERY + _PER_SAMPLE * len(motion.times), motion)]
        else:
            count = 1 + sum(old.start > now - _MEMORY for old in self._commands)
            kept = [Command(old.start + self.delay, old.motion) for old in self._commands[-count:]]
            self._commands = [*kept, Command(self.latest.start + proposal.offset, motion)]
        self.delay = 0.0
        return self.latest

    def halting(self, pose: Array, velocity: Array, time: float, now: float) -> Command:
        """Commit to a straight stop from a state that was measured at ``time``, on no path."""
        robot, limits = self._robot, self._limits
        velocity = np.clip(velocity, -limits.velocity, limits.velocity)
        coasting = max(now - time, 0.0) + DELIVERY
        braking = max(float((abs(velocity) / limits.acceleration).max()), DELIVERY)
        travel = np.array([[0.0], [coasting], [coasting + braking / 2]])
        bounds = np.minimum(robot.lower_limits, pose), np.maximum(robot.upper_limits, pose)
        velocity = (np.clip(pose + velocity * travel[-1], *bounds) - pose) / travel[-1]
        times, poses = np.array([0.0, coasting, coasting + braking]), pose + velocity * travel
        velocities = np.array([velocity, velocity, np.zeros_like(pose)])
        motion = Trajectory(times, poses, velocities, robot.forward(poses), None)
        self._commands, self.delay = [Command(time, motion)], 0.0
        return self.latest

    def steer(self, pose: Array, point: Array, branch: str, clock: Callable[[], float]) -> Command:
        """Propose and commit in one call, for a caller that can wait for the search."""
        is_moving = self._commands and clock() < self.latest.end + LAG
        follows = is_moving and self.deviation(pose, clock()) <= Rules.tracking_tolerance
        order = Order(Goal(point, branch=branch))
        return self.commit(self.propose(order, None if follows else pose, clock), clock())


Pilot = CommandedMotion  # its released name
