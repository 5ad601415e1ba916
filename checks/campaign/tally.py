"""Counts of a campaign. They merge in any order, and do not grow with the number of cases."""

from __future__ import annotations

import math
from collections import Counter
from dataclasses import dataclass, field

from kincheck.checks.tolerance.scores import digits_right
from kincheck.model.grashof import grashof_class
from kincheck.model.named import CRANK
from kincheck.model.problem import Problem

Kind = tuple[str, ...]


@dataclass(frozen=True)
class Tally:
    """`digits` counts cases by solver, order, regime and whole digits right.

    `nearness` counts them by decade of conditioning and of error. `failures` counts each kind of
    failure by type and regime, and `first` has the lowest-numbered case of each of those.
    """

    outcomes: Counter[str] = field(default_factory=Counter)
    covered: Counter[tuple[str, str]] = field(default_factory=Counter)
    digits: Counter[tuple[str, int, str, int]] = field(default_factory=Counter)
    nearness: Counter[tuple[int, int]] = field(default_factory=Counter)
    events: Counter[tuple[str, str]] = field(default_factory=Counter)
    failures: Counter[tuple[Kind, str, str]] = field(default_factory=Counter)
    first: dict[tuple[Kind, str, str], int] = field(default_factory=dict)

    @property
    def cases(self) -> int:
        return self.outcomes.total()

    def merge(self, other: Tally) -> None:
        self.outcomes.update(other.outcomes)
        self.covered.update(other.covered)
        self.digits.update(other.digits)
        self.nearness.update(other.nearness)
        self.events.update(other.events)
        self.failures.update(other.failures)
        for key, number in other.first.items():
            self.first[key] = min(number, self.first.get(key, number))

    def fail(self, kind: Kind, problem: Problem, regime: str, number: int) -> None:
        key = (kind, problem.mechanism.type, regime)
        self.failures[key] += 1
        self.first.setdefault(key, number)

    def score(
        self, solver: str, order: int, regime: str, error: float, conditioning: float
    ) -> None:
        right = math.floor(digits_right(error))
        self.digits[solver, order, regime, right] += 1
        self.nearness[math.floor(math.log10(min(max(conditioning, 1), 1e20))), -right] += 1

    def cover(self, problem: Problem, regime: str) -> None:
        mechanism = problem.mechanism
        lengths = [
            abs(float(v.length))
            for x in mechanism.loops
            for _, v in x
            if not isinstance(v.length, str)
        ]
        scale = 3 * round(math.log10(mechanism.size / 3) / 3)
        ratio = math.log10(max(lengths, default=1) / min(lengths, default=1))
        driver = problem.input.coordinate
        facets = {
            "type": mechanism.type,
            "regime": regime,
            "loops": str(len(mechanism.loops)),
            "driver": "crank"
            if driver == CRANK
            else "another angle"
            if driver in mechanism.angles
            else "a length",
            "assembly": ", ".join(problem.assembly) or "by near",
            "scale": f"about 1e{scale}",
            "length ratio": f"under 1e{math.floor(ratio) + 1}" if ratio < 4 else "1e4 or more",
        }
        if "coupler" in mechanism.sizes:
            facets["Grashof class"] = grashof_class(mechanism)
        self.covered.update(facets.items())

    def digits_right(self, solver: str, order: int, regime: str) -> tuple[int, int] | None:
        """The median and the fewest whole digits right, if any case was judged."""
        counts = sorted(
            (key[3], n) for key, n in self.digits.items() if key[:3] == (solver, order, regime)
        )
        passed, half = 0, sum(n for _, n in counts) / 2
        for right, count in counts:
            passed += count
            if passed >= half:
                return right, counts[0][0]
        return None

    def kinds(self, regimes: tuple[str, ...]) -> list[tuple[Kind, int, int]]:
        """Each kind of failure, its count, and its first case in the earliest of the `regimes`."""
        found = []
        for kind in sorted({key[0] for key in self.failures}):
            keys = [key for key in self.failures if key[0] == kind]
            easiest = min(keys, key=lambda key: ((*regimes, key[2]).index(key[2]), self.first[key]))
            found.append((kind, sum(self.failures[key] for key in keys), self.first[easiest]))
        return found
