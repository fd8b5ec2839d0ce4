"""No goal is lost without a word, whatever the arm, its clock and the scene do."""

import math

import numpy as np
import public_robots
import pytest
from drive_rig import LENGTHS, Rig
from oracles import apart, tip
from shapely import LineString, Point

from planar_arm_ik import Circle, Scene
from planar_arm_ik.control.goals import Rules
from planar_arm_ik.control.inbox import Inbox

FAR, OTHER = (0.0, 2.0), (1.2, -1.4)
NEAR = 2 * math.cos(0.05), 2 * math.sin(0.05)  # well within the tracking tolerance


@pytest.fixture
def rig():
    return Rig()


def is_at(rig, point):
    return math.dist(tip(LENGTHS, rig.pose), point) < 1e-8


def under_way(rig, point=FAR, seconds=0.6, **options):
    order = rig.go(*point, **options)
    rig.run(seconds)
    assert rig.driver.activity == 'moving'
    return order


def said(rig, text):
    return any(text in warning for warning in rig.warnings)


@pytest.mark.parametrize('goal', [FAR, NEAR])
def test_arrival_is_reported_once_the_measured_arm_is_there(rig, goal):
    order = rig.go(*goal)
    assert rig.finish(order) == 'arrived' and is_at(rig, goal)
    assert len(rig.commands) == 1 and not rig.warnings
    assert rig.news == [order.message] and 'arrived' in order.message


def test_an_arm_that_is_there_already_gets_no_command(rig):
    assert rig.finish(rig.go(2, 0)) == 'arrived' and not rig.commands


@pytest.mark.parametrize('goal', [FAR, NEAR])
def test_a_controller_that_comes_late_gets_the_trajectory_again(rig, goal):
    rig.active, order = False, rig.go(*goal)
    rig.run(3)
    assert 'not started' in rig.driver.problem and len(rig.commands) >= 3
    assert order.progress == 0 and not rig.news
    rig.active = True
    assert rig.finish(order) == 'arrived' and is_at(rig, goal) and not rig.driver.problem
    rig.assert_smooth()


def test_sending_again_ends_at_the_goal_timeout(rig):
    rig.active, order = False, rig.go(*FAR)
    assert rig.finish(order) == 'failed' and 10 < rig.wall < 11.5
    count, rig.active = len(rig.commands), True
    rig.run(3)
    assert len(rig.commands) == count and 'did not start' in rig.driver.problem


@pytest.mark.slow
@pytest.mark.parametrize('late', [0.3, 0.4, 0.5, 0.6])
def test_a_controller_that_comes_in_the_middle_of_a_stream_does_not_jump(rig, late):
    for step in range(15):
        rig.active, last = step >= 10 * late, rig.go(0.01 * step, 2, streamed=True)
        rig.run(0.1)
    assert rig.finish(last) == 'arrived' and abs(np.diff(rig.trace, axis=0)).max() < 0.05


def test_a_stream_of_goals_does_not_hide_a_dead_controller(rig):
    rig.active = False
    for step in range(30):
        rig.go(0.01 * step, 2, streamed=True)
        rig.run(0.1)
        assert step < 10 or 'not started' in rig.driver.problem


@pytest.mark.parametrize(
    ('goal', 'speed', 'share'), [(FAR, 1, 0.1), (FAR, 1, 0.95), (NEAR, 1, 0.3), (FAR, 0.05, 0.05)]
)
def test_an_arm_that_stops_partway_is_not_restarted(rig, goal, speed, share):
    order = rig.go(*goal, speed=speed)
    rig.until(lambda: rig.pose[0] - rig.trace[0][0] > share * math.atan2(goal[1], goal[0]))
    rig.halt()
    halted_at, rig.active = rig.wall, True
    assert rig.finish(order) == 'halted' and rig.wall - halted_at < 1.5
    assert "stopped short of its goal: 'joint" in order.message and order.progress < 1
    rig.run(15)
    assert len(rig.commands) == 1 and rig.driver.problem == order.message
    assert rig.finish(rig.go(*goal)) == 'arrived' and not rig.driver.problem
    assert is_at(rig, goal)


def test_an_arm_that_leaves_its_path_is_given_up_and_its_late_arrival_is_told(rig):
    order = under_way(rig)
    rig.error = lambda: np.array([0, 0.3, 0])
    assert rig.finish(order) == 'halted' and 'left its path' in order.message
    rig.error = lambda: 0.0
    rig.until(lambda: not rig.driver.problem)
    assert len(rig.commands) == 1 and 'after all' in rig.news[-1]


def test_noise_and_lag_are_no_fault(rig):
    rng = np.random.default_rng(1)
    rig.error, rig.lag = lambda: rng.uniform(-0.002, 0.002, 3), 0.2
    for goal in FAR, OTHER, NEAR:
        assert rig.finish(rig.go(*goal)) == 'arrived' and is_at(rig, goal)
    assert not rig.warnings and len(rig.commands) == 3


