"""Choose the stages for a robot, and join them into a solver for each kind of request."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InvalidTargetError
from ..ideal.arm import Arm, as_points
from ..kernel.numeric import Array
from .body import Body
from .joints import Joint, Span
from .pairs import AngledPair, Chain, IdealPair, Pair, limited_pair
from .plane import Plane
from .quaternions import about, rotated
from .stages.aiming import AngleAiming, PointAiming, PoseAiming
from .stages.joint_values import JointValues
from .stages.mounts import Mount, SlideMount, TurretMount
from .stages.solver import PoseSolver, RollSolver, Solver

_Self = TypeVar('_Self', bound='Solvable')
#: Joints, each after its index.
_Joints = list[tuple[int, Joint]]


@dataclass(frozen=True, eq=False)
class Solvable(Body):
    """A body and its solvers, each built when it is first needed. No stage sees the body."""

    @cached_property
    def keeping_limits(self: _Self) -> _Self:
        """This robot with ``keep_limits`` on."""
        return self if self.keep_limits else replace(self, keep_limits=True)

    @cached_property
    def ignoring_limits(self: _Self) -> _Self:
        """This robot with ``keep_limits`` off."""
        return replace(self, keep_limits=False) if self.keep_limits else self

    @cached_property
    def mount(self) -> Mount:
        """How the plane moves."""
        reach = self.arm.max_reach
        if self.turret:
            span = _span(self, self.joints[self.turret.index])
            return TurretMount(self.plane, reach, self.turret.origin, span)
        if not self.slide:
            return Mount(self.plane, reach)
        joint = self.slide[1]
        ends = (joint.lower, joint.upper) if self.keep_limits else (-math.inf, math.inf)
        return SlideMount(self.plane, reach, *sorted(joint.offset + joint.sign * q for q in ends))

    @cached_property
    def point_solver(self) -> Solver:
        """The solver for a point alone."""
        joints = list(self.turning)
        aiming = PointAiming(self.mount, self.arm.tolerance / 2)
        return Solver(aiming, _point_pair(self, joints), _values(self, joints), self.tolerance)

    @cached_property
    def angle_solver(self) -> Solver:
        """The solver for a point and a tool angle."""
        if not self.tool_angle_name:
            remedy = 'an orientation, of which its roll meets a part' if self.tool.rolls else ''
            raise InvalidTargetError(
                'this arm has no joint to spare for a tool angle'
                f'{"" if remedy else " or an orientation"}: its two links are both needed for '
                f'the point; give {remedy or "the point alone"}'
            )
        joints = _angled_joints(self)
        pair = self.point_solver.pair if self.tool.is_wrist else _point_pair(self, joints[:-1])
        chain = Chain.of([*pair.arm.lengths, 0.0], spans(self))
        aiming = AngleAiming(self.mount, _allowance(self), self.tool, _hand(self))
        pair = AngledPair(pair, chain, self.position_error)
        return Solver(aiming, pair, _values(self, joints), self.tolerance)

    @cached_property
    def pose_solver(self) -> Solver:
        """The solver for a point and an orientation."""
        tool, only_rolls = self.tool, self.tool.rolls and not self.tool_angle_name
        pair = (self.point_solver if only_rolls else self.angle_solver).pair
        roll = _tool_joint(self) if tool.rolls else []
        aiming = PoseAiming(
            self.mount,
            _allowance(self),
            tool,
            0.0 if only_rolls else _hand(self),
            plane=self.plane.quaternion,
            rolls=_span(self, roll[0][1]) if roll else Span(),
            pitch=math.nan,
            noise=self.tolerance / self.arm.max_reach,
        )
        values = _values(self, _angled_joints(self), roll)
        if only_rolls:
            return RollSolver(aiming, values, self.point_solver)
        return PoseSolver(aiming, pair, values, self.tolerance)

    def plane_at(self, value: float) -> Plane:
        """Return the arm's plane with the turret at an angle, or the slide at a height."""
        mount, (x, y, z) = self.mount, self.plane[1:]
        if self.turret:
            turn = about(y, value)
            x, z = rotated(turn, x), rotated(turn, z)
        return Plane(mount.lifted(mount.moved(value, (0.0, 0.0, 0.0))), x, y, z)

    def solver_for(self, tool_angle: object, orientation: object) -> Solver:
        """Return the solver for a request that has one of these, or neither."""
        if tool_angle is None:
            return self.point_solver if orientation is None else self.pose_solver
        if orientation is not None:
            raise InvalidTargetError('a tool angle and an orientation were both given; keep one')
        return self.angle_solver


