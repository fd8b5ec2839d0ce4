"""Lets one node at a time command the arm: Lamport's mutual exclusion, on one latched topic."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile
from std_msgs.msg import String

from . import topics

_QOS = QoSProfile(depth=10, durability=DurabilityPolicy.TRANSIENT_LOCAL)


class _Claim(NamedTuple):
    """All that a node says, each time that any of it changes."""

    ticket: int = 0  # its place in the queue for the arm; 0 if it does not want it
    highest: int = 0  # the highest ticket that it knows of, so its next will be higher
    holds: bool = False


class ArmLock:
    """A node gets the arm once every other has heard it ask, and none has asked before it.

    The others are the topic's publishers, so a node that has died stops counting when the
    middleware drops it. ``on_change`` is called when another node has spoken.
    """

    def __init__(self, node: Node, on_change: Callable[[], object] = lambda: None) -> None:
        #: The node that this one waited for at its last try, if any.
        self.rival = ''
        self._node, self._name, self._on_change = node, node.get_fully_qualified_name(), on_change
        self._own, self._others = _Claim(), dict[str, _Claim]()
        self._publisher = node.create_publisher(String, topics.ARM_LOCK, topics.LATCHED)
        node.create_subscription(String, topics.ARM_LOCK, self._hear, _QOS)
        self._publish()

    @property
    def is_taken(self) -> bool:
        """Whether another node has said that it has the arm."""
        return any(claim.holds for claim in self._others.values())

    def acquire(self) -> bool:
        """Ask for the arm, without waiting. Command it only while this returns true."""
        if not self._own.ticket:
            self._claim(_Claim(self._own.highest + 1, self._own.highest + 1))
        if not self._own.holds:
            found = self._node.get_publishers_info_by_topic(self._publisher.topic_name)
            names = {f'{p.node_namespace.rstrip("/")}/{p.node_name}' for p in found} - {self._name}
            self._others = {name: self._others[name] for name in names & self._others.keys()}
            self.rival = next(filter(self._goes_first, names), '')
            self._claim(self._own._replace(holds=not self.rival))
        return self._own.holds

    def release(self) -> None:
        """Give the arm up, or stop asking for it. It should be at rest."""
        self.rival = ''
        self._claim(_Claim(highest=self._own.highest))

    def _goes_first(self, name: str) -> bool:
        other, ticket = self._others.get(name, _Claim()), self._own.ticket
        is_earlier = other.ticket and (other.ticket, name) < (ticket, self._name)
        return bool(other.holds or other.highest < ticket or is_earlier)

    def _hear(self, message: String) -> None:
        with suppress(ValueError):  # not a claim
            name, ticket, highest, holds = message.data.split()
            if name == self._name:
                return
            other = self._others[name] = _Claim(int(ticket), int(highest), holds == 'holds')
            # Two nodes that had not discovered each other may both have taken the arm.
            keeps = self._own.holds and not (other.holds and name < self._name)
            self._claim(_Claim(self._own.ticket, max(self._own.highest, other.highest), keeps))
            self._on_change()

    def _claim(self, claim: _Claim) -> None:
        if claim != self._own:
            self._own = claim
            self._publish()

    def _publish(self) -> None:
        ticket, highest, holds = self._own
        state = 'holds' if holds else 'waits' if ticket else 'rests'
        self._publisher.publish(String(data=f'{self._name} {ticket} {highest} {state}'))
