"""Show an arm's class, reach and state blocks."""

from __future__ import annotations

import argparse
import json
from collections.abc import Iterator
from typing import Any

from ..description.summary import summarise
from ..kinematics.coverage import coverage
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
    print(json.dumps(summary, indent=2) if arguments.json else '\n\n'.join(_sections(summary)))


def _sections(summary: dict[str, Any]) -> Iterator[str]:
    facts = [
        ('Links', _listed(summary['link_lengths'])),
        ('Class', summary['path_class']),
        ('Reach', _span(summary['min_reach'], summary['max_reach'])),
        ('Vital radii', _listed(summary['vital_radii']) or 'none'),
        ('Posture', summary['posture'] + ', mirrored' * summary['mirrored']),
    ]
    origin, normal = (_listed([round(v, 9) + 0.0 for v in p]) for p in summary['plane'].values())
    if (origin, normal) != ('0, 0, 0', '0, 0, 1'):
        facts.append(('Plane', f'through ({origin}), normal ({normal}), in {summary["base_link"]}'))
    if summary['position_error'] > 1e-12 * summary['max_reach']:
        facts.append(('Position error', f'at most {summary["position_error"]:.3g} m (tilted axes)'))
    yield table(facts)

    stages = [
        (s['state'], _span(s['inner'], s['outer']), f'{s["components"]}' + ', vital' * s['vital'])
        for s in summary['path']
    ]
    yield table([('State', 'Radius', 'Components'), *stages])

    joints = [(j['name'], j['role'], _limits(j['lower'], j['upper'])) for j in summary['joints']]
    yield table([('Joint', 'Role', 'Limits'), *joints])

    if shares := summary.get('within_limits'):
        rows = [(hand, *(f'{v:.1%}' for v in share.values())) for hand, share in shares.items()]
        yield table([('Workspace within limits', 'Branch A', 'Branch B', 'Either'), *rows])
        yield 'A branch outside the limits does not prove that the target is out of reach.'
    yield from (f'Warning: {note}' for note in summary['warnings'])


def _listed(values: list[float]) -> str:
    return ', '.join(f'{value:.10g}' for value in values)


def _span(low: float, high: float) -> str:
    return f'{low:.10g}' if low == high else f'{low:.10g} to {high:.10g}'


def _limits(lower: float | None, upper: float | None) -> str:
    if lower is None:
        return 'none' if upper is None else f'up to {upper:.10g}'
    return f'from {lower:.10g}' if upper is None else _span(lower, upper)
