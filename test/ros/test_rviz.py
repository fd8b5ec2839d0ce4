"""What someone new to the project sees in RViz, and what their clicks do."""

import math
import os
import shutil
import struct
import subprocess

import numpy as np
import pytest
import real_stack
import yaml
from diagnostic_msgs.msg import DiagnosticStatus, KeyValue
from geometry_msgs.msg import PointStamped
from link_frames import desktop
from ros_harness import require_launch, until
from sensor_msgs.msg import JointState
from urdf_samples import two_links
from visualization_msgs.msg import Marker, MarkerArray

from planar_arm_ik import load_urdf
from planar_arm_ik.description.parameter_file import presets, read_parameters
from planar_arm_ik.description.settings import ArmSettings
from planar_arm_ik.description.urdf.document import parse
from planar_arm_ik.ros.common.topics import LATCHED
from planar_arm_ik.ros.display.camera import camera_for
from planar_arm_ik.ros.display.caption import Caption, caption_marker
from planar_arm_ik.ros.display.clicks import meant
from planar_arm_ik.ros.display.markers import workspace_markers
from planar_arm_ik.ros.display.rviz_files import drawable_urdf, rviz_config
from planar_arm_ik.viewer.views import views_of


def preset(name):
    return ArmSettings.from_values(read_parameters(presets()[name])[0])


def xyz(points):
    return np.array([(point.x, point.y, point.z) for point in points])


def in_base_frame(robot, points):
    return points if robot.turret else np.column_stack(robot.plane.lift(*points.T))


def shaded(robot):
    markers = [m for m in workspace_markers(robot).markers if m.ns == 'workspace']
    return np.vstack([xyz(m.points) for m in markers if m.type == Marker.TRIANGLE_LIST])


def on_screen(config, points):
    """Return where RViz's orbit camera shows points: -1 is the view's bottom and 1 its top."""
    view = yaml.safe_load(config)['Visualization Manager']['Views']['Current']
    yaw, pitch = view['Yaw'], view['Pitch']
    back = np.array([math.cos(yaw), math.sin(yaw), math.tan(pitch)]) * math.cos(pitch)
    right = np.cross([0, 0, 1], back) / math.cos(pitch)
    rays = points - [view['Focal Point'][axis] for axis in 'XYZ'] - view['Distance'] * back
    depths = -rays @ back * math.tan(math.pi / 8)
    return rays @ right / depths, rays @ np.cross(back, right) / depths


def with_visual(urdf, link, mesh, collision=''):
    visual = f'<visual><geometry><mesh filename="{mesh}"/></geometry></visual>'
    root = parse(urdf)
    if root.find(f'link[@name="{link}"]') is not None:
        urdf = urdf.replace(f'<link name="{link}"/>', '')
    return urdf.replace('</robot>', f'<link name="{link}">{visual}{collision}</link></robot>')


@pytest.mark.parametrize('name', ['arm', 'desktop', 'scara_with_quill'])
def test_a_click_on_what_is_shaded_is_reachable_even_a_few_pixels_off(name):
    robot, rng = preset(name).robot(), np.random.default_rng(0)
    corners, views = in_base_frame(robot, shaded(robot)), views_of(robot)
    for corner in corners[rng.choice(len(corners), 60)]:
        click = corner + rng.uniform(-0.012, 0.012, 3) * robot.arm.max_reach
        target = meant(views, tuple(click.tolist()), views.home)
        solution = robot.keeping_limits.solve(target)
        assert math.dist(solution.tip, target) < 1e-9
        assert math.dist(target, click) < 0.04 * robot.arm.max_reach


def test_a_click_far_from_the_workspace_is_passed_on_to_be_refused():
    views = views_of(preset('desktop').robot())
    assert meant(views, (0.6, 0.0, 0.1), 0.0) == (0.6, 0.0, 0.1)
    assert math.isnan(meant(views, (math.nan, 0.0, 0.1), 0.0)[0])


