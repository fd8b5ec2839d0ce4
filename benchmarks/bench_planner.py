"""Planning in free space: its time, the duration beside TOPP-RA's, and arms with limits."""

import time
from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise

import numpy as np
import toppra
from bench_solver import scattered, tapered

from planar_arm_ik import Arm, PlanningError, Robot, Trajectory, plan

VELOCITY, ACCELERATION = 1.0, 4.0


def tables() -> Iterator[list[list[str]]]:
    """Yield the figures for 60 random motions of each arm, from branch A to branch B."""
    rows = [['Arm', 'Planning, median ms', 'Worst ms', 'Duration / TOPP-RA, median', 'Worst']]
    arms = {
        '2 links': Arm([1, 0.6]),
        '3 links, class II': Arm([1, 0.8, 0.5]),
        '6 links, class I': tapered(6),
        '6 links, class II': Arm([1, 0.9, 0.3, 0.1, 0.1, 0.05]),
    }
    for name, arm in arms.items():
        times, ratios = [], []
        for start, goal in scattered(arm, 120).reshape(-1, 2, 2):
            began = time.process_time()
            motion = plan(arm, start, goal, 'a', 'b', VELOCITY, ACCELERATION)
            times.append(1e3 * (time.process_time() - began))
            ratios.append(motion.duration / optimal_duration(motion))
        figures = f'{np.median(times):.1f}', f'{max(times):.1f}'
        rows.append([name, *figures, f'{np.median(ratios):.3f}', f'{max(ratios):.3f}'])
    yield rows
    heading = 'Limited arm|Joined|By a tip route|Median ms|Worst ms|Duration / joint line, median'
    yield [heading.split('|'), *(_limited(n, keep) for n in (3, 5, 8) for keep in (False, True))]


def _limited(links: int, keep_limits: bool) -> list[str]:
    """Return the row for 100 pairs of targets that have poses within limits of 2 rad."""
    robot = Robot.from_arm(tapered(links)).with_limits([-2] * links, [2] * links, keep_limits)
    robot.keeping_limits.prepared()
    times, ratios = [], []
    for start, goal in robot.forward(np.random.default_rng(0).uniform(-2, 2, (100, 2, links))):
        with suppress(PlanningError):
            began = time.process_time()
            motion = plan(robot, start, goal)
            times.append(1e3 * (time.process_time() - began))
            ratios.append(motion.duration / plan(robot, start, goal, route='joint').duration)
    return [
        f'{links} links' + ', `keep_limits`' * keep_limits,
        f'{len(times)} of 100',
        str(sum(ratio != 1 for ratio in ratios)),
        *(f'{figure:.1f}' for figure in (np.median(times), max(times), np.median(ratios))),
    ]


def optimal_duration(motion: Trajectory, points: int = 1000) -> float:
    """Run TOPP-RA between each two corners, at which any trajectory has to stop."""
    steps = np.diff(motion.positions, axis=0)
    lengths = np.linalg.norm(steps, axis=1)
    turns = np.linalg.norm(np.diff(steps / lengths[:, None], axis=0), axis=1)
    along = np.cumsum([0, *lengths])
    both_ways = np.tile([-1.0, 1.0], (steps.shape[1], 1))
    limits = [
        toppra.constraint.JointVelocityConstraint(VELOCITY * both_ways),
        toppra.constraint.JointAccelerationConstraint(ACCELERATION * both_ways),
    ]
    total = 0.0
    for first, last in pairwise([0, *(np.flatnonzero(turns > 0.2) + 1), len(steps)]):
        marks = along[first : last + 1] - along[first]
        path = toppra.SplineInterpolator(marks, motion.positions[first : last + 1])
        grid = np.linspace(0, marks[-1], points)
        speeds = toppra.algorithm.TOPPRA(limits, path, grid).compute_parameterization(0, 0)[1]
        total += float(np.sum(2 * np.diff(grid) / (speeds[:-1] + speeds[1:])))
    return total
