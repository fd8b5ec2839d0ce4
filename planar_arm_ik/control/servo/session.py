"""A servo on a measured arm: when it takes the arm, when it brakes, and when it lets go."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple, Protocol

import numpy as np

from ...collision.scene import Scene
from ...errors import PlanarArmError
from ...kernel.numeric import Array
from ...kinematics.joints import Joint, Role
from ...kinematics.quaternions import Vector
from ...kinematics.robot import Robot
from ...planning.timing.time_scaling import Limits
from ..status import Status
from .follower import JointFollower
from .servo import Servo
from .step import ServoStatus, ServoStep

#: The arm is compared with every command of this many seconds, since it takes a while to answer.
_LATENCY = 0.15
#: Seconds for which an arm may go on settling after its last command.
_SETTLING = 1.0
#: Seconds in which a node that is at rest hands the arm over.
_HANDSHAKE = 0.5
#: As shares of the tracking tolerance: an arm that is as near has arrived, or has only sagged.
_ARRIVED, _SAGGED = 0.05, 0.25
#: The speed and acceleration of a joint beside the arm, in lengths of its travel or in turns.
_SIDE_SPEED, _SIDE_ACCELERATION = 2.0, 20.0


class Lock(Protocol):
    """The right to command the arm."""

    rival: str

    def acquire(self) -> bool:
        """Take it, and return whether that worked."""

    def release(self) -> None:
        """Give it up."""


class Command(NamedTuple):
    """What to do in each step until a time. One that ``persists`` lasts until the arm rests."""

    source: str
    step: Callable[[Servo, float], ServoStep]
    expires: float
    target: Vector | None = None
    persists: bool = False


class Setpoint(NamedTuple):
    """The positions and velocities of the arm's joints, then of those beside it."""

    positions: Array
    velocities: Array
    #: In which each would come to rest. The arm's joints share one, so they keep to a free line.
    braking_times: Array
    #: Whether a joint is arriving on a limit, which a controller's cubics could take it past.
    is_arriving: bool = False

    def braking(self) -> list[tuple[float, Array, Array]]:
        """Return the time, positions and velocities whenever some joints have come to rest."""
        times, states = np.maximum(self.braking_times, 1e-6), []
        for time in np.unique(times[self.braking_times > 0].round(6)).tolist():
            shares = np.where(time > times - 1e-6, 1.0, time / times)
            travel = self.velocities * self.braking_times * shares * (1 - shares / 2)
            states.append((time, self.positions + travel, self.velocities * (1 - shares)))
        return states