@pytest.mark.parametrize('name', ['arm', 'desktop', 'scara_with_quill'])
def test_the_workspace_fills_the_view_under_the_caption(name):
    settings = preset(name)
    robot = settings.robot()
    across, up = on_screen(rviz_config(robot, settings.urdf), shaded(robot))
    assert abs(across).max() < 1.15 and abs(up).max() < 0.85
    assert max(np.ptp(across), np.ptp(up)) > 1.2


def test_the_camera_makes_room_for_a_tall_mesh(tmp_path):
    triangle = struct.pack('<12fH', 0, 0, 0, 0, 0, 0, 0.1, 0, 0, 0, 0, 9, 0)
    (tmp_path / 'mast.stl').write_bytes(bytes(80) + struct.pack('<I', 1) + triangle)
    urdf = with_visual(two_links(), 'base', tmp_path / 'mast.stl')
    _, up = on_screen(rviz_config(load_urdf(urdf), urdf), np.array([[0.0, 0.0, 9.0]]))
    assert 0 < up[0] < 0.85


def test_a_link_whose_mesh_is_missing_is_still_drawn():
    box = '<collision><geometry><box size="1 2 3"/></geometry></collision>'
    urdf = with_visual(two_links(), 'upper', 'package://nowhere/a.stl')
    urdf = with_visual(urdf, 'base', 'package://nowhere/b.stl', box)
    text, missing = drawable_urdf(urdf, load_urdf(urdf))
    assert sorted(missing) == ['package://nowhere/a.stl', 'package://nowhere/b.stl']
    sizes = {
        link.get('name'): shape.get('size')
        for link in parse(text).findall('link')
        for shape in link.findall('visual/geometry/box')
    }
    assert 'mesh' not in text and sizes['base'] == '1 2 3'
    assert float(sizes['upper'].split()[0]) == 1.0  # as long as the link


def test_the_caption_is_short_and_has_only_letters_that_rviz_can_draw():
    robot = preset('arm').robot()
    words = 'joint 肘 is 0.123456789 away ' * 100
    text = caption_marker(robot, camera_for(robot), Caption([words])).text
    rows = [row for row in text.splitlines() if len(row.strip()) > 1]
    assert text.isascii() and rows[0].startswith('Joint ? is 0.1235 away')
    assert len(rows) == 5 and max(map(len, rows)) <= 80
    noisy = Caption(['at (0.477605, -7.0972e-08, -1e-06)'])
    assert 'At (0.4776, 0, 0)\n' in caption_marker(robot, camera_for(robot), noisy).text


def test_the_legend_names_each_branch_in_its_colour(graph):
    workspace = graph.record(MarkerArray, 'workspace_markers', LATCHED)
    branches = graph.record(MarkerArray, 'branch_markers', LATCHED)
    graph.start('display')
    lines = {m.ns: m.color for m in until(lambda: branches)[0].markers}
    legend = {m.text.strip(' \n.'): m.color for m in until(lambda: workspace)[0].markers if m.text}
    assert (legend['Branch A'], legend['Branch B']) == (lines['branch_a'], lines['branch_b'])


def test_the_caption_tells_of_the_newest_goal_whoever_sent_it(graph):
    captions = graph.record(Marker, 'caption_marker', LATCHED)
    branches = graph.record(MarkerArray, 'branch_markers', LATCHED)
    planner = graph.node.create_publisher(DiagnosticStatus, 'planner_status', LATCHED)
    graph.start('display')
    graph.ik()

    def says(words):
        return captions and words in captions[-1].text

    def report(message, level=DiagnosticStatus.OK, **values):
        pairs = [KeyValue(key=key, value=value) for key, value in values.items()]
        planner.publish(DiagnosticStatus(level=level, message=message, values=pairs))

    def drawn():
        return {m.ns: m for m in branches[-1].markers if m.action == Marker.ADD}

    until(lambda: says('Publish Point'))
    assert not says('ball')
    graph.node.create_publisher(DiagnosticStatus, 'servo_status', LATCHED)
    until(lambda: says('or drag the yellow ball'))
    until(lambda: graph.ask(1, 0.5) and says('Two poses reach this target'))
    report('link 2 meets post', DiagnosticStatus.WARN, goals='1', source='topics')
    until(lambda: says('Link 2 meets post'))
    report('moving to (0, 2, 0)', goals='2', source='move_to', target='0 2 0')
    until(lambda: says('Moving to (0, 2, 0)') and set(drawn()) == {'target'})
    assert drawn()['target'].pose.position.y == 2
    graph.ask(9, 0)
    until(lambda: says('unreachable'))
    report('the arm has arrived', goals='2', source='move_to', target='0 2 0')
    count = len(captions)
    until(lambda: len(captions) > count)
    assert says('unreachable')  # the refusal is the newer of the two


