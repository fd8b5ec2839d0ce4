"""Turn a tip route into a joint path, sampled finely enough to stay on the route."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from ...errors import PlanningError
from ...ideal.arm import Arm, Branch
from ...kernel.numeric import Array, Indices, Mask, Real, unwrap, wrap
from ...kinematics.joints import Role
from ...kinematics.robot import Robot
from ..joint_path import BULGE, SAME_POSE, JointPath
from .polar import Leg, Route, meeting_radii

#: How far the tip may stray from the route between samples, as a fraction of the reach.
PATH_TOLERANCE = 2e-4
MAX_VALUES = 5_000_000  # samples times joints
_FEWEST_STEPS = 24
_MAX_ROUNDS = 40


def sample(robot: Robot, route: Route, branches: Sequence[Branch], heights: Array) -> JointPath:
    """Return the joint path along a route that ``routes.cut`` has cut.

    Args:
        robot: the robot.
        route: the legs.
        branches: the branch to take on each leg.
        heights: the tip's height at the start of each leg, and at the end of the last.
    """
    curve = _Curve(robot.arm, route, branches)

    def look(marks: Array) -> tuple[JointPath, Indices, Array]:
        progress, radii, bearings, angles = curve.at(marks)
        poses = robot.values(angles, np.interp(progress, np.arange(len(heights)), heights))
        kept, corners = distinct(poses, marks == np.floor(marks))
        path = JointPath.through(poses[kept], corners)
        radii, sweeps = radii[kept], abs(np.diff(bearings[kept]))
        need = [
            needs(robot, path, radii[1:] * sweeps**2),  # an arc sags from its chord too
            abs(np.diff(radii)) / (0.05 * robot.arm.max_reach),  # misses no feature of the posture
            sweeps / 0.1,
        ]
        return path, kept, np.max(need, axis=0)

    marks = subdivided(np.arange(len(route) + 1.0), np.where(curve.eased, 4, 1))
    return refined(robot, marks, look)


def is_barred(robot: Robot, route: Route, branches: Sequence[Branch]) -> bool:
    """Return whether a glance shows a joint well outside its limits, in any of its turns."""
    marks = subdivided(np.arange(len(route) + 1.0), np.full(len(route), 6))
    angles = _Curve(robot.arm, route, branches).at(marks)[-1]
    centres, halves = np.array([joint.span for _, joint in robot.turning]).T
    return bool((abs(wrap(angles - centres)) > halves + 0.01).any())


def refined(
    robot: Robot, marks: Array, look: Callable[[Array], tuple[JointPath, Indices, Array]]
) -> JointPath:
    """Add marks until a path needs no more. A mark is a leg's number plus the progress along it.

    ``look`` returns the path at some marks, which marks it kept, and into how many parts each of
    its intervals should be cut.
    """
    for _ in range(_MAX_ROUNDS):
        path, kept, need = look(marks)
        if not (need > 1).any():
            break
        parts = np.where(need > 1, np.minimum(np.ceil(1.1 * need), 16), 1).astype(int)
        if parts.sum() * len(robot.joints) > MAX_VALUES:
            raise PlanningError(
                f'this motion needs over {MAX_VALUES:,} joint values; plan it in shorter parts'
            )
        finer = np.ones(len(marks) - 1, int)
        finer[kept[1:] - 1] = parts
        marks = subdivided(marks, finer)
    return path


class _Curve:
    """Planar joint angles along a route."""

    def __init__(self, arm: Arm, route: Route, branches: Sequence[Branch]) -> None:
        self._arm = arm
        self._radii, self._bearings = np.array([route[0].start, *(leg.end for leg in route)]).T
        self._chords = np.array([leg.chord for leg in route])
        self._arcs = np.array([leg.arc for leg in route])
        self._on_b = np.array(branches) == 'b'
        singular = [arm.min_reach, *meeting_radii(arm), arm.max_reach]
        self._ease_in = np.array([_crosses(arm, leg, singular) for leg in route])
        backwards = (Leg(leg.end, leg.start, leg.arc) for leg in route)
        self._ease_out = np.array([_crosses(arm, leg, singular) for leg in backwards])
        self.eased = self._ease_in | self._ease_out

    def at(self, marks: Array) -> tuple[Array, Array, Array, Array]:
        """Return the eased marks, and the radii, bearings and unwrapped angles there."""
        leg = np.minimum(marks.astype(int), len(self._arcs) - 1)
        u = marks - leg
        # Joints move like the root of the distance from a singular radius: undo that.
        t = u + u * (1 - u) * (self._ease_out[leg] * u - self._ease_in[leg] * (1 - u))
        points = self._radii[leg] + t * self._chords[leg]
        sweeps = np.where(self._arcs[leg], t * np.diff(self._bearings)[leg], np.angle(points))
        radii = np.where(self._arcs[leg], self._radii[leg], abs(points))
        bearings = self._bearings[leg] + sweeps
        radii[-1], bearings[-1] = self._radii[-1], self._bearings[-1]
        a, b = self._arm.solve_polar(radii, np.zeros_like(radii))
        angles = unwrap(np.where(self._on_b[leg, None], b, a))
        angles[:, 0] += bearings
        return leg + t, radii, bearings, angles


def _crosses(arm: Arm, leg: Leg, singular: list[float]) -> bool:
    """Return whether a leg leaves from a singular radius, other than along a tangent."""
    on_one = any(z and abs(leg.start.radius - z) <= arm.tolerance for z in singular)
    return on_one and not leg.arc and abs(leg.chord.real) > 0.01 * abs(leg.chord)


def distinct(poses: Array, corners: Mask) -> tuple[Indices, Mask]:
    """Return the rows to keep, one of each run of equal poses, and which of those are corners."""
    moved = np.linalg.norm(np.diff(poses, axis=0), axis=1) > SAME_POSE
    kept = np.flatnonzero(np.concatenate([[True], moved]))
    return kept, np.logical_or.reduceat(corners, kept)


def needs(robot: Robot, path: JointPath, sag: Real = 0.0, every_joint: bool = False) -> Array:
    """Return how many parts each interval needs. Errors fall as the square of that number.

    With ``every_joint``, a turret, a slide and the tool's joint have to keep in step as well.
    """
    reach = robot.arm.max_reach
    steps, chords, first, last = path.intervals
    turning, signs = zip(*((i, joint.sign) for i, joint in robot.turning), strict=True)
    others = [i for i in range(len(robot.joints)) if every_joint and i not in turning]
    units = [reach if robot.joints[i].role is Role.SLIDES else 1.0 for i in others]
    # A turret swings the links too, and (a + b)^2 is at most 2 a^2 + 2 b^2.
    levers = np.append(robot.arm.lengths, [reach] * len(others)) * (2 if robot.turret else 1)

    def swing(direction: Array) -> Array:
        links = np.cumsum(direction[:, turning] * signs, axis=1)
        return np.hstack([links, direction[:, others] / units]) * steps[:, None]

    # The tip sags from its chord when the joints move in a line, and the cubics bulge from that.
    sag = (swing(chords) ** 2 @ levers + sag) / 8
    bulge = BULGE * np.maximum(*(abs(swing(chords - end)) @ levers for end in (first, last)))
    bend = np.maximum(*(np.linalg.norm(chords - end, axis=1) for end in (first, last)))
    reasons = [
        np.sqrt((sag + bulge) / (0.9 * PATH_TOLERANCE * reach)),
        np.minimum(bend / 0.05, steps / 2e-3),  # coarse bends would have to be taken slowly
        np.minimum(steps * _FEWEST_STEPS / steps.sum(), steps / 1e-4),
    ]
    return np.asarray(np.max(reasons, axis=0))


def subdivided(marks: Array, parts: Indices) -> Array:
    """Return the marks, with each interval cut into equal parts."""
    ends = np.concatenate([[0], np.cumsum(parts)])
    return np.interp(np.arange(ends[-1] + 1), ends, marks)
