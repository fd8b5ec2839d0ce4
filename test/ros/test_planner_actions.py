"""move_joints and follow_path, and what all three actions share, over real DDS."""

import math

import numpy as np
import pytest
from action_msgs.msg import GoalStatusArray
from diagnostic_msgs.msg import DiagnosticStatus
from geometry_msgs.msg import PoseArray
from link_frames import yaw
from oracles import tip
from planar_arm_ik.action import FollowPath, MoveJoints, MoveTo
from rclpy.action import ActionClient
from rclpy.qos import QoSProfile
from ros_arms import NAMES, PLANNER, STEP, IdealArm, arrays, client, mover, start_planner
from ros_harness import LENGTHS, pose, until
from shapely import LineString, points
from visualization_msgs.msg import MarkerArray

from planar_arm_ik.planning.trajectory import interpolate
from planar_arm_ik.ros.common.arm_lock import ArmLock
from planar_arm_ik.ros.common.topics import LATCHED

BENT = [0.3, 0.4, 0.5]
LIMITS = {'joint_lower_limits': [-7.0, -2.0, -2.0], 'joint_upper_limits': [7.0, 2.0, 2.0]}


@pytest.fixture
def arm(graph):
    return IdealArm(graph, BENT)


def told(statuses, **wanted):
    def matching():
        said = [{'message': s.message, **{v.key: v.value for v in s.values}} for s in statuses[-1:]]
        return said and wanted.items() <= said[0].items() and said[0]

    return until(matching)


def test_joints_go_to_given_values_or_a_named_pose_also_from_past_a_limit(graph):
    arm = IdealArm(graph, [0.0, -2.09, 0.5])
    start_planner(graph, named_poses=['rest 0.2 -1.5 1e-1'], **LIMITS)
    move = client(graph, MoveJoints, 'move_joints')
    move(joint_names=['joint3', 'joint1'], positions=[0.7, -0.1]).ends('SUCCEEDED')
    assert list(arm.pose) == pytest.approx([-0.1, -2.0, 0.7]) and np.min(arm.trace) >= -2.09
    result = move(name='rest').ends('SUCCEEDED', "arrived at the pose 'rest'")
    assert list(result.positions) == pytest.approx([0.2, -1.5, 0.1])
    for fields, cause in [
        ({}, 'either'),
        ({'name': 'rest', 'positions': [0.0] * 3}, 'either'),
        ({'name': 'hom'}, "did you mean 'home'"),
        ({'positions': [0.0, 0.0]}, 'each of joint1, joint2, joint3'),
        ({'positions': [0.0, math.nan, 0.0]}, 'finite'),
        ({'joint_names': ['joint4'], 'positions': [0.0]}, "no joint 'joint4'"),
        ({'joint_names': ['joint1'] * 2, 'positions': [0.0, 1.0]}, 'twice'),
        ({'positions': [0.0, 2.5, 0.0]}, "'joint2' is outside its limits"),
        ({'name': 'home', 'speed_scale': 2.0}, 'speed_scale'),
    ]:
        move(**fields).ends('ABORTED', cause)
    assert len(arm.commands) == 2

    turn = move(positions=[6.5, -1.5, 0.1])  # a whole turn further is not the same place
    arm.wait_for_motion()
    turn.cancel()
    assert 0.3 < turn.ends('CANCELED').positions[0] < 6 and turn.feedback
    assert arm.commands[2][1][-1, 0] == 6.5


def test_a_goal_that_is_only_planned_is_returned_and_drawn_and_disturbs_no_motion(graph, arm):
    start_planner(graph)
    move, shown = (
        client(graph, MoveJoints, 'move_joints'),
        graph.record(MarkerArray, 'scene_markers', LATCHED),
    )
    result = move(name='home', plan_only=True).ends('SUCCEEDED', 'is planned')
    times, positions, _ = arrays(result.trajectory)
    assert result.trajectory.joint_names == NAMES and times[0] == 0 and not arm.commands
    assert list(positions[0]) == BENT and not positions[-1].any()
    (path,) = until(lambda: [m for a in shown[-1:] for m in a.markers if m.ns == 'tip_path'])
    assert (path.points[-1].x, path.points[-1].y) == pytest.approx((sum(LENGTHS), 0))

    real = move(positions=[1.0, 0.4, 0.5])
    arm.wait_for_motion(0.01)
    move(name='home', plan_only=True).ends('SUCCEEDED')
    real.ends('SUCCEEDED')
    assert len(arm.commands) == 1


