"""Distances from many segments to a scene's shapes at once. A point is a complex number."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from ..kernel.numeric import Array, Complex, Mask, Real
from .shapes import LARGEST, Circle, Polygon, Shape

#: Two ends straddle a line if the product of their distances is below minus this many squared
#: tolerances. Without it, rounding would make segments on one line cross.
STRADDLE = 1e-6


class Outlines:
    """The edges and corners of some shapes. A circle is one corner with a radius, and no edge.

    Args:
        shapes: the shapes.
        tolerance: a distance that is too small to matter.
    """

    def __init__(self, shapes: Sequence[Shape], tolerance: float) -> None:
        polygons = [shape for shape in shapes if isinstance(shape, Polygon)]
        circles = [shape for shape in shapes if isinstance(shape, Circle)]
        #: The shape that each corner belongs to. Edge ``i`` starts at corner ``i``.
        self.owners: list[Shape] = [*(p for p in polygons for _ in p.vertices), *circles]
        places = [*(v for p in polygons for v in p.vertices), *(c.centre for c in circles)]
        self.corners: Complex = np.array([complex(*place) for place in places], complex)
        sizes = np.array([len(polygon.vertices) for polygon in polygons], int)
        self.edge_count = count = int(sizes.sum())
        self.radii = np.array([0.0] * count + [circle.radius for circle in circles])
        self._firsts = np.cumsum(sizes) - sizes
        self._next = np.arange(1, count + 1)
        self._next[self._firsts + sizes - 1] = self._firsts
        self.starts, self.ends = self.corners[:count], self.corners[self._next]
        self.lengths = abs(self.ends - self.starts)
        self.directions = (self.ends - self.starts) / self.lengths
        self._tolerance = tolerance

        # Matrices, so that one product takes every point into the frame of every edge.
        turn = self.directions.conj()
        frames = np.column_stack([turn, 1j * turn, -turn * (self.starts + self.ends) / 2])
        self._frames = np.vstack([frames.real, frames.imag])
        self._corners = np.column_stack(
            [self.corners.real, self.corners.imag, np.ones(len(places))]
        )
        # An outline through the base is the wall that the arm is mounted on.
        self._mount_edges = np.flatnonzero(abs(self.offsets(np.zeros(1, complex))[0]) <= tolerance)
        self._mount_corners = np.flatnonzero(abs(self.starts) <= tolerance)
        self._circles = None
        if count and abs(self.starts).max() < LARGEST / 2:
            self._circles = Outlines([*map(_round, polygons), *circles], tolerance)

    def __len__(self) -> int:
        return len(self.corners)

    def distances(self, chains: Complex, from_base: bool = True) -> Array:
        """Return the distance of each segment of ``(n + 1, m)`` chains, as ``(corners, n, m)``.

        Row ``i`` covers corner ``i`` and the edge that starts there. It is negative where the
        segment crosses that edge or enters that circle; lying inside a polygon does not show.
        With ``from_base``, contact with an outline at the base itself does not count.
        """
        count, steps = self.edge_count, chains[1:] - chains[:-1] + 1e-300  # a point has a direction
        halves = abs(steps) / 2
        turn = steps.conj() / np.maximum(2 * halves, 1e-300)
        frames = np.array([turn, 1j * turn, -turn * (chains[:-1] + steps / 2)]).reshape(3, -1)
        along, beside = (
            (self._corners @ np.ascontiguousarray(part)).reshape(len(self), *steps.shape)
            for part in (frames.real, frames.imag)
        )
        squares = squared_distances(along, beside, halves)
        if count:
            flat = chains.ravel()
            seen = self._frames @ np.array([flat.real, flat.imag, np.ones(len(flat))])
            along, left = seen.reshape(2, count, *chains.shape)
            to_edges = squared_distances(along, left, self.lengths[:, None, None] / 2)
            least = -STRADDLE * self._tolerance**2
            crossed = left[:, :-1] * left[:, 1:] < least
            crossed &= beside[:count] * beside[self._next] < least
            if from_base and len(self._mount_edges):
                to_edges[self._mount_edges, 0] = squares[self._mount_corners, 0] = np.inf
                crossed[self._mount_edges, 0] = False
            np.minimum(squares[:count], to_edges[:, :-1], out=squares[:count])
            np.minimum(squares[:count], to_edges[:, 1:], out=squares[:count])
        result = np.sqrt(squares, out=squares)
        if count:
            np.negative(result[:count], out=result[:count], where=crossed)
        result[count:] -= self.radii[count:, None, None]
        return result

    def least_distances(self, chains: Complex, exact_below: float) -> Array:
        """Return each segment's distance to the nearest shape; if that is large, perhaps less.

        Most segments are far from every polygon, which the circles round them show cheaply.
        """
        if self._circles is None or len(self._mount_edges):
            return np.asarray(self.distances(chains).min(axis=0))
        rough = self._circles.distances(chains)
        near = rough[: len(self._firsts)].min(axis=0) < exact_below
        if near.mean() > 0.6:
            return np.asarray(self.distances(chains).min(axis=0))
        least = rough.min(axis=0)
        if near.any():
            least[near] = self.distances(np.array([chains[:-1][near], chains[1:][near]])).min(
                axis=0
            )[0]
        return np.asarray(least)

    def offsets(self, points: Complex) -> Complex:
        """Return the vector to each point from the nearest point of each edge."""
        seen = (points[..., None] - self.starts) * self.directions.conj()
        return (seen - np.minimum(np.maximum(seen.real, 0.0), self.lengths)) * self.directions

    def enclosing(self, points: Complex) -> Mask:
        """Return, as ``(..., edges)``, which edges belong to a polygon that a point is inside."""
        if not self.edge_count:
            return np.zeros((*points.shape, 0), bool)
        first, last = self.starts - points[..., None], self.ends - points[..., None]
        upwards = last.imag > 0
        on_ray = (upwards != (first.imag > 0)) & (upwards == ((first.conj() * last).imag > 0))
        inside = np.logical_xor.reduceat(on_ray, self._firsts, axis=-1)
        return np.repeat(inside, np.diff(self._firsts, append=self.edge_count), axis=-1)

    def contact_bearings(self, length: float, radius: float) -> Array:
        """Return every direction in which a link that turns about the base can first touch."""
        far = abs(self.corners) > self._tolerance
        corners, reach = self.corners[far], self.radii[far] + radius
        distance = abs(corners)
        # The link meets a corner with its side, or if it is too short for that, with its end.
        lever = np.minimum(np.sqrt(np.maximum(distance**2 - reach**2, 1e-300)), length)
        cosine = (lever**2 + distance**2 - reach**2) / (2 * lever * distance)
        met = distance <= length + reach
        spread, bearings = np.arccos(np.clip(cosine[met], -1, 1)), np.angle(corners[met])
        found = [bearings - spread, bearings + spread]
        # It meets an edge with its end.
        seen = self.starts * self.directions.conj()
        for height in seen.imag - radius, seen.imag + radius:
            half_chord = np.sqrt(np.maximum(length**2 - height**2, 0.0))
            for x in -half_chord, half_chord:
                met = (abs(height) <= length) & (x >= seen.real) & (x <= seen.real + self.lengths)
                found.append(np.angle((x + 1j * height) * self.directions)[met])
        return np.concatenate(found)


def _round(polygon: Polygon) -> Circle:
    """Return a small circle that holds a polygon."""
    xs, ys = zip(*polygon.vertices, strict=True)
    centre = (min(xs) + max(xs)) / 2, (min(ys) + max(ys)) / 2
    return Circle(centre, max(math.dist(centre, vertex) for vertex in polygon.vertices))


def squared_distances(along: Array, beside: Array, half_lengths: Real) -> Array:
    """Return squared distances to segments, of points seen from their middles. Reuses ``along``."""
    np.abs(along, out=along)
    along -= half_lengths
    np.maximum(along, 0.0, out=along)
    along *= along
    along += beside * beside
    return along
