"""What a trial of a solver found."""

from __future__ import annotations

from dataclasses import dataclass

from kincheck.checks.campaign.tally import Kind, Tally
from kincheck.checks.causes.explaining import Cause
from kincheck.checks.live.exchanges import Failure
from kincheck.checks.live.marking import Mark
from kincheck.checks.live.plan import Plan
from kincheck.checks.live.questions import Question
from kincheck.checks.live.replies import Request
from kincheck.checks.status import Judgement, Status
from kincheck.checks.witnesses.methods import Assembly
from kincheck.model.accounting import NotJudged
from kincheck.model.problem import Problem

# The name under which a tally counts the solver's digits.
SOLVER = "solver"


def kind_name(kind: Kind) -> str:
    return ", ".join(filter(None, kind))


@dataclass(frozen=True)
class Changes:
    """Against a baseline. Counts and digits compare only if the run had the `same_cases`."""

    new: tuple[str, ...]
    worse: tuple[str, ...]
    fixed: tuple[str, ...]
    same_cases: bool

    def fails_on(self, kind: Kind) -> bool:
        return any(line.startswith(f"{kind_name(kind)} / ") for line in self.new + self.worse)


@dataclass(frozen=True)
class SolverFinding:
    """One kind of failure, on its simplest case. In a sweep, `step` is the pose that failed.

    `worst` is the case of the largest error for its scale, if that is another.
    """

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
    worst: Failure | None = None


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
    not_judged: tuple[NotJudged, ...] = ()

    @property
    def cases(self) -> int:
        return self.tally.cases

    def named(self, event: str) -> list[str]:
        """The quantities that were "checked", or the names that were "unknown"."""
        return [name for own, name in self.tally.events if own == event]

    @property
    def status(self) -> Status:
        if any(finding.solution.misfits for finding in self.findings):
            return Status.UNDECIDED
        failed = self.changes.new + self.changes.worse if self.changes else self.tally.failures
        left_out = self.stopped or any(item.matters for item in self.not_judged)
        return Status.of(failed, self.named("checked") and not left_out)
