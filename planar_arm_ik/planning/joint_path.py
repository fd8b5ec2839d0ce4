# cython: infer_types=True
"""A path through joint space: poses, and the direction in which each is passed."""

import math

import numpy as np

from ..kernel import memory
from ..kernel.memory import Floats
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
BULGE = 8.0 / 27


class JointPath:
    """``(k, n)`` poses and their unit tangents. A tangent of zero marks a stop.

    Each of the ``k - 1`` intervals has a length in ``steps``, a unit chord in ``chords``, and its
    directions at either end in ``first`` and ``last``. At a stop the chord stands in for those.
    """

    steps: Floats
    chords: Floats
    first: Floats
    last: Floats

    def __init__(self, poses: Array, tangents: Array) -> None:
        self.poses = np.ascontiguousarray(poses, float)
        self.tangents = np.ascontiguousarray(tangents, float)
        if self.poses.shape != self.tangents.shape:
            raise ValueError('a path needs a tangent for each pose')
        self.count, self.size = self.poses.shape
        self.stops: Mask = np.empty(self.count, bool)
        self._measure(memory.floats_in(self.poses), memory.floats_in(self.tangents))

    def _measure(self, poses: Floats, tangents: Floats) -> None:
        n, intervals, stops = self.size, max(self.count - 1, 0), memory.bytes_in(self.stops)
        self.steps, self.chords = memory.floats(intervals), memory.floats(intervals * n)
        self.first, self.last = memory.floats(intervals * n), memory.floats(intervals * n)
        for i in range(self.count):
            stops.data[i] = True
            for at in range(i * n, i * n + n):
                stops.data[i] &= tangents.data[at] == 0.0
        for i in range(intervals):
            square = 0.0
            for at in range(i * n, i * n + n):
                square += (poses.data[at + n] - poses.data[at]) ** 2
            step = self.steps.data[i] = max(math.sqrt(square), 1e-300)
            for at in range(i * n, i * n + n):
                chord = self.chords.data[at] = (poses.data[at + n] - poses.data[at]) / step
                self.first.data[at] = chord if stops.data[i] else tangents.data[at]
                self.last.data[at] = chord if stops.data[i + 1] else tangents.data[at + n]

    @staticmethod
    def through(poses: Array, corners: Mask) -> 'JointPath':
        """Estimate the tangents. The path stops at its ends, and at sharp corners."""
        return JointPath(poses, _tangents(JointPath(poses, 0.0 * poses), corners))

    @staticmethod
    def line(start: Array, end: Array) -> 'JointPath':
        """Return the straight line between two poses."""
        return _line(memory.floats_of(start), memory.floats_of(end))

    def __len__(self) -> int:
        return self.count

    def __getitem__(self, rows: slice) -> 'JointPath':
        return JointPath(self.poses[rows], self.tangents[rows])

    @property
    def lengths(self) -> Array:
        """``steps``, as an array."""
        return memory.new_array(self.steps.data, 0, self.steps.size)

    @property
    def directions(self) -> Array:
        """The tangents, with a chord in place of each stop."""
        return np.vstack([_rows(self.first, self.size), _rows(self.last, self.size)[-1:]])

    def times(self, speeds: Array) -> Array:
        """Return when each pose is passed, given the path speeds there."""
        times = np.zeros(self.count)
        (2 * self.lengths / (speeds[:-1] + speeds[1:])).cumsum(out=times[1:])
        return times

    def outside(self, lower: Array, upper: Array) -> Mask:
        """Return, for each interval and joint, whether its cubic can leave the limits."""
        result, n = np.zeros((self.steps.size, self.size), bool), self.size
        flags, poses = memory.bytes_in(result), memory.floats_in(self.poses)
        low = memory.floats_in(lower - LIMIT_TOLERANCE)
        high = memory.floats_in(upper + LIMIT_TOLERANCE)
        for at in range(flags.size):
            before, after = poses.data[at], poses.data[at + n]
            # The extremes come when the arm has all of its speed at one end, and none at the other.
            slope = 2 * self.steps.data[at // n]
            leaving = _turning_value(before, after, slope * self.first.data[at])
            arriving = _turning_value(after, before, -slope * self.last.data[at])
            least, most = min(after, leaving, arriving), max(after, leaving, arriving)
            flags.data[at] = least < low.data[at % n] or most > high.data[at % n]
        return result

    def kept_within(self, lower: Array, upper: Array) -> 'JointPath':
        """Return this path, with each joint at rest wherever its cubic could overshoot a limit."""
        path, attempts = self, 0
        while True:
            outside = path.outside(lower, upper) & ~(path.stops[:-1] & path.stops[1:])[:, None]
            if not outside.any():
                return path
            tangents, attempts = path.tangents.copy(), attempts + 1
            rest = outside if attempts < 3 else outside.any(axis=1)
            tangents[:-1][rest] = tangents[1:][rest] = 0.0
            sizes = np.linalg.norm(tangents, axis=1)[:, None]
            # Where that joint was most of the motion, the whole arm stops.
            path = JointPath(path.poses, np.where(sizes > 0.8, tangents / (sizes + 1e-300), 0.0))

    def stopping(self) -> 'JointPath':
        """Return this path with a stop at its end."""
        return JointPath(self.poses, np.vstack([self.tangents[:-1], 0.0 * self.tangents[-1]]))

    def then(self, other: 'JointPath') -> 'JointPath':
        """Append a path that starts at this one's last pose, which keeps its tangent."""
        if len(other) < 2:
            return self
        poses = np.concatenate([self.poses, other.poses[1:]])
        return JointPath(poses, np.concatenate([self.tangents, other.tangents[1:]]))

    def passable(self) -> 'JointPath':
        """Put a pose between neighbouring stops, so that there is room to speed up and brake."""
        gaps = (self.stops[:-1] & self.stops[1:]).nonzero()[0]
        if not len(gaps):
            return self
        middles = (self.poses[gaps] + self.poses[gaps + 1]) / 2
        return JointPath(
            np.insert(self.poses, gaps + 1, middles, axis=0),
            np.insert(self.tangents, gaps + 1, _rows(self.chords, self.size)[gaps], axis=0),
        )


def _line(start: Floats, end: Floats) -> JointPath:
    n, square = start.size, 0.0
    for j in range(n):
        square += (end.data[j] - start.data[j]) ** 2
    distance = math.sqrt(square)
    parts = int(min(max(math.ceil(distance / STEP), 2.0), 1000.0)) if distance else 0
    both = np.zeros((2, parts + 1, n))
    rows = memory.floats_in(both)
    for j in range(n):
        for i in range(parts):
            change = end.data[j] - start.data[j]
            rows.data[i * n + j] = start.data[j] + float(i) / parts * change
            rows.data[(parts + 1 + i) * n + j] = change / distance if i else 0.0
        rows.data[parts * n + j] = end.data[j]
    return JointPath(both[0], both[1])


def _rows(values: Floats, width: int) -> Array:
    return memory.new_array(values.data, 0, values.size).reshape(-1, width)


def _tangents(path: JointPath, corners: Mask) -> Array:
    """Return the direction of the parabola through each pose and its neighbours."""
    result, n = np.zeros((path.count, path.size)), path.size
    tangents, is_corner = memory.floats_in(result), memory.bytes_in(corners)
    steps, chords = path.steps.data, path.chords.data
    for i in range(1, path.count - 1):
        turn = square = 0.0
        for at in range(i * n, i * n + n):
            slope = steps[i] * chords[at - n] + steps[i - 1] * chords[at]
            slope = tangents.data[at] = slope / (steps[i - 1] + steps[i])
            square += slope * slope
            turn += (chords[at] - chords[at - n]) ** 2
        stops = math.sqrt(turn) > (SHARP if is_corner.data[i] else 1.0) or square == 0.0
        for at in range(i * n, i * n + n):
            tangents.data[at] = 0.0 if stops else tangents.data[at] / math.sqrt(square)
    return result


def _turning_value(start: float, end: float, slope: float) -> float:
    """Return where a cubic that ends level turns round; its end, if it never does."""
    rise = end - start
    u = slope / (3 * slope - 6 * rise) if 3 * slope != 6 * rise else 1.0
    return start + rise * u * u * (3 - 2 * u) + slope * u * (1 - u) ** 2 if 0 < u < 1 else end
