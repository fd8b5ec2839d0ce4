"""Makes goals of what the IK node publishes, and tells a new goal from an old one heard again."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from enum import IntEnum

import numpy as np

from ..errors import PlanarArmError
from ..kernel.numeric import Array
from ..kinematics.robot import Robot
from .goals import Ending, Goal

#: Seconds without a target, after which the same target is a deliberate one, not part of a stream.
QUIET = 1.5
#: Seconds after which the branches of an accepted target are no longer expected.
_AWAITED = 1.0
#: Goals this near each other, as a fraction of the reach and in a quaternion's parts, are the same.
_SAME = 1e-8


class News(IntEnum):
    """How much of a new command the messages since the last look amount to."""

    NONE = 0
    REPUBLISHED = 1  # the IK node repeated its answer, and nobody asked
    REPEATED = 2  # someone keeps sending the same target
    RESENT = 3  # someone sent the same target after a pause
    NEW = 4

    def revives(self, ending: Ending | None) -> bool:
        """Return whether a goal that has ended in this way, or not yet, should be driven to."""
        if ending is None:
            return self is News.NEW
        least = {Ending.DROPPED: News.REPUBLISHED, Ending.FAILED: News.REPEATED}
        return self >= least.get(ending, News.RESENT)


class Inbox:
    """The branch topics say where the tip is to go. ``accepted_target`` says the rest.

    The three are not in step, so the goal is put together at each look, from the latest of each.
    """

    def __init__(self, robot: Robot, steady: Callable[[], float]) -> None:
        self.goal: Goal | None = None
        self._robot, self._steady = robot, steady
        self._near = _SAME * robot.arm.max_reach
        self._pose: Array | None = None
        # The IK node's latest target, and the one that it had accepted when the pose came.
        self._accepted: Goal | None = None
        self._answered: Goal | None = None
        self._news, self._sent_at = News.NONE, -math.inf
        self._is_recent = False
        self._stamps: dict[str, float] = {}
        self._heard_at, self._unanswered_since = -math.inf, math.inf

    def hear_branch(self, branch: str, pose: Array, stamp: float) -> None:
        """Take one branch's answer. Either gives the goal, since the other may have no pose."""
        now = self._steady()
        if stamp < self._stamps.get(branch, 0.0) or now - self._heard_at > 1.0:
            self.forget_stamps()  # the sender's clock may have started again
        self._stamps[branch] = stamp
        if 0 < stamp < max(self._stamps.values()):
            return  # the other branch has already told of a later goal
        self._pose, self._answered, self._heard_at = pose, self._accepted, now
        self._unanswered_since = math.inf
        self._news = max(self._news, News.REPUBLISHED)
        if self._accepted is None:  # some other node publishes the branches
            self._note_sending()

    def hear_target(
        self,
        point: Sequence[float],
        orientation: Sequence[float],
        stamp: float,
        is_recent: bool = False,
    ) -> None:
        """Take the IK node's word on a target: zeros for no orientation, and for no sender.

        This topic is latched, so the target may be an old one unless ``is_recent``.
        """
        self._is_recent = is_recent
        self._accepted = Goal(np.array(point), tuple(orientation) if any(orientation) else None)
        self._news = max(self._news, News.REPUBLISHED)
        self._unanswered_since = min(self._unanswered_since, self._steady())
        if stamp:
            self._note_sending()

    def forget_stamps(self) -> None:
        """Let the next answer count, whatever its stamp."""
        self._stamps.clear()

    def look(self) -> News:
        """Bring :attr:`goal` up to date, and return what is new about it."""
        news, self._news = self._news, News.NONE
        if not news or self._pose is None:
            return News.NONE
        tip, near = self._robot.forward(self._pose), self._near + 2 * self._robot.tolerance
        if self._accepted and math.dist(self._accepted.point, tip) <= near:
            self._answered, self._unanswered_since = self._accepted, math.inf
        elif self._accepted is not self._answered:  # its branches are still to come, or held back
            news = News.REPUBLISHED
        goal = Goal(tip, self._answered.orientation if self._answered else None)
        if self.goal and self._is_same(goal, self.goal):
            return news
        self.goal = goal
        return News.NEW

    def missed(self) -> Goal | None:
        """Return, once, an accepted target whose branches never came and can't be made up for.

        They are lost if the two nodes had yet to discover each other, so a recent target is solved
        here instead, and is news at the next look.
        """
        target = self._accepted
        if target is None or self._steady() - self._unanswered_since < _AWAITED:
            return None
        self.stop_awaiting()
        if not self._is_recent:
            return target
        with suppress(PlanarArmError):
            found = self._robot.solve(target.point, orientation=target.orientation)
            if found.a_within_limits or found.b_within_limits:
                self.hear_branch('own', found.a if found.a_within_limits else found.b, 0.0)
                return None
        return target

    def stop_awaiting(self) -> None:
        """Give up on the branches of the last accepted target."""
        self._unanswered_since = math.inf

    def _note_sending(self) -> None:
        before, self._sent_at = self._sent_at, self._steady()
        paused = self._sent_at - before >= QUIET
        self._news = max(self._news, News.RESENT if paused else News.REPEATED)

    def _is_same(self, new: Goal, old: Goal) -> bool:
        if math.dist(new.point, old.point) > self._near:
            return False
        if new.orientation is None or old.orientation is None:
            return new.orientation == old.orientation
        p, q = np.array(new.orientation), np.array(old.orientation)
        return bool(min(abs(p - q).max(), abs(p + q).max()) <= _SAME)
