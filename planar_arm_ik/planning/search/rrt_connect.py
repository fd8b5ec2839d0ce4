"""Kuffner and LaValle's RRT-Connect, grown by a batch of branches at a time."""

from __future__ import annotations

import numpy as np

from ...collision.clearance import Gaps
from ...collision.link_chain import Chain
from ...collision.motion_proof import sweep_lines
from ...kernel.numeric import Array, Indices

#: A branch that is blocked goes this share of its free way, which leaves room for the next.
_SHORT_OF = 0.8


class Tree:
    """Poses, each joined to its parent by a free line, give or take whole turns."""

    def __init__(self, chain: Chain) -> None:
        self._chain = chain
        self.poses = np.empty((0, len(chain.lower)))
        self._parents = np.empty(0, int)
        self._places = self._placed(self.poses)

    def __len__(self) -> int:
        return len(self.poses)

    def add(self, poses: Array, parents: Indices | None = None) -> Indices:
        """Add poses, as roots if they have no parents, and return their numbers."""
        self.poses = np.vstack([self.poses, poses])
        self._places = np.vstack([self._places, self._placed(poses)])
        self._parents = np.append(self._parents, [-1] * len(poses) if parents is None else parents)
        return np.arange(len(self) - len(poses), len(self))

    def add_trail(self, poses: Array, parent: int) -> Indices:
        """Add poses that follow each other from a node."""
        return self.add(poses, np.append(parent, len(self) + np.arange(len(poses)))[:-1])

    def nearest(self, poses: Array) -> Indices:
        """Return the node nearest to each pose."""
        squares = np.einsum('ij,ij->i', self._places, self._places)
        return np.asarray((squares - 2 * self._placed(poses) @ self._places.T).argmin(axis=1))

    def to_root(self, node: int) -> Array:
        """Return the poses from a node to its root."""
        nodes = [node]
        while self._parents[nodes[-1]] >= 0:
            nodes.append(int(self._parents[nodes[-1]]))
        return self.poses[nodes]

    def _placed(self, poses: Array) -> Array:
        """Return coordinates to measure nearness in. An endless joint lies on a circle."""
        turns = poses[:, self._chain.endless]
        return np.hstack([poses[:, ~self._chain.endless], np.cos(turns), np.sin(turns)])


class Trees:
    """One tree from the start, and one from every free pose at the goal."""

    def __init__(self, gaps: Gaps, start: Array, rng: np.random.Generator) -> None:
        self._gaps, self._rng = gaps, rng
        self.outward, self.inward = Tree(gaps.chain), Tree(gaps.chain)
        self.outward.add(start[None])

    def grow(self, count: int, margin: Array) -> list[Array]:
        """Grow each tree towards random poses, then towards the other. Return any whole ways."""
        ways = []
        for tree in self.outward, self.inward:
            like = tree.poses[self._rng.integers(len(tree), size=count)]
            targets = self._gaps.chain.random_poses(self._rng, count, like)
            # Near poses find their way out of a tight place; far ones cover the open.
            shares = np.minimum(2.0 ** self._rng.uniform(-4, 2, (count, 1)), 1.0)
            nodes, _ = self._extend(tree, like + shares * (targets - like), margin)
            ways += self.connect(tree, nodes[nodes >= 0], margin)
        return ways

    def connect(self, tree: Tree, nodes: Indices, margin: Array) -> list[Array]:
        """Grow the other tree towards these nodes of one. Return the ways where they meet."""
        other = self.inward if tree is self.outward else self.outward
        if not len(nodes) or not len(other):
            return []
        ends, arrived = self._extend(other, tree.poses[nodes], margin)
        meetings = zip(nodes[arrived].tolist(), ends[arrived].tolist(), strict=True)
        return [self._way(*(pair if tree is self.outward else pair[::-1])) for pair in meetings]

    def _extend(self, tree: Tree, targets: Array, margin: Array) -> tuple[Indices, Indices]:
        """Return the new node towards each target, or -1, and which targets were reached."""
        parents = tree.nearest(targets)
        starts = tree.poses[parents]
        ends = self._gaps.chain.turned_towards(targets, starts)
        free = sweep_lines(self._gaps, starts, ends, margin).free
        reached = starts + np.where(free < 1, _SHORT_OF * free, 1.0)[:, None] * (ends - starts)
        nodes = np.full(len(targets), -1)
        nodes[free > 0] = tree.add(reached[free > 0], parents[free > 0])
        return nodes, np.flatnonzero(free == 1)

    def _way(self, outward: int, inward: int) -> Array:
        first, last = self.outward.to_root(outward)[::-1], self.inward.to_root(inward)
        turns = self._gaps.chain.turned_towards(last[0], first[-1]) - last[0]
        return np.vstack([first, last[1:] + turns])
