"""Which problems a solver is given: the corpus, then random ones, some of which do not assemble."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

from kincheck.cases.dice import Dice
from kincheck.cases.numbering import Recipe, numbered, recipe
from kincheck.cases.problems import ORDINARY, REGIMES, SPECIAL, Case, Mix, cases
from kincheck.checks.live.corpus import CORPUS, corpus
from kincheck.checks.live.rules import DEFAULT_RTOL, Rule
from kincheck.model.exact import Exact
from kincheck.model.problem import Problem
from kincheck.solving import assemblies

APART, FILES = "does not assemble", "given files"
# From the easiest. A kind of failure is shown by its case in the easiest regime that has one.
LIVE_REGIMES = (*REGIMES, APART, CORPUS, FILES)
# A pose that does not assemble is sought at round positions: for a crank, every 30° of a turn.
STOPS = 12
# Nor may it assemble this share of a step to either side (for a crank, 1°), lest rounding decide.
CLEARANCE = Fraction(1, 30)


def solver_mix(
    types: str | Iterable[str] | None, regimes: str | Iterable[str] | None, inverse: bool
) -> Mix:
    """Chains start from a single loop here, so that a fault can shrink to one."""
    return replace(Mix.of(types, regimes), inverse=inverse, loops=(1, 4))


@dataclass(frozen=True)
class Plan:
    """Random cases count from 0, and the corpus back from -1. `given` problems replace both.

    With `steps`, each case is a sweep of so many poses a turn. `format_1` is for the `rule`.
    """

    mix: Mix
    count: int
    seed: int
    rtol: float = DEFAULT_RTOL
    steps: int | None = None
    given: tuple[Problem, ...] = ()
    format_1: bool = False

    @property
    def rule(self) -> Rule:
        return Rule(self.rtol, self.format_1)

    @cached_property
    def fixed(self) -> tuple[Case, ...]:
        if self.given:
            return tuple(Case(problem, FILES) for problem in self.given)
        if self.steps is not None or set(self.mix.regimes) != set(REGIMES):
            return ()
        return tuple(Case(p, CORPUS) for p in corpus() if p.mechanism.type in self.mix.types)

    @property
    def numbers(self) -> range:
        return range(-len(self.fixed), 0 if self.given else self.count)

    def recipe(self) -> Recipe[Case]:
        if self.steps is None:
            return _sometimes_apart(self.mix)
        regimes = [regime for regime in self.mix.regimes if regime in (ORDINARY, SPECIAL)]
        return cases(replace(self.mix, regimes=regimes or self.mix.regimes))

    def cases(self, numbers: range) -> Iterator[tuple[int, Case]]:
        yield from ((number, self.fixed[number]) for number in numbers if number < 0)
        yield from numbered(self.recipe(), self.seed, (n for n in numbers if n >= 0))


@recipe
def _sometimes_apart(dice: Dice, mix: Mix) -> Case:
    case = cases(mix).make(dice)
    if case.regime == ORDINARY and len(mix.regimes) > 1 and dice.below(2):
        start = dice.below(STOPS)
        if apart := _moved_apart(case.problem, [(start + k) % STOPS for k in range(STOPS)]):
            return Case(apart, APART)
    return case


def _moved_apart(problem: Problem, stops: list[int]) -> Problem | None:
    """The problem at a position where no assembly exists, nor at any position close by."""
    oracle = assemblies.oracle_for(problem)
    if not oracle.splits:
        return None
    turning, size = oracle.is_angle(oracle.driver), Exact.of(f"{problem.mechanism.size:.1g}")
    step = Exact.degrees(360 // STOPS) if turning else size
    for stop in stops:
        around = [step * (stop + way * CLEARANCE) for way in (0, -1, 1)]
        if not any(oracle.outlines(position) for position in around):
            return assemblies.at_position(problem, around[0])
    return None
