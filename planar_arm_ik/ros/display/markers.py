"""RViz markers for the workspace and the two branches.

They are in the frame of the arm's plane. A turret turns that, so its arm's are in the base frame.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from functools import lru_cache

import numpy as np
from geometry_msgs.msg import Point, Quaternion, Vector3
from std_msgs.msg import ColorRGBA
from visualization_msgs.msg import Marker, MarkerArray

from ...kernel.numeric import FLOATS, Array, wrap
from ...kinematics.robot import Robot
from ...kinematics.rotations import about
from ...viewer.regions import (
    Points,
    angles,
    arc,
    between,
    from_xy,
    polygons,
    runs,
    segments,
    triangles,
    wedges,
)
from ...viewer.survey import Survey
from ...viewer.views import Views, has_paper_pair, views_of
from ..common.frames import plane_frame
from ..common.listener import Answer

Colour = tuple[float, float, float, float]

# Okabe and Ito's sky blue and orange, which colour-blind people can tell apart.
_BRANCH = {'a': (0.34, 0.71, 0.91, 1.0), 'b': (0.90, 0.62, 0.0, 1.0)}
_BAND, _RING = (0.94, 0.89, 0.26, 0.2), (0.7, 0.7, 0.7, 1.0)
_REGION, _SEAM = (0.7, 0.75, 0.8, 0.2), (0.94, 0.56, 0.88, 1.0)
_TEXT, _REFUSED = (1.0, 1.0, 1.0, 1.0), (1.0, 0.35, 0.25, 1.0)
_SPACE = 0.4  # of the height of the text
_LINE = 0.003  # of the reach
_STRIDE = 5  # an outline has more points than RViz needs
_LEVELS = 7  # the heights at which a turret's sweep is outlined


def workspace_markers(robot: Robot) -> MarkerArray:
    """Return the workspace within the limits, with the paper's bands or else the seams."""
    views = views_of(robot)
    markers = _turret_workspace(views) if robot.turret else _planar_workspace(views)
    return MarkerArray(markers=[marker for marker in markers if marker.points])


def branch_markers(robot: Robot, answer: Answer, remark: str = '') -> MarkerArray:
    """Return both branches, the target, and a caption, which has the node's remark on a seam."""
    reach, markers = robot.arm.max_reach, []
    target = _marker(robot, 'target', 0, Marker.SPHERE, 0.035, _TEXT)
    target.action = Marker.ADD if answer.poses else Marker.DELETE
    for branch, colour in _BRANCH.items():
        # Where the branches coincide, the thinner B shows on top of A.
        width, lift = (0.018, 0.0) if branch == 'a' else (0.009, 0.01 * reach)
        links = _marker(robot, f'branch_{branch}', 0, Marker.LINE_STRIP, width, colour)
        joints = _marker(robot, f'branch_{branch}', 1, Marker.SPHERE_LIST, 1.6 * width, colour)
        markers += [links, joints]
        if branch not in answer.poses:
            links.action = joints.action = Marker.DELETE
            continue
        corners = robot.joint_points(answer.poses[branch])
        if not robot.turret:
            corners = np.column_stack(robot.plane.project(*corners.T))
        links.points = joints.points = _points(corners + np.array([0.0, 0.0, lift]))
        (target.pose.position,) = _points(corners[-1:])
    if robot.turret:
        markers.append(_section(views_of(robot), next(iter(answer.poses.values()), robot.home)))

    has_jumped = 'seam' in remark
    colour = _REFUSED if answer.refusal else _SEAM if has_jumped else _TEXT
    text = _marker(robot, 'state', 0, Marker.TEXT_VIEW_FACING, 0.07, colour)
    caption = _caption(robot, answer.poses) + '\njumped at a seam' * has_jumped
    text.text = answer.refusal.partition(':')[0][:80] or caption
    over = robot.plane.lift(0.0, 1.12 * reach, 0.0) if robot.turret else (0.0, 1.12 * reach, 0.0)
    (text.pose.position,) = _points([over])
    return MarkerArray(markers=[*markers, target, text])


def _caption(robot: Robot, poses: dict[str, Array]) -> str:
    if not poses:
        return 'no target yet'
    arm, pose = robot.arm, next(iter(poses.values()))
    labels = arm.solve(*arm.nearest_reachable(*arm.forward(robot.angles(pose)[0])))
    if len(poses) == 1:
        missing = 'B' if 'a' in poses else 'A'
        problem = 'has no pose' if robot.keep_limits else 'is held back'
        return f'{labels.state.name}\n{missing} {problem}'
    coincide = np.abs(wrap(poses['a'] - poses['b'])).max() < 1e-9
    return f'{labels.state.name}\n' + ('A=B' if coincide else 'A!=B')


def _planar_workspace(views: Views) -> list[Marker]:
    robot, arm, sectors = views.robot, views.robot.arm, views.workspace.sectors
    is_paper, is_whole = has_paper_pair(robot), not any(j.limited for _, j in robot.turning)

    def flat(points: Points, depth: float = 0.0) -> Array:
        below = np.full(len(points), -depth * arm.max_reach)
        return np.column_stack([points.real, points.imag, below])

    markers = []
    if not is_whole:
        markers.append(_surface(robot, 'workspace', 0, _REGION, flat(_filling(sectors), 0.004)))
        markers.append(_lines(robot, 'outline', _RING, flat(_outline(views))))
    if not is_paper:
        return [*markers, _lines(robot, 'seams', _SEAM, flat(_seams(views, views.home)))]
    radii = (arm.min_reach, *arm.vital_radii, arm.max_reach) if is_whole else arm.vital_radii
    circles = [radius * arc(0, math.tau, 1 if is_whole else 4) for radius in radii if radius]
    rings = [c[i:j] for c in circles for i, j in runs(views.reached(c, views.home, arm.tolerance))]
    for number, points in enumerate(ring for ring in rings if len(ring) > 1):
        markers.append(_marker(robot, 'rings', number, Marker.LINE_STRIP, _LINE, _RING))
        markers[-1].points = _points(flat(points))
    for number, band in enumerate(arm.split_bands):
        corners = flat(_filling(between(sectors, *band)), 0.002)
        markers.append(_surface(robot, 'two_components', number, _BAND, corners))
    return markers


