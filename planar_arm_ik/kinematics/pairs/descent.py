"""Bring the tip towards a target within the limits, by damped least squares.

This is local, and proves nothing. It shapes the curls once for each robot, mends rounding, and
stands in for the exact methods on arms that are too long for them.
"""

from __future__ import annotations

import numpy as np

from ...kernel.numeric import Array, Complex, wrap
from .chain import Chain

_MAX_ROUNDS = 80
_MAX_STEP = 0.3  # rad
_ARRIVED = 1e-13  # of the reach
_STUCK = 1e3  # damping at which steps have become too small to matter
_SEEDS = 24


def descend(
    chain: Chain, poses: Array, targets: Complex | complex, angles: Array | None = None
) -> tuple[Array, Array]:
    """Return the poses that descent leads to from ``(m, n)`` seeds, and by how far each misses.

    With ``angles``, the last link is to point that way too; a radian off counts as one reach.
    """
    bounds = np.where(chain.limited, chain.halves, np.inf)
    offsets = chain.clipped(poses) - chain.centres
    errors, jacobians = _linearised(chain, offsets, targets, angles)
    misses, damping = np.linalg.norm(errors, axis=1), np.full(len(poses), 0.1)
    for _ in range(_MAX_ROUNDS):
        if not ((misses > _ARRIVED) & (damping < _STUCK)).any():
            break
        # A joint with little room left in its downhill direction takes a small share.
        downhill = np.einsum('mdn,md->mn', jacobians, errors)
        room = np.minimum(bounds - np.sign(downhill) * offsets, np.pi)
        weighted = jacobians * np.where(room > 1e-12, room + 0.05, 0.0)[:, None]
        normal = weighted @ jacobians.transpose(0, 2, 1)
        normal += (damping * misses + 1e-14)[:, None, None] * np.eye(errors.shape[1])
        steps = (np.linalg.solve(normal, errors[..., None]) * weighted).sum(axis=1)
        steps /= np.maximum(np.linalg.norm(steps, axis=1) / _MAX_STEP, 1.0)[:, None]

        tried = np.clip(offsets + steps, -bounds, bounds)
        new_errors, new_jacobians = _linearised(chain, tried, targets, angles)
        new_misses = np.linalg.norm(new_errors, axis=1)
        better = new_misses < misses * (1 - 1e-13)
        offsets[better], misses[better] = tried[better], new_misses[better]
        errors[better], jacobians[better] = new_errors[better], new_jacobians[better]
        damping = np.clip(damping * np.where(better, 0.4, 8.0), 1e-6, _STUCK)
    return chain.centres + offsets, misses * chain.reach


def search(
    chain: Chain, guess: Array, target: complex, angle: float | None = None
) -> tuple[Array, float]:
    """Descend from a guess and, if that fails, from seeds that are the same every time."""
    angles = None if angle is None else np.array([angle])
    poses, misses = descend(chain, guess[None], target, angles)
    if misses[0] > chain.tolerance:
        shares = np.random.default_rng(0).uniform(-1, 1, (_SEEDS, len(chain)))
        shares[::2] = np.clip(shares[::2, :1] + 0.5 * shares[::2], -1, 1)  # curled to one side
        seeds = np.vstack([poses, chain.centres + shares * chain.halves])
        poses, misses = descend(chain, seeds, target, angles)
    best = int(np.argmin(np.maximum(misses, chain.tolerance)))
    return poses[best], float(misses[best])


def _linearised(
    chain: Chain, offsets: Array, targets: Complex | complex, angles: Array | None
) -> tuple[Array, Array]:
    """Return the errors ``(m, d)`` and their Jacobians ``(m, d, n)``, in units of the reach."""
    poses = chain.centres + offsets
    levers = np.cumsum(chain.links(poses)[:, ::-1], axis=1)[:, ::-1] / chain.reach
    error = targets / chain.reach - levers[:, 0]
    errors, rows = [error.real, error.imag], [-levers.imag, levers.real]
    if angles is not None:
        errors.append(wrap(angles - poses.sum(axis=1)))
        rows.append(np.ones_like(poses))
    return np.stack(errors, axis=1), np.stack(rows, axis=1)
