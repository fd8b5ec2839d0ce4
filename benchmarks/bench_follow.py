"""Following paths: the duration beside TOPP-RA's, and how time and memory grow with the points."""

import time
import tracemalloc
from collections.abc import Iterator

import numpy as np
from bench_planner import ACCELERATION, VELOCITY, optimal_duration

from planar_arm_ik import Arm, Dimensions, Robot, Trajectory, follow
from planar_arm_ik.kernel.numeric import Array

TOLERANCE = 0.001


def tables() -> Iterator[list[list[str]]]:
    """Yield the figures for a turret arm with its tool pointing down, and a planar arm."""
    robot = Dimensions('turret', [0.206, 0.2, 0.17], shoulder_offset=(0, 0, 0.11)).robot()
    smooth = _follow(robot, _circle(2000)).duration
    square = np.array([(0.2, -0.04), (0.28, -0.04), (0.28, 0.04), (0.2, 0.04), (0.2, -0.04)])
    paths = {
        'Circle, 2,000 points': _circle(2000),
        'Circle, 40 points': _circle(40),
        'Circle, 300 points to 1 mm': _circle(300).round(3),
        'Circle, 700 points to 1 mm': _circle(700).round(3),
        'Square': _on_the_table(*square.T),
        'Rosette, 2,000 points': _rosette(2000),
    }
    heading = 'Path|Exact, s|Within 1 mm, s|Over the smooth circle|Over TOPP-RA|Planning, ms'
    rows = [heading.split('|')]
    for name, points in paths.items():
        began = time.process_time()
        motion = _follow(robot, points, TOLERANCE)
        spent = time.process_time() - began
        rows.append(
            [
                name,
                *(f'{m.duration:.2f}' for m in (_follow(robot, points), motion)),
                f'{motion.duration / smooth:.3f}' if name.startswith('Circle') else '',
                f'{motion.duration / optimal_duration(motion, 3000):.3f}',
                f'{1e3 * spent:.1f}',
            ]
        )
    yield rows
    yield [
        ['Rosette', *(f'{count:,} points: s, MB' for count in (2000, 20_000, 50_000))],
        _growth('Turret arm, exact', robot),
        _growth('Turret arm, within 1 mm', robot, TOLERANCE),
        _growth('The same at 0.04 m/s', robot, TOLERANCE, 0.04),
        _growth('The same with `max_jerk=20`', robot, TOLERANCE, 0.04, 20.0),
        _growth('Two links in a plane, exact', Robot.from_arm(Arm([0.2, 0.2]))),
    ]


def _growth(name: str, robot: Robot, *options: float) -> list[str]:
    """Return the time and the peak memory, for drawings with 2,000 points to each lap."""
    row = [name]
    for count in 2000, 20_000, 50_000:
        points = _rosette(count) * (1, 1, robot.turret is not None)
        began = time.process_time()
        _follow(robot, points, *options)
        spent = time.process_time() - began
        tracemalloc.start()
        _follow(robot, points, *options)
        row.append(f'{spent:.2f}, {tracemalloc.get_traced_memory()[1] / 1e6:.0f}')
        tracemalloc.stop()
    return row


def _follow(
    robot: Robot,
    points: Array,
    tolerance: float = 0.0,
    speed: float | None = None,
    jerk: float | None = None,
) -> Trajectory:
    return follow(
        robot,
        points,
        max_velocity=VELOCITY,
        max_acceleration=ACCELERATION,
        tool_angle=-np.pi / 2 if robot.turret else None,
        tolerance=tolerance,
        tip_speed=speed,
        max_jerk=jerk,
    )


def _circle(count: int) -> Array:
    turns = np.linspace(0, 2 * np.pi, count)
    return _on_the_table(0.25 + 0.06 * np.cos(turns), 0.06 * np.sin(turns))


def _rosette(count: int) -> Array:
    turns = np.arange(count) * 2 * np.pi / 2000
    radii = 0.045 + 0.015 * np.cos(5.1 * turns)
    return _on_the_table(0.25 + radii * np.cos(turns), radii * np.sin(turns))


def _on_the_table(x: Array, y: Array) -> Array:
    return np.column_stack([x, y, np.full(len(x), 0.1)])