def read_batch(
    robot: Solvable,
    points: ArrayLike,
    tool_angles: ArrayLike | None,
    orientations: ArrayLike | None,
) -> tuple[Solver, Array, Array]:
    """Return the solver for many targets, their points, and one row of what is wanted or ``m``."""
    rows = as_points(points, 3, 2)
    if rows.shape[1] == 2:
        rows = np.pad(
            rows, [(0, 0), (0, 1)], constant_values=robot.point_solver.read_point((0, 0))[2]
        )
    solver = robot.solver_for(tool_angles, orientations)
    if tool_angles is None and orientations is None:
        return solver, rows, np.empty((1, 0))
    if orientations is None:
        given, shape, rule = tool_angles, (), 'tool_angles must be one number'
    else:
        given, shape, rule = orientations, (4,), 'orientations must be one quaternion (x, y, z, w)'
    try:
        wanted = np.asarray(given, dtype=float)
        if wanted.shape in (shape, (len(rows), *shape)) or wanted.size == len(rows) == 0:
            return solver, rows, wanted.reshape(-1, solver.aiming.width)
    except (TypeError, ValueError, OverflowError):
        pass
    raise InvalidTargetError(f'{rule}, or one for each of the {len(rows)} targets')


def spans(body: Body) -> list[Span]:
    """Return the ranges of the planar joints, the one that takes a tool angle last."""
    return [_span(body, joint) for _, joint in _angled_joints(body)]


def _span(body: Body, joint: Joint) -> Span:
    return joint.span if body.keep_limits else Span()


def _allowance(body: Body) -> float:
    return body.arm.tolerance / 2 + body.position_error


def _hand(body: Body) -> float:
    return 0.0 if body.tool.is_wrist else body.arm.lengths[-1]


def _tool_joint(body: Body) -> _Joints:
    return [(i, body.tool.mapped(j)) for i, j in enumerate(body.joints) if i == body.tool.index]


def _angled_joints(body: Body) -> _Joints:
    return [*body.turning, *(_tool_joint(body) if body.tool.is_wrist else [])]


def _values(body: Body, planar: _Joints, roll: _Joints | None = None) -> JointValues:
    """Return the last stage. After the pair's angles come the mount's value, and then the roll."""
    moved = [*planar, body.mounted, roll[0] if roll else None]
    joints, sources = list(body.joints), {}
    for source, entry in enumerate(moved):
        if entry:
            joints[entry[0]], sources[entry[0]] = entry[1], source
    rest = [body.held.get(i, 0.0) for i in range(len(joints))]
    return JointValues(joints, sources, rest, body.keep_limits, body.chain)


def _point_pair(body: Body, joints: _Joints) -> Pair:
    """Return the pair for the first links of the arm: the paper's, unless limits are to be kept."""
    arm = body.arm.shortened() if len(joints) < len(body.turning) else body.arm
    if body.keep_limits and any(joint.limited for _, joint in joints):
        if len(body.turning) == 2 and not body.turret:
            arm = _handed_as_in_the_paper(arm)
        return limited_pair(arm, Chain.of(arm.lengths, [joint.span for _, joint in joints]))
    return IdealPair(arm)


def _handed_as_in_the_paper(arm: Arm) -> Arm:
    """A limited A bends right, but the paper's bends left where the second link is the longer."""
    bend = arm.solve(max(arm.lengths), 0.0).a[1]
    return arm if (bend < 0) != arm.mirrored else Arm(arm.lengths, arm.posture, not arm.mirrored)
