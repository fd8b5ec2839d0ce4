import warnings

import numpy as np
import pytest
from oracles import shared_data
from urdf_samples import (
    SCARA,
    UPRIGHT,
    independent_tip,
    joint,
    limit,
    random_urdf,
    robot,
    two_links,
)

from planar_arm_ik import DescriptionError, InvalidTargetError, PlanarArmError, load_urdf
from planar_arm_ik.description.urdf.document import read_expanded


def worst_error(text, loaded, rng, base=None):
    """Solve for points that the independent parser reaches, and let it check the answers."""
    forward, names = independent_tip(text, loaded.tip_link, base), loaded.joint_names
    errors = []
    for _ in range(6):
        target = forward(names, loaded.clipped(rng.uniform(-2.5, 2.5, len(names))))
        solution = loaded.solve(target, clamp=True)
        for values in solution.a, solution.b:
            errors.append(np.linalg.norm(forward(names, values) - solution.tip))
        assert np.linalg.norm(solution.tip - target) <= loaded.position_error + 1e-9
    return max(errors)


@pytest.mark.parametrize(
    ('name', 'tip', 'lengths', 'error'),
    [
        ('rrbot', 'tool_link', [0.9, 1], 1e-9),
        ('planar_iiwa14_spheres_dense_elbow_collision', 'iiwa_link_ee', [0.42, 0.4, 0.126], 1e-9),
        ('TwoJointRobot_w_fixedJoints', None, [1, 1], 1e-9),
        ('double_pendulum_simple', 'link3', [0.1, 0.2], 1e-9),
        ('scara', 'tool0', [0.425, 0.345], 4.8e-4),
    ],
)
def test_public_robots(name, tip, lengths, error):
    path = shared_data('urdf', f'{name}.urdf')
    with warnings.catch_warnings():
        warnings.simplefilter('ignore', UserWarning)
        loaded = load_urdf(path, tip=tip)
    assert loaded.arm.lengths == pytest.approx(lengths, abs=1e-6)
    assert loaded.position_error <= error
    assert worst_error(path.read_text(), loaded, np.random.default_rng(0)) <= error


@pytest.mark.slow
def test_random_chains_with_parallel_axes_are_exact():
    rng = np.random.default_rng(1)
    for _ in range(60):
        text = random_urdf(rng)
        assert worst_error(text, load_urdf(text, tip='tool'), rng) <= 1e-9, text


@pytest.mark.slow
def test_tilted_axes_stay_within_the_stated_error():
    rng = np.random.default_rng(2)
    for _ in range(30):
        text = random_urdf(rng, tilt=1e-3)
        loaded = load_urdf(text, tip='tool')
        assert 1e-9 < worst_error(text, loaded, rng) <= loaded.position_error < 0.1


def test_origin_and_axis_may_be_missing():
    text = robot(
        joint('shoulder', 'base', 'upper', xyz=None, axis=None),
        joint('elbow', 'upper', 'fore', xyz='0 0 1', axis=None),
        joint('flange', 'fore', 'tool', 'fixed', xyz='0 0.5 0', axis=None),
    )
    assert load_urdf(text).plane.normal == (1, 0, 0)
    assert worst_error(text, load_urdf(text), np.random.default_rng(3)) <= 1e-9


def test_another_base_link():
    loaded = load_urdf(UPRIGHT, base='stand')
    assert worst_error(UPRIGHT, loaded, np.random.default_rng(4), 'stand') <= 1e-9


def test_a_scara_solves_its_height_and_holds_its_wrist():
    scara = load_urdf(SCARA)
    solution = scara.solve([0.4, 0.3, 0.18])
    assert scara.joint_names == ['shoulder', 'elbow', 'quill', 'wrist']
    assert solution.b == pytest.approx([0, np.pi / 2, 0.2, 0])
    assert solution.b_within_limits
    assert scara.solve([0.4, 0.3, 0.37]).b_outside == ('quill',)


def test_a_point_off_the_plane_is_projected_and_a_flat_point_is_refused():
    upright = load_urdf(UPRIGHT)
    solution = upright.solve([1, 0.5, 1.5])
    assert (solution.plane_distance, *solution.tip) == pytest.approx([0.3, 1, 0.2, 1.5])
    with pytest.raises(InvalidTargetError, match='x, y and z'):
        upright.solve([1, 1.5])


def test_limits_of_zero_mean_none():
    with pytest.warns(UserWarning, match="'elbow' has lower = upper = 0"):
        assert load_urdf(two_links(kind='revolute', more=limit(0, 0))).solve([1, 0]).a_within_limits


