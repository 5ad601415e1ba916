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
# A day, in seconds. Some bound is needed, as a wait cannot be given an infinite time.
LONGEST_TIMEOUT = 86400
# Importing a solver may load large libraries, and is not held to the timeout of a reply.
LOADING_TIME = 120.0
# A program has to start before its first reply, for which it gets this many timeouts.
FIRST_REPLY = 3
# Seconds for a program to end by itself once its input closes, before it is killed.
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
        if not 0 < self.timeout <= LONGEST_TIMEOUT:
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
        command = self.solver.command
        return self._start_host() if command is None else self._start_command(command)

    def _start_command(self, command: str) -> Process:
        try:
            self.process = Process(shlex.split(command, posix=os.name == "posix") or [""])
        except (OSError, ValueError) as error:
            raise InputError(
                f"cannot be started ({getattr(error, 'strerror', None) or error})",
                "Give a program and its arguments; no shell is used.",
                key="command",
                value=command,
            ) from None
        return self.process

    def _start_host(self) -> Process:
        solver = self.solver
        self.process = Process(
            [sys.executable, "-P", "-m", "kincheck.checks.live.host", solver.name]
        )
        line = self.process.receive(time.monotonic() + LOADING_TIME)
        failure = json.loads(line)["failure"] if line else "its import crashed or hung"
        if failure:
            raise InputError(
                f"cannot be loaded ({failure})",
                "Run from the module's folder, with what it imports installed.",
                key="solver",
                value=solver.name,
            )
        return self.process

    def ask(self, request: Request) -> Reply:
        hosted = self.solver.command is None
        starting = self.process is None and not hosted
        process = self.process or self._start()
        process.send(json.dumps(request))
        patience = self.solver.timeout * (FIRST_REPLY if starting else 1)
        deadline, chatter = time.monotonic() + patience, ""
        while line := process.receive(deadline):
            if hosted:
                return Reply(**json.loads(line))
            reply = _as_reply(line, request["id"])
            if reply is None:
                chatter = line.strip() or chatter
            elif reply.kind == "malformed":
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
    if not isinstance(message, dict):
        return None
    answers = any(key in message for key in REPLY_KEYS)
    if message.get("id") != number:
        if not answers:
            return None
        return malformed("wrong id", f"{message.get('id')!r} in reply to {number}")
    is_echo = "input" in message and not answers
    return None if is_echo else read_reply(message)
