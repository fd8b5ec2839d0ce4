"""Obstacles reach the planner node from its parameters and from markers."""

import math

import numpy as np
import pytest
from geometry_msgs.msg import Point as Corner
from geometry_msgs.msg import TransformStamped
from obstacle_markers import clearance, marker, sender
from oracles import tip
from rclpy.qos import DurabilityPolicy, QoSProfile, qos_profile_sensor_data
from ros_arms import PLANNER, IdealArm, mover, start_planner
from ros_harness import LENGTHS, until
from shapely import Point, box
from visualization_msgs.msg import Marker, MarkerArray

from planar_arm_ik import Arm

START = Arm(LENGTHS).solve(2, 0).a
LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)


@pytest.fixture
def arm(graph):
    return IdealArm(graph, START)


def drawn(shown, namespace):
    return [m for array in shown[-1:] for m in array.markers if m.ns == namespace]


def test_configured_obstacles_are_gone_round_and_drawn_with_the_tip_path(graph, arm):
    lines = ['circle post 1.2 1.2 0.3', 'polygon wall -1 -1 0 -1 0 -1.2']
    start_planner(graph, obstacles=lines, link_radius=0.05)
    move = mover(graph)
    move(0, 2).ends('SUCCEEDED')
    assert clearance(arm.trace, Point(1.2, 1.2)) > 0.35
    move(1.2, 1.2).ends('ABORTED', 'post')

    shown = graph.record(MarkerArray, 'scene_markers', LATCHED)
    (path,) = until(lambda: drawn(shown, 'tip_path'))
    ends = [(point.x, point.y) for point in (path.points[0], path.points[-1])]
    assert np.array(ends) == pytest.approx(np.array([(2, 0), (0, 2)]), abs=1e-8)
    until(lambda: drawn(shown, 'blocked'))
    post, wall = drawn(shown, 'obstacles')
    assert (post.pose.position.x, post.pose.position.y, post.scale.x) == (1.2, 1.2, 0.6)
    assert [(p.x, p.y) for p in wall.points] == [(-1, -1), (0, -1), (0, -1.2), (-1, -1)]
    assert {m.header.frame_id for m in shown[-1].markers} == {'base_link'}


def test_a_bad_obstacle_in_the_parameters_ends_the_start_with_one_line(graph):
    planner = graph.start('planner', obstacles=['circle post 1 1'])
    assert planner.popen.wait(60) == 1
    assert 'has 2 numbers' in planner.log and 'Traceback' not in planner.log


def test_a_marker_that_blocks_the_motion_is_gone_round_or_stopped_for(graph, arm):
    planner = start_planner(graph)
    move, send = mover(graph), sender(graph)

    def block(obstacle, count):
        arm.wait_for_motion(0.03)
        arm.ticking = False
        send(obstacle)
        graph.reports(PLANNER, activity='braking', obstacles=count)
        arm.ticking = True

    goal = move(-1, 1.8, route='joint', speed_scale=0.5)
    block(marker(0.4, 1.8), '1')
    goal.ends('SUCCEEDED')
    assert clearance(arm.trace, box(0.2, 1.6, 0.6, 2.0)) > 0 and 'marker cell/0' in planner.log

    goal, arm.trace = move(-1.5, -1.3, speed_scale=0.3), []
    block(marker(-1.5, -1.3, kind=Marker.SPHERE, id=7), '2')
    goal.ends('ABORTED', 'marker cell/7')
    assert clearance(arm.trace, Point(-1.5, -1.3)) > 0.2


def test_a_marker_that_cannot_be_read_is_named_and_stops_planning(graph, arm):
    start_planner(graph, goal_timeout=0.3)
    move, send = mover(graph), sender(graph)
    for number, (bad, cause) in enumerate(
        [
            (marker(-2, -2, kind=Marker.MESH_RESOURCE), 'MESH_RESOURCE'),
            (marker(-2, -2, size=0), 'scale'),
            (marker(math.nan, -2), 'not finite'),
            (marker(-2, -2, frame='nowhere'), "'nowhere'"),
            (marker(-2, -2, kind=Marker.CUBE_LIST, action=1), 'action'),
        ]
    ):
        bad.id = number
        send(Marker(action=Marker.DELETEALL), bad)
        report = graph.reports(PLANNER, level=1, saying=f'marker cell/{number} cannot be read')
        assert cause in report['message']
    move(1.9, 0.5).ends('ABORTED', 'marker cell/4')
    assert not arm.commands
    assert graph.set_parameter(PLANNER, 'goal_timeout', 60).successful
    goal = move(1.9, 0.5)
    send(Marker(ns='cell', id=4, action=Marker.DELETE))
    goal.ends('SUCCEEDED')


