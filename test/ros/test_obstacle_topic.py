"""The scene is made of the newest markers, however many are sent."""

import numpy as np
import pytest
import rclpy
from geometry_msgs.msg import Point
from obstacle_markers import marker
from rclpy.serialization import serialize_message
from ros_harness import LENGTHS, until
from std_msgs.msg import ColorRGBA
from visualization_msgs.msg import Marker, MarkerArray, UVCoordinate

from planar_arm_ik import Arm, Robot, Scene
from planar_arm_ik.description.settings import ArmSettings
from planar_arm_ik.ros.common.frames import Frames
from planar_arm_ik.ros.common.robot_node import RobotNode
from planar_arm_ik.ros.obstacles import Obstacles, subscriber, topic, wire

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
