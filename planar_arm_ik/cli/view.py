"""Explore an arm in the browser, or watch and command a running node."""

from __future__ import annotations

import argparse
from functools import partial

from ..errors import PlanarArmError
from ..ros.runner import require_ros
from ..spelling import Dialect, speaking
from ..viewer.explorer.session import LocalSession, RosSession
from .options import add_arm_options, arm_settings, names_an_arm


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's options."""
    add_arm_options(parser)
    parser.add_argument('--port', type=int, help='default: 8765, or a free one; 0 for any')
    parser.add_argument('--no-browser', action='store_true', help='only print the URL')
    parser.add_argument(
        '--host', default='127.0.0.1', help='the address to bind; beyond loopback needs the token'
    )
    parser.add_argument(
        '--ros', action='store_true', help='use the running node; takes --namespace and --ros-args'
    )


def run(arguments: argparse.Namespace) -> None:
    """Serve until interrupted."""
    try:
        from ..viewer.explorer.server import serve
    except ImportError:
        raise PlanarArmError('view needs aiohttp; install it: pip install aiohttp') from None
    if arguments.port is not None and not 0 <= arguments.port <= 65535:
        raise PlanarArmError(f'--port must be from 0 to 65535, not {arguments.port}')
    where = arguments.host, arguments.port, not arguments.no_browser
    if not arguments.ros:
        settings = arm_settings(arguments)
        robot = settings.robot()
        with speaking(Dialect.PARAMETER):  # as the page's own controls are named
            serve(partial(LocalSession, settings, robot), *where)
        return
    if names_an_arm(arguments):
        raise PlanarArmError("--ros shows the running node's arm; leave out the other arm")
    require_ros()
    from ..ros.bridge import Bridge

    with Bridge(arguments.namespace, arguments.ros_args) as bridge, speaking(Dialect.PARAMETER):
        serve(partial(RosSession, bridge), *where)
