"""What a robot has to keep clear of."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial, reduce
from itertools import accumulate, combinations

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InvalidArmError, InvalidSceneError
from ..ideal.arm import Arm, as_poses
from ..kernel.numeric import Array
from ..kinematics.robot import Robot, as_robot
from .clearance import TOUCHING
from .gaps import Gaps, Joined
from .motion import Motion
from .motion_proof import Checker
from .shapes import Polygon, Shape, at_most, number
from .solid.pairs import LeftOut
from .solid.shapes import Solid
from .solid.solids import Solids
from .solid.world import World
from .stick_figure import Floor, StickFigure

MAX_SHAPES = 1000
MAX_VERTICES = 5000
MAX_LINKS = 100
#: A held joint this near to its value is taken to be at it.
_HELD = 0.01


class _Idle(list[tuple[Robot, Checker]]):
    """Checkers that no thread is using, each with its robot. A copy starts empty."""

    def __reduce__(self) -> tuple[object, ...]:
        return _Idle, ()


@dataclass(frozen=True)
class Scene:
    """Obstacles, and the rules by which links collide. It can't be changed once made.

    Attributes:
        shapes: boxes, spheres, cylinders and meshes in the base frame; and circles and polygons in
            the arm's plane, in the ``x`` and ``y`` of ``robot.plane``.
        link_radius: without ``solids``, a link is the line between its pivots, thickened by this.
        self_collision: whether links must also keep clear of each other, neighbours excepted.
        floor: a height ``z`` in the base frame that the links must stay above.
        solids: the robot's own shapes, from ``load_solids``.
        carried: solid shapes that move with the tool, in its frame.
        margin: the distance to keep from everything. A start within it may move away.
    """

    shapes: Sequence[Shape | Solid] = ()
    link_radius: float = 0.0
    self_collision: bool = False
    floor: float | None = None
    solids: Solids | None = None
    carried: Sequence[Solid] = ()
    margin: float = 0.0
    _world: World | None = field(default=None, init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        shapes = at_most(self.shapes, MAX_SHAPES, 'the shapes of a scene')
        for shape in shapes:
            if not isinstance(shape, Shape | Solid):
                raise InvalidSceneError(
                    'a shape must be a Box, a Sphere, a Cylinder, a Mesh, a Circle or a Polygon, '
                    f'not {shape!r:.60}'
                )
        vertices = sum(len(shape.vertices) for shape in shapes if isinstance(shape, Polygon))
        if vertices > MAX_VERTICES:
            raise InvalidSceneError(
                f'the polygons have {vertices} vertices, and the limit is {MAX_VERTICES}; '
                'simplify them'
            )
        for name in 'link_radius', 'margin':
            if (value := number(getattr(self, name), name)) < 0:
                raise InvalidSceneError(f'{name} must be zero or more, not {value:g}')
            object.__setattr__(self, name, value)
        if self.self_collision not in (True, False):
            raise InvalidSceneError(
                f'self_collision must be True or False, not {self.self_collision!r:.40}'
            )
        object.__setattr__(self, 'shapes', shapes)
        if self.floor is not None:
            object.__setattr__(self, 'floor', number(self.floor, 'floor'))
        rules = self.self_collision, self.link_radius, self.floor, self.margin
        world = World(shapes, self.solids, self.carried, *rules)
        object.__setattr__(self, 'carried', world.carried)
        if self.solids or self.carried or any(isinstance(shape, Solid) for shape in shapes):
            object.__setattr__(self, '_world', world)

    @property
    def empty(self) -> bool:
        """Whether there is nothing to collide with."""
        return not (self.shapes or self.self_collision) and self.floor is None

    def clearance(self, robot: Arm | Robot, poses: ArrayLike) -> float | Array:
        """Return the distance from the links' surface to the nearest thing that they could hit.

        The margin is taken off, so it is positive exactly where a pose is free. It is a float for
        one pose, and an array for many; infinite in an empty scene.
        """
        robot = as_robot(robot)
        values = as_poses(poses, len(robot.joints))
        try:
            last, checker = self._idle.pop()
        except IndexError:
            last = None
        if last is not robot:
            checker = self.checker(robot)
            if checker.has_meshes:
                checker.put_narrow_first([robot.clipped(robot.home + turn) for turn in (-1, 0, 1)])
        least = checker.clearances(values.reshape(-1, len(robot.joints)))
        self._idle.append((robot, checker))
        return float(least[0]) if values.ndim == 1 else least.reshape(values.shape[:-1])

    @cached_property
    def _idle(self) -> _Idle:
        return _Idle()

    def blocks(self, robot: Arm | Robot, trajectory: Motion, since: float = 0.0) -> str:
        """Return which link meets what, and when; or ``''`` if the motion is proved free.

        Only the part after ``since`` seconds counts.
        """
        robot = as_robot(robot)
        states = as_poses([trajectory.positions, trajectory.velocities], len(robot.joints))
        if math.isnan(since) or not np.isfinite(states).all():
            raise InvalidArmError('a trajectory, and the time to check it from, must be numbers')
        if self.empty:
            return ''
        return str(self.checker(robot).on_trajectory(trajectory, since) or '')

    def left_out(self, robot: Arm | Robot) -> list[LeftOut]:
        """Return each pair of solid things that is not checked, with the reason."""
        return self._world.left_out(as_robot(robot)) if self._world else []

    def checker(self, robot: Robot, check_in: Callable[[], None] = lambda: None) -> Checker:
        """Return the robot in this scene, for one thread. ``check_in`` may end long work."""
        flat = [shape for shape in self.shapes if isinstance(shape, Shape)]
        count, reach = len(robot.arm.lengths), robot.arm.max_reach
        if count > MAX_LINKS:
            raise InvalidSceneError(
                f'a scene takes an arm of up to {MAX_LINKS} links; this has {count}'
            )
        if flat and (robot.turret or robot.carriage):
            raise InvalidSceneError(
                "circles and polygons lie in the arm's plane, which this robot's turret or rail "
                'moves; use Box, Cylinder, Sphere and Mesh, or only a floor and self_collision'
            )
        as_sticks = self.solids is None
        pairs, margins = list[int](), [self.margin] * (count if flat else 0)
        along = list(accumulate(robot.arm.lengths))
        links = range(count if as_sticks and self.self_collision else 0)
        for inner, outer in combinations(links, 2):
            # Links with too little between them to keep apart are neighbours, and never collide.
            widest = along[outer - 1] - along[inner] - 2 * self.link_radius
            if widest > 2 * TOUCHING * reach:
                pairs += inner, outer
                margins.append(min(self.margin, widest / 2))
        rows: list[Gaps] = []
        if margins:
            rows.append(StickFigure(robot, flat, self.link_radius, pairs, margins))
        if as_sticks and self.floor is not None:
            rows.append(Floor(robot, self.floor + self.link_radius, self.margin))
        if self._world:
            rows.append(self._world.gaps(robot))
        check_pose = partial(_check_held, robot, robot.held if as_sticks or flat else {})
        gaps = reduce(Joined, rows) if rows else Gaps([])
        return Checker(gaps, len(robot.joints), reach, not as_sticks, check_pose, check_in)


def _check_held(robot: Robot, held: dict[int, float], pose: Array) -> None:
    for i, value in held.items():
        name = robot.joints[i].name
        carries_links = i < robot.turning[-1][0] or name in robot.rests
        if carries_links and i != robot.tool_joint and abs(pose[i] - value) > _HELD:
            raise InvalidSceneError(
                f'joint {name!r} is at {pose[i]:.6g} but held at {value:.6g}, so the links '
                'are not where the scene is checked; hold it where it is'
            )
