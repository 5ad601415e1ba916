"""A child process, written to and read from a line at a time, and never waited on forever."""

from __future__ import annotations

import queue
import subprocess
import threading
import time
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import IO

from kincheck.checks.campaign.family import Family
from kincheck.checks.campaign.interrupts import POLL_TIME, held

# A child that floods its output must not fill our memory.
LONGEST_LINE = 4_000_000
MOST_UNREAD_LINES = 64
# Of standard error only the end is kept, which is where a crash is explained.
KEPT_LINES = 40
KEPT_CHARACTERS = 2000
# Seconds to wait for the last of standard error, which a stray grandchild may hold open.
DRAIN_TIME = 0.5


class Process:
    def __init__(self, arguments: Sequence[str], folder: Path | None = None) -> None:
        pipe = subprocess.PIPE
        self._child = subprocess.Popen(
            arguments, stdin=pipe, stdout=pipe, stderr=pipe, cwd=folder, start_new_session=True
        )
        self._family = Family(self._child.pid)
        self._out: queue.Queue[bytes] = queue.Queue(maxsize=MOST_UNREAD_LINES)
        self._in: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        self._errors: deque[bytes] = deque(maxlen=KEPT_LINES)
        self._ended = threading.Event()
        self._start(self._feed, self._child.stdin)
        self._start(self._collect, self._child.stdout)
        self._listener = self._start(self._listen, self._child.stderr)

    @staticmethod
    def _start(work: Callable[[IO[bytes]], None], stream: IO[bytes] | None) -> threading.Thread:
        thread = threading.Thread(target=work, args=(stream,), daemon=True)
        thread.start()
        return thread

    def _feed(self, stream: IO[bytes]) -> None:
        with suppress(OSError), stream:
            for line in iter(self._in.get, b""):
                stream.write(line)
                stream.flush()

    def _collect(self, stream: IO[bytes]) -> None:
        with stream:
            line: bytes | None = None
            while line != b"" and not self._ended.is_set():
                line = stream.readline(LONGEST_LINE)
                while not self._ended.is_set():
                    with suppress(queue.Full):
                        self._out.put(line, timeout=POLL_TIME)
                        break

    def _listen(self, stream: IO[bytes]) -> None:
        with stream:
            self._errors.extend(iter(lambda: stream.readline(KEPT_CHARACTERS), b""))

    def send(self, line: str) -> None:
        self._in.put(line.encode() + b"\n")

    def receive(self, deadline: float) -> str | None:
        """The next line; nothing if the output has ended; None if time ran out."""
        while (wait := deadline - time.monotonic()) > 0:
            with suppress(queue.Empty):
                return self._out.get(timeout=min(wait, POLL_TIME)).decode(errors="replace")
        return None

    def finish(self, patience: float) -> int | None:
        """Close the input and wait so long for the exit status, then end it and all it started."""
        try:
            self._in.put(b"")
            with suppress(subprocess.TimeoutExpired):
                self._child.wait(patience)
            return self._child.poll()
        finally:
            with held():
                self._family.kill()
                self._child.wait()
                self._ended.set()
            self._listener.join(DRAIN_TIME)

    @property
    def stderr(self) -> str:
        return b"".join(self._errors.copy()).decode(errors="replace")[-KEPT_CHARACTERS:]
