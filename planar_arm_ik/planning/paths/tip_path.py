"""What the tip and the tool are to do along a path, for any robot."""

from __future__ import annotations

import math
from functools import lru_cache

import numpy as np

from ...kernel.numeric import Array, Mask, unwrap, wrap
from ...kinematics.joints import Role
from ...kinematics.robot import Robot, RobotSolutions
from ..request import Fineness, Target
from .sampling import Gauge, subdivided

#: The effort between the first samples of a path, and between the steps of a continuation.
STRIDE = 0.015


class TipPath:
    """Straight lines through the tips of some poses. A *mark* is a pose's number plus a share.

    Args:
        robot: the robot.
        poses: the poses, of which only the tip and the tool count.
        like: a target that tells what is asked of the tool, which then turns the shorter way.
        swung: let a turret turn evenly instead, while the lines are straight in the turning plane.
    """

    #: Whether the path was bent to run through a turret's axis.
    crosses_axis = False

    def __init__(self, robot: Robot, poses: Array, like: Target, swung: bool = False) -> None:
        self._robot, self.last = robot, len(poses) - 1
        self._turret = None
        if swung and robot.turret:
            self._turret = robot.joints[robot.turret.index].sign * poses[:, robot.turret.index]
        tips = robot.forward(poses)
        self._points = tips if self._turret is None else self._turned(tips, -self._turret)
        self._angles = unwrap(robot.tool_angle(poses)) if like.has_tool else None
        oriented = like.orientation is not None and not swung
        self._orientations = robot.orientation(poses) if oriented else None
        #: Whether a roll joint has to keep up with an orientation.
        self.rolls = oriented and robot.tool.rolls
        #: Roughly the radians of joint motion on each line.
        self.efforts = np.linalg.norm(np.diff(tips, axis=0), axis=1) / robot.arm.max_reach
        for angles in self._angles, self._turret:
            self.efforts += 0.0 if angles is None else abs(np.diff(angles)) / 3

    def marks(self) -> Array:
        """Return every whole mark, and others at most a stride apart."""
        parts = np.ceil(self.efforts / STRIDE).clip(math.ceil(8 / self.last))
        return subdivided(np.arange(self.last + 1.0), parts)

    def points(self, marks: Array) -> Array:
        """Return the tip's places in the base frame."""
        points = self._between(marks, self._points)
        if self._turret is None:
            return points
        return self._turned(points, self._between(marks, self._turret))

    def angles(self, marks: Array) -> Array | None:
        """Return the tool angles, if any are asked for."""
        return None if self._angles is None else self._between(marks, self._angles)

    def corners(self, marks: Array) -> Mask:
        """Return which marks are given points."""
        return np.asarray(marks % 1 == 0)

    def turns_like(self, other: TipPath) -> bool:
        """Return whether another path through the same points has the same tool angles."""
        mine, theirs = self._angles, other._angles
        return mine is None or theirs is None or bool(abs(wrap(mine - theirs)).max() < 1e-3)

    def solved(self, solver: Robot, marks: Array) -> RobotSolutions:
        """Return both branches at each mark."""
        return solver.solve_many(self.points(marks), tool_angles=self.angles(marks))

    def rolled(self, marks: Array, poses: Array) -> Array:
        """Return the poses, with the roll that comes nearest to the orientation at each mark."""
        if not self.rolls:
            return poses
        # A roll by r takes the orientation to cos(r / 2) now + sin(r / 2) opposite.
        roll = np.eye(poses.shape[1])[self._robot.tool_joint]
        both = self._robot.orientation([poses, poses + math.pi * roll])
        now, opposite = (both * self._orientations_at(marks)).sum(axis=2)
        turns = 2 * np.arctan2(np.copysign(1.0, now) * opposite, abs(now))
        return np.asarray(poses + turns[:, None] * roll)

    def oriented(self, marks: Array, poses: Array) -> Mask:
        """Return whether each pose at a corner has the orientation there, if one is asked for.

        Over a turret arm's back, the right tool angle points the tool the wrong way.
        """
        if self._orientations is None or not self._robot.turret:
            return np.ones(len(poses), bool)
        cosines = (self._robot.orientation(poses) * self._orientations_at(marks)).sum(axis=1)
        return np.asarray((abs(cosines) > math.cos(1e-3)) | ~self.corners(marks))

    def place(self, mark: float) -> str:
        """Return words for a mark."""
        line = min(int(mark), self.last - 1)
        return place(line, mark - line, self.points(np.array([mark]))[0])

    def _between(self, marks: Array, values: Array) -> Array:
        line = np.minimum(marks.astype(int), self.last - 1)
        return np.asarray(values[line] + ((marks - line) * (values[line + 1] - values[line]).T).T)

    def _orientations_at(self, marks: Array) -> Array:
        """Return quaternions that turn evenly along each line, the shorter way."""
        assert self._orientations is not None
        line = np.minimum(marks.astype(int), self.last - 1)
        first, last, share = self._orientations[line], self._orientations[line + 1], marks - line
        cosines = (first * last).sum(axis=1)
        arcs = np.arccos(np.minimum(abs(cosines), 1.0)) / math.pi
        before, after = (s * np.sinc(s * arcs) / np.sinc(arcs) for s in (1 - share, share))
        return np.asarray(before[:, None] * first + np.copysign(after, cosines)[:, None] * last)

    def _turned(self, points: Array, angles: Array) -> Array:
        assert self._robot.turret
        axis, out = np.array(self._robot.turret.axis), points - self._robot.turret.origin
        aside = out @ np.cross(axis, np.eye(3))
        inwards = np.outer(out @ axis, axis) - out
        return points + np.sin(angles)[:, None] * aside + (1 - np.cos(angles))[:, None] * inwards


@lru_cache(16)
def gauge_of(robot: Robot, fineness: Fineness, every_joint: bool) -> Gauge:
    """Return a robot's gauge. With ``every_joint``, not only the links must keep in step."""
    reach, steps = robot.arm.max_reach, np.eye(len(robot.joints))
    turning = {} if robot.linkage else dict(robot.turning)  # a linkage's joints each act alone
    links = [joint.sign * steps[i] for i, joint in turning.items()]
    others = [row for i, row in enumerate(steps / joint_units(robot)) if i not in turning]
    others *= every_joint
    # A turret swings the links too, and (a + b)^2 is at most 2 a^2 + 2 b^2.
    levers = np.append(robot.arm.lengths[: len(links)], [reach] * len(others)) / reach
    levers *= 3 if robot.linkage else 2 if robot.turret else 1
    return Gauge(np.transpose(links + others), len(links), levers, fineness)


def has_moving_axis(robot: Robot) -> bool:
    """Return whether a rail carries a turret, whose axis then has no one place."""
    turret, carriage = robot.turret, robot.carriage
    return bool(turret and carriage and abs(np.dot(turret.axis, carriage.direction)) < 0.9999)


def joint_units(robot: Robot) -> Array:
    """Return the step of each joint that counts as a radian: for a slide, the reach."""
    return np.where([joint.role is Role.SLIDES for joint in robot.joints], robot.arm.max_reach, 1.0)


def place(line: int, share: float, point: Array) -> str:
    """Return words for a point that is a share of the way along one line of a path."""
    return f'{share:.0%} of the way from point {line} to point {line + 1}, at {coordinates(point)}'


def coordinates(point: Array) -> str:
    """Return a point as text."""
    return '({:.4g}, {:.4g}, {:.4g})'.format(*point.round(9) + 0.0)
