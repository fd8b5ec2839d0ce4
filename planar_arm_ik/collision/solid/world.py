"""All of a scene that has three dimensions."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...errors import InvalidSceneError
from ...kernel.numeric import Array
from ...kinematics.forward import KinematicChain
from ...kinematics.robot import Robot
from ..shapes import Circle, Polygon, at_most
from . import hull_tree
from .gjk import Tree
from .hull_tree import HullTree, joined
from .mesh_files import check_count
from .pairs import STANDING, LeftOut, Pairs, PerRobot
from .shapes import Mesh, Solid
from .skeleton import Body, Skeleton, stick_figure
from .solid_gaps import Side, SolidGaps
from .solids import Solids

MAX_CARRIED = 100
#: A flat shape stands as a column this many times as high as the arm reaches.
_COLUMN = 100
_STICKS: PerRobot[tuple[Skeleton, list[Body]]] = PerRobot()


class _Rows(NamedTuple):
    """The arguments of ``SolidGaps``."""

    chain: KinematicChain
    ones: tuple[Side, ...]
    others: tuple[Side | None, ...]
    levers: Array
    margins: list[float]
    floor: float


class World:
    """Solid obstacles, a robot's solids and what it carries. The arguments are a ``Scene``'s.

    Without ``solids`` the links are lines, whose gaps to flat shapes, to the floor and to each
    other are not kept here.
    """

    def __init__(
        self,
        shapes: Sequence[Solid | Circle | Polygon],
        solids: Solids | None,
        carried: Sequence[Solid],
        self_collision: bool,
        link_radius: float,
        floor: float | None,
        margin: float,
    ) -> None:
        if not (solids is None or isinstance(solids, Solids)):
            raise InvalidSceneError(
                f'solids must be what load_solids returns, not {solids!r:.60}; give that the URDF'
            )
        self.carried: tuple[Solid, ...] = at_most(carried, MAX_CARRIED, 'the carried shapes')
        for shape in self.carried:
            if not isinstance(shape, Solid):
                raise InvalidSceneError(
                    f'a carried shape must be a Box, Sphere, Cylinder or Mesh, not {shape!r:.60}'
                )
        self._obstacles = [shape for shape in shapes if isinstance(shape, Solid)]
        self._flat = [shape for shape in shapes if not isinstance(shape, Solid)]
        meshes = [shape for shape in self._obstacles if isinstance(shape, Mesh)]
        check_count(sum(len(mesh.triangles) for mesh in meshes), 'the scene')
        self._solids, self._self_collision, self._link_radius = solids, self_collision, link_radius
        self._floor, self._margin = floor, margin
        self._bound: PerRobot[tuple[_Rows, list[LeftOut]]] = PerRobot()

    def gaps(self, robot: Robot) -> SolidGaps:
        """Return a robot's gaps in this world, for one thread."""
        return SolidGaps(*self._bound.get(robot, lambda: self._bind(robot))[0])

    def left_out(self, robot: Robot) -> list[LeftOut]:
        """Return each pair that is not checked, with the reason."""
        return list(self._bound.get(robot, lambda: self._bind(robot))[1])

    @cached_property
    def _trees(self) -> list[HullTree]:
        return [shape.tree for shape in self._obstacles]

    def _bind(self, robot: Robot) -> tuple[_Rows, list[LeftOut]]:
        solids, radius = self._solids, 0.0 if self._solids else self._link_radius
        if solids:
            skeleton, links = solids.figure(robot)
        else:
            skeleton, links = _STICKS.get(robot, lambda: stick_figure(robot, radius), radius)
        carried = [_carried(shape, robot, skeleton) for shape in self.carried]
        pairs = Pairs(skeleton, self._margin)
        # The outermost come first: they are most often nearest, which spares work on the rest.
        bodies, solid_bodies = (
            [*carried, *links[::-1]],
            [*carried, *(links[::-1] if solids else [])],
        )

        grounds, others = self._grounds(pairs, skeleton, links, radius)
        if others:
            obstacles = Side(Tree(joined(others)))
            for body in bodies:
                pairs.add_obstacles(body, obstacles)
        for body in bodies:
            for ground, name in grounds:
                pairs.add_ground(body, ground, name, radius)
        if self._floor is not None:
            for body in solid_bodies:
                pairs.add_ground(body, self._floor, 'the floor', radius)
        if self._flat and solid_bodies:
            columns = Side(Tree(_columns(self._flat, robot)))
            for body in (body for body in solid_bodies if body.mount >= 0):
                pairs.add_obstacles(body, columns)
        if self._self_collision:
            for body in carried:
                for link in links:
                    pairs.add_links(body, link)
            if solids:
                own = solids.pairs(robot, self._margin)
                pairs.kept += own.kept
                pairs.left_out += own.left_out

        ones, others_, levers, margins = zip(*pairs.kept, strict=True) if pairs.kept else [()] * 4
        rows = _Rows(
            skeleton.chain, ones, others_, np.array(levers), list(margins), self._floor or 0
        )
        return rows, pairs.left_out

    def _grounds(
        self, pairs: Pairs, skeleton: Skeleton, links: list[Body], depth: float
    ) -> tuple[list[tuple[Side, str]], list[HullTree]]:
        """Sort the obstacles into those that the base stands on, and the others."""
        if not self._trees:
            return [], []
        base = [link for link in links if link.mount < 0] or links[:1]
        frames = skeleton.chain.frames(skeleton.poses[0])
        roots = np.array([tree.volumes[0] for tree in self._trees])
        low, high = np.hsplit(hull_tree.aligned_bounds(roots), 2)
        is_near = np.zeros(len(roots), bool)
        for body in base:
            centre = frames[body.side.row] @ [*body.centre, 1.0]
            away = np.linalg.norm(np.clip(centre, low, high) - centre, axis=1)
            is_near |= away <= body.radius + STANDING
        grounds, others = [], []
        for tree, near in zip(self._trees, is_near.tolist(), strict=True):
            if near and pairs.stands_on(base, side := Side(Tree(tree)), depth):
                grounds.append((side, tree.names[0]))
            else:
                others.append(tree)
        return grounds, others


