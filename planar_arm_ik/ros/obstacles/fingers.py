"""Keep a robot's solids where its other joints, such as a gripper's, are measured to be."""

from __future__ import annotations

from typing import Any

from ...collision.solid.solids import Solids
from ...control.measured_pose import Readings
from ...kinematics.robot import Robot
from ..common.joint_states import JointStates
from ..common.robot_node import RobotNode

#: A smaller change, in radians or in metres, is taken for noise.
_TURN, _SLIDE = 0.01, 0.0005


class Fingers:
    """Follows each joint that the robot does not list. One that is never published stays put."""

    def __init__(self, node: RobotNode[Any], robot: Robot, solids: Solids) -> None:
        self._solids = solids
        self._readings = Readings([name for name in solids.joints if name in robot.other_joints])
        self._states = JointStates(node, self._readings) if self._readings.names else None

    def solids(self) -> Solids:
        """Return the solids as they stand: the same object, unless a joint has moved."""
        if self._states:
            self._states.read()
            values, held = self._readings.pose.tolist(), self._solids.hold
            moved = {
                name: value
                for name, value in zip(self._readings.names, values, strict=True)
                if abs(value) < 1e9  # NaN until it is published
                and not abs(value - held.get(name, 1e12)) < self._noise(name)
            }
            self._solids = self._solids.holding(moved) if moved else self._solids
        return self._solids

    def _noise(self, joint: str) -> float:
        return _SLIDE if self._solids.joints[joint] == 'prismatic' else _TURN
