"""A solver against the oracle on many cases, with each kind of failure shrunk to its simplest."""

from __future__ import annotations

from functools import partial

from kincheck.checks.campaign.interrupts import Patience
from kincheck.checks.campaign.workers import MOST_CASES, Enough, Progress, Workers, check_count
from kincheck.checks.live.accounting import of_run
from kincheck.checks.live.batches import Batch, in_batches, run_batch
from kincheck.checks.live.findings import findings
from kincheck.checks.live.plan import Plan
from kincheck.checks.live.results import SolverResult
from kincheck.checks.live.solvers import Solver
from kincheck.checks.tolerance.rtol import check_rtol

# A tenth of a degree. Every step of every sweep costs a request and a pose of the oracle.
MOST_STEPS = 3600


def trial(solver: Solver, plan: Plan, workers: Workers, progress: Progress | None) -> SolverResult:
    check_count("cases", plan.count, MOST_CASES)
    if plan.steps is not None:
        check_count("steps", plan.steps, MOST_STEPS)
    check_rtol(plan.rtol)
    run = Batch()

    def take(batch: Batch) -> None:
        run.merge(batch)
        if progress:
            progress(run.tally.cases, len(plan.numbers))
        if run.gave_up:
            raise Enough

    sent = solver.with_sources() if workers.executor else solver
    interrupted = not workers.run(partial(run_batch, sent, plan), in_batches(plan.numbers), take)
    stopped = ""
    if interrupted:
        stopped = "it was interrupted"
    elif run.gave_up:
        stopped = f"the solver cost too many {run.gave_up}"
    found = Patience(not interrupted).run(partial(findings, solver, plan, run))
    not_judged = (*run.not_judged, *of_run(plan, run.tally))
    return SolverResult(
        solver.name,
        plan,
        run.tally,
        found,
        stopped,
        not_judged=not_judged,
        answered=tuple(run.answered),
    )
