"""The base, held joints, newer URDF versions, and what a refusal suggests."""

import ast
import json
import math
import re

import numpy as np
import public_robots
import pytest
from urdf_samples import SCARA, independent_tip, joint, limit, robot, two_links

from planar_arm_ik import DescriptionError, PlanarArmError, load_urdf
from planar_arm_ik.description.settings import ArmSettings
from planar_arm_ik.description.urdf.document import read_expanded


def settings(name, **values):
    text = public_robots.path(name).read_text()
    given = {'robot_description': text, 'tip_link': public_robots.ROBOTS[name], **values}
    return ArmSettings.from_values(given)


def test_a_base_named_base_link_is_that_link(cli):
    arm = '--urdf', public_robots.path('epson_gx4_c251s'), '--tip', 'j4_link'
    for base, slide in ('base_link', -0.134), ('world', -0.01):
        _, out, err = cli('solve', *arm, '--base', base, '--target', 0.1, 0.15, -0.01, '--json')
        assert (json.loads(out)['a'][2], err) == (pytest.approx(slide), '')


def test_the_default_base_frame_stays_the_root_and_warns_where_that_is_ambiguous():
    loaded = settings('epson_gx4_c251s', base_frame='base_link').robot()
    assert loaded.base_link == 'world' and 'parameter base_link' in loaded.warnings[-1]
    assert not settings('epson_gx4_c251s', base_link='base_link').robot().warnings
    assert not settings('so101').robot().warnings


@pytest.mark.parametrize(
    ('values', 'frame', 'prefix'),
    [
        ({'base_link': 'px100/shoulder_link'}, 'px100/shoulder_link', ''),
        ({'base_frame': 'px100/shoulder_link'}, 'px100/shoulder_link', ''),
        ({'base_frame': 'left/px100/shoulder_link'}, 'left/px100/shoulder_link', 'left/'),
        (
            {'base_frame': 'left/base_link', 'base_link': 'px100/base_link'},
            'left/px100/base_link',
            'left/',
        ),
    ],
)
def test_a_slash_in_a_links_name_is_no_prefix(values, frame, prefix):
    found = settings('px100', **values)
    assert (found.robot().base_link, found.frame_prefix) == (frame, prefix)


def test_a_base_that_is_no_link_is_refused(cli):
    arm = '--urdf', public_robots.path('rrbot'), '--tip', 'tool_link'
    code, _, err = cli('describe', *arm, '--base', 'nosuch/base_link')
    assert code == 1 and "no base link 'nosuch/base_link'" in err


@pytest.mark.parametrize('name', ['shoulder', 'quill', 'wrist'])
def test_a_held_joint_keeps_its_value_and_is_still_listed(name):
    text = SCARA.replace('"0 0 -0.02"', '"0.1 0 -0.02"').replace('0 0 -2', '0 0 -1')
    held = load_urdf(text, hold={name: 0.25})
    forward, names = independent_tip(text, 'tool'), ['shoulder', 'elbow', 'quill', 'wrist']
    pose = [0.25 if other == name else 0.2 for other in names]
    values = held.nearest(forward(names, pose), pose)
    assert held.joint_names == names and values[names.index(name)] == 0.25
    assert forward(names, values) == pytest.approx(forward(names, pose))


def test_a_joint_beside_the_chain_can_be_held_too():
    gripper = public_robots.load('so101', hold={'gripper': 0.5})
    assert gripper.joint_names[-1] == 'gripper' and not gripper.other_joints
    assert gripper.solve([0.3, 0, 0.2]).a[-1] == 0.5


def test_a_rail_is_held_by_parameters():
    rail = settings('pf400', hold_joints=['J6'], hold_values=['0.3']).robot()
    forward = independent_tip(public_robots.path('pf400').read_text(), 'pf400/hand')
    target = forward(rail.joint_names, [0.3, 0.4, 0.5, 2, 0])
    assert rail.nearest(target, [0, 0, 0.5, 2, 0]) == pytest.approx([0.3, 0.4, 0.5, 2, 0])


@pytest.mark.parametrize(
    ('hold', 'reason'),
    [
        ({'quil': 0.1}, "did you mean 'quill'"),
        ({'quill': 1}, "'quill' is held at 1, outside its limits"),
        ({'quill': math.nan}, 'finite'),
        (['quill'], 'each joint a value'),
    ],
)
def test_a_bad_hold_is_refused(hold, reason):
    with pytest.raises(PlanarArmError, match=reason):
        load_urdf(SCARA, hold=hold)


