"""The info panel's checks, computed from the returned angles and not from the solver's labels."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from ...ideal.arm import Arm
from ...kernel.numeric import Array, wrap
from ...kinematics.plane import Point
from ...kinematics.robot import Robot


def check(
    arm: Arm, poses: list[Array], target: tuple[float, float] | None, slack: float = 0.0
) -> dict[str, Any]:
    """Return the tip's error, the number of poses against Theorem 1, and whether they are apart.

    A value is ``None`` where it cannot be told: with no known target, or with one branch only.
    """
    tips = arm.forward(poses)
    error = max(math.dist(tip, target) for tip in tips) if target else None
    sides = sorted([*arm.lengths, math.hypot(*tips[0])], reverse=True)
    margin = 2 * (sides[1] + sides[2]) - math.fsum(sides)
    expected = 2 if margin > arm.tolerance else 1
    found = separated = None
    if len(poses) == 2:
        # Within the tolerance of a vital radius the two poses differ by about its root.
        threshold = 1e-3 if abs(margin) <= arm.tolerance else 1e-9
        found = 2 if np.abs(wrap(poses[0] - poses[1])).max() > threshold else 1
    if found == 2:
        first, second = np.argsort(arm.lengths, kind='stable')[-2:]
        senses = [math.sin(d[first] - d[second]) for d in np.cumsum(poses, axis=1)]
        separated = expected == 2 and senses[0] * senses[1] < 0
    return {
        'tip_error': error,
        'tip_ok': None if error is None else error <= 2 * (arm.tolerance + slack),
        'found': found,
        'expected': expected,
        'separated': separated,
    }


def check_robot(
    robot: Robot, poses: list[Array], target: Point | None, tool_angle: float | None
) -> dict[str, Any]:
    """Return the errors of the tip and the tool, and whether the poses keep the limits.

    This is for the pairs that Theorem 1 does not count: with limits, a tool angle or a turret.
    """
    error = max(math.dist(tip, target) for tip in robot.forward(poses)) if target else None
    checks = {
        'tip_error': error,
        'tip_ok': None if error is None else error <= 2 * robot.tolerance,
        'within': not any(map(robot.outside_limits, poses)),
        'coincide': len(poses) == 2 and bool(np.abs(wrap(poses[0] - poses[1])).max() <= 1e-9),
    }
    if tool_angle is not None:
        missed = float(np.abs(wrap(robot.tool_angle(poses) - tool_angle)).max())
        checks |= {'angle_error': missed, 'angle_ok': missed <= 1e-9}
    return checks
