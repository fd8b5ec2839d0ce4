"""The picture that ``planar-arm-ik plot`` writes."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Patch, Wedge
from matplotlib.ticker import FuncFormatter, MultipleLocator

from ..kinematics.arm import Arm
from ..kinematics.robot import Robot
from .curves import radial_curves

# From Okabe and Ito's palette, which colour-blind people can tell apart.
_A, _B = '#0072b2', '#d55e00'
_ONE, _TWO, _EDGE = '#f4f5f7', '#fbe9c6', '#8a909a'


def draw(robot: Robot) -> Figure:
    """Return the workspace beside a chart for each joint."""
    arm = robot.arm
    radii, a, b, joints = radial_curves(arm)
    figure = Figure(figsize=(11, 5), constrained_layout=True)
    grid = figure.add_gridspec(len(joints), 2, width_ratios=[1, 1.15])
    _workspace(figure.add_subplot(grid[:, 0]), arm)
    for row, joint in enumerate(joints):
        axes = figure.add_subplot(grid[row, 1])
        _state_blocks(axes, arm, labelled=row == 0)
        axes.plot(radii.T, a[..., row].T, color=_A, linewidth=2.4)
        axes.plot(radii.T, b[..., row].T, color=_B, linewidth=1.6, linestyle=(0, (3, 2)))
        axes.set_ylabel(robot.turning[joint][1].name.replace('$', r'\$'))
        axes.yaxis.set_major_locator(
            MultipleLocator(np.pi if np.ptp([a[..., row], b[..., row]]) > 4 else np.pi / 2)
        )
        axes.yaxis.set_major_formatter(FuncFormatter(lambda angle, _: f'{np.degrees(angle):.0f}°'))
        axes.tick_params(labelbottom=joint == joints[-1], labelsize=8)
    axes.set_xlabel('distance from the base to the target')
    return figure


def _workspace(axes: Axes, arm: Arm) -> None:
    def ring(inner: float, outer: float, colour: str) -> None:
        axes.add_patch(Wedge((0, 0), outer, 0, 360, width=outer - inner, color=colour, linewidth=0))

    ring(arm.min_reach, arm.max_reach, _ONE)
    for inner, outer in arm.split_bands:
        ring(inner, outer, _TWO)
    for radius in (arm.min_reach, *arm.vital_radii, arm.max_reach):
        axes.add_patch(Circle((0, 0), radius, fill=False, color=_EDGE, linewidth=0.7))

    # One target in the widest two-component band, and one beyond it.
    inner, outer = max(arm.split_bands, key=np.ptp, default=(arm.min_reach, arm.min_reach))
    radii = [(inner + 2 * outer) / 3] * bool(arm.split_bands)
    radii += [(outer + 2 * arm.max_reach) / 3] * (outer < arm.max_reach)
    for radius, bearing in zip(radii, (0.5, 3.7), strict=False):
        target = radius * np.cos(bearing), radius * np.sin(bearing)
        solution = arm.solve(*target)
        style: dict[str, Any] = {
            'marker': 'o' if len(arm.lengths) < 40 else '',
            'markerfacecolor': 'white',
        }
        (line_a,) = axes.plot(*arm.joint_positions(solution.a).T, _A, linewidth=4, **style)
        (line_b,) = axes.plot(
            *arm.joint_positions(solution.b).T, _B, linewidth=2.4, dashes=(2.5, 1.5), **style
        )
        axes.plot(*target, 'k+', markersize=15)
    axes.plot(0, 0, 'ks', markersize=7)
    axes.legend(
        [line_a, line_b, Patch(color=_TWO), Patch(facecolor=_ONE, edgecolor=_EDGE)],
        ['branch A', 'branch B', 'two components', 'one component'],
        loc='upper center', bbox_to_anchor=(0.5, 0.01), ncol=4, frameon=False, fontsize=9,
        columnspacing=1.2,
    )  # fmt: skip
    links = ', '.join(f'{length:.3g}' for length in arm.lengths)
    title = f'Links {links}' if len(arm.lengths) <= 8 else f'{len(arm.lengths)} links'
    limits = -1.03 * arm.max_reach, 1.03 * arm.max_reach
    axes.set(
        xlim=limits, ylim=limits, aspect='equal', title=f'{title}: class {arm.path_class.name}'
    )
    axes.set_axis_off()


def _state_blocks(axes: Axes, arm: Arm, labelled: bool) -> None:
    for state, inner, outer in arm.path:
        if inner == outer:
            axes.axvline(inner, color=_EDGE, linewidth=0.8, linestyle='-' if state.vital else ':')
        else:
            axes.axvspan(inner, outer, color=_TWO if state.split else _ONE, linewidth=0)
        if labelled and inner == outer:
            axes.text(inner, 1.04, state.name, ha='center', transform=axes.get_xaxis_transform())
    axes.set_xlim(arm.min_reach, arm.max_reach)
    axes.margins(y=0.12)
    for side in 'top', 'right':
        axes.spines[side].set_visible(False)
