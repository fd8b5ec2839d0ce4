"""The pair of an arm with joint limits: curled to the right, and curled to the left.

The radius sets how far the chain curls, and the bearing sets its first joint. A joint that would
pass a limit stays on it, and the tail beyond it is solved in the same way. The few targets that
neither curl serves go to the exact solver. It starts from the curl that came nearer, and that
branch gets the pose.
"""

from __future__ import annotations

import math
from cmath import phase, rect
from math import remainder, tau
from typing import NamedTuple

import numpy as np

from ...ideal.arm import Arm, Solutions
from ...kernel.numeric import Array, Complex, Mask, Real, chunks, moduli, wrap
from .base import Branches, as_list, branches, sides, solutions
from .chain import Chain
from .curl import Curl
from .curl_paths import curl_paths
from .descent import search
from .elbows import ElbowPair
from .region import Region

#: After this many joints have stopped on their limits, the exact solver takes over.
_MAX_TAILS = 24
#: A very long chain gets fewer tails: they have at most about this many links together.
_MAX_TAIL_LINKS = 1200


class _Tail(NamedTuple):
    """A joint with its link and range, and how the chain from there on curls."""

    length: float
    centre: float
    half: float
    curl: Curl


def limited_pair(
    arm: Arm, chain: Chain, guides: list[Array] | None = None
) -> LimitedPair | ElbowPair:
    """Return the pair that keeps an arm within its chain's limits; ``guides`` as for curls."""
    return ElbowPair(arm, chain) if len(chain) == 2 else LimitedPair(arm, chain, guides)


class LimitedPair:
    """Three links or more, within their limits."""

    def __init__(self, arm: Arm, chain: Chain, guides: list[Array] | None = None) -> None:
        self.arm, self.region = arm, Region(chain)
        self.exact = self.region.boundary is not None
        self._chain, self._tolerance = chain, 2 * chain.tolerance
        #: For A and for B, the corners of the path along which the whole chain curls.
        self.paths: list[Array] = []
        self._curls: list[list[_Tail]] = []
        count = min(len(chain), _MAX_TAILS, _MAX_TAIL_LINKS // len(chain) + 1)
        for side, guide in zip(sides(arm), guides or (None, None), strict=True):
            paths = curl_paths(chain, side, count, guide)
            joints = zip(arm.lengths, chain.spans, paths, strict=False)
            self.paths.append(paths[0])
            self._curls.append(
                [
                    _Tail(length, *span, Curl(chain[first:], path))
                    for first, (length, span, path) in enumerate(joints)
                ]
            )

    def solve(self, x: float, y: float, angle: float = 0.0) -> Branches | None:
        """Return the branches for one target."""
        if not (radius := math.hypot(x, y)) <= self.arm.max_reach + self._tolerance:
            return None
        target, (right, left) = complex(x, y + 0.0), self._curls
        (a, a_miss), (b, b_miss) = self._curled(target, right), self._curled(target, left)
        state, most = self.arm.state_at(radius), self._tolerance
        if a_miss <= most or b_miss <= most:
            return branches(a if a_miss <= most else None, b if b_miss <= most else None, state)
        is_a = a_miss <= b_miss + most
        pose = as_list(self.region.poses(np.array([target]), np.array([a if is_a else b]))[0])
        return branches(pose, None, state) if is_a else branches(None, pose, state)

    def solve_many(self, x: Array, y: Array, angles: Real = 0.0) -> Solutions:
        """Return the branches for many targets."""
        targets = x + 1j * y
        a, b = poses = np.full((2, len(targets), len(self._chain)), np.nan)
        within = np.flatnonzero(abs(targets) <= self.arm.max_reach + self._tolerance)
        for some in chunks(len(within), 4 * len(self._chain)):
            rows = within[some]
            curled, misses = self._both_curled(targets[rows])
            fits = misses <= self._tolerance
            poses[:, rows] = np.where(fits[..., None], curled, np.nan)
            if len(left := np.flatnonzero(~fits.any(axis=0))):
                nearer = (misses[0, left] > misses[1, left] + self._tolerance).astype(int)
                found = self.region.poses(targets[rows[left]], curled[nearer, left])
                poses[nearer, rows[left]] = found
        return solutions(a, b, self.arm, abs(targets))

    def reaches(self, targets: Complex) -> Mask:
        """Return which targets have a pose. If that takes a search, only the curls count."""
        if self.exact:
            return self.solve_many(targets.real, targets.imag).reachable
        return np.asarray(self._both_curled(targets)[1].min(axis=0) <= self._tolerance)

    def nearest(self, targets: Complex) -> Complex:
        """Return the nearest point of the workspace to each target."""
        if len(targets) == 1:  # a refused solve, for which a batch is slow
            outside = np.array([not self.solve(targets.real.item(), targets.imag.item())])
        else:
            outside = ~self.solve_many(targets.real, targets.imag).reachable
        nearest, far = targets.copy(), targets[outside]
        if self.exact:
            nearest[outside] = self.region.nearest(far)
        else:
            guesses = self._curled_many(far, self._curls[0])[0]
            found = [search(self._chain, *row)[0] for row in zip(guesses, far, strict=True)]
            nearest[outside] = self._chain.tips(np.reshape(found, guesses.shape))
        return nearest

    def _curled(self, target: complex, tails: list[_Tail]) -> tuple[list[float], float]:
        """Return a pose within the limits, and by how far it misses the target."""
        pose: list[float] = []
        for length, centre, half, curl in tails:
            radius = reach = abs(target)
            if not curl.shortest <= radius <= curl.longest:
                reach = min(max(radius, curl.shortest), curl.longest)
            bends, lead = curl.at(reach)
            wanted = remainder(phase(target) - lead - centre, tau)
            if -half <= wanted <= half:
                return [*pose, centre + wanted, *bends], abs(radius - reach)
            pose.append(centre + math.copysign(half, wanted))
            target = target * rect(1.0, -pose[-1]) - length
        return pose + bends, abs(target + length - rect(reach, lead))

    def _both_curled(self, targets: Complex) -> tuple[Array, Array]:
        poses, misses = zip(
            *(self._curled_many(targets, curl) for curl in self._curls), strict=True
        )
        return np.array(poses), np.array(misses)

    def _curled_many(self, targets: Complex, tails: list[_Tail]) -> tuple[Array, Array]:
        """Do the work of :meth:`_curled` for many targets."""
        poses, misses = np.empty((len(targets), len(self._chain))), np.empty(len(targets))
        rows = np.arange(len(targets))
        for joint, (length, centre, half, curl) in enumerate(tails):
            radii = moduli(targets)
            reaches = np.clip(radii, curl.shortest, curl.longest)
            tail, leads = curl.at_many(reaches)
            wanted = wrap(np.angle(targets) - leads - centre)
            tail[:, 0] = centre + np.clip(wanted, -half, half)
            poses[rows, joint:], misses[rows] = tail, abs(radii - reaches)
            stopped = np.flatnonzero(abs(wanted) > half)
            if not len(stopped):
                return poses, misses
            rows, targets = (
                rows[stopped],
                targets[stopped] * np.exp(-1j * tail[stopped, 0]) - length,
            )
        misses[rows] = abs(targets + length - (reaches * np.exp(1j * leads))[stopped])
        return poses, misses
