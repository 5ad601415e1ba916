"""Every method beside the oracle at one pose."""

from __future__ import annotations

from dataclasses import dataclass, replace

from kincheck.checks.status import Judgement, Status
from kincheck.checks.witnesses.methods import Assembly, examine
from kincheck.model.pose import Outcome
from kincheck.model.problem import Problem
from kincheck.oracle.digits import DEFAULT_DIGITS
from kincheck.solving.poses import poses, why_no_pose
from kincheck.solving.selection import how_chosen


@dataclass(frozen=True, repr=False)
class VerifyResult(Judgement):
    """`assemblies` is empty if there is none, and `note` then says why and where there is."""

    problem: Problem
    digits: int
    assemblies: tuple[Assembly, ...]
    convention: str
    outcome: Outcome
    note: str = ""

    @property
    def status(self) -> Status:
        statuses = {assembly.status for assembly in self.assemblies}
        return Status.of(Status.FAIL in statuses, statuses == {Status.PASS})


def verify(problem: Problem, digits: int = DEFAULT_DIGITS) -> VerifyResult:
    """Solve the problem by every method and by the oracle, and hold them against each other."""
    asked = poses(problem, digits)
    first = asked[0]
    if not first.values:
        return VerifyResult(
            problem, digits, (), how_chosen(problem), first.outcome, why_no_pose(problem, first)
        )
    # The methods are judged against full values, however few digits are to be shown.
    full = asked if digits >= DEFAULT_DIGITS else poses(problem)
    found = tuple(
        replace(examine(problem, pose, with_working=True), pose=shown)
        for pose, shown in zip(full, asked, strict=True)
    )
    odd = next((pose for pose in asked if pose.outcome is not Outcome.VALUES), first)
    note = "" if odd.outcome is Outcome.VALUES else why_no_pose(problem, odd)
    return VerifyResult(problem, digits, found, how_chosen(problem), odd.outcome, note)
