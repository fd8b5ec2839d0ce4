"""Linkages, lifts, rails and tool offsets, judged by forward kinematics of the whole URDF."""

import ast
import math
import pickle
import re
import warnings

import numpy as np
import public_robots
import pytest
from limited_arms import poses_within
from linkages import (
    ELBOW,
    NEW,
    PITCH,
    PUBLIC,
    ROLL,
    SHOULDER,
    TURRET,
    Case,
    belt,
    chain,
    mimic,
    whole_urdf,
)
from scipy.spatial.transform import Rotation
from urdf_samples import SCARA, two_links

from planar_arm_ik import DescriptionError, Tracker, UnreachableError, load_urdf
from planar_arm_ik.description.urdf.couplings import with_couplings
from planar_arm_ik.kinematics.workspace import workspace
from planar_arm_ik.spelling import Dialect, speaking


@pytest.fixture(scope='module', params=NEW)
def case(request):
    return Case(request.param)


@pytest.mark.slow
@pytest.mark.parametrize('name', PUBLIC)
def test_every_public_robot_loads_with_the_line_in_the_manual(name, request):
    manual = (request.config.rootpath / 'docs' / 'robots.md').read_text()
    line = re.search(rf"`load_urdf\('{name}\.urdf', (.*?)\)`", manual)[1]
    assert eval(f'(lambda tip, **options: dict(tip=tip, **options))({line})') == PUBLIC[name]
    sample = Case(name)
    poses = sample.poses(5, True)
    assert abs(sample.robot.forward(poses) - sample.frames(poses)[:, :3, 3]).max() <= sample.error


@pytest.mark.slow
def test_no_reachable_point_is_missed(case):
    points = case.frames(case.poses(200))[:, :3, 3]
    solved = case.robot.solve_many(points)
    case.check(solved, points)
    for point, a, b in zip(points[:10], solved.a, solved.b, strict=False):
        np.testing.assert_array_equal(case.robot.solve(point)[:2], [a, b])


@pytest.mark.slow
def test_no_tool_angle_or_orientation_of_a_pose_is_missed(case):
    arm, poses = case.robot, case.poses(100)
    if arm.tool_angle_name:
        points, angles = arm.forward(poses), arm.tool_angle(poses)
        solved = arm.solve_many(points, tool_angles=angles)
        case.check(solved, points)
        assert np.nanmax(abs(np.sin((arm.tool_angle([solved.a, solved.b]) - angles) / 2))) < 1e-8
    if arm.tool_angle_name or arm.tool.rolls:
        poses = case.poses(100, rolled=True)
        turns = Rotation.from_matrix(case.frames(poses)[:, :3, :3])
        solved = arm.solve_many(arm.forward(poses), orientations=turns.as_quat())
        case.check(solved, arm.forward(poses))
        found = case.frames(np.where(np.isnan(solved.a), solved.b, solved.a))[:, :3, :3]
        assert (Rotation.from_matrix(found) * turns.inv()).magnitude().max() < 1e-4


@pytest.mark.slow
def test_clamp_and_a_refusal_give_a_point_as_near_as_any_drawn_pose(case):
    arm, tips = case.robot, case.robot.forward(case.poses(3000))
    targets = tips[:12] + case.rng.normal(size=(12, 3)) * arm.arm.max_reach / 2
    for target in targets[~arm.solve_many(targets).reachable][:6]:
        with pytest.raises(UnreachableError) as refusal:
            arm.solve(target)
        solution = arm.solve(target, clamp=True)
        pose = solution.a if solution.a_within_limits else solution.b
        assert case.frames(pose[None])[0, :3, 3] == pytest.approx(solution.tip, abs=case.error)
        assert refusal.value.distance <= np.linalg.norm(tips - target, axis=1).min() + 1e-9
        if arm.tool_angle_name:
            assert arm.solve(target, clamp=True, tool_angle=case.rng.uniform(-3, 3)).clamped


@pytest.mark.parametrize('multiplier', [-1, -0.5, 1])
def test_a_belts_wrist_clamps_to_the_nearest_point_that_has_its_angle(multiplier):
    arm, rng = load_urdf(belt(multiplier, wrist=(-0.4, 0.6))), np.random.default_rng(0)
    poses = poses_within(rng, arm.lower_limits, arm.upper_limits, 20_000) * [1, 1, 1, 0]
    for target, angle in zip(rng.uniform(-0.6, 0.6, (10, 3)), rng.uniform(-2, 2, 10), strict=True):
        turned = (multiplier + 1) * poses[:, 0] - poses[:, 1]
        tips = arm.forward(poses[(angle - turned + 0.4) % math.tau <= 1])
        solution = arm.solve(target, tool_angle=angle, clamp=True)
        pose = solution.a if solution.a_within_limits else solution.b
        assert arm.tool_angle(pose) == pytest.approx(angle, abs=1e-9)
        assert (
            math.dist(arm.forward(pose), target)
            <= np.linalg.norm(tips - target, axis=1).min() + 1e-9
        )


