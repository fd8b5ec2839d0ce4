"""A solid as a tree of convex volumes, in arrays that the compiled distance query reads.

A tree holds one or more *parts*: boxes, cylinders, capsules and meshes. Each node's volume holds
all that is below it. Above the parts are groups; below a mesh are ever smaller patches of its
surface, down to its own triangles.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...kernel.numeric import Array, Indices

# gjk.py has the same numbers, as C's constants.
BOX, CYLINDER, HULL, GROUP = range(4)
#: A run of ``count`` triangles, from point ``first`` on, is ``-(RUN * first + count)``.
RUN = 16
KIND, FIRST, COUNT, LEFT, RIGHT, PART, FIRST_SEED, SEEDS = range(8)
CENTRE, AXES, HALF, RADIUS, PAD = slice(0, 3), slice(3, 12), slice(12, 15), 15, 16
_UNTURNED = np.eye(3).ravel().tolist()


class HullTree(NamedTuple):
    """The root is node 0.

    Attributes:
        volumes: for each node a box round it, as a centre, three axes and three half sizes; the
            radius of a sphere about that centre; and a distance by which its hull is thickened.
        nodes: for each node its kind, the range of points whose hull it is, and its two children.
            A child below zero is a run of triangles, and 0 is none. The root of a part has the
            part's number, and the range of its seeds: one point on each connected piece.
        points: the corners of all triangles and hulls, and the seeds.
        names: the name of each part.
    """

    volumes: Array
    nodes: Indices
    points: Array
    names: tuple[str, ...]

    def moved(self, transform: Array) -> HullTree:
        """Return the tree under a 4 x 4 rigid transform."""
        turn, shift, volumes = transform[:3, :3].T, transform[:3, 3], self.volumes.copy()
        volumes[:, CENTRE] = volumes[:, CENTRE] @ turn + shift
        volumes[:, AXES] = (volumes[:, AXES].reshape(-1, 3) @ turn).reshape(-1, 9)
        return self._replace(volumes=volumes, points=self.points @ turn + shift)

    def cover(self) -> tuple[Array, Array]:
        """Return the centres and radii of a few balls whose convex hull holds the solid."""
        centres, radii = [], []
        for root in np.flatnonzero(self.nodes[:, PART] >= 0):
            volume, (kind, first, count) = self.volumes[root], self.nodes[root, :3]
            if kind == HULL:
                points = self.points[first : first + count]
            else:
                signs = 2 * np.indices((2, 2, 2)).reshape(3, -1).T - 1
                points = volume[CENTRE] + (signs * volume[HALF]) @ volume[AXES].reshape(3, 3)
            centres.append(points)
            radii.append(np.full(len(points), volume[PAD]))
        return np.vstack(centres), np.concatenate(radii)


def primitive(kind: int, transform: Array, half: Sequence[float], name: str) -> HullTree:
    """Return a box, or a cylinder along z, about the origin of a 4 x 4 transform."""
    centre, axes = transform[:3, 3], transform[:3, :3].T.ravel()
    volume = [*centre.tolist(), *axes.tolist(), *half, float(np.linalg.norm(half)), 0.0]
    node = np.array([[kind, 0, 0, 0, 0, 0, 0, 1]], np.intp)
    return HullTree(np.array([volume]), node, np.array([centre]), (name,))


def capsule(ends: ArrayLike, radius: float, name: str) -> HullTree:
    """Return all that is within a radius of a line between two points, or of a single point."""
    points = np.array(ends, float).reshape(-1, 3)
    centre, half = (points[0] + points[-1]) / 2, abs(points[-1] - points[0]) / 2
    volume = [*centre, *_UNTURNED, *(half + radius), np.linalg.norm(half) + radius, radius]
    node = np.array([[HULL, 0, len(points), 0, 0, 0, 0, 1]], np.intp)
    return HullTree(np.array([volume]), node, points, (name,))


def joined(trees: Sequence[HullTree]) -> HullTree:
    """Return one tree of several, with their parts numbered in order."""
    if len(trees) == 1:
        return trees[0]
    groups = len(trees) - 1
    sizes = np.array([(len(tree.nodes), len(tree.points), len(tree.names)) for tree in trees])
    starts = np.cumsum(sizes, axis=0) - sizes + [groups, 0, 0]
    first_node, first_point, first_part = np.repeat(starts, sizes[:, 0], axis=0).T[:, :, None]

    nodes = np.concatenate([tree.nodes for tree in trees])
    children, parts = nodes[:, LEFT : RIGHT + 1], nodes[:, PART : PART + 1]
    children += first_node * (children > 0) - RUN * first_point * (children < 0)
    parts += first_part * (parts >= 0)
    nodes[:, [FIRST, FIRST_SEED]] += first_point
    volumes = np.concatenate([tree.volumes for tree in trees])
    top_volumes, top_nodes = _groups(volumes[starts[:, 0] - groups], starts[:, 0].tolist())
    return HullTree(
        np.vstack([top_volumes, volumes]),
        np.vstack([top_nodes, nodes]),
        np.concatenate([tree.points for tree in trees]),
        tuple(name for tree in trees for name in tree.names),
    )


def aligned_bounds(volumes: Array) -> Array:
    """Return the least x, y and z of each volume, then the greatest."""
    reach = (abs(volumes[:, AXES].reshape(-1, 3, 3)) * volumes[:, HALF, None]).sum(axis=1)
    return np.hstack([volumes[:, CENTRE] - reach, volumes[:, CENTRE] + reach])


def _groups(volumes: Array, roots: list[int]) -> tuple[Array, Indices]:
    """Return the nodes above some roots, which are halved again and again by where they lie."""
    bounds: list[list[float]] = []
    nodes: list[list[int]] = []

    def group(members: list[tuple[list[float], int]]) -> int:
        if len(members) == 1:
            return members[0][1]
        spans = [(min(side), max(side)) for side in zip(*(box for box, _ in members), strict=True)]
        widest = max(range(6), key=lambda side: spans[side][1] - spans[side][0])
        members.sort(key=lambda member: member[0][widest])
        index, middle = len(nodes), len(members) // 2
        bounds.append([low for low, _ in spans[:3]] + [high for _, high in spans[3:]])
        nodes.append([GROUP, 0, 0, 0, 0, -1, 0, 0])
        nodes[index][LEFT : RIGHT + 1] = group(members[:middle]), group(members[middle:])
        return index

    group(list(zip(aligned_bounds(volumes).tolist(), roots, strict=True)))
    low, high = np.hsplit(np.array(bounds), 2)
    made = np.zeros((len(nodes), PAD + 1))
    made[:, CENTRE], made[:, AXES], made[:, HALF] = (low + high) / 2, _UNTURNED, (high - low) / 2
    made[:, RADIUS] = np.linalg.norm(made[:, HALF], axis=1)
    return made, np.array(nodes, np.intp)
