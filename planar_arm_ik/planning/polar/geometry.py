"""Shortest tip paths round the base, as straight lines and arcs in polar coordinates.

Bearings are not wrapped, so the two ways round the base are two different goals.
"""

from __future__ import annotations

import cmath
import math
from bisect import insort
from collections.abc import Iterator
from itertools import pairwise, product
from typing import NamedTuple, TypeAlias

import numpy as np

from ...ideal.arm import Arm
from ...kernel.numeric import Array
from ...kinematics.robot import AT_BASE

#: How far the tip keeps from the base, as a fraction of the reach, unless it starts or ends nearer.
BASE_MARGIN = 0.01


class Place(NamedTuple):
    """A point of the arm's plane."""

    radius: float
    bearing: float


class Leg(NamedTuple):
    """A straight line between two places, or an arc about the base."""

    start: Place
    end: Place
    arc: bool = False

    @property
    def sweep(self) -> float:
        """The change of bearing."""
        return self.end.bearing - self.start.bearing

    @property
    def chord(self) -> complex:
        """From start to end, in a frame that has the start on its +x axis."""
        return cmath.rect(self.end.radius, self.sweep) - self.start.radius

    @property
    def length(self) -> float:
        """How far the tip travels."""
        return self.start.radius * abs(self.sweep) if self.arc else abs(self.chord)


Legs: TypeAlias = list[Leg]


def length(legs: Legs) -> float:
    """Return how far the tip travels."""
    return sum(leg.length for leg in legs)


def place(arm: Arm, x: float, y: float, bearing_at_base: float = 0.0) -> Place:
    """Return a point's place, clamped to the reach and never quite on the base."""
    radius, floor = math.sqrt(x * x + y * y), AT_BASE * arm.max_reach
    bearing = math.atan2(y + 0.0, x) if radius > floor else bearing_at_base
    return Place(min(max(radius, arm.min_reach, floor), arm.max_reach), bearing)


def meeting_radii(arm: Arm) -> list[float]:
    """Return the edges of the two-component bands, where the branches meet."""
    return sorted({edge for band in arm.split_bands for edge in band if edge > 0})


def candidates(arm: Arm, start: Place, goal: Place, detours: bool) -> Iterator[Legs]:
    """Yield the direct path, and one by each radius where the branches meet; the shortest first.

    With ``detours``, also go the other way round the base, and keep as far from it as the ends
    are. These are longer, but may suit joint limits.
    """
    sweep = math.remainder(goal.bearing - start.bearing, math.tau)
    widest = min(start.radius, goal.radius)
    nearest = min(max(arm.min_reach, BASE_MARGIN * arm.max_reach), widest)
    sweeps = [sweep, sweep - math.copysign(math.tau, sweep)][: 1 + detours]
    clearances = sorted({nearest, widest if detours else nearest})
    ways = list(product(sweeps, clearances, [math.inf, *meeting_radii(arm)]))

    def ranked(number: int, guess: bool) -> tuple[int, int, Legs]:
        """Return a path after its rank. A guess is no path, but quick, and never too long."""
        sweep, clearance, radius = ways[number]
        end, clearance = Place(goal.radius, start.bearing + sweep), min(clearance, radius)
        guess = guess and radius < math.inf
        if guess or radius == math.inf:
            legs = _round_the_base(start, end, clearance)
        else:
            legs = _by_way_of(radius, start, end, clearance)
        # Rounding must not decide between paths of one length: the direct one comes first.
        return round(length(legs) / arm.tolerance), number, [] if guess else legs

    queue = sorted(ranked(number, True) for number in range(len(ways)))
    while queue:
        _, number, legs = queue.pop(0)
        if legs:
            yield cut(arm, legs)
        else:
            insort(queue, ranked(number, False))


def straight(arm: Arm, start: Place, end: Place) -> Legs:
    """Return the straight line between two places. On the base, the arm turns on the spot."""
    end = Place(end.radius, start.bearing + math.remainder(end.bearing - start.bearing, math.tau))
    floor = AT_BASE * arm.max_reach
    if min(start, end, _foot(Leg(start, end)) or end).radius > 100 * floor:
        return [Leg(start, end)]
    way_in, way_out = Place(floor, start.bearing), Place(floor, end.bearing)
    return [Leg(start, way_in), Leg(way_in, way_out, arc=True), Leg(way_out, end)]


