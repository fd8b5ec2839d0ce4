"""The scene is made of the newest markers, however many are sent."""

import numpy as np
import pytest
import rclpy
import solid_arms
from geometry_msgs.msg import Point
from obstacle_markers import marker
from rclpy.serialization import serialize_message
from ros_harness import LENGTHS, until
from sensor_msgs.msg import JointState
from std_msgs.msg import ColorRGBA
from visualization_msgs.msg import Marker, MarkerArray, UVCoordinate

from planar_arm_ik import (
    Arm,
    Box,
    Circle,
    CollisionError,
    Cylinder,
    Mesh,
    Robot,
    Scene,
    Sphere,
    load_solids,
    load_urdf,
    plan_between,
)
from planar_arm_ik.description.settings import ArmSettings
from planar_arm_ik.ros.common.frames import Frames
from planar_arm_ik.ros.common.robot_node import RobotNode
from planar_arm_ik.ros.obstacles import Obstacles, drawing, subscriber, topic, wire

PLANAR = Robot.from_arm(Arm(LENGTHS))


@pytest.fixture(scope='module')
def context():
    rclpy.init(args=['test', '--ros-args', '-r', '__ns:=/test_obstacle_topic'])
    yield
    rclpy.shutdown()


@pytest.fixture
def listen(context):
    """Make a node's obstacles, and a way to send it markers. No executor ever spins it."""
    node = RobotNode('listener', ArmSettings)

    def listen(robot=PLANAR, fixed=None):
        obstacles = Obstacles(node, robot, Frames(node, robot), fixed or Scene())
        publisher = node.create_publisher(MarkerArray, 'obstacles', 1000)
        until(publisher.get_subscription_count)

        def send(*markers, times=1):
            data = serialize_message(MarkerArray(markers=markers))
            for _ in range(times):
                publisher.publish(data)
            publisher.wait_for_all_acked()

        return obstacles, send

    listen.node = node
    yield listen
    node.destroy_node()


def crowd(x):
    return [marker(x, number / 10, 0.05, Marker.SPHERE, id=number) for number in range(200)]


def test_one_look_after_a_flood_gives_the_newest_scene_with_nothing_lost(listen, monkeypatch):
    monkeypatch.setattr(topic, '_PATIENCE', 60)
    obstacles, send = listen()
    send(marker(1, 1, kind=Marker.SPHERE, id=500))
    send(*crowd(-4), times=120)
    send(*crowd(-5))
    assert [shape.centre[0] for shape in obstacles.scene().shapes] == [1] + [-5] * 200
    assert obstacles.scene() is obstacles.scene()


def test_a_flood_that_cannot_be_read_in_time_is_reported_until_it_is_read(listen, monkeypatch):
    monkeypatch.setattr(topic, '_PATIENCE', 0)
    obstacles, send = listen()
    send(*crowd(-4), times=3)
    send(*crowd(-5))
    for _ in range(4):
        assert 'faster than they can be read' in obstacles.scene()
    assert {shape.centre[0] for shape in obstacles.scene().shapes} == {-5}


def test_a_scene_that_is_outdated_by_the_time_it_is_made_is_not_offered(listen, monkeypatch):
    obstacles, send = listen()
    send(marker(1, 1))
    update = obstacles._update
    monkeypatch.setattr(subscriber, 'MAX_LAG', 0)
    monkeypatch.setattr(obstacles, '_update', lambda: (update(), send(marker(2, 2))))
    assert 'faster than they can be read' in obstacles.scene()


