"""The arm is stopped from where it is, also behind a slow controller or lagging servos."""

import math

import numpy as np
import pytest
from drive_rig import LENGTHS, STEP, Rig
from oracles import tip

from planar_arm_ik import Circle, Scene

FAR, OTHER = (-1.0, 1.7), (1.2, -1.4)


@pytest.fixture
def rig():
    return Rig(halts=True)


def top_speed(rig):
    return abs(np.diff(rig.trace, axis=0)).max() / STEP


def stays(rig):
    ended = rig.pose
    rig.run(1)
    return abs(rig.pose - ended).max() < 1e-4


def is_at(rig, point):
    return math.dist(tip(LENGTHS, rig.pose), point) < 1e-2


@pytest.mark.slow
@pytest.mark.parametrize('scale', [0.2, 0.5, 0.9])
def test_a_slow_controller_is_waited_for(rig, scale):
    rig.scale = scale
    assert rig.finish(rig.go(0.8, 1.8)) == 'arrived' and is_at(rig, (0.8, 1.8))
    assert len(rig.commands) == 1 and not rig.warnings


@pytest.mark.slow
@pytest.mark.parametrize('scale', [0.3, 0.5, 0.9])
@pytest.mark.parametrize('after', [0.46, 0.7, 1.5])
def test_a_cancel_behind_a_slow_controller_makes_no_jump(rig, scale, after):
    rig.scale, order = scale, rig.go(*FAR)
    rig.run(after)
    rig.driver.cancel(order)
    assert rig.finish(order) == 'cancelled' and stays(rig) and top_speed(rig) < 1.2 * scale


def test_a_new_goal_behind_a_controller_that_slows_down_partway_makes_no_jump(rig):
    rig.go(*FAR)
    rig.run(0.6)
    rig.scale = 0.5
    rig.run(0.4)
    assert rig.finish(rig.go(*OTHER)) == 'arrived' and is_at(rig, OTHER) and top_speed(rig) < 1.01


@pytest.mark.parametrize('after', [0.0, 0.6])
def test_a_controller_that_is_scaled_to_zero_does_not_resume_a_goal_that_was_given_up(rig, after):
    order = rig.go(*FAR)
    rig.run(after)
    rig.scale = 0.0
    assert rig.finish(order) == ('halted' if after else 'failed')
    rig.scale = 1.0
    assert stays(rig) and top_speed(rig) < 1.01


def test_an_arm_that_leaves_its_path_is_at_rest_when_its_goal_ends(rig):
    order = rig.go(*FAR)
    rig.run(0.5)
    rig.error = lambda: np.array([0, 0.3, 0]) * (len(rig.commands) == 1)
    assert rig.finish(order) == 'halted' and 'left its path' in order.message
    assert stays(rig) and not is_at(rig, FAR)
    assert rig.finish(rig.go(*OTHER)) == 'arrived'


def test_an_arm_that_is_lost_from_sight_is_braked_on_its_path(rig):
    order = rig.go(*FAR, speed=0.1)
    rig.run(1)
    rig.publishing = False
    assert rig.finish(order) == 'halted'
    rig.run(1)
    assert stays(rig) and not is_at(rig, FAR)
    rig.assert_smooth()


def test_after_a_reset_of_the_clock_the_arm_is_held_where_it_is_seen(rig):
    order = rig.go(*FAR)
    rig.run(0.6)
    rig.halt()
    rig.time, rig.active, rig.pose = 0.0, True, np.zeros(3)
    rig.driver.clock_was_reset()
    rig.run(0.5)
    assert order.ending.value == 'halted' and not rig.commands[1].motion.positions.any()


@pytest.mark.parametrize('speed', [0.001, 0.01, 0.1])
def test_a_slow_goal_is_braked_at_the_arms_own_limits(rig, speed):
    order = rig.go(*FAR, speed=speed)
    rig.run(2)
    rig.driver.cancel(order)
    began = rig.wall
    assert rig.finish(order) == 'cancelled' and rig.wall - began < 0.6 and stays(rig)


@pytest.mark.parametrize(('lag', 'softness', 'speed'), [(0.2, 0, 1), (0.24, 0, 0.03), (0, 0.08, 1)])
def test_a_lagging_arm_has_come_to_rest_when_its_cancel_ends(rig, lag, softness, speed):
    rig.lag, rig.softness, order = lag, softness, rig.go(*FAR, speed=speed)
    rig.run(1.2 / math.sqrt(speed))
    rig.driver.cancel(order)
    assert rig.finish(order) == 'cancelled' and stays(rig)
    rig.assert_smooth()


def test_of_two_cancelled_goals_neither_ends_before_the_arm_is_at_rest(rig):
    old = rig.go(*FAR)
    rig.run(0.6)
    rig.search_time, new = 3, rig.go(*OTHER)
    rig.driver.cancel(old)
    rig.driver.cancel(new)
    assert rig.finish(old) == 'cancelled' and stays(rig) and rig.finish(new) == 'cancelled'


def test_lagging_servos_are_not_taken_for_a_slow_controller_in_a_stream_of_goals():
    crisp, soft = Rig(), Rig()
    soft.softness = 0.12
    for rig in crisp, soft:
        for step in range(15):
            rig.go(-1 + 1e-4 * step, 1.7, streamed=True)
            rig.run(0.1)
    assert soft.commands[-1].end == pytest.approx(crisp.commands[-1].end, abs=0.05)
    soft.assert_smooth()


def test_a_goal_whose_arm_could_not_stop_short_of_a_new_obstacle_does_not_succeed(rig):
    order = rig.go(*FAR)
    rig.run(0.8)
    ahead = tip(LENGTHS, rig.commands[0].motion.at(rig.time - rig.commands[0].start + 0.2)[0])
    rig.driver.scene = Scene([Circle(ahead, 0.03, 'hand')])
    rig.run(0.2)
    rig.driver.scene = Scene()
    assert rig.finish(order) == 'halted' and 'too late' in order.message and stays(rig)
