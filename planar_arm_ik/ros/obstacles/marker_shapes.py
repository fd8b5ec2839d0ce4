"""The shapes that one marker stands for."""

from __future__ import annotations

import math

import numpy as np
from visualization_msgs.msg import Marker

from ...collision.scene import MAX_SHAPES
from ...collision.shapes import Circle, Polygon
from ...errors import DescriptionError
from ...kinematics.plane import Plane
from ..common.rigid import Rigid, normalised, product
from . import shadows
from .wire import Form

_SHADOWS = {
    Marker.CUBE: shadows.cube,
    Marker.CUBE_LIST: shadows.cube,
    Marker.CYLINDER: shadows.cylinder,
    Marker.SPHERE: shadows.sphere,
    Marker.SPHERE_LIST: shadows.sphere,
}
_LISTS = (Marker.CUBE_LIST, Marker.SPHERE_LIST)
_OTHERS = 'ARROW LINE_STRIP LINE_LIST POINTS TEXT_VIEW_FACING MESH_RESOURCE TRIANGLE_LIST'
_TYPE_NAMES = {getattr(Marker, name): name for name in _OTHERS.split()}
_AXES = (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0)


def shadows_of(form: Form, frame: Rigid, name: str, plane: Plane) -> tuple[Circle | Polygon, ...]:
    """Return a marker's shadows on the arm's plane, given its frame in the base frame."""
    place = _checked_place(form, frame)
    turned = [Rigid(rotation=place.rotation).move(axis) for axis in _AXES]
    axes = np.array([plane.x_axis, plane.y_axis]) @ np.transpose(turned) * form.scale
    centres = (np.array(plane.project(*place.move(offset))[:2]) for offset in _offsets(form))
    with np.errstate(all='ignore'):  # a shape refuses what is not finite
        return tuple(_SHADOWS[form.kind](centre, axes, name) for centre in centres)


def _offsets(form: Form) -> list[tuple[float, float, float]]:
    if form.kind not in _LISTS:
        return [(0.0, 0.0, 0.0)]
    if len(form.points) > 24 * MAX_SHAPES:
        raise DescriptionError(f'it has over {MAX_SHAPES} points; send fewer')
    return [(x, y, z) for x, y, z in np.frombuffer(form.points, '<f8').reshape(-1, 3).tolist()]


def _checked_place(form: Form, frame: Rigid) -> Rigid:
    if form.kind not in _SHADOWS:
        kind = _TYPE_NAMES.get(form.kind, form.kind)
        raise DescriptionError(f'its type is {kind}; make it a cube, a cylinder or a sphere')
    if not all(0 < size < 1e9 for size in form.scale):
        raise DescriptionError(
            'its scale is ({:g}, {:g}, {:g}); give three positive sizes'.format(*form.scale)
        )
    (x, y, z), (i, j, k, w) = form.position, form.orientation
    turn = normalised((i, j, k, w)) if any(form.orientation) else Rigid().rotation  # as in RViz
    place = Rigid(frame.move((x, y, z)), product(frame.rotation, turn))
    if not (all(map(math.isfinite, place.origin)) and math.hypot(*place.rotation) > 0):
        raise DescriptionError('its pose is not finite; give it numbers')
    return place
