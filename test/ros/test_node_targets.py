"""What the IK node makes of a target's height and orientation, and of joint limits."""

import math

import numpy as np
import pytest
from geometry_msgs.msg import Point, PointStamped
from link_frames import desktop, desktop_grasps, link_frames, quaternion, yaw
from oracles import apart, tip
from planar_arm_ik.msg import IkState
from ros_harness import LENGTHS, pose, until
from urdf_samples import SCARA, joint, robot

from planar_arm_ik import load_urdf
from planar_arm_ik.ros.common.frames import click_frame

#: Upright, and with a tip frame that is turned every way against its link.
ASKEW = robot(
    joint('shoulder', 'base', 'upper', xyz='0 0 0.5', axis='0 1 0'),
    joint('elbow', 'upper', 'fore', xyz='0 0 0.6', axis='0 -1 0'),
    joint('wrist', 'fore', 'hand', xyz='0 0 0.5', axis='0 1 0'),
    joint('flange', 'hand', 'tool', 'fixed', xyz='0.1 0 0.2', rpy='0.4 -1.1 2'),
)


def limits(lower, upper):
    return {'joint_lower_limits': lower, 'joint_upper_limits': upper}


def test_a_target_off_the_plane_is_projected_with_a_word_or_refused(graph):
    node = graph.ik()
    assert graph.ask(1, 0.5).message == ''
    states = [graph.ask(1, 0.5, 0.15) for _ in range(20)]
    assert states[0].status == IkState.STATUS_SOLVED and '0.15 m off' in states[0].message
    graph.reports(level=0, saying='0.15 m off', plane_distance='0.15')
    assert 1 <= node.log.count('0.15 m off') < 20

    assert graph.set_parameter('planar_arm_ik', 'max_plane_distance', 0.1).successful
    refused = graph.ask(1, 0.5, -0.15)
    assert refused.status == IkState.STATUS_UNREACHABLE and not refused.branch_a
    node.says('max_plane_distance is 0.1')
    assert graph.ask(1, 0.5, 0.1).status == IkState.STATUS_SOLVED
    until(lambda: len(graph.a) == 22)


def test_an_initial_target_off_the_plane_is_refused_at_the_start(graph):
    node = graph.start(initial_target=[1.0, 0.5, 0.15], max_plane_distance=0.1)
    assert node.says('initial_target: the target is 0.15 m off').popen.wait(30) == 1


def test_match_meets_the_yaw_and_tells_or_refuses_the_rest(graph):
    graph.ik(orientation='match', initial_target=[2.3, 0.0])
    until(lambda: graph.states)  # a point has no orientation to miss
    for scale in 1, -3, 1e-200, 1e200:
        state = until(lambda s=scale: answer(graph, 1, 0.5, orientation=s * np.array(yaw(1))))
        assert (state.status, state.message) == (IkState.STATUS_SOLVED, '')
        for branch in state.branch_a, state.branch_b:
            assert tip(LENGTHS, branch) == pytest.approx([1, 0.5]) and apart(sum(branch), 1) < 1e-9

    for parts in (0, 0, 0, 0), (math.nan, 0, 0, 1), (0, 0, math.inf, 1):
        state = graph.ask(1, 0.5, orientation=parts)
        assert state.status == IkState.STATUS_INVALID and 'quaternion' in state.message
    state = graph.ask(2.2, 0, orientation=yaw(2))
    assert state.status == IkState.STATUS_UNREACHABLE and 'angle' in state.message

    rolled = math.sin(0.15), 0, 0, math.cos(0.15)
    assert '0.3 rad of the orientation' in graph.ask(1, 0.5, orientation=rolled).message
    graph.reports(status='solved', orientation_error='0.3')
    assert graph.set_parameter('planar_arm_ik', 'max_orientation_error', 0.2).successful
    before = graph.ask(1, 0.5)
    for angle in np.linspace(0, math.tau, 9):  # had they counted, the arm would gain a turn
        state = graph.ask(math.cos(angle), math.sin(angle), orientation=rolled)
        assert state.status == IkState.STATUS_UNREACHABLE and 'is 0.2' in state.message
    assert graph.ask(1, 0.5).branch_a == before.branch_a
    assert graph.set_parameter('planar_arm_ik', 'orientation', 'ignore').successful
    assert graph.ask(1, 0.5, orientation=rolled).message == ''


def answer(graph, *point, **options):
    """Return the answer to this target, unless one to the initial target came between."""
    state = graph.ask(*point, **options)
    return state.target.pose.position.x == point[0] and state


def test_two_links_have_no_joint_to_spare_but_take_a_point(graph):
    graph.ik(link_lengths=[1, 1], orientation='match').says('set orientation to ignore')
    state = graph.ask(1, 1)
    assert state.status == IkState.STATUS_INVALID and 'no joint to spare' in state.message
    points = graph.node.create_publisher(PointStamped, 'target_point', 1)
    until(lambda: points.publish(PointStamped(point=Point(x=1.0, y=1.0))) or graph.a)
    assert tip([1, 1], graph.a[0].position) == pytest.approx([1, 1])


