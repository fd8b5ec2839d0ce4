"""One search for one order's trajectory, which can be given up."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import Future
from functools import partial
from threading import Event
from typing import TypeAlias

from ..collision.scene import Scene
from ..errors import PlanarArmError, PlanningError
from ..kernel.numeric import Array
from .commanded_motion import Pilot, Proposal
from .goals import Order

#: Starts a job without waiting for it.
Runner: TypeAlias = Callable[[Callable[[], Proposal]], 'Future[Proposal]']


class Search:
    """Plans from rest at ``pose`` or, if that is None, a turn off the motion under way."""

    def __init__(
        self,
        order: Order,
        pose: Array | None,
        scene: Scene,
        time_limit: float,
        pilot: Pilot,
        run: Runner,
        clock: Callable[[], float],
    ) -> None:
        self.order, self.pose, self.scene, self.began = order, pose, scene, clock()
        self._abandoned, goal = Event(), order.goal
        if pose is None:
            job = partial(pilot.redirection, goal.point, goal.branch, clock)
        else:
            job = partial(pilot.departure, pose, goal.point, goal.branch)
        job = partial(job, goal.speed, orientation=goal.orientation, route=goal.route, scene=scene)
        self._future = run(partial(job, time_limit=time_limit, cancelled=self._abandoned.is_set))

    @property
    def done(self) -> bool:
        """Whether :meth:`result` would return or raise at once."""
        return self._future.done()

    def result(self) -> Proposal:
        """Return what was found, or raise a ``PlanarArmError`` that says why nothing was."""
        error = self._future.exception()
        if error and not isinstance(error, PlanarArmError):  # the arm must still be watched
            raise PlanningError(f'the search broke down ({error!r:.200}); please report this')
        return self._future.result()

    def abandon(self) -> None:
        """Have the search end as soon as it can."""
        self._abandoned.set()
        self._future.cancel()
