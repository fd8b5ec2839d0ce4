"""Solid links on the SO-101's own meshes: loading them, and ``clearance`` beside FCL."""

import subprocess
import sys
import time
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np

from planar_arm_ik import Box, Robot, Scene, Solids, load_solids, load_urdf
from planar_arm_ik.kernel.numeric import Array

ROOT = Path(__file__).resolve().parents[1]
URDF = ROOT.parent / 'shared' / 'data' / 'solid' / 'so101' / 'so101_new_calib.urdf'
TIP = 'gripper_frame_link'
TABLE = Box((0, 0, -0.02), (2, 2, 0.04), name='table')
_LOAD = """
import sys, time
from planar_arm_ik import load_solids, load_urdf
robot, began = load_urdf(sys.argv[1], sys.argv[2]), time.perf_counter()
solids, loaded = load_solids(sys.argv[1]), time.perf_counter()
solids.left_out(robot)
peak = next(line.split()[1] for line in open('/proc/self/status') if 'VmHWM' in line)
print(loaded - began, time.perf_counter() - loaded, int(peak) / 1024)
"""


def tables() -> Iterator[list[list[str]]]:
    """Yield the cost of loading, of a pose, and of more obstacles."""
    if not URDF.exists():
        yield [['Solids'], [f'not measured: there is no {URDF}']]
        return
    command = [sys.executable, '-W', 'ignore', '-c', _LOAD, str(URDF), TIP]
    runs = [list(map(float, subprocess.check_output(command).split())) for _ in range(5)]
    loading, pairing, peak = np.median(runs, axis=0)
    yield [
        ['SO-101, in a new process', 'load_solids, s', 'Finding pairs, s', 'Peak memory, MB'],
        ['16 MB of STL', f'{loading:.2f}', f'{pairing:.2f}', f'{peak:.0f}'],
    ]
    with warnings.catch_warnings():
        warnings.simplefilter('ignore', UserWarning)
        robot, solids = load_urdf(URDF, TIP), load_solids(URDF)
    poses = np.random.default_rng(0).uniform(robot.lower_limits, robot.upper_limits, (1000, 5))
    yield _beside_fcl(robot, solids, poses[:300])
    yield _with_more_obstacles(robot, solids, poses)


def boxes(count: int) -> list[Box]:
    """Return the table, and boxes of one total volume all round the arm, clear of its base."""
    rng = np.random.default_rng(0)
    places = rng.uniform(0.2, 0.45, count) * np.exp(1j * rng.uniform(-2, 2, count))
    centres = np.column_stack([places.real, places.imag, rng.uniform(0, 0.4, count)])
    sizes = rng.uniform(0.07, 0.2, (count, 3)) / count ** (1 / 3)
    return [TABLE, *map(Box, centres.tolist(), sizes.tolist())]


def _beside_fcl(robot: Robot, solids: Solids, poses: Array) -> list[list[str]]:
    sys.path.append(str(ROOT / 'test'))
    from fcl_judge import Judge, collide, distance

    scene, judge = Scene(boxes(5), solids=solids, self_collision=True), Judge(URDF, robot)
    pairs = judge.pairs(scene.shapes, (), scene.left_out(robot))

    def by_fcl(query: Callable[[object], object], some: Array) -> float:
        """Leave out the placing of FCL's objects, which is slow in Python."""
        times = []
        for pose in some:
            judge.place(pose)
            times.append(_seconds(lambda: query(pairs), 1))
        return float(np.mean(times))

    def one_by_one(some: Array) -> float:
        return _seconds(lambda: [scene.clearance(robot, pose) for pose in some]) / len(some)

    free = np.asarray(scene.clearance(robot, poses)) > 0
    truly = np.array([not judge.collides(pose, pairs) for pose in poses])
    few, yes_or_no = poses[:12], by_fcl(collide, poses)
    in_batch = _seconds(lambda: scene.clearance(robot, poses)) / len(poses)
    rows = [['SO-101 among 6 boxes', 'Ours, µs', 'FCL, µs', 'Times as fast']]
    for what, ours, theirs in (
        ("One pose, beside FCL's distance", one_by_one(few), by_fcl(distance, few)),
        ("One pose, beside FCL's yes or no", one_by_one(poses), yes_or_no),
        ("A pose of a batch, beside FCL's yes or no", in_batch, yes_or_no),
    ):
        rows.append([what, f'{ours * 1e6:.0f}', f'{theirs * 1e6:,.0f}', f'{theirs / ours:.1f}'])
    wrong = f'{(free & ~truly).sum()} missed, {(truly & ~free).sum()} false'
    return [*rows, [f'Collisions in {len(poses)} poses', wrong, str((~truly).sum()), '']]


def _with_more_obstacles(robot: Robot, solids: Solids, poses: Array) -> list[list[str]]:
    rows, before = [['Boxes', 'Free poses', 'clearance, µs a pose', 'Times the row above']], 0.0
    for count in 9, 99, 999:
        scene = Scene(boxes(count), solids=solids)
        free = np.mean(scene.clearance(robot, poses) > 0)
        each = _seconds(partial(scene.clearance, robot, poses)) / len(poses)
        growth, before = f'{each / before:.1f}' if before else '', each
        rows.append([f'{count + 1:,}', f'{free:.0%}', f'{each * 1e6:.1f}', growth])
    return rows


def _seconds(call: Callable[[], object], repeats: int = 3) -> float:
    times = []
    for _ in range(repeats):
        began = time.process_time()
        call()
        times.append(time.process_time() - began)
    return min(times)
