"""Worker processes that send each result as they get it, and so can be killed without loss.

The standard library's pools return a batch whole, and wait for those under way.
"""

from __future__ import annotations

import os
import signal
import time
import traceback
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from itertools import islice
from multiprocessing import get_context, resource_tracker
from multiprocessing.connection import Connection, wait
from typing import Any, NamedTuple, TypeVar

from kincheck.checks.campaign.family import Family
from kincheck.checks.campaign.interrupts import POLL_TIME, held

T = TypeVar("T")
R = TypeVar("R")
# Batches begun for each worker, counted from the one awaited: a bound on memory.
BATCHES_AHEAD = 16
# Seconds for idle workers to end by themselves, which lets them flush what they printed.
TIME_TO_EXIT = 1.0


class _End(NamedTuple):
    """A worker's last word on a batch."""

    error: BaseException | None = None
    trace: str = ""


@dataclass
class _Batch:
    results: deque[Any] = field(default_factory=deque)
    end: _End | None = None


class _Worker:
    def __init__(self) -> None:
        # Forking is unsafe beside a progress bar's thread.
        context = get_context("spawn")
        self.line, far_end = context.Pipe()
        self.process = context.Process(target=_serve, args=(far_end,))
        with far_end, _born_deaf():
            self.process.start()
        assert self.process.pid is not None
        self.family = Family(self.process.pid)
        self.batch: _Batch | None = None

    def begin(self, work: Callable[[T], Iterable[R]], item: T) -> _Batch:
        self.batch = _Batch()
        with suppress(ConnectionError):  # its death is found when it is read from
            self.line.send((work, item))
        return self.batch

    def read(self) -> None:
        """Add what has come to its batch."""
        while self.batch and self.line.poll():
            with held():
                try:
                    message = self.line.recv()
                except (EOFError, OSError):
                    message = _End(BrokenProcessPool("a worker process ended abruptly"))
                if isinstance(message, _End):
                    self.batch.end, self.batch = message, None
                else:
                    self.batch.results.append(message)

    def kill(self) -> None:
        self.family.kill()
        self.process.join()
        with suppress(OSError), self.line:
            self.read()


def on_processes(
    jobs: int, work: Callable[[T], Iterable[R]], items: Iterable[T], unclaimed: list[R]
) -> Generator[R, None, None]:
    """The results in order. If it is cut short, those not yet given are left in `unclaimed`."""
    workers: list[_Worker] = []
    begun: deque[_Batch] = deque()
    waiting = iter(items)
    try:
        while True:
            free = jobs - sum(worker.batch is not None for worker in workers)
            for item in islice(waiting, min(free, jobs * BATCHES_AHEAD - len(begun))):
                begun.append(_idle(workers).begin(work, item))
            if not begun:
                break
            _read_any(workers)
            yield from _in_order(begun)
        _dismiss(workers)
    finally:
        with held():
            for worker in workers:
                worker.kill()
            for batch in begun:
                unclaimed += batch.results


def _idle(workers: list[_Worker]) -> _Worker:
    if all(worker.batch for worker in workers):
        with held():
            workers.append(_Worker())
    return next(worker for worker in workers if not worker.batch)


def _read_any(workers: list[_Worker]) -> None:
    ready = wait([worker.line for worker in workers if worker.batch], POLL_TIME)
    for worker in workers:
        if worker.line in ready:
            worker.read()


def _in_order(begun: deque[_Batch]) -> Iterator[Any]:
    """As far as they have come. A batch's error is raised in its turn."""
    while begun:
        first = begun[0]
        while first.results:
            yield first.results.popleft()
        if first.end is None:
            return
        if first.end.error:
            raise first.end.error from RuntimeError(f"In a worker:\n{first.end.trace}")
        begun.popleft()


def _dismiss(workers: list[_Worker]) -> None:
    deadline = time.monotonic() + TIME_TO_EXIT
    for worker in workers:
        worker.line.close()
    for worker in workers:
        worker.process.join(max(deadline - time.monotonic(), 0))


@contextmanager
def _born_deaf() -> Iterator[None]:
    """A process started here cannot hear Ctrl-C, which would end its imports with a traceback."""
    if os.name != "posix":
        yield
        return
    resource_tracker.ensure_running()  # or its own start would undo the mask
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _serve(line: Connection) -> None:
    # Ctrl-C is the parent's to handle. A solver would inherit SIG_IGN, but inherits no handler.
    signal.signal(signal.SIGINT, lambda *_: None)
    if os.name == "posix":
        os.setsid()
        os.set_inheritable(line.fileno(), False)
        signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT])
    with suppress(EOFError, ConnectionError):
        while True:
            line.send(_do_batch(line))


def _do_batch(line: Connection) -> _End:
    """Once the parent has gone, the error cannot be sent either, and that ends the worker."""
    try:
        work, item = line.recv()
        for result in work(item):
            line.send(result)
    except Exception as error:
        return _End(error, traceback.format_exc())
    return _End()
