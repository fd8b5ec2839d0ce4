"""One status on /diagnostics: at 1 Hz, and promptly on a change."""

from __future__ import annotations

import time
from collections.abc import Callable
from typing import Any, NamedTuple

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue

from . import topics
from .robot_node import RobotNode

PERIOD = 1.0
MIN_INTERVAL = 0.1


class Report(NamedTuple):
    """Whether all is well, a line for people, and the details."""

    ok: bool
    message: str
    values: dict[str, object]


class Diagnostics:
    """Publishes what ``report`` returns. It is called only when a message is due."""

    def __init__(self, node: RobotNode[Any], title: str, report: Callable[[], Report]) -> None:
        self._node, self._report = node, report
        self._name = f'{node.get_fully_qualified_name()}: {title}'
        self._publisher = node.create_publisher(DiagnosticArray, topics.DIAGNOSTICS, 10)
        self._published = -PERIOD
        self._changed = False
        node.every(MIN_INTERVAL, self._publish_if_due)

    def changed(self) -> None:
        """Publish now, or as soon as the rate limit allows."""
        self._changed = True
        self._publish_if_due()

    def _publish_if_due(self) -> None:
        now = time.monotonic()
        if now - self._published < (MIN_INTERVAL if self._changed else PERIOD - MIN_INTERVAL / 2):
            return
        self._published, self._changed = now, False
        ok, message, values = self._report()
        if problem := self._node.description_problem:
            ok, message = False, problem if ok else f'{message}; {problem}'
        status = DiagnosticStatus(
            level=DiagnosticStatus.OK if ok else DiagnosticStatus.WARN,
            name=self._name,
            message=message,
            hardware_id=self._node.get_fully_qualified_name(),
            values=[KeyValue(key=key, value=_text(value)) for key, value in values.items()],
        )
        array = DiagnosticArray(status=[status])
        array.header.stamp = self._node.get_clock().now().to_msg()
        self._publisher.publish(array)


def _text(value: object) -> str:
    return str(value).lower() if isinstance(value, bool) else str(value)
