"""Carry a block over a wall with an SO-101, keeping its meshes and the block clear.

Start the arm's controller, then the nodes, and then this file:

    ros2 launch planar_arm_ik ik.launch.py urdf:=so101.urdf tip_link:=gripper_frame_link \
        orientation:=match planner:=true solids:=true
    python3 over_the_wall.py
"""

import math
import time

import rclpy
from geometry_msgs.msg import Point, PoseStamped, Quaternion, Vector3
from pick_and_place import Picker
from rclpy.qos import DurabilityPolicy, QoSProfile
from visualization_msgs.msg import Marker, MarkerArray

Vector = tuple[float, float, float]

TOOL = 'gripper_frame_link'
PICK, PLACE, LIFT = (0.2, -0.13, 0.02), (0.2, 0.13, 0.02), 0.03  # in the base frame, in metres
BLOCK = 0.02, 0.02, 0.03


def cube(name: str, centre: Vector, size: Vector, frame: str = '') -> Marker:
    """Return an obstacle. One in the tool's frame is carried; no frame means the base frame."""
    marker = Marker(ns=name, type=Marker.CUBE, scale=Vector3(x=size[0], y=size[1], z=size[2]))
    marker.header.frame_id = frame
    marker.pose.position = Point(x=centre[0], y=centre[1], z=centre[2])
    return marker


def fingers_down(x: float, y: float, z: float) -> PoseStamped:
    """Return the pose at a point with the tool's z axis straight down."""
    half_bearing = math.atan2(y, x) / 2
    target = PoseStamped()
    target.pose.position = Point(x=x, y=y, z=z)
    target.pose.orientation = Quaternion(x=-math.sin(half_bearing), y=math.cos(half_bearing), w=0.0)
    return target


class WallPicker(Picker):
    """Tells the planner what is on the table, and what is in the hand."""

    def __init__(self) -> None:
        super().__init__()
        latched = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
        self._obstacles = self.create_publisher(MarkerArray, 'obstacles', latched)
        while not self._obstacles.get_subscription_count():
            time.sleep(0.05)
        self.describe(holding=False)

    def describe(self, holding: bool) -> None:
        """Send the whole scene, and return once the planner has it."""
        markers = [
            Marker(action=Marker.DELETEALL),
            cube('table', (0.15, 0.0, -0.01), (0.6, 0.6, 0.02)),
            cube('wall', (0.27, 0.0, 0.05), (0.24, 0.02, 0.1)),
        ]
        if holding:
            markers.append(cube('block', (-BLOCK[0] / 2, 0.0, 0.0), BLOCK, TOOL))
        self._obstacles.publish(MarkerArray(markers=markers))
        self._obstacles.wait_for_all_acked()

    def go_down_to(self, x: float, y: float, z: float, holding: bool) -> None:
        """Find a way to above a point, go straight down to it, grip or let go, and come up."""
        self.move(fingers_down(x, y, z + LIFT), 'joint')
        self.move(fingers_down(x, y, z), 'line', speed_scale=0.5)
        print('closing the gripper' if holding else 'opening the gripper')  # command yours here
        self.describe(holding)
        self.move(fingers_down(x, y, z + LIFT), 'line')


if __name__ == '__main__':
    rclpy.init()
    picker = WallPicker()
    picker.go_down_to(*PICK, holding=True)
    picker.go_down_to(*PLACE, holding=False)
    rclpy.shutdown()
