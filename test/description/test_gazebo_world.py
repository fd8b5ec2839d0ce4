"""The obstacles that Gazebo is given, and the warnings about what it would do to the arm."""

import math
from xml.etree import ElementTree

import numpy as np
import public_robots
import pytest
from link_frames import desktop, link_frames
from urdf_samples import SCARA, UPRIGHT, joint, rotation, two_links

from planar_arm_ik import (
    Arm,
    Box,
    Circle,
    InvalidArmError,
    Polygon,
    Robot,
    Scene,
    Sphere,
    load_urdf,
)
from planar_arm_ik.description.gazebo.model import mass_warning, simulated_urdf
from planar_arm_ik.description.gazebo.world import Mounting, width_warning
from planar_arm_ik.description.urdf.writer import write_urdf

TRIANGLE = (0.2, 0.1), (0.5, 0.1), (0.2, 0.4)


def numbers(element, tag):
    return np.array(element.findtext(tag).split(), float)


def into(part, point):
    """Return a point of the world in the frame of a part of the model."""
    pose = numbers(part, 'pose')
    return rotation(pose[3:]).T @ (point - pose[:3])


@pytest.mark.parametrize(
    ('urdf', 'base', 'poses'),
    [
        (UPRIGHT, 'base', [[0.4, 1]]),
        (UPRIGHT, 'stand', [[-2, 0.3]]),
        (SCARA.replace('0 0 -2', '0 0 -1'), 'base', [[0.4, 1, 0.05, 0], [0.4, 1, 0.3, 0]]),
    ],
    ids=['upright', 'inner-base', 'scara'],
)
def test_a_shape_at_the_tip_is_a_column_round_the_tip(urdf, base, poses):
    robot = load_urdf(urdf, base=base)
    for values in poses:
        x, y, _ = robot.locate(robot.forward(values))
        scene = Scene([Circle((x, y), 0.07, 'a<b>'), Polygon(TRIANGLE)])
        model = ElementTree.fromstring(Mounting(urdf, robot, base).obstacles_sdf(scene))
        circle, polygon = model.findall('model/link/collision')
        tip = link_frames(urdf, 'tool')(robot.joint_names, values)[:3, 3]

        assert into(circle, tip)[:2] == pytest.approx([0, 0], abs=1e-12)
        assert abs(into(circle, tip)[2]) < numbers(circle, 'geometry/cylinder/length') / 2
        assert numbers(circle, 'geometry/cylinder/radius') == 0.07
        assert into(polygon, tip)[:2] == pytest.approx([x, y])
        assert 0 < into(polygon, tip)[2] < numbers(polygon, 'geometry/polyline/height')
        corners = {tuple(numbers(point, '.')) for point in polygon.iter('point')}
        assert corners == set(TRIANGLE)


def test_the_planners_floor_is_shown_but_is_not_solid():
    urdf = desktop()['robot_description']
    text = Mounting(urdf, load_urdf(urdf), 'base_link').obstacles_sdf(Scene(floor=0.02))
    (floor,) = ElementTree.fromstring(text).find('model/link')
    assert floor.tag == 'visual' and numbers(floor, 'pose') == pytest.approx([0, 0, 0.02, 0, 0, 0])


def test_a_floor_through_the_workspace_is_warned_of():
    upright = Mounting(UPRIGHT, load_urdf(UPRIGHT), 'base')
    assert upright.lowest() == pytest.approx(1.5 - 0.9 - 0.7, abs=0.005)
    assert 'about 0.1 m below' in upright.floor_warning(0) and not upright.floor_warning(0.11)
    flat = Robot.from_arm(Arm([1, 0.5]))
    assert not Mounting(write_urdf(flat), flat, 'base_link').floor_warning(0)


def test_links_that_the_planner_takes_for_thinner_are_warned_of():
    post = [Circle((1, 0), 0.1)]
    assert 'half their width' in width_warning(Scene(post), 0)
    assert 'more than 0.05' in width_warning(Scene(post, link_radius=0.01), 0.05)
    assert not width_warning(Scene(post, link_radius=0.06), 0.05) and not width_warning(Scene(), 1)


def test_a_moving_link_with_no_mass_is_warned_of():
    assert 'upper, fore an' in mass_warning(two_links())
    copy = ElementTree.fromstring(simulated_urdf(two_links(), load_urdf(two_links()), 'c.yaml'))
    assert {link.get('name') for link in copy.findall('link[inertial]')} == {
        'base',
        'upper',
        'fore',
    }
    weight = '<link name="tool"><inertial><mass value="1"/></inertial></link>'
    text = two_links(joint('fan', 'base', 'blade')).replace('<link name="tool"/>', weight)
    assert 'upper, blade an' in mass_warning(text)
    assert not mass_warning(desktop()['robot_description'])
    assert not mass_warning(write_urdf(Robot.from_arm(Arm([1, 0.5]))))


@pytest.mark.slow
@pytest.mark.parametrize('name', public_robots.ROBOTS)
def test_a_public_robot_can_move_every_joint_in_gazebo(name):
    robot = public_robots.load(name)
    urdf = public_robots.path(name).read_text(encoding='utf-8')
    root = ElementTree.fromstring(simulated_urdf(urdf, robot, 'controllers.yaml'))
    movable = [j for j in root.findall('joint') if j.get('type') != 'fixed']
    with_state = {j.get('name') for j in root.findall('ros2_control/joint')}
    assert with_state == {j.get('name') for j in movable} >= set(robot.joint_names)
    for limit in (j.find('limit') for j in movable):
        assert float(limit.get('lower', -math.inf)) < float(limit.get('upper', math.inf))
        assert min(float(limit.get('velocity')), float(limit.get('effort'))) > 0
    assert math.isfinite(Mounting(urdf, robot, robot.base_link).lowest())


def test_a_turret_arm_has_no_urdf_but_its_own(cli):
    code, text, _ = cli('urdf', '--preset', 'desktop')
    assert code == 0 and load_urdf(text).turret
    with pytest.raises(InvalidArmError, match='no turret'):
        write_urdf(load_urdf(text))


def test_solid_obstacles_keep_their_size_and_place():
    urdf = desktop()['robot_description']
    quarter_turn = 0, 0, 0.5**0.5, 0.5**0.5
    shapes = [Box((0.3, 0, 0.1), (0.02, 0.3, 0.1), quarter_turn), Sphere((0, 0.3, 0.2), 0.05)]
    text = Mounting(urdf, load_urdf(urdf), 'base_link').obstacles_sdf(Scene(shapes))
    box, ball = ElementTree.fromstring(text).findall('model/link/collision')
    assert numbers(box, 'geometry/box/size') == pytest.approx([0.02, 0.3, 0.1])
    assert into(box, (0.15, 0, 0.1)) == pytest.approx([0, 0.15, 0])
    assert into(ball, (0, 0.3, 0.2)) == pytest.approx([0, 0, 0])
    assert numbers(ball, 'geometry/sphere/radius') == 0.05
