"""Whether a branch jumps between two targets, or only moves fast.

A *seam* is a curve of the workspace across which a branch changes abruptly. To find one, the
straight line between the targets is cut into shorter steps wherever the joints move much. Fast
motion dissolves into small steps. A seam stays large, however short its step becomes.
"""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Literal

import numpy as np

from .joints import Role
from .numeric import Array, Indices, Mask, chunks, wrap
from .solver import Solver

if TYPE_CHECKING:
    from .robot import Robot

#: A jump smaller than this, in radians, is not looked for.
SMALLEST_JUMP = 0.02
_SHORTEST_STEP = 1e-10  # of the line
_PARTS = 8


def jumps(
    robot: Robot, solver: Solver, branch: Literal['a', 'b'], targets: Array, poses: Array
) -> Mask:
    """Return whether a branch jumps in each step of a stream.

    Args:
        robot: the robot.
        solver: the one that solved the stream.
        branch: which branch the poses are.
        targets: ``(m + 1, k)``: each point in the plane's frame, then its tool angle or quaternion.
        poses: ``(m + 1, n)``.
    """
    turning = [i for i, joint in enumerate(robot.joints) if joint.role is not Role.SLIDES]
    limited = [robot.joints[i].limited for i in turning]
    steps = np.diff(poses[:, turning], axis=0)
    jumped = np.zeros(len(steps), bool)
    suspects = np.flatnonzero(abs(steps).max(axis=1) > SMALLEST_JUMP)
    for some in chunks(len(suspects), 100 * len(turning)):
        rows = suspects[some]
        ends = np.stack([poses[rows], poses[rows + 1]], axis=1)[..., turning]
        line = _Line(robot, solver, branch, targets[rows], targets[rows + 1], turning)
        jumped[rows], travelled = line.followed(ends)
        # A limit can also send a joint back by a whole turn.
        unwound = (abs(steps[rows] - travelled) > math.pi) & (abs(steps[rows]) > math.pi)
        jumped[rows] |= unwound[:, limited].any(axis=1)
    return jumped


class _Line:
    """The straight lines between some pairs of targets."""

    def __init__(
        self,
        robot: Robot,
        solver: Solver,
        branch: str,
        starts: Array,
        ends: Array,
        joints: list[int],
    ) -> None:
        self._robot, self._solver, self._branch, self._joints = robot, solver, branch, joints
        moves = ends - starts
        if starts.shape[1] == 4:
            moves[:, 3] = wrap(moves[:, 3])
        elif starts.shape[1] == 7:  # q and -q are one rotation: take the nearer
            flipped = (starts[:, 3:] * ends[:, 3:]).sum(axis=1) < 0
            moves[flipped, 3:] -= 2 * ends[flipped, 3:]
        self._starts, self._moves = starts, moves

    def followed(self, ends: Array) -> tuple[Mask, Array]:
        """Return which lines cross a seam, and how far the joints turn along the others."""
        jumped, travelled = np.zeros(len(ends), bool), np.zeros_like(ends[:, 0])
        owners, places, width = np.arange(len(ends)), np.zeros(len(ends)), 1.0
        while len(owners) and width > _SHORTEST_STEP:
            width /= _PARTS
            shares = places[:, None] + width * np.arange(_PARTS)
            inner = self._poses(owners.repeat(_PARTS - 1), shares[:, 1:].ravel())
            poses = np.hstack(
                [ends[:, :1], inner.reshape(len(owners), _PARTS - 1, -1), ends[:, 1:]]
            )
            steps = wrap(np.diff(poses, axis=1))
            sizes = abs(steps).max(axis=2)
            # Within limits, a branch that has no pose somewhere on the way cannot be followed.
            jumped[owners[np.isnan(sizes).any(axis=1)]] = self._robot.keep_limits
            large = sizes > SMALLEST_JUMP
            np.add.at(travelled, owners, np.where(large[..., None], 0.0, steps).sum(axis=1))
            rows, parts = np.nonzero(large & ~jumped[owners, None])
            owners, places = owners[rows], shares[rows, parts]
            ends = np.stack([poses[rows, parts], poses[rows, parts + 1]], axis=1)
        jumped[owners] = True
        return jumped, travelled

    def _poses(self, owners: Indices, shares: Array) -> Array:
        x, y, height, *tool = (self._starts[owners] + shares[:, None] * self._moves[owners]).T
        wanted = (
            tool / np.linalg.norm(tool, axis=0) if len(tool) == 4 else tool[0] if tool else None
        )
        solved = self._robot.solve_requests((x, y, height), self._solver, wanted)[0]
        return np.asarray(getattr(solved, self._branch)[:, self._joints])
