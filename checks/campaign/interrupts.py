"""Ctrl-C without loss: steps that it must not tear, and steps that it hurries."""

from __future__ import annotations

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from typing import TypeVar

R = TypeVar("R")
SIGNALS = (signal.SIGINT, signal.SIGTERM)
# Seconds to a slice of a long wait. On Windows, Ctrl-C is seen only between waits.
POLL_TIME = 0.1


@contextmanager
def held() -> Iterator[None]:
    """A signal that comes during this short step takes effect at its end."""
    arrived: list[int] = []
    try:
        with ExitStack() as restoring:
            # Python runs handlers on its main thread alone.
            if threading.current_thread() is threading.main_thread():
                for number in SIGNALS:
                    if callable(handler := signal.getsignal(number)):
                        restoring.callback(signal.signal, number, handler)
                        signal.signal(number, lambda came, _: arrived.append(came))
            yield
    finally:
        if arrived and callable(handler := signal.getsignal(arrived[0])):
            handler(arrived[0], None)


@dataclass
class Patience:
    """For steps that have a thorough way and a quick one, such as to shrink a case or not to."""

    left: bool

    def run(self, step: Callable[[bool], R]) -> R:
        """`step` is told whether to be thorough. Ctrl-C makes it, and every later one, quick."""
        try:
            return step(self.left)
        except KeyboardInterrupt:
            self.left = False
            return step(False)
