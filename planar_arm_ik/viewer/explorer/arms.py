"""The arms that a page can choose, and the files that it can copy them as."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import cache
from xml.etree.ElementTree import Comment, SubElement, tostring

from ...description.parameter_file import preset_path, presets, read_parameters, write_parameters
from ...description.settings import ArmSettings
from ...description.urdf.document import parse
from ...description.urdf.writer import write_urdf
from ...kinematics.robot import Robot
from .requests import Message

#: The settings that a request may change, by their names there and in the URL.
_EDITS = {
    'posture': 'posture',
    'mirrored': 'mirrored',
    'lower': 'joint_lower_limits',
    'upper': 'joint_upper_limits',
    'keep_limits': 'keep_limits',
}
_FAR = 1e9  # URDF has no way to leave one side of a joint open


def offers(served: ArmSettings, robot: Robot) -> list[Message]:
    """Return the presets, and the served arm if it is a URDF of the user's own.

    An arm that its lengths describe is chosen by them; any other has a ``preset`` to ask for.
    """
    arms = {name: _preset(name) for name in presets()}
    listed = [
        _offer(name, arm) | ({'preset': name} if settings.urdf else {})
        for name, (settings, arm) in arms.items()
    ]
    return listed + [_offer('your URDF', robot)] * bool(served.urdf and not _preset_name(served))


def chosen(request: Message, served: ArmSettings, robot: Robot) -> tuple[ArmSettings, Message]:
    """Return the arm that a request asks for, and what a URL needs beside its lengths.

    What the request leaves out is as in its preset, or else in the served arm.
    """
    settings = served
    if 'preset' in request:
        settings, robot = _preset(str(request['preset']))
    if 'link_lengths' in request:
        lengths = ArmSettings.from_values({'link_lengths': request['link_lengths']}).link_lengths
        if lengths != robot.arm.lengths:
            # Another arm: the URDF, the names and the limits do not apply.
            settings = ArmSettings(lengths, posture=settings.posture, mirrored=settings.mirrored)
    edited = settings.updated({_EDITS[name]: request[name] for name in _EDITS if name in request})
    choice: Message = {}
    if name := _preset_name(settings):
        choice['preset'] = name
    if 'lower' in request or 'upper' in request:
        choice['lower'] = list(map(repr, edited.joint_lower_limits))  # JSON has no infinity
        choice['upper'] = list(map(repr, edited.joint_upper_limits))
    if 'keep_limits' in request and edited.keep_limits is not None:
        choice['keep_limits'] = edited.keep_limits
    return edited, choice


def parameter_file(settings: ArmSettings) -> str:
    """Return the arm as a parameter file that stands by itself."""
    return write_parameters(replace(settings, robot_description_from_topic=False).changed())


def urdf(settings: ArmSettings, robot: Robot) -> str:
    """Return the arm as a URDF, with the limits that it has now."""
    text = settings.urdf or write_urdf(robot)
    has_other_limits = bool(settings.urdf and settings.joint_lower_limits)
    if not has_other_limits and settings.keep_limits is None:
        return text
    root = parse(text)
    joints = {joint.name: joint for joint in robot.joints} if has_other_limits else {}
    for element in root.findall('joint'):
        if (joint := joints.get(element.get('name', ''))) is None:
            continue
        if (limit := element.find('limit')) is None:
            limit = SubElement(element, 'limit', effort='0', velocity='0')
        limit.set('lower', repr(joint.lower if math.isfinite(joint.lower) else -_FAR))
        limit.set('upper', repr(joint.upper if math.isfinite(joint.upper) else _FAR))
        if element.get('type') != 'prismatic':
            element.set('type', 'revolute' if joint.limited else 'continuous')
            if not joint.limited:
                del limit.attrib['lower'], limit.attrib['upper']
    if settings.keep_limits is not None:
        note = Comment(f' Load this with keep_limits: {str(settings.keep_limits).lower()} ')
        note.tail = root.text
        root.insert(0, note)  # type: ignore[arg-type]
    return '<?xml version="1.0"?>\n' + tostring(root, encoding='unicode') + '\n'


@cache
def _preset(name: str) -> tuple[ArmSettings, Robot]:
    settings = ArmSettings.from_values(read_parameters(preset_path(name))[0])
    return settings, settings.robot()


def _preset_name(settings: ArmSettings) -> str:
    """Return the name of the preset that is this very URDF arm, if one is."""
    same = (name for name in presets() if _preset(name)[0] == settings)
    return next(same, '') if settings.urdf else ''


def _offer(name: str, robot: Robot) -> Message:
    arm = robot.arm
    return {
        'name': name,
        'lengths': arm.lengths,
        'class': arm.path_class.name,
        'turret': robot.turret is not None,
    }
