"""The kernel gives the same answers compiled and as plain Python."""

import os
import pickle
import subprocess
import sys

import kernel_answers
import numpy as np
import pytest

from planar_arm_ik.kernel.loader import kernel_files, running_kernel

SOURCES = {file.resolve() for file in kernel_files() if file.suffix == '.py'}


@pytest.fixture(scope='module')
def uncompiled(tmp_path_factory):
    """The plain sources' answers, and for each file that gave them the NumPy scalars it kept."""
    if not running_kernel().folder:
        assert not os.environ.get('CI'), f'CI must compile the kernel; it is {running_kernel()}'
        pytest.skip(f'the kernel is {running_kernel()}')
    result = tmp_path_factory.mktemp('uncompiled') / 'answers.pickle'
    env = {**os.environ, 'PLANAR_ARM_IK_UNCOMPILED': '1'}
    subprocess.run([sys.executable, kernel_answers.__file__, result], env=env, check=True)
    return pickle.loads(result.read_bytes())


@pytest.mark.parametrize('subject', kernel_answers.SUBJECTS, ids=lambda subject: subject.__name__)
def test_the_answers_agree(subject, uncompiled, tmp_path):
    plain = uncompiled[0][subject.__name__]
    for number, pair in enumerate(zip(subject(tmp_path), plain, strict=True)):
        np.testing.assert_allclose(*pair, rtol=0, atol=1e-7, err_msg=f'answer {number}')


def test_those_answers_pass_through_every_compiled_module(uncompiled):
    assert SOURCES - set(uncompiled[1]) == set()


def test_no_compiled_class_keeps_a_numpy_scalar_which_only_c_would_convert(uncompiled):
    assert {
        file.name: names for file, names in uncompiled[1].items() if file in SOURCES and names
    } == {}
