# cython: auto_pickle=False, infer_types=True
"""The last stage: from planar angles to values of the robot's own joints, in the right turn."""

import math
from collections.abc import Mapping, Sequence

from ...kernel import memory, scalars
from ...kernel.memory import Doubles
from ...kernel.numeric import Array
from ..forward import KinematicChain
from ..joints import LIMIT_TOLERANCE, Joint

_TOLERANCE = LIMIT_TOLERANCE


class JointValues:
    """Fills in a pose.

    Args:
        joints: all of the robot's.
        sources: for each joint that is moved, by index, where it stands among the angles.
        rest: the pose in which the others stay.
        keeps_limits: whether the angles are within the limits already, but for rounding.
        chain: the way back, from a pose to the tip.
        couplings: a linkage's.
    """

    def __init__(
        self,
        joints: Sequence[Joint],
        sources: Mapping[int, int],
        rest: Sequence[float],
        keeps_limits: bool,
        chain: KinematicChain,
        couplings: 'Array | None',
    ) -> None:
        self.names, self.keeps_limits = tuple([joint.name for joint in joints]), keeps_limits
        self.rest, self.chain = memory.floats_of(rest), chain
        self.periods = memory.floats_of([joint.period for joint in joints])
        self._moved = memory.ints_of(list(sources))
        self._sources = memory.ints_of(list(sources.values()))
        self._rates = memory.floats_of([1 / joint.sign for joint in joints])
        self._offsets = memory.floats_of([joint.offset for joint in joints])
        self._lower = memory.floats_of([joint.lower for joint in joints])
        self._upper = memory.floats_of([joint.upper for joint in joints])
        self._couplings = memory.floats_of([] if couplings is None else couplings)
        held = [joint.allows(rest[i]) for i, joint in enumerate(joints) if i not in sources]
        self._is_always_within = keeps_limits and all(held)

    def fill(self, angles: Doubles, near: Doubles, values: Doubles) -> None:
        """Write the pose whose whole turns are nearest to another's."""
        if not self._fill(angles, near, values, False) and self.keeps_limits:
            if self._couplings.size and not self.allows_all(values):
                self._fill(angles, near, values, True)
            for k in range(self._moved.size):
                i = self._moved.data[k]
                values[i] = scalars.clip(values[i], self._lower.data[i], self._upper.data[i])

    def _fill(self, angles: Doubles, near: Doubles, values: Doubles, keeps_turns: bool) -> bool:
        """Return whether every value was within its limits as it came.

        A motor's turn can put a later one past a limit. Then keep the turns of the angles.
        """
        size, fits = self.rest.size, True
        for i in range(size):
            values[i] = self.rest.data[i]
        for k in range(self._moved.size):
            i = self._moved.data[k]
            angle = angles[self._sources.data[k]] - self._offsets.data[i]
            for j in range(size if self._couplings.size else 0):
                angle -= self._couplings.data[i * size + j] * values[j]
            value, period = angle * self._rates.data[i], self.periods.data[i]
            lower, upper = self._lower.data[i], self._upper.data[i]
            before = value if keeps_turns and k < 2 else near[i]
            if not (lower <= value <= upper and 2 * abs(value - before) <= period):
                before = before if math.isfinite(before) else 0.0  # it had no pose: start afresh
                lower, upper, fits = lower - _TOLERANCE, upper + _TOLERANCE, False
                value = scalars.settle(value, before, lower, upper, period)
            values[i] = value
        return fits

    def angle(self, values: Doubles, source: int) -> float:
        """Return one of the angles of a pose, or zero if no joint takes it."""
        for k in range(self._moved.size):
            if self._sources.data[k] == source:
                i = self._moved.data[k]
                return self._offsets.data[i] + values[i] / self._rates.data[i]
        return 0.0

    def is_limited(self, i: int) -> bool:
        """Return whether a joint has a limit."""
        return self._lower.data[i] > -math.inf or self._upper.data[i] < math.inf

    def allows(self, values: Doubles, i: int) -> bool:
        """Return whether one joint of a pose is within its limits."""
        return self._lower.data[i] - _TOLERANCE <= values[i] <= self._upper.data[i] + _TOLERANCE

    def allows_all(self, values: Doubles) -> bool:
        """Return whether a whole pose is."""
        i = 0
        while i < self.rest.size and self.allows(values, i):
            i += 1
        return i == self.rest.size

    def is_within(self, filled: Doubles) -> bool:
        """Return :meth:`allows_all` for a pose from :meth:`fill`."""
        return self._is_always_within or self.allows_all(filled)

    def outside(self, values: Doubles) -> 'tuple[str, ...]':
        """Return the names of the joints that are outside their limits, in such a pose."""
        if self.is_within(values):
            return ()
        return tuple([self.names[i] for i in range(self.rest.size) if not self.allows(values, i)])
