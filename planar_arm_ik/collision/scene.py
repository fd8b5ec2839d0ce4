"""What a robot has to keep clear of."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InvalidArmError, InvalidSceneError
from ..ideal.arm import Arm, as_poses
from ..kernel.numeric import Real
from ..kinematics.robot import Robot, as_robot
from ..planning.trajectory import Trajectory
from . import motion_proof as proofs
from .clearance import Gaps
from .shapes import Circle, Polygon, Shape, at_most, number

MAX_SHAPES = 1000
MAX_VERTICES = 5000


@dataclass(frozen=True)
class Scene:
    """Obstacles, and the rules by which links collide. It can't be changed once made.

    Attributes:
        shapes: circles and polygons in the arm's plane, in the ``x`` and ``y`` of ``robot.plane``.
        link_radius: each link is the line between its pivots, thickened by this much all round.
        self_collision: whether links must also keep clear of each other, neighbours excepted.
        floor: a height ``z`` in the base frame that the links must stay above.
    """

    shapes: Sequence[Shape] = ()
    link_radius: float = 0.0
    self_collision: bool = False
    floor: float | None = None

    def __post_init__(self) -> None:
        shapes = at_most(self.shapes, MAX_SHAPES, 'the shapes of a scene')
        for shape in shapes:
            if not isinstance(shape, (Circle, Polygon)):
                raise InvalidSceneError(f'a shape must be a Circle or a Polygon, not {shape!r:.60}')
        vertices = sum(len(shape.vertices) for shape in shapes if isinstance(shape, Polygon))
        if vertices > MAX_VERTICES:
            raise InvalidSceneError(
                f'the polygons have {vertices} vertices, and the limit is {MAX_VERTICES}; '
                'simplify them'
            )
        radius = number(self.link_radius, 'link_radius')
        if radius < 0:
            raise InvalidSceneError(f'link_radius must be zero or more, not {radius:g}')
        if self.self_collision not in (True, False):
            raise InvalidSceneError(
                f'self_collision must be True or False, not {self.self_collision!r:.40}'
            )
        object.__setattr__(self, 'shapes', shapes)
        object.__setattr__(self, 'link_radius', radius)
        if self.floor is not None:
            object.__setattr__(self, 'floor', number(self.floor, 'floor'))

    @property
    def empty(self) -> bool:
        """Whether there is nothing to collide with."""
        return not (self.shapes or self.self_collision) and self.floor is None

    def clearance(self, robot: Arm | Robot, poses: ArrayLike) -> Real:
        """Return the distance from the links' surface to the nearest thing that they could hit.

        It is a float for one pose, and an array for many. It is negative in a collision, and
        infinite in an empty scene.
        """
        robot = as_robot(robot)
        values = as_poses(poses, len(robot.joints))
        if not np.isfinite(values).all():
            raise InvalidArmError('a pose must be finite numbers; a branch without a pose is NaN')
        least = Gaps(robot, self).clearances(values.reshape(-1, len(robot.joints)))
        return float(least[0]) if values.ndim == 1 else least.reshape(values.shape[:-1])

    def blocks(self, robot: Arm | Robot, trajectory: Trajectory, since: float = 0.0) -> str:
        """Return which link meets what, and when; or ``''`` if the motion is proved free.

        Only the part after ``since`` seconds counts.
        """
        robot = as_robot(robot)
        states = as_poses([trajectory.positions, trajectory.velocities], len(robot.joints))
        if math.isnan(since) or not np.isfinite(states).all():
            raise InvalidArmError('a trajectory, and the time to check it from, must be numbers')
        if self.empty:
            return ''
        return str(proofs.on_trajectory(Gaps(robot, self), trajectory, since) or '')
