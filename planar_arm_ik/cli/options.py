"""The options by which every command is told about an arm."""

from __future__ import annotations

import argparse
import sys

from ..description.dimensions import KINDS
from ..description.settings import ArmSettings
from ..description.sources import ARM_OPTIONS, gather, numbers
from ..errors import DescriptionError
from ..ideal.postures import POSTURES
from ..kinematics.robot import Robot
from ..spelling import Dialect, present_dialect, speaking

__all__ = ['add_arm_options', 'arm_settings', 'load', 'names_an_arm', 'numbers', 'warn']

_SAME_NAME = 'hold', 'keep_limits', 'posture', 'mirrored'
_OTHER_NAME = {'link_lengths': 'lengths', 'tip_link': 'tip', 'base_link': 'base'}


def add_arm_options(parser: argparse.ArgumentParser) -> None:
    """Add the options that :func:`arm_settings` reads."""
    arm = parser.add_argument_group('the arm')
    source = arm.add_mutually_exclusive_group()
    source.add_argument('--lengths', nargs='+', metavar='L', help='link lengths from the base')
    source.add_argument('--urdf', default='', metavar='FILE', help='a URDF or xacro file')
    source.add_argument('--preset', default='', metavar='NAME', help='an arm from config/')
    arm.add_argument('--params-file', default='', metavar='FILE', help='a ROS parameter file')
    arm.add_argument('--namespace', default='', help="which of a parameter file's arms to read")
    arm.add_argument('--tip', metavar='LINK', help="the URDF's tip link")
    arm.add_argument('--base', metavar='LINK', help="the URDF's base link (default: its root)")
    arm.add_argument('--hold', action='append', metavar='JOINT=VALUE',
                     help='keep a joint of the URDF still; may be repeated')  # fmt: skip
    arm.add_argument('--couple', action='append', metavar='JOINT=LEADER,MULTIPLIER[,OFFSET]',
                     help='make a joint follow another; may be repeated')  # fmt: skip
    arm.add_argument('--tool-offset', nargs='+', metavar='X', help=ARM_OPTIONS['tool_offset'])
    arm.add_argument('--keep-limits', action=argparse.BooleanOptionalAction,
                     help='solve within the joint limits; on for turret arms')  # fmt: skip
    arm.add_argument('--posture', choices=list(POSTURES), help='default: smooth')
    arm.add_argument('--mirrored', action='store_true', default=None, help='flip the handedness')
    arm.add_argument('--xacro-arg', action='append', dest='xacro_args', metavar='NAME=VALUE',
                     help='an argument for xacro; may be repeated')  # fmt: skip

    sizes = parser.add_argument_group('an arm by its dimensions, with --lengths')
    sizes.add_argument('--arm-kind', choices=KINDS, help='default: planar')
    sizes.add_argument('--wrist', action='store_true', default=None, help='the tool can turn')
    for name, meaning in ARM_OPTIONS.items():
        if name.startswith('joint_') or name in ('shoulder_offset', 'hand_offset'):
            text = meaning.removeprefix('With link_lengths: ')
            sizes.add_argument(f'--{name.replace("_", "-")}', nargs='+', metavar='X', help=text)


def names_an_arm(arguments: argparse.Namespace) -> bool:
    """Return whether any option gives an arm."""
    return any((arguments.lengths, arguments.urdf, arguments.preset, arguments.params_file))


def arm_settings(arguments: argparse.Namespace) -> ArmSettings:
    """Return the settings that the options give. Options win over files."""
    sources = arguments.params_file, arguments.preset, arguments.urdf, arguments.namespace
    values, notes = gather(*sources, options=_options(arguments))
    for note in notes:
        warn(note)
    return ArmSettings.from_values(values)


def load(arguments: argparse.Namespace, quiet: bool = False) -> tuple[ArmSettings, Robot]:
    """Return the settings and the robot that the options give, and print any warnings."""
    if not names_an_arm(arguments):
        raise DescriptionError('give the arm with --lengths, --params-file, --urdf or --preset')
    settings = arm_settings(arguments)
    is_from_file = arguments.params_file and not any(_options(arguments).values())
    with speaking(Dialect.PARAMETER if is_from_file and not arguments.urdf else present_dialect()):
        robot = settings.robot()
    for note in () if quiet else robot.warnings:
        warn(note)
    return settings, robot


def _options(arguments: argparse.Namespace) -> dict[str, object]:
    options = {name: getattr(arguments, name) for name in (*_SAME_NAME, *ARM_OPTIONS)}
    return options | {name: getattr(arguments, flag) for name, flag in _OTHER_NAME.items()}


def warn(message: str) -> None:
    """Print a warning where it cannot spoil the output."""
    print(f'planar-arm-ik: warning: {message}', file=sys.stderr)
