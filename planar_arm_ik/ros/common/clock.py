"""A node's time, which a simulator may set back."""

from __future__ import annotations

from collections.abc import Callable

from rclpy.clock import JumpHandle, JumpThreshold
from rclpy.duration import Duration
from rclpy.node import Node


def now(node: Node) -> float:
    """Return the node's time in seconds."""
    return float(node.get_clock().now().nanoseconds) * 1e-9


def on_reset(node: Node, callback: Callable[[float], None]) -> JumpHandle:
    """Call back with the old time once the time has jumped back, or ``use_sim_time`` changed."""
    before = 0.0

    def remember() -> None:
        nonlocal before
        before = now(node)

    return node.get_clock().create_jump_callback(
        JumpThreshold(min_forward=None, min_backward=Duration(nanoseconds=-1)),
        pre_callback=remember,
        post_callback=lambda _: callback(before),
    )
