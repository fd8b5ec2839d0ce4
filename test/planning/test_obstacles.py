"""Motions among obstacles, checked with shapely on the cubics that a controller draws."""

import math
from itertools import count

import numpy as np
import public_robots
import pytest
from motions import assert_drivable, assert_within_limits, on_cubics, random_pose, turret_arm
from obstacle_problems import Problem, box, clutter, collides, constricted, corridor
from oracles import apart
from urdf_samples import SCARA, UPRIGHT

from planar_arm_ik import (
    Arm,
    Circle,
    CollisionError,
    InvalidSceneError,
    Polygon,
    Robot,
    Scene,
    SearchCancelledError,
    WayNotFoundError,
    follow,
    load_urdf,
    plan,
    plan_from,
)
from planar_arm_ik.planning import replanning as steering
from planar_arm_ik.planning.timing.time_scaling import Limits

ARM = Arm([1, 0.8, 0.5])
POST = Scene([Circle((1.5, 1.0), 0.15, 'post')], link_radius=0.03, self_collision=True)
#: No test may depend on the machine's speed.
PATIENT = 600


def assert_free(robot, scene, motion):
    robot = Robot.from_arm(robot) if isinstance(robot, Arm) else robot
    assert not collides(Problem(robot, scene, None, None), robot.angles(on_cubics(motion))[0])
    assert scene.blocks(robot, motion) == ''


def travel(motion):
    return np.linalg.norm(np.diff(motion.positions, axis=0), axis=1).sum()


def solved(problem, **options):
    robot, scene, start, goal = problem
    motion = plan_from(robot, start, goal, scene=scene, time_limit=PATIENT, **options)
    assert_within_limits(robot, motion)
    assert_free(robot, scene, motion)
    assert (motion.positions[0] == start).all()
    assert motion.tip[-1, : len(goal)] == pytest.approx(goal, abs=1e-9 * robot.arm.max_reach)
    return motion


@pytest.mark.slow
@pytest.mark.parametrize('links', range(2, 7))
def test_a_way_through_clutter_is_found(links, seed=0):
    for number in 2 * seed, 2 * seed + 1:
        solved(clutter(links, number))


@pytest.mark.slow
@pytest.mark.parametrize('links', [10, 20])
@pytest.mark.parametrize('problem', [corridor, constricted])
def test_long_arms_thread_narrow_places(problem, links, seed=0):
    solved(problem(links), seed=seed)


def test_a_long_arm_without_limits_curls_into_a_pocket_that_faces_away(seed=0):
    pocket = Polygon(
        [(4, -1), (6, -1), (6, -0.8), (4.2, -0.8), (4.2, 0.8), (6, 0.8), (6, 1), (4, 1)]
    )
    robot, scene = Robot.from_arm(Arm([0.8] * 14)), Scene([pocket], 0.05, True)
    solved(Problem(robot, scene, np.array([2.0] + [0] * 13), (4.8, 0)), seed=seed)


@pytest.mark.parametrize('scale', [1e-3, 1, 1e3])
def test_a_thin_wall_is_never_jumped(scale, seed=0):
    robot = Robot.from_arm(Arm(scale * np.array([1, 0.8, 0.5]))).with_limits([-2.8] * 3, [2.8] * 3)
    scene = Scene([box(1.2 * scale, 0, 3 * scale, 1e-7 * scale)])
    motion = solved(Problem(robot, scene, np.array([-0.5, 0, 0]), (2 * scale, scale)), seed=seed)
    tips = robot.forward(on_cubics(motion))
    assert (tips[np.flatnonzero(np.diff(np.sign(tips[:, 1]))), 0] < 1.21 * scale).all()


def test_the_same_problem_gives_the_same_trajectory():
    problem = clutter(4, 0)
    first, again, other = (solved(problem, seed=seed) for seed in (0, 0, 1))
    assert np.array_equal(first.positions, again.positions)
    assert np.array_equal(first.times, again.times)
    assert first.duration != other.duration


def test_a_motion_that_is_clear_anyway_is_not_changed():
    for route in 'tip', 'joint', 'line':
        plain = plan(ARM, (2, -0.5), (0, -2), route=route)
        among = plan(ARM, (2, -0.5), (0, -2), route=route, scene=POST)
        assert np.array_equal(plain.positions, among.positions)


@pytest.mark.parametrize('number', [3, 8, 26])
def test_a_free_tip_route_is_pulled_tight_where_the_joint_line_is_blocked(number):
    robot, scene, start, goal = problem = clutter(2, number)
    straight = plan_from(robot, start, goal)
    assert_free(robot, scene, straight)
    assert travel(solved(problem)) < 0.7 * travel(straight)


def test_a_free_tip_route_keeps_its_tool_angle_where_the_joint_line_is_blocked():
    ends, level = ((1.5, -1), (1.5, 1)), {'tool_angle': 0.0}
    scene = Scene([Circle((1.9, 0), 0.2)])
    assert scene.blocks(ARM, plan(ARM, *ends, route='joint', **level))
    among = plan(ARM, *ends, scene=scene, **level)
    assert np.array_equal(among.positions, plan(ARM, *ends, **level).positions)


