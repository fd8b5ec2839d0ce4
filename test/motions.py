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
