"""How far the joints move, and how often the arm crosses itself."""

from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

import numpy as np

from planar_arm_ik import Arm
from planar_arm_ik.kinematics.crossing import crosses_itself
from planar_arm_ik.kinematics.numeric import Array, wrap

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


def _on_roadmap(posture: str | None) -> str:
    if not ROADMAP.is_dir():
        return 'no data'
    table = np.loadtxt(ROADMAP / 'points.csv', delimiter=',', skiprows=1)
    i, j = np.loadtxt(ROADMAP / 'edges.csv', delimiter=',', skiprows=1, dtype=int).T
    points = table[:, :2]
    poses = Arm([0.1] * 5, posture).solve_many(points).a if posture else table[:, 2:]
    turned = np.linalg.norm(wrap(poses[i] - poses[j]), axis=1)
    return f'{np.mean(turned / np.linalg.norm(points[i] - points[j], axis=1)):.3f}'
