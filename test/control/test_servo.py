"""Servo, judged by the differences of its positions and by forward kinematics."""

import math

import numpy as np
import pytest
from driven_arms import HOBBY, HOBBY_POSE, KINDS, arm, random_poses, turn_between

from planar_arm_ik import (
    Box,
    Circle,
    CollisionError,
    Dimensions,
    JointLimitError,
    PlanarArmError,
    Scene,
    Servo,
    ServoStatus,
    load_urdf,
)

DT = 0.02


def run(count, step, *arguments, **options):
    steps = [step(*arguments, DT, **options) for _ in range(count)]
    return np.array([s.positions for s in steps]), [s.status for s in steps]


def random_steps(rng, servo, bursts):
    """Yield each step, after its dt, of bursts of any command."""
    robot = servo.robot
    for _ in range(bursts):
        size, turn = 10 ** rng.uniform(-1.5, 1.5), rng.normal(size=4)
        point, rates = rng.normal(0, 0.3, 3), size * rng.normal(size=len(robot.joints))
        choice, jitter = rng.integers(6), rng.choice([0, 0.001, 0.05])
        for _ in range(rng.integers(1, 30)):
            dt = rng.choice([DT, DT, DT, 10 ** rng.uniform(-4, -0.3)])
            if choice < 2:
                tool = {'orientation': turn} if choice else {}
                yield dt, servo.move(point + jitter * rng.normal(size=3), dt, **tool)
            elif choice < 4:
                yield dt, servo.jog(size * point, dt, angular=turn[:3] if choice == 2 else None)
            else:
                yield dt, servo.jog_joints(rates, dt) if choice == 4 else servo.stop(dt)


def circle(robot, count, radius=0.06):
    turn = 0.1 / radius * DT * np.arange(1, count + 1)[:, None]
    return robot.forward(HOBBY_POSE) + radius * np.hstack(
        [np.cos(turn) - 1, np.sin(turn), 0 * turn]
    )


@pytest.mark.slow
@pytest.mark.parametrize('kind', KINDS)
def test_whatever_is_sent_the_limits_hold_and_the_arm_can_brake(kind):
    robot, rng = arm(kind), np.random.default_rng(0)
    pose, velocity = random_poses(rng, robot, 1)[0], 0
    accelerations = rng.uniform(3, 20, len(pose))
    servo = Servo(robot, pose, 1.5, accelerations)
    for dt, (positions, velocities, _) in random_steps(rng, servo, 40):
        assert abs(positions - pose - velocities * dt).max() < 1e-9
        assert abs(velocities).max() <= 1.5
        assert (abs(velocities - velocity) <= accelerations * dt * (1 + 1e-9)).all()
        stop = positions + velocities * abs(velocities) / (2 * accelerations)
        assert (positions == robot.clipped(positions)).all() and not robot.outside_limits(stop)
        pose, velocity = positions, velocities


@pytest.mark.slow
@pytest.mark.parametrize('kind', KINDS)
def test_a_far_target_is_reached_without_overshoot(kind):
    robot = arm(kind)
    start, goal = random_poses(np.random.default_rng(1), robot, 2)
    poses, statuses = run(200, Servo(robot, start, 4, 20).move, robot.forward(goal))
    assert robot.forward(poses[-1]) == pytest.approx(robot.forward(goal), abs=1e-7)
    assert (np.diff(poses, axis=0) * (poses[-1] - start) > -1e-9).all()
    assert ServoStatus.ACCELERATION_LIMIT in statuses and statuses[-1] == ServoStatus.FREE


@pytest.mark.parametrize('repeats', [1, 3])
def test_a_circle_is_followed_closely_even_if_each_point_is_repeated(repeats):
    robot, servo = arm('hobby'), Servo(arm('hobby'), HOBBY_POSE)
    points = circle(robot, 189)
    poses = [servo.move(points[k - k % repeats], DT).positions for k in range(189)]
    assert np.linalg.norm(robot.forward(poses) - points, axis=1).mean() < 0.0005 * repeats


@pytest.mark.parametrize('moving', [False, True])
def test_a_millimetre_of_noise_does_not_shake_the_arm(moving):
    robot, servo = arm('hobby'), Servo(arm('hobby'), HOBBY_POSE)
    points = circle(robot, 250) if moving else np.tile(robot.forward(HOBBY_POSE), (250, 1))
    noisy = points + np.random.default_rng(2).normal(0, 0.001, points.shape)
    poses = np.array([servo.move(point, DT).positions for point in noisy])[50:]
    assert (
        np.linalg.norm(robot.forward(poses) - points[50:], axis=1).mean() < (0.001, 0.003)[moving]
    )
    raw = [robot.solve_from(q, point).values for q, point in zip(poses, noisy[50:], strict=True)]
    assert np.diff(poses, 2, axis=0).std() < np.diff(raw, 2, axis=0).std() / (50, 5)[moving]


