"""Motions with a limit on jerk, the rate of change of acceleration.

Such a motion is a cubic B-spline with a knot at every *tick* of time. Its cubics join with equal
accelerations, so a controller draws it exactly; and its velocity, acceleration and jerk are means
of its control points' first, second and third differences, so the limits are checked exactly.

The progress along the path is that of the fastest motion without a limit on jerk, averaged over a
window of time, which turns each step of acceleration into a ramp. Bends of the path add jerk of
their own; so time is stretched wherever the spline passes a limit, or strays from the path.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from itertools import count
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ...errors import PlanningError
from ...kernel.numeric import Array
from ..joint_path import JointPath
from ..paths.sampling import MAX_VALUES
from ..trajectory import States, interpolate
from .tip_speed import TipSpeed
from .topp_ra import TimeScaling

#: A tick takes no less than so many seconds, and otherwise no more than so many radians.
_SHORTEST_TICK, _LONGEST_STEP = 0.004, 0.04
_TICKS_A_WINDOW = 8
_BRAKING_TICK, _BRAKING_TRIES = 0.01, 12
#: The share of the jerk that changes of speed may use. The rest is for the path's bends.
_FOR_SPEED = 0.9
_ROUNDS = 30


class Bounds(NamedTuple):
    """Every limit of each joint."""

    lower: Array
    upper: Array
    velocity: Array
    acceleration: Array
    jerk: Array

    def clipped(self, poses: Array, start: Array) -> Array:
        """Return the poses within the limits, or no further out than a start is."""
        return poses.clip(np.minimum(self.lower, start), np.maximum(self.upper, start))


def drive(
    path: JointPath,
    limits: Bounds,
    levers: Array,
    tip_speed: TipSpeed | None,
    check_in: Callable[[], None],
) -> States:
    """Return the motion along a path that stops only at its ends.

    Args:
        path: the path.
        limits: of the joints.
        levers: the joints' distances from the path, times these, may sum to one.
        tip_speed: a limit on that.
        check_in: may end the work by raising.
    """
    fastest, window = _fastest(path, limits, tip_speed.ceilings(path) if tip_speed else None)
    along = fastest.positions[:, 0]
    tick = max(
        min(window / _TICKS_A_WINDOW, _LONGEST_STEP / fastest.velocities.max()), _SHORTEST_TICK
    )
    width, directions = math.ceil(window / tick - 1e-9), path.directions
    clock = np.linspace(0.0, fastest.times[-1], 2 * _ticks(fastest.times[-1], tick, path.size) + 1)
    stretch, best = np.ones(len(clock)), None
    attempts = count()
    while True:
        check_in()
        stretched = np.append(0.0, np.cumsum(np.diff(clock) * (stretch[1:] + stretch[:-1]) / 2))
        ticks = tick * np.arange(_ticks(stretched[-1], tick, path.size) + 1)
        when = interpolate(stretched, clock[:, None], 1 / stretch[:, None], ticks)[0][:, 0]
        progress = _averaged(np.diff(interpolate(*fastest, when)[0][:, 0]), width).cumsum()
        progress = np.pad(progress[:-1] / progress[-1], 3, constant_values=(0, 1)) * along[-1]
        controls = _controls(
            interpolate(along, path.poses, directions, progress)[0], path.poses[0], limits
        )
        motion = _spline(controls, tick)
        motion.positions[[0, -1]] = path.poses[[0, -1]]
        excess = _excess(controls, tick, limits)
        if tip_speed:
            excess = np.maximum(excess, tip_speed.excess(*motion))
        strays = _strays(motion, _spline(progress[:, None], tick), along, path, levers)
        # What is left of an excess goes by slowing the whole motion, with a margin for braking.
        scale = max(1.002 * excess.max(), 1.0)
        if strays.max() <= 1 and not (best and best.times[-1] < scale * motion.times[-1]):
            best = States(scale * motion.times, motion.positions, motion.velocities / scale)
        if best and (next(attempts) >= _ROUNDS or (scale < 1.007 and strays.max() <= 1)):
            return best
        needs = np.maximum(excess, np.cbrt(1.1 * strays))
        # Half of what seems needed, since a stretch also eases what is next to it.
        needs = _spread(
            np.where(needs > 1.002, 1.002 * np.sqrt(needs), 1.0), max(width // 4 + 1, 3)
        )
        stretch *= np.interp(stretched / tick + width / 2, np.arange(len(needs)), needs)


def brake(motion: States, limits: Bounds) -> States | None:
    """Return a motion up to the quickest stop on its path that was found, from its first sample.

    The motion ends at rest. There may be no such stop if it was made with more jerk itself.
    """
    times, positions, velocities = motion = motion._replace(times=motion.times - motion.times[0])
    spans, speeds = np.diff(times), np.linalg.norm(velocities, axis=1)
    halfway = np.linalg.norm(interpolate(*motion, times[:-1] + spans / 2)[1], axis=1)
    along = np.append(0.0, np.cumsum(spans * (speeds[:-1] + 4 * halfway + speeds[1:]) / 6))
    ahead = velocities / np.maximum(speeds, 1e-300)[:, None]
    ahead[-1] = ahead[-2]
    best = motion
    # On a bend that takes all of a limit, the motion has to be left alone for a moment.
    for first in np.unique(times.searchsorted(0.03 * np.arange(_BRAKING_TRIES) ** 2)):
        if first >= len(spans) or times[first] >= best.times[-1]:
            return best
        (v, later), span = velocities[first : first + 2], spans[first]
        a = (6 * (positions[first + 1] - positions[first]) / span - 4 * v - 2 * later) / span
        most = 1 / (abs(ahead[first]) / [limits.acceleration, limits.jerk]).max(axis=1)
        for share in 0.99 * 0.88 ** np.arange(_BRAKING_TRIES):
            progress = along[first] + _s_curve(speeds[first], a @ ahead[first], *(share * most))
            end = times[first] + (len(progress) - 3) * _BRAKING_TICK
            if len(progress) < 6 or progress[-1] >= along[-1] or end >= best.times[-1]:
                break
            poses = interpolate(along, positions, ahead, progress)[0]
            controls = _controls(poses, positions[0], limits)
            # The first three control points give the spline the motion's own state.
            controls[:3] = positions[first] + _BRAKING_TICK * np.outer([-1, 0, 1], v)
            controls[:3] += _BRAKING_TICK**2 / 6 * np.outer([2, -1, 2], a)
            if _excess(controls, _BRAKING_TICK, limits).max() <= 1:
                stop = _spline(controls, _BRAKING_TICK)
                stop.times[:] += times[first]
                rows = zip(motion, stop, strict=True)
                best = States(*(np.concatenate([old[:first], new]) for old, new in rows))
                break
    return None if best is motion else best


def _s_curve(speed: float, acceleration: float, braking: float, jerk: float) -> Array:
    """Return control points for the distance in which a motion comes to rest, if it can."""
    speed += acceleration * _BRAKING_TICK  # the first tick is not ours to change
    peak = speed + acceleration**2 / (2 * jerk)
    braking = min(max(braking, -acceleration), math.sqrt(max(jerk * peak, 1e-300)))
    eased = (acceleration + braking) / jerk
    if eased < 0 or speed <= 0:  # it is slowing too fast to ease off in time
        return np.zeros(0)
    changes = np.cumsum([0.0, eased, peak / braking - braking / jerk, braking / jerk])
    ticks = _BRAKING_TICK * np.arange(-2, math.ceil(changes[-1] / _BRAKING_TICK) + 3)
    now = np.minimum(ticks, changes[-1])
    ramps = np.maximum(now[:, None] - changes[:3], 0.0) ** 3 @ [-jerk, jerk, jerk] / 6
    distances = speed * now + acceleration * now**2 / 2 + ramps
    return np.asarray(distances - distances[1] - acceleration * _BRAKING_TICK**2 / 6)


def _fastest(path: JointPath, limits: Bounds, ceilings: Array | None) -> tuple[States, float]:
    """Return the distance along the path over time, and the window that will smooth it enough."""
    velocity, acceleration, jerk = limits.velocity, limits.acceleration, _FOR_SPEED * limits.jerk
    speeds = TimeScaling(path, velocity, acceleration, ceilings).speeds(0.0)
    # A slow or a short motion is over before its acceleration could reach the limit.
    peaks = abs(speeds[:, None] * path.tangents).max(axis=0)
    travels = abs(np.diff(path.poses, axis=0)).sum(axis=0)
    windows = [acceleration / jerk, np.sqrt(peaks / jerk), np.cbrt(travels / (2 * jerk))]
    window = float(np.min(windows, axis=0).max())
    speeds = TimeScaling(path, velocity, np.minimum(acceleration, jerk * window), ceilings).speeds(
        0.0
    )
    along = np.append(0.0, path.lengths.cumsum())
    return States(path.times(speeds), along[:, None], speeds[:, None]), window


def _ticks(duration: float, tick: float, joints: int) -> int:
    if duration / tick * joints > MAX_VALUES:
        raise PlanningError(
            f'with a limit on jerk, this motion needs over {MAX_VALUES:,} joint values; plan it in '
            'shorter parts, or let it go faster'
        )
    return math.ceil(duration / tick)


def _controls(poses: Array, start: Array, limits: Bounds) -> Array:
    """Return control points whose spline runs through the poses' curve, and does not cut it."""
    bends, ahead = np.diff(poses, 2, axis=0), poses[2:] - poses[:-2]
    shares = (bends * ahead).sum(axis=1) / np.maximum((ahead * ahead).sum(axis=1), 1e-300)
    controls = poses.copy()
    controls[3:-3] -= (bends - shares[:, None] * ahead)[2:-2] / 6
    return limits.clipped(controls, start)


