"""Errors that say where along a path the tip can't go on, and why."""

from __future__ import annotations

import numpy as np

from ...errors import JointLimitError, PlanarArmError, PlanningError, UnreachableError
from ...kernel.numeric import Array
from ...kinematics.joints import Role
from ...kinematics.robot import Robot
from ..request import Target
from .tip_path import TipPath

#: A joint this near to a limit, in radians, is blamed for an arm that is stuck.
_TO_BLAME = 0.1


class JumpError(PlanningError):
    """An arm without limits could keep to a path only if it jumped."""


def no_pose(robot: Robot, where: str, target: Target) -> PlanarArmError | None:
    """Return why a target on a path has no pose within the limits, if it has none."""
    for keeps in False, True:
        try:
            target.solved(robot.keeping_limits if keeps else robot)
        except UnreachableError as error:
            error.message = f'{where}: {error.message}'
            if not keeps:
                return error
            loose = target.solved(robot)
            return JointLimitError(error.message, (*loose.a_outside, *loose.b_outside, '')[0])
    return None


def outside_workspace(robot: Robot, path: TipPath, marks: Array) -> PlanarArmError | None:
    """Return where a path first has no pose within the limits, if any of these marks shows it."""
    for first in np.flatnonzero(~path.solved(robot.keeping_limits, marks).reachable)[:1]:
        finer = np.linspace(marks[max(first - 1, 0)], marks[first], 17)
        mark = finer[~path.solved(robot.keeping_limits, finer).reachable][:1]
        angles = path.angles(mark)
        target = Target(path.points(mark)[0], None if angles is None else angles[0])
        return no_pose(robot, path.place(mark[0]), target)
    return None


def stuck(robot: Robot, place: str, pose: Array) -> PlanningError:
    """Return the error for a place that has poses, though none that follows on from this one."""
    where = f'the tip cannot keep to the path beyond {place}'
    remedy = 'get past that place with plan, which may leave the line'
    rooms = {
        joint: min(pose[i] - joint.lower, joint.upper - pose[i])
        for i, joint in robot.limited
        if joint.role in (Role.TURNS, Role.TURRET) or i == robot.tool_joint
    }
    if not rooms or rooms[joint := min(rooms, key=rooms.__getitem__)] > _TO_BLAME:
        return _jump(robot, f'{where}: the arm would have to jump to another pose there; {remedy}')
    return JointLimitError(
        f'{where}: joint {joint.name!r} would pass its limits, {joint.lower:.6g} to '
        f'{joint.upper:.6g}; {remedy}',
        joint.name,
    )


def wrong_branch(robot: Robot, branch: object) -> PlanningError:
    """Return the error for a path that can be followed, but not to the branch that was named."""
    remedy = "let goal_branch be 'any', or get there with plan"
    return _jump(robot, f'this path cannot end on branch {branch} without a jump; {remedy}')


def _jump(robot: Robot, message: str) -> PlanningError:
    """Return the error for a jump, which limits cause wherever there are any."""
    return JointLimitError(message) if robot.limited else JumpError(message)
