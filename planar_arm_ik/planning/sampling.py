"""Turn a tip route into a joint path, sampled finely enough to stay on the route."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..errors import PlanningError
from ..kinematics.arm import Arm, Branch
from ..kinematics.numeric import Array, Indices, Mask, unwrap
from ..kinematics.robot import Robot
from .joint_path import BULGE, SAME_POSE, JointPath
from .routes import Leg, Route, meeting_radii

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
    # A mark is a leg's number plus the progress along it.
    marks = _subdivide(np.arange(len(route) + 1.0), np.where(curve.eased, 4, 1))
    for _ in range(_MAX_ROUNDS):
        progress, radii, bearings, angles = curve.at(marks)
        poses = robot.values(angles, np.interp(progress, np.arange(len(heights)), heights))
        kept, corners = _distinct(poses, marks == np.floor(marks))
        path = JointPath.through(poses[kept], corners)
        if len(path) < 2:
            break
        parts = _parts(robot, path, radii[kept], bearings[kept])
        if parts.max() == 1:
            break
        if parts.sum() * len(robot.joints) > MAX_VALUES:
            raise PlanningError(
                f'this motion needs over {MAX_VALUES:,} joint values; plan it in shorter parts'
            )
        finer = np.ones(len(marks) - 1, int)
        finer[kept[1:] - 1] = parts
        marks = _subdivide(marks, finer)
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


def _distinct(poses: Array, corners: Mask) -> tuple[Indices, Mask]:
    """Return the rows to keep, one of each run of equal poses, and which of those are corners."""
    moved = np.linalg.norm(np.diff(poses, axis=0), axis=1) > SAME_POSE
    kept = np.flatnonzero(np.concatenate([[True], moved]))
    return kept, np.logical_or.reduceat(corners, kept)


def _parts(robot: Robot, path: JointPath, radii: Array, bearings: Array) -> Indices:
    """Return how many parts each interval needs. Errors fall as the square of that number."""
    arm = robot.arm
    steps, chords, first, last = path.intervals
    turning, signs = zip(*((i, joint.sign) for i, joint in robot.turning), strict=True)

    def swing(direction: Array) -> Array:
        return np.cumsum(direction[:, turning] * signs, axis=1) * steps[:, None]

    # The tip sags from its chord when the joints move in a line, and the cubics bulge from that.
    sweeps = abs(np.diff(bearings))
    sag = (swing(chords) ** 2 @ arm.lengths + radii[1:] * sweeps**2) / 8
    bulge = BULGE * np.maximum(*(abs(swing(chords - end)) @ arm.lengths for end in (first, last)))
    bend = np.maximum(*(np.linalg.norm(chords - end, axis=1) for end in (first, last)))
    needs = [
        np.sqrt((sag + bulge) / (0.9 * PATH_TOLERANCE * arm.max_reach)),
        abs(np.diff(radii)) / (0.05 * arm.max_reach),  # so that no feature of the posture is missed
        sweeps / 0.1,
        np.minimum(bend / 0.05, steps / 2e-3),  # coarse bends would have to be taken slowly
        np.minimum(steps * _FEWEST_STEPS / steps.sum(), steps / 1e-4),
    ]
    need = np.max(needs, axis=0)
    return np.where(need > 1, np.minimum(np.ceil(1.1 * need), 16), 1).astype(int)


def _subdivide(marks: Array, parts: Indices) -> Array:
    ends = np.concatenate([[0], np.cumsum(parts)])
    return np.interp(np.arange(ends[-1] + 1), ends, marks)
