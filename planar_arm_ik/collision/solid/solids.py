"""The solid shapes of a robot's links."""

from __future__ import annotations

import copy
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import combinations

import numpy as np
from numpy.typing import ArrayLike

from ...errors import InvalidSceneError, did_you_mean
from ...ideal.arm import Arm
from ...kernel.numeric import Array
from ...kinematics.forward import KinematicChain
from ...kinematics.robot import Robot, as_robot
from ..shapes import number
from .hull_tree import joined
from .pairs import DISABLED, TOUCH, LeftOut, Pairs, PerRobot
from .shapes import Solid
from .skeleton import Body, Skeleton


class Solids:
    """What ``load_solids`` returns: give it to a ``Scene``. It can't be changed once made.

    Args:
        shapes: each link's shapes, in its own frame.
        frames: gives a chain with a row for each link, from a robot and the values of ``hold``.
        joints: the type of each joint that ``hold`` may name.
        disabled: pairs of links that are never checked.

    Attributes:
        hold: the values of joints that the robot does not list, such as a gripper's. Any other
            such joint is as near to zero as its limits allow.
    """

    def __init__(
        self,
        shapes: Mapping[str, Sequence[Solid]],
        frames: Callable[[Robot, Mapping[str, float]], KinematicChain],
        joints: Mapping[str, str],
        disabled: Iterable[frozenset[str]] = (),
    ) -> None:
        self.shapes = {link: tuple(some) for link, some in shapes.items() if some}
        self.joints, self.disabled = dict(joints), frozenset(disabled)
        self.hold: Mapping[str, float] = {}
        self._frames = frames
        self._trees = {link: joined([s.tree for s in some]) for link, some in self.shapes.items()}
        self._figures: PerRobot[tuple[Skeleton, list[Body]]] = PerRobot()
        self._pairs: PerRobot[Pairs] = PerRobot()
        #: Finding that a pair always touches is slow, and a finger's move changes few pairs.
        self._touching: PerRobot[set[object]] = PerRobot()

    def __repr__(self) -> str:
        return f'<Solids: {sum(map(len, self.shapes.values()))} shapes on {len(self.shapes)} links>'

    def holding(self, hold: Mapping[str, float]) -> Solids:
        """Return the same solids with other values for some joints, as when a gripper opens."""
        if not isinstance(hold, Mapping):
            raise InvalidSceneError(
                f"give each joint a value, as {{'gripper': 0.5}}, not {hold!r:.80}"
            )
        for name in hold.keys() - set(self.joints):
            hint = did_you_mean(str(name), self.joints)
            raise InvalidSceneError(f'the URDF has no joint {name!r:.80} to hold; {hint}')
        values = {name: number(value, f'the value of {name!r}') for name, value in hold.items()}
        other = copy.copy(self)
        other.hold, other._figures, other._pairs = {**self.hold, **values}, PerRobot(), PerRobot()
        return other

    def left_out(self, robot: Arm | Robot) -> list[LeftOut]:
        """Return the pairs of links that ``self_collision`` does not check, with the reasons."""
        return list(self.pairs(as_robot(robot), 0.0).left_out)

    def frames(self, robot: Robot, pose: ArrayLike) -> dict[str, Array]:
        """Return the 4 x 4 transform into the base frame of each link that has shapes."""
        skeleton, bodies = self.figure(robot)
        frames = skeleton.chain.frames(robot.one_pose(pose))
        return {body.name: np.vstack([frames[body.side.row], [0, 0, 0, 1]]) for body in bodies}

    def figure(self, robot: Robot) -> tuple[Skeleton, list[Body]]:
        """Return the links as bodies that a robot's joints move, from the base outwards."""
        return self._figures.get(robot, lambda: self._figure(robot))

    def pairs(self, robot: Robot, margin: float) -> Pairs:
        """Return the pairs of links, sorted into those to keep apart and those to leave out."""
        return self._pairs.get(robot, lambda: self._sorted_pairs(robot, margin), margin)

    def _figure(self, robot: Robot) -> tuple[Skeleton, list[Body]]:
        chain = self._frames(robot, self.hold)
        skeleton, rows = Skeleton(robot, chain), {row.link: i for i, row in enumerate(chain.rows)}
        if lost := sorted(self.shapes.keys() - rows.keys()):
            raise InvalidSceneError(
                f'link {lost[0]!r} has collision shapes, but no readable joints join it to '
                f'{robot.base_link!r}; mend the URDF'
            )
        _check_same_arm(robot, skeleton)
        return skeleton, [
            skeleton.body(link, f'link {link!r}', self._trees[link], rows[link])
            for link in sorted(self.shapes, key=rows.__getitem__)
        ]

    def _sorted_pairs(self, robot: Robot, margin: float) -> Pairs:
        skeleton, bodies = self.figure(robot)
        pairs, touching = Pairs(skeleton, margin), self._touching.get(robot, set)
        offsets = np.array([row.offset for row in skeleton.chain.rows])
        for inner, outer in combinations(bodies, 2):
            stance = inner.name, outer.name, offsets[inner.rows ^ outer.rows].tobytes()
            if {inner.name, outer.name} in self.disabled:
                pairs.left_out.append(LeftOut(inner.name, outer.name, DISABLED))
            elif stance in touching:
                pairs.left_out.append(LeftOut(inner.name, outer.name, TOUCH))
            elif pairs.add_links(outer, inner) == TOUCH:
                touching.add(stance)
        return pairs


def _check_same_arm(robot: Robot, skeleton: Skeleton) -> None:
    """Refuse solids unless the robot's tip stays put in the frame of their tip link."""
    frames = skeleton.chain.frames(skeleton.poses)[:, skeleton.chain.tip]
    tips = np.einsum('ni,nij->nj', robot.forward(skeleton.poses) - frames[..., 3], frames[..., :3])
    drift = np.linalg.norm(tips - tips[0], axis=1).max()
    if drift > 2 * robot.position_error + 1e-3 * robot.arm.max_reach:
        raise InvalidSceneError(
            f'the solids are not those of this robot: their tip is up to {drift:.3g} m from its '
            'tip; load both from the same URDF'
        )
