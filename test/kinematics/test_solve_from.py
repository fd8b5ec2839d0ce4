"""solve_from: the nearest pose, with the point first and then the orientation."""

import math
import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from driven_arms import HOBBY_POSE, KINDS, arm, random_poses, turn_between
from scipy.optimize import minimize
from scipy.spatial.transform import Rotation

from planar_arm_ik import Arm, InvalidArmError, InvalidTargetError, Robot

every_kind = pytest.mark.parametrize('kind', KINDS)
SPARE = 'six links', 'lift', 'rail and a roll', 'SCARA on a rail'


def requests(robot, pose):
    return {}, {'tool_angle': robot.tool_angle(pose)}, {'orientation': robot.orientation(pose)}


def pairs(robot, count=12):
    return random_poses(np.random.default_rng(1), robot, 2 * count).reshape(count, 2, -1)


def follow(robot, pose, points, **options):
    poses = [pose]
    for point in points:
        poses.append(robot.solve_from(poses[-1], point, **options).values)
    return np.array(poses)


@pytest.mark.slow
@every_kind
def test_a_poses_own_target_returns_that_pose(kind):
    robot = arm(kind)
    for pose in (robot.home, *pairs(robot)[:, 0]):
        for tool in requests(robot, pose):
            answer = robot.solve_from(pose, robot.forward(pose), **tool)
            assert answer.values == pytest.approx(pose, abs=1e-9)
            assert answer[1:] == pytest.approx((0, 0), abs=1e-9)


@pytest.mark.slow
@every_kind
def test_any_poses_target_is_met_from_any_other_and_by_no_further_a_pose(kind):
    robot = arm(kind)
    for start, pose in pairs(robot):
        for tool in requests(robot, pose):
            values, missed, turned = robot.solve_from(start, robot.forward(pose), **tool)
            assert max(math.dist(robot.forward(values), robot.forward(pose)), missed) < 1e-9
            assert turned < 1e-7 and not robot.outside_limits(values)
        assert turn_between(robot.orientation(values), tool['orientation']) < 1e-7
        if kind not in SPARE:  # with spare joints, it is the nearest of several local minima
            assert math.dist(values, start) <= math.dist(pose, start) + 1e-6


def test_a_rail_goes_to_where_the_tool_can_be_turned_as_it_is_wanted():
    robot = arm('rail and a roll')
    for start, pose in pairs(robot, 40):
        answer = robot.solve_from(start, robot.forward(pose), orientation=robot.orientation(pose))
        assert answer[1:] == pytest.approx((0, 0), abs=1e-7)


def test_a_pen_off_the_wrists_axis_is_turned_to_a_point_that_needs_it():
    robot = arm('palletiser with a pen')
    point = robot.forward([1.6253, 0.5743, -0.2, -1.2203])
    assert robot.solve_from([-0.8851, -0.0955, 1.5, 1.8444], point).position_error < 1e-9


def test_spare_joints_move_least():
    robot, rng = arm('six links'), np.random.default_rng(2)
    for start in pairs(robot, 5)[:, 0]:
        point = robot.forward(robot.clipped(start + rng.normal(0, 0.1, 6)))
        best = minimize(
            lambda q, start=start: ((q - start) ** 2).sum(),
            start,
            bounds=np.column_stack([robot.lower_limits, robot.upper_limits]),
            constraints={'type': 'eq', 'fun': lambda q, p=point: (robot.forward(q) - p)[:2]},
            tol=1e-12,
        )
        assert robot.solve_from(start, point).values == pytest.approx(best.x, abs=1e-4)


@every_kind
def test_a_point_out_of_reach_gets_the_nearest_that_is_not(kind):
    robot, rng = arm(kind), np.random.default_rng(3)
    cloud = robot.forward(random_poses(rng, robot, 20000))
    for start, point in zip(pairs(robot)[:, 0], rng.normal(0, 0.5, (12, 3)), strict=True):
        values, missed, _ = robot.solve_from(start, point)
        assert missed == pytest.approx(math.dist(robot.forward(values), point), abs=1e-12)
        assert missed <= np.linalg.norm(cloud - point, axis=1).min() + 1e-9


def test_five_joints_meet_the_point_and_the_orientation_as_nearly_as_they_can():
    robot, rng = arm('hobby'), np.random.default_rng(4)
    for pose in HOBBY_POSE + rng.uniform(-0.5, 0.5, (5, 5)):
        point, own = robot.forward(pose), Rotation.from_quat(robot.orientation(pose))
        wanted = (Rotation.from_rotvec(rng.normal(0, 0.3, 3)) * own).as_quat()
        best = minimize(
            lambda q, wanted=wanted: turn_between(robot.orientation(q), wanted) ** 2,
            pose,
            bounds=np.column_stack([robot.lower_limits, robot.upper_limits]),
            constraints={'type': 'eq', 'fun': lambda q, point=point: robot.forward(q) - point},
            tol=1e-12,
        )
        values, missed, turned = robot.solve_from(pose, point, orientation=wanted)
        assert missed < 1e-9 and turned == pytest.approx(math.sqrt(best.fun), abs=2e-3)
        assert turned == pytest.approx(turn_between(robot.orientation(values), wanted))


def test_two_links_meet_the_point_and_report_the_angle_that_they_miss():
    answer = Robot.from_arm(Arm([1.0, 1.0])).solve_from([0.1, 1.5], (1, 1), tool_angle=1.0)
    assert answer.values == pytest.approx([0, math.pi / 2])
    assert answer.orientation_error == pytest.approx(math.pi / 2 - 1)


