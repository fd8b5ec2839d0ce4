"""Kuffner and LaValle's RRT-Connect, from one start to as many poses at the goal as are found."""

import math

from ...collision.motion_proof import Checker
from ...kernel.memory import Floats
from .sampling import Goals, Space

#: A branch that is blocked goes this share of its free way, which leaves room for the next.
_SHORT_OF = 0.8


class Node:
    """A pose that a free line joins to its parent's, give or take turns of endless joints."""

    def __init__(self, pose: Floats, parent: 'Node | None') -> None:
        self.pose, self.parent = pose, parent


class Trees:
    """One tree from the start, and one from the goal, which has a root for each pose there."""

    inward: 'list[Node]'
    _roots: 'list[Floats]'

    def __init__(self, checker: Checker, space: Space, start: Floats, goals: Goals) -> None:
        self._checker, self._space, self._goals = checker, space, goals
        self.outward, self.inward, self._roots = [Node(start, None)], [], []

    def add_goal(self, seed: Floats, first: int) -> 'list[Floats] | None':
        """Try for a new root, as ``Goals.near`` does. Return a way to it, if a line gives one."""
        pose = self._goals.near(seed, first)
        if pose is None:
            return None
        for root in self._roots:
            if self._space.squared(root, pose, True, 1.0) < 1e-6:
                return None
        if not self._checker.is_free(pose):
            return None
        self._roots.append(pose)
        self.inward.append(Node(pose, None))
        return self.connect(self.inward[len(self.inward) - 1], self.outward)

    def grow(self, rounds: int) -> 'list[Floats] | None':
        """Grow each tree so many times, and return a free polyline as soon as they meet."""
        space, way = self._space, None
        for _ in range(rounds):
            if not self.inward or space.random() < 0.2:
                first = self._space.first_joint()
                way = self.add_goal(self._sample(self.outward, first), first)
            way = way or self._branch(self.outward, self.inward)
            way = way or self._branch(self.inward, self.outward)
            if way:
                break
        return way

    def _sample(self, tree: 'list[Node]', first: int) -> Floats:
        """Near poses find their way out of a tight place; far ones cover the open."""
        like = tree[self._space.choice(len(tree))]
        return self._space.around(like.pose, first, min(4 / 64 ** self._space.random(), 1.0))

    def _branch(self, tree: 'list[Node]', other: 'list[Node]') -> 'list[Floats] | None':
        if not tree:
            return None
        target = self._sample(tree, self._space.first_joint())
        count = len(tree)
        self._extend(tree, target)
        return self.connect(tree[count], other) if len(tree) > count else None

    def _nearest(self, tree: 'list[Node]', pose: Floats) -> Node:
        best, least = tree[0], math.inf
        for node in tree:
            square = self._space.squared(node.pose, pose, True, least)
            if square < least:
                best, least = node, square
        return best

    def _extend(self, tree: 'list[Node]', target: Floats) -> bool:
        """Add a branch towards a pose, if any of the way is free. Return whether all of it is."""
        parent = self._nearest(tree, target)
        end = self._space.turned(target, parent.pose, False)
        share = self._checker.advance(parent.pose, end, False, self._space.haste)
        if share < 1:
            end = self._space.between(parent.pose, end, _SHORT_OF * share)
        if share > 0:
            tree.append(Node(end, parent))
        return share == 1

    def connect(self, node: Node, tree: 'list[Node]') -> 'list[Floats] | None':
        """Grow a tree towards a node of the other one, and return the way if they meet."""
        if not (tree and self._extend(tree, node.pose)):
            return None
        met = tree[len(tree) - 1]
        outward, inward = (met, node) if tree is self.outward else (node, met)
        way = _to_root(outward)[::-1]
        for pose in _to_root(inward)[1:]:
            way.append(self._space.turned(pose, way[len(way) - 1], False))
        return way


def _to_root(node: Node) -> 'list[Floats]':
    poses = [node.pose]
    while node.parent is not None:
        node = node.parent
        poses.append(node.pose)
    return poses
