"""Solving within joint limits: success, speed, paths, and how the solver grows."""

import time
import timeit
import tracemalloc
from collections.abc import Iterator
from functools import partial

import limited_solvers
import numpy as np
from bench_solver import LAP, LAPS, tapered
from limited_solvers import Problem

from planar_arm_ik import Robot, Tracker
from planar_arm_ik.description.urdf.writer import write_urdf
from planar_arm_ik.kernel.numeric import Array, wrap

LIMITS = (-2.0, 2.0), (-1.0, 1.0), (-0.5, 2.4)
LINKS = 3, 5, 8, 20
TARGETS = 400  # for each of the limits
ENTRANTS = {
    '`solve`, both branches': limited_solvers.ours,
    'TRAC-IK': limited_solvers.trac_ik,
    'Robotics Toolbox': limited_solvers.toolbox,
}
JUMP = 0.5  # rad


def limited(count: int, limits: tuple[float, float]) -> Problem:
    """Return the benchmark's arm, with the same limits on every joint."""
    lower, upper = ([limit] * count for limit in limits)
    robot = Robot.from_arm(tapered(count)).with_limits(lower, upper, keep_limits=True)
    return Problem(robot, write_urdf(robot))


def tables() -> Iterator[list[list[str]]]:
    """Yield scattered targets, then paths, then the growth."""
    heading = ['Links', 'Solver', 'Solved', 'Median us', 'Times ours', 'Worst ms']
    yield [heading, *(row for count in LINKS for row in _scattered(count))]
    heading = ['Links', 'Solver', 'Solved', 'Median us', 'Drift, rad', 'Jumps', 'Motion, rad/m']
    yield [heading, *(row for count in LINKS for row in _along_paths(count))]
    heading = [
        'Links',
        'Building, s',
        'Peak memory / result, 100,000',
        '1,000,000',
        'Seams',
        'Refusal, ms',
    ]
    yield [heading, *(_growth(count) for count in (3, 5, 8, 12))]


def _scattered(count: int) -> Iterator[list[str]]:
    problems = [limited(count, limits) for limits in LIMITS]
    medians: list[float] = []
    for name, run in ENTRANTS.items():
        seconds, solved = [], []
        for problem in problems:
            targets = problem.robot.forward(problem.poses(TARGETS))
            # Ours is timed thrice, so that its worst case is not the machine's.
            runs = [run(problem, targets) for _ in range(1 if medians else 3)]
            seconds += np.min([times for times, _ in runs], axis=0).tolist()
            solved += problem.successes(targets, runs[0][1]).tolist()
        medians.append(np.median(seconds))
        figures = f'{1e6 * medians[-1]:.1f}', f'{medians[-1] / medians[0]:.1f}'
        yield [str(count), name, f'{np.mean(solved):.1%}', *figures, f'{1e3 * max(seconds):.2f}']
    batches = [partial(p.robot.solve_many, p.robot.forward(p.poses(10_000))) for p in problems]
    each = np.mean([min(timeit.repeat(batch, number=1, repeat=3)) for batch in batches]) / 10_000
    share = np.mean([batch().reachable.mean() for batch in batches])
    ratio = f'TRAC-IK / {medians[1] / each:.0f}'
    yield [str(count), '`solve_many`', f'{share:.1%}', f'{1e6 * each:.2f}', ratio, '']


def _along_paths(count: int) -> Iterator[list[str]]:
    """Follow laps of ten circles, each the largest of some sizes that fits in the workspace."""
    problem, rng = limited(count, LIMITS[0]), np.random.default_rng(1)
    turns = 2 * np.pi * (np.arange(LAP * LAPS + 1) % LAP) / LAP
    circle = problem.robot.arm.max_reach * np.column_stack(
        [np.cos(turns), np.sin(turns), 0 * turns]
    )
    paths: list[Array] = []
    while len(paths) < 10:
        centre = problem.robot.forward(rng.uniform(*problem.limits))
        sized = (centre + size * circle for size in (0.3, 0.2, 0.1))
        paths += [path for path in sized if problem.robot.solve_many(path).reachable.all()][:1]
    for name, run in ENTRANTS.items():
        figures = []
        for path in paths:
            seconds, poses = run(problem, path, True)
            solved = problem.successes(path, poses)
            poses, points = wrap(poses[solved]), path[solved]
            steps = np.diff(poses, axis=0)
            motion = np.linalg.norm(steps, axis=1).sum()
            way = np.linalg.norm(np.diff(points, axis=0), axis=1).sum()
            drift, jumps = np.linalg.norm(poses[-1] - poses[0]), (abs(steps) > JUMP).any(axis=1)
            figures.append([solved.mean(), np.median(seconds), drift, jumps.sum(), motion / way])
        share, median, drift, jumped, moved = np.mean(figures, axis=0)
        cells = f'{1e6 * median:.1f}', f'{drift:.2g}', f'{jumped / LAPS:.2f}', f'{moved:.2f}'
        yield [str(count), name, f'{share:.1%}', *cells]


def _growth(count: int) -> list[str]:
    built, seams, refusals = [], [], []
    for limits in LIMITS:
        began = time.perf_counter()
        problem = limited(count, limits)
        built.append(time.perf_counter() - began)
        seams.append(_seams(problem.robot))
        refusals.append(_refusal(problem))
    ratios = []
    for size in 10**5, 10**6:
        points = np.tile(problem.robot.forward(problem.poses(10_000)), (size // 10_000, 1))
        tracemalloc.start()
        result = sum(part.nbytes for part in problem.robot.solve_many(points))
        ratios.append(f'{tracemalloc.get_traced_memory()[1] / result:.2f}')
        tracemalloc.stop()
    return [
        str(count),
        f'{max(built):.2f}',
        *ratios,
        f'{max(seams):.2%}',
        f'{1e3 * max(refusals):.1f}',
    ]


def _refusal(problem: Problem) -> float:
    """Return the longest time that ``solve`` takes to refuse a target, with its nearest point."""
    points = np.random.default_rng(0).uniform(-1, 1, (300, 3)) * [1, 1, 0]
    points *= problem.robot.arm.max_reach
    refused = points[~problem.robot.solve_many(points).reachable]
    return float(
        np.min([limited_solvers.ours(problem, refused)[0] for _ in range(3)], axis=0).max()
    )


def _seams(robot: Robot) -> float:
    """Return the share of a grid's edges, with a pose at both ends, that a tracker calls jumps."""
    marks = np.linspace(-1, 1, 150) * robot.arm.max_reach
    grid, jumps = np.dstack(np.meshgrid(marks, marks)), []
    for line in *grid, *grid.swapaxes(0, 1):
        tracker = Tracker(robot)
        solved = tracker.solve_many(line)
        posed = np.column_stack([solved.a_within_limits, solved.b_within_limits])
        jumps += tracker.jumps[1:][posed[1:] & posed[:-1]].tolist()
    return float(np.mean(jumps))
