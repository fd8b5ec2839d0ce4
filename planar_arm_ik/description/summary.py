"""A robot as plain data, for ``describe`` and the browser."""

from __future__ import annotations

import math
from itertools import pairwise
from typing import Any

from ..ideal.arm import Arm
from ..kinematics.robot import Robot

#: A band narrower than this share of the reach gets a warning.
NARROW_BAND = 0.01


def summarise(robot: Robot) -> dict[str, Any]:
    """Return the class, the reach, the path of states, the joints and any warnings."""
    arm = robot.arm
    return {
        'link_lengths': list(arm.lengths),
        'posture': arm.posture if isinstance(arm.posture, str) else 'custom',
        'mirrored': arm.mirrored,
        'path_class': arm.path_class.name,
        'min_reach': arm.min_reach,
        'max_reach': arm.max_reach,
        'vital_radii': list(arm.vital_radii),
        'split_bands': [list(band) for band in arm.split_bands],
        'path': [
            {
                'state': state.name,
                'inner': inner,
                'outer': outer,
                'components': 1 + state.split,
                'vital': state.vital,
            }
            for state, inner, outer in arm.path
        ],
        'base_link': robot.base_link,
        'tip_link': robot.tip_link,
        'plane': {'origin': list(robot.plane.origin), 'normal': list(robot.plane.normal)},
        'position_error': robot.position_error,
        'keep_limits': robot.keep_limits,
        'turret': robot.turret and {'origin': robot.turret.origin, 'axis': robot.turret.axis},
        'carriage': robot.carriage and robot.joint_names[robot.carriage.index],
        'linkage': robot.linkage is not None,
        'tool_offset': None if robot.tool_offset is None else robot.tool_offset[:3, 3].tolist(),
        'tool_angle': robot.tool_angle_name or None,
        'joints': [
            {
                'name': joint.name,
                'role': joint.role.value,
                'lower': joint.lower if math.isfinite(joint.lower) else None,
                'upper': joint.upper if math.isfinite(joint.upper) else None,
                **({'held_at': robot.held[i]} if i in robot.held else {}),
            }
            for i, joint in enumerate(robot.joints)
        ],
        'warnings': [*robot.warnings, *narrow_band_warnings(arm) * _folds(robot)],
    }


def _folds(robot: Robot) -> bool:
    """Return whether the robot uses the paper's pair, which folds flat at the vital radii."""
    return not (robot.keep_limits and any(joint.limited for _, joint in robot.turning))


def narrow_band_warnings(arm: Arm) -> list[str]:
    """Return a warning for each band across which joints must move very fast."""
    notes = []
    for inner, outer in pairwise((0.0, *arm.vital_radii)):
        if outer - inner < NARROW_BAND * arm.max_reach:
            notes.append(
                f'the band from {inner:.7g} to {outer:.7g} is very narrow ({outer - inner:.3g} '
                'wide): joints move fast across it, by as much as half a turn, whatever the IK'
            )
    return notes
