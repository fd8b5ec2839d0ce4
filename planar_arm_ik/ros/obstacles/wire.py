"""Read a ``MarkerArray`` straight from its bytes.

rclpy makes a dozen objects of each marker, which at 200 markers and 30 Hz takes half a core.
No message can be skipped instead, since any one may add or delete an obstacle.
"""

from __future__ import annotations

from struct import Struct
from struct import error as StructError
from typing import NamedTuple

import numpy as np
from rclpy.serialization import deserialize_message
from visualization_msgs.msg import Marker, MarkerArray


class Form(NamedTuple):
    """What a marker looks like in its own frame."""

    kind: int
    position: tuple[float, ...]
    orientation: tuple[float, ...]
    scale: tuple[float, ...]
    points: bytes  # x, y and z of each, as doubles
    mesh: str


class Sent(NamedTuple):
    """The part of a marker that matters to an obstacle."""

    key: tuple[str, int]  # its namespace and id
    action: int
    frame: str
    stamp: tuple[int, int]
    lifetime: float
    frame_locked: bool
    form: Form


#: A marker's fields since Humble. Any other layout or encoding is left to rclpy.
_FIELDS = (
    'header ns id type action pose scale color lifetime frame_locked points colors '
    'texture_resource texture uv_coordinates text mesh_resource mesh_file '
    'mesh_use_embedded_materials'
)
_IS_KNOWN = ' '.join(Marker.get_fields_and_field_types()) == _FIELDS
_LITTLE_ENDIAN_CDR = b'\x00\x01'
_COUNT, _STAMP, _IDENTITY = Struct('<I'), Struct('<iI'), Struct('<3i')
_BODY = Struct('<10d16xiI?3xI')  # from the pose to the number of points
#: Bytes an item of each list and text from ``colors`` to ``text``. Zero is a plain integer.
_UNUSED = 16, 1, 0, 0, 1, 1, 1, 8, 1


def read_markers(data: bytes) -> list[Sent]:
    """Return the markers of a serialised ``MarkerArray``."""
    if _IS_KNOWN and data.startswith(_LITTLE_ENDIAN_CDR):
        try:
            return _unpacked(data[4:])
        except StructError:
            pass
    return [from_message(marker) for marker in deserialize_message(data, MarkerArray).markers]


def from_message(marker: Marker) -> Sent:
    """Return what :func:`read_markers` gives for one marker."""
    p, q, s, header = marker.pose.position, marker.pose.orientation, marker.scale, marker.header
    points = np.array([(point.x, point.y, point.z) for point in marker.points], '<f8').tobytes()
    place = (p.x, p.y, p.z), (q.x, q.y, q.z, q.w), (s.x, s.y, s.z)
    return Sent(
        (marker.ns, marker.id),
        marker.action,
        header.frame_id,
        (header.stamp.sec, header.stamp.nanosec),
        marker.lifetime.sec + 1e-9 * marker.lifetime.nanosec,
        marker.frame_locked,
        Form(marker.type, *place, points, marker.mesh_resource),
    )


def _unpacked(data: bytes) -> list[Sent]:
    """Read CDR, in which each number starts at a multiple of its own size."""
    markers, at = [], 4
    for _ in range(_COUNT.unpack_from(data)[0]):
        stamp = _STAMP.unpack_from(data, at)
        frame, at = _text(data, at + _STAMP.size)
        namespace, at = _text(data, at)
        number, kind, action = _IDENTITY.unpack_from(data, at)
        at = (at + _IDENTITY.size + 7) & -8
        body = _BODY.unpack_from(data, at)
        seconds, nanoseconds, locked, count = body[10:]
        at += _BODY.size
        points = data[at : at + 24 * count]
        at = _skip(data, at + 24 * count, _UNUSED)
        mesh, at = _text(data, at)
        at = _skip(data, at, (1,))  # the name of mesh_file, then its data and the last flag
        at = (at + 4 + _COUNT.unpack_from(data, at)[0] + 1 + 3) & -4
        form = Form(kind, body[:3], body[3:7], body[7:10], points, mesh)
        lifetime = seconds + 1e-9 * nanoseconds
        markers.append(Sent((namespace, number), action, frame, stamp, lifetime, locked, form))
    return markers


def _text(data: bytes, at: int) -> tuple[str, int]:
    end = at + 4 + _COUNT.unpack_from(data, at)[0]
    return data[at + 4 : end - 1].decode(errors='replace'), (end + 3) & -4


def _skip(data: bytes, at: int, item_sizes: tuple[int, ...]) -> int:
    for size in item_sizes:
        at = (at + 4 + size * _COUNT.unpack_from(data, at)[0] + 3) & -4
    return at
