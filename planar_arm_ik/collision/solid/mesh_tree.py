"""Build the tree of a mesh, a whole level at a time.

The triangles are halved again and again. Each node gets the smaller of two boxes, and the nodes
near the root a convex hull too, which is far tighter. The leaves are the triangles themselves, so
no distance is lost to a simpler shape.
"""

from __future__ import annotations

import math
from contextlib import suppress

import numpy as np

from ...kernel.numeric import Array, Indices
from . import hull_tree as trees
from .hull_tree import HullTree
from .mesh_files import require

_LEAF = 16  # triangles
_HULL_LEVELS = 5
#: A hull keeps few enough corners to be quick, and is thickened to hold the rest: by this share
#: of its radius, unless that takes more corners than these.
_HULL_PAD, _HULL_CORNERS = 0.01, 64
_DIRECTIONS = np.indices((3, 3, 3)).reshape(3, -1).T - 1.0
_MIXERS = np.array([0x9E3779B97F4A7C15, 0xC2B2AE3D27D4EB4F, 0xD6E8FEB86659FD93], np.uint64)


def mesh_tree(triangles: Array) -> HullTree:
    """Return the tree of an ``(n, 3, 3)`` array of triangles, as one part without a name."""
    depth = max(math.ceil(math.log2(len(triangles) / _LEAF)), 0)
    per_leaf = max(math.ceil(len(triangles) / 2**depth), 2)
    # Points stand in for missing triangles, so that all nodes of a level are of one size.
    spare = np.linspace(0, len(triangles) - 1, per_leaf * 2**depth - len(triangles)).astype(int)
    triangles = np.concatenate([triangles, triangles[spare][:, [0, 0, 0]]])
    corners = triangles[_halving_order(triangles, depth)].reshape(-1, 3)

    volumes = _boxes(corners, depth)
    nodes = np.zeros((len(volumes), trees.SEEDS + 1), np.intp)
    nodes[:, trees.LEFT] = 2 * np.arange(len(nodes)) + 1
    nodes[:, trees.RIGHT] = nodes[:, trees.LEFT] + 1
    leaves, first, half = nodes[2**depth - 1 :], 3 * per_leaf * np.arange(2**depth), per_leaf // 2
    leaves[:, trees.LEFT] = -(trees.RUN * first + half)
    leaves[:, trees.RIGHT] = -(trees.RUN * (first + 3 * half) + per_leaf - half)

    vertices, numbers = _merged(corners)
    points = [corners, _seeds(vertices, numbers.reshape(-1, 3))]
    nodes[1:, trees.PART] = -1
    nodes[0, [trees.FIRST_SEED, trees.SEEDS]] = len(corners), len(points[1])
    for node, (hull, pad) in _hulls(vertices, numbers, min(depth, _HULL_LEVELS - 1)).items():
        nodes[node, : trees.LEFT] = trees.HULL, sum(map(len, points)), len(hull)
        radius = np.linalg.norm(hull - volumes[node, trees.CENTRE], axis=1).max() + pad
        volumes[node, trees.RADIUS :] = min(radius, volumes[node, trees.RADIUS]), pad
        points.append(hull)
    return HullTree(volumes, nodes, np.concatenate(points), ('',))


