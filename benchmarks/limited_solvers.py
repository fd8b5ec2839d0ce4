"""Solvers of a robot with limits, behind one interface: targets in, seconds and poses out.

A target is a point, or a point and a quaternion. A peer starts from the middle of the limits or,
if ``warm``, from its last answer. A pose is NaN where the solver gave up.
"""

import time
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from solvers import ask_kdl, toolbox_chain, toolbox_pose

from planar_arm_ik import Robot, UnreachableError
from planar_arm_ik.description.urdf.document import parse
from planar_arm_ik.description.urdf.tree import Tree
from planar_arm_ik.kernel.numeric import Array, Mask, wrap
from planar_arm_ik.kinematics.quaternions import from_matrix

Run = tuple[Array, Array]

TOLERANCE = 1e-6  # m and rad, that the peers are asked for
_TIMEOUT = 0.05  # s, ten times TRAC-IK's default


class Problem(NamedTuple):
    """A robot, and the URDF from which a peer builds its own."""

    robot: Robot
    urdf: str

    @property
    def limits(self) -> Array:
        """The lower limits, then the upper ones."""
        return np.array([self.robot.lower_limits, self.robot.upper_limits])

    def poses(self, count: int) -> Array:
        """Return poses within the limits. Every other one has most of its joints on a limit."""
        rng, (lower, upper) = np.random.default_rng(0), self.limits
        poses = rng.uniform(lower, upper, (count, len(lower)))
        stopped = (rng.random(poses.shape) < 0.75) & (np.arange(count) % 2 == 1)[:, None]
        return np.where(stopped, np.where(rng.random(poses.shape) < 0.5, lower, upper), poses)

    def successes(self, targets: Array, poses: Array) -> Mask:
        """Return which poses are on their targets and, in some turn, within the limits."""
        lower, upper = self.limits
        fits = abs(wrap(poses - (lower + upper) / 2)) <= (upper - lower) / 2 + TOLERANCE
        errors = np.linalg.norm(self.robot.forward(poses) - targets[:, :3], axis=1)
        if targets.shape[1] == 7:
            errors = np.maximum(errors, self.robot.chain.missed(poses, targets[:, 3:]))
        return np.asarray(fits.all(axis=1) & (errors <= 10 * TOLERANCE))


def ours(problem: Problem, targets: Array, warm: bool = False) -> Run:
    """Time ``Robot.solve``, which gives both branches. Return A where it has a pose, else B."""
    solve, seconds, poses = problem.robot.solve, [], []
    for target in targets.tolist():
        point, orientation = target[:3], target[3:] or None
        began = time.perf_counter()
        try:
            solution = solve(point, orientation=orientation)
        except UnreachableError:
            solution = None
        seconds.append(time.perf_counter() - began)
        if solution:
            poses.append(solution.a if solution.a_within_limits else solution.b)
        else:
            poses.append(np.full(len(problem.robot.joints), np.nan))
    return np.array(seconds), np.array(poses)


def trac_ik(problem: Problem, targets: Array, warm: bool = False) -> Run:
    """Time TRAC-IK. It takes whole poses only, so for a point its tip gets free joints."""
    import pytracik

    robot, urdf, tip = problem.robot, problem.urdf, problem.robot.tip_link
    axes = [] if targets.shape[1] == 7 else ['0 0 1', '0 1 0', '1 0 0'][: 3 if robot.turret else 1]
    for i, axis in enumerate(axes):
        urdf = urdf.replace(
            '</robot>',
            f'<link name="free{i}"/><joint name="free{i}" type="continuous"><axis xyz="{axis}"/>'
            f'<parent link="{tip}"/><child link="free{i}"/></joint></robot>',
        )
        tip = f'free{i}'
    solver = pytracik.TRAC_IK(robot.base_link, tip, urdf, _TIMEOUT, TOLERANCE, pytracik.Speed)
    start = np.append(problem.limits.mean(axis=0), [0.0] * len(axes))

    def solve(goal: list[float], seed: Array) -> Array | None:
        answer = pytracik.ik(solver, seed, *goal)
        return answer[1:] if answer[0] >= 0 else None

    level = robot.orientation(start[: len(robot.joints)]).tolist() if axes else []
    seconds, poses = _timed(solve, [target + level for target in targets.tolist()], start, warm)
    return seconds, poses[:, : len(robot.joints)]


def toolbox(problem: Problem, targets: Array, warm: bool = False) -> Run:
    """Time Robotics Toolbox's ``ik_LM`` on a planar arm, with its own restarts."""
    chain = toolbox_chain(problem.robot.arm)
    chain.qlim = problem.limits
    options = {'mask': np.array([1.0, 1, 1, 0, 0, 0]), 'method': 'wampler', 'k': 1e-4}
    goals = np.tile(np.eye(4), (len(targets), 1, 1))
    goals[:, :3, 3] = targets

    def solve(goal: Array, seed: Array) -> Array:
        answer = chain.ik_LM(goal, q0=seed, joint_limits=True, tol=TOLERANCE**2 / 2, **options)
        return toolbox_pose(answer)

    return _timed(solve, list(goals), problem.limits.mean(axis=0), warm)


def kdl(problem: Problem, targets: Array, warm: bool = False) -> Run:
    """Time ``ChainIkSolverPos_LMA``, which knows no limits."""
    chain = Tree(parse(problem.urdf)).chain(problem.robot.base_link, problem.robot.tip_link)
    joints = [
        ([*j.origin()[:3, 3], *from_matrix(j.origin())], j.kind != 'fixed' and j.axis().tolist())
        for j in chain
    ]
    return ask_kdl(targets, problem.limits.mean(axis=0), warm, joints=joints)


def _timed(
    solve: Callable[[Any, Array], Array | None], goals: list[Any], seed: Array, warm: bool
) -> Run:
    seconds, poses = [], []
    for goal in goals:
        began = time.perf_counter()
        pose = solve(goal, seed)
        seconds.append(time.perf_counter() - began)
        poses.append(np.full(len(seed), np.nan) if pose is None else pose)
        seed = pose if warm and pose is not None else seed
    return np.array(seconds), np.array(poses)
