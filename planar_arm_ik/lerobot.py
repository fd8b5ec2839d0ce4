"""A stand-in for LeRobot's ``RobotKinematics``. It needs neither LeRobot nor placo."""

from __future__ import annotations

import math
import os
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from .description.urdf.document import parse, read_urdf
from .description.urdf.link_frames import link_frames
from .description.urdf.loader import load_urdf
from .description.urdf.side_joints import MOVABLE
from .description.urdf.tree import Tree
from .errors import InvalidArmError, InvalidTargetError, did_you_mean
from .kernel.numeric import Array
from .kinematics.near.matrices import MatrixSolver

#: No joint moves further in one frame of a stream.
FRAME_STEP = math.radians(11)


class RobotKinematics:
    """Forward and inverse kinematics in LeRobot's terms: degrees, and 4 x 4 matrices in metres.

    Args:
        urdf_path: the robot's URDF. Its meshes are not needed.
        target_frame_name: the link that goes to the target.
        joint_names: the joints that the vectors list, in their order. By default, every movable
            joint of the URDF, from the base. A joint of the arm that is left out stays at zero.

    Attributes:
        robot: the :class:`Robot`, for all else that this package can do.
    """

    def __init__(
        self,
        urdf_path: str | os.PathLike[str],
        target_frame_name: str = 'gripper_frame_link',
        joint_names: Sequence[str] | None = None,
    ) -> None:
        text = read_urdf(urdf_path)
        tree = Tree(parse(text))
        movable = _movable_joints(tree)
        self.target_frame_name = target_frame_name
        self.joint_names = names = movable if joint_names is None else list(joint_names)
        for name in names:
            if name not in movable or names.count(name) > 1:
                raise InvalidArmError(
                    f'joint_names must list movable joints of the URDF once each, and has '
                    f'{name!r:.80}; {did_you_mean(str(name), movable)}'
                )
        robot = load_urdf(text, target_frame_name, keep_limits=True)
        if hold := {name: 0.0 for name in robot.joint_names if name not in names}:
            robot = load_urdf(text, target_frame_name, keep_limits=True, hold=hold)
        self.robot, self._chain = robot, link_frames(tree, robot)
        slots = [names.index(name) if name in names else -1 for name in robot.joint_names]
        self._solver = MatrixSolver(robot.near_solver.new_search(), slots, len(names))

    def forward_kinematics(self, joint_pos_deg: ArrayLike) -> Array:
        """Return the target frame's 4 x 4 transform. Values past ``joint_names`` are ignored."""
        transform = np.eye(4)
        transform[:3] = self._chain.frames(self._solver.pose(joint_pos_deg))[self._chain.tip]
        return transform

    def inverse_kinematics(
        self,
        current_joint_pos: ArrayLike,
        desired_ee_pose: ArrayLike,
        position_weight: float = 1.0,
        orientation_weight: float = 0.01,
        max_iters: int = 8,
    ) -> Array:
        """Return the joints, in degrees, that come nearest to a 4 x 4 transform.

        The point always comes first, and then the orientation, so the weights only say whether the
        orientation counts at all; ``max_iters`` plays no part. Joints that are not the arm's, such
        as the gripper, keep their values. A target that is out of reach is no error.
        """
        if not (position_weight > 0 and orientation_weight >= 0):
            raise InvalidTargetError(
                'position_weight must be over zero, since the point comes first, and '
                f'orientation_weight zero or more, not {position_weight} and {orientation_weight}'
            )
        turns = orientation_weight > 0
        return self._solver.solve(current_joint_pos, desired_ee_pose, turns, FRAME_STEP)


def _movable_joints(tree: Tree) -> list[str]:
    """Return the names in the order of placo's model: depth first, with siblings by name."""

    def way_to(link: str) -> list[str]:
        way: list[str] = []
        while joint := tree.above.get(link):
            way, link = [joint.name, *way], joint.parent
        return way

    return [
        way[-1] for way in sorted(way_to(j.child) for j in tree.above.values() if j.kind in MOVABLE)
    ]
