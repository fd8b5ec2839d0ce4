"""Circular arcs that cover the boundary of a limited chain's workspace.

Draw the outward normal through a tip on the boundary. Every joint on one side of that line is on
its upper limit and every joint on the other side on its lower, or the tip could move outwards.
Only joints on the line are free. So the boundary lies on arcs, and these can be built from the
tip to the base. Each point of each arc is a real pose; some arcs lie inside the workspace.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np

from ...kernel.numeric import Array, Complex, Indices, Mask, chunks, moduli, wrap
from ..joints import Span

_ROUNDING = 1e-12  # rad


@dataclass(frozen=True, eq=False)
class Arcs:
    """The points ``centre + radius * exp(1j * t)``, for ``t`` from ``start`` to ``start + sweep``.

    ``t`` is the direction of the outward normal. So the radius is negative where the workspace
    is concave, and zero at a corner, where the normal turns but the tip stays.
    """

    centres: Complex
    radii: Array
    starts: Array
    sweeps: Array
    poses: Array  # at the start of each arc
    movers: Indices  # the joint that turns along each arc, counted from the tip; 0 for none

    @classmethod
    def tip(cls) -> Arcs:
        """Return the boundary of a chain with no links: one corner."""
        zero = np.zeros(1)
        return cls(
            zero.astype(complex), zero, zero, zero + math.tau, np.zeros((1, 0)), np.zeros(1, int)
        )

    @classmethod
    def joined(cls, parts: Sequence[Arcs]) -> Arcs:
        """Return the arcs of several sets as one."""
        columns = ([getattr(part, field.name) for part in parts] for field in fields(cls))
        return cls(*map(np.concatenate, columns))

    def __len__(self) -> int:
        return len(self.radii)

    def __getitem__(self, rows: Indices | Mask) -> Arcs:
        return Arcs(*(getattr(self, field.name)[rows] for field in fields(self)))

    def behind(self, length: float) -> Arcs:
        """Return these arcs as seen from the start of a link that carries the chain."""
        return replace(self, centres=self.centres + length)

    def swept(self, span: Span) -> Arcs:
        """Return the arcs of the region that a joint at the origin sweeps this one over."""
        bearings = np.angle(self.centres)
        first = (bearings - self.starts + _ROUNDING) % math.pi - _ROUNDING
        # Where the normal passes through the joint, the joint changes sides.
        cuts = first[:, None] + math.pi * np.arange(3)
        parts = [self._on_joint(cuts, bearings, span)]
        if span.limited:
            parts.append(self._on_limits(cuts, bearings, span))
        return Arcs.joined(parts)

    def points(self, rows: Indices, along: Array) -> Complex:
        """Return the points that lie so many radians along some arcs."""
        normals = np.exp(1j * (self.starts[rows] + along))
        return np.asarray(self.centres[rows] + self.radii[rows] * normals)

    def posed(self, rows: Indices, along: Array) -> Array:
        """Return the poses at those points."""
        from_tip = np.arange(self.poses.shape[1], 0, -1)
        return np.asarray(self.poses[rows] + along[:, None] * (self.movers[rows, None] == from_tip))

    def crossings(self, radii: Array, tolerance: float) -> tuple[Indices, Indices, Array]:
        """Meet circles about the origin with the arcs.

        ``radii`` has a row for each target, with a circle for each arc. Returns, for each meeting,
        the target, the arc and the place along it. A circle that only nearly meets an arc gets
        the arc's nearest end, so the caller has to check.
        """
        near, far = self.extent
        circles, rows = np.nonzero((radii >= near - tolerance) & (radii <= far + tolerance))
        r, offsets, sizes = radii[circles, rows], abs(self.centres[rows]), abs(self.radii[rows])
        most, least = offsets + sizes, abs(offsets - sizes)
        spread = 2 * np.arctan2(
            np.sqrt(np.maximum((most - r) * (most + r), 0.0)),
            np.sqrt(np.maximum((r - least) * (r + least), 0.0)),
        )
        normals = self._outermost[rows] + [spread, -spread]
        along = self._nearest_along(rows, normals)
        return np.tile(circles, 2), np.tile(rows, 2), along.ravel()

    def nearest(self, targets: Complex) -> tuple[Indices, Array]:
        """Return the arc nearest to each target, and the place along it."""
        every = np.arange(len(self))
        rows, along = np.empty(len(targets), int), np.empty(len(targets))
        for some in chunks(len(targets), len(self)):
            seen = targets[some, None] - self.centres
            places = self._nearest_along(every, np.angle(seen * np.sign(self.radii)))
            rows[some] = abs(self.points(every, places) - targets[some, None]).argmin(axis=1)
            along[some] = np.take_along_axis(places, rows[some, None], axis=1)[:, 0]
        return rows, along

    @cached_property
    def extent(self) -> tuple[Array, Array]:
        """How near to the origin each arc comes, and how far from it."""
        every = np.arange(len(self))
        places = (self._nearest_along(every, self._outermost + turn) for turn in (math.pi, 0.0))
        near, far = (moduli(self.points(every, along)) for along in places)
        return near, far

    @cached_property
    def _outermost(self) -> Array:
        """The normal at the point of each whole circle that is furthest from the origin."""
        return np.asarray(np.angle(self.centres * np.sign(self.radii)))

    def _nearest_along(self, rows: Indices, normals: Array) -> Array:
        halves = self.sweeps[rows] / 2
        return halves + np.clip(wrap(normals - self.starts[rows] - halves), -halves, halves)

    def _on_joint(self, cuts: Array, bearings: Array, span: Span) -> Arcs:
        """Return the arcs that the joint draws with the region's nearest and furthest points."""
        rows, which = np.nonzero(cuts <= self.sweeps[:, None] + _ROUNDING)
        along = np.clip(cuts[rows, which], 0.0, self.sweeps[rows])
        normals, before = self.starts[rows] + along, self.radii[rows]
        ahead = np.cos(normals - bearings[rows]) > 0
        radii = before + np.where(ahead, 1.0, -1.0) * abs(self.centres[rows])
        convex, facing_in = before >= 0, radii <= 0
        kept = np.flatnonzero(np.where(ahead, convex | facing_in, convex & facing_in))
        if not span.limited:  # the region is a ring, and needs only its two circles
            inner = np.where(facing_in[kept], radii[kept], -np.inf).argmax()
            kept = kept[np.unique([radii[kept].argmax(), inner])]
        lower, count = span.centre - span.half, len(kept)
        return Arcs(
            np.zeros(count, complex),
            radii[kept],
            normals[kept] + lower,
            np.full(count, 2 * span.half),
            np.column_stack([np.full(count, lower), self.posed(rows[kept], along[kept])]),
            np.full(count, self.poses.shape[1] + 1),
        )

    def _on_limits(self, cuts: Array, bearings: Array, span: Span) -> Arcs:
        """Return the parts between the cuts, each turned to the limit that pushes it outwards."""
        ends = np.column_stack([np.zeros(len(self)), cuts, self.sweeps])
        ends = np.clip(ends, 0.0, self.sweeps[:, None])
        rows, which = np.nonzero(np.diff(ends) > _ROUNDING)
        along, sweeps = ends[rows, which], np.diff(ends)[rows, which]
        starts = self.starts[rows] + along
        turns = span.centre + np.copysign(span.half, np.sin(starts + sweeps / 2 - bearings[rows]))
        return Arcs(
            self.centres[rows] * np.exp(1j * turns),
            self.radii[rows],
            starts + turns,
            sweeps,
            np.column_stack([turns, self.posed(rows, along)]),
            self.movers[rows],
        )
