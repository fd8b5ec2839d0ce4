"""What the IK node tells people: counters, diagnostics and throttled warnings."""

from __future__ import annotations

import math
import time
from typing import Any

from rclpy.qos import QoSCompatibility, qos_check_compatible
from rclpy.subscription import Subscription

from ..kinematics.robot import Robot
from .diagnostics import Diagnostics, Report
from .outcome import Outcome, Status
from .robot_node import RobotNode

_WARNING_INTERVAL = 2.0  # s


class IkHealth:
    """Is told each outcome, and does as little as it can about it until something changes."""

    def __init__(self, node: RobotNode[Any], targets: Subscription) -> None:
        self.robot: Robot | None = None
        self._node, self._targets = node, targets
        self._counts = [0] * len(Status)
        self._last: Outcome | None = None
        self._summary: object = None
        self._warned_at = -math.inf
        self._owes_recovery = False
        self._diagnostics = Diagnostics(node, 'inverse kinematics', self._report)

    def record(self, outcome: Outcome) -> None:
        """Take note of one target."""
        status, solution, _ = self._last = outcome
        self._counts[status] += 1
        summary = status, solution and (solution.state, solution.a_outside, solution.b_outside)
        if summary != self._summary:
            self._summary = summary
            self._diagnostics.changed()
        if status is Status.SOLVED:
            if self._owes_recovery:
                self._owes_recovery = False
                self._node.get_logger().info('recovered: targets are being solved again')
        elif (now := time.monotonic()) - self._warned_at >= _WARNING_INTERVAL:
            self._warned_at, self._owes_recovery = now, True
            self._node.get_logger().warning(outcome.message)

    def _report(self) -> Report:
        last = self._last
        solution = last.solution if last else None
        outside = {'a': solution.a_outside, 'b': solution.b_outside} if solution else {}
        problems = self._incompatible_publishers()
        if self.robot is None:
            problems.append('waiting for the URDF on robot_description')
        elif last and last.message:
            problems.append(last.message)
        problems += [
            f'branch {branch.upper()} is outside the limits of {", ".join(names)}'
            for branch, names in outside.items()
            if names
        ]
        values: dict[str, object] = {
            'path_class': self.robot.arm.path_class.name if self.robot else '',
            'state_block': solution.state.name if solution else 'NONE',
            'branches_coincide': bool(solution and solution.coincide),
            'status': last.status.name.lower() if last else 'waiting',
            'plane_distance': f'{solution.plane_distance:.6g}' if solution else '',
        }
        for branch in 'ab':
            values[f'{branch}_within_limits'] = bool(solution) and not outside[branch]
            values[f'{branch}_joints_outside_limits'] = ', '.join(outside.get(branch, ()))
        values['targets_received'] = sum(self._counts)
        values |= {f'targets_{status.name.lower()}': self._counts[status] for status in Status}
        fine = 'solved' if last else 'waiting for a target'
        return Report(not problems, '; '.join(problems) or fine, values)

    def _incompatible_publishers(self) -> list[str]:
        topic = self._targets.topic_name
        problems = []
        for publisher in self._node.get_publishers_info_by_topic(topic):
            verdict, reason = qos_check_compatible(publisher.qos_profile, self._targets.qos_profile)
            if verdict == QoSCompatibility.ERROR:
                reason = reason.removeprefix('ERROR: ').strip(';')
                problems.append(
                    f'publisher {publisher.node_name!r} has incompatible QoS '
                    f'({reason}); change its reliability, or set '
                    f'qos_overrides.{topic}.subscription.reliability to best_effort'
                )
        return problems
