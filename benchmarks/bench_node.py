"""The node's round trip beside a bare relay's, and its behaviour under load. All on loopback."""

import math
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import rclpy
from geometry_msgs.msg import PoseStamped
from planar_arm_ik.msg import IkState
from planar_arm_ik.srv import SolveIk
from rclpy.executors import SingleThreadedExecutor
from sensor_msgs.msg import JointState

from planar_arm_ik.description.parameter_file import preset_path
from planar_arm_ik.ros.common import topics

IK = ['-m', 'planar_arm_ik', 'node', '--ros-args']
NODE = [*IK, '-p', 'link_lengths:=[1.0,0.8,0.5]']
TURRET = [*IK, '--params-file', str(preset_path('desktop')), '-p', 'orientation:=match']
RELAY = [str(Path(__file__).with_name('relay.py')), '--ros-args']


class Client:
    """Sends numbered targets to one process, and notes what comes back."""

    def __init__(self, namespace: str, pid: int) -> None:
        self.node, self._pid = rclpy.create_node('client', namespace=namespace), pid
        self.executor = SingleThreadedExecutor()
        self.executor.add_node(self.node)
        self.sent = self.joint_states = 0
        self.answers: list[int] = []
        self._target = PoseStamped()
        self._publisher = self.node.create_publisher(PoseStamped, topics.TARGET, 1000)
        self.node.create_subscription(IkState, topics.IK_STATE, self._on_state, 10_000)
        for topic in topics.BRANCHES.values():
            self.node.create_subscription(JointState, topic, self._on_joints, 10_000)

    def send(self) -> None:
        """Publish the next target of a spiral through every state block."""
        self.sent += 1
        radius, position = 1.15 + math.sin(self.sent / 300), self._target.pose.position
        position.x, position.y = (
            radius * math.cos(self.sent / 99),
            radius * math.sin(self.sent / 99),
        )
        self._target.header.stamp.sec = self.sent
        self._publisher.publish(self._target)

    def wait(self, seconds: float) -> bool:
        """Spin until the latest target is answered; return whether it was in time."""
        deadline = time.perf_counter() + seconds
        while self.answers[-1:] != [self.sent] or self.joint_states < 2 * len(self.answers):
            if time.perf_counter() > deadline:
                return False
            self.executor.spin_once(timeout_sec=0.01)
        return True

    def round_trip(self) -> float:
        """Return the milliseconds until all three answers to one target are in."""
        self.reset()
        began = time.perf_counter()
        self.send()
        return 1e3 * (time.perf_counter() - began) if self.wait(1) else math.inf

    def reset(self) -> None:
        """Forget the answers so far."""
        self.answers, self.joint_states = [], 0

    def megabytes(self) -> float:
        """Return the other process's resident memory."""
        return int(Path(f'/proc/{self._pid}/statm').read_text().split()[1]) * 4096 / 2**20

    def _on_state(self, state: IkState) -> None:
        self.answers.append(state.target.header.stamp.sec)

    def _on_joints(self, _: JointState) -> None:
        self.joint_states += 1


def tables() -> Iterator[list[list[str]]]:
    """Yield the round trips, then the service, then the load."""
    rclpy.init()
    with _running(NODE, '/ik') as node, _running(RELAY, '/relay') as relay:
        trips: dict[Client, list[float]] = {node: [], relay: []}
        for _ in range(20):  # interleaved, so that both meet the same machine
            for client, times in trips.items():
                for _ in range(150):
                    times.append(client.round_trip())
                    time.sleep(0.002)
        ours, bare = (np.percentile(times, [50, 99]) for times in trips.values())
        rows = {'IK node, ms': ours, 'Bare relay, ms': bare, 'Ratio': ours / bare}
        yield [
            ['Round trip', 'Median', 'p99'],
            *([k, *map('{:.2f}'.format, v)] for k, v in rows.items()),
        ]
        yield _service(node, relay)
        beside = (_beside(node, count) for count in (1000, SolveIk.Request.MAX_TARGETS))
        yield [['Load', 'Result'], _steady(node), *beside, _flood(node)]
    rclpy.shutdown()


