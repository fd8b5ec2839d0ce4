# cython: auto_pickle=False, infer_types=True
"""The paper's pair. A is the posture, turned to the target; in a split band, B is its mirror."""

import math
from typing import TypeVar

import numpy as np

from ..errors import InvalidArmError
from ..kernel import memory, scalars
from ..kernel.memory import Doubles
from ..kernel.numeric import Array, Indices, Mask
from .classification import STATES, Classification
from .links import VANISHING
from .postures.base import Posture
from .triangles import Fan

_Solution = TypeVar('_Solution', bound='tuple[object, ...]')


class OwnPosture(Fan):
    """A user's posture, which answers in Python."""

    def __init__(self, posture: Posture, size: int) -> None:
        self._posture, self.size = posture, size

    def fill(self, radius: float, angles: Doubles, scratch: Doubles) -> int:
        """Write the joint angles for a radius."""
        given = self._posture.joints(radius)
        if len(given) != self.size:
            raise InvalidArmError(f'the posture gave {len(given)} angles for {self.size} joints')
        for i in range(self.size):
            angles[i] = scalars.wrap(given[i])
        return 0


class Branches:
    """Solves an arm. A *zone* is an interval of the radius with one state; 0 is out of reach."""

    def __init__(self, classification: Classification, posture: Posture, mirrored: bool) -> None:
        links = classification.links
        self.size, self.min_reach, self.max_reach = len(links), links.min_reach, links.max_reach
        self._floor = max(links.min_reach, VANISHING * links.max_reach)
        self._hand = -1.0 if mirrored else 1.0
        if isinstance(posture, Fan) and type(posture).joints is Fan.joints:
            self._fan: Fan = posture
        else:
            self._fan = OwnPosture(posture, self.size)
        edges, zones = classification.zones()
        self._edges = memory.floats_of(edges)
        self.states = memory.ints_of([zone.state for zone in zones])
        self.coincide = memory.ints_of([zone.coincide for zone in zones])
        self._mirror = memory.ints_of([zone.mirror for zone in zones])

    def solve(self, x: float, y: float, a: Doubles, b: Doubles) -> int:
        """Write both branches for a target, and return its zone."""
        bearing = math.atan2(y + 0.0, x + 0.0)  # adding zero turns -0.0 into 0.0
        return self._solve_polar(math.sqrt(x * x + y * y), bearing, a, b)

    def _solve_polar(self, radius: float, bearing: float, a: Doubles, b: Doubles) -> int:
        zone = scalars.bisect(self._edges, radius)
        if not self.states.data[zone]:
            return 0
        self._fan.fill(scalars.clip(radius, self._floor, self.max_reach), a, b)
        mirror = -1.0 if self._mirror.data[zone] else 1.0
        for i in range(self.size):
            a[i] *= self._hand
            b[i] = mirror * a[i]
        a[0], b[0] = scalars.wrap(bearing + a[0]), scalars.wrap(bearing + b[0])
        return zone

    def solution(self, x: float, y: float, kind: 'type[_Solution]') -> '_Solution | None':
        """Return A, B, whether they coincide and the state, or None out of reach."""
        a, b = memory.floats(self.size), memory.floats(self.size)
        zone = self.solve(x, y, a.data, b.data)
        if not zone:
            return None
        first = memory.new_array(a.data, 0, self.size)
        second = memory.new_array(b.data, 0, self.size)
        state = STATES[self.states.data[zone]]
        return memory.new_record(kind, (first, second, self.coincide.data[zone] != 0, state))

    def solve_rows(self, targets: Array, polar: bool) -> 'tuple[Array, Array, Mask, Indices]':
        """Return the same as columns, for rows of x and y, or of radius and bearing."""
        count, size = len(targets), self.size
        poses, zones = np.empty((2, count, size)), np.empty(count, np.intp)
        given = memory.floats_in(np.ascontiguousarray(targets, float))
        out, found = memory.floats_in(poses), memory.ints_in(zones)
        a, b = memory.floats(size), memory.floats(size)
        for row in range(count):
            first, second = given.data[2 * row], given.data[2 * row + 1]
            if polar:
                first = scalars.clip(first, self._floor, self.max_reach)
                found.data[row] = self._solve_polar(first, second, a.data, b.data)
            else:
                found.data[row] = self.solve(first, second, a.data, b.data)
            for i in range(size):
                out.data[row * size + i] = a.data[i] if found.data[row] else math.nan
                out.data[(count + row) * size + i] = b.data[i] if found.data[row] else math.nan
            if row * size % 32768 < size:
                memory.let_others_run()
        coincide = np.array([self.coincide.data[i] for i in range(self.states.size)], bool)
        states = np.array([self.states.data[i] for i in range(self.states.size)])
        return poses[0], poses[1], coincide.take(zones), states.take(zones)

    def state_at(self, radius: float) -> int:
        """Return the value of the state at a radius, which is first clamped to the reach."""
        radius = scalars.clip(radius, self.min_reach, self.max_reach)
        return self.states.data[scalars.bisect(self._edges, radius)]

    def is_split(self, radius: float) -> bool:
        """Return whether B is A's mirror image at a radius."""
        return self._mirror.data[scalars.bisect(self._edges, radius)] != 0

    def nearest_point(self, x: float, y: float) -> 'tuple[float, float]':
        """Move a target along its bearing, into the ring that the arm reaches."""
        radius = math.hypot(x, y)
        clamped = scalars.clip(radius, self.min_reach, self.max_reach)
        if clamped == radius:
            return x, y
        return scalars.rotated(clamped, 0.0, math.atan2(y + 0.0, x + 0.0))
