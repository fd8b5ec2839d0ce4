"""Circular arcs that cover the boundary of a limited chain's workspace.

Draw the outward normal through a tip on the boundary. Every joint on one side of that line is on
its upper limit and every joint on the other side on its lower, or the tip could move outwards.
Only joints on the line are free. So the boundary lies on arcs, and these can be built from the
tip to the base. Each point of each arc is a real pose; some arcs lie inside the workspace.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from ...kernel.numeric import Array, Complex, Indices, Mask

_ROUNDING = 1e-12  # rad


@dataclass(frozen=True, eq=False)
class Arcs:
    """The points ``centre + radius * exp(1j * t)``, for ``t`` from ``start`` to ``start + sweep``.

    ``t`` is the direction of the outward normal. So the radius is negative where the workspace
    is concave, and zero at a corner, where the normal turns but the tip stays.

    An arc holds only its first joint's angle, and the place on an arc of the tail that has the
    others. So the arcs take no more memory each as the chain grows.
    """

    centres: Complex
    radii: Array
    starts: Array
    sweeps: Array
    turns: Array  # the first joint's angle at the start of each arc
    parents: Indices  # the tail's arc
    places: Array  # how far along that the start is
    moves: Mask  # whether the first joint turns along the arc; else the tail follows its own

    @classmethod
    def tip(cls) -> Arcs:
        """Return the boundary of a chain with no links: one corner."""
        zero = np.zeros(1)
        shape = zero.astype(complex), zero, zero, zero + math.tau
        return cls(*shape, zero, zero.astype(int), zero, zero > 0)

    def __len__(self) -> int:
        return len(self.radii)

    def without_corners(self) -> Indices:
        """Return the rows of all but the corners, which are ends of arcs, if there are others."""
        return np.flatnonzero((self.radii != 0) | ~self.radii.any())

    def behind(self, length: float) -> Arcs:
        """Return these arcs as seen from the start of a link that carries the chain."""
        return replace(self, centres=self.centres + length)

    def swept(self, centre: float, half: float) -> Arcs:
        """Return the arcs of the region that a joint at the origin sweeps this one over."""
        bearings = np.angle(self.centres)
        first = (bearings - self.starts + _ROUNDING) % math.pi - _ROUNDING
        # Where the normal passes through the joint, the joint changes sides.
        cuts = first[:, None] + math.pi * np.arange(3)
        parts = [self._on_joint(cuts, bearings, centre, half)]
        if half < math.pi:
            parts.append(self._on_limits(cuts, bearings, centre, half))
        return Arcs(*map(np.concatenate, zip(*(vars(p).values() for p in parts), strict=True)))

    def points(self, rows: Indices, along: Array) -> Complex:
        """Return the points that lie so many radians along some arcs."""
        normals = np.exp(1j * (self.starts[rows] + along))
        return np.asarray(self.centres[rows] + self.radii[rows] * normals)

    def _on_joint(self, cuts: Array, bearings: Array, centre: float, half: float) -> Arcs:
        """Return the arcs that the joint draws with the region's nearest and furthest points."""
        rows, which = np.nonzero(cuts <= self.sweeps[:, None] + _ROUNDING)
        along = np.clip(cuts[rows, which], 0.0, self.sweeps[rows])
        normals, before = self.starts[rows] + along, self.radii[rows]
        ahead = np.cos(normals - bearings[rows]) > 0
        radii = before + np.where(ahead, 1.0, -1.0) * abs(self.centres[rows])
        convex, facing_in = before >= 0, radii <= 0
        kept = np.flatnonzero(np.where(ahead, convex | facing_in, convex & facing_in))
        if half >= math.pi:  # the region is a ring, and needs only its two circles
            inner = np.where(facing_in[kept], radii[kept], -np.inf).argmax()
            kept = kept[np.unique([radii[kept].argmax(), inner])]
        lower, zero = centre - half, np.zeros(len(kept))
        shape = zero.astype(complex), radii[kept], normals[kept] + lower, zero + 2 * half
        return Arcs(*shape, zero + lower, rows[kept], along[kept], zero == 0)

    def _on_limits(self, cuts: Array, bearings: Array, centre: float, half: float) -> Arcs:
        """Return the parts between the cuts, each turned to the limit that pushes it outwards."""
        ends = np.column_stack([np.zeros(len(self)), cuts, self.sweeps])
        ends = np.clip(ends, 0.0, self.sweeps[:, None])
        rows, which = np.nonzero(np.diff(ends) > _ROUNDING)
        along, sweeps = ends[rows, which], np.diff(ends)[rows, which]
        starts = self.starts[rows] + along
        turns = centre + np.copysign(half, np.sin(starts + sweeps / 2 - bearings[rows]))
        shape = self.centres[rows] * np.exp(1j * turns), self.radii[rows], starts + turns, sweeps
        return Arcs(*shape, turns, rows, along, np.zeros(len(rows), bool))
