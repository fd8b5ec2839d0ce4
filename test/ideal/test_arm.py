import math
import pickle
import subprocess
import sys

import numpy as np
import pytest
from oracles import apart

from planar_arm_ik import Arm, InvalidArmError, InvalidTargetError, State, Tracker, UnreachableError


def test_two_links_by_hand():
    solution = Arm([1, 1]).solve(1, 1)
    assert solution.a == pytest.approx([math.pi / 2, -math.pi / 2])
    assert solution.b == pytest.approx([0, math.pi / 2])
    assert Arm([1, 1]).joint_positions(solution.b) == pytest.approx(
        np.array([[0, 0], [1, 0], [1, 1]])
    )


def test_mirrored_is_the_reflection():
    plain, mirrored = Arm([1, 0.8, 0.5]), Arm([1, 0.8, 0.5], mirrored=True)
    for x in 0.2, 0.5, 1.1, 2:
        assert apart(mirrored.solve(x, 0.1).a, -plain.solve(x, -0.1).a) < 1e-12


@pytest.mark.parametrize('x', [0.5, 3.001, 1e200])
def test_an_unreachable_target_gives_the_reach(x):
    with pytest.raises(UnreachableError, match='reaches from 1 to 3') as caught:
        Arm([2, 0.5, 0.5]).solve(x, 0)
    assert pickle.loads(pickle.dumps(caught.value)).radius == x


@pytest.mark.parametrize('x', [math.nan, math.inf, None, 'far', 10**400])
def test_a_target_must_be_finite(x):
    with pytest.raises(InvalidTargetError, match='finite'):
        Arm([1, 1]).solve(x, 0)


def test_bad_rows_are_nan_and_spoil_no_others():
    arm = Arm([1, 0.8, 0.5])
    points = np.tile(
        [[1, 0.5], [9, 0], [math.nan, 0], [math.inf, -math.inf], [1e300, 0]], (2000, 1)
    )
    solved = arm.solve_many(points)
    assert solved.reachable.tolist() == [True, False, False, False, False] * 2000
    assert np.isnan([solved.a[~solved.reachable], solved.b[~solved.reachable]]).all()
    assert not solved.coincide.any()
    assert set(solved.states[~solved.reachable]) == {State.NONE}
    assert solved.b[-5] == pytest.approx(arm.solve(1, 0.5).b)
    assert arm.solve_many([]).a.shape == (0, 3)
    with pytest.raises(InvalidTargetError, match=r'shape \(m, 2\)'):
        arm.solve_many([1, 2])


@pytest.mark.parametrize(
    ('lengths', 'reason'),
    [
        ([1], '2 to 1000'),
        (iter(lambda: 1.0, None), '2 to 1000'),
        ([1, 0], 'link 2'),
        ([-1, 1], 'link 1'),
        ([1, math.nan], 'finite'),
        ([1, math.inf], 'finite'),
        ([1, 1e-10], 'lengthen'),
        ('12', 'list of numbers'),
        ([[1, 2], [3, 4]], 'list of numbers'),
        (None, 'list of numbers'),
    ],
)
def test_bad_lengths_are_explained(lengths, reason):
    with pytest.raises(InvalidArmError, match=reason):
        Arm(lengths)


def test_a_misspelt_posture_gets_a_suggestion():
    with pytest.raises(InvalidArmError, match="did you mean 'smooth'"):
        Arm([1, 1], 'smoth')


def test_component_of_poses_that_the_ik_did_not_make():
    arm, rng = Arm([0.3, 1, 0.1, 0.9]), np.random.default_rng(0)
    poses = [pose for pose in rng.uniform(-np.pi, np.pi, (200, 4)) if arm.component(pose)]
    assert len(poses) > 50
    for pose in poses:
        assert arm.component(pose + rng.normal(0, 1e-7, 4)) == arm.component(pose)
        assert arm.component(-pose) != arm.component(pose)


def test_an_arm_survives_pickling():
    arm = Arm([1, 0.8, 0.5], 'paper', mirrored=True)
    assert np.array_equal(pickle.loads(pickle.dumps(arm)).solve(0.5, 0).a, arm.solve(0.5, 0).a)


def test_importing_the_library_needs_numpy_alone():
    code = (
        'import sys, planar_arm_ik; print(*{"yaml", "rclpy", "tqdm", "aiohttp"} & set(sys.modules))'
    )
    assert subprocess.check_output([sys.executable, '-c', code], text=True) == '\n'


def test_the_tracker_gains_a_turn_a_lap_and_nothing_else():
    tracker = Tracker(Arm([1, 0.8, 0.5]))
    laps = [tracker.solve(math.cos(t), math.sin(t)) for t in np.linspace(0, 6 * math.pi, 200)]
    assert laps[-1].a - laps[0].a == pytest.approx([6 * math.pi, 0, 0])
    assert laps[-1].b - laps[0].b == pytest.approx([6 * math.pi, 0, 0])


def test_the_tracker_keeps_its_bearing_at_the_base_and_ignores_refusals():
    tracker = Tracker(Arm([1, 0.8, 0.5]))
    near = tracker.solve(0, -1e-9)
    with pytest.raises(UnreachableError):
        tracker.solve(5, 5)
    assert tracker.solve(0, 0).a == pytest.approx(near.a, abs=1e-6)
