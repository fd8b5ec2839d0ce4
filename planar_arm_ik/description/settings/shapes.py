"""The parameters of a node's scene.

Obstacles are lines of text, since a ROS parameter can hold a list of text but not of records.
"""

from __future__ import annotations

import math
import shlex
from dataclasses import dataclass

from ...collision.scene import Scene
from ...collision.shapes import Circle, Polygon, number
from ...collision.solid.shapes import Box, Cylinder, Mesh, Solid, Sphere
from ...collision.solid.solids import Solids
from ...errors import DescriptionError
from ...kinematics import quaternions
from ..solids.loader import load_solids
from ..solids.mesh_paths import find_mesh
from ..urdf.writer import write_urdf
from .arm import ArmSettings
from .declaration import blaming, setting

_FORMS = (
    "write 'circle NAME X Y RADIUS' or 'polygon NAME X1 Y1 X2 Y2 X3 Y3 ...', "
    'with spaces and no commas'
)
#: What follows each solid's centre.
_SIZES = {
    'box': 'SIZE_X SIZE_Y SIZE_Z',
    'sphere': 'RADIUS',
    'cylinder': 'RADIUS LENGTH',
    'mesh': 'SCALE',
}


@dataclass(frozen=True, kw_only=True)
class SceneSettings(ArmSettings):
    """What the nodes that command the arm keep it clear of."""

    obstacles: tuple[str, ...] = setting(
        (),
        "Shapes, each as 'circle NAME X Y RADIUS' or 'polygon NAME X1 Y1 X2 Y2 X3 Y3 ...' in the "
        "arm's plane, or as a box, sphere, cylinder or mesh. In metres; the name is optional.",
    )
    link_radius: float = setting(
        0.0, 'Half the width of a link, in metres, for collision checks.', bounds=(0, 1e6)
    )
    self_collision: bool = setting(False, 'Keep the links from touching each other.')
    floor: float = setting(
        -math.inf, 'The height z, in the base frame, that the arm stays above; -inf is no floor.'
    )
    margin: float = setting(0.0, 'The room to keep round the links, in metres.', bounds=(0, 1e6))
    solids: bool = setting(
        False, "Check the URDF's collision shapes, and take markers in three dimensions."
    )
    srdf: str = setting('', 'The path or the XML of an SRDF, whose disabled pairs are not checked.')
    mesh_folder: str = setting(
        '', 'Where relative names of meshes start, and round which packages are looked for.'
    )

    def scene(self, urdf: str = '') -> Scene:
        """Return the obstacles, and the rules by which links collide.

        Give the ``urdf`` if it came on a topic, and not in these settings.
        """
        with blaming('obstacles'):
            shapes = [read_shape(text, self.mesh_folder) for text in self.obstacles]
        floor = None if self.floor == -math.inf else self.floor
        solids = self._solids(urdf) if self.solids else None
        rules = self.link_radius, self.self_collision, floor
        return Scene(shapes, *rules, solids=solids, margin=self.margin)

    def _solids(self, urdf: str) -> Solids:
        urdf = urdf or self.urdf or write_urdf(self.robot())
        with blaming('solids'):
            return load_solids(urdf, self.srdf, mesh_folder=self.mesh_folder)


def read_shape(text: str, mesh_folder: str = '') -> Circle | Polygon | Solid:
    """Return the shape that a line describes. A name is optional, and starts with a letter."""
    kind, *words = text.split() or ['']
    if kind in _SIZES:
        return _read_solid(text, mesh_folder)
    name = _take_name(words)
    if kind not in ('circle', 'polygon'):
        raise DescriptionError(
            f'{text!r:.80} is not a shape; {_FORMS}; or start with box, sphere, cylinder or mesh'
        )
    numbers = _numbers(words, text, _FORMS)
    if len(numbers) != 3 if kind == 'circle' else len(numbers) % 2:
        raise DescriptionError(f'{text!r:.80} has {len(numbers)} numbers; {_FORMS}')
    if kind == 'circle':
        return Circle((numbers[0], numbers[1]), numbers[2], name)
    return Polygon(tuple(zip(numbers[::2], numbers[1::2], strict=True)), name)


def _read_solid(text: str, mesh_folder: str) -> Solid:
    try:
        kind, *words = shlex.split(text)
    except ValueError:
        raise DescriptionError(f'{text!r:.80} has an open quote; close it') from None
    file, count = words.pop() if words and kind == 'mesh' else '', len(_SIZES[kind].split())
    form = f"write '{kind} NAME X Y Z {_SIZES[kind]} [ROLL PITCH YAW]{' FILE' * (kind == 'mesh')}'"
    name, numbers = _take_name(words), _numbers(words, text, form)
    if len(numbers) - count not in (3, 6):
        raise DescriptionError(
            f'{text!r:.80} is not a shape: it has {len(numbers)} numbers; {form}'
        )
    x, y, z, *sizes = numbers[: 3 + count]
    turn = 0.0, 0.0, 0.0, 1.0
    axes = (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0)
    for axis, angle in zip(axes, numbers[3 + count :], strict=False):
        turn = quaternions.product(quaternions.about(axis, number(angle, 'an angle')), turn)
    if kind == 'box':
        return Box((x, y, z), (sizes[0], sizes[1], sizes[2]), turn, name)
    if kind == 'sphere':
        return Sphere((x, y, z), sizes[0], turn, name)
    if kind == 'cylinder':
        return Cylinder((x, y, z), sizes[0], sizes[1], turn, name)
    return Mesh(find_mesh(file, mesh_folder), (x, y, z), turn, name, scale=sizes[0])


def _take_name(words: list[str]) -> str:
    return words.pop(0) if words and words[0][:1].isalpha() and not _is_number(words[0]) else ''


def _numbers(words: list[str], text: str, advice: str) -> list[float]:
    if (odd := next((word for word in words if not _is_number(word)), None)) is not None:
        raise DescriptionError(f'{odd!r:.40} in {text!r:.80} is not a number; {advice}')
    return [float(word) for word in words]


def _is_number(word: str) -> bool:
    try:
        float(word)
    except ValueError:
        return False
    return '_' not in word