class ServoSession:
    """Feeds a :class:`Servo` the newest command, for as long as the arm is seen to follow.

    ``beside`` are other joints that the controller owns, such as a gripper's. They keep still
    unless they are jogged.
    """

    def __init__(
        self, robot: Robot, limits: Limits, beside: Sequence[Joint], lock: Lock, status: Status
    ) -> None:
        self.servo = Servo(robot, robot.home, limits.velocity, limits.acceleration)
        self.joints = [*robot.joints, *beside]
        self.command: Command | None = None
        self.is_engaged, self.step_status = False, ServoStatus.FREE
        self._count, self._lock, self._status = len(robot.joints), lock, status
        lower, upper, speed = (
            np.array([(j.lower, j.upper, j.velocity) for j in beside]).reshape(-1, 3).T
        )
        travel = np.clip(upper - lower, 1e-3, math.tau)
        accelerations = _SIDE_ACCELERATION * travel
        self._side = JointFollower(
            lower, upper, np.minimum(speed, _SIDE_SPEED * travel), accelerations
        )
        self._accelerations = np.concatenate([limits.acceleration, accelerations])
        self._ends = np.transpose([(joint.lower, joint.upper) for joint in self.joints])
        self._units = np.array([0.1 if j.role is Role.SLIDES else 1.0 for j in self.joints])
        self._side_rates: list[float] = []
        self._side_expires = self._active_at = -math.inf
        self._asked_at = math.inf
        self._history: deque[tuple[float, Array]] = deque()
        self._left_at = np.full(len(self.joints), math.nan)  # the measured pose, on letting go
        self._fault, self._must_hold = '', False

    @property
    def is_wanted(self) -> bool:
        """Whether there is a command to follow."""
        return bool(self.command or self._side_rates)

    def order(self, command: Command) -> None:
        """Follow a command in place of the last."""
        self.command = command

    def withdraw(self, source: str) -> None:
        """Brake, if the present command is from this source."""
        if self.command and self.command.source == source:
            self.command = None

    def jog_beside(self, rates: Mapping[str, float], expires: float) -> None:
        """Move the joints beside the arm, whatever the arm does."""
        wanted = [rates.get(joint.name, 0.0) for joint in self.joints[self._count :]]
        self._side_rates, self._side_expires = wanted if any(wanted) else [], expires

    def drop(self, problem: str = '') -> None:
        """Forget every command, so that the arm brakes."""
        self.command, self._side_rates = None, []
        if problem:
            self._status.warn(problem)

    def forget(self) -> None:
        """Let go at once, since the clock was reset and the arm may be anywhere."""
        self.drop()
        self._let_go(np.full(len(self.joints), math.nan))

    def step(
        self, now: float, dt: float, measured: Array | str, scene: Scene | str, tolerance: float
    ) -> Setpoint | None:
        """Return what to send, if anything. The pose or the scene may be why it is not known."""
        self._expire(now)
        tolerances = tolerance * self._units
        problem = self._fault or next((x for x in (measured, scene) if isinstance(x, str)), '')
        try:
            if not isinstance(scene, str) and scene is not self.servo.scene:
                self.servo.scene = scene
            if self.is_wanted and not (problem or self.is_engaged or isinstance(measured, str)):
                problem = self._engage(now, measured, tolerances)
        except PlanarArmError as error:
            problem = str(error)
        if self.is_engaged and not self._lock.acquire():
            self.forget()
        if problem and (self.is_wanted or self.is_engaged):
            self._status.warn(problem)
        if not self.is_engaged:
            if not (self.is_wanted and self._lock.rival):
                self._lock.release()
                self._asked_at = math.inf
            return None

        if not isinstance(measured, str):
            self._watch(now, measured, tolerances)
        is_driven = self.is_wanted and not (problem or self._fault)
        self._advance(dt, is_driven, measured, tolerances)
        setpoint = self._setpoint()
        setpoint = setpoint._replace(is_arriving=self._is_arriving(setpoint, dt))
        self._history.append((now, setpoint.positions))
        if is_driven or setpoint.velocities.any():
            self._active_at = now
            return setpoint
        return self._settle(now, setpoint, measured, tolerances)

    def _expire(self, now: float) -> None:
        if (command := self.command) and now > command.expires:
            is_moving = self.is_engaged and abs(self.servo.velocities).max() > 1e-6
            if not (command.persists and is_moving and not self._fault):
                self.command = None
        if now > self._side_expires:
            self._side_rates = []
        if not (self.is_wanted or self.is_engaged):
            self._fault = ''

    def _engage(self, now: float, measured: Array, tolerances: Array) -> str:
        """Take the arm and start from where it is, or return why not."""
        if not self._lock.acquire():
            self._asked_at = min(self._asked_at, now)
            is_refused = now > self._asked_at + _HANDSHAKE
            return f'commands are dropped while {self._lock.rival} has the arm' * is_refused
        # To start from a pose that has only sagged, or from a gripper that is closed on something,
        # would lower the arm, or loosen the grip, at every start.
        commanded, count = self._setpoint().positions, self._count
        keeps = abs(measured - self._left_at) <= _ARRIVED * tolerances
        keeps[:count] = (keeps & (abs(measured - commanded) <= _SAGGED * tolerances))[:count].all()
        start = np.where(keeps, commanded, measured)
        self.servo.reset(start[:count])
        self._side.reset(start[count:])
        self._history.clear()
        self.is_engaged, self._asked_at = True, math.inf
        return ''

    def _watch(self, now: float, measured: Array, tolerances: Array) -> None:
        history = self._history
        while len(history) > 1 and history[1][0] < now - _LATENCY:
            history.popleft()
        if history and not self._must_hold:
            recent = np.array([positions for _, positions in history])
            behind = abs(measured - np.clip(measured, recent.min(axis=0), recent.max(axis=0)))
            self._check(behind, tolerances)

    def _check(self, behind: Array, tolerances: Array) -> None:
        worst = int((behind / tolerances)[: self._count].argmax())
        if behind[worst] > tolerances[worst]:
            self._must_hold, self._fault = True, (
                f'the arm does not follow: joint {self.joints[worst].name!r} is '
                f'{behind[worst]:.2f} from its command. Check that the controller is active and '
                'the arm is free; pause the commands to resume'
            )  # fmt: skip
            self._status.warn(self._fault)

    def _advance(
        self, dt: float, is_driven: bool, measured: Array | str, tolerances: Array
    ) -> None:
        rates = np.zeros(len(self.joints) - self._count)
        if is_driven and self._side_rates and not isinstance(measured, str):
            lead = np.sign(self._side_rates) * (self._side.state()[0] - measured[self._count :])
            rates = np.where(lead < tolerances[self._count :], self._side_rates, 0.0)
        self._side.jog(rates.tolist(), dt)
        step = self.command.step if is_driven and self.command else Servo.stop
        self.step_status = step(self.servo, dt).status
        if is_driven:
            self._status.recover('the arm follows its commands')

    def _setpoint(self) -> Setpoint:
        positions, velocities = self._side.state()
        positions = np.concatenate([self.servo.positions, positions])
        velocities = np.concatenate([self.servo.velocities, velocities])
        times = abs(velocities) / self._accelerations
        for some in np.split(times, [self._count]):  # each was checked only for its own braking
            some[:] = some.max(initial=0.0)
        return Setpoint(positions, velocities, times)

    def _is_arriving(self, setpoint: Setpoint, dt: float) -> bool:
        """Return whether a joint that has just moved would come to rest close to a limit."""
        stops = setpoint.positions + setpoint.velocities * setpoint.braking_times / 2
        moves = setpoint.positions - self._history[0][1] if self._history else setpoint.velocities
        rooms = np.where(moves > 0, self._ends[1] - stops, stops - self._ends[0])
        zones = (abs(setpoint.velocities) + self._accelerations * dt) * dt
        return bool(((moves != 0) & (rooms < zones)).any())

    def _settle(
        self, now: float, setpoint: Setpoint, measured: Array | str, tolerances: Array
    ) -> Setpoint | None:
        """Let go of an arm that has arrived. One that has not is told to stay where it is."""
        if isinstance(measured, str):
            self._let_go(np.full(len(self.joints), math.nan))
            return setpoint
        behind, count = abs(measured - setpoint.positions), self._count
        if not self._must_hold and (behind > _ARRIVED * tolerances)[:count].any():
            if now < self._active_at + _SETTLING:
                return setpoint
            self._check(behind, _SAGGED * tolerances)
        if self._must_hold:  # or it would leap to its command as soon as it could
            setpoint.positions[:count] = measured[:count]
        self._let_go(measured)
        return setpoint

    def _let_go(self, measured: Array) -> None:
        self.is_engaged = self._must_hold = False
        self._left_at, self.step_status = measured, ServoStatus.FREE
        self._lock.release()
