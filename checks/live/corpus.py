"""Cases at which solvers are known to go wrong. Every run begins with those of its types."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction
from functools import cache

from kincheck.cases.named import build
from kincheck.model.exact import ZERO, Exact
from kincheck.model.mechanism import Mechanism, Term, Vector
from kincheck.model.named import CRANK, NAMED_TYPES
from kincheck.model.problem import Input, Problem

CORPUS = "hard cases"
_RATES = tuple(map(Exact.of, ("-10", "2", "-0.5", "3")))
# Why it is hard; the type; its sizes in the order of the type, optional ones last; the crank angle.
_CASES = (
    ("the crank along the ground", "four-bar", "90 30 80 60", "0"),
    ("the crank square to the ground", "four-bar", "90 30 80 60", "90"),
    ("the crank away from the ground", "four-bar", "90 30 80 60", "180"),
    ("the crank below the ground", "four-bar", "90 30 80 60", "250"),
    ("a rocker at 180°, the pole of the half-angle tangent", "four-bar", "6 3 5 2", "90"),
    ("an obtuse angle, which an arc sine misses", "four-bar", "2 7 8 6", "20"),
    ("the diagonal square to the ground", "four-bar", "3 6 5 4", "60"),
    ("a tilted ground", "four-bar", "90 30 80 60 135", "200"),
    ("a thin triangle", "four-bar", "1000 1 1000 2", "65"),
    ("a thousandth of a degree from a toggle", "four-bar", "90 30 60 45", "112.023"),
    ("a degree from a change point", "four-bar", "90 30 90 30", "179"),
    ("a crank that cannot get there", "four-bar", "90 30 60 45", "150"),
    ("a very small mechanism", "four-bar", "90e-8 30e-8 80e-8 60e-8", "65"),
    ("a very large mechanism", "four-bar", "90e8 30e8 80e8 60e8", "65"),
    ("outer dead centre", "slider-crank", "2 6", "0"),
    ("inner dead centre", "slider-crank", "2 6", "180"),
    ("the crank square to the slide", "slider-crank", "2 6 -1", "90"),
    ("a rod that nearly stands upright", "slider-crank", "2 2.001", "90"),
    ("a rod that cannot reach", "slider-crank", "5 2 1", "270"),
    ("a very small mechanism", "slider-crank", "2e-8 6e-8 1e-8", "65"),
    ("an upright guide", "inverted-slider-crank", "1 2", "60"),
    ("a guide at 180°", "inverted-slider-crank", "5 2", "0"),
    ("an offset guide", "inverted-slider-crank", "5 2 -1 30", "116"),
    ("an offset that cannot fit", "inverted-slider-crank", "5 2 4", "0"),
    ("an upright guide", "oscillating-block", "1 2", "60"),
    ("an offset guide", "oscillating-block", "5 2 1 30", "200"),
    ("dead centre", "scotch-yoke", "3", "180"),
    ("an upright lever", "quick-return", "5 2 9 4 8", "270"),
    ("a lever at the end of its swing", "quick-return", "4 2 9 4 8", "330"),
    ("a bent second arm", "watt-six-bar", "90 30 80 60 70 60 50 0 20 40 -30", "90"),
)


@cache
def corpus() -> tuple[Problem, ...]:
    problems = []
    for why, type_name, sizes, angle in _CASES:
        named = NAMED_TYPES[type_name]
        given = dict(
            zip((*named.required, *named.optional), map(Fraction, sizes.split()), strict=False)
        )
        drive = Input(CRANK, Exact.degrees(angle), _RATES)
        problem = Problem(build(type_name, given), drive, title=f"Hard {type_name}: {why}")
        for word in ("open",) if type_name == "scotch-yoke" else ("open", "crossed"):
            problems.append(replace(problem, assembly=(word,) * len(named.openings)))
    return (*problems, _slider_on_a_turning_guide())


def _slider_on_a_turning_guide() -> Problem:
    guide = Vector("guide", Exact.of(20), CRANK)
    pivot, link = Vector("pivot", Exact.of(20)), Vector("link", Exact.of(50), "theta3")
    walk = (Term(1, pivot), Term(1, link), Term(-1, Vector("slide", "s", CRANK)), Term(-1, guide))
    mechanism = Mechanism("loops", (walk,), points={"P": walk[:2]})
    drive = Input(CRANK, Exact.degrees(60), (Exact.of(1), ZERO, ZERO, ZERO))
    return Problem(
        mechanism, drive, near={"s": 37.0}, title="Hard loops: a slider on a turning guide"
    )
