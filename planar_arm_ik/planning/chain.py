"""A robot's planar links as a function of its joint values, for many poses at once."""

from __future__ import annotations

import math
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..kinematics.numeric import Array, Mask, wrap
from ..kinematics.robot import Robot

#: Points or vectors of the plane, as complex numbers.
Points: TypeAlias = NDArray[np.complex128]

_PULLS = 12


class Chain:
    """The links' directions are linear in the joint values: ``poses @ swings + at_zero``."""

    def __init__(self, robot: Robot) -> None:
        self.robot = robot
        self.lengths = np.array(robot.arm.lengths)
        self.reach = robot.arm.max_reach
        self.turning = np.array([i for i, _ in robot.turning])
        self.lower = np.array([joint.lower for joint in robot.joints])
        self.upper = np.array([joint.upper for joint in robot.joints])
        self.swings = np.zeros((len(robot.joints), len(self.lengths)))
        for link, (i, joint) in enumerate(robot.turning):
            self.swings[i, link:] = joint.sign
        self._at_zero = np.cumsum([joint.offset for _, joint in robot.turning])
        #: The turning joints that have no limits, for which a whole turn changes nothing.
        self.endless = self.swings.any(axis=1) & np.isinf(self.lower) & np.isinf(self.upper)

    def directions(self, poses: Array) -> Array:
        """Return each link's direction in the plane."""
        return poses @ self.swings + self._at_zero

    def links(self, poses: Array) -> Points:
        """Return each link as a vector."""
        directions = self.directions(poses)
        links = np.empty(directions.shape, complex)
        links.real, links.imag = np.cos(directions), np.sin(directions)
        return links * self.lengths

    def points(self, poses: Array) -> Points:
        """Return the base, each later pivot and the tip of ``m`` poses, as ``(n + 1, m)``."""
        points = np.zeros((len(self.lengths) + 1, len(poses)), complex)
        np.cumsum(self.links(poses).T, axis=0, out=points[1:])
        return points

    def turned_towards(self, poses: Array, near: Array) -> Array:
        """Return the poses with each endless joint within half a turn of ``near``."""
        return poses + self.endless * math.tau * np.rint((near - poses) / math.tau)

    def random_poses(self, rng: np.random.Generator, count: int, like: Array) -> Array:
        """Return poses that are ``like`` one pose or many, but for the turning joints."""
        poses = np.array(np.broadcast_to(like, (count, len(self.lower))))
        span = np.where(self.endless, math.pi, math.tau)[self.turning]
        low = np.maximum(self.lower[self.turning], poses[:, self.turning] - span)
        high = np.minimum(self.upper[self.turning], poses[:, self.turning] + span)
        poses[:, self.turning] = low + (high - low) * rng.random(low.shape)
        return poses

    def pulled_onto(
        self, poses: Array, tip: complex, last_direction: float | None = None
    ) -> tuple[Array, Mask]:
        """Move poses by little, within the limits, until the tip is on a point of the plane.

        Args:
            poses: the poses, of which only the turning joints change.
            tip: the point.
            last_direction: a direction that the last link has to take as well.

        Returns:
            The new poses, and which of them got there.
        """
        poses, swings = poses.copy(), self.swings.T
        for _ in range(_PULLS):
            links = self.links(poses) / self.reach
            miss, rates = tip / self.reach - links.sum(axis=1), 1j * links @ swings
            misses, rows = [miss.real, miss.imag], [rates.real, rates.imag]
            if last_direction is not None:
                misses.append(wrap(last_direction - self.directions(poses)[:, -1]))
                rows.append(np.broadcast_to(swings[-1], poses.shape))
            errors, jacobians = np.stack(misses, axis=1), np.stack(rows, axis=1)
            sizes = np.linalg.norm(errors, axis=1)
            if (arrived := sizes < 1e-12).all():
                break
            # A joint that is pressed against a limit drops out, and the others make up for it.
            downhill = np.einsum('mij,mi->mj', jacobians, errors)
            stuck = np.where(downhill > 0, poses >= self.upper, poses <= self.lower)
            jacobians = jacobians * ~stuck[:, None]
            damping = (0.3 * sizes**2 + 1e-14)[:, None, None] * np.eye(len(rows))
            forces = np.linalg.solve(
                jacobians @ jacobians.swapaxes(1, 2) + damping, errors[..., None]
            )
            poses = np.clip(poses + (jacobians * forces).sum(axis=1), self.lower, self.upper)
        return poses, arrived
