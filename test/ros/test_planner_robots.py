"""The planner node with joint limits, a turret, held joints and orientations."""

import math

import numpy as np
import pytest
from geometry_msgs.msg import Quaternion
from link_frames import desktop, yaw
from obstacle_markers import marker, sender
from oracles import apart, tip
from ros_arms import PLANNER, IdealArm, MujocoArm, first_target, mover, start_planner
from ros_harness import LENGTHS, pose, until

JOINTS = ['turret', 'shoulder', 'elbow', 'wrist']
RAISED = [0.0, 1.0, -1.5, -0.5]
DOWN = 0.0, math.sqrt(0.5), 0.0, math.sqrt(0.5)


def turned(quaternion, *point):
    target = pose(*point)
    target.pose.orientation = Quaternion(**dict(zip('xyzw', map(float, quaternion), strict=True)))
    return target


def goes_to_an_answer(graph, arm, target):
    state = first_target(graph, target)
    answers = [q for q in (state.branch_a, state.branch_b) if len(q) and np.isfinite(q).all()]
    until(lambda: apart(answers, arm.pose).min() < 1e-6)
    graph.reports(PLANNER, level=0, saying='arrived')


def test_it_ends_on_the_ik_nodes_pose_within_limits_and_at_the_tool_angle(graph):
    arm, limits = IdealArm(graph, [0.0, 0.2, 0.2]), [2.5, 2.0, 2.0]
    shared = {'keep_limits': True, 'orientation': 'match', 'joint_upper_limits': limits}
    shared['joint_lower_limits'] = [-limit for limit in limits]
    start_planner(graph, ik=shared, **shared)
    for angle in 0.3, 1.5:  # the second goal differs in its orientation alone
        goes_to_an_answer(graph, arm, turned(yaw(angle), 1.4, 0.8))
        assert [*tip(LENGTHS, arm.pose), arm.pose.sum()] == pytest.approx([1.4, 0.8, angle], 1e-5)
    assert (abs(np.array(arm.trace)) <= limits).all()


def test_a_held_joint_is_brought_to_its_value(graph):
    arm = IdealArm(graph, RAISED, JOINTS)
    shared = {**desktop(), 'hold_joints': ['wrist'], 'hold_values': [0.3]}
    start_planner(graph, ik=shared, **shared)
    goes_to_an_answer(graph, arm, pose(0.1, 0.3, 0.2))
    assert arm.pose[3] == pytest.approx(0.3)


def test_the_action_drives_a_turret_arm_in_real_physics_and_above_its_floor(graph):
    # MuJoCo would have the column rub on the pedestal, which it takes for part of the world.
    arm = MujocoArm(graph, desktop()['robot_description'], RAISED, contacts=False)
    start_planner(graph, orientation='match', floor=0.0, goal_tolerance=0.002, **desktop())
    move = mover(graph)
    for point, bearing in ((0.25, 0, 0.05), 0), ((0, -0.2, 0.02), -math.pi / 2):
        s, c = math.sin(bearing / 2) * DOWN[1], math.cos(bearing / 2) * DOWN[1]
        move(turned((-s, c, s, c), *point)).ends('SUCCEEDED')
        place, rotation = arm.place('hand', [0.09, 0, 0])
        assert math.dist(place, point) < 2e-3 and rotation[2, 0] < -0.9999
    move(turned(DOWN, 0.25, 0, -0.02)).ends('ABORTED', 'the floor')

    sender(graph)(marker(0.25, 0, 0.2))
    graph.reports(PLANNER, obstacles='1')
    move(turned(DOWN, 0.25, 0, 0.05)).ends('ABORTED', 'marker cell/0')
