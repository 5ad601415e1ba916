"""Judging the printed answers of one problem."""

from __future__ import annotations

import math
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from kincheck.checks.answers.results import CheckedProblem, Judged
from kincheck.checks.answers.verdicts import (
    DOUBTFUL_DIGITS,
    Verdict,
    as_decimal,
    in_unit,
    true_value,
    verdict_on,
    verdict_on_class,
)
from kincheck.checks.causes.explaining import explain, rounded_given
from kincheck.checks.causes.scene import Observed, Scene
from kincheck.checks.witnesses.methods import examine
from kincheck.model.answer import Answer
from kincheck.model.exact import Exact
from kincheck.model.pose import Outcome
from kincheck.model.problem import Problem
from kincheck.model.quantities import Quantity
from kincheck.oracle.digits import DEFAULT_DIGITS
from kincheck.solving.truths import Truth, truths, without_a_speed

# The oracle proves this many digits beyond the longest answer's, and beyond those that are shown.
SPARE_DIGITS = 10
# A reference is given to at least so many digits, which even a whole motion's values have.
FEWEST_SHOWN = 25


class _Misfit(NamedTuple):
    """How badly an assembly suits the answers. Each field only breaks a tie in those before it."""

    far_off: int
    not_correct: int
    error: float


def check_problem(problem: Problem) -> CheckedProblem:
    longest = max((a.reading.figures for a in problem.answers if a.reading), default=0)
    digits = max(DEFAULT_DIGITS, longest) + SPARE_DIGITS
    candidates = truths(problem, digits)
    scored = [
        (truth, [_judge(problem, a, truth, digits) for a in problem.answers])
        for truth in candidates
    ]
    truth, judged = min(scored, key=lambda pair: _misfit(pair[1]))
    if any(j.verdict in (Verdict.CLOSE, Verdict.WRONG) for j in judged):
        judged = _with_causes(problem, truth, judged)
    solution = examine(problem, truth.pose, with_working=True)
    return CheckedProblem(problem, truth.name, len(candidates) > 1, tuple(judged), solution)


def _judge(problem: Problem, answer: Answer, truth: Truth, digits: int) -> Judged:
    reading, quantities = answer.reading, answer.expression.quantities
    if reading is None:
        return Judged(answer, verdict_on_class(answer.word, truth.grashof), truth.grashof)
    for quantity in quantities:
        if quantity.name in truth.lacking:
            return Judged(answer, Verdict.UNDEFINED, note=truth.lacking[quantity.name])
    proved = DEFAULT_DIGITS if any(q.needs_whole_motion for q in quantities) else digits
    true = true_value(answer.expression, truth.values, reading.value.fraction(digits), digits)
    # Terms that cancel leave their own last digits behind, which are no part of the value.
    largest_term = max(abs(truth.values[quantity.name]) for quantity in quantities)
    if abs(true) * 10 ** (proved - DOUBTFUL_DIGITS) < largest_term:
        true = Fraction(0)
    verdict = verdict_on(reading, true, problem.tolerance, proved)
    # A direction that is far off is not shown in the printed one's turn, if that is an odd one.
    if verdict is Verdict.WRONG and answer.expression.wraps and not -math.pi <= true < math.tau:
        true %= Exact.degrees(360).fraction(digits)
    reference = as_decimal(in_unit(true, reading, digits), max(proved - SPARE_DIGITS, FEWEST_SHOWN))
    note = "" if verdict is Verdict.CORRECT else _caveat(problem, answer.expression.lead, truth)
    return Judged(answer, verdict, reference, note=note)


def _caveat(problem: Problem, quantity: Quantity, truth: Truth) -> str:
    """What the problem's author may not have meant."""
    if truth.pose.outcome is Outcome.VALUES and truth.pose.reason:
        return f"It may be right on an assembly that was not found: {truth.pose.reason}."
    if quantity.needs_whole_motion and truth.rocks:
        return f"That is over one swing of {problem.input.coordinate}, from limit to limit."
    return without_a_speed(problem).get(quantity.name, "")


def _misfit(judged: list[Judged]) -> _Misfit:
    misses = [j for j in judged if j.verdict is not Verdict.CORRECT]
    return _Misfit(
        far_off=sum(j.verdict is not Verdict.CLOSE for j in misses),
        not_correct=len(misses),
        error=sum(j.error for j in misses),
    )


def _observed(judged: Judged) -> Observed | None:
    """A number that has a true value, as the search for causes takes it."""
    answer, reading = judged.answer, judged.answer.reading
    if reading is None or not isinstance(judged.reference, Decimal):
        return None
    unit = float(reading.unit.size)
    return Observed(
        answer.name,
        answer.expression,
        value=float(reading.value),
        true=float(judged.reference) * unit,
        step=reading.step,
        right=judged.verdict is Verdict.CORRECT,
        printed=answer.printed,
        unit=unit,
        figures=reading.figures,
    )


def _with_causes(problem: Problem, truth: Truth, judged: list[Judged]) -> list[Judged]:
    observed = [_observed(own) for own in judged]
    scene = Scene(problem, truth.pose, tuple(filter(None, observed)), truth.name)
    causes = explain(scene)

    def explained(own: Judged, seen: Observed | None) -> Judged:
        if seen is None or seen.right:
            return own
        if cause := causes.get(seen.name):
            return replace(own, cause=cause, note="")
        return replace(own, note=f"{own.note} {rounded_given(scene, seen)}".strip())

    return list(map(explained, judged, observed))
