"""What the planner tells people: its diagnostics, and on ``planner_status`` its newest goal."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from diagnostic_msgs.msg import DiagnosticStatus

from ...control.goals import Ending, Order
from ...description.settings import PlannerSettings
from ..common import topics
from ..common.diagnostics import Diagnostics, Report, status_message
from ..common.robot_node import RobotNode

_GONE_WRONG = Ending.DROPPED, Ending.FAILED, Ending.HALTED


class State(NamedTuple):
    """All that is reported. ``outcome`` is of the arm's latest goal."""

    activity: str = 'idle'
    outcome: str = 'none'
    problem: str = 'waiting for the URDF on robot_description'
    obstacles: int = 0
    trajectories_sent: int = 0


class Reports:
    """Publishes whenever something has changed."""

    def __init__(self, node: RobotNode[PlannerSettings]) -> None:
        self._node, self._state = node, State()
        self._told = self._shown = Report(True, '', {})
        self.newest: Order | None = None
        self._goals = 0
        self._diagnostics = Diagnostics(node, 'planner', self._diagnosis)
        self._status = node.create_publisher(
            DiagnosticStatus, topics.PLANNER_STATUS, topics.LATCHED
        )

    def note(self, order: Order | None) -> None:
        """Make an order the one to tell of, even if it is refused or only planned."""
        if order:
            self.newest, self._goals = order, self._goals + 1

    def update(self, state: State) -> None:
        """Take the present state."""
        self._state = state
        if (report := self._diagnosis()) != self._told:
            self._told = report
            self._diagnostics.changed()
        if (report := self._news()) != self._shown:
            self._shown = report
            self._status.publish(status_message(self._node, 'planner', report))

    def _diagnosis(self) -> Report:
        state, settings = self._state, self._node.settings
        values: dict[str, object] = {
            'branch': settings.branch,
            'route': settings.route,
            'trajectories_sent': state.trajectories_sent,
            'activity': state.activity,
            'goal': state.outcome,
            'obstacles': state.obstacles,
        }
        at_rest = 'arrived' if state.outcome == 'arrived' else 'ready'
        news = at_rest if state.activity == 'idle' else state.activity
        return Report(not state.problem, state.problem or news, values)

    def _news(self) -> Report:
        state, order = self._state, self.newest
        values: dict[str, object] = {'activity': state.activity, 'goals': self._goals}
        if order is None:
            values |= {'goal': 'none', 'source': '', 'target': ''}
            return Report(not state.problem, state.problem or 'ready', values)
        outcome = order.ending.value if order.ending else 'open'
        point = order.goal.point
        values |= {
            'goal': state.outcome if outcome == 'arrived' else outcome,
            'source': order.source,
            'target': ' '.join(f'{x:.9g}' for x in point) if np.isfinite(point).all() else '',
        }
        if order.ending:
            return Report(order.ending not in _GONE_WRONG, order.message, values)
        doing = 'moving' if state.activity == 'moving' and not order.plan_only else 'planning a way'
        return Report(not state.problem, state.problem or f'{doing} to {order}', values)
