"""Our command line in a process of its own, forked from one that has done the imports.

They are most of the time that a node takes to start, and the tests start over a hundred.
"""

import multiprocessing
import os
import subprocess
import sys

_CONTEXT = multiprocessing.get_context('forkserver')
_NODES = [
    f'planar_arm_ik.ros.{name}.node' for name in ('ik', 'planner', 'display', 'playback', 'servo')
]
_CONTEXT.set_forkserver_preload(
    ['pytest', 'aiohttp.web', 'planar_arm_ik.cli.commands', 'rclpy.executors', *_NODES]
)


def _run(words, folder, log, environment, is_apart):
    from planar_arm_ik.cli.main import main

    os.setsid()
    os.chdir(folder)
    os.environ.update(environment)
    for stream in 1, 2:
        os.dup2(os.open(log, os.O_WRONLY | os.O_APPEND), stream)
    is_apart.close()
    sys.exit(main(words))


class ForkedCommand:
    """What the tests use of ``subprocess.Popen``."""

    def __init__(self, words, cwd, stdout, **_):
        waiting, is_apart = _CONTEXT.Pipe(duplex=False)
        arguments = words, cwd, stdout.name, dict(os.environ), is_apart
        self._process = _CONTEXT.Process(target=_run, args=arguments)
        self._process.start()
        self.pid = self._process.pid
        with waiting:  # until it has a process group to signal
            is_apart.close()
            waiting.poll(60)

    def poll(self):
        return self._process.exitcode

    returncode = property(poll)

    def wait(self, timeout=None):
        self._process.join(timeout)
        if self.poll() is None:
            raise subprocess.TimeoutExpired('planar-arm-ik', timeout)
        return self.poll()

    def send_signal(self, number):
        os.kill(self.pid, number)
