"""Show an arm's class, workspace, state blocks and joints."""

from __future__ import annotations

import argparse
import json
import math
from collections.abc import Iterator, Sequence
from typing import Any

from ..description.summary import summarise
from ..kinematics.coverage import coverage, keep_limits_advice, workspace_coverage
from ..kinematics.robot import Robot
from ..kinematics.workspace import workspace
from .options import add_arm_options, load
from .output import table


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's options."""
    add_arm_options(parser)
    parser.add_argument('--json', action='store_true', help='print JSON')


def run(arguments: argparse.Namespace) -> None:
    """Print the description."""
    _, robot = load(arguments, quiet=True)
    summary = summarise(robot)
    if robot.limited:
        hands = {'default': False, 'mirrored': True}
        summary['within_limits'] = {k: coverage(robot, hand)._asdict() for k, hand in hands.items()}
        summary['workspace'] = _workspace(robot)
    print(
        json.dumps(summary, indent=2) if arguments.json else '\n\n'.join(_sections(summary, robot))
    )


def _workspace(robot: Robot) -> dict[str, Any]:
    sectors, _, area = workspace(robot)
    return {
        'min_reach': float(sectors[:, 0].min()) if len(sectors) else None,
        'max_reach': float(sectors[:, 1].max()) if len(sectors) else None,
        'area': area,
        'exact': robot.keeping_limits.point_solver.pair.exact,
        'served': workspace_coverage(robot)._asdict(),
        'advice': keep_limits_advice(robot),
    }


def _sections(summary: dict[str, Any], robot: Robot) -> Iterator[str]:
    yield table(list(_facts(summary, robot)))

    stages = [
        (s['state'], _span(s['inner'], s['outer']), f'{s["components"]}' + ', vital' * s['vital'])
        for s in summary['path']
    ]
    yield table([('State', 'Radius', 'Components'), *stages])

    joints = [
        (joint['name'], _role(robot, i), _limits(joint['lower'], joint['upper']))
        for i, joint in enumerate(summary['joints'])
    ]
    yield table([('Joint', 'Role', 'Limits'), *joints])

    if robot.limited:
        shares = {'share of the true workspace': summary['workspace']['served']}
        if not robot.keep_limits:
            shares |= {
                f'share of the ring, {k}': share for k, share in summary['within_limits'].items()
            }
        rows = [(name, *(f'{v:.1%}' for v in share.values())) for name, share in shares.items()]
        yield table([('Workspace within limits', 'Branch A', 'Branch B', 'Either'), *rows])
        if not robot.keep_limits:
            yield 'A branch outside the limits does not prove that the target is out of reach.'
        if advice := summary['workspace']['advice']:
            yield f'{advice}.'
    yield from (f'Warning: {note}' for note in summary['warnings'])


def _facts(summary: dict[str, Any], robot: Robot) -> Iterator[tuple[str, str]]:
    arm, plane = robot.arm, robot.plane
    yield 'Links', _listed(summary['link_lengths'])
    yield 'Class', summary['path_class']
    yield 'Reach', _span(arm.min_reach, arm.max_reach)
    if (true := summary.get('workspace')) and true['area']:
        share = true['area'] / (math.pi * (arm.max_reach**2 - arm.min_reach**2))
        radii = f'about {true["min_reach"]:.3g} to {true["max_reach"]:.3g}'
        least = '' if true['exact'] else 'at least '
        yield 'Workspace', f'within the limits, {least}{share:.0%} of that ring, from {radii}'
    yield 'Vital radii', _listed(summary['vital_radii']) or 'none'
    yield 'Posture', summary['posture'] + ', mirrored' * arm.mirrored
    if robot.limited:
        yield 'Joint limits', 'kept' if robot.keep_limits else 'only checked (keep_limits is off)'
    if robot.turret:
        yield 'Turret', f'through {_point(robot.turret.origin)}, up is {_point(robot.turret.axis)}'
    if (_point(plane.origin), _point(plane.normal)) != ('(0, 0, 0)', '(0, 0, 1)'):
        place = f'through {_point(plane.origin)}, normal {_point(plane.normal)}'
        yield 'Plane', f'{place}, in {robot.base_link}'
    yield 'Tool angle', _tool_angle(robot)
    if robot.position_error > 1e-12 * arm.max_reach:
        yield 'Position error', f'at most {robot.position_error:.3g} m (tilted axes)'


def _tool_angle(robot: Robot) -> str:
    if not robot.tool_angle_name:
        return 'none: there is no joint to spare'
    if robot.turret:
        return "the tool's pitch: 0 is level and outwards, and positive is upwards"
    turn = f'from {_point(robot.plane.x_axis)} towards {_point(robot.plane.y_axis)}'
    if robot.tool.is_wrist:
        return f'the yaw of {robot.tip_link}, {turn}'
    return f"the last link's direction, {turn}"


def _role(robot: Robot, index: int) -> str:
    if index == robot.tool_joint:
        return f'{"roll" if robot.tool.rolls else "wrist"}, held at {robot.held[index]:g}'
    role = robot.joints[index].role.value
    return f'{role} at {robot.held[index]:g}' if index in robot.held else role


def _point(values: Sequence[float]) -> str:
    return f'({_listed([round(value, 9) + 0.0 for value in values])})'


def _listed(values: list[float]) -> str:
    return ', '.join(f'{value:.10g}' for value in values)


def _span(low: float, high: float) -> str:
    return f'{low:.10g}' if low == high else f'{low:.10g} to {high:.10g}'


def _limits(lower: float | None, upper: float | None) -> str:
    if lower is None:
        return 'none' if upper is None else f'up to {upper:.10g}'
    return f'from {lower:.10g}' if upper is None else _span(lower, upper)
