"""The memory and the time that it takes to build a long arm with keep_limits."""

import subprocess
import sys
from collections.abc import Iterator

LINKS = 100, 150, 200, 400
LIMITS = 0.05, 0.2, 2.0  # rad either way; narrow limits need the most arcs

_PROGRAM = """
import re, sys, time
import numpy as np
from planar_arm_ik import Arm, Robot
count, limit = int(sys.argv[1]), float(sys.argv[2])
start, robot = time.process_time(), Robot.from_arm(Arm(np.linspace(1, 0.5, count)))
if limit:
    robot = robot.with_limits([-limit] * count, [limit] * count, keep_limits=True)
robot.solve([count / 2, 1], clamp=True)
peak = re.search('VmHWM:(.*)kB', open('/proc/self/status').read())  # ru_maxrss has the parent's
print(int(peak[1]) / 1024, time.process_time() - start)
"""


def tables() -> Iterator[list[list[str]]]:
    """Yield the peak memory of a process that builds an arm and solves once, and its time."""
    rows = [['Links', 'No limits', *(f'Limits of ±{limit:g} rad' for limit in LIMITS)]]
    rows += [[str(count), *(_measured(count, limit) for limit in (0, *LIMITS))] for count in LINKS]
    yield rows


def _measured(count: int, limit: float) -> str:
    words = [sys.executable, '-c', _PROGRAM, str(count), str(limit)]
    megabytes, seconds = map(float, subprocess.check_output(words).split())
    return f'{megabytes:.0f} MB, {seconds:.1f} s'
