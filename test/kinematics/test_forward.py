"""The general forward kinematics, against 4 x 4 matrices from SciPy and finite differences."""

import pickle

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from planar_arm_ik import Arm, Robot
from planar_arm_ik.kinematics.forward import KinematicChain
from planar_arm_ik.kinematics.joints import ChainRow


@pytest.fixture(scope='module')
def tree():
    """Three driven joints, with a slide, a follower, a fixed link and a side branch."""
    random, rows = np.random.default_rng(0), []
    for parent, driver in (-1, 0), (0, 1), (1, 2), (1, 0), (2, 0), (4, -1):
        origin, axis = np.eye(4), random.normal(size=3)
        origin[:3, :3] = Rotation.from_rotvec(random.normal(size=3)).as_matrix()
        origin[:3, 3] = random.normal(size=3)
        axis = tuple(axis / np.linalg.norm(axis))
        rows.append(ChainRow(parent, origin, axis, driver == 1, driver, *random.normal(size=2)))
    return KinematicChain(rows, 3, 5)


def matrices(chain, pose):
    frames = []
    for row in chain.rows:
        move = np.multiply(row.axis, row.offset + row.multiplier * [*pose, 0][row.driver])
        motion = np.eye(4)
        if row.slides:
            motion[:3, 3] = move
        else:
            motion[:3, :3] = Rotation.from_rotvec(move).as_matrix()
        frames.append([*frames, np.eye(4)][row.parent] @ row.origin @ motion)
    return np.array(frames)[:, :3]


def test_frames_tip_and_orientation_are_the_product_of_the_transforms(tree):
    poses = np.random.default_rng(1).normal(size=(4, 3))
    wanted = np.array([matrices(tree, pose) for pose in poses])
    assert tree.frames(poses) == pytest.approx(wanted)
    assert tree.forward(poses) == pytest.approx(wanted[:, 5, :, 3])
    assert pickle.loads(pickle.dumps(tree)).forward(poses[0]) == pytest.approx(wanted[0, 5, :, 3])
    turned = Rotation.from_quat(tree.orientation(poses)).as_matrix()
    assert turned == pytest.approx(wanted[:, 5, :, :3])


def test_the_jacobian_sums_every_joint_that_a_driver_moves(tree):
    pose = np.array([0.3, -0.2, 1.1])
    for column, step in zip(tree.jacobian(pose).T, 1e-6 * np.eye(3), strict=True):
        after, before = matrices(tree, pose + step)[5], matrices(tree, pose - step)[5]
        turn = Rotation.from_matrix(after[:, :3] @ before[:, :3].T).as_rotvec()
        assert column == pytest.approx(np.append((after - before)[:, 3], turn) / 2e-6, abs=1e-7)


def test_a_robot_offers_its_limits_as_arrays():
    robot = Robot.from_arm(Arm([1, 1])).with_limits([-1, -np.inf], [2, np.inf])
    assert robot.lower_limits.tolist() == [-1, -np.inf]
    assert robot.upper_limits.tolist() == [2, np.inf]
