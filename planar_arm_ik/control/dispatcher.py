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
        self._latest: Order | None = None

    @property
    def outcome(self) -> str:
        """What has become of the latest goal: none, open, displaced, or its ending."""
        if self._latest is None or self._latest.ending is None:
            return 'open' if self._latest else 'none'
        is_undone = self._latest.ending is Ending.ARRIVED and self._executive.is_displaced
        return 'displaced' if is_undone else self._latest.ending.value

    def submit(self, order: Order) -> None:
        """Give the arm to this order."""
        if not order.streamed:
            self._inbox.stop_awaiting()
        self._latest = order
        self._executive.submit(order)

    def read_inbox(self, branch: str, route: str) -> None:
        """Make an order of the topics' goal, if what they have said since the last look is one."""
        news, ending = self._inbox.look(), self._topics_ending()
        if missed := self._inbox.missed():
            self._status.mention(
                f'the target {missed} is not driven to: it was sent before the planner started, '
                'or the IK node held back both branches; send it again'
            )
        if news.revives(ending):
            self._order(branch, route)
        elif news is News.REPEATED and ending in (Ending.HALTED, Ending.REPLACED):
            self._status.mention(
                'a repeat of an old target is ignored; to go there again, send it after a pause '
                f'of {QUIET:g} s, or through move_to'
            )

    def repeat(self, branch: str, route: str) -> None:
        """Go to the topics' goal anew, if it is still the one that the arm serves."""
        if self._latest and self._latest.streamed and self._latest.ending is not Ending.DROPPED:
            self._order(branch, route)

    def _topics_ending(self) -> Ending | None:
        if self._latest is None:
            return None
        if not self._latest.streamed:
            return Ending.REPLACED
        # As after a restart of the simulator: any word of the goal sends the arm back to it.
        return Ending.DROPPED if self.outcome == 'displaced' else self._latest.ending

    def _order(self, branch: str, route: str) -> None:
        if goal := self._inbox.goal:
            self.submit(Order(goal._replace(branch=branch, route=route), streamed=True))
