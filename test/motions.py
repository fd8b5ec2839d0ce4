"""Checks of planned motions that share nothing with the planner, and robots to plan for."""

import sys

import numpy as np
from oracles import ROOT
from urdf_samples import joint, limit, robot

from planar_arm_ik import Arm, Robot, load_urdf

sys.path.append(str(ROOT / 'benchmarks'))  # for its planning problems, and its check with shapely


def assert_drivable(motion, velocity=1.0, acceleration=4.0, from_rest=True):
    """Check the cubics between the samples, from their own coefficients."""
    assert motion.times[0] == 0
    assert not motion.velocities[-1].any()
    assert not (from_rest and motion.velocities[0].any())
    spans = np.diff(motion.times)[:, None]
    assert (spans > 0).all()
    mean = np.diff(motion.positions, axis=0) / spans
    first, last = motion.velocities[:-1], motion.velocities[1:]
    initial = (6 * mean - 4 * first - 2 * last) / spans
    final = (2 * first + 4 * last - 6 * mean) / spans
    assert (np.abs([initial, final]) <= np.multiply(acceleration, 1 + 1e-5)).all()
    for t in np.linspace(0, 1, 7):
        speeds = first + spans * t * (initial + (final - initial) * t / 2)
        assert (np.abs(speeds) <= np.multiply(velocity, 1 + 1e-9)).all()


def on_cubics(motion, parts=8):
    """Poses between the samples, as a trajectory controller draws them."""
    if len(motion.times) < 2:
        return motion.positions
    t = np.linspace(0, 1, parts + 1)[:, None]
    spans = np.diff(motion.times)[:, None, None]
    p, v = motion.positions[:, None], motion.velocities[:, None]
    poses = (2 * t**3 - 3 * t**2 + 1) * p[:-1] + (3 * t**2 - 2 * t**3) * p[1:]
    poses += spans * ((t**3 - 2 * t**2 + t) * v[:-1] + (t**3 - t**2) * v[1:])
    return poses.reshape(-1, poses.shape[-1])


def assert_within_limits(robot, motion):
    """Check the positions on the cubics, and the default speeds and accelerations."""
    assert_drivable(motion, [min(1, j.velocity) for j in robot.joints])
    poses = on_cubics(motion)
    assert (poses >= [j.lower - 2e-9 for j in robot.joints]).all()
    assert (poses <= [j.upper + 2e-9 for j in robot.joints]).all()


def assert_jerk(motion, jerk, from_rest=True):
    """Check that the cubics join with equal accelerations, and their third derivatives."""
    spans = np.diff(motion.times)[:, None]
    mean = np.diff(motion.positions, axis=0) / spans
    first, last = motion.velocities[:-1], motion.velocities[1:]
    initial = (6 * mean - 4 * first - 2 * last) / spans
    final = (2 * first + 4 * last - 6 * mean) / spans
    assert np.abs(initial[1:] - final[:-1]).max(initial=0) < 1e-6
    assert np.abs([initial[0] * from_rest, final[-1]]).max() < 1e-6
    assert (np.abs(final - initial) / spans <= np.multiply(jerk, 1 + 1e-4)).all()


