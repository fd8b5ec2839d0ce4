"""Arms by their dimensions, judged by the trigonometry that a builder would write."""

import math

import numpy as np
import pytest

from planar_arm_ik import Dimensions, PlanarArmError, load_urdf
from planar_arm_ik.description.settings import ArmSettings

SHOULDER, HAND = np.array([0.02, 0.01, 0.1]), np.array([0.03, 0.0, -0.04])


def turned(angle, x, y, z):
    return [x * math.cos(angle) - y * math.sin(angle), x * math.sin(angle) + y * math.cos(angle), z]


def turret_tip(turret, shoulder, elbow, *more):
    forearm = np.exp(1j * (shoulder + elbow))
    side = 0.2 * np.exp(1j * shoulder) + forearm * (0.15 + complex(HAND[0], HAND[2]))
    return turned(turret, *(SHOULDER + np.array([side.real, 0, side.imag])))


def palletiser_tip(turret, shoulder, forearm, *more):
    side = 0.2 * np.exp(1j * shoulder) + 0.15 * np.exp(1j * forearm)
    return turned(turret, *(SHOULDER + HAND + [side.real, 0, side.imag]))


def scara_tip(shoulder, elbow, quill, *more):
    top = 0.2 * np.exp(1j * shoulder) + (0.15 + HAND[0]) * np.exp(1j * (shoulder + elbow))
    return SHOULDER + np.array([top.real, top.imag, quill + HAND[2]])


@pytest.mark.parametrize('wrist', [False, True])
@pytest.mark.parametrize(
    ('kind', 'tip'), [('turret', turret_tip), ('scara', scara_tip), ('palletiser', palletiser_tip)]
)
def test_every_pose_within_the_limits_is_found_again(kind, tip, wrist):
    rng, count = np.random.default_rng(1), 3 + wrist
    zeros, signs = rng.uniform(-1, 1, count), np.array([-1, 1, -1, -1])[:count]
    lower, upper = rng.uniform(-2, -0.5, count), rng.uniform(0.5, 2, count)
    robot = Dimensions(
        kind,
        [0.2, 0.15],
        shoulder_offset=SHOULDER,
        hand_offset=HAND,
        wrist=wrist,
        lower_limits=lower,
        upper_limits=upper,
        joint_zeros=zeros,
        joint_directions=signs,
    ).robot()
    for pose in rng.uniform(lower, upper, (50, count)):
        target = tip(*(zeros + signs * pose))
        assert robot.forward(pose) == pytest.approx(target, abs=1e-9)
        found = robot.nearest(target, pose)
        assert tip(*(zeros + signs * found)) == pytest.approx(target, abs=1e-9)
        assert (lower - 1e-9 <= found).all() and (found <= upper + 1e-9).all()


def test_flags_a_parameter_file_and_the_written_urdf_give_one_arm(cli, tmp_path):
    flags = ['--arm-kind=turret', '--lengths=.2,.15,.1', '--shoulder-offset=0,0,.1', '--wrist']
    (tmp_path / 'arm.yaml').write_text(
        '/**:\n  ros__parameters:\n    arm_kind: turret\n    link_lengths: [.2, .15, .1]\n'
        '    shoulder_offset: [0, 0, .1]\n    wrist: true\n'
    )
    text = cli('urdf', *flags)[1]
    assert text == cli('urdf', '--params-file', tmp_path / 'arm.yaml')[1]
    robot = load_urdf(text)
    assert robot.joint_names == ['turret', 'shoulder', 'elbow', 'elbow2', 'wrist']
    assert robot.forward([0] * 5) == pytest.approx([0.45, 0, 0.1])


def test_an_error_is_spelt_as_the_arm_was_given(cli, tmp_path):
    (path := tmp_path / 'arm.yaml').write_text(
        '/**: {ros__parameters: {arm_kind: scara, link_lengths: [1, 1], joint_zeros: [0]}}'
    )
    assert 'error: joint_zeros must be 3' in cli('describe', '--params-file', path)[2]
    flags = '--arm-kind=scara', '--lengths=1,1', '--joint-zeros=0'
    assert 'error: --joint-zeros must be 3' in cli('describe', *flags)[2]


def test_names_stay_text_and_the_base_keeps_its_prefix():
    values = {'arm_kind': 'scara', 'link_lengths': [1, 1], 'base_frame': 'left/link1'}
    robot = ArmSettings.from_values(values | {'joint_names': ['<a>', 'tip_joint', '"&']}).robot()
    assert (robot.joint_names, robot.base_link) == (['<a>', 'tip_joint', '"&'], 'left/link1')


@pytest.mark.parametrize(
    ('kind', 'options', 'reason'),
    [
        ('palletizer', {}, "did you mean 'palletiser'"),
        ('palletiser', {}, 'two link_lengths'),
        ('turret', {'joint_zeros': [0, 0]}, r'4 numbers \(turret, shoulder, elbow, elbow2\)'),
        ('turret', {'joint_directions': [1, 0, 1, 1]}, '1 or -1'),
        ('scara', {'shoulder_offset': [0, 0, math.nan]}, 'shoulder_offset must be 3'),
        ('scara', {'hand_offset': 'down'}, 'hand_offset must be 3'),
    ],
)
def test_bad_dimensions_are_named(kind, options, reason):
    with pytest.raises(PlanarArmError, match=reason):
        Dimensions(kind, [0.2, 0.2, 0.1], **options).robot()
