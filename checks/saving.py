"""Shrunk cases as problem files, each with the command that repeats its failure."""

from __future__ import annotations

import hashlib
import re
import shlex
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from kincheck.checks.live.marking import DEFAULT_RTOL
from kincheck.checks.live.solvers import DEFAULT_TIMEOUT, Solver
from kincheck.checks.live.trial import SolverResult
from kincheck.formats.text import write_text
from kincheck.formats.writing import problem_text
from kincheck.model.errors import InputError
from kincheck.model.problem import Problem


def save_case(folder: Path, kind: tuple[str, ...], problem: Problem) -> str:
    """The file's name comes from its contents, so no other case is ever written over.

    It is empty if the folder cannot be written: the report still holds the case in full.
    """
    text = problem_text(problem)
    words = re.findall(r"\w+", " ".join(kind).lower())[:5]
    path = folder / "-".join([*words, hashlib.sha256(text.encode()).hexdigest()[:6] + ".toml"])
    with suppress(OSError, InputError):
        folder.mkdir(parents=True, exist_ok=True)
        write_text(path, text)
        return str(path)
    return ""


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
