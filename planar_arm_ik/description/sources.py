"""Gather parameters from a preset, a parameter file, a URDF and options typed beside them."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping
from dataclasses import fields

from ..errors import DescriptionError
from ..spelling import spell
from .parameter_file import DEFAULT_PRESET, IK_NODE, preset_path, read_parameters
from .settings import ArmSettings

#: The parameters that, with ``link_lengths``, describe an arm by its dimensions.
DIMENSIONS = (
    'arm_kind',
    'shoulder_offset',
    'hand_offset',
    'wrist',
    'joint_names',
    'joint_zeros',
    'joint_directions',
)
_FOR_ANY_ARM = 'joint_lower_limits', 'joint_upper_limits', 'xacro_args', 'couple', 'tool_offset'
_SPECS = {spec.name: spec for spec in fields(ArmSettings)}
#: The parameters that a flag and a launch argument of the same name set, and what each means.
ARM_OPTIONS: dict[str, str] = {
    name: _SPECS[name].metadata['description'] for name in (*DIMENSIONS, *_FOR_ANY_ARM)
}
_NO_URDF = dict.fromkeys(['robot_description', 'urdf_file', 'xacro_args'])


def gather(
    params_file: str = '',
    preset: str = '',
    urdf: str = '',
    namespace: str = '',
    node: str = IK_NODE,
    options: Mapping[str, object] | None = None,
) -> tuple[dict[str, object], list[str]]:
    """Return a node's parameters, and any warnings. Later sources win over earlier ones.

    A URDF takes the place of ``link_lengths``. With no source at all, the default preset is used.
    ``options`` are parameters as typed on a command line, or ``hold``; empty ones do not count.
    """
    typed = _as_parameters(options or {})
    paths = [str(preset_path(preset))] if preset else []
    if params_file:
        paths.append(params_file)
    if not paths and not urdf and 'link_lengths' not in typed:
        paths = [str(preset_path(DEFAULT_PRESET))]
    values: dict[str, object] = {}
    notes = []
    for path in paths:
        found, warnings = read_parameters(path, namespace, node)
        if isinstance(file := found.get('urdf_file'), str) and file:
            found['urdf_file'] = os.path.join(os.path.dirname(path), os.path.expanduser(file))
        values = _overlaid(values, found)
        notes += warnings
    if urdf:
        no_lengths = dict.fromkeys(['link_lengths', *DIMENSIONS, 'robot_description'])
        values |= no_lengths | {'urdf_file': urdf, 'robot_description_from_topic': False}
    values = _overlaid(values, typed)
    if values.get('urdf_file'):  # read once here, so that every node gets the same text
        text = ArmSettings.from_values({name: values.get(name) for name in _NO_URDF}).urdf
        values |= _NO_URDF | {'robot_description': text}
    return values, notes


def numbers(words: list[str]) -> list[str]:
    """Split ``1 0.5``, ``1,0.5`` or ``[1, 0.5]`` into its numbers."""
    text = ' '.join(words)
    if re.search(r'\d,\d', text) and re.search(r'\d,? +-?\d', text):
        raise DescriptionError(f'{text!r:.80} may have decimal commas; use decimal points')
    return re.findall(r'[^\s,\[\]]+', text)


def _overlaid(values: dict[str, object], later: dict[str, object]) -> dict[str, object]:
    """Return both, but not the earlier URDF if the later values give lengths."""
    replaced = _NO_URDF if later.get('link_lengths') else {}
    return {name: value for name, value in values.items() if name not in replaced} | later


def _as_parameters(options: Mapping[str, object]) -> dict[str, object]:
    """Turn a flag's words, or a launch argument's text with commas, into a parameter's list."""
    values: dict[str, object] = {}
    for name, given in options.items():
        if given is None or given == '':
            continue
        # A value may have commas of its own, as in couple:=elbow=shoulder,-1,wrist=elbow,-1
        comma = ',(?=[^,]*=)' if name in ('couple', 'xacro_args') else ','
        words = (
            given if isinstance(given, list) else re.split(rf'\s*{comma}\s*', str(given).strip())
        )
        kind = str(_SPECS[name].type) if name in _SPECS else ''
        if name == 'hold':
            joints, _, held = zip(*(word.rpartition('=') for word in words), strict=True)
            if not all(map(str.strip, joints)):
                like = spell('hold', {'J6': 0.0})
                raise DescriptionError(f'{spell("hold")} must be like {like}, not {given!r:.80}')
            values |= {'hold_joints': list(map(str.strip, joints)), 'hold_values': list(held)}
        elif kind == 'tuple[float, ...]':
            values[name] = numbers(given if isinstance(given, list) else [str(given)])
        else:
            values[name] = words if kind == 'tuple[str, ...]' else given
    return values
