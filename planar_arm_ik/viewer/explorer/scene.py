"""What the page is sent to draw. All geometry is worked out here."""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterable, Mapping
from typing import Any

from ...collision.scene import Scene
from ...description.summary import summarise
from ...errors import OutOfLimitsError, ToolAngleError, UnreachableError
from ...ideal.arm import Branch
from ...kernel.numeric import Array
from ...kernel.scalars import wrap
from ...kinematics.coverage import keep_limits_advice
from ...kinematics.robot import Robot
from .. import labels
from ..curves import charted, charted_limits, radial_curves
from ..regions import Points, as_xy, between
from ..survey import Survey
from ..views import Place, Views, has_paper_pair, showcase, views_of
from .checks import check, check_robot
from .motions import Motions, pictures
from .requests import Message

_CAUSES = {OutOfLimitsError: 'OUT OF LIMITS', ToolAngleError: 'NOT AT THIS ANGLE'}


def arm_message(robot: Robot) -> Message:
    """Describe the arm and its workspace, with the paper's joint angles against the radius."""
    views, arm = views_of(robot), robot.arm
    sectors, outline, _ = views.workspace
    radii, a, b, joints = radial_curves(arm)
    curves = [
        {'name': robot.turning[joint][1].name, 'a': _rounded(a[..., i]), 'b': _rounded(b[..., i])}
        for i, joint in enumerate(joints)
    ]
    reach = [sectors[:, 0].min(), sectors[:, 1].max()] if len(sectors) else [0.0, arm.max_reach]
    turret = {
        'axis': views.axis,
        'extent': views.extent,
        'upright': views.is_upright,
        'reach': _lines(views.footprint),
    }
    return {
        **summarise(robot),
        'type': 'arm',
        'paper': has_paper_pair(robot),
        'keep_limits': robot.keep_limits,
        'unmoved': [i for i in robot.held if i != robot.tool_joint],
        'advice': keep_limits_advice(robot),
        'tool_angle_name': robot.tool_angle_name,
        'turret': turret if robot.turret else None,
        'floor': floor_line(views),
        'workspace': {
            'sectors': sectors.tolist(),
            'bands': [row for band in arm.split_bands for row in between(sectors, *band).tolist()],
            'outline': [line.tolist() for line in outline],
            'reach': reach,
        },
        'showcase': _as_request(views, showcase(views)),
        'marks': labels.marks(arm),
        'ring_labels': [label._asdict() for label in labels.ring_labels(arm, sectors)],
        'radii': radii.tolist(),
        'curves': curves,
    }


def floor_line(views: Views) -> Message | None:
    """Return the base frame's z in the side view, as ``z + up . (x, y)``; None if it is level."""
    origin, right, up = (views.lifted(point, views.home)[2] for point in (0j, 1 + 0j, 1j))
    is_steady = views.is_upright or not views.robot.turret  # else the turret tilts the floor
    slope = [right - origin, up - origin]
    return {'z': origin, 'up': slope} if is_steady and math.hypot(*slope) > 1e-6 else None


def solution_message(
    robot: Robot,
    poses: Mapping[Any, Array],
    target: Place | tuple[float, float] | None,
    tool_angle: float | None = None,
    scene: Scene | None = None,
) -> Message:
    """Describe poses of the robot, by branch, that should put the tip on a target."""
    views, arm = views_of(robot), robot.arm
    first = next(iter(poses.values()))
    if target is None:
        place = views.place_of(tuple(robot.forward(first).tolist()))
    else:
        place = target if isinstance(target, Place) else views.place(*target)
    angles = [robot.angles(pose)[0] for pose in poses.values()]
    tip = _xy(place.side)
    is_paper = has_paper_pair(robot) and tool_angle is None
    if is_paper:
        _, _, coincide, state, *_ = arm.solve(*arm.nearest_reachable(*tip))
        checks = check(arm, angles, target and tip, robot.position_error)
    else:
        state = arm.solve(*arm.nearest_reachable(*arm.forward(angles[0]))).state
        checks = check_robot(robot, list(poses.values()), target and place.point, tool_angle)
        coincide = checks['coincide']
    return {
        'type': 'solution',
        'tip': tip,
        'state': state.name,
        'coincide': coincide,
        'branches': {
            branch: {
                **pictures(views, pose, place),
                'values': pose.tolist(),
                'outside': robot.outside_limits(pose),
                'tool_angle': float(robot.tool_angle(pose)),
                'blocked': bool(scene and not scene.empty and scene.clearance(robot, pose) <= 0),
            }
            for branch, pose in poses.items()
        },
        'checks': checks,
        'jumped': [],
        **_surroundings(views, place, tool_angle, first),
    }


