"""The joints of a URDF that a solution does not list, such as fingers and passive links."""

from __future__ import annotations

from typing import NamedTuple

from ...errors import DescriptionError
from ...kinematics.robot import Robot
from .tree import MOVABLE, Tree, UrdfJoint


class SideJoint(NamedTuple):
    """Its value is ``offset`` plus, if it mimics a joint, ``multiplier`` times that joint's."""

    name: str
    offset: float = 0.0
    leader: str = ''
    multiplier: float = 0.0


def side_joints(tree: Tree, robot: Robot) -> list[SideJoint]:
    """Return the movable joints that are not listed, each after the one that it mimics.

    A joint that mimics none rests as near to zero as its limits allow. So does one whose leader
    is missing, or is itself in the end.
    """
    placed = set(robot.joint_names)
    pending = {j.name: j for j in tree.above.values() if j.kind in MOVABLE and j.name not in placed}
    found = []
    while pending:
        line = [pending.pop(next(iter(pending)))]
        while (leader := line[-1].leader) in pending:
            line.append(pending.pop(leader))
        for joint in reversed(line):
            found.append(_read(joint, placed))
            placed.add(joint.name)
    return found


def side_values(joints: list[SideJoint], chain: dict[str, float]) -> list[float]:
    """Return the side joints' values, given those of the chain's joints by name."""
    values = {'': 0.0, **chain}
    for joint in joints:
        values[joint.name] = joint.offset + joint.multiplier * values[joint.leader]
    return [values[joint.name] for joint in joints]


def side_velocities(joints: list[SideJoint], chain: dict[str, float]) -> list[float]:
    """Return the side joints' velocities, given those of the chain's joints by name."""
    return side_values([joint._replace(offset=0.0) for joint in joints], chain)


def _read(joint: UrdfJoint, placed: set[str]) -> SideJoint:
    if joint.leader in placed:
        offset, multiplier = (
            number(joint, 'mimic', 'offset'),
            number(joint, 'mimic', 'multiplier', 1),
        )
        return SideJoint(joint.name, offset, joint.leader, multiplier)
    if joint.kind == 'continuous':
        return SideJoint(joint.name)
    lower, upper = number(joint, 'limit', 'lower'), number(joint, 'limit', 'upper')
    return SideJoint(joint.name, min(max(0.0, lower), upper))


def number(joint: UrdfJoint, tag: str, attribute: str, default: float = 0.0) -> float:
    """Return one number of a joint, or the default: a flaw off the chain must not stop the arm."""
    try:
        return float(joint.numbers(tag, attribute, (default,))[0])
    except DescriptionError:
        return default
