"""The parameters that describe the arm, and the robot that they build."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, fields, replace
from functools import cached_property
from pathlib import Path
from typing import TypeVar

import numpy as np

from ...errors import DescriptionError
from ...ideal.arm import Arm
from ...ideal.postures import DEFAULT_POSTURE, POSTURES
from ...kinematics.joints import named_joints
from ...kinematics.robot import Robot
from ...spelling import Dialect, present_dialect, spell
from ..dimensions import KINDS, Dimensions
from ..solids.mesh_paths import with_absolute_meshes
from ..urdf.couplings import with_couplings
from ..urdf.document import parse, read_expanded, read_urdf
from ..urdf.loader import read_robot
from .declaration import blaming, converted, named_values, setting

DEFAULT_FRAME = 'base_link'
_DIMENSIONS = ('shoulder_offset', 'hand_offset', 'wrist', 'joint_zeros', 'joint_directions')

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
        'The frame that targets are solved in, with any tf prefix. With a URDF, the default means '
        "the URDF's root, and any other value names the link that the chain starts from.",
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
    _: KW_ONLY
    base_link: str = setting(
        '', "Exactly the URDF's link that the chain starts from. It wins over base_frame's."
    )
    keep_limits: bool | None = setting(
        None,
        'Solve within the joint limits. If unset, only an arm with a turret, a roll, a tilted '
        'wrist, a linkage, a lift, a rail or held joints does.',
    )
    hold_joints: tuple[str, ...] = setting((), 'Joints of the URDF to keep still.')
    hold_values: tuple[float, ...] = setting((), 'The value of each of hold_joints, in rad or m.')
    urdf_file: str = setting('', 'A URDF or xacro file, in place of robot_description.')
    xacro_args: tuple[str, ...] = setting((), 'Arguments for xacro, each as name=value.')
    arm_kind: str = setting('planar', 'The kind of arm that link_lengths describe.', choices=KINDS)
    shoulder_offset: tuple[float, ...] = setting(
        (), "With link_lengths: the shoulder's x, y and z in the base frame."
    )
    hand_offset: tuple[float, ...] = setting(
        (), "With link_lengths: x, y and z from the last link's end to the wrist, or to the tip."
    )
    wrist: bool = setting(False, 'With link_lengths: whether a last joint turns the tool.')
    joint_zeros: tuple[float, ...] = setting(
        (), "With link_lengths: each joint's angle or height when its value is 0."
    )
    joint_directions: tuple[float, ...] = setting(
        (), 'With link_lengths: for each joint, 1 if it counts anticlockwise or upwards, else -1.'
    )
    couple: tuple[str, ...] = setting(
        (), 'Joints that follow others, each as joint=leader,multiplier with any offset after it.'
    )
    tool_offset: tuple[float, ...] = setting(
        (), "The tip's x, y and z in the tip link's frame, and then any roll, pitch and yaw."
    )

    @classmethod
    def from_values(cls: type[S], values: Mapping[str, object]) -> S:
        """Check and convert those of the values that this class declares."""
        return cls().updated(values)

    def updated(self: S, values: Mapping[str, object]) -> S:
        """Return a copy with some values changed."""
        known = [spec for spec in fields(self) if spec.name in values]
        return replace(self, **{spec.name: converted(spec, values[spec.name]) for spec in known})

    @cached_property
    def urdf(self) -> str:
        """The arm's URDF, with ``couple`` in it. It is empty for a plain chain of links."""
        return self._source and with_couplings(self._source, self._couple)

    @cached_property
    def _couple(self) -> dict[str, str]:
        return named_values(_spelt('couple'), self.couple, 'elbow=shoulder,-1')

    @cached_property
    def _source(self) -> str:
        """The URDF as it is given, read or written."""
        arguments = named_values(_spelt('xacro_args'), self.xacro_args, 'dof=5')
        if self.robot_description and self.urdf_file:
            raise DescriptionError('robot_description and urdf_file both give the arm; keep one')
        if self.robot_description:
            text = self.robot_description
            return read_urdf(text, arguments) if arguments else text
        if self.urdf_file:
            text = read_expanded(self.urdf_file, arguments)
            return with_absolute_meshes(text, Path(self.urdf_file).parent)
        return self._dimensions.urdf(self._own_base) if self._dimensions else ''

    @property
    def frame_prefix(self) -> str:
        """The tf prefix in ``base_frame``, which is not part of a URDF link's name."""
        return _split(self.base_frame, self._links)[0] if self.urdf else ''

    def changed(self) -> dict[str, object]:
        """Return the values that are not at their defaults."""
        pairs = ((spec, getattr(self, spec.name)) for spec in fields(self))
        return {spec.name: value for spec, value in pairs if value != spec.default}

    def robot(self) -> Robot:
        """Build the robot that these settings describe."""
        robot = self._from_urdf() if self.urdf else self._from_lengths()
        if self.joint_lower_limits or self.joint_upper_limits:
            with blaming(f'{_spelt("lower_limits")} and {_spelt("upper_limits")}'):
                return robot.with_limits(self.joint_lower_limits, self.joint_upper_limits)
        return robot.prepared()

    @cached_property
    def _dimensions(self) -> Dimensions | None:
        """The arm, if link_lengths describe more than a plain chain."""
        given = self.changed()
        more = {name: given[name] for name in _DIMENSIONS if name in given}
        has_urdf = self.robot_description or self.urdf_file or self.robot_description_from_topic
        if has_urdf or not self.link_lengths:
            return None
        if self._is_plain and not (self.tool_offset or self.couple):
            return None
        names = named_joints(None, len(self.link_lengths)) if self._is_plain else ()
        return Dimensions(
            self.arm_kind,
            self.link_lengths,
            lower_limits=self.joint_lower_limits,
            upper_limits=self.joint_upper_limits,
            joint_names=self.joint_names or [joint.name for joint in names],
            **more,  # type: ignore[arg-type]
        )

    @property
    def _is_plain(self) -> bool:
        """Whether there are no dimensions but lengths."""
        return self.changed().keys().isdisjoint(('arm_kind', *_DIMENSIONS))

    @property
    def _own_base(self) -> str:
        """The name of the root link in a URDF that we write."""
        return self.base_link or _split(self.base_frame, [])[1]

    def _from_lengths(self) -> Robot:
        if not self.link_lengths:
            raise DescriptionError(
                'link_lengths is required, such as [1.0, 0.8, 0.5]; or give robot_description'
            )
        if self._hold():
            raise DescriptionError(
                'only joints of a URDF can be held; remove the hold, or give a URDF '
                '(planar-arm-ik urdf writes one for link_lengths)'
            )
        with blaming(_spelt('link_lengths')):
            arm = Arm(self.link_lengths, self.posture, self.mirrored)
        with blaming(_spelt('joint_names')):
            robot = Robot.from_arm(arm, self.joint_names)
        base = self.base_link or self.base_frame
        return replace(robot, base_link=base, keep_limits=bool(self.keep_limits))

    def _from_urdf(self) -> Robot:
        hold = self._hold()
        is_measured = self._dimensions and not self._is_plain
        keep_limits = True if is_measured and self.keep_limits is None else self.keep_limits
        with blaming(_spelt('link_lengths' if self._dimensions else 'urdf')):
            prefix, link = _split(self.base_frame, self._links)
            base = self.base_link or (None if link == DEFAULT_FRAME else link)
            options = self.posture, self.mirrored, keep_limits, hold, self._couple
            robot = read_robot(
                self._source, self.tip_link, base, *options, self.tool_offset or None
            )
        notes = [] if base else self._ambiguity(robot)
        return replace(
            robot,
            base_link=prefix + robot.base_link,
            fixed_links={prefix + name: pose for name, pose in robot.fixed_links.items()},
            warnings=(*robot.warnings, *notes),
        )

    @cached_property
    def _links(self) -> list[str]:
        return [link.get('name', '') for link in parse(self.urdf).findall('link')]

    def _ambiguity(self, robot: Robot) -> list[str]:
        """Warn if the default base_frame, which means the root, names a link that is elsewhere."""
        pose = robot.fixed_links.get(DEFAULT_FRAME)
        is_same = pose is not None and np.allclose(pose, np.eye(4), rtol=0, atol=1e-12)
        if is_same or robot.base_link == DEFAULT_FRAME or DEFAULT_FRAME not in self._links:
            return []
        return [
            f"targets are in the frame of the URDF's root, {robot.base_link!r}, and not of its "
            f'link {DEFAULT_FRAME!r}, which lies elsewhere; say which is meant with the '
            f'{present_dialect(Dialect.PARAMETER).value} {_spelt("base")}'
        ]

    def _hold(self) -> dict[str, float]:
        names, values = self.hold_joints, self.hold_values
        if len(names) != len(values):
            raise DescriptionError(
                f'hold_joints has {len(names)} name(s) and hold_values has {len(values)} value(s); '
                'give one value for each joint'
            )
        if len(hold := dict(zip(names, values, strict=True))) < len(names):
            raise DescriptionError('a joint is held twice; give each one value')
        return hold


def _spelt(option: str) -> str:
    return spell(option, default=Dialect.PARAMETER)


def _split(frame: str, links: list[str]) -> tuple[str, str]:
    """Split a frame into a tf prefix and a link. Links' own names often have slashes too."""
    starts = [0, *(i + 1 for i, letter in enumerate(frame) if letter == '/')]
    start = next((i for i in starts if frame[i:] in links), starts[-1])
    return frame[:start], frame[start:]
