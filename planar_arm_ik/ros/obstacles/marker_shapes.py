"""The shapes that one marker stands for: solids, or their shadows on the arm's plane."""

from __future__ import annotations

import math
from weakref import WeakValueDictionary

import numpy as np
from visualization_msgs.msg import Marker

from ...collision.scene import MAX_SHAPES
from ...collision.shapes import Circle, Polygon
from ...collision.solid.shapes import Box, Cylinder, Mesh, Solid, Sphere
from ...description.solids.mesh_paths import find_mesh
from ...errors import DescriptionError
from ...kernel.numeric import Array
from ...kinematics.plane import Plane, Point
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
_LISTS = Marker.CUBE_LIST, Marker.SPHERE_LIST
MESHES = Marker.MESH_RESOURCE, Marker.TRIANGLE_LIST
_TYPE_NAMES = {
    getattr(Marker, name): name
    for name in ('ARROW', 'LINE_STRIP', 'LINE_LIST', 'POINTS', 'TEXT_VIEW_FACING')
}
_AXES = (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0)
_SIDES = 32  # of the mesh round an ellipsoid, whose corners are then 1% outside it
#: The meshes in use, so that one that only moves is not read again.
_MESHES: WeakValueDictionary[object, Mesh] = WeakValueDictionary()


def shadows_of(form: Form, frame: Rigid, name: str, plane: Plane) -> tuple[Circle | Polygon, ...]:
    """Return a marker's shadows on the arm's plane, given its frame in the base frame."""
    place = _checked_place(form, frame)
    turned = [Rigid(rotation=place.rotation).move(axis) for axis in _AXES]
    axes = np.array([plane.x_axis, plane.y_axis]) @ np.transpose(turned) * form.scale
    centres = (np.array(plane.project(*centre)[:2]) for centre in _centres(form, place))
    with np.errstate(all='ignore'):  # a shape refuses what is not finite
        return tuple(_SHADOWS[form.kind](centre, axes, name) for centre in centres)


def solids_of(form: Form, frame: Rigid, name: str, mesh_folder: str) -> tuple[Solid, ...]:
    """Return a marker's solids, given its frame in the base's or the tool's."""
    place = _checked_place(form, frame)
    (x, y, z), turn, centres = form.scale, place.rotation, _centres(form, place)
    if form.kind in (Marker.CUBE, Marker.CUBE_LIST):
        return tuple(Box(centre, (x, y, z), turn, name) for centre in centres)
    if form.kind == Marker.CYLINDER and x == y:
        return (Cylinder(place.origin, x / 2, z, turn, name),)
    if form.kind in (Marker.SPHERE, Marker.SPHERE_LIST) and x == y == z:
        return tuple(Sphere(centre, x / 2, turn, name) for centre in centres)
    mesh = _mesh(form, mesh_folder)
    return tuple(Mesh(mesh, centre, turn, name) for centre in centres)


def _mesh(form: Form, mesh_folder: str) -> Mesh:
    key: tuple[object, ...] = form.kind, form.scale, form.points
    if form.kind == Marker.MESH_RESOURCE:
        if not form.mesh:
            raise DescriptionError('it is a MESH_RESOURCE with no mesh_resource; name its file')
        path = find_mesh(form.mesh, mesh_folder)
        key = path, path.stat().st_mtime_ns, form.scale
    if (mesh := _MESHES.get(key)) is None:
        source = path if form.kind == Marker.MESH_RESOURCE else _triangles(form)
        mesh = _MESHES[key] = Mesh(source, scale=(form.scale[0], form.scale[1], form.scale[2]))
    return mesh


def _triangles(form: Form) -> Array:
    """Return a list's triangles, or those just outside a sphere or a cylinder of diameter 1."""
    if form.kind == Marker.TRIANGLE_LIST:
        points = np.frombuffer(form.points, '<f8').reshape(-1, 3)
        if len(points) % 3 or not len(points):
            raise DescriptionError(f'it has {len(points)} points; give three for each triangle')
        return points.reshape(-1, 3, 3)
    turns, out = np.arange(_SIDES + 1) * math.tau / _SIDES, 1 / math.cos(math.pi / _SIDES)
    radii, heights = np.array([0.0, 1.0, 1.0, 0.0]), np.array([-1.0, -1.0, 1.0, 1.0])
    if form.kind != Marker.CYLINDER:
        half = turns[: _SIDES // 2 + 1]
        radii, heights = out * np.sin(half), -out * np.cos(half)
    rings = out * np.outer(radii, np.exp(1j * turns))
    grid = np.dstack([rings.real, rings.imag, np.outer(heights, turns**0)]) / 2
    a, b, c, d = grid[:-1, :-1], grid[:-1, 1:], grid[1:, 1:], grid[1:, :-1]
    return np.stack([a, b, c, a, c, d], axis=2).reshape(-1, 3, 3)


def _centres(form: Form, place: Rigid) -> list[Point]:
    if form.kind not in _LISTS:
        return [place.origin]
    points = np.frombuffer(form.points, '<f8').reshape(-1, 3)
    if len(points) > MAX_SHAPES:
        raise DescriptionError(f'it has over {MAX_SHAPES} points; send fewer')
    return [place.move(point) for point in points.tolist()]


def _checked_place(form: Form, frame: Rigid) -> Rigid:
    if form.kind not in _SHADOWS and form.kind not in MESHES:
        kind = _TYPE_NAMES.get(form.kind, form.kind)
        raise DescriptionError(
            f'its type is {kind}; make it a cube, a cylinder, a sphere or a mesh'
        )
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
