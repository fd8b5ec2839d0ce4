"""Planning problems among obstacles, and a check of poses that shares nothing with the planner."""

import math
from itertools import combinations
from typing import NamedTuple

import numpy as np
import shapely

from planar_arm_ik import Arm, Circle, Polygon, Robot, Scene
from planar_arm_ik.collision.shapes import Shape
from planar_arm_ik.kernel.numeric import Array


class Problem(NamedTuple):
    """Take the tip of a robot from a pose to a point."""

    robot: Robot
    scene: Scene
    start: Array
    goal: tuple[float, float]


class Run(NamedTuple):
    """One planner's answer to one problem. It has no length if the planner failed."""

    seconds: float
    length: float = math.nan
    collides: bool = False


def length(poses: Array) -> float:
    """Return the length of a polyline in joint space."""
    return float(np.linalg.norm(np.diff(poses, axis=0), axis=1).sum())


def figures(runs: list[Run], *others: list[Run]) -> list[str]:
    """Return one planner's cells. Lengths cover the problems that all solved, if there are any."""
    seconds, lengths, collisions = np.array(runs).T
    solved = shared = np.isfinite(lengths)
    for other in others:
        shared = shared & np.resize(np.isfinite([run.length for run in other]), len(runs))
    times = 1e3 * np.median(seconds), 1e3 * seconds.max()
    return [
        f'{solved.sum()} of {len(runs)}',
        *(f'{value:,.{int(value < 10)}f}' for value in times),
        f'{lengths[shared if shared.any() else solved].mean():.2f}' if solved.any() else '',
        f'{collisions.sum():.0f} of {solved.sum()}',
    ]


def box(left: float, bottom: float, right: float, top: float, name: str = '') -> Polygon:
    """Return an upright rectangle."""
    return Polygon([(left, bottom), (right, bottom), (right, top), (left, top)], name)


def pivots(lengths: tuple[float, ...], angles: Array) -> Array:
    """Return the base, each later joint and the tip, as ``(m, n + 1, 2)``."""
    steps = np.insert(lengths * np.exp(1j * np.cumsum(angles, axis=1)), 0, 0.0, axis=1)
    points = np.cumsum(steps, axis=1)
    return np.stack([points.real, points.imag], axis=-1)


def shapely_clearance(scene: Scene, points: Array) -> Array:
    """Return each chain's clearance from the shapes and itself; zero or less in a collision."""
    arms, least = shapely.linestrings(points), np.full(len(points), np.inf)
    for outline, radius in (_outline(s) for s in scene.shapes if isinstance(s, Shape)):
        least = np.minimum(least, shapely.distance(arms, outline) - radius - scene.link_radius)
    if scene.self_collision and not scene.link_radius and points.shape[1] > 8:
        return np.where(shapely.is_simple(arms), least, 0.0)  # much faster than every pair
    if scene.self_collision:
        links = shapely.linestrings(np.stack([points[:, :-1], points[:, 1:]], axis=2))
        for i, j in combinations(range(links.shape[1]), 2):
            if j > i + 1:
                distances = shapely.distance(links[:, i], links[:, j])
                least = np.minimum(least, distances - 2 * scene.link_radius)
    return least


def collides(problem: Problem, poses: Array) -> bool:
    """Return whether any of these poses is in collision. The base itself may be on a wall."""
    points = pivots(problem.robot.arm.lengths, poses)
    points[:, 0] = 1e-6 * points[:, 1]
    return bool((shapely_clearance(problem.scene, points) <= 0).any())


def densified(way: Array, step: float) -> Array:
    """Return poses along a polyline, with no link turning by more than ``step`` between two."""
    along = np.append(0.0, np.cumsum(abs(np.diff(np.cumsum(way, axis=1), axis=0)).max(axis=1)))
    marks = np.union1d(along, np.arange(0.0, along[-1], step))
    return np.column_stack([np.interp(marks, along, column) for column in way.T])


