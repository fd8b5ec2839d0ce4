import math

import numpy as np
import pytest
from limited_arms import KINDS, Sample, assert_solved
from urdf_samples import SCARA

from planar_arm_ik import (
    Arm,
    JointLimitError,
    NotFoundError,
    OutOfLimitsError,
    Robot,
    Tracker,
    UnreachableError,
    load_urdf,
)
from planar_arm_ik.kinematics.coverage import keep_limits_advice
from planar_arm_ik.kinematics.workspace import workspace


def tapered(count, limit):
    return Sample(np.linspace(1, 0.5, count), [-limit] * count, [limit] * count)


@pytest.mark.slow
@pytest.mark.parametrize('kind', KINDS)
@pytest.mark.parametrize('count', [2, 3, 4, 6, 8])
def test_every_target_that_a_pose_reaches_is_solved(count, kind):
    rng = np.random.default_rng([count, KINDS.index(kind)])
    sample = Sample.random(rng, count, kind)
    targets = sample.tips(sample.poses(rng, 400))
    solved = sample.robot.solve_many(targets)
    assert_solved(sample, targets, solved)
    for row in range(0, 400, 15):
        one = sample.robot.solve(targets[row])
        np.testing.assert_allclose([one.a, one.b], [solved.a[row], solved.b[row]], atol=1e-6)
        assert (one.state, one.coincide) == (solved.states[row], solved.coincide[row])


@pytest.mark.slow
@pytest.mark.parametrize(('count', 'limit'), [(12, 1.0), (12, 2.8), (20, 0.2), (20, 2.0)])
def test_long_arms_are_solved_too(count, limit):
    sample = tapered(count, limit)
    targets = sample.tips(sample.poses(np.random.default_rng(count), 300))
    assert_solved(sample, targets, sample.robot.solve_many(targets))


@pytest.mark.slow
@pytest.mark.parametrize('kind', KINDS)
@pytest.mark.parametrize('count', [2, 3, 5])
def test_a_refusal_and_its_distance_survive_an_independent_search(count, kind):
    rng = np.random.default_rng([count, KINDS.index(kind), 1])
    sample = Sample.random(rng, count, kind)
    targets = rng.uniform(-1, 1, (60, 2)) * sample.reach
    refused = targets[~sample.robot.solve_many(targets).reachable][:4]
    assert len(refused)
    for target in refused:
        with pytest.raises(UnreachableError) as refusal:
            sample.robot.solve(target)
        assert 0 < refusal.value.distance <= sample.least_miss(rng, target) + 1e-9
        clamped = sample.robot.solve(target, clamp=True)
        pose = clamped.a if clamped.a_within_limits else clamped.b
        assert clamped.clamped and sample.allows(pose)
        assert math.dist(sample.tips(pose), target) == pytest.approx(refusal.value.distance)


def test_a_refusal_blames_the_limits_only_where_they_are_the_cause():
    robot = Sample([1, 1], [-1, -math.pi / 2], [1, math.pi / 2]).robot
    with pytest.raises(OutOfLimitsError, match=r'joint limits.* 0\.414214 away'):
        robot.solve([1, 0])
    with pytest.raises(UnreachableError, match=r'reaches from 0 to 2.* 1 away') as refusal:
        robot.solve([3, 0])
    assert not isinstance(refusal.value, OutOfLimitsError)


@pytest.mark.parametrize('count', [2, 3])
def test_the_largest_floats_are_refused_like_any_far_target(count):
    with pytest.raises(UnreachableError):
        tapered(count, 2).robot.solve([1.7e308, -1.7e308])


@pytest.mark.slow
def test_past_the_exact_size_a_refusal_says_not_found():
    with pytest.raises(NotFoundError, match='not found') as refusal:
        Sample([1] * 40, [-0.1] + [-2.5] * 39, [0.1] + [2.5] * 39).robot.solve([-39.5, 0])
    assert 'unreachable' not in str(refusal.value)