def chain(*axes, more=()):
    parts = [
        joint(
            f'j{i}',
            f'l{i - 1}' if i else 'base',
            f'l{i}',
            xyz='0.2 0 0',
            axis=axis,
            more=dict(more).get(i, ''),
        )
        for i, axis in enumerate(axes)
    ]
    return robot(*parts, joint('flange', f'l{len(axes) - 1}', 'tool', 'fixed', xyz='0.1 0 0'))


X, Y, Z = '1 0 0', '0 1 0', '0 0 1'


@pytest.mark.parametrize(
    ('text', 'reason'),
    [
        (chain(Z, Y, Y, X, Y, X), 'six-axis'),
        (chain(Z, Y, Y, Y, Z, Y), 'six-axis'),
        (chain(Z, Y, Y, Y, Y, more={4: '<mimic joint="j2" multiplier="-1"/>'}), 'parallel linkage'),
        (chain(X, Z, Y, Y), 'not parallel'),
    ],
    ids=['spherical wrist', 'offset wrist', 'linkage', 'two turrets'],
)
def test_what_a_refusal_suggests_does_load(text, reason):
    with pytest.raises(DescriptionError, match=reason) as refusal:
        load_urdf(text)
    choices = re.findall(r"with (hold|tip|base)=(\{.*?\}|'.*?')", str(refusal.value))
    assert choices and 'fix' not in str(refusal.value).lower().split()
    for name, value in choices:
        assert load_urdf(text, **{name: ast.literal_eval(value)}).arm.lengths


def with_version(text, version):
    return text.replace('<robot ', f'<robot version="{version}" ')


def test_a_quaternion_origin_is_the_same_rotation_as_its_rpy():
    turned = two_links(rpy=f'0 0 {math.pi / 2}')
    text = turned.replace(f'rpy="0 0 {math.pi / 2}"', 'quat_xyzw="0 0 3 3"')
    assert load_urdf(with_version(text, '1.1')).forward([0, 0]) == pytest.approx([1, 0.6, 0])
    with pytest.warns(UserWarning, match='ROS ignores'):
        assert load_urdf(text).forward([0, 0]) == pytest.approx([1, 0.6, 0])
    with pytest.raises(DescriptionError, match='both rpy and quat_xyzw'):
        load_urdf(text.replace('quat_xyzw', 'rpy="0 0 0" quat_xyzw'))
    with pytest.raises(DescriptionError, match='zeros'):
        load_urdf(text.replace('0 0 3 3', '0 0 0 0'))


def test_the_lesser_of_acceleration_and_deceleration_is_read():
    more = limit(-1, 1).replace('/>', ' acceleration="3" deceleration="2"/>')
    text = with_version(two_links(kind='revolute', more=more), '1.2')
    assert load_urdf(text).accelerations == (np.inf, 2)


@pytest.mark.parametrize(
    ('text', 'warning'),
    [
        (two_links().replace('rpy=', 'ryp='), '<origin ryp='),
        (two_links(more='<pose>1 0 0 0 0 0</pose>'), '<pose>'),
        (two_links(more='<origin xyz="2 0 0"/>'), '2 <origin>'),
        (two_links(more='<limit jerk="5"/>'), 'jerk'),
        (with_version(two_links(), '1.3'), 'version 1.3'),
    ],
    ids=['attribute', 'element', 'twice', 'jerk', 'version'],
)
def test_what_is_not_read_gets_a_warning(text, warning):
    with pytest.warns(UserWarning, match=warning):
        load_urdf(text)


def test_a_new_major_version_is_refused():
    with pytest.raises(DescriptionError, match=r'version 2\.0'):
        load_urdf(with_version(two_links(), '2.0'))


def test_find_in_a_mesh_name_is_resolved_or_becomes_a_package_url(tmp_path):
    def meshed(package):
        mesh = f'<geometry><mesh filename="file://$(find {package})/m.stl"/></geometry>'
        text = two_links().replace('"tool"/>', f'"tool"><visual>{mesh}</visual></link>', 1)
        (tmp_path / 'arm.urdf').write_text(text)
        return tmp_path / 'arm.urdf'

    assert re.search(r'"file:///.*/share/std_msgs/m\.stl"', read_expanded(meshed('std_msgs')))
    assert '"package://absent/m.stl"' in read_expanded(meshed('absent'))
    with pytest.warns(UserWarning, match='only xacro resolves'):
        load_urdf(meshed('absent'))
