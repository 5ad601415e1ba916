"""Taking many problems through their steps together.

One problem runs through more code than a processor's caches hold. When a few dozen take each step
in turn, that step's code stays at hand. The problems share nothing, so no result depends on it.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Generator, Iterable
from typing import TypeVar

R = TypeVar("R")
# Work that pauses with a bare `yield` after each step, and returns its result.
Steps = Generator[None, None, R]


def in_lockstep(works: Iterable[Steps[R]]) -> list[R]:
    """The results, in the order of the works."""
    turns, results = deque(enumerate(works)), dict[int, R]()
    while turns:
        place, steps = turn = turns.popleft()
        try:
            next(steps)
        except StopIteration as end:
            results[place] = end.value
        else:
            turns.append(turn)
    return [results[place] for place in sorted(results)]


def alone(steps: Steps[R]) -> R:
    return in_lockstep([steps])[0]
