"""What is drawn, checked against forward kinematics and shapely."""

import math
from itertools import pairwise

import numpy as np
import public_robots
import pytest
import shapely
from oracles import SPECIAL_ARMS

from planar_arm_ik import Arm, Robot, Tracker, UnreachableError
from planar_arm_ik.description.parameter_file import preset_path, read_parameters
from planar_arm_ik.description.settings import ArmSettings
from planar_arm_ik.viewer import labels
from planar_arm_ik.viewer.regions import as_xy, contains, wedges
from planar_arm_ik.viewer.survey import Survey
from planar_arm_ik.viewer.views import showcase, views_of

# The third joint bends mostly one way, which gives A a seam.
SEAMED = Robot.from_arm(Arm([1, 0.8, 0.5, 0.4])).with_limits(
    [-2.8, -2.6, -0.3, -2], [2.8, 2.6, 2, 2], keep_limits=True
)


@pytest.fixture(scope='module', params=['desktop', 'so101', 'zx120', 'solo12'])
def turret(request):
    if request.param != 'desktop':
        return public_robots.load(request.param)
    return ArmSettings.from_values(read_parameters(preset_path('desktop'))[0]).robot()


def random_poses(robot, count):
    bounds = np.clip([(joint.lower, joint.upper) for joint in robot.joints], -math.pi, math.pi)
    poses = np.random.default_rng(0).uniform(*bounds.T, (count, len(bounds)))
    poses[:, list(robot.held)] = list(robot.held.values())
    return poses


def area(outlines):
    return shapely.union_all([shapely.Polygon(as_xy(o)).buffer(1e-9) for o in outlines])


def test_spread_moves_only_what_is_crowded_and_keeps_it_in_bounds():
    assert labels.spread([0, 4.9, 5, 5.1, 9], 1, 0, 10) == pytest.approx([0, 4, 5, 6, 9])
    assert labels.spread([0, 0, 10, 10], 1, 0, 10) == pytest.approx([0, 1, 9, 10])


@pytest.mark.parametrize('lengths', [[0.42, 0.4, 0.126], *SPECIAL_ARMS], ids=str)
def test_the_names_of_radii_keep_apart(lengths):
    robot = Robot.from_arm(Arm(lengths))
    arm, sectors = robot.arm, views_of(robot).workspace.sectors
    places = [arm.min_reach - 1e9, *sorted(labels.marks(arm).values())]
    assert min(np.diff(places), default=1e9) > 0.08 * (arm.max_reach - arm.min_reach)
    heights = sorted(label.at[1] for label in labels.ring_labels(arm, sectors))
    assert all(upper - lower > 0.07 * arm.max_reach for lower, upper in pairwise(heights))
    assert len(heights) == sum(state.vital and radius > 0 for state, radius, _ in arm.path)


def test_a_turret_arms_tip_is_in_the_workspace_of_both_views(turret):
    views, margin = views_of(turret), 0.015 * turret.arm.max_reach
    footprint = area(views.footprint)
    for tip in turret.forward(random_poses(turret, 60)):
        place, above = views.place_of(tuple(tip)), complex(views.from_above(tip))
        assert views.lifted(place.side, place.plane) == pytest.approx(tip, abs=1e-5 * views.extent)
        assert views.reached(np.array([place.side]), place.plane, margin)
        assert views.place(None, place.side.imag, above).point == pytest.approx(tip)
        assert footprint.distance(shapely.Point(above.real, above.imag)) < margin


def test_the_reach_at_a_height_is_what_can_be_solved_there(turret):
    views = views_of(turret)
    height = showcase(views).side.imag
    level, told = area(views.level(height)), set()
    for x, y in np.random.default_rng(1).uniform(-views.extent, views.extent, (150, 2)):
        if level.boundary.distance(shapely.Point(x, y)) > 0.02 * views.extent:
            point = views.place(None, height, complex(x, y)).point
            (reachable,) = turret.solve_many([point]).reachable
            assert reachable == level.contains(shapely.Point(x, y))
            told.add(bool(reachable))
    assert told == {True, False}


def test_from_above_an_upright_arm_has_the_base_frames_x_and_y():
    robot = public_robots.load('so101')
    seen = views_of(robot).from_above(np.add(robot.turret.origin, [0.1, 0.2, 0.3]))
    assert complex(seen) == pytest.approx(0.1 + 0.2j, abs=1e-4)


def test_wedges_cover_what_the_rings_do():
    robot = SEAMED.with_limits([-1.5] * 4, [1.5] * 4)
    sectors = views_of(robot).workspace.sectors
    points = np.random.default_rng(2).uniform(-3, 3, (4000, 2)) @ [1, 1j]
    inside = contains(sectors, points)
    assert 0.2 < inside.mean() < 0.8
    assert (inside != contains(wedges(sectors), points)).mean() < 0.005


def test_the_map_says_which_branch_has_a_pose():
    regions = Survey(views_of(SEAMED), 0.0).map().regions
    rings = {name: [shapely.Polygon(as_xy(o)) for o in loops] for name, loops in regions.items()}
    borders = shapely.MultiLineString([r.exterior for some in rings.values() for r in some])
    told = set()
    for x, y in np.random.default_rng(3).uniform(-2.8, 2.8, (600, 2)):
        if borders.distance(shapely.Point(x, y)) < 0.04:
            continue
        try:
            a, b = (not np.isnan(pose).any() for pose in SEAMED.solve((x, y))[:2])
            expected = ['both' if a and b else 'a' if a else 'b']
        except UnreachableError:
            expected = []
        point = shapely.Point(x, y)
        assert [n for n in rings if sum(r.contains(point) for r in rings[n]) % 2] == expected
        told.add(''.join(expected))
    assert told == {'both', 'a', 'b', ''}


def test_a_seam_is_drawn_where_a_branch_jumps_and_nowhere_else():
    seams = Survey(views_of(SEAMED), 0.0).map().seams
    loop = 0.8 * np.exp(1j * np.linspace(0, math.tau, 2001))
    tracker = Tracker(SEAMED)
    solved = tracker.solve_many(as_xy(loop))
    for column, branch in enumerate('ab'):
        steps = abs(np.diff(getattr(solved, branch), axis=0)).max(axis=1)
        lines = shapely.MultiLineString(as_xy(seams[branch]).tolist())
        crossings = shapely.get_coordinates(lines.intersection(shapely.LineString(as_xy(loop))))
        assert crossings @ [1, 1j] == pytest.approx(loop[1:][steps > 0.5], abs=0.02)
        assert tracker.jumps[1:, column][steps > 0.5].all()
    assert len(seams['a']) + len(seams['b']) > 10


def test_a_chart_is_broken_at_a_seam():
    views = views_of(SEAMED)
    bearing = np.angle(np.concatenate([*Survey(views, 0.0).map().seams.values()])).mean()
    parts = [part for branch in Survey(views, 0.0).ray(bearing) for part in branch]
    assert len(parts) > 2
    for part in parts:
        assert abs(np.diff(part[:, 1:], axis=0)).max() < 0.5
        tips = SEAMED.forward(part[:, 1:])[:, :2] @ [1, 1j]
        assert tips == pytest.approx(part[:, 0] * np.exp(1j * bearing))


def test_a_survey_gives_up_when_its_time_is_spent():
    survey = Survey(views_of(SEAMED), 0.0)
    assert survey.map(patience=0.0) is None
    assert all(survey.ray(0.0))
