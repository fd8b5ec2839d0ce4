"""Where a chain's axes lie, and which of them are the turret, the planar arm and the tool."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...errors import DescriptionError
from ...ideal.links import MAX_LINKS
from ...kernel.numeric import Array
from .linkage import Reduced, reduced, refusal
from .tree import MAX_TILT, MOVABLE, Axis, Law, ShapeError, UrdfJoint


class NoToolError(ShapeError):
    """The tip is on the last joint's axis, as it is if the URDF has no frame at the tool."""


class Shape(NamedTuple):
    """The joints that are not held, by what they do."""

    carriage: Axis | None  # a lift or a rail
    turret: Axis | None
    planar: list[Axis]  # those that are parallel, a slide included
    pivots: list[Axis]  # of those, the ones that swing a link; in a linkage, all that turn
    tool: Axis | None  # a wrist or a roll
    last: Axis  # the chain's last movable joint, even if it is held
    normal: Array
    tip: Array  # the tip link's 4 x 4 pose
    linkage: Reduced | None
    #: Whether it is a plain chain, in which every joint that is not held is parallel to the normal.
    is_flat: bool

    @property
    def drivers(self) -> list[str]:
        """The driven joint of each of the arm's links."""
        if self.linkage:
            return self.linkage.drivers[: len(self.linkage.links)]
        return [pivot.name for pivot in self.pivots]


def posed(chain: Sequence[UrdfJoint], values: Mapping[str, float]) -> tuple[list[Axis], Array]:
    """Return the movable axes and the tip link's pose. Driven joints with no value are at zero."""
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
        driver, multiplier, offset = joint.law or Law(joint)
        direction = frame[:3, :3] @ joint.axis() * math.copysign(1.0, multiplier)
        axes.append(Axis(joint, frame[:3, 3], direction, abs(multiplier)))
        if value := offset + multiplier * values.get(driver.name, 0.0):
            frame = frame @ joint.motion(value)
    return axes, frame


def find_shape(
    chain: Sequence[UrdfJoint], hold: Mapping[str, float], rests: Mapping[str, float]
) -> Shape:
    """Sort the joints that are not held. Those in ``rests`` stand at these values, not at zero."""
    every, pose = posed(chain, {**rests, **hold})
    axes, tip = [axis for axis in every if axis.gain and axis.name not in hold], pose[:3, 3]
    _check_counts(axes, chain[-1].child)
    size = sum(math.dist(p, q) for p, q in pairwise([*(axis.point for axis in axes), tip]))
    leader = _leader([axis for axis in axes if not axis.slides])
    carriage = _carriage(axes, leader)
    planar, turret, roll = [axis for axis in axes if axis is not carriage], None, None
    if _crosses(planar[0], leader) and not any(axis.slides for axis in planar):
        turret = planar.pop(0)
    last = planar[-1]
    is_tilted = last.angle_to(leader) > MAX_TILT and not last.slides
    if is_tilted and (_crosses(last, leader) or not last.moves(tip, size)):
        roll = planar.pop() if len(planar) > 2 else None
    _check_parallel(planar, leader, len({axis.name for axis in axes}))

    turning, linkage = [axis for axis in planar if not axis.slides], None
    uses = Counter(axis.name for axis in axes)
    if shared := [axis for axis in axes if uses[axis.name] > 1]:
        if any(all(axis is not other for other in turning) for axis in shared):
            raise refusal(shared, 'one joint drives axes that do not all swing links in the plane')
        pivots, linkage = turning, reduced(turning, tip, leader.direction, size)
        spare = linkage.drivers[len(linkage.links) :]
        wrist = next((axis for axis in turning if axis.name in spare), None)
        if wrist and (roll or uses[wrist.name] > 1):
            raise refusal(shared, 'more than one joint turns the tool alone')
    else:
        pivots, wrist = _swinging(turning, tip, size, chain[-1].child)
    tool = wrist or roll
    if tool and tool.gain != 1:
        raise refusal([tool], 'the tool turns at another rate than its driver')
    is_flat = len(planar) == len(axes) and not linkage
    return Shape(
        carriage, turret, planar, pivots, tool, every[-1], leader.direction, pose, linkage, is_flat
    )


def _swinging(
    axes: list[Axis], tip: Array, size: float, link: str
) -> tuple[list[Axis], Axis | None]:
    """Return the axes that swing a link, and the wrist if one passes through the tip."""
    pivots: list[Axis] = []
    beyond, wrist = tip, None
    for axis in reversed(axes):
        if axis.moves(beyond, size):
            pivots.insert(0, axis)
            beyond = axis.point
        elif not pivots and not wrist:
            wrist = axis
    if len(pivots) < 2:
        raise (NoToolError if wrist else ShapeError)(
            f'{len(pivots)} revolute joint(s) move link {link!r} in the plane, and an arm needs 2'
        )
    return pivots, wrist


def _carriage(axes: list[Axis], leader: Axis) -> Axis | None:
    """Return the prismatic joint that carries the whole arm, and does not just set its height."""
    slides, first = [axis for axis in axes if axis.slides], next(a for a in axes if not a.slides)
    has_turret, carriage = _crosses(first, leader), None
    for axis in axes:
        if axis.slides and (has_turret or axis.angle_to(leader) > MAX_TILT):
            # Without a turret or a slide, the plane cannot follow a way that leaves it.
            is_level = axis.angle_to(leader) >= math.pi / 2 - MAX_TILT
            carriage = axis if has_turret or len(slides) > 1 or is_level else None
            break
        if not axis.slides and not (axis is first and has_turret):
            break
        if axis is first and not all(s.angle_to(first) <= 1e-7 for s in slides):
            break  # a lift may ride on the turret, since the order makes no difference
    if len(others := [a.joint.name for a in slides if a is not carriage]) > 1:
        raise ShapeError(
            f'joints {others[0]!r} and {others[1]!r} are both prismatic, and only one slide, which '
            'sets the height, and one lift or rail under the whole arm can be solved for'
        )
    return carriage


def _check_counts(axes: list[Axis], tip_link: str) -> None:
    if not 2 <= len(axes) <= MAX_LINKS + 2 or all(axis.slides for axis in axes):
        raise DescriptionError(
            f'the chain to {tip_link!r} has {len(axes)} movable joint(s), and an arm has 2 to '
            f'{MAX_LINKS} links that turn; choose another base or tip'
        )


def _leader(axes: list[Axis]) -> Axis:
    """Return the revolute axis that the most others are parallel to.

    A turret and a roll may be parallel to each other, so a tie goes to an axis with its neighbour.
    """
    directions = np.array([axis.direction for axis in axes])
    parallel = abs(directions @ directions.T) >= math.cos(MAX_TILT)
    counts = parallel.sum(axis=1)
    votes = 2 * counts + (np.append(parallel.diagonal(1), False) & (counts < len(axes)))
    return axes[int(np.argmax(votes))]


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