def path(*corners, frame='', turns=None):
    turns = turns or [0.0] * len(corners)
    made = PoseArray(
        poses=[pose(*c, orientation=yaw(t)).pose for c, t in zip(corners, turns, strict=True)]
    )
    made.header.frame_id = frame
    return made


def test_a_path_is_checked_whole_and_followed_within_its_tolerance_and_speed(graph, arm):
    start_planner(graph, obstacles=['circle post 0 2 0.1'])
    follow, corners = client(graph, FollowPath, 'follow_path'), [(1.7, 1.2), (1.4, 1.2), (1.4, 0.9)]
    for fields, cause in [
        ({}, 'not 0'),
        ({'path': path(*corners, (3, 0))}, 'point 3'),
        ({'path': path(*corners, (math.nan, 0))}, 'finite'),
        ({'path': path(*corners, (0.5, 2), (-0.5, 2))}, 'post'),
        ({'path': path(*corners, frame='nowhere')}, "'nowhere'"),
        ({'path': path(*corners), 'tolerance': -1.0}, 'tolerance'),
        ({'path': path(*corners), 'tip_speed': math.nan}, 'tip_speed'),
    ]:
        follow(**fields).ends('ABORTED', cause)
    asked = {'path': path(*((*c, 0.2) for c in corners)), 'tolerance': 0.01, 'tip_speed': 0.8}
    planned = follow(**asked, plan_only=True).ends('SUCCEEDED', "0.2 m off the arm's plane")
    assert not arm.commands
    follow(**asked).ends('SUCCEEDED', 'under tip_speed for')
    assert arm.commands[0][1] == pytest.approx(arrays(planned.trajectory)[1])
    drawn = tip(LENGTHS, arm.trace)
    assert np.linalg.norm(np.diff(drawn, axis=0), axis=1).max() / STEP == pytest.approx(
        0.8, rel=0.02
    )
    on_path = drawn[np.linalg.norm(drawn - corners[0], axis=1).argmin() + 1 :]
    assert 1e-3 < LineString(corners).distance(points(on_path)).max() <= 0.01


def test_a_path_turns_the_tool_and_a_limit_on_jerk_holds_through_a_cancel(graph, arm):
    start_planner(graph, orientation='match', max_jerk=100.0)
    follow = client(graph, FollowPath, 'follow_path')
    follow(path=path((1.7, 1.2), (1.6, 1.2), turns=[1.0, 0.8])).ends('SUCCEEDED')
    assert [*tip(LENGTHS, arm.pose), arm.pose.sum()] == pytest.approx([1.6, 1.2, 0.8])
    goal = client(graph, MoveJoints, 'move_joints')(positions=[-5.0, 0.4, 0.5])
    arm.wait_for_motion(0.3)
    goal.cancel()
    goal.ends('CANCELED')
    for motion in arm.commands:
        poses = interpolate(*motion, np.arange(motion[0][0], motion[0][-1], 0.05))[0]
        assert 30 < abs(np.diff(poses, 3, axis=0)).max() / 0.05**3 < 101


def test_near_ends_on_the_nearest_pose_though_it_is_on_neither_branch(graph):
    arm = IdealArm(graph, start := [0.2, 1.5, -1.9])
    start_planner(graph, branch='near')
    x, y = tip(LENGTHS, start)
    for branch, step in ('', 0.02), (MoveTo.Goal.BRANCH_NEAR, 0.04):
        mover(graph)(x + step, y, branch=branch).ends('SUCCEEDED')
        assert tip(LENGTHS, arm.pose) == pytest.approx([x + step, y])
    assert abs(np.array(arm.trace) - start).max() < 0.1


