"""Reduce a chain in which one joint turns several axes to an arm with a link for each joint.

Each link's direction is a linear function of the driven joints. Links with the same function are
one link, and those with a constant one are an offset of the shoulder.
"""

from __future__ import annotations

import cmath
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...kernel.numeric import Array
from ...kinematics.joints import ChainRow, Linkage
from ...kinematics.plane import Plane
from ...kinematics.tool import Tool
from .tree import Axis, ShapeError


class Reduced(NamedTuple):
    """The equivalent arm. Vectors are in the base frame, with the driven joints at zero."""

    drivers: list[str]  # each brings in one more link; a wrist's comes last
    links: list[Array]
    offset: Array
    #: How far each driver turns each link about the normal, and then the tool's link.
    directions: Array
    normal: Array


def reduced(axes: Sequence[Axis], tip: Array, normal: Array, size: float) -> Reduced:
    """Return the arm that some parallel axes come down to, or say which joint is in the way."""
    names = list(dict.fromkeys(axis.name for axis in axes))
    direction, sums = np.zeros(len(names)), {(0.0,) * len(names): np.zeros(3)}
    for axis, beyond in zip(axes, [*(axis.point for axis in axes[1:]), tip], strict=True):
        direction[names.index(axis.name)] += axis.rate_about(normal)
        if axis.moves(beyond, size):
            key = tuple(direction.round(12) + 0.0)
            sums[key] = sums.get(key, 0.0) + axis.lever(beyond)
    offset, *links = sums.values()
    directions = np.array([*list(sums)[1:], direction.round(12)])
    order: list[int] = []
    for number, row in enumerate(directions):
        new = [int(i) for i in np.flatnonzero(row) if i not in order]
        if len(new) > 1 or (number < len(links) and not (new and np.linalg.norm(links[number]))):
            raise refusal(axes, 'the links do not each have a driven joint of their own')
        order += new
    if len(order) < len(names) or len(links) < 2:
        raise refusal(axes, 'fewer than two links, or than there are joints, turn freely')
    return Reduced([names[i] for i in order], links, offset, directions[:, order], normal)


def refusal(axes: Sequence[Axis], cause: str) -> ShapeError:
    """Return the error for a coupling that cannot be solved, which names the last mimic joint."""
    joint = next(axis.joint for axis in reversed(axes) if axis.joint.law)
    return ShapeError(
        f'joint {joint.name!r} is a mimic of {joint.driver.name!r}, and then {cause}; this is no '
        'parallel linkage or belt that can be solved'
    )


def build_linkage(
    arm: Reduced, axes: Sequence[Axis], tip: Array, plane: Plane, names: list[str], tool: Tool
) -> Linkage:
    """Return the real links and the couplings, for a robot with these joints."""
    rows: list[ChainRow] = []
    before = np.zeros(3)
    axes = [axis for axis in axes if names.index(axis.name) != tool.index]
    for axis, point in zip([*axes, None], [*(axis.point for axis in axes), tip], strict=True):
        origin, at = np.eye(4), np.array(plane.project(*point))
        origin[:2, 3] = np.where(abs(at - before) < 1e-14 * abs(at).max(), 0.0, at - before)[:2]
        driver, rate = (names.index(axis.name), axis.rate_about(plane.normal)) if axis else (-1, 1)
        rows.append(ChainRow(len(rows) - 1, origin, driver=driver, multiplier=rate))
        before = at
    pitch = cmath.phase(complex(arm.links[-1] @ plane.x_axis, arm.links[-1] @ plane.y_axis))
    rows[-1] = rows[-1]._replace(offset=pitch)

    directions = np.zeros((len(arm.directions), len(names)))
    directions[:, [names.index(name) for name in arm.drivers]] = arm.directions * np.sign(
        arm.normal @ plane.normal
    )
    owners = [names.index(name) for name in arm.drivers[: len(arm.links)]]
    owners += [tool.index] if tool.index is not None and tool.is_wrist else []
    couplings = np.zeros((len(names), len(names)))
    couplings[owners] = np.diff(directions, axis=0, prepend=0.0)[: len(owners)]
    np.fill_diagonal(couplings, 0.0)
    pitches = directions[-1] * (np.arange(len(names)) != tool.index)
    carries_tool = bool((pitches == directions[-2]).all())
    if len(arm.links) > 2 and couplings.any():
        raise refusal(axes, 'three links or more are coupled, where two may be')
    if tool.rolls and pitches.any() and not carries_tool:
        raise refusal(axes, 'the roll neither stays level nor turns with the last link')
    return Linkage(tuple(rows), couplings, pitch, pitches, carries_tool)
