"""``plan`` and ``follow``, whose tables are checked by forward kinematics of the test's own."""

import io
import math
import re
import shlex

import numpy as np
import pytest
import shapely
from oracles import ROOT, tip

LENGTHS = 1, 0.8, 0.5
ARM = '--lengths', *LENGTHS
BOAT = '--preset', 'desktop', '--input', ROOT / 'examples/sailboat.svg'


def table(text):
    return np.genfromtxt(io.StringIO(text), delimiter=',', names=True)


def columns(rows, kind):
    return np.column_stack([rows[name] for name in rows.dtype.names if name.startswith(kind)])


def test_plan_writes_even_rows_from_rest_to_rest_within_the_speed(cli):
    ends = '--start', 2, 0, '--goal', '50cm', 1.5
    code, out, err = cli('plan', *ARM, *ends, '--rate', 50, '--max-velocity', 0.5)
    rows = table(out)
    poses, velocities = columns(rows, 'position'), columns(rows, 'velocity')
    assert code == 0 and f'in {len(rows)} rows' in err
    np.testing.assert_allclose(np.diff(rows['time']), 0.02)
    np.testing.assert_allclose(tip(LENGTHS, poses[[0, -1]]), [[2, 0], [0.5, 1.5]], atol=1e-9)
    np.testing.assert_allclose(tip(LENGTHS, poses)[:, 1], rows['y'], atol=1e-9)
    assert not velocities[[0, -1]].any() and 0.49 < abs(velocities).max() < 0.501


def test_plan_goes_from_a_pose_to_a_pose_or_along_a_line_at_a_speed(cli):
    start = '--start-pose', 0, '30deg', 0.5
    poses = columns(table(cli('plan', *ARM, *start, '--goal-pose', '1,0,-1')[1]), 'position')
    np.testing.assert_allclose(poses[[0, -1]], [[0, math.pi / 6, 0.5], [1, 0, -1]])
    line = '--goal', 1.5, 1, '--route', 'line', '--tip-speed', '100mm/s', '--rate', 10
    tips = tip(LENGTHS, columns(table(cli('plan', *ARM, *start, *line)[1]), 'position'))
    assert np.median(np.linalg.norm(np.diff(tips, axis=0), axis=1)) == pytest.approx(0.01, rel=0.02)


def test_follow_reads_a_table_with_units_and_keeps_within_the_tolerance(cli, tmp_path):
    (path := tmp_path / 'path.csv').write_text('x (mm);y (mm)\n1500;0\n1900;0\n1900;400,5\n')
    exact, rounded = (
        table(cli('follow', path, *ARM, '--rate', 100, '--tolerance', tolerance)[1])
        for tolerance in ('0', '2cm')
    )
    line = shapely.LineString([(1.5, 0), (1.9, 0), (1.9, 0.4005)])
    strayed = line.distance(shapely.points(tip(LENGTHS, columns(rounded, 'position'))))
    assert 0.002 < strayed.max() <= 0.02 and len(rounded) < len(exact)


def test_follow_takes_each_rows_tool_angle_and_warns_of_points_off_the_plane(cli, tmp_path):
    (path := tmp_path / 'path.csv').write_text('x,y,z,yaw (deg)\n1.5,0,0,0\n1.5,0.3,0.1,45\n')
    _, out, err = cli('follow', *ARM, '--input', path, '--tool-angle')
    assert columns(table(out), 'position')[-1].sum() == pytest.approx(math.pi / 4)
    assert re.search(r"planar-arm-ik: warning: .* off the arm's plane", err)


def test_the_manuals_commands_and_python_run(cli, tmp_path, monkeypatch):
    (tmp_path / 'examples').symlink_to(ROOT / 'examples')
    monkeypatch.chdir(tmp_path)
    shell, python = re.findall(
        r'```\w+\n(.*?)```', (ROOT / 'docs/drawing.md').read_text(), re.DOTALL
    )
    for line in shell.replace('\\\n', '').splitlines():
        assert line.startswith('printf') or cli(*shlex.split(line)[1:])[0] == 0
    exec(python, {})
    rows = table((tmp_path / 'boat.csv').read_text())
    pitches = np.cumsum(columns(rows, 'position')[:, 1:], axis=1)
    side = 0.02 + 0.12j + np.exp(1j * pitches) @ [0.2, 0.16, 0.09]
    ink = (side.real * np.exp(1j * rows['position_turret']))[rows['pen'] == 1]
    extent = [ink.real.min(), ink.real.max(), ink.imag.min(), ink.imag.max()]
    assert extent == pytest.approx([0.17, 0.234, -0.04, 0.04], abs=2e-4)
    assert abs(pitches[:, -1] + math.pi / 2).max() < 1e-3 and (np.diff(rows['pen']) == 1).sum() == 5
    assert (tmp_path / 'boat.png').read_bytes().startswith(b'\x89PNG')


def test_text_in_a_drawing_is_named_and_a_flat_arm_is_told_to_lift_its_own_pen(cli, tmp_path):
    body = '<text id="title">Hello</text><path d="M0 0 H9 M0 5 H9"/>'
    (path := tmp_path / 'drawing').write_text(f'<svg>{body}</svg>', 'utf-16')
    code, out, err = cli('follow', path, *ARM, '--origin', 1.5, 0, '--size', 0.09)
    assert code == 0 and set(table(out)['pen']) == {0, 1} and '0.09 by 0.05 m' in err
    assert "not drawn: text 'title' ('Hello')" in err and 'lift the pen yourself' in err


def test_a_drawing_that_does_not_fit_gets_flags_that_work_and_leaves_no_file(cli, tmp_path):
    place = '--origin', 0.3, 0, 0, '--output', tmp_path / 'boat.csv', '--plot', tmp_path / 'b.png'
    code, _, err = cli('follow', *BOAT, *place)
    assert code == 1 and 'out of reach' in err and not list(tmp_path.iterdir())
    size, origin = re.search(r'(--size \S+) fits there.* fits at (.*)', err).groups()
    assert cli('follow', *BOAT, *place[:4], *size.split())[0] == 0
    assert cli('follow', *BOAT, *origin.split())[0] == 0


@pytest.mark.parametrize(
    ('words', 'cause'),
    [
        (('follow', *ARM), 'give one file'),
        (('follow', *BOAT), 'is 0.08 by 0.064 m; say where'),
        (('follow', *BOAT, '--origin', 0.2, 0, 0, '--size', '8 furlongs'), 'is not a length'),
        (('follow', *BOAT, '--origin', 0.2, 0, 0, '--tool-angle'), 'has no tool angles'),
        (('follow', *BOAT, '--rate', 0), '--rate must be'),
        (('follow', *BOAT, '--plot', 'boat.gif'), 'must end in'),
        (('follow', *BOAT, '--plot', BOAT[-1]), 'would overwrite an input'),
        (('follow', *ARM, '--input', ROOT / 'README.md', '--size', 1), '--size is for an SVG'),
        (('plan', *ARM, '--goal', 1, 1), 'give either --start'),
        (('plan', *ARM, '--start', 1, 1, '--goal-pose', 0, 0, 0), 'goes with --goal,'),
        (('plan', *ARM, '--start', 1, 1, '--goal', 1, 0, '--rate', 1e12), 'lower the rate'),
    ],
)
def test_a_mistake_gets_one_line_that_names_it(cli, words, cause):
    code, out, err = cli(*words)
    assert (code, out, err.count('\n')) == (1, '', 1) and cause in err