def test_markers_are_read_from_their_bytes_as_rclpy_reads_them():
    rng, markers = np.random.default_rng(0), []
    for number in range(60):
        a, b, c, d, e, f, g, h, i, j, k, m = rng.integers(0, 6, 12).tolist()
        made = marker(*rng.normal(size=2), kind=a, frame='f' * b, id=number - 9, action=c)
        made.ns, made.text, made.mesh_resource, made.frame_locked = 'é' * d, 't' * e, 'm' * f, a > 2
        made.points = [Point(x=x, z=1.0) for x in rng.normal(size=g)]
        made.colors, made.uv_coordinates = [ColorRGBA()] * h, [UVCoordinate()] * i
        made.texture_resource, made.texture.data, made.mesh_file.data = 'r' * j, [1] * k, [2] * m
        made.texture.header.frame_id, made.texture.format = 'x' * k, 'y' * a
        made.mesh_file.filename = 'n' * h
        made.header.stamp.sec, made.lifetime.sec, made.lifetime.nanosec = number, j, k
        markers.append(made)
    data = serialize_message(MarkerArray(markers=markers))
    assert wire._unpacked(data[4:]) == [wire.from_message(made) for made in markers]


def test_a_queue_that_was_full_is_reported_until_all_is_sent_again(listen, monkeypatch):
    monkeypatch.setattr(topic, '_DEPTH', 5)
    obstacles, send = listen()
    for number in range(8):
        send(marker(1, number, id=number))
    assert 'some are lost' in obstacles.scene() and 'some are lost' in obstacles.scene()
    send(Marker(action=Marker.DELETEALL), marker(1, 1))
    assert len(obstacles.scene().shapes) == 1


@pytest.fixture(scope='module')
def turret(tmp_path_factory):
    path = solid_arms.write('turret', tmp_path_factory.mktemp('arm'))
    return load_urdf(path, 'tool'), load_solids(path)


def solid(kind, number, centre=(1, 2, 3), size=(0.2, 0.2, 0.2), frame='base', **fields):
    made = marker(*centre[:2], kind=kind, frame=frame, id=number, **fields)
    made.pose.position.z = float(centre[2])
    made.scale.x, made.scale.y, made.scale.z = size
    return made


def test_markers_are_solids_to_a_turret_arm_or_one_with_solids_and_else_shadows(listen, turret):
    text = solid_arms.URDFS['planar']
    flat = load_urdf(text)
    listeners = listen(turret[0]), listen(flat, Scene(solids=load_solids(text))), listen(flat)
    listeners[0][1](solid(Marker.CYLINDER, 0, size=(0.2, 0.2, 0.5)), solid(Marker.CUBE, 1))
    for obstacles, _ in listeners[:2]:
        assert until(lambda o=obstacles: o.scene().shapes) == (
            Cylinder((1, 2, 3), 0.1, 0.5, name='marker cell/0'),
            Box((1, 2, 3), (0.2, 0.2, 0.2), name='marker cell/1'),
        )
    assert until(lambda: listeners[2][0].scene().shapes)[0] == Circle((1, 2), 0.1, 'marker cell/0')


def test_every_kind_of_marker_has_its_own_extent(listen, turret, tmp_path):
    (robot, _), cube = turret, solid_arms.block((1, 1, 1))
    obstacles, send = listen(robot)
    file = solid_arms.save(cube, tmp_path / 'cube.stl')
    for kind, fields in [
        (Marker.CUBE, {}),
        (Marker.SPHERE, {}),
        (Marker.CYLINDER, {}),
        (Marker.CUBE_LIST, {'points': [Point(), Point(z=5.0)]}),
        (Marker.SPHERE_LIST, {'points': [Point(z=5.0), Point()]}),
        (Marker.MESH_RESOURCE, {'mesh_resource': f'file://{file}'}),
        (Marker.TRIANGLE_LIST, {'points': [Point(x=x, y=y, z=z) for t in cube for x, y, z in t]}),
    ]:
        made = solid(kind, 0, (0.2, 0.3, 0.16), (0.4, 0.1, 0.2), **fields)
        made.pose.orientation.z = made.pose.orientation.w = 2.0  # its x is along the base's y
        send(made)
        assert 0.093 < obstacles.scene().clearance(robot, robot.home) < 0.1 + 1e-9
    send(solid(Marker.MESH_RESOURCE, 0, mesh_resource='package://gone/bin.stl'))
    assert "cell/0 cannot be read: the mesh 'package://gone/bin.stl' is not" in obstacles.scene()


