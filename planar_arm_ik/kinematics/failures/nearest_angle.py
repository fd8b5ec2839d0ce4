"""The tool angle that works at a point, nearest to one that does not."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from ...kernel.numeric import ARRAYS, Array, Mask, wrap
from ..solutions import RobotSolution
from ..stages.solver import Solver

if TYPE_CHECKING:
    from ..robot import Robot

#: The angle is given to this many decimals, so that it works as it is printed.
DECIMALS = 6
_SAMPLES = 25


def nearest_angles(
    robot: Robot, reached: Sequence[RobotSolution], asked: Sequence[float]
) -> list[float]:
    """Return the nearest angle for each point, given a solution for the point alone."""
    if not reached:
        return []
    solver, wanted = robot.angle_solver, np.array(asked)
    at = np.array([robot.locate(solution.tip) for solution in reached]).T
    known = robot.tool_angle([(solution.a, solution.b) for solution in reached])
    best = _nearest(known, wanted)
    if solver.pair.exact:
        search = _at_an_edge if len(solver.pair.arm.lengths) == 2 else _by_scanning
        best = search(solver, at, wanted, best)
    return list(best.tolist())


def _at_an_edge(solver: Solver, at: Array, asked: Array, known: Array) -> Array:
    """With two links before the wrist, try every angle at which a range that works can end.

    There a joint is on a limit, or the elbow is straight or folded. That leaves two rigid bodies:
    one of length ``r`` that turns about a point ``c``, and one, ``b``, that turns with the tool.
    """
    first, second = solver.pair.arm.lengths
    base, elbow, wrist = (
        [span.centre - span.half, span.centre + span.half] if span.limited else []
        for span in solver.spans
    )
    edges = []
    for _, x, y, _, (u, v, _), angle, _, _ in solver.aiming.aims(at, 0.0, 0.0, ARRAYS):
        hand = u + 1j * v
        bodies = [(first * np.exp(1j * q), second, hand) for q in base]
        bodies += [(0, abs(first + second * np.exp(1j * q)), hand) for q in (0, math.pi, *elbow)]
        bodies += [(0, first, hand + second * np.exp(1j * (angle - q))) for q in wrist]
        c, r, b = np.array(bodies).T
        gaps = (x + 1j * y)[:, None] - c
        with np.errstate(invalid='ignore', divide='ignore'):  # NaN where the bodies cannot meet
            corners = np.arccos((abs(gaps) ** 2 + abs(b) ** 2 - r.real**2) / (2 * abs(gaps * b)))
        edges += [np.angle(gaps) - np.angle(b) + side * corners for side in (-1, 1)]
    scaled = wrap(np.hstack(edges)) * 10**DECIMALS
    tried = np.column_stack([asked, *(f(scaled) / 10**DECIMALS for f in (np.floor, np.ceil))])
    is_nearer = abs(wrap(tried - asked[:, None])) <= abs(wrap(known - asked))[:, None]
    working = np.where(_work(solver, at, np.where(is_nearer, tried, np.nan)), tried, np.nan)
    return _nearest(np.column_stack([working, known]), asked)


def _by_scanning(solver: Solver, at: Array, asked: Array, known: Array) -> Array:
    """Scan from the angle that was asked for, both ways, and narrow down on the first that works.

    A range of angles that is narrower than a step of the first scan can be passed over.
    """
    found = np.column_stack([known, known, known])  # the known one, then the best on either side
    rows, sides = np.divmod(np.arange(2 * len(asked)), 2)
    near, far = np.zeros(len(rows)), (2 * sides - 1) * abs(wrap(known - asked))[rows]
    while len(rows):
        turns, origins = np.linspace(near, far, _SAMPLES, axis=1), asked[rows, None]
        tried = np.where(turns == 0, origins, np.round(wrap(origins + turns), DECIMALS))
        works = _work(solver, at[:, rows], tried)
        (lines,) = np.nonzero(works.any(axis=1))
        firsts = works[lines].argmax(axis=1)
        found[rows[lines], 1 + sides[lines]] = tried[lines, firsts]
        near, far = turns[lines, firsts - 1], turns[lines, firsts]
        goes_on = (firsts > 0) & (abs(far - near) > 10.0**-DECIMALS)
        rows, sides, near, far = (v[goes_on] for v in (rows[lines], sides[lines], near, far))
    return _nearest(found, asked)


def _work(solver: Solver, at: Array, angles: Array) -> Mask:
    """Return which of each point's row of angles have a pose. NaN is not tried."""
    works = ~np.isnan(angles)
    rows, columns = np.nonzero(works)
    works[rows, columns] = solver.solve_many(at[:, rows], angles[rows, columns])[0].reachable
    return works


def _nearest(angles: Array, asked: Array) -> Array:
    """Return the one of each row's angles, some of them NaN, that is nearest to that asked for."""
    columns = np.nanargmin(abs(wrap(angles - asked[:, None])), axis=1)
    return angles[np.arange(len(asked)), columns]
