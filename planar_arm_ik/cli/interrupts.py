"""Ctrl-C without a traceback, whenever it comes."""

from __future__ import annotations

import os
import signal
import sys


class CtrlC:
    """Ends the process at once or, inside ``with``, by a ``KeyboardInterrupt`` that cleans up."""

    def __init__(self, code: int) -> None:
        self.code = code
        self._is_working = self._was_pressed = False

    def install(self) -> None:
        """Handle SIGINT from now until the process ends."""
        if signal.getsignal(signal.SIGINT) is not signal.SIG_IGN:  # as for a background job
            signal.signal(signal.SIGINT, self._on_signal)
        sys.unraisablehook = self._on_unraisable
        if hasattr(signal, 'pthread_sigmask'):  # colcon's executables start with it blocked
            signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT])

    def __enter__(self) -> None:
        self._is_working = True

    def __exit__(self, *_: object) -> None:
        self._is_working = False
        if self._was_pressed:  # an extension module that was loading turns it into an ImportError
            raise KeyboardInterrupt

    def _on_signal(self, *_: object) -> None:
        if not self._is_working:
            os._exit(self.code)
        self._was_pressed = True
        raise KeyboardInterrupt

    def _on_unraisable(self, unraisable: sys.UnraisableHookArgs) -> None:
        if unraisable.exc_type is KeyboardInterrupt:  # it struck a finaliser, and would be lost
            os._exit(self.code)
        sys.__unraisablehook__(unraisable)
