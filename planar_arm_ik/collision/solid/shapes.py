"""Boxes, spheres, cylinders and meshes.

Each lies in the base frame, or in the tool's if it is carried. An ``orientation`` is a quaternion
``(x, y, z, w)``. Messages call a shape by its ``name``, if it has one.
"""

from __future__ import annotations

import math
import os
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import ClassVar, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ...errors import InvalidSceneError
from ...kernel.numeric import Array
from ...kinematics import quaternions
from ..shapes import number
from . import hull_tree
from .hull_tree import HullTree
from .mesh_files import checked, read_triangles
from .mesh_tree import mesh_tree

Vector: TypeAlias = tuple[float, float, float]
Quaternion: TypeAlias = tuple[float, float, float, float]
UNTURNED = 0.0, 0.0, 0.0, 1.0


class _Placed:
    """What all four share."""

    kind: ClassVar[str]
    centre: Vector
    orientation: Quaternion
    name: str

    def __post_init__(self) -> None:
        if not isinstance(self.name, str):
            raise InvalidSceneError(
                f'the name of a {self.kind} must be text, not {self.name!r:.40}'
            )
        if isinstance(self.orientation, str):
            raise InvalidSceneError(f'name the {self.kind} by a keyword: name={self.orientation!r}')
        self._set('centre', self._numbers('centre', 'xyz'))
        rotation = self._numbers('orientation', 'xyzw')
        if not (length := math.hypot(*rotation)):
            raise InvalidSceneError(
                f'the orientation of {self._called} is all zeros; give (0, 0, 0, 1) for no rotation'
            )
        if abs(length - 1) > 1e-12:
            rotation = tuple(value / length for value in rotation)
        self._set('orientation', rotation)

    def __str__(self) -> str:
        return self.name or 'the {} at ({:.6g}, {:.6g}, {:.6g})'.format(self.kind, *self.centre)

    @property
    def transform(self) -> Array:
        """The 4 x 4 transform from the shape's own frame."""
        transform = np.eye(4)
        transform[:3, :3], transform[:3, 3] = quaternions.to_matrix(self.orientation), self.centre
        return transform

    @property
    def _called(self) -> str:
        return f'{self.kind} {self.name!r:.80}' if self.name else f'a {self.kind}'

    def _numbers(self, attribute: str, letters: str) -> tuple[float, ...]:
        given, what = getattr(self, attribute), f'the {attribute} of {self._called}'
        try:
            values = tuple(zip(letters, given, strict=True))
        except (TypeError, ValueError):
            raise InvalidSceneError(
                f'{what} must be ({", ".join(letters)}), not {given!r:.60}'
            ) from None
        return tuple([number(value, f'{letter} of {what}') for letter, value in values])

    def _set_positive(self, attribute: str) -> None:
        what = f'the {attribute} of {self._called}'
        if (value := number(getattr(self, attribute), what)) <= 0:
            raise InvalidSceneError(f'{what} must be positive, not {value:g}')
        self._set(attribute, value)

    def _set(self, attribute: str, value: object) -> None:
        object.__setattr__(self, attribute, value)


@dataclass(frozen=True)
class Box(_Placed):
    """A box whose ``size`` is its whole length along each of its own axes."""

    kind = 'box'
    centre: Vector
    size: Vector
    orientation: Quaternion = UNTURNED
    name: str = ''

    def __post_init__(self) -> None:
        super().__post_init__()
        if min(size := self._numbers('size', 'xyz')) <= 0:
            raise InvalidSceneError(
                f'the size of {self._called} must be three positive lengths, not {size}'
            )
        self._set('size', size)

    @cached_property
    def tree(self) -> HullTree:
        """The shape, for the distance query."""
        half = [length / 2 for length in self.size]
        return hull_tree.primitive(hull_tree.BOX, self.transform, half, str(self))


@dataclass(frozen=True)
class Sphere(_Placed):
    """A ball."""

    kind = 'sphere'
    centre: Vector
    radius: float
    orientation: Quaternion = UNTURNED
    name: str = ''

    def __post_init__(self) -> None:
        super().__post_init__()
        self._set_positive('radius')

    @cached_property
    def tree(self) -> HullTree:
        """The shape, for the distance query."""
        return hull_tree.capsule(self.centre, self.radius, str(self))


