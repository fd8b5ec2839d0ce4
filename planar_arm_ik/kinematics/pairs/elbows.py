"""Two links within their limits: the elbow to the right, and to the left."""

from __future__ import annotations

import math

import numpy as np

from ..arm import Arm, Solutions
from ..numeric import ARRAYS, FLOATS, Array, Complex, Mask, Maths, Real
from .base import ONE_POSE, Branches, branches, sides, solutions
from .chain import Chain
from .region import Region


class ElbowPair:
    """Each branch is its one pose, if the limits allow it."""

    exact = True

    def __init__(self, arm: Arm, chain: Chain) -> None:
        self.arm, self.region = arm, Region(chain)
        self._spans, self._sides, self._tolerance = chain.spans, sides(arm), chain.tolerance

    def solve(self, x: float, y: float, angle: float = 0.0) -> Branches | None:
        """Return the elbows that are within the limits."""
        (a, a_fits), (b, b_fits) = self._elbows(x, y, FLOATS)
        state = self.arm.state_at(math.hypot(x, y))
        return branches(a if a_fits else None, b if b_fits else None, state)

    def solve_many(self, x: Array, y: Array, angles: Real = 0.0) -> Solutions:
        """Return the elbows for many targets."""
        a, b = (np.where(fits, pose, np.nan).T for pose, fits in self._elbows(x, y, ARRAYS))
        return solutions(a, b, self.arm, np.hypot(x, y))

    def reaches(self, targets: Complex) -> Mask:
        """Return which targets have a pose."""
        return self.solve_many(targets.real, targets.imag).reachable

    def nearest(self, targets: Complex) -> Complex:
        """Return the nearest point of the workspace to each target."""
        return np.where(self.reaches(targets), targets, self.region.nearest(targets, np.empty(0)))

    def _elbows(self, x: Real, y: Real, maths: Maths) -> list[tuple[list[Real], Real]]:
        """Return each branch's pose, and whether it is allowed and on the target."""
        (upper, fore), (shoulder, elbow) = self.arm.lengths, self._spans
        most, least, radius = upper + fore, abs(upper - fore), maths.hypot(x, y)
        r = maths.clip(radius, least, most)
        bend = 2 * maths.atan2(
            maths.sqrt((most - r) * (most + r)), maths.sqrt((r - least) * (r + least))
        )
        bearing, found = maths.atan2(y + 0.0, x), []
        lead = maths.atan2(fore * maths.sin(bend), upper + fore * maths.cos(bend))
        for side in self._sides:
            # The forearm is aimed last, so that it takes up what rounding has done to the rest.
            first = shoulder.clip(bearing - side * lead, maths)
            cos, sin = maths.cos(first), maths.sin(first)
            along, across = x * cos + y * sin - upper, y * cos - x * sin
            second = elbow.clip(maths.atan2(across, along), maths)
            cos, sin = maths.cos(second), maths.sin(second)
            miss = maths.hypot(along - fore * cos, across - fore * sin)
            found.append(
                ([first, second], (miss <= 2 * self._tolerance) & (side * sin > -ONE_POSE))
            )
        return found
