"""The files that RViz gets: its configuration fitted to an arm, and a URDF that it can draw."""

from __future__ import annotations

import copy
from xml.etree.ElementTree import Element, SubElement, tostring

import numpy as np
import yaml

from ...description.parameter_file import CONFIG
from ...description.solids.mesh_paths import find_mesh, with_absolute_meshes
from ...description.urdf.document import parse
from ...description.urdf.tree import Tree
from ...description.urdf.writer import bar, link_width
from ...errors import DescriptionError
from ...kinematics.robot import Robot
from ..common import topics
from ..common.frames import click_frame
from .camera import camera_for

_SERVO = f"""
Class: rviz_common/Group
Name: Servo
Enabled: true
Displays:
  - Class: rviz_default_plugins/InteractiveMarkers
    Name: Handle
    Enabled: true
    Interactive Markers Namespace: {topics.SERVO_HANDLE}
    Show Descriptions: false
  - Class: rviz_default_plugins/MarkerArray
    Name: Target and blocking pair
    Enabled: true
    Topic: {{Value: {topics.SERVO_MARKERS}, Durability Policy: Transient Local}}
"""


def rviz_config(robot: Robot, urdf: str, frame_prefix: str = '', servo: bool = False) -> str:
    """Return ``config/ik.rviz`` for one arm. ``servo`` adds that node's handle."""
    config = yaml.safe_load((CONFIG / 'ik.rviz').read_text(encoding='utf-8'))
    manager, camera = config['Visualization Manager'], camera_for(robot, urdf)
    manager['Global Options']['Fixed Frame'] = click_frame(robot)
    manager['Views']['Current'] |= {
        'Focal Point': dict(zip('XYZ', camera.focus.tolist(), strict=True)),
        'Distance': camera.distance,
        'Yaw': camera.yaw,
        'Pitch': camera.pitch,
        'Near Clip Distance': 0.002 * camera.distance,
    }
    model = manager['Displays'][0]
    model['TF Prefix'] = frame_prefix.rstrip('/')
    if '<mesh' in urdf:  # the inner faces of translucent meshes show through
        model['Alpha'] = 1.0
    if servo:
        manager['Displays'].append(yaml.safe_load(_SERVO))
        manager['Tools'][0] = {'Class': 'rviz_default_plugins/Interact'}  # it moves the camera too
    return yaml.safe_dump(config)


def drawable_urdf(urdf: str, robot: Robot) -> tuple[str, list[str]]:
    """Return a URDF in which every link can be drawn, and the meshes that were not found.

    A link whose visual meshes are missing shows its collision shapes, or else bars to its joints.
    """
    root = parse(with_absolute_meshes(urdf, None))
    missing: list[str] = []
    is_bare = root.find('link/visual') is None
    for link in root.findall('link'):
        lost = [part for part in link.findall('visual') if _missing_mesh(part)]
        missing += map(_missing_mesh, lost)
        for part in *lost, *filter(_missing_mesh, link.findall('collision')):
            link.remove(part)
        if (lost or is_bare) and link.find('visual') is None:
            shapes = copy.deepcopy(link.findall('collision')) or _bars(root, link, robot)
            link.extend(map(_as_visual, shapes))
    return tostring(root, encoding='unicode'), list(dict.fromkeys(missing))


def _missing_mesh(part: Element) -> str:
    """Return the name of a visual's or a collision's mesh, if it is a local file that is absent."""
    name = next((mesh.get('filename', '') for mesh in part.iterfind('geometry/mesh')), '')
    try:
        if name and not name.startswith(('http://', 'https://')):
            find_mesh(name)
    except DescriptionError:
        return name
    return ''


def _bars(root: Element, link: Element, robot: Robot) -> list[Element]:
    scratch = Element('robot')
    for joint in Tree(root).above.values():
        if joint.parent == link.get('name') and np.any(end := joint.origin()[:3, 3]):
            bar(scratch, '', end, 1.5 * link_width(robot))
    return scratch.findall('link/collision')


def _as_visual(shape: Element) -> Element:
    visual = Element('visual')
    visual.extend(part for part in shape if part.tag in ('origin', 'geometry'))
    SubElement(SubElement(visual, 'material', name='stand_in'), 'color', rgba='0.8 0.82 0.85 1')
    return visual
