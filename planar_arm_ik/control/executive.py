"""Sees each order to one of its endings. An order waits, is planned for, is driven, and ends."""

from __future__ import annotations

import time
from collections.abc import Callable
from functools import partial

import numpy as np

from ..collision.scene import Scene
from ..errors import CollisionError, PlanarArmError
from ..kinematics.robot import Robot
from ..planning.joint_path import SAME_POSE
from ..planning.timing.time_scaling import Limits
from ..planning.trajectory import Trajectory
from .commanded_motion import Command, Proposal
from .controlled_arm import ControlledArm
from .goal_monitor import Verdict
from .goals import Ending, Order, Rules
from .measured_pose import Readings
from .planning_job import PlanningJob, Runner
from .status import Status

#: Seconds for which the arm may move on towards an old goal while the new one is planned for.
_REDIRECTING = 0.8
#: A streamed goal that has been the newest for this many seconds ends the search for an older one.
_STREAM_ENDED = 0.25
#: After a search of more seconds than this, the arm must still be where the search began.
_PROMPT = 0.2
_FOLLOWING = 'the arm is following its commands'


class Executive:
    """Holds up to three orders: one that waits, one that is planned for, and one that is driven.

    An order replaces the driven one only once it has a trajectory, so a goal that is refused does
    not disturb the arm. Call :meth:`step` ten times a second or more, and when a search is done.

    Args:
        send: hands a command to the controller.
        run: starts a search without waiting for it.
        clock: the time of the arm and its controller, which may be simulated.
        steady: a time that never stops or jumps.
        readings: where the measured pose is kept up to date.
        halts: whether to stop the arm when its motion is given up, or leave that to the caller.
    """

    def __init__(
        self,
        robot: Robot,
        limits: Limits,
        status: Status,
        send: Callable[[Command], object],
        run: Runner,
        clock: Callable[[], float],
        steady: Callable[[], float] = time.monotonic,
        *,
        readings: Readings | None = None,
        halts: bool = False,
    ) -> None:
        self.rules, self.readings = Rules(), readings or Readings(robot.joint_names)
        self.arm = ControlledArm(robot, limits, self.readings, send, clock, steady)
        #: What is in the way, or else why that is not known.
        self.scene: Scene | str = Scene()
        #: The node that has the arm, if it is another.
        self.rival = ''
        #: What stands in the newest order's way, until the arm is on one that is free.
        self.collision: CollisionError | None = None
        #: What to check if the arm does not start.
        self.advice: Callable[[], str] = lambda: 'check that its controller is active'
        self._robot, self._status, self._run = robot, status, run
        self._clock, self._steady, self._halts = clock, steady, halts
        self._waiting: Order | None = None
        self._job: PlanningJob | None = None
        self._driven: Order | None = None
        self._parting: dict[Order, tuple[Ending, str]] = {}  # to end once the arm is at rest
        self._free_in: object = None  # the last scene in which the motion was found to be free
        self._is_latest = True  # no later order has failed, so the driven one's success is news
        self._may_yet_arrive = False  # as a motion that was given up, and not stopped, may

    @property
    def activity(self) -> str:
        """One of ``idle``, ``waiting``, ``planning``, ``moving`` and ``braking``."""
        if self.arm.is_moving:
            return 'braking' if self.arm.is_braking else 'moving'
        return 'planning' if self._job else 'waiting' if self._waiting else 'idle'

    @property
    def wants_arm(self) -> bool:
        """Whether there are commands to come."""
        return self.activity != 'idle' or self.arm.owes_halt

    @property
    def problem(self) -> str:
        """What a person should know first, or nothing if all is well."""
        return self._hindrance() or self.arm.pause or self._status.problem

    def submit(self, order: Order) -> None:
        """Make this the order to carry out."""
        if self._waiting:
            self._waiting.give_way()
        if self._job and not (order.streamed and self._job.order.streamed):
            self._abandon(self._job).give_way()
        self._waiting, order.queued_at = order, self._steady()
        self._may_yet_arrive, self.collision = False, None

    def cancel(self, order: Order) -> None:
        """Brake the arm. The order ends once the arm is at rest."""
        self._observe()  # the brake must start from where the arm is now
        if order.ending or order in self._parting:
            return
        when = ', and the arm has stopped' if self.arm.is_moving else ' before the arm moved'
        if self._driven and self._driven is not order:
            self._driven.give_way()
        self._driven = None
        self._end_at_rest(order, Ending.CANCELLED, f'the goal was cancelled{when}')
        self._brake()
        self._part_if_at_rest()

    def clock_was_reset(self) -> None:
        """Forget all that has a time. Only a goal that the arm had not begun is kept."""
        had_begun = self.arm.is_moving and (self.arm.is_braking or self.arm.monitor.started)
        self.arm.forget(then_halt=self._halts and had_begun)
        self._may_yet_arrive = False
        if had_begun:
            self._give_up('the clock was reset while the arm was moving')
        self._brake()
        if self._waiting:
            self._waiting.offered_at, self._waiting.queued_at = None, self._steady()

    def close(self) -> None:
        """Brake the arm and end every order, since nobody will watch it any more."""
        self._brake()
        for order in filter(None, (self._waiting, *self._parting)):
            self._fail(order, Ending.DROPPED, 'the planner shut down before the arm arrived')

    def step(self) -> None:
        """Look at the arm and the scene, send what has been planned, and plan what waits."""
        self._observe()
        self._part_if_at_rest()
        if self._driven and self.scene is not self._free_in:
            self._avoid()
        if self._job:
            self._tend(self._job)
        if self._waiting and not self._job:
            self._launch(self._waiting)

    # From waiting to being planned for.

    def _hindrance(self) -> str:
        unknown = self.scene if isinstance(self.scene, str) else ''
        has_waited = self._waiting and self._steady() - self._waiting.queued_at > _PROMPT
        taken = f'{self.rival} is commanding the arm' if self.rival and has_waited else ''
        return self.arm.blindness(self.rules) or unknown or taken

    def _launch(self, order: Order) -> None:
        arm, scene = self.arm, self.scene
        if hindrance := self._hindrance():
            self._status.mention(f'commanding nothing: {hindrance}')
            if self._steady() - order.queued_at > self.rules.goal_timeout:
                reason = 'the goal was dropped, since it waited too long; send it again'
                self._fail(order, Ending.DROPPED, f'{reason} ({hindrance})')
        # To turn off a motion that the arm is not making would make it jump.
        is_busy = arm.is_moving and (arm.is_braking or not arm.monitor.is_following)
        if hindrance or is_busy or self.rival or isinstance(scene, str):
            return
        pose = None if arm.is_moving else self.readings.pose
        self._waiting = None
        job = self._job = PlanningJob(order, pose, scene, self._clock())
        search = partial(arm.commanded.propose, order, pose, self._clock, scene=scene)
        job.future = self._run(
            partial(search, time_limit=self.rules.time_limit, cancelled=job.abandoned.is_set)
        )

    # From being planned for to being driven.

    def _tend(self, job: PlanningJob) -> None:
        if job.pose is None and not self._driven:  # there is nothing left to turn off
            self._queue_again(self._abandon(job))
        elif job.future.done():
            self._job = None
            try:
                self._conclude(job, job.result())
            except PlanarArmError as error:
                self.collision = error if isinstance(error, CollisionError) else None
                self._fail(job.order, Ending.FAILED, str(error), 'commanding nothing new: ')
        elif self._waiting and self._steady() - self._waiting.queued_at > _STREAM_ENDED:
            self._abandon(job).give_way()
        elif job.pose is None and self._clock() - job.began > _REDIRECTING:
            self._brake()

    def _conclude(self, job: PlanningJob, proposal: Proposal) -> None:
        order = job.order
        order.trajectory, self.collision = proposal.motion, None
        if order.plan_only:
            news = f'a trajectory of {proposal.motion.duration:.3g} s to {order} is planned'
            self._finish(order, Ending.PLANNED, news)
        elif outdated := self._outdated(job, proposal):
            if self._waiting:
                order.give_way()
            elif self._steady() - order.queued_at > self.rules.goal_timeout:
                self._fail(order, Ending.FAILED, f'the goal was given up, as {outdated}')
            else:
                self._waiting = order
        elif not self._driven and np.ptp(proposal.motion.positions, axis=0).max() < SAME_POSE:
            self._is_latest = True
            self._arrive(order)
        else:
            order.began = self.arm.follow(proposal).start
            order.offered_at = order.began if order.offered_at is None else order.offered_at
            if self._driven:
                self._driven.give_way()
            self._driven, self._free_in = order, job.scene
            self._is_latest, self._may_yet_arrive = True, False

    def _outdated(self, job: PlanningJob, proposal: Proposal) -> str:
        """Return what has changed during a search that spoils its result."""
        now = self._clock()
        if hindrance := self._hindrance():
            return hindrance
        if now > proposal.expires:
            return 'planning is too slow to redirect this motion'
        drift = 0.0 if job.pose is None else abs(self.readings.pose - job.pose).max()
        if now - job.began > _PROMPT and drift > 2 * self.rules.goal_tolerance:
            return 'something else keeps moving the arm'
        if self.scene is not job.scene and self._obstruction(proposal.motion):
            return 'obstacles keep moving into its way'
        return ''

    def _obstruction(self, motion: Trajectory, since: float = 0.0) -> str:
        scene = self.scene
        if isinstance(scene, str):
            return scene
        if not scene.empty and (found := scene.checker(self._robot).on_trajectory(motion, since)):
            self.collision = found
            return str(found)
        return ''

    # From being driven to an ending.

    def _observe(self) -> None:
        arm, order, rules = self.arm, self._driven, self.rules
        verdict, blindness = arm.look(rules), arm.blindness(rules)
        if arm.is_moving and (blindness or arm.pause):
            self._status.mention(
                f'the arm cannot be watched: {blindness}' if blindness else arm.pause
            )
        if self._may_yet_arrive and arm.monitor.is_at_goal(self.readings.pose, rules):
            self._may_yet_arrive = False
            self._status.recover('the arm has reached its goal after all')
        if verdict and verdict.is_failure:
            detail = blindness or arm.monitor.shortfall(self.readings.pose, rules)
            self._may_yet_arrive = bool(order) and not self._halts
            if self._halts:
                arm.halt(rules)
            self._give_up(f'the arm {verdict.value}: {detail}')
        elif order and verdict is Verdict.FOLLOWING:
            order.advance(self.readings.time, arm.commanded.latest.end, arm.monitor.started)
            if arm.monitor.started and self._is_latest:
                self._status.recover(_FOLLOWING)
        elif order and verdict is Verdict.ARRIVED:
            self._arrive(order)
        elif order and verdict is Verdict.NEVER_STARTED:
            self._offer_again(order)

    def _offer_again(self, order: Order) -> None:
        timeout, self._driven = self.rules.goal_timeout, None
        if order.offered_at is None or self.readings.time - order.offered_at < timeout:
            self._status.warn(
                f'the arm has not started to move, so its trajectory is sent again; {self.advice()}'
            )
            self._queue_again(order)
            return
        if self._halts:  # a controller whose speed is scaled to zero still has the trajectory
            self.arm.halt(self.rules)
        reason = f'the goal was dropped, since the arm did not start to move in {timeout:g} s'
        self._fail(order, Ending.FAILED, f'{reason}; {self.advice()}, and send the goal again')

    def _avoid(self) -> None:
        start, motion = self.arm.commanded.latest
        if not (reason := self._obstruction(motion, max(self._clock() - start, 0))):
            self._free_in = self.scene
            return
        self._status.warn(f'braking, since the way may not be free: {reason}')
        self._brake()
        if isinstance(self.scene, Scene) and (
            hit := self._obstruction(self.arm.commanded.latest.motion)
        ):
            self._give_up(f'braking, but too late to keep clear: {hit}', 'the arm may have hit it')

    def _brake(self) -> None:
        """Stop the arm. The newest order goes back to waiting, to be planned for from rest."""
        self.arm.brake(self.rules)
        if self._job:
            self._queue_again(self._abandon(self._job))
        if self._driven:
            self._queue_again(self._driven)
        self._driven = None

    def _abandon(self, job: PlanningJob) -> Order:
        job.abandoned.set()
        job.future.cancel()
        self._job = None
        return job.order

    def _queue_again(self, order: Order) -> None:
        if self._waiting or self._job:
            order.give_way()
        else:
            self._waiting, order.queued_at = order, self._steady()

    # The endings.

    def _arrive(self, order: Order) -> None:
        self._driven, self.arm.arrived_at = None, self.readings.pose
        if self._is_latest:
            self._status.recover(_FOLLOWING)
        self._finish(order, Ending.ARRIVED, f'the arm has arrived at {order}')

    def _give_up(self, reason: str, remedy: str = 'it may have been halted on purpose') -> None:
        """Halt the driven order or, if the arm was braking, those for whose sake it was."""
        message = f'{reason}; {remedy}, so only a new goal restarts it'
        self._status.warn(message)
        for order in filter(None, [self._driven or self._waiting, *self._parting]):
            self._end_at_rest(order, Ending.HALTED, message)
        self._driven = None

    def _end_at_rest(self, order: Order, ending: Ending, message: str) -> None:
        if order is self._waiting:
            self._waiting = None
        elif self._job and order is self._job.order:
            self._abandon(self._job)
        self._parting[order] = ending, message

    def _part_if_at_rest(self) -> None:
        while self._parting and not self.arm.is_moving:
            order, (ending, message) = self._parting.popitem()
            self._finish(order, ending, message)

    def _finish(self, order: Order, ending: Ending, message: str) -> None:
        if ending is not Ending.HALTED:  # that was told at once
            self._status.inform(message)
        order.end(ending, message)

    def _fail(self, order: Order, ending: Ending, message: str, heading: str = '') -> None:
        if order is self._waiting:
            self._waiting = None
        self._is_latest = False
        self._status.warn(heading + message)
        order.end(ending, message)


Driver = Executive  # its released name
