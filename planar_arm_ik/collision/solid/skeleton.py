"""A robot as rigid bodies on a kinematic chain, and how fast each joint can move each of them."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...kernel.numeric import Array, Mask
from ...kinematics.forward import KinematicChain
from ...kinematics.joints import ChainRow
from ...kinematics.robot import Robot
from . import hull_tree
from .gjk import Tree
from .hull_tree import HullTree
from .solid_gaps import Side, SolidGaps

#: What holds in this many poses, drawn evenly within the limits, is taken to hold in every pose.
SAMPLES = 100
#: Levers hold while a slide is up to this far past its limits, or this far out if it has none.
_OVERTRAVEL, _ENDLESS = 0.1, 1e3


class Body(NamedTuple):
    """A link, or a shape that is carried."""

    name: str
    side: Side
    #: The row of the last moving joint that carries it; -1 if it stands still.
    mount: int
    #: For each row of the chain: whether it carries the body, and how far a unit of it can move it.
    rows: Mask
    levers: Array
    #: A sphere round it, in its row's frame.
    centre: Array
    radius: float


class Skeleton:
    """Puts bodies on a chain, which need not be the robot's own, and measures between them."""

    def __init__(self, robot: Robot, chain: KinematicChain) -> None:
        self.chain = chain
        self._lower = np.maximum(robot.lower_limits, -_ENDLESS) - _OVERTRAVEL
        self._upper = np.minimum(robot.upper_limits, _ENDLESS) + _OVERTRAVEL
        held = [i for i in robot.held if i != robot.tool_joint]
        self._moving = set(range(chain.joint_count)) - set(held)
        low = np.maximum(robot.lower_limits, robot.home - math.tau)
        high = np.minimum(robot.upper_limits, robot.home + math.tau)
        self.poses = np.random.default_rng(0).uniform(low, high, (SAMPLES, len(low)))
        self.poses[0], self.poses[:, held] = robot.home, robot.home[held]
        #: How far a unit of each joint moves each row.
        self._rates = np.zeros((chain.size, chain.joint_count))
        for i, row in enumerate(chain.rows):
            if row.driver >= 0:
                self._rates[i, row.driver] = abs(row.multiplier)

    def body(self, name: str, words: str, tree: HullTree, row: int, number: int = 0) -> Body:
        """Return a body on a row. Its number is by default that of the joints that move it."""
        rows, levers = np.zeros(self.chain.size, bool), np.zeros(self.chain.size)
        (centres, radii), i = tree.cover(), row
        while i >= 0:
            rows[i] = True
            levers[i], centres, radii = self._swept(self.chain.rows[i], centres, radii)
            i = self.chain.rows[i].parent
        moving = self.moving_rows(row)
        number = number or len({self.chain.rows[i].driver for i in moving})
        side = Side(Tree(tree, may_be_open=words.startswith('link')), row, words, number)
        sphere = tree.volumes[0, hull_tree.CENTRE], float(tree.volumes[0, hull_tree.RADIUS])
        return Body(name, side, max(moving, default=-1), rows, levers, *sphere)

    def moving_rows(self, row: int) -> list[int]:
        """Return the rows that move a row, from that one inwards. Held joints do not count."""
        found = []
        while row >= 0:
            found += [row] if self.chain.rows[row].driver in self._moving else []
            row = self.chain.rows[row].parent
        return found

    def levers(self, body: Body, other: Body | None = None) -> Array:
        """Bound how fast each joint changes a body's distance from another, or from the world."""
        if other is None:
            return np.asarray(body.levers @ self._rates)
        return np.asarray((body.levers * ~other.rows + other.levers * ~body.rows) @ self._rates)

    def widest(
        self,
        body: Body,
        other: Side | float,
        too_little: float,
        enough: float,
        shift: Sequence[float] = (0.0, 0.0, 0.0),
    ) -> float:
        """Return a body's greatest distance in any pose from a thing, or from a floor at a height.

        It is worked out only as far as it lies between ``too_little`` and ``enough``.
        """
        side, floor = (other, 0.0) if isinstance(other, Side) else (None, other)
        gaps = SolidGaps(self.chain, [body.side], [side], body.levers, [0.0], floor)
        is_still = body.mount < 0 and (side is None or not self.moving_rows(side.row))
        poses = self.poses[:1] if is_still else self.poses
        return min(gaps.widest(0, poses, too_little, enough, shift), enough)

    def _swept(self, row: ChainRow, centres: Array, radii: Array) -> tuple[float, Array, Array]:
        """Return a row's lever on some balls, and balls round all their places in its parent."""
        axis, lever = np.array(row.axis), 1.0
        if row.driver < 0:
            first, second = (row.offset, 1.0) if row.slides else _sine_and_cosine(row.offset)
            transform = np.tensordot([1.0, first, second], row.terms(), 1)
            return 0.0, centres @ transform[:, :3].T + transform[:, 3], radii
        if row.slides:
            ends = row.offset + row.multiplier * np.array([self._lower, self._upper])[:, row.driver]
            centres, radii = np.vstack([centres + end * axis for end in ends]), np.tile(radii, 2)
        else:
            along = centres @ axis
            lever = float((np.linalg.norm(centres - np.outer(along, axis), axis=1) + radii).max())
            centres, radii = np.outer([along.min(), along.max()], axis), np.full(2, lever)
        return lever, centres @ row.origin[:3, :3].T + row.origin[:3, 3], radii


def stick_figure(robot: Robot, radius: float) -> tuple[Skeleton, list[Body]]:
    """Return a robot's links as the lines between its joint points, thickened."""
    chain = robot.chain
    skeleton = Skeleton(robot, chain)
    frames, bodies = chain.frames(skeleton.poses), list[Body]()
    for start, end in pairwise(robot.corner_rows):
        ends = frames[..., 3][:, [start, end]]
        # A roll may lie between the two, so take the row in whose frame the line moves least.
        seen = {row: _seen_from(frames[:, row], ends) for row in range(start, end)}
        row = min(seen, key=lambda row: round(_wobble(seen[row]), 9))
        line = hull_tree.capsule(seen[row][0], radius + _wobble(seen[row]), '')
        turning = [i for i in skeleton.moving_rows(start) if not chain.rows[i].slides]
        turned = (
            f' (turned by {robot.joints[chain.rows[turning[0]].driver].name!r})' if turning else ''
        )
        name = f'link {len(bodies) + 1}'
        bodies.append(skeleton.body(name, name + turned, line, row, len(bodies) + 1))
    return skeleton, bodies


def _seen_from(frames: Array, points: Array) -> Array:
    return np.asarray((points - frames[:, None, :, 3]) @ frames[:, :, :3])


def _wobble(ends: Array) -> float:
    """Return how far a line's ends stray from their first places, and a tenth for poses unseen."""
    furthest = float(np.linalg.norm(ends - ends[0], axis=2).max())
    return 1.1 * furthest if furthest > 1e-12 else 0.0


def _sine_and_cosine(angle: float) -> tuple[float, float]:
    return math.sin(angle), math.cos(angle)