def test_a_scaras_wrist_takes_the_yaw(graph):
    urdf = SCARA.replace('0 0 -2', '0 0 -1')  # yourdfpy does not normalise a slide's axis
    graph.ik(robot_description=urdf, orientation='match')
    state = graph.ask(0.4, 0.3, 0.18, orientation=yaw(-0.7))
    for branch in state.branch_a, state.branch_b:
        frame = link_frames(urdf, 'tool')(state.joint_names, branch)
        assert frame[:3, 3] == pytest.approx([0.4, 0.3, 0.18])
        assert frame[:2, 0] == pytest.approx([math.cos(0.7), -math.sin(0.7)])


def test_the_arrow_in_rviz_is_the_direction_of_the_last_link(graph):
    graph.ik(robot_description=ASKEW, orientation='match')
    arm = load_urdf(ASKEW)
    to_plane = np.linalg.inv(arm.plane.matrix)
    state = graph.ask(0.5, 0.6, frame=click_frame(arm), orientation=yaw(0.8))
    assert (state.status, state.message) == (IkState.STATUS_SOLVED, '')
    for branch in state.branch_a, state.branch_b:
        wrist, end = (
            (to_plane @ link_frames(ASKEW, link)(state.joint_names, branch))[:2, 3]
            for link in ('hand', 'tool')
        )
        assert end == pytest.approx([0.5, 0.6])
        assert math.atan2(*(end - wrist)[::-1]) == pytest.approx(0.8)

    wanted = link_frames(ASKEW, 'tool')(state.joint_names, [0.3, 1, -0.5])
    state = graph.ask(*wanted[:3, 3], frame='base', orientation=quaternion(wanted))
    reached = link_frames(ASKEW, 'tool')(state.joint_names, state.branch_a)
    assert reached == pytest.approx(wanted, abs=1e-9)


def test_without_keep_limits_the_start_says_what_that_costs(graph):
    graph.ik(**limits([-2] * 3, [2] * 3)).says('set keep_limits')


def test_a_branch_with_no_pose_is_not_published(graph):
    node = graph.ik(link_lengths=[1, 1], keep_limits=True, **limits([-3, 0], [3, 3]))
    state = graph.ask(1, 1)
    assert np.isnan(state.branch_a).all() and state.branch_b == pytest.approx([0, math.pi / 2])
    assert (state.a_within_limits, state.b_within_limits) == (False, True)
    graph.reports(level=0, saying='branch A has no pose', a_within_limits='false')
    refused = graph.ask(0.01, 0)
    assert refused.status == IkState.STATUS_UNREACHABLE and 'limits' in refused.message
    assert (len(until(lambda: graph.b)), graph.a) == (1, [])
    assert 'set keep_limits' not in node.log and node.log.count('has no pose') == 1


@pytest.mark.parametrize('keep', [True, False])
def test_a_jump_is_reported_and_a_smooth_step_is_not(graph, keep):
    node = graph.ik(keep_limits=keep, **limits([-3.2, -3.2, -3.2], [3.2, 3.2, 3.2]))
    bearings = np.linspace(0, 2 * math.pi, 120)
    states = [graph.ask(2 * math.cos(angle), 2 * math.sin(angle)) for angle in bearings]
    for name in 'AB':
        poses = np.array([getattr(state, f'branch_{name.lower()}') for state in states])
        jumps = abs(np.diff(poses, axis=0)).max(axis=1) > 1
        told = [f'branch {name} crossed a seam' in state.message for state in states[1:]]
        assert told == jumps.tolist() and sum(told) == 1
    graph.reports(a_seams_crossed='1', b_seams_crossed='1')
    assert any(d['level'] == 1 and 'seam' in d['message'] for d in graph.diagnostics())
    node.says('crossed a seam')


def test_a_turret_arm_takes_clicked_points_and_whole_poses(graph):
    graph.ik(**desktop(), orientation='match')
    (lower, upper), frame, grasps = desktop_grasps(10)
    points = graph.node.create_publisher(PointStamped, 'target_point', 1)
    until(points.get_subscription_count)
    for wanted in grasps:
        whole = graph.ask(*wanted[:3, 3], orientation=quaternion(wanted))
        count = len(graph.states)
        points.publish(PointStamped(point=pose(*wanted[:3, 3]).pose.position))
        clicked = until(lambda count=count: graph.states[count:])[0]
        for state, part in (whole, np.s_[:]), (clicked, np.s_[:3, 3]):
            branch = np.array(state.branch_a if state.a_within_limits else state.branch_b)
            assert (lower <= branch).all() and (branch <= upper).all()
            assert frame(state.joint_names, branch)[part] == pytest.approx(wanted[part], abs=1e-8)
    assert np.isfinite([message.position for message in graph.a + graph.b]).all()
