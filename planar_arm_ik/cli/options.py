"""The options by which every command is told about an arm."""

from __future__ import annotations

import argparse
import re
import sys

from ..description.settings import ArmSettings
from ..description.sources import gather
from ..errors import DescriptionError
from ..ideal.postures import POSTURES
from ..kinematics.robot import Robot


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
    arm.add_argument('--keep-limits', action=argparse.BooleanOptionalAction,
                     help='solve within the joint limits; on for turret arms')  # fmt: skip
    arm.add_argument('--posture', choices=list(POSTURES), help='default: smooth')
    arm.add_argument('--mirrored', action='store_true', default=None, help='flip the handedness')


def names_an_arm(arguments: argparse.Namespace) -> bool:
    """Return whether any option gives an arm."""
    return any((arguments.lengths, arguments.urdf, arguments.preset, arguments.params_file))


def arm_settings(arguments: argparse.Namespace) -> ArmSettings:
    """Return the settings that the options give. Options win over files."""
    values, notes = gather(
        arguments.params_file, arguments.preset, arguments.urdf, arguments.namespace
    )
    for note in notes:
        warn(note)
    if arguments.lengths:
        values = values if arguments.params_file else {}
        values |= {'link_lengths': numbers(arguments.lengths), 'robot_description': None}
    flags = {
        'tip_link': arguments.tip,
        'base_link': arguments.base,
        'keep_limits': arguments.keep_limits,
        **(_held(arguments.hold) if arguments.hold else {}),
        'posture': arguments.posture,
        'mirrored': arguments.mirrored,
    }
    return ArmSettings.from_values(values | {k: v for k, v in flags.items() if v is not None})


def load(arguments: argparse.Namespace, quiet: bool = False) -> tuple[ArmSettings, Robot]:
    """Return the settings and the robot that the options give, and print any warnings."""
    if not names_an_arm(arguments):
        raise DescriptionError('give the arm with --lengths, --params-file, --urdf or --preset')
    settings = arm_settings(arguments)
    robot = settings.robot()
    for note in () if quiet else robot.warnings:
        warn(note)
    return settings, robot


def numbers(words: list[str]) -> list[str]:
    """Split ``1 0.5``, ``1,0.5`` or ``[1, 0.5]`` into its numbers."""
    text = ' '.join(words)
    if re.search(r'\d,\d', text) and re.search(r'\d,? +-?\d', text):
        raise DescriptionError(f'{text!r:.80} may have decimal commas; use decimal points')
    return re.findall(r'[^\s,\[\]]+', text)


def _held(options: list[str]) -> dict[str, list[str]]:
    names, signs, values = zip(*(option.rpartition('=') for option in options), strict=True)
    if not all(signs):
        raise DescriptionError('--hold takes a joint and its value, such as --hold J6=0')
    return {'hold_joints': list(names), 'hold_values': list(values)}


def warn(message: str) -> None:
    """Print a warning where it cannot spoil the output."""
    print(f'planar-arm-ik: warning: {message}', file=sys.stderr)
