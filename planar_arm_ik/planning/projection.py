"""Move a pose by little, within the limits, until the tip is on a point: damped Newton steps."""

import math

import numpy as np

from ..kernel import memory, scalars
from ..kernel.memory import Doubles
from ..kernel.numeric import Array, Mask
from ..kinematics.body import Body

#: The tip has arrived within this fraction of the reach, and the tool within this angle.
_ARRIVED = 1e-11


class Projection:
    """A robot, and the scratch memory of one thread."""

    def __init__(self, body: Body) -> None:
        self._chain, self._reach, self._size = body.chain, body.arm.max_reach, len(body.joints)
        self._turret = body.turret.index if body.turret else -1
        self._lower = memory.floats_of(body.lower_limits)
        self._upper = memory.floats_of(body.upper_limits)
        # The tool's angle is linear in the pose.
        poses = 0.125 * np.eye(self._size + 1, self._size)
        *nudged, self._angle_at_zero = body.tool_angle(poses).tolist()
        turns = [8 * scalars.wrap(angle - self._angle_at_zero) for angle in nudged]
        self._turns = memory.floats_of(np.round(turns, 13))
        self._frames = memory.floats(12 * self._chain.size)
        self._rates, self._system = memory.floats(6 * self._size), memory.floats(20)

    def pulled(
        self, poses: Array, movable: Mask, points: Array, angles: 'Array | None', rounds: int
    ) -> tuple[Array, Mask]:
        """Return what :meth:`pull` makes of some poses, each with a target, and which arrived."""
        result, arrived = np.array(poses, float, order='C'), np.zeros(len(poses), bool)
        targets = np.empty((len(poses), 4))
        targets[:, :3], targets[:, 3] = points, math.nan if angles is None else angles
        rows, goals, free = (
            memory.floats_in(result),
            memory.floats_in(targets),
            memory.floats_of(movable),
        )
        pose, target, flags = memory.floats(self._size), memory.floats(4), memory.bytes_in(arrived)
        for row in range(flags.size):
            for j in range(self._size):
                pose.data[j] = rows.data[row * self._size + j]
            for j in range(4):
                target.data[j] = goals.data[4 * row + j]
            flags.data[row] = self.pull(pose.data, free.data, target.data, rounds)
            for j in range(self._size):
                rows.data[row * self._size + j] = pose.data[j]
            if row % 256 == 255:
                memory.let_others_run()
        return result, arrived

    def pull(self, pose: Doubles, movable: Doubles, target: Doubles, rounds: int) -> bool:
        """Change a pose in place, and return whether it has arrived.

        Args:
            pose: a value for each joint.
            movable: 1 for each joint that may move, and 0 for the others.
            target: x, y and z in the base frame, and the tool's angle or NaN.
            rounds: the most steps to take.
        """
        rates, system = self._rates.data, self._system.data
        for _ in range(rounds):
            for j in range(self._size):
                pose[j] = scalars.clip(pose[j], self._lower.data[j], self._upper.data[j])
            square = self._measure(pose, target)
            if square < _ARRIVED * _ARRIVED:
                return True
            for j in range(self._size):
                # A joint that is pressed against a limit drops out, and the others make up for it.
                downhill = self._along_forces(j)
                pressed = (
                    pose[j] >= self._upper.data[j]
                    if downhill > 0
                    else pose[j] <= self._lower.data[j]
                )
                for row in range(4):
                    rates[6 * j + row] *= 0.0 if pressed else movable[j]
            for row in range(4):
                for column in range(row, 4):
                    total = 0.3 * square + 1e-14 if row == column else 0.0
                    for j in range(self._size):
                        total += rates[6 * j + row] * rates[6 * j + column]
                    system[5 * row + column] = system[5 * column + row] = total
            eliminate(system, 4)
            for j in range(self._size):
                pose[j] += self._along_forces(j)
        return False

    def _measure(self, pose: Doubles, target: Doubles) -> float:
        """Fill in the misses, and how fast each joint mends them. Return their sum of squares."""
        rates, system, tip = self._rates.data, self._system.data, 12 * self._chain.tip
        self._chain.place(pose, self._frames.data)
        self._chain.fill_jacobian(self._frames.data, rates)
        angle, square, turret = self._angle_at_zero, 0.0, 6 * self._turret
        for row in range(3):
            system[5 * row + 4] = target[row] - self._frames.data[tip + 4 * row + 3]
        for row in range(3 if turret >= 0 else 0):  # a turret's lever is the target's own
            one, two = (row + 1) % 3, (row + 2) % 3
            rates[turret + row] += rates[turret + 3 + one] * system[5 * two + 4]
            rates[turret + row] -= rates[turret + 3 + two] * system[5 * one + 4]
        for j in range(self._size):
            angle += self._turns.data[j] * pose[j]
            rates[6 * j + 3] = 0.0 if math.isnan(target[3]) else self._turns.data[j]
        system[19] = 0.0 if math.isnan(target[3]) else scalars.wrap(target[3] - angle)
        for row in range(3):
            system[5 * row + 4] /= self._reach
            square += system[5 * row + 4] * system[5 * row + 4]
            for j in range(self._size):
                rates[6 * j + row] /= self._reach
        return square + system[19] * system[19]

    def _along_forces(self, j: int) -> float:
        """Return the product of a joint's rates and the system's right-hand side."""
        total = 0.0
        for row in range(4):
            total += self._rates.data[6 * j + row] * self._system.data[5 * row + 4]
        return total


def eliminate(system: Doubles, size: int) -> None:
    """Solve positive definite equations in place. Each row ends with its right-hand side."""
    width = size + 1
    for row in range(size):
        pivot = max(system[width * row + row], 1e-15)
        for column in range(row, width):
            system[width * row + column] /= pivot
        for other in range(size):
            factor = system[width * other + row]
            for column in range(row if other != row else width, width):
                system[width * other + column] -= factor * system[width * row + column]
