from dataclasses import fields

import pytest
import yaml
from oracles import ROOT
from urdf_samples import UPRIGHT

from planar_arm_ik import DescriptionError
from planar_arm_ik.description.parameter_file import presets, read_parameters, write_parameters
from planar_arm_ik.description.settings import IkSettings, PlannerSettings


@pytest.fixture
def read(tmp_path):
    def read(text, encoding='utf-8', **options):
        (tmp_path / 'arm.yaml').write_bytes(text.encode(encoding))
        return IkSettings.from_values(read_parameters(tmp_path / 'arm.yaml', **options)[0])

    return read


def section(body, key='/**'):
    return f'{key}:\n  ros__parameters:\n    {body}\n'


@pytest.mark.parametrize('encoding', ['utf-8', 'utf-8-sig', 'utf-16'])
@pytest.mark.parametrize(
    'key', ['/**', 'planar_arm_ik', '/planar_arm_ik', '/**/planar_arm_ik', '/left/planar_arm_ik']
)
def test_files_as_people_save_them(read, key, encoding):
    body = 'link_lengths: [1, 0.5, 1e-3]  # é\n    joint_names: [1, on, 肘]'
    settings = read(section(body, key).replace('\n', '\r\n'), encoding)
    assert (settings.link_lengths, settings.joint_names) == ((1, 0.5, 0.001), ('1', 'on', '肘'))


def test_the_specific_key_wins_and_other_nodes_are_ignored(read):
    text = section('posture: paper', 'planar_arm_ik') + section('posture: smooth')
    assert read(text + section('postur: 1', 'camera')).posture == 'paper'


def test_two_arms_need_a_namespace(read):
    text = section('link_lengths: [1, 2]', '/left/planar_arm_ik')
    text += 'right:\n  planar_arm_ik:\n    ros__parameters:\n      link_lengths: [3, 4]\n'
    assert read(text, namespace='/right').link_lengths == (3, 4)
    with pytest.raises(DescriptionError, match='several namespaces'):
        read(text)


@pytest.mark.parametrize(
    ('text', 'reason'),
    [
        (section('link_lenghts: [1, 1]'), "did you mean 'link_lengths'"),
        (section('link_lengths: [1, 1]', 'planar_arm'), "did you mean 'planar_arm_ik'"),
        (section('unreachable: clmap'), "did you mean 'clamp'"),
        (section('link_lengths: [1, far]'), 'link_lengths must be a list of numbers'),
        (section('link_lengths: [1,5, 2,5]'), 'line 3 may have decimal commas'),
        (section('link_lengths: [1, 1'), 'not YAML at line'),
        (section('republish_rate: -1'), 'republish_rate must be from 0'),
        (section('mirrored: maybe'), 'mirrored must be true or false'),
        (section('posture: paper\n    posture: paper'), "line 4 repeats 'posture'"),
        (section('a: &a [1]\n    b: *a'), 'alias'),
        ('[' * 1000, 'nested'),
        ('link_lengths: [1, 1]', 'ros__parameters'),
        ('', 'ros__parameters'),
    ],
    ids=lambda value: value[-24:],
)
def test_mistakes_are_explained(read, text, reason):
    with pytest.raises(DescriptionError, match=reason):
        read(text)


def test_written_files_read_back_the_same(read):
    settings = IkSettings(
        link_lengths=(1.0, 1e-7),
        joint_names=('1e3', 'a: "b" #c'),
        robot_description=UPRIGHT,
        joint_lower_limits=(-float('inf'), 0.0),
        mirrored=True,
    )
    text = write_parameters(settings.changed())
    assert read(text) == settings
    assert yaml.safe_load(text)['/**']['ros__parameters']['link_lengths'] == [1.0, 1e-7]


@pytest.mark.parametrize(
    ('frame', 'base', 'fixed'),
    [
        ('base_link', 'base', ['stand']),
        ('stand', 'stand', []),
        ('left/base_link', 'left/base', ['left/stand']),
        ('left/stand', 'left/stand', []),
    ],
)
def test_base_frame_picks_a_urdf_link_and_may_carry_a_tf_prefix(frame, base, fixed):
    robot = IkSettings(robot_description=UPRIGHT, base_frame=frame).robot()
    assert (robot.base_link, list(robot.fixed_links)) == (base, fixed)


def test_presets_cover_every_class():
    arms = {
        n: IkSettings.from_values(read_parameters(p)[0]).robot().arm for n, p in presets().items()
    }
    assert [arms[n].path_class.name for n in ('class_i', 'arm', 'class_iii')] == ['I', 'II', 'III']
    assert len(arms['arm'].vital_radii) == 3


def test_the_manual_has_every_parameter_as_declared():
    manual = (ROOT / 'docs' / 'nodes.md').read_text()
    for spec in (*fields(IkSettings), *fields(PlannerSettings)):
        (row,) = (line for line in manual.splitlines() if line.startswith(f'| `{spec.name}` |'))
        assert spec.metadata['description'] in row
