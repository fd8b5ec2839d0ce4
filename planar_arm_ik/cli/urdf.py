"""Write the URDF of an arm that is given by its lengths, or by a preset or parameter file."""

from __future__ import annotations

import argparse

from ..description.urdf.writer import write_urdf
from ..errors import PlanarArmError
from .options import add_arm_options, load
from .output import destination


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's options."""
    add_arm_options(parser)
    parser.add_argument('--output', metavar='FILE', help='default: standard output')


def run(arguments: argparse.Namespace) -> None:
    """Write the URDF."""
    settings, robot = load(arguments)
    if arguments.urdf:
        raise PlanarArmError('this arm has a URDF already; give --lengths to write a new one')
    with destination(arguments.output, [arguments.params_file]) as sink:
        sink.write((settings.urdf or write_urdf(robot)).encode())
