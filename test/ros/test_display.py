"""RViz cannot be run in a test, so its file is checked against what the nodes really publish."""

import numpy as np
import pytest
import yaml
from oracles import ROOT
from rclpy.qos import DurabilityPolicy
from ros_harness import until
from urdf_samples import UPRIGHT, random_urdf, rotation
from visualization_msgs.msg import Marker, MarkerArray

from planar_arm_ik import load_urdf
from planar_arm_ik.ros.common.topics import LATCHED

RVIZ = yaml.safe_load((ROOT / 'config/ik.rviz').read_text())['Visualization Manager']


def by_name(array):
    return {marker.ns: marker for marker in array.markers}


def test_rviz_listens_where_the_nodes_speak_and_in_their_frame(graph):
    graph.start('display')
    graph.ik()
    (tool,) = (tool for tool in RVIZ['Tools'] if tool['Class'].endswith('SetGoal'))
    assert graph.node.get_subscriptions_info_by_topic(f'{graph.namespace}/{tool["Topic"]["Value"]}')
    frame = RVIZ['Global Options']['Fixed Frame']
    assert graph.ask(1, 0.5, frame=frame).branch_a
    displays = [d['Topic'] for d in RVIZ['Displays'] if d['Class'].endswith('MarkerArray')]
    assert len(displays) == 2
    for topic in displays:
        messages = graph.record(MarkerArray, topic['Value'], LATCHED)  # late, as RViz is
        assert {m.header.frame_id for m in until(lambda m=messages: m)[0].markers} == {frame}
        (info,) = graph.node.get_publishers_info_by_topic(f'{graph.namespace}/{topic["Value"]}')
        policy = DurabilityPolicy[topic['Durability Policy'].upper().replace(' ', '_')]
        assert info.qos_profile.durability == policy


def test_markers_show_the_rings_the_branches_the_target_and_the_state(graph):
    workspace = graph.record(MarkerArray, 'workspace_markers', LATCHED)
    branches = graph.record(MarkerArray, 'branch_markers', LATCHED)
    graph.start('display')
    graph.ik()
    markers = until(lambda: workspace)[0].markers
    assert [m.points[0].x for m in markers if m.ns == 'rings'] == pytest.approx(
        [0.3, 0.7, 1.3, 2.3]
    )
    assert sum(m.type == Marker.TRIANGLE_LIST for m in markers) == 2

    def shows(text):
        return branches and text in (latest := by_name(branches[-1]))['state'].text and latest

    shown = until(
        lambda: (
            graph.ask(1, 0.5)
            and (s := shows('OUTER_SPLIT'))
            and s['branch_b'].points
            and s['branch_a'].points
            and s
        )
    )
    a, b = shown['branch_a'], shown['branch_b']
    assert a.color != b.color and a.points[1].y != pytest.approx(b.points[1].y)
    for point in a.points[-1], b.points[-1], shown['target'].pose.position:
        assert (point.x, point.y) == pytest.approx((1, 0.5))
    graph.ask(9, 0)
    until(lambda: shows('unreachable'))


def test_a_click_lands_on_an_upright_arms_plane(graph):
    workspace = graph.record(MarkerArray, 'workspace_markers', LATCHED)
    graph.start('display', robot_description=UPRIGHT)
    graph.ik(robot_description=UPRIGHT)
    state = graph.ask(1, 0.5, frame=until(lambda: workspace)[0].markers[0].header.frame_id)
    assert (state.plane_distance, state.radius) == pytest.approx((0, 1.25**0.5))


def test_the_planes_quaternion_is_its_rotation():
    rng = np.random.default_rng(0)
    for _ in range(40):
        plane = load_urdf(random_urdf(rng), tip='tool').plane
        x, y, z, w = plane.quaternion
        roll = np.arctan2(2 * (w * x + y * z), 1 - 2 * (x * x + y * y))
        yaw = np.arctan2(2 * (w * z + x * y), 1 - 2 * (y * y + z * z))
        assert rotation([roll, np.arcsin(2 * (w * y - z * x)), yaw]) == pytest.approx(
            plane.matrix[:3, :3]
        )
