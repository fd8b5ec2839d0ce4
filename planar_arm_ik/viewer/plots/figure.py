"""The picture that ``planar-arm-ik plot`` writes."""

from __future__ import annotations

import cmath

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.text import OffsetFrom
from matplotlib.ticker import FuncFormatter, MultipleLocator

from ...ideal.arm import Arm
from ...kinematics.joints import Joint
from ...kinematics.robot import Robot
from .. import labels
from ..curves import charted, charted_limits, radial_curves
from ..survey import Survey
from ..views import Place, Views, has_paper_pair, poses_of, showcase, views_of
from .artwork import BRANCHES, EDGE, ONE, TWO, draw_above, draw_arm, draw_side

_WIDTHS = {'a': 2.4, 'b': 1.6}
_LEADER = {'arrowstyle': '-', 'color': EDGE, 'linewidth': 0.8, 'shrinkA': 0, 'shrinkB': 0}


def draw(robot: Robot) -> Figure:
    """Return the workspace, with both branches at a target, beside a chart for each joint."""
    views = views_of(robot)
    places = _targets(views)
    widths = [1, 1, 1] if robot.turret else [1, 1.15]
    joints = [robot.turning[n] for n in charted(len(robot.turning))]
    figure = Figure(figsize=(13 if robot.turret else 11, 5), constrained_layout=True)
    grid = figure.add_gridspec(len(joints), len(widths), width_ratios=widths)
    pictures = [figure.add_subplot(grid[:, column]) for column in range(len(widths) - 1)]
    charts = [figure.add_subplot(grid[row, -1]) for row in range(len(joints))]

    _workspace(views, places, *pictures)
    if has_paper_pair(robot):
        _radial_charts(charts, robot.arm)
    else:
        _ray_charts(charts, views, places[0], joints)
    for axes, (_, joint) in zip(charts, joints, strict=True):
        style_chart(axes, joint)
        axes.tick_params(labelbottom=axes is charts[-1])
    return figure


def style_chart(axes: Axes, joint: Joint) -> None:
    """Name a chart of a joint's angle, and mark it in degrees."""
    axes.margins(y=0.12)
    axes.set_ylabel(joint.name.replace('$', r'\$'))
    spread = np.degrees(np.ptp(axes.get_ylim()))
    step = next((step for step in (30, 45, 90, 180) if spread < 3.9 * step), 360)
    axes.yaxis.set_major_locator(MultipleLocator(np.radians(step)))
    axes.yaxis.set_major_formatter(FuncFormatter(lambda angle, _: f'{np.degrees(angle):.0f}°'))
    axes.tick_params(labelsize=8)
    for side in 'top', 'right':
        axes.spines[side].set_visible(False)


def _targets(views: Views) -> list[Place]:
    """Return where to show the arm. An ideal one is also shown where its branches coincide."""
    robot, arm = views.robot, views.robot.arm
    places = [showcase(views)]
    outer = arm.split_bands[-1][1] if arm.split_bands else arm.max_reach
    if has_paper_pair(robot) and not robot.limited and outer < arm.max_reach:
        places.append(views.on_plane(cmath.rect((outer + 2 * arm.max_reach) / 3, 3.7), views.home))
    return places


def _workspace(views: Views, places: list[Place], side: Axes, above: Axes | None = None) -> None:
    robot, arm = views.robot, views.robot.arm
    keys = draw_side(side, views, places[0].plane)
    arms: dict[str, Artist] = {}
    for place in places:
        side.plot(place.side.real, place.side.imag, 'k+', markersize=15, zorder=4)
        for branch, pose in poses_of(robot.solve(place.point, clamp=True)).items():
            joints = robot.joint_points(pose)
            arms[branch] = line = draw_arm(side, branch, views.from_side(joints, place.plane))
            if robot.outside_limits(pose):
                line.set(alpha=0.35, label=f'{branch.upper()}, outside the limits')
            if above:
                draw_arm(above, branch, views.from_above(joints))
    _legend(side, [*arms.values(), *keys])

    links = ', '.join(f'{length:.3g}' for length in arm.lengths)
    title = f'Links {links}' if len(arm.lengths) <= 8 else f'{len(arm.lengths)} links'
    if above:
        _legend(above, draw_above(above, views, places[0].side.imag))
        side.set_title(f'{title}, from the side')
        above.set_title('From above' if views.is_upright else "Along the turret's axis")
    else:
        kind = f'class {arm.path_class.name}' if has_paper_pair(robot) else 'within the limits'
        side.set_title(f'{title}: {kind}')


def _legend(axes: Axes, keys: list[Artist]) -> None:
    axes.legend(
        handles=keys, loc='upper center', bbox_to_anchor=(0.5, 0.01), frameon=False, fontsize=9,
        ncol=4 if len(keys) <= 4 else 3, columnspacing=1.2,
    )  # fmt: skip


def _radial_charts(charts: list[Axes], arm: Arm) -> None:
    """Chart the paper's pair, which is the same in every direction, over its state blocks."""
    radii, a, b, _ = radial_curves(arm)
    for row, axes in enumerate(charts):
        for state, inner, outer in arm.path:
            if inner == outer:
                axes.axvline(inner, color=EDGE, lw=0.8, linestyle='-' if state.vital else ':')
            else:
                axes.axvspan(inner, outer, color=TWO if state.split else ONE, linewidth=0)
        for branch, angles in ('a', a), ('b', b):
            axes.plot(radii.T, angles[..., row].T, linewidth=_WIDTHS[branch], **BRANCHES[branch])
        axes.set_xlim(arm.min_reach, arm.max_reach)
    top, places = charts[0].get_xaxis_transform(), labels.marks(arm)
    for state, radius, _ in arm.path:
        if state.name in places:
            charts[0].annotate(
                state.name, (radius, 1), (0, 10), top, _over(charts[0], places[state.name]),
                ha='center', annotation_clip=False, arrowprops=_LEADER,
            )  # fmt: skip
    charts[-1].set_xlabel('distance from the base to the target')


def _over(axes: Axes, radius: float) -> OffsetFrom:
    low, high = axes.get_xlim()
    return OffsetFrom(axes, ((radius - low) / (high - low), 1))


def _ray_charts(
    charts: list[Axes], views: Views, place: Place, joints: list[tuple[int, Joint]]
) -> None:
    """Chart any other pair on the line through the target. A gap is a seam, or no pose."""
    stretches = Survey(views, place.plane).ray(cmath.phase(place.side))
    for axes, (i, joint) in zip(charts, joints, strict=True):
        for branch, parts in zip('ab', stretches, strict=True):
            for part in parts:
                axes.plot(part[:, 0], part[:, i + 1], linewidth=_WIDTHS[branch], **BRANCHES[branch])
        for limit in charted_limits(joint):
            axes.axhline(limit, color=EDGE, linewidth=0.8, linestyle=':')
        axes.axvline(abs(place.side), color='k', linewidth=0.6)
        axes.set(xlim=(0, views.reach), facecolor=ONE)
    charts[-1].set_xlabel('distance along the line through the target (dotted: limits)')
