"""Each kind of failure, shrunk to its simplest case and explained."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace
from itertools import count

from kincheck.cases.numbering import shrunk
from kincheck.cases.problems import Case
from kincheck.checks.campaign.tally import Kind
from kincheck.checks.causes.explaining import Cause
from kincheck.checks.live.batches import Batch
from kincheck.checks.live.exchanges import Exchange, Failure, exchanges, overspent
from kincheck.checks.live.marking import cause_of
from kincheck.checks.live.plan import Plan
from kincheck.checks.live.results import SolverFinding
from kincheck.checks.live.solvers import Solver
from kincheck.checks.witnesses.methods import examine

# Shrinking one kind may put hundreds of cases to the solver. Later kinds are shown as found.
MOST_SHRUNK = 12


def findings(solver: Solver, plan: Plan, run: Batch, shrinking: bool) -> tuple[SolverFinding, ...]:
    """Ctrl-C ends the shrinking, and loses no finding."""
    found: list[SolverFinding] = []
    for kind, failures, number in run.kinds():
        original = simplest = run.failures[number]
        is_random = number >= 0
        if shrinking and is_random and len(found) < MOST_SHRUNK:
            try:
                simplest = _shrink(solver, plan, kind, number) or original
            except KeyboardInterrupt:
                shrinking = False
        cause = _common_cause(original.exchange, simplest.exchange)
        finding, worst = _finding(plan, kind, failures, simplest, cause), run.worst.get(kind)
        if worst and worst.error > simplest.error:
            finding = replace(finding, worst=worst)
        found.append(finding)
    return tuple(found)


def _shrink(solver: Solver, plan: Plan, kind: Kind, number: int) -> Failure | None:
    """None if the failure does not come again, as with a solver that is not repeatable."""
    seen: dict[str, Failure] = {}
    ids, costs = count(1), Counter[str]()
    with solver.running() as ask:

        def fails(case: Case) -> bool:
            if overspent(costs):
                return False
            *_, last = exchanges(plan, ask, case.problem, ids)
            costs[last.mark.reply.cost] += 1
            if last.mark.kind == kind:
                seen[repr(case)] = Failure(case.problem, last)
            return last.mark.kind == kind

        simplest = shrunk(plan.recipe(), plan.seed, number, fails)
    return seen.get(repr(simplest))


def _common_cause(original: Exchange, simplest: Exchange) -> Cause | None:
    """Round numbers breed coincidences, so a cause must fit the case as it was found too."""
    before = cause_of(original.question, original.mark)
    after = cause_of(simplest.question, simplest.mark)
    return after if before and after and before.name == after.name else None


def _finding(
    plan: Plan, kind: Kind, failures: int, failure: Failure, cause: Cause | None
) -> SolverFinding:
    exchange, question = failure.exchange, failure.exchange.question
    source = failure.problem.source or f"kincheck test, seed {plan.seed}"
    return SolverFinding(
        kind=kind,
        count=failures,
        problem=replace(failure.problem, source=source),
        question=question,
        step=exchange.step,
        request=exchange.request,
        mark=exchange.mark,
        cause=cause,
        solution=examine(question.problem, question.pose, with_working=True),
    )
