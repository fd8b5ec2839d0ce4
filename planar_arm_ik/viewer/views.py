"""Between the base frame and flat pictures of a robot.

The *side view* is the arm's plane. A turret turns that plane, so its arm is also seen *from above*,
along the turret's axis. Points of a view are complex numbers.
"""

from __future__ import annotations

import cmath
import math
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import NamedTuple, overload

import numpy as np
from numpy.typing import ArrayLike

from ..ideal.arm import Branch
from ..kernel import scalars
from ..kernel.numeric import Array, Mask
from ..kinematics.joints import Span
from ..kinematics.plane import Point
from ..kinematics.robot import Robot, RobotSolution
from ..kinematics.workspace import travel_of, workspace
from .regions import Points, contains, polygons, runs, sweep

_SAMPLES = 400  # across the side view, to find where the workspace begins and ends
_STATIONS = 16


class Place(NamedTuple):
    """A target, and how it is seen."""

    point: Point  # in the base frame
    side: complex
    plane: float  # the turret's angle, or the height, of the plane that the side view shows


class Views:
    """The pictures of one robot. Get them from :func:`views_of`, which keeps what they compute."""

    def __init__(self, robot: Robot) -> None:
        self.robot = robot
        self.workspace = workspace(robot)
        #: Where the turret's axis is in the side view, and how far that view is to the side of it.
        self.axis, _, self._offset = robot.plane.project(*(robot.turret or robot.plane).origin)
        #: Whether there is a turret whose axis is the base frame's z.
        self.is_upright = bool(robot.turret and robot.turret.axis[2] > 0.999)
        #: The turret's angles that its limits allow.
        self.span = robot.joints[robot.turret.index].span if robot.turret else Span(0.0, 0.0)
        self.home = float(robot.mount_value(robot.home))
        # From above, an upright arm has the base frame's x to the right.
        self._east = complex(*robot.plane.x_axis[:2]) if self.is_upright else 1 + 0j

    @cached_property
    def reach(self) -> float:
        """How far from the side view's origin the tip can be, with the help of a lift or a rail."""
        return float(self.workspace.sectors[:, 1].max(initial=self.robot.arm.max_reach))

    @cached_property
    def extent(self) -> float:
        """How far from the middle of a view the tip can be."""
        if not self.robot.turret:
            return self.reach
        return math.hypot(self.reach + abs(self.axis), self._offset) + max(map(abs, self._stations))

    @cached_property
    def shoulder(self) -> complex:
        """The first pivot in the side view: its origin, unless a linkage carries a level hand."""
        linkage = self.robot.linkage
        return complex(*linkage.rows[0].origin[:2, 3]) if linkage else 0j

    @cached_property
    def table(self) -> float:
        """The height in the side view at which to slice a turret's workspace level.

        It is where the base frame's z is zero if the tip reaches that, and else the middle.
        """
        y = -self.robot.plane.origin[2] if self.is_upright else 0.0
        if self.stretches(y) or not len(self.edge):
            return y
        return float(self.edge.imag.min() + self.edge.imag.max()) / 2

    def place(self, x: float | None, y: float, toward: complex | None = None) -> Place:
        """Return a point of the side view, when its plane passes through ``toward`` from above.

        Without ``x``, the point is straight over ``toward``.
        """
        if toward is None or not self.robot.turret:
            return self.on_plane(complex(x or 0.0, y), self.home)
        out = toward / self._east
        over = self.place_of(
            self.robot.plane.lift(self.axis + out.real, y, self._offset - out.imag)
        )
        return over if x is None else self.on_plane(complex(x, y), over.plane)

    def on_plane(self, side: complex, plane: float) -> Place:
        """Return a point of the side view, with the turret or the slide at a value."""
        return Place(self.lifted(side, plane), side, plane)

    def place_of(self, point: Point) -> Place:
        """Return a point of the base frame, seen in the plane that comes nearest to it."""
        solver, options = self.robot.keeping_limits.point_solver, []
        aim = solver.attempt()
        aim.point, aim.bearing = point, self.home
        for side in solver.mount.sides:
            solver.aim(aim, side)
            off = max(abs(aim.off), self.robot.tolerance)
            options.append((off, Place(point, complex(aim.x, aim.y), aim.value)))
        return min(options, key=lambda option: option[0])[1]

    @overload
    def lifted(self, side: complex, plane: float) -> Point: ...
    @overload
    def lifted(self, side: Points, plane: float) -> tuple[Array, Array, Array]: ...
    def lifted(self, side: complex | Points, plane: float) -> object:
        """Return the x, y and z in the base frame of one point of the side view, or of many."""
        return self.robot.plane_at(plane).lift(side.real, side.imag, 0.0)  # type: ignore[type-var]

    def from_side(self, points: ArrayLike, plane: float) -> Points:
        """Return points of the base frame, ``(..., 3)``, in the side view."""
        x, y, _ = self.robot.plane_at(plane).project(*np.moveaxis(np.asarray(points), -1, 0))
        return np.asarray(x + 1j * y)

    def from_above(self, points: ArrayLike) -> Points:
        """Return points of the base frame, ``(..., 3)``, in the view from above."""
        x, _, height = self._in_plane(points)
        return np.asarray(self._east * (x - self.axis + 1j * (self._offset - height)))

    def is_reversible(self, plane: float) -> bool:
        """Return whether the turret can turn round, to face what is behind its axis."""
        span = self.span
        return (
            bool(self.robot.turret)
            and abs(scalars.wrap(plane + math.pi - span.centre)) <= span.half
        )

    def mirrored(self, side: Points) -> Points:
        """Return points of the side view as they are with the turret turned round."""
        return 2 * self.axis - side.conj()

    def reached(self, side: Points, plane: float, slack: float = 0.0) -> Mask:
        """Return which points of the side view are in the workspace."""
        inside = contains(self.workspace.sectors, side, slack)
        if self.is_reversible(plane):
            inside |= contains(self.workspace.sectors, self.mirrored(side), slack)
        return inside

    @cached_property
    def edge(self) -> Points:
        """Points of the side view that enclose the workspace."""
        return np.concatenate([np.zeros(0), *polygons(self.workspace.sectors)])

    @cached_property
    def footprint(self) -> list[Points]:
        """What the tip reaches at any height, as polygons of the view from above."""
        return self._swept(self.edge.real.min(), self.edge.real.max()) if len(self.edge) else []

    def level(self, y: float) -> list[Points]:
        """Return what the tip reaches at one height, as polygons of the view from above."""
        return [part for ends in self.stretches(y) for part in self._swept(*ends)]

    def stretches(self, y: float) -> list[tuple[float, float]]:
        """Return each range of x in which the side view's workspace has points at this height."""
        x = np.linspace(-1, 1, _SAMPLES) * self.reach
        inside = contains(self.workspace.sectors, x + 1j * y)
        return [(x[start], x[stop - 1]) for start, stop in runs(inside)]

    def spokes(self, y: float) -> list[tuple[float, float]]:
        """Return :meth:`stretches`, cut in two where they cross the turret's axis."""
        cuts = (
            (left, min(max(self.axis, left), right), right) for left, right in self.stretches(y)
        )
        return [(a, b) for ends in cuts for a, b in pairwise(ends) if a < b]

    def _swept(self, left: float, right: float) -> list[Points]:
        """Turn a range of x about the axis. Each side of it by itself, so that all wind one way."""
        left, right, (middle, half) = left - self.axis, right - self.axis, self.span
        parts = [(max(left, 0.0), right)] * bool(right > 0) + [(min(right, 0.0), left)] * bool(
            left < 0
        )
        turn = self._east * cmath.exp(1j * middle)
        across = 1j * self._offset
        rings = [turn * sweep(near + across, far + across, -half, half) for near, far in parts]
        return [ring + station for station in self._stations for ring in rings]

    @cached_property
    def _stations(self) -> list[complex]:
        """Places of the turret's axis from above: one, or several along a level rail."""
        robot = self.robot
        if not robot.carriage or abs(robot.mount.direction[1]) > 0.01:
            return [0j]
        (x, _, z), travels = robot.mount.direction, np.linspace(*travel_of(robot), _STATIONS)
        return list((self._east * complex(x, -z) * travels).tolist())

    def _in_plane(self, points: ArrayLike) -> tuple[Array, Array, Array]:
        return self.robot.plane.project(*np.moveaxis(np.asarray(points), -1, 0))


