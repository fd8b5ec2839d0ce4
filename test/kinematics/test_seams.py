import numpy as np
import pytest
from limited_arms import KINDS, Sample
from oracles import apart

from planar_arm_ik import Tracker


def bisected_jump(robot, branch, start, end):
    """Halve a step towards its larger half. What is left of it is a seam's height."""
    poses = [getattr(robot.solve(point), branch) for point in (start, end)]
    for _ in range(45):
        middle = (start + end) / 2
        pose = getattr(robot.solve_many([middle]), branch)[0]
        if np.isnan(pose).any():
            return np.inf
        if abs(pose - poses[0]).max() > abs(pose - poses[1]).max():
            end, poses[1] = middle, pose
        else:
            start, poses[0] = middle, pose
    return abs(poses[0] - poses[1]).max()


@pytest.mark.slow
@pytest.mark.parametrize('kind', KINDS)
@pytest.mark.parametrize('count', [3, 6])
def test_under_a_hundredth_of_a_fine_grids_edges_cross_a_seam(count, kind):
    rng = np.random.default_rng([count, KINDS.index(kind)])
    sample = Sample.random(rng, count, kind)
    tips = sample.tips(sample.poses(rng, 5000))
    low, high = tips.min(axis=0), tips.max(axis=0)
    filled = sample.robot.solve_many(rng.uniform(low, high, (1000, 2))).reachable.mean()
    size = int(np.sqrt(30_000 / filled))  # the grid has 30,000 points in the workspace
    marks = np.meshgrid(*np.linspace(low, high, size).T)
    solved = sample.robot.solve_many(np.dstack(marks).reshape(-1, 2))
    grids = [poses.reshape(size, size, count) for poses in (solved.a, solved.b)]
    steps = np.array([apart(g[1:], g[:-1]) for grid in grids for g in (grid, grid.swapaxes(0, 1))])
    assert (steps[~np.isnan(steps)] > 0.3).mean() < 0.01


@pytest.mark.parametrize('limits', [(-2, 2), (-0.8, 2.4)])
def test_a_large_step_is_reported_exactly_when_bisection_finds_a_seam(limits):
    robot = Sample([1, 0.8, 0.6, 0.5], *np.repeat([limits], 4, axis=0).T).robot
    turns = np.linspace(0, 8 * np.pi, 90)
    path = np.linspace(0.5, 2.3, 90)[:, None] * np.column_stack([np.cos(turns), np.sin(turns)])
    path = path[robot.solve_many(path).reachable]
    tracker, last, verdicts, reports = Tracker(robot), {}, [], []
    for point in path:
        solution = tracker.solve(*point)
        reports.append([branch in tracker.jumped for branch in 'ab'])
        for branch, pose in ('a', solution.a), ('b', solution.b):
            if np.isnan(pose).any():
                assert branch not in tracker.jumped
                continue
            if branch in last and abs(pose - last[branch][1]).max() > 0.45:
                verdicts.append(bisected_jump(robot, branch, last[branch][0], point) > 0.02)
                assert (branch in tracker.jumped) == verdicts[-1]
            last[branch] = point, pose
    assert any(verdicts) and not all(verdicts)
    batch = Tracker(robot)
    batch.solve_many(path)
    assert batch.jumps.tolist() == reports


def test_the_seam_behind_a_limited_first_joint_is_named_once():
    tracker = Tracker(Sample([1, 1], [-np.pi, 0.1], [np.pi, 3]).robot)
    reports = []
    for bearing in np.linspace(3, 5, 40):
        tracker.solve(np.sqrt(2) * np.cos(bearing), np.sqrt(2) * np.sin(bearing))
        reports += [tracker.jumped] * bool(tracker.jumped)
    assert reports == [('b',)]
    tracker.reset()
    assert tracker.jumped == ()
