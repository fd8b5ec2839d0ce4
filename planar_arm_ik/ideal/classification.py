"""The class of an arm, and the state blocks and transitions along its radius."""

from __future__ import annotations

import math
from enum import IntEnum
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..kernel.numeric import Array
from .links import Links


class PathClass(IntEnum):
    """The three paths that an arm can take through the state blocks."""

    I = 1  # noqa: E741
    II = 2
    III = 3


class State(IntEnum):
    """A state block, or a transition between two. The values are those of ``IkState``."""

    NONE = 0  # the target was not solved
    OUTER_CONNECTED = 1
    OUTER_SPLIT = 2
    MIDDLE_CONNECTED = 3
    MIDDLE_SPLIT = 4
    INNER_CONNECTED = 5
    INNER_SPLIT = 6
    A = 7
    B = 8
    C = 9
    D = 10
    E = 11
    F = 12
    G = 13
    BE = 14

    @property
    def split(self) -> bool:
        """Whether the configurations that reach a target here form two components."""
        return self is State.C or self.name.endswith('_SPLIT')

    @property
    def vital(self) -> bool:
        """Whether the two components meet here, with the whole arm on one line."""
        return self in (State.A, State.D, State.F, State.G)


#: Each state, by its value.
STATES = tuple(State)
STATE_ARRAY = np.array(STATES, object)


class Stage(NamedTuple):
    """A state and the radii that it covers. For a transition the two are equal."""

    state: State
    inner: float
    outer: float


class Critical(NamedTuple):
    """A radius at which the arm lies on one line, each link forwards (+1) or backwards (-1)."""

    radius: float
    signs: Array


class Zone(NamedTuple):
    """What a solver needs to know about an interval of the radius."""

    state: State
    coincide: bool
    mirror: bool


class Classification:
    """Everything that follows from the link lengths alone, whatever the posture."""

    def __init__(self, links: Links) -> None:
        self.links = links
        self.path_class = _path_class(links)
        #: The vital transitions strictly inside the reach, from the outside in.
        self.vital = _vital_configurations(links, self.path_class)
        #: Open intervals of the radius with two components, ascending.
        self.split_bands = self._split_bands()
        #: The blocks and transitions that the arm can reach, from the outside in.
        self.path = self._path()

    def is_split(self, radius: float) -> bool:
        """Return whether there are two components at this radius, with no tolerance."""
        return any(inner < radius < outer for inner, outer in self.split_bands)

    def _split_bands(self) -> tuple[tuple[float, float], ...]:
        if len(self.links) == 2:
            return ((self.links.min_reach, self.links.max_reach),)
        z = {state.name: critical.radius for state, critical in self.vital.items()}
        z['base'] = -math.inf  # the base itself belongs to the band round it
        pairs = (('base', 'G'), ('D', 'A'), ('base', 'F'), ('F', 'A'))
        return tuple((z[i], z[o]) for i, o in pairs if i in z and o in z)

    def _transitions(self) -> list[Stage]:
        links = self.links
        radii = {state: critical.radius for state, critical in self.vital.items()}
        if len(links) == 2:
            radii = {State.A: links.max_reach, State.F: links.min_reach}
        if self.path_class is not PathClass.I:
            others = {State.C: links.a}
        elif links.a - links.c > links.tolerance:
            others = {State.B: links.a}
        else:
            others = {State.BE: links.a}
        if self.path_class is not PathClass.III and State.BE not in others:
            others[State.E] = links.c
        for state, radius in others.items():
            apart = all(abs(radius - taken) > links.tolerance for taken in radii.values())
            if apart and radius >= links.min_reach - links.tolerance:
                radii[state] = max(radius, links.min_reach)
        return sorted((Stage(s, z, z) for s, z in radii.items()), key=lambda t: -t.outer)

    def _path(self) -> tuple[Stage, ...]:
        links = self.links
        marks = [
            Stage(State.NONE, links.max_reach, links.max_reach),
            *self._transitions(),
            Stage(State.NONE, links.min_reach, links.min_reach),
        ]
        path = []
        for above, below in pairwise(marks):
            if above.inner - below.outer > links.tolerance:
                middle = (above.inner + below.outer) / 2
                zone = 'OUTER' if middle > links.a else 'MIDDLE' if middle > links.c else 'INNER'
                kind = 'SPLIT' if self.is_split(middle) else 'CONNECTED'
                path.append(Stage(State[f'{zone}_{kind}'], below.outer, above.inner))
            path.append(below)
        return tuple(path[:-1])

    def state_at(self, radius: float) -> State:
        """Return the state at a radius, or ``State.NONE`` outside the reach."""
        near = [
            (outer - inner, state)  # so that a transition wins over the blocks beside it
            for state, inner, outer in self.path
            if inner - self.links.tolerance <= radius <= outer + self.links.tolerance
        ]
        return min(near)[1] if near else State.NONE

    def zones(self) -> tuple[list[float], list[Zone]]:
        """Return a table for ``bisect``: ascending radii, and what holds before each and after.

        The state is a label, so it has the tolerance. Mirroring follows the true radius, or
        branch B would jump where the tolerance ends; it spares only the last bits of a target.
        """
        tolerance, rounding = self.links.tolerance, self.links.rounding / 4
        bands = [(inner + rounding, outer - rounding) for inner, outer in self.split_bands]
        edges = sorted(
            {stage.inner - tolerance for stage in self.path}
            | {stage.outer + tolerance for stage in self.path}
            | {edge for band in bands for edge in band if math.isfinite(edge)}
        )
        outside = Zone(State.NONE, coincide=False, mirror=False)
        zones = [outside]
        for low, high in pairwise(edges):
            middle = (low + high) / 2
            state = self.state_at(middle)
            mirror = any(inner < middle < outer for inner, outer in bands)
            zones.append(Zone(state, not state.split, mirror) if state else outside)
        return edges, [*zones, outside]


def _path_class(links: Links) -> PathClass:
    if len(links) == 2:
        return PathClass.III
    if links.a + links.span(links.collinear(1)) <= links.tolerance:  # b <= c + s
        return PathClass.I
    if len(links) == 3 and links.a - links.b <= links.tolerance:
        return PathClass.III
    return PathClass.II


def _vital_configurations(links: Links, path_class: PathClass) -> dict[State, Critical]:
    if len(links) == 2:
        return {}
    a, d, g = links.collinear(0, 1), np.negative(links.collinear(1)), links.collinear(1, 2)
    poses = {
        PathClass.I: {State.G: g},
        PathClass.II: {State.A: a, State.D: d, State.G: g},
        PathClass.III: {State.A: a, State.F: d},
    }[path_class]
    return {
        state: Critical(radius, signs)
        for state, signs in poses.items()
        if (radius := links.span(signs)) > links.tolerance
    }
