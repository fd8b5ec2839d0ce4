"""An arm behind a trajectory controller: command it, look at it, and stop it."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace

from ..kernel.numeric import Array
from ..kinematics.robot import Robot
from ..planning.timing.time_scaling import Limits
from .commanded_motion import Command, CommandedMotion, Proposal
from .goal_monitor import GoalMonitor, Verdict
from .goals import Rules
from .measured_pose import Readings

#: A clock that has not moved for this many seconds is paused.
_PAUSE = 2.0


class ControlledArm:
    """Knows nothing of goals. The arguments are those of the executive."""

    def __init__(
        self,
        robot: Robot,
        limits: Limits,
        readings: Readings,
        send: Callable[[Command], object],
        clock: Callable[[], float],
        steady: Callable[[], float],
    ) -> None:
        self.readings, self.commanded = readings, CommandedMotion(robot, limits)
        #: Judges the motion under way or, once that is over, the last one.
        self.monitor: GoalMonitor
        #: Whether a motion is under way, and whether that is only to come to rest.
        self.is_moving = self.is_braking = False
        #: Whether it is to be halted as soon as it is seen.
        self.owes_halt = False
        #: Where it last arrived, until it is next commanded.
        self.arrived_at: Array | None = None
        self._robot, self._send, self._clock, self._steady = robot, send, clock, steady
        self._is_halting = False
        # On the steady clock: when the arm was last seen, and when its clock last moved.
        self._seen_at = self._ticked_at = steady()
        self._time = math.nan

    @property
    def pause(self) -> str:
        """Why a motion does not go on, if the clock is the cause."""
        if self.is_moving and self._steady() - self._ticked_at > _PAUSE:
            return 'the clock stands still; the motion goes on when it runs again'
        return ''

    def blindness(self, rules: Rules) -> str:
        """Return why the arm can't be seen, or nothing if it can."""
        now = self._clock()
        problem = self.readings.problem(now, rules.state_timeout)
        return problem or ('' if now else 'there is no time yet; publish /clock, or let it run')

    def follow(self, proposal: Proposal) -> Command:
        """Send a trajectory."""
        command = self.commanded.commit(proposal, self._clock())
        self._issue(command, is_joined=proposal.offset is not None, is_braking=False)
        return command

    def brake(self, rules: Rules) -> None:
        """Bring a motion to rest: on its path, if that is where the arm is."""
        if not self.is_moving or self.is_braking:
            return
        if not (self.monitor.is_following or self.blindness(rules)):
            self.halt(rules)
        else:
            now = self._clock()
            command = self.commanded.commit(self.commanded.braking(now), now)
            self._issue(command, is_joined=True, is_braking=True)

    def halt(self, rules: Rules) -> None:
        """Stop the arm wherever it is. If it can't be seen, brake on its path."""
        now, readings = self._clock(), self.readings
        if not self.blindness(rules):
            stop = self.commanded.halting(readings.pose, self.monitor.velocity, readings.time, now)
            self._issue(stop, is_joined=False, is_braking=True)
            self._is_halting = True
        elif now < self.commanded.latest.end:
            self._send(self.commanded.commit(self.commanded.braking(now), now))

    def forget(self, then_halt: bool) -> None:
        """Drop all that has a time. A halt has to wait until the arm is seen again."""
        self.owes_halt |= then_halt and self.is_moving
        self.is_moving = self.is_braking = False
        self.readings.forget()

    def look(self, rules: Rules) -> Verdict | None:
        """Return what the arm is seen to do, or None if there is nothing new to tell."""
        if (now := self._clock()) != self._time:
            self._time, self._ticked_at = now, self._steady()
        if self.blindness(rules):
            is_lost = self.is_moving and self._steady() - self._seen_at > rules.goal_timeout
            verdict = Verdict.LOST if is_lost else None
        elif self.owes_halt:
            self.owes_halt, verdict = False, None
            self.monitor = GoalMonitor(self._robot, self.commanded)
            self.halt(rules)
        elif self.is_moving:
            self._seen_at = self._steady()
            rules = replace(rules, goal_timeout=0.0) if self._is_halting else rules
            verdict = self.monitor.look(
                self.readings.pose, self.readings.time, rules, must_rest=self.is_braking
            )
        else:
            return None
        if verdict in (None, Verdict.FOLLOWING):
            return verdict
        self.is_moving = self.is_braking = False
        return None if self._is_halting else verdict  # nothing more can be done about a halt

    def _issue(self, command: Command, is_joined: bool, is_braking: bool) -> None:
        self._send(command)
        if is_joined:
            self.monitor.note_new_command()
        else:
            self.monitor = GoalMonitor(self._robot, self.commanded)
        self.is_moving, self.is_braking, self._is_halting = True, is_braking, False
        self.arrived_at, self._seen_at = None, self._steady()
