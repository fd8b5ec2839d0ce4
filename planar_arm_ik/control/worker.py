"""Searches run beside the watch on the arm, in a thread of their own."""

from __future__ import annotations

import sys
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

T = TypeVar('T')

#: A thread that comes back from waiting for a message needs the interpreter's lock, and by default
#: a busy search keeps that for 5 ms each time. One message takes about ten such turns.
_SWITCH_INTERVAL = 2e-4


class Worker:
    """Runs one job at a time, and calls ``wake`` from its thread when one is done."""

    def __init__(self, wake: Callable[[], object]) -> None:
        sys.setswitchinterval(_SWITCH_INTERVAL)
        self._wake, self._pool = wake, ThreadPoolExecutor(1, 'search')

    def run(self, job: Callable[[], T]) -> Future[T]:
        """Start a job, or queue it behind one that is ending."""
        future = self._pool.submit(job)
        future.add_done_callback(lambda _: self._wake())
        return future

    def close(self) -> None:
        """Wait for the running job, and start no other."""
        self._pool.shutdown(cancel_futures=True)
