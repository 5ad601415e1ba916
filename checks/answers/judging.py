"""Judging the printed answers of one problem."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from functools import cache, cached_property, partial
from typing import NamedTuple

from kincheck.checks.answers.definitions import by_each_definition
from kincheck.checks.answers.drawn import drawing_suggested
from kincheck.checks.answers.results import CheckedProblem, Judged, Rival
from kincheck.checks.answers.verdicts import (
    DOUBTFUL_DIGITS,
    Verdict,
    as_decimal,
    in_unit,
    is_too_coarse,
    true_value,
    verdict_on,
    verdict_on_class,
)
from kincheck.checks.causes.explaining import explain
from kincheck.checks.causes.givens import rounded_given
from kincheck.checks.causes.replays import Replays
from kincheck.checks.causes.scene import Observed, Scene
from kincheck.checks.status import Status
from kincheck.checks.tolerance.budget import pace
from kincheck.checks.witnesses.geometry import pose_misfits
from kincheck.checks.witnesses.methods import Assembly, examine
from kincheck.checks.witnesses.motion import confirmed
from kincheck.model.answer import INFINITY, Answer
from kincheck.model.dyads import ties_of_inputs
from kincheck.model.exact import Exact
from kincheck.model.formula.constants import TRUSTED_DIGITS
from kincheck.model.landmark import places_text
from kincheck.model.orders import SUFFIXES
from kincheck.model.pose import Outcome
from kincheck.model.problem import Problem
from kincheck.model.quantities import Quantity
from kincheck.oracle.digits import DEFAULT_DIGITS
from kincheck.oracle.motion.pieces import Lost
from kincheck.solving.assemblies import position_of
from kincheck.solving.formulas import with_formulas, working_digits
from kincheck.solving.likeness import marks
from kincheck.solving.near_change import near_change_point
from kincheck.solving.ranges import Range
from kincheck.solving.selection import is_numbered
from kincheck.solving.truths import Truth, truths, without_a_speed

# The oracle proves this many digits beyond the longest answer's, and beyond those that are shown.
SPARE_DIGITS = 10
# A reference is given to at least so many digits, if so many are proved.
FEWEST_SHOWN = 25
_NO_POSE_THERE = {
    Outcome.DOES_NOT_ASSEMBLE: "does not assemble",
    Outcome.NOT_REACHED: "cannot arrive from the pose as drawn",
}


class _Misfit(NamedTuple):
    """How badly an assembly suits the answers. Each field only breaks a tie in those before it."""

    far_off: int
    not_correct: int
    error: float


def check_problem(problem: Problem) -> CheckedProblem:
    return Solved(problem).check(problem.answers)


class _Option:
    """One assembly, by one definition, with all that is worked out once for it."""

    def __init__(self, solved: Solved, truth: Truth) -> None:
        self.problem, self.truth, self._candidates = solved.problem, truth, solved.candidates
        self.judge = cache(partial(_judge, solved.problem, truth=truth, digits=solved.digits))

    @cached_property
    def solution(self) -> Assembly:
        return examine(self.problem, self.truth.pose, with_working=True)

    @cached_property
    def replays(self) -> Replays:
        motion = self.truth.motion
        return Replays(self.problem, self.truth.pose, motion.swing if motion else None)

    @cached_property
    def notes(self) -> tuple[str, ...]:
        return _notes(self.problem, self.truth, self._candidates)


class Solved:
    """A problem solved once, to judge any answers that ask only for what its own do."""

    def __init__(self, problem: Problem) -> None:
        longest = max((a.reading.figures for a in problem.answers if a.reading), default=0)
        self.problem, self.digits = problem, max(DEFAULT_DIGITS, longest) + SPARE_DIGITS
        self.candidates = confirmed(problem, truths(problem, working_digits(problem, self.digits)))
        # One unsound assembly spoils the choice among them all: it may be the one that was meant.
        unsound = next((t for t in self.candidates if pose_misfits(problem, t.pose)), None)
        self._unsound = _Option(self, unsound) if unsound else None

    @cached_property
    def _options(self) -> list[_Option]:
        return [
            _Option(self, with_formulas(self.problem, defined, self.digits))
            for candidate in self.candidates
            for defined in by_each_definition(self.problem, candidate)
        ]

    def check(self, answers: tuple[Answer, ...]) -> CheckedProblem:
        problem = replace(self.problem, answers=answers)
        if self._unsound:
            return _not_judged(problem, self._unsound.truth, self._unsound.solution)
        scored = {own: list(map(own.judge, answers)) for own in self._options}
        best = min(scored, key=lambda own: _misfit(scored[own]))
        truth, judged, solution = best.truth, scored[best], best.solution
        rival = _rival(truth, judged, [(own.truth, theirs) for own, theirs in scored.items()])
        if solution.status is Status.FAIL:
            return _not_judged(problem, truth, solution)
        if any(j.verdict in (Verdict.CLOSE, Verdict.WRONG) for j in judged):
            judged = _with_causes(problem, truth, judged, best.replays)
        judged = [j for j in judged if j.verdict is not Verdict.CORRECT or not j.answer.implied]
        fitted = len({own.name for own in self.candidates}) > 1
        notes = best.notes + drawing_suggested(problem, judged)
        return CheckedProblem(problem, truth.name, fitted, tuple(judged), solution, notes, rival)


def _rival(
    truth: Truth, judged: list[Judged], scored: list[tuple[Truth, list[Judged]]]
) -> Rival | None:
    """Another assembly that only the rates speak against: a slip in those could mimic this one."""

    def by_positions(answers: list[Judged]) -> tuple[int, ...]:
        return _misfit([own for own in answers if not own.answer.expression.lead.order])[:2]

    for other, theirs in sorted(scored, key=lambda pair: _misfit(pair[1])):
        if other.name != truth.name and by_positions(theirs) <= by_positions(judged):
            for ours, rival in zip(judged, theirs, strict=True):
                if (
                    ours.verdict in (Verdict.CORRECT, Verdict.CLOSE)
                    and rival.verdict is Verdict.WRONG
                    and ours.answer.expression.lead.order
                ):
                    return Rival(other.name, rival)
    return None


def _notes(problem: Problem, truth: Truth, candidates: list[Truth]) -> tuple[str, ...]:
    """What was chosen or assumed on the way to the true values."""
    notes, motion = [truth.definition] if truth.definition else [], truth.motion
    if truth.pose.outcome is Outcome.VALUES and (reason := truth.pose.reason):
        notes.append(f"{reason[0].upper()}{reason[1:]}.")
    if (motion or truth.grashof) and (trouble := _NO_POSE_THERE.get(truth.pose.outcome)):
        at = places_text(problem, [float(position_of(problem))])
        notes.append(
            f"At {at}, the input's own position, the mechanism {trouble}. "
            "Answers about the whole motion are judged without that position."
        )
    if motion is None:
        return tuple(notes)
    rivals = [
        own.motion for own in candidates if own.name == truth.name and own.motion is not motion
    ]
    if others := [rival for rival in rivals if rival]:
        notes.append(_branch_taken(problem, motion, others))
    notes += [mark.assumption(problem) for mark in motion.landmarks if mark.assumed]
    for name, why in truth.unconfirmed.items():
        if name in truth.values:
            notes.append(f"{name} rests on the oracle alone: {why}.")
    with suppress(Lost):
        if near := near_change_point(problem, motion.regular_pose()):
            notes.append(near.sentence)
    return tuple(notes)


def _branch_taken(problem: Problem, motion: Range, others: list[Range]) -> str:
    marked = marks(problem, [motion, *others])

    def described(own: Range) -> str:
        span = f"{problem.input.coordinate} {own.swing.span(problem)}"
        return f"{span} and {marked[own]}" if own in marked else span

    rest = (
        f"the one with {described(own)}" if marked else own.swing.span(problem) for own in others
    )
    return (
        f"This assembly has {len(others) + 1} branches. The answers are judged on the one that "
        f"fits them best, with {described(motion)}, and not {' or '.join(rest)}."
    )


def _not_judged(problem: Problem, truth: Truth, solution: Assembly) -> CheckedProblem:
    """If a witness disputes the oracle the fault is ours, and no answer stands or falls by it."""
    disputes = [x for own in solution.methods.values() for x in own.agreement.disagreements]
    note = f"Nothing is judged, since {(solution.misfits or disputes)[0]}."
    judged = tuple(Judged(answer, Verdict.UNDEFINED, note=note) for answer in problem.answers)
    return CheckedProblem(problem, truth.name, False, judged, solution)


def _judge(problem: Problem, answer: Answer, truth: Truth, digits: int) -> Judged:
    """Of several places, at the one that is nearest to what is printed."""
    if answer.gap:
        return Judged.of_gap(answer)
    name, reading = answer.expression.lead.name, answer.reading
    choices = truth.choices.get(name, ())
    if len(choices) < 2 or reading is None:
        return _judge_value(problem, answer, truth, digits)
    each = [
        _judge_value(problem, answer, replace(truth, values={name: x}), digits) for x in choices
    ]
    nearest = min(each, key=lambda own: own.miss if own.reference is not None else math.inf)
    unit = float(reading.unit.size)
    others = [
        f"{float(x) / unit:.6g}" for x, own in zip(choices, each, strict=True) if own is not nearest
    ]
    also = f"It is also {' and '.join(others)} {reading.unit.symbol}".strip()
    is_place = any(source.where for source in answer.expression.sources)
    when = (
        "elsewhere in the motion" if is_place else "if a direction in it is taken in another turn"
    )
    return replace(nearest, note=f"{also}, {when}. {nearest.note}".strip())


def _judge_value(problem: Problem, answer: Answer, truth: Truth, digits: int) -> Judged:
    reading, quantities = answer.reading, answer.expression.quantities
    for quantity in quantities:
        if quantity.name in truth.lacking:
            return Judged(answer, Verdict.UNDEFINED, note=truth.lacking[quantity.name])
    if answer.word == INFINITY:
        if truth.values[answer.expression.lead.name]:
            return Judged(answer, Verdict.WRONG, "finite")
        return Judged(answer, Verdict.CORRECT, INFINITY)
    if reading is None:
        return Judged(answer, verdict_on_class(answer.word, truth.grashof), truth.grashof)
    proved = min(_proved(truth.values[quantity.name], quantity, digits) for quantity in quantities)
    proved = min(proved, TRUSTED_DIGITS) if problem.rounded else proved
    true = true_value(answer.expression, truth.values, reading.value.fraction(digits), digits)
    # Terms that cancel leave their own last digits behind, which are no part of the value.
    largest_term = max(abs(truth.values[quantity.name]) for quantity in quantities)
    if abs(true) * 10 ** (proved - DOUBTFUL_DIGITS) < largest_term:
        true = Fraction(0)
    verdict = verdict_on(reading, true, _tolerance(problem, answer, true), proved)
    if is_too_coarse(reading, true, partial(_natural_size, problem, answer, truth)):
        verdict = Verdict.WRONG
    if verdict is Verdict.CORRECT and reading.figures > proved - DOUBTFUL_DIGITS:
        note = f"Only {proved} digits of it are proved, and those agree."
        return Judged(answer, Verdict.UNDEFINED, note=note)
    # A direction that is far off is not shown in the printed one's turn, if that is an odd one.
    if verdict is Verdict.WRONG and answer.expression.wraps and not -math.pi <= true < math.tau:
        true %= Exact.degrees(360).fraction(digits)
    reference = as_decimal(
        in_unit(true, reading, digits), min(max(proved - SPARE_DIGITS, FEWEST_SHOWN), proved)
    )
    note = "" if verdict is Verdict.CORRECT else _caveat(problem, answer.expression.lead, truth)
    if verdict is Verdict.WRONG and _is_in_another_turn(problem, answer, truth, proved):
        return _by_its_turn(problem, Judged(answer, verdict, reference))
    return Judged(answer, verdict, reference, note=note)


def _tolerance(problem: Problem, answer: Answer, true: Fraction) -> Fraction:
    """An angle's is a share of a radian; but for an amount of several turns, of that amount."""
    expression = answer.expression
    is_many_turns = expression.lead.is_angle and not expression.wraps and abs(true) > math.tau
    return problem.tolerance * (abs(true) if is_many_turns else 1)


