import math

import numpy as np
import pytest
from link_frames import desktop
from urdf_samples import SCARA, UPRIGHT

from planar_arm_ik import Arm, InvalidArmError, PlanarArmError, Robot, Tracker, load_urdf
from planar_arm_ik.kinematics.coverage import coverage


def limited(lower, upper, lengths=(1, 1), mirrored=False):
    return Robot.from_arm(Arm(lengths, mirrored=mirrored)).with_limits(lower, upper)


def test_each_joint_takes_the_turn_that_is_inside_its_limits():
    solution = limited([3, 0], [9, 6]).solve([1, 1])
    assert solution.a == pytest.approx([2.5 * math.pi, 1.5 * math.pi])
    assert solution.b == pytest.approx([2 * math.pi, 0.5 * math.pi])
    assert solution.a_within_limits and solution.b_within_limits


def test_a_branch_outside_is_named_and_mirroring_swaps_it():
    for mirrored, outside in (False, (('joint2',), ())), (True, ((), ('joint2',))):
        solution = limited([-4, 0], [4, 3], mirrored=mirrored).solve([1, 1])
        assert (solution.a_outside, solution.b_outside) == outside


def test_a_value_on_a_limit_is_within_it():
    assert limited([0, 0], [1, math.pi / 2]).solve([1, 1]).b_within_limits


def test_the_tracker_turns_back_only_when_a_limit_forces_it():
    tracker = Tracker(limited([-7, -4], [7, 4]))
    first = np.array([tracker.solve(math.cos(t), math.sin(t)).a[0] for t in np.arange(0, 9, 0.1)])
    assert 6.9 < first.max() <= 7
    assert (np.abs(np.diff(first)) > 1).sum() == 1


def test_coverage_matches_the_area_by_hand():
    # The elbow bends left by at most a right angle: B reaches radii from sqrt(2) to 2.
    robot = limited([-4, 0], [4, math.pi / 2])
    assert coverage(robot, mirrored=False) == pytest.approx((0, 0.5, 0.5), abs=1e-3)
    assert coverage(robot, mirrored=True) == pytest.approx((0.5, 0, 0.5), abs=1e-3)


@pytest.mark.parametrize(
    'robot',
    [
        Robot.from_arm(Arm([1, 0.8, 0.5])),
        limited([-7, -1, 0], [7, 2, 9], [1, 0.8, 0.5]),
        load_urdf(SCARA),
        load_urdf(UPRIGHT),
    ],
    ids=['free', 'limited', 'scara', 'upright'],
)
def test_batches_equal_one_target_at_a_time(robot):
    rng = np.random.default_rng(0)
    walk = (
        robot.arm.max_reach
        * rng.uniform(0, 1.1, 600)
        * np.exp(1j * rng.normal(0.3, 0.5, 600).cumsum())
    )
    walk[[0, 99, 100, 101, 333]] = 0
    walk[200] = np.nan
    points = np.column_stack(robot.plane.lift(walk.real, walk.imag, rng.normal(0, 0.1, 600)))
    batch, single = Tracker(robot), Tracker(robot)
    for chunk in np.split(points, 6):
        tracked, fresh = batch.solve_many(chunk), robot.solve_many(chunk)
        for row, point in enumerate(chunk):
            if not tracked.reachable[row]:
                with pytest.raises(PlanarArmError):
                    single.solve(*point)
                continue
            for many, one in (tracked, single.solve(*point)), (fresh, robot.solve(point)):
                assert [*many.a[row], *many.b[row]] == pytest.approx([*one.a, *one.b], abs=1e-9)
                assert many.a_within_limits[row] == one.a_within_limits
                assert many.b_within_limits[row] == one.b_within_limits


def test_limits_in_single_precision_lose_no_point():
    arm = load_urdf(desktop()['robot_description'])
    arm = arm.with_limits(*np.float32([arm.lower_limits, arm.upper_limits]))
    poses = np.random.default_rng(0).uniform(
        arm.lower_limits, arm.upper_limits, (50, len(arm.joints))
    )
    assert all(type(joint.lower) is float for joint in arm.joints)
    for point in arm.forward(poses):
        assert arm.forward(arm.nearest(point, poses[0])) == pytest.approx(point, abs=1e-12)


def test_a_limit_may_be_one_for_all_or_none():
    arm = Robot.from_arm(Arm([1, 1]), np.array(['hip', 'knee'])).with_limits(-1, [None, 2])
    assert repr(arm.joint_names) == "['hip', 'knee']"
    assert [*arm.lower_limits, *arm.upper_limits] == [-1, -1, np.inf, 2]
    assert not arm.with_limits(None, None).limited


@pytest.mark.parametrize('lower', ['low', [[0, 0], [0, 0]], [0, {}], {'joint1': 0}, 1j])
def test_limits_that_are_not_numbers_are_refused_in_words(lower):
    with pytest.raises(InvalidArmError, match='a number for each joint'):
        Robot.from_arm(Arm([1, 1])).with_limits(lower, 1)


@pytest.mark.parametrize('names', [5, [['a'], ['b']], np.arange(2)])
def test_names_that_are_not_texts_are_refused_in_words(names):
    with pytest.raises(InvalidArmError, match='text'):
        Robot.from_arm(Arm([1, 1]), names)


def test_a_whole_turn_is_taken_off_a_float32_with_every_digit():
    joint = Robot.from_arm(Arm([1, 1])).joints[0]
    assert float(joint.settle(np.float32(7), np.float32(0))) == 7 - math.tau
