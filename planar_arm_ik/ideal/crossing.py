"""Whether a chain of links crosses itself."""

from __future__ import annotations

import numpy as np

from ..kernel.numeric import Array, Mask


def crosses_itself(points: Array, touching: bool = False) -> Mask:
    """Test ``(..., n + 1, 2)`` joint positions for two links that cross. Takes O(n^2) memory.

    With ``touching``, a joint that lies on another link counts too, as in a flat fold.
    """
    joints = points[..., 0] + 1j * points[..., 1]
    links = np.diff(joints)
    margin = 1e-9 * abs(links).sum(axis=-1)[..., None, None]
    # Every joint (last axis) in the frame of every link: along it, and across it.
    seen = (joints[..., None, :] - joints[..., :-1, None]) * (links.conj() / abs(links))[..., None]
    side = np.sign(seen.imag) * (abs(seen.imag) > margin)
    straddles = side[..., :-1] * side[..., 1:] < 0
    hit = (straddles & np.swapaxes(straddles, -1, -2)).any(axis=(-1, -2))
    if touching:
        along = (seen.real > margin) & (seen.real < abs(links)[..., None] - margin)
        hit |= ((side == 0) & along).any(axis=(-1, -2))
    return np.asarray(hit)
