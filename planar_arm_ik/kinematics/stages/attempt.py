# cython: auto_pickle=False, infer_types=True
"""One target on its way through the stages, and the checks of what a caller wants of the tool."""

import math

from numpy.typing import ArrayLike

from ...errors import InvalidTargetError
from ...kernel import memory
from ...kernel.memory import Floats
from ..quaternions import Quaternion, Vector


class Attempt:
    """What is asked for, and what each stage has made of it. It belongs to one call."""

    # What is asked for
    point: Vector  # in the base frame
    angle: float  # the tool's, for a solver that takes one
    rotation: Quaternion  # the tip link's, likewise
    bearing: float  # stands in where the target has none: on an axis
    near_a: Floats  # poses whose whole turns the branches keep
    near_b: Floats
    # The mount
    travel: float  # of a lift or a rail
    at: Vector  # the point in the plane's frame
    side: float  # +1 for a turret that faces it, and -1 for one that reaches over its back
    value: float  # the plane's height, or the turret's angle
    cos: float  # of that angle, which is zero without a turret
    sin: float
    x: float  # the tip in the moved plane
    y: float
    off: float  # its distance from that plane
    # The tool
    link: Quaternion  # the last link's wanted orientation, rolled, in the plane's frame
    axis: Vector  # the wanted direction of the roll's axis; without a roll, of the plane's normal
    anchor: Vector  # the wanted place of the point on that axis which is nearest to the tip
    hand: Vector  # from the pair's target to the tip
    pitch: float  # the direction of the last link, or of a wrist
    roll: float
    missed: float  # the part of an orientation that no pitch and no roll can meet
    excess: float  # how much further than its limit the roll would have to turn
    allowed: bool  # whether the mount and the tool can do their part
    # The pair, and the joint values
    angles_a: Floats
    angles_b: Floats
    a: Floats
    b: Floats
    # If the point has no pose
    keeps_angle: bool  # whether the nearest point is to have one at this very pitch
    score: float  # of the nearest point so far; less is nearer
    nearest: Vector  # in the plane's frame
    tip: Vector  # where the tip goes, in the base frame
    distance: float  # from the point to there
    clamped: bool


def new_attempt(rest: Floats) -> Attempt:
    """Return an attempt that continues no other, for a robot that has this pose at rest."""
    attempt, size = Attempt.__new__(Attempt), rest.size
    attempt.angle = attempt.bearing = attempt.travel = attempt.pitch = attempt.roll = 0.0
    attempt.rotation, attempt.cos, attempt.sin = (0.0, 0.0, 0.0, 1.0), 1.0, 0.0
    attempt.near_a = attempt.near_b = rest
    attempt.angles_a, attempt.angles_b = memory.floats(size + 3), memory.floats(size + 3)
    attempt.a, attempt.b = memory.floats(size), memory.floats(size)
    return attempt


def read_angle(value: float) -> float:
    """Return a tool angle as a finite float."""
    try:
        angle = float(value)
    except (TypeError, ValueError, OverflowError):
        angle = math.nan
    if not math.isfinite(angle):
        raise InvalidTargetError(
            f'tool_angle must be a finite number of radians, not {value!r:.80}'
        )
    return angle


def read_orientation(value: ArrayLike) -> Quaternion:
    """Return an orientation as a unit quaternion."""
    work = memory.floats(4)
    if memory.read_floats(value, work.data, 4) == 4:
        x, y, z, w = work.data[0], work.data[1], work.data[2], work.data[3]
    else:
        try:
            x, y, z, w = map(float, value)  # type: ignore[arg-type]
        except (TypeError, ValueError, OverflowError):
            x = y = z = w = math.nan
    rotation = normalised(x, y, z, w)
    if math.isnan(rotation[0]):
        raise InvalidTargetError(
            f'the orientation {value!r:.80} is no rotation; give a quaternion (x, y, z, w) of '
            'finite numbers that are not all zero, such as (0, 0, 0, 1)'
        )
    return rotation


def normalised(x: float, y: float, z: float, w: float) -> Quaternion:
    """Return the unit quaternion, or NaN if these are all zeros or not finite."""
    square = x * x + y * y + z * z + w * w
    if 1e-200 < square < 1e200:  # near 1, the root's tangent is as good as the root
        scale = 1.5 - square / 2 if abs(square - 1) < 1e-9 else 1 / math.sqrt(square)
        return x * scale, y * scale, z * scale, w * scale
    largest = max(abs(x), abs(y), abs(z), abs(w))
    if math.isnan(square) or not 0 < largest < math.inf:
        return math.nan, math.nan, math.nan, math.nan
    return normalised(x / largest, y / largest, z / largest, w / largest)
