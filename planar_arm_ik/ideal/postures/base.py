"""What the solver asks of a posture."""

from __future__ import annotations

from collections.abc import Callable
from typing import Protocol, TypeAlias

from ..classification import Classification


class Posture(Protocol):
    """Branch A for targets on the +x axis, as relative joint angles from the base.

    The angles must put the tip on the target, be continuous in the radius, and lay the arm on
    one line at each vital radius. Radii are positive and reachable.
    """

    def joints(self, radius: float) -> list[float]:
        """Return the ``n`` angles for one radius; any turn will do."""


PostureFactory: TypeAlias = Callable[[Classification], Posture]
