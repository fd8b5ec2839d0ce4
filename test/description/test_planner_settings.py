"""The planner's parameters give its scene, its limits and its controller's topic."""

import math

import pytest
from link_frames import desktop

from planar_arm_ik import Circle, PlanarArmError, Polygon, Scene
from planar_arm_ik.description.settings import PlannerSettings


def settings(**values):
    return PlannerSettings.from_values({'link_lengths': [1.0, 0.8, 0.5], **values})


def test_there_is_nothing_to_hit_by_default():
    assert settings().scene() == Scene() and settings().scene().empty


def test_obstacles_are_read_with_or_without_a_name():
    lines = ['circle post 0.5 -2e-1 .1', ' circle\t1 2 3 ', 'polygon wall 0 1 1 1 1 1.2']
    scene = settings(obstacles=lines, link_radius=0.02, self_collision=True, floor=0).scene()
    shapes = [
        Circle((0.5, -0.2), 0.1, 'post'),
        Circle((1, 2), 3),
        Polygon([(0, 1), (1, 1), (1, 1.2)], 'wall'),
    ]
    assert scene == Scene(shapes, link_radius=0.02, self_collision=True, floor=0.0)


@pytest.mark.parametrize(
    ('line', 'cause'),
    [
        ('box 0 0 1 1', 'is not a shape'),
        (' ', 'is not a shape'),
        ('circle 0, 0, 1', "'0,' in 'circle 0, 0, 1' is not a number"),
        ('circle post 1_0 0 1', 'is not a number'),
        ('circle post 0 1', 'has 2 numbers'),
        ('circle nan 0 1', 'finite'),
        ('circle post 0 0 -1', "circle 'post' must be positive"),
        ('polygon 0 0 1 0 1', 'has 5 numbers'),
        ('polygon', 'at least 3'),
        ('polygon tie 0 0 1 1 1 0 0 1', "polygon 'tie' crosses"),
    ],
)
def test_a_bad_obstacle_is_refused_with_its_cause(line, cause):
    with pytest.raises(PlanarArmError, match=r'^obstacles: ') as caught:
        settings(obstacles=['circle 5 5 1', line]).scene()
    assert cause in str(caught.value)


@pytest.mark.parametrize('height', [math.nan, math.inf])
def test_a_floor_must_have_a_height(height):
    with pytest.raises(PlanarArmError, match='floor'):
        settings(floor=height).scene()


@pytest.mark.parametrize('name', ['arm_controller', '/left/arm_controller'])
def test_commands_go_to_the_named_controller(name):
    assert settings(controller=name).trajectory_topic == f'{name}/joint_trajectory'


@pytest.mark.parametrize('name', ['arm controller', 'arm/', '2arm', '~/arm', 'a' * 300])
def test_a_name_that_no_controller_can_have_is_refused(name):
    with pytest.raises(PlanarArmError, match='list_controllers'):
        _ = settings(controller=name).trajectory_topic


def test_a_urdfs_limits_on_speed_and_acceleration_win_where_they_are_lower():
    urdf = desktop()['robot_description'].replace('<robot ', '<robot version="1.2" ')
    urdf = urdf.replace('upper="2.8"', 'upper="2.8" acceleration="1.5"')
    urdf = urdf.replace('lower="-0.3"', 'lower="-0.3" acceleration="9"')
    given = PlannerSettings(robot_description=urdf, max_velocity=(5.0, 2.0, 5.0, 2.0))
    velocity, acceleration = given.limits(given.robot())
    assert list(velocity) == [3, 2, 3, 2] and list(acceleration) == [1.5, 4, 4, 4]


@pytest.mark.parametrize(
    ('lines', 'cause'),
    [
        (['rest 0 1'], 'a number for each of joint1, joint2, joint3'),
        (['rest 0, 1, 2'], 'no commas'),
        (['rest 0 nan 0'], 'is not a pose'),
        ([' '], 'is not a pose'),
        (['rest 0 90 0'], "'joint2' outside its limits"),
        (['rest 0 0 0', 'rest 0 0 1'], 'the same name'),
    ],
)
def test_a_bad_named_pose_is_refused_with_its_cause(lines, cause):
    given = settings(named_poses=lines, joint_lower_limits=[-3] * 3, joint_upper_limits=[3] * 3)
    with pytest.raises(PlanarArmError, match=f'^named_poses: .*{cause}'):
        given.poses(given.robot())


def test_a_named_pose_takes_the_place_of_home():
    given = settings(named_poses=['home 0.1 0.2 0.3'])
    assert list(given.poses(given.robot())['home']) == [0.1, 0.2, 0.3]
