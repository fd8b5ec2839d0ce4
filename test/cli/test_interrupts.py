"""Ctrl-C at any moment of the start, most of which is spent importing."""

import os
import re
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from ament_index_python import get_package_prefix
from oracles import ROOT

from planar_arm_ik.cli.main import _NODES
from planar_arm_ik.ros.runner import NODES

ARM = ['--ros-args', '-p', 'link_lengths:=[1.0,0.5]', '-r', '__ns:=/interrupted']


def interrupted(words, wait, **options):
    """Press Ctrl-C twice once ``wait`` returns; return the exit code and what was printed."""
    pipes = {'stdin': subprocess.PIPE, 'stdout': subprocess.DEVNULL, 'stderr': subprocess.PIPE}
    with subprocess.Popen(words, text=True, **pipes, **options) as process:
        try:
            wait(process)
            process.send_signal(signal.SIGINT)
            process.send_signal(signal.SIGINT)
            errors = process.stderr.read()
            return process.wait(30), errors
        finally:
            process.kill()


def test_the_tests_do_not_inherit_an_ignored_ctrl_c():
    probe = 'import conftest, signal; print(signal.getsignal(signal.SIGINT))'
    words = ['sh', '-c', 'trap "" INT; exec "$0" -c "$1"', sys.executable, probe]
    assert 'default_int_handler' in subprocess.check_output(words, cwd=ROOT / 'test', text=True)


def test_the_entry_point_knows_every_node():
    assert set(_NODES) == set(NODES)


@pytest.mark.parametrize(
    ('words', 'module', 'code'),
    [
        (['view', '--no-browser', '--port', '0'], r'numpy\.\w+', 130),
        (['view', '--no-browser', '--port', '0'], r'aiohttp\.\w+', 130),
        (['plot', '--output', 'arm.png'], r'matplotlib\.\w+', 130),
        (['node', *ARM], r'numpy\.\w+', 0),
        (['planner', *ARM], r'rclpy\.\w+', 0),
    ],
)
def test_while_a_library_is_being_imported(tmp_path, words, module, code):
    def importing(process):
        assert any(re.search(rf'\| +{module}$', line) for line in process.stderr)

    env = {**os.environ, 'PYTHONPROFILEIMPORTTIME': '1'}
    command = [sys.executable, '-m', 'planar_arm_ik', *words]
    result, errors = interrupted(command, importing, env=env, cwd=tmp_path)
    said = [line for line in errors.splitlines() if not line.startswith('import time:')]
    assert (result, said) == (code, [])


@pytest.mark.parametrize('name', ['ik_node', 'planner_node', 'display_node', 'playback_node'])
def test_before_python_itself_is_up(name):
    path = Path(get_package_prefix('planar_arm_ik'), 'lib/planar_arm_ik', name)
    if '--block-signal' not in path.read_text():
        pytest.skip("this system's env cannot block a signal")
    for delay in 0.005, 0.03, 0.08:
        code, errors = interrupted([path, *ARM], lambda _, delay=delay: time.sleep(delay))
        assert code in (0, -signal.SIGINT) and 'Traceback' not in errors and 'Fatal' not in errors
