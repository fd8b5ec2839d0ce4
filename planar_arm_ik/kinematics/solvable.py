"""Choose the stages for a robot, and join them into a solver for each kind of request."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InvalidTargetError
from ..ideal.arm import Arm, as_points
from ..kernel.numeric import Array
from .body import Body
from .joints import Joint, Span
from .pairs import AngledPair, Chain, IdealPair, Pair, limited_pair
from .pairs.coupled import CoupledPair
from .plane import Plane
from .quaternions import about, rotated
from .stages.aiming import AngleAiming, PointAiming, PoseAiming
from .stages.carriage import CarriedSolver, YawingSolver
from .stages.joint_values import JointValues
from .stages.mounts import Mount, SlideMount, TurretMount
from .stages.solver import PoseSolver, RollSolver, Solver

_Self = TypeVar('_Self', bound='Solvable')
#: Joints, each after its index.
_Joints = list[tuple[int, Joint]]
#: In reaches. A lead of zero would take targets across the base, where the arm swings round.
_LEADS = 0.5, -0.5, 0.7, -0.7, 0.25, -0.25
#: A carriage that leans less is a lift. Its lean still turns the turret a little, as noise.
_UPRIGHT = 0.01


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
        mount, reach = Mount(self.plane, self.arm.max_reach), self.arm.max_reach
        if self.turret:
            span = _span(self, self.joints[self.turret.index])
            mount = TurretMount(self.plane, reach, self.turret.origin, span)
        elif self.slide:
            ends = _ends(self.slide[1]) if self.keep_limits else (-math.inf, math.inf)
            mount = SlideMount(self.plane, reach, *ends)
        if self.carriage:
            mount.direction = tuple((self.carriage.direction @ self.plane.matrix[:3, :3]).tolist())
        return mount

    @cached_property
    def point_solver(self) -> Solver:
        """The solver for a point alone."""
        return self._carried(self._arm_solver)

    @cached_property
    def angle_solver(self) -> Solver:
        """The solver for a point and a tool angle."""
        if not self.tool_angle_name:
            remedy = 'an orientation, of which its roll meets a part' if self.tool.rolls else ''
            cause = 'a linkage points the tool' if self.linkage else 'both links go to the point'
            raise InvalidTargetError(
                f'this arm has no joint to spare for a tool angle'
                f'{"" if remedy else " or an orientation"}: {cause}; '
                f'give {remedy or "the point alone"}'
            )
        joints = _angled_joints(self)
        pair = self._arm_solver.pair if self.tool.is_wrist else _point_pair(self, joints[:-1])
        chain = Chain.of([*pair.arm.lengths, 0.0], spans(self))
        pair = _coupled(self, pair.arm, joints) or AngledPair(pair, chain, self.position_error)
        aiming = AngleAiming(self.mount, _allowance(self), self.tool, _hand(self))
        return self._carried(Solver(aiming, pair, _values(self, joints), self.tolerance))

    @cached_property
    def pose_solver(self) -> Solver:
        """The solver for a point and an orientation."""
        tool, only_rolls = self.tool, self.tool.rolls and not self.tool_angle_name
        pair = (self.point_solver if only_rolls else self.angle_solver).pair
        roll = _tool_joint(self) if tool.rolls else []
        level = self.linkage if self.linkage and not self.linkage.carries_tool and roll else None
        aiming = PoseAiming(
            self.mount,
            _allowance(self),
            tool,
            0.0 if only_rolls else _hand(self),
            plane=self.plane.quaternion,
            rolls=_span(self, roll[0][1]) if roll else Span(),
            pitch=level.pitch if level else math.nan,
            noise=self.tolerance / self.arm.max_reach + _lean(self) * (_lean(self) < _UPRIGHT),
        )
        values = _values(self, _angled_joints(self), roll)
        if only_rolls and not level:
            return self._carried(RollSolver(aiming, values, self._arm_solver))
        return self._carried(PoseSolver(aiming, pair, values, self.tolerance))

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

    @cached_property
    def _arm_solver(self) -> Solver:
        """The solver for a point, with any lift or rail left where it is."""
        joints = list(self.turning)
        aiming = PointAiming(self.mount, self.arm.tolerance / 2)
        return Solver(aiming, _point_pair(self, joints), _values(self, joints), self.tolerance)

    def _carried(self, solver: Solver, lead: float | None = None) -> Solver:
        if not self.carriage:
            return solver
        x, _, z = self.plane.project(*(self.turret or self.plane).origin)
        lead = self.keeping_limits._lead if lead is None else lead
        rule = solver, (x, 0.0, z), *_ends(self.joints[self.carriage.index]), lead
        if isinstance(solver, PoseSolver) and _lean(self) >= _UPRIGHT:
            return YawingSolver(*rule)
        return CarriedSolver(*rule)

    @cached_property
    def _lead(self) -> float:
        """Of some leads for a lift or a rail, the one that leaves the arm a pose most often."""
        low, high = np.transpose([joint.few_turns for joint in self.joints]).clip(-1e3, 1e3)
        spread = np.outer(np.arange(200), np.sqrt(np.arange(len(low)) + math.e)) % 1  # not random
        poses = low + spread * (high - low)
        poses[:, list(self.held)] = list(self.held.values())
        points, attempt = list(map(tuple, self.forward(poses).tolist())), self._arm_solver.attempt()

        def served(lead: float) -> int:
            count, rule = 0, cast(CarriedSolver, self._carried(self._arm_solver, lead))
            for attempt.point in points:
                attempt.travel = rule.preferred(attempt.point)
                count += self._arm_solver.solve_exactly(attempt) > 0 and attempt.side > 0
            return count

        return max((self.arm.max_reach * share for share in _LEADS), key=served)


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
    shape: tuple[int, ...]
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


def _ends(slide: Joint) -> tuple[float, float]:
    low, high = sorted(slide.offset + slide.sign * end for end in (slide.lower, slide.upper))
    return low, high


def _allowance(body: Body) -> float:
    return body.arm.tolerance / 2 + body.position_error


def _lean(body: Body) -> float:
    """Return the sine of the angle from a turret's axis to the way of its lift or rail."""
    if not (body.carriage and body.turret):
        return 0.0
    return float(np.linalg.norm(np.cross(body.carriage.direction, body.turret.axis)))


