"""Turn a path of the tip into a joint path, for any robot, or say where that fails.

The first try keeps to a branch. Where a seam or a limit cuts every branch, the next is a
*continuation*: each pose is the nearest to the one before, which a spare joint often allows.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from ...errors import PlanarArmError
from ...ideal.arm import Branch
from ...kernel.numeric import Array, Indices, Mask, unwrap, wrap
from ..endpoints import Choice, Goal, Origin, with_exact_ends
from ..joint_path import JointPath
from ..projection import Projection
from ..request import Job
from . import refusals, sampling
from .tip_path import STRIDE, TipPath, gauge_of, joint_units

#: Marks nearer to each other than this are not told apart: motion between them is a jump.
_FINEST = 1e-9
_MOST_STEPS = 3000
#: A start this near to a branch, in radians, can usually join it while the tip moves on.
_NEAR_BRANCH = 0.5
#: A continuation eases a joint off its limit from this near, in radians.
_LIMIT_ZONE = 0.4


class _BlockedError(Exception):
    """One try got as far as a mark and a pose, and no further."""

    def __init__(self, mark: float, pose: Array) -> None:
        self.mark, self.pose = mark, pose


class Tracer:
    """The joint paths along one path of the tip, which ends at a goal."""

    def __init__(self, job: Job, path: TipPath, goal: Goal) -> None:
        robot = self._robot = job.robot
        self._job, self.path, self.goal, self.units = job, path, goal, joint_units(robot)
        self.limits, self._marks = (robot.lower_limits, robot.upper_limits), path.marks()
        joints, tool = np.arange(len(robot.joints)), robot.tool_joint
        held = np.isin(joints, list(robot.held))
        #: The joints that place the tip, and the tool if it is to have an angle.
        self.movable = ~held | (joints == tool) & (goal.target.has_tool and not robot.tool.rolls)
        #: The joints that the path does not move, which go evenly to their values at the goal.
        self.idle = ~self.movable & ~((joints == tool) & path.rolls)
        self._turns = robot.periodic & (~held | (joints == tool))
        self._links = np.isin(joints, [i for i, _ in robot.turning])
        self._projection, self._furthest = Projection(robot), _BlockedError(0.0, goal.pose)

    @property
    def has_spare_joint(self) -> bool:
        """Whether endlessly many poses put the tip, and the tool, at one place."""
        needed = 2 + (not self._robot.mount.projects) + self.goal.target.has_tool
        return bool(self.movable.sum() > needed or self._robot.carriage)

    def check_in(self, mark: float) -> None:
        """Tell the caller that a mark has been reached, who may end the work by raising."""
        self._job.check_in(0.2 + 0.6 * mark / self.path.last)

    def with_room_to_turn(self, start: Origin) -> Origin:
        """Return a start in the nearest whole turns from which its branch keeps the limits."""
        poses = getattr(self.path.solved(self.goal.solver, self._marks), start.branch or 'a')
        poses = self.path.rolled(self._marks, poses)[~np.isnan(poses[:, 0])]
        poses = unwrap(np.vstack([start.pose, poses]))
        fewest = np.ceil((self.limits[0] - 1e-9 - poses.min(axis=0)) / math.tau)
        most = np.floor((self.limits[1] + 1e-9 - poses.max(axis=0)) / math.tau)
        turns = np.where(self._turns & (fewest <= most), np.clip(0.0, fewest, most), 0.0)
        return start._replace(pose=start.pose + math.tau * turns) if turns.any() else start

    def on_branches(self, start: Array, from_afar: bool = False) -> Iterator[Choice]:
        """Yield the path along each branch that has one, the branch nearest to the start first.

        If an end is off the branch, the difference fades in or out along the way. That seldom works
        for a large one, which is tried only ``from_afar``.
        """
        solved = self.path.solved(self.goal.solver, self._marks[[0, -1]])
        offsets, most = {}, math.inf if from_afar else _NEAR_BRANCH
        for branch, end in self.goal.poses.items():
            offset = np.array([start, end]) - getattr(solved, branch or 'a')
            offset = np.where(self._turns, wrap(offset), offset)
            if branch and abs(offset[:, self._links]).max() < most:
                offsets[branch] = offset
        for branch in sorted(offsets, key=lambda b: abs(offsets[b][0]).max().round(6)):
            poses_at = partial(self._on_branch, start, branch, offsets[branch])
            if path := self._sampled(poses_at, start, self.goal.poses[branch]):
                yield Choice(path, branch)

    def continued(self, start: Array) -> Iterator[Choice]:
        """Yield the path of the nearest poses, if there is one."""
        done = np.append(0.0, np.cumsum(self.path.efforts + 1e-9))
        count = min(max(math.ceil(done[-1] / STRIDE), 8), _MOST_STEPS)
        marks = np.interp(np.linspace(0, done[-1], count + 1), done, np.arange(len(done)))
        lower, upper = self.limits
        zone = np.minimum(_LIMIT_ZONE, (upper - lower) / 2) * self._links
        poses, ease = [start], min(8 * done[-1] / count, 0.2)
        try:
            for mark in marks[1:, None]:
                self.check_in(mark[0])
                seed = poses[-1] + ease * (poses[-1].clip(lower + zone, upper - zone) - poses[-1])
                poses.append(self._on_path(mark, self.idled(seed, start, mark[0])[None])[0])
        except _BlockedError as blocked:
            self.note(blocked.mark, blocked.pose)
        else:
            yield from self.through(marks, np.array(poses))

    def through(self, marks: Array, poses: Array) -> Iterator[Choice]:
        """Yield the path that keeps near to a pose at each of some marks, if there is one."""

        def poses_at(finer: Array) -> Array:
            seeds = np.column_stack([np.interp(finer, marks, column) for column in poses.T])
            return self._on_path(finer, seeds)

        if path := self._sampled(poses_at, poses[0], poses[-1]):
            yield Choice(path, self.goal.branch_of(self._robot, poses[-1]))

    def idled(self, poses: Array, starts: Array, mark: float) -> Array:
        """Return the poses, with the idle joints as far from the starts as is due at a mark."""
        return np.where(
            self.idle, starts + mark / self.path.last * (self.goal.pose - starts), poses
        )

    def projected(self, marks: Array, seeds: Array, rounds: int = 40) -> tuple[Array, Mask]:
        """Return the poses on the tip's path nearest to some others, and which were found."""
        path, tool = self.path, self._robot.tool
        points, angles = path.points(marks), path.angles(marks)
        # The roll depends on the turret; and the turret on the roll, if the tip is off its axis.
        for _ in range(1 if not path.rolls else 8 if any(tool.lever) else 2):
            rolled = path.rolled(marks, seeds)
            seeds, arrived = self._projection.pulled(rolled, self.movable, points, angles, rounds)
        if path.rolls:
            arrived &= abs(seeds - rolled)[:, tool.index] < 1e-6
        return seeds, arrived

    def note(self, mark: float, pose: Array) -> None:
        """Remember where a try ended, if none has got further."""
        if mark >= self._furthest.mark:
            self._furthest = _BlockedError(mark, pose)

    def outside_workspace(self) -> PlanarArmError | None:
        """Return where the path first has no pose within the limits, if that is known."""
        marks = np.union1d(self._marks, [self._furthest.mark])
        return refusals.outside_workspace(self._robot, self.path, marks)

    def refusal(self) -> PlanarArmError:
        """Say where the path leaves the workspace or, if it does not, where the arm was stuck."""
        where, pose = self.path.place(self._furthest.mark), self._furthest.pose
        return self.outside_workspace() or refusals.stuck(self._robot, where, pose)

    def _on_branch(self, start: Array, branch: Branch, offsets: Array, marks: Array) -> Array:
        poses = getattr(self.path.solved(self.goal.solver, marks), branch)
        _check(marks, poses, np.isfinite(poses[:, 0]))
        poses += offsets[0] + marks[:, None] / marks[-1] * (offsets[1] - offsets[0])
        poses = np.where(self._turns, unwrap(np.vstack([start, poses]))[1:], poses)
        if abs(offsets).max() > 1e-7 or self.path.rolls:
            return self._on_path(marks, poses)
        inside = poses.clip(*self.limits)
        _check(marks, inside, abs(inside - poses).max(axis=1) <= 1e-7)
        return np.asarray(inside)

    def _on_path(self, marks: Array, seeds: Array) -> Array:
        poses, arrived = self.projected(marks, seeds)
        _check(marks, poses, arrived)
        return poses

    def _sampled(
        self, poses_at: Callable[[Array], Array], start: Array, end: Array
    ) -> JointPath | None:
        """Return a path that keeps the tip on its own, or note how far one gets."""
        try:
            path = sampling.refined(self._marks, partial(self._look, poses_at))
            last = path.poses[-1]
            path = with_exact_ends(self._robot, path, start, end)
            # A limit may have pushed the path to another pose than the one that it was to end on.
            strayed = abs(path.poses[-1] - last).max() > 1e-4
            if strayed or self._robot.outside_limits(path.poses[-1]):
                raise _BlockedError(0.0, start)
        except _BlockedError as blocked:
            self.note(blocked.mark, blocked.pose)
            return None
        return path.kept_within(*self.limits).passable()

    def _look(
        self, poses_at: Callable[[Array], Array], marks: Array
    ) -> tuple[JointPath, Indices, Array]:
        """Return what ``sampling.refined`` asks for."""
        self.check_in(0.0)
        robot, poses = self._robot, poses_at(marks)
        if len(marks) > 2000 + 60 * len(self._marks):  # the poses scatter, and will never settle
            raise _BlockedError(0.0, poses[0])
        _check(marks, poses, self.path.oriented(marks, poses))
        kept, corners = sampling.distinct(poses, self.path.corners(marks))
        path, widths = JointPath.through(poses[kept], corners), np.diff(marks)[kept[1:] - 1]
        jumps = widths < _FINEST
        # A jump is harmless if it leaves the tip where it is, as a turn on a turret's axis does.
        for i in jumps.nonzero()[0]:
            tips = robot.forward(np.linspace(path.poses[i], path.poses[i + 1], 17))
            strays = np.linalg.norm(tips - tips[0], axis=1).max() / robot.arm.max_reach
            if strays > self._job.fineness.error / 2:
                raise _BlockedError(marks[kept[i + 1]], path.poses[i])
            path.tangents[i : i + 2] = 0.0
        path = JointPath(path.poses, path.tangents).kept_within(*self.limits)
        needs = gauge_of(robot, self._job.fineness, every_joint=True).needs(
            path, np.zeros(len(widths))
        )
        # Cut what may be a seam into many parts, to find that out soon.
        suspect = needs > np.where(widths < 1e-4, 1, 4)
        return path, kept, np.where(jumps, 0.0, np.where(suspect, 16.0, needs))


def _check(marks: Array, poses: Array, good: Mask) -> None:
    if not good.all():
        first = int(good.argmin())
        raise _BlockedError(marks[first], poses[first - bool(np.isnan(poses[first, 0]))])
