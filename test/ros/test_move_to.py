"""The move_to action, over real DDS."""

import math
import shutil
import signal

import numpy as np
import pytest
from oracles import ROOT, apart, tip
from ros_arms import NAMES, PLANNER, IdealArm, MujocoArm, mover, start_planner
from ros_harness import LENGTHS, pose, until
from shapely import LineString, Point

from planar_arm_ik import Arm, Robot
from planar_arm_ik.description.urdf.writer import write_urdf
from planar_arm_ik.planning.trajectory import interpolate

ARM = Arm(LENGTHS)
START = ARM.solve(2, 0).a


@pytest.fixture
def arm(graph):
    return IdealArm(graph, START)


def distance_from_line(points):
    line = LineString([points[0], points[-1]])
    return max(line.distance(Point(point)) for point in points)


def test_a_goal_succeeds_on_its_branch_by_its_route_and_at_its_speed(graph, arm):
    start_planner(graph)
    move = mover(graph)
    goal = move(1, 0.5, branch='b', route='joint', speed_scale=0.5)
    result = goal.ends('SUCCEEDED', 'arrived at (1, 0.5, 0)')
    assert result.joint_names == NAMES and list(result.positions) == list(arm.pose)
    assert apart(arm.pose, ARM.solve(1, 0.5).b) < 1e-9
    _, positions, velocities = arm.commands[-1]
    assert np.linalg.matrix_rank(positions - START, tol=1e-9) == 1
    assert abs(velocities).max() == pytest.approx(1.5, rel=0.02)
    progress = [feedback.progress for feedback in goal.feedback]
    assert progress == sorted(progress) and any(0 < share < 1 for share in progress)
    assert max(feedback.time_remaining for feedback in goal.feedback) > 0

    move(0.2, 1.1, route='line').ends('SUCCEEDED')
    assert distance_from_line([tip(LENGTHS, q) for q in arm.commands[-1][1]]) < 1e-3

    assert graph.set_parameter(PLANNER, 'route', 'joint').successful
    assert not graph.set_parameter(PLANNER, 'route', 'scenic').successful
    move(-0.5, 1.5, 0.15).ends('SUCCEEDED', "0.15 m off the arm's plane")
    positions = arm.commands[-1][1]
    assert np.linalg.matrix_rank(positions - positions[0], tol=1e-9) == 1


def test_a_bad_goal_is_aborted_with_its_cause_and_disturbs_no_motion(graph, arm):
    start_planner(graph, max_plane_distance=0.01, orientation='match')
    move, unturned = mover(graph), pose(0, 2)
    unturned.pose.orientation.w = 0.0
    good = move(1, 1)
    arm.wait_for_motion()
    arm.ticking, count = False, len(arm.commands)
    for target, fields, cause in [
        (pose(5, 0), {}, 'unreachable'),
        (pose(math.nan, 0), {}, 'finite'),
        (pose(1, 1, 0.15), {}, 'max_plane_distance'),
        (pose(1, 1, frame='nowhere'), {}, "'nowhere'"),
        (pose(-2.2, 0), {}, 'angle'),
        (unturned, {}, 'no rotation'),
        (pose(1, 1), {'branch': 'c'}, 'branch cannot be'),
        (pose(1, 1), {'route': 'lin'}, "did you mean 'line'"),
        (pose(1, 1), {'speed_scale': 1.5}, 'speed_scale'),
        (pose(1, 1), {'speed_scale': math.nan}, 'speed_scale'),
    ]:
        assert 'clamp' not in move(target, **fields).ends('ABORTED', cause).message
    arm.ticking = True
    good.ends('SUCCEEDED')
    assert len(arm.commands) == count and apart([arm.pose.sum()], [0]) < 1e-9


def test_a_goal_is_cancelled_replaced_or_halted_and_told_which(graph, arm):
    planner = start_planner(graph, max_velocity=1.0, max_acceleration=2.0)
    move = mover(graph)
    goal = move(-1.9, 0.5)
    arm.wait_for_motion(0.3)
    goal.cancel()
    assert list(goal.ends('CANCELED').positions) == pytest.approx(arm.commands[-1][1][-1])
    old, (times, positions, velocities) = arm.commands[-2:]
    assert positions[0] == pytest.approx(interpolate(*old, times[0])[0], abs=1e-6)
    assert abs(np.diff(velocities, axis=0) / np.diff(times)[:, None]).max() <= 2.001
    assert times[-1] - times[0] < 0.8 and not velocities[-1].any()

    first = move(-1.9, 0.5)
    arm.wait_for_motion()
    second = move(0.5, 1.9)
    first.ends('ABORTED', 'replaced by a newer one')
    second.ends('SUCCEEDED')

    halted = move(2, 0)
    arm.wait_for_motion()
    arm.halt()
    halted.ends('ABORTED', 'stopped short of its goal')

    last = move(-1.9, 0.5)
    arm.wait_for_motion()
    count = len(arm.commands)
    planner.popen.send_signal(signal.SIGINT)
    last.ends('ABORTED', 'the planner shut down')
    assert planner.popen.wait(30) == 0 and 'Traceback' not in planner.log
    until(lambda: arm.commands[count:])
    assert math.dist(tip(LENGTHS, arm.commands[-1][1][-1]), (-1.9, 0.5)) > 0.5


def test_the_topics_and_the_action_share_the_arm(graph, arm):
    start_planner(graph, ik={'initial_target': [1.9, 0.5], 'republish_rate': 20.0})
    graph.reports(PLANNER, saying='arrived')
    move = mover(graph)
    move(1.5, 1.2).ends('SUCCEEDED')
    slow = move(-1.9, 0.5, speed_scale=0.1)
    arm.wait_for_motion()
    graph.ask(1.9, 0.5)
    slow.ends('ABORTED', 'replaced')
    until(lambda: math.dist(tip(LENGTHS, arm.pose), (1.9, 0.5)) < 1e-8)


def test_the_action_in_real_physics(graph):
    arm = MujocoArm(graph, write_urdf(Robot.from_arm(ARM)), [0.3, -0.4, 0.9])
    start_planner(graph, goal_tolerance=0.001)
    move = mover(graph)
    for target, branch in ((1, 0.5), 'a'), ((0.4, -1.9), 'b'):
        move(*target, branch=branch).ends('SUCCEEDED')
        assert math.dist(arm.place('link3', [0.5, 0, 0])[0][:2], target) < 5e-3
        assert apart(arm.pose, getattr(ARM.solve(*target), branch)) < 2e-3
    goal = move(0, 2, speed_scale=0.5)
    arm.wait_for_motion(0.3)
    goal.cancel()
    stopped = goal.ends('CANCELED').positions
    arm.wait(0.3)
    assert list(arm.pose) == pytest.approx(stopped, abs=2e-3)


def test_without_generated_interfaces_the_planner_says_so_once_and_serves_the_topics(graph, arm):
    copy = shutil.copytree(ROOT / 'planar_arm_ik', graph.folder / 'planar_arm_ik')
    shutil.copytree(ROOT / 'config', copy / 'config')
    (copy / 'action.py').touch()  # hides what colcon has generated
    graph.start(initial_target=[1.9, 0.5])
    planner = start_planner(graph, forked=False)  # Python prefers the copy, where it starts
    graph.reports(PLANNER, saying='arrived')
    assert planner.log.count('move_to is not served') == 1
