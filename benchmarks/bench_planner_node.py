"""The planner node at rest, in a burst of goals, and among many markers. All on loopback."""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from pathlib import Path

import rclpy
from planar_arm_ik.action import MoveTo
from rclpy.action import ActionClient
from rclpy.executors import SingleThreadedExecutor
from rclpy.qos import QoSProfile
from rclpy.serialization import serialize_message
from rclpy.task import Future
from trajectory_msgs.msg import JointTrajectory
from visualization_msgs.msg import Marker, MarkerArray

NAMESPACE = '/planner_benchmark'
ROS_ARGS = ['--ros-args', '-r', f'__ns:={NAMESPACE}', '--log-level', 'error']
ARM = ['-p', 'link_lengths:=[1.0,0.8,0.5]']
BARE = """import rclpy, sensor_msgs.msg as messages
rclpy.init()
node = rclpy.create_node('bare')
node.create_subscription(messages.JointState, 'joint_states', lambda _: None, 5)
rclpy.spin(node)"""


class Client:
    """Sends goals and markers, and keeps the planner's commands."""

    def __init__(self) -> None:
        self.node, self._executor = (
            rclpy.create_node('client', namespace=NAMESPACE),
            SingleThreadedExecutor(),
        )
        self._executor.add_node(self.node)
        deep = QoSProfile(depth=100)
        self._action = ActionClient(
            self.node,
            MoveTo,
            'move_to',
            goal_service_qos_profile=deep,
            result_service_qos_profile=deep,
        )
        self.markers = self.node.create_publisher(MarkerArray, 'obstacles', 10)
        self.commands: list[JointTrajectory] = []
        topic = 'joint_trajectory_controller/joint_trajectory'
        self.node.create_subscription(JointTrajectory, topic, self.commands.append, 10)
        self._action.wait_for_server(30)

    def send(self, x: float, y: float, speed: float = 1.0) -> Future:
        """Ask for a move on the straight line in joint space."""
        goal = MoveTo.Goal(route='joint', speed_scale=speed)
        goal.target.pose.position.x, goal.target.pose.position.y = x, y
        return self._action.send_goal_async(goal)

    def wait(self, most: float, condition: Callable[[], object] = lambda: False) -> float:
        """Spin until a condition holds, and return the seconds that took."""
        began = time.perf_counter()
        while not condition() and time.perf_counter() < began + most:
            self._executor.spin_once(timeout_sec=0.005)
        return time.perf_counter() - began


def tables() -> Iterator[list[list[str]]]:
    """Yield one table. The arm is the playback node, which reports its joints at 50 Hz."""
    rclpy.init()
    with ExitStack() as stack:
        commands = [
            ['-m', 'planar_arm_ik', name, *ROS_ARGS, *ARM] for name in ('planner', 'playback')
        ]
        planner, _, bare = processes = [
            stack.enter_context(
                subprocess.Popen([sys.executable, *words], stderr=subprocess.DEVNULL)
            )
            for words in (*commands, ['-c', BARE, *ROS_ARGS])
        ]
        for process in processes:
            stack.callback(process.terminate)
        client = Client()
        client.wait(3)
        before = _cpu(planner.pid), _cpu(bare.pid)
        elapsed = client.wait(10)
        ours, peer = (
            (_cpu(p.pid) - t) / elapsed for p, t in zip((planner, bare), before, strict=True)
        )
        yield [
            ['Planner node', 'Result'],
            ['Idle, share of a core', f'{ours:.1%}'],
            ['A bare subscriber to the joint states', f'{peer:.1%}; ratio {ours / peer:.2f}'],
            ['Of 50 goals sent at once, results', _burst(client)],
            ['Cancel at 0.01 of full speed, until the result', _cancel(client)],
            ['A new obstacle among 200 markers at 30 Hz, until the brake', _obstacle(client)],
        ]
    rclpy.shutdown()


def _cpu(pid: int) -> float:
    user, system = Path(f'/proc/{pid}/stat').read_text().rpartition(')')[2].split()[11:13]
    return (int(user) + int(system)) / os.sysconf('SC_CLK_TCK')


def _burst(client: Client) -> str:
    sent = [client.send(2.2, 1e-3 * k) for k in range(50)]
    client.wait(3, lambda: all(future.done() for future in sent))
    ended = [future.result().get_result_async() for future in sent if future.done()]
    client.wait(5, lambda: all(future.done() for future in ended))
    return str(sum(future.done() for future in ended))


def _cancel(client: Client) -> str:
    sent = client.send(0.0, 2.0, 0.01)
    client.wait(2)
    ended = sent.result().get_result_async()
    sent.result().cancel_goal_async()
    return f'{client.wait(20, ended.done):.2f} s'


def _obstacle(client: Client) -> str:
    """Each message moves all the markers, and after 2 s one of them is on the goal."""

    def message(step: int) -> bytes:
        markers = [Marker(id=number, type=Marker.CUBE) for number in range(200)]
        for marker in markers:
            marker.scale.x = marker.scale.y = marker.scale.z = 0.1
            marker.pose.position.x, marker.pose.position.y = 3 + 0.01 * step, 0.2 * marker.id
        if step == 2:
            markers[0].pose.position.x, markers[0].pose.position.y = -2.0, 0.5
        return bytes(serialize_message(MarkerArray(markers=markers)))

    *clear, blocking = map(message, range(3))
    client.send(-2.0, 0.5, 0.2)
    for step in range(60):
        client.markers.publish(clear[step % 2])
        client.wait(1 / 30)
    client.commands.clear()
    client.markers.publish(blocking)

    def has_braked() -> bool:  # the move itself takes over 10 s
        return any(command.points[-1].time_from_start.sec < 2 for command in client.commands)

    delay = client.wait(10, has_braked)
    return f'{1e3 * delay:.0f} ms' if has_braked() else 'no brake'
