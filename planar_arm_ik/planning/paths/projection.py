"""Move poses by little, within the limits, until the tip is on a point."""

from __future__ import annotations

import numpy as np

from ...collision.link_chain import Chain
from ...kernel.numeric import ARRAYS, Array, Mask, Real, wrap

#: The tip has arrived within this fraction of the reach, and the tool within this angle.
_ARRIVED = 1e-11
_NUDGE = 1e-7


def pulled(
    chain: Chain, poses: Array, points: Array, angles: Real = None, rounds: int = 12
) -> tuple[Array, Mask]:
    """Take damped Newton steps, for many poses at once.

    Args:
        chain: the robot.
        poses: the poses. A roll and the held joints stay as they are.
        points: the tip's place in the base frame, one for all poses or one each.
        angles: tool angles to take as well, likewise. Without them a wrist stays too.
        rounds: the most steps to take.

    Returns:
        The new poses, and which of them arrived.
    """
    poses = np.clip(poses, chain.lower, chain.upper)
    at = chain.robot.plane.project(*points.T)
    for _ in range(rounds):
        misses, rates = _misses(chain, poses, at, angles)
        squares = np.einsum('mi,mi->m', misses, misses)
        if (arrived := squares < _ARRIVED**2).all():
            break
        misses[arrived] = 0.0
        # A joint that is pressed against a limit drops out, and the others make up for it.
        downhill = (misses[:, None] @ rates)[:, 0]
        rates *= np.where(downhill > 0, poses < chain.upper, poses > chain.lower)[:, None]
        damping = (0.3 * squares + 1e-14)[:, None, None] * np.eye(misses.shape[1])
        forces = np.linalg.solve(rates @ rates.swapaxes(1, 2) + damping, misses[..., None])
        poses = np.clip(poses + (forces.swapaxes(1, 2) @ rates)[:, 0], chain.lower, chain.upper)
    return poses, arrived


def _misses(chain: Chain, poses: Array, at: Real, angles: Real) -> tuple[Array, Array]:
    """Return what is left to do, as ``(m, k)``, and how fast each joint does it: ``(m, k, n)``."""
    robot, tool = chain.robot, chain.robot.tool
    links, lift = chain.links(poses), 0.0
    if any(tool.lever):
        along, across, lift = tool.shift(tool.sign * (poses[:, tool.index] - tool.rest), ARRAYS)
        links[:, -1] *= 1 + (along + 1j * across) / chain.lengths[-1]
    value = robot.mount_value(poses.T)
    x, y, height = seen = robot.mount.moved(-value, at, ARRAYS)
    tips, swings = links.sum(axis=1), links @ chain.swings.T
    count = 3 if robot.mounted else 2
    misses = np.zeros((len(poses), count + (angles is not None)))
    rates = np.zeros((*misses.shape, poses.shape[1]))
    misses[:, 0], misses[:, 1] = x - tips.real, y - tips.imag
    rates[:, 0], rates[:, 1] = -swings.imag, swings.real
    if robot.mounted:
        i, joint = robot.mounted
        misses[:, 2] = height - lift
        nudged = robot.mount.moved(-value - joint.sign * _NUDGE, at, ARRAYS)
        for row, (before, after) in enumerate(zip(seen, nudged, strict=True)):
            rates[:, row, i] = (before - after) / _NUDGE
    misses /= chain.reach
    rates /= chain.reach
    if angles is not None:
        misses[:, -1], rates[:, -1] = wrap(angles - robot.tool_angle(poses)), chain.swings[:, -1]
        if tool.is_wrist:
            rates[:, -1, tool.index] = tool.sign
    return misses, rates
