"""The planner's motions, filmed for the page."""

from __future__ import annotations

import threading
from itertools import product
from typing import Any

import numpy as np

from ...collision.scene import Scene
from ...errors import PlanarArmError, SearchCancelledError
from ...ideal.arm import Branch
from ...kernel.numeric import Array
from ...planning.drawing.pen import draw, upright
from ...planning.drawing.placement import Layout
from ...planning.planner import follow, plan_from
from ...planning.trajectory import Trajectory
from ..regions import as_xy
from ..views import Place, Views, poses_of
from .requests import Message

TIME_LIMIT = 3.0  # s for one search
_SPEED = 1.5  # rad/s
_LONGEST_FILM = 6.0  # s; a slower motion is sped up
_LONGEST_DRAWING = 15.0  # s
_FRAME_RATE = 60
_MOST_POINTS = 30_000  # frames times joints
_MOST_INK = 10_000  # points
# These are shares of the arm's reach.
_STEADY_HAND = 0.004  # how far the tip may leave a path that was drawn with the pointer
_DRAWING_SIZE = 0.5
_LIFT = 0.02


class Motions:
    """Plans for one arm on one page, and remembers where that leaves the arm.

    One thread may search while another cancels it or changes the scene.
    """

    def __init__(self, views: Views) -> None:
        self.robot, self.scene = views.robot, Scene()
        self._views = views
        self._outdated = threading.Event()
        self._motion: Trajectory | None = None

    def use(self, scene: Scene) -> None:
        """Plan in another scene from now on."""
        self.scene, outdated, self._outdated = scene, self._outdated, threading.Event()
        outdated.set()
        if scene.empty:
            self._motion = None

    def cancel(self) -> None:
        """End the search that is under way, and any later one in this scene."""
        self._outdated.set()

    def move(
        self, goal: Place, tool_angle: float | None, progress: float, branch: Branch
    ) -> Message:
        """Film the way to a goal, from a share of the way along the last motion.

        If there is none, the film is of the arm standing still, and has the refusal.
        """
        options = self._options(tool_angle)
        start, said = self._free_start(options['scene'], progress), {}
        try:
            if start is None:
                start, branch = self._pose_at(options['scene'], goal, tool_angle, branch)
                if self._motion:
                    said['remark'] = f'the arm was in collision, so it was put on {branch.upper()}'
            self._motion = plan_from(self.robot, start, goal.point, 'any', **options)
        except PlanarArmError as error:
            said = {} if isinstance(error, SearchCancelledError) else {'refusal': str(error)}
            self._motion = None if start is None else self._standing(start)
        film = self._film(self._motion, goal) if self._motion else {'seconds': 0, 'frames': []}
        return {'type': 'move', **film, **said}

    def switch(self, at: Place, tool_angle: float | None, branch: Branch) -> Message:
        """Film the motion from one branch to the other at a target."""
        robot, other = self.robot, 'b' if branch == 'a' else 'a'
        start = poses_of(robot.solve(at.point, tool_angle=tool_angle)).get(branch)
        if start is None or robot.outside_limits(start):
            raise PlanarArmError(
                f'branch {branch.upper()} has no pose within the limits here; move the target'
            )
        motion = plan_from(robot, start, at.point, other, **self._options(tool_angle))
        self._motion = None if self.scene.empty else motion
        angles = robot.angles(motion.positions)[0]
        radii = np.linalg.norm(robot.arm.forward(angles), axis=1)
        turn = int(np.abs(radii - radii[0]).argmax())
        return {
            'type': 'switch',
            'from': branch,
            'to': other,
            **self._film(motion, at),
            'turn': motion.times[turn] / motion.duration if motion.duration else 0.0,
            'turn_radius': radii[turn],
            'folds': bool(np.abs(np.sin(angles[turn, 1:])).max() < 1e-3),
        }

    def follow(self, points: Array, seen: Place, tool_angle: float | None) -> Message:
        """Film the tip along a path."""
        motion = follow(
            self.robot,
            points,
            tolerance=_STEADY_HAND * self.robot.arm.max_reach,
            start_pose=self._free_start(self.scene, 1.0),
            **self._options(tool_angle),
        )
        return self._inked(motion, [points], np.array([[motion.path_start, motion.duration]]), seen)

    def draw(self, strokes: list[Array], at: Place, tool_angle: float | None) -> Message:
        """Film a drawing, at a size that shows well, as near to a place as it fits."""
        robot, reach = self.robot, self.robot.arm.max_reach
        tool_angle = upright(robot) if tool_angle is None else tool_angle
        layout = Layout(robot, strokes, 0.0, _LIFT * reach, tool_angle)
        sizes = (_DRAWING_SIZE * reach * 0.75 ** np.arange(10)).tolist()
        # At the top of a slide, the pen could not rise.
        for size, middle in product(sizes, [np.array(at.point), at.point - 1.01 * layout.lift]):
            origin = layout.nearest_origin(layout.centred_on(middle, size), size)
            if origin is not None:
                break
        else:
            raise PlanarArmError('the drawing has no room at this height; move the target')
        options = self._options(tool_angle)
        options['start_pose'] = self._free_start(self.scene, 1.0)
        del options['time_limit']
        drawing = draw(robot, strokes, origin, size, lift=_LIFT * reach, **options)
        corner = ', '.join(f'{value + 0.0:.4g}' for value in origin.round(9))
        remark = f'drawn at a size of {size:.4g}, with its lower left corner at ({corner})'
        film = self._inked(drawing.trajectory, drawing.strokes, drawing.pen_down, at)
        return {**film, 'remark': remark}

    def _inked(self, motion: Trajectory, paths: list[Array], down: Array, seen: Place) -> Message:
        """Film a motion along some paths, with the ink that it leaves between each two times."""
        self._motion = None if self.scene.empty else motion
        total = (down[:, 1] - down[:, 0]).sum() or 1.0
        ink = []
        for start, end in down:
            times = np.linspace(start, end, 2 + int(_MOST_INK * (end - start) / max(total, 20.0)))
            tips = self.robot.forward(motion.at(times)[0])
            shares = (times / (motion.duration or 1.0)).tolist()
            ink.append({**_seen(self._views, tips, seen), 'shares': shares})
        step = sum(map(len, paths)) // _MOST_INK + 1
        lines = [_seen(self._views, np.vstack([path[::step], path[-1]]), seen) for path in paths]
        film = self._film(motion, seen, _LONGEST_DRAWING)
        return {'type': 'path', **film, 'lines': lines, 'ink': ink, 'duration': motion.duration}

    def _options(self, tool_angle: float | None) -> dict[str, Any]:
        return {
            'cancelled': self._outdated.is_set,
            'scene': self.scene,
            'tool_angle': tool_angle,
            'max_velocity': _SPEED,
            'time_limit': TIME_LIMIT,
        }

    def _free_start(self, scene: Scene, progress: float) -> Array | None:
        """Return the pose at that progress or, if an obstacle now covers it, the last one."""
        if (motion := self._motion) is None:
            return None
        poses = motion.at(motion.duration * np.array([progress, 1.0]))[0]
        return next(iter(poses[scene.clearance(self.robot, poses) > 0]), None)

    def _pose_at(
        self, scene: Scene, goal: Place, tool_angle: float | None, preferred: Branch
    ) -> tuple[Array, Branch]:
        """Return a pose at the goal within the limits: a free one, if either branch's is."""
        robot = self.robot
        poses = poses_of(robot.solve(goal.point, tool_angle=tool_angle))
        if all(map(robot.outside_limits, poses.values())):
            poses = poses_of(robot.keeping_limits.solve(goal.point, tool_angle=tool_angle))
        allowed = [branch for branch in poses if not robot.outside_limits(poses[branch])]
        best = max(allowed, key=lambda b: (scene.clearance(robot, poses[b]) > 0, b == preferred))
        return poses[best], best

    def _standing(self, pose: Array) -> Trajectory:
        poses = pose[None]
        return Trajectory(np.zeros(1), poses, 0 * poses, self.robot.forward(poses), None)

    def _film(self, motion: Trajectory, seen: Place, longest: float = _LONGEST_FILM) -> Message:
        seconds = min(motion.duration, longest)
        count = min(round(seconds * _FRAME_RATE), _MOST_POINTS // len(self.robot.joints)) + 2
        film = pictures(self._views, motion.at(np.linspace(0, motion.duration, count))[0], seen)
        return {'seconds': seconds, 'frames': film.pop('points'), **film}


def pictures(views: Views, poses: Array, seen: Place) -> Message:
    """Return the joints of one pose or many: ``points`` from the side, and perhaps ``above``."""
    return _seen(views, views.robot.joint_points(poses), seen)


def _seen(views: Views, points: Array, seen: Place) -> Message:
    drawn = {'points': as_xy(views.from_side(points, seen.plane)).tolist()}
    if views.robot.turret:
        drawn['above'] = as_xy(views.from_above(points)).tolist()
    return drawn
