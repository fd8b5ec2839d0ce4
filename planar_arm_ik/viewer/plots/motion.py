"""The picture of a trajectory that ``follow`` and ``plan`` write."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from ...kernel.numeric import Array, Mask
from ...kinematics.robot import Robot
from ...planning.drawing.placement import Table
from ...planning.trajectory import Trajectory
from ..curves import charted

_INK, _FAINT, _PATH = '#0072b2', '#9ba5b4', '#f0a020'


def draw_motion(
    robot: Robot, motion: Trajectory, paths: Sequence[Array], pen: Mask | None = None
) -> Figure:
    """Return the tip's way over the paths that it follows, beside charts of the motion.

    ``pen`` says at which of the motion's samples the tip draws.
    """
    figure = Figure(figsize=(13, 5), constrained_layout=True)
    grid = figure.add_gridspec(2, 3)
    whole, close = figure.add_subplot(grid[:, 0]), figure.add_subplot(grid[:, 1])
    seen = np.array(Table.of(robot)[:2]).T
    down = np.ones(len(motion.times), bool) if pen is None else pen
    tip, ink = motion.tip @ seen, np.where(down[:, None], motion.tip @ seen, np.nan)
    for pose, colour, name in (0, _FAINT, 'Start'), (-1, 'k', 'End'):
        arm = robot.joint_points(motion.positions[pose]) @ seen
        whole.plot(*arm.T, 'o-', color=colour, markersize=4, label=name)
    whole.plot(*ink.T, color=_INK, linewidth=1)
    if paths:
        lines = [path @ seen for path in paths]
        close.add_collection(LineCollection(lines, colors=_PATH, linewidths=3.5, label='Path'))
    if pen is not None:
        close.plot(*tip.T, ':', color=_FAINT, linewidth=1, label='Pen up')
    close.plot(*ink.T, color=_INK, linewidth=1.2, label='Tip', zorder=3)
    for axes in whole, close:
        _style_view(axes, seen)

    joints = figure.add_subplot(grid[0, 2], ylabel='Joints (rad or m)')
    for i in charted(len(robot.joints)):
        name = ' ' + robot.joint_names[i].replace('$', r'\$')  # a leading _ would hide it
        joints.plot(motion.times, motion.positions[:, i], linewidth=1.2, label=name)
    joints.legend(fontsize=7, ncol=4, frameon=False, loc='lower left', bbox_to_anchor=(0, 1))
    speed = figure.add_subplot(
        grid[1, 2], sharex=joints, xlabel='Time (s)', ylabel='Tip speed (m/s)'
    )
    middles = (motion.times[1:] + motion.times[:-1]) / 2
    speeds = np.linalg.norm(np.diff(motion.tip, axis=0), axis=1) / np.diff(motion.times)
    speed.plot(middles, speeds, color=_FAINT, linewidth=0.8)
    speed.plot(middles, np.where(down[1:] & down[:-1], speeds, np.nan), color=_INK, linewidth=1.2)
    speed.set_ylim(bottom=0)
    return figure


def _style_view(axes: Axes, seen: Array) -> None:
    axes.set_aspect('equal', adjustable='datalim')
    axes.legend(fontsize=8, ncol=3, frameon=False, loc='lower left', bbox_to_anchor=(0, 1))
    axes.set(xlabel=_label(seen[:, 0]), ylabel=_label(seen[:, 1]))


def _label(direction: Array) -> str:
    main = int(np.abs(direction).argmax())
    name = '-' * bool(direction[main] < 0) + 'xyz'[main]
    return f'{name} (m)' if abs(direction[main]) > 0.999 else 'm'
