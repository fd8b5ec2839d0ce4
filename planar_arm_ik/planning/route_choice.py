"""Choose the joint path to a goal: along a path of the tip, a joint line, or a detour."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from ..errors import PlanningError, UnreachableError, WayNotFoundError
from ..kernel.numeric import Array
from ..kinematics.robot import Robot
from ..spelling import spell
from . import endpoints
from .endpoints import Choice, Goal, Origin
from .following import line_to
from .joint_path import JointPath
from .paths.tip_path import TipPath, has_moving_axis
from .paths.tracing import Tracer
from .polar import branch_choice
from .request import Job, JointGoal
from .search.detour import Detour

#: Among obstacles, a path of the tip is tried only from within this many radians of a branch.
_NEAR_BRANCH = 0.1


class Router(Job):
    """A job that goes to a goal."""

    def from_pose(self, pose: ArrayLike, goal: ArrayLike | JointGoal, branch: str) -> Choice:
        """Return the path to a goal from a pose, which may be a little outside the limits."""
        robot, values = self.robot, endpoints.measured_pose(self.robot, pose)
        start = Origin(robot.clipped(values))
        back = JointPath.line(values, start.pose)
        if len(back) > 1 and self.checker:
            self.checker.start_at(values)
            if (blocked := self.checker.on_path(back)) is not None:
                raise self.checker.collision(blocked, 'on the way back within the joint limits')
        if isinstance(goal, JointGoal):
            path, end = self._choose(start, endpoints.goal_at_pose(robot, goal.pose), 'joint')
        else:
            self.options.check_plane(robot, goal, 'the goal')
            path, end = self.to_target(start, goal, branch)
        return Choice(back.then(path) if len(back) > 1 else path, end)

    def to_target(self, start: Origin, point: ArrayLike, branch: str) -> Choice:
        """Return the path from a start to a point, with the tool as the options ask."""
        robot, route, target = self.robot, self.options.route, self.options.target(point)
        if self.options.tip_speed and route != 'line':
            raise PlanningError(
                f'{spell("tip_speed")} needs a path for the tip; add {spell("route", "line")}'
            )
        goal = endpoints.goal_for(robot, target, branch, start, on_a_line=route == 'line')
        if route == 'line':
            return line_to(self, start, goal)
        if goal.exact and self.checker and not self.checker.clearance(goal.pose) > 0:
            goal = endpoints.goal_for(robot, target, 'any', start)  # the nearest pose is not free
        return self._choose(start, goal, route)

    def _choose(self, start: Origin, goal: Goal, route: str) -> Choice:
        """Return the first path that is free, of those that the route allows."""
        robot, checker = self.robot, self.checker
        if checker is None:
            return self._by_the_tip(start, goal, route) or self._joint_line(start.pose, goal)
        checker.start_at(start.pose)
        if goal.any_pose and _is_there(robot, start.pose, goal):
            return Choice(JointPath.line(start.pose, start.pose), goal.branch_of(robot, start.pose))
        free = goal._replace(
            poses={b: q for b, q in goal.poses.items() if checker.clearance(q) > 0}
        )

        def by_the_tip() -> Choice | None:
            # An arm that an earlier detour left off the branches is better served by the search.
            if free.poses and (
                start.branch or goal.exact or _is_near_a_branch(robot, start.pose, goal)
            ):
                tip = self._by_the_tip(start, free, route)
                return tip if tip and checker.on_path(tip.path) is None else None
            return None

        if (
            free.poses
            and checker.on_path((line := self._joint_line(start.pose, free)).path) is None
        ):
            return by_the_tip() or line
        # Otherwise a search finds a shorter path, but would not keep a tool angle.
        if goal.target.has_tool and (tip := by_the_tip()):
            return tip
        try:
            path = Detour(robot, checker, start.pose, goal, self.options.seed).path(
                self.options.time_limit
            )
        except WayNotFoundError:
            if tip := by_the_tip():
                return tip
            raise
        return Choice(path, goal.branch_of(robot, path.poses[-1]))

    def _by_the_tip(self, start: Origin, goal: Goal, route: str) -> Choice | None:
        """Return the best short path of the tip that keeps within the limits, if one is wanted."""
        robot = self.robot
        if route != 'tip' or has_moving_axis(robot):
            return None
        joined = None if goal.exact else branch_choice.start_within(robot, start, goal, math.inf)
        if joined:
            return next(branch_choice.to_point(robot, joined, goal.target.point, goal.poses), None)
        if robot.carriage and not goal.exact:  # its branches often keep the arm at full stretch
            line = self._joint_line(start.pose, goal)
            goal = goal._replace(poses={line.branch: line.path.poses[-1]}, exact=True)
        ends = np.array([start.pose, goal.pose])
        tracer = Tracer(self, TipPath(robot, ends, goal.target, swung=True), goal)
        found = (
            tracer.through(np.arange(2.0), ends) if goal.exact else tracer.on_branches(start.pose)
        )
        return next(found, None)

    def _joint_line(self, start: Array, goal: Goal) -> Choice:
        """Return the shortest joint line to one of a goal's poses."""
        ends = goal.poses
        if not goal.exact:
            ends = {b: endpoints.turned_to(self.robot, pose, start) for b, pose in ends.items()}
        branch = min(ends, key=lambda b: round(math.dist(ends[b].tolist(), start.tolist()), 9))
        return Choice(JointPath.line(start, ends[branch]), branch)


def _is_near_a_branch(robot: Robot, pose: Array, goal: Goal) -> bool:
    angle = float(robot.tool_angle(pose)) if goal.target.has_tool else None
    try:
        solved = goal.solver.solve(robot.forward(pose), tool_angle=angle)
    except UnreachableError:  # a roll has taken the tip where it can't go at rest
        return False
    return any(
        all(math.cos(values[i] - pose[i]) > math.cos(_NEAR_BRANCH) for i, _ in robot.turning)
        for values in (solved.a, solved.b)
    )


def _is_there(robot: Robot, pose: Array, goal: Goal) -> bool:
    """Return whether a pose has the tip, and the tool if that matters, where the goal has."""
    if math.dist(robot.forward(pose), robot.forward(goal.pose)) > robot.arm.tolerance:
        return False
    if goal.target.has_tool:
        here, there = robot.orientation([pose, goal.pose])
        return bool(min(abs(here - there).max(), abs(here + there).max()) < 1e-10)
    return all(pose[i] == goal.pose[i] for i in robot.held)
