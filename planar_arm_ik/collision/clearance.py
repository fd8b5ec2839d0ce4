"""Every distance that has to stay positive, and a bound on how fast each can change."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from ..errors import CollisionError, InvalidSceneError
from ..kernel.numeric import Array, Complex
from ..kinematics.robot import Robot
from .flat_distances import STRADDLE, Outlines, squared_distances
from .link_chain import Chain

if TYPE_CHECKING:
    from .scene import Scene

MAX_LINKS = 100
#: A link nearer than this to something touches it. A fraction of the reach.
TOUCHING = 1e-6
#: Beyond this fraction of the reach, a gap may be underestimated. It is over every margin.
_NEAR = 0.02
#: A held joint this near to its value is taken to be at it.
_HELD = 0.01
_CACHED_VALUES = 80_000  # arrays of this size stay in the processor's cache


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
        if robot.turret and scene.shapes:
            raise InvalidSceneError(
                "circles and polygons lie in the arm's plane, and this robot's turret turns that "
                'plane; a scene for a turret arm can have only a floor and self_collision'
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
        near = self.scene.link_radius + _NEAR * self.chain.reach
        for start in range(0, len(poses), size):
            self.check_in()
            rows = slice(start, start + size)
            points = self.chain.points(poses[rows])
            gaps[self._to_shapes :, rows] = self._others(poses[rows], points)
            if self._to_shapes:
                to_shapes = self.outlines.least_distances(points, near) - self.scene.link_radius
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

    def room_along(self, starts: Complex, ends: Complex) -> Array:
        """Return the room that a link would have from the shapes along each of some lines."""
        size, room = max(_CACHED_VALUES // len(self.outlines), 8), np.empty(len(starts))
        for start in range(0, len(starts), size):
            self.check_in()
            rows = slice(start, start + size)
            lines = np.array([starts[rows], ends[rows]])
            room[rows] = self.outlines.distances(lines, from_base=False).min(axis=0)[0]
        return room - self.scene.link_radius

    def check_start(self, pose: Array) -> None:
        """Raise unless a motion can leave from a pose."""
        robot = self.chain.robot
        for i, value in robot.held.items():
            name = robot.joints[i].name
            carries_links = i < self.chain.turning[-1] or name in robot.rests
            if carries_links and i != robot.tool_joint and abs(pose[i] - value) > _HELD:
                raise InvalidSceneError(
                    f'joint {name!r} is at {pose[i]:.6g} but held at {value:.6g}, so the links '
                    'are not where the scene is checked; hold it where it is'
                )
        if not self.clearances(pose[None])[0] > 2 * self.touching:
            raise self.collision(pose, 'at the start')

    def collision(self, pose: Array, where: str, at_tip: bool = False) -> CollisionError:
        """Return an error that names the first overlap of a pose, or else its narrowest gap."""
        gaps, to_corners = self._exact(pose[None])
        if at_tip:
            gaps[self.links < self.links.max()] = np.inf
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
        if not self._to_floor:
            return chain.swings, levers
        robot, floor = chain.robot, slice(-self._to_floor, None)
        lifts = np.zeros((len(chain.swings), len(self.links)))
        if off_axis := math.hypot(*robot.tool.lever):  # a roll moves the tip on a circle
            levers[-1, -1] += 2 * off_axis
            lifts[robot.tool.index, -1] = off_axis
        if robot.turret:
            furthest = math.dist(robot.turret.origin, robot.plane.origin) + 2 * off_axis
            furthest += np.cumsum(chain.lengths)
            lifts[robot.turret.index, floor] = math.hypot(*robot.turret.axis[:2]) * furthest
        else:
            levers[:, floor] *= math.hypot(*robot.plane.normal[:2])
        if robot.slide:
            lifts[robot.slide[0], floor] = abs(robot.plane.normal[2])
        return np.hstack([chain.swings, np.eye(len(lifts))]), np.vstack([levers, lifts])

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

    def _first_link(self, points: Complex) -> Array:
        """Return how far the end of the first link can swing before the link touches a shape.

        Its true distance would do, but that stays tiny if the base is close to a wall.
        """
        turns = (np.angle(points[1]) - self._contacts[:, None] + math.pi) % math.tau - math.pi
        return self.chain.lengths[0] * abs(turns).min(axis=0, initial=math.pi)

    def _others(self, poses: Array, points: Complex) -> Array:
        parts = [np.empty((0, len(poses)))]
        if len(self.pairs[0]):
            parts.append(self._between_links(points) - 2 * self.scene.link_radius)
        if self.scene.floor is not None:
            heights = self.chain.robot.joint_points(poses)[:, 1:, 2].T
            parts.append(heights - self.scene.floor - self.scene.link_radius)
        return np.vstack(parts)

    def _between_links(self, points: Complex) -> Array:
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