@dataclass(frozen=True)
class Cylinder(_Placed):
    """A cylinder along its own z axis, with its ``centre`` half way, as in a URDF."""

    kind = 'cylinder'
    centre: Vector
    radius: float
    length: float
    orientation: Quaternion = UNTURNED
    name: str = ''

    def __post_init__(self) -> None:
        super().__post_init__()
        self._set_positive('radius')
        self._set_positive('length')

    @cached_property
    def tree(self) -> HullTree:
        """The shape, for the distance query."""
        half = self.radius, self.radius, self.length / 2
        return hull_tree.primitive(hull_tree.CYLINDER, self.transform, half, str(self))


@dataclass(frozen=True, eq=False)
class Mesh(_Placed):
    """A surface of triangles, which need not be convex. If it is closed, it is solid.

    Attributes:
        source: the path of an STL, OBJ or COLLADA file; or ``(vertices, faces)``; or an
            ``(n, 3, 3)`` array of triangles; or another mesh, to place it again at no cost.
        centre: where the origin of its own coordinates goes.
        scale: multiplies those coordinates: one number, or one for each axis.
    """

    kind = 'mesh'
    source: str | os.PathLike[str] | tuple[ArrayLike, ArrayLike] | Array | Mesh = field(repr=False)
    centre: Vector = (0.0, 0.0, 0.0)
    orientation: Quaternion = UNTURNED
    name: str = ''
    _: KW_ONLY
    scale: float | Vector = 1.0
    #: The ``(n, 3, 3)`` corners in its own frame, scaled.
    triangles: Array = field(init=False, repr=False)
    _own_tree: HullTree = field(init=False, repr=False)

    def __post_init__(self) -> None:
        source = self.source
        corners = source.triangles if isinstance(source, Mesh) else self._read()
        super().__post_init__()
        if not isinstance(self.scale, (tuple, list, np.ndarray)):
            self._set('scale', [self.scale] * 3)
        if not all(scale := self._numbers('scale', 'xyz')):
            raise InvalidSceneError(f'the scale of {self._called} is {scale}; it cannot be zero')
        self._set('scale', scale)
        if isinstance(source, Mesh) and scale == (1, 1, 1):
            triangles, tree = source.triangles, source._own_tree
        else:
            triangles = checked(corners * scale, self._called)
            tree, triangles.flags.writeable = mesh_tree(triangles), False
        self._set('triangles', triangles)
        self._set('_own_tree', tree)

    def __str__(self) -> str:
        file = self.file
        return (
            f'the mesh {os.path.basename(file[0])}' if file and not self.name else super().__str__()
        )

    @property
    def file(self) -> tuple[str, Array] | None:
        """The file that it comes from, if any, and the scale along each axis."""
        source, scale = self.source, np.array(self.scale)
        if isinstance(source, Mesh):
            file = source.file
            return file and (file[0], file[1] * scale)
        return (os.fspath(source), scale) if isinstance(source, (str, os.PathLike)) else None

    @property
    def tree(self) -> HullTree:
        """The shape, for the distance query."""
        return self._own_tree.moved(self.transform)._replace(names=(str(self),))

    def _read(self) -> Array:
        source = self.source
        if isinstance(source, (str, os.PathLike)):
            self._set('source', os.path.abspath(os.path.expanduser(source)))
            return read_triangles(source)
        try:
            if isinstance(source, tuple):
                vertices, faces = np.asarray(source[0], float), np.asarray(source[1])
                triangles = vertices[faces] if len(source) == 2 and faces.min() >= 0 else faces[:0]
            else:
                triangles = np.asarray(source, float)
            if triangles.shape[1:] == (3, 3):
                return triangles
        except (TypeError, ValueError, IndexError):
            pass
        raise InvalidSceneError(
            f'{self._called} needs the path of a file, or (vertices, faces) with three numbers of '
            f'vertices in each face, or an (n, 3, 3) array of triangles, not {source!r:.60}'
        )


Solid: TypeAlias = Box | Sphere | Cylinder | Mesh
