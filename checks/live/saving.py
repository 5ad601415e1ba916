"""A solver's findings as files, each with the command that repeats its failure."""

from __future__ import annotations

import shlex
from dataclasses import replace
from pathlib import Path

from kincheck.checks.campaign.saving import save_case
from kincheck.checks.live.marking import DEFAULT_RTOL
from kincheck.checks.live.solvers import DEFAULT_TIMEOUT, Solver
from kincheck.checks.live.trial import SolverResult


def save_findings(folder: Path, solver: Solver, result: SolverResult) -> SolverResult:
    plan = result.plan
    words = ["kincheck", "test", "--command" if solver.command else "--solver", solver.name]
    words += ["--rtol", repr(plan.rtol)] * (plan.rtol != DEFAULT_RTOL)
    words += ["--timeout", f"{solver.timeout:g}"] * (solver.timeout != DEFAULT_TIMEOUT)
    words += ["--sweep", "--steps", str(plan.steps)] * bool(plan.steps)
    findings = []
    for finding in result.findings:
        file = finding.problem.file or save_case(folder, finding.kind, finding.problem)
        findings.append(
            replace(finding, file=file, command=shlex.join([*words, file]) if file else "")
        )
    return replace(result, findings=tuple(findings))
