# cython: auto_pickle=False, infer_types=True
"""Estimate where a moving goal is and how fast it goes, through any noise on it.

This is a critically damped alpha-beta filter whose bandwidth follows the tracking signal of Trigg
and Leach (1967). Surprises that keep one direction are motion, and open the filter; surprises that
cancel are noise, and close it. So it needs no figure for the noise, and a clean stream has no lag.
"""

import math

from ...kernel import memory
from ...kernel.memory import Doubles, Floats

#: The bandwidth for pure noise, and for pure motion, in rad/s.
_CLOSED, _OPEN = 3.0, 60.0
#: The seconds over which surprises are averaged.
_MEMORY = 0.15
#: A goal that changes less often than this, in seconds, is no stream but a row of stops.
_SLOWEST_STREAM = 0.1


class GoalFilter:
    """The ``position`` and ``velocity`` of a goal in joint space.

    A goal that is repeated is no news, since its source may be slower than the servo.
    """

    def __init__(self, speed: Floats) -> None:
        self.count, self.speed = speed.size, speed
        self.position, self.velocity = memory.floats(speed.size), memory.floats(speed.size)
        self.goal, self.bias = memory.floats(speed.size), memory.floats(speed.size)
        self.restart(self.goal.data, 0.0)

    def restart(self, goal: Doubles, interval: float) -> None:
        """Take a goal to stand still, and expect the next after an interval, unless that is 0."""
        for i in range(self.count):
            self.position.data[i] = self.goal.data[i] = goal[i]
            self.velocity.data[i] = 0.0
        self.interval, self.waited = interval, 0.0
        self.bandwidth, self.square, self.samples = _OPEN, 0.0, 0.0

    def update(self, goal: Doubles, dt: float) -> None:
        """Move on by one step, at whose end the goal is this one."""
        self.waited += dt
        is_news, is_jump = False, self.interval == 0
        for i in range(self.count):
            self.position.data[i] += self.velocity.data[i] * dt
            change = abs(goal[i] - self.goal.data[i])
            is_news = is_news or change > 1e-7
            is_jump = is_jump or change > 3 * self.speed.data[i] * self.waited
        if is_news and is_jump:
            self.restart(goal, _SLOWEST_STREAM)
        elif is_news:
            self._correct(goal, max(self.waited, 1e-6))
        elif self.waited > 1.5 * self.interval:
            self.restart(goal, 0.0)

    def _correct(self, goal: Doubles, span: float) -> None:
        bias, square, steady = self.bias.data, 0.0, 0.0
        self.samples += 1
        weight = max(1 - math.exp(-span / _MEMORY), 1 / self.samples)
        for i in range(self.count):
            surprise = goal[i] - self.position.data[i]
            bias[i] += weight * (surprise - bias[i])
            square, steady = square + surprise * surprise, steady + bias[i] * bias[i]
        self.square += weight * (square - self.square)
        signal = min(steady / self.square, 1.0) if self.square > 0 else 1.0
        self.bandwidth = _CLOSED + (_OPEN - _CLOSED) * signal * signal
        kept = math.exp(-self.bandwidth * span)
        for i in range(self.count):
            surprise = goal[i] - self.position.data[i]
            self.position.data[i] += (1 - kept * kept) * surprise
            self.velocity.data[i] += (1 - kept) ** 2 * surprise / span
            self.goal.data[i] = goal[i]
        recent = 0.8 * self.interval if self.samples > 1 else 0.0
        self.interval, self.waited = min(max(span, recent), _SLOWEST_STREAM), 0.0
