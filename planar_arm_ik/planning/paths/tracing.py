"""Turn a course of the tip into a joint path, for any robot, or say where that fails.

The first try keeps to a branch. Where a seam or a limit cuts every branch, the arm feels its way
instead: each pose is the nearest to the one before, which a spare joint often makes possible.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from ...collision.link_chain import Chain
from ...errors import PlanarArmError
from ...ideal.arm import Branch
from ...kernel.numeric import Array, Indices, Mask, unwrap, wrap
from ...kinematics.joints import Role
from ...kinematics.robot import Robot
from ..endpoints import Choice, Goal, Origin, with_exact_ends
from ..joint_path import JointPath
from . import polar_sampling as sampling
from . import refusals
from .projection import pulled
from .tip_path import Course

#: Marks nearer to each other than this are not told apart: motion between them is a jump.
_FINEST = 1e-9
#: The effort between the first samples of a course, and between the steps of a felt way.
_STRIDE = 0.015
_MOST_STEPS = 3000
#: A start this near to a branch, in radians, can usually join it while the tip moves on.
_NEAR_BRANCH = 0.5
#: A felt way eases a joint off its limit from this near, in radians.
_LIMIT_ZONE = 0.4


class _BlockedError(Exception):
    """One try got as far as a mark and a pose, and no further."""

    def __init__(self, mark: float, pose: Array) -> None:
        self.mark, self.pose = mark, pose


def with_room_to_turn(robot: Robot, course: Course, start: Origin, goal: Goal) -> Origin:
    """Return a start in the nearest whole turns from which its branch keeps within the limits."""
    marks = sampling.subdivided(
        np.arange(course.last + 1.0), np.ceil(course.efforts / _STRIDE).clip(1).astype(int)
    )
    poses = getattr(course.solved(goal.solver, marks), start.branch or 'a')
    poses = course.rolled(marks, poses)[~np.isnan(poses[:, 0])]
    poses, pose = unwrap(np.vstack([start.pose, poses])), start.pose.copy()
    for i, joint in robot.limited:
        fewest = np.ceil((joint.lower - 1e-9 - poses[:, i].min()) / math.tau)
        most = np.floor((joint.upper + 1e-9 - poses[:, i].max()) / math.tau)
        if fewest <= most and joint.role is not Role.SLIDES:
            pose[i] += math.tau * min(max(0.0, fewest), most)
    return Origin(pose, start.branch)


class Tracer:
    """The ways from a pose along a course to a goal."""

    def __init__(
        self, robot: Robot, course: Course, start: Array, goal: Goal, check_in: Callable[[], None]
    ) -> None:
        self._robot, self._chain, self._check_in = robot, Chain(robot), check_in
        self._course, self._start, self._goal = course, start, goal
        aims = course.rolls or (goal.target.has_tool and robot.tool.is_wrist)
        #: The joints that the course does not move, which go evenly to their values at the goal.
        self._idle = [i for i in robot.held if not (aims and i == robot.tool_joint)]
        self._turns = np.array([joint.role is not Role.SLIDES for joint in robot.joints])
        self._turns[[i for i in robot.held if i != robot.tool_joint]] = False
        parts = np.ceil(course.efforts / _STRIDE).clip(math.ceil(8 / course.last)).astype(int)
        self._marks = sampling.subdivided(np.arange(course.last + 1.0), parts)
        self._furthest = _BlockedError(0.0, start)

    def on_branches(self, from_afar: bool = False) -> Iterator[Choice]:
        """Yield the way along each branch that has one, the branch nearest to the start first.

        If an end is off the branch, the difference fades in or out along the way. That seldom works
        for a large one, which is tried only ``from_afar``.
        """
        solved = self._course.solved(self._goal.solver, self._marks[[0, -1]])
        offsets, most = {}, math.inf if from_afar else _NEAR_BRANCH
        for branch, end in self._goal.poses.items():
            offset = np.array([self._start, end]) - getattr(solved, branch)
            offset = np.where(self._turns, wrap(offset), offset)
            if abs(offset[:, self._chain.turning]).max() < most:
                offsets[branch] = offset
        for branch in sorted(offsets, key=lambda b: abs(offsets[b][0]).max().round(6)):
            poses_at = partial(self._on_branch, branch, offsets[branch])
            if path := self._sampled(poses_at, self._goal.poses[branch]):
                yield Choice(path, branch)

    def felt(self) -> Choice:
        """Return the way of the nearest poses, or raise an error that says where it ends."""
        try:
            marks, steps = self._steps()
        except _BlockedError as blocked:
            raise self._refusal(max(blocked, self._furthest, key=lambda b: b.mark)) from None

        def poses_at(finer: Array) -> Array:
            seeds = np.column_stack([np.interp(finer, marks, column) for column in steps.T])
            return self._on_course(finer, seeds)

        branch = self._goal.branch_of(self._robot, steps[-1])
        if not (path := self._sampled(poses_at, steps[-1])):
            raise self._refusal(self._furthest)
        if not (branch or self._goal.any_pose):
            raise refusals.jump(
                self._robot,
                f'this path cannot end on branch {next(iter(self._goal.poses))} without a jump; '
                "let goal_branch be 'any', or get there with plan",
            )
        return Choice(path, branch)

    def _on_branch(self, branch: Branch, offsets: Array, marks: Array) -> Array:
        poses = getattr(self._course.solved(self._goal.solver, marks), branch)
        self._check(marks, poses, np.isfinite(poses[:, 0]))
        poses += offsets[0] + marks[:, None] / marks[-1] * (offsets[1] - offsets[0])
        poses = np.where(self._turns, unwrap(np.vstack([self._start, poses]))[1:], poses)
        if abs(offsets).max() > 1e-7 or self._course.rolls:
            return self._on_course(marks, poses)
        inside = self._robot.clipped(poses)
        self._check(marks, inside, abs(inside - poses).max(axis=1) <= 1e-7)
        return inside

    def _on_course(self, marks: Array, seeds: Array) -> Array:
        """Return the poses on the course that are nearest to some others."""
        course = self._course
        points, angles = course.points(marks), course.angles(marks)
        # The roll depends on the turret; and the turret on the roll, if the tip is off its axis.
        for _ in range(1 if not course.rolls else 8 if any(self._robot.tool.lever) else 2):
            rolled = course.rolled(marks, seeds)
            seeds, arrived = pulled(self._chain, rolled, points, angles, rounds=40)
        if course.rolls:
            arrived &= abs(seeds - rolled)[:, self._robot.tool.index] < 1e-6
        self._check(marks, seeds, arrived)
        return seeds

    def _steps(self) -> tuple[Array, Array]:
        """Return marks, and for each a pose that is near to the one before."""
        chain, course = self._chain, self._course
        done = np.append(0.0, np.cumsum(course.efforts + 1e-9))
        count = min(max(math.ceil(done[-1] / _STRIDE), 8), _MOST_STEPS)
        marks = np.interp(np.linspace(0, done[-1], count + 1), done, np.arange(course.last + 1.0))
        zone = np.minimum(_LIMIT_ZONE, (chain.upper - chain.lower) / 2) * chain.swings.any(axis=1)
        ease = min(8 * done[-1] / count, 0.2)
        poses, idle = [self._start], self._idle
        change = (next(iter(self._goal.poses.values())) - self._start)[idle]
        for mark in marks[1:, None]:
            self._check_in()
            pose = poses[-1]
            seed = pose + ease * (np.clip(pose, chain.lower + zone, chain.upper - zone) - pose)
            seed[idle] = self._start[idle] + mark / course.last * change
            poses.append(self._on_course(mark, seed[None])[0])
        return marks, np.array(poses)

    def _sampled(self, poses_at: Callable[[Array], Array], end: Array) -> JointPath | None:
        """Return a path that keeps the tip on the course, or note how far one gets."""
        try:
            path = sampling.refined(self._robot, self._marks, partial(self._look, poses_at))
            last = path.poses[-1]
            path = with_exact_ends(self._robot, path, self._start, end)
            # A limit may have pushed the path to another pose than the one that it was to end on.
            strayed = abs(path.poses[-1] - last).max() > 1e-4
            if strayed or self._robot.outside_limits(path.poses[-1]):
                raise _BlockedError(0.0, self._start)
        except _BlockedError as blocked:
            self._furthest = max(blocked, self._furthest, key=lambda b: b.mark)
            return None
        return path.kept_within(self._chain.lower, self._chain.upper).passable()

    def _look(
        self, poses_at: Callable[[Array], Array], marks: Array
    ) -> tuple[JointPath, Indices, Array]:
        """Return what ``sampling.refined`` asks for."""
        self._check_in()
        if len(marks) > 2000 + 60 * len(self._marks):  # the poses scatter, and will never settle
            raise _BlockedError(0.0, self._start)
        robot, poses = self._robot, poses_at(marks)
        whole = marks == np.floor(marks)
        self._check(marks[whole], poses[whole], self._course.oriented(poses[whole]))
        kept, corners = sampling.distinct(poses, whole)
        if len(kept) < 2:
            return JointPath.line(poses[0], poses[0]), kept, np.zeros(0)
        widths = np.diff(marks)[kept[1:] - 1]
        jumps = widths < _FINEST
        path = JointPath.through(poses[kept], corners)
        path.tangents[:-1][jumps] = path.tangents[1:][jumps] = 0.0
        path = path.kept_within(self._chain.lower, self._chain.upper)
        # A jump is harmless if it leaves the tip where it is, as a turn on a turret's axis does.
        for i in np.flatnonzero(jumps):
            tips = robot.forward(np.linspace(path.poses[i], path.poses[i + 1], 17))
            strays = np.linalg.norm(tips - tips[0], axis=1).max() / robot.arm.max_reach
            if strays > sampling.PATH_TOLERANCE / 2:
                raise _BlockedError(marks[kept[i + 1]], path.poses[i])
        needs = sampling.needs(robot, path, every_joint=True)
        # Cut what may be a seam into many parts, to find that out soon.
        suspect = needs > np.where(widths < 1e-4, 1, 4)
        return path, kept, np.where(jumps, 0.0, np.where(suspect, 16.0, needs))

    def _check(self, marks: Array, poses: Array, good: Mask) -> None:
        if not good.all():
            first = int(good.argmin())
            raise _BlockedError(marks[first], poses[first - bool(np.isnan(poses[first, 0]))])

    def _refusal(self, blocked: _BlockedError) -> PlanarArmError:
        """Say where the course leaves the workspace or, if it does not, where the arm is stuck."""
        robot, course, marks = self._robot, self._course, np.union1d(self._marks, [blocked.mark])
        outside = refusals.outside_workspace(robot, course, marks)
        return outside or refusals.stuck(robot, course.place(blocked.mark), blocked.pose)
