"""Each kind of arm in all that uses a robot, judged by forward kinematics of the whole URDF."""

import json
import shlex
from itertools import pairwise
from xml.etree import ElementTree

import numpy as np
import pytest
import yaml
from fcl_judge import Judge
from linkages import ELBOW, PITCH, ROLL, SHOULDER, TURRET, Case, chain, whole_urdf
from urdf_samples import two_links

import planar_arm_ik as ik
from planar_arm_ik.description.gazebo.model import mass_warning, simulated_urdf
from planar_arm_ik.description.settings import ArmSettings
from planar_arm_ik.description.sources import gather
from planar_arm_ik.spelling import Dialect, speaking
from planar_arm_ik.viewer.explorer.session import LocalSession
from planar_arm_ik.viewer.views import views_of

KINDS = 'palletiser with a pen', 'belt', 'lift', 'rail', 'SCARA on a rail'
SERIAL = chain(TURRET, SHOULDER, ELBOW, PITCH, ROLL)
COUPLE = 'elbow=elbow,1,shoulder,-1', 'pitch=elbow,-1,0.2'


@pytest.fixture(scope='module', params=KINDS)
def case(request):
    return Case(request.param)


def loop(case):
    """Return a few poses on a small loop in the middle of the limits, and their tips."""
    arm = case.robot
    middle, span = (arm.lower_limits + arm.upper_limits) / 2, arm.upper_limits - arm.lower_limits
    poses = middle + span * (0.1 + np.sin(np.arange(5)[:, None] + np.arange(len(span))) / 30)
    poses[:, list(arm.held)] = list(arm.held.values())
    return poses, tips(case, poses)


def tips(case, poses):
    poses = np.atleast_2d(poses)
    assert not any(map(case.robot.outside_limits, poses))
    return case.frames(poses)[:, :3, 3]


@pytest.mark.slow
def test_solve_from_reaches_every_point_and_keeps_its_own_pose(case):
    for start, end in pairwise(case.poses(20)):
        point = tips(case, end)
        assert abs(tips(case, case.robot.solve_from(start, point[0])[0]) - point).max() < 1e-9
        assert case.robot.solve_from(end, point[0])[0] == pytest.approx(end, abs=1e-6)


def test_the_planner_and_the_servo_arrive(case):
    poses, points = loop(case)
    for route in 'tip', 'joint', 'line':
        way = tips(case, ik.plan_from(case.robot, poses[0], points[2], route=route).positions)
        assert abs(way[[0, -1]] - points[[0, 2]]).max() < 1e-9
    direction = (points[2] - points[0]) / np.linalg.norm(points[2] - points[0])
    assert abs(np.cross(way - points[0], direction)).max() < 1e-6
    way = tips(case, ik.follow(case.robot, points).positions)
    assert abs(way - points[:, None]).max(axis=2).min(axis=1).max() < 1e-9
    servo = ik.Servo(case.robot, poses[0])
    way = tips(case, [servo.move(points[2], 0.02).positions for _ in range(100)])
    assert abs(way[-1] - points[2]).max() < 1e-6


@pytest.mark.slow
def test_the_explorer_and_the_plot_show_all_that_is_reached(case):
    offset = case.options.get('tool_offset', ())
    settings = ArmSettings(robot_description=case.text, tip_link='tool', tool_offset=offset)
    session = LocalSession(settings, case.robot)
    place = session.handle({'type': 'arm'})['showcase']
    answer = session.handle({'type': 'target', **json.loads(json.dumps(place))})
    assert answer['checks']['tip_ok'] and not answer['paper']
    views, points = views_of(case.robot), tips(case, case.poses(300))
    seen = views.from_above(points) if case.robot.turret else views.from_side(points, views.home)
    assert abs(seen).max() < 1.01 * views.extent
    if case.robot.turret:
        assert abs(seen).max() < 1.02 * abs(np.concatenate(views.footprint)).max()


