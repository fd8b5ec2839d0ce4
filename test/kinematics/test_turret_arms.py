"""Turret arms at their awkward places: on the axis, out of reach, and with an offset roll."""

import math
import warnings

import numpy as np
import public_robots
import pytest
from limited_arms import poses_within
from link_frames import desktop
from scipy.optimize import minimize
from scipy.spatial.transform import Rotation
from urdf_samples import independent_pose, joint, limit, random_turret, robot

from planar_arm_ik import Arm, InvalidTargetError, Robot, ToolAngleError, Tracker, load_urdf

X, Y, Z = '1 0 0', '0 1 0', '0 0 1'


def public(name, tip):
    with warnings.catch_warnings():
        warnings.simplefilter('ignore', UserWarning)
        return load_urdf(public_robots.path(name), tip)


def poses_of(solution):
    return [pose for pose in (solution.a, solution.b) if not np.isnan(pose).any()]


def arm_with_a_roll(links, roll_at, roll_axis, tip='0 0 0'):
    parts = [joint('turret', 'base', 'l0', 'revolute', '0 0 0.1', more=limit(-3, 3))]
    for i in range(1, links + 1):
        place = '0.2 0 0' if i > 1 else '0 0 0'
        parts += [
            joint(f'j{i}', f'l{i - 1}', f'l{i}', 'revolute', place, axis=Y, more=limit(-2, 2))
        ]
    parts += [
        joint('roll', f'l{links}', 'hand', 'revolute', roll_at, axis=roll_axis, more=limit(-3, 3))
    ]
    return robot(*parts, joint('flange', 'hand', 'tool', 'fixed', tip))


