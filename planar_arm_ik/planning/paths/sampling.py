# cython: infer_types=True
"""Sample a path of the tip finely enough that the joints' cubics stay on it.

A *mark* is a place on that path: the number of one of its lines, plus the share of the way along.
"""

import math
from collections.abc import Callable

import numpy as np

from ...errors import PlanningError
from ...kernel import memory
from ...kernel.memory import Floats, Ints
from ...kernel.numeric import Array, Indices, Mask
from ..joint_path import BULGE, SAME_POSE, JointPath
from ..request import Fineness

MAX_VALUES = 5_000_000  # samples times joints
_MAX_ROUNDS = 40
_FEWEST_STEPS = 24


class Gauge:
    """Tells how finely a joint path has to be cut.

    Args:
        swings: ``(joints, m)``: the change of each of ``m`` angles, for a unit step of each joint.
        links: how many of them are the planar arm's, each of which adds to the one before.
        levers: ``(m,)``: how far each angle moves the tip, in reaches.
        fineness: what is asked.
    """

    def __init__(self, swings: Array, links: int, levers: Array, fineness: Fineness) -> None:
        angles, joints = np.nonzero(swings.T)
        is_last = np.append(angles[1:] != angles[:-1], True)
        self._joints, self._weights = (
            memory.ints_of(joints),
            memory.floats_of(swings[joints, angles]),
        )
        self._levers = memory.floats_of(levers[angles] * is_last)
        self._carries = memory.floats_of((angles < links - 1) | ~is_last)
        self._error, self._bend, self._bend_step, self._stop_step = fineness

    def needs(self, path: JointPath, sags: Array) -> Array:
        """Return how many parts each interval needs, given a further sag for each, times 8."""
        result, length, bulge = sags.copy(), 0.0, float(BULGE)
        needs, stops, n = memory.floats_in(result), memory.bytes_in(path.stops), path.size
        for i in range(needs.size):
            length += path.steps.data[i]
        for i in range(needs.size):
            step = path.steps.data[i]
            # The tip sags from its chord if the joints move in a line; the cubics bulge from that.
            along = first = last = sag = leaving = arriving = 0.0
            for term in range(self._joints.size):
                at, weight = i * n + self._joints.data[term], self._weights.data[term] * step
                along += weight * path.chords.data[at]
                first += weight * path.first.data[at]
                last += weight * path.last.data[at]
                lever, carry = self._levers.data[term], self._carries.data[term]
                sag += lever * along * along
                leaving += lever * abs(along - first)
                arriving += lever * abs(along - last)
                along, first, last = carry * along, carry * first, carry * last
            error = (sag + needs.data[i]) / 8 + bulge * max(leaving, arriving)
            needs.data[i] = max(
                math.sqrt(error / (0.9 * self._error)),  # it falls as the square of the parts
                min(_bend(path, i) / self._bend, step / self._bend_step),
                min(step * _FEWEST_STEPS / length, step / 1e-4),
                min(step / self._stop_step, 3.0) if stops.data[i] or stops.data[i + 1] else 0.0,
            )
        return result


def distinct(poses: Array, corners: Mask) -> tuple[Indices, Mask]:
    """Return the rows to keep, one of each run of equal poses, and which of those are corners."""
    moved = np.ones(len(poses), bool)
    np.greater(JointPath(poses, poses).lengths, SAME_POSE, moved[1:])
    kept = moved.nonzero()[0]
    return kept, np.logical_or.reduceat(corners, kept)


def refined(marks: Array, look: 'Callable[[Array], tuple[JointPath, Indices, Array]]') -> JointPath:
    """Add marks until a path needs no more.

    ``look`` returns the path at some marks, which of them it kept, and its intervals' needs.
    """
    for _ in range(_MAX_ROUNDS):
        path, kept, needs = look(marks)
        parts = np.ones(len(marks) - 1, np.intp)
        if not _fill_parts(memory.ints_in(parts), memory.ints_in(kept), memory.floats_in(needs)):
            break
        if parts.sum() * path.size > MAX_VALUES:
            raise PlanningError(
                f'this motion needs over {MAX_VALUES:,} joint values; plan it in shorter parts'
            )
        marks = subdivided(marks, parts)
    return path


def subdivided(marks: Array, parts: Indices) -> Array:
    """Return the marks, with each interval cut into equal parts."""
    ends = np.zeros(len(marks))
    parts.cumsum(out=ends[1:])
    return np.interp(np.arange(ends[-1] + 1), ends, marks)


def _fill_parts(parts: Ints, kept: Ints, needs: Floats) -> bool:
    """Write into how many parts each interval is cut, and return whether any is."""
    any_cut = False
    for i in range(needs.size):
        if needs.data[i] > 1:
            parts.data[kept.data[i + 1] - 1] = int(min(math.ceil(1.1 * needs.data[i]), 16.0))
            any_cut = True
    return any_cut


def _bend(path: JointPath, i: int) -> float:
    """Return the larger difference between an interval's chord and the direction at an end."""
    first = last = 0.0
    for at in range(i * path.size, (i + 1) * path.size):
        first += (path.chords.data[at] - path.first.data[at]) ** 2
        last += (path.chords.data[at] - path.last.data[at]) ** 2
    return math.sqrt(max(first, last))
