"""Programs written against an earlier release still find its modules."""

import importlib
import pickle
from pathlib import Path

import pytest

import planar_arm_ik
from planar_arm_ik.aliases import MOVED

RELEASED = Path(__file__).with_name('released_modules.txt').read_text().split()


def test_every_released_module_imports():
    for name in RELEASED:
        if name != 'ros.launching' or importlib.util.find_spec('launch_ros'):
            assert importlib.import_module(f'planar_arm_ik.{name}').__name__.startswith('planar')
    assert set(MOVED) <= set(RELEASED)


def test_an_earlier_path_gives_the_very_same_things():
    homes = {
        'load_urdf': 'description.urdf',
        'Arm': 'kinematics.arm',
        'CollisionError': 'planning.failures',
        'Scene': 'planning.obstacles.scene',
    }
    for name, home in homes.items():
        module = importlib.import_module(f'planar_arm_ik.{home}')
        assert getattr(module, name) is getattr(planar_arm_ik, name)
    assert (
        pickle.loads(b'cplanar_arm_ik.kinematics.classification\nState\n.') is planar_arm_ik.State
    )


def test_a_path_that_never_was_still_fails():
    with pytest.raises(ModuleNotFoundError):
        importlib.import_module('planar_arm_ik.planning.obstacles.nothing')
    with pytest.raises(ImportError):
        from planar_arm_ik.description.urdf import nothing  # noqa: F401
