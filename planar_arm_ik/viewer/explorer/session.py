"""One page's conversation with the server: requests in, messages out."""

from __future__ import annotations

from typing import Protocol

import numpy as np

from ...collision.scene import Scene
from ...description.settings import ArmSettings
from ...errors import PlanarArmError, UnreachableError
from ...kernel.numeric import Array, wrap
from ...kinematics.plane import Point
from ...kinematics.robot import Robot
from ...kinematics.tracking import Tracker
from ..views import Place, poses_of, views_of
from . import arms, scene
from .motions import Motions
from .requests import (
    Message,
    read_branch,
    read_drawn_path,
    read_place,
    read_progress,
    read_scene,
    read_tool_angle,
)
from .uploads import Upload

#: The kinds of request, in the order in which waiting ones are served.
REQUESTS = ('arm', 'scene', 'target', 'upload', 'switch', 'move', 'path', 'ray', 'map', 'export')
#: Those that can take seconds. They run beside the others, in another thread.
SLOW_REQUESTS = ('switch', 'move', 'path', 'ray', 'map')


class Session:
    """What both modes share."""

    #: Whether :meth:`news` may have any.
    has_news = False

    def __init__(self) -> None:
        self._arm: tuple[ArmSettings, Robot] | None = None
        self._motions: Motions | None = None

    def greeting(self) -> Message:
        """Return the first message."""
        raise NotImplementedError

    def news(self) -> list[Message]:
        """Return what has happened without the page's asking."""
        return []

    def handle(self, request: Message) -> Message:
        """Answer one request. Bad input gets an error message, and changes nothing."""
        kind = request['type']
        try:
            reply: Message = getattr(self, f'_on_{kind}')(request)
        except PlanarArmError as error:
            reply = {'type': 'error', 'message': str(error)}
        return {**reply, 'answers': kind}

    def close(self) -> None:
        """End any search that is under way."""
        if self._motions:
            self._motions.cancel()

    def _use(self, arm: tuple[ArmSettings, Robot]) -> None:
        self.close()
        self._arm, self._motions = arm, Motions(views_of(arm[1]))

    def _current(self) -> tuple[ArmSettings, Robot, Motions]:
        if self._arm is None or self._motions is None:
            raise PlanarArmError('there is no arm yet; choose one, or start the node')
        return *self._arm, self._motions

    @property
    def _robot(self) -> Robot:
        return self._current()[1]

    def _on_switch(self, request: Message) -> Message:
        motions = self._current()[2]
        return motions.switch(*_aim(request, motions.robot), read_branch(request))

    def _on_ray(self, request: Message) -> Message:
        robot = self._robot
        return scene.ray_message(robot, *_aim(request, robot))

    def _on_map(self, request: Message) -> Message:
        robot = self._robot
        return scene.map_message(robot, *_aim(request, robot))

    def _on_export(self, request: Message) -> Message:
        settings, robot, _ = self._current()
        is_urdf = request.get('format') == 'urdf'
        text = arms.urdf(settings, robot) if is_urdf else arms.parameter_file(settings)
        return {'type': 'export', 'text': text}


class LocalSession(Session):
    """The page edits its own arm and its obstacles, and the server solves and plans for it."""

    def __init__(self, settings: ArmSettings, robot: Robot) -> None:
        super().__init__()
        self._served = settings, robot
        self._use(self._served)
        self._tracker, self._is_tool_held = Tracker(robot), False
        self._upload = Upload()

    def greeting(self) -> Message:
        """Offer the presets."""
        return {'type': 'hello', 'ros': False, 'presets': arms.offers(*self._served)}

    def _on_arm(self, request: Message) -> Message:
        settings, choice = arms.chosen(request, *self._served)
        robot = self._robot if settings == self._current()[0] else settings.robot()
        message = scene.arm_message(robot)
        self._use((settings, robot))
        self._tracker = Tracker(robot)
        return {**message, 'choice': choice, 'from_urdf': bool(settings.urdf)}

    def _on_scene(self, request: Message) -> Message:
        _, robot, motions = self._current()
        try:
            obstacles, problem = read_scene(request), ''
            obstacles.clearance(robot, robot.home)  # refuses what does not suit this robot
        except PlanarArmError as error:
            obstacles, problem = Scene(), str(error)
        motions.use(obstacles)
        rules = {'link_radius': obstacles.link_radius, 'floor': obstacles.floor}
        return {'type': 'scene', 'problem': problem, **rules}

    def _on_target(self, request: Message) -> Message:
        _, robot, motions = self._current()
        place, tool_angle = _aim(request, robot)
        if self._is_tool_held != (tool_angle is not None):  # another pair: a jump, but no seam
            self._tracker, self._is_tool_held = Tracker(robot), tool_angle is not None
        try:
            solution = self._tracker.solve(*place.point, tool_angle=tool_angle)
        except UnreachableError as error:
            self._tracker.reset()
            return scene.refusal_message(robot, error, place, tool_angle)
        message = scene.solution_message(
            robot, poses_of(solution), place, tool_angle, motions.scene
        )
        return message if message['paper'] else {**message, 'jumped': self._tracker.jumped}

    def _on_move(self, request: Message) -> Message:
        motions = self._current()[2]
        aim = _aim(request, motions.robot)
        return motions.move(*aim, read_progress(request), read_branch(request))

    def _on_upload(self, request: Message) -> Message:
        return {'type': 'upload', 'received': self._upload.add(request)}

    def _on_path(self, request: Message) -> Message:
        _, robot, motions = self._current()
        aim = _aim(request, robot)
        if 'points' in request:
            return motions.follow(np.array(read_drawn_path(request, views_of(robot))), *aim)
        if not self._upload.is_svg:
            return motions.follow(self._upload.points(robot), *aim)
        strokes, warnings = self._upload.sketch()
        return {**motions.draw(strokes, *aim), 'warnings': warnings}


