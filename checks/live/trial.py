"""A solver against the oracle on many cases, with each kind of failure shrunk to its simplest."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass, replace
from functools import partial
from itertools import count
from pathlib import Path

from kincheck.cases.numbering import shrunk
from kincheck.cases.problems import Case
from kincheck.checks.campaign.tally import Kind, Tally
from kincheck.checks.campaign.workers import MOST_CASES, Enough, Progress, Workers, check_count
from kincheck.checks.causes.explaining import Cause
from kincheck.checks.live.baseline import SOLVER, Baseline, Changes, changes
from kincheck.checks.live.marking import Mark, cause_of, mark
from kincheck.checks.live.plan import LIVE_REGIMES, Plan
from kincheck.checks.live.questions import Question, sweep_of
from kincheck.checks.live.replies import Request
from kincheck.checks.live.solvers import Ask, Solver
from kincheck.checks.status import Judgement, Status
from kincheck.checks.tolerance.rtol import check_rtol
from kincheck.checks.witnesses.methods import Assembly, examine
from kincheck.model.errors import InputError
from kincheck.model.problem import Problem

MOST_SHRUNK = 12
# A run stops when one batch has lost so many replies to each of these, and so does shrinking.
AFFORDED = {"timeouts": 2, "restarts": 30}
MOST_NAMES = 200


@dataclass(frozen=True)
class SolverFinding:
    """One kind of failure, on its simplest case. In a sweep, `step` is the pose that failed."""

    kind: Kind
    count: int
    problem: Problem
    question: Question
    step: int
    request: Request
    mark: Mark
    cause: Cause | None
    solution: Assembly
    file: str = ""
    command: str = ""


@dataclass(frozen=True, repr=False)
class SolverResult(Judgement):
    """`stopped` says why the run ended early. An `unrecorded` one was no fit baseline."""

    solver: str
    plan: Plan
    tally: Tally
    findings: tuple[SolverFinding, ...]
    stopped: str = ""
    changes: Changes | None = None
    unrecorded: bool = False

    @property
    def cases(self) -> int:
        return self.tally.cases

    def named(self, event: str) -> list[str]:
        """The quantities that were "checked", or the names that were "unknown"."""
        return [name for own, name in self.tally.events if own == event]

    @property
    def status(self) -> Status:
        failed = self.changes.new + self.changes.worse if self.changes else self.tally.failures
        return Status.of(failed, self.named("checked") and not self.stopped)


@dataclass(frozen=True)
class Exchange:
    question: Question
    step: int
    request: Request
    mark: Mark


# A failure's rank (its regime, its count of loops and its number), its problem and its exchange.
_Instance = tuple[tuple[int, int, int], Problem, Exchange]


def exchanges(plan: Plan, ask: Ask, problem: Problem, numbers: Iterator[int]) -> Iterator[Exchange]:
    """One pose; or the poses of a sweep, up to the first that fails."""
    first, sweep = Question.of(problem), None
    for step, question in enumerate(sweep_of(first, plan.steps) if plan.steps else [first]):
        request = question.request(next(numbers))
        if plan.steps:
            sweep = request["id"] if sweep is None else sweep
            request["sweep"] = {"id": sweep, "step": step}
        marked = mark(question, ask(deepcopy(request)), plan.rtol)
        yield Exchange(question, step, request, marked)
        if marked.kind or marked.result == "unsupported":
            return


def trial(solver: Solver, plan: Plan, workers: Workers, progress: Progress | None) -> SolverResult:
    check_count("cases", plan.count, MOST_CASES)
    check_count("steps", 1 if plan.steps is None else plan.steps, 3600)
    check_rtol(plan.rtol)
    tally, numbers, stopped = Tally(), plan.numbers, "it was interrupted"
    first: dict[Kind, _Instance] = {}

    def take(part: _Batch) -> None:
        nonlocal stopped
        tally.merge(part.tally)
        for kind, found in part.first.items():
            first[kind] = min(first.get(kind, found), found, key=lambda x: x[0])
        if progress:
            progress(tally.cases, len(numbers))
        if part.gave_up:
            stopped = f"the solver cost too many {part.gave_up}"
            raise Enough

    # A solver starts once for each batch, so batches are large; but Ctrl-C loses those under way.
    size = min(max(len(numbers) // 4, 50), 250)
    parts = (numbers[start : start + size] for start in range(0, len(numbers), size))
    finished = workers.run(partial(_batch, solver, plan), parts, take)
    findings, shrinking = list[SolverFinding](), finished or stopped != "it was interrupted"
    for kind, failures, _ in tally.kinds(LIVE_REGIMES):
        (*_, number), problem, exchange = first[kind]
        cause = cause_of(exchange.question, exchange.mark)
        if shrinking and number >= 0 and len(findings) < MOST_SHRUNK:
            shrinking = False
            with suppress(KeyboardInterrupt):
                problem, exchange = _shrink(solver, plan, kind, number) or (problem, exchange)
                shrinking = True
        # Round numbers breed coincidences, so a cause must fit the case as it was found too.
        fitting = cause_of(exchange.question, exchange.mark)
        cause = fitting if cause and fitting and cause.name == fitting.name else None
        question = exchange.question
        solution = examine(question.problem, question.pose, with_working=True)
        problem = replace(problem, source=problem.source or f"kincheck test, seed {plan.seed}")
        findings.append(
            SolverFinding(
                kind,
                failures,
                problem,
                question,
                exchange.step,
                exchange.request,
                exchange.mark,
                cause,
                solution,
            )
        )
    return SolverResult(solver.name, plan, tally, tuple(findings), "" if finished else stopped)


def against_baseline(
    run: Callable[[], SolverResult], path: Path | None, update: bool
) -> SolverResult:
    """The run, judged by what has changed. With `update`, a complete run becomes the baseline."""
    if path is None:
        if update:
            raise InputError("there is no baseline to update", "Name its file with --baseline.")
        return run()
    old = Baseline.load(path) if path.exists() or not update else None
    result = run()
    now = Baseline.of(result.plan, result.tally)
    if result.stopped or not result.named("checked"):
        # Cases that were never run are neither fixed nor missing.
        new = changes(old, replace(now, settings={})).new if old else ()
        return replace(
            result, changes=Changes(new, (), (), True) if old else None, unrecorded=update
        )
    found = changes(old or now, now)
    if update:
        now.save(path)
        found = replace(found, new=(), worse=())
    return replace(result, changes=found)


@dataclass(frozen=True)
class _Batch:
    """`first` has the easiest case of each kind of failure."""

    tally: Tally
    first: dict[Kind, _Instance]
    gave_up: str = ""


def _batch(solver: Solver, plan: Plan, numbers: range) -> _Batch:
    batch, lost = _Batch(Tally(), {}), Counter[str]()
    with solver.running() as ask:
        for number, case in plan.cases(numbers):
            ids = count((number - plan.numbers.start) * (plan.steps or 1) + 1)
            done = list(exchanges(plan, ask, case.problem, ids))
            _count(batch.tally, case, done)
            if kind := done[-1].mark.kind:
                batch.tally.fail(kind, case.problem, case.regime, number)
                rank = (LIVE_REGIMES.index(case.regime), len(case.problem.mechanism.loops), number)
                found = (rank, case.problem, done[-1])
                batch.first[kind] = min(batch.first.get(kind, found), found, key=lambda x: x[0])
            lost[done[-1].mark.reply.cost] += 1
            if gave_up := next((cost for cost, most in AFFORDED.items() if lost[cost] >= most), ""):
                return replace(batch, gave_up=gave_up)
    return batch


def _count(tally: Tally, case: Case, done: list[Exchange]) -> None:
    tally.cover(case.problem, case.regime)
    results = [exchange.mark.result for exchange in done]
    tally.outcomes[
        "undecided" if results[-1] == "right" and "undecided" in results else results[-1]
    ] += 1
    if results[-1] == "unsupported" and len(tally.events) < MOST_NAMES:
        tally.events["unsupported", done[-1].mark.text[:80] or "no reason given"] += 1
    for exchange in done:
        marked, allowed = exchange.mark, exchange.question.budget
        tally.events.update(("checked", value.name) for value in marked.compared)
        tally.events.update(("wrong", value.name) for value in marked.compared if not value.right)
        if len(tally.events) < MOST_NAMES:
            tally.events.update(("unknown", name) for name in marked.unknown[:20])
        for order in {value.order for value in marked.compared}:
            error = max(value.error for value in marked.compared if value.order == order)
            tally.score(
                SOLVER, order, case.regime, error, float(allowed.conditioning) if allowed else 1
            )


def _shrink(solver: Solver, plan: Plan, kind: Kind, number: int) -> tuple[Problem, Exchange] | None:
    """None if the failure does not come again, as with a solver that is not repeatable."""
    seen: dict[str, Exchange] = {}
    ids, lost = count(1), Counter[str]()
    with solver.running() as ask:

        def fails(case: Case) -> bool:
            if any(lost[cost] >= most for cost, most in AFFORDED.items()):
                return False
            *_, last = exchanges(plan, ask, case.problem, ids)
            lost[last.mark.reply.cost] += 1
            if last.mark.kind == kind:
                seen[repr(case)] = last
            return last.mark.kind == kind

        case = shrunk(plan.strategy(), plan.seed, number, fails)
    return (case.problem, seen[repr(case)]) if repr(case) in seen else None
