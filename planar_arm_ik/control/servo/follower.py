# cython: auto_pickle=False, infer_types=True
"""Joints that take a wanted velocity as far as their limits, and a scene, allow.

One rule gives every guarantee. To brake is to slow all joints in proportion, so that they stay on a
straight line. A step is taken only if that line, from the present pose to where the arm would then
come to rest, is within the limits and proved free. Otherwise the arm brakes, on the line that was
proved the step before.
"""

import math

from ...collision.gaps import Gaps
from ...kernel import memory, scalars
from ...kernel.memory import Doubles
from ...kernel.numeric import Array

#: What holds the arm back, in the order of ``ServoStatus``.
FREE, ORIENTATION, ACCELERATION, SPEED, REACH, LIMIT, COLLISION = 0, 1, 2, 3, 4, 5, 6
#: A joint this near to a limit is on it.
ON_LIMIT = 1e-7

#: The arm stops this far outside the margin, as a fraction of its reach.
_STANDOFF = 0.005
#: A gap that closes by less than this share of its bound is passed alongside, and not approached.
_GLANCING = 0.03
_MOST_LOOKS = 300


def braking_share(time: float, braking: float, dt: float) -> float:
    """Return the share of a velocity from which one step and then braking cover ``time`` of it.

    ``braking`` is how long it takes to stop from the whole velocity.
    """
    return 2 * time / (dt + math.sqrt(dt * dt + 2 * braking * time))


class SceneGuard:
    """Says how much of a line is free, in a way that lets an arm leave where it has stopped.

    Each gap has a *floor* that no sample may pass, just outside its margin. A gap that starts below
    that has its floor where it starts, and the floor rises as the arm moves away. A gap that is
    narrow in the pose and in all the ``others``, as at a bearing, gets a smaller standoff.
    """

    def __init__(self, gaps: Gaps, reach: float, pose: Array, others: Array) -> None:
        self.gaps, self.standoffs, standoff = gaps, memory.floats(gaps.count), _STANDOFF * reach
        self.floors, self.starts = memory.floats(gaps.count), memory.floats(gaps.count)
        self.travels, self.narrowest = memory.floats(gaps.count), -1
        for some in [*others, pose]:
            self.sample = memory.floats_of(some)
            self.gaps.place(self.sample.data)
            for i in range(self.gaps.count):
                if self.standoffs.data[i] < standoff:
                    margin = self.gaps.margins.data[i]
                    room = self.gaps.gap(i, margin + 4 * standoff) - margin
                    least = max(self.standoffs.data[i], standoff / 8)
                    self.standoffs.data[i] = scalars.clip(room / 3, least, standoff)
        for i in range(self.gaps.count):
            if not self.gaps.distance(i, standoff) > 0:  # which `gap` need not show
                self.narrowest = i
        self.is_inside = self.narrowest >= 0

    def free_share(self, pose: Doubles, line: Doubles) -> float:
        """Return how much of a line from a pose is proved free, from 0 to 1."""
        gaps, share = self.gaps, 1.0
        if self.is_inside:
            return 0.0
        gaps.travel(line, self.travels.data, 0)
        gaps.place(pose)
        for i in range(gaps.count):
            margin, standoff = gaps.margins.data[i], self.standoffs.data[i]
            self.starts.data[i] = gap = gaps.gap(i, margin + standoff + self.travels.data[i])
            floor = min(margin + standoff / 4, 0.95 * gap)
            self.floors.data[i] = max(self.floors.data[i], floor)
        for i in range(gaps.count):
            reached = self._advance(i, pose, line, share)
            if reached < share:
                share, self.narrowest = reached, i
        return share

    def blocker(self, pose: Array) -> tuple[int, str, str]:
        """Return the sides of the gap that last held the arm back."""
        self.sample = memory.floats_of(pose)
        self.gaps.place(self.sample.data)
        return self.gaps.sides(self.narrowest)

    def _advance(self, i: int, pose: Doubles, line: Doubles, end: float) -> float:
        """Walk one gap along the line, each time as far as its last look proves."""
        gap, travel, floor = self.starts.data[i], self.travels.data[i], self.floors.data[i]
        standoff = self.standoffs.data[i]
        wary, proved = self.gaps.margins.data[i] + standoff, 0.0
        if gap - travel * end >= wary or travel == 0:
            return end
        least = floor - min(standoff / 4, floor / 2)
        for _ in range(_MOST_LOOKS):
            if not gap > least:
                break
            allowed = min(gap - least, max(gap - wary, standoff / 2))
            share, before = min(proved + allowed / travel, end), gap
            for j in range(self.sample.size):
                self.sample.data[j] = pose[j] + share * line[j]
            self.gaps.place(self.sample.data)
            gap = self.gaps.gap(i, wary + travel * (end - share))
            if gap < min(floor, before):
                break
            if gap < wary and before - gap > _GLANCING * travel * (share - proved):
                break
            proved = share
            if gap - travel * (end - proved) >= wary or proved == end:
                return end
        return proved


