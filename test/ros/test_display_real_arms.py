"""The markers of arms with limits or a turret, and RViz's file, over real DDS."""

import math

import numpy as np
import pytest
import shapely
import yaml
from geometry_msgs.msg import PointStamped
from oracles import ROOT
from rclpy.serialization import serialize_message
from ros_harness import until
from visualization_msgs.msg import Marker, MarkerArray

from planar_arm_ik.description.parameter_file import preset_path, read_parameters
from planar_arm_ik.description.settings import ArmSettings
from planar_arm_ik.ros.common.topics import LATCHED
from planar_arm_ik.ros.display.markers import workspace_markers

RVIZ = yaml.safe_load((ROOT / 'config/ik.rviz').read_text())['Visualization Manager']
DESKTOP = read_parameters(preset_path('desktop'))[0]
SEAMED = {
    'link_lengths': [1.0, 0.8, 0.5, 0.4],
    'joint_lower_limits': [-2.8, -2.6, -0.3, -2.0],
    'joint_upper_limits': [2.8, 2.6, 2.0, 2.0],
    'keep_limits': True,
}


def xyz(points):
    return np.array([(point.x, point.y, point.z) for point in points])


def drawn(messages):
    """Return the first marker of each namespace that the latest message shows."""
    markers = messages[-1].markers[::-1] if messages else []
    return {marker.ns: marker for marker in markers if marker.action == Marker.ADD}


def captioned(messages, words):
    return until(lambda: (now := drawn(messages)) and words in now['state'].text and now)


@pytest.mark.parametrize('keep_limits', [False, True])
def test_the_markers_cover_the_workspace_within_the_limits_and_no_more(keep_limits):
    lower, upper = (-1.0, -2.0, 0.0), (1.5, 2.0, 2.0)
    robot = ArmSettings((1, 0.8, 0.5)).robot().with_limits(lower, upper, keep_limits)
    array = workspace_markers(robot)
    corners = xyz(drawn([array])['workspace'].points)[:, :2].reshape(-1, 3, 2)
    filled = shapely.STRtree(shapely.polygons(corners))
    grid = np.stack(np.meshgrid(*np.linspace(lower, upper, 45).T), axis=-1).reshape(-1, 3)
    tips = shapely.STRtree(shapely.points(robot.forward(grid)[:, :2]))
    assert filled.query_nearest(tips.geometries[::41], return_distance=True)[1].max() < 0.03
    for marker in array.markers:
        points = shapely.points(xyz(marker.points)[:, :2])
        assert tips.query_nearest(points, return_distance=True)[1].max() < 0.08
    assert ('two_components' in drawn([array])) != keep_limits
    assert len(serialize_message(array)) < 400_000  # it is sent again and again


def test_a_missing_branch_and_a_seam_are_shown(graph):
    workspace = graph.record(MarkerArray, 'workspace_markers', LATCHED)
    branches = graph.record(MarkerArray, 'branch_markers', LATCHED)
    graph.start('display', **SEAMED)
    graph.ik(**SEAMED)
    seams = shapely.multilinestrings(
        xyz(drawn(until(lambda: workspace))['seams'].points)[:, :2].reshape(-1, 2, 2)
    )
    captioned(branches, 'no target yet')

    def shown_at(x):
        """The display draws each target in turn, so wait for the one that is meant."""
        now = drawn(branches)
        return 'target' in now and abs(now['target'].pose.position.x - x) < 1e-6 and now

    shown = until(lambda: graph.ask(-2.6, 0.1) and shown_at(-2.6))
    assert 'branch_b' in shown and 'branch_a' not in shown
    assert 'A has no pose' in shown['state'].text
    graph.ask(0.3, -0.8)
    graph.ask(0.35, -0.8)
    caption = until(lambda: shown_at(0.35))['state'].text
    assert 'A!=B' in caption and 'seam' not in caption
    graph.ask(-0.3, -0.8)
    assert 'seam' in until(lambda: shown_at(-0.3))['state'].text
    assert seams.intersects(shapely.LineString([(0.35, -0.8), (-0.3, -0.8)]))


def test_publish_point_aims_a_turret_arm_and_the_markers_follow(graph):
    workspace = graph.record(MarkerArray, 'workspace_markers', LATCHED)
    branches = graph.record(MarkerArray, 'branch_markers', LATCHED)
    graph.start('display', **DESKTOP)
    graph.ik(**DESKTOP)
    (tool,) = (tool for tool in RVIZ['Tools'] if tool['Class'].endswith('PublishPoint'))
    clicks = graph.node.create_publisher(PointStamped, tool['Topic']['Value'], 5)
    until(clicks.get_subscription_count)
    markers = until(lambda: workspace)[0].markers

    # RViz gives the point of a surface that is clicked: here, one on the slice at the table.
    upright, table = (xyz(m.points) for m in markers if m.type == Marker.TRIANGLE_LIST)
    assert abs(upright[:, 1]).max() < 1e-9 and abs(table[:, 2]).max() < 1e-9
    middles = table.reshape(-1, 3, 3).mean(axis=1)
    assert ArmSettings.from_values(DESKTOP).robot().solve_many(middles).reachable.all()
    point = min(middles, key=lambda p: math.dist(p, (0.1, 0.2, 0)))
    click = PointStamped()
    click.header.frame_id = markers[0].header.frame_id
    click.point.x, click.point.y, click.point.z = point.tolist()
    shown = until(lambda: clicks.publish(click) or ('branch_a' in (now := drawn(branches)) and now))

    bearing, arm = math.atan2(point[1], point[0]), xyz(shown['branch_a'].points)
    assert {marker.header.frame_id for marker in (*markers, *shown.values())} == {'base_link'}
    assert arm[-1] == pytest.approx(point) and arm[1, 2] > 0.1
    assert np.arctan2(arm[:, 1], arm[:, 0]) == pytest.approx(bearing)
    turn = shown['section'].pose.orientation
    assert 2 * math.atan2(turn.z, turn.w) == pytest.approx(bearing)


def test_rviz_shows_the_planners_scene(graph):
    (group,) = (display for display in RVIZ['Displays'] if display['Class'].endswith('Group'))
    (topic,) = (display['Topic'] for display in group['Displays'])
    assert topic['Durability Policy'] == 'Transient Local'
    graph.start('planner', obstacles=['circle post 1 1 0.2']).says('ready')
    messages = graph.record(MarkerArray, topic['Value'], LATCHED)
    until(lambda: any(m.pose.position.x == 1.0 for array in messages for m in array.markers))
