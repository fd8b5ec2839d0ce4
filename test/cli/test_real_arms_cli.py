"""Limits, tool angles and turrets on the command line."""

import csv
import io
import json
import math
import re

import public_robots
import pytest

THREE = '--lengths', 1, 0.8, 0.5
DESKTOP = '--preset', 'desktop'


def iiwa():
    name = 'planar_iiwa14_spheres_dense_elbow_collision'
    return '--urdf', public_robots.path(name), '--tip', public_robots.ROBOTS[name]


@pytest.fixture
def solve_table(cli, tmp_path):
    def run(text, *options):
        (tmp_path / 'in.csv').write_text(text, encoding='utf-8')
        code, out, err = cli('solve', '--input', tmp_path / 'in.csv', *options)
        return code, list(csv.DictReader(io.StringIO(out))), err

    return run


def test_describe_and_solve_say_what_keep_limits_would_gain(cli):
    assert '% of the reachable workspace gets no branch' in cli('describe', *iiwa())[1]
    _, out, err = cli('solve', *iiwa(), 0.5, 0, 0.7)
    assert 'outside limits' in out and '--keep-limits' in err
    _, out, err = cli('solve', *iiwa(), '--keep-limits', 0.5, 0, 0.7)
    assert 'outside limits' not in out and not err
    kept = json.loads(cli('describe', *iiwa(), '--keep-limits', '--json')[1])['workspace']
    assert (kept['served']['either'], kept['advice']) == (1, '')


@pytest.mark.parametrize(
    ('arm', 'meaning'),
    [
        (DESKTOP, 'pitch'),
        (THREE, "last link's direction"),
        (('--lengths', 1, 1), 'no joint to spare'),
    ],
)
def test_describe_says_what_the_tool_angle_is(cli, arm, meaning):
    (line,) = (row for row in cli('describe', *arm)[1].splitlines() if row.startswith('Tool angle'))
    assert meaning in line


@pytest.mark.parametrize('angle', [-math.pi / 2, '-90deg'])
def test_a_branch_with_no_pose_is_null(cli, angle):
    words = 'solve', *DESKTOP, 0.25, 0.1, 0.05, '--tool-angle', angle
    result = json.loads(cli(*words, '--json')[1], parse_constant=pytest.fail)
    assert (sum(result['a'][1:]), result['b']) == (pytest.approx(-math.pi / 2), None)
    assert 'only branch A has a pose' in cli(*words)[1]


def test_clamping_and_an_unmet_orientation_are_said(cli):
    assert 'clamped to (2.3, 0, 0)' in cli('solve', *THREE, '--clamp', 9, 0)[2]
    assert 'cannot meet 1.5708 rad' in cli('solve', *THREE, '--orientation', 1, 0, 0, 1, 1, 1)[2]


def test_describe_lists_the_pairs_of_links_that_may_touch(cli, tmp_path):
    srdf = tmp_path / 'arm.srdf'
    srdf.write_text('<robot><disable_collisions link1="pedestal" link2="hand"/></robot>')
    lines = [' '.join(s.split()) for s in cli('describe', *DESKTOP, '--srdf', srdf)[1].splitlines()]
    assert 'upper_arm and forearm they touch in every pose' in lines
    assert 'pedestal and hand the SRDF disables the pair' in lines


def test_describe_names_a_missing_mesh_and_still_describes(cli, tmp_path):
    text = re.sub('<box [^>]*>', '<mesh filename="gone.stl"/>', cli('urdf', *DESKTOP)[1])
    (tmp_path / 'arm.urdf').write_text(text)
    code, out, _ = cli('describe', '--urdf', tmp_path / 'arm.urdf')
    assert code == 0 and "'gone.stl' is not found" in out and '--mesh-folder' in out


def test_a_joint_is_held(cli):
    arm = '--urdf', public_robots.path('pf400'), '--tip', 'pf400/hand'
    assert 'held at 0.1' not in cli('describe', *arm)[1]
    assert 'held at 0.1' in cli('describe', *arm, '--hold', 'J6=0.1')[1]
    assert 'J6=0' in cli('describe', *arm, '--hold', 'J6')[2]


def test_an_angle_column_is_read_only_on_request(solve_table):
    assert solve_table('x,y,yaw\n1,1,0.5\n', *THREE) == solve_table('x,y\n1,1\n', *THREE)


@pytest.mark.parametrize(
    ('text', 'option'),
    [
        ('x,y,tool_angle\n1,1,0.5\n', ()),
        ('Yaw (deg);x;y\n28,64788975654116;1;1\n', ()),
        ('x\ty\tpitch [°]\n1\t1\t28.64788975654116\n', ()),
        ('x y yaw_deg\n1 1 28.64788975654116\n', ()),
        ('x,y,roll,pitch,yaw (rad)\n1,1,0,0,0.5\n', ()),
        ('x,y,pitch,yaw\n1,1,0.5,0\n', ('pitch',)),
        ('1,1\n', (0.5,)),
    ],
)
def test_a_table_gives_the_tool_angle(solve_table, text, option):
    _, (row,), _ = solve_table(text, *THREE, '--tool-angle', *option)
    assert sum(float(row[f'a_joint{i}']) for i in (1, 2, 3)) == pytest.approx(0.5)
    assert float(row['tool_angle']) == pytest.approx(0.5)


@pytest.mark.parametrize(
    ('text', 'arm', 'reason'),
    [
        ('x,y\n1,1\n', THREE, 'no header names a column'),
        ('1,1,0.5\n', THREE, 'no header names a column'),
        ('x,y,yaw (grad)\n1,1,5\n', THREE, 'unknown unit'),
        ('x,y,yaw,yaw\n1,1,5,5\n', THREE, 'twice'),
        ('x,y,yaw\n1,1,\n', THREE, 'line 2'),
        ('x,y,z,yaw\n0.2,0,0.1,0\n', DESKTOP, 'its pitch'),
        ('x,z,pitch\n0.2,0.1,0\n', DESKTOP, 'x, y and z'),
    ],
)
def test_a_doubtful_angle_column_is_refused(solve_table, text, arm, reason):
    code, _, err = solve_table(text, *arm, '--tool-angle')
    assert code == 1 and reason in err


def test_a_table_marks_seams_and_leaves_a_missing_branch_blank(solve_table):
    text = 'x,y,z\n-0.2,0.09,0.05\n-0.2,0.08,0.05\n-0.2,-0.08,0.05\n2,2,2\n'
    _, rows, err = solve_table(text, *DESKTOP, '--tool-angle', '-90deg')
    assert [row['a_jumped'] for row in rows] == ['false', 'false', 'true', '']
    assert [row['status'] for row in rows] == ['solved'] * 3 + ['unreachable']
    assert {row['b_elbow'] for row in rows} == {''} and 'seam in 1 row' in err
