"""Drawing numbered cases from a Hypothesis strategy, and shrinking one that fails.

A case depends only on the seed and its own number, never on which cases went before it or on which
worker draws it. Hypothesis's `fuzz_one_input` gives that: it reads its choices from bytes.
"""

from __future__ import annotations

import contextlib
import random
from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeVar

from hypothesis import HealthCheck, Phase, Verbosity, given, settings
from hypothesis import seed as seed_shrinking
from hypothesis import strategies as st
from hypothesis.database import InMemoryExampleDatabase
from hypothesis.errors import Flaky

T = TypeVar("T")
# More than the choices of the largest case use up. With too few, no case is drawn.
BYTES_PER_CASE = 4096
# Each try of a simpler case means solving it, so shrinking stops after so many.
MOST_TRIES = 400


class _Failing(Exception):
    pass


class _Unshrunk(InMemoryExampleDatabase):
    """Hands back each saved example with a spare choice added.

    Hypothesis takes an example that replays exactly to be shrunk already, and leaves it alone.
    """

    def fetch(self, key: bytes) -> Iterable[bytes]:
        return [example + b"\x00" for example in super().fetch(key)]


def _test(
    strategy: st.SearchStrategy[T], body: Callable[[T], None], database: _Unshrunk | None
) -> Any:
    @settings(
        database=database,
        deadline=None,
        derandomize=False,
        phases=(Phase.reuse, Phase.shrink),
        print_blob=False,
        report_multiple_bugs=False,
        suppress_health_check=list(HealthCheck),
        verbosity=Verbosity.quiet,
    )
    @seed_shrinking(0)
    @given(strategy)
    def test(case: T) -> None:
        body(case)

    return test


def _choices(seed: int, number: int) -> bytes:
    return random.Random(f"{seed}:{number}").randbytes(BYTES_PER_CASE)


def numbered(
    strategy: st.SearchStrategy[T], seed: int, numbers: Iterable[int]
) -> Iterator[tuple[int, T]]:
    drawn: list[T] = []
    draw = _test(strategy, drawn.append, None).hypothesis.fuzz_one_input
    for number in numbers:
        draw(_choices(seed, number))
        yield number, drawn.pop()


def shrunk(
    strategy: st.SearchStrategy[T],
    seed: int,
    number: int,
    fails: Callable[[T], bool],
    most_tries: int = MOST_TRIES,
) -> T:
    """The simplest case found that fails as the numbered one does, or else that one itself."""
    simplest = [case for _, case in numbered(strategy, seed, [number])]
    verdicts: dict[str, bool] = {}

    def body(case: T) -> None:
        key = repr(case)
        if key not in verdicts:
            verdicts[key] = len(verdicts) < most_tries and fails(case)
        if verdicts[key]:
            simplest[0] = case
            raise _Failing

    test = _test(strategy, body, _Unshrunk())
    try:
        test.hypothesis.fuzz_one_input(_choices(seed, number))
    except _Failing:
        with contextlib.suppress(_Failing, Flaky):
            test()
    return simplest[0]
