"""Start a node, spin it, and stop it without a traceback. Importing this does not need ROS."""

from __future__ import annotations

import importlib
import os
import re
import signal
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from ..errors import DescriptionError, PlanarArmError


class NodeSpec(NamedTuple):
    """Where a node's class is, so that it is imported only when run."""

    module: str
    name: str
    summary: str


NODES = {
    'node': NodeSpec('ik.node', 'IkNode', 'Run the IK node.'),
    'planner': NodeSpec('planner.node', 'PlannerNode', "Drive the arm to the IK node's targets."),
    'servo': NodeSpec('servo.node', 'ServoNode', 'Drive the arm by a stream of commands.'),
    'display': NodeSpec('display.node', 'DisplayNode', 'Publish markers for RViz.'),
    'playback': NodeSpec('playback.node', 'PlaybackNode', 'Play trajectories as joint states.'),
}
_SIGNALS = (signal.SIGINT, signal.SIGTERM)


def require_ros() -> None:
    """Say how to get ROS 2, if it is missing."""
    try:
        importlib.import_module('rclpy')
    except ImportError as error:
        raise PlanarArmError(
            f'this command needs ROS 2 ({error}); source its setup file or, on x86-64 Linux, '
            "install this package's ros extra: pip install '.[ros]'"
        ) from None


@contextmanager
def ros_context(ros_args: list[str]) -> Iterator[None]:
    """Initialise rclpy, leaving signals to the caller."""
    import rclpy
    from rclpy.signals import SignalHandlerOptions

    try:
        with _stderr_unless_failing():
            rclpy.init(
                args=['planar-arm-ik', *ros_args], signal_handler_options=SignalHandlerOptions.NO
            )
    except RuntimeError as error:
        reason = re.sub(r', at \S+:\d+', '', ' '.join(str(error).split()))
        remedy = 'check --ros-args and the parameter file'
        if 'same type' in reason:
            remedy = (
                'in a list such as link_lengths, give every number a decimal point, '
                'or use ik.launch.py, which converts them'
            )
        raise DescriptionError(f'{reason}; {remedy}') from None
    try:
        yield
    finally:
        rclpy.try_shutdown()


@contextmanager
def _stderr_unless_failing() -> Iterator[None]:
    """Hold back what rcl prints; on a failure its exception says the same."""
    with tempfile.TemporaryFile() as held, os.fdopen(os.dup(2), 'wb') as stderr:
        os.dup2(held.fileno(), 2)
        try:
            yield
        finally:
            os.dup2(stderr.fileno(), 2)
        held.seek(0)
        stderr.write(held.read())


def run_node(spec: NodeSpec, ros_args: list[str]) -> None:
    """Spin a node until SIGINT or SIGTERM, however many arrive."""
    received: list[int] = []
    for number in _SIGNALS:
        signal.signal(number, lambda number, _: received.append(number))
    require_ros()
    from rclpy.executors import SingleThreadedExecutor

    node_class = getattr(importlib.import_module(f'.{spec.module}', __package__), spec.name)
    if received:
        return
    with ros_context(ros_args):
        node = node_class()
        executor = SingleThreadedExecutor()
        executor.add_node(node)
        while not received:
            executor.spin_once(timeout_sec=0.2)
        for number in _SIGNALS:
            signal.signal(number, signal.SIG_IGN)
        node.wind_down()
        executor.shutdown(timeout_sec=0)  # Humble's would wait for a paused coroutine for ever
        node.destroy_node()
