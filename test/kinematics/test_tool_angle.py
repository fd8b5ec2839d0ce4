import math
import pickle

import numpy as np
import pytest
from limited_arms import KINDS, Sample, assert_solved
from oracles import apart, shared_data, tip
from scipy.spatial.transform import Rotation
from urdf_samples import SCARA

from planar_arm_ik import (
    Arm,
    InvalidTargetError,
    Robot,
    ToolAngleError,
    Tracker,
    UnreachableError,
    load_urdf,
)

THREE = Robot.from_arm(Arm([1, 0.8, 0.5]))


def test_a_level_tool_on_three_links():  # henriksod/Fabrik2DArduino#15
    solution = Robot.from_arm(Arm([77, 145, 70])).solve([150, 150], tool_angle=0)
    assert np.degrees(solution.a) == pytest.approx([3.7, 85.0, -88.7], abs=0.05)


@pytest.mark.parametrize('count', [3, 4, 6, 9])
def test_the_pair_is_that_of_the_arm_up_to_the_wrist(count):
    rng = np.random.default_rng(count)
    lengths, poses = rng.uniform(0.2, 1, count), rng.uniform(-3, 3, (200, count))
    targets, angles = tip(lengths, poses), poses.sum(axis=1)
    solved = Robot.from_arm(Arm(lengths)).solve_many(targets, tool_angles=angles)
    shorter = Arm(lengths[:-1]).solve_many(tip(lengths[:-1], poses[:, :-1]))
    assert (solved.states == shorter.states).all() and (solved.coincide == shorter.coincide).all()
    for values, expected in (solved.a, shorter.a), (solved.b, shorter.b):
        assert apart(values[:, :-1], expected).max() < 1e-6
        assert abs(tip(lengths, values) - targets).max() < 1e-9
        assert apart(values.sum(axis=1), angles) < 1e-9


