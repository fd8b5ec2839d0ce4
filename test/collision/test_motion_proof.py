"""The proof that a line, or a path at any speeds, is free."""

import math

import numpy as np
import pytest
from motions import on_cubics
from obstacle_problems import box, pivots, shapely_clearance

from planar_arm_ik import Arm, Circle, Robot, Scene, Sphere, Trajectory
from planar_arm_ik.planning.joint_path import JointPath

ROBOT = Robot.from_arm(Arm([1, 0.6]))


@pytest.mark.parametrize('speeds', [(2, 0), (0, 2)])
def test_a_speck_that_only_a_bulging_cubic_meets_blocks_the_path(speeds):
    poses = np.array([[0.0, 1.5], [0.2, 1.5]])
    tangents = np.array([[0.8, 0.6], [0.8, -0.6]])
    velocities = 0.2 * np.array(speeds)[:, None] * tangents
    along = on_cubics(Trajectory(np.arange(2.0), poses, velocities, None, None), 30)
    widest = along[abs(along[:, 1] - 1.5).argmax()]
    outward = np.linalg.norm(ROBOT.forward(widest)) > np.linalg.norm(ROBOT.forward(poses[0]))
    assert outward != (widest[1] > 1.5)
    if not outward:  # mirror the bulge, so that the tip leaves the area that the chord sweeps
        tangents[:, 1], widest[1] = -tangents[:, 1], 3 - widest[1]
    checker = Scene([Circle(ROBOT.forward(widest)[:2], 1e-6)]).checker(ROBOT)
    assert checker.on_path(JointPath.line(*poses)) is None
    assert checker.on_path(JointPath(poses, tangents)) is not None


def test_the_free_share_of_a_line_is_free_and_most_of_what_is(seed=0):
    rng, scene = np.random.default_rng(seed), Scene([box(1.2, 0, 3, 1e-7)], link_radius=0.01)
    for _ in range(20):
        line = np.linspace([rng.uniform(-1, -0.4), 0], [rng.uniform(0.1, 1), 0.3], 501)
        true = (shapely_clearance(scene, pivots((1, 0.6), line)) <= 0).argmax() / 500
        assert true - 0.2 < scene.checker(ROBOT).free_share(line[0], line[-1]) < true


@pytest.mark.parametrize('shape', [box(-1, -1, -1e-5, 1), Circle((-0.1 - 1e-5, 0), 0.1)], ids=str)
def test_a_base_that_is_close_to_something_does_not_slow_the_proof(shape):
    checker = Scene([shape]).checker(ROBOT)
    assert checker.free_share([-1, 0], [1, 0]) == 1
    assert checker.looks < 100
    assert checker.free_share([0, 0], [2, 0]) < math.pi / 4 + 0.01


def test_flat_shapes_solid_shapes_and_the_floor_count_together_less_the_margin():
    shapes = [Circle((0.5, 0.5), 0.1, 'disc'), Sphere((0, -1, 0.3), 0.1, name='ball')]
    scene = Scene(shapes, floor=-0.45, margin=0.05)
    poses = [[0, 0], [-math.pi / 2, 0], [math.pi, 0]]
    assert scene.clearance(ROBOT, poses) == pytest.approx([0.35, 0.15, 0.4])
    names = [scene.checker(ROBOT).collision(pose, 'here').obstacle for pose in poses]
    assert names == ['disc', 'ball', 'the floor']
