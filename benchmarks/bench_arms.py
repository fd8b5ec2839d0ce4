"""Two turret arms that people own, by position and by whole pose."""

from collections.abc import Iterator
from pathlib import Path

import limited_solvers
import numpy as np
from limited_solvers import Problem

from planar_arm_ik import load_urdf

URDFS = Path(__file__).resolve().parents[2] / 'shared/data/urdf'
ARMS = {
    'SO-101': ('so101', 'gripper_frame_link'),
    'OpenMANIPULATOR-X': ('open_manipulator_x', 'end_effector_link'),
}
ENTRANTS = {
    '`solve`, both branches': limited_solvers.ours,
    'TRAC-IK': limited_solvers.trac_ik,
    'KDL': limited_solvers.kdl,
}


def tables() -> Iterator[list[list[str]]]:
    """Yield the comparison, if the URDFs are there."""
    rows = [['Arm', 'Target', 'Solver', 'Solved', 'Median us', 'Times ours']]
    for arm, (name, tip) in ARMS.items():
        if (path := URDFS / f'{name}.urdf').is_file():
            problem = Problem(load_urdf(path, tip), path.read_text())
            rows += ([arm, *row] for row in _beside_peers(problem))
        else:
            rows.append([arm, 'no data', '', '', '', ''])
    yield rows


def _beside_peers(problem: Problem) -> Iterator[list[str]]:
    robot, poses = problem.robot, problem.poses(1000)
    whole = np.hstack([robot.forward(poses), robot.orientation(poses)])
    poses[:, list(robot.held)] = list(robot.held.values())
    for kind, targets in ('position', robot.forward(poses)), ('whole pose', whole):
        medians = []
        for name, run in ENTRANTS.items():
            runs = [run(problem, targets) for _ in range(3)]
            medians.append(min(np.median(seconds) for seconds, _ in runs))
            solved = problem.successes(targets, runs[0][1]).mean()
            figures = f'{1e6 * medians[-1]:.1f}', f'{medians[-1] / medians[0]:.1f}'
            yield [kind, name, f'{solved:.1%}', *figures]
