"""The seeded search in joint space that stands behind the two branches."""

from __future__ import annotations

import math
import time
from itertools import count, pairwise

from ...collision.motion_proof import Checker
from ...errors import GoalBlockedError, WayNotFoundError
from ...kernel import memory
from ...kernel.memory import Floats
from ...kernel.numeric import Array
from ...kinematics.body import Body
from ...kinematics.joints import Role
from ..endpoints import Goal
from ..joint_path import JointPath
from ..projection import Projection
from .corner_blending import rounded
from .potential_field import Field
from .rrt_connect import Trees
from .sampling import Goals, Space
from .shortcut import Way

#: The room that a way keeps at first, as a fraction of the reach. It shrinks as the search goes on.
_MARGIN = 3e-3
#: The search starts afresh, and keeps its shortest way, until it has taken the fewest looks, or
#: fewer still with two or three joints; a long arm's goes on until two ways agree. A clock would
#: make the result depend on the machine.
_FEWEST_LOOKS, _MOST_LOOKS = 1500, 200_000
#: With meshes a look is dear, and the bound on a link's speed is loose. So the search first tries
#: with samples this many times too far apart, and proves only the way that it ends with.
_HASTE = 3.0
#: So many rounds try every pose at the goal, if the goal leaves no joint to spare, one, or two.
_EXHAUSTIVE = 15, 25, 40


class Detour:
    """A search from a free pose to a goal. The same problem and seed give the same path."""

    def __init__(self, body: Body, checker: Checker, start: Array, goal: Goal, seed: int) -> None:
        self._body, self._checker, self._start, self._goal = body, checker, start, goal
        roles, tool = [joint.role for joint in body.joints], body.tool_joint
        has_angle, has_orientation = goal.target.has_tool, goal.target.orientation is not None
        placing = [role not in (Role.HELD, Role.ROLLS) for role in roles]
        self._idle = [j for j in range(len(roles)) if not checker.matters(j)]
        varied, movable, self._spin = placing.copy(), placing.copy(), -1
        if tool is not None:
            varied[tool], movable[tool] = tool not in self._idle, has_angle and body.tool.is_wrist
            self._spin = tool if varied[tool] and not (movable[tool] or has_orientation) else -1
        if body.turret and has_orientation:
            movable[body.turret.index] = False  # over the arm's back, the tool would be upside down
        weights = [2 / body.arm.max_reach if role is Role.SLIDES else 1.0 for role in roles]
        periodic = body.periodic & placing & (not goal.exact)
        self._space = Space(body.lower_limits, body.upper_limits, weights, varied, periodic, seed)
        self._point = body.forward(goal.pose)
        target = [
            *self._point.tolist(),
            float(body.tool_angle(goal.pose)) if has_angle else math.nan,
        ]
        projection = Projection(body) if goal.any_pose else None
        self._goals = Goals(self._space, list(goal.poses.values()), projection, target, movable)
        needed = 2 + has_angle + bool(body.mounted and movable[body.mounted[0]])
        self._spare_joints = max(sum(movable) - needed, 0) if goal.any_pose else 0
        self._tip_room = checker.tip_room(goal.pose, has_angle and not body.tool.is_wrist)

    def path(self, time_limit: float) -> JointPath:
        """Return a way that is shortened and rounded, if one is found within so many seconds."""
        checker, space, deadline = self._checker, self._space, time.monotonic() + time_limit
        for haste in [_HASTE, 1.0] if checker.has_meshes else [1.0]:
            space.haste = haste
            way = self._shortest(time_limit, deadline)
            checker.relax(1 / 8)
            if haste == 1 or all(checker.advance(a, b, True, 1.0) for a, b in pairwise(way.poses)):
                break
        for joint in self._idle:
            way.even_out(joint)
        return rounded(checker, space, way.poses)

    def _shortest(self, time_limit: float, deadline: float) -> Way:
        checker, start = self._checker, memory.floats_of(self._start)
        ordinary, began = checker.check_in, checker.looks
        self._set_margins(start)
        trees = Trees(checker, self._space, start, self._goals)

        def check_in() -> None:
            ordinary()
            if time.monotonic() > deadline:
                raise self._not_found(time_limit, bool(trees.inward))

        checker.check_in = check_in
        try:
            poses = self._search(trees, math.inf)
        finally:
            checker.check_in = ordinary
        ways = [Way(checker, self._space, self._goals, poses)]
        size = self._space.size
        fewest = min(100 * size**2, _FEWEST_LOOKS)
        looks = 0 if checker.has_meshes else min(10 * size**3, _MOST_LOOKS)
        until = began + max(looks, fewest)
        while checker.looks < until:
            if poses := self._search(Trees(checker, self._space, start, self._goals), until):
                ways.append(Way(checker, self._space, self._goals, poses))
                ways.sort(key=lambda way: way.length)
                if ways[1].length < 1.1 * ways[0].length:
                    until = began + fewest
        return ways[0]

    def _set_margins(self, start: Floats) -> None:
        """An end that is close to something has to be left, so the margin there must be smaller."""
        checker = self._checker
        checker.keep(2 * checker.touching)
        free = [pose for pose in self._goals.given if checker.is_free(pose)]
        if not free and self._tip_room <= 2 * checker.touching:
            raise checker.collision(self._goal.pose, 'at the goal', at_tip=True)
        checker.keep(_MARGIN * self._body.arm.max_reach)
        for pose in start, *free:
            checker.make_way_for(pose)

    def _search(self, trees: Trees, until: float) -> list[Floats]:
        """Return a free polyline, or none once the checker has taken so many looks."""
        checker, spare, unsure = self._checker, self._spare_joints, math.isnan(self._tip_room)
        field = Field(self._body, checker, self._space, trees, self._point)
        branches = min(30, 1 + 1500 // self._space.size**2)  # they do little for a long arm
        for number in count(1):
            leads = not checker.has_meshes or number % 8 == 0
            if leads and (number > 1 or until < math.inf):
                field.wander()
            if poses := (leads and field.approach()) or trees.grow(branches):
                return poses
            if checker.looks > until:
                break
            lacks_goal = not trees.inward and until == math.inf
            is_few = lacks_goal and spare < len(_EXHAUSTIVE)
            if is_few or number % (5 if lacks_goal else 20) == 0:
                checker.relax(0.5)
            if lacks_goal:
                self._goals.spin = self._spin
            if is_few and (unsure or not spare) and number >= _EXHAUSTIVE[spare]:
                raise checker.collision(self._goal.pose, 'at the goal', at_tip=unsure)
            checker.check_in()
        return []

    def _not_found(self, time_limit: float, has_goal: bool) -> WayNotFoundError:
        remedy = 'raise time_limit, or make more room'
        if has_goal:
            return WayNotFoundError(
                f'a way to the goal was not found in {time_limit:g} s, but may exist; {remedy}'
            )
        hit = self._checker.collision(self._goal.pose, 'at the goal')
        error = GoalBlockedError(
            f'{hit}, and a free pose there was not found in {time_limit:g} s; {remedy}'
        )
        vars(error).update(vars(hit))
        return error
