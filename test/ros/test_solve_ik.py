"""The solve_ik service, over real DDS."""

import math
import os
import signal
from pathlib import Path

import numpy as np
import pytest
from geometry_msgs.msg import PoseStamped
from link_frames import desktop, desktop_grasps, quaternion, yaw
from oracles import ROOT, tip
from planar_arm_ik.msg import IkState
from planar_arm_ik.srv import SolveIk
from ros_harness import COMMAND, LENGTHS, pose, until

from planar_arm_ik.ros.common.topics import LATCHED


def solve(graph, *targets, **fields):
    return graph.call(SolveIk, 'solve_ik', patience=10, targets=targets, **fields)


def test_each_target_has_its_own_result_in_order(graph):
    graph.ik()
    targets = pose(1, 0.5), pose(0, 3), pose(math.nan, 0), pose(1, 0, frame='moon'), pose(0, 2, 0.2)
    response = solve(graph, *targets)
    assert response.success
    first, far, _, _, last = response.results
    assert [result.status for result in response.results] == [
        *(IkState.STATUS_SOLVED, IkState.STATUS_UNREACHABLE, IkState.STATUS_INVALID),
        *(IkState.STATUS_UNKNOWN_FRAME, IkState.STATUS_SOLVED),
    ]
    assert tip(LENGTHS, [first.branch_a, last.branch_b]).ravel() == pytest.approx([1, 0.5, 0, 2])
    assert (first.tip.x, last.tip.y, far.target) == (1, 2, targets[1]) and 'off' in last.message
    nearest = response.nearest_points[1]
    assert (nearest.x, nearest.y, response.nearest_distances[1]) == pytest.approx((0, 2.3, 0.7))
    assert np.isnan(np.delete(response.nearest_distances, 1)).all()
    assert np.isnan([response.orientation_errors, response.nearest_tool_angles]).all()
    assert solve(graph).success

    streamed = graph.ask(targets[0])
    streamed.header.stamp = first.header.stamp
    assert streamed == first


def test_it_publishes_nothing_and_leaves_the_streams_turns_alone(graph):
    graph.ik()
    accepted = graph.record(PoseStamped, 'accepted_target', LATCHED)
    lap = [(2 * math.cos(angle), 2 * math.sin(angle)) for angle in np.linspace(0, math.tau, 9)]
    start, *_, before = [graph.ask(*point) for point in lap]
    backwards = solve(graph, *(pose(*point) for point in lap[::-1]))
    assert backwards.results[0].branch_a == pytest.approx(start.branch_a)
    assert graph.ask(*lap[-1]).branch_a == before.branch_a
    graph.reports(targets_received='10')
    until(lambda: len(graph.a) >= 10)
    assert len(graph.a) == len(graph.states) == 10 >= len(accepted)

    seeded = solve(graph, pose(*lap[0]), seed=[2 * math.tau, 0.0, -math.tau]).results[0]
    turns = np.subtract(seeded.branch_b, start.branch_b) / math.tau
    assert turns == pytest.approx([2, 0, -1])


def test_a_seed_never_takes_a_joint_past_its_limits(graph):
    graph.ik(joint_lower_limits=[-7, -3, -3], joint_upper_limits=[7, 3, 3], keep_limits=True)
    (result,) = solve(graph, pose(2.3, 0), seed=[100.0, 100.0, -100.0]).results
    assert result.branch_a == pytest.approx([math.tau, 0, 0], abs=1e-6)


def test_a_request_that_is_refused_as_a_whole_says_why(graph):
    graph.ik()
    for seed in [0.0], [0.0, math.nan, 0.0], [0.0, 1e300, 0.0]:
        response = solve(graph, pose(1, 0), seed=seed)
        assert not (response.success or response.results) and 'joint1, joint2' in response.message
    limit = SolveIk.Request.MAX_TARGETS
    response = solve(graph, *[pose(1, 0)] * (limit + 1))
    assert not response.success and f'the limit is {limit}' in response.message


def test_there_is_an_answer_before_there_is_a_robot(graph):
    graph.start(robot_description_from_topic=True)
    assert 'no robot yet' in solve(graph, pose(1, 0)).message


def test_it_tells_what_ik_state_has_no_field_for(graph):
    graph.ik(orientation='match')
    rolled = pose(1, 0.5, orientation=(math.sin(0.15), 0, 0, math.cos(0.15)))
    response = solve(graph, rolled, pose(2.2, 0, orientation=yaw(2)))
    assert response.orientation_errors[0] == pytest.approx(0.3)
    widest = math.acos((2.2**2 + 0.5**2 - 1.8**2) / (2 * 2.2 * 0.5))  # with the rest stretched
    assert response.nearest_tool_angles[1] == pytest.approx(widest, abs=1e-6)


def test_the_stream_is_answered_while_a_long_request_is_worked_on(graph):
    graph.ik()
    solve(graph)
    client = graph.node.create_client(SolveIk, 'solve_ik')
    until(lambda: client.wait_for_service(1))
    request = SolveIk.Request(targets=[pose(1, 0.5)] * 3000)
    futures = [client.call_async(request) for _ in range(2)]
    while not all(future.done() for future in futures):
        assert graph.ask(2, 0).status == IkState.STATUS_SOLVED
        assert len(graph.states) < 100_000
    began, ended = (nanoseconds(future.result().results[0]) for future in futures)
    assert sum(began < nanoseconds(state) < ended for state in graph.states) >= 1


def nanoseconds(state):
    return state.header.stamp.sec * 10**9 + state.header.stamp.nanosec


def test_two_hundred_grasps_of_a_turret_arm(graph):
    graph.ik(**desktop(), orientation='match')
    _, frame, grasps = desktop_grasps(200)
    response = solve(graph, *(pose(*m[:3, 3], orientation=quaternion(m)) for m in grasps))
    for grasp, result in zip(grasps, response.results, strict=True):
        branch = result.branch_a if result.a_within_limits else result.branch_b
        assert frame(result.joint_names, branch) == pytest.approx(grasp, abs=1e-8)
    assert max(response.orientation_errors) < 1e-8


def test_without_the_generated_interfaces_the_node_says_so_once(graph):
    """As in a pip install: the sources, and nothing that colcon made."""
    folders = os.environ.get('PYTHONPATH', '').split(os.pathsep)
    others = [folder for folder in folders if not Path(folder, 'planar_arm_ik/srv').exists()]
    env = {**os.environ, 'PYTHONPATH': os.pathsep.join([str(ROOT), *others])}
    node = graph.run(*COMMAND, 'node', *graph.ros_args(link_lengths=LENGTHS), env=env)
    until(lambda: graph.targets.publish(pose(1, 0.5)) or graph.a)
    assert node.log.count('solve_ik is not served') == node.log.count('colcon') == 1


def test_ctrl_c_ends_the_node_in_the_middle_of_a_request(graph):
    node = graph.start(forked=False).says('ready')
    graph.connect()
    solve(graph)
    client = graph.node.create_client(SolveIk, 'solve_ik')
    until(client.service_is_ready)
    request = SolveIk.Request(targets=[pose(1, 0.5)] * 3000)
    first, *_ = [client.call_async(request) for _ in range(8)]
    until(first.done)
    node.popen.send_signal(signal.SIGINT)
    assert node.popen.wait(20) == 0 and 'Traceback' not in node.log and 'Warning' not in node.log
