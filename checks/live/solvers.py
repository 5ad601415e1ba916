"""Asking a solver: in this process, in a hosted one, or as a program on the line protocol."""

from __future__ import annotations

import json
import os
import shlex
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial

from kincheck.checks.live.process import Process
from kincheck.checks.live.replies import (
    REPLY_KEYS,
    Reply,
    Request,
    SolverFunction,
    call,
    malformed,
    read_reply,
)
from kincheck.model.errors import InputError

Ask = Callable[[Request], Reply]
DEFAULT_TIMEOUT = 5.0
LOADING_TIME = 120.0
# A program has to start before its first reply, for which it gets this many timeouts.
FIRST_REPLY = 3
TIME_TO_EXIT = 0.5


@dataclass(frozen=True)
class Solver:
    """A `function`, or its name as MODULE:FUNCTION, or else a `command`."""

    function: SolverFunction | str | None = None
    command: str | None = None
    timeout: float = DEFAULT_TIMEOUT

    def __post_init__(self) -> None:
        if (self.function is None) == (self.command is None):
            raise InputError("name one solver", 'Give --solver MODULE:FUNCTION or --command "...".')
        if isinstance(self.function, str) and not all(self.function.rpartition(":")):
            raise InputError(
                "not MODULE:FUNCTION",
                "Write, say, my_solver:solve.",
                key="solver",
                value=self.function,
            )
        if not 0 < self.timeout <= 86400:
            raise InputError(
                "out of range", "Give seconds, up to a day.", key="timeout", value=self.timeout
            )

    @property
    def name(self) -> str:
        function = self.function
        if function is None or isinstance(function, str):
            return function or self.command or ""
        return (
            f"{getattr(function, '__module__', '')}:{getattr(function, '__qualname__', 'solver')}"
        )

    @contextmanager
    def running(self) -> Iterator[Ask]:
        if callable(self.function):
            yield partial(call, self.function)
            return
        program = _Program(self)
        try:
            yield program.ask
        finally:
            program.stop(TIME_TO_EXIT)


class _Program:
    """Started when first asked, and again after anything that leaves its state in doubt."""

    def __init__(self, solver: Solver) -> None:
        self.solver = solver
        self.process: Process | None = None

    def stop(self, patience: float) -> int | None:
        process, self.process = self.process, None
        return process.finish(patience) if process else None

    def _start(self) -> Process:
        solver = self.solver
        if solver.command is not None:
            try:
                self.process = Process(
                    shlex.split(solver.command, posix=os.name == "posix") or [""]
                )
            except (OSError, ValueError) as error:
                reason = f"cannot be started ({getattr(error, 'strerror', None) or error})"
                raise InputError(
                    reason,
                    "Give a program and its arguments; no shell is used.",
                    key="command",
                    value=solver.command,
                ) from None
            return self.process
        self.process = Process(
            [sys.executable, "-P", "-m", "kincheck.checks.live.host", solver.name]
        )
        line = self.process.receive(time.monotonic() + LOADING_TIME)
        if failure := json.loads(line)["failure"] if line else "its import crashed or hung":
            raise InputError(
                f"cannot be loaded ({failure})",
                "Run from the module's folder, with what it imports installed.",
                key="solver",
                value=solver.name,
            )
        return self.process

    def ask(self, request: Request) -> Reply:
        starting = self.process is None and self.solver.command is not None
        process = self.process or self._start()
        process.send(json.dumps(request))
        patience = self.solver.timeout * (FIRST_REPLY if starting else 1)
        deadline, chatter = time.monotonic() + patience, ""
        while line := process.receive(deadline):
            reply = (
                Reply(**json.loads(line))
                if self.solver.command is None
                else _as_reply(line, request["id"])
            )
            if reply is None:
                chatter = line.strip() or chatter
            elif reply.kind == "malformed" and self.solver.command is not None:
                self.stop(0)
                return replace(reply, stderr=process.stderr, cost="restarts")
            else:
                return reply
        lost = self._without_reply(line is None, chatter, patience)
        return replace(lost, stderr=process.stderr, cost="timeouts" if line is None else "restarts")

    def _without_reply(self, timed_out: bool, chatter: str, patience: float) -> Reply:
        status = self.stop(TIME_TO_EXIT)
        # A program that exits quietly once its input closes was waiting: that line was its reply.
        if chatter and status == 0:
            return malformed("not JSON", chatter)
        if timed_out:
            hint = "; is its output flushed after each line?" if status == 0 else ""
            return Reply("timed out", text=f"no reply in {patience:g} s{hint}")
        return Reply("crashed", text=f"it ended with status {status} and no reply")


def _as_reply(line: str, number: int) -> Reply | None:
    """None for a line that is no attempt at a reply."""
    try:
        message = json.loads(line.lstrip("\ufeff"))
    except (ValueError, RecursionError):
        attempt = line.lstrip().startswith("{") and any(key in line for key in REPLY_KEYS)
        return malformed("not JSON", line.strip()) if attempt else None
    if not isinstance(message, dict) or (
        message.get("id") != number and not any(k in message for k in REPLY_KEYS)
    ):
        return None
    if message.get("id") != number:
        return malformed("wrong id", f"{message.get('id')!r} in reply to {number}")
    if "input" in message and not any(key in message for key in REPLY_KEYS):
        return None  # the request, echoed
    return read_reply(message)
