"""What the stages ask of a pair, beyond what ``Robot.solve`` shows."""

import copy
import math
import pickle

import numpy as np
import pytest
from limited_arms import KINDS, poses_within, random_limits
from scipy.optimize import minimize

from planar_arm_ik import Arm, InvalidArmError
from planar_arm_ik.kinematics.pairs import AngledPair, Chain, limited_pair


def angled(lengths, lower, upper):
    halves = np.minimum((upper - lower) / 2, math.pi)
    centres = np.where(halves < math.pi, np.nan_to_num(lower) + halves, 0.0)
    chain = Chain(np.append(lengths, 0.0), centres, halves)
    return AngledPair(limited_pair(Arm(lengths), chain[:-1]), chain)


def wrists(lengths, poses):
    return np.exp(1j * np.cumsum(poses, axis=-1))[..., :-1] @ lengths


def least_distance(rng, lengths, lower, upper, target, angle):
    """Sample poses at the angle, and polish the best with SciPy's constrained minimiser."""
    lower, upper = np.maximum(lower, -7), np.minimum(upper, 7)
    seeds = poses_within(rng, lower, upper, 3000)
    turns = np.angle(np.exp(1j * (angle - seeds.sum(axis=1))))
    found = [math.inf]
    for row in (abs(wrists(lengths, seeds) - target) + 2 * abs(turns)).argsort()[:3]:
        total = seeds[row].sum() + turns[row]
        result = minimize(
            lambda q: abs(wrists(lengths, q) - target) ** 2,
            seeds[row],
            bounds=np.column_stack([lower, upper]),
            constraints={'type': 'eq', 'fun': lambda q, total=total: q.sum() - total},
        )
        if abs(result.x.sum() - total) < 1e-9:
            found.append(math.sqrt(result.fun))
    return min(found)


@pytest.mark.slow
@pytest.mark.parametrize('kind', KINDS)
@pytest.mark.parametrize('count', [2, 3, 5])
def test_the_nearest_point_at_an_angle_is_solved_and_no_search_comes_nearer(count, kind):
    rng = np.random.default_rng([count, KINDS.index(kind)])
    lengths, (lower, upper) = rng.uniform(0.2, 1, count), random_limits(rng, count + 1, kind)
    pair = angled(lengths, lower, upper)
    for k, pose in enumerate(poses_within(rng, lower, upper, 60)):
        target, angle = complex(*rng.uniform(-1.2, 1.2, 2)) * lengths.sum(), pose.sum()
        x, y = pair.nearest_at_angle(target.real, target.imag, angle)
        assert pair.has_pose(x, y, angle)
        if k < 3:
            best = least_distance(rng, lengths, lower, upper, target, angle)
            assert abs(complex(x, y) - target) <= best + 1e-8


@pytest.mark.slow
@pytest.mark.parametrize('count', [3, 9])
def test_only_an_angle_that_no_pose_has_is_without_a_nearest_point(count):
    limits = np.full(count + 1, 2.0 / (count + 1))
    pair = angled(np.ones(count), -limits, limits)
    assert math.isnan(pair.nearest_at_angle(1.0, 1.0, 2.1)[0])
    for angle in -2.0, 0.3, 1.9:
        assert pair.has_pose(*pair.nearest_at_angle(-1.0, 4.0, angle), angle)


def test_a_pair_can_be_pickled_and_copied():
    pair = angled(np.array([1.0, 0.8, 0.5]), np.full(4, -1.0), np.full(4, 1.0))
    for twin in pickle.loads(pickle.dumps(pair)), copy.deepcopy(pair):
        assert twin.nearest_at_angle(0.0, 3.0, 0.5) == pair.nearest_at_angle(0.0, 3.0, 0.5)


class Elbow:
    def __init__(self, count):
        self.count = count

    def joints(self, radius):
        half = math.acos(radius / 2)
        return [half + math.tau, -2 * half, 0.0][: self.count]


def test_a_posture_needs_only_joints_and_must_give_one_angle_for_each():
    solved = Arm([1, 1], lambda _: Elbow(2)).solve_many([[0, math.sqrt(2)]])
    np.testing.assert_allclose(solved.a, [[0.75 * math.pi, -0.5 * math.pi]])
    with pytest.raises(InvalidArmError, match='3 angles for 2 joints'):
        Arm([1, 1], lambda _: Elbow(3)).solve(1, 0)
