"""Every parameter, declared once. The nodes, the file reader and the manual all use these."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import Field, dataclass, field, fields, replace
from difflib import get_close_matches
from typing import Any, TypeVar

from ..errors import DescriptionError, PlanarArmError, did_you_mean
from ..kinematics.arm import Arm
from ..kinematics.postures import DEFAULT_POSTURE, POSTURES
from ..kinematics.robot import Robot
from ..planning.pilot import DEFAULT_TRACKING_TOLERANCE
from ..planning.timing import DEFAULT_ACCELERATION, DEFAULT_VELOCITY
from .urdf import read_robot

DEFAULT_FRAME = 'base_link'
#: Parameters that rclpy itself gives every node.
ROS_PARAMETERS = ('use_sim_time', 'start_type_description_service', 'qos_overrides')

S = TypeVar('S', bound='ArmSettings')


def _setting(
    default: object,
    description: str,
    *,
    choices: tuple[str, ...] = (),
    bounds: tuple[float, float] | None = None,
    live: bool = False,
) -> Any:
    metadata = {'description': description, 'choices': choices, 'bounds': bounds, 'live': live}
    return field(default=default, metadata=metadata)


@dataclass(frozen=True)
class ArmSettings:
    """The arm, which every node needs."""

    link_lengths: tuple[float, ...] = _setting(
        (), 'Link lengths from the base, in metres. Required without a URDF.'
    )
    joint_names: tuple[str, ...] = _setting((), 'One for each link; joint1, joint2, ... if empty.')
    base_frame: str = _setting(
        DEFAULT_FRAME,
        "The frame that targets are solved in. With a URDF, the default means the URDF's root, "
        'and any other value names the link that the chain starts from.',
    )
    posture: str = _setting(DEFAULT_POSTURE, 'How spare joints move.', choices=tuple(POSTURES))
    mirrored: bool = _setting(False, 'Mirror both branches, so that elbows bend the other way.')
    robot_description: str = _setting('', 'URDF text, in place of link_lengths.')
    robot_description_from_topic: bool = _setting(
        False, 'Wait for the URDF on the transient-local topic robot_description.'
    )
    tip_link: str = _setting('', "The URDF's link that goes to the target; optional with one leaf.")
    joint_lower_limits: tuple[float, ...] = _setting(
        (), "One for each joint, in rad or m. They replace a URDF's; 0 to 0 means no limits."
    )
    joint_upper_limits: tuple[float, ...] = _setting((), 'The other end of joint_lower_limits.')

    @classmethod
    def from_values(cls: type[S], values: Mapping[str, object]) -> S:
        """Check and convert those of the values that this class declares."""
        return cls().updated(values)

    def updated(self: S, values: Mapping[str, object]) -> S:
        """Return a copy with some values changed."""
        known = [spec for spec in fields(self) if spec.name in values]
        return replace(self, **{spec.name: _converted(spec, values[spec.name]) for spec in known})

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


@dataclass(frozen=True)
class IkSettings(ArmSettings):
    """The IK node's parameters."""

    unreachable: str = _setting(
        'hold',
        'For a target out of reach: publish no joint states, or go to the nearest point.',
        choices=('hold', 'clamp'),
        live=True,
    )
    publish_outside_limits: bool = _setting(
        True, 'Publish a branch even when it is outside the joint limits.', live=True
    )
    republish_rate: float = _setting(
        0.0, 'Repeat the last joint states at this rate, in Hz; 0 is off.', bounds=(0, 1000)
    )
    initial_target: tuple[float, ...] = _setting(
        (),
        '[x, y] or [x, y, z]. New subscribers hear its answer until a target is accepted.',
    )


@dataclass(frozen=True)
class PlannerSettings(ArmSettings):
    """The planner node's parameters."""

    branch: str = _setting(
        'any', 'The branch to end on. A change moves the arm.', choices=('a', 'b', 'any'), live=True
    )
    max_velocity: tuple[float, ...] = _setting(
        (DEFAULT_VELOCITY,), "One number or one a joint, in rad/s. A URDF's lower limit wins."
    )
    max_acceleration: tuple[float, ...] = _setting(
        (DEFAULT_ACCELERATION,), 'One number or one a joint, in rad/s^2.'
    )
    state_timeout: float = _setting(
        0.5, 'Seconds after which joint states are stale.', bounds=(0.01, 3600), live=True
    )
    goal_timeout: float = _setting(
        10.0, 'Seconds for which a goal waits for joint states.', bounds=(0.1, 3600), live=True
    )
    tracking_tolerance: float = _setting(
        DEFAULT_TRACKING_TOLERANCE,
        'A joint this far from its trajectory, in rad, is not following it.',
        bounds=(0.001, 10),
        live=True,
    )


