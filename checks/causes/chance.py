"""How likely it is that a slip which was never made would fit as well as this one does.

Suppose that an answer is wrong for no reason that we know. It could as well have missed by half
as much or by twice as much, either way. Each try that lands in that stretch covers a window of
it, and the share that they cover is the chance of a fit. Each further answer that the same slip
reproduces multiplies that chance by its own window's share.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from kincheck.checks.causes.scene import Observed, Replay

# A miss is compared with those that are up to so many times as small, or as large.
ALIKE = 2
# A guess is a whole number of at most so many figures, and is apt to be a multiple of one of these.
GUESSED_FIGURES, GRAINS = 3, (100, 50, 10, 5, 1)


class Odds(NamedTuple):
    """A cause is named at a chance of at `most` this.

    A miss is taken to have been free to reach at least `least_miss`, as a share of the value.
    """

    most: float
    least_miss: float


class Luck(NamedTuple):
    """Of one fit: its window's share of the stretch, and how many tries land in the stretch."""

    share: float
    tries: int


def luck(seen: Observed, fit: Replay, simpler: Iterable[Replay], odds: Odds) -> Luck:
    """Tries that give the same digits count once."""
    least, most = seen.miss / ALIKE, max(seen.miss * ALIKE, odds.least_miss * seen.scale)
    most = min(most, math.pi) if seen.wraps else most
    width = 2 * seen.reach(fit.slack)
    if not (width and most > least):
        return Luck(1, 1)
    landed = (x.value for x in simpler if least <= seen.distance(x.value, seen.true) <= most)
    windows = {round((seen.in_own_turn(value) - seen.value) / width) for value in landed}
    covered = max(width, _grain(seen, fit))
    return Luck(min(covered / (2 * (most - least)), 1), len(windows | {0}))


def _grain(seen: Observed, fit: Replay) -> float:
    """How far apart guesses as round as this answer lie: 5 for 45, and 100 for 200.

    Roundness is no sign of a guess if the slip gives just that number, or changes only a sign.
    """
    if not (0 < seen.figures <= GUESSED_FIGURES and math.isclose(seen.step, seen.unit)):
        return 0
    if math.isclose(seen.in_own_turn(fit.value), seen.value) or math.isclose(fit.value, -seen.true):
        return 0
    number = round(seen.value / seen.unit)
    return seen.unit * next(grain for grain in GRAINS if number % grain == 0)


def chance(lucks: Sequence[Luck], misses: int) -> float:
    """That one try would fit these answers, which may have been any among so many `misses`."""
    best, *rest = sorted(lucks, key=lambda own: own.share * own.tries)
    least = product = best.share * best.tries
    for count, share in enumerate(sorted(own.share for own in rest), 1):
        product *= share * (misses - count) / count
        least = min(least, product)
    return least
