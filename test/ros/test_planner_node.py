import math
import time

import numpy as np
import pytest
from oracles import apart, tip
from ros_arms import NAMES, PLANNER, MujocoArm, arrays, first_target, start_planner
from ros_harness import LENGTHS, pose, until
from sensor_msgs.msg import JointState
from trajectory_msgs.msg import JointTrajectory

from planar_arm_ik import Arm, Robot
from planar_arm_ik.description.urdf.writer import write_urdf
from planar_arm_ik.planning.trajectory import interpolate

TOPIC = 'joint_trajectory_controller/joint_trajectory'


def start(graph, **parameters):
    commands = graph.record(JointTrajectory, TOPIC)
    planner = graph.start('planner', **parameters)
    graph.ik()
    planner.says('ready')
    until(lambda: graph.diagnostic(PLANNER))
    return planner, commands


def hold(graph, angles):
    """Report an arm that stands still, with its joints in another order and a stranger."""
    publisher = graph.node.create_publisher(JointState, 'joint_states', 1)
    state = JointState(name=['gripper', *NAMES[::-1]], position=[0.0, *angles[::-1]])
    return graph.node.create_timer(0.02, lambda: publisher.publish(state))


def test_it_commands_nothing_without_a_fresh_joint_state_and_says_so(graph):
    planner, commands = start(graph)
    graph.ask(1, 0.5)
    planner.says('commanding nothing: no joint state yet')
    graph.reports(PLANNER, level=1, trajectories_sent='0')
    assert not commands
    timer = hold(graph, [0.0, 0.0, 0.0])
    until(lambda: commands)
    timer.cancel()
    graph.reports(PLANNER, level=1, saying='stale')
    graph.ask(0, 1)
    planner.says('commanding nothing: the joint state is stale')
    assert len(commands) == 1


def test_it_starts_from_a_pose_on_neither_branch_with_its_turns(graph):
    measured = [7.0, 1.0, -0.7]
    hold(graph, measured)
    _, commands = start(graph, branch='b')
    graph.reports(PLANNER, level=0)
    graph.ask(1, 0.5)
    (command,) = until(lambda: commands)
    times, positions, velocities = arrays(command)
    assert command.joint_names == NAMES and list(positions[0]) == measured
    assert (np.diff(times) > 0).all() and not velocities[[0, -1]].any()
    assert (np.abs(np.diff(positions, axis=0)) <= 1.001 * np.diff(times)[:, None]).all()
    assert apart(positions[-1], Arm(LENGTHS).solve(1, 0.5).b) < 1e-9


def test_a_limit_stops_it_with_the_joints_name(graph):
    hold(graph, [0.0, 0.0, 0.0])
    _, commands = start(graph, joint_lower_limits=[-1, -4, -4], joint_upper_limits=[1, 4, 4])
    graph.reports(PLANNER, level=0)
    graph.ask(-2, 0)
    graph.reports(PLANNER, level=1, saying="'joint1' is outside its limits")
    assert not commands


def test_commands_join_up_under_a_stream_of_goals_and_a_repeat_is_ignored(graph):
    measured = graph.record(JointState, 'joint_states')
    graph.start('playback')
    _, commands = start(graph, max_velocity=9.0, max_acceleration=100.0)
    graph.reports(PLANNER, level=0)
    for step in range(0, 150, 3):
        graph.targets.publish(pose(1.1 * math.cos(step / 40), (1.1 if step < 90 else -0.4)))
        time.sleep(0.02)
    goal = 1.1 * math.cos(147 / 40), -0.4
    until(lambda: math.dist(tip(LENGTHS, measured[-1].position), goal) < 1e-9)
    assert len(commands) > 3
    for old, new in zip(map(arrays, commands), map(arrays, commands[1:]), strict=False):
        position, velocity = interpolate(*old, new[0][0])
        assert [*new[1][0], *new[2][0]] == pytest.approx([*position, *velocity], abs=1e-2)
    count = len(commands)
    graph.ask(*goal)
    heard = len(measured)
    until(lambda: len(measured) > heard + 15)  # three of the planner's periods
    assert len(commands) == count


def test_a_closed_loop_in_real_physics(graph):
    model = Arm(LENGTHS)
    arm = MujocoArm(graph, write_urdf(Robot.from_arm(model)), [0.3, -0.4, 0.9])
    start_planner(graph, ik={}, branch='a', goal_tolerance=2e-4)
    for target, branch in ((1, 0.5), 'a'), ((1, 0.5), 'b'), ((-0.1, 0.2), 'b'), ((0.4, -1.9), 'b'):
        if branch == 'b' and target == (1, 0.5):
            assert graph.set_parameter(PLANNER, 'branch', 'b').successful
        else:
            first_target(graph, *target)
        wanted = getattr(model.solve(*target), branch)
        until(lambda wanted=wanted: apart(arm.pose, wanted) < 1e-2, timeout=120)
        graph.reports(PLANNER, level=0, saying='arrived')
        assert math.dist(arm.place('link3', [0.5, 0, 0])[0][:2], target) < 1e-3
        assert arm.data.ncon == 0
