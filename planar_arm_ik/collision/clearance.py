"""How much room a robot has in one pose. The *room* at a gap is the gap less its margin."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from ..errors import CollisionError, InvalidArmError
from ..kernel import memory
from ..kernel.memory import Doubles, Floats
from ..kernel.numeric import Array
from .gaps import Gaps

#: A link nearer than this to something touches it. A fraction of the reach.
TOUCHING = 1e-6
#: A start within the margin keeps this share of its gap, and has the whole margin back at this
#: distance in joint space.
_KEPT, _WAY_OUT = 0.95, 0.5
#: A gap of this fraction of the reach is wide.
_WIDE = 0.2
_LOOKS_A_CHECK_IN = 4096


class Clearance:
    """A robot in a scene, for one thread.

    Args:
        gaps: the distances to keep positive.
        size: the number of joints.
        reach: the arm's.
        has_meshes: whether the links are the robot's own solids, for which a look costs more.
        check_pose: raises for a start that ``gaps`` does not describe.
        check_in: called during long work, which it may end by raising.

    Attributes:
        looks: how many gaps have been measured; a clock that is the same on every machine.
    """

    def __init__(
        self,
        gaps: Gaps,
        size: int,
        reach: float,
        has_meshes: bool,
        check_pose: Callable[[Array], None],
        check_in: Callable[[], None],
    ) -> None:
        self.gaps, self.size, self.touching = gaps, size, TOUCHING * reach
        self.has_meshes, self._check_pose, self.check_in = has_meshes, check_pose, check_in
        self.looks = self._closed = 0
        self._wanted, self._relief = memory.floats(gaps.count), memory.floats(gaps.count)
        self._start, self._leaving = memory.floats(size), False
        self._nearness, self._way_out = 0.0, _WAY_OUT
        self._order, self._bounds = memory.ints_of(np.arange(gaps.count)), memory.floats(gaps.count)

    def clearance(self, pose: ArrayLike) -> float:
        """Return the least room in a pose."""
        values = self._read(pose)
        return self._least_room(values.data)

    def clearances(self, poses: Array) -> Array:
        """Return the least room in each of ``(m, joints)`` poses."""
        values, least = memory.floats_of(poses), np.empty(len(poses))
        out, pose = memory.floats_in(least), memory.floats(self.size)
        for row in range(out.size):
            for j in range(self.size):
                pose.data[j] = values.data[row * self.size + j]
                if not math.isfinite(pose.data[j]):
                    raise InvalidArmError(
                        'a pose must be finite numbers; a branch without a pose is NaN'
                    )
            out.data[row] = self._least_room(pose.data)
        return least

    def put_narrow_first(self, poses: 'list[Array]') -> None:
        """Measure first the gaps that are narrow in all of some poses. That spares the others."""
        widest = np.zeros(self.gaps.count)
        for pose in poses:
            values = self._read(pose)
            self.gaps.place(values.data)
            for i in range(self.gaps.count):
                widest[i] = max(widest[i], self.gaps.gap(i, _WIDE * self.touching / TOUCHING))
        self._order = memory.ints_of(np.argsort(widest, kind='stable'))

    def start_at(self, pose: ArrayLike) -> None:
        """Raise unless a motion can leave from a pose. One within the margin may move away."""
        self._check_pose(np.asarray(pose))
        if not self._excuse(self._read(pose)) > 2 * self.touching:
            raise self.collision(pose, 'at the start')

    def collision(self, pose: ArrayLike, where: str, at_tip: bool = False) -> CollisionError:
        """Return an error that names a pose's first overlap, or else its narrowest gap.

        With ``at_tip``, it names the overlap that is furthest out along the arm.
        """
        values = self._read(pose)
        self.place(values.data)
        distances = [self.gaps.distance(i, math.inf) for i in range(self.gaps.count)]
        rooms = [distance - self._margin(i) for i, distance in enumerate(distances)]
        closed = [i for i, distance in enumerate(distances) if distance <= 0]
        closed = closed or [rooms.index(min(rooms))]
        worst = max([(self.gaps.sides(i)[0] * at_tip, -i) for i in closed])
        number, link, other = self.gaps.sides(-worst[1])
        distance, margin = distances[-worst[1]], self.gaps.margins.data[-worst[1]]
        message = f'{link} meets {other:.200} {where}'
        if margin and distance > 2 * self.touching:
            message += f': the gap is {distance:.3g}, and the margin {margin:.3g}'
        error = CollisionError(message, number, other)
        error.body, error.pose = link, np.asarray(pose, float).tolist()
        return error

    def matters(self, joint: int) -> bool:
        """Return whether a joint can change any gap."""
        step, travel = memory.floats(self.size), memory.floats(self.gaps.count)
        step.data[joint] = 1.0
        self.gaps.travel(step.data, travel.data, 0)
        return memory.new_array(travel.data, 0, travel.size).sum() > 1e-6 * self.touching

    def tip_room(self, pose: ArrayLike, with_link: bool) -> float:
        """Return ``Gaps.tip_room`` in a pose."""
        values = self._read(pose)
        self.gaps.place(values.data)
        return self.gaps.tip_room(with_link)

    def keep(self, room: float) -> None:
        """Let a sample with less room than this block a motion."""
        self._least = min(room, self.touching) / 2
        for i in range(self.gaps.count):
            self._wanted.data[i] = room

    def relax(self, share: float) -> None:
        """Keep only a share of the room."""
        for i in range(self.gaps.count):
            self._wanted.data[i] = max(share * self._wanted.data[i], self.touching)

    def make_way_for(self, pose: Floats) -> None:
        """Keep less room wherever a pose has little, so that it can be left or reached."""
        self.place(pose.data)
        for i in range(self.gaps.count):
            wanted = self._wanted.data[i]
            self._wanted.data[i] = max(min(wanted, self.room(i, 2 * wanted) / 2), self.touching)

    def is_free(self, pose: Floats) -> bool:
        """Return whether a pose has the room that is being kept."""
        self.place(pose.data)
        for k in range(self.gaps.count):
            i = (self._closed + k) % self.gaps.count  # what blocked the last often blocks the next
            if not self.room(i, 1.01 * self._wanted.data[i]) > self._wanted.data[i]:
                self._closed = i
                return False
        return True

    def place(self, pose: Doubles) -> None:
        """Put the robot in a pose, for :meth:`room`."""
        self.gaps.place(pose)
        if self._leaving:
            square = 0.0
            for j in range(self.size):
                square += (pose[j] - self._start.data[j]) * (pose[j] - self._start.data[j])
            self._nearness = max(1 - math.sqrt(square) / self._way_out, 0.0)

    def room(self, i: int, enough: float) -> float:
        """Return the room at a gap, or a bound on it that is ``enough``."""
        self._count()
        return self.gaps.gap(i, enough + self._margin(i)) - self._margin(i)

    def _margin(self, i: int) -> float:
        return self.gaps.margins.data[i] - self._nearness * self._relief.data[i]

    def _excuse(self, start: Floats) -> float:
        """Lower the margins near a start that is within them, and return its least gap."""
        self._start, self._leaving, least = start, False, math.inf
        self.place(start.data)
        for i in range(self.gaps.count):
            margin = self.gaps.margins.data[i]
            distance = self.gaps.distance(i, margin + 8 * self.touching)
            least, self._relief.data[i] = min(least, distance), 0.0
            if margin and 0 < distance < margin + 4 * self.touching:
                kept = min(_KEPT * distance, distance - 4 * self.touching)
                self._relief.data[i], self._leaving = margin - max(kept, 0.0), True
        return least

    def _least_room(self, pose: Doubles) -> float:
        self.gaps.place(pose)
        least, bounds, margins = math.inf, self._bounds.data, self.gaps.margins.data
        for i in range(self.gaps.count):
            # A contact of meshes is found far sooner than their distance, and spares all of those.
            bounds[i] = -math.inf
            if self.has_meshes and least > 0:
                bounds[i] = self.gaps.distance(i, self.touching)
                least = bounds[i] - margins[i] if bounds[i] <= 0 else least
        for k in range(self.gaps.count):
            self._count()
            i = self._order.data[k]
            if bounds[i] - margins[i] < least:
                least = min(least, self.gaps.distance(i, least + margins[i]) - margins[i])
        return least

    def _count(self) -> int:
        self.looks += 1
        if self.looks % _LOOKS_A_CHECK_IN == 0:
            memory.let_others_run()
            self.check_in()
        return 0

    def _read(self, pose: ArrayLike) -> Floats:
        values = memory.floats(self.size)
        if memory.read_floats(pose, values.data, self.size) != self.size:
            values = memory.floats_of(pose)
        if values.size != self.size or not np.isfinite(pose).all():
            raise InvalidArmError(f'give one pose: {self.size} finite numbers, one a joint')
        return values
