"""A planar arm placed in space: on a fixed plane, a slide or a turret, with a tool and limits."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InvalidArmError, InvalidTargetError, JointLimitError, UnreachableError
from ..ideal.arm import Arm
from ..ideal.classification import State
from ..kernel.numeric import Array
from ..spelling import spell
from .coverage import keep_limits_advice
from .earlier import Earlier
from .failures.refusals import resolve
from .joints import Limits, named_joints, read_limits, with_limits
from .near.records import NearSolution
from .near.solver import NearSolver
from .plane import Point
from .solutions import RobotSolution, RobotSolutions
from .solvable import read_batch
from .stages import answers
from .stages.answers import solve_one
from .stages.mounts import AT_BASE

__all__ = ['AT_BASE', 'Robot', 'RobotSolution', 'RobotSolutions', 'as_robot']


@dataclass(frozen=True, eq=False)
class Robot(Earlier):
    """The inverse kinematics of a :class:`Body`, from ``load_urdf`` or :meth:`from_arm`."""

    @classmethod
    def from_arm(cls, arm: Arm, joint_names: Sequence[str] | None = None) -> Robot:
        """Return the arm as a robot in the xy plane, with unlimited joints."""
        return cls(arm, named_joints(joint_names, len(arm.lengths)))

    def with_limits(self, lower: Limits, upper: Limits, keep_limits: bool | None = None) -> Robot:
        """Return this robot with other limits: a number for each joint, or one for all.

        None is no limit. With ``keep_limits`` it solves within them; by default, if this one does.
        """
        lower = read_limits(lower, len(self.joints), -math.inf)
        upper = read_limits(upper, len(self.joints), math.inf)
        if not len(lower) == len(upper) == len(self.joints):
            raise InvalidArmError(
                f'there are {len(lower)} lower and {len(upper)} upper limits for '
                f'{len(self.joints)} joints; give one of each for every joint'
            )
        joints, notes = zip(*map(with_limits, self.joints, lower, upper), strict=True)
        warnings = dict.fromkeys([*self.warnings, *(note for some in notes for note in some)])
        keep = self.keep_limits if keep_limits is None else bool(keep_limits)
        return replace(self, joints=joints, warnings=tuple(warnings), keep_limits=keep).prepared()

    def prepared(self) -> Robot:
        """Check the held joints, and build the solver now, so that no target waits for that."""
        for i, value in self.held.items():
            if self.keep_limits and not self.joints[i].allows(value):
                name, lower, upper = self.joints[i].name, self.lower_limits[i], self.upper_limits[i]
                raise InvalidArmError(
                    f'joint {name!r} is held at {value:g}, outside its limits of {lower:g} to '
                    f'{upper:g}; hold it within them'
                )
        _ = self.point_solver
        return self

    def solve(
        self,
        point: ArrayLike,
        *,
        clamp: bool = False,
        after: RobotSolution | None = None,
        tool_angle: float | None = None,
        orientation: ArrayLike | None = None,
    ) -> RobotSolution:
        """Return both branches for a point in the base frame.

        Without a slide or a turret, the point is projected on the arm's plane.

        Args:
            point: ``(x, y, z)``, or ``(x, y)`` for an arm that is parallel to the xy plane.
            clamp: go to the nearest reachable point, instead of raising ``UnreachableError``.
            after: an earlier solution, whose turns and bearing this one continues.
            tool_angle: the tool's angle in the arm's plane, in radians; see ``tool_angle_name``.
            orientation: the tip link's, as ``(x, y, z, w)``. The arm meets the part that it can,
                and the solution's ``orientation_error`` is the angle that remains.

        Raises:
            UnreachableError: no pose does it. A subclass tells if limits or the angle are why.
            InvalidTargetError: a number is not finite, or no joint is spare for the angle.
        """
        if tool_angle is None:  # as solver_for would, without the cost of a call
            solver = self.point_solver if orientation is None else self.pose_solver
        else:
            solver = self.solver_for(tool_angle, orientation)
        found = solve_one(solver, point, tool_angle, orientation, after, clamp)
        if isinstance(found, RobotSolution):
            return found
        result = resolve(self, solver, found, after, clamp)
        if isinstance(result, RobotSolution):
            return result
        raise result

    def solve_each(
        self,
        points: Sequence[ArrayLike],
        *,
        clamp: bool = False,
        orientations: Sequence[ArrayLike | None] | Array | None = None,
    ) -> list[RobotSolution | UnreachableError]:
        """Return what :meth:`solve` would return or raise for each point.

        Give no orientations, or one for each point. An invalid target raises as it does there.
        """
        given = [None] * len(points) if orientations is None else orientations
        if len(given) != len(points) or len({wanted is None for wanted in given}) > 1:
            raise InvalidTargetError(f'give one orientation for each of the {len(points)} points')
        results: list[RobotSolution | UnreachableError] = []
        for point, orientation in zip(points, given, strict=True):
            try:
                results.append(self.solve(point, clamp=clamp, orientation=orientation))
            except UnreachableError as error:
                results.append(error.with_traceback(None))
        return results

    def solve_many(
        self,
        points: ArrayLike,
        *,
        tool_angles: ArrayLike | None = None,
        orientations: ArrayLike | None = None,
    ) -> RobotSolutions:
        """Solve an ``(m, 3)`` array of points as :meth:`solve` would, with NaN for its refusals.

        Give one tool angle or orientation for all the points, or one for each.
        """
        solver, rows, wanted = read_batch(self, points, tool_angles, orientations)
        return answers.solve_many(solver, rows, wanted, self.position_error > 0, None)

    def nearest(
        self,
        point: ArrayLike,
        pose: ArrayLike,
        *,
        tool_angle: float | None = None,
        orientation: ArrayLike | None = None,
    ) -> Array:
        """Return one answer: the values of the branch within the limits that is nearest to a pose.

        Raises:
            JointLimitError: without ``keep_limits``, both branches are outside the limits.
        """
        after = self.solution_at(pose)
        found = self.solve(point, after=after, tool_angle=tool_angle, orientation=orientation)
        allowed = [
            q for q, out in ((found.a, found.a_outside), (found.b, found.b_outside)) if not out
        ]
        if not allowed:
            name = found.a_outside[0]
            advice = (
                keep_limits_advice(self) or f'set {spell("keep_limits", True)} to solve within them'
            )
            raise JointLimitError(
                f'both branches are outside the limits, A at joint {name!r}; {advice}', name
            )
        return min(allowed, key=lambda values: math.dist(values, after.a))

    def solve_from(
        self,
        pose: ArrayLike,
        point: ArrayLike,
        tool_angle: float | None = None,
        orientation: ArrayLike | None = None,
        max_step: ArrayLike | None = None,
    ) -> NearSolution:
        """Return the pose within the limits that is nearest to ``pose``, and what it misses.

        It always answers. The point comes first: exactly if it can be reached, and otherwise the
        nearest that can. Then the tool turns as nearly as the arm allows, and spare joints move
        least. ``max_step``, one number or one a joint, bounds each joint's change.
        """
        return self.near_solver.solve_from(pose, point, tool_angle, orientation, max_step)

    @cached_property
    def near_solver(self) -> NearSolver:
        """The solver behind :meth:`solve_from`."""
        return NearSolver.of(self)

    def solution_at(self, pose: ArrayLike) -> RobotSolution:
        """Return a pose as both branches of a solution, for ``solve`` to continue ``after``."""
        values = self.one_pose(pose)
        x, y = self.arm.forward(self.angles(values)[0]).tolist()
        bearing = float(self.mount_value(values)) if self.turret else math.atan2(y, x)
        tip, outside = tuple(self.forward(values).tolist()), self.outside_limits(values)
        labels = True, State.NONE, outside, outside, tip, math.hypot(x, y), bearing, 0.0, False
        return RobotSolution(values, values, *labels)

    def locate(self, point: ArrayLike) -> Point:
        """Return a point's coordinates in the plane's frame."""
        return self.mount.located(self.point_solver.read_point(point))

    def locate_many(self, points: ArrayLike) -> tuple[Array, Array, Array]:
        """Return the x, y and height of each point in the plane's frame."""
        x, y, z = read_batch(self, points, None, None)[1].T
        with np.errstate(invalid='ignore', over='ignore'):
            return self.plane.project(x, y, z)


def as_robot(subject: Arm | Robot) -> Robot:
    """Return a robot as it is, and a bare arm as an unlimited robot in the xy plane."""
    if isinstance(subject, Arm):
        return Robot.from_arm(subject)
    if not isinstance(subject, Robot):
        raise InvalidArmError(f'expected an Arm or a Robot, not {subject!r:.80}')
    return subject