@pytest.mark.slow
@pytest.mark.parametrize('name', ['palletiser', 'belt', 'lift', 'SCARA on a rail'])
def test_the_workspace_holds_what_the_joints_reach_and_no_more(name):
    case = Case(name)
    arm, poses = case.robot, case.poses(600)
    if arm.turret:
        poses[:, arm.turret.index] = 0
    x, y, _ = arm.locate_many(arm.forward(poses))
    inner, outer, start, end = workspace(arm).sectors.T[:, :, None]
    room, tips = 0.015 * arm.arm.max_reach, x + 1j * y
    nearest = np.clip(abs(tips), inner, outer) * np.exp(1j * np.clip(np.angle(tips), start, end))
    assert abs(nearest - tips).min(axis=0).max() < room
    middles = ((inner + outer) / 2 * np.exp(0.5j * (start + end))).ravel()[::5]
    for point in *middles, *(line[len(line) // 2] @ [1, 1j] for line in workspace(arm).outline):
        target = arm.plane.lift(point.real, point.imag, 0.0)
        assert math.dist(arm.solve(target, clamp=True).tip, target) < room / 5


@pytest.mark.parametrize('name', ['lift', 'rail', 'SCARA on a rail', 'alohamini', 'pf400'])
def test_the_spare_joint_is_stateless_and_moves_without_a_jump(name):
    arm = Case(name).robot
    middle, half = (
        (arm.upper_limits + arm.lower_limits) / 2,
        (arm.upper_limits - arm.lower_limits) / 2,
    )
    turns = np.linspace(0, 2 * np.pi, 500)[:, None]
    sizes = np.where(np.arange(len(half)) == arm.carriage.index, half, 0.4 * np.minimum(half, 2))
    loop = arm.forward(middle + sizes * np.sin(turns + np.arange(len(half))))
    solved = Tracker(arm).solve_many(loop)
    travel = np.fmax(solved.a, solved.b)[:, arm.carriage.index]
    assert solved.reachable.all() and np.ptp(travel) > 0.01
    assert abs(np.diff(travel)).max() < 4 * np.linalg.norm(np.diff(loop, axis=0), axis=1).max()
    assert travel[-1] == pytest.approx(travel[0])
    assert np.fmax(*arm.solve(loop[99])[:2])[arm.carriage.index] == travel[99]


def test_a_belts_shoulder_goes_on_turning_under_a_tracker():
    arm, turns = load_urdf(belt(-0.5, (-9, 9), (-9, 9)), 'tool'), np.linspace(0, 7, 200)
    points = np.c_[0.4 * np.cos(turns), 0.4 * np.sin(turns), 0.2 + 0 * turns]
    tracker = Tracker(arm)
    poses = tracker.solve_many(points).a
    assert abs(np.diff(poses, axis=0)).max() < 0.05 and not tracker.jumps.any()
    assert arm.periodic.tolist() == [False, True, False, True]


def test_the_driven_joints_are_listed_and_the_real_links_are_drawn():
    arm = pickle.loads(pickle.dumps(Case('palletiser').robot))
    assert arm.joint_names == ['turret', 'shoulder', 'elbow', 'roll']
    assert arm.other_joints == ('level', 'relay', 'upright')
    links = np.linalg.norm(np.diff(arm.joint_points([0.3, 0.5, 0.7, 0]), axis=0), axis=1)
    assert links == pytest.approx([0.2, 0.22, math.hypot(0.05, 0.03)])


SERIAL = chain(TURRET, SHOULDER, ELBOW, PITCH, ROLL)


@pytest.mark.parametrize(
    ('couple', 'serial'),
    [
        ({'pitch': ('shoulder', -1, 'elbow', -1, 0.2)}, lambda s, e: (s, e, 0.2 - s - e)),
        (
            {'elbow': 'elbow, 1, shoulder, -1', 'pitch': ('elbow', -1)},
            lambda s, e: (s, e - s, -e),
        ),
        (
            {'elbow': ('elbow', 0.5, 0.1), 'pitch': ('shoulder', -1, 'elbow', -0.5)},
            lambda s, e: (s, e / 2 + 0.1, -s - e / 2),
        ),
    ],
    ids=['level tool', 'absolute motors', 'gear'],
)
def test_couple_states_what_the_urdf_leaves_out(couple, serial):
    arm, pose = load_urdf(SERIAL, couple=couple), [0.4, 0.5, 0.9, 0.3]
    names = ['turret', 'shoulder', 'elbow', 'pitch', 'roll']
    (frame,) = whole_urdf(SERIAL, 'tool', names, np.array([[0.4, *serial(0.5, 0.9), 0.3]]))
    wanted = Rotation.from_matrix(frame[:3, :3]).as_quat()
    assert arm.nearest(frame[:3, 3], pose, orientation=wanted) == pytest.approx(pose)
    written = whole_urdf(with_couplings(SERIAL, couple), 'tool', arm.joint_names, np.array([pose]))
    assert written[0] == pytest.approx(frame)


@pytest.mark.parametrize(
    'turn', [(0.1, 0.2, 0.3), Rotation.from_euler('xyz', [0.1, 0.2, 0.3]).as_quat()]
)
def test_a_tool_offset_may_turn_the_tip_too(turn):
    plain, offset = load_urdf(SCARA), load_urdf(SCARA, tool_offset=(0.1, 0, -0.02, *turn))
    pose = [0.3, 0.5, 0.1, 0.7]
    flange = Rotation.from_quat(plain.orientation(pose))
    assert offset.forward(pose) == pytest.approx(
        plain.forward(pose) + flange.apply([0.1, 0, -0.02])
    )
    wanted = flange * Rotation.from_euler('xyz', [0.1, 0.2, 0.3])
    assert offset.nearest(
        offset.forward(pose), pose, orientation=wanted.as_quat()
    ) == pytest.approx(pose)


@pytest.mark.slow
@pytest.mark.parametrize(
    ('text', 'options', 'reason'),
    [
        (two_links(more=mimic('elbow')), {}, "'elbow' follow one another in a circle"),
        (SERIAL, {'couple': {'elbow': 'pitch', 'pitch': 'elbow'}}, "'elbow', 'pitch' .* circle"),
        (
            two_links(more=mimic('sholder')),
            {},
            "for joint 'elbow' to mimic; did you mean 'shoulder'",
        ),
        (two_links(more=mimic('shoulder', 'half')), {}, "'elbow' has <mimic multiplier"),
        (SERIAL, {'couple': {'roll': 'turret'}}, "'roll' is a mimic of 'turret'"),
        (SERIAL, {'couple': {'pitch': ('elbow', 1)}}, "'pitch' is a mimic of 'elbow'"),
        (SERIAL, {'couple': {'elbow': ('elbow', 1, 'shoulder', -1)}}, 'three links or more'),
        (SERIAL, {'couple': {'elbo': 'pitch'}}, "did you mean 'elbow'"),
        (SERIAL, {'couple': {'elbow': ('pitch', math.nan)}}, "'elbow' cannot follow"),
        (SERIAL, {'couple': {'elbow': -1}}, "'elbow' cannot follow"),
        (SERIAL, {'couple': ['elbow']}, 'couple must be like'),
        (belt(-0.5), {'hold': {'belt': 0}}, "hold 'shoulder', which drives it"),
        (SERIAL, {'tool_offset': (0, 1)}, 'tool_offset must be'),
        (SERIAL, {'tool_offset': (0, 1, math.inf)}, 'tool_offset must be'),
        (SERIAL, {'tool_offset': (0, 0, 0, 0, 0, 0, 0)}, 'tool_offset must be'),
        (SERIAL, {'tool_offset': 'pen'}, 'tool_offset must be'),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) and '<robot' not in value else '',
)
def test_what_cannot_be_solved_is_refused_by_name(text, options, reason):
    with pytest.raises(DescriptionError, match=reason):
        load_urdf(text, **options)


@pytest.mark.slow
@pytest.mark.parametrize(
    ('name', 'tip'),
    [('ultraarm', 'link3'), ('phantomx', 'tibia_rf'), ('alohamini', 'left_ee_link'), ('', 'fore')],
)
def test_the_advice_of_a_refusal_works(name, tip):
    text = public_robots.path(name).read_text() if name else two_links()
    with warnings.catch_warnings():
        warnings.simplefilter('ignore', UserWarning)
        with pytest.raises(DescriptionError) as refusal:
            load_urdf(text, tip)
        options = re.findall(
            r"(hold|tip|base|tool_offset)=(\{.*?\}|'.*?'|\(.*?\))", str(refusal.value)
        )
        assert options
        for option, value in options:
            arm = load_urdf(text, **{'tip': tip, option: ast.literal_eval(value)})
            assert arm.nearest(arm.forward(arm.home + 0.01), arm.home) is not None


def test_advice_is_spelt_as_a_flag_on_the_command_line():
    with speaking(Dialect.FLAG), pytest.raises(DescriptionError, match=r'--tool-offset 0\.1 0 0'):
        load_urdf(two_links(), 'fore')
