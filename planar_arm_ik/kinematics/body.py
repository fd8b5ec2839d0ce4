"""A robot's joints and geometry, and its forward kinematics."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InvalidArmError
from ..ideal.arm import Arm, as_poses
from ..kernel.numeric import Array, Mask, wrap
from .forward import KinematicChain
from .joints import Carriage, ChainRow, Joint, Linkage, Role, Turret
from .plane import Plane
from .quaternions import to_matrix
from .tool import Tool

_Y, _Z = (0.0, 1.0, 0.0), (0.0, 0.0, 1.0)


@dataclass(frozen=True, eq=False)
class Body:
    """An :class:`Arm`, and how a real chain of joints maps onto it."""

    arm: Arm
    joints: tuple[Joint, ...]
    #: The arm's plane, with a slide or a turret at zero.
    plane: Plane = field(default_factory=Plane)
    base_link: str = 'base_link'
    tip_link: str = 'tool0'
    #: A bound on the tip's error from axes that are not exactly parallel.
    position_error: float = 0.0
    warnings: tuple[str, ...] = ()
    #: Links that are rigid with the base, and their 4 x 4 transforms into it.
    fixed_links: Mapping[str, Array] = field(default_factory=dict, repr=False)
    #: Movable joints of the URDF that are not in the chain.
    other_joints: tuple[str, ...] = ()
    #: Whether solutions keep within the joint limits, or are only checked against them.
    keep_limits: bool = False
    turret: Turret | None = None
    tool: Tool = field(default_factory=Tool, repr=False)
    #: The value, by name, at which the geometry takes a joint to stand, where that is not zero.
    rests: Mapping[str, float] = field(default_factory=dict, repr=False)
    #: Each joint's largest acceleration, by name, where one is known.
    acceleration_limits: Mapping[str, float] = field(default_factory=dict, repr=False)
    carriage: Carriage | None = None
    linkage: Linkage | None = field(default=None, repr=False)
    #: What ``load_urdf`` was told of couplings, and the 4 x 4 pose of the tip in ``tip_link``.
    couple: Mapping[str, object] = field(default_factory=dict, repr=False)
    tool_offset: Array | None = field(default=None, repr=False)

    def __getstate__(self) -> dict[str, object]:
        return {part.name: getattr(self, part.name) for part in fields(self)}  # and no caches

    @property
    def joint_names(self) -> list[str]:
        """The joints that a solution gives values for, from the base."""
        return [joint.name for joint in self.joints]

    @property
    def home(self) -> Array:
        """The pose nearest to all zeros that is within the limits, with held joints in place."""
        return self.clipped(np.array([self.held.get(i, 0.0) for i in range(len(self.joints))]))

    @property
    def accelerations(self) -> tuple[float, ...]:
        """Each joint's largest acceleration; infinite where none is known."""
        return tuple(self.acceleration_limits.get(name, math.inf) for name in self.joint_names)

    @cached_property
    def lower_limits(self) -> Array:
        """Each joint's lowest value, in the order of ``joint_names``; ``-inf`` for no limit."""
        return _read_only([joint.lower for joint in self.joints])

    @cached_property
    def upper_limits(self) -> Array:
        """Each joint's highest value; ``inf`` for no limit."""
        return _read_only([joint.upper for joint in self.joints])

    @cached_property
    def periodic(self) -> Mask:
        """Which joints can make a whole turn and leave every link where it was."""
        rows = [row for row in self.chain.rows if row.slides or row.multiplier % 1]
        return ~np.isin(np.arange(len(self.joints)), [row.driver for row in rows])

    @cached_property
    def corner_rows(self) -> list[int]:
        """The rows of :attr:`chain` whose origins are the ``joint_points``."""
        first = bool(self.carriage) + bool(self.mounted)
        if not self.linkage:
            return [*range(first, first + len(self.turning)), self.chain.tip]
        ends = [i for i, row in enumerate(self.linkage.rows[1:]) if row.origin[:3, 3].any()]
        return [*(first + i for i in ends), self.chain.tip]

    @cached_property
    def chain(self) -> KinematicChain:
        """The forward kinematics, with the axes exactly parallel, as the solver takes them."""
        rows: list[ChainRow] = []

        def add(origin: Array, *joint: Any) -> None:
            rows.append(ChainRow(len(rows) - 1, origin, *joint))

        origin, tool = self.plane.matrix, self.tool
        if self.carriage:
            i, direction = self.carriage
            add(np.eye(4), direction, True, i, self.joints[i].sign)
        if self.mounted:
            i, joint = self.mounted
            x, _, z = self.plane.project(*self.turret.origin) if self.turret else (0.0, 0.0, 0.0)
            axis = _Y if self.turret else _Z
            add(origin @ _shift(x, 0, z), axis, not self.turret, i, joint.sign, joint.offset)
            origin = _shift(-x, 0, -z)
        if self.linkage:
            for row in self.linkage.rows:
                add(origin @ row.origin, *row[2:])
                origin = np.eye(4)
        else:
            for (i, joint), length in zip(self.turning, self.arm.lengths, strict=True):
                add(origin, _Z, False, i, joint.sign, joint.offset)
                origin = _shift(length, 0, 0)
        if tool.index is not None:
            lever = _shift(*tool.lever)
            add(origin - lever + np.eye(4), tool.axis, False, tool.index, 1.0, -tool.rest)
            origin = lever
        origin[:3, :3] = to_matrix(tool.frame)
        add(origin)
        return KinematicChain(rows, len(self.joints), len(rows) - 1)

    @cached_property
    def tolerance(self) -> float:
        """A distance up to this may be due to rounding, or to axes that are not quite parallel."""
        return self.arm.tolerance + self.position_error

    @cached_property
    def limited(self) -> tuple[tuple[int, Joint], ...]:
        """The joints that have limits, each after its index."""
        return tuple((i, joint) for i, joint in enumerate(self.joints) if joint.limited)

    @cached_property
    def turning(self) -> tuple[tuple[int, Joint], ...]:
        """The joints that swing the arm's links, each after its index."""
        return tuple((i, joint) for i, joint in enumerate(self.joints) if joint.role is Role.TURNS)

    @cached_property
    def slide(self) -> tuple[int, Joint] | None:
        """The prismatic joint that sets the plane's height, after its index, if there is one."""
        slides = [(i, joint) for i, joint in enumerate(self.joints) if joint.role is Role.SLIDES]
        return next((s for s in slides if not self.carriage or s[0] != self.carriage.index), None)

    @cached_property
    def held(self) -> dict[int, float]:
        """The value, by index, of each joint that a solve for a point alone does not move."""
        values = {}
        for i, joint in enumerate(self.joints):
            if joint.role in (Role.HELD, Role.ROLLS):
                values[i] = self.rests.get(joint.name, 0.0)
                if self.keep_limits and i == self.tool.index and not any(self.tool.lever):
                    values[i] = min(max(values[i], joint.lower), joint.upper)
        return values

    @cached_property
    def mounted(self) -> tuple[int, Joint] | None:
        """The joint that moves the plane, a slide or a turret, after its index."""
        return (self.turret.index, self.joints[self.turret.index]) if self.turret else self.slide

    @property
    def tool_joint(self) -> int | None:
        """The index of the wrist or the roll, which a tool angle or an orientation moves."""
        return self.tool.index

    @property
    def tool_angle_name(self) -> str:
        """What a tool angle is here: 'pitch', 'yaw' or 'direction'; '' with no joint to spare."""
        is_bound = len(self.turning) == 2 or (self.linkage and not self.linkage.carries_tool)
        if is_bound and not self.tool.is_wrist:
            return ''
        return 'pitch' if self.turret else 'yaw' if self.tool.is_wrist else 'direction'

    def forward(self, values: ArrayLike) -> Array:
        """Return the tip's ``(x, y, z)`` in the base frame, for one pose or many."""
        return self.chain.forward(values)

    def joint_points(self, values: ArrayLike) -> Array:
        """Return the planar arm's pivots, then the tip, in the base frame: ``(..., n + 1, 3)``."""
        return self.chain.origins(values)[..., self.corner_rows, :]

    def tool_angle(self, values: ArrayLike) -> Array:
        """Return the tool's angle in the arm's plane, from -pi to pi, for one pose or many."""
        poses, tool = as_poses(values, len(self.joints)), self.tool
        wrist = tool.sign * (poses[..., tool.index] - tool.rest) if tool.is_wrist else 0.0
        if self.linkage:
            return wrap(poses @ self.linkage.pitches + self.linkage.pitch + wrist + tool.heading)
        return wrap(self.angles(poses)[0].sum(axis=-1) + wrist + tool.heading)

    def orientation(self, values: ArrayLike) -> Array:
        """Return the tip link's ``(x, y, z, w)`` in the base frame, for one pose or many."""
        return self.chain.orientation(values)

    def mount_value(self, joints: Array) -> float | Array:
        """Return the plane's height or the turret's angle, given a value or a row a joint."""
        if self.mounted is None:
            return 0.0
        i, joint = self.mounted
        value: float | Array = joint.offset + joint.sign * joints[i]
        return value

    def angles(self, values: ArrayLike) -> tuple[Array, Array]:
        """Return the planar arm's angles and the tip's height, for one pose or many."""
        poses = as_poses(values, len(self.joints))
        turned = self._offsets + self._signs * poses
        if self.linkage:
            turned += poses @ self.linkage.couplings.T
        height = turned[..., self.slide[0]] if self.slide else np.zeros(poses.shape[:-1])
        return turned[..., [i for i, _ in self.turning]], height

    def values(self, angles: Array, heights: float | Array) -> Array:
        """Return joint values, not wrapped: the inverse of :meth:`angles`. A turret is at zero."""
        turned = np.zeros((*angles.shape[:-1], len(self.joints)))
        turned[..., [i for i, _ in self.turning]] = angles
        turned[..., list(self.held)] = list(self.held.values())
        if self.slide:
            turned[..., self.slide[0]] = heights
        values = (turned - self._offsets) / self._signs
        if self.linkage:
            for i, joint in self.turning:
                values[..., i] -= values @ self.linkage.couplings[i] / joint.sign
        return values

    def clipped(self, values: Array) -> Array:
        """Return the pose with each joint moved to within its limits."""
        return np.clip(values, self.lower_limits, self.upper_limits)

    def outside_limits(self, values: Sequence[float] | Array) -> tuple[str, ...]:
        """Return the names of the joints that are outside their limits in one pose."""
        return tuple([joint.name for i, joint in self.limited if not joint.allows(values[i])])

    def one_pose(self, values: ArrayLike) -> Array:
        """Return one pose as an array, or say why it is not one."""
        pose = as_poses(values, len(self.joints))
        if pose.ndim != 1 or not np.isfinite(pose).all():
            raise InvalidArmError(f'give one pose: {len(self.joints)} finite numbers, one a joint')
        return pose

    @cached_property
    def _signs(self) -> Array:
        return np.array([joint.sign for joint in self.joints])

    @cached_property
    def _offsets(self) -> Array:
        return np.array([joint.offset for joint in self.joints])


def _read_only(values: list[float]) -> Array:
    array = np.array(values, float)
    array.flags.writeable = False
    return array


def _shift(x: float, y: float, z: float) -> Array:
    transform = np.eye(4)
    transform[:3, 3] = x, y, z
    return transform