def test_whole_turns_are_kept_and_given_up_only_at_a_limit():
    robot, point = arm('scara'), arm('scara').forward([0.3, 1, -0.1, 0])
    assert robot.solve_from([0.3, 1, -0.1, 6], point, 1.8).values[3] == pytest.approx(
        0.5 + math.tau
    )
    values = robot.solve_from([0.3, 1, -0.1, 6], point, 2.3).values
    assert values[3] < 3 and values[[0, 1, 3]].sum() == pytest.approx(2.3)


def test_a_roll_on_its_limit_goes_the_long_way_round_only_for_a_quarter_turn():
    robot, start = arm('hobby'), np.append(HOBBY_POSE[:4], 2.8)
    for roll, expected in (-2.6, 2.8), (-1, -1):
        pose = np.append(start[:4], roll)
        answer = robot.solve_from(start, robot.forward(pose), orientation=robot.orientation(pose))
        assert answer.values[4] == pytest.approx(expected)


@pytest.mark.parametrize('tool', range(3))
def test_leaving_the_reach_and_coming_back_is_continuous(tool):
    robot, largest = arm('hobby'), []
    for count in 30, 120:
        out = np.linspace(0, 0.3, count)[:, None] * [0.8, 0.1, 0.6] + robot.forward(HOBBY_POSE)
        poses = follow(robot, HOBBY_POSE, [*out, *out[::-1]], **requests(robot, HOBBY_POSE)[tool])
        largest.append(abs(np.diff(poses, axis=0)).max())
        assert robot.forward(poses[-1]) == pytest.approx(out[0]) and poses[-1, 2] > 0.5
    assert largest[1] < min(0.75 * largest[0], 0.3)


def test_passing_through_the_turrets_axis_does_not_swing_it():
    robot, start = arm('turret'), [0.5, 0.8, 1.0, 0.5, 0]
    point = robot.forward(start)
    poses = follow(robot, start, [point * [k, k, 1] for k in np.linspace(1, -1, 21)])
    assert poses[:, 0] == pytest.approx(0.5) and abs(np.diff(poses, axis=0)).max() < 0.05


def test_on_the_turrets_axis_the_turret_and_the_roll_share_a_turn():
    robot = arm('turret')
    start = robot.solve((0, 0, 0.4), tool_angle=math.pi / 2).a
    wanted = robot.orientation(start + np.array([1, 0, 0, 0, 0]))
    values = robot.solve_from(start, (0, 0, 0.4), orientation=wanted).values
    assert values - start == pytest.approx([0.5, 0, 0, 0, 0.5], abs=1e-5)


@every_kind
def test_max_step_bounds_each_joint_and_still_arrives(kind):
    robot = arm(kind)
    for start, pose in pairs(robot, 2):
        wanted = robot.orientation(pose)
        poses = follow(robot, start, [robot.forward(pose)] * 40, orientation=wanted, max_step=0.4)
        assert abs(np.diff(poses, axis=0)).max() <= 0.4 + 1e-12
        assert robot.forward(poses[-1]) == pytest.approx(robot.forward(pose), abs=1e-9)


def test_a_limited_step_reports_what_it_misses():
    robot = arm('two links')
    values, missed, _ = robot.solve_from([0, 1], (-0.3, 0.1), max_step=[0.1, 0.2])
    assert (abs(values - [0, 1]) <= [0.1 + 1e-12, 0.2 + 1e-12]).all()
    assert missed == pytest.approx(math.dist(robot.forward(values), (-0.3, 0.1, 0)))


def test_a_start_past_a_limit_is_brought_in_and_never_by_a_jump():
    robot, start = arm('three links'), [2.9, 1, 1]
    point = robot.forward(start)
    assert not robot.outside_limits(robot.solve_from(start, point).values)
    assert 2.8 - 1e-12 <= robot.solve_from(start, point, max_step=0.1).values[0] < 2.9


def test_a_target_at_any_distance_is_reached_for():
    answer = arm('two links').solve_from([1, 1], (0, 1e300))
    assert answer.values == pytest.approx([math.pi / 2, 0], abs=1e-4) and answer[1] == 1e300


@pytest.mark.parametrize(
    ('bad', 'error'),
    [
        *[({'pose': q}, InvalidArmError) for q in ([0], [0] * 3, [0, math.nan], None, 'ab')],
        *[({'point': p}, InvalidTargetError) for p in ((math.inf, 0), (1,), None)],
        *[({'max_step': s}, InvalidTargetError) for s in (-1, math.nan, [1] * 3, [], 'a')],
        ({'tool_angle': math.nan}, InvalidTargetError),
        ({'orientation': (0, 0, 0, 0)}, InvalidTargetError),
        ({'tool_angle': 0, 'orientation': (0, 0, 0, 1)}, InvalidTargetError),
    ],
)
def test_bad_arguments_are_refused(bad, error):
    with pytest.raises(error):
        arm('two links').solve_from(**{'pose': [0, 1], 'point': (0.3, 0.1), **bad})


def test_a_robot_that_has_answered_can_be_shared_by_threads_and_pickled():
    robot = arm('hobby')

    def answer(pair, robot=robot):
        return robot.solve_from(pair[0], robot.forward(pair[1])).values.tolist()

    with ThreadPoolExecutor(4) as pool:
        shared = list(pool.map(answer, pairs(robot)))
    copy = pickle.loads(pickle.dumps(robot))
    assert shared == [answer(pair, copy) for pair in pairs(robot)]
