"""Takes orders, and sees each to one of its endings: plan, send, watch, and brake if need be."""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from ..collision.scene import Scene
from ..errors import PlanarArmError
from ..kernel.numeric import Array
from ..kinematics.robot import Robot
from ..planning.joint_path import SAME_POSE
from ..planning.time_scaling import Limits
from ..planning.trajectory import Trajectory
from .commanded_motion import Command, CommandedMotion, Proposal
from .goal_monitor import GoalMonitor, Verdict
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
#: A clock that has not moved for this many seconds is paused.
_PAUSE = 2.0


@dataclass
class _Motion:
    order: Order  # while braking, the order for whose sake that is
    monitor: GoalMonitor
    began: float
    scene: object  # the last one in which it was found to be free
    braking: bool = False
    is_latest: bool = True  # no later order has failed, so its success is good news


class Executive:
    """Holds up to three orders: one that waits, one that is planned for, and one that is driven.

    An order replaces the driven one only once it has a trajectory, so a goal that is refused does
    not disturb the arm. Call :meth:`step` about ten times a second, and when a search is done.

    Args:
        send: hands a command to the controller.
        run: starts a search without waiting for it.
        clock: the time of the arm and its controller, which may be simulated.
        steady: a time that never stops or jumps.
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
    ) -> None:
        self.rules, self.readings = Rules(), Readings(robot.joint_names)
        #: What is in the way, or else why that is not known.
        self.scene: Scene | str = Scene()
        #: What to check if the arm does not start.
        self.advice: Callable[[], str] = lambda: 'check that its controller is active'
        self._robot, self._commanded, self._status = robot, CommandedMotion(robot, limits), status
        self._send, self._run, self._clock, self._steady = send, run, clock, steady
        self._waiting: Order | None = None
        self._job: PlanningJob | None = None
        self._motion: _Motion | None = None
        self._halted: GoalMonitor | None = (
            None  # of a motion that was given up, and may yet end well
        )
        self._arrived_at: Array | None = None  # until the arm is next commanded
        # On the steady clock: when the arm was last seen, and when its clock last moved.
        self._seen_at = self._ticked_at = steady()
        self._time = math.nan

    @property
    def activity(self) -> str:
        """One of ``idle``, ``waiting``, ``planning``, ``moving`` and ``braking``."""
        if self._motion:
            return 'braking' if self._motion.braking else 'moving'
        return 'planning' if self._job else 'waiting' if self._waiting else 'idle'

    @property
    def problem(self) -> str:
        """What a person should know first, or nothing if all is well."""
        return self._hindrance() or self._pause() or self._status.problem

    @property
    def is_displaced(self) -> bool:
        """Whether something else has moved the arm away from where it last arrived."""
        if self._arrived_at is None:
            return False
        distances = abs(self.readings.pose - self._arrived_at)
        return bool((distances > self.rules.tracking_tolerance).any())

    def submit(self, order: Order) -> None:
        """Make this the order to carry out."""
        if self._waiting:
            self._waiting.give_way()
        if self._job and not (order.streamed and self._job.order.streamed):
            self._abandon(self._job).give_way()
        self._waiting, self._halted, order.queued_at = order, None, self._steady()

    def cancel(self, order: Order) -> None:
        """Brake the arm. The order ends once the arm is at rest."""
        if order.ending or order.cancelled:
            return
        order.cancelled = True
        if order is self._waiting:
            self._waiting = None
        elif self._job and order is self._job.order:
            self._abandon(self._job)
        if self._motion:
            self._brake(self._motion, order)
        else:
            self._finish(order, Ending.CANCELLED, 'the goal was cancelled before the arm moved')

    def clock_was_reset(self) -> None:
        """Forget all that has a time. Only a goal that the arm had not begun is kept."""
        self.readings.forget()
        if self._job:
            self._queue_again(self._abandon(self._job))
        motion, self._motion, self._halted = self._motion, None, None
        if motion and (motion.braking or motion.monitor.started):
            self._halt(motion.order, 'the clock was reset while the arm was moving')
        elif motion:
            self._queue_again(motion.order)
        if self._waiting:
            self._waiting.offered_at, self._waiting.queued_at = None, self._steady()

    def close(self) -> None:
        """Brake the arm and end every order, since nobody will watch it any more."""
        if self._motion and not self._motion.braking:
            self._issue(self._commanded.braking(self._clock()))
        searched = self._abandon(self._job) if self._job else None
        for order in self._waiting, searched, self._motion.order if self._motion else None:
            if order:
                self._fail(order, Ending.DROPPED, 'the planner shut down before the arm arrived')
        self._motion = None

    def step(self) -> None:
        """Look at the arm and the scene, send what has been planned, and plan what waits."""
        if (now := self._clock()) != self._time:
            self._time, self._ticked_at = now, self._steady()
        elif pause := self._pause():
            self._status.mention(pause)
        if self._motion:
            self._observe(self._motion)
        elif self._halted and self._halted.is_at_goal(self.readings.pose, self.rules):
            self._halted = None
            self._status.recover('the arm has reached its goal after all')
        if self._motion and not self._motion.braking:
            self._avoid(self._motion)
        if self._job:
            self._tend(self._job)
        if self._waiting and not self._job:
            self._launch(self._waiting)

    # What stands in the way of planning.

    def _blindness(self) -> str:
        now = self._clock()
        problem = self.readings.problem(now, self.rules.state_timeout)
        return problem or ('' if now else 'there is no time yet; publish /clock, or let it run')

    def _hindrance(self) -> str:
        return self._blindness() or (self.scene if isinstance(self.scene, str) else '')

    def _pause(self) -> str:
        if self._motion and self._steady() - self._ticked_at > _PAUSE:
            return 'the clock stands still; the motion goes on when it runs again'
        return ''

    # From an order to a command.

    def _launch(self, order: Order) -> None:
        motion, pose, scene = self._motion, self.readings.pose, self.scene
        if (hindrance := self._hindrance()) or isinstance(scene, str):
            self._status.mention(f'commanding nothing: {hindrance}')
            if self._steady() - order.queued_at > self.rules.goal_timeout:
                reason = 'the goal was dropped, since it waited too long; send it again'
                self._fail(order, Ending.DROPPED, f'{reason} ({hindrance})')
            return
        # To turn off a motion that the arm has not taken up would make a late controller jump.
        if motion and (motion.braking or motion.monitor.is_overdue):
            return
        self._waiting = None
        is_following = motion and not motion.monitor.is_astray
        job = self._job = PlanningJob(order, None if is_following else pose, scene, self._clock())
        search = partial(self._commanded.propose, order.goal, job.pose, self._clock, scene=scene)
        job.future = self._run(
            partial(search, time_limit=self.rules.time_limit, cancelled=job.abandoned.is_set)
        )

    def _tend(self, job: PlanningJob) -> None:
        motion, newer = self._motion, self._waiting
        if job.pose is None and not motion:  # there is nothing left to turn off
            self._queue_again(self._abandon(job))
        elif job.future.done():
            self._job = None
            self._conclude(job)
        elif newer and self._steady() - newer.queued_at > _STREAM_ENDED:
            self._abandon(job).give_way()
        elif motion and job.pose is None and self._clock() - job.began > _REDIRECTING:
            self._brake(motion, newer or job.order)

    def _conclude(self, job: PlanningJob) -> None:
        order = job.order
        try:
            proposal = job.result()
        except PlanarArmError as error:
            self._fail(order, Ending.FAILED, str(error), 'commanding nothing new: ')
            return
        if outdated := self._outdated(job, proposal):
            if self._waiting:
                order.give_way()
            elif self._steady() - order.queued_at > self.rules.goal_timeout:
                self._fail(order, Ending.FAILED, f'the goal was given up, as {outdated}')
            else:
                self._waiting = order
        elif not self._motion and np.ptp(proposal.motion.positions, axis=0).max() < SAME_POSE:
            self._arrive(order)
        else:
            self._drive(order, proposal, job.scene)

    def _outdated(self, job: PlanningJob, proposal: Proposal) -> str:
        """Return what has changed during a search that spoils its result."""
        now, scene = self._clock(), self.scene
        if hindrance := self._hindrance():
            return hindrance
        if now > proposal.expires:
            return 'planning is too slow to redirect this motion'
        drift = 0.0 if job.pose is None else abs(self.readings.pose - job.pose).max()
        if now - job.began > _PROMPT and drift > 2 * self.rules.goal_tolerance:
            return 'something else keeps moving the arm'
        if scene is not job.scene and self._obstruction(proposal.motion):
            return 'obstacles keep moving into its way'
        return ''

    def _obstruction(self, motion: Trajectory, since: float = 0.0) -> str:
        scene = self.scene
        return scene if isinstance(scene, str) else scene.blocks(self._robot, motion, since)

    def _drive(self, order: Order, proposal: Proposal, scene: Scene) -> None:
        old, command = self._motion, self._issue(proposal)
        is_redirected = old and proposal.offset is not None
        monitor = (
            old.monitor if old and is_redirected else GoalMonitor(self._robot, self._commanded)
        )
        if old:
            old.order.give_way()
        self._seen_at = self._steady()
        if order.offered_at is None:
            order.offered_at = command.start
        self._motion, self._halted = _Motion(order, monitor, command.start, scene), None

    def _issue(self, proposal: Proposal) -> Command:
        command = self._commanded.commit(proposal, self._clock())
        self._send(command)
        self._arrived_at = None
        return command

    # From a command to an ending.

    def _observe(self, motion: _Motion) -> None:
        order, monitor = motion.order, motion.monitor
        if blindness := self._blindness():
            self._status.mention(f'the arm cannot be watched: {blindness}')
            if self._steady() - self._seen_at > self.rules.goal_timeout:
                self._motion = None
                self._halt(order, f'the arm was lost from sight ({blindness})')
            return
        self._seen_at, pose, now = self._steady(), self.readings.pose, self.readings.time
        verdict = monitor.look(pose, now, self.rules)
        if verdict is Verdict.FOLLOWING:
            order.time_remaining = max(self._commanded.latest.end - now, 0.0)
            if monitor.started and not motion.braking:
                order.offered_at, done = None, max(now - motion.began, 1e-9)
                share = min(done / (done + order.time_remaining), 0.99)  # 1 is for arrival
                order.progress = max(order.progress, share)
                if motion.is_latest:
                    self._status.recover('the arm is following its commands')
            return
        self._motion = None
        if verdict not in (Verdict.ARRIVED, Verdict.NEVER_STARTED):
            self._halted = None if motion.braking else monitor
            self._halt(order, f'the arm {verdict.value}: {monitor.shortfall(pose, self.rules)}')
        elif order.cancelled:
            self._finish(order, Ending.CANCELLED, 'the goal was cancelled, and the arm has stopped')
        elif not motion.braking and verdict is Verdict.ARRIVED:
            self._arrive(order, motion.is_latest)
        elif not motion.braking:
            self._offer_again(order, now)

    def _offer_again(self, order: Order, now: float) -> None:
        timeout = self.rules.goal_timeout
        if order.offered_at is not None and now - order.offered_at >= timeout:
            reason = f'the goal was dropped, since the arm did not start to move in {timeout:g} s'
            self._fail(order, Ending.FAILED, f'{reason}; {self.advice()}, and send the goal again')
        else:
            self._status.warn(
                f'the arm has not started to move, so its trajectory is sent again; {self.advice()}'
            )
            self._queue_again(order)

    def _avoid(self, motion: _Motion) -> None:
        scene, command = self.scene, self._commanded.latest
        if scene is motion.scene:
            return
        if not (reason := self._obstruction(command.motion, max(self._clock() - command.start, 0))):
            motion.scene = scene
            return
        self._status.warn(f'braking, since the way may not be free: {reason}')
        newest = self._waiting or (self._job.order if self._job else motion.order)
        self._brake(motion, newest)
        if isinstance(scene, Scene) and (hit := self._obstruction(self._commanded.latest.motion)):
            self._status.warn(f'braking, but too late to keep clear: {hit}')

    def _brake(self, motion: _Motion, order: Order) -> None:
        """Stop the arm for an order's sake. Unless that is cancelled, it is planned for then."""
        if not motion.braking:
            self._issue(self._commanded.braking(self._clock()))
        if self._job:
            self._queue_again(self._abandon(self._job))
        if motion.order is not order:
            motion.order.give_way()
        elif not order.cancelled:
            self._queue_again(order)
        motion.order, motion.braking = order, True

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

    def _arrive(self, order: Order, is_latest: bool = True) -> None:
        self._arrived_at = self.readings.pose
        if is_latest:
            self._status.recover('the arm is following its commands')
        self._finish(order, Ending.ARRIVED, f'the arm has arrived at {order.goal}')

    def _finish(self, order: Order, ending: Ending, message: str) -> None:
        if not order.ending:
            self._status.inform(message)
            order.end(ending, message)

    def _halt(self, order: Order, reason: str) -> None:
        remedy = 'it may have been halted on purpose, so only a new goal restarts it'
        self._fail(order, Ending.HALTED, f'{reason}; {remedy}')

    def _fail(self, order: Order, ending: Ending, message: str, heading: str = '') -> None:
        if order is self._waiting:
            self._waiting = None
        if self._motion:
            self._motion.is_latest = False
        self._status.warn(heading + message)
        order.end(ending, message)


Driver = Executive  # its released name
