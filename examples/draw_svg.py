"""Draw an SVG with an arm on ros2_control, and measure how well its tip keeps to the lines.

The place is chosen for the desktop preset. Start its joint_trajectory_controller, and then:

    planar-arm-ik urdf --preset desktop --output desktop.urdf
    python3 draw_svg.py desktop.urdf

With no ROS, `planar-arm-ik follow` writes the same motion as CSV.
"""

import math
import sys
from pathlib import Path

import numpy as np
import rclpy
from rclpy.duration import Duration
from rclpy.node import Node
from rclpy.qos import qos_profile_sensor_data
from rclpy.time import Time
from sensor_msgs.msg import JointState
from trajectory_msgs.msg import JointTrajectory, JointTrajectoryPoint

from planar_arm_ik import Trajectory, draw, load_svg, load_urdf

SVG = Path(__file__).with_name('sailboat.svg')
ORIGIN, SIZE = (0.17, 0.04, 0.0), 0.08  # its lower left corner in the base frame, and its width
TOPIC = 'joint_trajectory_controller/joint_trajectory'


class Arm(Node):
    """Sends a trajectory to the controller, and records the joints."""

    def __init__(self, joint_names: list[str]) -> None:
        super().__init__('draw_svg')
        self.names, self.stamps, self.poses = joint_names, [], []
        self.create_subscription(JointState, 'joint_states', self._record, qos_profile_sensor_data)
        self._publisher = self.create_publisher(JointTrajectory, TOPIC, 1)
        print(f'Waiting for joint_states, and for a controller on {TOPIC}', flush=True)
        while not (self.poses and self._publisher.get_subscription_count()):
            rclpy.spin_once(self, timeout_sec=0.1)

    def run(self, motion: Trajectory) -> np.ndarray:
        """Move, and return the time of each recorded pose, in seconds since the start."""
        for _ in range(20):  # catch up with the arm's own clock, and start a second later on that
            rclpy.spin_once(self, timeout_sec=0.01)
        start = self.stamps[-1] + 10**9
        message = JointTrajectory(joint_names=self.names)
        message.header.stamp = Time(nanoseconds=start).to_msg()
        for time, q, v in zip(motion.times, motion.positions, motion.velocities, strict=True):
            point = JointTrajectoryPoint(positions=q.tolist(), velocities=v.tolist())
            point.time_from_start = Duration(seconds=time).to_msg()
            message.points.append(point)
        self._publisher.publish(message)
        while self.stamps[-1] < start + 1e9 * (motion.duration + 0.1):
            rclpy.spin_once(self)
        return (np.array(self.stamps) - start) / 1e9

    def _record(self, state: JointState) -> None:
        values = dict(zip(state.name, state.position, strict=False))
        if values.keys() >= set(self.names):
            self.stamps.append(Time.from_msg(state.header.stamp).nanoseconds)
            self.poses.append([values[name] for name in self.names])


def distance(point: np.ndarray, starts: np.ndarray, lines: np.ndarray) -> float:
    """Return how far a point is from the nearest of some straight lines."""
    shares = ((point - starts) * lines).sum(axis=1) / np.square(lines).sum(axis=1)
    return np.linalg.norm(starts + shares.clip(0, 1)[:, None] * lines - point, axis=1).min()


if __name__ == '__main__':
    rclpy.init()
    robot, sketch = load_urdf(sys.argv[1]), load_svg(SVG)
    arm = Arm(list(robot.joint_names))
    drawing = draw(
        robot,
        sketch.strokes,
        ORIGIN,
        SIZE,
        turn=-math.pi / 2,  # upright, as seen from the base
        tolerance=0.0001,
        tip_speed=0.08,
        tool_angle=-math.pi / 2,
        start_pose=arm.poses[-1],
        max_velocity=2.0,
        max_acceleration=8.0,
    )
    print(
        f'Drawing {len(drawing.strokes)} strokes in {drawing.trajectory.duration:.1f} s', flush=True
    )
    on_paper = drawing.is_down(arm.run(drawing.trajectory))
    starts = np.vstack([stroke[:-1] for stroke in drawing.strokes])
    lines = np.vstack([np.diff(stroke, axis=0) for stroke in drawing.strokes])
    worst = max(distance(tip, starts, lines) for tip in robot.forward(arm.poses)[on_paper])
    print(f'In {on_paper.sum()} samples the tip was at most {1000 * worst:.3f} mm from the lines')
    rclpy.shutdown()
