"""Decides whose goal the arm serves, since the topics and the action may both have one."""

from __future__ import annotations

from .executive import Executive
from .goals import Ending, Order
from .inbox import QUIET, Inbox, News
from .status import Status


class Dispatcher:
    """The newest goal wins, but an old target that is only heard again is not a new goal."""

    def __init__(self, inbox: Inbox, executive: Executive, status: Status) -> None:
        self._inbox, self._executive, self._status = inbox, executive, status
        self.latest: Order | None = None

    @property
    def outcome(self) -> str:
        """What has become of the latest goal: none, open, displaced, or its ending."""
        if self.latest is None or self.latest.ending is None:
            return 'open' if self.latest else 'none'
        is_undone = self.latest.ending is Ending.ARRIVED and self._is_displaced()
        return 'displaced' if is_undone else self.latest.ending.value

    def submit(self, order: Order) -> None:
        """Give the arm to this order."""
        if not order.streamed:  # a target that came earlier must not replace it
            self._inbox.look()
            self._inbox.stop_awaiting()
        self.latest = order
        self._executive.submit(order)

    def read_inbox(self, branch: str, route: str) -> Order | None:
        """Submit and return an order for the topics' goal, if what they have just said is one."""
        news, ending = self._inbox.look(), self._topics_ending()
        if missed := self._inbox.missed():
            self._status.mention(
                f'the target {missed} is not driven to: it was sent before the planner started, '
                'or the IK node held back both branches; send it again'
            )
        if news.revives(ending):
            return self._order(branch, route)
        if news is News.REPEATED and ending in (Ending.HALTED, Ending.REPLACED):
            self._status.mention(
                'a repeat of an old target is ignored; to go there again, send it after a pause '
                f'of {QUIET:g} s, or through move_to'
            )
        return None

    def repeat(self, branch: str, route: str) -> Order | None:
        """Go to the topics' goal anew, if it is still the one that the arm serves."""
        if self.latest and self.latest.streamed and self.latest.ending is not Ending.DROPPED:
            return self._order(branch, route)
        return None

    def _is_displaced(self) -> bool:
        """Return whether something else has moved the arm away from where it last arrived."""
        arm, tolerance = self._executive.arm, self._executive.rules.tracking_tolerance
        if arm.arrived_at is None:
            return False
        return bool((abs(arm.readings.pose - arm.arrived_at) > tolerance).any())

    def _topics_ending(self) -> Ending | None:
        if self.latest is None:
            return None
        if not self.latest.streamed:
            return Ending.REPLACED
        # As after a restart of the simulator: any word of the goal sends the arm back to it.
        return Ending.DROPPED if self.outcome == 'displaced' else self.latest.ending

    def _order(self, branch: str, route: str) -> Order | None:
        if not (goal := self._inbox.goal):
            return None
        self.submit(Order(goal._replace(branch=branch, route=route), streamed=True))
        return self.latest
