"""How far the joints move, and how often the arm crosses itself."""

from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

import numpy as np

from planar_arm_ik import Arm, Robot
from planar_arm_ik.ideal.crossing import crosses_itself
from planar_arm_ik.kernel.numeric import Array, wrap

ROADMAP = Path(__file__).resolve().parents[2] / 'shared/data/grr_planar5'
POSTURES = ('smooth', 'paper')


def tables() -> Iterator[list[list[str]]]:
    """Yield both postures over random arms, and on the published roadmap."""
    rng = np.random.default_rng(0)
    samples = [rng.uniform(0.1, 1, rng.integers(4, 9)) for _ in range(300)]
    arms = {posture: [Arm(lengths, posture) for lengths in samples] for posture in POSTURES}
    paths = {posture: np.array([_radial_path(arm) for arm in arms[posture]]) for posture in arms}
    rows = [
        [
            'Posture',
            'Roadmap, rad/m',
            'Radial path / paper',
            'Worst arm',
            'Crosses',
            'Crosses or touches',
        ]
    ]
    for posture in POSTURES:
        ratios = paths[posture] / paths['paper']
        crosses, touches = np.mean([_crossings(arm) for arm in arms[posture]], axis=0)
        figures = f'{np.exp(np.log(ratios).mean()):.2f}', f'{ratios.max():.2f}'
        rows.append([posture, _on_roadmap(posture), *figures, f'{crosses:.1%}', f'{touches:.1%}'])
    yield [*rows, ['Expansion-GRR', _on_roadmap(None), '', '', '', '']]
    level = (_on_roadmap(posture, level=True) for posture in ('smooth', None))
    yield [['With a level tool', 'smooth', 'Expansion-GRR'], ['Roadmap, rad/m', *level]]


def _along(arm: Arm, radii: Array) -> Array:
    return arm.solve_many(np.column_stack([radii, np.zeros_like(radii)])).a


def _radial_path(arm: Arm) -> float:
    spacing = np.sin(np.linspace(0, np.pi / 2, 1000)) ** 2
    edges = pairwise([arm.min_reach, *arm.vital_radii, arm.max_reach])
    poses = _along(arm, np.concatenate([low + (high - low) * spacing for low, high in edges]))
    return float(np.linalg.norm(wrap(np.diff(poses, axis=0)), axis=1).sum())


def _crossings(arm: Arm) -> list[float]:
    points = arm.joint_positions(_along(arm, np.linspace(arm.min_reach, arm.max_reach, 202)[1:-1]))
    return [crosses_itself(points, touching).mean() for touching in (False, True)]


def _on_roadmap(posture: str | None, level: bool = False) -> str:
    """Return a posture's joint motion or, for None, the roadmap's own, on the edges in reach."""
    folder = ROADMAP.with_name(ROADMAP.name + '_yaw0' * level)
    if not folder.is_dir():
        return 'no data'
    table = np.loadtxt(folder / 'points.csv', delimiter=',', skiprows=1)
    edges = np.loadtxt(folder / 'edges.csv', delimiter=',', skiprows=1, dtype=int)
    points, robot = table[:, :2], Robot.from_arm(Arm([0.1] * 5, posture or 'smooth'))
    solved = robot.solve_many(points, tool_angles=0 if level else None)
    i, j = edges[solved.reachable[edges].all(axis=1)].T
    poses = solved.a if posture else table[:, 2:]
    turned = np.linalg.norm(wrap(poses[i] - poses[j]), axis=1)
    return f'{np.mean(turned / np.linalg.norm(points[i] - points[j], axis=1)):.3f}'
