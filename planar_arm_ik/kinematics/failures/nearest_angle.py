"""The tool angle that works at a point, nearest to one that does not."""

from __future__ import annotations

import cmath
import math
from collections.abc import Callable, Iterator

from ...kernel.scalars import wrap
from ..solutions import RobotSolution
from ..solvable import Solvable, spans
from ..stages.attempt import Attempt

#: The angle is given to this many decimals, so that it works as it is printed.
DECIMALS = 6
_STEP = 10.0**-DECIMALS
_SAMPLES = 24


def nearest_angle(robot: Solvable, reached: RobotSolution, asked: float) -> float:
    """Return the nearest angle, given a solution for the point alone."""
    solver = robot.angle_solver
    attempt = solver.attempt()
    attempt.point = reached.tip

    def works(angle: float) -> bool:
        attempt.angle = angle
        return bool(solver.solve_exactly(attempt))

    def apart(angle: float) -> float:
        return abs(wrap(angle - asked))

    poses = [pose for pose in (reached.a, reached.b) if not math.isnan(pose[0])]
    known: float = min(robot.tool_angle(poses).tolist(), key=apart)
    if not solver.pair.exact:
        return known
    if works(asked):
        return asked
    if len(solver.pair.arm.lengths) > 2 or robot.linkage or robot.carriage:
        turns = apart(known), -apart(known)
        return min(known, *(a for turn in turns for a in _scanned(works, asked, turn)), key=apart)
    for edge in sorted(_edges(robot, attempt), key=apart):
        if apart(edge) > apart(known):
            break
        below = math.floor(wrap(edge) / _STEP)
        beside = [round(steps * _STEP, DECIMALS) for steps in (below, below + 1)]
        if working := list(filter(works, beside)):
            return min(known, *working, key=apart)
    return known


def _edges(robot: Solvable, attempt: Attempt) -> Iterator[float]:
    """With two links before the wrist, yield every angle at which a range that works can end.

    There a joint is on a limit, or the elbow is straight or folded. That leaves two rigid bodies:
    one of length ``r`` that turns about a point ``c``, and one, ``b``, that turns with the tool.
    """
    solver, attempt.angle = robot.angle_solver, 0.0
    first, second = solver.pair.arm.lengths
    base, elbow, wrist = (
        [span.centre - span.half, span.centre + span.half] if span.limited else []
        for span in spans(robot)
    )
    for side in solver.mount.sides:
        solver.aim(attempt, side)
        tip, hand = complex(attempt.x, attempt.y), complex(*attempt.hand[:2])
        bodies = [(cmath.rect(first, q), second, hand) for q in base]
        bodies += [(0, abs(first + cmath.rect(second, q)), hand) for q in (0, math.pi, *elbow)]
        bodies += [(0, first, hand + cmath.rect(second, attempt.pitch - q)) for q in wrist]
        for c, r, b in bodies if attempt.allowed else []:
            gap, length = abs(tip - c), abs(b)
            if 0 < 2 * gap * length >= abs(rest := gap**2 + length**2 - r**2):
                middle = cmath.phase((tip - c) / b)
                corner = math.acos(rest / (2 * gap * length))
                yield from (middle - corner, middle + corner)


def _scanned(works: Callable[[float], bool], asked: float, far: float) -> list[float]:
    """Scan from the angle that was asked for, and narrow down on the first that works, if any.

    A range of angles that is narrower than a step of the first scan can be passed over.
    """
    near, found = 0.0, []
    while abs(step := (far - near) / _SAMPLES) > _STEP / _SAMPLES:
        for _ in range(_SAMPLES):
            if works(angle := round(wrap(asked + near + step), DECIMALS)):
                break
            near += step
        else:
            break
        far, found = near + step, [angle]
    return found
