"""Gather parameters from a preset, a parameter file and a URDF, as commands and launch files do."""

from __future__ import annotations

from .parameter_file import DEFAULT_PRESET, IK_NODE, preset_path, read_parameters
from .urdf.document import read_expanded


def gather(
    params_file: str = '',
    preset: str = '',
    urdf: str = '',
    namespace: str = '',
    node: str = IK_NODE,
) -> tuple[dict[str, object], list[str]]:
    """Return a node's parameters, and any warnings. Later sources win over earlier ones.

    A URDF takes the place of ``link_lengths``. With no source at all, the default preset is used.
    """
    paths = [str(preset_path(preset))] if preset else []
    if params_file:
        paths.append(params_file)
    if not paths and not urdf:
        paths = [str(preset_path(DEFAULT_PRESET))]
    values: dict[str, object] = {}
    notes = []
    for path in paths:
        found, warnings = read_parameters(path, namespace, node)
        if found.get('link_lengths'):  # they take the place of a preset's URDF
            values.pop('robot_description', None)
        values |= found
        notes += warnings
    if urdf:
        values |= {
            'robot_description': read_expanded(urdf),
            'robot_description_from_topic': False,
            'link_lengths': None,
            'joint_names': None,
        }
    return values, notes