LAUGHS = '<!DOCTYPE r [<!ENTITY a "ha"><!ENTITY b "&a;&a;&a;">]><robot name="&b;"/>'
REFUSED = {
    'skew': (two_links(axis='0 0.02 1'), None, "'elbow' is not parallel"),
    'zero axis': (two_links(axis='0 0 0'), None, "'elbow' has a zero axis"),
    'mimic': (two_links(more='<mimic joint="shoulder"/>'), None, "'elbow' is a mimic"),
    'floating': (two_links(kind='floating'), None, "'elbow' is of type 'floating'"),
    'one joint': (two_links(kind='fixed'), None, "'tool' has 1 movable"),
    'tip on the axis': (two_links(), 'fore', "move link 'fore'"),
    'no such tip': (two_links(), 'tol', "'tol'; did you mean 'tool'"),
    'leaves': (two_links(joint('mount', 'base', 'lens', 'fixed')), None, "'lens', 'tool'"),
    'slides': (
        SCARA.replace('"wrist" type="continuous"', '"wrist" type="prismatic"'),
        None,
        "'quill' and 'wrist'",
    ),
    'radial slide': (SCARA.replace('0 0 -2', '1 0 0'), None, "'quill' is not parallel"),
    'limits': (two_links(kind='revolute', more=limit(1, -1)), None, "'elbow' has limits 1 to -1"),
    'comma': (two_links().replace('0.6', '0,6'), None, "'flange'.*decimal points"),
    'nan': (two_links(rpy='nan 0 0'), None, "'elbow'.*finite"),
    'xacro value': (two_links(rpy='${pi} 0 0'), None, "xacro.*'elbow'"),
    'xacro tag': (two_links('<xacro:arm/>'), None, 'unexpanded xacro'),
    'twice': (two_links('<link name="tool"/>'), None, "2 links are named 'tool'"),
    'orphan': (two_links().replace('<link name="fore"/>', ''), None, "undefined child link 'fore'"),
    'loop': (two_links().replace('parent link="base"', 'parent link="fore"'), 'tool', 'a tree'),
    'not xml': ('<robot><link></robot>', None, 'not XML'),
    'empty': ('', None, 'not XML'),
    'sdf': ('<sdf/>', None, 'not <robot>'),
    'no file': ('missing.urdf', None, 'cannot read missing.urdf'),
    'entities': (LAUGHS, None, 'entity'),
    'deep': ('<robot>' + '<a>' * 200, None, 'deep'),
    'huge': ('<robot>' + ' ' * 2**23, None, '8 MiB'),
    'long': (
        robot(*(joint(i, f'l{i - 1}' if i else 'base', f'l{i}') for i in range(1100))),
        None,
        '2 to 1000',
    ),
}


@pytest.mark.slow
@pytest.mark.parametrize('case', REFUSED)
def test_refusals_name_the_cause(case):
    text, tip, reason = REFUSED[case]
    with pytest.raises(PlanarArmError, match=reason):
        load_urdf(text, tip=tip)


@pytest.mark.parametrize(
    ('encoding', 'declared', 'name'),
    [
        ('utf-8-sig', 'UTF-8', 'コマ'),
        ('utf-16', 'UTF-16', 'локоть'),
        ('utf-16', 'UTF-8', '肘'),
        ('utf-16-be', 'UTF-16', '肘'),
        ('utf-8', 'UTF-16', 'مرفق'),
        ('cp1252', 'windows-1252', 'coudé'),
        ('shift_jis', 'Shift_JIS', '肘'),
    ],
)
def test_encodings_comments_and_prefixes(tmp_path, encoding, declared, name):
    body = two_links('<!-- note: ${a}: b --><gazebo><sensor:camera/></gazebo>').replace(
        'elbow', name
    )
    text = f'<?xml version="1.0" encoding="{declared}"?>\r\n{body}'
    (tmp_path / 'arm.urdf').write_bytes(text.encode(encoding))
    for source in tmp_path / 'arm.urdf', text, read_expanded(tmp_path / 'arm.urdf'):
        assert load_urdf(source).joint_names == ['shoulder', name]


def test_an_undeclared_code_page_is_not_guessed():
    with pytest.raises(DescriptionError, match='line 3; save it as UTF-8'):
        load_urdf(two_links().replace('elbow', 'coudé').encode('cp1252'))


def test_xacro_is_expanded_with_its_includes(tmp_path):
    pytest.importorskip('xacro')
    head = '<robot name="sample" xmlns:xacro="http://www.ros.org/wiki/xacro">'
    (tmp_path / 'sizes.xacro').write_text(
        f'{head}<xacro:property name="fore" value="0.3"/></robot>'
    )
    text = two_links().replace(
        '<robot name="sample">', f'{head}<xacro:include filename="sizes.xacro"/>'
    )
    (tmp_path / 'arm.xacro').write_text(text.replace('0.6', '${2 * fore}'))
    assert load_urdf(read_expanded(tmp_path / 'arm.xacro')).arm.lengths == (1, 0.6)
    (tmp_path / 'arm.xacro').write_text(text.replace('0.6', '${typo}'))
    with pytest.raises(DescriptionError, match='typo'):
        read_expanded(tmp_path / 'arm.xacro')
