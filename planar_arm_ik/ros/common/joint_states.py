"""The measured arm as ``joint_states`` tells of it: its pose, and the time on its own clock."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Callable
from statistics import median_low
from typing import Any

from rclpy.qos import QoSProfile, ReliabilityPolicy
from rclpy.serialization import deserialize_message
from sensor_msgs.msg import JointState

from ...control.measured_pose import Readings
from . import topics
from .mailbox import Mailbox
from .messages import seconds
from .robot_node import RobotNode

#: Deep enough that a fast publisher of other joints does not crowd out a slow one of ours.
_QOS = QoSProfile(depth=100, reliability=ReliabilityPolicy.BEST_EFFORT)
#: Stamps that are up to this many seconds old took that long to come; older ones are a clock's.
_TRANSIT = 0.1
#: A stamp that is this many seconds before the last one is of a clock that has started again.
_REWOUND = 0.5


class JointStates:
    """Fills ``readings`` whenever it is asked to.

    The arm's clock is the one that stamps its first joint. On a second computer that is not ours.
    ``on_reset`` is called when either clock has gone back.
    """

    def __init__(
        self, node: RobotNode[Any], readings: Readings, on_reset: Callable[[], object] = lambda: 0
    ) -> None:
        self._node, self._readings, self._on_reset = node, readings, on_reset
        self._mailbox = Mailbox(node, JointState, topics.JOINT_STATES, _QOS)
        self._forget_clock()
        node.on_clock_reset(self._on_own_reset)

    def _forget_clock(self) -> None:
        # The clocks agree until several stamps have said otherwise.
        self._stamp, self._offset, self._offsets = 0.0, 0.0, deque([0.0] * 3, maxlen=9)

    @property
    def is_timely(self) -> bool:
        """Whether :meth:`now` is sure. A slow network looks the same as a clock that is behind."""
        return self._offset >= 0

    def now(self) -> float:
        """Return the time on the arm's clock; zero while this node has no time at all."""
        own = self._node.seconds()
        return own and max(own + self._offset, self._stamp)

    def read(self) -> None:
        """Record each joint's newest value among the messages that have come."""
        wanted = set(self._readings.names)
        for data in reversed(self._mailbox.take_all()):
            state = deserialize_message(data, JointState)
            pairs = zip(state.name, state.position, strict=False)
            values = {name: q for name, q in pairs if name in wanted and math.isfinite(q)}
            stamp = seconds(state.header.stamp)
            if stamp and self._readings.names[0] in values:
                self._follow_clock(stamp)
            else:
                stamp = self.now()
            self._readings.record(values, values.values(), stamp)
            wanted -= values.keys()
            if not wanted:
                return

    def _follow_clock(self, stamp: float) -> None:
        if stamp < self._stamp - _REWOUND:
            self._reset()
        if stamp > self._stamp and (own := self._node.seconds()):
            self._stamp = stamp
            self._offsets.append(stamp - own)
            offset = median_low(self._offsets)
            self._offset = 0.0 if -_TRANSIT < offset < 0 else offset

    def _on_own_reset(self, _: float) -> None:
        self._mailbox.take_all()  # they are from before it
        self._reset()

    def _reset(self) -> None:
        self._forget_clock()
        self._readings.forget()
        self._on_reset()
