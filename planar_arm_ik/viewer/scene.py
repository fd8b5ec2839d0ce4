"""What the page is sent to draw. All geometry is worked out here, in the arm's plane."""

from __future__ import annotations

import math
from typing import Any, TypeAlias

import numpy as np

from ..description.summary import summarise
from ..kinematics.arm import Branch
from ..kinematics.numeric import Array
from ..kinematics.robot import Robot
from ..planning.planner import plan
from ..planning.search import other
from .checks import check
from .curves import radial_curves

Message: TypeAlias = dict[str, Any]

_LONGEST_FILM = 6.0  # s; a slower motion is sped up
_FRAME_RATE = 60
_MOST_POINTS = 30_000  # frames times joints


def arm_message(robot: Robot) -> Message:
    """Describe the arm, with its joint angles against the radius."""
    radii, a, b, joints = radial_curves(robot.arm)
    curves = [
        {'name': robot.turning[joint][1].name, 'a': _rounded(a[..., i]), 'b': _rounded(b[..., i])}
        for i, joint in enumerate(joints)
    ]
    return {'type': 'arm', **summarise(robot), 'radii': radii.tolist(), 'curves': curves}


def solution_message(
    robot: Robot, poses: dict[str, Array], target: tuple[float, float] | None
) -> Message:
    """Describe poses of the robot, by branch, that should put the tip on a target."""
    arm = robot.arm
    angles = {branch: robot.angles(pose)[0] for branch, pose in poses.items()}
    tip = target or tuple(arm.forward(next(iter(angles.values()))).tolist())
    labels = arm.solve(*arm.nearest_reachable(*tip))
    return {
        'type': 'solution',
        'tip': tip,
        'radius': math.hypot(*tip),
        'state': labels.state.name,
        'coincide': labels.coincide,
        'branches': {
            branch: {
                'points': arm.joint_positions(angles[branch]).tolist(),
                'values': pose.tolist(),
                'outside': robot.outside_limits(pose),
            }
            for branch, pose in poses.items()
        },
        'checks': check(arm, list(angles.values()), target),
    }


def switch_message(robot: Robot, x: float, y: float, branch: Branch) -> Message:
    """Film the planner's motion from one branch to the other at a target."""
    point = robot.plane.lift(x, y, 0.0)
    motion = plan(robot, point, point, branch, other(branch), max_velocity=1.5)
    seconds = min(motion.duration, _LONGEST_FILM)
    count = min(round(seconds * _FRAME_RATE), _MOST_POINTS // len(robot.joints)) + 2
    poses = motion.at(np.linspace(0, motion.duration, count))[0]
    frames = robot.arm.joint_positions(robot.angles(poses)[0])
    radii = np.linalg.norm(robot.arm.forward(robot.angles(motion.positions)[0]), axis=1)
    turn = int(np.abs(radii - radii[0]).argmax())
    return {
        'type': 'switch',
        'from': branch,
        'to': other(branch),
        'seconds': seconds,
        'frames': frames.tolist(),
        'turn': motion.times[turn] / motion.duration if motion.duration else 0.0,
        'turn_radius': radii[turn],
    }


def _rounded(angles: Array) -> list[list[float]]:
    return angles.round(4).tolist()
