"""The search with a margin, to a joint goal, and in three dimensions."""

import math

import numpy as np
import pytest
from motions import assert_within_limits, on_cubics, turret_arm
from obstacle_problems import clutter, pivots, shapely_clearance
from urdf_samples import SCARA

from planar_arm_ik import (
    Arm,
    Box,
    Circle,
    CollisionError,
    Robot,
    Scene,
    WayNotFoundError,
    load_urdf,
    plan_between,
    plan_from,
)

ARM = Robot.from_arm(Arm([1, 0.8, 0.5]))
POST = [Circle((1.5, 0.12), 0.1, 'post')]
PATIENT = {'time_limit': 600}


def distances(shapes, robot, motion):
    return shapely_clearance(Scene(shapes), pivots(robot.arm.lengths, on_cubics(motion)))


def from_box(box, points):
    """The least distance from an upright box to the lines through each row of points."""
    along = np.linspace(points[:, :-1], points[:, 1:], 40)
    outside = np.maximum(abs(along - box.centre) - np.divide(box.size, 2), 0)
    return np.linalg.norm(outside, axis=-1).min()


def test_a_detour_keeps_the_margin():
    robot, scene, start, goal = clutter(3, 0)
    motion = plan_from(robot, start, goal, scene=Scene(scene.shapes, margin=0.02), **PATIENT)
    assert 0.02 < distances(scene.shapes, robot, motion).min() < 0.04


@pytest.mark.parametrize('goal', [(0, -2), (0, 2)])
def test_a_start_within_the_margin_moves_away_and_then_keeps_it(goal):
    scene = Scene(POST, margin=0.1)
    assert scene.clearance(ARM, [0, 0, 0]) == pytest.approx(-0.08)
    motion = plan_from(ARM, [0, 0, 0], goal, scene=scene, **PATIENT)
    gaps, gone = distances(POST, ARM, motion), np.linalg.norm(on_cubics(motion), axis=1)
    assert gaps.min() > 0.95 * 0.02
    assert gaps[gone > 0.5].min() > 0.1
    assert scene.blocks(ARM, motion) == ''


def test_a_goal_within_the_margin_is_refused_with_its_gap():
    with pytest.raises(CollisionError, match=r'link 2 .* post at the goal: the gap is 0\.02, and'):
        plan_between(ARM, [-1, 0, 0], [0, 0, 0], scene=Scene(POST, margin=0.1), **PATIENT)


def test_a_joint_goal_is_reached_exactly_though_a_whole_turn_would_be_nearer():
    start, goal = [-0.5, 0, 0], [math.tau - 0.6, 0.1, 0.2]
    motion = plan_between(ARM, start, goal, scene=Scene(POST), **PATIENT)
    assert motion.positions[[0, -1]].tolist() == [start, goal]
    assert distances(POST, ARM, motion).min() > 0


@pytest.mark.parametrize('to_pose', [False, True])
def test_a_turret_arm_lifts_its_links_over_a_wall(to_pose):
    robot, wall = turret_arm(), Box((0.45, 0, 0), (0.6, 0.002, 0.5), name='wall')
    start, goal = robot.solve((0.3, -0.2, 0.1)).a, robot.solve((0.3, 0.2, 0.1)).a
    options = {'scene': Scene([wall], link_radius=0.01, floor=0.0), **PATIENT}
    if to_pose:
        motion = plan_between(robot, start, goal, **options)
    else:
        motion = plan_from(robot, start, (0.3, 0.2, 0.1), **options)
    assert_within_limits(robot, motion)
    assert motion.tip[-1] == pytest.approx((0.3, 0.2, 0.1))
    assert from_box(wall, robot.joint_points(on_cubics(motion))) > 0.01


def test_a_scara_lifts_over_a_wall_that_it_cannot_go_round_and_comes_down_again():
    robot = load_urdf(SCARA)
    start, goal = robot.solve((0.5, -0.4, 0.12)).a, (0.5, 0.4, 0.12)
    walls = [Box((x, 0, 0), (1.9, 0.002, 0.4)) for x in (1, -1)]
    motion = plan_from(robot, start, goal, scene=Scene(walls), **PATIENT)
    assert_within_limits(robot, motion)
    assert motion.tip[-1] == pytest.approx(goal)
    assert 0.2 < motion.tip[:, 2].max() < 0.3
    assert from_box(walls[0], robot.joint_points(on_cubics(motion))) > 0


def test_a_roll_turns_a_carried_rod_that_does_not_fit_at_rest():
    robot, rod = turret_arm(roll=0), Box((0, 0, 0), (0.01, 0.3, 0.01))
    sides = [Box((0.45, y, 0.2), (0.2, 0.01, 0.6)) for y in (-0.05, 0.05)]
    start = np.array([0, -1.5, 0, 0, 0])
    motion = plan_from(robot, start, (0.45, 0, 0.2), scene=Scene(sides, carried=[rod]), **PATIENT)
    assert 0.15 * abs(math.cos(motion.positions[-1, -1])) < 0.045


def test_a_goal_inside_a_box_is_refused_without_waiting_for_the_time_limit():
    scene = Scene([Box((0.3, 0, 0.2), (0.05, 0.05, 0.05), name='crate')])
    with pytest.raises(CollisionError, match=r'link 3 .* meets crate at the goal$') as caught:
        plan_from(turret_arm(), [1, 0, 0, 0], (0.3, 0, 0.2), scene=scene, **PATIENT)
    assert not isinstance(caught.value, WayNotFoundError)
