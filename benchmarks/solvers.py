"""Each solver behind one interface: follow a path, and return the seconds taken and the poses."""

import json
import subprocess
import time
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np

from planar_arm_ik import Arm, Robot
from planar_arm_ik.kernel.numeric import Array

Run = tuple[float, Array]


def ours(arm: Arm, targets: Array) -> Run:
    """Time ``Arm.solve``, which gives both branches."""
    points, solve = targets.tolist(), arm.solve
    began = time.perf_counter()
    for x, y in points:
        solve(x, y)
    return time.perf_counter() - began, np.array([solve(x, y).a for x, y in points])


def robot(arm: Arm, targets: Array, keep_limits: bool = False) -> Run:
    """Time ``Robot.solve``, which the node calls, with limits of 3 rad either way."""
    solve = Robot.from_arm(arm).with_limits(-3, 3, keep_limits).solve
    points = np.pad(targets, [(0, 0), (0, 1)]).tolist()
    began = time.perf_counter()
    for point in points:
        solve(point)
    return time.perf_counter() - began, np.array([solve(point).a for point in points])


def kdl(arm: Arm, targets: Array) -> Run:
    """Time ``ChainIkSolverPos_LMA``."""
    points = np.pad(targets, [(0, 0), (0, 1)])
    seconds, poses = ask_kdl(points, _start(arm), True, lengths=arm.lengths)
    return float(seconds.sum()), poses


def ask_kdl(targets: Array, start: Array, warm: bool, **chain: object) -> tuple[Array, Array]:
    """Run ``kdl_peer.py``, and return the seconds and the pose for each target."""
    question = json.dumps(
        {'targets': targets.tolist(), 'start': start.tolist(), 'warm': warm, **chain}
    )
    command = ['/usr/bin/python3', '-I', str(Path(__file__).with_name('kdl_peer.py'))]
    seconds, poses = json.loads(subprocess.check_output(command, input=question, text=True, env={}))
    return np.array(seconds), np.array(poses)


def toolbox(arm: Arm, targets: Array) -> Run:
    """Time Robotics Toolbox's ``ik_LM``."""
    chain = toolbox_chain(arm)
    options = {'mask': np.array([1.0, 1, 1, 0, 0, 0]), 'method': 'wampler', 'k': 1e-4, 'tol': 5e-19}
    goals = np.tile(np.eye(4), (len(targets), 1, 1))
    goals[:, :2, 3] = targets
    return _warm(
        lambda goal, seed: toolbox_pose(chain.ik_LM(goal, q0=seed, joint_limits=False, **options)),
        goals,
        _start(arm),
    )


def ikpy(arm: Arm, targets: Array) -> Run:
    """Time ikpy's ``inverse_kinematics``."""
    from ikpy.chain import Chain
    from ikpy.link import URDFLink

    zero = np.zeros(3)
    links = [
        URDFLink(f'joint{i}', np.array([x, 0, 0]), zero, np.array([0, 0, 1]))
        for i, x in enumerate([0, *arm.lengths[:-1]])
    ]
    links.append(URDFLink('tip', np.array([arm.lengths[-1], 0, 0]), zero, joint_type='fixed'))
    chain = Chain(links, active_links_mask=[True] * len(arm.lengths) + [False])
    seconds, poses = _warm(
        lambda goal, seed: chain.inverse_kinematics(goal, initial_position=seed),
        np.pad(targets, [(0, 0), (0, 1)]),
        np.append(_start(arm), 0),
    )
    return seconds, poses[:, :-1]


def toolbox_chain(arm: Arm) -> Any:
    """Return the arm as Robotics Toolbox describes it."""
    rtb: Any = import_module('roboticstoolbox')
    return rtb.ETS([part for length in arm.lengths for part in (rtb.ET.Rz(), rtb.ET.tx(length))])


def toolbox_pose(result: Any) -> Array:
    """Return the joint values in a result of ``ik_LM``."""
    return np.asarray(result.q if hasattr(result, 'q') else result[0])


def _start(arm: Arm) -> Array:
    return np.full(len(arm.lengths), 2 / len(arm.lengths))


def _warm(solve: Callable[[Array, Array], Array], goals: Array, pose: Array) -> Run:
    poses = []
    began = time.perf_counter()
    for goal in goals:
        poses.append(pose := solve(goal, pose))
    return time.perf_counter() - began, np.array(poses)
