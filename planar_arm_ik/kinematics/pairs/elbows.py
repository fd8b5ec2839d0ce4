"""Two links within their limits: the elbow to the right, and to the left."""

from __future__ import annotations

from math import remainder, tau

import numpy as np

from ...ideal.arm import Arm, Solutions
from ...kernel.numeric import ARRAYS, FLOATS, Array, Complex, Mask, Maths, Real
from .base import ONE_POSE, ROUNDING, Branches, branches, sides, solutions
from .chain import Chain
from .region import Region

_NEAR = 1e-4


class ElbowPair:
    """Each branch is its one pose, if the limits allow it."""

    exact = True

    def __init__(self, arm: Arm, chain: Chain) -> None:
        self.arm, self.region = arm, Region(chain)
        self._spans, self._sides, self._tolerance = chain.spans, sides(arm), chain.tolerance
        upper, fore = arm.lengths
        self._most, self._least = upper + fore, abs(upper - fore)
        #: Between these radii the elbow is bent enough for rounding to leave the angles exact.
        self._bent = self._least + _NEAR * self._most, (1 - _NEAR) * self._most

    def solve(self, x: float, y: float, angle: float = 0.0) -> Branches | None:
        """Return the elbows that are within the limits."""
        radius, bearing, bend, lead = triangle = self._triangle(x, y, FLOATS)
        state = self.arm.state_at(radius)
        if self._bent[0] < radius < self._bent[1]:
            (shoulder, shoulder_half), (elbow, elbow_half) = self._spans
            poses: list[list[float] | None] = []
            for side in self._sides:
                first = remainder(bearing - side * lead - shoulder, tau)
                second = remainder(side * bend - elbow, tau)
                if abs(first) > shoulder_half + _NEAR or abs(second) > elbow_half + _NEAR:
                    poses.append(None)
                elif (
                    abs(first) <= shoulder_half + ROUNDING and abs(second) <= elbow_half + ROUNDING
                ):
                    poses.append([shoulder + first, elbow + second])
            if len(poses) == 2:  # neither is so near a limit that the tip's tolerance must decide
                a, b = poses
                return (a, b, False, state) if a or b else None
        (a, a_fits), (b, b_fits) = self._elbows(x, y, triangle, FLOATS)
        return branches(a if a_fits else None, b if b_fits else None, state)

    def solve_many(self, x: Array, y: Array, angles: Real = 0.0) -> Solutions:
        """Return the elbows for many targets."""
        triangle = self._triangle(x, y, ARRAYS)
        elbows = self._elbows(x, y, triangle, ARRAYS)
        a, b = (np.where(fits, pose, np.nan).T for pose, fits in elbows)
        return solutions(a, b, self.arm, triangle[0])

    def reaches(self, targets: Complex) -> Mask:
        """Return which targets have a pose."""
        return self.solve_many(targets.real, targets.imag).reachable

    def nearest(self, targets: Complex) -> Complex:
        """Return the nearest point of the workspace to each target."""
        return np.where(self.reaches(targets), targets, self.region.nearest(targets))

    def _triangle(self, x: Real, y: Real, maths: Maths) -> tuple[Real, Real, Real, Real]:
        """Return the radius, the bearing, the elbow's bend, and how far that turns the tip."""
        (upper, fore), most, least = self.arm.lengths, self._most, self._least
        radius = maths.hypot(x, y)
        r = maths.clip(radius, least, most)
        bend = 2 * maths.atan2(
            maths.sqrt((most - r) * (most + r)), maths.sqrt((r - least) * (r + least))
        )
        lead = maths.atan2(fore * maths.sin(bend), upper + fore * maths.cos(bend))
        return radius, maths.atan2(y + 0.0, x), bend, lead

    def _elbows(
        self, x: Real, y: Real, triangle: Real, maths: Maths
    ) -> list[tuple[list[Real], Real]]:
        """Return each branch's pose within the limits, and whether it is on the target."""
        (upper, fore), (shoulder, elbow) = self.arm.lengths, self._spans
        (_, bearing, _, lead), found = triangle, []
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
