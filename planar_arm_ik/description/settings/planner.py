"""The planner node's parameters."""

from __future__ import annotations

import re
from dataclasses import KW_ONLY, dataclass, fields

import numpy as np

from ...control.goals import Rules
from ...errors import DescriptionError
from ...kernel.numeric import Array
from ...kinematics.robot import Robot
from ...planning.timing.time_scaling import DEFAULT_ACCELERATION, DEFAULT_VELOCITY, Limits
from .arm import ArmSettings
from .declaration import blaming, setting
from .shapes import SceneSettings
from .targets import TargetSettings


@dataclass(frozen=True, kw_only=True)
class ControllerSettings(ArmSettings):
    """The arm and its controller, for the nodes at either end of the trajectory topic."""

    controller: str = setting(
        'joint_trajectory_controller',
        "The trajectory controller's name. Commands go to its topic joint_trajectory.",
    )

    @property
    def trajectory_topic(self) -> str:
        """The topic on which the controller takes trajectories."""
        if not re.fullmatch(r'/?[A-Za-z_]\w*(/[A-Za-z_]\w*)*', self.controller, re.ASCII) or (
            len(self.controller) > 150
        ):
            raise DescriptionError(
                f'controller cannot be {self.controller!r:.80}; give the name that '
                '"ros2 control list_controllers" shows, such as arm_controller'
            )
        return f'{self.controller}/joint_trajectory'


@dataclass(frozen=True, kw_only=True)
class MotionSettings(ControllerSettings):
    """What the nodes that command the arm have in common."""

    max_velocity: tuple[float, ...] = setting(
        (DEFAULT_VELOCITY,), "One number or one a joint, in rad/s. A URDF's lower limit wins."
    )
    max_acceleration: tuple[float, ...] = setting(
        (DEFAULT_ACCELERATION,), "One number or one a joint, in rad/s^2. A URDF's lower limit wins."
    )
    state_timeout: float = setting(
        Rules.state_timeout,
        'Seconds after which joint states are stale.',
        bounds=(0.01, 3600),
        live=True,
    )
    tracking_tolerance: float = setting(
        Rules.tracking_tolerance,
        'A joint this far from its trajectory, in rad, is not following it.',
        bounds=(0.001, 10),
        live=True,
    )

    def limits(self, robot: Robot) -> Limits:
        """Return the limits on speed and acceleration: these, or the robot's own if lower."""
        velocity, acceleration = Limits.of(robot, self.max_velocity, self.max_acceleration)
        return Limits(
            np.minimum(velocity, [joint.velocity for joint in robot.joints]),
            np.minimum(acceleration, robot.accelerations),
        )


@dataclass(frozen=True)
class PlannerSettings(MotionSettings, SceneSettings, TargetSettings):
    """The planner node's parameters."""

    branch: str = setting(
        'any',
        'The branch to end on, or near for the pose nearest to the present one. '
        'A change moves the arm.',
        choices=('a', 'b', 'any', 'near'),
        live=True,
    )
    goal_timeout: float = setting(
        Rules.goal_timeout,
        'Seconds for which a goal waits for joint states, or for the arm to start.',
        bounds=(0.1, 3600),
        live=True,
    )
    _: KW_ONLY
    route: str = setting(
        'tip',
        'The way to a goal: the shortest for the tip, straight for the joints, or a straight line '
        'for the tip.',
        choices=('tip', 'joint', 'line'),
        live=True,
    )
    goal_tolerance: float = setting(
        Rules.goal_tolerance,
        'A joint this near its goal, in rad, has arrived. A slide gets a tenth as many metres.',
        bounds=(1e-6, 10),
        live=True,
    )
    time_limit: float = setting(
        Rules.time_limit,
        'Seconds for which a way round obstacles is searched for.',
        bounds=(0.01, 3600),
        live=True,
    )
    max_jerk: tuple[float, ...] = setting(
        (), 'One number or one a joint, in rad/s^3, for an arm that shakes. Empty is no limit.'
    )
    named_poses: tuple[str, ...] = setting(
        (), "Poses for move_joints, each as 'NAME VALUE VALUE ...', with a value for each joint."
    )

    def limits(self, robot: Robot) -> Limits:
        """Return the limits on speed and acceleration, and on jerk if there is one."""
        return Limits.of(robot, *super().limits(robot), self.max_jerk or None)

    def poses(self, robot: Robot) -> dict[str, Array]:
        """Return the named poses. Unless it is one of them, ``home`` is the robot's own."""
        with blaming('named_poses'):
            poses = dict(_named_pose(line, robot) for line in self.named_poses)
            if len(poses) < len(self.named_poses):
                raise DescriptionError('two poses have the same name; rename one')
        return {'home': robot.home, **poses}

    def rules(self) -> Rules:
        """Return the timeouts and tolerances by which a motion is judged."""
        return Rules(**{spec.name: getattr(self, spec.name) for spec in fields(Rules)})


def _named_pose(line: str, robot: Robot) -> tuple[str, Array]:
    name, *words = line.split() or ['']
    try:
        pose = np.array(words, dtype=float)
    except ValueError:
        pose = np.empty(0)
    if len(pose) != len(robot.joints) or not np.isfinite(pose).all():
        raise DescriptionError(
            f'{line!r:.80} is not a pose; write a name, and then a number for each of '
            f'{", ".join(robot.joint_names):.200}, with spaces and no commas'
        )
    if outside := robot.outside_limits(pose):
        raise DescriptionError(
            f'{name!r:.40} has {outside[0]!r} outside its limits; keep within them, in rad or m'
        )
    return name, pose
