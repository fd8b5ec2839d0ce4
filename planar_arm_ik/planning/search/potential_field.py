"""Lead the tip to a point, while everything near to the links pushes them away.

Random poses almost never fit a long arm into a narrow place. Steps that slide along the walls do.
Each step is a weighted least-squares fit of the links' turns to what the tip, the narrow gaps and
the joint limits ask for.
"""

import math

import numpy as np

from ...collision.motion_proof import Checker
from ...kernel import memory, scalars
from ...kernel.memory import Floats
from ...kernel.numeric import Array
from ...kinematics.body import Body
from .. import projection
from .rrt_connect import Node, Trees
from .sampling import Space

#: Give up after this many steps that bring the tip no nearer.
_PATIENCE = 8
#: The most that a link turns in one step, and how near to a limit a joint resists, in radians.
_TURN, _LIMIT_ZONE = 0.3, 0.3
#: In links: the tip's step, and how near something is when it starts to push.
_STRIDE, _ZONE = 0.5, 0.6
#: How much the tip, and a gap that is half of the zone, count beside the turn of a link.
_WEIGHT = 30.0
#: The size of the random torque that lets a straight arm buckle.
_NOISE = 0.4
#: How much the turn of a joint counts. Without this, the arm would fold into zigzags.
_STIFFNESS = 10.0
#: A new branch leaves from the nearest of so many random nodes.
_CANDIDATES = 8
_NUDGE = 1e-6


