"""Where RViz's camera starts, so that all of an arm and its workspace is in view."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import replace
from itertools import product
from typing import NamedTuple
from xml.etree.ElementTree import Element

import numpy as np

from ...collision.solid.mesh_files import read_triangles
from ...description.solids.mesh_paths import find_mesh
from ...description.urdf.document import parse
from ...description.urdf.link_frames import link_frames
from ...description.urdf.tree import Tree, UrdfJoint
from ...errors import PlanarArmError
from ...kernel.numeric import Array
from ...kinematics.robot import Robot
from ...viewer.regions import angles
from ...viewer.views import Views, views_of

#: The view's width over its height, in the window of ``config/ik.rviz``.
ASPECT = 1.15
_HALF_HEIGHT = math.tan(math.radians(45 / 2))  # of RViz's view, at a distance of 1
_FILLED = 0.8  # of the view's height; the rest is for the caption
_SWING = 0.45  # rad from side-on towards the front, which shows an arm's depth
_POSES = 40


class Camera(NamedTuple):
    """RViz's orbit view. The focus is in the frame of the markers."""

    focus: Array
    distance: float
    yaw: float
    pitch: float

    @property
    def height(self) -> float:
        """How much the view shows from top to bottom, in metres at the focus."""
        return 2 * _HALF_HEIGHT * self.distance


def camera_for(robot: Robot, urdf: str = '') -> Camera:
    """Return a view onto the plane of an arm, or from beside one with a turret or a slide."""
    views = views_of(robot)
    points = np.vstack([_workspace_edge(views), _body(robot, urdf)])
    if robot.turret:
        near, far = np.column_stack(views.lifted(np.array([0j, 1 + 0j]), views.home))
        yaw, pitch = math.atan2(*(far - near)[1::-1]) - math.pi / 2 + _SWING, 0.4
    else:
        points = np.column_stack(robot.plane.project(*points.T))
        yaw, pitch = -math.pi / 2, 1.2
    if robot.slide and not robot.turret:  # its links pass over the plane, and hide it from above
        x, y, _ = robot.plane.project(*robot.forward(robot.home))
        yaw, pitch = math.atan2(y, x) - math.pi / 2 + 2 * _SWING, 0.5
    right = np.array([-math.sin(yaw), math.cos(yaw), 0.0])
    back = np.append(math.cos(pitch) * np.array([math.cos(yaw), math.sin(yaw)]), math.sin(pitch))
    axes = np.array([right, np.cross(back, right), back])
    seen = points @ axes.T
    middle = (seen.min(axis=0) + seen.max(axis=0)) / 2
    for _ in range(3):  # what is nearer looks larger, so the picture's middle is not the box's
        across, up, nearer = (seen - middle).T
        needed = np.maximum(abs(across) / (0.95 * ASPECT), abs(up) / _FILLED) / _HALF_HEIGHT
        distance = float((needed + nearer).max())
        heights = up * distance / (distance - nearer)
        middle[1] += (heights.min() + heights.max()) / 2
    return Camera(middle @ axes, distance, yaw % math.tau, pitch)


def _workspace_edge(views: Views) -> Array:
    middle, half = views.span
    edge = views.edge[:: len(views.edge) // 400 + 1]
    planes = angles(middle - half, middle + half)[::4] if views.robot.turret else [views.home]
    return np.vstack([np.column_stack(views.lifted(edge, plane)) for plane in planes])


def _body(robot: Robot, urdf: str) -> Array:
    """Return the pivots, and corners round each link's shapes, over many poses."""
    lower = np.maximum(robot.lower_limits, robot.home - math.pi)
    upper = np.minimum(robot.upper_limits, robot.home + math.pi)
    poses = np.random.default_rng(0).uniform(lower, upper, (_POSES, len(lower)))
    poses[0] = robot.home
    if robot.slide:  # only one of its heights is shaded
        poses[:, robot.slide[0]] = robot.home[robot.slide[0]]
    parts = [robot.joint_points(poses).reshape(-1, 3)]
    if urdf:
        root = parse(urdf)
        links = {link.get('name', ''): link for link in root.findall('link')}
        base = max((name for name in links if robot.base_link.endswith(name)), key=len)
        chain = link_frames(Tree(root), replace(robot, base_link=base))  # without its tf prefix
        for row, frames in zip(chain.rows, np.swapaxes(chain.frames(poses), 0, 1), strict=True):
            for visual in links[row.link].findall('visual'):
                with suppress(PlanarArmError):  # such as a mesh that cannot be read
                    parts.append((frames[:, :3] @ _corners(visual)).swapaxes(1, 2).reshape(-1, 3))
    return np.vstack(parts)


def _corners(visual: Element) -> Array:
    """Return the corners of a box round a mesh, or a primitive's middle, as columns of four."""
    corners = np.zeros((1, 3))
    if (geometry := visual.find('geometry[mesh]')) is not None:
        mesh = UrdfJoint('', '', '', '', geometry)  # only to read numbers
        points = read_triangles(find_mesh(mesh.text('mesh', 'filename'))).reshape(-1, 3)
        box = np.array(list(product(*zip(points.min(axis=0), points.max(axis=0), strict=True))))
        corners = box * mesh.numbers('mesh', 'scale', (1.0, 1.0, 1.0))
    origin = UrdfJoint('', '', '', '', visual).origin()
    return np.asarray(origin @ np.column_stack([corners, np.ones(len(corners))]).T)
