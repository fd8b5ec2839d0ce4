"""The exceptions that this package raises. Each names the cause and the remedy."""

from __future__ import annotations

from collections.abc import Iterable
from difflib import get_close_matches


class PlanarArmError(ValueError):
    """Base class of every error that bad input causes."""


class UnreachableError(PlanarArmError):
    """A target lies outside the ring from ``min_reach`` to ``max_reach``."""

    def __init__(self, radius: float, min_reach: float, max_reach: float) -> None:
        super().__init__(radius, min_reach, max_reach)
        self.radius = radius
        self.min_reach = min_reach
        self.max_reach = max_reach

    def __str__(self) -> str:
        return (
            f'the target is unreachable: it is {self.radius:.10g} from the base, '
            f'and the arm reaches from {self.min_reach:.10g} to {self.max_reach:.10g}'
        )


class InvalidTargetError(PlanarArmError):
    """A target is not a point with finite coordinates."""


class InvalidArmError(PlanarArmError):
    """Lengths, names, limits or a posture do not describe an arm."""


class DescriptionError(PlanarArmError):
    """A URDF, a parameter or a table of targets cannot be read."""


class PlanningError(PlanarArmError):
    """No trajectory does what was asked."""


class JointLimitError(PlanningError):
    """Every route that was tried takes a joint past its limits."""

    def __init__(self, message: str, joint: str = '') -> None:
        super().__init__(message)
        self.joint = joint


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """Return the tail of an error message: the nearest known word, or else the choices."""
    choices = list(known)
    word = word[:200]
    if close := get_close_matches(word, choices, 1) or get_close_matches(word.lower(), choices, 1):
        return f'did you mean {close[0]!r}?'
    return 'choose from ' + ', '.join(choices[:20]) + (', ...' if len(choices) > 20 else '')
