"""Linkages, a lift and a rail, beside a plain turret arm."""

import time
import timeit
import warnings
from collections.abc import Callable, Iterator

import numpy as np
from bench_arms import URDFS

from planar_arm_ik import Robot, load_urdf

#: The first is the one that the others are compared with: a turret, two links and a roll.
ARMS = {
    'myPalletizer, no linkage': ('mypalletizer', 'link5'),
    'SO-101, no linkage': ('so101', 'gripper_frame_link'),
    'Magician, a linkage': ('dobot_magician', 'magician_link_suction_cup'),
    'MG400, a linkage': ('dobot_mg400', 'link5'),
    'AlohaMini, on a lift': ('alohamini', 'left_link5'),
    'PF400, on a rail': ('pf400', 'pf400/hand'),
}
TARGETS, STEPS, ROUNDS = 1000, 20_000, 5


def tables() -> Iterator[list[list[str]]]:
    """Yield the mean time for the tips of poses drawn within the limits, if the URDFs are there."""
    rows = [
        ['Arm', 'Solved', '`solve`, us', 'Times the first', '`solve_many`, us', 'Steps that jump']
    ]
    times = []
    for arm, (name, tip) in ARMS.items():
        if not (path := URDFS / f'{name}.urdf').is_file():
            rows.append([arm, 'no data', '', '', '', ''])
            continue
        with warnings.catch_warnings():
            warnings.simplefilter('ignore', UserWarning)
            solved, one, many, jumps = _measured(load_urdf(path, tip))
        times.append(one)
        rows.append(
            [arm, f'{solved:.1%}', f'{one:.1f}', f'{one / times[0]:.1f}', f'{many:.2f}', jumps]
        )
    yield rows


def _measured(robot: Robot) -> tuple[float, float, float, str]:
    rng = np.random.default_rng(0)
    poses = rng.uniform(robot.lower_limits, robot.upper_limits, (STEPS, len(robot.joints)))
    poses[:, list(robot.held)] = list(robot.held.values())
    points = robot.forward(poses)
    listed = points[:TARGETS].tolist()
    one = _each(lambda: [robot.solve(point) for point in listed])
    many = _each(lambda: robot.solve_many(points[:TARGETS]))
    solved, jumps = robot.solve_many(points), ''
    if robot.carriage:  # by ten times the target's own step of 1 mm, or more
        steps = rng.normal(size=points.shape)
        moved = robot.solve_many(points + 1e-3 * steps / np.linalg.norm(steps, axis=1)[:, None])
        travel = np.fmax(moved.a, moved.b) - np.fmax(solved.a, solved.b)
        jumps = f'{np.mean(abs(travel[moved.reachable, robot.carriage.index]) > 0.01):.2%}'
    return float(solved.reachable.mean()), one, many, jumps


def _each(work: Callable[[], object]) -> float:
    return (
        1e6 * min(timeit.repeat(work, timer=time.process_time, number=1, repeat=ROUNDS)) / TARGETS
    )
