"""The motion that draws some strokes."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...collision.scene import Scene
from ...errors import InvalidTargetError, PlanningError, UnreachableError
from ...ideal.arm import Arm
from ...kernel.numeric import Array, Mask
from ...kinematics.robot import Robot, as_robot
from ...spelling import spell
from ..planner import follow, plan_between
from ..timing.time_scaling import DEFAULT_ACCELERATION
from ..trajectory import Trajectory
from .placement import Layout

DEFAULT_LIFT = 0.005  # m
#: Unless one is given, the tolerance is this share of the drawing's size.
TOLERANCE_SHARE = 1e-3
_MAX_SPLITS = 5


@dataclass(frozen=True, eq=False)
class Drawing:
    """A motion, and when in it the pen is on the paper.

    Attributes:
        trajectory: from rest to rest. It ends with the pen lifted.
        strokes: each is ``(k, 3)``, in the base frame.
        pen_down: ``(strokes, 2)`` the seconds at which each stroke starts and ends, at rest.
    """

    trajectory: Trajectory
    strokes: list[Array]
    pen_down: Array

    def is_down(self, times: ArrayLike) -> Mask:
        """Return whether the pen is on the paper at some times."""
        starts, ends = self.pen_down.T
        return np.asarray(starts.searchsorted(times, 'right') > ends.searchsorted(times, 'left'))


def upright(robot: Robot) -> float | None:
    """Return the tool angle that points a pen down at the table, if the arm has to hold one."""
    return -math.pi / 2 if robot.tool_angle_name == 'pitch' else None


def draw(
    arm: Arm | Robot,
    strokes: Sequence[ArrayLike],
    origin: ArrayLike,
    size: float | None = None,
    *,
    turn: float = 0.0,
    lift: float = DEFAULT_LIFT,
    tolerance: float | None = None,
    tip_speed: float | None = None,
    tool_angle: float | None = None,
    start_pose: ArrayLike | None = None,
    max_velocity: ArrayLike | None = None,
    max_acceleration: ArrayLike = DEFAULT_ACCELERATION,
    max_jerk: ArrayLike | None = None,
    scene: Scene | None = None,
    progress: Callable[[float], object] | None = None,
    cancelled: Callable[[], bool] | None = None,
) -> Drawing:
    """Return the motion that draws some strokes on the table, in their order.

    Args:
        arm: an arm or a robot.
        strokes: ``(k, 2)`` polylines, such as those of ``load_svg``.
        origin: where the lower left corner of the drawing goes, as a target does.
        size: the length of the drawing's longer side. By default it is not scaled.
        turn: the angle by which the drawing is turned about the origin, anticlockwise.
        lift: how far the pen rises between strokes, if the arm can leave its plane.
        tolerance: how far the tip may leave a stroke. By default a thousandth of the size.
        tip_speed: the pen's speed on the paper. Lifted, it goes as fast as the joints allow.
        tool_angle: the pen's angle. ``-pi / 2`` points a turret arm's pen down.
        start_pose: where the arm is. By default the motion starts above the first stroke.
        max_velocity: as for ``follow``.
        max_acceleration: the same.
        max_jerk: the same.
        scene: obstacles to keep clear of.
        progress: called after each stroke, with the share that is done.
        cancelled: called often; planning ends when it returns true.

    Raises:
        UnreachableError: the drawing does not fit. It says by how much, and what size would.
        PlanningError: a stroke cannot be followed, or the pen cannot get to it above the paper.
    """
    robot = as_robot(arm)
    for name, value in {'size': 1.0 if size is None else size, 'lift': lift, 'turn': turn}.items():
        with suppress(TypeError):
            if math.isfinite(value) and (
                value > 0 or name == 'turn' or (name, value) == ('lift', 0)
            ):
                continue
        kind = 'finite' if name == 'turn' else 'finite, positive'
        raise InvalidTargetError(f'{spell(name)} must be a {kind} number, not {value!r:.40}')
    layout = Layout(robot, strokes, turn, lift, tool_angle)
    x, y, height = robot.locate(origin)
    size = layout.size if size is None else size
    corner = robot.plane.lift(x, y, 0.0 if robot.mount.projects else height)
    placed = layout.placed(np.array(corner), size)
    shared: dict[str, Any] = {
        'max_velocity': max_velocity,
        'max_acceleration': max_acceleration,
        'max_jerk': max_jerk,
        'scene': scene,
        'cancelled': cancelled,
    }
    along = partial(follow, robot, tool_angle=tool_angle, **shared)
    tolerance = TOLERANCE_SHARE * size if tolerance is None else tolerance
    pen = Pen(
        robot,
        partial(along, tolerance=tolerance, tip_speed=tip_speed),
        along,
        partial(plan_between, robot, **shared),
        layout.lift,
    )
    parts: list[Trajectory] = []
    pen_down, now, done = [], 0.0, np.cumsum([len(stroke) + 100 for stroke in placed])
    for number, stroke in enumerate(placed):
        try:
            *before, line, after = pen.motions(stroke, parts[-1] if parts else None, start_pose)
        except UnreachableError as error:
            error.message = f'stroke {number + 1} of {len(placed)}: {error}'
            raise
        except PlanningError as error:
            error.args = (f'stroke {number + 1} of {len(placed)}: {error}',)
            raise
        now += sum(part.duration for part in before)
        pen_down.append((now, now + line.duration))
        now += line.duration + after.duration
        parts += *before, line, after
        if progress:
            progress(done[number] / done[-1])
    return Drawing(parts[0].then(*parts[1:]), placed, np.array(pen_down))


@dataclass(frozen=True)
class Pen:
    """Plans one stroke at a time, from the planners for the paper, the air and the joints."""

    robot: Robot
    on_paper: Callable[..., Trajectory]
    in_air: Callable[..., Trajectory]
    between: Callable[[ArrayLike, ArrayLike], Trajectory]
    lift: Array

    def motions(
        self, stroke: Array, last: Trajectory | None, pose: ArrayLike | None
    ) -> Iterator[Trajectory]:
        """Yield the way to a stroke from the last motion or a pose, the stroke, and the lift."""
        above, travel = stroke[0] + self.lift, None
        if last is not None:
            pose = last.positions[-1]
            with suppress(PlanningError, UnreachableError):  # as where the line passes the base
                travel = self.in_air([last.tip[-1], above, stroke[0]], start_pose=pose)
        line = self.on_paper(stroke, start_pose=pose if travel is None else travel.positions[-1])
        if travel is not None and not travel.path_start and not line.path_start:
            yield travel
        else:  # the stroke needs another posture, which the arm takes above the paper
            line = _from(line, line.path_start)
            down = _reversed(self._lifted(line.tip[0], line.positions[0]))
            if pose is not None:
                yield from self._hops(pose, down.positions[0], stroke[0], _MAX_SPLITS)
            yield down
        yield line
        yield self._lifted(line.tip[-1], line.positions[-1])

    def _lifted(self, point: Array, pose: Array) -> Trajectory:
        motion = self.in_air([point, point + self.lift], start_pose=pose)
        if motion.path_start:
            raise PlanningError('the joint limits keep the pen from rising here; move the drawing')
        return motion

    def _hops(self, start: ArrayLike, end: Array, paper: Array, splits: int) -> list[Trajectory]:
        """Return the joint line or, if the pen would sag into the paper, two by a raised pose."""
        motion, lift = self.between(start, end), float(np.linalg.norm(self.lift))
        heights = (motion.tip - paper) @ self.lift / (lift or 1.0)
        lowest = int(heights.argmin())
        if heights[lowest] >= min(heights[0], lift * (0.9 if splits else 0.5)) - 1e-9:
            return [motion]
        if not splits:
            raise PlanningError(
                'the pen has no way to the stroke that stays above the paper; '
                f'raise {spell("lift")}, or start nearer to it'
            )
        raised = motion.tip[lowest] + self.lift * (2 - 1.5 * heights[lowest] / lift)
        middle = self.robot.solve_from(motion.positions[lowest], raised).values
        first = self._hops(start, middle, paper, splits - 1)
        return first + self._hops(middle, end, paper, splits - 1)


def _from(motion: Trajectory, time: float) -> Trajectory:
    """Return the rest of a motion, from a time at which it rests."""
    rows = slice(int(np.abs(motion.times - time).argmin()), None)
    times, positions, velocities = (
        motion.times[rows],
        motion.positions[rows],
        motion.velocities[rows],
    )
    rest = Trajectory(times - times[0], positions, velocities, motion.tip[rows], motion.branch)
    slow = (s._replace(start=s.start - time, end=s.end - time) for s in motion.slowdowns)
    return rest.noting(0.0, tuple(s for s in slow if s.end > 0))


def _reversed(motion: Trajectory) -> Trajectory:
    times, velocities = motion.duration - motion.times[::-1], -motion.velocities[::-1]
    return Trajectory(times, motion.positions[::-1], velocities, motion.tip[::-1], None)
