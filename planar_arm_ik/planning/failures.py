"""The ways in which planning fails, beside those of the kinematics."""

from __future__ import annotations

from ..errors import PlanningError


class OffPlaneWarning(UserWarning):
    """A point was off the arm's plane, so the motion goes to its projection."""


class InvalidSceneError(PlanningError):
    """A shape or a scene is malformed or too large, or does not suit the robot."""


class CollisionError(PlanningError):
    """A start, a goal or a prescribed path makes a link meet something.

    Attributes:
        link: the link's number, counted from 1 at the base.
        obstacle: a shape's name or description, ``'the floor'``, or another link.
    """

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
