"""Judging the printed answers of one problem."""

from __future__ import annotations

import math
from collections import Counter
from dataclasses import dataclass, replace
from decimal import Decimal

from kincheck.checks.answers.verdicts import (
    Verdict,
    as_decimal,
    in_unit,
    true_value,
    verdict_on,
    verdict_on_class,
)
from kincheck.checks.causes.explaining import Cause, explain, rounded_given
from kincheck.checks.causes.scene import Observed, Scene
from kincheck.checks.status import Status
from kincheck.checks.witnesses.methods import Assembly, examine
from kincheck.model.answer import Answer
from kincheck.model.exact import Exact
from kincheck.model.problem import Problem
from kincheck.model.quantities import Quantity
from kincheck.oracle.digits import DEFAULT_DIGITS
from kincheck.solving.truths import Truth, truths, without_a_speed

# The oracle proves this many digits beyond the longest answer's, and beyond those that are shown.
SPARE_DIGITS = 10


@dataclass(frozen=True)
class Judged:
    """`reference` is the true value in the printed unit, or a Grashof class."""

    answer: Answer
    verdict: Verdict
    reference: Decimal | str | None = None
    cause: Cause | None = None
    note: str = ""

    @property
    def miss(self) -> float:
        """In the printed unit, and the short way round for a direction."""
        reading = self.answer.reading
        assert reading is not None
        miss = float(reading.number) - float(self.reference or 0)
        turn = math.tau / float(reading.unit.size)
        return abs(math.remainder(miss, turn) if self.answer.expression.wraps else miss)

    @property
    def error(self) -> float:
        """The miss as a share of the true value, or of a radian for an angle; at most 1."""
        reading = self.answer.reading
        if reading is None or not isinstance(self.reference, Decimal):
            return float(self.verdict is not Verdict.CORRECT)
        miss, true = self.miss, abs(float(self.reference))
        is_angle = (reading.unit.measure, reading.unit.order) == ("angle", 0)
        scale = 1 / float(reading.unit.size) if is_angle else true
        return miss / max(scale, miss) if miss else 0.0


@dataclass(frozen=True)
class CheckedProblem:
    """`fitted` means that the problem left the assembly open, and the best fit was taken."""

    problem: Problem
    assembly: str
    fitted: bool
    answers: tuple[Judged, ...]
    solution: Assembly

    @property
    def counts(self) -> Counter[Verdict]:
        return Counter(judged.verdict for judged in self.answers)

    def status(self, strict: bool) -> Status:
        counts = self.counts
        failed = counts[Verdict.WRONG] or (strict and counts[Verdict.CLOSE])
        # If a method disputes the oracle, the fault is ours, and no answer can be passed on it.
        trusted = self.solution.status is not Status.FAIL
        return Status.of(failed, self.answers and not counts[Verdict.UNDEFINED] and trusted)

    @property
    def first_slip(self) -> Judged | None:
        """The first wrong answer or, if it was carried forward, the answer that it came from."""
        by_name = {judged.answer.name: judged for judged in self.answers}
        slip = next(
            (j for v in (Verdict.WRONG, Verdict.CLOSE) for j in self.answers if j.verdict is v),
            None,
        )
        while slip and slip.cause and (source := by_name.get(slip.cause.follows)):
            if source.verdict is Verdict.CORRECT:
                break
            slip = source
        return slip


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
    reading, quantities = answer.reading, [quantity for _, quantity in answer.expression.terms]
    if reading is None:
        return Judged(answer, verdict_on_class(answer.word, truth.grashof), truth.grashof)
    if why := next((truth.lacking[q.name] for q in quantities if q.name in truth.lacking), ""):
        return Judged(answer, Verdict.UNDEFINED, note=why)
    proved = DEFAULT_DIGITS if any(q.needs_whole_motion for q in quantities) else digits
    true = true_value(answer.expression, truth.values, reading.value.fraction(digits), digits)
    # Terms that cancel leave their own last digits behind, which are no part of the value.
    if abs(true) * 10 ** (proved - 2) < max(abs(truth.values[q.name]) for q in quantities):
        true *= 0
    verdict = verdict_on(reading, true, problem.tolerance, proved)
    # A direction that is far off is not shown in the printed one's turn, if that is an odd one.
    if verdict is Verdict.WRONG and answer.expression.wraps and not -math.pi <= true < math.tau:
        true %= Exact.degrees(360).fraction(digits)
    reference = as_decimal(in_unit(true, reading, digits), max(proved - SPARE_DIGITS, 25))
    note = "" if verdict is Verdict.CORRECT else _caveat(problem, answer.expression.lead, truth)
    return Judged(answer, verdict, reference, note=note)


def _caveat(problem: Problem, quantity: Quantity, truth: Truth) -> str:
    """What the problem's author may not have meant."""
    if quantity.needs_whole_motion and truth.rocks:
        return f"That is over one swing of {problem.input.coordinate}, from limit to limit."
    return without_a_speed(problem).get(quantity.name, "")


def _misfit(judged: list[Judged]) -> tuple[int, int, float]:
    misses = [j for j in judged if j.verdict is not Verdict.CORRECT]
    return (
        sum(j.verdict is not Verdict.CLOSE for j in misses),
        len(misses),
        sum(j.error for j in misses),
    )


def _with_causes(problem: Problem, truth: Truth, judged: list[Judged]) -> list[Judged]:
    observed = {}
    for j in judged:
        if (reading := j.answer.reading) and isinstance(j.reference, Decimal):
            unit, answer = float(reading.unit.size), j.answer
            observed[answer.name] = Observed(
                answer.name, answer.expression, float(reading.value), float(j.reference) * unit,
                reading.step, j.verdict is Verdict.CORRECT, answer.printed, unit, reading.figures,
            )  # fmt: skip
    scene = Scene(problem, truth.pose, tuple(observed.values()))
    causes = explain(scene)

    def explained(j: Judged) -> Judged:
        seen = observed.get(j.answer.name)
        if seen is None or seen.right:
            return j
        cause = causes.get(seen.name)
        if cause is None:
            return replace(j, note=j.note or rounded_given(scene, seen))
        return replace(j, cause=cause, note="")

    return [explained(j) for j in judged]