def test_markers_come_from_any_kind_of_publisher_and_go_when_they_are_due_to(graph, arm):
    early = graph.node.create_publisher(MarkerArray, 'obstacles', LATCHED)
    early.publish(MarkerArray(markers=[marker(-2, -2)]))
    start_planner(graph)
    graph.reports(PLANNER, obstacles='1')
    arm.ticking, send = False, sender(graph, qos_profile_sensor_data)
    passing = marker(-2, 2, kind=Marker.CYLINDER, id=1)
    passing.lifetime.nanosec = 300_000_000
    until(lambda: send(passing) or graph.diagnostic(PLANNER)['obstacles'] == '2')
    arm.ticking = True
    graph.reports(PLANNER, obstacles='1')

    send, shown = sender(graph), graph.record(MarkerArray, 'scene_markers', LATCHED)
    for size in 0.2, 0.6:  # the same marker again, with another shape
        row = marker(-2, 0, size, Marker.SPHERE_LIST, points=[Corner(y=-2.0), Corner(y=2.0)])
        send(row)
        until(
            lambda size=size: (
                [(m.pose.position.y, m.scale.x) for m in drawn(shown, 'obstacles')]
                == [(-2, size), (2, size)]
            )
        )
    send(*(marker(-3, -3, id=number) for number in range(1001)))
    graph.reports(PLANNER, level=1, saying='over 1000 obstacle markers')
    send(Marker(action=Marker.DELETEALL))
    graph.reports(PLANNER, level=0, obstacles='0')


def test_a_marker_moves_with_its_frame(graph, arm):
    tf2_ros = pytest.importorskip('tf2_ros', reason='tf2_ros is in no package registry')
    start_planner(graph)
    shown = graph.record(MarkerArray, 'scene_markers', LATCHED)
    sender(graph)(marker(0.5, 0, kind=Marker.SPHERE, frame='cart'))
    graph.reports(PLANNER, level=1, saying="'cart'")
    broadcaster = tf2_ros.TransformBroadcaster(graph.node)
    cart = TransformStamped(child_frame_id='cart')
    cart.header.frame_id = 'base_link'
    cart.transform.rotation.z = cart.transform.rotation.w = math.sqrt(0.5)

    def centres():
        broadcaster.sendTransform(cart)
        return [
            p for m in drawn(shown, 'obstacles') for p in (m.pose.position.x, m.pose.position.y)
        ]

    for second, x in (100, -1.0), (101, -2.0):
        cart.header.stamp.sec, cart.transform.translation.x = second, x
        until(lambda x=x: centres() == pytest.approx([x, 0.5]))
    graph.reports(PLANNER, level=0)


def test_a_long_search_stalls_neither_the_watch_nor_a_cancel(graph, arm):
    # The first link cannot pass either post, so no search for the far side can end.
    posts = ['circle 0 0.5 0.1', 'circle 0 -0.5 0.1']
    start_planner(graph, obstacles=posts, time_limit=600)
    move = mover(graph)
    old = move(1, 1.5, speed_scale=0.1)
    arm.wait_for_motion(0.03)
    hopeless = move(-2, 0)
    old.ends('ABORTED', 'replaced')
    graph.reports(PLANNER, activity='planning')
    assert math.dist(tip(LENGTHS, arm.pose), (1, 1.5)) > 0.5
    hopeless.cancel()
    hopeless.ends('CANCELED')
    move(2, 0).ends('SUCCEEDED')
    assert graph.set_parameter(PLANNER, 'time_limit', 0.2).successful
    move(-2, 0).ends('ABORTED', 'not found')
