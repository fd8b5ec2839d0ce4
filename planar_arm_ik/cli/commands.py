"""Parse the command line and run one command."""

from __future__ import annotations

import argparse
import io
import os
import re
import sys

from .. import __version__
from ..errors import PlanarArmError
from ..ros.runner import NODES, run_node
from ..spelling import Dialect, speaking
from . import describe, follow, plan, plot, solve, urdf, view
from .interrupts import CtrlC


def run(words: list[str], ctrl_c: CtrlC) -> int:
    """Run the command that the words name, and return its exit code."""
    ros_args = words[words.index('--ros-args') :] if '--ros-args' in words else []
    arguments = _parser().parse_args(words[: len(words) - len(ros_args)])
    arguments.ros_args = ros_args
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors='backslashreplace')  # names in any script, on any terminal
    try:
        with ctrl_c, speaking(arguments.dialect):
            arguments.run(arguments)
            sys.stdout.flush()
    except BrokenPipeError:  # the reader, such as head, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except (PlanarArmError, OSError) as error:
        print(f'planar-arm-ik: error: {error}', file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return ctrl_c.code
    return 0


class _Parser(argparse.ArgumentParser):
    def _parse_optional(self, word: str):  # type: ignore[no-untyped-def]  # noqa: ANN202
        # argparse takes -1e-3 for an option.
        return None if re.match(r'-(\.?\d|inf$)', word) else super()._parse_optional(word)


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog='planar-arm-ik',
        description='A pair of continuous inverse kinematics for planar, SCARA and turret arms.',
    )
    parser.add_argument('--version', action='version', version=f'%(prog)s {__version__}')
    commands = parser.add_subparsers(title='commands', metavar='COMMAND', required=True)
    for module in describe, solve, plan, follow, plot, urdf, view:
        name = module.__name__.rpartition('.')[2]
        command = commands.add_parser(name, help=module.__doc__, description=module.__doc__)
        module.add_arguments(command)
        command.set_defaults(run=module.run, dialect=Dialect.FLAG)
    for name, node in NODES.items():
        command = commands.add_parser(
            name, help=node.summary, description=node.summary, usage='%(prog)s [--ros-args ...]'
        )
        command.set_defaults(dialect=Dialect.PARAMETER)
        command.set_defaults(run=lambda arguments, node=node: run_node(node, arguments.ros_args))
    return parser
