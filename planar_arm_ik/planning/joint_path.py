"""A path through joint space: poses, and the direction in which each is passed."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import count

import numpy as np

from ..kernel.numeric import Array, Mask
from ..kinematics.joints import LIMIT_TOLERANCE

#: Poses nearer to each other than this are one pose.
SAME_POSE = 1e-6
#: Where the direction changes by more than this at a corner, the arm stops.
SHARP = 0.2
#: The distance between the poses of a straight line, which leaves the timing room to work.
STEP = 0.02
#: At any speeds, a cubic leaves its chord by at most this times its length times the largest
#: difference between the chord's direction and a tangent's.
BULGE = 8 / 27


@dataclass(frozen=True, eq=False)
class JointPath:
    """``(k, n)`` poses and their unit tangents. A tangent of zero marks a stop."""

    poses: Array
    tangents: Array

    @classmethod
    def through(cls, poses: Array, corners: Mask) -> JointPath:
        """Estimate the tangents. The path stops at its ends, and at sharp corners."""
        steps, chords = _steps(poses)
        before, after = steps[:-1, None], steps[1:, None]
        tangents = np.zeros_like(poses)
        # The slope of the parabola through a pose and its neighbours.
        tangents[1:-1] = (after * chords[:-1] + before * chords[1:]) / (before + after)
        turns = np.linalg.norm(np.diff(chords, axis=0), axis=1)
        tangents[1:-1][(turns > SHARP) & corners[1:-1] | (turns > 1.0)] = 0.0
        return cls(poses, tangents / np.maximum(np.linalg.norm(tangents, axis=1), 1e-300)[:, None])

    @classmethod
    def line(cls, start: Array, end: Array) -> JointPath:
        """Return the straight line between two poses."""
        distance = float(np.linalg.norm(end - start))
        parts = min(max(math.ceil(distance / STEP), 2), 1000) if distance else 0
        poses = start + np.arange(parts + 1)[:, None] / max(parts, 1) * (end - start)
        poses[-1], tangents = end, np.zeros_like(poses)
        tangents[1:-1] = (end - start) / (distance or 1.0)
        return cls(poses, tangents)

    def __len__(self) -> int:
        return len(self.poses)

    def __getitem__(self, rows: slice) -> JointPath:
        return JointPath(self.poses[rows], self.tangents[rows])

    @cached_property
    def stops(self) -> Mask:
        """Where the arm must be at rest."""
        return np.asarray(~self.tangents.any(axis=1))

    @cached_property
    def intervals(self) -> tuple[Array, Array, Array, Array]:
        """Each interval's length, its unit chord, and the tangents at its start and its end.

        A stop has no tangent of its own, so the chord stands in.
        """
        steps, chords = _steps(self.poses)
        first = np.where(self.stops[:-1, None], chords, self.tangents[:-1])
        last = np.where(self.stops[1:, None], chords, self.tangents[1:])
        return steps, chords, first, last

    def outside(self, lower: Array, upper: Array) -> Mask:
        """Return, for each interval and joint, whether its cubic can leave the limits."""
        steps, _, first, last = self.intervals
        before, after = self.poses[:-1], self.poses[1:]
        # The extremes come when the arm has all of its speed at one end, and none at the other.
        leaving = _turning_value(before, after, 2 * steps[:, None] * first)
        arriving = _turning_value(after, before, -2 * steps[:, None] * last)
        values = np.array([after, leaving, arriving])
        lower, upper = lower - LIMIT_TOLERANCE, upper + LIMIT_TOLERANCE
        return np.asarray(((values < lower) | (values > upper)).any(axis=0))

    def kept_within(self, lower: Array, upper: Array) -> JointPath:
        """Return this path, with each joint at rest wherever its cubic could overshoot a limit."""
        path = self
        for attempt in count():
            outside = path.outside(lower, upper) & ~(path.stops[:-1] & path.stops[1:])[:, None]
            if not outside.any():
                break
            tangents = path.tangents.copy()
            rest = outside if attempt < 2 else outside.any(axis=1)
            tangents[:-1][rest] = tangents[1:][rest] = 0.0
            sizes = np.linalg.norm(tangents, axis=1)[:, None]
            # Where that joint was most of the motion, the whole arm stops.
            path = JointPath(path.poses, np.where(sizes > 0.8, tangents / (sizes + 1e-300), 0.0))
        return path

    def stopping(self) -> JointPath:
        """Return this path with a stop at its end."""
        return JointPath(self.poses, np.vstack([self.tangents[:-1], 0.0 * self.tangents[-1]]))

    def then(self, other: JointPath) -> JointPath:
        """Append a path that starts at this one's last pose, which keeps its tangent."""
        return JointPath(
            np.vstack([self.poses, other.poses[1:]]), np.vstack([self.tangents, other.tangents[1:]])
        )

    def passable(self) -> JointPath:
        """Put a pose between neighbouring stops, so that there is room to speed up and brake."""
        gaps = np.flatnonzero(self.stops[:-1] & self.stops[1:])
        middles = (self.poses[gaps] + self.poses[gaps + 1]) / 2
        return JointPath(
            np.insert(self.poses, gaps + 1, middles, axis=0),
            np.insert(self.tangents, gaps + 1, self.intervals[1][gaps], axis=0),
        )


def _turning_value(start: Array, end: Array, slope: Array) -> Array:
    """Return where a cubic that ends level turns round; its end, if it never does."""
    rise = end - start
    with np.errstate(divide='ignore', invalid='ignore'):
        u = slope / (3 * slope - 6 * rise)
    u = np.where((u > 0) & (u < 1), u, 1.0)
    return start + rise * u * u * (3 - 2 * u) + slope * u * (1 - u) ** 2


def _steps(poses: Array) -> tuple[Array, Array]:
    differences = np.diff(poses, axis=0)
    steps = np.maximum(np.linalg.norm(differences, axis=1), 1e-300)
    return steps, differences / steps[:, None]