class JointFollower:
    """The joints' ``position`` and ``velocity``. Write ``wanted``, and call :meth:`advance`."""

    def __init__(self, lower: Array, upper: Array, speed: Array, acceleration: Array) -> None:
        self.count = count = len(lower)
        self.lower, self.upper = memory.floats_of(lower), memory.floats_of(upper)
        self.speed, self.acceleration = memory.floats_of(speed), memory.floats_of(acceleration)
        #: The limits, widened to take in a joint that started past one, until it is back.
        self.low, self.high = memory.floats(count), memory.floats(count)
        self.position, self.velocity = memory.floats(count), memory.floats(count)
        self.wanted, self.line = memory.floats(count), memory.floats(count)
        self.guard: SceneGuard | None = None
        self.status, self.joint = FREE, -1

    def reset(self, pose: Array) -> None:
        """Stand still in a pose."""
        for i in range(self.count):
            self.position.data[i], self.velocity.data[i] = float(pose[i]), 0.0
        self.status = FREE
        self._narrow_bounds()

    def jog(self, velocities: list[float], dt: float) -> None:
        """Take a step with each joint at its own velocity, but for those that are on a limit."""
        self.status = FREE
        for i in range(self.count):
            self.wanted.data[i] = rate = velocities[i]
            if rate != 0 and self.room(i, rate) < ON_LIMIT:
                self.wanted.data[i] = 0.0
                self.note(LIMIT, i)
        self.advance(dt, True)

    def state(self) -> tuple[Array, Array]:
        """Return copies of the positions and the velocities."""
        positions = memory.new_array(self.position.data, 0, self.count)
        return positions, memory.new_array(self.velocity.data, 0, self.count)

    def note(self, status: int, joint: int) -> None:
        """Record what holds the arm back, unless something graver does."""
        if status > self.status:
            self.status, self.joint = status, joint

    def braking_time(self, velocity: Doubles) -> float:
        """Return how long it takes to stop from a velocity."""
        time = 0.0
        for i in range(self.count):
            time = max(time, abs(velocity[i]) / self.acceleration.data[i])
        return time

    def limit_speed(self) -> float:
        """Slow the wanted velocity to the joints' speeds, and return by what factor."""
        wanted, excess, fastest = self.wanted.data, 1.0, -1
        for i in range(self.count):
            if abs(wanted[i]) > excess * self.speed.data[i]:
                excess, fastest = abs(wanted[i]) / self.speed.data[i], i
        if fastest >= 0:
            self.note(SPEED, fastest)
            self.scale(1 / excess)
        return excess

    def scale(self, share: float) -> None:
        """Scale the wanted velocity."""
        for i in range(self.count):
            self.wanted.data[i] *= share

    def advance(self, dt: float, keeps_direction: bool) -> None:
        """Take one step. If it does not keep its direction, a joint near a limit slows alone."""
        wanted = self.wanted.data
        self.limit_speed()
        time = dt + self.braking_time(wanted) / 2
        for i in range(self.count):
            room = self.room(i, wanted[i])
            if abs(wanted[i]) * time > room and (room < ON_LIMIT or not keeps_direction):
                wanted[i] = math.copysign(room / time, wanted[i])
        if not (keeps_direction and self._accelerate_along(dt)):
            self._accelerate_towards(dt)
        share = self._safe_share(dt)
        if share < 1:
            self.scale(share)
            if self._hardest_change(dt) > 1 + 1e-12:
                self.want_to_brake(dt)
        self.take_step(dt)

    def want_to_brake(self, dt: float) -> None:
        """Want the slowest velocity along the present line."""
        time = self.braking_time(self.velocity.data)
        for i in range(self.count):
            self.wanted.data[i] = self.velocity.data[i] * (1 - dt / time) if time > dt else 0.0

    def take_step(self, dt: float) -> None:
        """Move at the wanted velocity, which has been checked."""
        for i in range(self.count):
            speed = self.speed.data[i]
            self.velocity.data[i] = scalars.clip(self.wanted.data[i], -speed, speed)  # for rounding
            value = self.position.data[i] + self.velocity.data[i] * dt
            self.position.data[i] = scalars.clip(value, self.low.data[i], self.high.data[i])
        self._narrow_bounds()

    def _narrow_bounds(self) -> None:
        for i in range(self.count):
            self.low.data[i] = min(self.lower.data[i], self.position.data[i])
            self.high.data[i] = max(self.upper.data[i], self.position.data[i])

    def room(self, i: int, direction: float) -> float:
        """Return how far a joint can go in a direction."""
        if direction > 0:
            return self.high.data[i] - self.position.data[i]
        return self.position.data[i] - self.low.data[i]

    def _hardest_change(self, dt: float) -> float:
        """Return the wanted change of velocity, as a multiple of what one step allows."""
        for i in range(self.count):
            self.line.data[i] = self.wanted.data[i] - self.velocity.data[i]
        return self.braking_time(self.line.data) / dt

    def _accelerate_towards(self, dt: float) -> None:
        excess = self._hardest_change(dt)
        if excess > 1:
            self.note(ACCELERATION, -1)
            for i in range(self.count):
                self.wanted.data[i] = self.velocity.data[i] + self.line.data[i] / excess

    def _accelerate_along(self, dt: float) -> bool:
        """Take the largest share of the wanted velocity that one step can reach, if any."""
        least, most = 0.0, 1.0
        for i in range(self.count):
            wanted, change = self.wanted.data[i], self.acceleration.data[i] * dt
            along = self.velocity.data[i] if wanted > 0 else -self.velocity.data[i]
            if wanted == 0 and abs(along) > change:
                return False
            if wanted != 0:
                least = max(least, (along - change) / abs(wanted))
                most = min(most, (along + change) / abs(wanted))
        if least > most:
            return False
        if most < 1:
            self.note(ACCELERATION, -1)
            self.scale(most)
        return True

    def _safe_share(self, dt: float) -> float:
        """Return the share of the wanted velocity from which the arm can still stop in time."""
        wanted, share = self.wanted.data, 1.0
        braking = self.braking_time(wanted)
        if braking == 0:
            return share
        for i in range(self.count):
            room = self.room(i, wanted[i])
            if abs(wanted[i]) * (dt + braking / 2) > room * (1 + 1e-12):
                share = min(share, braking_share(room / abs(wanted[i]), braking, dt))
                self.note(LIMIT, i)
        if self.guard is not None:
            time = dt + braking  # as if at half the deceleration, so that it slows gently
            for i in range(self.count):
                self.line.data[i] = wanted[i] * time
            free = self.guard.free_share(self.position.data, self.line.data)
            if free < 1:
                share = min(share, braking_share(free * time, 2 * braking, dt))
                self.note(COLLISION, -1)
        return share