class Field:
    """Grows the tree of the start by leading the tip: to the ``goal``, and to random points."""

    def __init__(
        self, body: Body, checker: Checker, space: Space, trees: Trees, goal: Array
    ) -> None:
        self._chain, self._checker, self._space, self._trees = body.chain, checker, space, trees
        self._last, self._nodes = trees.outward[0], trees.outward[:1]
        self._reach = reach = body.arm.max_reach
        box = body.plane.matrix * (reach, reach, reach if body.mounted else 0.0, 1.0)
        self._goal, self._box = memory.floats_of(goal), memory.floats_of(box)
        self._unit = reach / max(len(body.arm.lengths), 10)
        # A move turns one link and keeps the direction of the next, or else moves one joint.
        moves = np.eye(space.size)
        for k in range(len(body.turning) - 1):
            (i, joint), (after, next_joint) = body.turning[k], body.turning[k + 1]
            moves[i, after] = -joint.sign * next_joint.sign
        for i in body.held:
            moves[i] = 0.0
        self._moves, self._drift = memory.floats_of(moves), memory.floats(space.size)
        wishes = 3 + space.size + checker.gaps.count
        self._narrow, self._values = memory.ints(wishes), memory.floats(wishes)
        self._rates = memory.floats(wishes * space.size)
        self._system = memory.floats(space.size * (space.size + 1))

    def approach(self) -> 'list[Floats] | None':
        """Lead the tip on to the goal, and return a free polyline if that gives one."""
        node = self._last = self._lead(self._last, self._goal)
        if self._miss(node.pose, self._goal) > 1:
            return None
        return self._trees.add_goal(node.pose, 0) or self._trees.connect(node, self._trees.inward)

    def wander(self) -> None:
        """Lead the tip to a random point, from a node that has it near."""
        node, point = self._last, self._waypoint()
        for _ in range(_CANDIDATES):
            other = self._nodes[self._space.choice(len(self._nodes))]
            if self._miss(other.pose, point) < self._miss(node.pose, point):
                node = other
        self._last = self._lead(node, point)

    def _waypoint(self) -> Floats:
        """Return a random point that an arm to the goal could pass."""
        space, point, goal, box = self._space, memory.floats(3), self._goal.data, self._box.data
        for _ in range(20):
            u, v, w = 2 * space.random() - 1, 2 * space.random() - 1, 2 * space.random() - 1
            out = back = 0.0
            for k in range(3):
                offset = box[4 * k] * u + box[4 * k + 1] * v + box[4 * k + 2] * w
                point.data[k] = box[4 * k + 3] + offset
                out, back = out + offset * offset, back + (point.data[k] - goal[k]) ** 2
            if math.sqrt(out) + math.sqrt(back) < 1.05 * self._reach:
                break
        return point

    def _miss(self, pose: Floats, point: Floats) -> float:
        """Return the distance from the tip to a point, in links."""
        x, y, z = self._chain.tip_point(pose.data)
        x, y, z = x - point.data[0], y - point.data[1], z - point.data[2]
        return math.sqrt(x * x + y * y + z * z) / self._unit

    def _lead(self, node: Node, point: Floats) -> Node:
        """Grow a branch as far towards a point as it gets, and return its end."""
        least, idle, caution = self._miss(node.pose, point), 0, 1.0
        while idle < _PATIENCE and least > 0.2 * _STRIDE:
            moved = self._step(node.pose, point, caution)
            idle += 1
            if self._checker.is_free(moved) and self._checker.advance(node.pose, moved, True, 1.0):
                node, caution = Node(moved, node), min(2 * caution, 1.0)
                self._nodes.append(node)
                if self._miss(moved, point) < least - 0.1 * _STRIDE:
                    least, idle = self._miss(moved, point), 0
            else:
                caution /= 3
        self._trees.outward.append(node)
        return node

    def _step(self, pose: Floats, point: Floats, caution: float) -> Floats:
        """Return the next pose. Each wish adds to one system of equations."""
        space, size, system = self._space, self._space.size, self._system.data
        count, values = self._linearise(pose), self._values.data
        for k in range(size):
            for column in range(size):
                system[k * (size + 1) + column] = 1.0 if column == k else 0.0
            self._drift.data[k] = 0.9 * self._drift.data[k] + _NOISE * (space.random() - 0.5)
            system[k * (size + 1) + size] = self._drift.data[k]
        pull = _STRIDE / max(self._miss(pose, point), _STRIDE)
        for k in range(3):
            self._wish(k * size, pull * (point.data[k] / self._unit - values[k]), _WEIGHT)
        for k in range(3, count):
            self._repel(k * size, values[k], _ZONE)
        for j in range(size):
            below, above = pose.data[j] - space.lower.data[j], space.upper.data[j] - pose.data[j]
            for k in range(size):
                self._rates.data[k] = self._moves.data[k * size + j] * (1 if below < above else -1)
            self._wish(0, 0.0, _STIFFNESS)
            if min(below, above) < _LIMIT_ZONE:
                self._repel(0, min(below, above), _LIMIT_ZONE)
        projection.eliminate(system, size)
        largest, moved = _TURN, space.between(pose, pose, 0.0)
        for k in range(size):
            largest = max(largest, abs(system[k * (size + 1) + size]))
        for k in range(size):
            self._move(moved, k, system[k * (size + 1) + size] * caution * _TURN / largest)
        for j in range(size):
            moved.data[j] = scalars.clip(moved.data[j], space.lower.data[j], space.upper.data[j])
        return moved

    def _linearise(self, pose: Floats) -> int:
        """Find the tip's three coordinates and the narrow gaps, and each move's effect on them."""
        checker, size, values, count = self._checker, self._space.size, self._values.data, 3
        checker.place(pose.data)
        for i in range(checker.gaps.count):
            values[count] = checker.room(i, 2 * _ZONE * self._unit) / self._unit
            self._narrow.data[count] = i
            count += values[count] < _ZONE
        x, y, z = self._chain.tip_point(pose.data)
        values[0], values[1], values[2] = x / self._unit, y / self._unit, z / self._unit
        for k in range(size):
            nudged, rates = self._space.between(pose, pose, 0.0), self._rates.data
            self._move(nudged, k, _NUDGE)
            rates[k], rates[size + k], rates[2 * size + k] = self._chain.tip_point(nudged.data)
            checker.place(nudged.data)
            for row in range(count):
                if row >= 3:
                    enough = 1.01 * values[row] * self._unit
                    rates[row * size + k] = checker.room(self._narrow.data[row], enough)
                rates[row * size + k] = (rates[row * size + k] / self._unit - values[row]) / _NUDGE
        return count

    def _move(self, pose: Floats, k: int, amount: float) -> None:
        for j in range(pose.size):
            pose.data[j] += amount * self._moves.data[k * pose.size + j]

    def _repel(self, at: int, room: float, zone: float) -> None:
        excess = zone / max(room, 0.01 * zone) - 1
        self._wish(at, 0.3 * (zone - room), _WEIGHT * excess * excess)

    def _wish(self, at: int, change: float, weight: float) -> None:
        """Add to the normal equations that the rates from ``at`` on should bring a change about."""
        size, system, rates = self._space.size, self._system.data, self._rates.data
        for k in range(size):
            factor = weight * rates[at + k]
            if factor:
                for column in range(size):
                    system[k * (size + 1) + column] += factor * rates[at + column]
                system[k * (size + 1) + size] += factor * change
