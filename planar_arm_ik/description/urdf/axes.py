"""Where a chain's axes lie, and which of them are the turret, the planar arm and the tool."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...errors import DescriptionError
from ...ideal.links import MAX_LINKS
from ...kernel.numeric import Array
from .tree import UrdfJoint

#: Axes within this angle of each other are parallel. Writing pi as 3.14 costs 0.09 degrees.
MAX_TILT = math.radians(0.5)
MOVABLE = ('revolute', 'continuous', 'prismatic')


class ShapeError(DescriptionError):
    """The chain is sound, but it is not an arm of ours. Another part of it may be."""


class Axis(NamedTuple):
    """A movable joint, in the base frame."""

    joint: UrdfJoint
    point: Array
    direction: Array

    @property
    def slides(self) -> bool:
        """Whether the joint is prismatic."""
        return self.joint.kind == 'prismatic'

    def lever(self, point: Array) -> Array:
        """Return the vector from the nearest point of the axis to a point."""
        arm = point - self.point
        return np.asarray(arm - self.direction * (arm @ self.direction))

    def moves(self, point: Array, size: float) -> bool:
        """Return whether turning moves a point by more than a tilt or rounding would."""
        along = abs((point - self.point) @ self.direction)
        return bool(np.linalg.norm(self.lever(point)) > MAX_TILT * along + 1e-8 * size)

    def angle_to(self, other: Axis) -> float:
        """Return the angle between two axes as lines, from 0 to pi/2."""
        return math.acos(min(abs(float(self.direction @ other.direction)), 1.0))


class Shape(NamedTuple):
    """The joints that are not held, by what they do."""

    turret: Axis | None
    planar: list[Axis]  # those that are parallel, a slide included
    pivots: list[Axis]  # of those, the ones that swing a link
    tool: Axis | None  # a wrist or a roll
    normal: Array
    tip: Array  # the tip link's 4 x 4 pose
    #: Whether every joint that is not held is parallel to the normal.
    is_flat: bool
    last: Axis  # the chain's last movable joint, even if it is held


def posed(chain: Sequence[UrdfJoint], values: Mapping[str, float]) -> tuple[list[Axis], Array]:
    """Return the movable axes and the tip link's pose. Joints that have no value are at zero."""
    frame, axes = np.eye(4), []
    for joint in chain:
        frame = frame @ joint.origin()
        if joint.kind == 'fixed':
            continue
        if joint.kind not in MOVABLE:
            raise ShapeError(
                f'joint {joint.name!r} is of type {joint.kind!r:.40}, and the chain may hold only '
                'revolute, continuous, prismatic and fixed joints'
            )
        if joint.element.find('mimic') is not None:
            raise ShapeError(
                f'joint {joint.name!r} is a mimic joint: it follows another one, as in a parallel '
                'linkage or a gripper, and only joints that move freely can be solved for'
            )
        axes.append(Axis(joint, frame[:3, 3], frame[:3, :3] @ joint.axis()))
        if value := values.get(joint.name):
            frame = frame @ joint.motion(value)
    return axes, frame


def find_shape(
    chain: Sequence[UrdfJoint], hold: Mapping[str, float], rests: Mapping[str, float]
) -> Shape:
    """Sort the joints that are not held. Those in ``rests`` stand at these values, not at zero."""
    axes, tip = posed(chain, {**rests, **hold})
    every = axes
    axes, tip_link = [axis for axis in axes if axis.joint.name not in hold], chain[-1].child
    _check_counts(axes, tip_link)
    size = sum(math.dist(p, q) for p, q in pairwise([*(a.point for a in axes), tip[:3, 3]]))
    leader = _leader(axes)
    planar, turret, roll = list(axes), None, None
    if _crosses(axes[0], leader) and not any(axis.slides for axis in axes):
        turret = planar.pop(0)
    last = axes[-1]
    is_tilted = last.angle_to(leader) > MAX_TILT and not last.slides
    if is_tilted and (_crosses(last, leader) or not last.moves(tip[:3, 3], size)):
        roll = planar.pop() if len(planar) > 2 else None
    _check_parallel(planar, leader, len(axes))

    pivots: list[Axis] = []
    beyond, wrist = tip[:3, 3], None
    for axis in reversed([axis for axis in planar if not axis.slides]):
        if axis.moves(beyond, size):
            pivots.insert(0, axis)
            beyond = axis.point
        elif not pivots and not wrist:
            wrist = axis
    if len(pivots) < 2:
        raise DescriptionError(
            f'{len(pivots)} revolute joint(s) move link {tip_link!r} in the plane, and an arm '
            'needs 2; choose a tip further out, or add a fixed joint to a link at its end'
        )
    is_flat = len(planar) == len(axes)
    return Shape(turret, planar, pivots, wrist or roll, leader.direction, tip, is_flat, every[-1])


def _check_counts(axes: list[Axis], tip_link: str) -> None:
    slides = [axis.joint.name for axis in axes if axis.slides]
    if len(slides) > 1:
        raise ShapeError(
            f'joints {slides[0]!r} and {slides[1]!r} are both prismatic, and only one slide, '
            'which sets the height, can be solved for'
        )
    if not 2 <= len(axes) <= MAX_LINKS + 2:
        raise DescriptionError(
            f'the chain to {tip_link!r} has {len(axes)} movable joint(s), and an arm has 2 to '
            f'{MAX_LINKS} links; choose another base or tip'
        )


def _leader(axes: list[Axis]) -> Axis:
    """Return the revolute axis that the most others are parallel to.

    A turret and a roll may be parallel to each other, so a tie goes to an axis with its neighbour.
    """
    directions = np.array([axis.direction for axis in axes])
    parallel = abs(directions @ directions.T) >= math.cos(MAX_TILT)
    counts = parallel.sum(axis=1)
    votes = 2 * counts + (np.append(parallel.diagonal(1), False) & (counts < len(axes)))
    return axes[int(np.argmax(votes * [not axis.slides for axis in axes]))]


def _crosses(axis: Axis, leader: Axis) -> bool:
    return not axis.slides and axis.angle_to(leader) >= math.pi / 2 - MAX_TILT


def _check_parallel(planar: list[Axis], leader: Axis, count: int) -> None:
    for axis in planar:
        if (angle := axis.angle_to(leader)) > MAX_TILT:
            kind = (
                'a six-axis arm needs a general solver' if count >= 6 else 'this is no planar arm'
            )
            raise ShapeError(
                f'the axis of joint {axis.joint.name!r} is not parallel to that of '
                f'{leader.joint.name!r}: they are {math.degrees(angle):.3g} degrees apart, and '
                f'{math.degrees(MAX_TILT):g} is allowed. Only a first joint (a turret) and a last '
                f'one (a roll) may stand at right angles to the others, so {kind}'
            )