@pytest.mark.parametrize('preset', ['palletiser', 'scara_with_quill'])
def test_a_preset_goes_round_a_solid_post(preset, tmp_path):
    settings = ArmSettings.from_values(gather(preset=preset)[0])
    arm, post = settings.robot(), ik.Cylinder((0.36, 0, 0.1), 0.02, 0.4)
    scene = ik.Scene([post], solids=ik.load_solids(settings.urdf), self_collision=True)
    start, goal = (arm.nearest([0.3, y, 0.12], arm.home) for y in (-0.22, 0.22))
    assert scene.blocks(arm, ik.plan_between(arm, start, goal))
    (urdf := tmp_path / 'arm.urdf').write_text(settings.urdf)
    motion, judge = ik.plan_between(arm, start, goal, scene=scene), Judge(urdf, arm)
    pairs = judge.pairs([post], self_collision=False)
    poses = motion.at(np.linspace(0, motion.duration, 60))[0]
    assert not any(judge.collides(pose, pairs) for pose in poses)


def test_flags_parameters_and_launch_arguments_give_one_arm(cli, tmp_path):
    urdf, config = tmp_path / 'arm.urdf', tmp_path / 'arm.yaml'
    urdf.write_text(SERIAL)
    values = {'urdf_file': 'arm.urdf', 'couple': list(COUPLE), 'tool_offset': [0, 0, -0.03]}
    config.write_text(yaml.safe_dump({'/**': {'ros__parameters': values}}))
    flags = '--urdf', urdf, '--couple', COUPLE[0], '--couple', COUPLE[1], '--tool-offset=0,0,-.03'
    poses = [
        json.loads(cli('solve', *words, '--target', 0.3, 0.1, 0.15, '--json')[1])['a']
        for words in (flags, ('--params-file', config))
    ]
    typed = {'couple': ', '.join(COUPLE), 'tool_offset': '0,0,-0.03'}
    launched = ArmSettings.from_values(gather(urdf=str(urdf), options=typed)[0])
    poses.append(launched.robot().solve([0.3, 0.1, 0.15]).a.tolist())
    assert poses[0] == poses[1] == poses[2]
    turret, shoulder, elbow, roll = poses[0]
    serial = np.array([[turret, shoulder, elbow - shoulder, 0.2 - elbow, roll]])
    names = ['turret', 'shoulder', 'elbow', 'pitch', 'roll']
    frame = whole_urdf(SERIAL, 'tool', names, serial, (0, 0, -0.03))[0]
    assert frame[:3, 3] == pytest.approx([0.3, 0.1, 0.15], abs=1e-9)
    assert 'for the tool at (0, 0, -0.03) in tool' in cli('describe', *flags)[1]


def test_a_tool_offset_leaves_a_plain_chain_its_names_and_its_pair():
    arm = ArmSettings(link_lengths=(1, 0.5), tool_offset=(0.1, 0, 0)).robot()
    assert (arm.joint_names, arm.arm.lengths) == (['joint1', 'joint2'], (1, 0.6))
    assert not arm.keep_limits


@pytest.mark.parametrize(
    'text', [two_links().replace('0.6', '0'), chain(TURRET, ROLL, ELBOW, PITCH, tool='0.1 0 0')]
)
def test_advice_works_as_it_is_spelt(text, cli, tmp_path):
    (urdf := tmp_path / 'arm.urdf').write_text(text)
    flag = cli('describe', '--urdf', urdf)[2].rpartition(' --')[2]
    assert cli('describe', '--urdf', urdf, *shlex.split(f'--{flag}'))[0] == 0
    with speaking(Dialect.LAUNCH), pytest.raises(ik.DescriptionError) as refusal:
        ArmSettings(robot_description=text).robot()
    name, value = shlex.split(str(refusal.value).split()[-1])[0].split(':=')
    assert ArmSettings.from_values(gather(urdf=str(urdf), options={name: value})[0]).robot()


def test_gazebo_commands_the_motors_and_lets_the_passive_joints_follow():
    values = {'arm_kind': 'turret', 'link_lengths': [0.2, 0.2, 0.05]}
    settings = ArmSettings.from_values(values | {'couple': ['elbow2=shoulder,-1,elbow,-1']})
    text = simulated_urdf(settings.urdf, settings.robot(), 'controllers.yaml')
    root = ElementTree.fromstring(text)
    commanded = [j.get('name') for j in root.findall('ros2_control/joint[command_interface]')]
    followers = {j.get('name'): j.find('mimic').get('joint') for j in root.findall('joint[mimic]')}
    assert commanded == ['turret', 'shoulder', 'elbow'] and not mass_warning(text)
    assert followers == {'elbow2': 'shoulder', 'elbow2_with_elbow': 'elbow'}