def test_the_xarm5_points_its_flange_straight_down():
    solution = public('xarm5', 'link_eef').solve([0.35, 0, 0.1], tool_angle=-math.pi / 2)
    assert poses_of(solution)[0][1:4] == pytest.approx([0.314, -0.487, 0.173], abs=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize('hold', [None, {'roll': 0.5}])
@pytest.mark.parametrize(
    ('roll_at', 'axis', 'tip'),
    [
        ('0.07 0 -0.1', Z, '0 0 0'),
        ('0.1 0 0', Z, '0.02 0.01 -0.03'),
        ('0.1 0 0.01', Z, '0 0 -0.005'),
    ],
)
def test_the_pitch_is_that_of_the_rolls_axis_wherever_the_tip_lies(roll_at, axis, tip, hold):
    text = arm_with_a_roll(3, roll_at, axis, tip)
    arm = load_urdf(text, hold=hold)
    for pose in poses_of(arm.solve([0.36, 0.1, 0.05], tool_angle=-0.9)):
        outwards = -independent_pose(text, 'tool')(arm.joint_names, pose)[:3, 2]
        assert outwards[2] == pytest.approx(math.sin(-0.9)) and outwards[0] > 0


def test_a_leg_clamps_to_the_nearest_point_and_not_a_local_one():
    leg = public('solo12', 'FL_FOOT').with_limits([-0.8, -1.05, -2.7], [0.8, 3.5, -0.9])
    solution = leg.solve([0.2, 0.14, -0.01], clamp=True)
    assert math.dist(solution.tip, [0.2, 0.14, -0.01]) == pytest.approx(0.0382, abs=5e-5)
    assert poses_of(solution)[0] == pytest.approx([0.6747, 1.2178, -2.7], abs=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize('seed', range(6))
def test_no_search_finds_a_nearer_point_than_clamp_on_an_offset_turret(seed):
    rng = np.random.default_rng(seed)
    arm = load_urdf(random_turret(rng, 2 + seed % 2, None))
    lower, upper = np.clip([arm.lower_limits, arm.upper_limits], -7, 7)
    poses = poses_within(rng, lower, upper, 1000)
    tips = arm.forward(poses)
    for target in arm.turret.origin + rng.normal(size=(5, 3)) * arm.arm.max_reach / 3:
        seed_pose = poses[np.linalg.norm(tips - target, axis=1).argmin()]
        searched = minimize(
            lambda q, t=target: math.dist(arm.forward(q), t), seed_pose, bounds=np.c_[lower, upper]
        )
        for pose in poses_of(arm.solve(target, clamp=True)):
            assert math.dist(arm.forward(pose), target) <= searched.fun + 1e-9


def test_the_so101_clamps_with_its_gripper_down():
    solution = public_robots.load('so101').solve([0.5, 0, 0.2], tool_angle=-math.pi / 2, clamp=True)
    assert solution.clamped and solution.tip == pytest.approx([0.2885, 0, 0.0433], abs=2e-4)


@pytest.mark.slow
@pytest.mark.parametrize('seed', range(6))
def test_with_clamp_there_is_always_an_answer(seed):
    rng = np.random.default_rng(seed)
    arm = load_urdf(random_turret(rng, 3 + seed // 3, [None, False, True][seed % 3]))
    for point in arm.turret.origin + rng.normal(size=(12, 3)) * arm.arm.max_reach / 2:
        for wanted in {'tool_angle': rng.uniform(-3, 3)}, {'orientation': rng.normal(size=4)}:
            solution = arm.solve(point, clamp=True, **wanted)
            assert solution.clamped or solution.tip == pytest.approx(point)
            for pose in poses_of(solution) or [None]:
                assert not arm.outside_limits(pose)
                assert arm.forward(pose) == pytest.approx(solution.tip, abs=1e-9)


def test_an_angle_that_no_pose_has_is_clamped_to_the_nearest_one():
    stiff = Robot.from_arm(Arm([1, 1, 1])).with_limits([-0.2] * 3, [0.2] * 3, keep_limits=True)
    point = stiff.forward([0.2, 0.2, 0.2])
    solution = stiff.solve(point, tool_angle=2, clamp=True)
    assert solution.clamped and poses_of(solution)[0] == pytest.approx([0.2] * 3, abs=1e-5)


@pytest.mark.slow
@pytest.mark.parametrize('turret', [1.5, -2.5, 0.4])
@pytest.mark.parametrize('name', ['desktop', 'wx200'])
def test_on_the_axis_the_turret_and_the_roll_share_a_turn(name, turret):
    arm = (
        load_urdf(desktop()['robot_description']) if name == 'desktop' else public_robots.load(name)
    )
    arm = arm.with_limits([*arm.lower_limits[:-1], -1], [*arm.upper_limits[:-1], 1])
    point = [0, 0, 0.45 if name == 'desktop' else 0.55]
    pose = poses_of(arm.solve(point, tool_angle=math.pi / 2))[0]
    pose[0] = turret
    solution = arm.solve(point, orientation=arm.orientation(pose))
    assert solution.orientation_error < 1e-6 and not arm.outside_limits(poses_of(solution)[0])


def test_a_turn_that_turret_and_roll_cannot_make_together_is_refused():
    arm = load_urdf(arm_with_a_roll(3, '0.1 0 0', X))
    arm = arm.with_limits([-1, -2, -2, -2, -1], [1, 2, 2, 2, 1])
    pose = poses_of(arm.solve([0, 0, 0.5], tool_angle=math.pi / 2))[0]
    pose[0] = 2.5
    with pytest.raises(ToolAngleError, match='roll, or of the turret'):
        arm.solve([0, 0, 0.5], orientation=arm.orientation(pose))


@pytest.mark.parametrize('tip', ['mypalletizer', '0 0 0', '0.02 0.03 -0.04'])
def test_two_links_and_a_roll_meet_the_orientation_of_their_own_poses(tip):
    if tip == 'mypalletizer':
        text, tip = public_robots.path(tip).read_text(), 'link5'
    else:
        text, tip = arm_with_a_roll(2, '0.15 0 0', Z, tip), 'tool'
    arm, forward = load_urdf(text, tip), independent_pose(text, tip)
    rng = np.random.default_rng(0)
    for pose in rng.uniform(arm.lower_limits, arm.upper_limits, (25, 4)):
        wanted = forward(arm.joint_names, pose)
        turn = Rotation.from_matrix(wanted[:3, :3])
        solution = arm.solve(wanted[:3, 3], orientation=turn.as_quat())
        for found in poses_of(solution):
            assert forward(arm.joint_names, found) == pytest.approx(wanted, abs=1e-5)
        tilted = (turn * Rotation.from_rotvec([0.1, 0.1, 0])).as_quat()
        solution = arm.solve(wanted[:3, 3], orientation=tilted, clamp=True)
        for found in poses_of(solution):
            assert forward(arm.joint_names, found)[:3, 3] == pytest.approx(solution.tip, abs=1e-6)
    with pytest.raises(InvalidTargetError, match=r'no joint to spare.*give an orientation'):
        arm.solve(wanted[:3, 3], tool_angle=0)


@pytest.mark.slow
@pytest.mark.parametrize('name', ['desktop', 'wx200'])
@pytest.mark.parametrize(('aside', 'jumps'), [(0.001, True), (0.005, True), (0.1, False)])
def test_a_step_close_by_the_turrets_axis_is_a_jump(name, aside, jumps):
    arm = (
        load_urdf(desktop()['robot_description']) if name == 'desktop' else public_robots.load(name)
    )
    tracker, ahead = Tracker(arm), max(aside, 0.005)
    tracker.solve(ahead, aside, 0.45)
    assert tracker.jumped == ()
    solution = tracker.solve(-ahead, aside, 0.45)
    assert len(tracker.jumped) == jumps * len(poses_of(solution))


def test_so_is_a_step_close_by_the_base_of_a_planar_arm():
    tracker = Tracker(Arm([1, 1]))
    tracker.solve_many([[0.5, 0.5], [0.01, 0.002], [-0.01, 0.002], [-0.011, 0.002]])
    assert tracker.jumps[2:].tolist() == [[True, True], [False, False]]
