"""The planner's driver on a time line of our own, with an arm that can be made to misbehave."""

from concurrent.futures import Future
from types import SimpleNamespace

import numpy as np

from planar_arm_ik import Arm, Robot
from planar_arm_ik.control.executive import Executive
from planar_arm_ik.control.goals import Goal, Order
from planar_arm_ik.control.status import Status
from planar_arm_ik.planning.timing.time_scaling import Limits

LENGTHS = [1.0, 0.8, 0.5]
STEP = 0.02


class Rig:
    """The controller drops what it hears while it is not ``active``, as ros2_control's does.

    As that one does too, it takes up each command at the present time, and then runs through it
    at ``scale`` times the clock's pace.
    """

    def __init__(self, robot=None, **options):
        self.robot = robot or Robot.from_arm(Arm(LENGTHS))
        self.pose = robot.home if robot else self.robot.solve((2, 0)).a
        self.time, self.wall, self._steps = 100.0, 0.0, 0
        self.active = self.publishing = self.ticking = True
        self.error = lambda: 0.0  # added to what is measured
        self.lag = self.search_time = 0.0
        self.scale, self.softness = 1.0, 0.0  # the latter is the servos' time constant
        self.commands, self.warnings, self.news, self.trace = [], [], [], []
        self._taken, self._jobs = [], []
        log = SimpleNamespace(warning=self.warnings.append, info=self.news.append)
        self.status = status = Status(log, lambda: self.wall)
        limits = Limits.of(self.robot, 1, 4)
        clocks = lambda: self.time, lambda: self.wall
        self.driver = Executive(
            self.robot, limits, status, self._send, self._start, *clocks, **options
        )
        self.run(0.1)

    def go(self, x, y, z=0.0, streamed=False, **options):
        order = Order(Goal(np.array([x, y, z], float), **options), streamed)
        self.driver.submit(order)
        return order

    def halt(self):
        self.active, self._taken = False, []

    def run(self, seconds):
        for _ in range(round(seconds / STEP)):
            self._advance()

    def until(self, condition, most=60):
        for _ in range(round(most / STEP)):
            if condition():
                return
            self._advance()
        raise AssertionError(f'not within {most} s: {self.warnings}')

    def finish(self, order):
        self.until(lambda: order.ending)
        return order.ending.value

    def assert_smooth(self):
        """The poses that the arm really took keep to the limits."""
        speeds = np.diff(self.trace, axis=0) / STEP
        assert abs(speeds).max() <= 1 + 1e-6
        assert abs(np.diff(speeds, axis=0) / STEP).max() <= 4 + 1e-3

    def _send(self, command):
        self.commands.append(command)
        if self.active:
            self._taken.append([self.time, command, 0.0])  # and the time that it has lost

    def _start(self, job):
        self._jobs.append((self.wall + self.search_time, job, future := Future()))
        return future

    def _advance(self):
        self.wall, self._steps = self.wall + STEP, self._steps + 1
        self.time += STEP * self.ticking
        then = self.time - self.lag
        for taken in [taken for taken in self._taken if taken[0] <= then][-1:]:
            taken[2] += STEP * (1 - self.scale)
            told = taken[1].motion.at(then - taken[1].start - taken[2])[0]
            self.pose = told + (self.pose - told) * self.softness / (self.softness + STEP)
        if self.ticking:
            self.trace.append(self.pose)
        if self.publishing and self.ticking:
            self.driver.readings.record(self.robot.joint_names, self.pose + self.error(), self.time)
        if self._steps % 5 == 0:
            self.driver.step()
        while due := [job for job in self._jobs if job[0] <= self.wall]:
            self._jobs.remove(due[0])
            _, job, future = due[0]
            if future.set_running_or_notify_cancel():
                try:
                    future.set_result(job())
                except Exception as error:
                    future.set_exception(error)
                self.driver.step()
