"""Drawing numbered cases, and shrinking one that fails.

A case depends only on the seed and its own number, never on which cases went before it, on which
worker draws it, or on the version of any library. Its choices are read here, from seeded bytes.
"""

from __future__ import annotations

import contextlib
import random
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from io import BytesIO
from typing import Any, Concatenate, Generic, ParamSpec, TypeVar

from hypothesis import HealthCheck, Phase, Verbosity, given, settings
from hypothesis import seed as seed_shrinking
from hypothesis import strategies as st
from hypothesis.database import InMemoryExampleDatabase
from hypothesis.errors import Flaky

from kincheck.cases.dice import Dice

T = TypeVar("T")
P = ParamSpec("P")
# More than the choices of the largest case use up.
BYTES_PER_CASE = 4096
# Each try of a simpler case means solving it, so shrinking stops after so many.
MOST_TRIES = 400
# For one wanted case. Where one in a hundred is wanted, these all miss once in 500 million cases.
MOST_DRAWS = 2000


class NoneWanted(Exception):
    """A recipe makes no case that is wanted, or next to none."""


@dataclass(frozen=True)
class Recipe(Generic[T]):
    """How to `make` a case from dice, whether a seed throws them or Hypothesis does.

    A case that is not `wanted` is drawn again.
    """

    make: Callable[[Dice], T]
    wanted: Callable[[T], bool] = lambda _: True

    def strategy(self) -> st.SearchStrategy[T]:
        @st.composite
        def made(draw: st.DrawFn) -> T:
            return self.make(Dice(lambda count: draw(_below(count))))

        return made().filter(self.wanted)


def recipe(make: Callable[Concatenate[Dice, P], T]) -> Callable[P, Recipe[T]]:
    """Turns a function of dice and settings into one from the settings to a recipe."""

    def with_settings(*args: P.args, **kwargs: P.kwargs) -> Recipe[T]:
        return Recipe(lambda dice: make(dice, *args, **kwargs))

    return with_settings


@cache
def _below(count: int) -> st.SearchStrategy[int]:
    return st.integers(0, count - 1)


def _dice(choices: bytes) -> Dice:
    """Each choice is the low bits of the fewest bytes that hold it, read again if it is too large.

    Stored baselines rest on this rule, so it must never change.
    """
    stream = BytesIO(choices)

    def choose(count: int) -> int:
        bits = (count - 1).bit_length()
        size = (bits + 7) // 8
        while len(read := stream.read(size)) == size:
            if (choice := int.from_bytes(read, "big") % (1 << bits)) < count:
                return choice
        raise EOFError(f"a case needs more than {len(choices)} bytes of choices")

    return Dice(choose)


def _drawn(cases: Recipe[T], seed: int, number: int) -> tuple[T, bytes]:
    """The numbered case, and the choices that made it."""
    source = random.Random(f"{seed}:{number}")
    for _ in range(MOST_DRAWS):
        choices = source.randbytes(BYTES_PER_CASE)
        if cases.wanted(case := cases.make(_dice(choices))):
            return case, choices
    raise NoneWanted


def numbered(cases: Recipe[T], seed: int, numbers: Iterable[int]) -> Iterator[tuple[int, T]]:
    for number in numbers:
        yield number, _drawn(cases, seed, number)[0]


class _Failing(Exception):
    pass


class _Unshrunk(InMemoryExampleDatabase):
    """Hands back each saved example with a spare choice added.

    Hypothesis takes an example that replays exactly to be shrunk already, and leaves it alone.
    """

    def fetch(self, key: bytes) -> Iterable[bytes]:
        return [example + b"\x00" for example in super().fetch(key)]


def _test(strategy: st.SearchStrategy[T], body: Callable[[T], None]) -> Any:
    @settings(
        database=_Unshrunk(),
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


def shrunk(
    cases: Recipe[T],
    seed: int,
    number: int,
    fails: Callable[[T], bool],
    most_tries: int = MOST_TRIES,
) -> T:
    """The simplest case found that fails as the numbered one does, or else that one itself.

    Hypothesis's `fuzz_one_input` reads bytes as `_dice` does, and so starts from that very case.
    Were it to read them otherwise, the result would be less simple, and would still fail.
    """
    original, choices = _drawn(cases, seed, number)
    simplest = [original]
    verdicts: dict[str, bool] = {}

    def body(case: T) -> None:
        key = repr(case)
        if key not in verdicts:
            verdicts[key] = len(verdicts) < most_tries and fails(case)
        if verdicts[key]:
            simplest[0] = case
            raise _Failing

    test = _test(cases.strategy(), body)
    try:
        test.hypothesis.fuzz_one_input(choices)
    except _Failing:
        with contextlib.suppress(_Failing, Flaky):
            test()
    return simplest[0]
