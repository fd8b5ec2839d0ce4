"""Finds how far behind its schedule a controller is, from measured poses alone.

joint_trajectory_controller can run slow by a factor, and then it is really at an earlier place on
the trajectory: the next command must join there. Servos that lag look the same at any one moment,
but their controller is on time. The difference is that a lag is short, and does not grow.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..kernel.numeric import Array
from .commanded_motion import LAG, CommandedMotion

#: Seconds over which growth is looked for.
_WINDOW = 0.3
#: Seconds after a join for which it is not. In a stream of goals, that would take a lag that is
#: still building up for a slow controller, again and again.
_SETTLING = 0.15
_TRIALS = 256


class _Sighting(NamedTuple):
    time: float
    behind: float  # seconds since the schedule had the arm there


class DelayEstimator:
    """Keeps the ``delay`` of a commanded motion up to date."""

    def __init__(self, commanded: CommandedMotion) -> None:
        self._commanded = commanded
        self._last = _Sighting(commanded.latest.start, 0.0)
        self._recent: list[_Sighting] = []
        self._settled_at, self._delay = 0.0, 0.0

    def note_new_command(self) -> None:
        """Go on after a join, which has made the delay so far a part of the schedule."""
        self._last = _Sighting(self._last.time, max(self._last.behind - self._delay, 0.0))
        self._recent, self._settled_at, self._delay = [], self._last.time + _SETTLING, 0.0

    def update(self, pose: Array, time: float, noise: float, reach: float) -> None:
        """Take a pose of a moving arm. It counts if it is within ``reach`` of the path ahead."""
        scheduled, last = self._commanded.at, self._last
        standstill = last.behind + max(time - last.time, 0.0)
        trials = np.linspace(max(last.behind - LAG, 0.0), standstill, _TRIALS)
        errors = scheduled(time - trials) - pose
        best = int(np.linalg.norm(errors, axis=1).argmin())
        if best == _TRIALS - 1 or abs(errors[best]).max() > reach:
            return
        self._last = _Sighting(time, behind := float(trials[best]))
        self._recent = [old for old in self._recent if old.time > time - _WINDOW] or self._recent[
            -1:
        ]
        self._recent.append(self._last)
        before = self._recent[0].behind
        lost = abs(scheduled(time - before) - scheduled(time - behind)).max()
        has_grown = behind > before and lost > noise and time > self._settled_at
        self._commanded.delay = self._delay = behind if has_grown or behind > LAG else 0.0