def test_a_mesh_that_only_moves_is_not_read_again(listen, tmp_path):
    obstacles, send = listen()
    file, seen = solid_arms.save(solid_arms.block((1, 1, 1)), tmp_path / 'cube.stl'), []
    for x in 1, 2:
        send(solid(Marker.MESH_RESOURCE, 0, (x, 2, 3), frame='', mesh_resource=str(file)))
        seen += obstacles.scene().shapes
    assert isinstance(seen[0], Mesh) and seen[0].triangles is seen[1].triangles
    assert [mesh.centre[0] for mesh in seen] == [1, 2]


def test_a_marker_in_the_tools_frame_is_carried(listen, turret):
    obstacles, send = listen(turret[0], Scene(solids=turret[1]))
    send(solid(Marker.SPHERE, 0, frame='tool'), solid(Marker.SPHERE, 1, frame='hand'))
    scene = obstacles.scene()
    assert not scene.shapes and scene.carried[0] == Sphere((1, 2, 3), 0.1, name='marker cell/0')
    assert scene.carried[1].centre == pytest.approx((0.9, 2, 3))
    send(Marker(action=Marker.DELETEALL))
    assert not obstacles.scene().carried


@pytest.mark.parametrize('has_solids', [False, True])
def test_a_tool_offset_does_not_move_what_the_tip_link_carries(listen, turret, has_solids):
    robot = load_urdf(solid_arms.URDFS['turret'], 'tool', tool_offset=(0.1, 0, 0, 0, 0, np.pi / 2))
    obstacles, send = listen(robot, Scene(solids=turret[1] if has_solids else None))
    send(solid(Marker.SPHERE, 0, frame='tool'))
    scene = obstacles.scene()
    assert scene.carried[0].centre == pytest.approx((2, -0.9, 3))
    (drawn,) = drawing.scene_markers(scene, robot, 'tool')
    assert [getattr(drawn.pose.position, axis) for axis in 'xyz'] == pytest.approx((1, 2, 3))


def test_the_fingers_are_where_the_joint_states_say(listen, turret):
    robot, solids = turret
    obstacles, _ = listen(robot, Scene([Sphere((0.47, -0.05, 0.16), 0.002)], solids=solids))
    publisher = listen.node.create_publisher(JointState, 'joint_states', 1)

    def clearance(opening):
        publisher.publish(JointState(name=['left_joint'], position=[opening]))
        return obstacles.scene().clearance(robot, robot.home)

    assert obstacles.scene().clearance(robot, robot.home) > 0
    until(lambda: clearance(0.05) < 0)
    scene = obstacles.scene()
    assert clearance(0.0501) < 0 and obstacles.scene() is scene
    until(lambda: clearance(0.02) > 0)


def test_the_pair_that_blocks_is_drawn_in_the_pose_in_which_it_meets(turret):
    robot, solids = turret
    shapes = [Sphere((0, 0.3, 0.16), 0.03, name='ball'), Sphere((5, 5, 5), 1)]
    scene = Scene(shapes, solids=solids)
    with pytest.raises(CollisionError) as caught:
        plan_between(robot, (np.pi / 2, 0, 0, 0), robot.home, scene=scene)
    ball, link, _ = drawing.blocking_markers(scene, robot, caught.value)
    assert (ball.type, ball.pose.position.y) == (Marker.SPHERE, 0.3) and 0.06 < ball.scale.x < 0.07
    assert link.mesh_resource.endswith('/beam.obj') and link.scale.x == 1e-3
    assert (link.pose.position.y, link.pose.orientation.z) == pytest.approx((0.2, 0.5**0.5))
