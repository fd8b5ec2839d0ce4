"""The keyboard example, in a real terminal."""

import os
import pty
import re
import subprocess
import sys
from pathlib import Path

import pytest

EXAMPLE = Path(__file__).parents[2] / 'examples' / 'keyboard.py'


@pytest.mark.slow
def test_a_held_key_lowers_the_tip_until_the_floor_stops_it_and_q_quits():
    ours, theirs = pty.openpty()
    with subprocess.Popen([sys.executable, EXAMPLE], stdin=theirs, stdout=theirs) as program:
        os.close(theirs)
        try:
            text = ''
            while 'held back by the floor' not in text:
                text += os.read(ours, 4096).decode()
                os.write(ours, b'f')
            os.write(ours, b'q')
            assert program.wait(60) == 0
        finally:
            program.kill()
            os.close(ours)
    first, *_, last = (list(map(float, tip.split())) for tip in re.findall(r'tip (.{20})', text))
    assert last[:2] == pytest.approx(first[:2], abs=0.002)
    assert -0.01 < last[2] < first[2] - 0.05
