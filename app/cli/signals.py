"""Ctrl-C and SIGTERM, which mean the same to every command."""

from __future__ import annotations

import _thread
import atexit
import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

# The exit status of a run that is cut short, as of any other that can judge nothing.
NO_JUDGEMENT = 3
# Seconds in which to wind up undisturbed. People press twice, and `timeout` signals twice.
GRACE = 2.0
# Seconds until an interrupt that was swallowed is raised again.
RETRY = 0.05
_interrupted_at: float | None = None


def interrupted() -> bool:
    return _interrupted_at is not None


def _interrupt(*_: object) -> None:
    global _interrupted_at
    if _interrupted_at is None or time.monotonic() - _interrupted_at > GRACE:
        _interrupted_at = time.monotonic()
        raise KeyboardInterrupt


def _unraisable(event: Any) -> None:
    """Python drops what is raised in a finalizer, or in Hypothesis's hook on the collector."""
    global _interrupted_at
    if not isinstance(event.exc_value, KeyboardInterrupt):
        sys.__unraisablehook__(event)
        return
    _interrupted_at = None
    again = threading.Timer(RETRY, _thread.interrupt_main, [signal.SIGTERM])
    again.daemon = True
    again.start()


@contextmanager
def interrupting() -> Iterator[None]:
    """Either signal raises KeyboardInterrupt, unless whoever started us had it ignored."""
    global _interrupted_at
    with ExitStack() as restoring:
        if threading.current_thread() is threading.main_thread():
            for number in (signal.SIGINT, signal.SIGTERM):
                if signal.getsignal(number) not in (signal.SIG_IGN, None):
                    restoring.callback(_restore, number, signal.signal(number, _interrupt))
            restoring.callback(setattr, sys, "unraisablehook", sys.unraisablehook)
            sys.unraisablehook = _unraisable
        _interrupted_at = None
        yield


def _restore(number: int, handler: Any) -> None:
    """After an interrupt the process is about to end, and a second must not spoil its status."""
    signal.signal(number, handler)
    if interrupted():
        atexit.register(signal.signal, number, signal.SIG_IGN)
