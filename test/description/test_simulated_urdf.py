"""What Gazebo is given, where its reading of a URDF differs from ours."""

from xml.etree import ElementTree

import pytest
import yaml
from urdf_samples import SCARA, joint, limit, two_links

from planar_arm_ik import Arm, DescriptionError, InvalidArmError, Robot, load_urdf
from planar_arm_ik.description.gazebo.model import controllers_yaml, simulated_urdf
from planar_arm_ik.description.urdf.side_joints import side_joints, side_values, side_velocities
from planar_arm_ik.description.urdf.tree import Tree
from planar_arm_ik.description.urdf.writer import write_urdf

ZEROS = '<limit lower="0" upper="0" effort="0" velocity="0"/>'


def mimic(leader, multiplier=1, offset=0):
    return f'<mimic joint="{leader}" multiplier="{multiplier}" offset="{offset}"/>'


HAND = two_links(
    joint('pad', 'right', 'skin', more=mimic('right_finger', 2, 0.5))
    + joint('right_finger', 'fore', 'right', 'prismatic', more=limit(-1, 0) + mimic('finger', -1))
    + joint('finger', 'fore', 'left', 'prismatic', more=limit(0.015, 0.037))
    + joint('rod', 'base', 'strut', more=mimic('elbow', -1, 0.25))
    + joint('orphan', 'base', 'stray', more=mimic('nobody', 1, 3))
)


def simulated(urdf, robot=None):
    robot = robot or load_urdf(urdf, tip='tool')
    return ElementTree.fromstring(simulated_urdf(urdf, robot, 'controllers.yaml'))


def limits(root, name):
    element = root.find(f'joint[@name="{name}"]')
    return element.get('type'), {k: float(v) for k, v in element.find('limit').items()}


@pytest.mark.filterwarnings('ignore:.*taken to mean no limits')
def test_zeros_that_mean_no_limit_do_not_lock_a_joint():
    side = joint('door', 'base', 'leaf', 'prismatic', more=ZEROS)
    root = simulated(two_links(side, kind='revolute', more=ZEROS))
    kind, elbow = limits(root, 'elbow')
    assert kind == 'continuous' and set(elbow) == {'effort', 'velocity'}
    kind, door = limits(root, 'door')
    assert kind == 'prismatic' and door['lower'] < -100 < 100 < door['upper']
    assert min(*elbow.values(), door['effort'], door['velocity']) > 1000


def test_real_limits_stay_and_parameters_replace_them():
    assert limits(simulated(SCARA), 'quill') == (
        'prismatic',
        {'lower': 0.05, 'upper': 0.3, 'effort': 1, 'velocity': 0.5},
    )
    root = simulated(SCARA, load_urdf(SCARA).with_limits([0, -3, 0, -1], [0, 3, 0.4, 2]))
    assert limits(root, 'shoulder')[0] == 'continuous'
    kind, wrist = limits(root, 'wrist')
    assert (kind, wrist['lower'], wrist['upper']) == ('revolute', -1, 2)


def test_joints_off_the_chain_have_a_state_and_are_held_or_mimic():
    joints = {j.get('name'): j for j in simulated(HAND).findall('ros2_control/joint')}
    starts = {name: float(j.findtext('state_interface/param')) for name, j in joints.items()}
    assert starts == pytest.approx(
        {'shoulder': 0, 'elbow': 0, 'orphan': 0, 'rod': 0.25}
        | {'finger': 0.015, 'right_finger': -0.015, 'pad': 0.47}
    )
    commanded = {name for name, j in joints.items() if j.find('command_interface') is not None}
    assert commanded == {'shoulder', 'elbow', 'finger', 'orphan'}
    assert joints['orphan'].get('mimic') == 'false'


def test_a_mimic_joint_follows_the_chain_and_a_ring_of_them_rests():
    ring = joint('p', 'base', 'pl', more=mimic('q')) + joint('q', 'base', 'ql', more=mimic('p'))
    text = HAND.replace('</robot>', ring + '</robot>')
    others = side_joints(Tree(ElementTree.fromstring(text)), load_urdf(text, tip='tool'))
    names, chain = [joint.name for joint in others], {'shoulder': 0.1, 'elbow': 1.0}
    values = dict(zip(names, side_values(others, chain), strict=True))
    speeds = dict(zip(names, side_velocities(others, chain), strict=True))
    assert (values['rod'], values['p'], values['q']) == (-0.75, 0, 0)
    assert (speeds['rod'], speeds['finger']) == (-1, 0)


def test_the_generated_urdf_allows_the_planners_speed_and_acceleration():
    robot = Robot.from_arm(Arm([1, 0.5]))
    plain = ElementTree.fromstring(write_urdf(robot))
    fast = ElementTree.fromstring(write_urdf(robot, max_velocity=[8, 0.1], max_acceleration=500))
    assert limits(plain, 'joint1')[1]['velocity'] == limits(fast, 'joint2')[1]['velocity'] == 3
    assert limits(fast, 'joint1')[1]['velocity'] > 8
    assert limits(fast, 'joint1')[1]['effort'] > 5 * limits(plain, 'joint1')[1]['effort']
    with pytest.raises(InvalidArmError, match='one for each joint'):
        write_urdf(robot, max_velocity=[1, 2, 3])


def test_the_controller_takes_the_users_name():
    robot = load_urdf(SCARA)
    config = yaml.safe_load(controllers_yaml(robot, 'arm_controller'))
    assert config['/**/arm_controller']['ros__parameters']['joints'] == robot.joint_names
    kind = config['/**/controller_manager']['ros__parameters']['arm_controller']['type']
    assert kind == 'joint_trajectory_controller/JointTrajectoryController'
    with pytest.raises(DescriptionError, match='without a slash'):
        controllers_yaml(robot, '/left/arm')


def test_a_passive_joints_limits_cannot_jam_the_arm_but_a_fingers_stay():
    root = simulated(HAND.replace(mimic('elbow', -1, 0.25), limit(0, 1) + mimic('elbow', -1)))
    assert 'lower' not in limits(root, 'rod')[1]
    assert limits(root, 'right_finger')[1]['lower'] == -1


def test_every_controller_has_a_section_for_the_spawner_to_read():
    config = yaml.safe_load(controllers_yaml(Robot.from_arm(Arm([1, 1]))))
    manager = config['/**/controller_manager']['ros__parameters']
    names = [name for name, value in manager.items() if isinstance(value, dict)]
    assert len(names) == 2 and all(config[f'/**/{name}']['ros__parameters'] for name in names)