@pytest.mark.parametrize('speed', [0.05, 5, 1e300])
def test_a_jog_keeps_its_direction_when_a_joint_saturates(speed):
    robot, direction = arm('hobby'), np.array([0.48, -0.6, 0.64])
    poses, statuses = run(20, Servo(robot, HOBBY_POSE, 0.8).jog, speed * direction)
    moves = robot.forward(poses) - robot.forward(HOBBY_POSE)
    assert np.linalg.norm(np.cross(moves, direction), axis=1).max() < 1e-4 < moves[-1] @ direction
    assert statuses[-1] == (ServoStatus.FREE if speed < 1 else ServoStatus.SPEED_LIMIT)
    assert speed > 1 or (moves[-1] - moves[-2]) / DT == pytest.approx(speed * direction)


def test_an_angular_jog_turns_the_tool_about_its_tip():
    robot, start = arm('three links'), np.array([0.2, 1.2, 0.5])
    for angular in 0.5, (0, 0, 0.5):
        poses, _ = run(30, Servo(robot, start).jog, (0, 0), angular=angular)
        assert abs(robot.forward(poses) - robot.forward(start)).max() < 1e-4
        assert (poses[-1] - poses[-2]).sum() == pytest.approx(0.5 * DT)


def test_an_orientation_that_cannot_be_met_is_reported():
    robot, wanted = arm('hobby'), arm('hobby').orientation(HOBBY_POSE)
    point = robot.forward(HOBBY_POSE) + np.array([0, 0.03, 0])
    poses, statuses = run(30, Servo(robot, HOBBY_POSE).move, point, orientation=wanted)
    assert statuses[-1] == ServoStatus.ORIENTATION and robot.forward(poses[-1]) == pytest.approx(
        point
    )
    assert 0.01 < turn_between(robot.orientation(poses[-1]), wanted) < 0.2


@pytest.mark.parametrize('elbow', [-1.2, 1.2])
def test_at_the_edge_a_jog_slides_and_comes_back_at_once_on_the_same_elbow(elbow):
    robot = arm('two links')
    servo = Servo(robot, [-elbow / 2 + 0.3, elbow])
    poses, statuses = run(150, servo.jog, (0.3, 0))
    assert statuses[-1] == ServoStatus.OUT_OF_REACH and (poses[:, 1] * elbow > -1e-3).all()
    assert robot.forward(poses[-1]) == pytest.approx([0.55, 0, 0], abs=0.05)
    poses, _ = run(20, servo.jog, (-0.1, 0))
    assert robot.forward(poses[-1])[0] < 0.53 and poses[-1, 1] * elbow > 0


def test_a_stream_that_leaves_the_reach_returns_on_the_same_elbow():
    robot, start = arm('three links'), np.array([0.6, -1.2, -0.3])  # not the roomier one
    servo, out = Servo(robot, start), np.linspace(1, 1.5, 60)[:, None] * robot.forward(start)
    for point in [*out, *out[::-1], *[out[0]] * 30]:
        step = servo.move(point, DT, tool_angle=start.sum())
    assert step.positions == pytest.approx(start, abs=1e-6)


@pytest.mark.parametrize('lower', [None, -2.5])
def test_a_straight_arm_on_a_turret_bends_with_its_elbow_up(lower):
    robot = Dimensions('turret', [0.2, 0.16, 0.09]).robot().with_limits(lower, lower and -lower)
    poses, _ = run(50, Servo(robot, [0, 0, 0, 0]).jog, (-0.1, 0, 0), angular=0.0)
    assert robot.joint_points(poses[-1])[1, 2] > 0.05 + robot.forward(poses[-1])[2]


def test_a_joint_stops_on_its_limit_is_named_and_lets_the_others_go_on():
    servo = Servo(arm('three links'), [2, 0, 0])
    poses, statuses = run(60, servo.jog_joints, [1, -1, 0])
    assert poses[-1, 0] == pytest.approx(2.4) and poses[-1, 1] < -0.9
    assert statuses[-1] == ServoStatus.JOINT_LIMIT and 'joint1' in servo.reason


def test_a_start_past_a_limit_goes_no_further_out():
    servo = Servo(arm('three links'), [2.48, 0, 0])
    assert run(5, servo.jog_joints, [1, 0, 0])[0].max() == 2.48
    assert run(10, servo.jog_joints, [-1, 0, 0])[0][-1, 0] < 2.4
    assert run(30, servo.jog_joints, [1, 0, 0])[0].max() == pytest.approx(2.4)
    with pytest.raises(JointLimitError):
        servo.reset([2.6, 0, 0])


