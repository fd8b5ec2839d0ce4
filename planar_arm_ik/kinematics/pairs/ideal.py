"""The paper's pair, which knows no limits."""

from __future__ import annotations

import numpy as np

from ...ideal.arm import Arm, Solutions
from ...kernel.numeric import Array, Complex, Real
from .base import Branches


class IdealPair:
    """An :class:`Arm` as a stage of the solver."""

    exact = True

    def __init__(self, arm: Arm) -> None:
        self.arm = arm

    def solve(self, x: float, y: float, angle: float = 0.0) -> Branches | None:
        """Return both branches, or None outside the reach."""
        return self.arm.branches(x, y)

    def solve_many(self, x: Array, y: Array, angles: Real = 0.0) -> Solutions:
        """Return both branches for many targets."""
        return self.arm.solve_many(np.column_stack([x, y]))

    def nearest(self, targets: Complex) -> Complex:
        """Move each target along its bearing, into the ring that the arm reaches."""
        radii = np.clip(abs(targets), self.arm.min_reach, self.arm.max_reach)
        return np.asarray(radii * np.exp(1j * np.angle(targets + 0.0)))
