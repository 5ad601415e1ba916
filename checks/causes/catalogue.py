"""The mistakes that are tried, by the name of their cause, and the chance allowed to each."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from kincheck.checks.causes import carrying, conventions, rounding, slips, terms, units
from kincheck.checks.causes.chance import Odds
from kincheck.checks.causes.replays import Replays
from kincheck.checks.causes.scene import Observed, Replay, Scene, Variation
from kincheck.checks.causes.searching import Tried

# A usual mistake is likely beforehand, even if it happens to change little.
_USUAL = Odds(most=0.025, least_miss=0.1)
# Rounding only ever gives a near miss. It is weighed against a miss of any ordinary size.
_ROUNDING = Odds(most=0.01, least_miss=0.5)
# Some slip among hundreds gives a miss of any size, so a small miss says nothing for one. There are
# several such searches, and their chances add up.
_ONE_OF_HUNDREDS = Odds(most=0.002, least_miss=0)


@dataclass(frozen=True)
class Mistake:
    """A usual mistake, and each way to make it: in one answer, or in the working of them all."""

    cause: str
    in_answer: Callable[[Scene, Observed], Iterable[Replay]] = lambda *_: ()
    in_working: Callable[[Replays], Iterable[Variation]] = lambda _: ()
    odds: Odds = _USUAL


@dataclass(frozen=True)
class Search:
    """Many tries of one kind, made only for the answers that nothing before it has explained."""

    cause: str
    tried: Callable[[Scene, Sequence[Observed]], Tried]
    odds: Odds


def _each(replays: Callable[[Scene, Observed], Iterable[Replay]]) -> Callable[..., Tried]:
    return lambda scene, open_: {seen: list(replays(scene, seen)) for seen in open_}


# The simplest first: each is weighed against the tries that come before it.
CATALOGUE = (
    Mistake("truncated", conventions.truncated, odds=_ROUNDING),
    Mistake("sign", conventions.sign, conventions.signs_of_givens),
    Mistake("angle-convention", conventions.angle_convention),
    Mistake("other-assembly", in_working=conventions.other_assemblies),
    Mistake("input-acceleration-omitted", in_working=terms.input_acceleration_omitted),
    Mistake("degrees-radians", units.degrees_radians, units.angles_misread),
    Mistake("speed-unit", units.speed_unit, units.speeds_misread),
    Mistake("coriolis-omitted", in_working=terms.coriolis_omitted),
    Mistake("coriolis-halved", in_working=terms.coriolis_halved),
    Mistake("coriolis-sign", in_working=terms.coriolis_sign),
    Mistake("normal-term-omitted", in_working=terms.normal_term_omitted),
    Mistake("series-approximation", terms.series_approximation),
    Mistake("length-unit", units.length_unit, units.lengths_misread),
    Mistake("swapped", conventions.swapped),
    Mistake("factor-of-two", conventions.factor_of_two, conventions.stroke_for_crank),
)
SEARCHES = (
    Search("carried-forward", carrying.carried_forward, Odds(most=0.01, least_miss=0.1)),
    Search("term-slip", slips.in_rate_equations, _ONE_OF_HUNDREDS),
    Search("term-slip", slips.in_position_equations, _ONE_OF_HUNDREDS),
    Search("degrees-radians", units.degrees_fed, _ONE_OF_HUNDREDS),
    Search("inverse-function", _each(conventions.inverse_function), _ONE_OF_HUNDREDS),
    Search("rounded-working", rounding.replayed, _ONE_OF_HUNDREDS),
    Search("rounded-working", rounding.bounded, _ROUNDING),
    Search("sign", _each(conventions.sign_of_a_close_value), Odds(most=0.02, least_miss=0)),
)
