"""``Servo``: the checks of a caller's arguments, around the compiled steps."""

from __future__ import annotations

import math
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from ...collision.scene import Scene
from ...errors import CollisionError, InvalidSceneError, InvalidTargetError
from ...ideal.arm import Arm
from ...kernel.numeric import Array
from ...kinematics.quaternions import Vector
from ...kinematics.robot import Robot, as_robot
from ...planning.endpoints import measured_pose
from ...planning.timing.time_scaling import Limits
from .follower import JointFollower, SceneGuard
from .step import ServoStatus, ServoStep
from .tip_control import TipControl

DEFAULT_VELOCITY = 2.0
DEFAULT_ACCELERATION = 12.0
#: A velocity past this is scaled down to it, so that nothing overflows.
_FASTEST = 1e9
_WORDS = {
    ServoStatus.FREE: '',
    ServoStatus.ORIENTATION: 'the tool cannot turn as asked',
    ServoStatus.ACCELERATION_LIMIT: 'the joints are at their limit of acceleration',
    ServoStatus.SPEED_LIMIT: '{joint} is at its top speed',
    ServoStatus.OUT_OF_REACH: 'the target is out of reach',
    ServoStatus.JOINT_LIMIT: '{joint} is at its limit',
}


class Servo:
    """Turns a stream of targets or velocities into joint positions that an arm can follow.

    Whatever it is sent, no joint passes its limits of position, speed or acceleration, and the arm
    can still brake, clear of the scene. A call that raises changes nothing. It is for one thread.

    Args:
        robot: the robot.
        pose: where it stands, at rest. A joint may be up to 0.1 rad past a limit.
        max_velocity: one number or one a joint, in rad/s or m/s. A URDF's lower limit wins.
        max_acceleration: likewise, in rad/s^2 or m/s^2.
        scene: what to keep clear of.
    """

    def __init__(
        self,
        robot: Arm | Robot,
        pose: ArrayLike,
        max_velocity: ArrayLike = DEFAULT_VELOCITY,
        max_acceleration: ArrayLike = DEFAULT_ACCELERATION,
        scene: Scene | None = None,
    ) -> None:
        self.robot = robot = as_robot(robot)
        limits = Limits.of(robot, max_velocity, max_acceleration)
        speeds = np.minimum(limits.velocity, [joint.velocity for joint in robot.joints])
        self._joints = JointFollower(
            robot.lower_limits, robot.upper_limits, speeds, limits.acceleration
        )
        self._control = TipControl(robot.near_solver.new_search(), self._joints)
        # A few poses all over the joint space, to tell which gaps are narrow in every pose.
        turns = np.outer([-2, -1, -0.3, 0.3, 1, 2], np.cos(np.arange(len(robot.joints))))
        self._poses = robot.clipped(robot.home + turns)
        self._scene: Scene | None = None
        self.scene = scene
        self.reset(pose)

    @property
    def positions(self) -> Array:
        """Where the last step left the joints."""
        return self._control.last_step().positions

    @property
    def velocities(self) -> Array:
        """The joints' velocities in the last step."""
        return self._control.last_step().velocities

    @property
    def reason(self) -> str:
        """The last step's status in words, with the joint or the obstacle; empty if it was free."""
        status, joints = self._control.last_step().status, self._joints
        if status is not ServoStatus.COLLISION:
            name = f'joint {self.robot.joint_names[joints.joint]!r}'
            return _WORDS[status].format(joint=name if joints.joint >= 0 else 'a joint')
        return str(self.contact or 'an obstacle was in the way')

    @property
    def contact(self) -> CollisionError | None:
        """The link and the obstacle that held the last step back, if any did."""
        guard, (pose, _, status) = self._joints.guard, self._control.last_step()
        if status is not ServoStatus.COLLISION or guard is None or guard.narrowest < 0:
            return None
        number, link, other = guard.blocker(pose)
        contact = CollisionError(f'{link} is held back by {other:.200}', number, other)
        contact.body, contact.pose = link, pose.tolist()
        return contact

    @property
    def scene(self) -> Scene | None:
        """What to keep clear of. It may be replaced between any two steps."""
        return self._scene

    @scene.setter
    def scene(self, scene: Scene | None) -> None:
        if not (scene is None or isinstance(scene, Scene)):
            raise InvalidSceneError(f'scene must be a Scene or None, not {scene!r:.80}')
        self._checker = None if scene is None or scene.empty else scene.checker(self.robot)
        self._scene = scene
        self._guard()

    def move(
        self,
        point: ArrayLike,
        dt: float,
        *,
        tool_angle: float | None = None,
        orientation: ArrayLike | None = None,
    ) -> ServoStep:
        """Take a step of ``dt`` seconds after a target, which is read as ``solve_from`` reads it.

        A target that moves smoothly is followed without lag, and noise on it is smoothed away. A
        far one is reached on a straight line of the joints.
        """
        return self._control.move(point, tool_angle, orientation, _seconds(dt))

    def jog(self, velocity: ArrayLike, dt: float, *, angular: ArrayLike | None = None) -> ServoStep:
        """Take a step with the tip at a velocity in the base frame, ``(x, y, z)`` or ``(x, y)``.

        ``angular`` is the tool's angular velocity in that frame, or one number for the rate of the
        tool angle; zero holds the tool. Without it the joints move least, and the tool turns.
        """
        linear = _vector('velocity', velocity, (2, 3))
        turning: Vector | float | None = None
        if isinstance(angular, Real):
            turning = _vector('angular', [angular], (1,))[0]
        elif angular is not None:
            turning = _vector('angular', angular, (3,))
        return self._control.jog(linear, turning, _seconds(dt))

    def jog_joints(self, velocities: ArrayLike, dt: float) -> ServoStep:
        """Take a step with each joint at its own velocity."""
        rates = _velocity('velocities', velocities, (len(self.robot.joints),))
        return self._control.jog_joints(rates, _seconds(dt))

    def stop(self, dt: float) -> ServoStep:
        """Take a step of braking. The arm is at rest once the step's velocities are all zero."""
        return self._control.stop(_seconds(dt))

    def reset(self, pose: ArrayLike) -> None:
        """Start again at rest, from a pose such as the measured one.

        Raises:
            JointLimitError: a joint is more than 0.1 rad past a limit.
            CollisionError: the pose collides.
        """
        start = measured_pose(self.robot, pose)
        if self._checker is not None:
            self._checker.start_at(start)
        self._control.reset(start)
        self._guard()

    def _guard(self) -> None:
        guard, reach = None, self.robot.arm.max_reach
        if self._checker is not None:
            guard = SceneGuard(self._checker.gaps, reach, self.positions, self._poses)
        self._joints.guard = guard


def _seconds(dt: float) -> float:
    if not ((type(dt) is float or isinstance(dt, Real)) and 0 < dt <= 3600):
        raise InvalidTargetError(f'dt must be over 0 and up to 3600 seconds, not {dt!r:.80}')
    return float(dt)


def _vector(name: str, values: object, sizes: tuple[int, ...]) -> Vector:
    x, y, z, *_ = *_velocity(name, values, sizes), 0.0, 0.0
    return x, y, z


def _velocity(name: str, values: object, sizes: tuple[int, ...]) -> list[float]:
    try:
        array = np.asarray(values, float)
        numbers: list[float] = array.tolist() if array.ndim == 1 else []
    except (TypeError, ValueError, OverflowError):
        numbers = []
    if len(numbers) not in sizes or not all(map(math.isfinite, numbers)):
        count = ' or '.join(map(str, sizes))
        raise InvalidTargetError(f'{name} must be {count} finite numbers, not {values!r:.80}')
    largest = max(map(abs, numbers))
    return numbers if largest <= _FASTEST else [n / largest * _FASTEST for n in numbers]
