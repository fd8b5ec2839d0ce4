"""Catch a misspelt parameter."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import fields
from difflib import get_close_matches

from ...errors import DescriptionError
from .ik import IkSettings
from .planner import PlannerSettings
from .servo import ServoSettings

#: Parameters that rclpy itself gives every node.
ROS_PARAMETERS = ('use_sim_time', 'start_type_description_service', 'qos_overrides')
_KINDS = IkSettings, PlannerSettings, ServoSettings
_NAMES = {spec.name for kind in _KINDS for spec in fields(kind)}


def check_names(names: Mapping[str, object]) -> list[str]:
    """Refuse a misspelt parameter. Return warnings for names that may be another node's."""
    notes = []
    for name in names:
        if name not in _NAMES and name.partition('.')[0] not in ROS_PARAMETERS:
            known = [*_NAMES, *ROS_PARAMETERS]
            if close := get_close_matches(name[:200].lower(), known, n=1, cutoff=0.8):
                raise DescriptionError(
                    f'there is no parameter {name!r}; did you mean {close[0]!r}?'
                )
            hint = ''.join(
                f'; did you mean {c!r}?' for c in get_close_matches(name[:200], known, 1)
            )
            notes.append(f'the parameter {name!r:.80} is unknown, and is ignored{hint}')
    return notes
