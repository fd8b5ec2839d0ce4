"""What the IK node tells people: counters, diagnostics and throttled warnings."""

from __future__ import annotations

import math
import time
from typing import Any

from rclpy.qos import QoSCompatibility, qos_check_compatible
from rclpy.subscription import Subscription

from ...kinematics.robot import Robot
from ..common.diagnostics import Diagnostics, Report
from ..common.outcome import Outcome, Status, has_pose
from ..common.robot_node import RobotNode
from .answers import seam_note

#: Seconds between two warnings of one kind, and for which a jump shows in diagnostics.
_WARNING_INTERVAL = 2.0


class IkHealth:
    """Is told each outcome, and does as little as it can about it until something changes."""

    def __init__(self, node: RobotNode[Any], targets: Subscription, *more: Subscription) -> None:
        self.robot: Robot | None = None
        self._node, self._targets = node, (targets, *more)
        self._counts = [0] * len(Status)
        self._seams = {'a': 0, 'b': 0}
        self._jumped_at = {'a': -math.inf, 'b': -math.inf}
        self._last: Outcome | None = None
        self._summary: object = None
        self._warned_at: dict[str, float] = {}
        self._explained: set[str] = set()
        self._owes_recovery = False
        self._diagnostics = Diagnostics(node, 'inverse kinematics', self._report)

    def count(self) -> int:
        """Return how many targets have been answered."""
        return sum(self._counts)

    def record(self, outcome: Outcome, jumped: tuple[str, ...] = ()) -> None:
        """Take note of one target, and of the branches that jumped on the way to it."""
        status, solution, message = self._last = outcome
        self._counts[status] += 1
        for branch in jumped:
            self._seams[branch] += 1
            self._jumped_at[branch] = time.monotonic()
        labels = solution and (solution.state, solution.a_outside, solution.b_outside)
        if (summary := (status, labels, bool(message))) != self._summary or jumped:
            self._summary = summary
            self._explain_missing_branches()
            self._diagnostics.changed()
        if status is not Status.SOLVED:
            self._owes_recovery |= self._warn('refusal', message)
            return
        if self._owes_recovery:
            self._owes_recovery = False
            self._node.get_logger().info('recovered: targets are being solved again')
        if message:
            self._warn('seam' if jumped else 'shortfall', message)

    def _warn(self, kind: str, message: str) -> bool:
        """Log a warning unless one of its kind is recent; return whether it was logged."""
        now = time.monotonic()
        if now - self._warned_at.get(kind, -math.inf) < _WARNING_INTERVAL:
            return False
        self._warned_at[kind] = now
        self._node.get_logger().warning(message)
        return True

    def _missing_branches(self) -> dict[str, str]:
        """Return a sentence for a branch that has no pose. Within limits, that is no fault."""
        solution = self._last.solution if self._last else None
        return {
            branch: f'branch {branch.upper()} has no pose within the limits for this target, '
            'and is not published'
            for branch in 'ab'
            if solution and not has_pose(getattr(solution, branch))
        }

    def _explain_missing_branches(self) -> None:
        for branch, note in self._missing_branches().items():
            if branch not in self._explained:
                self._explained.add(branch)
                self._node.get_logger().info(f'{note}; ik_state tells whenever that is so')

    def _report(self) -> Report:
        last, missing = self._last, self._missing_branches()
        solution = last.solution if last else None
        outside = {'a': solution.a_outside, 'b': solution.b_outside} if solution else {}
        outside = {branch: names for branch, names in outside.items() if branch not in missing}
        problems = [note for targets in self._targets for note in self._incompatible(targets)]
        remarks = list(missing.values())
        if self.robot is None:
            problems.append('waiting for the URDF on robot_description')
        elif last and last.message:
            (remarks if last.status is Status.SOLVED else problems).append(last.message)
        problems += [
            f'branch {branch.upper()} is outside the limits of {", ".join(names)}'
            for branch, names in outside.items()
            if names
        ]
        recently = time.monotonic() - _WARNING_INTERVAL
        problems += [seam_note(b) for b, at in self._jumped_at.items() if at > recently]
        values: dict[str, object] = {
            'path_class': self.robot.arm.path_class.name if self.robot else '',
            'state_block': solution.state.name if solution else 'NONE',
            'branches_coincide': bool(solution and solution.coincide),
            'status': last.status.name.lower() if last else 'waiting',
            'plane_distance': f'{solution.plane_distance:.6g}' if solution else '',
            'orientation_error': f'{solution.orientation_error:.6g}' if solution else '',
        }
        for branch in 'ab':
            values[f'{branch}_within_limits'] = outside.get(branch) == ()
            values[f'{branch}_joints_outside_limits'] = ', '.join(outside.get(branch, ()))
            values[f'{branch}_seams_crossed'] = self._seams[branch]
        values['targets_received'] = self.count()
        values |= {f'targets_{status.name.lower()}': self._counts[status] for status in Status}
        headline = problems or ['solved' if last else 'waiting for a target']
        clauses = dict.fromkeys('; '.join([*headline, *remarks]).split('; '))  # each only once
        return Report(not problems, '; '.join(clauses), values)

    def _incompatible(self, targets: Subscription) -> list[str]:
        topic = targets.topic_name
        problems = []
        for publisher in self._node.get_publishers_info_by_topic(topic):
            verdict, reason = qos_check_compatible(publisher.qos_profile, targets.qos_profile)
            if verdict == QoSCompatibility.ERROR:
                reason = reason.removeprefix('ERROR: ').strip(';')
                problems.append(
                    f'publisher {publisher.node_name!r} has incompatible QoS '
                    f'({reason}); change its reliability, or set '
                    f'qos_overrides.{topic}.subscription.reliability to best_effort'
                )
        return problems
