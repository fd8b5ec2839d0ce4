"""RViz markers for the workspace and the two branches.

They are in the frame of the arm's plane. A turret turns that, so its arm's are in the base frame.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from functools import lru_cache

import numpy as np
from geometry_msgs.msg import Point, Quaternion, Vector3
from numpy.typing import ArrayLike
from std_msgs.msg import ColorRGBA
from visualization_msgs.msg import Marker, MarkerArray

from ...kernel.numeric import Array, wrap
from ...kinematics import plane, quaternions
from ...kinematics.robot import Robot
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
_BRANCH = {'a': (0.45, 0.8, 1.0, 1.0), 'b': (1.0, 0.7, 0.05, 1.0)}
_BAND, _RING = (0.94, 0.89, 0.26, 0.2), (0.85, 0.87, 0.9, 0.8)
_REGION, SEAM = (0.85, 0.9, 1.0, 0.11), (1.0, 0.7, 0.95, 1.0)
PATH = (0.25, 0.9, 0.65, 1.0)
TEXT, REFUSED = (1.0, 1.0, 1.0, 1.0), (1.0, 0.66, 0.6, 1.0)
#: What the markers of a namespace mean.
LEGEND = {
    'branch_a': ('Branch A', _BRANCH['a']),
    'branch_b': ('Branch B', _BRANCH['b']),
    'tip_path': ('Planned path', PATH),
    'two_components': ('A and B differ here', _BAND),
    'seams': ('Seam: a branch jumps', SEAM),
    'workspace': ('Shaded: within reach', _REGION),
}
_SPACE = 0.4  # of the height of the text
_LINE = 0.003  # of the reach
_STRIDE = 5  # an outline has more points than RViz needs


def workspace_markers(robot: Robot) -> MarkerArray:
    """Return the workspace within the limits, with the paper's bands or else the seams."""
    views = views_of(robot)
    markers = _turret_workspace(views) if robot.turret else _planar_workspace(views)
    return MarkerArray(markers=[marker for marker in markers if marker.points])


def turn_slice(robot: Robot, workspace: MarkerArray, angle: float) -> None:
    """Move the markers of a turret's upright slice, which are drawn at home, to another angle."""
    for marker in workspace.markers:
        if marker.ns in ('workspace', 'outline', 'seams') and marker.id == 0:
            _turn(robot, marker, angle - views_of(robot).home)


def branch_markers(robot: Robot, answer: Answer, remark: str = '') -> MarkerArray:
    """Return both branches, the target, and its state in the paper's terms."""
    reach, markers, tip = robot.arm.max_reach, [], None
    for branch, colour in _BRANCH.items():
        # Where the branches coincide, the thinner B shows on top of A.
        width, lift = (0.013, 0.0) if branch == 'a' else (0.007, 0.008 * reach)
        links = new_marker(robot, f'branch_{branch}', 0, Marker.LINE_STRIP, width, colour)
        joints = new_marker(robot, f'branch_{branch}', 1, Marker.SPHERE_LIST, 1.6 * width, colour)
        markers += [links, joints]
        if branch not in answer.poses:
            links.action = joints.action = Marker.DELETE
            continue
        corners = robot.joint_points(answer.poses[branch])
        tip = corners[-1]
        links.points = joints.points = _points(_drawn(robot, corners) + np.array([0.0, 0.0, lift]))
    if robot.turret:
        markers.append(_section(views_of(robot), next(iter(answer.poses.values()), None)))
    return MarkerArray(markers=[*markers, _target(robot, tip), _state(robot, answer, remark)])


def goal_markers(robot: Robot, goal: plane.Point | None) -> MarkerArray:
    """Return a goal that did not come from the IK node, in place of that node's answer."""
    *others, _, state = branch_markers(robot, Answer({})).markers
    state.action = Marker.DELETE
    return MarkerArray(markers=[*others, _target(robot, goal), state])


def branches_coincide(answer: Answer) -> bool:
    """Return whether an answer's two poses are one."""
    return bool(np.abs(wrap(answer.poses['a'] - answer.poses['b'])).max() < 1e-9)


def _target(robot: Robot, point: ArrayLike | None) -> Marker:
    target = new_marker(robot, 'target', 0, Marker.SPHERE, 0.025, TEXT)
    if point is None:
        target.action = Marker.DELETE
    else:
        (target.pose.position,) = _points(_drawn(robot, np.array([point])))
    return target


def _state(robot: Robot, answer: Answer, remark: str) -> Marker:
    """Return a label for readers of the paper, which ``config/ik.rviz`` leaves unticked."""
    has_jumped = 'seam' in remark
    colour = REFUSED if answer.refusal else SEAM if has_jumped else TEXT
    text = new_marker(robot, 'state', 0, Marker.TEXT_VIEW_FACING, 0.07, colour)
    label = _label(robot, answer) + '\njumped at a seam' * has_jumped
    text.text = answer.refusal.partition(':')[0][:80] or label
    over = robot.plane.lift(0.0, 0.9 * robot.arm.max_reach, 0.0)
    (text.pose.position,) = _points(_drawn(robot, np.array([over])))
    return text


