"""The methods against the oracle on random mechanisms."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

from kincheck.cases.numbering import numbered, shrunk
from kincheck.cases.problems import REGIMES, Case, Mix, cases
from kincheck.checks.campaign.tally import Kind, Tally
from kincheck.checks.campaign.workers import MOST_CASES, Progress, Workers, batches, check_count
from kincheck.checks.status import Judgement, Status
from kincheck.checks.tolerance.scores import Score
from kincheck.checks.witnesses.methods import Assembly, examine
from kincheck.model.dyads import split
from kincheck.model.problem import Problem
from kincheck.model.quantities import ORDER_NAMES
from kincheck.solving.poses import poses

MOST_SHRUNK = 8
BATCH = 25
# Up to this conditioning a pose is away from singular, and every exact method must answer.
REGULAR = 1e6


@dataclass(frozen=True)
class FuzzFinding:
    """A method that disagrees at an order, or abstains where it should not, on a shrunk case."""

    method: str
    kind: str
    quantity: str | None
    text: str
    count: int
    problem: Problem
    solution: Assembly
    file: str = ""


@dataclass(frozen=True, repr=False)
class FuzzResult(Judgement):
    seed: int
    tally: Tally
    findings: tuple[FuzzFinding, ...]
    interrupted: bool = False

    @property
    def cases(self) -> int:
        return self.tally.cases

    @property
    def status(self) -> Status:
        return Status.of(self.tally.failures, self.tally.outcomes["agree"] and not self.interrupted)


def fuzz(
    mix: Mix, count: int, seed: int, workers: Workers, progress: Progress | None
) -> FuzzResult:
    check_count("cases", count, MOST_CASES)
    tally = Tally()

    def take(part: Tally) -> None:
        tally.merge(part)
        if progress:
            progress(tally.cases, count)

    try:
        finished = workers.run(partial(_batch, mix, seed), batches(count, BATCH), take)
    except Exception as fault:
        fault.add_note(f"The seed was {seed}, and {tally.cases:,} cases were done.")
        raise
    findings, shrinking = list[FuzzFinding](), finished
    for kind, failures, number in tally.kinds(REGIMES):
        case = next(numbered(cases(mix), seed, [number]))[1]
        if shrinking and len(findings) < MOST_SHRUNK:
            shrinking = False
            with suppress(KeyboardInterrupt):
                case, shrinking = shrunk(cases(mix), seed, number, partial(_fails_as, kind)), True
        findings.append(
            _finding(kind, failures, replace(case.problem, source=f"kincheck fuzz, seed {seed}"))
        )
    return FuzzResult(seed, tally, tuple(findings), not finished)


def _examined(problem: Problem, with_working: bool = False) -> Assembly:
    return examine(problem, poses(problem)[0], with_working)


def _must_answer(problem: Problem, assembly: Assembly) -> bool:
    allowed = assembly.budget
    if (
        allowed is None
        or allowed.conditioning > REGULAR
        or any(map(allowed.undecided, allowed.scale))
    ):
        return False
    return split(problem.mechanism, problem.input.coordinate) is not None


def _failures(problem: Problem, assembly: Assembly) -> list[Kind]:
    found: list[Kind] = []
    for method, result in assembly.methods.items():
        if disagreements := result.agreement.disagreements:
            found.append((method, ORDER_NAMES[disagreements[0].order]))
        elif (
            method != "series"
            and not _answered(result.agreement.scores)
            and _must_answer(problem, assembly)
        ):
            found.append((method, "abstains"))
    return found


def _answered(scores: tuple[Score, ...]) -> bool:
    return bool(scores) and all(score.digits is not None for score in scores)


def _fails_as(kind: Kind, case: Case) -> bool:
    return kind in _failures(case.problem, _examined(case.problem))


def _batch(mix: Mix, seed: int, numbers: range) -> Tally:
    tally = Tally()
    for number, case in numbered(cases(mix), seed, numbers):
        problem, assembly = case.problem, _examined(case.problem)
        failures = _failures(problem, assembly)
        tally.cover(problem, case.regime)
        tally.outcomes[
            "disagree" if failures else "agree" if assembly.status is Status.PASS else "undecided"
        ] += 1
        for kind in failures:
            tally.fail(kind, problem, case.regime, number)
        splits = split(problem.mechanism, problem.input.coordinate) is not None
        where = (
            "regular"
            if _must_answer(problem, assembly)
            else "near singular"
            if splits
            else "unsplit"
        )
        tally.events["cases", where] += 1
        for method, result in assembly.methods.items():
            scores = result.agreement.scores
            silent = (
                not _answered(scores)
                if where == "regular"
                else result.agreement.status == "abstains"
            )
            tally.events[method, where] += silent
            for order, score in enumerate(scores):
                if assembly.budget and not math.isnan(error := float(score.error[0])):
                    tally.score(
                        method, order, case.regime, error, float(assembly.budget.conditioning)
                    )
    return tally


def _finding(kind: Kind, count: int, problem: Problem) -> FuzzFinding:
    method, assembly = kind[0], _examined(problem, with_working=True)
    verdict = assembly.methods[method].agreement
    if not verdict.disagreements:
        text = f"{method} abstains at a regular pose: {verdict.reason}"
        return FuzzFinding(method, "abstains", None, text, count, problem, assembly)
    worst = verdict.disagreements[0]
    return FuzzFinding(method, "disagrees", worst.quantity, str(worst), count, problem, assembly)
