"""The planner's motions, filmed for the page."""

from __future__ import annotations

import threading
from typing import Any

import numpy as np

from ...collision.scene import Scene
from ...errors import PlanarArmError, SearchCancelledError
from ...ideal.arm import Branch
from ...kernel.numeric import Array
from ...planning.planner import plan_from
from ...planning.trajectory import Trajectory
from ..regions import as_xy
from ..views import Place, Views, poses_of
from .requests import Message

TIME_LIMIT = 3.0  # s for one search
_SPEED = 1.5  # rad/s
_LONGEST_FILM = 6.0  # s; a slower motion is sped up
_FRAME_RATE = 60
_MOST_POINTS = 30_000  # frames times joints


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

    def _film(self, motion: Trajectory, seen: Place) -> Message:
        seconds = min(motion.duration, _LONGEST_FILM)
        count = min(round(seconds * _FRAME_RATE), _MOST_POINTS // len(self.robot.joints)) + 2
        film = pictures(self._views, motion.at(np.linspace(0, motion.duration, count))[0], seen)
        return {'seconds': seconds, 'frames': film.pop('points'), **film}


def pictures(views: Views, poses: Array, seen: Place) -> Message:
    """Return the joints of one pose or many: ``points`` from the side, and perhaps ``above``."""
    points = views.robot.joint_points(poses)
    drawn = {'points': as_xy(views.from_side(points, seen.plane)).tolist()}
    if views.robot.turret:
        drawn['above'] = as_xy(views.from_above(points)).tolist()
    return drawn
