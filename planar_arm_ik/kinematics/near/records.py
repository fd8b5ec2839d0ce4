"""What the search for a near pose is given, and what it returns."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...kernel.numeric import Array, wrap
from ..body import Body
from ..forward import KinematicChain


class NearSolution(NamedTuple):
    """A pose within the limits, and what it misses of the target."""

    values: Array
    position_error: float  # from the tip to the point, in metres
    orientation_error: float  # in radians; zero if only a point was asked for


class Mechanism(NamedTuple):
    """The plain facts of a robot that the search needs."""

    chain: KinematicChain
    reach: float
    tolerance: float  # a point that is missed by less counts as met
    lower: Array
    upper: Array
    bent: Array  # a straight arm bends towards these values; NaN says nothing
    held: tuple[int, ...]  # joints that stay where they are, whatever is asked
    tool: int  # the wrist or the roll, or -1
    carriage: int  # the lift or the rail, or -1
    has_lever: bool  # whether the wrist or the roll moves the tip
    angle_rates: Array  # the tool angle is angle_at_zero + angle_rates @ pose
    angle_at_zero: float

    @classmethod
    def of(cls, body: Body) -> Mechanism:
        """Read the facts off a robot."""
        count, tool = len(body.joints), -1 if body.tool_joint is None else body.tool_joint
        zero, probe = np.zeros(count), 2.0**-4
        angle = float(body.tool_angle(zero))
        turns = (body.tool_angle(probe * np.eye(count)) - angle + np.pi) % (2 * np.pi) - np.pi
        lever = float(np.linalg.norm(body.chain.jacobian(zero)[:3, tool]))
        return cls(
            body.chain,
            body.arm.max_reach,
            body.tolerance,
            body.lower_limits,
            body.upper_limits,
            _bent(body),
            tuple(i for i in body.held if i != tool),
            tool,
            body.carriage.index if body.carriage else -1,
            tool >= 0 and lever > body.arm.tolerance,
            (turns / probe).round(12),
            angle,
        )


def _bent(body: Body) -> Array:
    """Return the middle of the limits; but on a turret the elbow goes up, if it has the room."""
    with np.errstate(invalid='ignore'):
        bent = (body.lower_limits + body.upper_limits) / 2
    if body.turret and not body.linkage and body.plane.matrix[2, 1] > 0.9:
        (i, shoulder), (j, elbow) = body.turning[:2]
        room = abs(elbow.sign) * (elbow.upper - elbow.lower)
        if room >= 2 * np.pi or wrap(elbow.offset + elbow.sign * bent[j]) <= room / 6:
            bent[:] = np.nan
            bent[i], bent[j] = 1e3 * shoulder.sign, -2e3 * elbow.sign
    return bent