_NAMES = {spec.name for kind in (IkSettings, PlannerSettings) for spec in fields(kind)}


def check_names(names: Mapping[str, object]) -> list[str]:
    """Refuse a misspelt parameter. Return warnings for names that may be another node's."""
    notes = []
    for name in names:
        if name not in _NAMES and name.partition('.')[0] not in ROS_PARAMETERS:
            known = [*_NAMES, *ROS_PARAMETERS]
            if close := get_close_matches(name[:200].lower(), known, n=1, cutoff=0.8):
                raise DescriptionError(
                    f'there is no parameter {name!r}; did you mean {close[0]!r}?'
                )
            hint = ''.join(
                f'; did you mean {c!r}?' for c in get_close_matches(name[:200], known, 1)
            )
            notes.append(f'the parameter {name!r:.80} is unknown, and is ignored{hint}')
    return notes


@contextmanager
def blaming(name: str) -> Iterator[None]:
    """Put the name of a parameter or a file before any error raised inside."""
    try:
        yield
    except PlanarArmError as error:
        raise DescriptionError(f'{name}: {error}') from None


def _prefixed(robot: Robot, prefix: str) -> Robot:
    fixed = {prefix + name: pose for name, pose in robot.fixed_links.items()}
    return replace(robot, base_link=prefix + robot.base_link, fixed_links=fixed)


def _converted(spec: Field[Any], raw: Any) -> Any:
    """Convert a ROS parameter's value, or a file's text, to the declared type."""
    # `ros2 param dump` writes an unset list as null, which rcl reads back as text.
    unset = ('', 'null') if spec.default == () else ('',)
    if raw is None or (isinstance(raw, str) and raw in unset):
        return spec.default
    kind = str(spec.type)
    convert, expected = _KINDS[kind]
    try:
        value = convert(raw)
    except (TypeError, ValueError, KeyError, OverflowError):
        raise DescriptionError(f'{spec.name} must be {expected}, not {raw!r:.80}') from None
    choices, bounds = spec.metadata['choices'], spec.metadata['bounds']
    if choices and value not in choices:
        raise DescriptionError(f'{spec.name} cannot be {raw!r:.80}; {did_you_mean(value, choices)}')
    if bounds and not bounds[0] <= value <= bounds[1]:
        raise DescriptionError(f'{spec.name} must be from {bounds[0]} to {bounds[1]}, not {raw}')
    return value


def _number(raw: Any) -> float:
    if isinstance(raw, (bool, bytes)) or '_' in str(raw):
        raise TypeError
    yaml_words = {'.inf': math.inf, '+.inf': math.inf, '-.inf': -math.inf, '.nan': math.nan}
    return yaml_words.get(str(raw).lower()) or float(raw)


def _text(raw: Any) -> str:
    if not isinstance(raw, str):
        raise TypeError
    return raw


def _flag(raw: Any) -> bool:
    words = {'true': True, 'yes': True, 'on': True, 'false': False, 'no': False, 'off': False}
    return words[str(raw).lower()]


def _several(raw: Any) -> list[Any]:
    if isinstance(raw, Mapping):
        raise TypeError
    return [raw] if isinstance(raw, (str, int, float)) else list(raw)


_KINDS: dict[str, tuple[Any, str]] = {
    'float': (_number, 'a number'),
    'str': (_text, 'text'),
    'bool': (_flag, 'true or false'),
    'tuple[float, ...]': (
        lambda raw: tuple(map(_number, _several(raw))),
        'a list of numbers, such as [1.0, 0.5]',
    ),
    'tuple[str, ...]': (
        lambda raw: tuple(map(_text, _several(raw))),
        'a list of names, such as [shoulder, elbow]',
    ),
}
