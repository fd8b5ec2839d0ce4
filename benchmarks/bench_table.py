"""Time and memory of ``solve --input`` as the file grows, beside a plain copy through ``csv``."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from bench_solver import scattered, tapered

_PEAK = 'print(*(s.split()[1] for s in open("/proc/self/status") if "VmHWM" in s))'
_SOLVE = f'from planar_arm_ik.cli.main import main; assert not main(); {_PEAK}'
_COPY = (
    'import csv, sys; rows = csv.reader(open(sys.argv[1]));'
    f'csv.writer(open(sys.argv[2], "w")).writerows([*map(float, r)] * 4 for r in rows); {_PEAK}'
)


def tables() -> Iterator[list[list[str]]]:
    """Yield the figures for a three-link arm. The copy writes as many numbers."""
    rows = [['CSV rows', 'Seconds', 'Times a plain copy', 'Peak memory, MB']]
    with tempfile.TemporaryDirectory() as folder:
        source, result = (str(Path(folder, name)) for name in ('in.csv', 'out.csv'))
        for count in 10**5, 10**6:
            np.savetxt(source, scattered(tapered(3), count), delimiter=',')
            options = '--lengths', '1,0.75,0.5', '--input', source, '--output', result
            (seconds, peak), (copy, _) = (
                _run(_SOLVE, 'solve', *options),
                _run(_COPY, source, result),
            )
            rows.append([f'{count:,}', f'{seconds:.1f}', f'{seconds / copy:.1f}', f'{peak:.0f}'])
    yield rows


def _run(code: str, *words: str) -> tuple[float, float]:
    began = time.perf_counter()
    kilobytes = int(subprocess.check_output([sys.executable, '-c', code, *words]))
    return time.perf_counter() - began, kilobytes / 1024
