"""The poses that a motion starts and ends on."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias, cast

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InvalidArmError, JointLimitError, PlanningError, UnreachableError
from ..ideal.arm import Branch, as_poses
from ..kernel.numeric import Array
from ..kinematics.joints import Role
from ..kinematics.robot import Robot, RobotSolution
from .joint_path import SAME_POSE, JointPath
from .request import Target

BRANCHES: tuple[Branch, Branch] = ('a', 'b')
#: A measured pose may be this far past a limit, as an arm at rest often is: radians, and metres.
LIMIT_SLACK, SLIDE_SLACK = 0.1, 0.01
#: Poses by their branch; None for one that is on neither.
Poses: TypeAlias = dict[Branch | None, Array]


class _Preferred(str):
    """A branch that nobody named, so that the other will do if it is ruled out."""


#: The default start. It equals ``'a'``; but a caller who writes ``'a'`` gets A or a refusal.
A_IF_ALLOWED = cast(Branch, _Preferred('a'))


class Origin(NamedTuple):
    """The pose that a motion leaves from; and its branch and target, if it was solved for one."""

    pose: Array
    branch: Branch | None = None
    point: ArrayLike | None = None


class Goal(NamedTuple):
    """A target, and its pose on each branch that the motion may end on."""

    target: Target
    poses: Poses
    solver: Robot  # the robot itself or, where its branches break the limits, `keeping_limits`
    any_pose: bool  # whether a pose on neither branch will do
    exact: bool = False  # whether its one pose is meant as it stands, whole turns and all

    @property
    def pose(self) -> Array:
        """The preferred pose."""
        return next(iter(self.poses.values()))

    def branch_of(self, robot: Robot, pose: Array) -> Branch | None:
        """Return the branch that a pose is on, if any."""
        for branch, own in self.poses.items():
            if math.dist(turned_to(robot, own, pose).tolist(), pose.tolist()) < SAME_POSE:
                return branch
        return None


class Choice(NamedTuple):
    """A joint path, and the branch on which it ends, if it ends on one."""

    path: JointPath
    branch: Branch | None


def other(branch: Branch) -> Branch:
    """Return the other branch."""
    return 'a' if branch == 'b' else 'b'


def goal_branches(start_branch: Branch, goal_branch: str) -> Sequence[Branch]:
    """Return the branches on which a motion may end, the preferred one first."""
    if not (isinstance(start_branch, str) and start_branch in BRANCHES):
        raise PlanningError(f"start_branch must be 'a' or 'b', not {start_branch!r:.40}")
    if not (isinstance(goal_branch, str) and goal_branch in (*BRANCHES, 'any', 'near')):
        raise PlanningError(
            f"goal_branch must be 'a', 'b', 'any' or 'near', not {goal_branch!r:.40}"
        )
    return [b for b in (start_branch, other(start_branch)) if goal_branch in (b, 'any', 'near')]


def origin_on_branch(robot: Robot, target: Target, branch: Branch) -> Origin:
    """Return a start at a target."""
    wanted = BRANCHES if branch is A_IF_ALLOWED else [branch]
    solver, poses = _allowed(robot, target, wanted, 'at the start')
    first, pose = next(iter(poses.items()))
    return Origin(pose, first, target.point if solver is robot else None)


def measured_pose(robot: Robot, pose: ArrayLike) -> Array:
    """Return a start as an array, if it is within the limits or nearly so."""
    values = _one_pose(robot, pose, 'start')
    for joint, value in zip(robot.joints, values.tolist(), strict=True):
        slack = SLIDE_SLACK if joint.role is Role.SLIDES else LIMIT_SLACK
        if max(joint.lower - value, value - joint.upper) > slack:
            raise JointLimitError(
                f'joint {joint.name!r} is at {value:.6g}, more than {slack:g} outside its '
                f'limits, {joint.lower:.6g} to {joint.upper:.6g}; move it back first',
                joint.name,
            )
    return values


def goal_at_pose(robot: Robot, pose: ArrayLike) -> Goal:
    """Return a goal that is given as joint values."""
    values = _one_pose(robot, pose, 'goal')
    for name in robot.outside_limits(values):
        value = values[robot.joint_names.index(name)]
        raise _limit_error(robot, name, f'at the goal, where it is {value:.6g}; keep within them')
    return Goal(Target(robot.forward(values)), {None: values}, robot, any_pose=False, exact=True)


def goal_for(
    robot: Robot, target: Target, branch: str, start: Origin, on_a_line: bool = False
) -> Goal:
    """Return the goal that ``goal_branch`` asks for, with the start's branch first.

    Where the tip keeps to a line, ``'near'`` is the pose that the line leads to.
    """
    wanted = goal_branches(start.branch or 'a', branch)
    # A turret keeps its bearing on its own axis, and a wrist takes the nearest turn.
    after = robot.solution_at(start.pose) if robot.turret or target.has_tool else None
    solver, poses = _allowed(robot, target, wanted, 'at the goal', after)
    goal = Goal(target, poses, solver, branch == 'any')
    if branch != 'near':
        return goal
    pose = nearest_like(robot, goal.pose, target, start.pose)
    return Goal(target, {goal.branch_of(robot, pose): pose}, solver, on_a_line, not on_a_line)


def nearest_like(robot: Robot, pose: Array, target: Target, near: Array) -> Array:
    """Return the pose nearest to another, of those that meet a target as this one does."""
    angle = None if target.tool_angle is None else float(robot.tool_angle(pose))
    orientation = None if target.orientation is None else robot.orientation(pose)
    found = robot.near_solver.solve_from(near, robot.forward(pose), angle, orientation, None, True)
    meets = found.position_error <= robot.arm.tolerance and found.orientation_error < 1e-7
    return found.values if meets else turned_to(robot, pose, near)


def turned_to(robot: Robot, values: Array, near: Array) -> Array:
    """Return the equivalent pose nearest to another, within the limits where it can be."""
    joints = zip(robot.joints, values.tolist(), near.tolist(), robot.periodic.tolist(), strict=True)
    return np.array(
        [
            joint.settle(value, to) if turns and joint.role in (Role.TURNS, Role.TURRET) else value
            for joint, value, to, turns in joints
        ]
    )


def with_exact_ends(robot: Robot, path: JointPath, start: Array, goal: Array) -> JointPath:
    """Make a path run from exactly this pose to exactly that one, give or take whole turns."""
    poses = path.poses + (turned_to(robot, path.poses[0], start) - path.poses[0])
    goal = goal + math.tau * np.rint((poses[-1] - goal) / math.tau) * robot.periodic
    if len(poses) == 1:
        return JointPath.line(start, goal if abs(goal - start).max() > 1e-10 else start)
    for row, pose in (0, start), (-1, goal):
        if math.dist(poses[row], pose) < SAME_POSE / 2:
            poses[row] = pose
    middle = JointPath(poses, path.tangents)
    return JointPath.line(start, poses[0]).then(middle).then(JointPath.line(poses[-1], goal))


def _allowed(
    robot: Robot,
    target: Target,
    wanted: Sequence[Branch],
    where: str,
    after: RobotSolution | None = None,
) -> tuple[Robot, Poses]:
    """Return the pose within the limits of each wanted branch that has one, and who solved it."""
    if poses := within_limits(target.solved(robot, after), wanted):
        return robot, poses
    remedy = f'use branch {other(wanted[0])}'
    if not robot.keep_limits:
        try:
            if poses := within_limits(target.solved(robot.keeping_limits, after), wanted):
                return robot.keeping_limits, poses
        except (UnreachableError, InvalidArmError) as cause:
            remedy = str(cause)
    names = getattr(target.solved(robot.ignoring_limits), f'{wanted[0]}_outside')
    if not names:
        raise JointLimitError(f'branch {wanted[0]} has no pose within the limits {where}; {remedy}')
    raise _limit_error(robot, names[0], f'{where}, on branch {wanted[0]}; {remedy}')


def _limit_error(robot: Robot, name: str, rest: str) -> JointLimitError:
    """Return the error for a joint outside its limits, given where that is and what to do."""
    joint = robot.joints[robot.joint_names.index(name)]
    limits = f'{joint.lower:.6g} to {joint.upper:.6g}'
    return JointLimitError(f'joint {name!r} is outside its limits, {limits}, {rest}', name)


def within_limits(solution: RobotSolution, wanted: Sequence[Branch]) -> Poses:
    """Return the pose of each wanted branch that is within the limits."""
    return {b: getattr(solution, b) for b in wanted if not getattr(solution, f'{b}_outside')}


def _one_pose(robot: Robot, pose: ArrayLike, what: str) -> Array:
    values = as_poses(pose, len(robot.joints))
    if values.ndim != 1 or not all(abs(value) < 1e9 for value in values.tolist()):
        raise InvalidArmError(f'the {what} must be one pose of finite numbers, not {pose!r:.80}')
    return values
