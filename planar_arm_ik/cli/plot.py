"""Draw both branches in the workspace, and the joint angles against the radius."""

from __future__ import annotations

import argparse
from pathlib import Path

from ..errors import PlanarArmError
from .options import add_arm_options, load
from .output import destination


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's options."""
    add_arm_options(parser)
    parser.add_argument(
        '--output',
        default='planar_arm.png',
        metavar='FILE',
        help='PNG, SVG or PDF; GIF for an animation (%(default)s)',
    )


def run(arguments: argparse.Namespace) -> None:
    """Write the picture."""
    try:
        from matplotlib.backend_bases import FigureCanvasBase

        from ..viewer.plots.animation import write_gif
        from ..viewer.plots.figure import draw
    except ImportError:
        raise PlanarArmError('plot needs matplotlib; install it: pip install matplotlib') from None
    robot = load(arguments)[1]
    kind = Path(arguments.output).suffix[1:].lower() or 'png'
    if kind not in ('gif', *FigureCanvasBase.get_supported_filetypes()):
        raise PlanarArmError(f'cannot write a .{kind} picture; use .png, .svg, .pdf or .gif')
    with destination(arguments.output, [arguments.urdf, arguments.params_file]) as sink:
        if kind == 'gif':
            write_gif(robot, sink)
        else:
            draw(robot).savefig(sink, format=kind, dpi=130)
    if arguments.output != '-':
        print(f'Wrote {arguments.output}')