def test_the_urdfs_lower_speed_wins():
    robot = load_urdf(HOBBY.replace('velocity="10"', 'velocity="0.5"'), 'gripper_frame_link')
    poses, _ = run(10, Servo(robot, HOBBY_POSE).jog_joints, [9, 0, 0, 0, 0])
    assert np.diff(poses[:, 0]).max() == pytest.approx(0.5 * DT)


@pytest.mark.parametrize('margin', [0, 0.01])
def test_it_slows_and_stops_short_of_a_floor_and_can_go_along_it_and_leave(margin):
    robot = arm('hobby')
    servo = Servo(robot, HOBBY_POSE, scene=Scene(floor=0.02, margin=margin))
    poses, statuses = run(80, servo.jog, (0, 0, -0.3))
    heights = robot.forward(poses)[:, 2] - 0.02 - margin
    assert 0.001 < heights.min() < 0.004 and abs(np.diff(poses, 2, axis=0))[20:].max() < 0.004
    assert statuses[-1] == ServoStatus.COLLISION and 'floor' in servo.reason
    assert run(20, servo.jog, (0.05, 0, 0))[1][-1] == ServoStatus.FREE
    assert robot.forward(run(20, servo.jog, (0, 0, 0.1))[0][-1])[2] > 0.05 + margin


@pytest.mark.parametrize('kind', ['three links', 'scara', 'hobby'])
def test_whatever_is_sent_nothing_is_hit_on_the_way(kind):
    robot, rng = arm(kind), np.random.default_rng(5)
    shapes = [Box((0.2, y, 0), (0.3, 0.001, 1)) for y in (0.2, -0.2)]
    scene = Scene(shapes + [Circle((-0.2, 0.1), 0.01)] * (not robot.turret), 0.01, True)
    servo = Servo(robot, robot.home, scene=scene)
    steps = [step for _, step in random_steps(rng, servo, 30)]
    poses = np.array([step.positions for step in steps])
    assert scene.clearance(robot, np.linspace(poses[:-1], poses[1:], 5)).min() > 0
    assert ServoStatus.COLLISION in {step.status for step in steps}


def test_a_new_obstacle_counts_from_the_next_step():
    robot = arm('two links')
    servo = Servo(robot, [0, 0.1])
    run(10, servo.jog_joints, [2, 0])
    servo.scene = scene = Scene([Circle((0.2, 0.35), 0.02)])
    poses, statuses = run(60, servo.jog_joints, [2, 0])
    assert 0 < scene.clearance(robot, poses).min() < 0.01 and statuses[-1] == ServoStatus.COLLISION


def test_a_start_in_the_margin_can_leave_and_one_in_collision_is_refused():
    robot, scene = arm('two links'), Scene([Circle((0.4, 0.03), 0.02)], margin=0.02)
    servo = Servo(robot, [0, 0], scene=scene)
    assert run(20, servo.jog_joints, [1, 0])[0].max() < 0.002
    assert run(20, servo.jog_joints, [-1, 0])[0].min() < -0.2
    with pytest.raises(CollisionError):
        servo.reset([0.07, 0])


@pytest.mark.parametrize(
    'call',
    [
        *[lambda s, dt=dt: s.move((0.2, 0, 0.1), dt) for dt in (0, -1, math.nan, math.inf, None)],
        lambda s: s.move((math.nan, 0, 0), DT),
        lambda s: s.move((0.2, 0, 0), DT, orientation=(0, 0, math.nan, 1)),
        lambda s: s.move((0.2, 0, 0), DT, tool_angle=math.inf),
        lambda s: s.jog((0, math.nan, 0), DT),
        lambda s: s.jog((0, 0, 0), DT, angular=(0, 0, math.inf)),
        lambda s: s.jog((0, 0, 0), DT, angular=[[0], 1]),
        lambda s: s.jog((0, 0, 0), '0.02'),
        lambda s: s.jog_joints([0] * 4, DT),
        lambda s: s.stop(0),
        lambda s: s.reset([math.nan] * 5),
        lambda s: setattr(s, 'scene', Scene([Circle((1, 1), 0.1)])),
    ],
)
def test_a_refused_call_changes_nothing(call):
    robot = arm('hobby')
    servo, twin = Servo(robot, HOBBY_POSE), Servo(robot, HOBBY_POSE)
    for point in circle(robot, 6):
        with pytest.raises(PlanarArmError):
            call(servo)
        assert (servo.move(point, DT).positions == twin.move(point, DT).positions).all()
