"""Real nodes in their own processes, and a probe that talks to them over real DDS."""

import os
import signal
import subprocess
import sys
import threading
import time
import uuid
from contextlib import suppress
from importlib import metadata
from pathlib import Path

import pytest
import rclpy
from diagnostic_msgs.msg import DiagnosticArray
from forked_command import ForkedCommand
from geometry_msgs.msg import PoseStamped
from planar_arm_ik.msg import IkState
from rcl_interfaces.srv import SetParameters
from rclpy.exceptions import InvalidHandle
from rclpy.executors import SingleThreadedExecutor
from rclpy.parameter import Parameter
from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import JointState

from planar_arm_ik.description.parameter_file import write_parameters

COMMAND = [sys.executable, '-m', 'planar_arm_ik']
LENGTHS = [1.0, 0.8, 0.5]
# From Kilted's rclpy 9 on, Fast DDS has a new name, and warns of the old one.
_DDS = 'FASTDDS' if int(metadata.version('rclpy').split('.')[0]) >= 9 else 'FASTRTPS'
os.environ[f'{_DDS}_DEFAULT_PROFILES_FILE'] = str(Path(__file__).with_name('fast_discovery.xml'))


def until(condition, timeout=30):
    """Return the condition's first true value. The timeout guards against a hang, no more."""
    began = time.monotonic()
    while not (value := condition()):
        waited = time.monotonic() - began
        assert waited < timeout, 'timed out'
        time.sleep(min(0.001 + waited / 4, 0.01))
    return value


def require_launch():
    # A folder named launch imports as an empty package, so launch_ros is the one to ask for.
    for module in 'launch_ros', 'ros2launch':
        pytest.importorskip(module, reason=f'{module} is in no package registry; source ROS 2')


def pose(x, y, z=0.0, frame='', orientation=(0, 0, 0, 1)):
    target = PoseStamped()
    q = target.pose.orientation
    q.x, q.y, q.z, q.w = map(float, orientation)
    target.header.frame_id = frame
    target.pose.position.x, target.pose.position.y, target.pose.position.z = map(float, (x, y, z))
    return target


class SimulatedClock:
    """/clock, which moves only when it is set."""

    def __init__(self, graph):
        self._publisher = graph.node.create_publisher(Clock, '/clock', 1)

    def set(self, seconds):
        message = Clock()
        message.clock.sec, message.clock.nanosec = divmod(round(seconds * 1e9), 10**9)
        self._publisher.publish(message)


class Process:
    """A program in a session of its own, with its output in a file."""

    def __init__(self, words, folder, launch=subprocess.Popen, **options):
        self._log = folder / f'{uuid.uuid4().hex}.log'
        with self._log.open('w') as log:
            self.popen = launch(
                words, cwd=folder, stdout=log, stderr=log, start_new_session=True, **options
            )

    @property
    def log(self):
        return self._log.read_text()

    def says(self, text):
        until(lambda: text in self.log or self.popen.poll() is not None)
        assert text in self.log
        return self

    def signal(self, number):
        with suppress(ProcessLookupError):
            os.killpg(self.popen.pid, number)

    def stop(self):
        self.signal(signal.SIGINT)
        self.reap()

    def reap(self):
        with suppress(subprocess.TimeoutExpired):
            self.popen.wait(10)
        self.signal(signal.SIGKILL)
        self.popen.wait()


class Graph:
    def __init__(self, folder):
        self.folder, self.namespace = folder, f'/test_{uuid.uuid4().hex[:8]}'
        self._context = rclpy.Context()
        self._context.init()
        self.node = rclpy.create_node('probe', namespace=self.namespace, context=self._context)
        self._processes, self._done = [], threading.Event()
        self.a, self.b = (self.record(JointState, f'branch_{b}/joint_states') for b in 'ab')
        self.states = self.record(IkState, 'ik_state')
        self._diagnostics = self.record(DiagnosticArray, '/diagnostics')
        self.targets = self.node.create_publisher(PoseStamped, 'target_pose', 1000)
        self._executor = SingleThreadedExecutor(context=self._context)
        self._executor.add_node(self.node)
        self._thread = threading.Thread(target=self._spin)
        self._thread.start()

    def _spin(self):
        while not self._done.is_set():
            with suppress(InvalidHandle):  # a test has just destroyed what this waits on
                self._executor.spin_once(timeout_sec=0.1)
        self._executor.shutdown()

    def close(self):
        for process in self._processes:
            process.signal(signal.SIGINT)
        for process in self._processes:
            process.reap()
            print(process.log)
        self._done.set()
        self._executor.wake()
        self._thread.join()
        self.node.destroy_node()
        self._context.shutdown()

    def record(self, kind, topic, qos=1000):
        messages = []
        self.node.create_subscription(kind, topic, messages.append, qos)
        return messages

    def run(self, *words, **options):
        self._processes.append(Process([str(word) for word in words], self.folder, **options))
        return self._processes[-1]

    def ros_args(self, **parameters):
        words = ['--ros-args', '-r', f'__ns:={self.namespace}']
        if parameters:
            path = self.folder / f'{uuid.uuid4().hex}.yaml'
            path.write_text(write_parameters(parameters))
            words += ['--params-file', path]
        return words

    def start(self, command='node', forked=True, **parameters):
        """Start a node. Unless it is ``forked`` it has an interpreter's whole start and end."""
        if not any(name.startswith(('robot_description', 'urdf_file')) for name in parameters):
            parameters.setdefault('link_lengths', LENGTHS)
        words = command, *self.ros_args(**parameters)
        return self.run(*words, launch=ForkedCommand) if forked else self.run(*COMMAND, *words)

    def ik(self, **parameters):
        process = self.start(**parameters).says('ready')
        self.connect()
        return process

    def connect(self):
        """Wait until discovery is complete in both directions."""
        until(self.targets.get_subscription_count)
        for topic in 'branch_a/joint_states', 'branch_b/joint_states':
            until(lambda topic=topic: self.node.count_publishers(f'{self.namespace}/{topic}'))
        until(self.diagnostic)  # a node discovers the probe's subscriptions in order; this is last

    def ask(self, *point, **options):
        """Send a target, and return its IkState."""
        count = len(self.states)
        self.targets.publish(pose(*point, **options) if len(point) > 1 else point[0])
        return until(lambda: self.states[count:])[0]

    def diagnostics(self, node='planar_arm_ik'):
        prefix = f'{self.namespace}/{node}:'
        return [
            {'level': ord(s.level), 'message': s.message, **{v.key: v.value for v in s.values}}
            for array in list(self._diagnostics)
            for s in array.status
            if s.name.startswith(prefix)
        ]

    def diagnostic(self, node='planar_arm_ik'):
        return (self.diagnostics(node) or [{}])[-1]

    def reports(self, node='planar_arm_ik', saying='', **values):
        """Wait for a diagnostic with these values."""

        def matching():
            latest = self.diagnostic(node)
            return (
                values.items() <= latest.items() and saying in latest.get('message', '') and latest
            )

        return until(matching)

    def call(self, kind, name, patience=2, **fields):
        client = self.node.create_client(kind, name)
        assert client.wait_for_service(30)
        for _ in range(10):  # a reply is lost if the server has not yet discovered the client
            future = client.call_async(kind.Request(**fields))
            with suppress(AssertionError):
                return until(future.result, timeout=patience)
        raise AssertionError(f'{name} did not answer')

    def set_parameter(self, node, name, value):
        message = Parameter(name, value=value).to_parameter_msg()
        return self.call(SetParameters, f'{node}/set_parameters', parameters=[message]).results[0]
