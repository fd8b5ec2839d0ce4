# cython: auto_pickle=False, infer_types=True
"""How far a pose is from what is wanted, with the first and second derivatives of that.

There are three errors, in order of priority: the tip's distance from the point, in reaches; the
tool's turn from its orientation; and the joints' travel from where they were.

A turn by the angle ``t`` is measured by its quaternion ``(v, w)``, with ``w >= 0``. Its cost
``4 (1 - w)`` is ``t**2 / 2`` when small, and has the gradient ``2 v`` and the Hessian ``w I``.
"""

import math

from ...kernel import memory, scalars
from ...kernel.memory import Doubles
from .. import quaternions
from ..quaternions import Quaternion, Vector
from .records import Mechanism

POINT, TURN, TRAVEL = 0, 1, 2  # the errors
NOTHING, ANGLE, ORIENTATION = 0, 1, 2  # what is wanted of the tool
#: An error below this is rounding.
MET = 1e-10


class PoseErrors:
    """A working ``pose``, between ``low`` and ``high``, and its ``errors`` from a target.

    A ``follower`` is a roll or a wrist that takes no part in the search. It is set to serve the
    orientation alone, and so does not spin to bring a tip that is off its axis a hair nearer.
    """

    def __init__(self, mechanism: Mechanism) -> None:
        self.chain = chain = mechanism.chain
        self.count = count = chain.joint_count
        self.scale = 1 / mechanism.reach
        self.angle_rates = memory.floats_of(mechanism.angle_rates)
        self.angle_at_zero = mechanism.angle_at_zero
        rows, row = [], chain.tip
        while row >= 0:
            if chain.rows[row].driver >= 0:
                rows.append(row)
            row = chain.rows[row].parent
        self.moving = memory.ints_of(rows[::-1])  # the rows that move the tip, from the base
        self.tool_row = max([0] + [row for row in rows if chain.rows[row].driver == mechanism.tool])

        self.wanted, self.follower = NOTHING, -1
        self.point: Vector = (0.0, 0.0, 0.0)
        self.angle = 0.0
        self.rotation: Quaternion = (0.0, 0.0, 0.0, 1.0)
        self.start, self.pose = memory.floats(count), memory.floats(count)
        self.low, self.high = memory.floats(count), memory.floats(count)

        self.tip: Vector = (0.0, 0.0, 0.0)
        self.errors, self.residuals, self.cosine = memory.floats(3), memory.floats(6), 1.0
        self.frames, self.twists = memory.floats(12 * chain.size), memory.floats(6 * len(rows))
        self.columns, self.follows = memory.floats(6 * count), memory.floats(count)
        self.is_differentiated = False

    def evaluate(self) -> None:
        """Set the follower, and measure the pose."""
        pose, residuals, travel = self.pose.data, self.residuals.data, 0.0
        frames, at = self.frames.data, 12 * self.chain.tip
        self.chain.place(pose, frames)
        self.tip = frames[at + 3], frames[at + 7], frames[at + 11]
        x, y, z, w = self._turn()
        sign = -2.0 if w < 0 else 2.0
        residuals[3], residuals[4], residuals[5] = sign * x, sign * y, sign * z
        self.cosine = sign * w / 2
        # This is 4 sin(angle / 4).
        self.errors.data[TURN] = math.sqrt(8 * (x * x + y * y + z * z) / (1 + self.cosine))
        residuals[0] = x = (self.tip[0] - self.point[0]) * self.scale
        residuals[1] = y = (self.tip[1] - self.point[1]) * self.scale
        residuals[2] = z = (self.tip[2] - self.point[2]) * self.scale
        self.errors.data[POINT] = math.sqrt(x * x + y * y + z * z)
        for i in range(self.count):
            travel += (pose[i] - self.start.data[i]) ** 2
        self.errors.data[TRAVEL] = math.sqrt(travel)
        self.is_differentiated = False

    def tool_angle(self, pose: Doubles) -> float:
        """Return a pose's tool angle, not wrapped."""
        angle = self.angle_at_zero
        for i in range(self.count):
            angle += self.angle_rates.data[i] * pose[i]
        return angle

    def is_fixed(self, i: int) -> bool:
        """Return whether a joint takes no part in the search."""
        return i == self.follower or self.low.data[i] == self.high.data[i]

    def linear_model(self, point: float, turn: float, travel: float, matrix: Doubles) -> None:
        """Write the Gauss-Newton matrix of the three costs, with these weights."""
        self._differentiate()
        count, columns = self.count, self.columns.data
        for i in range(count):
            for j in range(i + 1):
                entry = point * _dot(columns, 6 * i, columns, 6 * j)
                entry += turn * _dot(columns, 6 * i + 3, columns, 6 * j + 3)
                matrix[i * count + j] = matrix[j * count + i] = entry
            matrix[i * count + i] += travel

    def add_curvature(self, wrench: Doubles, matrix: Doubles) -> None:
        """Add the tip's second derivatives, as a force and a torque at the tip weigh them.

        A joint turns the twist of each later one, so those are cross products of the twists.
        """
        count, twists, drivers = self.count, self.twists.data, self.chain.drivers.data
        share = 0.5 if self.wanted == ORIENTATION else 0.0
        for later in range(self.moving.size):
            j = drivers[self.moving.data[later]]
            x, y, z = _cross(twists, 6 * later, wrench, 0)
            u, v, w = _cross(twists, 6 * later + 3, wrench, 3)
            x, y, z = x + share * u, y + share * v, z + share * w
            for earlier in range(later + 1):
                i, at = drivers[self.moving.data[earlier]], 6 * earlier + 3
                entry = twists[at] * x + twists[at + 1] * y + twists[at + 2] * z
                matrix[i * count + j] += entry
                if earlier != later:
                    matrix[j * count + i] += entry

    def fill_gradient(self, wrench: Doubles, travel: float, gradient: Doubles) -> None:
        """Write each joint's share of a wrench, and of a pull back to the start."""
        columns = self.columns.data
        for i in range(self.count):
            gradient[i] = _dot(columns, 6 * i, wrench, 0) + _dot(columns, 6 * i + 3, wrench, 3)
            gradient[i] += travel * (self.pose.data[i] - self.start.data[i])

    def fold_follower(self, matrix: Doubles, gradient: Doubles) -> None:
        """Give each joint the effect of the follower's moving with it."""
        count, last, follows = self.count, self.follower, self.follows.data
        if last < 0:
            return
        for i in range(count):
            gradient[i] += follows[i] * gradient[last]
            for j in range(count):
                matrix[i * count + j] += follows[i] * matrix[last * count + j]
        for i in range(count):
            for j in range(count):
                matrix[i * count + j] += follows[j] * matrix[i * count + last]

    def _turn(self) -> Quaternion:
        """Return the rotation from the wanted orientation to the tool's, in the base frame."""
        if self.wanted == NOTHING:
            return 0.0, 0.0, 0.0, 1.0
        if self.wanted == ANGLE:
            angle = self.tool_angle(self.pose.data) - self.angle
            return math.sin(angle / 2), 0.0, 0.0, math.cos(angle / 2)
        rotation = rotation_of(self.frames.data, 12 * self.chain.tip)
        turn = quaternions.product(rotation, quaternions.inverse(self.rotation))
        return self._follow(turn) if self.follower >= 0 else turn

    def _follow(self, turn: Quaternion) -> Quaternion:
        """Turn the follower, and the tip with it, to undo what it can; return what is left."""
        pose, frames, i, at = self.pose.data, self.frames.data, self.follower, 12 * self.tool_row
        x, y, z = self._axis(self.tool_row)
        along = turn[0] * x + turn[1] * y + turn[2] * z
        angle = 2 * math.atan2(-along if turn[3] < 0 else along, abs(turn[3]))
        if abs(angle) < 1e-14:
            return turn
        value = scalars.clip(pose[i] - angle, self.low.data[i], self.high.data[i])
        roll, pose[i] = quaternions.about((x, y, z), value - pose[i]), value
        x, y, z = frames[at + 3], frames[at + 7], frames[at + 11]
        u, v, w = quaternions.rotated(roll, (self.tip[0] - x, self.tip[1] - y, self.tip[2] - z))
        self.tip = x + u, y + v, z + w
        return quaternions.product(roll, turn)

    def _axis(self, row: int) -> Vector:
        """Return a row's axis in the base frame, times its rate for its driver's."""
        frames, axes, rate = (
            self.frames.data,
            self.chain.axes.data,
            self.chain.multipliers.data[row],
        )
        return (
            rate * _dot(frames, 12 * row, axes, 3 * row),
            rate * _dot(frames, 12 * row + 4, axes, 3 * row),
            rate * _dot(frames, 12 * row + 8, axes, 3 * row),
        )

    def _differentiate(self) -> None:
        """Find each moving row's twist at the tip, and their sums for each driven joint."""
        if self.is_differentiated:
            return
        self.is_differentiated = True
        chain, frames = self.chain, self.frames.data
        twists, columns = self.twists.data, self.columns.data
        for i in range(6 * self.count):
            columns[i] = 0.0
        for k in range(self.moving.size):
            row = self.moving.data[k]
            at, slides = 12 * row, chain.slides.data[row]
            twists[6 * k + 3], twists[6 * k + 4], twists[6 * k + 5] = self._axis(row)
            twists[6 * k] = self.tip[0] - frames[at + 3]
            twists[6 * k + 1] = self.tip[1] - frames[at + 7]
            twists[6 * k + 2] = self.tip[2] - frames[at + 11]
            x, y, z = _cross(twists, 6 * k + 3, twists, 6 * k)
            twists[6 * k], twists[6 * k + 1], twists[6 * k + 2] = x, y, z
            column = 6 * chain.drivers.data[row]
            for i in range(3):
                if slides:
                    twists[6 * k + i], twists[6 * k + 3 + i] = twists[6 * k + 3 + i], 0.0
                twists[6 * k + i] *= self.scale
                columns[column + i] += twists[6 * k + i]
                if self.wanted == ORIENTATION:
                    columns[column + 3 + i] += twists[6 * k + 3 + i]
        if self.wanted == ANGLE:
            for i in range(self.count):
                columns[6 * i + 3] = self.angle_rates.data[i]
        if self.follower >= 0:
            self._find_follows()

    def _find_follows(self) -> None:
        """Find how the follower moves with each joint, to keep its axis across the turn's."""
        columns, last = self.columns.data, self.follower
        is_free = self.low.data[last] < self.pose.data[last] < self.high.data[last]
        x, y, z = _cross(columns, 6 * last + 3, self.residuals.data, 3)
        for i in range(self.count):
            self.follows.data[i], at = 0.0, 6 * i + 3
            if is_free and i != last:
                swing = columns[at] * x + columns[at + 1] * y + columns[at + 2] * z
                along = _dot(columns, at, columns, 6 * last + 3)
                self.follows.data[i] = -along - swing / (2 * max(self.cosine, 1e-3))


