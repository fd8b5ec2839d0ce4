"""The measured pose, gathered by joint name from any number of publishers."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence

import numpy as np

from ..kernel.numeric import Array


class Readings:
    """Each joint's latest value, and the time at which it was measured."""

    def __init__(self, names: Sequence[str]) -> None:
        self.watch(names)

    def watch(self, names: Sequence[str]) -> None:
        """Start afresh with these joints."""
        self.names = names
        self._rows = {name: row for row, name in enumerate(names)}
        self.forget()

    @property
    def pose(self) -> Array:
        """The joint values; NaN where there is none."""
        return np.array(self._values)

    @property
    def time(self) -> float:
        """When the oldest of the values was measured."""
        return min(self._times)

    def record(self, names: Iterable[str], values: Iterable[float], time: float) -> None:
        """Take the finite values of this arm's joints from one joint state."""
        for name, value in zip(names, values, strict=False):
            if name in self._rows and math.isfinite(value):
                self._values[self._rows[name]], self._times[self._rows[name]] = value, time

    def forget(self) -> None:
        """Drop every value."""
        self._values = [math.nan] * len(self._rows)
        self._times = [-math.inf] * len(self._rows)

    def problem(self, now: float, timeout: float) -> str:
        """Return why the pose can't be trusted, or nothing if it can."""
        if missing := [name for name, row in self._rows.items() if math.isnan(self._values[row])]:
            return f'no joint state yet for {", ".join(missing):.200}; publish it on joint_states'
        if max(abs(now - time) for time in self._times) > timeout:
            return (
                f'the joint state is stale: over {timeout:g} s old; '
                'check its publisher and use_sim_time'
            )
        return ''
