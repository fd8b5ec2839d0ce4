"""What the tip and the tool are to do along a path, for any robot."""

from __future__ import annotations

import math

import numpy as np

from ...kernel.numeric import ARRAYS, Array, Mask, unwrap
from ...kinematics.robot import Robot, RobotSolutions
from ...kinematics.rotations import inverse, product, rotated, twist
from ..request import Target


class Course:
    """Straight lines through the tips of some poses. A *mark* is a pose's number plus a share.

    Args:
        robot: the robot.
        poses: the poses, of which only the tip and the tool count.
        like: a target that tells what is asked of the tool, which then turns the shorter way.
        swung: let a turret turn evenly instead, while the lines are straight in the turning plane.
    """

    def __init__(self, robot: Robot, poses: Array, like: Target, swung: bool = False) -> None:
        self._robot, self._numbers = robot, np.arange(len(poses), dtype=float)
        self.last = len(poses) - 1
        self._turret = robot.mount_value(poses.T) if swung and robot.turret else None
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

    def points(self, marks: Array) -> Array:
        """Return the tip's places in the base frame."""
        points = np.column_stack([self._between(marks, column) for column in self._points.T])
        if self._turret is None:
            return points
        return self._turned(points, self._between(marks, self._turret))

    def angles(self, marks: Array) -> Array | None:
        """Return the tool angles, if any are asked for."""
        return None if self._angles is None else self._between(marks, self._angles)

    def solved(self, solver: Robot, marks: Array) -> RobotSolutions:
        """Return both branches at each mark."""
        return solver.solve_many(self.points(marks), tool_angles=self.angles(marks))

    def rolled(self, marks: Array, poses: Array) -> Array:
        """Return the poses, with the roll that comes nearest to the orientation at each mark."""
        if self._orientations is None or not self.rolls:
            return poses
        tool, line = self._robot.tool, np.minimum(marks.astype(int), self.last - 1)
        wanted = _slerp(self._orientations[line], self._orientations[line + 1], marks - line)
        left = product(inverse(tuple(self._robot.orientation(poses).T)), tuple(wanted.T))
        turn, _ = twist(left, rotated(inverse(tool.frame), tool.axis), ARRAYS)
        poses = poses.copy()
        poses[:, tool.index] += ARRAYS.wrap(turn)
        return poses

    def oriented(self, poses: Array) -> Mask:
        """Return whether a pose at each whole mark has the orientation there, if one is asked for.

        Over a turret arm's back, the right tool angle points the tool the wrong way.
        """
        if self._orientations is None or not self._robot.turret:
            return np.ones(len(poses), bool)
        cosines = (self._robot.orientation(poses) * self._orientations).sum(axis=1)
        return np.asarray(abs(cosines) > math.cos(1e-3))

    def place(self, mark: float) -> str:
        """Return words for a mark."""
        line = min(int(mark), self.last - 1)
        return place(line, mark - line, self.points(np.array([mark]))[0])

    def _between(self, marks: Array, values: Array) -> Array:
        return np.interp(marks, self._numbers, values)

    def _turned(self, points: Array, angles: Array) -> Array:
        plane, mount = self._robot.plane, self._robot.mount
        return np.column_stack(plane.lift(*mount.moved(angles, plane.project(*points.T), ARRAYS)))


def place(line: int, share: float, point: Array) -> str:
    """Return words for a point that is a share of the way along one line of a path."""
    return f'{share:.0%} of the way from point {line} to point {line + 1}, at {coordinates(point)}'


def coordinates(point: Array) -> str:
    """Return a point as text."""
    return '({:.4g}, {:.4g}, {:.4g})'.format(*point.round(9) + 0.0)


def _slerp(first: Array, last: Array, shares: Array) -> Array:
    """Return quaternions that turn evenly from the first to the last, the shorter way."""
    cosines = (first * last).sum(axis=1)
    half_turns = np.arccos(np.minimum(abs(cosines), 1.0)) / math.pi
    before, after = (
        s * np.sinc(s * half_turns) / np.sinc(half_turns) for s in (1 - shares, shares)
    )
    return np.asarray(before[:, None] * first + np.copysign(after, cosines)[:, None] * last)
