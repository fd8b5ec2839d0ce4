"""Keep markers as RViz does, and make the newest scene of them."""

from __future__ import annotations

import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from builtin_interfaces.msg import Time
from geometry_msgs.msg import Pose, Quaternion
from std_msgs.msg import Header
from visualization_msgs.msg import Marker

from ...collision.scene import MAX_SHAPES, Scene
from ...collision.shapes import Circle, Polygon
from ...collision.solid.shapes import Solid
from ...errors import DescriptionError, PlanarArmError
from ...kinematics.robot import Robot
from ..common.frames import Frames
from ..common.rigid import Rigid
from ..common.robot_node import RobotNode
from .fingers import Fingers
from .marker_shapes import MESHES, shadows_of, solids_of
from .tool_frames import tool_frames
from .topic import MarkerTopic
from .wire import Sent

#: A scene that took this many seconds to make is too old to act on, if a newer one has come.
MAX_LAG = 0.5
_BEHIND = (
    'the obstacles change faster than they can be read, so the newest are not known; '
    'send fewer markers, or send them less often'
)
_LOST = (
    'so many messages of obstacles came at once that some are lost; send DELETEALL, and all again'
)
_LATEST = 0, 0
_ORIGIN = Pose(orientation=Quaternion(w=1.0))


@dataclass
class _Entry:
    sent: Sent
    received: float
    shapes: tuple[Circle | Polygon | Solid, ...] = ()
    is_carried: bool = False
    basis: object = None  # what the shapes were made of: most publishers repeat their markers
    problem: str = ''

    @property
    def name(self) -> str:
        return 'marker {:.80}/{}'.format(*self.sent.key)

    @property
    def stamp(self) -> tuple[int, int]:
        """The time at which its frame counts."""
        return _LATEST if self.sent.frame_locked else self.sent.stamp


