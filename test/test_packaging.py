"""Installed outside the checkout, by pip and by colcon, the node answers a target."""

import os
import platform
import shutil
import subprocess
import sys
from xml.etree import ElementTree

import pytest
from oracles import ROOT, tip
from ros_harness import LENGTHS, pose, until

import planar_arm_ik

CLEAN = {
    name: value
    for name, value in os.environ.items()
    if name not in ('PYTHONPATH', 'LD_LIBRARY_PATH', 'AMENT_PREFIX_PATH')
    and not name.startswith('_ROS_WHEELS')
}


def run(*words, cwd, env=CLEAN):
    result = subprocess.run(words, cwd=cwd, env=env, capture_output=True, text=True, timeout=1200)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


@pytest.fixture(scope='module')
def source(tmp_path_factory):
    copy = tmp_path_factory.mktemp('source') / 'planar_arm_ik'
    junk = shutil.ignore_patterns('.*', '__pycache__', 'build', 'install', 'log', '*.egg-info')
    shutil.copytree(ROOT, copy, ignore=junk)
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
@pytest.mark.parametrize('origin', ['wheel', 'git'])
def test_pip(graph, source, tmp_path, origin):
    pytest.importorskip('ensurepip', reason='this Python cannot make a virtual environment')
    run(sys.executable, '-m', 'venv', 'env', cwd=tmp_path)
    pip, command = tmp_path / 'env/bin/pip', tmp_path / 'env/bin/planar-arm-ik'
    location = f'git+file://localhost{source}'
    if origin == 'wheel':
        run(pip, 'wheel', '--no-deps', source, cwd=tmp_path)
        location = next(tmp_path.glob('*.whl')).as_uri()
        run(pip, 'install', location, cwd=tmp_path)
        assert 'III' in run(command, 'describe', '--preset', 'scara', cwd=tmp_path)
        assert next(tmp_path.glob('env/lib/*/site-packages/planar_arm_ik/viewer/page/main.js'))
        for word, remedy in ('node', 'ros extra'), ('view', 'aiohttp'), ('plot', 'matplotlib'):
            assert graph.run(command, word, env=CLEAN).says(remedy).popen.wait(30) == 1
    run(pip, 'install', f'planar_arm_ik[ros] @ {location}', cwd=tmp_path)

    node = graph.run(command, 'node', *graph.ros_args(link_lengths=LENGTHS), env=CLEAN)
    graph.connect()
    graph.targets.publish(pose(1, 0.5, frame='camera'))
    graph.reports(level=1, saying="'camera' cannot be transformed to 'base_link': tf2_ros is not")
    graph.targets.publish(pose(1, 0.5))
    assert tip(LENGTHS, until(lambda: graph.b)[0].position) == pytest.approx([1, 0.5])
    assert node.log.count('ik_state is not published') == 1


def test_colcon_builds_installs_and_tests(graph, source, tmp_path):
    """``scripts/test`` itself runs on --symlink-install; this is the plain build."""
    env = {**os.environ, 'PYTEST_ADDOPTS': '-k test_worked_values'}
    python = f'-DPython3_EXECUTABLE={sys.executable}'
    run('colcon', 'build', '--paths', source, '--cmake-args', python, cwd=tmp_path, env=env)
    run('colcon', 'test', '--paths', source, '--return-code-on-test-failure', cwd=tmp_path, env=env)
    assert '0 errors, 0 failures' in run('colcon', 'test-result', cwd=tmp_path, env=env)
    assert 'test_worked_values' in next(tmp_path.glob('build/*/test_results/*/*.xml')).read_text()

    prefix = tmp_path / 'install/planar_arm_ik'
    assert (prefix / 'share/planar_arm_ik/launch/gazebo.launch.py').is_file()
    (site,) = (path.parents[2] for path in prefix.rglob('planar_arm_ik/viewer/page'))
    env['PYTHONPATH'] = f'{site}:{env.get("PYTHONPATH", "")}'
    config = prefix / 'share/planar_arm_ik/config/arm.yaml'
    graph.run(
        prefix / 'lib/planar_arm_ik/ik_node', *graph.ros_args(), '--params-file', config, env=env
    )
    graph.connect()
    assert tip(LENGTHS, graph.ask(1, 0.5).branch_a) == pytest.approx([1, 0.5])
