"""One page's conversation with the server: requests in, messages out."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import TYPE_CHECKING

from ..description.parameter_file import presets, read_parameters, write_parameters
from ..description.settings import ArmSettings
from ..description.urdf_writer import write_urdf
from ..errors import InvalidTargetError, PlanarArmError, UnreachableError
from ..kinematics.robot import Robot
from . import scene
from .scene import Message

if TYPE_CHECKING:
    from ..ros.bridge import Bridge

#: The kinds of request, in the order in which waiting ones are served.
REQUESTS = ('arm', 'target', 'switch', 'export')


class Session:
    """What both modes share."""

    def __init__(self) -> None:
        self._arm: tuple[ArmSettings, Robot] | None = None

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
        except UnreachableError as error:
            reply = {'type': 'refused', 'message': str(error), 'radius': min(error.radius, 1e300)}
        except PlanarArmError as error:
            reply = {'type': 'error', 'message': str(error)}
        return {**reply, 'answers': kind}

    def _current(self) -> tuple[ArmSettings, Robot]:
        if self._arm is None:
            raise PlanarArmError('there is no arm yet; choose one, or start the node')
        return self._arm

    @property
    def _robot(self) -> Robot:
        return self._current()[1]

    def _on_switch(self, request: Message) -> Message:
        branch = request.get('branch')
        return scene.switch_message(self._robot, *_point(request), 'b' if branch == 'b' else 'a')

    def _on_export(self, request: Message) -> Message:
        settings, robot = self._current()
        settings = replace(settings, robot_description_from_topic=False)
        if request.get('format') == 'urdf':
            return {'type': 'export', 'text': settings.robot_description or write_urdf(robot)}
        return {'type': 'export', 'text': write_parameters(settings.changed())}


class LocalSession(Session):
    """The page edits its own arm, and the server solves for it."""

    def __init__(self, settings: ArmSettings, robot: Robot) -> None:
        super().__init__()
        self._arm = settings, robot
        self._served, self._served_lengths = settings, robot.arm.lengths

    def greeting(self) -> Message:
        """Offer the presets."""
        offers = []
        for name, path in presets().items():
            arm = ArmSettings.from_values(read_parameters(path)[0]).robot().arm
            offers.append({'name': name, 'lengths': arm.lengths, 'class': arm.path_class.name})
        return {'type': 'hello', 'ros': False, 'presets': offers}

    def _on_arm(self, request: Message) -> Message:
        names = ('link_lengths', 'posture', 'mirrored')
        wanted = self._served.updated({name: request[name] for name in names if name in request})
        if 'link_lengths' in request and wanted.link_lengths != self._served_lengths:
            # Another arm: the served one's URDF, names and limits do not apply.
            wanted = ArmSettings(
                wanted.link_lengths, posture=wanted.posture, mirrored=wanted.mirrored
            )
        else:
            wanted = replace(wanted, link_lengths=self._served.link_lengths)
        if wanted != self._current()[0]:
            self._arm = wanted, wanted.robot()
        return scene.arm_message(self._robot)

    def _on_target(self, request: Message) -> Message:
        robot, target = self._robot, _point(request)
        solution = robot.solve(robot.plane.lift(*target, 0.0))
        return scene.solution_message(robot, {'a': solution.a, 'b': solution.b}, target)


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

    def news(self) -> list[Message]:
        """Report a change of the node's presence, its arm or its answer."""
        bridge = self._bridge
        messages: list[Message] = []
        if self._connected != bridge.connected:
            self._connected = bridge.connected
            messages.append({'type': 'node', 'connected': self._connected})
        if self._arm is not bridge.arm:
            self._arm, self._version = bridge.arm, -1
            messages.append(scene.arm_message(self._robot))
        if self._arm and self._version != bridge.version:
            self._version = bridge.version
            poses, refusal, tip = bridge.answer()
            if poses:
                target = self._robot.plane.project(*tip)[:2] if tip and not refusal else None
                messages.append(scene.solution_message(self._robot, poses, target))
            if refusal:
                messages.append({'type': 'refused', 'message': refusal})
        return messages

    def _on_arm(self, request: Message) -> Message:
        raise PlanarArmError("the node's arm is read-only; restart the node to change it")

    def _on_target(self, request: Message) -> Message:
        self._bridge.send(*_point(request))
        return {'type': 'sent'}


def _point(request: Message) -> tuple[float, float]:
    x, y = request.get('x'), request.get('y')
    if isinstance(x, float) and isinstance(y, float) and math.isfinite(x) and math.isfinite(y):
        return x, y
    raise InvalidTargetError('a target needs x and y, as finite numbers')
