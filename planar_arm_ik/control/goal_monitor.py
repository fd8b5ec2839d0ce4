"""Judges, from measured poses alone, what the arm has made of its commands."""

from __future__ import annotations

import math
from enum import Enum

import numpy as np

from ..kernel.numeric import Array
from ..kinematics.joints import Role
from ..kinematics.robot import Robot
from .commanded_motion import CommandedMotion
from .goals import Rules
from .speed_scaling import DelayEstimator

#: Seconds for which an arm may stand still when it ought to move.
PATIENCE = 0.5
#: Seconds for which an arm may be off its path: one late joint state proves nothing.
_STRAYING = 0.2
#: Seconds for which an arm must stay at its goal, so that one swinging through has not arrived.
_SETTLING = 0.09
#: An arm is at rest if in that time it has moved less than this share of the goal tolerance.
_STILL = 1e-3
#: A joint that has lost this many radians on its lag has a slow controller.
_NOISE = 0.01
#: Seconds between two poses, at least, for their difference to be a velocity.
_VELOCITY_SPAN = 0.04


class Verdict(Enum):
    """What the arm is seen to do. All but the first are final."""

    FOLLOWING = 'is following its trajectory'
    ARRIVED = 'has arrived'
    NEVER_STARTED = 'has not started to move'
    STOPPED = 'stopped short of its goal'
    OFF_PATH = 'left its path'
    RESTLESS = 'did not settle at its goal'
    LOST = 'was lost from sight'

    @property
    def is_failure(self) -> bool:
        """Whether the arm began a motion and did not finish it."""
        return self not in (Verdict.FOLLOWING, Verdict.ARRIVED, Verdict.NEVER_STARTED)


class GoalMonitor:
    """Follows one motion from rest to its end, through any redirections.

    Every judgement is made at the time of a measurement, never at the present time. So a paused
    clock, or a late joint state, does not look like an arm that has stopped.
    """

    def __init__(self, robot: Robot, commanded: CommandedMotion) -> None:
        #: Whether the arm has been seen to move.
        self.started = False
        #: The joints' speeds between the last looks; zero if the arm has stalled.
        self.velocity = np.zeros(len(robot.joints))
        self._names, self._commanded = robot.joint_names, commanded
        self._estimator = DelayEstimator(commanded)
        # Where the arm was last seen to move, and where it had been told to be just then.
        self._rest = self._told = commanded.latest.motion.positions[0]
        self._pose, self._time = self._rest, -math.inf  # at the last look
        # Since when the arm has been due to move, off its path, at its goal, and still.
        self._since: dict[str, float] = {}
        # A hundredth of a radian is a fair error, but a hundredth of a metre is not.
        self._units = np.array([0.1 if j.role is Role.SLIDES else 1.0 for j in robot.joints])

    @property
    def is_following(self) -> bool:
        """Whether at the last look the arm was on its path, and moving if it had to be."""
        return not self._since.keys() & {'astray', 'due'}

    def note_new_command(self) -> None:
        """Go on with a command that has joined the last."""
        self._estimator.note_new_command()

    def look(self, pose: Array, time: float, rules: Rules, must_rest: bool = False) -> Verdict:
        """Judge a pose that was measured at ``time``.

        With ``must_rest`` it is no arrival to be creeping through the goal's tolerance.
        """
        tolerance = rules.goal_tolerance * self._units
        has_moved = (abs(pose - self._rest) > tolerance / 2).any()
        if has_moved:
            self._estimator.update(pose, time, _NOISE, rules.tracking_tolerance)
        told = self._commanded.at(time - self._commanded.delay)
        if has_moved:
            self.started, self._rest, self._told = True, pose, told
            self._since.pop('due', None)
        still = self._lasted('still', (abs(pose - self._pose) <= _STILL * tolerance).all(), time)
        if time >= self._time + _VELOCITY_SPAN:
            self.velocity = (pose - self._pose) / (time - self._time) * ('due' not in self._since)
            self._pose, self._time = pose, time
        over = time >= self._commanded.latest.end
        there = over and self.is_at_goal(pose, rules)
        # Comparing motions instead of positions catches a move that is shorter than the
        # tracking tolerance, and forgives a joint that sags.
        due = 'due' in self._since or over or (abs(told - self._told) > 2 * tolerance).any()
        astray = self._commanded.deviation(pose, time) > rules.tracking_tolerance
        waited = self._lasted('due', due and not there, time)
        strayed = self._lasted('astray', astray and not there, time)
        # Noise can hide that an arm is still; then it has stayed for longer than any lag.
        settling = PATIENCE if must_rest and still < _SETTLING else _SETTLING
        if self._lasted('there', there, time) >= settling:
            return Verdict.ARRIVED
        if not self.started and (waited >= PATIENCE or strayed >= 0):
            return Verdict.NEVER_STARTED
        if waited >= PATIENCE or (strayed >= _STRAYING and waited >= _STRAYING):
            return Verdict.STOPPED
        if strayed >= _STRAYING:
            return Verdict.OFF_PATH
        if not there and time > self._commanded.latest.end + PATIENCE + rules.goal_timeout:
            return Verdict.RESTLESS
        return Verdict.FOLLOWING

    def is_at_goal(self, pose: Array, rules: Rules) -> bool:
        """Return whether every joint is within the goal tolerance of the motion's end."""
        return bool(self._errors(pose).max() <= rules.goal_tolerance)

    def shortfall(self, pose: Array, rules: Rules) -> str:
        """Name the joint that is furthest from the motion's end."""
        worst = int(self._errors(pose).argmax())
        unit = 'rad' if self._units[worst] == 1 else 'm'
        distance = self._errors(pose)[worst] * self._units[worst]
        return (
            f'{self._names[worst]!r} is {distance:.3g} {unit} from its goal, and '
            f'goal_tolerance allows {rules.goal_tolerance * self._units[worst]:g}'
        )

    def _errors(self, pose: Array) -> Array:
        return np.asarray(abs(pose - self._commanded.latest.motion.positions[-1]) / self._units)

    def _lasted(self, name: str, holds: object, time: float) -> float:
        """Return for how long a condition has held without a break, or -1 if it does not hold."""
        if not holds:
            self._since.pop(name, None)
            return -1.0
        return max(time - self._since.setdefault(name, time), 0.0)