@contextmanager
def _running(words: list[str], namespace: str, probe: bool = True) -> Iterator[Client]:
    command = [sys.executable, *words, '-r', f'__ns:={namespace}', '--log-level', 'error']
    with subprocess.Popen(command) as process:
        try:
            client = Client(namespace, process.pid)
            if probe and not any(client.round_trip() < math.inf for _ in range(30)):
                sys.exit(f'{namespace} did not answer')
            yield client
        finally:
            process.terminate()


def _requests(client: Client, *arguments: object) -> 'subprocess.Popen[str]':
    """Start grasps.py, and return once its calls begin."""
    words = [Path(__file__).with_name('grasps.py'), client.node.get_namespace(), *arguments]
    process = subprocess.Popen(
        [sys.executable, *map(str, words)], stdout=subprocess.PIPE, text=True
    )
    assert process.stdout
    process.stdout.readline()
    return process


def _service(node: Client, relay: Client) -> list[list[str]]:
    def median(client: Client, preset: str, far_share: float = 0) -> float:
        output, _ = _requests(client, preset, 1000, far_share, 9).communicate()
        return 1e3 * float(np.median([float(word) for word in output.split()]))

    with _running(TURRET, '/turret', probe=False) as turret:
        times = {
            'Three links, by position': median(node, 'arm'),
            'The same, half of them out of reach': median(node, 'arm', 0.5),
            'Desktop arm, by whole pose within limits': median(turret, 'desktop'),
            'The same, half out of reach': median(turret, 'desktop', 0.5),
            'Bare relay': (bare := median(relay, 'arm')),
        }
    rows = [[name, f'{ms:.0f}', f'{ms / bare:.2f}'] for name, ms in times.items()]
    return [['solve_ik, 1000 targets', 'Median, ms', 'Ratio'], *rows]


def _stream(client: Client, goes_on: Callable[[int], bool]) -> str:
    """Send targets at 500 Hz for as long as the condition on their count holds."""
    client.reset()
    first, began, count = client.sent + 1, time.perf_counter(), 0
    while goes_on(count):
        while (spare := began + count / 500 - time.perf_counter()) > 0:
            client.executor.spin_once(timeout_sec=spare)
        client.send()
        count += 1
    client.wait(5)
    order = 'in order' if client.answers == sorted(client.answers) else 'REORDERED'
    lost = len(set(range(first, client.sent + 1)) - set(client.answers))
    return f'{lost} of {count:,} lost, {client.joint_states:,} joint states, {order}'


def _steady(client: Client) -> list[str]:
    memory, result = client.megabytes(), _stream(client, lambda count: count < 10_000)
    return ['500 Hz for 20 s', f'{result}; memory {memory:.1f} to {client.megabytes():.1f} MB']


def _beside(client: Client, size: int) -> list[str]:
    calls = 20_000 // size
    with _requests(client, 'arm', size, 0, calls) as process:
        result = _stream(client, lambda count: process.poll() is None and count < 50_000)
    return [f'500 Hz beside {calls} requests of {size:,} targets', result]


def _flood(client: Client) -> list[str]:
    """Send as fast as possible, then read the time of the last answer from its stamp."""
    client.reset()
    last: list[IkState] = []
    watcher = rclpy.create_node('watcher', namespace=client.node.get_namespace())
    watcher.create_subscription(IkState, topics.IK_STATE, last.append, 1)
    time.sleep(1)
    began = time.time()
    for _ in range(50_000):
        client.send()
    ended = time.time()
    time.sleep(2)
    rclpy.spin_once(watcher, timeout_sec=1)
    (state,) = last
    lag = state.header.stamp.sec + 1e-9 * state.header.stamp.nanosec - ended
    verdict = 'the newest' if state.target.header.stamp.sec == client.sent else 'NOT the newest'
    return [
        f'50,000 targets at {50 / (ended - began):.0f} kHz',
        f'the last answer is to {verdict} target, {1e3 * lag:.0f} ms after it was sent',
    ]
