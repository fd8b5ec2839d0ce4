"""The servo node's parameters."""

from __future__ import annotations

from dataclasses import dataclass

from .declaration import setting
from .planner import MotionSettings
from .shapes import SceneSettings
from .targets import TargetSettings


@dataclass(frozen=True, kw_only=True)
class ServoSettings(MotionSettings, TargetSettings, SceneSettings):
    """The servo node's parameters. Those that MoveIt Servo has too keep its meaning."""

    controller_joints: tuple[str, ...] = setting(
        (),
        'Every joint that the controller owns, in its order. By default the controller is asked.',
    )
    publish_period: float = setting(0.02, 'Seconds between two commands.', bounds=(0.001, 0.2))
    incoming_command_timeout: float = setting(
        0.2, 'Seconds without a command after which the arm brakes.', bounds=(0.01, 60), live=True
    )
    command_in_type: str = setting(
        'unitless',
        'Whether jogs run from -1 to 1 and are scaled, or are in m/s and rad/s.',
        choices=('unitless', 'speed_units'),
        live=True,
    )
    linear_scale: float = setting(
        0.4, "The tip's speed for a unitless 1, in m/s.", bounds=(0, 1000), live=True
    )
    rotational_scale: float = setting(
        0.8, "The tool's rate of turn for a unitless 1, in rad/s.", bounds=(0, 1000), live=True
    )
    joint_scale: float = setting(
        0.5,
        "A joint's speed for a unitless 1, in rad/s. A slide gets a tenth as many m/s.",
        bounds=(0, 1000),
        live=True,
    )
