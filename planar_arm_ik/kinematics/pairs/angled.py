"""The pair for a tool angle: that of the arm up to the wrist, and one more joint for the tool."""

from __future__ import annotations

from functools import cached_property
from math import remainder, tau

import numpy as np

from ...ideal.arm import Solutions
from ...kernel.numeric import ARRAYS, Array, Complex, Indices, Real, chunks, wrap
from .base import ROUNDING, Branches, Pair, as_list, branches, solutions
from .chain import Chain
from .descent import descend, search
from .faces import EXACT_JOINTS, Faces
from .limited import LimitedPair, limited_pair

#: How many joints, from the wrist back, may stop on their limits in turn.
_MAX_STOPS = 4
#: A pose that misses by less than this many times the allowance is worth mending.
_NEAR_MISS = 1e3


class AngledPair:
    """Takes the wrist's position for its target, and gives the wrist's angle as the last.

    A wrist that would pass a limit stays on it. That fixes the direction of the link before it,
    which becomes the tool of a shorter arm. What that leaves unsolved goes to the faces.

    Args:
        pair: the pair of the links up to the wrist.
        chain: those links and their joints, then the wrist joint with a link of length zero.
        slack: how far the tip may miss, on a robot whose geometry is not exact.
    """

    def __init__(self, pair: Pair, chain: Chain, slack: float = 0.0) -> None:
        self.arm, self._pair, self._chain = pair.arm, pair, chain
        self._wrist, self._slack = chain.spans[-1], slack
        self._has_faces = chain.limited.sum() <= EXACT_JOINTS
        self._is_redundant = len(chain) > 3
        self.exact = pair.exact and (self._has_faces or not self._wrist.limited)

    def solve(self, x: float, y: float, angle: float) -> Branches | None:
        """Return the branches for one wrist point and tool angle."""
        a, b, coincide, state = self._pair.solve(x, y, angle) or (None, None, False, None)
        centre, half = self._wrist
        poses, needs_care = [a, b], False
        for i, pose in enumerate(poses):
            if pose:
                wrist = remainder(angle - sum(pose) - centre, tau)
                if abs(wrist) <= half + ROUNDING:
                    poses[i] = [*pose, centre + wrist]
                else:
                    poses[i] = None
                    needs_care |= self._is_redundant or abs(wrist) - half <= self._near_miss
        if state and not needs_care:
            a, b = poses
            return (a, b, coincide, state) if a or b else None
        if not (state or self._slack):
            return None
        solved = self.solve_many(np.array([x]), np.array([y]), np.array([angle]))
        return branches(as_list(solved.a[0]), as_list(solved.b[0]), solved.states[0])

    def solve_many(self, x: Array, y: Array, angles: Real) -> Solutions:
        """Return the branches for many wrist points and tool angles."""
        wrists, angles = x + 1j * y, np.broadcast_to(angles, x.shape)
        solved = self._pair.solve_many(x, y, angles)
        if self._slack and len(rows := np.flatnonzero(~solved.reachable & np.isfinite(wrists))):
            nearest = self.nearest(wrists[rows])
            moved = np.where(abs(nearest - wrists[rows]) <= self._slack, nearest, np.nan)
            again = self._pair.solve_many(moved.real, moved.imag, angles[rows])
            for column, new in zip(solved, again, strict=True):
                column[rows] = new  # type: ignore[index]
        guesses = [np.column_stack([q, angles - q.sum(axis=1)]) for q in (solved.a, solved.b)]
        if not self._wrist.limited:
            return solved._replace(a=guesses[0], b=guesses[1])
        poses = [self._stopped(wrists, angles, guess, _MAX_STOPS) for guess in guesses]
        lost = np.isnan(poses[0][:, 0]) & np.isnan(poses[1][:, 0])
        for pose, guess in zip(poses, guesses, strict=True):
            wanted = lost if self._is_redundant else np.isnan(pose[:, 0])
            rows = np.flatnonzero(wanted & ~np.isnan(guess[:, 0]))
            for some in chunks(len(rows), len(self._chain) * len(self._faces or ())):
                tried = rows[some]
                pose[tried] = self._rescued(wrists[tried], angles[tried], guess[tried])
        return solutions(poses[0], poses[1], self.arm, abs(wrists))

    def nearest(self, targets: Complex) -> Complex:
        """Return the nearest points that the wrist can reach, whatever the tool's angle."""
        return self._pair.nearest(targets)

    @cached_property
    def _allowance(self) -> float:
        return self._chain.tolerance + self._slack

    @cached_property
    def _near_miss(self) -> float:
        """The error, in radians or reaches, that may be due to rounding or to the slack."""
        return min(_NEAR_MISS * self._allowance / self._chain.reach, 0.05)

    @cached_property
    def _faces(self) -> Faces | None:
        return Faces(self._chain) if self._has_faces else None

    @cached_property
    def _shorter(self) -> AngledPair:
        chain = self._chain[:-1]
        paths = self._pair.paths if isinstance(self._pair, LimitedPair) else []
        # Curling as the longer arm does, it takes over from that without a jump.
        pair = limited_pair(self.arm.shortened(), chain[:-1], [path[:, :-1] for path in paths])
        return AngledPair(pair, chain.to_wrist())

    def _stopped(self, wrists: Complex, angles: Array, guesses: Array, stops: int) -> Array:
        """Return the guesses that keep the wrist's limits, and for others a pose on the limit."""
        poses = guesses.copy()
        poses[:, -1] = self._wrist.clip(guesses[:, -1], ARRAYS)
        rows = np.flatnonzero(abs(wrap(guesses[:, -1] - poses[:, -1])) > ROUNDING)
        if len(rows) and stops and self._is_redundant:
            headings = angles[rows] - poses[rows, -1]
            elbows = wrists[rows] - self._chain.lengths[-2] * np.exp(1j * headings)
            solved = self._shorter._pair.solve_many(elbows.real, elbows.imag, headings)
            options = np.stack([solved.a, solved.b], axis=1)
            arms = options[np.arange(len(rows)), _closest(options, guesses[rows, :-2])]
            arms = np.column_stack([arms, headings - arms.sum(axis=1)])
            poses[rows, :-1] = self._shorter._stopped(elbows, headings, arms, stops - 1)
        else:
            poses[rows] = np.nan
        poses[np.isnan(poses).any(axis=1)] = np.nan
        return poses

    def _rescued(self, wrists: Complex, angles: Array, guesses: Array) -> Array:
        """Return the poses on the faces that are nearest to the guesses, or NaN."""
        chain = self._chain
        if self._faces is None:
            found = [search(chain, *row) for row in zip(guesses, wrists, angles, strict=True)]
            poses, misses = (np.array(column) for column in zip(*found, strict=True))
        else:
            side = np.copysign(1.0, np.sin(guesses[:, 1:2]))
            both = (side, -side) if self._is_redundant else (side,)  # two links keep their elbow
            options = chain.clipped(np.hstack([self._faces.poses(wrists, angles, s) for s in both]))
            errors = abs(chain.tips(options) - wrists[:, None])
            errors += chain.reach * abs(wrap(options.sum(axis=-1) - angles[:, None]))
            exact = errors <= chain.tolerance
            nearest = _closest(np.where(exact[..., None], options, np.nan), guesses)
            best = (
                np.arange(len(wrists)),
                np.where(exact.any(axis=1), nearest, errors.argmin(axis=1)),
            )
            poses, misses = options[best], errors[best]
            near = (misses > chain.tolerance) & (misses < self._near_miss * chain.reach)
            if near.any():
                poses[near], misses[near] = descend(chain, poses[near], wrists[near], angles[near])
        return np.where((misses <= self._allowance)[:, None], poses, np.nan)


def _closest(options: Array, guesses: Array) -> Indices:
    """Return which of each row's poses is nearest to its guess. NaN is furthest."""
    distances = np.square(wrap(options - guesses[:, None])).sum(axis=-1)
    return np.asarray(np.nan_to_num(distances, nan=np.inf).argmin(axis=1))
