"""The planner node watches each motion from the topics to its end."""

import math

from geometry_msgs.msg import PoseStamped
from oracles import tip
from ros_arms import PLANNER, IdealArm, first_target, mover, start_planner
from ros_harness import LENGTHS, pose, until

from planar_arm_ik.ros.common.topics import LATCHED

BENT = [0.3, 0.4, 0.5]


def arrives(graph, arm, point):
    until(lambda: math.dist(tip(LENGTHS, arm.pose), point) < 1e-8)
    graph.reports(PLANNER, level=0, saying='arrived')


def test_the_initial_target_reaches_a_renamed_controller_that_becomes_active_late(graph):
    arm = IdealArm(graph, BENT, controller='arm_controller')
    arm.active = False
    planner = start_planner(graph, controller='arm_controller', goal_timeout=60)
    graph.ik(initial_target=[0.0, 2.0])
    graph.reports(PLANNER, level=1, saying="the controller 'arm_controller' is active")
    until(lambda: len(arm.commands) > 1)
    assert 'recovered' not in planner.log and list(arm.pose) == BENT
    arm.active = True
    arrives(graph, arm, (0, 2))
    planner.says('the arm has arrived at (0, 2, 0)')


def test_ctrl_c_brakes_an_arm_whose_goal_came_on_the_topics(graph):
    arm = IdealArm(graph, BENT)
    planner = start_planner(graph, ik={}, max_velocity=0.3)
    first_target(graph, -1, 1.5)
    arm.wait_for_motion(0.02)
    planner.stop()
    until(lambda: math.dist(tip(LENGTHS, arm.commands[-1][1][-1]), (-1, 1.5)) > 0.5)


def test_a_wrong_controller_name_is_pointed_out(graph):
    IdealArm(graph, BENT, controller='arm_controller')
    start_planner(graph, goal_timeout=0.5)
    result = mover(graph)(0, 2).ends('ABORTED', 'nothing listens on')
    assert 'parameter controller' in result.message and list(result.positions) == BENT


def test_a_halted_arm_waits_for_a_new_goal_though_the_old_is_republished(graph):
    arm = IdealArm(graph, BENT)
    start_planner(graph, ik={'republish_rate': 20.0}, max_velocity=1.0)
    first_target(graph, -1, 1.5)
    arm.wait_for_motion(0.5)  # by then, a trajectory that came late has been sent again
    arm.halt()
    graph.reports(PLANNER, level=1, saying='stopped short of its goal', goal='halted')
    count = len(arm.commands)
    arm.wait(3)  # which is at least the 1.5 s that tell a deliberate target from a stream
    assert len(arm.commands) == count and graph.diagnostic(PLANNER)['level'] == 1
    graph.ask(-1, 1.5)
    arrives(graph, arm, (-1, 1.5))


def test_a_pause_and_a_reset_of_the_clock_lose_no_goal_without_a_word(graph):
    arm = IdealArm(graph, BENT)
    start_planner(graph, ik={'use_sim_time': True}, max_velocity=2.0)
    first_target(graph, -1, 1.5)
    arm.wait_for_motion()
    arm.ticking = False
    graph.reports(PLANNER, level=1, saying='the clock stands still')
    arm.ticking = True
    arrives(graph, arm, (-1, 1.5))
    graph.ask(2, 0)
    arm.wait_for_motion(0.6)
    arm.reset()
    graph.reports(PLANNER, level=1, saying='the clock was reset')
    graph.ask(0, 2)
    arrives(graph, arm, (0, 2))


def test_a_planner_that_starts_late_says_which_target_it_missed(graph):
    arm = IdealArm(graph, BENT)
    ik = graph.ik()
    graph.ask(0, 2)
    start_planner(graph).says('the target (0, 2, 0) is not driven to')
    assert not arm.commands
    ik.stop()
    until(lambda: not graph.targets.get_subscription_count())
    graph.ik(initial_target=[1.5, 1.0])
    arrives(graph, arm, (1.5, 1))


def test_a_target_whose_branches_are_lost_in_discovery_is_still_driven_to(graph):
    arm = IdealArm(graph, BENT)
    start_planner(graph)
    target = pose(1.5, 1.2, orientation=(0, 0, 0, 0))
    accepted = graph.node.create_publisher(PoseStamped, 'accepted_target', LATCHED)
    until(accepted.get_subscription_count)
    target.header.stamp.sec = int(arm.time)
    accepted.publish(target)
    arrives(graph, arm, (1.5, 1.2))
