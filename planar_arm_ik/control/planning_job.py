"""The search for one order's trajectory. It runs in a thread, so that the arm stays watched."""

from __future__ import annotations

import sys
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field
from threading import Event
from typing import TypeAlias

from ..collision.scene import Scene
from ..errors import PlanarArmError, PlanningError
from ..kernel.numeric import Array
from .commanded_motion import Proposal
from .goals import Order

#: Starts a search without waiting for it.
Runner: TypeAlias = Callable[[Callable[[], Proposal]], 'Future[Proposal]']

#: A thread that comes back from waiting for a message needs the interpreter's lock, and by default
#: a busy search keeps that for 5 ms each time. One message takes about ten such turns.
_SWITCH_INTERVAL = 2e-4


@dataclass
class PlanningJob:
    """A search from rest at ``pose`` or, if that is None, for a turn off the motion under way."""

    order: Order
    pose: Array | None
    scene: Scene
    began: float
    abandoned: Event = field(default_factory=Event)
    future: Future[Proposal] = field(init=False)

    def result(self) -> Proposal:
        """Return what was found, or raise a ``PlanarArmError`` that says why nothing was."""
        error = self.future.exception()
        if error and not isinstance(error, PlanarArmError):  # the arm must still be watched
            raise PlanningError(f'the search broke down ({error!r:.200}); please report this')
        return self.future.result()


class Worker(ThreadPoolExecutor):
    """Runs one search at a time, and calls ``wake`` from its thread when one is done."""

    def __init__(self, wake: Callable[[], object]) -> None:
        super().__init__(1, 'search')
        sys.setswitchinterval(_SWITCH_INTERVAL)
        self._wake = wake

    def run(self, search: Callable[[], Proposal]) -> Future[Proposal]:
        """Start a search, or queue it behind one that is ending."""
        future = self.submit(search)
        future.add_done_callback(lambda _: self._wake())
        return future
