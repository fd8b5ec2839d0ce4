"""The planner node drives the real joint_trajectory_controller, on mock hardware."""

import importlib
import math
import time

import numpy as np
import pytest
import real_stack
from geometry_msgs.msg import PoseArray
from obstacle_markers import clearance, marker, sender
from oracles import tip
from planar_arm_ik.action import FollowPath, MoveJoints
from ros_arms import FAST, NAMES, PLANNER, client, mover
from ros_harness import LENGTHS, SimulatedClock, pose, until
from sensor_msgs.msg import JointState
from shapely import LineString, box, points
from trajectory_msgs.msg import JointTrajectory

from planar_arm_ik import Arm, Robot
from planar_arm_ik.description.urdf.writer import write_urdf
from planar_arm_ik.ros.common.messages import seconds

ROBOT = Robot.from_arm(Arm(LENGTHS))
CONTROLLER = 'arm_controller'


class ControlledArm:
    def __init__(self, graph):
        self.spawn = real_stack.start_arm(graph, write_urdf(ROBOT), ROBOT, CONTROLLER)
        self.states, self._graph = graph.record(JointState, 'joint_states', qos=1), graph

    def poses(self, first=0):
        rows = [dict(zip(s.name, s.position, strict=True)) for s in self.states[first:]]
        return np.array([[row[name] for name in NAMES] for row in rows])

    @property
    def pose(self):
        return self.poses(-1)[0]

    def wait(self, duration):
        end = seconds(self.states[-1].header.stamp) + duration
        until(lambda: seconds(self.states[-1].header.stamp) > end)

    def wait_for_motion(self, distance=0.1):
        start = self.pose
        until(lambda: abs(self.pose - start).max() > distance)

    def switch(self, **lists):
        kind = importlib.import_module('controller_manager_msgs.srv').SwitchController
        name = 'controller_manager/switch_controller'
        assert self._graph.call(kind, name, strictness=kind.Request.BEST_EFFORT, **lists).ok


@pytest.fixture
def arm(graph):
    real_stack.require(*real_stack.CONTROL)
    return ControlledArm(graph)


def test_the_initial_target_is_reached_though_the_controller_is_spawned_last(graph, arm):
    planner = graph.start('planner', controller=CONTROLLER, goal_timeout=120, max_velocity=3.0)
    graph.ik(initial_target=[0.5, 1.8])
    arm.spawn('joint_state_broadcaster')
    graph.reports(PLANNER, level=1, saying='has not started to move')
    arm.spawn(CONTROLLER)
    planner.says('the arm has arrived at (0.5, 1.8, 0)')
    graph.reports(PLANNER, level=0)
    until(lambda: math.dist(tip(LENGTHS, arm.pose), (0.5, 1.8)) < 1e-6)


def test_a_cancel_a_halt_and_a_new_obstacle(graph, arm):
    assert arm.spawn(CONTROLLER, 'joint_state_broadcaster').popen.wait(120) == 0
    graph.start('planner', controller=CONTROLLER, route='joint', max_velocity=0.7)
    graph.reports(PLANNER, level=0)
    move, send = mover(graph), sender(graph)

    goal, first = move(-1, 1.8), len(arm.states)
    arm.wait_for_motion(0.02)
    send(marker(0.4, 1.8))
    goal.ends('SUCCEEDED')
    assert clearance(arm.poses(first), box(0.2, 1.6, 0.6, 2.0)) > 0

    goal = move(-1, -1.8)
    arm.wait_for_motion()
    goal.cancel()
    stopped = goal.ends('CANCELED').positions
    arm.wait(0.3)
    assert list(arm.pose) == pytest.approx(stopped, abs=1e-6)

    goal = move(-1, -1.8)
    arm.wait_for_motion()
    arm.switch(deactivate_controllers=[CONTROLLER])
    stopped = goal.ends('ABORTED', 'stopped short of its goal').positions
    arm.switch(activate_controllers=[CONTROLLER])
    arm.wait(1.5)
    assert list(arm.pose) == pytest.approx(stopped, abs=1e-6)
    move(-1, -1.8).ends('SUCCEEDED')


@pytest.mark.parametrize('skew', [1.0, -1.0])
def test_no_joint_jumps_when_the_controllers_clock_is_not_the_planners(graph, arm, skew):
    assert arm.spawn(CONTROLLER, 'joint_state_broadcaster').popen.wait(120) == 0
    clock = SimulatedClock(graph)
    graph.node.create_timer(0.005, lambda: clock.set(time.time() - skew))
    graph.start('planner', controller=CONTROLLER, use_sim_time=True)
    graph.reports(PLANNER, level=0)
    move, first = client(graph, MoveJoints, 'move_joints'), len(arm.states)
    move(positions=[2.0, 0.5, 0.5])
    arm.wait_for_motion(0.3)
    goal = move(positions=[-2.0, 0.5, 0.5])
    until(lambda: arm.pose[0] < 0.2)
    goal.cancel()
    goal.ends('CANCELED')
    move(name='home').ends('SUCCEEDED')
    states = arm.states[first:]
    steps = abs(np.diff(arm.poses(first)[: len(states)], axis=0)).max(axis=1)
    excess = steps - np.diff([seconds(state.header.stamp) for state in states])  # at 1 rad/s
    assert excess.max() < 0.1


def test_a_path_is_followed_and_a_returned_trajectory_suits_the_controller(graph, arm):
    assert arm.spawn(CONTROLLER, 'joint_state_broadcaster').popen.wait(120) == 0
    commands = graph.node.create_publisher(JointTrajectory, f'{CONTROLLER}/joint_trajectory', 1)
    graph.start('planner', controller=CONTROLLER, **FAST)
    graph.reports(PLANNER, level=0)
    turns = np.linspace(0, math.tau, 200)
    circle = np.column_stack([1.9 + 0.2 * np.cos(turns), 0.2 * np.sin(turns)])
    mover(graph)(*circle[0]).ends('SUCCEEDED')
    path, first = PoseArray(poses=[pose(*point).pose for point in circle.round(3)]), len(arm.states)
    follow = client(graph, FollowPath, 'follow_path')
    follow(path=path, tolerance=0.002, tip_speed=0.8).ends('SUCCEEDED')
    drawn = tip(LENGTHS, arm.poses(first))
    assert np.ptp(drawn, axis=0) == pytest.approx(0.4, abs=0.01)
    assert LineString(circle.round(3)).distance(points(drawn)).max() <= 0.002

    planned = client(graph, MoveJoints, 'move_joints')(name='home', plan_only=True)
    commands.publish(planned.ends('SUCCEEDED').trajectory)
    until(lambda: abs(arm.pose).max() < 1e-9)