def furthest(points, corners):
    """The largest distance from any of some points to the lines through some corners."""
    starts, steps, most = corners[:-1].T[:, None], np.diff(corners, axis=0).T[:, None], 0.0
    for some in np.array_split(points, len(points) // 100 + 1):
        offsets = np.subtract(some.T[..., None], starts, order='C')  # coordinate, point, line
        shares = (offsets * steps).sum(axis=0) / ((steps * steps).sum(axis=0) + 1e-300)
        most = max(most, np.square(offsets - shares.clip(0, 1) * steps).sum(0).min(axis=1).max())
    return np.sqrt(most)


def tip_speeds(robot, motion, count=4000):
    """Times, and the tip's mean speed about each, from its places alone."""
    times = np.linspace(0, motion.duration, count)
    steps = np.diff(robot.forward(motion.at(times)[0]), axis=0)
    return (times[1:] + times[:-1]) / 2, np.linalg.norm(steps, axis=1) / times[1]


def small_steps(robot, start, end, towards, angle=None, count=150):
    """Whether least-squares steps within the limits take the tip straight from a pose to a point.

    Spare joints drift ``towards`` a pose. The tool turns evenly to any ``angle``.
    """
    moved = np.ones(len(start))
    moved[[i for i in robot.held if angle is None or not robot.tool.is_wrist]] = 0
    nudges, reach = np.eye(len(start) + 1, len(start)) * 1e-6, robot.arm.max_reach

    def task(poses):
        tips = robot.forward(poses) / reach
        return tips if angle is None else np.column_stack([tips, robot.tool_angle(poses)])

    def wrapped(changes):
        return (changes + np.pi) % (2 * np.pi) - np.pi

    pose, first = start, task([start])[0]
    way = wrapped(np.append(end / reach, [] if angle is None else angle) - first)
    for share in np.linspace(0, 1, count)[1:]:
        before, pose = pose, robot.clipped(pose + 0.01 * moved * (towards - pose))
        for _ in range(12):
            *nudged, here = task(pose + nudges)
            if np.abs(miss := wrapped(first + share * way - here)).max() < 1e-9:
                break
            rates = wrapped(nudged - here).T / 1e-6 * moved
            step = np.linalg.lstsq(rates, miss, rcond=1e-6)[0]
            rates *= np.where(step > 0, pose < robot.upper_limits, pose > robot.lower_limits)
            pose = robot.clipped(pose + np.linalg.lstsq(rates, miss, rcond=1e-6)[0])
        else:
            return False
        if np.abs(pose - before).max() > 0.15:
            return False
    return True


def random_pose(robot, rng, on_limits=0.0):
    """A pose within the limits, with each joint on a limit by some chance. Held joints rest."""
    ends = np.array([(j.lower, j.upper) if j.limited else (-3, 3) for j in robot.joints])
    shares = rng.random(len(ends))
    shares = np.where(rng.random(len(ends)) < on_limits, shares.round(), shares)
    pose = ends[:, 0] + shares * (ends[:, 1] - ends[:, 0])
    pose[list(robot.held)] = list(robot.held.values())
    return robot.clipped(pose)


def limited_arm(rng, links, keep_limits=False):
    """Limits that may be lopsided, exclude zero, span over a turn, or be absent."""
    lower, upper = -rng.uniform(0.5, 3, links), rng.uniform(0.5, 3, links)
    odd = rng.integers(links)
    lower[odd], upper[odd] = [(0.2, 2.5), (-4, 5), (-np.inf, np.inf), (-1, 1)][rng.integers(4)]
    bare = Robot.from_arm(Arm(rng.uniform(0.3, 1, links)))
    return bare.with_limits(lower, upper, keep_limits=keep_limits)


def turret_arm(links=3, offset=0.0, roll=None, axis='0 0 1', **options):
    """A desktop arm. ``offset`` is sideways; ``roll`` is how far the tip is off a roll's axis."""
    parts = [
        joint('turret', 'base', 'l0', 'revolute', '0 0 0.05', axis=axis, more=limit(-2.9, 2.9))
    ]
    places = [f'0.02 {offset} 0.06', '0.2 0 0', '0.17 0 0', '0.1 0 0']
    for i in range(links):
        more = limit(-2.2, 1.9)
        parts.append(
            joint(f'j{i}', f'l{i}', f'l{i + 1}', 'revolute', places[i], axis='0 1 0', more=more)
        )
    last = f'l{links}'
    if roll is not None:
        parts.append(
            joint('roll', last, 'hand', 'revolute', '0.04 0 0', axis='1 0 0', more=limit(-3, 3))
        )
        last = 'hand'
    parts.append(joint('flange', last, 'tool', 'fixed', f'0.09 0 {roll or 0}'))
    return load_urdf(robot(*parts), **options)