def test_the_other_branch_is_tried_before_any_other_pose():
    elbow = ARM.joint_positions(ARM.solve(1, 0).a)[2]
    motion = plan(ARM, (1.6, 0), (1, 0), scene=Scene([Circle(elbow, 0.02)]))
    assert motion.branch == 'b'


def test_a_detour_is_short_and_does_not_stop_at_its_corners():
    motion = plan(ARM, (2.2, 0), (0, 2.2), scene=POST, time_limit=PATIENT)
    assert_free(ARM, POST, motion)
    assert np.linalg.norm(motion.velocities[1:-1], axis=1).min() > 0.05
    assert travel(motion) < 4.5


@pytest.mark.parametrize('branch', 'ab')
def test_a_detour_ends_on_the_branch_that_was_asked_for(branch):
    motion = plan(ARM, (2.2, 0), (0, 2.2), 'a', branch, scene=POST, time_limit=PATIENT)
    assert_free(ARM, POST, motion)
    assert motion.branch == branch
    assert apart(motion.positions[-1], getattr(ARM.solve(0, 2.2), branch)) < 1e-9


@pytest.mark.parametrize('tool', [{}, {'tool_angle': 0.3}], ids=str)
def test_any_free_pose_will_do_where_both_branches_collide(tool, seed=0):
    robot = Robot.from_arm(Arm([0.5] * 5))
    both = robot.solve((1.3, 0), **tool)[:2]
    scene = Scene([Circle(robot.joint_points(pose)[2, :2], 0.05) for pose in both])
    motion = solved(Problem(robot, scene, np.array([3.0, 0, 0, 0, 0]), (1.3, 0)), seed=seed, **tool)
    assert motion.branch is None
    assert not tool or robot.tool_angle(motion.positions[-1]) == pytest.approx(0.3, abs=1e-9)
    with pytest.raises(CollisionError, match='at the goal'):
        plan_from(robot, motion.positions[0], (1.3, 0), 'a', scene=scene, **tool)
    assert plan_from(robot, motion.positions[-1], (1.3, 0), scene=scene, **tool).duration == 0


@pytest.mark.parametrize('room', [1e-3, 1e-5])
def test_both_ends_may_all_but_touch_something(room, seed=0):
    scene = Scene([Circle((1.5, 0.1 + room), 0.1), Circle((1.5, 1.1 + room), 0.1)])
    solved(Problem(Robot.from_arm(ARM), scene, np.zeros(3), (1.5, 1.0)), seed=seed)


def test_joints_with_several_turns_end_in_the_turn_that_can_be_reached():
    robot = Robot.from_arm(Arm([1, 0.6])).with_limits([-20, -20], [20, 20])
    scene = Scene([Circle((0.5, 0), 0.1)])  # the first link has to go the long way round
    start = np.array([0.5 + 2 * math.tau, 1 - 2 * math.tau])
    motion = solved(Problem(robot, scene, start, (1, -1)), route='joint')
    assert 4 < motion.positions[-1, 0] - start[0] < math.tau


def test_a_scara_goes_round_a_column_at_any_height(seed=0):
    robot, scene = load_urdf(SCARA), Scene([Circle((0.6, 0), 0.05)], 0.02)
    start = robot.solve((0.5, -0.4, 0.3)).a
    motion = solved(Problem(robot, scene, start, (0.5, 0.4, 0.1)), tool_angle=2.0, seed=seed)
    assert robot.tool_angle(motion.positions[-1]) == pytest.approx(2.0)
    assert (np.diff(motion.tip[:, 2]) < 1e-9).all()


def test_an_upright_arm_goes_over_the_top_to_miss_the_floor():
    robot = load_urdf(UPRIGHT)
    motion = plan(robot, (1.5, 0.2, 1), (-1.3, 0.2, 1), scene=Scene(floor=0.8), time_limit=PATIENT)
    assert robot.joint_points(on_cubics(motion))[..., 2].min() > 0.8


def assert_keeps_off_the_floor_and_itself(robot, rng, problems):
    reach = robot.arm.max_reach
    floor = robot.joint_points(robot.home)[0, 2] - 0.3 * reach
    scene = Scene(link_radius=0.02 * reach, self_collision=True, floor=floor)
    for number in range(problems):
        # A free line between two random poses shows that there is a way.
        lines = (np.linspace(*(random_pose(robot, rng) for _ in 'ab')) for _ in count())
        line = next(line for line in lines if scene.clearance(robot, line).min() > 0.03 * reach)
        angle = robot.tool_angle(line[-1]) if number % 2 and robot.tool_angle_name else None
        goal = robot.forward(line[-1])
        motion = plan_from(robot, line[0], goal, scene=scene, tool_angle=angle, time_limit=PATIENT)
        assert_within_limits(robot, motion)
        assert_free(robot, scene, motion)
        assert robot.joint_points(on_cubics(motion))[:, 1:, 2].min() > floor + 0.02 * reach
        assert motion.tip[-1] == pytest.approx(goal, abs=2 * robot.tolerance)
        assert angle is None or apart(robot.tool_angle(motion.positions[-1:]), angle) < 1e-4


