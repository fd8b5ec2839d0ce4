"""The exceptions that this package raises. Each names the cause and the remedy."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from difflib import get_close_matches


class PlanarArmError(ValueError):
    """Base class of every error that bad input causes."""


class UnreachableError(PlanarArmError):
    """No pose reaches a target.

    Attributes:
        radius: the target's distance from the first joint of the planar arm.
        min_reach, max_reach: the radii between which that arm reaches, limits aside.
        nearest: the nearest reachable point, in the base frame, if it was looked for.
        distance: from the target to that point.
    """

    nearest: tuple[float, float, float] | None = None
    distance: float | None = None

    def __init__(
        self, radius: float, min_reach: float, max_reach: float, message: str = ''
    ) -> None:
        super().__init__(radius, min_reach, max_reach)
        self.radius = radius
        self.min_reach = min_reach
        self.max_reach = max_reach
        self.message = message or (
            f'the target is unreachable: it is {radius:.10g} from the base, '
            f'and the arm reaches from {min_reach:.10g} to {max_reach:.10g}'
        )

    def __str__(self) -> str:
        return self.message


class OutOfLimitsError(UnreachableError):
    """The links are long enough for a target, but no pose within the joint limits reaches it."""


class ToolAngleError(UnreachableError):
    """The point can be reached, but not at this angle; ``nearest_angle`` is one that works."""

    nearest_angle: float | None = None


class NotFoundError(UnreachableError):
    """The arm is too long to solve exactly, and a bounded search found no pose. One may exist."""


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


class OffPlaneWarning(UserWarning):
    """A point was off the arm's plane, so the motion goes to its projection."""


class InvalidSceneError(PlanningError):
    """A shape or a scene is malformed or too large, or does not suit the robot."""


class CollisionError(PlanningError):
    """A start, a goal or a prescribed path makes a link meet something.

    Attributes:
        link: the link's number, counted from 1 at the base.
        obstacle: a shape's name or description, ``'the floor'``, or another link.
        body: the link, or the thing that it carries, in words.
        pose: the joint values at which they meet, if they are known.
    """

    body: str = ''
    pose: Sequence[float] | None = None

    def __init__(self, message: str, link: int = 0, obstacle: str = '') -> None:
        super().__init__(message)
        self.link = link
        self.obstacle = obstacle


class WayNotFoundError(PlanningError):
    """The search among obstacles ran out of time. A way may still exist."""


class GoalBlockedError(CollisionError, WayNotFoundError):
    """Both branches collide at the goal, and the search found no other free pose there in time."""


class SearchCancelledError(PlanningError):
    """The caller's ``cancelled`` function asked for planning to stop."""


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """Return the tail of an error message: the nearest known word, or else the choices."""
    choices = list(known)
    word = word[:200]
    if close := get_close_matches(word, choices, 1) or get_close_matches(word.lower(), choices, 1):
        return f'did you mean {close[0]!r}?'
    return 'choose from ' + ', '.join(choices[:20]) + (', ...' if len(choices) > 20 else '')
