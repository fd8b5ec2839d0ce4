"""Links in a plane, and the arc of the circle that each joint may take."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...ideal.links import TOLERANCE
from ...kernel.numeric import Array, Complex, Mask


@dataclass(frozen=True, eq=False)
class Chain:
    """Joint ``i`` turns link ``i``, by at most ``halves[i]`` either way from ``centres[i]``."""

    lengths: Array
    centres: Array
    halves: Array

    @classmethod
    def of(cls, lengths: Sequence[float], spans: Sequence[tuple[float, float]]) -> Chain:
        """Return the chain with a centre and a half for each link."""
        return cls(np.array(lengths), *np.array(spans).T)

    def __len__(self) -> int:
        return len(self.lengths)

    def __getitem__(self, joints: slice) -> Chain:
        return Chain(self.lengths[joints], self.centres[joints], self.halves[joints])

    @property
    def limited(self) -> Mask:
        """Which joints cannot turn all the way round."""
        return self.halves < math.pi

    @property
    def reach(self) -> float:
        """The sum of the lengths."""
        return float(self.lengths.sum())

    @property
    def tolerance(self) -> float:
        """A tip this near its target is on it. The rest of the promised margin is for rounding."""
        return 0.5 * TOLERANCE * self.reach

    def between(self, lower: Array, upper: Array) -> Chain:
        """Return the same links with other limits."""
        return replace(self, centres=(lower + upper) / 2, halves=(upper - lower) / 2)

    def to_wrist(self) -> Chain:
        """Return the same joints, with no length to the last link."""
        return replace(self, lengths=np.append(self.lengths[:-1], 0.0))

    def tips(self, poses: Array) -> Complex:
        """Return where the tip is, for poses ``(..., n)``."""
        return np.asarray((self.lengths * np.exp(1j * np.cumsum(poses, axis=-1))).sum(axis=-1))

    def turned_to(self, pose: Array, angle: float) -> Array:
        """Turn a pose's last link to an angle, each joint by one share of its room; else NaN."""
        turn = math.remainder(angle - pose.sum(), math.tau)
        for way in turn, turn - math.copysign(math.tau, turn):
            side = math.copysign(1.0, way)
            room = np.where(self.limited, self.halves + side * (self.centres - pose), math.pi)
            if room.sum() >= abs(way):
                return pose + room * (way / (room.sum() or 1.0))
        return pose * math.nan
