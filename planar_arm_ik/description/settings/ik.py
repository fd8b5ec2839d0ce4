"""The IK node's parameters."""

from __future__ import annotations

from dataclasses import dataclass

from .declaration import setting
from .targets import TargetSettings


@dataclass(frozen=True)
class IkSettings(TargetSettings):
    """The IK node's parameters."""

    unreachable: str = setting(
        'hold',
        'For a target out of reach: publish no joint states, or go to the nearest point.',
        choices=('hold', 'clamp'),
        live=True,
    )
    publish_outside_limits: bool = setting(
        True, 'Publish a branch even when it is outside the joint limits.', live=True
    )
    republish_rate: float = setting(
        0.0, 'Repeat the last joint states at this rate, in Hz; 0 is off.', bounds=(0, 1000)
    )
    initial_target: tuple[float, ...] = setting(
        (),
        '[x, y] or [x, y, z]. New subscribers hear its answer until a target is accepted.',
    )
