"""Shapes, scenes, and the distances and proofs that they give."""

import math
from itertools import count

import numpy as np
import pytest
import shapely
from motions import on_cubics, random_pose, turret_arm
from obstacle_problems import box, pivots, random_shape, shapely_clearance

from planar_arm_ik import (
    Arm,
    Circle,
    InvalidArmError,
    InvalidSceneError,
    Polygon,
    Scene,
    Trajectory,
    plan,
)

ARM = Arm([1, 0.6])


def random_scene(rng, shapes=4):
    chosen = [random_shape(rng, rng.uniform(-1, 1, 2)) for _ in range(shapes)]
    return Scene(chosen, rng.choice([0, 0.02]), rng.random() < 0.5)


def test_clearances_that_can_be_checked_by_hand():
    scene = Scene([Circle((0.5, 0.5), 0.1), box(2, -1, 3, 1)], link_radius=0.05)
    assert scene.clearance(ARM, [0, 0]) == pytest.approx(0.35)
    assert scene.clearance(ARM, [[math.pi / 4, 0], [-math.pi / 2, 0]]) == pytest.approx(
        [-0.15, math.sqrt(0.5) - 0.15]
    )
    assert Scene().clearance(ARM, [0, 0]) == math.inf
    assert Scene([box(-5, -5, 5, 5)]).clearance(ARM, [0, 0]) < 0
    assert scene.clearance(ARM, np.empty((0, 2))).shape == (0,)


def test_clearances_agree_with_shapely(seed=0):
    rng = np.random.default_rng(seed)
    for _ in range(20):
        arm, scene = Arm(rng.uniform(0.1, 0.4, rng.integers(2, 7)), 'paper'), random_scene(rng)
        poses = rng.uniform(-3, 3, (100, len(arm.lengths)))
        ours, theirs = (
            scene.clearance(arm, poses),
            shapely_clearance(scene, pivots(arm.lengths, poses)),
        )
        assert ((ours > 0) == (theirs > 0)).all()
        assert ours[ours > 0] == pytest.approx(theirs[ours > 0], abs=1e-12)


@pytest.mark.slow
def test_a_motion_is_called_free_exactly_when_its_cubics_are(seed=0):
    rng, verdicts = np.random.default_rng(seed), []
    for _ in range(60):
        arm, scene = Arm(rng.uniform(0.2, 0.4, 3), 'paper'), random_scene(rng, 2)
        positions = rng.uniform(-2, 2, 3) + rng.uniform(-0.5, 0.5, (2, 3))
        velocities = rng.uniform(-3, 3, (2, 3))
        motion = Trajectory(np.arange(2.0), positions, velocities, arm.forward(positions), None)
        least = shapely_clearance(scene, pivots(arm.lengths, on_cubics(motion, 600))).min()
        if not 0 < least < 2e-3:  # too close for samples to tell
            verdicts.append(not scene.blocks(arm, motion))
            assert verdicts[-1] == (least > 0)
    assert 5 < sum(verdicts) < len(verdicts) - 5


def test_a_speck_between_two_samples_blocks_the_motion_until_it_is_passed():
    positions = np.array([[0.0, 0], [1, 0]])
    motion = Trajectory(np.arange(2.0), positions, 0 * positions, ARM.forward(positions), None)
    scene = Scene([Circle((1.5 * math.cos(0.5), 1.5 * math.sin(0.5)), 1e-7, 'speck')])
    assert scene.blocks(ARM, motion) == "link 2 (turned by 'joint2') meets speck at 0.5 s"
    assert scene.blocks(ARM, motion, since=0.51) == ''


@pytest.mark.slow
@pytest.mark.parametrize('shape', [{'roll': 0.03}, {'links': 2, 'axis': '1 0 0'}], ids=str)
def test_the_floor_is_kept_from_every_joint_and_the_tip_of_a_turret_arm(shape, seed=0):
    robot, rng, verdicts = turret_arm(**shape), np.random.default_rng(seed), []
    scene = Scene(floor=-0.1, link_radius=0.01)
    for _ in range(60):
        positions = np.array([random_pose(robot, rng)] * 2)
        velocities = rng.uniform(-9, 9, positions.shape) * (rng.random(positions.shape[1]) < 0.4)
        motion = Trajectory(np.arange(2.0), positions, velocities, robot.forward(positions), None)
        poses = on_cubics(motion, 400)
        heights = robot.joint_points(poses)[:, 1:, 2].min(axis=1) + 0.09
        assert scene.clearance(robot, poses) == pytest.approx(heights)
        verdicts.append(not scene.blocks(robot, motion))
        assert verdicts[-1] == (heights.min() > 0) or abs(heights.min()) < 1e-4
    assert 5 < sum(verdicts) < 55


def test_a_turret_arm_refuses_shapes():
    with pytest.raises(InvalidSceneError, match='only a floor and self_collision'):
        plan(turret_arm(), (0.3, 0, 0.1), (0, 0.3, 0.1), scene=Scene([Circle((1, 1), 0.1)]))


def test_a_polygon_is_accepted_exactly_when_shapely_finds_it_simple(seed=0):
    rng, accepted = np.random.default_rng(seed), 0
    for _ in range(400):
        vertices = rng.integers(5, size=(rng.integers(3, 7), 2)).tolist()
        outline = shapely.Polygon(vertices)
        try:
            Polygon(vertices)
            accepted += 1
        except InvalidSceneError:
            assert not outline.is_valid
        else:
            assert outline.is_valid
    assert accepted > 50


def ring(corners):
    return Polygon([(math.cos(t), math.sin(t)) for t in np.arange(corners) * math.tau / corners])


@pytest.mark.parametrize(
    ('make', 'reason'),
    [
        (lambda: Circle((math.nan, 0), 1), 'x of the centre of a circle must be a finite'),
        (lambda: Circle((0, 0), 0, 'post'), "radius of circle 'post' must be positive"),
        (lambda: Circle((0, 0, 0), 1), r'must be \(x, y\)'),
        (lambda: Circle((0, 0), '1'), 'finite number'),
        (lambda: Circle((0, 0), 1e200), 'no larger'),
        (lambda: Polygon([(0, 0), (1, 1), (1, 0), (0, 1)]), 'crosses or touches itself'),
        (lambda: Polygon([(0, 0), (1, 1)]), 'thin rectangle'),
        (lambda: Polygon([(0, 0), (1, math.inf), (1, 0)]), 'finite'),
        (lambda: Polygon((i, i * i) for i in count()), 'over 1000'),
        (lambda: Scene([Circle((0, 0), 1)] * 1001), 'over 1000'),
        (lambda: Scene([ring(100)] * 51), 'limit is 5000'),
        (lambda: Scene(Circle((0, 0), 1)), 'must be a list'),
        (lambda: Scene([(0, 0, 1)]), 'Circle or a Polygon'),
        (lambda: Scene(link_radius=-1), 'link_radius'),
        (lambda: Scene(self_collision='no'), 'self_collision'),
        (lambda: Scene(floor=math.nan), 'floor'),
        (lambda: Scene().clearance(Arm([1] * 101), [0] * 101), 'up to 100 links'),
    ],
)
def test_bad_scenes(make, reason):
    with pytest.raises(InvalidSceneError, match=reason):
        make()


@pytest.mark.parametrize('pose', [[0, math.nan], [0, 0, 0]])
def test_bad_poses(pose):
    with pytest.raises(InvalidArmError):
        Scene(self_collision=True).clearance(ARM, pose)