def _natural_size(problem: Problem, answer: Answer, truth: Truth) -> float:
    typed = {
        own.coordinate + suffix: float(rate)
        for own in problem.inputs
        for suffix, rate in zip(SUFFIXES[1:], own.rates, strict=True)
    }
    first, *others = problem.drivers
    rate = pace(problem.mechanism, first, typed | truth.pose.floats(), others)
    length, order, _ = answer.expression.lead.dimension
    return float(problem.mechanism.size**length * rate**order)


def _is_in_another_turn(problem: Problem, answer: Answer, truth: Truth, digits: int) -> bool:
    """Whether an angle that counts its turns is right but for whole ones."""
    expression, reading = answer.expression, answer.reading
    if reading is None or not any(q.counts_turns for q in expression.quantities):
        return False
    terms = tuple((sign, replace(q, counts_turns=False)) for sign, q in expression.terms)
    true = true_value(
        replace(expression, terms=terms), truth.values, reading.value.fraction(digits), digits
    )
    return verdict_on(reading, true, problem.tolerance, digits) is Verdict.CORRECT


def _by_its_turn(problem: Problem, judged: Judged) -> Judged:
    """It is wrong if the inputs fix the turn, and not if a loop leaves that to a convention."""
    mechanism = problem.mechanism
    fixed = {tie.coordinate for tie in ties_of_inputs(mechanism, *problem.drivers)}
    fixed |= {*problem.drivers, *problem.near, *mechanism.drawn}
    note = "It is right as a direction, but a coupling counts its whole turns."
    if all(q.subject in fixed for q in judged.answer.expression.quantities if q.counts_turns):
        return replace(judged, note=f"{note} For the direction alone, ask for angle(VECTOR).")
    note = f"{note} Say which turn is meant with `near`."
    return Judged(judged.answer, Verdict.UNDEFINED, note=note)


