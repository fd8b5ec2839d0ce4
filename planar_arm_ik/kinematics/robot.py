"""A planar arm placed in space: on a fixed plane, a slide or a turret, with a tool and limits."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InvalidArmError, InvalidTargetError, JointLimitError, UnreachableError
from ..ideal.arm import Arm, as_points
from ..ideal.classification import State
from ..kernel.numeric import ARRAYS, Array, Real
from . import requests
from .body import Body
from .coverage import keep_limits_advice
from .failures import misses
from .joints import named_joints, with_limits
from .plane import Point
from .rotations import Vector
from .solutions import RobotSolution, RobotSolutions
from .stages.aiming import AngleAiming, PointAiming, PoseAiming
from .stages.mounts import AT_BASE
from .stages.solver import Solver

__all__ = ['AT_BASE', 'Robot', 'RobotSolution', 'RobotSolutions', 'as_robot']


@dataclass(frozen=True, eq=False)
class Robot(Body):
    """The inverse kinematics of a :class:`Body`, from ``load_urdf`` or :meth:`from_arm`."""

    @classmethod
    def from_arm(cls, arm: Arm, joint_names: Sequence[str] | None = None) -> Robot:
        """Return the arm as a robot in the xy plane, with unlimited joints."""
        return cls(arm, named_joints(joint_names, len(arm.lengths)))

    def with_limits(
        self,
        lower: Sequence[float] | Array,
        upper: Sequence[float] | Array,
        keep_limits: bool | None = None,
    ) -> Robot:
        """Return this robot with other limits, one pair for each joint.

        With ``keep_limits`` it solves within them; by default, if this robot does.
        """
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
                name, *_, lower, upper, _ = self.joints[i]
                raise InvalidArmError(
                    f'joint {name!r} is held at {value:g}, outside its limits of {lower:g} to '
                    f'{upper:g}; hold it within them'
                )
        _ = self.point_solver
        return self

    @cached_property
    def keeping_limits(self) -> Robot:
        """This robot with ``keep_limits`` on."""
        return self if self.keep_limits else replace(self, keep_limits=True)

    @cached_property
    def ignoring_limits(self) -> Robot:
        """This robot with ``keep_limits`` off."""
        return replace(self, keep_limits=False) if self.keep_limits else self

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
        at = self.locate(point)
        wanted: Real
        if tool_angle is None and orientation is None:
            solver, wanted = self.point_solver, None
        else:
            solver, wanted = self.request(tool_angle, orientation)
        solution = solver.solve(at, wanted, after) or self._solve_nearby(
            solver, at, wanted, after, clamp
        )
        if orientation is not None:
            solution.aimed = self, wanted
        return solution

    def solve_each(
        self, points: Sequence[ArrayLike], *, clamp: bool = False, orientations: Real = None
    ) -> list[RobotSolution | UnreachableError]:
        """Return what :meth:`solve` would return or raise for each point, the errors far sooner.

        Give no orientations, or one for each point. An invalid target raises as it does there.
        """
        given = [None] * len(points) if orientations is None else orientations
        requested = [self.request(None, orientation) for orientation in given]
        if len(requested) != len(points) or len({solver for solver, _ in requested}) > 1:
            raise InvalidTargetError(f'give one orientation for each of the {len(points)} points')
        if not requested:
            return []
        targets = [(self.locate(p), tool) for p, (_, tool) in zip(points, requested, strict=True)]
        results = misses.each(self, requested[0][0], targets, clamp)
        for result, (_, tool) in zip(results, targets, strict=True):
            if tool and isinstance(result, RobotSolution):
                result.aimed = self, tool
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
        at = self.locate_many(points)
        return self.solve_requests(at, *self.requests(len(at[0]), tool_angles, orientations))[0]

    def solve_located(self, x: Array, y: Array, heights: Array) -> RobotSolutions:
        """Solve targets that :meth:`locate_many` has put in the plane's frame."""
        return self.solve_requests((x, y, heights), self.point_solver, None)[0]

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
            advice = keep_limits_advice(self) or 'set keep_limits to solve within them'
            raise JointLimitError(
                f'both branches are outside the limits, A at joint {name!r}; {advice}', name
            )
        return min(allowed, key=lambda values: math.dist(values, after.a))

    def solution_at(self, pose: ArrayLike) -> RobotSolution:
        """Return a pose as both branches of a solution, for ``solve`` to continue ``after``."""
        values = self.one_pose(pose)
        x, y = self.arm.forward(self.angles(values)[0]).tolist()
        bearing = float(self.mount_value(values)) if self.turret else math.atan2(y, x)
        tip, outside = tuple(self.forward(values).tolist()), self.outside_limits(values)
        labels = True, State.NONE, outside, outside, tip, math.hypot(x, y), bearing, 0.0, False
        return RobotSolution(values, values, *labels)

    def locate(self, point: Any) -> Point:
        """Return a point's coordinates in the plane's frame."""
        try:
            given = tuple(point)
            x, y, z = given if len(given) != 2 else (*given, self._level())
            x, y, z = float(x), float(y), float(z)
        except InvalidTargetError:
            raise
        except (TypeError, ValueError, OverflowError):
            raise InvalidTargetError(f'a target must be (x, y, z), not {point!r:.80}') from None
        u, v, height = located = self.project(x, y, z)
        if 0.0 * u + 0.0 * v + 0.0 * height != 0.0:  # the quickest test for all three
            raise InvalidTargetError(f'the target ({x}, {y}, {z}) must be finite numbers')
        return located

    def locate_many(self, points: ArrayLike) -> tuple[Array, Array, Array]:
        """Return the x, y and height of each point in the plane's frame."""
        array = as_points(points, 3, 2)
        z = array[:, 2] if array.shape[1] == 3 else self._level()
        with np.errstate(invalid='ignore', over='ignore'):
            return self.plane.project(array[:, 0], array[:, 1], z)

    @cached_property
    def point_solver(self) -> Solver:
        """The solver for a point alone."""
        return Solver(self, PointAiming)

    @cached_property
    def angle_solver(self) -> Solver:
        """The solver for a point and a tool angle."""
        return Solver(self._with_a_spare_joint(), AngleAiming)

    @cached_property
    def pose_solver(self) -> Solver:
        """The solver for a point and an orientation."""
        return Solver(self._with_a_spare_joint(), PoseAiming)

    def request(self, tool_angle: Real, orientation: Real) -> tuple[Solver, Real]:
        """Return the solver for what is wanted of the tool, and that in the solver's form."""
        if tool_angle is None and orientation is not None:
            return self.pose_solver, requests.one_orientation(orientation)
        if tool_angle is not None:
            _refuse_both(orientation)
            return self.angle_solver, requests.one_angle(tool_angle)
        return self.point_solver, None

    def requests(self, count: int, tool_angles: Real, orientations: Real) -> tuple[Solver, Real]:
        """Return :meth:`request` for many targets, which run along the last axis."""
        if tool_angles is None and orientations is not None:
            return self.pose_solver, requests.many_orientations(orientations, count)
        if tool_angles is not None:
            _refuse_both(orientations)
            return self.angle_solver, requests.many_angles(tool_angles, count)
        return self.point_solver, None

    def solve_requests(
        self, at: Vector, solver: Solver, wanted: Real, bearings: Real = 0.0
    ) -> tuple[RobotSolutions, Array]:
        """Return the solutions for located targets, and the bearing of each that has one."""
        with np.errstate(invalid='ignore', over='ignore'):
            solved, own = misses.many(self, solver, at, wanted, bearings)
        if isinstance(solver.aiming, PoseAiming):
            errors = (self.missed(values.T, wanted, ARRAYS) for values in (solved.a, solved.b))
            solved.orientation_errors = np.fmax(*errors)
        return solved, own

    def _solve_nearby(
        self, solver: Solver, at: Point, wanted: Real, after: RobotSolution | None, clamp: bool
    ) -> RobotSolution:
        """Solve for the nearest reachable point, if that is allowed, or say what is wrong."""
        (result,) = misses.resolve(self, solver, [(at, wanted)], clamp, after)
        if isinstance(result, UnreachableError):
            raise result
        return result

    def _with_a_spare_joint(self) -> Robot:
        if not self.tool_angle_name:
            raise InvalidTargetError(
                'this arm has no joint to spare for a tool angle or an orientation: its two links '
                'are both needed for the point; give the point alone'
            )
        return self

    def _level(self) -> float:
        if self.plane.normal_axis != 2 or self.turret:
            raise InvalidTargetError(
                'this arm is not parallel to the xy plane, so a target needs x, y and z'
            )
        return self.plane.origin[2]


def as_robot(subject: Arm | Robot) -> Robot:
    """Return a robot as it is, and a bare arm as an unlimited robot in the xy plane."""
    if isinstance(subject, Arm):
        return Robot.from_arm(subject)
    if not isinstance(subject, Robot):
        raise InvalidArmError(f'expected an Arm or a Robot, not {subject!r:.80}')
    return subject


def _refuse_both(orientation: object) -> None:
    if orientation is not None:
        raise InvalidTargetError('a tool angle and an orientation were both given; keep one')
