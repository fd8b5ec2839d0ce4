"""Show how an arm was understood: its joints, its reach, and its class in the paper."""

from __future__ import annotations

import argparse
import json
import math
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from ..collision.solid.pairs import RIGID
from ..description.solids.loader import load_solids
from ..description.summary import summarise
from ..errors import PlanarArmError
from ..kernel.loader import running_kernel
from ..kinematics.coverage import coverage, keep_limits_advice, workspace_coverage
from ..kinematics.joints import Role
from ..kinematics.robot import Robot
from ..kinematics.workspace import arm_workspace
from ..spelling import spell
from .options import add_arm_options, load
from .output import table


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's options."""
    add_arm_options(parser)
    parser.add_argument('--json', action='store_true', help='print JSON')
    parser.add_argument('--srdf', metavar='FILE', help='has pairs of links that may touch')
    parser.add_argument('--mesh-folder', metavar='DIR', help="default: the URDF's folder")


def run(arguments: argparse.Namespace) -> None:
    """Print the description."""
    settings, robot = load(arguments, quiet=True)
    summary = summarise(robot) | {'kernel': str(running_kernel())}
    if robot.limited:
        hands = {'default': False, 'mirrored': True}
        summary['within_limits'] = {k: coverage(robot, hand)._asdict() for k, hand in hands.items()}
        summary['workspace'] = _workspace(robot)
    if '<collision' in settings.urdf:
        summary['solids'] = _solids(settings.urdf, robot, arguments)
    print(
        json.dumps(summary, indent=2) if arguments.json else '\n\n'.join(_sections(summary, robot))
    )


def _workspace(robot: Robot) -> dict[str, Any]:
    sectors, _, area = arm_workspace(robot)
    return {
        'min_reach': float(sectors[:, 0].min()) if len(sectors) else None,
        'max_reach': float(sectors[:, 1].max()) if len(sectors) else None,
        'area': area,
        'exact': robot.keeping_limits.point_solver.pair.exact,
        'served': workspace_coverage(robot)._asdict(),
        'advice': keep_limits_advice(robot),
    }


def _solids(urdf: str, robot: Robot, arguments: argparse.Namespace) -> dict[str, Any]:
    """Return the pairs of links that are not kept apart, or why the solids cannot be used."""
    folder = arguments.mesh_folder or Path(arguments.urdf).parent
    try:
        solids = load_solids(urdf, arguments.srdf, mesh_folder=folder)
        left_out = [pair._asdict() for pair in solids.left_out(robot)]
    except PlanarArmError as error:
        if arguments.srdf or arguments.mesh_folder:
            raise
        return {'problem': str(error)}
    return {'links': list(solids.shapes), 'left_out': left_out}


def _sections(summary: dict[str, Any], robot: Robot) -> Iterator[str]:
    yield table(list(_facts(summary, robot)))
    yield table(list(_joints(robot)))
    yield from (f'Warning: {note}' for note in summary['warnings'])
    if robot.limited:
        yield from _coverage(summary, robot)
    if solids := summary.get('solids'):
        yield _left_out(solids)
    yield table(list(_geometry(summary, robot)))
    stages = [
        (state.name, _radii(robot, inner, outer), f'{1 + state.split}' + ', vital' * state.vital)
        for state, inner, outer in robot.arm.path
    ]
    yield table([('State', 'Radius', 'Components'), *stages])


def _facts(summary: dict[str, Any], robot: Robot) -> Iterator[tuple[str, str]]:
    arm = robot.arm
    tool = f'the tool at {_point(offset)} in ' if (offset := summary['tool_offset']) else ''
    yield 'Targets', f'for {tool}{robot.tip_link}, in metres in {robot.base_link}'
    yield 'Links', _listed(arm.lengths) + ', in a linkage' * summary['linkage']
    yield 'Reach', _radii(robot, arm.min_reach, arm.max_reach)
    if (true := summary.get('workspace')) and true['area']:
        share = true['area'] / (math.pi * (arm.max_reach**2 - arm.min_reach**2))
        radii = f'about {true["min_reach"]:.3g} to {true["max_reach"]:.3g}'
        least = '' if true['exact'] else 'at least '
        carried = f', with the {_carriage(robot)} at 0' if robot.carriage else ''
        part = f'{least}{share:.0%} of that ring, from {radii}{carried}'
        yield 'Workspace', f'within the limits, {part}'
    if robot.limited:
        checked = f'only checked; {spell("keep_limits", True)} keeps them'
        yield 'Joint limits', 'kept' if robot.keep_limits else checked
    yield 'Tool angle', _tool_angle(robot)
    if robot.position_error > 1e-9 * arm.max_reach:
        yield 'Position error', f'at most {robot.position_error:.2g} m (tilted axes)'
    yield 'Kernel', summary['kernel']


