"""Installed outside the checkout, by pip and by colcon, the node answers a target."""

import json
import os
import platform
import shutil
import subprocess
import sys
import uuid
from xml.etree import ElementTree

import pytest
from oracles import ROOT, tip
from ros_harness import LENGTHS, pose, until

import planar_arm_ik
from planar_arm_ik.kernel.loader import BUILT

pytestmark = pytest.mark.timeout(1800)
CLEAN = {
    name: value
    for name, value in os.environ.items()
    if name not in ('PYTHONPATH', 'LD_LIBRARY_PATH', 'AMENT_PREFIX_PATH')
    and not name.startswith('_ROS_WHEELS')
} | {'PIP_COMPILE': 'false'}


def run(*words, cwd, env=CLEAN):
    result = subprocess.run(words, cwd=cwd, env=env, capture_output=True, text=True, timeout=1200)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def kernel_of(command, cwd, env):
    return json.loads(run(command, 'describe', '--preset=arm', '--json', cwd=cwd, env=env))[
        'kernel'
    ]


@pytest.fixture(scope='module')
def source(tmp_path_factory):
    copy = tmp_path_factory.mktemp('source') / 'planar_arm_ik'
    junk = shutil.ignore_patterns(
        '.*', '__pycache__', 'build', 'install', 'log', '*.egg-info', BUILT
    )
    shutil.copytree(ROOT, copy, ignore=junk)
    # The other modules come from the cache of scripts/test; this one has to be compiled anew.
    with (copy / 'planar_arm_ik/kinematics/pairs/elbows.py').open('a') as file:
        file.write(f'# {uuid.uuid4()}\n')
    run('git', 'init', '-q', cwd=copy)
    run('git', 'add', '.', cwd=copy)
    run(
        'git',
        '-c',
        'user.name=test',
        '-c',
        'user.email=test@example.com',
        'commit',
        '-qm.',
        cwd=copy,
    )
    return copy


def test_the_versions_agree():
    assert ElementTree.parse(ROOT / 'package.xml').findtext('version') == planar_arm_ik.__version__


@pytest.mark.skipif(
    (sys.platform, platform.machine()) != ('linux', 'x86_64'), reason='no ROS 2 wheels exist here'
)
def test_pip_installs_a_wheel_that_it_built_from_git(graph, source, tmp_path):
    pytest.importorskip('ensurepip', reason='this Python cannot make a virtual environment')
    run(sys.executable, '-m', 'venv', 'env', cwd=tmp_path)
    pip, command = tmp_path / 'env/bin/pip', tmp_path / 'env/bin/planar-arm-ik'
    run(pip, 'wheel', '--no-deps', f'git+file://localhost{source}', cwd=tmp_path)
    wheel = next(tmp_path.glob('*.whl')).as_uri()
    run(pip, 'install', wheel, cwd=tmp_path)
    assert 'III' in run(command, 'describe', '--preset', 'scara', cwd=tmp_path)
    assert next(tmp_path.glob('env/lib/*/site-packages/planar_arm_ik/viewer/page/main.js'))
    for word, remedy in ('node', 'ros extra'), ('view', 'aiohttp'), ('plot', 'matplotlib'):
        assert graph.run(command, word, env=CLEAN).says(remedy).popen.wait(30) == 1

    run(pip, 'install', f'planar_arm_ik[ros] @ {wheel}', cwd=tmp_path)
    assert kernel_of(command, tmp_path, CLEAN) == 'compiled'
    node = graph.run(command, 'node', *graph.ros_args(link_lengths=LENGTHS), env=CLEAN)
    node.says('ready')
    graph.connect()
    graph.targets.publish(pose(1, 0.5, frame='map'))
    graph.reports(level=1, saying="'map' cannot be transformed to 'base_link': tf2_ros is")
    graph.targets.publish(pose(1, 0.5))
    assert tip(LENGTHS, until(lambda: graph.b)[0].position) == pytest.approx([1, 0.5])
    assert node.log.count('ik_state is not published') == 1


def test_colcon_builds_installs_and_tests(graph, source, tmp_path):
    """``scripts/test`` itself runs on --symlink-install; this is the plain build."""
    only = f'--ignore-glob={source}/test/[!i]* -k test_worked_values'
    env = {**os.environ, 'PYTEST_ADDOPTS': only, 'CCACHE_BASEDIR': str(tmp_path)}
    python = f'-DPython3_EXECUTABLE={sys.executable}'
    run('colcon', 'build', '--paths', source, '--cmake-args', python, cwd=tmp_path, env=env)
    run('colcon', 'test', '--paths', source, '--return-code-on-test-failure', cwd=tmp_path, env=env)
    assert '0 errors, 0 failures' in run('colcon', 'test-result', cwd=tmp_path, env=env)
    assert 'test_worked_values' in next(tmp_path.glob('build/*/test_results/*/*.xml')).read_text()

    prefix = tmp_path / 'install/planar_arm_ik'
    assert (prefix / 'share/planar_arm_ik/launch/gazebo.launch.py').is_file()
    (site,) = (path.parents[2] for path in prefix.rglob('planar_arm_ik/viewer/page'))
    env['PYTHONPATH'] = f'{site}:{env.get("PYTHONPATH", "")}'
    assert kernel_of(prefix / 'bin/planar-arm-ik', tmp_path, env) == 'compiled'
    config = prefix / 'share/planar_arm_ik/config/arm.yaml'
    graph.run(
        prefix / 'lib/planar_arm_ik/ik_node', *graph.ros_args(), '--params-file', config, env=env
    )
    graph.connect()
    assert tip(LENGTHS, graph.ask(1, 0.5).branch_a) == pytest.approx([1, 0.5])
