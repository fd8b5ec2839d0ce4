import json

import pytest
from oracles import ROOT, tip
from urdf_samples import SCARA, two_links


def test_describe_shows_the_class_the_reach_and_the_blocks(cli):
    code, out, _ = cli('describe', '--lengths', 1, 0.8, 0.5)
    rows = [line.split() for line in out.splitlines()]
    assert code == 0 and 'Warning' not in out
    assert ['Class', 'II'] in rows and ['Reach', '0', 'to', '2.3'] in rows
    assert ['MIDDLE_SPLIT', '0.7', 'to', '1', '2'] in rows


def test_describe_puts_the_joints_before_the_papers_states_and_prints_no_noise(cli):
    out = cli('describe', '--lengths', 0.1160000215, 0.1349999873)[1]
    assert '0.116, 0.135\n' in out and 'Kernel' in out
    assert out.index('joint1') < out.index('Class') < out.index('OUTER_SPLIT')


def test_an_error_names_the_flag_and_not_the_parameter(cli, tmp_path):
    (tmp_path / 'arm.urdf').write_text(two_links())
    assert 'error: --urdf: ' in cli('describe', '--urdf', tmp_path / 'arm.urdf', '--tip', 'no')[2]
    assert 'error: --lengths: ' in cli('describe', '--lengths', 1, -1)[2]


def test_describe_as_json_from_a_parameter_file(cli):
    summary = json.loads(cli('describe', '--params-file', ROOT / 'config/arm.yaml', '--json')[1])
    assert summary['vital_radii'] == pytest.approx([0.3, 0.7, 1.3])


def test_describe_warns_of_a_narrow_band(cli):
    assert (
        'from 0.9999 to 1.0001 is very narrow'
        in cli('describe', '--lengths', '1,0.5001,0.3,0.2')[1]
    )


def test_describe_gives_coverage_and_the_error_of_a_tilt(cli, tmp_path):
    (tmp_path / 'scara.urdf').write_text(SCARA.replace('0 0 -2', '0 0.004 -2'))
    out = cli('describe', '--urdf', tmp_path / 'scara.urdf', '--tip', 'tool')[1]
    assert 'at most 0.0006 m' in out
    assert 'mirrored' in out and 'does not prove' in out


@pytest.mark.parametrize(
    'target', [['1', '-1e-3'], ['--target', '1', '-1e-3'], ['--target=1,-0.001']]
)
def test_solve_as_json(cli, target):
    result = json.loads(cli('solve', *target, '--lengths', '[1, 0.6]', '--json')[1])
    assert tip([1, 0.6], [result['a'], result['b']]).ravel() == pytest.approx([1, -1e-3] * 2)
    assert (result['state'], result['coincide']) == ('OUTER_SPLIT', False)


def test_solve_as_text(cli):
    out = cli('solve', '--lengths', 1, 1, '--target', 1, 1)[1]
    assert out.splitlines()[-1].split() == ['joint2', '-1.570796327', '1.570796327']


@pytest.mark.parametrize(
    ('words', 'reason'),
    [
        ('describe', 'give the arm'),
        ('describe --lengths 1 x', 'list of numbers'),
        ('describe --lengths 1 -1', 'link 2'),
        ('describe --lengths 1,5 2,5', 'decimal commas'),
        ('describe --preset scarra', "did you mean 'scara'"),
        ('describe --params-file missing.yaml', 'cannot read'),
        ('solve --lengths 1 1', '--target'),
        ('solve --lengths 1 1 --target 3 0', 'reaches from 0 to 2'),
        ('solve --lengths 1 1 --target 1', r'(x, y, z)'),
        ('plot --lengths 1 1 --output arm.docx', '.png'),
        ('urdf --lengths 1 1 --output missing/arm.urdf', 'cannot write'),
        ('view --port 70000', '--port'),
    ],
)
def test_errors_are_one_line(cli, words, reason):
    code, out, err = cli(*words.split())
    assert (code, out, err.count('\n')) == (1, '', 1)
    assert reason in err


@pytest.mark.parametrize(
    'lengths', ['1,0.8,0.5', '1,0.6', '2,0.5,0.5', ','.join(['1'] * 50)], ids=len
)
def test_plot_draws_both_branches(cli, tmp_path, lengths):
    assert cli('plot', '--lengths', lengths, '--output', tmp_path / 'arm.svg')[0] == 0
    picture = (tmp_path / 'arm.svg').read_text()
    assert '#0072b2' in picture and '#d55e00' in picture


def test_plot_keeps_names_as_text(cli, tmp_path):
    (tmp_path / 'arm.urdf').write_text(two_links().replace('elbow', r'$\bad{$'))
    assert cli('plot', '--urdf', tmp_path / 'arm.urdf', '--output', tmp_path / 'arm.png')[0] == 0
    assert (tmp_path / 'arm.png').read_bytes().startswith(b'\x89PNG')