def test_the_upright_slice_follows_the_turret_and_takes_clicks_there(graph):
    workspace = graph.record(MarkerArray, 'workspace_markers', LATCHED)
    targets = graph.record(PointStamped, 'target_point')
    states = graph.node.create_publisher(JointState, 'joint_states', 1)
    clicks = graph.node.create_publisher(PointStamped, 'target_click', 1)
    graph.start('display', **desktop())
    state = JointState(name=['turret', 'shoulder', 'elbow', 'wrist'], position=[1.0, 0.0, 0.0, 0.0])

    def turn():
        states.publish(state)
        return workspace and workspace[-1].markers[0].pose.orientation.z

    assert until(turn) == pytest.approx(math.sin(0.5))
    click = PointStamped()
    click.header.frame_id = 'base_link'
    click.point.x, click.point.y, click.point.z = 0.3 * math.cos(1.02), 0.3 * math.sin(1.02), 0.2
    point = until(lambda: clicks.publish(click) or targets)[0].point
    assert (math.atan2(point.y, point.x), point.z) == pytest.approx((1.0, 0.2))


@pytest.mark.parametrize(
    ('arguments', 'is_brisk'),
    [
        ({}, True),
        ({'preset': 'desktop'}, True),
        ({'preset': 'desktop', 'playback': 'false'}, False),
        ({'link_lengths': '1,1'}, False),
    ],
)
def test_only_a_preset_on_the_screen_moves_briskly(monkeypatch, arguments, is_brisk):
    require_launch()
    nodes = real_stack.expanded('ik.launch.py', monkeypatch, rviz='true', **arguments)
    assert ('max_velocity' in real_stack.parameters(nodes['planner_node'])) == is_brisk


def test_a_click_in_the_real_rviz_moves_the_arm(graph):
    real_stack.require('rviz2', 'robot_state_publisher')
    if not (shutil.which('Xvfb') and shutil.which('xdotool')):
        pytest.skip('Xvfb and xdotool are needed to click in RViz')
    screen = graph.run('Xvfb', '-displayfd', 1, '-screen', 0, '1280x860x24', '-nolisten', 'tcp')
    number = until(lambda: [row for row in screen.log.splitlines() if row.isdigit()])[0]
    env = {**os.environ, 'DISPLAY': f':{number}'}
    states = graph.record(JointState, 'joint_states', 1)
    targets = graph.record(PointStamped, 'target_point')
    words = f'namespace:={graph.namespace}', 'rviz:=true', 'preset:=desktop'
    graph.run('ros2', 'launch', 'planar_arm_ik', 'ik.launch.py', *words, env=env)
    graph.reports('planar_arm_planner', level=0)

    def click():
        """Choose Publish Point in the toolbar, and click high on the upright slice."""
        steps = 'mousemove 310 44 click 1 sleep 0.3 mousemove 900 270 sleep 0.3 click 1 sleep 0.5'
        subprocess.run(['xdotool', *steps.split()], env=env, check=True)
        return targets

    (target,) = xyz([until(click)[-1].point])
    robot = preset('desktop').robot()
    until(lambda: math.dist(robot.forward(states[-1].position), target) < 1e-6)
    assert target[2] > 0.2
