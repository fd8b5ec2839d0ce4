"""The frames in which a marker is carried."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...collision.scene import Scene
from ...kinematics.robot import Robot
from ..common.rigid import Rigid

_LAST_ROW = 0.0, 0.0, 0.0, 1.0


class ToolFrame(NamedTuple):
    """A link's place in the tool's frame, and whether it is the tip link itself."""

    place: Rigid
    is_tip: bool


def tool_frames(robot: Robot, scene: Scene, prefix: str) -> dict[str, ToolFrame]:
    """Return the tip link, and with solids the links before it that are fixed to it, by frame."""
    if not scene.solids:
        offset = robot.tool_offset
        in_tool = (
            Rigid() if offset is None else Rigid.from_matrix(np.linalg.inv(offset).astype(float))
        )
        return {prefix + robot.tip_link: ToolFrame(in_tool, True)}
    chain, found = scene.solids.figure(robot)[0].chain, {}
    frames, row = chain.frames(robot.home), chain.tip
    to_tool = np.linalg.inv(np.vstack([robot.chain.frames(robot.home)[robot.chain.tip], _LAST_ROW]))
    while True:
        link, place = chain.rows[row].link, to_tool @ np.vstack([frames[row], _LAST_ROW])
        found[prefix + link] = ToolFrame(Rigid.from_matrix(place.round(14)), link == robot.tip_link)
        if chain.rows[row].driver >= 0:
            return found
        row = chain.rows[row].parent
