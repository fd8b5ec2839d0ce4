"""The poses that a search among obstacles may end on."""

from __future__ import annotations

import math
from itertools import combinations, product

import numpy as np

from ...collision.clearance import Gaps
from ...kernel.numeric import Array, Mask
from ..endpoints import Goal, turned_to
from ..paths.projection import pulled


class Goals:
    """The branches' poses at a goal and, if any pose will do, all the others that reach it."""

    def __init__(self, gaps: Gaps, goal: Goal, start: Array) -> None:
        self._gaps, self._any_pose = gaps, goal.any_pose
        chain, robot = gaps.chain, gaps.chain.robot
        self.given = np.array([turned_to(robot, pose, start) for pose in goal.poses.values()])
        pose = self.given[0]
        #: The goal in the arm's plane.
        self.tip = complex(chain.links(pose).sum())
        self._point = robot.forward(pose)
        self._angle = robot.tool_angle(pose) if goal.target.has_tool else None
        # Over the arm's back, the same pitch and roll are another orientation.
        self._moved = chain.searched if goal.target.orientation is None else chain.turning
        self._fixes_last_link = goal.target.has_tool and not robot.tool.is_wrist
        #: Whether there are endlessly many poses to choose from.
        self.open = goal.any_pose and len(chain.lengths) > 2 + self._fixes_last_link

    def room(self) -> float:
        """Return the clearance of what is the same in every pose: the tip, or the last link."""
        gaps, pose, room = self._gaps, self.given[0], math.inf
        if gaps.scene.floor is not None:
            room = gaps.chain.robot.forward(pose)[2] - gaps.scene.floor - gaps.scene.link_radius
        if len(gaps.outlines):
            *_, wrist, tip = gaps.chain.points(pose[None])
            inside = gaps.outlines.enclosing(tip).any()
            to_shapes = gaps.room_along(wrist if self._fixes_last_link else tip, tip)[0]
            room = min(room, 0.0 if inside else to_shapes)
        return float(room)

    def near(self, poses: Array, margin: Array) -> Array:
        """Return free poses at the goal, near to as many of these as have one."""
        found, arrived = self.pulled(poses)
        return self.free(found[arrived], margin)

    def pulled(self, poses: Array, rounds: int = 10) -> tuple[Array, Mask]:
        """Return a pose near to each of these, and which of them are goals."""
        if not (self._any_pose and len(poses)):
            return poses, np.zeros(len(poses), bool)
        seeds = np.tile(self.given[0], (len(poses), 1))
        seeds[:, self._moved] = poses[:, self._moved]
        return pulled(self._gaps.chain, seeds, self._point, self._angle, rounds)

    def free(self, poses: Array, margin: Array) -> Array:
        """Return those of these poses that have room to move."""
        return poses[(self._gaps.at(poses) > margin).all(axis=1)]

    def wound(self, poses: Array) -> Array:
        """Return the other ways to hold some poses, for joints whose range is over a turn."""
        chain, others = self._gaps.chain, [poses[:0]]
        wide = (chain.upper - chain.lower >= math.tau) & ~chain.endless
        joints = chain.searched[wide[chain.searched]].tolist()
        # With many such joints, only one at a time is wound; random seeds find the rest.
        for count in range(1, 4 if len(joints) <= 3 else 2):
            for some, turns in product(combinations(joints, count), product((-1, 1), repeat=count)):
                turned = poses.copy()
                turned[:, some] += math.tau * np.array(turns)
                others.append(
                    turned[((turned >= chain.lower) & (turned <= chain.upper)).all(axis=1)]
                )
        return np.vstack(others)
