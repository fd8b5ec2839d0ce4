"""The planner node's parameters."""

from __future__ import annotations

from dataclasses import dataclass

from ...planning.pilot import DEFAULT_TRACKING_TOLERANCE
from ...planning.timing import DEFAULT_ACCELERATION, DEFAULT_VELOCITY
from .arm import ArmSettings
from .declaration import setting


@dataclass(frozen=True)
class PlannerSettings(ArmSettings):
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