def _turret_workspace(views: Views) -> list[Marker]:
    """Return an upright and a level slice to click on, and a cage round all that is swept."""
    robot, (middle, half) = views.robot, views.span

    def placed(side: Points | complex, turn: float | Array) -> Array:
        return np.column_stack(views.lifted(*np.broadcast_arrays(side, turn)))

    def swept(y: float) -> list[list[Array]]:
        """Return the arcs between which the tip reaches at one height, in pairs."""
        turns = angles(middle - half, middle + half)
        return [[placed(x + 1j * y, turns) for x in ends] for ends in views.stretches(y)]

    if not len(views.edge):
        return []
    heights = np.linspace(views.edge.imag.min(), views.edge.imag.max(), _LEVELS + 2)[1:-1]
    cage = [segments(line) for y in heights for pair in swept(y) for line in pair]
    if views.span.limited:
        cage += [placed(_outline(views), middle + end) for end in (-half, half)]
    table = -robot.plane.origin[2] if views.is_upright else 0.0  # where the base frame's z is 0
    level = [triangles(np.vstack([far, near[::-1]])) for near, far in swept(table)]
    upright = placed(_filling(views.workspace.sectors), views.home)
    return [
        _surface(robot, 'workspace', 0, _REGION, upright),
        _surface(robot, 'workspace', 1, _REGION, (corner for part in level for corner in part)),
        _lines(robot, 'outline', (*_RING[:3], 0.4), (end for part in cage for end in part)),
        _lines(robot, 'seams', _SEAM, placed(_seams(views, views.home), views.home)),
    ]


def _section(views: Views, pose: Array) -> Marker:
    """Return the workspace's outline in the plane that a pose has turned to."""
    robot = views.robot
    marker = _marker(robot, 'section', 0, Marker.LINE_LIST, _LINE, _RING)
    marker.pose.position, marker.points = _section_from_axis(views)
    turn = about(robot.plane.y_axis, float(robot.mount_value(pose)), FLOATS)
    marker.pose.orientation = Quaternion(**dict(zip('xyzw', turn, strict=True)))
    return marker


@lru_cache(maxsize=1)
def _section_from_axis(views: Views) -> tuple[Point, list[Point]]:
    """Return a point of the turret's axis, and from there the outline with the turret at zero."""
    assert views.robot.turret
    origin = views.robot.turret.origin
    ends = np.column_stack(views.lifted(_outline(views), 0.0)) - origin
    return _points([origin])[0], _points(ends)


def _outline(views: Views) -> Points:
    lines = (np.vstack([line[:-1:_STRIDE], line[-1]]) for line in views.workspace.outline)
    return _joined(segments(from_xy(line)) for line in lines)


def _seams(views: Views, plane: float) -> Points:
    found = Survey(views, plane).map()
    return _joined(lines.ravel() for lines in (found.seams.values() if found else ()))


def _filling(sectors: Array) -> Points:
    return _joined(map(triangles, polygons(wedges(sectors))))


def _joined(parts: Iterable[Points]) -> Points:
    return np.concatenate([np.zeros(0, complex), *parts])


def _lines(robot: Robot, namespace: str, colour: Colour, ends: Iterable[Array]) -> Marker:
    marker = _marker(robot, namespace, 0, Marker.LINE_LIST, _LINE, colour)
    marker.points = _points(ends)
    return marker


def _surface(
    robot: Robot, namespace: str, number: int, colour: Colour, corners: Iterable[Array]
) -> Marker:
    marker = _marker(robot, namespace, number, Marker.TRIANGLE_LIST, 0.0, colour)
    marker.scale, marker.points = Vector3(x=1.0, y=1.0, z=1.0), _points(corners)
    return marker


def _marker(
    robot: Robot, namespace: str, number: int, shape: int, size: float, colour: Colour
) -> Marker:
    """Return a marker whose size is a fraction of the reach. Its stamp of zero means "now"."""
    size *= robot.arm.max_reach
    marker = Marker(ns=namespace, id=number, type=shape, frame_locked=True)
    marker.header.frame_id = robot.base_link if robot.turret else plane_frame(robot)
    # Of text, RViz takes x for the width of a space, which is otherwise that of 1 m high letters.
    marker.scale.x = _SPACE * size if shape == Marker.TEXT_VIEW_FACING else size
    marker.scale.y = size if shape in (Marker.SPHERE, Marker.SPHERE_LIST) else 0.0
    marker.scale.z = 0.0 if shape in (Marker.LINE_STRIP, Marker.LINE_LIST) else size
    marker.color = ColorRGBA(**dict(zip('rgba', colour, strict=True)))
    return marker


def _points(places: Iterable[Iterable[float]]) -> list[Point]:
    return [Point(x=float(x), y=float(y), z=float(z)) for x, y, z in places]
