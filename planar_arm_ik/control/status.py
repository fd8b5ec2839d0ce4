"""What the executive has to say: to the log at once, and to diagnostics for as long as it holds."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from typing import Protocol

#: Warnings that differ only in their measurements are logged at most this often, in seconds.
_REPEAT = 5.0


class Log(Protocol):
    """What rclpy's logger and Python's have in common."""

    info: Callable[[str], object]
    warning: Callable[[str], object]


class Status:
    """Holds the last problem until something has gone right."""

    def __init__(self, log: Log, steady: Callable[[], float]) -> None:
        self.problem, self._log, self._steady = '', log, steady
        self._logged: dict[str, float] = {}

    def inform(self, news: str) -> None:
        """Log something that is no problem."""
        self._log.info(news)

    def warn(self, problem: str) -> None:
        """Log a problem and hold it."""
        self.problem = problem
        self.mention(problem)

    def mention(self, problem: str) -> None:
        """Log a problem that diagnostics learn of in another way, or that is already over."""
        now, gist = self._steady(), re.sub(r'-?\d+\.\d+', '', problem)
        if now - self._logged.get(gist, -math.inf) >= _REPEAT:
            self._logged = {text: at for text, at in self._logged.items() if now - at < _REPEAT}
            self._logged[gist] = now
            self._log.warning(problem)

    def recover(self, news: str) -> None:
        """Drop the problem, if there is one, and say why."""
        if self.problem:
            self.problem, self._logged = '', {}
            self.inform(f'recovered: {news}')