def _proved(value: Decimal, quantity: Quantity, digits: int) -> int:
    """A formula, or a value of the whole motion, has just the digits that are proved."""
    if not (quantity.needs_whole_motion or quantity.formula):
        return digits
    return len(value.as_tuple().digits) if value else DEFAULT_DIGITS


def _caveat(problem: Problem, quantity: Quantity, truth: Truth) -> str:
    """What the problem's author may not have meant."""
    if is_numbered(truth.pose) and truth.pose.outcome is Outcome.VALUES and truth.pose.reason:
        return "It may be right on an assembly that was not found."
    if quantity.needs_whole_motion and truth.motion and not truth.motion.turns:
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


def _with_causes(
    problem: Problem, truth: Truth, judged: list[Judged], shared: Replays | None = None
) -> list[Judged]:
    """`shared` may be the replays of this problem and pose that other answers to it have used."""
    observed = [_observed(own) for own in judged]
    swing = truth.motion.swing if truth.motion else None
    scene = Scene(problem, truth.pose, tuple(filter(None, observed)), swing, shared)
    causes = explain(scene)

    def explained(own: Judged, seen: Observed | None) -> Judged:
        if seen is None or seen.right:
            return own
        if cause := causes.get(seen.name):
            return replace(own, cause=cause, note="")
        return replace(own, note=f"{own.note} {rounded_given(scene, seen)}".strip())

    return list(map(explained, judged, observed))
