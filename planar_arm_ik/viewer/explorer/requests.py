"""Read what a page asks for. Anything can arrive here, so everything is checked and bounded."""

from __future__ import annotations

import math
from typing import Any, TypeAlias

from ...collision.scene import Scene
from ...collision.shapes import Circle, Polygon
from ...errors import InvalidSceneError, InvalidTargetError
from ...ideal.arm import Branch
from ...kinematics.plane import Point
from ..views import Place, Views

Message: TypeAlias = dict[str, Any]

MAX_SHAPES = 20
MAX_CORNERS = 30
MAX_DRAWN_POINTS = 1000


def read_place(request: Message, views: Views) -> Place:
    """Return the target at ``x`` and ``y`` of the side view, or over ``toward`` from above."""
    x, y, toward = request.get('x'), request.get('y'), request.get('toward')
    if toward is not None and not (_are_numbers(toward) and len(toward) == 2):
        raise InvalidTargetError("a target's toward must be two finite numbers")
    if not _are_numbers([y] if x is None and toward and views.robot.turret else [x, y]):
        raise InvalidTargetError('a target needs x and y, as finite numbers')
    return views.place(x, request['y'], complex(*toward) if toward else None)


def read_drawn_path(request: Message, views: Views) -> list[Point]:
    """Return a path that was drawn in one view. What that view cannot show is as at the target."""
    points = request.get('points')
    if not (isinstance(points, list) and 1 <= len(points) <= MAX_DRAWN_POINTS):
        raise InvalidTargetError(f'a drawn path needs 1 to {MAX_DRAWN_POINTS} points')
    if not all(_are_numbers(point) and len(point) == 2 for point in points):
        raise InvalidTargetError('each point of a path must be two finite numbers')
    target = read_place(request, views)
    if request.get('view') == 'above' and views.robot.turret:
        return [views.place(None, target.side.imag, complex(*point)).point for point in points]
    return [views.lifted(complex(*point), target.plane) for point in points]


def read_tool_angle(request: Message) -> float | None:
    """Return the tool angle, if one is asked for."""
    angle = request.get('tool_angle')
    if angle is not None and not _are_numbers([angle]):
        raise InvalidTargetError('a tool angle must be a finite number')
    return angle


def read_branch(request: Message) -> Branch:
    """Return the branch that the page has on top."""
    return 'b' if request.get('branch') == 'b' else 'a'


def read_progress(request: Message) -> float:
    """Return how much of the last motion the page has shown, from 0 to 1."""
    progress = request.get('progress', 1.0)
    return min(max(progress, 0.0), 1.0) if _are_numbers([progress]) else 1.0


def read_scene(request: Message) -> Scene:
    """Return the obstacles. Each is named by its kind and its number, as the page shows it."""
    circles, polygons = request.get('circles', []), request.get('polygons', [])
    if not (isinstance(circles, list) and isinstance(polygons, list)):
        raise InvalidSceneError('circles and polygons must be lists')
    if len(circles) + len(polygons) > MAX_SHAPES:
        raise InvalidSceneError(f'the explorer takes up to {MAX_SHAPES} obstacles; delete some')
    shapes: list[Circle | Polygon] = []
    for number, values in enumerate(circles, 1):
        if not (_are_numbers(values) and len(values) == 3):
            raise InvalidSceneError(f'circle {number} needs three numbers: x, y and the radius')
        shapes.append(Circle((values[0], values[1]), values[2], f'circle {number}'))
    for number, values in enumerate(polygons, 1):
        if not (_are_numbers(values) and len(values) in range(6, 2 * MAX_CORNERS + 1, 2)):
            raise InvalidSceneError(
                f'polygon {number} needs the x and y of 3 to {MAX_CORNERS} corners, as numbers'
            )
        corners = tuple(zip(values[::2], values[1::2], strict=True))
        shapes.append(Polygon(corners, f'polygon {number}'))
    radius, floor = _optional(request, 'link_radius'), _optional(request, 'floor')
    return Scene(shapes, radius or 0.0, request.get('self_collision') is True, floor)


def _are_numbers(values: object) -> bool:
    return isinstance(values, list) and all(
        isinstance(value, float) and math.isfinite(value) for value in values
    )


def _optional(request: Message, name: str) -> float | None:
    """Return the number in a text field, or None if it is empty."""
    text = request.get(name, '')
    try:
        return None if text == '' else float(text)
    except (TypeError, ValueError):
        raise InvalidSceneError(f'{name} must be a number, not {text!r:.40}') from None