def _spline(controls: Array, tick: float) -> States:
    return States(
        tick * np.arange(len(controls) - 2, dtype=float),
        controls[1:-1] + np.diff(controls, 2, axis=0) / 6,
        (controls[2:] - controls[:-2]) / (2 * tick),
    )


def _excess(controls: Array, tick: float, limits: Bounds) -> Array:
    """Return, for each cubic, the factor by which it has to be slowed; 1 or less if by none."""
    speed, acceleration, jerk = (
        (abs(np.diff(controls, order, axis=0)) / most).max(axis=1) ** (1 / order) / tick
        for order, most in enumerate([limits.velocity, limits.acceleration, limits.jerk], 1)
    )
    return np.asarray(np.max([speed[1:-1], acceleration[1:], acceleration[:-1], jerk], axis=0))


def _strays(
    motion: States, progress: States, along: Array, path: JointPath, levers: Array
) -> Array:
    """Return how far each cubic is from the path: at its start and middle, and beside each pose."""
    times = motion.times
    beside = np.interp(along, progress.positions[:, 0], times)
    when = np.concatenate([times, (times[1:] + times[:-1]) / 2, beside])
    poses, ahead = interpolate(
        along, path.poses, path.directions, interpolate(*progress, when)[0][:, 0]
    )
    offsets = interpolate(*motion, when)[0] - poses
    offsets -= ahead * ((offsets * ahead).sum(axis=1) / (ahead * ahead).sum(axis=1))[:, None]
    strays = np.zeros(len(times) - 1)
    np.maximum.at(strays, times[1:-1].searchsorted(when), abs(offsets) @ levers)
    return strays


def _averaged(values: Array, width: int) -> Array:
    return np.convolve(values, np.full(width, 1 / width))


def _spread(values: Array, radius: int) -> Array:
    """Return a smooth curve over some values, which is 1 far from any that is not."""
    widened = sliding_window_view(np.pad(values, 2 * radius, 'edge'), 2 * radius + 1).max(axis=1)
    bell = np.hanning(2 * radius + 3)[1:-1]
    return np.convolve(widened, bell / bell.sum(), 'valid')
