"""Planning among obstacles, beside OMPL's RRTConnect in C++."""

import subprocess
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from obstacle_problems import (
    Problem,
    Run,
    clutter,
    collides,
    constricted,
    corridor,
    densified,
    figures,
    length,
)

from planar_arm_ik import Circle, Polygon, WayNotFoundError, plan_from

TIME_LIMIT = 5.0
#: OMPL's step between checks, as a share of the joint space's diagonal. Its planar demo uses this.
RESOLUTION = 0.001
#: The fine check's step, in radians of any link's direction.
FINE = 1e-3


def tables() -> Iterator[list[list[str]]]:
    """Yield a row for each kind of problem and each planner."""
    kinds = {f'Clutter, {n} links': [clutter(n, seed) for seed in range(30)] for n in range(2, 7)}
    for links in 10, 20:
        kinds[f'Corridor, {links} links'] = [corridor(links)] * 10
        kinds[f'Constricted, {links} links'] = [constricted(links)] * 10
    heading = 'Problems|Planner|Solved|Median ms|Worst ms|Path, mean rad|In collision'
    rows = [heading.split('|')]
    with tempfile.TemporaryDirectory() as folder:
        driver = build_driver(Path(folder))
        for name, problems in kinds.items():
            ours, theirs = [], list[Run]()
            for seed, problem in enumerate(problems):
                ours.append(run_ours(problem, seed))
                if not theirs or np.isfinite(theirs[0].length):  # a failure takes the whole limit
                    theirs.append(run_ompl(driver, problem, seed))
            rows.append([name, '`plan_from`', *figures(ours, theirs)])
            rows.append(['', 'RRTConnect', *figures(theirs, ours)])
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
    began = time.process_time()
    try:
        motion = plan_from(robot, start, goal, scene=scene, time_limit=TIME_LIMIT, seed=seed)
    except WayNotFoundError:
        return Run(TIME_LIMIT)
    seconds = time.process_time() - began
    turning = abs(np.cumsum(motion.velocities, axis=1)).max()
    poses = motion.at(np.linspace(0, motion.duration, int(motion.duration * turning / FINE) + 2))[0]
    return Run(seconds, length(poses), collides(problem, poses))


def run_ompl(driver: Path, problem: Problem, seed: int) -> Run:
    """Time OMPL's search and its simplification."""
    robot, scene, start, goal = problem
    capsules: list[object] = []
    for shape in scene.shapes:
        if isinstance(shape, Circle):
            capsules += shape.centre, shape.centre, shape.radius
        elif isinstance(shape, Polygon):
            for i, vertex in enumerate(shape.vertices):
                capsules += shape.vertices[i - 1], vertex, 0.0
    words = [seed, TIME_LIMIT, RESOLUTION, scene.link_radius, tuple(map(float, goal)), len(start)]
    words += *robot.arm.lengths, *(j.lower for j in robot.joints), *(j.upper for j in robot.joints)
    words += *start, len(capsules) // 3, *capsules
    output = subprocess.check_output([driver], input=' '.join(map(str, words)), text=True)
    if not output:
        return Run(TIME_LIMIT)
    seconds, *values = map(float, output.split())
    way = np.reshape(values, (-1, len(start)))
    return Run(seconds, length(way), collides(problem, densified(way, FINE)))