views_of = lru_cache(maxsize=8)(Views)


def poses_of(solution: RobotSolution) -> dict[Branch, Array]:
    """Return the pose of each branch that has one."""
    poses: dict[Branch, Array] = {'a': solution.a, 'b': solution.b}
    return {branch: pose for branch, pose in poses.items() if not math.isnan(pose[0])}


def has_paper_pair(robot: Robot) -> bool:
    """Return whether a point's branches are the paper's, which depend on its radius alone."""
    is_limited = robot.keep_limits and any(joint.limited for _, joint in robot.turning)
    return not (is_limited or robot.turret or robot.carriage or robot.linkage)


def showcase(views: Views) -> Place:
    """Return a target at which both branches show well, if the arm has such a place."""
    robot, arm = views.robot, views.robot.arm
    inner, outer = arm.split_bands[-1] if arm.split_bands else (arm.min_reach, arm.max_reach)
    wanted = cmath.rect(inner + 0.7 * (outer - inner), 0.5)
    if not has_paper_pair(robot):
        wanted = cmath.rect(0.7 * arm.max_reach, 0.5)
    plane = scalars.onto_arc(views.home + 0.5, *views.span) if robot.turret else views.home
    spiral = np.arange(200)
    around = np.sqrt((spiral + 0.5) / 200) * np.exp(1j * spiral * math.pi * (3 - math.sqrt(5)))
    tried = np.append(wanted, views.reach * around)
    tried = tried[contains(views.workspace.sectors, tried)]
    if not len(tried):
        tried = views.from_side(robot.forward(robot.home), views.home)[None]
        plane = views.home
    solved = robot.solve_many(np.column_stack(views.lifted(tried, plane)))
    merit = solved.a_within_limits * 1 + solved.b_within_limits
    return views.on_plane(complex(tried[np.lexsort([abs(tried - wanted), -merit])[0]]), plane)
