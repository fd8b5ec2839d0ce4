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
        self._node, self._title, self._report = node, title, report
        self._publisher = node.create_publisher(DiagnosticArray, topics.DIAGNOSTICS, 10)
        self._published, self._began = -PERIOD, time.monotonic()
        self._regular = node.every(PERIOD, self._publish)
        self._soon = node.every(MIN_INTERVAL, self._publish)  # stopped while there is no news

    def changed(self) -> None:
        """Publish now, or as soon as the rate limit allows."""
        if time.monotonic() - self._published >= MIN_INTERVAL:
            self._publish()
        elif self._soon.is_canceled():
            self._soon.reset()

    def _publish(self) -> None:
        self._published = time.monotonic()
        if self._published > self._began + PERIOD:  # until then, listeners may not have found us
            self._soon.cancel()
        else:
            self._soon.reset()
        self._regular.reset()
        ok, message, values = self._report()
        if (problem := self._node.description_problem) and problem != message:
            ok, message = False, problem if ok else f'{message}; {problem}'
        status = status_message(self._node, self._title, Report(ok, message, values))
        array = DiagnosticArray(status=[status])
        array.header.stamp = self._node.get_clock().now().to_msg()
        self._publisher.publish(array)


def status_message(node: RobotNode[Any], title: str, report: Report) -> DiagnosticStatus:
    """Return a node's report as a message."""
    return DiagnosticStatus(
        level=DiagnosticStatus.OK if report.ok else DiagnosticStatus.WARN,
        name=f'{node.get_fully_qualified_name()}: {title}',
        message=report.message,
        hardware_id=node.get_fully_qualified_name(),
        values=[KeyValue(key=key, value=_text(value)) for key, value in report.values.items()],
    )


def _text(value: object) -> str:
    return str(value).lower() if isinstance(value, bool) else str(value)
