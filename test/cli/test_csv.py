import csv
import io
import os
import pty
import re
import signal
import subprocess
import sys
import time

import numpy as np
import pytest
from oracles import tip
from urdf_samples import SCARA, UPRIGHT, two_links

CLEAN = 'x,y\n1.5,0.25\n-0.5,1\n'
COMMAND = [sys.executable, '-m', 'planar_arm_ik', 'solve', '--lengths', '1', '0.8', '0.5']


@pytest.fixture
def solve(cli, tmp_path):
    def solve(content, *options, urdf=None):
        (tmp_path / 'in.csv').write_bytes(
            content if isinstance(content, bytes) else content.encode()
        )
        arm = ['--lengths', 1, 0.8, 0.5]
        if urdf:
            (tmp_path / 'arm.urdf').write_text(urdf)
            arm = ['--urdf', tmp_path / 'arm.urdf']
        return cli('solve', *arm, '--input', tmp_path / 'in.csv', *options)

    return solve


def rows(text):
    return list(csv.DictReader(io.StringIO(text)))


def test_a_row_for_every_target_in_order(solve):
    code, out, err = solve('x,y\n1.1,0\n9,0\nnan,0\n2,0\n')
    table = rows(out)
    assert code == 0 and '2 target(s) were not solved' in err
    assert [row['status'] for row in table] == ['solved', 'unreachable', 'invalid', 'solved']
    assert [row['state_block'] for row in table] == ['OUTER_SPLIT', '', '', 'OUTER_CONNECTED']
    assert all(None not in (*row, *row.values()) for row in table)
    b = [float(table[0][f'b_joint{i}']) for i in (1, 2, 3)]
    assert tip([1, 0.8, 0.5], b) == pytest.approx([1.1, 0])


@pytest.mark.parametrize(
    'content',
    [
        'x (mm),y (mm)\n1270,254\n',
        'X [mm];Y [cm]\n1270;25,4\n',
        'x_mm,y_mm\n1270,254\n',
        'x (mm) y (mm)\n1270 254\n',
        'x in inches,y / in\n50,10\n',
        'x (Millimeters)\ty (µm)\n1270\t254000\n',
        'x,y,x_mm,y_mm\n1.27,0.254,0,0\n',
    ],
)
def test_a_named_unit_is_converted_to_metres(solve, content):
    (row,) = rows(solve(content)[1])
    assert tip([1, 0.8, 0.5], [float(row[f'a_joint{i}']) for i in (1, 2, 3)]) == pytest.approx(
        [1.27, 0.254]
    )


def test_a_long_path_is_unwrapped_across_chunks(solve):
    angles = np.linspace(0, 20 * np.pi, 15000)
    out = solve(''.join(f'{2 * np.cos(t)},{2 * np.sin(t)}\n' for t in angles))[1]
    first = np.array([float(row['a_joint1']) for row in rows(out)])
    assert first - first[0] == pytest.approx(angles)


@pytest.mark.parametrize(
    'content',
    [
        '1.5,0.25\n-0.5,1',
        'id, Y ,note,X\n1,0.25,"a, b",1.5\n2,1,"two\nlines",-0.5\n',
        'x;y\n1,5;0,25\n-0,5;1\n',
        '1,500;0,250\n-0,500;1,000\n',
        'x\ty\n1,5\t0,25\n-0,5\t1\n',
        'x,y\n"1,5","0,25"\n"-0,5",1\n',
        'sep=;\n"x (m)";"y [m]";\n1.5;0.25;\n\u22120.5;1;\n',
        'Targets, run 3\n\nx,y\n\n1.5,0.25\n,\n-0.5,1\n\n',
        'Targets\n1.5,0.25\n-0.5,1\n',
        '# x y\n1.5e0 2.5e-1\n-5e-1  1\n',
        '1.5,0.25,0\n-0.5,1,0\n',
        CLEAN.replace('\n', '\r\n').encode('utf-8-sig'),
        CLEAN.replace('\n', '\r'),
        CLEAN.replace(',', '\t').encode('utf-16'),
        CLEAN.encode('utf-16-be'),
        ('Übersicht\n' + CLEAN).encode('cp1252'),
    ],
    ids=lambda content: ascii(content[:20]),
)
def test_the_same_result_as_the_clean_file(solve, content):
    assert solve(content) == solve(CLEAN)