@pytest.mark.parametrize(('tolerance', 'ending'), [(0.01, 'halted'), (0.04, 'arrived')])
def test_a_joint_that_sags_has_arrived_only_within_the_goal_tolerance(rig, tolerance, ending):
    rig.driver.rules, order = Rules(goal_tolerance=tolerance), under_way(rig)
    rig.error = lambda: np.array([0, 0.03, 0])
    assert rig.finish(order) == ending


def test_an_arm_that_swings_through_its_goal_for_ever_has_not_arrived(rig):
    order = under_way(rig)
    rig.error = lambda: 0.1 * math.sin(9 * rig.time)
    assert rig.finish(order) == 'halted' and 'did not settle' in order.message


@pytest.mark.slow
def test_a_pause_of_any_length_is_told_and_costs_no_goal(rig):
    order, rig.ticking = under_way(rig), False
    rig.run(30)
    assert 'clock stands still' in rig.driver.problem and not order.ending
    newer = rig.go(*OTHER)
    rig.run(30)
    rig.ticking = True
    assert rig.finish(newer) == 'arrived' and is_at(rig, OTHER) and not rig.driver.problem
    rig.assert_smooth()


@pytest.mark.slow
@pytest.mark.parametrize(('after', 'ending'), [(0, 'arrived'), (0.1, 'arrived'), (0.6, 'halted')])
def test_a_clock_reset_keeps_a_goal_only_if_the_arm_had_not_begun_it(rig, after, ending):
    order = rig.go(*FAR)
    rig.run(after)
    rig.halt()
    rig.time, rig.active = 0.0, True
    rig.driver.clock_was_reset()
    assert rig.finish(order) == ending and said(rig, 'clock was reset') == (ending == 'halted')
    assert rig.finish(rig.go(*OTHER)) == 'arrived' and is_at(rig, OTHER)


@pytest.mark.parametrize(('gap', 'ending'), [(3, 'arrived'), (12, 'halted')])
def test_a_gap_in_the_joint_states_is_told_and_bridged_up_to_the_timeout(rig, gap, ending):
    order, rig.publishing = under_way(rig), False
    rig.run(gap)
    rig.publishing = True
    assert rig.finish(order) == ending and said(rig, 'stale') and len(rig.commands) == 1


def test_a_goal_without_joint_states_is_dropped_with_the_cause(rig):
    rig.publishing = False
    rig.run(1)
    order = rig.go(*FAR)
    assert rig.finish(order) == 'dropped' and 'stale' in order.message and not rig.commands


def test_a_refused_goal_leaves_the_motion_alone_and_its_warning_stands(rig):
    old, new = under_way(rig), rig.go(5, 0)
    assert (rig.finish(new), rig.finish(old)) == ('failed', 'arrived')
    assert 'unreachable' in rig.driver.problem and len(rig.commands) == 1


@pytest.mark.parametrize(('search_time', 'speed'), [(0, 1), (0, 0.3), (3, 1)])
def test_a_new_goal_replaces_the_old_without_a_jump(rig, search_time, speed):
    old = under_way(rig)
    rig.search_time, new = search_time, rig.go(*OTHER, speed=speed)
    assert rig.finish(old) == 'replaced' and rig.wall < 2
    assert rig.finish(new) == 'arrived' and is_at(rig, OTHER) and not rig.warnings
    rig.assert_smooth()


def test_the_speed_scale_stretches_time_and_progress_only_grows():
    full, half = Rig(), Rig()
    full.finish(full.go(*FAR))
    order, seen = half.go(*FAR, speed=0.5), []
    half.until(lambda: seen.append(order.progress) or order.ending)
    assert half.commands[0].motion.duration == pytest.approx(2 * full.commands[0].motion.duration)
    assert seen == sorted(seen) and len(set(seen)) > 20 and seen[-1] == 1


@pytest.mark.parametrize('after', [0, 0.1, 0.3, 1.0])
def test_a_cancel_brakes_within_the_limits_and_ends_at_rest(rig, after):
    order = rig.go(*FAR)
    rig.run(after)
    before = rig.pose
    rig.driver.cancel(order)
    assert rig.finish(order) == 'cancelled'
    ended = rig.pose
    rig.run(2)
    assert (rig.pose == ended).all() and abs(ended - before).max() < 0.3 and not rig.warnings
    rig.assert_smooth()


def test_cancelling_a_goal_that_is_still_planned_for_stops_the_arm_too(rig):
    old = under_way(rig)
    rig.search_time, new = 3, rig.go(*OTHER)
    rig.run(0.2)
    rig.driver.cancel(new)
    assert (rig.finish(old), rig.finish(new)) == ('replaced', 'cancelled')
    rig.run(5)
    assert len(rig.commands) == 2 and not is_at(rig, FAR)


def test_a_stream_faster_than_the_search_still_moves_the_arm(rig):
    rig.search_time = 0.3
    for step in range(10):
        last = rig.go(0.01 * step, 2, streamed=True)
        rig.run(0.1)
    assert rig.commands and rig.finish(last) == 'arrived'


