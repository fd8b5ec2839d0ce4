"""Warn of whatever a URDF says about its joints that is not read, and might matter."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from xml.etree.ElementTree import Element

from ...errors import DescriptionError
from .tree import UrdfJoint

NEWEST_VERSION = (1, 2)
#: The parts of a joint that place or limit it, with the attributes that URDF 1.2 gives them.
_READ = {
    'joint': {'name', 'type'},
    'parent': {'link'},
    'child': {'link'},
    'origin': {'xyz', 'rpy', 'quat_xyzw'},
    'axis': {'xyz'},
    'limit': {'lower', 'upper', 'effort', 'velocity', 'acceleration', 'deceleration', 'jerk'},
}
#: Parts and attributes that are known to leave the geometry alone.
_HARMLESS = {'dynamics', 'calibration', 'safety_controller', 'mimic', 'joint_properties'}
_HARMLESS_ATTRIBUTES = {'dont_collapse'}


def unread_parts(root: Element, chain: Sequence[UrdfJoint]) -> list[str]:
    """Return the warnings about the version and the chain's joints. Refuse a new major version."""
    version = _version(root)
    notes = [note for joint in chain for note in _unread(joint, version)]
    if version > NEWEST_VERSION:
        notes.append(
            f'the URDF is of version {root.get("version")}, and was read as 1.2; '
            'check that nothing newer in it changes the geometry'
        )
    return notes


def _version(root: Element) -> tuple[int, int]:
    # Exporters have put their own version numbers here, which say nothing of the format.
    if not (match := re.fullmatch(r'(\d{1,3})\.(\d{1,3})', root.get('version', '').strip())):
        return 1, 0
    if int(match[1]) > NEWEST_VERSION[0]:
        raise DescriptionError(
            f'the URDF is of version {match[0]}, and only 1.0 to 1.2 are known; '
            'export it as one of those'
        )
    return int(match[1]), int(match[2])


def _unread(joint: UrdfJoint, version: tuple[int, int]) -> Iterator[str]:
    """Names with a prefix, such as ``drake:acceleration``, are other programs' business."""
    has = f'joint {joint.name!r} has'
    check = 'which is not read; check that it does not change the geometry'
    for part in joint.element, *joint.element:
        if part.tag in _READ:
            for name in part.attrib:
                if name not in _READ[part.tag] | _HARMLESS_ATTRIBUTES and ':' not in name:
                    yield f'{has} <{part.tag} {name:.40}=...>, {check}'
        elif part.tag not in _HARMLESS and ':' not in part.tag:
            yield f'{has} <{part.tag:.40}>, {check}'
    for tag, count in Counter(part.tag for part in joint.element).items():
        if count > 1 and tag in _READ:
            yield f'{has} {count} <{tag}> elements, and the first is used; remove the others'
    if joint.text('origin', 'quat_xyzw') and version < (1, 1):
        yield (
            f'{has} quat_xyzw, which is used here, but which ROS ignores in a URDF of version '
            '1.0; write <robot version="1.1">, or give rpy'
        )
    if joint.text('limit', 'jerk'):
        yield f'{has} a jerk limit, which planned motions do not keep'
