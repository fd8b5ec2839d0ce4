"""The stand-in for LeRobot's RobotKinematics."""

import inspect
import math
import subprocess
import sys

import numpy as np
import pytest
from driven_arms import HOBBY, HOBBY_POSE
from link_frames import link_frames
from oracles import shared_data

from planar_arm_ik import PlanarArmError
from planar_arm_ik.lerobot import RobotKinematics

NAMES = ['pan', 'lift', 'elbow', 'flex', 'roll', 'gripper']
START = np.append(np.degrees(HOBBY_POSE), 77.0)


@pytest.fixture(scope='module')
def urdf(tmp_path_factory):
    path = tmp_path_factory.mktemp('lerobot') / 'arm.urdf'
    path.write_text(HOBBY)
    return str(path)


def test_the_arguments_are_lerobots():
    def arguments(method):
        return [(p.name, p.default) for p in inspect.signature(method).parameters.values()][1:]

    needed, kind = inspect.Parameter.empty, RobotKinematics
    assert arguments(kind.__init__) == [
        ('urdf_path', needed), ('target_frame_name', 'gripper_frame_link'), ('joint_names', None)
    ]  # fmt: skip
    assert arguments(kind.forward_kinematics) == [('joint_pos_deg', needed)]
    assert arguments(kind.inverse_kinematics) == [
        ('current_joint_pos', needed), ('desired_ee_pose', needed),
        ('position_weight', 1.0), ('orientation_weight', 0.01), ('max_iters', 8),
    ]  # fmt: skip


def test_it_imports_with_numpy_alone():
    others = "{'lerobot', 'placo', 'scipy', 'rclpy', 'yaml'} & set(sys.modules)"
    code = f'import sys, planar_arm_ik.lerobot; sys.exit(len({others}))'
    assert subprocess.run([sys.executable, '-c', code]).returncode == 0


@pytest.mark.parametrize('names', [None, NAMES[:5], NAMES[::-1]])
def test_vectors_follow_joint_names_and_the_gripper_passes_through(urdf, names):
    arm, frame = RobotKinematics(urdf, joint_names=names), link_frames(HOBBY, 'gripper_frame_link')
    assert arm.joint_names == (names or NAMES)
    order = slice(None, None, -1 if names == NAMES[::-1] else 1)
    goal = START + np.array([30, 20, -25, 15, 40, 0])
    target = frame(NAMES, np.radians(goal))
    assert arm.forward_kinematics(goal[order]) == pytest.approx(target)
    for start in START[order], START[order].astype(np.float32), START[order].tolist():
        assert arm.inverse_kinematics(start, target) == pytest.approx(goal[order])


def test_a_joint_that_is_not_named_stays_at_zero(urdf):
    arm = RobotKinematics(urdf, joint_names=NAMES[:4])
    target = link_frames(HOBBY, 'gripper_frame_link')(NAMES[:4], HOBBY_POSE[:4])
    assert arm.inverse_kinematics(START[:4] + 20, target) == pytest.approx(START[:4])


def test_without_an_orientation_weight_only_the_point_counts(urdf):
    arm, target = RobotKinematics(urdf), np.zeros((4, 4))
    target[:3, 3] = arm.forward_kinematics(START)[:3, 3]
    assert (arm.inverse_kinematics(START, target, orientation_weight=0.0) == START).all()


@pytest.mark.parametrize('weight', [0.0, 0.01])
@pytest.mark.parametrize('direction', [(1, 0, 0), (0.6, 0, 0.8), (0.6, -0.64, -0.48)])
@pytest.mark.parametrize('real', [False, True])
def test_leaving_the_reach_and_coming_back_moves_no_joint_12_degrees(urdf, real, direction, weight):
    arm = RobotKinematics(shared_data('urdf', 'so101.urdf') if real else urdf)
    poses = [np.array([10.0, -20, 30, 40, 5, 50]) if real else START]
    home, missed = arm.forward_kinematics(poses[0]), []
    for frames in *range(150), *range(150, -1, -1):
        target = home.copy()
        target[:3, 3] += 0.002 * frames * np.array(direction)
        poses.append(arm.inverse_kinematics(poses[-1], target, orientation_weight=weight))
        missed.append(math.dist(arm.forward_kinematics(poses[-1])[:3, 3], target[:3, 3]))
    assert max(missed) > 0.01 and missed[-1] < 1e-9 and abs(np.diff(poses, axis=0)).max() < 12
    assert not weight or poses[-1] == pytest.approx(poses[0], abs=1e-6)


@pytest.mark.parametrize('start', [(13, 47, -26, -39, 60, 0), (-24, -13, 6, -59, -22, 0)])
def test_an_elbow_that_was_straightened_comes_back_on_its_own_side(start):
    arm = RobotKinematics(shared_data('urdf', 'so101.urdf'))
    home, rng = arm.forward_kinematics(start), np.random.default_rng(0)
    for direction in home[:3, 3] - (0.04, 0, 0.12) + rng.normal(0, 0.05, (10, 3)):
        pose, target = start, home.copy()
        for frames in *range(100), *range(100, -1, -1):
            target[:3, 3] = home[:3, 3] + 0.002 * frames * direction / np.linalg.norm(direction)
            pose = arm.inverse_kinematics(pose, target)
        assert pose == pytest.approx(start, abs=1e-6)


@pytest.mark.parametrize(
    'arguments',
    [
        (START[:5], np.eye(4)),
        (START * math.nan, np.eye(4)),
        (START, np.eye(3)),
        (START, np.full((4, 4), math.nan)),
        (START, np.zeros((4, 4))),
        (START, np.eye(4), 0.0),
    ],
)
def test_what_is_no_pose_is_refused(urdf, arguments):
    with pytest.raises(PlanarArmError):
        RobotKinematics(urdf).inverse_kinematics(*arguments)


def test_a_misspelt_joint_is_named(urdf):
    with pytest.raises(PlanarArmError, match="did you mean 'elbow'"):
        RobotKinematics(urdf, joint_names=['pan', 'elbo'])
