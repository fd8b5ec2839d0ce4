"""Which kernel runs: the compiled one only while it is what the sources say."""

import math
import os
import shutil
import subprocess
import sys

import pytest
from oracles import ROOT

from planar_arm_ik.kernel.loader import BUILT, STAMP, SUFFIX, running_kernel

PROBE = """
from planar_arm_ik.kernel import loader
from planar_arm_ik.kinematics.pairs import elbows
bend, _ = elbows.elbow_triangle(1.0, 1.0, 5.0)
print(bend, elbows.__file__.endswith('.py'), loader.running_kernel())
"""
KEYS = """
from pathlib import Path
from planar_arm_ik.kernel.build import _key
for name in 'stages/aiming', 'pairs/elbows':
    print(_key(Path(f'planar_arm_ik/kinematics/{name}.py')))
"""


@pytest.fixture
def package(tmp_path):
    """A copy of the sources, with the compiled modules that are in use."""
    if not running_kernel().folder:
        pytest.skip(f'the kernel is {running_kernel()}')
    junk = shutil.ignore_patterns(BUILT, '__pycache__', 'page')
    copy = shutil.copytree(ROOT / 'planar_arm_ik', tmp_path / 'planar_arm_ik', ignore=junk)
    shutil.copytree(running_kernel().folder, copy / BUILT, ignore_dangling_symlinks=True)
    return copy


def probe(package, program=PROBE, **more):
    env = {**os.environ, 'PYTHONPATH': '', **more}
    words = [sys.executable, '-c', program]
    return subprocess.check_output(words, cwd=package.parent, env=env, text=True).strip()


def test_a_fresh_build_is_used_unless_it_is_switched_off(package):
    assert probe(package) == '0.0 False compiled'
    assert probe(package, PLANAR_ARM_IK_UNCOMPILED='1').startswith('0.0 True uncompiled')


def test_a_stale_build_never_hides_an_edited_source(package):
    source = package / 'kernel/scalars.py'
    times = source.stat()
    source.write_text(source.read_text().replace('high if value > high', 'low if value > high'))
    os.utime(source, (times.st_atime, times.st_mtime))
    assert probe(package).startswith(f'{math.pi} True uncompiled and slower: a source has changed')


def test_a_file_that_an_earlier_install_left_behind_is_not_loaded(package):
    (package / BUILT / f'planar_arm_ik.kernel.scalars{SUFFIX}').write_text('stale')
    assert probe(package) == '0.0 False compiled'


def test_a_build_for_an_older_numpy_is_not_loaded(package):
    stamp = package / BUILT / STAMP
    stamp.write_text(stamp.read_text().split()[0] + ' 0')
    assert 'True uncompiled and slower: it was built for an older NumPy' in probe(package)


def test_a_build_that_does_not_load_is_not_used(package):
    if not os.environ.get('PLANAR_ARM_IK_BUILD_CACHE'):
        pytest.skip('without the build cache of scripts/test this takes minutes')
    with (package / 'kinematics/pairs/elbows.py').open('a') as file:
        file.write("if not __file__.endswith('.py'):\n    raise TypeError('only when compiled')\n")
    env = {**os.environ, 'PYTHONPATH': ''}
    words = [sys.executable, '-m', 'planar_arm_ik.kernel.build']
    result = subprocess.run(words, cwd=package.parent, env=env, capture_output=True, text=True)
    assert result.returncode == 1 and 'only when compiled' in result.stderr
    assert probe(package).startswith('0.0 True uncompiled')


def test_with_no_compiler_the_build_warns_and_the_sources_run(package):
    shutil.rmtree(package / BUILT)
    with (package / 'kinematics/pairs/elbows.py').open('a') as file:
        file.write('# so that this is in no cache\n')
    env = {**os.environ, 'CC': 'false'}
    words = [sys.executable, '-m', 'planar_arm_ik.kernel.build', '--optional']
    result = subprocess.run(words, cwd=package.parent, env=env, capture_output=True, text=True)
    assert result.returncode == 0 and 'will run uncompiled' in result.stderr
    assert probe(package).startswith('0.0 True uncompiled and slower: it was not built')


@pytest.mark.parametrize(
    ('edited', 'rebuilt'),
    [
        ('kinematics/quaternions.py', [True, False]),  # inlined in the first
        ('kinematics/stages/aiming.pxd', [True, False]),
        ('ideal/branches.pxd', [True, True]),  # through other headers
        ('kernel/libm.pxd', [True, True]),
        ('kinematics/stages/mounts.py', [False, False]),
    ],
)
def test_an_edit_rebuilds_the_modules_that_are_made_from_that_file(package, edited, rebuilt):
    def keys():
        return probe(package, KEYS).split()

    before = keys()
    with (package / edited).open('a') as file:
        file.write('# edited\n')
    assert [old != new for old, new in zip(before, keys(), strict=True)] == rebuilt
