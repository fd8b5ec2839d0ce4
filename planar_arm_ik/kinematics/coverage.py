"""How much of the workspace each branch serves within the joint limits."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .arm import Arm
from .robot import Robot


class Coverage(NamedTuple):
    """Shares of the workspace's area, from 0 to 1."""

    a: float
    b: float
    either: float


def coverage(robot: Robot, mirrored: bool) -> Coverage:
    """Return the shares for one handedness. A slide is taken to be within its limits."""
    arm = robot.arm
    if mirrored != arm.mirrored:
        robot = replace(robot, arm=Arm(arm.lengths, arm.posture, mirrored))
    count = min(50_000, 4_000_000 // len(robot.joints))
    # A sunflower spiral covers a ring evenly.
    index = np.arange(count)
    radii = np.sqrt(np.interp(index + 0.5, [0, count], [arm.min_reach**2, arm.max_reach**2]))
    bearings = index * math.pi * (3 - math.sqrt(5))
    solved = robot.solve_located(radii * np.cos(bearings), radii * np.sin(bearings), 0.0 * radii)
    a, b = solved.a_within_limits, solved.b_within_limits
    return Coverage(float(a.mean()), float(b.mean()), float((a | b).mean()))