class Bridge(Protocol):
    """What a page needs of a running node. ``ros.bridge`` provides it, and has the details."""

    node_name: str
    arm: tuple[ArmSettings, Robot] | None
    matches: bool

    @property
    def connected(self) -> bool:
        """Whether the node would hear a target."""

    @property
    def version(self) -> int:
        """A number that changes with the answer."""

    @property
    def remark(self) -> str:
        """What the node said of its last target."""

    def answer(self) -> tuple[dict[str, Array], str, Point | None]:
        """Return the poses by branch, any refusal, and where the tip was meant to go."""

    def in_plane(self, x: float, y: float) -> Point:
        """Return a point of the arm's plane in the base frame."""

    def send_point(self, point: Point, orientation: tuple[float, ...] | None = None) -> None:
        """Publish a target."""


class RosSession(Session):
    """The page sends targets to the running node, and shows what the node publishes."""

    def __init__(self, bridge: Bridge) -> None:
        super().__init__()
        self._bridge = bridge
        self._connected: bool | None = None
        self._version = -1

    def greeting(self) -> Message:
        """Name the node."""
        return {'type': 'hello', 'ros': True, 'node': self._bridge.node_name, 'presets': []}

    @property
    def has_news(self) -> bool:  # type: ignore[override]
        """Whether the node's presence, its arm or its answer has changed."""
        bridge = self._bridge
        is_stale = self._arm is not None and self._version != bridge.version
        return is_stale or self._connected != bridge.connected or self._arm is not bridge.arm

    def news(self) -> list[Message]:
        """Report a change of the node's presence, its arm or its answer."""
        bridge = self._bridge
        messages: list[Message] = []
        if self._connected != bridge.connected:
            self._connected = bridge.connected
            messages.append({'type': 'node', 'connected': self._connected})
        if (arm := bridge.arm) and self._arm is not arm:
            self._use(arm)
            self._version = -1
            message = scene.arm_message(self._robot)
            messages.append(message if bridge.matches else {**message, 'tool_angle_name': ''})
        if self._arm and self._version != bridge.version:
            self._version = bridge.version
            messages += self._answer()
        return messages

    def _answer(self) -> list[Message]:
        robot, (poses, refusal, tip) = self._robot, self._bridge.answer()
        messages: list[Message] = []
        if poses:
            place = views_of(robot).place_of(tip) if tip and not refusal else None
            angle = _held_angle(robot, poses) if self._bridge.matches else None
            message = scene.solution_message(robot, poses, place, angle)
            messages.append({**message, 'remark': self._bridge.remark})
        if refusal:
            messages.append({'type': 'refused', 'message': refusal})
        return messages or [{'type': 'waiting'}]

    def _on_arm(self, request: Message) -> Message:
        raise PlanarArmError("the node's arm is read-only; restart the node to change it")

    def _on_scene(self, request: Message) -> Message:
        raise PlanarArmError("the planner node has the obstacles; publish them on 'obstacles'")

    _on_move = _on_scene

    def _on_path(self, request: Message) -> Message:
        raise PlanarArmError("the planner node follows paths; send it a goal on 'follow_path'")

    _on_upload = _on_path

    def _on_target(self, request: Message) -> Message:
        robot = self._robot
        place, tool_angle = _aim(request, robot)
        side, orientation = place.side, None
        point = place.point if robot.turret else self._bridge.in_plane(side.real, side.imag)
        if tool_angle is not None:
            try:
                pose = next(iter(poses_of(robot.solve(point, tool_angle=tool_angle)).values()))
            except UnreachableError as error:
                return scene.refusal_message(robot, error, place, tool_angle)
            orientation = tuple(robot.orientation(pose).tolist())
        self._bridge.send_point(point, orientation)
        return {'type': 'sent'}


def _aim(request: Message, robot: Robot) -> tuple[Place, float | None]:
    return read_place(request, views_of(robot)), read_tool_angle(request)


def _held_angle(robot: Robot, poses: dict[str, Array]) -> float | None:
    """Return the tool angle of a node's poses, unless they are the answer to a point alone."""
    branch, pose = next(iter(poses.items()))
    free = getattr(robot.solve(robot.forward(pose), clamp=True), branch)
    is_free = np.abs(wrap(np.nan_to_num(free - pose, nan=1.0))).max() < 1e-4
    return None if is_free or not robot.tool_angle_name else float(robot.tool_angle(pose))
