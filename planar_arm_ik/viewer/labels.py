"""Where to write the names of radii, which can lie closer together than letters can."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..ideal.arm import Arm
from ..kernel.numeric import Array
from .regions import contains

_MARK_GAP = 0.09  # of the strip's length, which is about 260 pixels on a phone
_LINE_HEIGHT = 0.075  # of the reach


class RingLabel(NamedTuple):
    """A text whose left end is ``at``, and the point of the ring that a line joins it to."""

    text: str
    ring: tuple[float, float]
    at: tuple[float, float]


def spread(places: Sequence[float], gap: float, low: float, high: float) -> list[float]:
    """Move ascending places as little as keeps them ``gap`` apart, and from ``low`` to ``high``."""
    # Less its share of the gaps, no place may be below the one before: pool those that are.
    pools: list[list[float]] = []
    for i, place in enumerate(places):
        pools.append([place - i * gap])
        while len(pools) > 1 and np.mean(pools[-2]) > np.mean(pools[-1]):
            pools[-2:] = [pools[-2] + pools[-1]]
    top = high - (len(places) - 1) * gap
    levels = [min(max(float(np.mean(pool)), low), top) for pool in pools for _ in pool]
    return [level + i * gap for i, level in enumerate(levels)]


def marks(arm: Arm) -> dict[str, float]:
    """Return, for each transition by name, the radius over which to write it."""
    transitions = [stage for stage in reversed(arm.path) if stage.inner == stage.outer]
    gap = _MARK_GAP * (arm.max_reach - arm.min_reach)
    places = spread([stage.inner for stage in transitions], gap, arm.min_reach, arm.max_reach)
    return {stage.state.name: place for stage, place in zip(transitions, places, strict=True)}


def ring_labels(arm: Arm, sectors: Array) -> list[RingLabel]:
    """Label each vital radius where its ring is lowest within the workspace, if it ever is."""
    offsets = np.radians(np.arange(0, 181, 3)).repeat(2) * np.tile([1, -1], 61)
    directions = np.exp(1j * (offsets - math.pi / 2))
    found = []
    for state, radius, _ in arm.path:
        if state.vital and radius > 0:
            within = directions[contains(sectors, radius * directions, 1e-9 * arm.max_reach)]
            found += [(radius * d, f'{state.name} {radius:.4g}') for d in within[:1].tolist()]
    found.sort(key=lambda label: label[0].imag)
    gap = _LINE_HEIGHT * arm.max_reach
    lowest = -arm.max_reach - gap / 2
    heights = spread([point.imag - gap / 2 for point, _ in found], gap, lowest, arm.max_reach)
    return [
        RingLabel(text, (point.real, point.imag), (point.real + gap / 2, height))
        for (point, text), height in zip(found, heights, strict=True)
    ]