@pytest.mark.slow
@pytest.mark.parametrize('kind', KINDS)
@pytest.mark.parametrize('count', [3, 4, 5, 7])
def test_within_limits_every_pose_is_found_again(count, kind):
    rng = np.random.default_rng([count, KINDS.index(kind), 2])
    sample = Sample.random(rng, count, kind)
    poses = sample.poses(rng, 200)
    targets, angles = sample.tips(poses), poses.sum(axis=1)
    solved = sample.robot.solve_many(targets, tool_angles=angles)
    assert_solved(sample, targets, solved, angles)
    for row in range(0, 200, 25):
        one = sample.robot.solve(targets[row], tool_angle=angles[row])
        np.testing.assert_allclose([one.a, one.b], [solved.a[row], solved.b[row]], atol=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize('count', [3, 4, 5])
def test_a_refused_angle_survives_a_search_and_the_nearest_one_works(count):
    rng = np.random.default_rng(count)
    sample = Sample.random(rng, count, 'lopsided')
    targets, angles = sample.tips(sample.poses(rng, 40)[::2]), rng.uniform(-3, 3, 20)
    refused = np.flatnonzero(~sample.robot.solve_many(targets, tool_angles=angles).reachable)[:3]
    assert len(refused)
    for target, angle in zip(targets[refused], angles[refused], strict=True):
        with pytest.raises(ToolAngleError, match='not at this angle') as refusal:
            sample.robot.solve(target, tool_angle=angle)
        nearest = refusal.value.nearest_angle
        sample.robot.solve(target, tool_angle=nearest)
        turn = math.remainder(nearest - angle, math.tau)
        for share in -0.95, 0, 0.95:
            assert sample.least_miss(rng, target, angle + share * turn) > 1e-6


def test_a_point_out_of_reach_is_not_blamed_on_the_angle():
    with pytest.raises(UnreachableError, match='reaches from') as refusal:
        THREE.solve([3, 0], tool_angle=0)
    assert not isinstance(refusal.value, ToolAngleError)
    with pytest.raises(ToolAngleError) as refusal:
        THREE.solve([2, 0], tool_angle=2)
    assert refusal.value.nearest_angle == pytest.approx(
        math.acos((4 + 0.25 - 1.8**2) / 2), abs=1e-5
    )


def test_a_wrist_takes_the_angle_and_leaves_the_arm_alone():
    scara = load_urdf(SCARA)
    plain, turned = scara.solve([0.4, 0.3, 0.18]), scara.solve([0.4, 0.3, 0.18], tool_angle=1)
    assert scara.tool_angle_name == 'yaw'
    assert turned.b == pytest.approx([*plain.b[:3], 1 - math.pi / 2])


def test_an_orientation_is_met_in_part_and_the_rest_is_reported():
    wanted = Rotation.from_euler('ZX', [0.7, 0.2])
    solution = THREE.solve([1.2, 0.6], orientation=5 * wanted.as_quat())
    assert (solution.a.sum(), solution.orientation_error) == pytest.approx((0.7, 0.2))
    many = THREE.solve_many([[1.2, 0.6]] * 2, orientations=[-wanted.as_quat(), [0, 0, 0, 0]])
    assert many.reachable.tolist() == [True, False]
    assert (many.a[0].sum(), many.orientation_errors[0]) == pytest.approx((0.7, 0.2))


def test_a_turning_tool_is_unwrapped():
    angles = np.linspace(0, 6 * np.pi, 300)
    tracker = Tracker(THREE)
    poses = np.array([tracker.solve(1, 0.2, tool_angle=angle).a for angle in angles])
    assert abs(np.diff(poses, axis=0)).max() < 0.2
    assert poses.sum(axis=1) == pytest.approx(angles)
    batch = Tracker(THREE).solve_many([[1, 0.2]] * 300, tool_angles=angles)
    assert batch.a == pytest.approx(poses)


@pytest.mark.parametrize(
    ('options', 'reason'),
    [
        ({'tool_angle': math.nan}, 'finite'),
        ({'tool_angle': 'down'}, 'radians'),
        ({'orientation': (0, 0, 0, 0)}, 'no rotation'),
        ({'orientation': (0, 0, math.inf, 1)}, 'no rotation'),
        ({'orientation': (0, 0, 1)}, 'no rotation'),
        ({'tool_angle': 0, 'orientation': (0, 0, 0, 1)}, 'keep one'),
    ],
)
def test_a_bad_request_is_refused(options, reason):
    with pytest.raises(InvalidTargetError, match=reason):
        THREE.solve([1, 1], **options)


def test_two_links_have_no_joint_to_spare():
    with pytest.raises(InvalidTargetError, match='no joint to spare'):
        Robot.from_arm(Arm([1, 1])).solve([1, 1], tool_angle=0)


def test_the_joints_move_about_as_little_as_on_the_published_roadmap():
    table = np.loadtxt(shared_data('grr_planar5_yaw0', 'points.csv'), delimiter=',', skiprows=1)
    edges = np.loadtxt(shared_data('grr_planar5_yaw0', 'edges.csv'), delimiter=',', skiprows=1)
    solved = Robot.from_arm(Arm([0.1] * 5)).solve_many(table[:, :2], tool_angles=0)
    i, j = edges[solved.reachable[edges.astype(int)].all(axis=1)].astype(int).T
    assert len(edges) - len(i) == 4

    def motion(poses):
        turned = np.linalg.norm(np.angle(np.exp(1j * (poses[i] - poses[j]))), axis=1)
        return np.mean(turned / np.linalg.norm(table[i, :2] - table[j, :2], axis=1))

    assert max(motion(solved.a), motion(solved.b)) <= 1.05 * motion(table[:, 2:])


def test_a_limited_wrist_drops_an_elbow_and_never_swaps_it():
    robot = Sample([0.5, 1, 0.3], [-np.inf, -np.inf, -1], [np.inf, np.inf, 1]).robot
    poses = np.random.default_rng(0).uniform(-1, 1, (100, 3)) * [3, 2.5, 1]
    points, angles = tip([0.5, 1, 0.3], poses), poses.sum(axis=1)
    kept, plain = (r.solve_many(points, tool_angles=angles) for r in (robot, robot.ignoring_limits))
    expected = np.where(plain.a_within_limits[:, None], plain.a, np.nan)
    np.testing.assert_allclose(kept.a, expected, atol=1e-9)


def test_robots_solutions_and_refusals_survive_pickling():
    robot = pickle.loads(pickle.dumps(Sample([1, 0.8, 0.5], [-2] * 3, [2] * 3).robot))
    solution = robot.solve([1.5, 0.6], orientation=Rotation.from_euler('x', 0.2).as_quat())
    assert len(data := pickle.dumps(solution)) < 2000
    assert pickle.loads(data).orientation_error == pytest.approx(0.2)
    with pytest.raises(ToolAngleError) as refusal:
        robot.solve([2.2, 0], tool_angle=2)
    again = pickle.loads(pickle.dumps(refusal.value))
    assert (str(again), again.nearest_angle) == (str(refusal.value), refusal.value.nearest_angle)
