"""Give a joint path its times."""

from __future__ import annotations

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...errors import PlanningError
from ...ideal.arm import Arm
from ...kernel.numeric import Array
from ...kinematics.robot import Robot
from ...spelling import spell
from ..endpoints import Choice
from ..joint_path import JointPath
from ..paths.tip_path import joint_units
from ..request import Job
from ..trajectory import States, Trajectory
from .jerk import Bounds, drive
from .tip_speed import TipSpeed
from .topp_ra import TimeScaling

DEFAULT_VELOCITY = 1.0
DEFAULT_ACCELERATION = 4.0


class _Limits(NamedTuple):
    velocity: Array
    acceleration: Array


class Limits(_Limits):
    """Each joint's largest speed and acceleration; and its largest jerk, if that is limited."""

    jerk: Array | None = None

    def __new__(cls, velocity: Array, acceleration: Array, jerk: Array | None = None) -> Limits:
        """Keep the jerk beside the tuple, which programs unpack as a pair."""
        limits = super().__new__(cls, velocity, acceleration)
        limits.jerk = jerk
        return limits

    @classmethod
    def of(
        cls,
        robot: Robot,
        velocity: ArrayLike | None,
        acceleration: ArrayLike,
        jerk: ArrayLike | None = None,
    ) -> Limits:
        """Check one number, or one a joint.

        No velocity means the default, or the URDF's if lower. Its lower acceleration always wins.
        """
        if velocity is None:
            velocity = [min(DEFAULT_VELOCITY, joint.velocity) for joint in robot.joints]
        count = len(robot.joints)
        return cls(
            _each('max_velocity', velocity, count),
            np.minimum(_each('max_acceleration', acceleration, count), robot.accelerations),
            None if jerk is None else _each('max_jerk', jerk, count),
        )

    def slowed(self, share: float) -> Limits:
        """Return the limits of the same motion at a share of its speed."""
        jerk = None if self.jerk is None else self.jerk * share**3
        return Limits(self.velocity * share, self.acceleration * share**2, jerk)

    def bounds(self, robot: Robot) -> Bounds:
        """Return these limits, which include one on jerk, with those on position."""
        assert self.jerk is not None
        return Bounds(robot.lower_limits, robot.upper_limits, *self, self.jerk)


def timed(arm: Arm | Robot, choice: Choice, limits: Limits, job: Job) -> Trajectory:
    """Drive a joint path from rest to rest, as fast as the limits and any tip speed allow."""
    path, tip = choice.path, None
    if job.options.tip_speed and len(path) > 1:
        tip = TipSpeed(arm.forward, job.options.tip_speed)
    if limits.jerk is not None and len(path) > 1:
        motion = _with_jerk(arm, choice, limits, tip, job)
    else:
        states = _at_tip_speed(path, limits, tip) if tip else fastest(path, limits)
        motion = Trajectory(*states, arm.forward(path.poses), choice.branch)
    return motion.noting(0.0, tip.slowdowns(motion)) if tip else motion


def fastest(
    path: JointPath, limits: Limits, speed: float = 0.0, ceilings: Array | None = None
) -> States:
    """Drive a path within the limits on velocity and acceleration, entering it at ``speed``."""
    speeds = TimeScaling(path, *limits, ceilings).speeds(speed)
    return States(path.times(speeds), path.poses, speeds[:, None] * path.tangents)


def _at_tip_speed(path: JointPath, limits: Limits, tip: TipSpeed) -> States:
    """Give the tip its speed at each pose, and less where a cubic would then be too fast."""
    ceilings = tip.ceilings(path)
    for _ in range(20):
        times, positions, velocities = states = fastest(path, limits, 0.0, ceilings)
        if (excess := tip.excess(*states)).max() <= 1:
            return states
        worse = np.maximum(np.append(excess, 0.0), np.append(0.0, excess))
        lower = np.linalg.norm(velocities, axis=1) / np.maximum(1.001 * worse, 1.0)
        ceilings = np.where(worse > 1, lower, ceilings)
    return States(times * excess.max(), positions, velocities / excess.max())


def _with_jerk(
    arm: Arm | Robot, choice: Choice, limits: Limits, tip: TipSpeed | None, job: Job
) -> Trajectory:
    """Drive from stop to stop. The spline is not quite the path, so it is proved anew."""
    path, bounds, blocks = choice.path, limits.bounds(job.robot), []
    for share in 0.5, 0.05, 0.005:
        levers, parts = 1 / (share * job.fineness.error * joint_units(job.robot)), []
        for first, last in pairwise(path.stops.nonzero()[0]):
            job.check_in(0.8 + 0.2 * first / len(path))
            states = drive(path[first : last + 1].passable(), bounds, levers, tip, job.check_in)
            parts.append(Trajectory(*states, arm.forward(states.positions), choice.branch))
        motion = Trajectory.then(*parts)
        if job.checker is None or (error := job.checker.on_trajectory(motion)) is None:
            return motion
        blocks.append(error)
    raise blocks[0]


def _each(name: str, value: ArrayLike, count: int) -> Array:
    try:
        values = np.full(count, value, float)
    except (TypeError, ValueError):
        raise PlanningError(
            f'{spell(name)} must be one number, or one for each of the {count} joints, '
            f'not {value!r:.80}'
        ) from None
    if not all(1e-9 <= each <= 1e9 for each in values.tolist()):
        raise PlanningError(f'{spell(name)} must be positive, from 1e-9 to 1e9, not {value!r:.80}')
    return values