def rotation_of(frames: Doubles, at: int) -> Quaternion:
    """Return the quaternion of a transform's rows of four, by the best conditioned formula."""
    a, b, c = frames[at], frames[at + 1], frames[at + 2]
    d, e, f = frames[at + 4], frames[at + 5], frames[at + 6]
    g, h, i = frames[at + 8], frames[at + 9], frames[at + 10]
    if a + e + i >= max(a, e, i):
        x, y, z, w = h - f, c - g, d - b, 1 + a + e + i
    elif a >= max(e, i):
        x, y, z, w = 1 + a - e - i, b + d, c + g, h - f
    elif e >= i:
        x, y, z, w = b + d, 1 - a + e - i, f + h, c - g
    else:
        x, y, z, w = c + g, f + h, 1 - a - e + i, d - b
    scale = 1 / math.sqrt(x * x + y * y + z * z + w * w)
    return x * scale, y * scale, z * scale, w * scale


def _dot(a: Doubles, i: int, b: Doubles, j: int) -> float:
    return a[i] * b[j] + a[i + 1] * b[j + 1] + a[i + 2] * b[j + 2]


def _cross(a: Doubles, i: int, b: Doubles, j: int) -> Vector:
    return (
        a[i + 1] * b[j + 2] - a[i + 2] * b[j + 1],
        a[i + 2] * b[j] - a[i] * b[j + 2],
        a[i] * b[j + 1] - a[i + 1] * b[j],
    )