def _joints(robot: Robot) -> Iterator[tuple[str, ...]]:
    yield 'Joint', 'Role', 'Limits', 'In degrees' * bool(robot.limited)
    for i, joint in enumerate(robot.joints):
        ends = joint.lower, joint.upper
        degrees = [round(math.degrees(end), 1) for end in ends]
        is_angle = joint.limited and joint.role is not Role.SLIDES and joint.role is not Role.HELD
        yield joint.name, _role(robot, i), _limits(*ends), _limits(*degrees) if is_angle else ''


def _coverage(summary: dict[str, Any], robot: Robot) -> Iterator[str]:
    shares = {'share of the true workspace': summary['workspace']['served']}
    if not robot.keep_limits:
        shares |= {f'share of the ring, {k}': v for k, v in summary['within_limits'].items()}
    rows = [(name, *(f'{v:.1%}' for v in share.values())) for name, share in shares.items()]
    yield table([('Workspace within limits', 'Branch A', 'Branch B', 'Either'), *rows])
    if not robot.keep_limits:
        yield 'A branch outside the limits does not prove that the target is out of reach.'
    if advice := summary['workspace']['advice']:
        yield f'{advice}.'


def _left_out(solids: dict[str, Any]) -> str:
    if 'problem' in solids:
        return f'The solid links cannot be used to plan: {solids["problem"]}.'
    pairs = [tuple(pair.values()) for pair in solids['left_out']]
    rows = [(f'{link} and {other}', why) for link, other, why in pairs if why != RIGID]
    if rigid := len(pairs) - len(rows):
        rows.append((f'{rigid} more', RIGID))
    heading = f'Solids for {len(solids["links"])} links. Pairs that are not kept apart:'
    return f'{heading}\n{table(rows)}' if rows else f'{heading} none.'


def _geometry(summary: dict[str, Any], robot: Robot) -> Iterator[tuple[str, str]]:
    plane = robot.plane
    if robot.turret:
        yield 'Turret', f'through {_point(robot.turret.origin)}, up is {_point(robot.turret.axis)}'
    if (_point(plane.origin), _point(plane.normal)) != ('(0, 0, 0)', '(0, 0, 1)'):
        place = f'through {_point(plane.origin)}, normal {_point(plane.normal)}'
        yield 'Plane', f'{place}, in {robot.base_link}'
    yield 'Posture', summary['posture'] + ', mirrored' * robot.arm.mirrored
    yield 'Class', summary['path_class']
    yield 'Vital radii', _listed(summary['vital_radii']) or 'none'


def _tool_angle(robot: Robot) -> str:
    if not robot.tool_angle_name:
        cause = 'the linkage points the tool' if robot.linkage else 'there is no joint to spare'
        return f'none: {cause}' + '; an orientation turns the roll' * robot.tool.rolls
    if robot.turret:
        return "the tool's pitch: 0 is level and outwards, and positive is upwards"
    turn = f'from {_point(robot.plane.x_axis)} towards {_point(robot.plane.y_axis)}'
    if robot.tool.is_wrist:
        return f'the yaw of {robot.tip_link}, {turn}'
    return f"the last link's direction, {turn}"


def _role(robot: Robot, index: int) -> str:
    if index == robot.tool_joint:
        return f'{"roll" if robot.tool.rolls else "wrist"}, held at {robot.held[index]:g}'
    if robot.carriage and index == robot.carriage.index:
        return f'{_carriage(robot)}, along {_point(robot.carriage.direction)}'
    role = robot.joints[index].role.value
    return f'{role} at {robot.held[index]:g}' if index in robot.held else role


def _carriage(robot: Robot) -> str:
    return 'lift' if robot.turret and abs(robot.mount.direction[1]) > 0.99 else 'rail'


def _radii(robot: Robot, *ends: float) -> str:
    """Links that are meant to be equal can differ by some millionths, which is no hole."""
    return _span(*(end * (end > 1e-4 * robot.arm.max_reach) for end in ends))


def _point(values: Sequence[float]) -> str:
    # A URDF that rounds pi to 3.1416 tilts every axis by some millionths.
    return f'({_listed([round(value, 4) for value in values])})'


def _listed(values: Sequence[float]) -> str:
    return ', '.join(f'{value + 0.0:.5g}' for value in values)


def _span(low: float, high: float) -> str:
    return _listed([low]) if low == high else f'{_listed([low])} to {_listed([high])}'


def _limits(lower: float, upper: float) -> str:
    if math.isinf(lower):
        return 'none' if math.isinf(upper) else f'up to {_listed([upper])}'
    return f'from {_listed([lower])}' if math.isinf(upper) else _span(lower, upper)