def _halving_order(triangles: Array, depth: int) -> Indices:
    """Sort by both ends of each triangle's bounds, so that long slivers get nodes of their own."""
    a, b, c = triangles.transpose(1, 2, 0)
    keys = np.vstack([np.minimum(np.minimum(a, b), c), np.maximum(np.maximum(a, b), c)])
    keys, order = keys.astype(np.float32, order='C'), np.arange(len(triangles))
    for level in range(depth + 1):
        by_node = keys.reshape(6, 2**level, -1)
        nodes, size = np.arange(2**level), by_node.shape[2]
        widest = by_node[np.ptp(by_node, axis=2).argmax(axis=0), nodes]
        moves = (np.argpartition(widest, size // 2, axis=1) + size * nodes[:, None]).ravel()
        keys, order = keys.take(moves, axis=1), order[moves]
    return order


def _boxes(corners: Array, depth: int) -> Array:
    """Return each node's box: along its principal axes, or the mesh's own if that is smaller."""
    origin = corners[0]
    by_axis = np.ascontiguousarray((corners - origin).T)
    points = by_axis.reshape(3, 2**depth, -1).transpose(1, 0, 2)
    low, high = points.min(axis=2), points.max(axis=2)
    mean, square = points.mean(axis=2), points @ points.transpose(0, 2, 1) / points.shape[2]
    levels = []
    for level in range(depth, -1, -1):
        points = by_axis.reshape(3, 2**level, -1).transpose(1, 0, 2)
        axes = np.linalg.eigh(square - mean[:, :, None] * mean[:, None])[1].transpose(0, 2, 1)
        along = np.ascontiguousarray(axes) @ points
        least, most = along.min(axis=2), along.max(axis=2)
        aligned = _area(high - low) <= _area(most - least)
        axes[aligned], least[aligned], most[aligned] = np.eye(3), low[aligned], high[aligned]
        half, centre = (most - least) / 2, ((most + least)[:, None] / 2 @ axes)[:, 0] + origin
        radius = np.linalg.norm(half, axis=1)
        levels.append(np.column_stack([centre, axes.reshape(-1, 9), half, radius, 0 * radius]))
        low, high = np.minimum(low[::2], low[1::2]), np.maximum(high[::2], high[1::2])
        mean, square = (mean[::2] + mean[1::2]) / 2, (square[::2] + square[1::2]) / 2
    return np.vstack(levels[::-1])


def _area(sizes: Array) -> Array:
    return np.asarray((sizes * sizes[:, [1, 2, 0]]).sum(axis=1))


def _merged(corners: Array) -> tuple[Array, Indices]:
    """Return the different points, and which each corner is. Hashes sort faster than rows do."""
    bits = (corners + 0.0).view(np.uint64)  # without -0.0
    mixed = (bits ^ bits >> np.uint64(32)) * _MIXERS
    mixed ^= mixed >> np.uint64(29)
    numbers = np.unique(mixed @ _MIXERS, return_inverse=True)[1]
    vertices = np.empty((numbers.max() + 1, 3))
    vertices[numbers] = corners
    return vertices, numbers


def _seeds(vertices: Array, faces: Indices) -> Array:
    """Return a vertex of each connected piece of the surface."""
    edges = faces[:, :2].ravel(), faces[:, 1:].ravel()
    graph = require('scipy.sparse').coo_matrix(
        (np.ones(len(edges[0]), bool), edges), (len(vertices), len(vertices))
    )
    pieces = require('scipy.sparse.csgraph').connected_components(graph, directed=False)[1]
    return np.asarray(vertices[np.unique(pieces, return_index=True)[1]])


def _hulls(vertices: Array, numbers: Indices, depth: int) -> dict[int, tuple[Array, float]]:
    """Return the corners and the thickening of each node's hull, down to a depth."""
    patches = enumerate(numbers.reshape(2**depth, -1), 2**depth - 1)
    outer = {node: vertices[np.flatnonzero(np.bincount(patch))] for node, patch in patches}
    hulls = {}
    for node in range(2 ** (depth + 1) - 2, -1, -1):
        if node not in outer:
            outer[node] = np.vstack([outer[2 * node + 1], outer[2 * node + 2]])
        with suppress(RuntimeError):  # Qhull's word for a flat patch, which its box fits well
            corners, pad, outside = _hull(outer[node])
            hulls[node], outer[node] = (corners, pad), np.vstack([corners, outside])
    return hulls


def _hull(points: Array) -> tuple[Array, float, Array]:
    """Return a few of the points, how far at most others lie outside their hull, and those.

    The hull starts from the extremes in 26 directions, and grows towards the furthest points.
    """
    corners = points[np.unique((_DIRECTIONS @ points.T).argmax(axis=1))]
    allowed = _HULL_PAD * float(np.linalg.norm(np.ptp(corners, axis=0))) / 2
    while True:
        planes, middle = require('scipy.spatial').ConvexHull(corners).equations, corners.mean(0)
        # The line from the middle to a point leaves the hull through one face, at 1 / scale.
        scales = planes[:, :3] / -(planes[:, 3:] + planes[:, :3] @ middle[:, None])
        scales = scales @ (points - middle).T
        left = np.flatnonzero((scale := scales.max(axis=0)) > 1 + 1e-12)
        points = points[left]
        outside = np.linalg.norm(points - middle, axis=1) * (1 - 1 / scale[left])
        if (pad := float(outside.max(initial=0.0))) <= allowed or len(corners) >= _HULL_CORNERS:
            return corners, pad, points
        worst = np.argsort(-outside)[: np.count_nonzero(outside > allowed)]
        one_a_face = np.sort(np.unique(scales[:, left[worst]].argmax(axis=0), return_index=True)[1])
        corners = np.vstack([corners, points[worst[one_a_face[: _HULL_CORNERS - len(corners)]]]])
