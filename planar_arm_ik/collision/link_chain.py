"""A robot's planar links as a function of its joint values, for many poses at once."""

from __future__ import annotations

import math

import numpy as np

from ..kernel.numeric import Array, Complex
from ..kinematics.robot import Robot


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
        #: The inverse: the change of pose that turns each link alone by one radian.
        self.unswings = np.rint(np.linalg.pinv(self.swings))
        self._at_zero = np.cumsum([joint.offset for _, joint in robot.turning])
        #: The joints that a search moves: those that swing the links, and a turret.
        self.searched = np.array([*self.turning, *([robot.turret.index] if robot.turret else [])])
        #: Those of them that have no limits, for which a whole turn changes nothing.
        self.endless = np.zeros(len(robot.joints), bool)
        self.endless[self.searched] = (np.isinf(self.lower) & np.isinf(self.upper))[self.searched]

    def directions(self, poses: Array) -> Array:
        """Return each link's direction in the plane."""
        return poses @ self.swings + self._at_zero

    def links(self, poses: Array) -> Complex:
        """Return each link as a vector."""
        directions = self.directions(poses)
        links = np.empty(directions.shape, complex)
        links.real, links.imag = np.cos(directions), np.sin(directions)
        return links * self.lengths

    def points(self, poses: Array) -> Complex:
        """Return the base, each later pivot and the tip of ``m`` poses, as ``(n + 1, m)``."""
        points = np.zeros((len(self.lengths) + 1, len(poses)), complex)
        np.cumsum(self.links(poses).T, axis=0, out=points[1:])
        return points

    def turned_towards(self, poses: Array, near: Array) -> Array:
        """Return the poses with each endless joint within half a turn of ``near``."""
        return poses + self.endless * math.tau * np.rint((near - poses) / math.tau)

    def random_poses(self, rng: np.random.Generator, count: int, like: Array) -> Array:
        """Return poses that are ``like`` one pose or many, but for the searched joints."""
        poses = np.array(np.broadcast_to(like, (count, len(self.lower))))
        moved = self.searched
        span = np.where(self.endless, math.pi, math.tau)[moved]
        low = np.maximum(self.lower[moved], poses[:, moved] - span)
        high = np.minimum(self.upper[moved], poses[:, moved] + span)
        poses[:, moved] = low + (high - low) * rng.random(low.shape)
        return poses
