"""A planar arm placed in space, with named joints, limits and perhaps a slide."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..errors import InvalidArmError, InvalidTargetError
from .arm import Arm, as_points, as_poses
from .classification import State
from .joints import Joint, Role, named_joints, with_limits
from .numeric import Array, Mask, Real, wrap
from .plane import Plane, Point

#: A target this near the base, as a fraction of the reach, has no bearing of its own.
AT_BASE = 1e-13


class RobotSolution(NamedTuple):
    """Both branches for one target, as values of the robot's own joints."""

    a: Array
    b: Array
    coincide: bool
    state: State
    a_outside: tuple[str, ...]  # the joints that are outside their limits
    b_outside: tuple[str, ...]
    tip: Point  # where the tip goes, in the base frame
    radius: float
    bearing: float
    plane_distance: float  # how far the target was off the plane; zero with a slide
    clamped: bool

    @property
    def a_within_limits(self) -> bool:
        """Whether every joint of branch A is within its limits."""
        return not self.a_outside

    @property
    def b_within_limits(self) -> bool:
        """Whether every joint of branch B is within its limits."""
        return not self.b_outside


class RobotSolutions(NamedTuple):
    """Both branches for ``m`` targets. Where ``reachable`` is false the values are NaN."""

    a: Array
    b: Array
    coincide: Mask
    reachable: Mask
    states: NDArray[np.object_]  # of State
    a_within_limits: Mask
    b_within_limits: Mask
    plane_distances: Array