def cut(arm: Arm, path: Legs) -> Legs:
    """Cut a path so that each leg runs only inwards or outwards, within one band."""
    edges, legs = meeting_radii(arm), []
    for leg in path:
        if leg.arc:
            legs.append(leg)
            continue
        places = [leg.start]
        for there in filter(None, (_turning_point(arm, leg, edges), leg.end)):
            places += [*_crossings(Leg(places[-1], there), edges), there]
        legs += [Leg(p, q) for p, q in pairwise(places)]
    return [leg for leg in legs if leg.start != leg.end] or legs[:1]


def _turning_point(arm: Arm, line: Leg, edges: list[float]) -> Place | None:
    """Return where a line turns from inwards to outwards, if that matters."""
    if (foot := _foot(line)) is None:
        return None
    rounding, top = 1e-14 * arm.max_reach, max(line.start.radius, line.end.radius)
    met = [z for z in (*edges, arm.min_reach) if foot.radius - rounding <= z <= top]
    if not met and top < 1.001 * foot.radius:
        return None  # one side of a fine polygon: a sample here would only make it zigzag
    # A line that grazes an edge, to within rounding, touches it.
    return Place(next((z for z in met if z <= foot.radius + rounding), foot.radius), foot.bearing)


def _foot(line: Leg) -> Place | None:
    """Return the place nearest to the base, if it is between the ends."""
    radius, chord = line.start.radius, line.chord
    share = -radius * chord.real / abs(chord) ** 2 if chord else 0.0
    if not 1e-9 < share < 1 - 1e-9:
        return None
    point = radius + share * chord
    return Place(abs(point), line.start.bearing + cmath.phase(point))


def _crossings(line: Leg, radii: list[float]) -> list[Place]:
    near, far = sorted([line.start, line.end])
    outwards = Leg(near, far).chord
    places = []
    for radius in radii:
        if near.radius < radius < far.radius:
            along = near.radius * outwards.real / abs(outwards)
            excess = (radius - near.radius) * (radius + near.radius)
            distance = excess / (along + math.sqrt(along * along + excess))
            point = near.radius + distance * outwards / abs(outwards)
            places.append(Place(radius, near.bearing + cmath.phase(point)))
    return places if near == line.start else places[::-1]


def _round_the_base(start: Place, end: Place, clearance: float) -> Legs:
    """Return the taut string from start to end round a circle about the base."""
    sweep = end.bearing - start.bearing
    first, last = (math.acos(clearance / p.radius) for p in (start, end))
    if abs(sweep) <= first + last:
        return [Leg(start, end)]
    arrive = Place(clearance, start.bearing + math.copysign(first, sweep))
    leave = Place(clearance, end.bearing - math.copysign(last, sweep))
    return [Leg(start, arrive), Leg(arrive, leave, arc=True), Leg(leave, end)]


def _string_length(first: float, last: float, sweeps: Array, clearance: float) -> Array:
    """Return the length of :func:`_round_the_base` between two radii, for many sweeps."""
    free = math.acos(clearance / first) + math.acos(clearance / last)
    straight = np.minimum(abs(sweeps), free)
    chords = np.sqrt((first - last) ** 2 + 4 * first * last * np.sin(straight / 2) ** 2)
    return np.asarray(chords + clearance * (abs(sweeps) - straight))


def _by_way_of(radius: float, start: Place, end: Place, clearance: float) -> Legs:
    """Return the shortest path that touches a circle about the base."""
    low, high = start.bearing, end.bearing
    for _ in range(4):
        bearings = low + (high - low) / 128 * np.arange(129.0)
        lengths = _string_length(
            start.radius, radius, bearings - start.bearing, clearance
        ) + _string_length(radius, end.radius, end.bearing - bearings, clearance)
        best = int(lengths.argmin())
        low, high = bearings[max(best - 1, 0)], bearings[min(best + 1, 128)]
    touch = Place(radius, float(bearings[best]))
    return _round_the_base(start, touch, clearance) + _round_the_base(touch, end, clearance)