@pytest.mark.parametrize(
    ('content', 'reason'),
    [
        ('x,y\n1,5,0,25\n', 'line 2 has 4 cell'),
        ('1,5,0,25\n', 'line 1 has 4 columns'),
        ('1,1.5,0.25\n', 'line 1 has three numbers'),
        ('x\ty\n1,500\t1\n', 'line 2.*thousands'),
        ('x;y\n0,5;1\n1.000;1\n', 'line 3.*decimal mark'),
        ('x,y\n1,0\n\n1,far\n', "line 4: 'far' is not a number"),
        ('x,y\n1,\n', "line 2: '' is not a number"),
        ('x,y\n1_0,0\n', 'line 2.*not a number'),
        ('#DIV/0!,1\n1,0\n', 'line 1.*neither'),
        ('x,y\n#N/A,#N/A\n', 'line 2.*not a number'),
        ('id,x,y\np,1,0\nTotal,1,0\n', 'line 3 looks like a total'),
        ('1,oops\n1,0\n', 'line 1.*neither'),
        ('north,east\n1,0\n', 'line 1.*neither'),
        ('x,y,X\n1,0,2\n', 'line 1.*twice'),
        ('x (px),y (px)\n1,0\n', 'line 1.*unknown unit'),
        ('x (mm),y\n1,0\n', 'line 1.*none for y'),
        ('1,0\nx,y\n1,0\n', 'line 1 has numbers above the header'),
        ('x,y\n1,"0\n', 'line 2.*quotes'),
        ('PK\3\4\0\0', 'binary'),
        ('1' * 200_000, 'line 1.*characters'),
        ('', 'no targets'),
    ],
    ids=lambda value: ascii(value[:16]),
)
def test_what_is_ambiguous_is_refused_with_its_line(solve, content, reason):
    code, out, err = solve(content)
    assert (code, out) == (1, '')
    assert re.search(reason, err)


def test_the_decimal_mark_can_be_given(solve):
    assert rows(solve('x\ty\n1,500\t1\n', '--decimal', ',')[1])[0]['x'] == '1.5'


def test_urdf_robots_use_z_and_report_limits(solve):
    (row,) = rows(solve('0.4,0.3,0.18\n', urdf=SCARA)[1])
    assert (float(row['b_quill']), row['b_within_limits']) == (pytest.approx(0.2), 'true')
    assert rows(solve('x,z\n1,1.5\n', urdf=UPRIGHT)[1])[0]['status'] == 'solved'
    assert 'x and z' in solve('x,y\n1,1.5\n', urdf=UPRIGHT)[2]


def test_a_joints_name_cannot_become_a_formula(solve):
    header = solve(CLEAN, urdf=two_links().replace('elbow', '=1,=&quot;2'))[1].splitlines()[0]
    assert next(csv.reader([header]))[-1] == 'b_=1,="2'


def test_output_is_whole_or_untouched(solve, tmp_path):
    output = tmp_path / 'out.csv'
    assert solve(CLEAN, '--output', output)[:2] == (0, '')
    whole = output.read_text()
    assert solve(CLEAN + '1,0\n' * 20000 + 'oops,1\n', '--output', output)[0] == 1
    assert output.read_text() == whole == solve(CLEAN)[1]
    assert sorted(path.name for path in tmp_path.iterdir()) == ['in.csv', 'out.csv']


def test_output_never_overwrites_the_input(solve, tmp_path):
    (tmp_path / 'alias.csv').symlink_to(tmp_path / 'in.csv')
    assert 'overwrite' in solve(CLEAN, '--output', tmp_path / 'alias.csv')[2]
    with (tmp_path / 'in.csv').open() as source:
        words = [*COMMAND, '--input', '-', '--output', tmp_path / 'in.csv']
        assert subprocess.run(words, stdin=source, capture_output=True).returncode == 1
    assert (tmp_path / 'in.csv').read_text() == CLEAN


def test_standard_input_streams_and_a_closed_pipe_is_quiet():
    pipes = dict.fromkeys(['stdin', 'stdout', 'stderr'], subprocess.PIPE)
    with subprocess.Popen([*COMMAND, '--input', '-'], **pipes) as process:
        process.stdin.write(b'1,0\n' * 10000)
        process.stdin.flush()
        assert process.stdout.readline().startswith(b'x,y,z,status')  # before the input has ended
        process.stdout.close()
        process.stdin.close()
        assert process.wait(30) == 141
        assert process.stderr.read() == b''


def test_a_terminated_run_leaves_no_file(tmp_path):
    words = [*COMMAND, '--input', '-', '--output', tmp_path / 'out.csv']
    with subprocess.Popen(words, stdin=subprocess.PIPE) as process:
        deadline = time.monotonic() + 30
        while not list(tmp_path.iterdir()) and time.monotonic() < deadline:
            time.sleep(0.05)
        process.send_signal(signal.SIGTERM)
        assert process.wait(30) == 130
    assert not list(tmp_path.iterdir())


def test_a_terminal_gets_a_progress_bar(tmp_path):
    (tmp_path / 'in.csv').write_text(CLEAN)
    screen, terminal = pty.openpty()
    subprocess.run(['stty', 'rows', '24', 'cols', '80'], stdin=terminal, check=True)
    words = [*COMMAND, '--input', tmp_path / 'in.csv']
    subprocess.run(words, stdout=subprocess.DEVNULL, stderr=terminal, check=True)
    os.close(terminal)
    assert b'%|' in os.read(screen, 4096)
    os.close(screen)
