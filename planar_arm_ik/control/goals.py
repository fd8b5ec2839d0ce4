"""A goal, the rules by which it is seen through, and what became of it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from enum import Enum
from typing import NamedTuple

import numpy as np

from ..kernel.numeric import Array
from ..planning.request import DEFAULT_TIME_LIMIT, JointGoal, PathGoal
from ..planning.trajectory import Trajectory


class Goal(NamedTuple):
    """Where the tip is to go, in the base frame, and how."""

    point: Array
    orientation: tuple[float, ...] | None = None
    branch: str = 'any'
    route: str = 'tip'
    speed: float = 1.0  # a fraction of the full pace

    def __str__(self) -> str:
        return '({:g}, {:g}, {:g})'.format(*(round(float(v), 6) + 0.0 for v in self.point))


#: The goal of an order that could not be read.
NOWHERE = Goal(np.full(3, np.nan))


@dataclass(frozen=True)
class Rules:
    """The planner node's parameters of the same names."""

    state_timeout: float = 0.5
    goal_timeout: float = 10.0
    tracking_tolerance: float = 0.2
    goal_tolerance: float = 0.01
    time_limit: float = DEFAULT_TIME_LIMIT


class Ending(Enum):
    """The ways in which an order ends. Every order ends in exactly one."""

    ARRIVED = 'arrived'
    PLANNED = 'planned'  # and it asked for no more
    REPLACED = 'replaced'
    CANCELLED = 'cancelled'
    DROPPED = 'dropped'  # it waited too long for joint states, or for a scene that can be read
    FAILED = 'failed'  # there is no motion for it, or the arm never started
    HALTED = 'halted'  # the arm did not finish the motion, perhaps because someone stopped it


@dataclass(eq=False)
class Order:
    """One goal on its way through the executive."""

    goal: Goal
    #: Whether it came on the topics. There it may be one of a stream, and so a newer goal is no
    #: reason to give up its search at once.
    streamed: bool = False
    on_end: Callable[[], object] = lambda: None
    #: The action that it came through, if any.
    source: str = 'topics'
    #: What to plan for in place of the goal's point, at which it ends too; and what to call it.
    given: JointGoal | PathGoal | None = None
    name: str = ''
    tip_speed: float | None = None
    #: What of the goal the arm will not meet.
    notes: list[str] = field(default_factory=list)
    #: Whether it ends as soon as it has a trajectory, which is not sent.
    plan_only: bool = False
    trajectory: Trajectory | None = None
    ending: Ending | None = None
    message: str = ''
    #: From 0 to 1, by time, and never falling.
    progress: float = 0.0
    #: Seconds left of its trajectory; zero while it has none.
    time_remaining: float = 0.0
    #: On the steady clock: when it last began to wait for a trajectory.
    queued_at: float = 0.0
    #: On the arm's clock: when its trajectory starts.
    began: float = 0.0
    #: On the arm's clock: when a trajectory was first sent that the arm has yet to take up.
    offered_at: float | None = None

    def __str__(self) -> str:
        return self.name or str(self.goal)

    def advance(self, now: float, end: float, has_started: bool) -> None:
        """Take note of the time, and of when the trajectory is due to end."""
        self.time_remaining = max(end - now, 0.0)
        if has_started:
            self.offered_at, done = None, max(now - self.began, 1e-9)
            share = min(done / (done + self.time_remaining), 0.99)  # 1 is for arrival
            self.progress = max(self.progress, share)

    def end(self, ending: Ending, message: str) -> None:
        """Record the outcome and tell whoever waits for it, unless it has ended already."""
        if self.ending is None:
            self.ending, self.message, self.time_remaining = ending, message, 0.0
            if ending in (Ending.ARRIVED, Ending.PLANNED):
                self.progress = 1.0
            self.on_end()

    def give_way(self) -> None:
        """End in favour of a newer goal."""
        self.end(Ending.REPLACED, 'the goal was replaced by a newer one')
