"""The entry point of ``planar-arm-ik`` and of the nodes' executables.

It imports next to nothing, so that Ctrl-C is in hand before NumPy and ROS begin to load.
"""

import sys
from collections.abc import Sequence

from .interrupts import CtrlC

#: Ctrl-C is how these are meant to end, so it is no failure.
_NODES = ('node', 'planner', 'display', 'playback', 'servo')


def main(argv: Sequence[str] | None = None) -> int:
    """Run ``planar-arm-ik``, and return its exit code.

    Without ``argv`` this is the whole program, and it takes charge of Ctrl-C for good.
    """
    words = list(sys.argv[1:] if argv is None else argv)
    ctrl_c = CtrlC(code=0 if words and words[0] in _NODES else 130)
    if argv is None:
        ctrl_c.install()
    from .commands import run

    return run(words, ctrl_c)