@pytest.mark.parametrize('mirrored', [False, True])
@pytest.mark.parametrize('forearm', [0.3, 0.4, 0.45])
def test_a_scara_keeps_its_handedness_and_drops_a_branch_with_no_pose(forearm, mirrored):
    text = SCARA.replace('"0.3 0 0"', f'"{forearm} 0 0"')
    plain, kept = (load_urdf(text, mirrored=mirrored, keep_limits=keep) for keep in (False, True))
    points = np.random.default_rng(0).uniform([-0.7, -0.7, 0.05], [0.7, 0.7, 0.4], (500, 3))
    before, after = plain.solve_many(points), kept.solve_many(points)
    for branch in 'ab':
        within = getattr(before, f'{branch}_within_limits')
        assert 50 < within.sum() < 400
        assert (getattr(after, f'{branch}_within_limits') == within).all()
        expected = np.where(within[:, None], getattr(before, branch), np.nan)
        np.testing.assert_allclose(getattr(after, branch), expected, atol=1e-9)


def test_a_slide_is_kept_within_its_travel():
    scara = load_urdf(SCARA, keep_limits=True)
    with pytest.raises(OutOfLimitsError, match=r'0\.04 away'):
        scara.solve([0.4, 0.3, 0.37])
    assert scara.solve([0.4, 0.3, 0.37], clamp=True).b == pytest.approx([0, np.pi / 2, 0.05, 0])


def test_the_same_target_gives_the_same_pose_after_any_path():
    robot, rng = tapered(5, 1.5).robot, np.random.default_rng(0)
    tracker = Tracker(robot)
    tracker.solve_many(rng.uniform(-3, 3, (200, 2)))
    assert tracker.solve(2, 1).a.tolist() == robot.solve([2, 1]).a.tolist()


def test_the_bend_is_shared_and_stays_off_the_limits():
    solution = tapered(6, 2).robot.solve([3, 0.5])
    for bends in -solution.a[1:], solution.b[1:]:
        assert bends.min() > 0.1 and bends.max() < 1.2


def test_an_arm_with_no_limited_turning_joint_keeps_its_posture():
    arm, unlimited = Arm([1, 0.8, 0.5, 0.3]), [math.inf] * 4
    robot = Robot.from_arm(arm).with_limits(np.negative(unlimited), unlimited, keep_limits=True)
    assert robot.solve([0.9, 0.4]).b.tolist() == arm.solve(0.9, 0.4).b.tolist()


def test_state_is_the_papers_and_coincide_means_one_pose():
    sample = tapered(4, 2)
    for radius in 1.2, 2.0, sample.reach:
        solution = sample.robot.solve([radius, 0])
        assert solution.state == sample.robot.arm.solve(radius, 0).state
        assert solution.coincide == (radius == sample.reach) == (solution.a == solution.b).all()


def test_nearest_picks_the_allowed_branch_next_to_a_pose():
    robot = tapered(3, 2).robot
    both = robot.solve([1.6, 0.3])
    for pose in both.a, both.b:
        assert robot.nearest([1.6, 0.3], pose + 0.1) == pytest.approx(pose)
    one_way = Sample([1, 1], [-3, 0.1], [3, 2.5]).robot
    assert one_way.nearest([1, 1], [1.5, -1.5]) == pytest.approx([0, math.pi / 2])
    with pytest.raises(JointLimitError, match='keep_limits'):
        tapered(3, 0.9).robot.ignoring_limits.nearest([0.1, 0], [0, 0, 0])


def test_the_workspace_has_the_area_and_the_edge_that_geometry_gives():
    # Two unit links: the area element is sin(elbow), and one elbow covers each point once.
    found = workspace(Sample([1, 1], [0, 0.5], [2, 2]).robot)
    assert found.area == pytest.approx(2 * (math.cos(0.5) - math.cos(2)), rel=1e-3)
    length = sum(np.linalg.norm(np.diff(line, axis=0), axis=1).sum() for line in found.outline)
    assert length == pytest.approx(2 * 1.5 + 2 * 2 * (math.cos(0.25) + math.cos(1)), rel=1e-2)


def test_the_advice_gives_the_share_that_is_lost_and_names_the_option():
    sample = tapered(3, 2)
    plain, grid = (
        sample.robot.ignoring_limits,
        np.random.default_rng(0).uniform(-2.3, 2.3, (9999, 2)),
    )
    solved = plain.solve_many(grid[sample.robot.solve_many(grid).reachable])
    lost = 100 * (~solved.a_within_limits & ~solved.b_within_limits).mean()
    advice = keep_limits_advice(plain)
    assert float(advice.partition('%')[0]) == pytest.approx(lost, abs=2) and 'keep_limits' in advice
    assert keep_limits_advice(sample.robot) == keep_limits_advice(load_urdf(SCARA)) == ''
