"""What became of one target, and its form as an ``IkState``."""

from __future__ import annotations

import math
from array import array
from enum import IntEnum
from typing import NamedTuple

from geometry_msgs.msg import PoseStamped
from std_msgs.msg import Header

from ...kernel.numeric import Array
from ...kinematics.robot import Robot, RobotSolution
from .interfaces import IkState

__all__ = ['IkState', 'Outcome', 'StateWriter', 'Status', 'has_pose']


class Status(IntEnum):
    """The values are those of ``IkState``; the lower-case names appear in diagnostics."""

    SOLVED = 0
    CLAMPED = 1
    UNREACHABLE = 2
    INVALID = 3
    UNKNOWN_FRAME = 4
    NOT_FOUND = 5


class Outcome(NamedTuple):
    """A status, the solution if there is one, and whatever keeps it from being a plain success."""

    status: Status
    solution: RobotSolution | None = None
    message: str = ''


def has_pose(branch: Array) -> bool:
    """Return whether a branch is a pose. Within joint limits, one of the two may be NaN."""
    return not math.isnan(branch[0])


class StateWriter:
    """Fills one ``IkState`` again and again, since building a message costs more than the IK."""

    def __init__(self, header: Header) -> None:
        self._state = IkState(header=header)
        self._robot: Robot | None = None

    def describe(self, robot: Robot) -> None:
        """Fill in what never changes."""
        self._robot, state = robot, self._state
        state.path_class = int(robot.arm.path_class)
        state.min_reach, state.max_reach = robot.arm.min_reach, robot.arm.max_reach
        state.joint_names = robot.joint_names

    def write(self, target: PoseStamped, outcome: Outcome) -> IkState:
        """Return the message for one target. The next call overwrites it."""
        state, solution = self._state, outcome.solution
        state.target, state.status, state.message = target, int(outcome.status), outcome.message
        if solution is None or self._robot is None:
            state.state_block = 0
            state.branches_coincide = state.a_within_limits = state.b_within_limits = False
            state.branch_a = state.branch_b = array('d')
            state.a_joints_outside_limits = state.b_joints_outside_limits = []
            state.tip.x = state.tip.y = state.tip.z = math.nan
            state.radius = state.plane_distance = state.vital_distance = math.nan
            return state
        state.state_block, state.branches_coincide = int(solution.state), solution.coincide
        state.branch_a = array('d', solution.a.tobytes())
        state.branch_b = array('d', solution.b.tobytes())
        state.a_within_limits, state.b_within_limits = (
            not solution.a_outside,
            not solution.b_outside,
        )
        if self._robot.limited:
            state.a_joints_outside_limits = list(solution.a_outside) if has_pose(solution.a) else []
            state.b_joints_outside_limits = list(solution.b_outside) if has_pose(solution.b) else []
        state.tip.x, state.tip.y, state.tip.z = solution.tip
        state.radius, state.plane_distance = solution.radius, solution.plane_distance
        state.vital_distance = self._robot.arm.vital_distance(solution.radius)
        return state
