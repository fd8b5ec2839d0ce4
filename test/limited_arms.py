"""Arms with limits of every kind, and oracles for them that share nothing with the solver."""

import numpy as np
from scipy.optimize import least_squares

from planar_arm_ik import Arm, Robot

KINDS = ('even', 'lopsided', 'one way', 'over a turn', 'some unlimited')


def random_limits(rng, count, kind):
    lower, upper = -rng.uniform(0.3, 2.8, count), rng.uniform(0.3, 2.8, count)
    some = rng.random(count) < 0.5
    if kind == 'even':
        lower = -upper
    elif kind == 'one way':  # these exclude zero
        sides = rng.choice([-1, 1], count)
        ends = np.sort([sides * 0.2, sides * (0.2 + upper)], axis=0)
        lower, upper = np.where(some, ends, [lower, upper])
    elif kind == 'over a turn':
        lower, upper = np.where(some, [lower - 2, upper + 4], [lower, upper])
    elif kind == 'some unlimited':
        lower, upper = np.where(some, [[-np.inf], [np.inf]], [lower, upper])
    return lower, upper


class Sample:
    """A robot that keeps its limits, and forward kinematics of its own."""

    def __init__(self, lengths, lower, upper, **options):
        self.lengths, self.lower, self.upper = (np.array(v, float) for v in (lengths, lower, upper))
        self.reach = self.lengths.sum()
        self.robot = Robot.from_arm(Arm(lengths, **options)).with_limits(lower, upper, True)

    @classmethod
    def random(cls, rng, count, kind):
        return cls(rng.uniform(0.2, 1, count), *random_limits(rng, count, kind))

    def tips(self, poses):
        headings = np.cumsum(poses, axis=-1)
        return np.stack([np.cos(headings) @ self.lengths, np.sin(headings) @ self.lengths], axis=-1)

    def poses(self, rng, count):
        return poses_within(rng, self.lower, self.upper, count)

    def allows(self, poses):
        return ((poses >= self.lower) & (poses <= self.upper)).all(axis=-1)

    def least_miss(self, rng, target, angle=None):
        """Sample densely, then polish the best samples with SciPy's bounded least squares."""

        def error(poses):
            miss = self.tips(poses) - target
            if angle is None:
                return miss
            turn = 2 * np.sin((poses.sum(axis=-1, keepdims=True) - angle) / 2)
            return np.concatenate([miss, turn], axis=-1)

        seeds = self.poses(rng, 4000)
        seeds = seeds[np.linalg.norm(error(seeds), axis=1).argsort()[:3]]
        bounds = self.lower, self.upper
        return min(np.linalg.norm(least_squares(error, q, bounds=bounds).fun) for q in seeds)


def poses_within(rng, lower, upper, count):
    """Half are uniform, and the others have most joints on a limit."""
    lower, upper = np.maximum(lower, -7), np.minimum(upper, 7)
    poses = rng.uniform(lower, upper, (count, len(lower)))
    stopped = (rng.random(poses.shape) < 0.75) & (np.arange(count) % 2 == 1)[:, None]
    return np.where(stopped, np.where(rng.random(poses.shape) < 0.5, lower, upper), poses)


def assert_solved(sample, targets, solved, angles=None):
    """Each target has a branch, and each branch is exact and within the limits, or is NaN."""
    assert solved.reachable.all()
    assert (solved.a_within_limits | solved.b_within_limits).all()
    for poses, within in (solved.a, solved.a_within_limits), (solved.b, solved.b_within_limits):
        assert np.isnan(poses[~within]).all()
        assert sample.allows(poses[within]).all()
        misses = np.linalg.norm(sample.tips(poses) - targets, axis=1)[within]
        assert misses.max(initial=0) <= 1e-9 * sample.reach
        if angles is not None:
            turns = np.sin((poses.sum(axis=1) - angles) / 2)[within]
            assert 2 * abs(turns).max(initial=0) <= 1e-9
