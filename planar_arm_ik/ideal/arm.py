"""A planar arm and its pair of continuous inverse kinematics."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..errors import InvalidArmError, InvalidTargetError, UnreachableError, did_you_mean
from ..kernel.numeric import Array, Mask
from .branches import Branches
from .classification import STATE_ARRAY, STATES, Classification, State
from .links import Links, joint_positions
from .postures import DEFAULT_POSTURE, POSTURES, PostureFactory

Branch: TypeAlias = Literal['a', 'b']


class Solution(NamedTuple):
    """Both branches for one target, as relative joint angles from the base, in radians."""

    a: Array
    b: Array
    coincide: bool
    state: State


class Solutions(NamedTuple):
    """Both branches for ``m`` targets. Where ``reachable`` is false the angles are NaN."""

    a: Array
    b: Array
    coincide: Mask
    reachable: Mask
    states: NDArray[np.object_]  # of State


class Arm:
    """A chain of revolute joints in the xy plane, with its base at the origin.

    Args:
        lengths: 2 to 1000 link lengths from the base, in any one unit.
        posture: ``'smooth'``, ``'paper'``, or a function that builds a posture of your own.
        mirrored: give the mirror image of both branches, so that the elbows bend the other way.

    Attributes:
        path_class: the paper's class of the arm.
        min_reach, max_reach: the radii between which targets can be reached.
        vital_radii: where the number of components changes; ascending, strictly inside the reach.
        split_bands: the ascending ``(inner, outer)`` intervals with two components.
        path: every state block and transition with its radii, from full stretch inwards.
    """

    def __init__(
        self,
        lengths: Iterable[float],
        posture: str | PostureFactory = DEFAULT_POSTURE,
        mirrored: bool = False,
    ) -> None:
        links = self._links = Links(lengths)
        classification = Classification(links)
        self.lengths = links.lengths
        self.posture = posture
        self.mirrored = bool(mirrored)
        self.min_reach, self.max_reach = links.min_reach, links.max_reach
        self.tolerance = links.tolerance
        self.path_class = classification.path_class
        self.path = classification.path
        self.vital_radii = tuple(sorted(c.radius for c in classification.vital.values()))
        self.split_bands = tuple((max(i, 0.0), o) for i, o in classification.split_bands)
        #: The solver itself, for compiled callers.
        self.core = Branches(classification, _factory(posture)(classification), self.mirrored)

    def __repr__(self) -> str:
        return f'Arm({list(self.lengths)}, posture={self.posture!r}, mirrored={self.mirrored})'

    def __reduce__(self) -> tuple[type[Arm], tuple[object, ...]]:
        return type(self), (self.lengths, self.posture, self.mirrored)

    def solve(self, x: float, y: float) -> Solution:
        """Return both branches for a target, with angles in [-pi, pi]. Keeps no state.

        Raises:
            UnreachableError: the target is outside the reach.
            InvalidTargetError: a coordinate is not a finite number.
        """
        try:
            x, y = float(x), float(y)
        except (TypeError, ValueError, OverflowError):
            raise _invalid(x, y) from None
        if found := self.core.solution(x, y, Solution):
            return found
        if math.isfinite(x) and math.isfinite(y):
            raise UnreachableError(math.hypot(x, y), self.min_reach, self.max_reach)
        raise _invalid(x, y)

    def branches(self, x: float, y: float) -> tuple[list[float], list[float], bool, State] | None:
        """Do the work of :meth:`solve` in plain floats. Out of reach, return None."""
        found = self.core.solution(x, y, Solution)
        return (found.a.tolist(), found.b.tolist(), found.coincide, found.state) if found else None

    def solve_many(self, points: ArrayLike) -> Solutions:
        """Solve an ``(m, 2)`` array of targets. Unreachable or non-finite rows come back NaN."""
        a, b, coincide, states = self.core.solve_rows(as_points(points, 2), False)
        return Solutions(a, b, coincide, states > 0, STATE_ARRAY.take(states))

    def solve_polar(self, radii: Array, bearings: Array) -> tuple[Array, Array]:
        """Return branches A and B, each ``(m, n)``, for targets given by radius and bearing.

        Radii are clamped to the reach. Unlike a point, this form can give the base a bearing.
        """
        a, b, _, _ = self.core.solve_rows(np.stack(np.broadcast_arrays(radii, bearings), 1), True)
        return a, b

    def forward(self, angles: ArrayLike) -> Array:
        """Return the tip's ``(x, y)``, for one pose ``(n,)`` or many ``(..., n)``."""
        return self.joint_positions(angles)[..., -1, :]

    def joint_positions(self, angles: ArrayLike) -> Array:
        """Return the base, each later joint and the tip, as ``(..., n + 1, 2)``."""
        return joint_positions(self.lengths, as_poses(angles, len(self.lengths)))

    def component(self, angles: ArrayLike) -> Branch | None:
        """Return the branch whose component holds this pose, or None where there is only one.

        Where there are two, the two longest links can never be parallel, so the sense of the
        angle between them tells the components apart.
        """
        pose = as_poses(angles, len(self.lengths))
        if pose.ndim != 1:
            raise InvalidArmError('component() takes one pose; call it for each row')
        solution = self.solve(*self.forward(pose))
        if solution.coincide:
            return None
        first, last = sorted(self._links.ranking[:2])
        ours, theirs = (math.sin(q[first + 1 : last + 1].sum()) for q in (solution.a, pose))
        return 'a' if ours * theirs > 0 else 'b'

    def shortened(self) -> Arm:
        """Return this arm without its last link."""
        return Arm(self.lengths[:-1], self.posture, self.mirrored)

    def state_at(self, radius: float) -> State:
        """Return the state block at a radius, which is first clamped to the reach."""
        return STATES[self.core.state_at(radius)]

    def states_at(self, radii: Array) -> NDArray[np.object_]:
        """Return :meth:`state_at` for many radii. NaN gives ``State.NONE``."""
        return STATE_ARRAY.take([self.core.state_at(radius) for radius in np.ravel(radii).tolist()])

    def branches_meet(self, radius: float) -> bool:
        """Return whether A and B are the very same pose here. ``coincide`` has a tolerance."""
        return not self.core.is_split(radius)

    def nearest_reachable(self, x: float, y: float) -> tuple[float, float]:
        """Return the reachable point nearest to a target."""
        if not (math.isfinite(x) and math.isfinite(y)):
            raise _invalid(x, y)
        return self.core.nearest_point(x, y)

    def vital_distance(self, radius: float) -> float:
        """Return how far a radius is from the nearest vital radius; infinite if there is none."""
        return min((abs(radius - vital) for vital in self.vital_radii), default=math.inf)


