"""The files that ``plot`` writes."""

from itertools import combinations

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.text import Text
from PIL import Image

from planar_arm_ik import Arm, Robot
from planar_arm_ik.viewer.plots.figure import draw

LIMITED = Robot.from_arm(Arm([1, 0.8, 0.5])).with_limits([-1, -2, -2], [1, 2, 2])


def rendered(robot):
    figure = draw(robot)
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    return figure, canvas


@pytest.mark.parametrize('robot', [LIMITED, LIMITED.keeping_limits], ids=['checked', 'kept'])
def test_only_the_workspace_within_the_limits_is_painted(robot):
    figure, canvas = rendered(robot)
    pixels = np.asarray(canvas.buffer_rgba())

    def is_painted(point):
        x, y = figure.axes[0].transData.transform(point).round().astype(int)
        return pixels[-y, x, :3].min() < 250

    poses = np.random.default_rng(0).uniform([-0.9, -1.8, -1.8], [0.9, 1.8, 1.8], (100, 3))
    assert all(map(is_painted, robot.forward(poses)[:, :2]))
    assert not any(map(is_painted, [(-2, 0), (-1.6, 1.2), (-0.25, 0)]))


def test_the_marks_of_crowded_radii_do_not_overlap():
    figure, canvas = rendered(Robot.from_arm(Arm([0.42, 0.4, 0.126])))
    marks = figure.axes[1].texts
    assert {mark.get_text() for mark in marks} == set('GEDCA')
    boxes = [Text.get_window_extent(mark, canvas.get_renderer()) for mark in marks]
    assert not any(first.overlaps(second) for first, second in combinations(boxes, 2))


def test_a_turret_arm_is_shown_from_the_side_and_from_above(cli, tmp_path):
    assert cli('plot', '--preset', 'desktop', '--output', tmp_path / 'arm.svg')[0] == 0
    picture = (tmp_path / 'arm.svg').read_text()
    for words in 'from the side', 'From above', 'A only', 'seam', 'shoulder':
        assert words in picture


@pytest.mark.parametrize('preset', ['arm', 'desktop'])
def test_a_gif_is_a_small_endless_animation(cli, tmp_path, preset):
    assert cli('plot', '--preset', preset, '--output', tmp_path / 'arm.gif')[0] == 0
    assert (tmp_path / 'arm.gif').stat().st_size < 400_000
    with Image.open(tmp_path / 'arm.gif') as film:
        assert film.info['loop'] == 0 and film.n_frames == 80
        first = np.asarray(film.convert('RGB'), int)[:, :350]
        film.seek(40)
        middle = np.asarray(film.convert('RGB'), int)[:, :350]
    for colour in (0x00, 0x72, 0xB2), (0xD5, 0x5E, 0x00):
        then, now = (abs(frame - colour).max(axis=2) < 30 for frame in (first, middle))
        assert (then & ~now).sum() > 100 and (now & ~then).sum() > 100