def carried_words(shape: Solid) -> str:
    """Return what messages call a shape that is carried."""
    return f'the carried {shape.kind}' + (f' {shape.name!r}' if shape.name else '')


def _carried(shape: Solid, robot: Robot, skeleton: Skeleton) -> Body:
    """Return a shape in the tool's frame, which may be offset from the tip link's, as a body."""
    chain, tool, link = skeleton.chain, np.eye(4), np.eye(4)
    tool[:3] = robot.chain.frames(robot.home)[robot.chain.tip]
    link[:3] = chain.frames(robot.home)[chain.tip]
    name = carried_words(shape)
    return skeleton.body(name, name, shape.tree.moved(np.linalg.inv(link) @ tool), chain.tip)


def _columns(shapes: Sequence[Circle | Polygon], robot: Robot) -> HullTree:
    """Stand flat shapes up along the plane's normal. Only a polygon's walls are needed."""
    half_height, trees = _COLUMN * robot.arm.max_reach / 2, []
    for shape in shapes:
        if isinstance(shape, Circle):
            half = shape.radius, shape.radius, half_height
            place = _in_plane(complex(*shape.centre), 0.0)
            trees.append(hull_tree.primitive(hull_tree.CYLINDER, place, half, str(shape)))
            continue
        corners = [complex(*vertex) for vertex in shape.vertices]
        for start, end in zip(corners, corners[1:] + corners[:1], strict=True):
            half = abs(end - start) / 2, 0.0, half_height
            place = _in_plane((start + end) / 2, float(np.angle(end - start)))
            trees.append(hull_tree.primitive(hull_tree.BOX, place, half, str(shape)))
    return joined(trees).moved(robot.plane.matrix)


def _in_plane(centre: complex, angle: float) -> Array:
    cos, sin = math.cos(angle), math.sin(angle)
    return np.array([[cos, -sin, 0, centre.real], [sin, cos, 0, centre.imag], [0, 0, 1, 0]])
