"""What one step of a servo returns."""

from __future__ import annotations

from enum import Enum
from typing import NamedTuple

from ...kernel.numeric import Array


class ServoStatus(str, Enum):
    """What holds the arm back. Where several things do, it is the last of them in this list."""

    FREE = 'free'
    ORIENTATION = 'orientation'  # the point is met, but the tool cannot turn as asked
    ACCELERATION_LIMIT = 'acceleration_limit'
    SPEED_LIMIT = 'speed_limit'
    OUT_OF_REACH = 'out_of_reach'
    JOINT_LIMIT = 'joint_limit'
    COLLISION = 'collision'

    def __str__(self) -> str:
        return self.value


class ServoStep(NamedTuple):
    """Where the joints are to be after a step, and their velocities during it."""

    positions: Array
    velocities: Array
    status: ServoStatus
