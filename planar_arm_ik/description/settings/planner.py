"""The planner node's parameters."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass

from ...errors import DescriptionError
from ...planning.pilot import DEFAULT_TRACKING_TOLERANCE
from ...planning.timing import DEFAULT_ACCELERATION, DEFAULT_VELOCITY
from .arm import ArmSettings
from .declaration import setting


@dataclass(frozen=True)
class ControllerSettings(ArmSettings):
    """The arm and its controller, for the nodes at either end of the trajectory topic."""

    controller: str = setting(
        'joint_trajectory_controller',
        "The trajectory controller's name. Commands go to its topic joint_trajectory.",
    )

    @property
    def trajectory_topic(self) -> str:
        """The topic on which the controller takes trajectories."""
        if not re.fullmatch(r'/?[A-Za-z_]\w*(/[A-Za-z_]\w*)*', self.controller, re.ASCII) or (
            len(self.controller) > 150
        ):
            raise DescriptionError(
                f'controller cannot be {self.controller!r:.80}; give the name that '
                '"ros2 control list_controllers" shows, such as arm_controller'
            )
        return f'{self.controller}/joint_trajectory'


@dataclass(frozen=True)
class PlannerSettings(ControllerSettings):
    """The planner node's parameters."""

    branch: str = setting(
        'any', 'The branch to end on. A change moves the arm.', choices=('a', 'b', 'any'), live=True
    )
    max_velocity: tuple[float, ...] = setting(
        (DEFAULT_VELOCITY,), "One number or one a joint, in rad/s. A URDF's lower limit wins."
    )
    max_acceleration: tuple[float, ...] = setting(
        (DEFAULT_ACCELERATION,), 'One number or one a joint, in rad/s^2.'
    )
    state_timeout: float = setting(
        0.5, 'Seconds after which joint states are stale.', bounds=(0.01, 3600), live=True
    )
    goal_timeout: float = setting(
        10.0, 'Seconds for which a goal waits for joint states.', bounds=(0.1, 3600), live=True
    )
    tracking_tolerance: float = setting(
        DEFAULT_TRACKING_TOLERANCE,
        'A joint this far from its trajectory, in rad, is not following it.',
        bounds=(0.001, 10),
        live=True,
    )
    obstacles: tuple[str, ...] = setting(
        (),
        "Shapes in the arm's plane, each as 'circle NAME X Y RADIUS' or "
        "'polygon NAME X1 Y1 X2 Y2 X3 Y3 ...', in metres. The name is optional.",
    )
    link_radius: float = setting(
        0.0, 'Half the width of a link, in metres, for collision checks.', bounds=(0, 1e6)
    )
    self_collision: bool = setting(False, 'Keep the links from touching each other.')
    floor: float = setting(
        -math.inf, 'The height z, in the base frame, that the arm stays above; -inf is no floor.'
    )
