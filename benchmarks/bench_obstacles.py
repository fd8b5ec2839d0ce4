"""Planning among obstacles, beside OMPL's RRTConnect in C++."""

import subprocess
import tempfile
import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from obstacle_problems import Problem, clutter, collides, constricted, corridor, densified

from planar_arm_ik import Circle, WayNotFoundError, plan_from
from planar_arm_ik.kernel.numeric import Array

TIME_LIMIT = 10.0
#: OMPL's step between checks, as a share of the joint space's diagonal. Its planar demo uses this.
RESOLUTION = 0.001
#: The fine check's step, in radians of any link's direction.
FINE = 1e-3


class Run(NamedTuple):
    """One planner's answer to one problem."""

    seconds: float = TIME_LIMIT
    search_seconds: float = TIME_LIMIT
    length: float = np.nan
    collides: bool = False


def tables() -> Iterator[list[list[str]]]:
    """Yield a row for each kind of problem and each planner."""
    kinds = {f'Clutter, {n} links': [clutter(n, seed) for seed in range(30)] for n in range(2, 7)}
    for links in 10, 20:
        kinds[f'Corridor, {links} links'] = [corridor(links)] * 10
        kinds[f'Constricted, {links} links'] = [constricted(links)] * 10
    heading = 'Problems|Planner|Solved|Median ms|Search alone|Worst ms|Path, mean rad|In collision'
    rows = [heading.split('|')]
    with tempfile.TemporaryDirectory() as folder:
        driver = build_driver(Path(folder))
        for name, problems in kinds.items():
            ours = [run_ours(problem, seed) for seed, problem in enumerate(problems)]
            theirs = [run_ompl(driver, problem, seed) for seed, problem in enumerate(problems)]
            rows.append([name, '`plan_from`', *_figures(ours, theirs)])
            rows.append(['', 'RRTConnect', *_figures(theirs, ours)])
    yield rows


def build_driver(folder: Path) -> Path:
    """Compile the C++ peer."""
    flags = subprocess.check_output(['pkg-config', '--cflags-only-I', 'ompl'], text=True).split()
    source, driver = Path(__file__).with_name('ompl_peer.cpp'), folder / 'ompl_peer'
    subprocess.check_call(['c++', '-std=c++17', '-O2', *flags, source, '-lompl', '-o', driver])
    return driver


def run_ours(problem: Problem, seed: int) -> Run:
    """Time the whole call: search, shortening, rounding, proof and timing."""
    robot, scene, start, goal = problem
    began = time.perf_counter()
    try:
        motion = plan_from(robot, start, goal, scene=scene, time_limit=TIME_LIMIT, seed=seed)
    except WayNotFoundError:
        return Run(search_seconds=np.nan)
    seconds = time.perf_counter() - began
    turning = abs(np.cumsum(motion.velocities, axis=1)).max()
    poses = motion.at(np.linspace(0, motion.duration, int(motion.duration * turning / FINE) + 2))[0]
    return Run(seconds, np.nan, _length(poses), collides(problem, poses))


def run_ompl(driver: Path, problem: Problem, seed: int) -> Run:
    """Time OMPL's search and its simplification, by its own clock."""
    robot, scene, start, goal = problem
    capsules: list[object] = []
    for shape in scene.shapes:
        if isinstance(shape, Circle):
            capsules += shape.centre, shape.centre, shape.radius
        else:
            for i, vertex in enumerate(shape.vertices):
                capsules += shape.vertices[i - 1], vertex, 0.0
    words = [seed, TIME_LIMIT, RESOLUTION, scene.link_radius, tuple(map(float, goal)), len(start)]
    words += *robot.arm.lengths, *(j.lower for j in robot.joints), *(j.upper for j in robot.joints)
    words += *start, len(capsules) // 3, *capsules
    output = subprocess.check_output([driver], input=' '.join(map(str, words)), text=True)
    if not output:
        return Run()
    search, simplify, *values = map(float, output.split())
    way = np.reshape(values, (-1, len(start)))
    return Run(search + simplify, search, _length(way), collides(problem, densified(way, FINE)))


def _length(poses: Array) -> float:
    return float(np.linalg.norm(np.diff(poses, axis=0), axis=1).sum())


def _figures(runs: Sequence[Run], others: Sequence[Run]) -> list[str]:
    """Return one planner's row. Lengths cover the problems that both solved, if there are any."""
    seconds, searches, lengths, collisions = np.array(runs).T
    solved = np.isfinite(lengths)
    both = solved & np.isfinite([run.length for run in others])

    def milliseconds(value: float) -> str:
        return '' if np.isnan(value) else f'{1e3 * value:,.{int(value < 0.01)}f}'

    return [
        f'{solved.sum()} of {len(runs)}',
        *map(milliseconds, (np.median(seconds), np.median(searches), seconds.max())),
        f'{lengths[both if both.any() else solved].mean():.2f}' if solved.any() else '',
        f'{collisions.sum():.0f} of {solved.sum()}',
    ]
