"""The poses that a search among obstacles may end on."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from ...kinematics.numeric import Array
from .gaps import Gaps


class Goals:
    """Given poses that reach the goal and, if any pose will do, all the others that do.

    Args:
        gaps: the robot in its scene.
        poses: the given poses.
        any_pose: whether other poses will do.
        last_direction: whether those have to keep the direction of the last link.
        wrist: the joint that makes up for a change in that direction, if one has to.
    """

    def __init__(
        self,
        gaps: Gaps,
        poses: Sequence[Array],
        any_pose: bool,
        last_direction: bool = False,
        wrist: int | None = None,
    ) -> None:
        self._gaps, self._wrist = gaps, wrist
        chain = gaps.chain
        self.given = np.array(poses)
        self.tip = complex(chain.links(poses[0]).sum())
        self._direction = float(chain.directions(poses[0])[-1]) if last_direction else None
        spare = len(chain.lengths) - 2 - last_direction
        #: Whether there are endlessly many poses to choose from.
        self.open = any_pose and spare > 0
        self._any_pose = any_pose

    def near(self, poses: Array, margin: Array) -> Array:
        """Return free poses at the goal, near to as many of these as have one."""
        if not self._any_pose:
            return poses[:0]
        chain = self._gaps.chain
        seeds = np.tile(self.given[0], (len(poses), 1))
        seeds[:, chain.turning] = poses[:, chain.turning]
        found, arrived = chain.pulled_onto(seeds, self.tip, self._direction)
        found = found[arrived]
        return self.free(found, margin)

    def free(self, poses: Array, margin: Array) -> Array:
        """Return those of these poses that have room to move."""
        return poses[(self._gaps.at(poses) > margin).all(axis=1)]

    def wound(self, poses: Array) -> Array:
        """Return the other ways to hold some poses, for joints whose range is over a turn."""
        chain, others = self._gaps.chain, [poses[:0]]
        for i in chain.turning[~chain.endless[chain.turning]]:
            for turn in -math.tau, math.tau:
                turned = poses.copy()
                turned[:, i] += turn
                others.append(
                    turned[(turned[:, i] >= chain.lower[i]) & (turned[:, i] <= chain.upper[i])]
                )
        return np.vstack(others)
