"""The animation that ``planar-arm-ik plot --output FILE.gif`` writes."""

from __future__ import annotations

import cmath
from itertools import pairwise
from typing import Any, BinaryIO

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from ...kernel.numeric import Array, Mask
from ...kinematics.robot import Robot
from ...kinematics.tracking import Tracker
from ..curves import charted
from ..regions import Points, as_xy, runs
from ..views import Place, Views, has_paper_pair, showcase, views_of
from .artwork import BRANCHES, EDGE, ONE, TWO, draw_arm, draw_side
from .figure import style_chart

_FRAMES, _FRAME_TIME = 80, 60  # ms
_SAMPLES = 720
_MOST_CHARTS = 4
_FLAT_COLOURS, _BLENDS = 12, 36
_CLEAR = _FLAT_COLOURS + _BLENDS  # the palette's entry for a pixel that has not changed


def write_gif(robot: Robot, sink: BinaryIO) -> None:
    """Write both branches following one target round a loop, beside their joint angles."""
    views = views_of(robot)
    start = showcase(views)
    loop, poses, is_split = _lap(views, start)
    figure = Figure(figsize=(7.6, 3.5), dpi=100)
    canvas = FigureCanvasAgg(figure)
    joints = [robot.turning[n] for n in charted(len(robot.turning), _MOST_CHARTS)]
    grid = figure.add_gridspec(len(joints), 1, left=0.56, right=0.99, bottom=0.07, top=0.8)

    side = figure.add_axes((0.0, 0.0, 0.47, 1.0))
    keys = draw_side(side, views, start.plane)
    side.plot(loop.real, loop.imag, color=EDGE, linewidth=1, linestyle=':')
    arms = {b: views.from_side(robot.joint_points(poses[b]), start.plane) for b in poses}
    lines = {branch: draw_arm(side, branch, arms[branch][0]) for branch in arms}
    (target,) = side.plot([], [], 'k+', markersize=14, zorder=4)
    _zoom(side, np.concatenate([loop, *(points.ravel() for points in arms.values())]))

    cursors = []
    for row, (i, joint) in enumerate(joints):
        axes = figure.add_subplot(grid[row], xlim=(0, _FRAMES), xticks=[], facecolor=ONE)
        for first, stop in runs(is_split):
            axes.axvspan(first - 0.5, stop - 0.5, color=TWO, linewidth=0)
        for branch, values in poses.items():
            axes.plot(values[:, i], linewidth=2, **BRANCHES[branch])
        style_chart(axes, joint)
        cursors.append(axes.axvline(0, color='k', linewidth=1))
        if row == 0:
            axes.legend(
                handles=[*lines.values(), *keys], loc='lower center', bbox_to_anchor=(0.5, 1),
                ncol=(len(keys) + 3) // 2, frameon=False, fontsize=9, columnspacing=1,
            )  # fmt: skip
    axes.set_xlabel('joint angles over one lap of the target')
    figure.align_ylabels()

    base = side.plot(views.shoulder.real, views.shoulder.imag, 'ks', ms=7)
    moving: list[Artist] = [*lines.values(), target, *base, *cursors]
    for artist in moving:
        artist.set_animated(True)
    canvas.draw()
    backdrop, frames = canvas.copy_from_bbox(figure.bbox), []
    for frame in range(_FRAMES):
        canvas.restore_region(backdrop)
        for branch, line in lines.items():
            line.set_data(arms[branch][frame].real, arms[branch][frame].imag)
        target.set_data([loop[frame].real], [loop[frame].imag])
        for cursor in cursors:
            cursor.set_xdata([frame, frame])
        for artist in moving:
            figure.draw_artist(artist)
        frames.append(Image.fromarray(np.asarray(canvas.buffer_rgba())).convert('RGB'))
    _save(frames, sink)


def _lap(views: Views, start: Place) -> tuple[Points, dict[str, Array], Mask]:
    """Return each frame's target, its poses, and whether the paper's pair is split there."""
    robot, arm = views.robot, views.robot.arm
    phases = np.linspace(0, 2 * np.pi, _SAMPLES + 1)
    far = max(0.9 * views.workspace.sectors[:, 1].max(initial=0.0), abs(start.side))
    near = max(0.75 * abs(start.side), arm.min_reach + 0.05 * (far - arm.min_reach))
    radii = near + (far - near) * (1 + np.cos(phases)) / 2
    loop = radii * np.exp(1j * (cmath.phase(start.side) + 0.6 * np.sin(phases)))
    solved = Tracker(robot).solve_many(np.column_stack(views.lifted(loop, start.plane)))

    # Slow down where the joints race, so that the eye can follow; a jump gets no more time.
    steps = np.nan_to_num(abs(np.diff([solved.a, solved.b], axis=1))).max(axis=(0, 2)).clip(0, 0.1)
    clock = np.cumsum([0, *(steps + steps.mean() + 1e-9)])
    frames = np.interp(np.linspace(0, clock[-1], _FRAMES + 1), clock, np.arange(len(loop)))
    rows = frames.round().astype(int)
    is_split = solved.reachable & ~solved.coincide & has_paper_pair(robot)
    return loop[rows], {'a': solved.a[rows], 'b': solved.b[rows]}, is_split[rows]


def _zoom(axes: Axes, points: Points) -> None:
    """Show the smallest square that holds the points, with a margin."""
    corners = as_xy(points[~np.isnan(points)])
    low, high = corners.min(axis=0), corners.max(axis=0)
    x, y = ((low + high) / 2)[:, None] + 0.57 * (high - low).max() * np.array([-1, 1])
    axes.set(xlim=x, ylim=y)


def _save(frames: list[Image.Image], sink: BinaryIO) -> None:
    """Use one palette and no dithering, so that each frame stores only what has moved."""
    sample = frames[len(frames) // 2]
    commonest = sorted(sample.getcolors(sample.width * sample.height) or [], reverse=True)
    flat = np.array([colour for _, colour in commonest[:_FLAT_COLOURS]], int).ravel().tolist()
    palette = sample.quantize(_BLENDS, method=1)  # maximum coverage, which shifts the flat ones
    blends = (palette.getpalette() or [])[: 3 * _BLENDS]
    palette.putpalette([*flat, *blends, *[255, 0, 255] * 256][: 3 * 256])  # nothing is magenta
    options: dict[str, Any] = {'palette': palette, 'dither': 0}  # Pillow 9.0 has no Dither
    images = [frame.quantize(**options) for frame in frames]
    for image, (before, now) in zip(images[1:], pairwise(list(map(np.array, images))), strict=True):
        image.paste(_CLEAR, mask=Image.fromarray(now == before))
    images[0].save(
        sink, 'GIF', save_all=True, append_images=images[1:], duration=_FRAME_TIME, loop=0,
        transparency=_CLEAR, disposal=1, optimize=False,
    )  # fmt: skip
