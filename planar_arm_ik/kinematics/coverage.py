"""How much of the workspace each branch serves within the joint limits."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..ideal.arm import Arm
from ..kernel.numeric import Array, Complex, Mask
from ..spelling import spell
from .joints import LIMIT_TOLERANCE
from .pairs import IdealPair
from .solvable import Solvable
from .workspace import arm_workspace

#: The workspace of an arm with more links takes seconds to measure, too long for a passing remark.
_MAX_MEASURED = 50


class Coverage(NamedTuple):
    """Shares of the workspace's area, from 0 to 1."""

    a: float
    b: float
    either: float


def coverage(robot: Solvable, mirrored: bool) -> Coverage:
    """Return the shares of the whole ring that the paper's pair serves, for one handedness."""
    arm, robot = robot.arm, robot.ignoring_limits
    if mirrored != arm.mirrored:
        robot = replace(robot, arm=Arm(arm.lengths, arm.posture, mirrored))
    ring = np.array([[arm.min_reach, arm.max_reach, -math.pi, math.pi]])
    return _served(robot, _spread(robot, ring))


def workspace_coverage(robot: Solvable) -> Coverage:
    """Return the shares of the true workspace, which is all that the limits let the tip reach."""
    points = _spread(robot, arm_workspace(robot).sectors)
    pair = robot.keeping_limits.point_solver.pair
    if not isinstance(pair, IdealPair):  # the sectors' corners stick out a little
        points = points[pair.reaches(points)]
    return _served(robot, points)


def keep_limits_advice(robot: Solvable) -> str:
    """Return a sentence on what it costs that ``keep_limits`` is off, if it costs anything."""
    if robot.keep_limits or not any(joint.limited for _, joint in robot.turning):
        return ''
    if len(robot.turning) > _MAX_MEASURED:
        cost = 'part of the reachable workspace may get'
    elif (lost := 1 - workspace_coverage(robot).either) >= 0.0005:
        cost = f'{lost:.1%} of the reachable workspace gets'
    else:
        return ''
    remedy = spell('keep_limits', True)
    return f'{cost} no branch within the joint limits; set {remedy} to serve all of it'


def _spread(robot: Solvable, sectors: Array) -> Complex:
    """Sample sectors of the arm's plane evenly."""
    count = min(50_000, 4_000_000 // len(robot.joints))
    inner, outer, start, end = sectors.T
    areas = np.cumsum([0.0, *((outer**2 - inner**2) * (end - start))])
    if not areas[-1]:
        return np.empty(0, complex)
    # A sunflower spiral covers a ring evenly, and a piece of one too.
    index = np.arange(count)
    place = np.interp((index + 0.5) / count * areas[-1], areas, np.arange(len(areas)))
    row, share = place.astype(int), place % 1
    radii = np.sqrt(inner[row] ** 2 + share * (outer[row] ** 2 - inner[row] ** 2))
    bearings = start[row] + (end - start)[row] * (index * (3 - math.sqrt(5)) / 2 % 1)
    return np.asarray(radii * np.exp(1j * bearings))


def _served(robot: Solvable, points: Complex) -> Coverage:
    """Solve points of the arm's plane. A slide or a turret counts as within its limits."""
    if not len(points):
        return Coverage(1.0, 1.0, 1.0)
    solved = robot.point_solver.pair.solve_many(points.real, points.imag, 0.0)
    a, b = (_is_within(robot, robot.values(angles, 0.0)) for angles in solved[:2])
    return Coverage(float(a.mean()), float(b.mean()), float((a | b).mean()))


def _is_within(robot: Solvable, poses: Array) -> Mask:
    """Return which poses have a whole turn of each planar joint within its limits."""
    within = np.asarray(~np.isnan(poses).any(axis=1))
    poses = np.nan_to_num(poses)  # NumPy 1.21 warns of the remainder of NaN
    for i, joint in robot.turning:
        if joint.span.limited:
            within &= (poses[:, i] - joint.lower + LIMIT_TOLERANCE) % joint.period <= (
                joint.upper - joint.lower + 2 * LIMIT_TOLERANCE
            )
    return within & all(robot.joints[i].allows(value) for i, value in robot.held.items())
