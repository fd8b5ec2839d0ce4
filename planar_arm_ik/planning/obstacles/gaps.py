"""Every distance that has to stay positive, and a bound on how fast each can change."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from ...kinematics.numeric import Array
from ...kinematics.robot import Robot
from ..chain import Chain, Points
from ..failures import CollisionError, InvalidSceneError
from .outlines import STRADDLE, Outlines, squared_distances

if TYPE_CHECKING:
    from .scene import Scene

MAX_LINKS = 100
#: A link nearer than this to something touches it. A fraction of the reach.
TOUCHING = 1e-6
_CACHED_VALUES = 40_000  # arrays of this size stay in the processor's cache


class Gaps:
    """A robot in a scene. A pose has a row of gaps, and is free if they are all positive.

    There is a gap from each link to the nearest shape, one for each pair of links that could
    collide, and one from the end of each link to the floor.

    Args:
        robot: the robot.
        scene: the scene.
        check_in: called between batches of work, which it may end by raising.
    """

    def __init__(
        self, robot: Robot, scene: Scene, check_in: Callable[[], None] = lambda: None
    ) -> None:
        self.chain = chain = Chain(robot)
        count = len(chain.lengths)
        if count > MAX_LINKS:
            raise InvalidSceneError(
                f'a scene takes an arm of up to {MAX_LINKS} links; this has {count}'
            )
        self.scene, self.check_in = scene, check_in
        self.touching = TOUCHING * chain.reach
        self.outlines = Outlines(scene.shapes, robot.arm.tolerance)
        self._contacts = self.outlines.contact_bearings(chain.lengths[0], scene.link_radius)

        # Links with too little between them to keep apart are neighbours, and never collide.
        along = np.cumsum(chain.lengths)
        first, last = np.triu_indices(count if scene.self_collision else 0, 2)
        apart = along[last - 1] - along[first] > 2 * (scene.link_radius + self.touching)
        self.pairs = first, last = first[apart], last[apart]
        self._to_shapes = count if len(self.outlines) else 0
        self._to_floor = 0 if scene.floor is None else count
        #: The link that each gap belongs to.
        self.links = np.concatenate([np.arange(self._to_shapes), last, np.arange(self._to_floor)])
        self._motions, self._levers = self._bounds()
        #: Roughly how many distances one pose takes, and how many were taken so far.
        self.cost = count * (len(self.outlines) + (count if len(first) else 0) + 4)
        self.work = 0

    def at(self, poses: Array) -> Array:
        """Return the gaps of ``(m, joints)`` poses, in the form that proofs need.

        Nothing tells whether the whole arm is inside a polygon: a motion can't get there.
        """
        size = max(_CACHED_VALUES // self.cost, 8)
        gaps = np.empty((len(self.links), len(poses)))
        for start in range(0, len(poses), size):
            self.check_in()
            rows = slice(start, start + size)
            points = self.chain.points(poses[rows])
            gaps[self._to_shapes :, rows] = self._others(poses[rows], points)
            if self._to_shapes:
                to_shapes = self.outlines.distances(points).min(axis=0) - self.scene.link_radius
                to_shapes[0] = np.where(to_shapes[0] > 0, self._first_link(points), to_shapes[0])
                gaps[: self._to_shapes, rows] = to_shapes
        self.work += len(poses) * self.cost
        return np.ascontiguousarray(gaps.T)

    def clearances(self, poses: Array) -> Array:
        """Return the smallest true distance in each pose."""
        size = max(_CACHED_VALUES // self.cost, 1)
        least = np.empty(len(poses))
        for start in range(0, len(poses), size):
            gaps, _ = self._exact(poses[start : start + size])
            least[start : start + size] = gaps.min(axis=0, initial=np.inf)
        return least

    def collision(self, pose: Array, where: str) -> CollisionError:
        """Return an error that names the narrowest gap of a pose."""
        gaps, to_corners = self._exact(pose[None])
        overlaps = np.flatnonzero(gaps <= 0)
        column = int(overlaps[0] if len(overlaps) else gaps.argmin())
        link, pair = int(self.links[column]), column - self._to_shapes
        if pair < 0:
            other = str(self.outlines.owners[int(to_corners[:, link].argmin())])
        elif pair < len(self.pairs[0]):
            other = f'link {self.pairs[0][pair] + 1}'
        else:
            other = 'the floor'
        joint = self.chain.robot.turning[link][1].name
        message = f'link {link + 1} (turned by {joint!r}) meets {other:.200} {where}'
        return CollisionError(message, link + 1, other)

    def travel(self, *steps: Array) -> Array:
        """Bound the change of each gap, over any mean of these steps in joint space.

        No point of a link moves further than the sum, over the links up to it, of each one's
        length times its change of direction.
        """
        return np.max([abs(step @ self._motions) for step in steps], axis=0) @ self._levers

    def _bounds(self) -> tuple[Array, Array]:
        """Return what a step in joint space moves, and what those motions do to each gap."""
        chain, first = self.chain, self.pairs[0]
        link = np.arange(len(chain.lengths))[:, None]
        outermost = np.concatenate([np.zeros(self._to_shapes), first, np.zeros(self._to_floor)])
        levers = chain.lengths[:, None] * ((link >= outermost) & (link <= self.links))
        lifts = np.zeros((len(chain.swings), len(self.links)))
        if self._to_floor:
            normal_z = chain.robot.plane.normal[2]
            levers[:, -self._to_floor :] *= math.sqrt(max(1 - normal_z**2, 0.0))
            if chain.robot.slide:
                lifts[chain.robot.slide[0], -self._to_floor :] = abs(normal_z)
        moves = lifts.any(axis=1)
        motions = np.hstack([chain.swings, np.eye(len(lifts))[:, moves]])
        return motions, np.vstack([levers, lifts[moves]])

    def _exact(self, poses: Array) -> tuple[Array, Array]:
        """Return the true gaps by column, and each link's distance to each corner and edge."""
        points = self.chain.points(poses)
        others = self._others(poses, points)
        if not self._to_shapes:
            return others, others
        distances = self.outlines.distances(points)
        inside = np.moveaxis(self.outlines.enclosing(points[1:]), -1, 0)
        to_edges = distances[: self.outlines.edge_count]
        # Inside a polygon, the distance to its outline is a depth.
        depths = np.where(inside, abs(to_edges), np.inf)
        np.negative(depths, out=to_edges, where=inside & (depths == depths.min(0, initial=np.inf)))
        return np.vstack([distances.min(axis=0) - self.scene.link_radius, others]), distances

    def _first_link(self, points: Points) -> Array:
        """Return how far the end of the first link can swing before the link touches a shape.

        Its true distance would do, but that stays tiny if the base is close to a wall.
        """
        turns = (np.angle(points[1]) - self._contacts[:, None] + math.pi) % math.tau - math.pi
        return self.chain.lengths[0] * abs(turns).min(axis=0, initial=math.pi)

    def _others(self, poses: Array, points: Points) -> Array:
        parts = [np.empty((0, len(poses)))]
        if len(self.pairs[0]):
            parts.append(self._between_links(points) - 2 * self.scene.link_radius)
        if self.scene.floor is not None:
            robot = self.chain.robot
            heights = robot.plane.lift(points[1:].real, points[1:].imag, robot.angles(poses)[1])[2]
            parts.append(heights - self.scene.floor - self.scene.link_radius)
        return np.vstack(parts)

    def _between_links(self, points: Points) -> Array:
        (first, last), lengths = self.pairs, self.chain.lengths[:, None]
        steps = points[1:] - points[:-1]
        # Every pivot as seen from the middle of every link.
        seen = points - (points[:-1] + steps / 2)[:, None]
        seen *= (steps.conj() / lengths)[:, None]
        beside = seen.imag.copy()
        squares = squared_distances(seen.real.copy(), beside, lengths[:, None] / 2)
        squares = np.minimum(squares[:, :-1], squares[:, 1:])
        least = -STRADDLE * self.chain.robot.arm.tolerance**2
        straddles = beside[:, :-1] * beside[:, 1:] < least
        distances = np.sqrt(np.minimum(squares[first, last], squares[last, first]))
        return np.where(straddles[first, last] & straddles[last, first], -distances, distances)