def clutter(links: int, seed: int) -> Problem:
    """Return circles and polygons round a random bent way, which is therefore free.

    They block the straight joint lines to its end and to both branches, so that no problem is
    solved without going round something.
    """
    rng = np.random.default_rng([links, seed])
    lengths = rng.uniform(0.5, 1.0, links)
    lower, upper = -rng.uniform(1.5, 3.0, links), rng.uniform(1.5, 3.0, links)
    arm = Arm(lengths / lengths.sum())
    robot = Robot.from_arm(arm).with_limits(lower, upper, keep_limits=True)
    while True:
        way = rng.uniform(lower, upper, (4, links))
        swept = pivots(arm.lengths, densified(way, 0.02))
        goal = tuple(swept[-1, -1])
        ends = [end for end in (way[-1], *robot.solve(goal)[:2]) if np.isfinite(end).all()]
        lines = [pivots(arm.lengths, densified(np.array([way[0], end]), 0.05)) for end in ends]
        area, shapes = shapely.multilinestrings(shapely.linestrings(swept)), list[Shape]()
        shapely.prepare(area)
        # Aim a shape at each straight line, and then scatter the rest.
        for aims in [*(line[:, -1] for line in lines), *[None] * (10 - len(lines))]:
            for _ in range(30):
                shape = random_shape(
                    rng, rng.uniform(-1, 1, 2) if aims is None else rng.choice(aims)
                )
                outline, radius = _outline(shape)
                if not shapely.dwithin(area, outline, radius + 0.025):
                    shapes.append(shape)
                    break
            else:
                break
        scene = Scene(shapes, 0.01, self_collision=True)
        if (
            len(shapes) == 10
            and all(shapely_clearance(scene, line).min() < 0 for line in lines)
            and shapely_clearance(Scene([], 0.02, True), swept).min() > 0
        ):
            return Problem(robot, scene, way[0], goal)


def corridor(links: int) -> Problem:
    """Return Luna et al.'s corridor, which the arm has to back out of to turn a corner."""
    gap = (1.1 * math.pi + math.log(links) / links) / links
    blocks = [(0, gap, 0.625 - gap, 1.25 - gap), (0.625, gap, 1.25, 1.25 - gap)]
    return _walled(links, blocks, gap / 2, (0.59375, min(4 * gap, 0.5)))


def constricted(links: int) -> Problem:
    """Return Luna et al.'s tunnel, from whose mouth the arm has to thread a slot."""
    gap = 2 * math.log10(links) / links
    blocks = [
        (0, 0, 0.5, 0.5 - 1 / links),
        (0, 0.5 + 1 / links, 0.5, 1.25),
        (0.5 + gap, 0.5 + gap / 2, 1, 0.5 + gap),
    ]
    return _walled(links, blocks, 0.5, (0.75, 0.5 + 1.5 * gap))


def _walled(
    links: int,
    blocks: list[tuple[float, float, float, float]],
    base: float,
    goal: tuple[float, float],
) -> Problem:
    """Put blocks in a square room, and a straight arm at a height on its left wall."""
    walls = [(-1, -1, 0, 2.25), (1.25, -1, 2.25, 2.25), (0, -1, 1.25, 0), (0, 1.25, 1.25, 2.25)]
    shapes = [box(x0, y0 - base, x1, y1 - base) for x0, y0, x1, y1 in [*walls, *blocks]]
    robot = Robot.from_arm(Arm([1 / links] * links))
    robot = robot.with_limits([-math.pi] * links, [math.pi] * links, keep_limits=True)
    scene = Scene(shapes, self_collision=True)
    return Problem(robot, scene, np.zeros(links), (goal[0], goal[1] - base))


def _outline(shape: Shape) -> tuple[shapely.Geometry, float]:
    """Return a shape as shapely's point or polygon, and the radius round that."""
    if isinstance(shape, Circle):
        return shapely.Point(shape.centre), shape.radius
    return shapely.Polygon(shape.vertices), 0.0


def random_shape(rng: np.random.Generator, centre: Array) -> Shape:
    """Return a circle or a star-shaped polygon, of 0.03 to 0.15 in radius."""
    size = rng.uniform(0.03, 0.15)
    if rng.random() < 0.5:
        return Circle((centre[0], centre[1]), size)
    count = rng.integers(4, 8)
    bearings = (np.arange(count) + rng.uniform(0, 0.8, count)) * math.tau / count
    spokes = np.column_stack([np.cos(bearings), np.sin(bearings)])
    return Polygon((centre + size * rng.uniform(0.3, 1.3, (count, 1)) * spokes).tolist())
