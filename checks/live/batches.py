"""Running a plan's cases in batches, and counting what comes back."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import count

from kincheck.cases.problems import Case
from kincheck.checks.campaign.tally import FailureKind, Kind, Tally
from kincheck.checks.live.exchanges import Exchange, Failure, exchanges, overspent
from kincheck.checks.live.plan import LIVE_REGIMES, Plan
from kincheck.checks.live.results import SOLVER
from kincheck.checks.live.solvers import Solver

# A run is cut into about so many batches, to share among workers and to show progress.
BATCHES_A_RUN = 4
# A solver starts once for each batch, so batches are large; but Ctrl-C loses those under way.
SMALLEST_BATCH, LARGEST_BATCH = 50, 250
# A solver may say something new in every reply, and a tally must not grow with the cases.
MOST_EVENTS = 200
MOST_UNKNOWN_A_REPLY = 20
LONGEST_REASON = 80


@dataclass
class Batch:
    """The counts of some cases, and the `failures` that may become findings, by case number.

    `worst` has each kind's case of the largest error. `gave_up` names the cost that cut it short.
    """

    tally: Tally = field(default_factory=Tally)
    failures: dict[int, Failure] = field(default_factory=dict)
    worst: dict[Kind, Failure] = field(default_factory=dict)
    gave_up: str = ""

    def kinds(self) -> list[FailureKind]:
        return self.tally.kinds(LIVE_REGIMES, fewest_loops=True)

    def keep_easiest(self) -> None:
        self.failures = {kind.easiest: self.failures[kind.easiest] for kind in self.kinds()}

    def keep_if_worst(self, kind: Kind, failure: Failure) -> None:
        if failure.error > (self.worst[kind].error if kind in self.worst else 0):
            self.worst[kind] = failure

    def merge(self, other: Batch) -> None:
        for kind, failure in other.worst.items():
            self.keep_if_worst(kind, failure)
        self.failures |= other.failures
        self.tally.merge(other.tally)
        self.keep_easiest()
        self.gave_up = self.gave_up or other.gave_up


def in_batches(numbers: range) -> Iterator[range]:
    size = min(max(len(numbers) // BATCHES_A_RUN, SMALLEST_BATCH), LARGEST_BATCH)
    return (numbers[start : start + size] for start in range(0, len(numbers), size))


def run_batch(solver: Solver, plan: Plan, numbers: range) -> Batch:
    batch, costs = Batch(), Counter[str]()
    with solver.running() as ask:
        for number, case in plan.cases(numbers):
            # A request's id does not depend on how the run was cut into batches.
            ids = count((number - plan.numbers.start) * (plan.steps or 1) + 1)
            done = list(exchanges(plan, ask, case.problem, ids))
            _count_case(batch.tally, case, done)
            last = done[-1]
            if kind := last.mark.kind:
                batch.tally.fail(kind, case.problem, case.regime, number)
                batch.failures[number] = Failure(case.problem, last)
                batch.keep_if_worst(kind, batch.failures[number])
            costs[last.mark.reply.cost] += 1
            batch.gave_up = overspent(costs)
            if batch.gave_up:
                break
    batch.keep_easiest()
    return batch


def _count_case(tally: Tally, case: Case, done: list[Exchange]) -> None:
    outcome = _outcome(done)
    tally.cover(case.problem, case.regime)
    tally.outcomes[outcome] += 1
    if outcome == "unsupported" and len(tally.events) < MOST_EVENTS:
        reason = done[-1].mark.text[:LONGEST_REASON] or "no reason given"
        tally.events["unsupported", reason] += 1
    for exchange in done:
        _count_values(tally, case.regime, exchange)


def _outcome(done: list[Exchange]) -> str:
    """That of the last pose, but a sweep with an undecided pose is not wholly right."""
    results = [exchange.mark.result for exchange in done]
    if results[-1] == "right" and "undecided" in results:
        return "undecided"
    return results[-1]


def _count_values(tally: Tally, regime: str, exchange: Exchange) -> None:
    marked, allowed = exchange.mark, exchange.question.budget
    tally.events.update(("checked", value.name) for value in marked.compared)
    tally.events.update(("wrong", value.name) for value in marked.compared if not value.right)
    if len(tally.events) < MOST_EVENTS:
        tally.events.update(("unknown", name) for name in marked.unknown[:MOST_UNKNOWN_A_REPLY])
    conditioning = float(allowed.conditioning) if allowed else 1
    for order in {value.order for value in marked.compared}:
        error = max(value.error for value in marked.compared if value.order == order)
        tally.score(SOLVER, order, regime, error, conditioning)
