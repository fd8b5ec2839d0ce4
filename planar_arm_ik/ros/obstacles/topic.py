"""The ``obstacles`` topic, from publishers of any kind, and never read late."""

from __future__ import annotations

import time
from collections.abc import Callable
from typing import Any

from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy
from rclpy.subscription import Subscription
from visualization_msgs.msg import MarkerArray

from ...collision.scene import MAX_SHAPES
from ..common import topics
from ..common.robot_node import RobotNode
from .wire import Sent, read_markers

#: Some publishers send each marker in a message of its own, all at once.
_DEPTH = 2 * MAX_SHAPES
#: Seconds of the processor that one look may spend on messages that wait.
_PATIENCE = 0.1
_MATCHING_PERIOD = 1.0


class MarkerTopic:
    """Hands each message's markers to ``receive``, in order.

    ``notify`` follows whenever it was the executor that brought the message.
    """

    def __init__(
        self,
        node: RobotNode[Any],
        receive: Callable[[list[Sent]], None],
        notify: Callable[[], None],
    ) -> None:
        self._node, self._receive, self._notify = node, receive, notify
        #: Whether a queue has been full, so that a message may have been lost.
        self.has_overflowed = False
        self._backlog = 0
        self._subscriptions: dict[tuple[ReliabilityPolicy, DurabilityPolicy], Subscription] = {}
        self._name = self._subscribe(ReliabilityPolicy.RELIABLE, DurabilityPolicy.VOLATILE)
        node.every(_MATCHING_PERIOD, self._match_publishers)

    def catch_up(self) -> bool:
        """Read all that waits, and return whether that could be done in time.

        An executor takes one message a turn, so a busy node would fall further and further behind.
        """
        deadline = time.thread_time() + _PATIENCE
        while waiting := [data for data in map(_take, self._subscriptions.values()) if data]:
            for data in waiting:
                self._receive(read_markers(data))
            self._backlog += 1
            self.has_overflowed |= self._backlog >= _DEPTH - 1  # the executor may have taken one
            if time.thread_time() > deadline:
                return False
        self._backlog = 0
        return True

    def start_afresh(self) -> None:
        """Note that all obstacles have been deleted, so that no message lost till now matters."""
        self.has_overflowed, self._backlog = False, 0

    def _on_message(self, data: bytes) -> None:
        self._receive(read_markers(data))
        self._notify()

    def _subscribe(self, reliability: ReliabilityPolicy, durability: DurabilityPolicy) -> str:
        qos = QoSProfile(depth=_DEPTH, reliability=reliability, durability=durability)
        made = self._node.create_subscription(
            MarkerArray, topics.OBSTACLES, self._on_message, qos, raw=True
        )
        self._subscriptions[reliability, durability] = made
        return str(made.topic_name)

    def _match_publishers(self) -> None:
        """No one subscription gets both a latched publisher's past and a best-effort one's word."""
        for publisher in self._node.get_publishers_info_by_topic(self._name):
            kind = publisher.qos_profile.reliability, publisher.qos_profile.durability
            if kind not in self._subscriptions and 'UNKNOWN' not in (kind[0].name, kind[1].name):
                self._subscribe(*kind)


def _take(subscription: Subscription) -> bytes:
    """Take one message as rclpy's executor does; nothing if none waits."""
    with subscription.handle:
        taken = subscription.handle.take_message(MarkerArray, True)
    return taken[0] if taken else b''