def test_an_arm_that_is_moved_during_a_long_search_gets_a_plan_from_where_it_is(rig):
    rig.search_time, order = 2, rig.go(*FAR)
    rig.run(1)
    rig.pose = moved = rig.pose + 0.3
    assert rig.finish(order) == 'arrived'
    assert [list(command.motion.positions[0]) for command in rig.commands] == [list(moved)]


def nearest_approach(rig, centre):
    angles = np.cumsum(rig.trace, axis=1)
    pivots = np.cumsum(np.array(LENGTHS) * np.exp(1j * angles), axis=1)
    chains = (LineString([(0, 0), *((p.real, p.imag) for p in row)]) for row in pivots)
    return min(chain.distance(Point(centre)) for chain in chains)


@pytest.mark.parametrize(('search_time', 'after'), [(0, 0.2), (3, 3.2), (3, 1)])
def test_an_obstacle_that_appears_in_the_way_is_gone_round(rig, search_time, after):
    centre = (0.9, 1.3)
    rig.search_time, order = search_time, rig.go(-1, 1.8)
    rig.run(after)
    rig.driver.scene = Scene([Circle(centre, 0.4, 'post')])
    assert rig.finish(order) == 'arrived' and is_at(rig, (-1, 1.8)) and not rig.driver.problem
    assert nearest_approach(rig, centre) >= 0.4 and said(rig, 'post') == (after > search_time)
    rig.assert_smooth()


def test_an_obstacle_on_the_goal_stops_the_arm_and_one_elsewhere_does_not(rig):
    order = under_way(rig, seconds=0.3)
    rig.driver.scene = Scene([Circle((-1, -1), 0.2)])
    rig.run(0.2)
    assert len(rig.commands) == 1
    rig.driver.scene = Scene([Circle(FAR, 0.2, 'crate')])
    assert rig.finish(order) == 'failed' and 'crate' in order.message
    assert len(rig.commands) == 2 and nearest_approach(rig, FAR) > 0.2


@pytest.mark.parametrize(('seconds', 'ending'), [(3, 'arrived'), (12, 'dropped')])
def test_a_scene_that_cannot_be_read_holds_the_arm_until_it_can(rig, seconds, ending):
    order = under_way(rig)
    rig.driver.scene = 'marker 7 is a mesh'
    rig.run(seconds)
    assert len(rig.commands) == 2 and rig.driver.problem == 'marker 7 is a mesh'
    rig.driver.scene = Scene()
    assert rig.finish(order) == ending


@pytest.mark.slow
@pytest.mark.parametrize('seed', range(4))
def test_every_order_ends_and_the_arm_never_jumps_whatever_happens(rig, seed):
    rng, orders = np.random.default_rng(seed), []
    for _ in range(40):
        event = rng.choice(['goal', 'goal', 'goal', 'cancel', 'scene', 'blind', 'slow'])
        if event == 'goal':
            speed, streamed = rng.choice([0.5, 1, 1]), rng.random() < 0.5
            orders.append(rig.go(*rng.uniform(-2, 2, 2), speed=speed, streamed=streamed))
        elif event == 'cancel' and orders:
            rig.driver.cancel(orders[-rng.integers(1, min(len(orders), 2) + 1)])
        rig.driver.scene = 'unreadable' if event == 'scene' else Scene()
        rig.publishing = event != 'blind' or rig.driver.activity == 'idle'
        rig.search_time = 1.5 * (event == 'slow')
        rig.run(rng.choice([0.02, 0.1, 0.4, 1.0]))
    rig.driver.scene, rig.publishing = Scene(), True
    rig.until(lambda: rig.driver.activity == 'idle')
    assert {order.ending.value for order in orders} <= {
        'arrived',
        'replaced',
        'cancelled',
        'failed',
    }
    rig.assert_smooth()


@pytest.mark.slow
@pytest.mark.parametrize('name', public_robots.ROBOTS)
def test_a_public_robot_is_driven_to_a_pose_that_the_ik_node_would_publish(name):
    robot, rng = public_robots.load(name, keep_limits=True), np.random.default_rng(0)
    rig = Rig(robot)
    inbox = Inbox(robot, lambda: rig.wall)
    lower, upper = np.clip([(j.lower, j.upper) for j in robot.joints], -3, 3).T
    for whole in False, bool(robot.tool_angle_name):
        drawn = rng.uniform(lower, upper)
        drawn[list(robot.held)] = list(robot.held.values())
        orientation = robot.orientation(drawn) if whole else None
        solution = robot.solve(robot.forward(drawn), orientation=orientation)
        answers = [q for q in (solution.a, solution.b) if np.isfinite(q).all()]
        inbox.hear_target(solution.tip, orientation if whole else np.zeros(4), rig.time)
        inbox.hear_branch('a', answers[0], rig.time)
        inbox.look()
        order = rig.go(*inbox.goal.point, orientation=inbox.goal.orientation)
        assert rig.finish(order) == 'arrived', order.message
        assert apart(answers, rig.pose).min() < 1e-6 and not robot.outside_limits(rig.pose)
