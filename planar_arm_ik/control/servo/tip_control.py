# cython: auto_pickle=False, infer_types=True
"""From what is asked of the tip to the velocity that is wanted of the joints.

Both a target and a jog are solved as positions, by the search behind ``solve_from``. No Jacobian is
inverted, so a singular pose is like any other.
"""

import math

from numpy.typing import ArrayLike

from ...kernel import memory
from ...kernel.memory import Doubles
from ...kernel.numeric import Array
from ...kinematics import quaternions
from ...kinematics.near import pose_errors, search
from ...kinematics.near.search import NearSearch
from ...kinematics.quaternions import Vector
from . import follower
from .follower import JointFollower
from .goal_filter import GoalFilter
from .step import ServoStatus, ServoStep

#: A target that has moved by this fraction of the reach is a new one, and not part of a stream.
_NEW_TARGET = 0.1
#: A jog is solved for at most this fraction of the reach, or twice as many radians, ahead.
_LONGEST_JOG = 0.25
_STATUSES = tuple(ServoStatus)


class TipControl:
    """The steps of a ``Servo``, for arguments that have been checked."""

    def __init__(self, near: NearSearch, joints: JointFollower) -> None:
        self.near, self.joints = near, joints
        self.task, self.count = self.near.task, self.joints.count
        self.near.lower, self.near.upper = self.joints.low, self.joints.high
        self.near.keeps_elbow = True
        self.filter = GoalFilter(self.joints.speed)
        self.target: Vector = (0.0, 0.0, 0.0)
        self.is_streaming = False

    def move(
        self,
        point: ArrayLike,
        tool_angle: 'float | None',
        orientation: 'ArrayLike | None',
        dt: float,
    ) -> ServoStep:
        """Follow a target."""
        near, joints, goal = self.near, self.joints, self.filter
        near.aim(point, tool_angle, orientation)
        position, wanted = joints.position.data, joints.wanted.data
        if not self.is_streaming:
            self.target = self.task.chain.tip_point(position)
            goal.restart(position, 0.0)
        is_new = search.distance(self.task.point, self.target) * self.task.scale > _NEW_TARGET
        self.target, self.is_streaming = self.task.point, True
        # Each goal continues the last, unless that has run away from an arm that is held back.
        is_behind = is_new or joints.status == follower.COLLISION
        for i in range(self.count):
            if joints.upper.data[i] - joints.lower.data[i] == math.inf:
                is_behind = is_behind or abs(goal.goal.data[i] - position[i]) > 1.1 * math.pi
        start = position if is_behind else goal.goal.data
        near.run(start, search.WARY if is_new else search.IN_PLACE, is_new)
        goal.update(near.best.data, dt)
        self._note_misses()

        # The goal's own velocity, and the fastest approach that can still brake on it.
        for i in range(self.count):
            wanted[i] = goal.position.data[i] - goal.velocity.data[i] * dt - position[i]
        braking = joints.braking_time(wanted)
        rate = min(follower.braking_share(1.0, braking, dt), 2 * goal.bandwidth)
        if braking > dt * dt:
            joints.note(follower.ACCELERATION, -1)
        for i in range(self.count):
            wanted[i] = goal.velocity.data[i] + rate * wanted[i]
        joints.advance(dt, False)
        return self.last_step()

    def jog(self, linear: Vector, turning: 'Vector | float | None', dt: float) -> ServoStep:
        """Move the tip at a velocity, with an angular one, a tool angle's rate, or neither."""
        joints, span = self.joints, max(dt, 1e-4)
        angular = origin = 0.0, 0.0, 0.0
        self.task.wanted, self.is_streaming = pose_errors.NOTHING, False
        if isinstance(turning, float):
            self.task.wanted, angular = pose_errors.ANGLE, (turning, 0.0, 0.0)
        elif turning is not None:
            self.task.wanted, angular = pose_errors.ORIENTATION, turning
        pace = search.distance(linear, origin) * self.task.scale
        pace = max(pace, search.distance(angular, origin) / 2, 1e-300)
        ahead, is_too_fast = min(span, _LONGEST_JOG / pace), False
        for _ in range(3):  # a slower tip takes another chord of the joints' curve
            self._solve_ahead(linear, angular, ahead)
            self._note_misses()
            for i in range(self.count):
                joints.wanted.data[i] = (self.near.best.data[i] - joints.position.data[i]) / span
            excess = joints.limit_speed()
            if excess < 1.05:
                break
            ahead, is_too_fast = ahead / excess, True
        if is_too_fast:
            joints.note(follower.SPEED, -1)
        self._slow_for_the_edge(linear, angular, ahead / span, dt)
        joints.advance(dt, True)
        return self.last_step()

    def jog_joints(self, velocities: list[float], dt: float) -> ServoStep:
        """Move the joints at their own velocities."""
        self.is_streaming = False
        self.joints.jog(velocities, dt)
        return self.last_step()

    def stop(self, dt: float) -> ServoStep:
        """Brake."""
        joints = self.joints
        self.is_streaming, joints.status = False, follower.FREE
        if joints.braking_time(joints.velocity.data) > dt:
            joints.note(follower.ACCELERATION, -1)
        joints.want_to_brake(dt)
        joints.take_step(dt)
        return self.last_step()

    def reset(self, pose: Array) -> None:
        """Stand still in a pose, and forget what came before."""
        self.is_streaming = self.near.knows_bend = False
        self.joints.reset(pose)

    def last_step(self) -> ServoStep:
        """Return the joints' present state."""
        positions, velocities = self.joints.state()
        return memory.new_record(ServoStep, (positions, velocities, _STATUSES[self.joints.status]))

    def _solve_ahead(self, linear: Vector, angular: Vector, time: float) -> int:
        """Solve for where the tip would be after a time. It starts afresh, so nothing winds up."""
        task, position = self.task, self.joints.position.data
        x, y, z = task.chain.tip_point(position)
        task.point = x + linear[0] * time, y + linear[1] * time, z + linear[2] * time
        if task.wanted == pose_errors.ANGLE:
            task.angle = task.tool_angle(position) + angular[0] * time
        elif task.wanted == pose_errors.ORIENTATION:
            task.rotation = task.chain.tip_rotation(position)
            rate = search.distance(angular, (0.0, 0.0, 0.0))
            if rate > 0:
                axis = angular[0] / rate, angular[1] / rate, angular[2] / rate
                turn = quaternions.about(axis, min(rate * time, 1.0))
                task.rotation = quaternions.product(turn, task.rotation)
        return self.near.run(position, search.STAY, False)

    def _slow_for_the_edge(self, linear: Vector, angular: Vector, share: float, dt: float) -> int:
        """Look a braking distance ahead, lest an elbow that is straightening swing through."""
        joints, wanted, along, square = self.joints, self.joints.wanted.data, 0.0, 0.0
        braking = joints.braking_time(wanted)
        if braking < dt / 2:
            return 0
        self._solve_ahead(linear, angular, share * (dt + braking))
        for i in range(self.count):
            along += wanted[i] * (self.near.best.data[i] - joints.position.data[i])
            square += wanted[i] * wanted[i]
        if square > 0:
            joints.scale(min(follower.braking_share(max(along / square, dt), braking, dt), 1.0))
        return 0

    def _note_misses(self) -> None:
        near, joints = self.near, self.joints
        joints.status = follower.FREE
        if near.misses_tool():
            joints.note(follower.ORIENTATION, -1)
        if near.misses_point():
            joints.note(follower.REACH, -1)
            for i in range(self.count):
                if self._is_stopped(i, near.best.data):
                    joints.note(follower.LIMIT, i)

    def _is_stopped(self, i: int, pose: Doubles) -> bool:
        room = min(pose[i] - self.joints.low.data[i], self.joints.high.data[i] - pose[i])
        return room < follower.ON_LIMIT and i != self.near.tool and not self.task.is_fixed(i)
