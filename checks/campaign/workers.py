"""Long work in batches: on this process, on several, or on any executor."""

from __future__ import annotations

import os
import signal
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future, ProcessPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from multiprocessing import get_context
from typing import TypeVar

from kincheck.model.errors import InputError

T = TypeVar("T")
R = TypeVar("R")
# Told how much is done, and how much there is in all.
Progress = Callable[[int, int], None]
# Beyond any one machine and any one run: a larger number is a slip of the keyboard.
MOST_JOBS = 1024
MOST_CASES = 10**9
# Batches sent ahead of the one awaited: enough to keep a cluster busy, and a bound on memory.
IN_FLIGHT = 256


def all_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def batches(count: int, size: int) -> Iterator[range]:
    return (range(start, min(start + size, count)) for start in range(0, count, size))


class Enough(Exception):
    """Raised by whoever takes the results, to end the work there."""


@dataclass(frozen=True)
class Workers:
    """Where the work runs: on the `executor` if there is one, else on `jobs` processes (0: all)."""

    jobs: int = 1
    executor: Executor | None = None

    def __post_init__(self) -> None:
        if not 0 <= self.jobs <= MOST_JOBS:
            raise InputError(
                "out of range",
                f"Use 1 to {MOST_JOBS}, or 0 for every core.",
                key="jobs",
                value=self.jobs,
            )

    def run(self, work: Callable[[T], R], items: Iterable[T], take: Callable[[R], None]) -> bool:
        """Hand each item's result to `take`, in the items' order. False if it was cut short."""
        pending: deque[Future[R]] = deque()
        try:
            with self._executor() as executor:
                for item in items:
                    if executor is None:
                        take(work(item))
                        continue
                    pending.append(executor.submit(work, item))
                    if len(pending) >= IN_FLIGHT:
                        take(pending.popleft().result())
                while pending:
                    take(pending.popleft().result())
        except (KeyboardInterrupt, Enough):
            return False
        finally:
            for future in pending:
                future.cancel()
        return True

    @contextmanager
    def _executor(self) -> Iterator[Executor | None]:
        if self.executor is not None or (self.jobs or all_cores()) == 1:
            yield self.executor
            return
        # Ctrl-C is for this process to handle. Forking is unsafe beside a progress bar's thread.
        quiet = (signal.SIGINT, signal.SIG_IGN)
        pool = ProcessPoolExecutor(
            self.jobs or all_cores(), get_context("spawn"), signal.signal, quiet
        )
        try:
            yield pool
        finally:
            pool.shutdown(cancel_futures=True)


def check_count(key: str, count: int, most: int) -> None:
    if not 1 <= count <= most:
        raise InputError("out of range", f"Use 1 to {most:,}.", key=key, value=count)
