"""How a pose is read as a target, which the IK node and the planner must agree on."""

from __future__ import annotations

import math
from dataclasses import dataclass

from .arm import ArmSettings
from .declaration import setting


@dataclass(frozen=True, kw_only=True)
class TargetSettings(ArmSettings):
    """The arm, and what it makes of a target that it can meet only in part."""

    orientation: str = setting(
        'ignore',
        "Whether the tip link takes a target's orientation, as far as the arm can.",
        choices=('ignore', 'match'),
        live=True,
    )
    max_orientation_error: float = setting(
        math.inf,
        'Refuse a target if more of its orientation than this, in rad, cannot be matched.',
        bounds=(0, math.inf),
        live=True,
    )
    max_plane_distance: float = setting(
        math.inf,
        "Refuse a target further than this from the arm's plane, in m. Nearer ones are projected.",
        bounds=(0, math.inf),
        live=True,
    )
