# cython: auto_pickle=False
"""The distance between two trees, by branch and bound."""

import math

from . import gjk
from .gjk import Gjk

#: How closely the distance of two leaves is found, and that of two nodes that have children.
EXACT, ROUGH = 1e-10, 4e-3
APART = 1e-12


class Proximity(Gjk):
    """Finds a lower bound on the distance between ``one`` and ``other``, once ``frame`` is set.

    Pairs of nodes are visited depth first, the nearer first. A pair is dropped when its own bound
    is as much as is wanted: what the caller finds enough, or nearly the least distance yet seen
    between true points of the two solids.
    """

    def __init__(self) -> None:
        Gjk.__init__(self)
        self.allow(0.0, 0.0, 0.0)
        #: A distance that is seen to be no more than this is of no further interest.
        self.too_little = -math.inf

    def allow(self, share: float, most: float, margin: float) -> None:
        """Let a bound be short of the truth by a share of the way to the margin.

        It is never short by more than ``most`` and 2% together.
        """
        self._share, self._most, self._margin = share, most, margin

    def between(self, enough: float, sees_inside: bool, may_meet: bool) -> float:
        """Return the bound: zero or less if surfaces meet, or one is seen inside the other."""
        self._begin(enough)
        self._sees_inside, self._may_meet = sees_inside, may_meet
        px, py, pz = self.one.centre(0)
        x, y, z = self.other.centre(0)
        x, y, z = gjk.placed(self.frame.data, 0, x, y, z)
        self.x, self.y, self.z = px - x, py - y, pz - z
        self._visit(0, 0, self._bound(0, 0))
        return self._least

    def lowest(self, x: float, y: float, z: float, level: float, enough: float) -> float:
        """Return a bound on how far ``one`` is above a level, along a direction in its frame."""
        self._begin(enough)
        self.x, self.y, self.z = x, y, z
        self._sink(0, self._height(0, level), level)
        return self._least

    def _begin(self, enough: float) -> None:
        self._wanted, self._least, self._upper = max(enough, APART), math.inf, math.inf
        self._part, self.nearest_part = 0, 0

    def _visit(self, a: int, b: int, bound: float) -> None:
        if bound >= self._wanted or (self.one.is_leaf(a) and self.other.is_leaf(b)):
            self._settle(bound)
            return
        if self.other.part(b) >= 0:
            self._part = self.other.part(b)
            if bound <= 0 and self._may_meet and self.one.part(a) >= 0 and self._collide(a, b):
                self.nearest_part = self._part
                self._settle(0.0)
                return
        first_a, first_b, second_a, second_b = a, b, a, b
        if self._splits_first(a, b):
            first_a, second_a = self.one.child(a, 0), self.one.child(a, 1)
        else:
            first_b, second_b = self.other.child(b, 0), self.other.child(b, 1)
        first, second = self._bound(first_a, first_b), self._bound(second_a, second_b)
        if second < first:
            first_a, first_b, second_a, second_b = second_a, second_b, first_a, first_b
            first, second = second, first
        self._visit(first_a, first_b, max(first, bound))
        if self._least > 0:
            self._visit(second_a, second_b, max(second, bound))

    def _collide(self, a: int, b: int) -> bool:
        """Ask this first of two parts, since it is settled far sooner than their distance is."""
        return self._meet(a, b) or (self._sees_inside and self._is_one_inside_the_other(a, b))

    def _meet(self, a: int, b: int) -> bool:
        """Return whether two nodes whose volumes overlap have any point in common."""
        if self.one.is_leaf(a) and self.other.is_leaf(b):
            return True
        splits_first = self._splits_first(a, b)
        for side in range(2):
            next_a = self.one.child(a, side) if splits_first else a
            next_b = b if splits_first else self.other.child(b, side)
            if self.lower_bound(next_a, next_b, APART, 0.0) <= 0 and self._meet(next_a, next_b):
                return True
        return False

    def _splits_first(self, a: int, b: int) -> bool:
        """Split groups first, so that any two parts meet at their roots; else the larger."""
        if self.one.is_group(a) != self.other.is_group(b):
            return self.one.is_group(a)
        if self.one.is_leaf(a) or self.other.is_leaf(b):
            return self.other.is_leaf(b)
        return self.one.size(a) > self.other.size(b)

    def _bound(self, a: int, b: int) -> float:
        """Return a lower bound for two nodes, and note the distance of any true points in them."""
        if a >= 0 and b >= 0:
            px, py, pz = self.one.centre(a)
            x, y, z = self.other.centre(b)
            x, y, z = gjk.placed(self.frame.data, 0, x, y, z)
            x, y, z = px - x, py - y, pz - z
            bound = math.sqrt(x * x + y * y + z * z) - self.one.size(a) - self.other.size(b)
            if bound >= self._wanted:
                return bound
        are_leaves = self.one.is_leaf(a) and self.other.is_leaf(b)
        bound = self.lower_bound(a, b, self._wanted, EXACT if are_leaves else ROUGH)
        if bound < self._wanted and self.one.has_true_corners(a) and self.other.has_true_corners(b):
            upper = bound if are_leaves else self.upper_bound(a, b)
            if upper < self._upper:
                self.nearest_part = self._part if self.other.part(b) < 0 else self.other.part(b)
                self._found(upper)
        return bound

    def _found(self, upper: float) -> None:
        # A start that is within the margin has to know its gap closely, to leave it.
        room = upper - self._margin if upper > self._margin else 0.09 * upper
        slack = min(self._share * room, self._most + 0.02 * upper)
        self._upper, self._wanted = upper, min(self._wanted, upper - max(slack, 0.0))
        if upper <= self.too_little:
            self._wanted = -math.inf

    def _settle(self, bound: float) -> None:
        self._least = min(self._least, bound)

    def _is_one_inside_the_other(self, a: int, b: int) -> bool:
        """Look at meshes only: a primitive is solid to GJK, and a mesh is only a surface."""
        frame = self.frame.data
        if not self.one.is_leaf(a):
            first, last = self.other.seeds(b)
            for seed in range(first, last):
                x, y, z = self.other.point(seed)
                x, y, z = gjk.placed(frame, 0, x, y, z)
                if self.one.encloses(a, x, y, z):
                    return True
        if not self.other.is_leaf(b):
            first, last = self.one.seeds(a)
            for seed in range(first, last):
                x, y, z = self.one.point(seed)
                x, y, z = gjk.turned_back(frame, 0, x - frame[9], y - frame[10], z - frame[11])
                if self.other.encloses(b, x, y, z):
                    return True
        return False

    def _sink(self, node: int, height: float, level: float) -> None:
        tree = self.one
        if height >= self._wanted or tree.is_leaf(node):
            self._settle(height)
            return
        first, second = tree.child(node, 0), tree.child(node, 1)
        lower, higher = self._height(first, level), self._height(second, level)
        if higher < lower:
            first, second, lower, higher = second, first, higher, lower
        self._sink(first, max(lower, height), level)
        self._sink(second, max(higher, height), level)

    def _height(self, node: int, level: float) -> float:
        x, y, z = self.one.support(node, -self.x, -self.y, -self.z)
        height, pad = x * self.x + y * self.y + z * self.z - level, self.one.pad(node)
        if self.one.has_true_corners(node):
            self._found(height - pad if self.one.is_leaf(node) else height)
        return height - pad
