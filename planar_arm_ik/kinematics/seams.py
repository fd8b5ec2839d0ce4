# cython: auto_pickle=False, infer_types=True
"""Whether a branch jumps between two targets, or only moves.

A *seam* is a curve of the workspace across which a branch changes abruptly. To find one, the
straight line between the targets is followed in shorter steps wherever the joints move much. Motion
dissolves into small steps. A seam stays large, however short its step becomes. A line that passes
close by an axis has no seam, but the joint swings so fast there that it counts as one.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from ..kernel import memory, scalars
from ..kernel.memory import Doubles
from ..kernel.numeric import Mask
from .pairs import base
from .stages import answers
from .stages.solver import Solver

#: A jump smaller than this, in radians, is not looked for.
SMALLEST_JUMP = _SMALLEST_JUMP = 0.02
_SHORTEST_STEP = 1e-10  # of the line
#: A joint lurches if it turns by ``_LURCH`` radians at over ``_FAST`` radians for a reach of the
#: tip's way. A turret does so within a twentieth of the reach from its axis.
_FAST, _LURCH = 20.0, 0.5


def jumps(solver: Solver, branch: int, targets: ArrayLike, poses: ArrayLike) -> Mask:
    """Return whether a branch jumps on the way to each row of a stream, from the last with a pose.

    Args:
        solver: the one that solved the stream.
        branch: 0 for A, and 1 for B.
        targets: each row a point, and then any tool angle or quaternion.
        poses: the branch's, with NaN where it has none.
    """
    asked, found, size = memory.floats_of(targets), memory.floats_of(poses), solver.values.rest.size
    jumped, before, line = np.zeros(found.size // size, bool), -1, _Line(solver, branch)
    out = memory.bytes_in(jumped)
    least = _SMALLEST_JUMP if solver.values.keeps_limits else _LURCH  # the paper's pair has no seam
    for row in range(out.size):
        if math.isnan(found.data[row * size]):
            continue
        for i in range(size if before >= 0 else 0):
            if abs(found.data[row * size + i] - found.data[before * size + i]) > least:
                line.lay(asked.data, found.data, before, row)
                out.data[row] = line.has_jump()
                memory.let_others_run()
                break
        before = row
    return jumped


class _Line:
    """The straight line between two targets."""

    def __init__(self, solver: Solver, branch: int) -> None:
        self._solver, self._branch = solver, base.HAS_B if branch else base.HAS_A
        width, size = 3 + solver.aiming.width, solver.values.rest.size
        self._start, self._move = memory.floats(width), memory.floats(width)
        self._pose, self._last = memory.floats(size), memory.floats(size)

    def lay(self, targets: Doubles, poses: Doubles, first: int, last: int) -> None:
        """Run from one row of a stream to another. The length is in reaches and radians."""
        start, move, width = self._start.data, self._move.data, self._start.size
        for i in range(self._pose.size):
            self._pose.data[i] = poses[first * self._pose.size + i]
            self._last.data[i] = poses[last * self._pose.size + i]
        along, square = 0.0, 0.0
        for i in range(3, width):
            along += targets[first * width + i] * targets[last * width + i]
        for i in range(width):
            start[i], end, unit = targets[first * width + i], targets[last * width + i], 1.0
            if i < 3:
                move[i], unit = end - start[i], self._solver.mount.reach
            elif width == 4:
                move[i] = scalars.wrap(end - start[i])
            else:  # q and -q are one rotation: take the nearer
                move[i], unit = (end if along >= 0 else -end) - start[i], 0.5
            square += move[i] / unit * move[i] / unit
        self._length = math.sqrt(square)

    def has_jump(self) -> bool:
        """Take the first pose along the line, and return whether it jumps."""
        solver, pose, values = self._solver, self._pose.data, self._solver.values
        attempt, target = solver.attempt(), memory.floats(self._start.size)
        solver.start_from(attempt, pose)
        parts = scalars.clip(2 * self._largest_turn(self._last.data) / _SMALLEST_JUMP, 4, 256)
        share, step, lurch = 0.0, 1 / parts, 0.0
        while share < 1:
            new = self._last
            if share + step < 1:
                for i in range(target.size):
                    target.data[i] = self._start.data[i] + (share + step) * self._move.data[i]
                answers.read_target(solver, attempt, target.data, 0, target.data, 3)
                if not solver.solve_attempt(attempt, False) & self._branch:
                    return values.keeps_limits  # else it is a hole, which the arm can go round
                new = attempt.a if self._branch == base.HAS_A else attempt.b
            turn = self._largest_turn(new.data)
            if turn > _SMALLEST_JUMP and step > _SHORTEST_STEP:
                step /= 4
                continue
            lurch += turn if turn > _FAST * step * self._length else 0.0
            if turn > _SMALLEST_JUMP or lurch > _LURCH:
                return True
            for i in range(self._pose.size):
                period = values.periods.data[i]
                pose[i] = scalars.settle(new.data[i], pose[i], -math.inf, math.inf, period)
            share, step = share + step, min(2 * step, 1 / parts)
        for i in range(self._pose.size):  # a limit can send a joint back by a whole turn
            turn = abs(pose[i] - self._last.data[i])
            if values.is_limited(i) and 2 * turn > values.periods.data[i]:
                return True
        return False

    def _largest_turn(self, pose: Doubles) -> float:
        """Return the most that a joint moves to a pose: whole turns aside, or in reaches."""
        largest = 0.0
        for i in range(self._pose.size):
            change, period = pose[i] - self._pose.data[i], self._solver.values.periods.data[i]
            turn = abs(scalars.settle(change, 0.0, -math.inf, math.inf, period))
            largest = max(largest, turn / self._solver.mount.reach if math.isinf(period) else turn)
        return largest