def test_an_unfilled_goal_is_refused_and_every_goal_is_told_of(graph):
    arm = IdealArm(graph, [0.0, 2.4, 1.9])
    start_planner(graph)
    move, statuses = mover(graph), graph.record(DiagnosticStatus, 'planner_status', LATCHED)
    move(0, 0).ends('ABORTED', 'never filled in')
    assert 'never filled in' in told(statuses, goal='failed', target='', goals='1')['message']
    move(5, 0).ends('ABORTED')
    assert 'unreachable' in told(statuses, target='5 0 0', source='move_to')['message']
    assert not arm.commands and statuses[-1].level == DiagnosticStatus.WARN
    move(pose(0, 0, frame='base_link')).ends('SUCCEEDED')
    assert math.hypot(*tip(LENGTHS, arm.pose)) < 1e-6
    told(statuses, goal='arrived', goals='3', activity='idle')


def test_each_goal_of_a_burst_is_answered_and_old_results_are_dropped(graph, arm):
    start_planner(graph)
    statuses, deep = graph.record(GoalStatusArray, 'move_to/_action/status'), QoSProfile(depth=50)
    queues = {'goal_service_qos_profile': deep, 'result_service_qos_profile': deep}
    action, later = (
        ActionClient(graph.node, MoveTo, 'move_to', **queues),
        graph.node.executor.create_task,
    )
    mover(graph)(9, 9).ends('ABORTED')
    until(action.server_is_ready)

    def all_at_once(calls):
        futures = until(later(lambda: [call() for call in calls]).result)
        return [until(future.result) for future in futures]

    goals = [MoveTo.Goal(target=pose(1.6, 1.3 + 1e-3 * k)) for k in range(50)]
    arm.ticking = False
    handles = all_at_once([lambda goal=goal: action.send_goal_async(goal) for goal in goals])
    arm.ticking = True
    *replaced, last = all_at_once([handle.get_result_async for handle in handles])
    assert last.result.success and all('replaced' in each.result.message for each in replaced)
    arm.time += 31
    arm.wait(0.3)
    mover(graph)(9, 9).ends('ABORTED')
    until(lambda: len(statuses[-1].status_list) == 1)


def test_a_goal_waits_while_another_node_has_the_arm(graph, arm):
    later = graph.node.executor.create_task
    servo = until(later(ArmLock, graph.node).result)
    until(lambda: until(later(lambda: [servo.acquire()]).result)[0])
    start_planner(graph)
    goal = mover(graph)(1.6, 1.3)
    graph.reports(PLANNER, level=1, saying='/probe is commanding the arm', activity='waiting')
    assert not arm.commands
    later(servo.release)
    until(lambda: arm.commands and servo.is_taken)
    goal.ends('SUCCEEDED')
    until(lambda: not servo.is_taken)


@pytest.mark.parametrize(('skew', 'scale'), [(1.0, 1.0), (-1.0, 1.0), (0.0, 0.5)])
def test_a_controller_whose_clock_differs_or_runs_slow_makes_no_jump(graph, arm, skew, scale):
    arm.skew, arm.scale = skew, scale
    start_planner(graph, max_velocity=1.0)
    move = mover(graph)
    goal = move(-1.9, 0.5)
    arm.wait_for_motion(0.3)
    arm.ticking = False  # so that a busy machine adds no delay of its own
    goal.cancel()
    until(lambda: arm.commands[1:])
    arm.ticking = True
    stopped = goal.ends('CANCELED').positions
    assert list(arm.pose) == pytest.approx(stopped, abs=1e-6) and len(arm.commands) == 2
    move(*tip(LENGTHS, arm.pose - 0.03)).ends('SUCCEEDED')
    assert abs(np.diff(arm.trace, axis=0)).max() < 0.1


def test_an_arm_that_leaves_its_path_is_stopped(graph, arm):
    start_planner(graph, max_velocity=1.0)
    goal = mover(graph)(-1.9, 0.5)
    # Until the planner has seen it start, it may send the trajectory again, and so undo the push.
    until(lambda: any(news.progress for news in goal.feedback))
    arm.push([0.0, 0.0, 0.5])
    stopped = goal.ends('ABORTED', 'left its path').positions
    arm.wait(0.2)
    assert list(arm.pose) == pytest.approx(stopped, abs=1e-6)
