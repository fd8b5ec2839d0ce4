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
from ...collision.shapes import Shape
from ...errors import DescriptionError, PlanarArmError
from ...kinematics.robot import Robot
from ..common.frames import Frames
from ..common.rigid import Rigid
from ..common.robot_node import RobotNode
from .marker_shapes import shadows_of
from .topic import MarkerTopic
from .wire import Sent

#: A scene that took this many seconds to make is too old to act on, if a newer one has come.
MAX_LAG = 0.5
_BEHIND = (
    'the obstacles change faster than they can be read, so the newest are not known; '
    'send fewer markers, or send them less often'
)
_LATEST = 0, 0
_ORIGIN = Pose(orientation=Quaternion(w=1.0))


@dataclass
class _Entry:
    sent: Sent
    received: float
    shapes: tuple[Shape, ...] = ()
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
        return self._problem or self.known

    def _receive(self, markers: list[Sent]) -> None:
        now, entries = self._node.seconds(), self._entries
        for sent in markers:
            if sent.action == Marker.DELETEALL:
                namespace = sent.key[0]
                for key in [key for key in entries if namespace in ('', key[0])]:
                    del entries[key]
                self._overflowed &= bool(namespace)
                self._changed = True
            elif sent.action == Marker.DELETE:
                self._changed |= entries.pop(sent.key, None) is not None
            elif entry := entries.get(sent.key):
                entry.sent, entry.received = sent, now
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
        if self._changed:
            self._changed, self._problem = False, self._rebuild()

    def _place(self, entry: _Entry, frames: dict[tuple[str, tuple[int, int]], Rigid]) -> bool:
        """Bring an entry's shapes up to date, and return whether they will stay so."""
        sent, before = entry.sent, (entry.basis, entry.problem)
        is_still = sent.frame in self._still_frames
        when = sent.frame, _LATEST if is_still else entry.stamp
        try:
            if sent.action != Marker.ADD:
                raise DescriptionError(f'its action is {sent.action}; use ADD')
            if when not in frames:
                frames[when] = self._look_up(*when)
            if (basis := (frames[when], sent.form)) != entry.basis:
                entry.shapes = shadows_of(sent.form, frames[when], entry.name, self._robot.plane)
            entry.basis, entry.problem = basis, ''
        except PlanarArmError as error:
            entry.basis, entry.shapes, entry.problem = None, (), str(error)
        self._changed |= (entry.basis, entry.problem) != before
        return not entry.problem and (is_still or entry.stamp != _LATEST)

    def _look_up(self, frame: str, stamp: tuple[int, int]) -> Rigid:
        header = Header(frame_id=frame, stamp=Time(sec=stamp[0], nanosec=stamp[1]))
        return Rigid(*self._frames.pose(header, _ORIGIN))

    def _rebuild(self) -> str:
        entries = self._entries.values()
        shapes = (*self._fixed.shapes, *(shape for entry in entries for shape in entry.shapes))
        try:
            if shapes != self.known.shapes:
                scene = replace(self._fixed, shapes=shapes)
                scene.clearance(self._robot, self._robot.home)  # a turret arm refuses shapes
                self.known = scene
        except PlanarArmError as error:
            names = ', '.join(entry.name for entry in entries)
            return f'the obstacles cannot be used ({names:.100}): {error}'
        if self._overflowed:
            return f'there were over {MAX_SHAPES} obstacle markers; send DELETEALL, and then fewer'
        if bad := next((entry for entry in entries if entry.problem), None):
            return f'the obstacle {bad.name} cannot be read: {bad.problem}; or delete it'
        return ''
