"""Streams of targets for an SO-101, beside LeRobot's solver and pink; and the steps of a Servo."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
from scipy.spatial.transform import Rotation
from servo_peers import REPEATS, Array, run

from planar_arm_ik import Box, Robot, Scene, Servo, ServoStep, load_solids
from planar_arm_ik.lerobot import RobotKinematics

ROOT = Path(__file__).resolve().parents[1]
URDF = ROOT.parent / 'shared/data/solid/so101/so101_new_calib.urdf'
TIP = 'gripper_frame_link'
FRAMES = 240
START = np.array([10.0, -20, 30, 40, 0, 0])
DT = 0.02


def tables() -> Iterator[list[list[str]]]:
    """Yield the solvers' table and the servo's, if the URDF is there."""
    if not URDF.is_file():
        yield [['Stream'], ['no data']]
        return
    arm = RobotKinematics(URDF)
    yield _solvers(arm)
    yield _servo(arm.robot)


def _streams(arm: RobotKinematics) -> dict[str, tuple[Array, Array]]:
    """Return each stream's first pose, in degrees, and its 4 x 4 targets."""
    turn = np.linspace(0, 2 * np.pi, FRAMES)[:, None]
    there_and_back = 0.002 * np.minimum(np.arange(FRAMES), np.arange(FRAMES)[::-1])[:, None]

    def own(poses: Array) -> tuple[Array, Array]:
        return poses[0], np.array([arm.forward_kinematics(pose) for pose in poses])

    def shifted(start: Array, shifts: Array) -> tuple[Array, Array]:
        targets = np.tile(arm.forward_kinematics(start), (FRAMES, 1, 1))
        targets[:, :3, 3] += shifts
        return start, targets

    circle = 0.06 * np.hstack([np.cos(turn) - 1, np.sin(turn), 0 * turn])
    hand = shifted(START, circle)
    wobble = np.radians(15) * np.hstack([np.sin(turn), np.sin(2 * turn), np.sin(3 * turn)])
    hand[1][:, :3, :3] = Rotation.from_rotvec(wobble).as_matrix() @ hand[1][:, :3, :3]
    upright = arm.inverse_kinematics(START, _at(0.10, 0.005, 0.42), orientation_weight=0)
    return {
        "In reach, the arm's own poses": own(START + 25 * np.sin(turn * [1, 2, 1, 3, 2, 0])),
        "In reach, a hand's orientations": hand,
        'Out of reach and back': shifted(START, there_and_back * [0.8, 0, 0.6]),
        'Through a straight elbow': own(START + (np.cos(turn) - 1) * [0, -20, 60, 0, 0, 0]),
        "Past the turret's axis": shifted(upright, there_and_back * [-0.5, 0, 0]),
    }


def _at(*point: float) -> Array:
    transform = np.eye(4)
    transform[:3, 3] = point
    return transform


def _solvers(arm: RobotKinematics) -> list[list[str]]:
    streams = _streams(arm)
    ours = [np.column_stack(run(arm.inverse_kinematics, *stream)) for stream in streams.values()]
    results = {
        'Ours': np.array(ours),
        **_peers(*map(np.array, zip(*streams.values(), strict=True))),
    }
    rows = [['Stream', 'Solver', 'Mean us', 'Times ours', 'Mean point error, mm']]
    rows[0] += ['Mean orientation error, deg', 'Largest joint step, deg']
    for number, (stream, (start, targets)) in enumerate(streams.items()):
        for name, result in results.items():
            poses, seconds = result[number, :, :-1], result[number, :, -1].mean()
            reached = np.array([arm.forward_kinematics(pose) for pose in poses])
            missed = np.linalg.norm((reached - targets)[:, :3, 3], axis=1)
            turns = Rotation.from_matrix(reached[:, :3, :3] @ targets[:, :3, :3].swapaxes(1, 2))
            figures = f'{1e6 * seconds:.1f}', f'{seconds / ours[number][:, -1].mean():.1f}'
            errors = f'{1e3 * missed.mean():.3f}', f'{np.degrees(turns.magnitude().mean()):.2f}'
            step = abs(np.diff([start, *poses], axis=0)).max()
            rows.append([stream, name, *figures, *errors, f'{step:.1f}'])
    return rows


