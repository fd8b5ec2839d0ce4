"""The workspace and the arms on Matplotlib's axes, for the figure and the animation."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path

from ..regions import Points, arc, as_xy, between, from_xy, polygons
from ..survey import Survey
from ..views import Views, has_paper_pair

# From Okabe and Ito's palette, which colour-blind people can tell apart.
BRANCHES: dict[str, dict[str, Any]] = {
    'a': {'color': '#0072b2'},
    'b': {'color': '#d55e00', 'linestyle': (0, (2.5, 1.5))},
}
ONE, TWO, EDGE, SEAM = '#eef0f4', '#fbe9c6', '#8a909a', '#a2268e'
_SERVED = {'both': ('A and B', '#d3e6dc'), 'a': ('A only', '#cbe2f3'), 'b': ('B only', '#f8dcc6')}
_LEVEL = '#cfd6e0'
_MOST_JOINTS_DRAWN = 40


def draw_side(axes: Axes, views: Views, plane: float) -> list[Artist]:
    """Draw the workspace in the arm's plane, and return what the legend should explain."""
    sectors, outline, _ = views.workspace
    region, edges = polygons(sectors), list(map(from_xy, outline))
    if views.is_reversible(plane):
        axes.add_collection(_lines(map(views.mirrored, edges), EDGE, 0.7, linestyles=':'))
        region += [views.mirrored(polygon)[::-1] for polygon in region]
    whole = _fill(axes, region, ONE)
    axes.add_collection(_lines(edges, EDGE, 0.8))
    if views.robot.turret:
        axes.axvline(views.axis, color=EDGE, linewidth=0.8, linestyle='-.')
    _frame(axes, views.axis, views.extent)
    axes.plot(views.shoulder.real, views.shoulder.imag, 'ks', markersize=7, zorder=4)
    if has_paper_pair(views.robot):
        return _draw_bands(axes, views, whole)
    return _draw_map(axes, views, plane)


def draw_above(axes: Axes, views: Views, height: float) -> list[Artist]:
    """Draw what a turret arm reaches, at any height and at one, and return the legend's entry."""
    _fill(axes, views.footprint, ONE)
    _fill(axes, views.level(height), _LEVEL)
    _frame(axes, 0.0, views.extent)
    axes.plot(0, 0, 'ks', markersize=7, zorder=4)
    return [Patch(color=_LEVEL, label="reach at the target's height")]


def draw_arm(axes: Axes, branch: str, joints: Points) -> Line2D:
    """Draw one branch. B is thinner, so that A shows under it where they coincide."""
    (line,) = axes.plot(
        joints.real,
        joints.imag,
        linewidth=4 if branch == 'a' else 2.4,
        marker='o' if len(joints) <= _MOST_JOINTS_DRAWN else '',
        markerfacecolor='white',
        label=f'branch {branch.upper()}',
        zorder=3,
        **BRANCHES[branch],
    )
    return line


def _draw_bands(axes: Axes, views: Views, whole: PathPatch) -> list[Artist]:
    arm = views.robot.arm
    for band in arm.split_bands:
        _fill(axes, polygons(between(views.workspace.sectors, *band)), TWO)
    rings = _lines((radius * arc(0, math.tau) for radius in arm.vital_radii), EDGE, 0.7)
    axes.add_collection(rings).set_clip_path(whole)
    return [
        Patch(color=TWO, label='two components'),
        Patch(facecolor=ONE, edgecolor=EDGE, label='one component'),
    ]


def _draw_map(axes: Axes, views: Views, plane: float) -> list[Artist]:
    if (found := Survey(views, plane).map()) is None:
        return [Patch(color=ONE, label='workspace (too slow to map)')]
    regions, seams = found
    keys: list[Artist] = []
    for name, (label, colour) in _SERVED.items():
        if regions[name]:
            _fill(axes, regions[name], colour)
            keys.append(Patch(color=colour, label=label))
    if lines := [*seams['a'], *seams['b']]:
        axes.add_collection(_lines(lines, SEAM, 1.2, capstyle='round'))
        keys.append(Line2D([], [], color=SEAM, linewidth=1.2, label='seam'))
    return keys


def _fill(axes: Axes, outlines: Sequence[Points], colour: str) -> PathPatch:
    closed = (Path(as_xy(np.append(points, points[0])), closed=True) for points in outlines)
    # Abutting sectors would show hairlines between them without an edge of their own colour.
    patch = PathPatch(Path.make_compound_path(*closed), color=colour, lw=0.4, joinstyle='round')
    axes.add_artist(patch)
    return patch


def _lines(lines: Iterable[Points], colour: str, width: float, **style: Any) -> LineCollection:
    return LineCollection(list(map(as_xy, lines)), colors=colour, linewidths=width, **style)


def _frame(axes: Axes, centre: float, extent: float) -> None:
    limits = 1.03 * extent * np.array([-1, 1])
    axes.set(xlim=centre + limits, ylim=limits, aspect='equal')
    axes.set_axis_off()
