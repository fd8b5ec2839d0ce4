"""Public robots and random turret arms, with yourdfpy as the judge."""

import math

import numpy as np
import public_robots
import pytest
from limited_arms import poses_within
from scipy.spatial.transform import Rotation
from urdf_samples import independent_pose, random_turret

from planar_arm_ik import OutOfLimitsError, Tracker, UnreachableError, load_urdf
from planar_arm_ik.description.settings import ArmSettings
from planar_arm_ik.description.sources import gather

DESKTOP = ArmSettings.from_values(gather(preset='desktop')[0]).robot()


def check_drawn_poses(robot, text, count, rng, judged=40):
    """Solve for the tips of poses within the limits: by point, by tool angle and by whole pose."""
    forward, names = independent_pose(text, robot.tip_link), robot.joint_names
    lower, upper = np.array([(joint.lower, joint.upper) for joint in robot.joints]).T
    error = 2 * robot.position_error + 1e-9 * robot.arm.max_reach
    for request in ('point', 'tool_angles', 'orientations')[: 3 if robot.tool_angle_name else 1]:
        poses = poses_within(rng, lower, upper, count)
        for i, value in robot.held.items():
            # Only an orientation moves a roll, and one with the tip off its axis moves the tip.
            if i != robot.tool_joint or (request != 'orientations' and any(robot.tool.lever)):
                poses[:, i] = value
        points, wanted = robot.forward(poses), robot.orientation(poses)
        options = {'tool_angles': robot.tool_angle(poses), 'orientations': wanted}
        solved = robot.solve_many(points, **{k: v for k, v in options.items() if k == request})
        assert (solved.a_within_limits | solved.b_within_limits).all(), request
        for values in solved.a, solved.b:
            assert not ((values < lower) | (values > upper)).any()
            assert not (np.linalg.norm(robot.forward(values) - points, axis=1) > error).any()
        for row in range(0, count, count // judged):
            drawn = forward(names, poses[row])
            one = robot.solve(
                points[row], **{k[:-1]: v[row] for k, v in options.items() if k == request}
            )
            np.testing.assert_allclose([one.a, one.b], [solved.a[row], solved.b[row]], atol=1e-4)
            reached = [forward(names, q) for q in (one.a, one.b) if not np.isnan(q).any()]
            assert max(math.dist(pose[:3, 3], drawn[:3, 3]) for pose in reached) <= error
            if request == 'orientations':
                turns = [Rotation.from_matrix(pose[:3, :3].T @ drawn[:3, :3]) for pose in reached]
                missed = max(turn.magnitude() for turn in turns)
                assert one.orientation_error == pytest.approx(missed, abs=1e-6)
                # The Dobot's wrist is tilted by a degree, which the other elbow cannot undo.
                assert missed < (math.radians(2.01) if 'Link4' in text else 1e-6)


@pytest.mark.slow
@pytest.mark.parametrize('name', public_robots.ROBOTS)
def test_a_thousand_poses_of_a_public_robot_are_found_again(name):
    robot, text = public_robots.load(name, keep_limits=True), public_robots.path(name).read_text()
    check_drawn_poses(robot, text, 1000, np.random.default_rng(0))


@pytest.mark.slow
@pytest.mark.parametrize('roll', [None, False, True], ids=['no roll', 'on axis', 'off axis'])
@pytest.mark.parametrize('links', [2, 3, 4])
def test_random_turret_arms(links, roll):
    rng = np.random.default_rng([links, [None, False, True].index(roll)])
    for _ in range(3):
        text = random_turret(rng, links, roll)
        robot = load_urdf(text)
        assert robot.keep_limits and robot.turret and robot.position_error < 1e-12
        check_drawn_poses(robot, text, 200, rng, judged=8)


@pytest.mark.slow
def test_only_robots_that_are_new_keep_their_limits_by_default():
    keeping = {name for name in public_robots.ROBOTS if public_robots.load(name).keep_limits}
    turrets = {'open_manipulator_x', 'px100', 'wx200', 'so101', 'zx120', 'solo12'}
    assert keeping == turrets | {'dobot_m1pro', 'pf400'}
    assert not public_robots.load('so101', keep_limits=False).keep_limits


def test_the_turret_faces_the_target_and_a_is_the_upper_elbow():
    solution = DESKTOP.solve([0.2, 0.2, 0.3], tool_angle=0.3)
    assert (solution.a[0], solution.b[0]) == pytest.approx([math.pi / 4] * 2)
    upper, lower = DESKTOP.joint_points([solution.a, solution.b])[:, 1, 2]
    assert upper > lower
    wrist, tip = DESKTOP.joint_points(solution.a)[-2:]
    assert tip[2] - wrist[2] == pytest.approx(0.09 * math.sin(0.3))


def test_the_arm_reaches_over_its_back_only_past_the_turrets_limit():
    assert DESKTOP.solve([-0.2, 0.1, 0.4]).a[0] == pytest.approx(math.atan2(0.1, -0.2))
    behind = DESKTOP.solve([-0.2, 0, 0.4])
    assert np.nanmax(np.abs([behind.a[0], behind.b[0]])) == pytest.approx(0)


def test_on_the_turrets_axis_a_tracker_keeps_the_last_bearing():
    tracker, points = Tracker(DESKTOP), [[0, 0.1, 0.45], [0, 0, 0.45]]
    assert [tracker.solve(*point).a[0] for point in points] == pytest.approx([math.pi / 2] * 2)
    assert Tracker(DESKTOP).solve_many(points).a[:, 0] == pytest.approx([math.pi / 2] * 2)


@pytest.mark.parametrize('name', ['so101', 'zx120', 'solo12'])
def test_a_turret_arm_clamps_to_a_point_as_near_as_any_drawn_pose(name):
    robot, rng = public_robots.load(name), np.random.default_rng(1)
    poses = poses_within(rng, *np.array([(j.lower, j.upper) for j in robot.joints]).T, 40_000)
    poses[:, list(robot.held)] = list(robot.held.values())
    tips = robot.forward(poses)
    targets = robot.turret.origin + rng.uniform(-1, 1, (40, 3)) * robot.arm.max_reach
    targets[0] = robot.turret.origin
    for target in targets[~robot.solve_many(targets).reachable][:12]:
        with pytest.raises(UnreachableError) as refusal:
            robot.solve(target)
        clamped = robot.solve(target, clamp=True)
        reached = robot.forward(clamped.a if clamped.a_within_limits else clamped.b)
        assert math.dist(reached, target) == pytest.approx(refusal.value.distance)
        assert refusal.value.distance <= np.linalg.norm(tips - target, axis=1).min() + 1e-9


def test_a_roll_is_held_and_a_refusal_says_so():
    robot = public_robots.load('so101')
    assert robot.solve([0.25, 0.05, 0.1], tool_angle=-1).a[-1] == 0
    with pytest.raises(OutOfLimitsError, match='with the roll held'):
        robot.solve(robot.plane.origin)


def test_the_scaras_straight_pose_is_within_its_stated_error():
    scara, straight = public_robots.load('scara'), [0.77, -0.000653, 0.14]
    assert not scara.solve(straight).clamped
    assert scara.solve_many([straight, [0.771, 0, 0.14]]).reachable.tolist() == [True, False]
