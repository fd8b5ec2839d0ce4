"""Speed, drift, success and growth of the IK."""

import timeit
import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
import solvers

from planar_arm_ik import Arm
from planar_arm_ik.kernel.numeric import Array, wrap

LAP, LAPS, ROUNDS = 200, 5, 15


def tapered(count: int) -> Arm:
    """Return the benchmark's arm: links that shrink evenly from 1 to 0.5."""
    return Arm(np.linspace(1, 0.5, count))


def scattered(arm: Arm, count: int) -> Array:
    """Return reachable targets in no order, evenly over the workspace."""
    rng = np.random.default_rng(0)
    radii = np.sqrt(rng.uniform(arm.min_reach**2, arm.max_reach**2, count))
    bearings = rng.uniform(-np.pi, np.pi, count)
    return np.column_stack([radii * np.cos(bearings), radii * np.sin(bearings)])


def tables() -> Iterator[list[list[str]]]:
    """Yield the comparison with the peers, then the growth."""
    rows = [['Links', 'Solver', 'us a target', 'Times `Robot.solve`', 'Drift, rad', 'Within 1 mm']]
    for count in 3, 4, 5, 6, 20:
        rows += _beside_peers(tapered(count))
    yield rows
    yield _growth()


def _beside_peers(arm: Arm) -> Iterator[list[str]]:
    angles = 2 * np.pi * (np.arange(LAP * LAPS + 1) % LAP) / LAP
    circle = arm.max_reach * ([0.5, 0] + 0.3 * np.column_stack([np.cos(angles), np.sin(angles)]))
    far = scattered(arm, 300)
    entrants: dict[str, Callable[[Arm, Array], solvers.Run]] = {
        '`Robot.solve`': solvers.robot,
        'With `keep_limits`': partial(solvers.robot, keep_limits=True),
        '`Arm.solve`': solvers.ours,
        'KDL': solvers.kdl,
        'Robotics Toolbox': solvers.toolbox,
        'ikpy': solvers.ikpy,
    }
    runs: dict[str, list[solvers.Run]] = {name: [] for name in entrants}
    batch, each = partial(arm.solve_many, scattered(arm, 100_000)), np.inf
    for turn in range(ROUNDS):  # interleaved, so that all meet the same machine
        each = min(each, timeit.timeit(batch, number=1) / 100_000)
        for name, run in entrants.items():
            if name != 'ikpy' or not turn:
                runs[name].append(run(arm, circle))
    times = {name: min(seconds for seconds, _ in runs[name]) / len(circle) for name in runs}
    reference, links = next(iter(times.values())), str(len(arm.lengths))
    for name, run in entrants.items():
        poses = runs[name][0][1]
        drift = np.linalg.norm(wrap(poses[-1] - poses[0]))
        hits = np.linalg.norm(arm.forward(run(arm, far)[1]) - far, axis=1) < 1e-3
        figures = f'{1e6 * times[name]:.2f}', f'{times[name] / reference:.1f}'
        yield [links, name, *figures, f'{drift:.2g}', f'{hits.mean():.1%}']
    yield [
        links,
        '`Arm.solve_many`',
        f'{1e6 * each:.3f}',
        f'KDL / {times["KDL"] / each:.0f}',
        '',
        '',
    ]


def _growth() -> list[list[str]]:
    rows = [
        [
            'Links',
            'Targets',
            '`Arm()`, s',
            '`solve`, us a link',
            '`solve_many`, ns a link',
            'Peak memory / result',
        ]
    ]
    for links, count in (6, 10**5), (6, 10**6), (20, 20_000), (200, 20_000), (1000, 20_000):
        arm = tapered(links)
        points = scattered(arm, count)
        one = min(solvers.ours(arm, points[:200])[0] for _ in range(ROUNDS)) / 200 / links
        many = _best(partial(arm.solve_many, points)) / count / links
        tracemalloc.start()
        size = sum(part.nbytes for part in arm.solve_many(points))
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        built = _best(partial(tapered, links))
        figures = f'{built:.2f}', f'{1e6 * one:.2f}', f'{1e9 * many:.0f}', f'{peak / size:.2f}'
        rows.append([str(links), f'{count:,}', *figures])
    return rows


def _best(work: Callable[[], object]) -> float:
    return min(timeit.repeat(work, number=1, repeat=3))
