"""The arm's surroundings in Gazebo: the floor that it may hit, and the planner's obstacles."""

from __future__ import annotations

import math
import os
from itertools import accumulate
from xml.etree.ElementTree import Element, SubElement, tostring

import numpy as np

from ...collision.scene import Scene
from ...collision.shapes import Circle, Polygon
from ...collision.solid.shapes import Box, Cylinder, Solid, Sphere
from ...errors import DescriptionError
from ...kernel.numeric import Array
from ...kinematics.robot import Robot
from ..urdf.document import parse
from ..urdf.tree import Tree

_SAMPLES = 4000


class Mounting:
    """Where the arm lies in the frame of its URDF's root, which is what Gazebo places."""

    def __init__(self, urdf: str, robot: Robot, base_link: str) -> None:
        chain = Tree(parse(urdf)).chain(None, robot.tip_link)
        frames = list(accumulate((j.origin() for j in chain), np.matmul, initial=np.eye(4)))
        links = [chain[0].parent, *(joint.child for joint in chain)]
        self._robot, self._base = robot, frames[links.index(base_link)]
        self._origins = np.array(frames[links.index(base_link) :])[:, :, 3]

    def floor_warning(self, height: float) -> str:
        """Return what to do if the arm, with its root at this height, can hit a floor at zero."""
        low = self.lowest()
        if low + height > -1e-6:
            return ''
        return (
            f'the world has a solid floor, and the arm reaches about {-low - height:.2g} m below '
            f"it; lift the arm with z:={math.ceil(-110 * low) / 100}, or set the planner's floor"
        )

    def lowest(self) -> float:
        """Return about the lowest height that a joint or the tip reaches within the limits."""
        robot = self._robot
        lower = np.maximum([joint.lower for joint in robot.joints], robot.home - math.tau)
        upper = np.minimum([joint.upper for joint in robot.joints], robot.home + math.tau)
        poses = np.random.default_rng(0).uniform(lower, upper, (_SAMPLES, len(lower)))
        return float((robot.joint_points(poses) @ self._base[2, :3]).min() + self._base[2, 3])

    def obstacles_sdf(self, scene: Scene) -> str:
        """Return the scene as a static model, each flat shape a column across the arm's plane."""
        root = Element('sdf', version='1.7')
        model = SubElement(root, 'model', name='obstacles')
        SubElement(model, 'static').text = 'true'
        link = SubElement(model, 'link', name='shapes')
        plane, (bottom, top) = self._base @ self._robot.plane.matrix, self._thickness()
        for number, shape in enumerate(scene.shapes, 1):
            if isinstance(shape, (Circle, Polygon)):
                (geometry, origin), frame = _column(shape, bottom, top), plane
            else:
                geometry, origin, frame = _solid(shape), (0, 0, 0), self._base @ shape.transform
            for tag in 'visual', 'collision':
                _place(link, tag, f'{tag}_{number}', geometry, frame, origin)
        if scene.floor is not None:  # only shown: a solid one would jam a base that stands in it
            side = 2.5 * self._robot.arm.max_reach
            geometry = _geometry('box', size=_words(side, side, side / 1000))
            _place(link, 'visual', 'floor', geometry, self._base, (0, 0, scene.floor))
        return tostring(root, encoding='unicode')

    def _thickness(self) -> tuple[float, float]:
        """Return the heights above the plane between which all of the arm lies."""
        robot = self._robot
        heights = self._origins @ np.linalg.inv(self._base @ robot.plane.matrix)[2]
        margin = 0.05 * robot.arm.max_reach
        if robot.slide:
            _, slide = robot.slide
            margin += max(abs(slide.lower), abs(slide.upper)) if slide.limited else 0.0
        return float(heights.min() - margin), float(heights.max() + margin)


def width_warning(scene: Scene, least_radius: float) -> str:
    """Return what to do if the planner takes the links for thinner than they are.

    ``least_radius`` covers the links' solid shapes; it is zero if those are not known.
    """
    if not scene.shapes or scene.solids or scene.link_radius > least_radius:
        return ''
    value = f'more than {least_radius:.3g}' if least_radius else 'half their width'
    return (
        'in Gazebo the links are solid, and can brush an obstacle; give solids:=true, or set '
        f"the planner's link_radius to {value}"
    )


def _column(
    shape: Circle | Polygon, bottom: float, top: float
) -> tuple[Element, tuple[float, ...]]:
    """Return a shape's geometry, and where its origin goes."""
    height = _words(top - bottom)
    if isinstance(shape, Circle):
        cylinder = _geometry('cylinder', radius=_words(shape.radius), length=height)
        return cylinder, (*shape.centre, (bottom + top) / 2)
    geometry = _geometry('polyline', height=height)
    for vertex in [*shape.vertices, shape.vertices[0]]:
        SubElement(geometry[0], 'point').text = _words(*vertex)
    return geometry, (0, 0, bottom)


def _solid(shape: Solid) -> Element:
    if isinstance(shape, Box):
        return _geometry('box', size=_words(*shape.size))
    if isinstance(shape, Sphere):
        return _geometry('sphere', radius=_words(shape.radius))
    if isinstance(shape, Cylinder):
        return _geometry('cylinder', radius=_words(shape.radius), length=_words(shape.length))
    if shape.file is None:
        raise DescriptionError(f'Gazebo takes a mesh only from a file; save {shape} as one')
    path, scale = shape.file
    return _geometry('mesh', uri=f'file://{os.path.abspath(path)}', scale=_words(*scale))


def _geometry(kind: str, **sizes: str) -> Element:
    geometry = Element('geometry')
    shape = SubElement(geometry, kind)
    for name, text in sizes.items():
        SubElement(shape, name).text = text
    return geometry


def _place(
    link: Element, tag: str, name: str, geometry: Element, frame: Array, origin: tuple[float, ...]
) -> None:
    part = SubElement(link, tag, name=name)
    SubElement(part, 'pose').text = _words(*(frame @ [*origin, 1])[:3], *_roll_pitch_yaw(frame))
    part.append(geometry)
    if tag == 'visual':
        material = SubElement(part, 'material')
        for light in 'ambient', 'diffuse':
            SubElement(material, light).text = '0.7 0.3 0.25 1'


def _roll_pitch_yaw(m: Array) -> tuple[float, float, float]:
    # Taking the yaw out first keeps this exact for an upright plane, whose pitch is a right angle.
    yaw = math.atan2(m[1, 0], m[0, 0])
    c, s = math.cos(yaw), math.sin(yaw)
    roll = math.atan2(s * m[0, 2] - c * m[1, 2], c * m[1, 1] - s * m[0, 1])
    return roll, math.atan2(-m[2, 0], c * m[0, 0] + s * m[1, 0]), yaw


def _words(*values: float) -> str:
    return ' '.join(repr(float(value)) for value in values)