def as_points(points: ArrayLike, *widths: int) -> Array:
    """Return ``points`` as rows of floats, of one of these widths, or say why they are not."""
    try:
        values = np.asarray(points, dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise InvalidTargetError(f'targets must be rows of {widths[0]} numbers') from None
    if values.shape == (0,):
        return values.reshape(0, widths[0])
    if values.ndim != 2 or values.shape[1] not in widths:
        raise InvalidTargetError(f'targets must have shape (m, {widths[0]}), not {values.shape}')
    return values


def as_poses(angles: ArrayLike, size: int) -> Array:
    """Return ``angles`` as a ``(..., size)`` array of floats, or say why they are not one."""
    try:
        values = np.asarray(angles, dtype=float)
    except (TypeError, ValueError):
        raise InvalidArmError(f'a pose must be {size} numbers, one for each joint') from None
    if values.shape[-1:] != (size,):
        raise InvalidArmError(f'a pose must be {size} numbers; this has shape {values.shape}')
    return values


def _invalid(x: object, y: object) -> InvalidTargetError:
    return InvalidTargetError(f'the target ({x!r:.40}, {y!r:.40}) must be two finite numbers')


def _factory(posture: str | PostureFactory) -> PostureFactory:
    if callable(posture):
        return posture
    if not isinstance(posture, str) or posture not in POSTURES:
        hint = did_you_mean(str(posture), POSTURES)
        raise InvalidArmError(f'there is no posture {posture!r:.40}; {hint}')
    return POSTURES[posture]