@dataclass(frozen=True, eq=False)
class Robot:
    """An :class:`Arm` and how a real chain of joints maps onto it.

    Build one with ``load_urdf`` or :meth:`from_arm`.
    """

    arm: Arm
    joints: tuple[Joint, ...]
    plane: Plane = field(default_factory=Plane)
    base_link: str = 'base_link'
    tip_link: str = 'tool0'
    #: A bound on the tip's error from axes that are not exactly parallel.
    position_error: float = 0.0
    warnings: tuple[str, ...] = ()
    #: Links that are rigid with the base, and their 4 x 4 transforms into it.
    fixed_links: Mapping[str, Array] = field(default_factory=dict, repr=False)
    #: Movable joints of the URDF that are not in the chain.
    other_joints: tuple[str, ...] = ()

    @classmethod
    def from_arm(cls, arm: Arm, joint_names: Sequence[str] | None = None) -> Robot:
        """Return the arm as a robot in the xy plane, with unlimited joints."""
        return cls(arm, named_joints(joint_names, len(arm.lengths)))

    def with_limits(self, lower: Sequence[float], upper: Sequence[float]) -> Robot:
        """Return this robot with other limits, one pair for each joint."""
        if not len(lower) == len(upper) == len(self.joints):
            raise InvalidArmError(
                f'there are {len(lower)} lower and {len(upper)} upper limits for '
                f'{len(self.joints)} joints; give one of each for every joint'
            )
        joints, notes = zip(*map(with_limits, self.joints, lower, upper), strict=True)
        warnings = dict.fromkeys([*self.warnings, *(note for some in notes for note in some)])
        return replace(self, joints=joints, warnings=tuple(warnings))

    @property
    def joint_names(self) -> list[str]:
        """The joints that a solution gives values for, from the base."""
        return [joint.name for joint in self.joints]

    @property
    def home(self) -> Array:
        """The pose nearest to all zeros that is within the limits."""
        return self.clipped(np.zeros(len(self.joints)))

    @cached_property
    def limited(self) -> tuple[tuple[int, Joint], ...]:
        """The joints that have limits, each after its index."""
        return tuple((i, joint) for i, joint in enumerate(self.joints) if joint.limited)

    @cached_property
    def turning(self) -> tuple[tuple[int, Joint], ...]:
        """The joints that swing the arm's links, each after its index."""
        return tuple((i, joint) for i, joint in enumerate(self.joints) if joint.role is Role.TURNS)

    @cached_property
    def slide(self) -> tuple[int, Joint] | None:
        """The prismatic joint after its index, if there is one."""
        return next(((i, j) for i, j in enumerate(self.joints) if j.role is Role.SLIDES), None)

    def solve(
        self, point: ArrayLike, *, clamp: bool = False, after: RobotSolution | None = None
    ) -> RobotSolution:
        """Return both branches for a point in the base frame.

        Without a slide the point is projected on the arm's plane.

        Args:
            point: ``(x, y, z)``, or ``(x, y)`` for an arm that is parallel to the xy plane.
            clamp: go to the nearest reachable point, instead of raising ``UnreachableError``.
            after: an earlier solution, whose turns and bearing this one continues.
        """
        x, y, height = self.locate(point)
        arm, bearing = self.arm, after.bearing if after else 0.0
        if math.hypot(x, y) > AT_BASE * arm.max_reach:
            bearing = math.atan2(y + 0.0, x)
        else:
            x, y = 1e-90 * math.cos(bearing), 1e-90 * math.sin(bearing)
        clamped = False
        if clamp:
            nearest = arm.nearest_reachable(x, y)
            if clamped := math.dist(nearest, (x, y)) > arm.tolerance:
                x, y = nearest
        solution = arm.solve(x, y)
        a = self._settled(solution.a, height, after.a if after else None)
        b = self._settled(solution.b, height, after.b if after else None)
        return RobotSolution(
            np.array(a),
            np.array(b),
            solution.coincide,
            solution.state,
            self.outside_limits(a),
            self.outside_limits(b),
            self.plane.lift(x, y, height if self.slide else 0.0),
            math.hypot(x, y),
            bearing,
            0.0 if self.slide else abs(height),
            clamped,
        )

    def solve_many(self, points: ArrayLike) -> RobotSolutions:
        """Solve an ``(m, 3)`` array of points, each as :meth:`solve` would."""
        return self.solve_located(*self.locate_many(points))

    def solve_located(self, x: Array, y: Array, heights: Array) -> RobotSolutions:
        """Solve targets that :meth:`locate_many` has put in the plane's frame."""
        solved = self.arm.solve_many(np.column_stack([x, y]))
        branches, within = [], []
        for angles in solved.a, solved.b:
            values = self.values(angles, heights)
            values[~solved.reachable] = np.nan
            allowed = solved.reachable.copy()
            for i, joint in self.turning:
                values[:, i] = wrap(values[:, i])
                if joint.limited:
                    values[:, i] += math.tau * np.clip(0.0, *joint.turn_range(values[:, i]))
            for i, joint in self.limited:
                allowed &= joint.allows(values[:, i])
            branches.append(values)
            within.append(allowed)
        distances = np.zeros_like(heights) if self.slide else np.abs(heights)
        (a, b), (a_within, b_within) = branches, within
        return RobotSolutions(a, b, *solved[2:], a_within, b_within, distances)

    def locate(self, point: ArrayLike) -> Point:
        """Return a point's coordinates in the plane's frame."""
        try:
            x, y, *rest = map(float, point)  # type: ignore[arg-type]
            (z,) = rest or [self._level()]
        except InvalidTargetError:
            raise
        except (TypeError, ValueError, OverflowError):
            raise InvalidTargetError(f'a target must be (x, y, z), not {point!r:.80}') from None
        located = self.plane.project(x, y, z)
        if not all(map(math.isfinite, located)):
            raise InvalidTargetError(f'the target ({x}, {y}, {z}) must be finite numbers')
        return located

    def locate_many(self, points: ArrayLike) -> tuple[Array, Array, Array]:
        """Return the x, y and height of each point in the plane's frame."""
        array = as_points(points, 3, 2)
        z = array[:, 2] if array.shape[1] == 3 else self._level()
        with np.errstate(invalid='ignore', over='ignore'):
            return self.plane.project(array[:, 0], array[:, 1], z)

    def forward(self, values: ArrayLike) -> Array:
        """Return the tip's ``(x, y, z)`` in the base frame, for one pose or many."""
        angles, heights = self.angles(values)
        tip = self.arm.forward(angles)
        return np.stack(self.plane.lift(tip[..., 0], tip[..., 1], heights), axis=-1)

    def angles(self, values: ArrayLike) -> tuple[Array, Real]:
        """Return the planar arm's angles and the tip's height, for one pose or many."""
        poses = as_poses(values, len(self.joints))
        turned = self._offsets + self._signs * poses
        height = turned[..., self.slide[0]] if self.slide else np.zeros(poses.shape[:-1])
        return turned[..., [i for i, _ in self.turning]], height

    def values(self, angles: Array, heights: Real) -> Array:
        """Return joint values, not wrapped: the inverse of :meth:`angles`."""
        turned = np.zeros((*angles.shape[:-1], len(self.joints)))
        turned[..., [i for i, _ in self.turning]] = angles
        if self.slide:
            turned[..., self.slide[0]] = heights
        return (turned - self._offsets) * self._signs

    def clipped(self, values: Array) -> Array:
        """Return the pose with each joint moved to within its limits."""
        return np.clip(values, [j.lower for j in self.joints], [j.upper for j in self.joints])

    def outside_limits(self, values: Sequence[float] | Array) -> tuple[str, ...]:
        """Return the names of the joints that are outside their limits in one pose."""
        return tuple([joint.name for i, joint in self.limited if not joint.allows(values[i])])

    @cached_property
    def _signs(self) -> Array:
        return np.array([joint.sign for joint in self.joints])

    @cached_property
    def _offsets(self) -> Array:
        return np.array([joint.offset for joint in self.joints])

    def _level(self) -> float:
        if self.plane.normal_axis != 2:
            raise InvalidTargetError(
                'this arm is not parallel to the xy plane, so a target needs x, y and z'
            )
        return self.plane.origin[2]

    def _settled(self, angles: Array, height: float, before: Array | None) -> list[float]:
        values = [0.0] * len(self.joints) if before is None else before.tolist()
        for (i, joint), angle in zip(self.turning, angles.tolist(), strict=True):
            values[i] = joint.settle((angle - joint.offset) * joint.sign, values[i])
        if self.slide:
            i, joint = self.slide
            values[i] = (height - joint.offset) * joint.sign
        return values


def as_robot(subject: Arm | Robot) -> Robot:
    """Return a robot as it is, and a bare arm as an unlimited robot in the xy plane."""
    if isinstance(subject, Arm):
        return Robot.from_arm(subject)
    if not isinstance(subject, Robot):
        raise InvalidArmError(f'expected an Arm or a Robot, not {subject!r:.80}')
    return subject
