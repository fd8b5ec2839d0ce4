"""RViz markers for the workspace and the two branches, in the frame of the arm's plane."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import pairwise

import numpy as np
from geometry_msgs.msg import Point, Vector3
from std_msgs.msg import ColorRGBA
from visualization_msgs.msg import Marker, MarkerArray

from ..kinematics.robot import Robot
from .frames import plane_frame
from .listener import Answer

# Okabe and Ito's sky blue and orange, which colour-blind people can tell apart.
_BRANCH = {'a': (0.34, 0.71, 0.91, 1.0), 'b': (0.90, 0.62, 0.0, 1.0)}
_BAND, _RING = (0.94, 0.89, 0.26, 0.2), (0.7, 0.7, 0.7, 1.0)
_TEXT, _REFUSED = (1.0, 1.0, 1.0, 1.0), (1.0, 0.35, 0.25, 1.0)
_SPACE = 0.4  # of the height of the text
_CIRCLE = np.exp(2j * np.pi * np.linspace(0, 1, 97))


def workspace_markers(robot: Robot) -> MarkerArray:
    """Return a ring at each edge and vital radius, and a shaded band for two components."""
    arm, markers = robot.arm, []
    for number, radius in enumerate(filter(None, (arm.min_reach, *arm.vital_radii, arm.max_reach))):
        ring = _marker(robot, 'rings', number, Marker.LINE_STRIP, 0.003, _RING)
        ring.points = _points(radius * _CIRCLE, 0.0)
        markers.append(ring)
    for number, (inner, outer) in enumerate(arm.split_bands):
        band = _marker(robot, 'two_components', number, Marker.TRIANGLE_LIST, 0.0, _BAND)
        band.scale = Vector3(x=1.0, y=1.0, z=1.0)
        quads = (
            (inner * p, outer * p, outer * q, inner * p, outer * q, inner * q)
            for p, q in pairwise(_CIRCLE)
        )
        band.points = _points((corner for quad in quads for corner in quad), -0.002 * arm.max_reach)
        markers.append(band)
    return MarkerArray(markers=markers)


def branch_markers(robot: Robot, answer: Answer) -> MarkerArray:
    """Return both branches, the target, and the state block as text."""
    arm, markers, caption = robot.arm, [], 'no target yet'
    target = _marker(robot, 'target', 0, Marker.SPHERE, 0.035, _TEXT)
    target.action = Marker.ADD if answer.poses else Marker.DELETE
    for branch, colour in _BRANCH.items():
        # Where the branches coincide, the thinner B shows on top of A.
        width, lift = (0.018, 0.0) if branch == 'a' else (0.009, 0.01 * arm.max_reach)
        links = _marker(robot, f'branch_{branch}', 0, Marker.LINE_STRIP, width, colour)
        joints = _marker(robot, f'branch_{branch}', 1, Marker.SPHERE_LIST, 1.6 * width, colour)
        markers += [links, joints]
        if branch not in answer.poses:
            links.action = joints.action = Marker.DELETE
            continue
        angles, height = robot.angles(answer.poses[branch])
        corners = arm.joint_positions(angles) @ [1, 1j]
        links.points = joints.points = _points(corners, height + lift)
        (target.pose.position,) = _points(corners[-1:], height)
        solution = robot.solve(robot.forward(answer.poses[branch]), clamp=True)
        caption = f'{solution.state.name}\n' + ('A=B' if solution.coincide else 'A!=B')
    colour = _REFUSED if answer.refusal else _TEXT
    text = _marker(robot, 'state', 0, Marker.TEXT_VIEW_FACING, 0.07, colour)
    text.text = answer.refusal.partition(':')[0][:80] or caption
    text.pose.position.y = 1.12 * arm.max_reach
    return MarkerArray(markers=[*markers, target, text])


def _marker(
    robot: Robot, namespace: str, number: int, shape: int, size: float, colour: tuple[float, ...]
) -> Marker:
    """Return a marker whose size is a fraction of the reach. Its stamp of zero means "now"."""
    size *= robot.arm.max_reach
    marker = Marker(ns=namespace, id=number, type=shape, frame_locked=True)
    marker.header.frame_id = plane_frame(robot)
    # Of text, RViz takes x for the width of a space, which is otherwise that of 1 m high letters.
    marker.scale.x = _SPACE * size if shape == Marker.TEXT_VIEW_FACING else size
    marker.scale.y = size if shape in (Marker.SPHERE, Marker.SPHERE_LIST) else 0.0
    marker.scale.z = 0.0 if shape == Marker.LINE_STRIP else size
    marker.color = ColorRGBA(**dict(zip('rgba', colour, strict=True)))
    return marker


def _points(places: Iterable[complex], height: float) -> list[Point]:
    return [Point(x=float(p.real), y=float(p.imag), z=float(height)) for p in places]
