"""A subscription that is read when it suits the node."""

from __future__ import annotations

from typing import Any

from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.node import Node
from rclpy.qos import QoSProfile


class _NeverRun(ReentrantCallbackGroup):  # type: ignore[misc]
    def can_execute(self, entity: object) -> bool:
        return False


class Mailbox:
    """Never wakes rclpy's executor, which at 50 messages a second costs a tenth of a core."""

    def __init__(self, node: Node, kind: Any, topic: str, qos: QoSProfile | int) -> None:
        self._kind = kind
        self._subscription = node.create_subscription(
            kind, topic, lambda _: None, qos, callback_group=_NeverRun()
        )

    def take_all(self) -> list[bytes]:
        """Return the messages that wait, serialized, the oldest first."""
        with (handle := self._subscription.handle):
            return [data for data, _ in iter(lambda: handle.take_message(self._kind, True), None)]
