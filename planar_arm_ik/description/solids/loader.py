"""Read the collision elements of a URDF."""

from __future__ import annotations

import os
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from xml.etree.ElementTree import Element

from ...collision.solid.mesh_files import check_count
from ...collision.solid.shapes import Box, Cylinder, Mesh, Quaternion, Solid, Sphere, Vector
from ...collision.solid.solids import Solids
from ...errors import DescriptionError, InvalidSceneError, PlanarArmError
from ...kernel.numeric import Array
from ...kinematics import quaternions
from ...kinematics.forward import KinematicChain
from ...kinematics.robot import Robot
from ...spelling import spell
from ..urdf.document import find_xacro, parse, read_urdf
from ..urdf.link_frames import link_frames
from ..urdf.side_joints import MOVABLE
from ..urdf.tree import Tree, UrdfJoint
from .mesh_paths import find_mesh
from .srdf import disabled_pairs

MAX_ELEMENTS = 2000
#: A URDF may give a plate no thickness, and a shape must have some.
_THINNEST = 1e-9
#: The attributes of each primitive, and how many numbers each holds.
_SIZES = {
    'box': {'size': 3},
    'sphere': {'radius': 1},
    'cylinder': {'radius': 1, 'length': 1},
    'capsule': {'radius': 1, 'length': 1},
}


def load_solids(
    source: str | bytes | os.PathLike[str],
    srdf: str | bytes | os.PathLike[str] | None = None,
    *,
    mesh_folder: str | os.PathLike[str] | None = None,
    hold: Mapping[str, float] | None = None,
    xacro_args: Mapping[str, object] | None = None,
) -> Solids:
    """Load the shapes of a robot's links, for ``Scene(solids=...)``.

    Args:
        source: the path of a URDF or xacro file, or its XML.
        srdf: the path of an SRDF, or its XML. The pairs that it disables are not checked.
        mesh_folder: where relative names of meshes start, and round which packages are looked
            for. By default, the URDF's folder.
        hold: values for joints that the robot does not list, such as a gripper's.
        xacro_args: as for ``load_urdf``.

    Raises:
        DescriptionError: with the name of the link and the mesh that cannot be read.
    """
    root = parse(read_urdf(source, xacro_args))
    if piece := find_xacro(root):
        raise DescriptionError(f'the URDF has unexpanded xacro, {piece}; run xacro on it first')
    tree, count = Tree(root), len(root.findall('link/collision'))
    if count > MAX_ELEMENTS:
        raise DescriptionError(
            f'the URDF has {count} collision elements, and the limit is {MAX_ELEMENTS}; merge some'
        )
    if not mesh_folder and not isinstance(source, bytes) and '<' not in os.fspath(source):
        mesh_folder = Path(source).expanduser().resolve().parent
    disabled = disabled_pairs(srdf, tree.links) if srdf else set()
    reader = _Reader(mesh_folder)
    shapes = {link.attrib['name']: reader.shapes(link) for link in root.findall('link')}
    if not any(shapes.values()):
        raise DescriptionError(
            'the URDF has no <collision> shapes; add some, or do without solids and give the links '
            f'a width with {spell("link_radius")}'
        )
    free = [joint for joint in tree.above.values() if joint.element.find('mimic') is None]
    joints = {joint.name: joint.kind for joint in free if joint.kind in MOVABLE}
    solids = Solids(shapes, partial(_frames, tree), joints, disabled)
    return solids if hold is None else solids.holding(hold)


def _frames(tree: Tree, robot: Robot, hold: Mapping[str, float]) -> KinematicChain:
    known = {*tree.links, *(joint.name for joint in tree.above.values())}
    for name in robot.base_link, robot.tip_link, *robot.joint_names:
        # In a node, the base's name may have a tf prefix.
        if not any(f'/{name}'.endswith(f'/{other}') for other in known):
            raise InvalidSceneError(
                f'the solids are not those of this robot: their URDF has no {name!r}; '
                'load both from the same URDF'
            )
    return link_frames(tree, robot, hold)


class _Reader:
    """Reads each mesh file once, however many links use it."""

    def __init__(self, folder: str | os.PathLike[str] | None) -> None:
        self._folder, self._triangles = folder, 0
        self._meshes: dict[tuple[Path, Vector], Mesh] = {}

    def shapes(self, link: Element) -> list[Solid]:
        name = link.attrib['name']
        try:
            return [shape for part in link.findall('collision') for shape in self._read(part, name)]
        except PlanarArmError as error:
            # UrdfJoint reads the numbers, and takes what it reads for a joint.
            reason = str(error).removeprefix(f'joint {name!r} ')
            joiner = ': ' if reason == str(error) else ' '
            raise DescriptionError(f'link {name!r}{joiner}{reason}') from None

    def _read(self, collision: Element, link: str) -> list[Solid]:
        shapes = collision.findall('geometry/*')
        if len(shapes) != 1:
            raise DescriptionError(
                f'a <collision> has {len(shapes)} shapes in its <geometry>; give it one'
            )
        origin, tag = UrdfJoint(link, '', '', '', collision).origin(), shapes[0].tag
        holder = Element('geometry')
        holder.append(Element(kind := tag.rpartition(':')[2], shapes[0].attrib))
        numbers = partial(UrdfJoint(link, '', '', '', holder).numbers, kind)
        centre, turn = _vector(origin[:3, 3]), quaternions.from_matrix(origin)
        if kind == 'mesh':
            scale = shapes[0].get('scale', '').split()
            x, y, z = (
                numbers('scale', (1.0,)) * 3 if len(scale) == 1 else numbers('scale', (1,) * 3)
            )
            return [self._mesh(shapes[0].get('filename', ''), (x, y, z), centre, turn)]
        if kind not in _SIZES:
            raise DescriptionError(f'<{tag:.40}> is not a shape; use box, sphere, cylinder or mesh')
        if missing := [key for key in _SIZES[kind] if not shapes[0].get(key, '').strip()]:
            raise DescriptionError(f'a <{kind}> has no {missing[0]}; give it one')
        sizes = [n for key, count in _SIZES[kind].items() for n in numbers(key, (0.0,) * count)]
        if not any(sizes):  # a link that only joins two joints
            return []
        sizes = [size or _THINNEST for size in sizes]
        if kind == 'box':
            return [Box(centre, (sizes[0], sizes[1], sizes[2]), turn)]
        if kind == 'sphere':
            return [Sphere(centre, sizes[0])]
        radius, length = sizes
        ends = [origin[:3] @ [0, 0, z / 2, 1] for z in (-length, length) if kind == 'capsule']
        return [Cylinder(centre, radius, length, turn), *(Sphere(_vector(e), radius) for e in ends)]

    def _mesh(self, name: str, scale: Vector, centre: Vector, turn: Quaternion) -> Mesh:
        if not name.strip():
            raise DescriptionError('a <mesh> has no filename; give it one')
        key = find_mesh(name, self._folder), scale
        if key not in self._meshes:
            self._meshes[key] = Mesh(key[0], scale=scale)
        self._triangles += len(self._meshes[key].triangles)
        check_count(self._triangles, 'with this link, the robot')
        return Mesh(self._meshes[key], centre, turn)


def _vector(values: Array) -> Vector:
    x, y, z = values.tolist()
    return x, y, z
