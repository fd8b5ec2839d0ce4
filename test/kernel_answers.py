"""Answers that pass through every compiled module. As a program, it pickles them into a file."""

import pickle
import sys
from pathlib import Path

import linkages
import numpy as np
import solid_arms

import planar_arm_ik as ik
from planar_arm_ik.lerobot import RobotKinematics


def ideal_arms(folder):
    radii = np.linspace(0, 1.05, 40)[:, None] * [0.6, 0.8]
    for lengths in [1, 0.6], [1, 0.8, 0.5], [0.3, 1, 0.9, 0.8], [2, 0.5, 0.4, 0.3, 0.6]:
        for posture in 'smooth', 'paper':
            arm = ik.Arm(lengths, posture)
            yield from arm.solve_many(arm.max_reach * radii)[:4]
            yield from arm.solve(0.9 * arm.max_reach, 0.1)[:3]


def robots(folder):
    planar = [ik.Robot.from_arm(ik.Arm(np.linspace(1, 0.5, count))) for count in (2, 3, 5)]
    yield planar[1]
    yield from (robot.with_limits(-0.5, 2.4, keep_limits=True) for robot in planar)
    for kind in 'turret', 'scara':
        yield ik.load_urdf(solid_arms.write(kind, folder), 'tool', keep_limits=True)
    palletiser = ik.Dimensions(
        'palletiser', [0.2, 0.15], wrist=True, lower_limits=[-2, 0, -1, -2], upper_limits=[2] * 4
    )
    yield palletiser.robot()
    yield ik.load_urdf(linkages.OWN['rail'][0])


def solving(folder):
    rng = np.random.default_rng(0)
    for robot in robots(folder):
        lower, upper = np.clip([robot.lower_limits, robot.upper_limits], -3, 3)
        poses = rng.uniform(lower, upper, (12, len(lower)))
        points, turns = robot.forward(poses), robot.orientation(poses)
        yield from (points, turns, *robot.solve_many(points)[:2])
        wishes = [{}, {'orientation': turns[0]}, {'tool_angle': 0.4}]
        targets = 9 * points[2], points[0], 1.3 * points[1] + 0.1
        for wish, target in zip(
            wishes if robot.tool_angle_name else wishes[:1], targets, strict=False
        ):
            yield from robot.solve_from(poses[3], target, **wish)[:3]
            for point in targets:
                yield from robot.solve(point, clamp=True, **wish)[:2]
        if not robot.carriage:  # its search for seams takes long uncompiled
            tracker = ik.Tracker(robot)
            tracker.solve_many(np.linspace(points[0], points[1], 8))
            yield tracker.jumps


def servoing(folder):
    robot = ik.load_urdf(solid_arms.write('turret', folder), 'tool')
    servo = ik.Servo(robot, [0.0, -0.8, 1.2, 0.6], scene=ik.Scene(floor=0.05))
    for k in range(12):
        yield servo.move((0.3, 0.002 * k, 0.1), 0.02, tool_angle=-1.0).positions
    for _ in range(12):
        yield servo.jog((0.0, 0.1, -0.4), 0.02).positions
    yield servo.stop(0.02).velocities
    lerobot = RobotKinematics(str(folder / 'turret.urdf'), 'tool', robot.joint_names)
    yield lerobot.inverse_kinematics([0, -40, 70, 30], lerobot.forward_kinematics([5, -45, 75, 25]))


def planning(folder):
    arm = ik.Arm([1.0, 0.8, 0.5])
    robot = ik.Robot.from_arm(arm).with_limits(-2.5, 2.5, keep_limits=True)
    shapes = [ik.Circle((1.5, 1.0), 0.15), ik.Polygon([(-1, -1), (-0.5, -1), (-1, -0.5)])]
    scene = ik.Scene(shapes, link_radius=0.03, self_collision=True)
    corners = [(1.0, 0.0), (1.5, 0.0), (1.5, 0.3)]
    for motion in (
        ik.plan(arm, (2.2, 0.0), (0.0, 2.2)),
        ik.plan_from(robot, [0.3, -0.4, 0.9], (1.2, 0.8), route='line'),
        ik.follow(robot, corners, tolerance=0.01, tip_speed=0.5),
        ik.plan_from(arm, [0.0, 0.0, 0.0], (0.0, 2.2), scene=scene, time_limit=250),
    ):
        yield from (motion.duration, *motion.at(np.linspace(0, motion.duration, 20)))


def solids(folder):
    path, rng = solid_arms.write('turret', folder), np.random.default_rng(0)
    robot = ik.load_urdf(path, 'tool')
    shapes = [ik.Box((0.3, 0, 0.05), (0.1, 0.3, 0.1)), ik.Cylinder((0, 0.3, 0.2), 0.04, 0.2)]
    scene = ik.Scene([*shapes, ik.Sphere((0, -0.3, 0.3), 0.05)], solids=ik.load_solids(path))
    yield scene.clearance(robot, rng.uniform(-1, 1, (6, 4)))


SUBJECTS = ideal_arms, solving, servoing, planning, solids


def main(result):
    """Save the answers, the files that gave them, and which attributes held a NumPy scalar."""
    owners = {}

    def note(frame, *_):
        if id(code := frame.f_code) not in owners and code.co_argcount:
            owners[id(code)] = code, frame.f_locals.get('self')

    sys.settrace(note)
    found = {subject.__name__: list(subject(result.parent)) for subject in SUBJECTS}
    sys.settrace(None)
    scalars = {Path(code.co_filename).resolve(): set() for code, _ in owners.values()}
    for code, owner in owners.values():
        names = [k for k, v in getattr(owner, '__dict__', {}).items() if isinstance(v, np.generic)]
        scalars[Path(code.co_filename).resolve()].update(names)
    result.write_bytes(pickle.dumps((found, scalars)))


if __name__ == '__main__':
    main(Path(sys.argv[1]))
