"""The SO-101 by whole pose, beside EAIK: a closed-form solver in C++ for general arms."""

import time
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
from bench_arms import ARMS, URDFS

from planar_arm_ik import Robot, UnreachableError, load_urdf
from planar_arm_ik.kernel.numeric import Array, wrap

TARGETS, ROUNDS = 2000, 25


def tables() -> Iterator[list[list[str]]]:
    """Yield the time of each call beside EAIK's, and how many poses each finds again."""
    name, tip = ARMS['SO-101']
    if not (path := URDFS / f'{name}.urdf').is_file():
        yield [['SO-101 beside EAIK'], ['no data']]
        return
    robot, rng = load_urdf(path, tip), np.random.default_rng(0)
    peer = _eaik(robot)
    poses = rng.uniform(robot.lower_limits, robot.upper_limits, (TARGETS, len(robot.joints)))
    points, turns = robot.forward(poses), robot.orientation(poses)
    frames = [peer.fwdKin(pose) for pose in poses]
    box = rng.uniform(-0.6, 0.6, (2 * TARGETS, 3))
    far = box[~robot.solve_many(box).reachable][:TARGETS]

    def solve() -> None:
        for point, turn in targets:
            robot.solve(point, orientation=turn)

    def refuse(point: Array, turn: Array | None = None) -> object:
        try:
            return robot.solve(point, orientation=turn)
        except UnreachableError as error:
            return error.nearest

    targets, one = list(zip(points, turns, strict=True)), _each(peer.IK, frames)
    pairs = {
        '`solve`': (solve, one),
        '`solve_many`, a target': (
            lambda: robot.solve_many(points, orientations=turns),
            lambda: peer.IK_batched(frames, 1),
        ),
        '`forward`': (_each(robot.forward, list(poses)), _each(peer.fwdKin, list(poses))),
        'Refusing a point, with `.nearest`': (_each(refuse, list(far)), one),
        'Refusing a whole pose, with `.nearest`': (lambda: list(map(refuse, far, turns)), one),
    }
    rows = [['Call', 'Ours, us', 'EAIK, us', 'EAIK / ours']]
    for call, pair in pairs.items():
        ours, theirs = np.min([[_timed(work) for work in pair] for _ in range(ROUNDS)], axis=0)
        rows.append([call, f'{ours:.2f}', f'{theirs:.2f}', f'{theirs / ours:.2f}'])
    yield rows

    found = robot.solve_many(points, orientations=turns)
    errors = np.fmin(
        *(np.linalg.norm(robot.forward(q) - points, axis=1) for q in (found.a, found.b))
    )
    again = [
        abs(wrap(peer.IK(frame).Q - pose)).max(axis=1).min() < 1e-6
        for frame, pose in zip(frames, poses, strict=True)
    ]
    solved = f'{np.mean(errors <= robot.tolerance):.1%}', f'{np.mean(again):.1%}'
    yield [['Solved by ours', 'Solved by EAIK'], [*solved]]


def _eaik(robot: Robot) -> Any:
    """Return EAIK's model of the robot: its axes at zero, and the steps between their origins."""
    from eaik.IK_HP import HPRobot

    frames = robot.chain.frames(np.zeros(len(robot.joints)))
    axes = [
        row.multiplier * frame[:, :3] @ row.axis
        for row, frame in zip(robot.chain.rows, frames, strict=True)
        if row.driver >= 0
    ]
    return HPRobot(np.array(axes), np.diff(frames[:, :, 3], axis=0, prepend=np.zeros((1, 3))))


def _each(call: Callable[[Array], object], arguments: Sequence[Array]) -> Callable[[], None]:
    def run() -> None:
        for argument in arguments:
            call(argument)

    return run


def _timed(work: Callable[[], object]) -> float:
    began = time.perf_counter()
    work()
    return 1e6 * (time.perf_counter() - began) / TARGETS