@pytest.mark.parametrize(
    'shape', [{'links': 4, 'roll': 0.01}, {'links': 2, 'axis': '1 0 0'}], ids=str
)
def test_turret_arms_keep_off_the_floor_and_themselves(shape, seed=0):
    assert_keeps_off_the_floor_and_itself(turret_arm(**shape), np.random.default_rng(seed), 8)


@pytest.mark.slow
@pytest.mark.parametrize('name', ['so101', 'wx200', 'zx120', 'solo12'])
def test_public_turret_arms_do_too(name, seed=0):
    assert_keeps_off_the_floor_and_itself(public_robots.load(name), np.random.default_rng(seed), 4)


@pytest.mark.parametrize(
    ('pose', 'goal', 'link', 'obstacle', 'where'),
    [
        ([0.59, 0, 0], (2, 0), 2, 'post', 'start'),
        ([0, 2.7, 2.6], (2, 0), 3, 'link 1', 'start'),
        ([0, 0, 0], (1.5, 1.0), 3, 'post', 'goal'),
        ([0, 0, 0], (1.5, 1.17), 3, 'post', 'goal'),
    ],
)
def test_an_end_in_collision_is_refused_without_a_search(pose, goal, link, obstacle, where):
    with pytest.raises(
        CollisionError, match=f'link {link} .* meets {obstacle} at the {where}$'
    ) as e:
        plan_from(ARM, pose, goal, scene=POST, time_limit=PATIENT)
    assert (e.value.link, e.value.obstacle) == (link, obstacle)


def test_a_goal_under_the_floor_is_refused():
    with pytest.raises(CollisionError, match=r'link 3 .* meets the floor at the goal'):
        plan(turret_arm(), (0.3, 0, 0.3), (0.3, 0, -0.05), scene=Scene(floor=0), time_limit=PATIENT)


def test_a_blocked_line_says_where():
    with pytest.raises(
        CollisionError, match=r'meets post on the line, with the tip at \(1\.5, 0\.'
    ):
        follow(ARM, [(1.5, -0.5), (1.5, 1.5)], scene=POST)


def test_a_held_joint_that_is_elsewhere_is_refused():
    robot = turret_arm(links=4, hold={'j0': -0.5})
    with pytest.raises(InvalidSceneError, match=r"'j0' is at 0 but held at -0\.5"):
        plan_from(robot, np.zeros(5), robot.forward(robot.home), scene=Scene(floor=0))


FENCED = Scene([Circle((0, 0.5), 0.1), Circle((0, -0.5), 0.1)])  # link 1 can't get past these


def test_a_search_that_runs_out_of_time_says_not_found():
    with pytest.raises(WayNotFoundError, match=r'not found in 0\.2 s, but may exist'):
        plan(ARM, (2.2, 0), (-2.2, 0), scene=FENCED, time_limit=0.2)


def test_a_goal_with_no_free_pose_names_the_link_and_says_not_found():
    with pytest.raises(CollisionError, match=r'link \d .* meets wall.*not found in 0\.2 s') as e:
        plan(ARM, (0, 2), (2, 0), scene=Scene([box(1.5, -3, 1.6, 3, 'wall')]), time_limit=0.2)
    assert isinstance(e.value, WayNotFoundError)


def test_a_search_can_be_abandoned():
    calls = count()
    with pytest.raises(SearchCancelledError):
        plan(
            ARM,
            (2.2, 0),
            (-2.2, 0),
            scene=FENCED,
            time_limit=PATIENT,
            cancelled=lambda: next(calls) > 50,
        )
    assert next(calls) == 52


def test_redirected_and_braked_motions_stay_free(seed=0):
    rng, (robot, scene, start, goal) = np.random.default_rng(seed), clutter(3, seed)
    limits, options = Limits.of(robot, 1, 4), {'scene': scene, 'time_limit': PATIENT}
    motion = plan_from(robot, start, goal, **options)
    for goal in [robot.forward(start), motion.tip[-1]] * 2:
        now = rng.uniform(0, motion.duration)
        braked = steering.brake(robot, motion, now, 0.1, limits)[1]
        motion = steering.redirect(robot, motion, now, 0.1, goal, 'any', limits, **options)[1]
        for changed in braked, motion:
            assert_drivable(changed, from_rest=False)
            assert_free(robot, scene, changed)


def test_a_redirection_that_cannot_stop_in_time_says_so():
    robot = Robot.from_arm(ARM)
    motion = plan_from(robot, [0, 0, 0], (0, 2.3), route='joint')
    ahead = motion.at(1.0)[0][0] + 0.15
    scene = Scene([Circle((2 * math.cos(ahead), 2 * math.sin(ahead)), 0.01)])
    with pytest.raises(CollisionError, match='cannot stop in time'):
        steering.redirect(robot, motion, 1.0, 0.1, (2, 0), 'a', Limits.of(robot, 1, 4), scene=scene)