def _peers(starts: Array, targets: Array) -> dict[str, Array]:
    """Run the peers in the environment that benchmarks/run has made for them."""
    python = Path(sys.prefix, 'servo-peers', 'bin', 'python')
    env = {name: value for name, value in os.environ.items() if name != 'PYTHONPATH'}
    robot = ElementTree.parse(URDF)
    for link in robot.findall('link'):  # no meshes to load
        link[:] = link.findall('inertial')
    with tempfile.TemporaryDirectory() as folder:
        urdf, file = Path(folder, 'arm.urdf'), Path(folder, 'streams.npz')
        robot.write(urdf)
        np.savez(file, starts=starts, targets=targets)
        script = Path(__file__).with_name('servo_peers.py')
        subprocess.run(
            [python, script, urdf, TIP, file], check=True, env=env, stdout=subprocess.DEVNULL
        )
        with np.load(file) as results:
            return dict(results)


def _servo(robot: Robot) -> list[list[str]]:
    start, count = np.radians(START[:5]), 400
    turn = 0.1 / 0.06 * DT * np.arange(1, count + 1)[:, None]
    circle = robot.forward(start) + 0.06 * np.hstack([np.cos(turn) - 1, np.sin(turn), 0 * turn])
    noisy = circle + np.random.default_rng(0).normal(0, 0.001, circle.shape)
    speeds = 0.1 * np.hstack([-np.sin(turn - turn[0] / 2), np.cos(turn - turn[0] / 2), 0 * turn])
    down = robot.orientation(start)
    wall = Box((0.2, -0.16, 0.1), (0.3, 0.02, 0.2))
    solid = Scene([wall], solids=load_solids(URDF), self_collision=True, floor=-0.01)
    cases: dict[str, tuple[Callable[[Servo, int], ServoStep], Scene | None]] = {
        '`move`': (lambda servo, k: servo.move(circle[k], DT), None),
        '`move`, orientation': (lambda servo, k: servo.move(circle[k], DT, orientation=down), None),
        '`move`, 1 mm of noise': (lambda servo, k: servo.move(noisy[k], DT), None),
        '`jog`': (lambda servo, k: servo.jog(speeds[k], DT), None),
        '`jog`, `angular`': (lambda servo, k: servo.jog(speeds[k], DT, angular=(0, 0, 0)), None),
        '`move`, lines in a scene': (lambda servo, k: servo.move(circle[k], DT), Scene([wall])),
        '`move`, meshes in a scene': (lambda servo, k: servo.move(circle[k], DT), solid),
    }
    rows = [['Step', 'Mean us', 'Longest us', 'Mean error, mm', 'RMS joint acceleration, rad/s^2']]
    for name, (advance, scene) in cases.items():
        seconds, steps = np.full(count, np.inf), list[ServoStep]()
        for _ in range(REPEATS):
            servo, steps = Servo(robot, start, scene=scene), []
            for k in range(count):
                began = time.perf_counter()
                steps.append(advance(servo, k))
                seconds[k] = min(seconds[k], time.perf_counter() - began)
        missed = np.linalg.norm(robot.forward([s.positions for s in steps]) - circle, axis=1)
        shake = np.diff([step.velocities for step in steps[50:]], axis=0) / DT
        figures = f'{1e6 * seconds.mean():.1f}', f'{1e6 * seconds.max():.0f}'
        rows.append(
            [name, *figures, f'{1e3 * missed.mean():.2f}', f'{np.sqrt((shake**2).mean()):.2f}']
        )
    return rows
