"""Whether a branch jumps between two targets, or only moves fast.

A *seam* is a curve of the workspace across which a branch changes abruptly. To find one, the
straight line between the targets is cut into shorter steps wherever the joints move much. Fast
motion dissolves into small steps. A seam stays large, however short its step becomes.
"""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Literal

import numpy as np

from ..kernel.numeric import Array, Indices, Mask, Real, chunks, wrap
from .joints import Role
from .rotations import Vector
from .stages.solver import Solver

if TYPE_CHECKING:
    from .robot import Robot

#: A jump smaller than this, in radians, is not looked for.
SMALLEST_JUMP = 0.02
_SHORTEST_STEP = 1e-10  # of the line
_MOST_PARTS = 256
#: Up to this many targets are quicker to solve one by one.
_FEW = 24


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
    # The paper's pair has no seams, but a limit can send any joint back by a whole turn.
    far = (abs(steps) > math.pi) & limited
    suspects = np.flatnonzero(
        (abs(steps) > SMALLEST_JUMP if robot.keep_limits else far).any(axis=1)
    )
    for some in chunks(len(suspects), _MOST_PARTS * len(turning)):
        rows = suspects[some]
        ends = np.stack([poses[rows], poses[rows + 1]], axis=1)[..., turning]
        line = _Line(robot, solver, branch, targets[rows], targets[rows + 1], turning)
        jumped[rows], travelled = line.followed(ends)
        jumped[rows] |= ((abs(steps[rows] - travelled) > math.pi) & far[rows]).any(axis=1)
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
        owners, places, widths = np.arange(len(ends)), np.zeros(len(ends)), np.ones(len(ends))
        while len(owners):
            # Cut each step so finely that even motion dissolves at once.
            sizes = abs(wrap(ends[:, 1] - ends[:, 0])).max(axis=1)
            counts = np.clip(2 * sizes / SMALLEST_JUMP, 4, _MOST_PARTS).astype(int)
            cut, lasts = np.arange(len(owners)).repeat(counts), np.cumsum(counts) - 1
            parts = np.arange(len(cut)) - (lasts + 1 - counts)[cut]
            owners, widths = owners[cut], (widths / counts)[cut]
            places = places[cut] + parts * widths
            starts = ends[cut, 0]
            starts[parts > 0] = self._poses(owners[parts > 0], places[parts > 0])
            stops = np.roll(starts, -1, axis=0)
            stops[lasts] = ends[:, 1]
            steps = wrap(stops - starts)
            sizes = abs(steps).max(axis=1)
            large = sizes > SMALLEST_JUMP
            np.add.at(travelled, owners[~large], steps[~large])
            # Within limits, a branch that has no pose somewhere on the way cannot be followed.
            is_broken = np.isnan(sizes) & self._robot.keep_limits
            jumped[owners[is_broken | (large & (widths <= _SHORTEST_STEP))]] = True
            kept = large & ~jumped[owners]
            owners, places, widths = owners[kept], places[kept], widths[kept]
            ends = np.stack([starts[kept], stops[kept]], axis=1)
        return jumped, travelled

    def _poses(self, owners: Indices, shares: Array) -> Array:
        x, y, height, *tool = (self._starts[owners] + shares[:, None] * self._moves[owners]).T
        wanted = (
            tool / np.linalg.norm(tool, axis=0) if len(tool) == 4 else tool[0] if tool else None
        )
        if len(owners) <= _FEW and (poses := self._one_by_one((x, y, height), wanted)):
            return np.array(poses)[:, self._joints]
        solved = self._robot.solve_requests((x, y, height), self._solver, wanted)[0]
        return np.asarray(getattr(solved, self._branch)[:, self._joints])

    def _one_by_one(self, at: Vector, wanted: Real) -> list[Array]:
        """Return the poses, or none if a target needs more than a plain solve."""
        tools = [None] * len(at[0]) if wanted is None else wanted.T.tolist()
        points = np.transpose(at).tolist()
        solved = [self._solver.solve(p, tool, None) for p, tool in zip(points, tools, strict=True)]
        return [getattr(solution, self._branch) for solution in solved] if all(solved) else []