def _hand(body: Body) -> float:
    return 0.0 if body.tool.is_wrist else body.arm.lengths[-1]


def _tool_joint(body: Body) -> _Joints:
    return [(i, body.tool.mapped(j)) for i, j in enumerate(body.joints) if i == body.tool.index]


def _angled_joints(body: Body) -> _Joints:
    return [*body.turning, *(_tool_joint(body) if body.tool.is_wrist else [])]


def _values(body: Body, planar: _Joints, roll: _Joints | None = None) -> JointValues:
    """Return the last stage. After the pair's angles come the mount, the roll and the carriage."""
    carriage = body.carriage and (body.carriage.index, body.joints[body.carriage.index])
    moved = [*planar, body.mounted, roll[0] if roll else None, carriage]
    joints, sources = list(body.joints), {}
    for source, entry in enumerate(moved):
        if entry:
            joints[entry[0]], sources[entry[0]] = entry[1], source
    rest = [body.held.get(i, 0.0) for i in range(len(joints))]
    couplings = body.linkage.couplings if body.linkage and body.linkage.couplings.any() else None
    return JointValues(joints, sources, rest, body.keep_limits, body.chain, couplings)


def _point_pair(body: Body, joints: _Joints) -> Pair:
    """Return the pair for the first links of the arm: the paper's, unless limits are to be kept."""
    arm = body.arm.shortened() if len(joints) < len(body.turning) else body.arm
    if body.keep_limits and any(joint.limited for _, joint in joints):
        if len(body.turning) == 2 and not body.turret:
            arm = _handed_as_in_the_paper(arm)
        chain = Chain.of(arm.lengths, [joint.span for _, joint in joints])
        return _coupled(body, arm, joints) or limited_pair(arm, chain)
    return IdealPair(arm)


def _coupled(body: Body, arm: Arm, joints: _Joints) -> Pair | None:
    """Return the pair for these joints, if a linkage couples them and their limits are kept."""
    if not (body.linkage and body.keep_limits and any(joint.limited for _, joint in joints)):
        return None
    indices, motors = zip(*joints, strict=True)
    couplings = body.linkage.couplings[np.ix_(indices, indices)]
    return CoupledPair(arm, motors, couplings) if couplings.any() else None


def _handed_as_in_the_paper(arm: Arm) -> Arm:
    """A limited A bends right, but the paper's bends left where the second link is the longer."""
    bend = arm.solve(max(arm.lengths), 0.0).a[1]
    return arm if (bend < 0) != arm.mirrored else Arm(arm.lengths, arm.posture, not arm.mirrored)
