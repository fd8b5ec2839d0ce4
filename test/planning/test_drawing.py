import math
import re

import numpy as np
import pytest
import shapely
from urdf_samples import SCARA

from planar_arm_ik import (
    Arm,
    Dimensions,
    InvalidTargetError,
    UnreachableError,
    draw,
    load_urdf,
)

TURNS = np.linspace(0, math.tau, 200)
RING = 0.5 + 0.3 * np.column_stack([np.cos(TURNS), np.sin(TURNS)])
STROKES = [[(0, 0), (2, 0), (2, 1), (0, 1), (0, 0)], RING, [(1.5, 0.5)]]
DOWN = -math.pi / 2
TURRET = Dimensions(
    'turret',
    [0.2, 0.16, 0.09],
    shoulder_offset=(0.02, 0, 0.12),
    lower_limits=[-2.8, -0.3, -2.6, -2],
    upper_limits=[2.8, 2.6, 2, 2],
).robot()


def sampled(robot, drawing):
    times = np.linspace(0, drawing.trajectory.duration, 4000)
    poses = drawing.trajectory.at(times)[0]
    assert (poses >= robot.lower_limits - 1e-9).all() and (poses <= robot.upper_limits + 1e-9).all()
    assert abs(np.diff(poses, axis=0)).max() <= 1.01 * times[1]
    return times, robot.forward(poses), drawing.is_down(times)


@pytest.mark.parametrize(
    ('robot', 'origin', 'angle'),
    [(TURRET, (0.16, -0.02, 0.01), DOWN), (load_urdf(SCARA), (0.4, 0.2, 0.2), None)],
    ids=['turret', 'scara'],
)
def test_the_pen_draws_every_line_and_touches_the_paper_nowhere_else(robot, origin, angle):
    options = {'tool_angle': angle, 'tip_speed': 0.04, 'start_pose': robot.home}
    drawing = draw(robot, STROKES, origin, 0.08, tolerance=2e-4, **options)
    times, tips, down = sampled(robot, drawing)
    lines = [np.multiply(stroke, 0.04) + origin[:2] for stroke in STROKES]
    wanted = shapely.union_all([*map(shapely.LineString, lines[:2]), shapely.Point(lines[2])])
    low = tips[:, 2] < origin[2] + 0.004
    assert wanted.distance(shapely.points(tips[low, :2])).max() <= 2e-4
    marks = shapely.points(shapely.get_coordinates(wanted.segmentize(0.002)))
    assert shapely.multipoints(tips[low, :2]).distance(marks).max() < 6e-4
    assert abs(tips[down, 2] - origin[2]).max() <= 2e-4 and tips[:, 2].min() >= origin[2] - 2e-4
    assert tips[-1, 2] == pytest.approx(origin[2] + 0.005)
    assert drawing.trajectory.positions[0] == pytest.approx(robot.home)
    speeds = np.linalg.norm(np.diff(tips, axis=0), axis=1)[down[1:] & down[:-1]] / times[1]
    assert 0.039 < speeds.max() <= 0.0401


def test_a_turn_is_about_the_origin_and_no_size_keeps_the_given_one():
    drawing = draw(Arm([1, 1]), [[(5, 5), (5.2, 5), (5.2, 5.1)]], (1, 0.5), turn=math.pi / 2)
    np.testing.assert_allclose(drawing.strokes[0], [(1, 0.5, 0), (1, 0.7, 0), (0.9, 0.7, 0)])


def test_an_arm_that_cannot_lift_rests_at_the_ends_of_each_stroke():
    drawing = draw(Arm([1, 0.8, 0.5]), STROKES, (1.4, 0), 0.4)
    assert abs(drawing.trajectory.at(drawing.pen_down.ravel())[1]).max() < 1e-9
    gaps = (drawing.pen_down[:-1, 1] + drawing.pen_down[1:, 0]) / 2
    assert drawing.is_down(drawing.pen_down).all() and not drawing.is_down(gaps).any()


def test_the_lifted_pen_goes_round_a_hole_in_the_workspace():
    strokes = [[(0, 0), (0.02, 0)], [(0, 0.4), (0.02, 0.4)]]
    drawing = draw(TURRET, strokes, (0, -0.2, 0), tool_angle=DOWN)
    _, tips, down = sampled(TURRET, drawing)
    assert np.hypot(*tips[:, :2].T).min() > 0.19 and abs(tips[down, 2]).max() < 4e-4
    assert tips[abs(tips[:, 1]) < 0.19, 2].min() > 0.004


def test_where_the_joint_line_would_scratch_the_paper_the_pen_goes_higher():
    strokes = [[(0, 0), (0.02, 0)], [(0, 0.45), (0.02, 0.45)]]
    drawing = draw(TURRET, strokes, (-0.01, -0.14, 0), tool_angle=DOWN)
    _, tips, _ = sampled(TURRET, drawing)
    ends = np.array([drawing.strokes[0][-1], drawing.strokes[1][0]])
    line = np.linspace(*drawing.trajectory.at(drawing.pen_down.ravel()[1:3])[0])
    assert TURRET.forward(line)[:, 2].min() < -0.005
    away = np.linalg.norm(tips[:, None] - ends, axis=2).min(axis=1) > 0.03
    assert tips[away, 2].min() > 0.002


def test_a_drawing_that_does_not_fit_says_by_how_much_and_its_advice_works():
    arm, diagonal = Arm([1, 1]), [[(0, 0), (4, 3)]]
    with pytest.raises(UnreachableError, match=r'\(2\.4, 1\.8, 0\) is 1 out of reach') as refusal:
        draw(arm, diagonal, (0.8, 0.6), 1.6)
    assert refusal.value.distance == pytest.approx(1)
    size, origin = re.search(r'size=(\S+) fits there.*origin=(\(.*\))', str(refusal.value)).groups()
    assert 0.795 <= float(size) <= 0.8
    draw(arm, diagonal, (0.8, 0.6), float(size))
    draw(arm, diagonal, eval(origin), 1.6)


def test_a_line_between_two_reachable_corners_has_to_fit_too():
    with pytest.raises(UnreachableError, match=r'does not fit.* is 0\.5 out of reach'):
        draw(Arm([1, 0.5]), [[(0, 0), (2, 0)]], (-1, 0))


@pytest.mark.parametrize(('robot', 'height'), [(TURRET, -1), (load_urdf(SCARA), 0.9)], ids=range(2))
def test_a_table_out_of_reach_is_said_to_be_with_a_height_that_works(robot, height):
    with pytest.raises(UnreachableError, match='no place at this height') as refusal:
        draw(robot, STROKES, (0.3, 0, height), 0.05)
    draw(robot, STROKES, eval(str(refusal.value).split('origin=')[1]), 0.05)


@pytest.mark.parametrize(
    ('given', 'cause'),
    [
        ({'size': 0}, 'size must be'),
        ({'size': '8cm'}, 'size must be'),
        ({'lift': -1}, 'lift must be'),
        ({'turn': math.nan}, 'turn must be'),
        ({'strokes': []}, 'needs strokes'),
        ({'strokes': [[(0, math.inf)]]}, 'finite'),
        ({'origin': (0.2, 0)}, 'needs x, y and z'),
    ],
)
def test_bad_arguments_are_named(given, cause):
    with pytest.raises(InvalidTargetError, match=cause):
        draw(TURRET, **{'strokes': STROKES, 'origin': (0.2, 0, 0), 'size': 0.05} | given)