def refusal_message(
    robot: Robot, error: UnreachableError, place: Place, tool_angle: float | None
) -> Message:
    """Describe why a target has no pose, and the nearest point that has."""
    views = views_of(robot)
    nearest = error.nearest and _xy(complex(views.from_side(error.nearest, place.plane)))
    return {
        'type': 'refused',
        'message': str(error),
        'cause': _CAUSES.get(type(error)),
        'nearest': nearest,
        **_surroundings(views, place, tool_angle, None),
    }


def map_message(robot: Robot, place: Place, tool_angle: float | None) -> Message:
    """Describe where each branch has a pose, and its seams, in the plane of a target."""
    if (found := Survey(views_of(robot), place.plane, tool_angle).map()) is None:
        return {'type': 'map', 'too_slow': True}
    return {
        'type': 'map',
        'regions': {name: _lines(loops) for name, loops in found.regions.items()},
        'seams': {name: _lines(lines) for name, lines in found.seams.items()},
    }


def ray_message(robot: Robot, place: Place, tool_angle: float | None) -> Message:
    """Describe the joint angles on the line from the arm's first joint through a target."""
    branches = Survey(views_of(robot), place.plane, tool_angle).ray(cmath.phase(place.side))
    curves = []
    for i, joint in (robot.turning[n] for n in charted(len(robot.turning))):
        a, b = ([part[:, [0, i + 1]].tolist() for part in parts] for parts in branches)
        curves.append({'name': joint.name, 'a': a, 'b': b, 'limits': charted_limits(joint)})
    return {'type': 'ray', 'reach': robot.arm.max_reach, 'curves': curves}


def switch_message(robot: Robot, x: float, y: float, branch: Branch) -> Message:
    """Film the planner's motion from one branch to the other at a target, with no obstacles."""
    views = views_of(robot)
    return Motions(views).switch(views.place(x, y), None, branch)


def _surroundings(
    views: Views, place: Place, tool_angle: float | None, pose: Array | None
) -> Message:
    """Describe what the page shows of a target whether or not it has a pose."""
    robot = views.robot
    view: Message = {'place': _as_request(views, place), 'side': _xy(place.side)}
    if robot.turret:
        reversible = views.is_reversible(place.plane)
        if pose is None:
            is_turned_round = reversible and place.side.real < views.axis
        else:
            is_turned_round = abs(wrap(float(robot.mount_value(pose)) - place.plane)) > math.pi / 2
        view |= {
            'above': _xy(complex(views.from_above(place.point))),
            'level': _lines(views.level(place.side.imag)),
            'reversible': reversible,
            'behind': bool(is_turned_round),
        }
    is_paper = has_paper_pair(robot) and tool_angle is None
    return {
        'radius': min(math.hypot(*_xy(place.side)), 1e300),
        'view': view,
        'paper': is_paper,
        'held_angle': tool_angle,
    }


def _as_request(views: Views, place: Place) -> Message:
    """Return a place as the page would ask for it."""
    x, y = _xy(place.side)
    if not views.robot.turret:
        return {'x': x, 'y': y}
    ahead = views.lifted(complex(views.axis + views.extent, y), place.plane)
    return {'x': x, 'y': y, 'toward': _xy(complex(views.from_above(ahead)))}


def _xy(point: complex) -> tuple[float, float]:
    return point.real, point.imag


def _lines(lines: Iterable[Points]) -> list[list[list[float]]]:
    return [as_xy(line).tolist() for line in lines]


def _rounded(angles: Array) -> list[list[float]]:
    return angles.round(4).tolist()
