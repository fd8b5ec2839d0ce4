"""Where every link of a URDF is, side branches included, for a pose of the robot."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from ...errors import DescriptionError
from ...kinematics.forward import KinematicChain
from ...kinematics.joints import ChainRow
from ...kinematics.robot import Robot
from .couplings import coupled
from .side_joints import side_joints
from .tree import MOVABLE, Tree, UrdfJoint


def link_frames(
    tree: Tree, robot: Robot, rests: Mapping[str, float] | None = None
) -> KinematicChain:
    """Return a chain with a row for each link, named by its ``link``.

    Its frames are the URDF's own. Mimic joints follow their drivers, and other joints that the
    robot does not list are at their ``rests``, or else nearest to zero. A side branch that cannot
    be read is left out.
    """
    tree = Tree(coupled(tree.root, robot.couple)) if robot.couple else tree
    laws = {name: (i, 1.0, 0.0) for i, name in enumerate(robot.joint_names)}
    for side in side_joints(tree, robot):
        driver, multiplier, offset = laws.get(side.leader, (-1, 0.0, 0.0))
        laws[side.name] = (
            driver,
            side.multiplier * multiplier,
            (rests or {}).get(side.name, side.multiplier * offset + side.offset),
        )
    below: dict[str, list[UrdfJoint]] = {}
    for joint in tree.above.values():
        below.setdefault(joint.parent, []).append(joint)
    rows = [ChainRow(-1, np.eye(4), link=tree.chain(None, robot.tip_link)[0].parent)]
    for parent, row in enumerate(rows):  # the list grows on the way
        for joint in below.pop(row.link, []):
            try:
                new = ChainRow(parent, joint.origin(), link=joint.child)
                if joint.kind in MOVABLE:
                    axis, slides = tuple(joint.axis().tolist()), joint.kind == 'prismatic'
                    new = ChainRow(parent, new.origin, axis, slides, *laws[joint.name], new.link)
                rows.append(new)
            except DescriptionError:
                continue
    links = [row.link for row in rows]
    tip = links.index(robot.tip_link)
    # In a node, the base's name may have a tf prefix.
    base = max((link for link in links if f'/{robot.base_link}'.endswith(f'/{link}')), key=len)
    frame = KinematicChain(rows, len(robot.joints), tip).frames(robot.home)[links.index(base)]
    rows[0] = rows[0]._replace(origin=np.linalg.inv(np.vstack([frame, [0, 0, 0, 1]])))
    return KinematicChain(rows, len(robot.joints), tip)
