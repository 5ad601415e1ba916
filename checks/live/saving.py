"""A solver's findings as files, each with the command that repeats its failure."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

from kincheck.checks.campaign.commands import join_command
from kincheck.checks.campaign.saving import save_case
from kincheck.checks.live.plan import Plan
from kincheck.checks.live.results import SolverResult
from kincheck.checks.live.rules import DEFAULT_RTOL
from kincheck.checks.live.solvers import DEFAULT_TIMEOUT, Solver


def save_findings(folder: Path, solver: Solver, result: SolverResult) -> SolverResult:
    words = _command(solver, result.plan)
    findings = []
    for finding in result.findings:
        file = finding.problem.file or save_case(folder, finding.kind, finding.problem)
        findings.append(
            replace(finding, file=file, command=join_command([*words, file]) if file else "")
        )
    return replace(result, findings=tuple(findings))


def _command(solver: Solver, plan: Plan) -> list[str]:
    words = ["kincheck", "test", "--command" if solver.command else "--solver", solver.name]
    if plan.rtol != DEFAULT_RTOL:
        words += ["--rtol", repr(plan.rtol)]
    if solver.timeout != DEFAULT_TIMEOUT:
        words += ["--timeout", f"{solver.timeout:g}"]
    if plan.either_assembly:
        words.append("--either-assembly")
    if plan.steps:
        words += ["--sweep", "--steps", str(plan.steps)]
    return words
