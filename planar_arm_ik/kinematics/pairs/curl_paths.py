"""Choose how a limited chain curls to one side, from its longest pose to its shortest.

A chain's path is the straight joint line to its shortest pose, so all joints bend together and
none meets a limit before the end. While the chain is convex its reach falls all along that line
(Cauchy's arm lemma). The tail beyond each joint first follows the path of the chain that it is
part of, and then goes on to its own shortest pose. So when a joint stops on a limit and the tail
takes over, nothing jumps.
"""

from __future__ import annotations

import math

import numpy as np

from ...kernel.numeric import Array, wrap
from .chain import Chain
from .descent import Descent

_SAMPLES = 32  # on each line, to see whether the reach falls


def curl_paths(chain: Chain, side: float, count: int, guide: Array | None = None) -> list[Array]:
    """Return the corners of the path of the chain, and of its tails: ``count`` paths in all.

    Args:
        chain: the chain. Its first joint cannot change the reach, and is zero in every pose.
        side: +1 to curl to the left, -1 to the right.
        count: how many paths are wanted.
        guide: the path of a longer chain, cut down to these joints, for the first to follow.
    """
    lower, upper = _bounds(chain, side)
    paths = []
    for first in range(count):
        tail = chain[first:]
        low, high = lower[first:].copy(), upper[first:].copy()
        low[0] = high[0] = 0.0
        longest = _longest(tail, low, high)
        path = longest[None]
        if guide is not None:
            path = _falling(tail, np.vstack([longest, np.clip(guide, low, high)]))
        stop = high if side > 0 else low
        bent = tail.between(*np.sort([longest, stop], axis=0))
        path = _falling(tail, np.vstack([path, _shortest(bent, path[-1], stop)]))
        paths.append(path)
        guide = path[:, 1:]
    return paths


def _bounds(chain: Chain, side: float) -> tuple[Array, Array]:
    """Return each joint's limits between -pi and pi: the part that suits this side best."""
    centres = wrap(side * chain.centres)
    # A range that leaves out zero and holds pi reaches round to both sides.
    round_the_back = (centres + chain.halves < 0) & (centres - chain.halves < -math.pi)
    centres = centres + math.tau * round_the_back
    ends = side * np.clip([centres - chain.halves, centres + chain.halves], -math.pi, math.pi)
    return ends.min(axis=0), ends.max(axis=0)


def _longest(chain: Chain, low: Array, high: Array) -> Array:
    pose = np.clip(0.0, low, high)
    if not pose.any():
        return pose
    swivelling = chain.between(np.append(-math.pi, low[1:]), np.append(math.pi, high[1:]))
    pose[0] = -np.angle(chain.tips(pose))
    return np.clip(Descent(swivelling).descended(pose, 1.2 * chain.reach), low, high)


def _shortest(chain: Chain, pose: Array, stop: Array) -> Array:
    room = stop - pose  # a straight chain has no downhill, so it is bent a little first
    seed = pose + room * min(0.1, 0.5 / max(abs(room).sum(), 1e-9))
    return Descent(chain).descended(seed, 0.0)


def _falling(chain: Chain, corners: Array) -> Array:
    """Return the part of a path over which the reach falls from its greatest value."""
    moves = abs(np.diff(corners, axis=0)).max(axis=1) > 1e-6
    corners = corners[np.append(True, moves)]
    shares = np.arange(_SAMPLES)[:, None] / _SAMPLES
    lines = corners[:-1, None] + shares * np.diff(corners, axis=0)[:, None]
    poses = np.vstack([*lines, corners[-1]])
    radii = abs(chain.tips(poses))
    first = int(radii.argmax())
    rises = np.flatnonzero(np.diff(radii[first:]) > 1e-12 * chain.reach)
    last = first + int(rises[0]) if len(rises) else len(poses) - 1
    if last % _SAMPLES:  # the turning point may lie just before this sample
        last = max(last - 1, first)
    return poses[sorted({first, last, *range(first - first % -_SAMPLES, last, _SAMPLES)})]