class Obstacles:
    """A node's scene: the ``fixed`` one of its parameters, with the markers on ``obstacles``.

    Markers are solids if the scene has ``solids`` or the arm a turret. Otherwise only meshes are,
    and the others count by their shadows on the arm's plane.

    Args:
        node: the node that listens.
        robot: its robot.
        frames: its transforms.
        fixed: the scene without markers.
        on_change: called when markers arrive.
    """

    def __init__(
        self,
        node: RobotNode[Any],
        robot: Robot,
        frames: Frames,
        fixed: Scene,
        on_change: Callable[[], None] = lambda: None,
    ) -> None:
        #: Every obstacle that could be read.
        self.known = fixed
        self._node, self._robot, self._frames, self._fixed = node, robot, frames, fixed
        self._still_frames = {'', robot.base_link, *robot.fixed_links}
        self._is_flat = not (fixed.solids or robot.turret)
        self._tool_frames = (
            {} if self._is_flat else tool_frames(robot, fixed, node.settings.frame_prefix)
        )
        self._mesh_folder = getattr(node.settings, 'mesh_folder', '')
        self._fingers = fixed.solids and Fingers(node, robot, fixed.solids)
        self._entries: dict[tuple[str, int], _Entry] = {}
        #: The entries to look at again: they are new, or mortal, or their frames may move.
        self._watched: set[tuple[str, int]] = set()
        self._problem, self._changed, self._overflowed, self._has_news = '', False, False, False
        self._topic = MarkerTopic(node, self._receive, on_change)
        node.on_clock_reset(self._shift_lifetimes)

    def scene(self) -> Scene | str:
        """Return the scene as it is now, or why it is not known. It is rebuilt only on a change."""
        if not self._topic.catch_up():
            return _BEHIND
        began, self._has_news = time.monotonic(), False
        self._update()
        if time.monotonic() - began > MAX_LAG and (not self._topic.catch_up() or self._has_news):
            return _BEHIND
        return _LOST if self._topic.has_overflowed else self._problem or self.known

    def _receive(self, markers: list[Sent]) -> None:
        now, entries = self._node.seconds(), self._entries
        for sent in markers:
            if sent.action == Marker.DELETEALL:
                namespace = sent.key[0]
                for key in [key for key in entries if namespace in ('', key[0])]:
                    del entries[key]
                self._overflowed &= bool(namespace)
                if not namespace:
                    self._topic.start_afresh()
                self._changed = True
            elif sent.action == Marker.DELETE:
                self._changed |= entries.pop(sent.key, None) is not None
            elif entry := entries.get(sent.key):
                entry.sent, entry.received = sent, now
                entry.basis = None if entry.problem else entry.basis  # its file may be mended
                self._watched.add(sent.key)
            elif len(entries) < MAX_SHAPES:
                entries[sent.key] = _Entry(sent, now)
                self._watched.add(sent.key)
            else:
                self._overflowed = self._changed = True
        self._watched &= entries.keys()
        self._has_news = True

    def _shift_lifetimes(self, old_time: float) -> None:
        now = self._node.seconds()
        for entry in self._entries.values():
            entry.received = now - max(old_time - entry.received, 0.0)

    def _update(self) -> None:
        now = self._node.seconds()
        frames: dict[tuple[str, tuple[int, int]], Rigid] = {}
        for key in list(self._watched):
            entry = self._entries[key]
            if 0 < entry.sent.lifetime <= now - entry.received:
                del self._entries[key]
                self._watched.remove(key)
                self._changed = True
            elif self._place(entry, frames) and entry.sent.lifetime <= 0:
                self._watched.remove(key)
        if self._fingers and (solids := self._fingers.solids()) is not self._fixed.solids:
            self._fixed, self._changed = replace(self._fixed, solids=solids), True
        if self._changed:
            self._changed, self._problem = False, self._rebuild()

    def _place(self, entry: _Entry, frames: dict[tuple[str, tuple[int, int]], Rigid]) -> bool:
        """Bring an entry's shapes up to date, and return whether they will stay so."""
        sent, before = entry.sent, (entry.basis, entry.problem)
        tool, follows = self._tool_frames.get(sent.frame.removeprefix('/')), entry.stamp == _LATEST
        entry.is_carried = bool(tool and (tool.is_tip or follows))
        is_still = entry.is_carried or sent.frame in self._still_frames
        when = sent.frame, _LATEST if is_still else entry.stamp
        try:
            if sent.action != Marker.ADD:
                raise DescriptionError(f'its action is {sent.action}; use ADD')
            if not entry.is_carried and when not in frames:
                frames[when] = self._look_up(*when)
            frame = tool.place if tool and entry.is_carried else frames[when]
        except PlanarArmError as error:
            entry.basis, entry.shapes, entry.problem = None, (), str(error)
        else:
            if (basis := (frame, sent.form, entry.is_carried)) != entry.basis:
                entry.basis = basis
                self._shape(entry, frame)
        self._changed |= (entry.basis, entry.problem) != before
        return entry.basis is not None and (is_still or not follows)

    def _shape(self, entry: _Entry, frame: Rigid) -> None:
        form, entry.problem = entry.sent.form, ''
        try:
            if self._is_flat and form.kind not in MESHES:
                entry.shapes = shadows_of(form, frame, entry.name, self._robot.plane)
            else:
                entry.shapes = solids_of(form, frame, entry.name, self._mesh_folder)
        except PlanarArmError as error:
            entry.shapes, entry.problem = (), str(error)

    def _look_up(self, frame: str, stamp: tuple[int, int]) -> Rigid:
        header = Header(frame_id=frame, stamp=Time(sec=stamp[0], nanosec=stamp[1]))
        return Rigid(*self._frames.pose(header, _ORIGIN))

    def _rebuild(self) -> str:
        entries, fixed, known = self._entries.values(), self._fixed, self.known
        shapes = *fixed.shapes, *(s for e in entries if not e.is_carried for s in e.shapes)
        held = (s for e in entries if e.is_carried for s in e.shapes if isinstance(s, Solid))
        carried = *fixed.carried, *held
        try:
            if (shapes, carried, fixed.solids) != (known.shapes, known.carried, known.solids):
                scene = replace(fixed, shapes=shapes, carried=carried)
                scene.clearance(self._robot, self._robot.home)  # refuses what the robot can't take
                self.known = scene
        except PlanarArmError as error:
            names = ', '.join(entry.name for entry in entries)
            return f'the obstacles cannot be used ({names:.100}): {error}'
        if self._overflowed:
            return f'there were over {MAX_SHAPES} obstacle markers; send DELETEALL, and then fewer'
        if bad := next((entry for entry in entries if entry.problem), None):
            return f'the obstacle {bad.name} cannot be read: {bad.problem}; or delete it'
        return ''