def _label(robot: Robot, answer: Answer) -> str:
    if not answer.poses:
        return 'no target yet'
    arm, pose = robot.arm, next(iter(answer.poses.values()))
    state = arm.solve(*arm.nearest_reachable(*arm.forward(robot.angles(pose)[0]))).state.name
    if len(answer.poses) == 1:
        missing = 'B' if 'a' in answer.poses else 'A'
        return f'{state}\n{missing} ' + ('has no pose' if robot.keep_limits else 'is held back')
    return f'{state}\n' + ('A=B' if branches_coincide(answer) else 'A!=B')


def _planar_workspace(views: Views) -> list[Marker]:
    robot, arm, sectors = views.robot, views.robot.arm, views.workspace.sectors
    is_paper, is_whole = has_paper_pair(robot), not any(j.limited for _, j in robot.turning)

    def flat(points: Points, depth: float = 0.0) -> Array:
        below = np.full(len(points), views.home - depth * arm.max_reach)
        return np.column_stack([points.real, points.imag, below])

    markers = [_surface(robot, 'workspace', 0, _REGION, flat(_filling(sectors), 0.004))]
    if not is_whole or not is_paper:
        markers.append(_lines(robot, 'outline', _RING, flat(_outline(views))))
    if not is_paper:
        return [*markers, _lines(robot, 'seams', SEAM, flat(_seams(views, views.home)))]
    radii = (arm.min_reach, *arm.vital_radii, arm.max_reach) if is_whole else arm.vital_radii
    circles = [radius * arc(0, math.tau, 1 if is_whole else 4) for radius in radii if radius]
    rings = [c[i:j] for c in circles for i, j in runs(views.reached(c, views.home, arm.tolerance))]
    for number, points in enumerate(ring for ring in rings if len(ring) > 1):
        markers.append(new_marker(robot, 'rings', number, Marker.LINE_STRIP, _LINE, _RING))
        markers[-1].points = _points(flat(points))
    bands = _joined(_filling(between(sectors, *band)) for band in arm.split_bands)
    return [*markers, _surface(robot, 'two_components', 0, _BAND, flat(bands, 0.002))]


def _turret_workspace(views: Views) -> list[Marker]:
    """Return an upright and a level slice to click on, each with its outline."""
    robot, (middle, half) = views.robot, views.span

    def placed(side: Points) -> Array:
        return np.column_stack(views.lifted(side, views.home))

    if not len(views.edge):
        return []
    turns, y = angles(middle - half, middle + half), views.table
    rings = [
        [np.array([views.lifted(complex(x, y), turn) for turn in turns]) for x in ends]
        for ends in views.spokes(y)
    ]
    level = [corner for near, far in rings for corner in triangles(np.vstack([far, near[::-1]]))]
    rims = _lines(robot, 'outline', (*_RING[:3], 0.4), [])
    rims.id, rims.points = 1, _points(end for ring in rings for r in ring for end in segments(r))
    upright = placed(_filling(views.workspace.sectors))
    return [
        _surface(robot, 'workspace', 0, _REGION, upright),
        _surface(robot, 'workspace', 1, _REGION, level),
        _lines(robot, 'outline', _RING, placed(_outline(views))),
        rims,
        _lines(robot, 'seams', SEAM, placed(_seams(views, views.home))),
    ]


def _section(views: Views, pose: Array | None) -> Marker:
    """Return the workspace's outline in the plane that a pose has turned to."""
    marker = new_marker(views.robot, 'section', 0, Marker.LINE_LIST, _LINE, _RING)
    if pose is None:
        marker.action = Marker.DELETE
    else:
        marker.points = _section_at_zero(views)
        _turn(views.robot, marker, float(views.robot.mount_value(pose)))
    return marker


@lru_cache(maxsize=1)
def _section_at_zero(views: Views) -> list[Point]:
    return _points(np.column_stack(views.lifted(_outline(views), 0.0)))


def _turn(robot: Robot, marker: Marker, angle: float) -> None:
    """Give a marker the pose that turns it about the turret's axis."""
    assert robot.turret
    turn, origin = quaternions.about(robot.plane.y_axis, angle), robot.turret.origin
    marker.pose.orientation = Quaternion(**dict(zip('xyzw', turn, strict=True)))
    (marker.pose.position,) = _points([np.subtract(origin, quaternions.rotated(turn, origin))])


def _drawn(robot: Robot, points: Array) -> Array:
    """Return points of the base frame in the frame of the markers."""
    return points if robot.turret else np.column_stack(robot.plane.project(*points.T))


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
    marker = new_marker(robot, namespace, 0, Marker.LINE_LIST, _LINE, colour)
    marker.points = _points(ends)
    return marker


def _surface(
    robot: Robot, namespace: str, number: int, colour: Colour, corners: Iterable[Array]
) -> Marker:
    marker = new_marker(robot, namespace, number, Marker.TRIANGLE_LIST, 0.0, colour)
    marker.scale, marker.points = Vector3(x=1.0, y=1.0, z=1.0), _points(corners)
    # With a colour for each face RViz does not light it, so both sides look alike.
    marker.colors = [ColorRGBA(r=colour[0], g=colour[1], b=colour[2], a=1.0)] * (
        len(marker.points) // 3
    )
    return marker


def new_marker(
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
