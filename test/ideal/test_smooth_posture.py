from itertools import pairwise

import numpy as np
import pytest
from oracles import SPECIAL_ARMS, apart, edges, on_axis, random_arms, shared_data, sweep

from planar_arm_ik import Arm
from planar_arm_ik.ideal.crossing import crosses_itself

# Users store poses: a change to these is a break.
PINNED = [
    ([1, 0.8, 0.5], 0.2, [-3.1069478, -2.8398205, -0.8131686]),
    ([1, 0.8, 0.5], 0.5, [-1.7652953, 3.0262845, -0.8071031]),
    ([1, 0.8, 0.5], 1.1, [0.3043551, -1.0725283, -2.9113503]),
    ([1, 0.8, 0.5], 2, [0.2421139, 0.0, -1.2835282]),
    ([0.1, 0.1, 0.1, 0.1, 0.1], 0.2, [0.9294465, 0.073655, -0.8587998, -1.3258045, -0.9188017]),
    ([1, 1, 0.5], 0.3, [-0.1235134, -2.7095728, -2.4271052]),
    ([0.5, 0.4, 0.1, 0.1, 0.05], 0.15, [-0.1946804, -2.587306, -2.413433, 0.507425, 0.1799828]),
    (
        [0.3, 0.9, 0.2, 0.7, 0.5, 0.4],
        1,
        [0.8480031, 0.5020452, -0.8441335, -1.029794, -1.0134155, -0.5379271],
    ),
    ([0.3, 2, 0.9], 1, [2.1657996, -2.1151485, -2.7931769]),
]


def steps(angles):
    return np.angle(np.exp(1j * np.diff(angles, axis=0)))


def radial_path(arm):
    return np.linalg.norm(steps(arm.solve_many(on_axis(sweep(arm, 400))).a), axis=1).sum()


def test_smooth_is_the_default():
    assert Arm([1, 1]).posture == 'smooth'


@pytest.mark.parametrize(('lengths', 'radius', 'angles'), PINNED)
def test_stored_poses_stay_valid(lengths, radius, angles):
    assert apart(Arm(lengths).solve(radius, 0).a, angles) < 1e-6


@pytest.mark.slow
def test_angles_do_not_depend_on_the_unit():
    for lengths in SPECIAL_ARMS + random_arms(60, seed=6, most=14):
        arm, inches = Arm(lengths), Arm(np.divide(lengths, 0.0254))
        points = on_axis(np.linspace(arm.min_reach, arm.max_reach, 38)[1:-1] * (1 - 1e-3))
        points = points[arm.solve_many(points).reachable]
        assert apart(arm.solve_many(points).a, inches.solve_many(points / 0.0254).a).max() < 1e-7


@pytest.mark.slow
def test_speed_is_bounded_and_continuous_inside_every_band():
    """On a finer grid a blow-up would grow, and a kink would stay."""
    for lengths in SPECIAL_ARMS[:14] + random_arms(45, seed=7, fewest=3):
        arm = Arm(lengths)
        for low, high in pairwise(edges(arm)):
            speeds, kinks = [], []
            for count in 2000, 16000:
                radii = low + (high - low) * np.linspace(0.02, 0.98, count)
                rates = steps(arm.solve_many(on_axis(radii)).a) * count
                speeds.append(np.abs(rates).max())
                kinks.append(np.abs(np.diff(rates, axis=0)).max())
            assert speeds[1] < 1.05 * speeds[0], lengths
            assert kinks[1] < 0.3 * kinks[0], lengths


@pytest.mark.slow
def test_the_radial_path_is_shorter_than_the_papers():
    hard = [[1.1926, 0.0728, 0.9544, 0.0617, 0.104], [0.02, 0.03, 1.2557, 0.51, 0.2, 0.4985]]
    arms = hard + random_arms(90, seed=8, fewest=4, most=8)
    ratios = [radial_path(Arm(arm)) / radial_path(Arm(arm, 'paper')) for arm in arms]
    assert np.exp(np.mean(np.log(ratios))) <= 0.75
    assert max(ratios) <= 1.1


def test_a_fold_is_not_parked_flat_across_a_band():
    assert abs(Arm([1, 0.8, 0.5]).solve(1, 0).a[2]) < 3


@pytest.mark.parametrize(('posture', 'low', 'high'), [('paper', 12.88, 12.9), ('smooth', 5, 5.3)])
def test_joint_speed_on_the_published_roadmap(posture, low, high):
    folder = shared_data('grr_planar5')
    points = np.loadtxt(folder / 'points.csv', delimiter=',', skiprows=1)[:, :2]
    pairs = np.loadtxt(folder / 'edges.csv', delimiter=',', skiprows=1, dtype=int).T
    angles = Arm([0.1] * 5, posture).solve_many(points).a
    turned, moved = steps(angles[pairs])[0], np.diff(points[pairs], axis=0)[0]
    assert low <= np.mean(np.linalg.norm(turned, axis=1) / np.linalg.norm(moved, axis=1)) <= high


@pytest.mark.parametrize(
    ('points', 'crosses', 'touches'),
    [
        ([(0, 0), (2, 0), (2, 1), (1, -1)], True, True),
        ([(0, 0), (2, 0), (2, 1), (1, 1)], False, False),
        ([(0, 0), (2, 0), (1, 0)], False, True),
        ([(0, 0), (1, 0), (2, 0)], False, False),
    ],
)
def test_crossing(points, crosses, touches):
    points = np.array(points, float)
    assert (crosses_itself(points), crosses_itself(points, touching=True)) == (crosses, touches)
