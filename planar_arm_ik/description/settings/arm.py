"""The parameters that describe the arm, and the robot that they build."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from typing import TypeVar

from ...errors import DescriptionError
from ...kinematics.arm import Arm
from ...kinematics.postures import DEFAULT_POSTURE, POSTURES
from ...kinematics.robot import Robot
from ..urdf import read_robot
from .declaration import blaming, converted, setting

DEFAULT_FRAME = 'base_link'

S = TypeVar('S', bound='ArmSettings')


@dataclass(frozen=True)
class ArmSettings:
    """The arm, which every node needs."""

    link_lengths: tuple[float, ...] = setting(
        (), 'Link lengths from the base, in metres. Required without a URDF.'
    )
    joint_names: tuple[str, ...] = setting((), 'One for each link; joint1, joint2, ... if empty.')
    base_frame: str = setting(
        DEFAULT_FRAME,
        "The frame that targets are solved in. With a URDF, the default means the URDF's root, "
        'and any other value names the link that the chain starts from.',
    )
    posture: str = setting(DEFAULT_POSTURE, 'How spare joints move.', choices=tuple(POSTURES))
    mirrored: bool = setting(False, 'Mirror both branches, so that elbows bend the other way.')
    robot_description: str = setting('', 'URDF text, in place of link_lengths.')
    robot_description_from_topic: bool = setting(
        False, 'Wait for the URDF on the transient-local topic robot_description.'
    )
    tip_link: str = setting('', "The URDF's link that goes to the target; optional with one leaf.")
    joint_lower_limits: tuple[float, ...] = setting(
        (), "One for each joint, in rad or m. They replace a URDF's; 0 to 0 means no limits."
    )
    joint_upper_limits: tuple[float, ...] = setting((), 'The other end of joint_lower_limits.')

    @classmethod
    def from_values(cls: type[S], values: Mapping[str, object]) -> S:
        """Check and convert those of the values that this class declares."""
        return cls().updated(values)

    def updated(self: S, values: Mapping[str, object]) -> S:
        """Return a copy with some values changed."""
        known = [spec for spec in fields(self) if spec.name in values]
        return replace(self, **{spec.name: converted(spec, values[spec.name]) for spec in known})

    @property
    def frame_prefix(self) -> str:
        """The tf prefix in ``base_frame``, which is not part of a URDF link's name."""
        prefix, slash, _ = self.base_frame.rpartition('/')
        return prefix + slash if self.robot_description else ''

    def changed(self) -> dict[str, object]:
        """Return the values that are not at their defaults."""
        pairs = ((spec, getattr(self, spec.name)) for spec in fields(self))
        return {spec.name: value for spec, value in pairs if value != spec.default}

    def robot(self) -> Robot:
        """Build the robot that these settings describe."""
        if self.robot_description:
            with blaming('robot_description'):
                base = self.base_frame.removeprefix(self.frame_prefix)
                robot = read_robot(
                    self.robot_description,
                    self.tip_link,
                    None if base == DEFAULT_FRAME else base,
                    self.posture,
                    self.mirrored,
                )
            robot = _prefixed(robot, self.frame_prefix)
        elif self.link_lengths:
            with blaming('link_lengths'):
                arm = Arm(self.link_lengths, self.posture, self.mirrored)
            with blaming('joint_names'):
                robot = replace(Robot.from_arm(arm, self.joint_names), base_link=self.base_frame)
        else:
            raise DescriptionError(
                'link_lengths is required, such as [1.0, 0.8, 0.5]; or give robot_description'
            )
        if self.joint_lower_limits or self.joint_upper_limits:
            with blaming('joint_lower_limits and joint_upper_limits'):
                return robot.with_limits(self.joint_lower_limits, self.joint_upper_limits)
        return robot


def _prefixed(robot: Robot, prefix: str) -> Robot:
    fixed = {prefix + name: pose for name, pose in robot.fixed_links.items()}
    return replace(robot, base_link=prefix + robot.base_link, fixed_links=fixed)
