"""The URDF for RViz and Gazebo, checked by their own parsers."""

import shutil
import subprocess
from xml.etree import ElementTree

import numpy as np
import pytest
import yaml
from link_frames import desktop
from oracles import tip
from urdf_samples import UPRIGHT, independent_tip

from planar_arm_ik import Arm, Circle, Dimensions, Polygon, Robot, Scene, load_urdf
from planar_arm_ik.description.gazebo.model import controllers_yaml, simulated_urdf
from planar_arm_ik.description.gazebo.world import Mounting
from planar_arm_ik.description.urdf.writer import write_urdf

NAMES = ['a"<&>', 'tip_joint', '肘']
ROBOT = Robot.from_arm(Arm([0.3, 1, 0.7]), NAMES).with_limits([0, -1, 0], [0, 2, 0])
SIMULATED = simulated_urdf(write_urdf(ROBOT), ROBOT, '/tmp/a&b.yaml', 'left')
CONVERTER = """
#include <iostream>
#include <sdf/Root.hh>
int main(int, char ** argv) {
  sdf::Root root;
  const auto errors = root.Load(argv[1]);
  for (const auto & error : errors) std::cerr << error << std::endl;
  if (errors.empty()) std::cout << root.Element()->ToString("");
  return errors.size();
}
"""


def test_it_reads_back_as_the_same_arm(cli):
    loaded = load_urdf(write_urdf(ROBOT))
    assert loaded.arm.lengths == ROBOT.arm.lengths and loaded.plane == ROBOT.plane
    assert [joint[:-1] for joint in loaded.joints] == [joint[:-1] for joint in ROBOT.joints]
    for lengths in [1, 0.8, 0.5], [0.1] * 40:
        loaded = load_urdf(cli('urdf', '--lengths', *lengths)[1])
        assert loaded.solve([0.4, 0.2, 0]).a == pytest.approx(Arm(lengths).solve(0.4, 0.2).a)


def test_another_parser_agrees_on_the_tip():
    angles = [0.3, 1.2, -2]
    reached = independent_tip(write_urdf(ROBOT), 'tool0')(NAMES, angles)
    assert reached == pytest.approx([*tip([0.3, 1, 0.7], angles), 0])


def test_links_pass_each_other_and_have_sound_inertias():
    root = ElementTree.fromstring(write_urdf(ROBOT))
    joints = [joint for joint in root.findall('joint') if joint.get('type') != 'fixed']
    assert [joint.get('type') for joint in joints] == ['continuous', 'revolute', 'continuous']
    for joint in joints:
        link = root.find(f'link[@name="{joint.find("child").get("link")}"]')
        thickness = float(link.find('collision/geometry/box').get('size').split()[2])
        assert float(joint.find('origin').get('xyz').split()[2]) > thickness
        moments = np.sort(
            [float(link.find('inertial/inertia').get(k)) for k in ('ixx', 'iyy', 'izz')]
        )
        assert moments[0] > 0 and moments[0] + moments[1] > moments[2]


@pytest.mark.parametrize('text', [write_urdf(ROBOT), SIMULATED], ids=['plain', 'simulated'])
def test_check_urdf_accepts_it(tmp_path, text):
    if not shutil.which('check_urdf'):
        pytest.skip('check_urdf (liburdfdom-tools) is not installed')
    (tmp_path / 'arm.urdf').write_text(text)
    result = subprocess.run(['check_urdf', tmp_path / 'arm.urdf'], capture_output=True, text=True)
    assert (result.returncode, result.stderr) == (0, '') and 'tool0' in result.stdout


@pytest.fixture(scope='module')
def as_gazebo_reads(tmp_path_factory):
    """Return the model that libsdformat makes of a URDF or an SDF."""
    listed = subprocess.getoutput('pkg-config --list-all').split()
    if not (package := next((word for word in listed if word.startswith('sdformat')), None)):
        pytest.skip('libsdformat-dev is not installed')
    flags = subprocess.check_output(
        ['pkg-config', '--cflags', '--libs', package], text=True
    ).split()
    folder = tmp_path_factory.mktemp('sdformat')
    (folder / 'convert.cpp').write_text(CONVERTER)
    subprocess.run(
        ['c++', '-std=c++17', 'convert.cpp', '-o', 'convert', *flags], cwd=folder, check=True
    )

    def convert(text):
        (folder / 'model').write_text(text)
        return ElementTree.fromstring(subprocess.check_output(['./convert', 'model'], cwd=folder))[
            0
        ]

    return convert


@pytest.mark.slow
def test_gazebos_parser_reads_a_turret_arm_and_obstacles(as_gazebo_reads):
    urdf = desktop()['robot_description']
    model = as_gazebo_reads(simulated_urdf(urdf, load_urdf(urdf), 'c.yaml'))
    moving = {joint.get('name') for joint in model.findall('joint[@type="revolute"]')}
    assert moving == {'turret', 'shoulder', 'elbow', 'wrist'}
    scene = Scene([Circle((1, 0), 0.1), Polygon([(0, 1), (1, 1), (1, 2)])], floor=0)
    model = as_gazebo_reads(Mounting(UPRIGHT, load_urdf(UPRIGHT), 'base').obstacles_sdf(scene))
    assert [g[0].tag for g in model.findall('link/collision/geometry')] == ['cylinder', 'polyline']


@pytest.mark.slow
def test_gazebos_parser_keeps_every_joint_of_a_linkage(as_gazebo_reads):
    arm = Dimensions('turret', [0.2, 0.2, 0.05])
    robot = arm.robot(couple={'elbow2': ('shoulder', -1, 'elbow', -1)})
    model = as_gazebo_reads(simulated_urdf(arm.urdf(), robot, 'c.yaml'))
    moving = {joint.get('name') for joint in model.findall('joint') if joint.get('type') != 'fixed'}
    assert moving == {*robot.joint_names, 'elbow2', 'elbow2_with_elbow'}


@pytest.mark.slow
def test_gazebos_parser_converts_it(as_gazebo_reads):
    robot = Robot.from_arm(Arm([1, 0.8, 0.5]))
    model = as_gazebo_reads(simulated_urdf(write_urdf(robot), robot, '/tmp/c.yaml'))
    is_fixed = {joint.get('name'): joint.get('type') == 'fixed' for joint in model.findall('joint')}
    assert is_fixed == {'bolted_to_world': True, **dict.fromkeys(robot.joint_names, False)}
    assert model.find('plugin').get('filename') == 'gz_ros2_control-system'


def test_the_controllers_are_made_for_the_arms_joints():
    root = ElementTree.fromstring(SIMULATED)
    assert [joint.get('name') for joint in root.findall('ros2_control/joint')] == NAMES
    assert root.findtext('gazebo/plugin/parameters') == '/tmp/a&b.yaml'
    assert root.findtext('gazebo/plugin/ros/namespace') == '/left'
    config = yaml.safe_load(controllers_yaml(ROBOT))
    assert config['/**/joint_trajectory_controller']['ros__parameters']['joints'] == NAMES


def test_a_users_own_hardware_is_not_loaded_in_simulation():
    driver = (
        '<ros2_control><hardware><plugin>real/Driver</plugin></hardware></ros2_control></robot>'
    )
    assert 'Driver' not in simulated_urdf(
        UPRIGHT.replace('</robot>', driver), load_urdf(UPRIGHT), ''
    )
