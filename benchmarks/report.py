"""Print every benchmark, or the named sections, as Markdown tables."""

import importlib
import os
import platform
import sys

import numpy as np

SECTIONS = (
    'solver',
    'limits',
    'arms',
    'linkages',
    'poses',
    'posture',
    'building',
    'planner',
    'follow',
    'obstacles',
    'solids',
    'solid_planning',
    'servo',
    'table',
    'node',
    'planner_node',
)


def main(sections: list[str]) -> None:
    """Run each section's ``tables``, which yields rows of text with the heading first."""
    if unknown := set(sections) - set(SECTIONS):
        sys.exit(f'There is no section {unknown.pop()!r}; choose from {", ".join(SECTIONS)}.')
    print(f'{os.cpu_count()} cores, Python {platform.python_version()}, NumPy {np.__version__}')
    for section in sections or SECTIONS:
        for heading, *rows in importlib.import_module(f'bench_{section}').tables():
            print()
            for row in heading, ['---'] * len(heading), *rows:
                print('|', ' | '.join(row), '|', flush=True)


if __name__ == '__main__':
    main(sys.argv[1:])
