"""The view of `kincheck test`."""

from __future__ import annotations

import json
from typing import Any

from kincheck.checks.live.baseline import SOLVER, Changes
from kincheck.checks.live.marking import FAILING
from kincheck.checks.live.trial import SolverFinding, SolverResult
from kincheck.checks.status import Status
from kincheck.formats.writing import problem_text
from kincheck.reports.document import Block, Bullets, Case, Code, Document, Paragraph, Run, Section
from kincheck.reports.views import campaign, evidence
from kincheck.reports.words import count, finite, listed, position, sentence

OUTCOMES = ("right", *FAILING, "unsupported", "empty", "undecided")
MOST_NAMED = 24


def _finding(result: SolverResult) -> Paragraph:
    outcomes = result.tally.outcomes
    counts = listed([f"{outcomes[name]:,} {name}" for name in OUTCOMES if outcomes[name]])
    text = (
        f"{count(result.cases, 'sweep' if result.plan.steps else 'case')}: "
        f"{counts or 'none judged'}."
    )
    text += f" The run stopped early: {result.stopped}." * bool(result.stopped)
    text += " Such a run is no baseline, so none was written." * result.unrecorded
    if result.status is Status.FAIL:
        return Paragraph(
            f"The solver fails{' against its baseline' * bool(result.changes)}. {text}", "bad"
        )
    if result.status is Status.PASS:
        return Paragraph(
            f"{'Nothing is new or worse' if result.changes else 'The solver passes'}. {text}",
            "good",
        )
    lead = "No verdict" if result.named("checked") else "Nothing was checked, which is no pass"
    return Paragraph(f"{lead}. {text}", "doubtful")


def _name(finding: SolverFinding) -> str:
    return ", ".join(filter(None, finding.kind))


def _fails(result: SolverResult, finding: SolverFinding) -> bool:
    return result.changes is None or result.changes.fails_on(finding.kind)


def described(finding: SolverFinding) -> str:
    problem, marked = finding.question.problem, finding.mark
    what = {
        "refused": "it refused a pose that exists: ",
        "crashed": "it crashed: ",
        "malformed": f"its reply is malformed ({marked.detail}): ",
    }
    driver = problem.input.coordinate
    at = f"{driver} = {position(problem, finding.request['input'][driver])}"
    step = f", step {finding.step} of the sweep" * ("sweep" in finding.request)
    why = f" Cause, {finding.cause.name}: {finding.cause.evidence}." if finding.cause else ""
    return sentence(f"At {at}{step}, {what.get(marked.result, '')}{marked.text}") + why


def _changes(changes: Changes | None) -> Bullets:
    if changes is None:
        return Bullets(())
    groups = (("New", changes.new), ("Worse", changes.worse), ("Fixed", changes.fixed))
    other = "The settings differ from the baseline's, so counts and digits are not compared."
    return Bullets(
        (
            *(f"{word}: {line}." for word, lines in groups for line in lines),
            *[other] * (not changes.same_cases),
        )
    )


def document(result: SolverResult, run: Run) -> Document:
    def names(event: str, lead: str) -> list[str]:
        found = result.named(event)
        more = f" and {len(found) - MOST_NAMED} more" * (len(found) > MOST_NAMED)
        return [
            f"{lead}: {('; ' if event == 'unsupported' else ', ').join(found[:MOST_NAMED])}{more}."
        ] * bool(found)

    plan = result.plan
    notes = (
        *names("checked", "Checked"),
        *names("unknown", "Not checked, being no quantity of the mechanism"),
        *names("unsupported", "Unsupported"),
        f"Seed {plan.seed}. The tolerance is {plan.rtol:g} of each quantity's scale, "
        "widened by the pose's conditioning.",
    )
    blocks: list[Block] = [_finding(result), _changes(result.changes), Bullets(notes)]
    blocks += [_section(result, finding, run) for finding in result.findings]
    accuracy = (campaign.digits_table(result.tally, SOLVER), campaign.coverage_table(result.tally))
    blocks += [Section("Accuracy and coverage", accuracy), campaign.pictures(result.tally)]
    return Document(f"{result.solver} against the oracle", tuple(blocks))


def _section(result: SolverResult, finding: SolverFinding, run: Run) -> Section:
    known = not _fails(result, finding)
    blocks: list[Block] = [Paragraph(described(finding)), Code(problem_text(finding.problem))]
    if stderr := finding.mark.reply.stderr.strip():
        blocks += [
            Paragraph("Its standard error ended:"),
            Code("\n".join(stderr.splitlines()[-12:])),
        ]
    blocks += [Paragraph("To repeat it:"), Code(finding.command)] * bool(finding.command)
    faint = finding.cause.assembly if finding.cause else None
    request = Section(
        "The request", (Code(json.dumps(finding.request)),), evidence=True, folded=True
    )
    blocks += [request, evidence.evidence(finding.question.problem, finding.solution, run, faint)]
    title = f"{_name(finding).capitalize()}: {count(finding.count, 'case')}" + " (known)" * known
    return Section(
        title.replace("Nan", "NaN").replace("json", "JSON"), tuple(blocks), evidence=known
    )


def data(result: SolverResult) -> dict[str, Any]:
    changes = result.changes
    return {
        "solver": result.solver,
        "cases": result.cases,
        "seed": result.plan.seed,
        "rtol": result.plan.rtol,
        "stopped": result.stopped or None,
        "outcomes": {name: result.tally.outcomes[name] for name in OUTCOMES},
        "checked": result.named("checked"),
        "unchecked": result.named("unknown"),
        "coverage": campaign.coverage(result.tally),
        "digits": campaign.digits(result.tally, SOLVER),
        "baseline": changes
        and {"new": list(changes.new), "worse": list(changes.worse), "fixed": list(changes.fixed)},
        "findings": [_finding_data(result, finding) for finding in result.findings],
    }


def _finding_data(result: SolverResult, finding: SolverFinding) -> dict[str, Any]:
    worst = finding.mark.worst
    return {
        "quantity": worst.name if worst else None,
        "cause": finding.cause.name if finding.cause else None,
        "text": described(finding),
        "kind": finding.kind[0],
        "detail": finding.kind[1] or None,
        "count": finding.count,
        "known": not _fails(result, finding),
        "value": finite(worst.value) if worst else None,
        "reference": repr(worst.reference) if worst else None,
        "request": finding.request,
        "stderr": finding.mark.reply.stderr,
        "problem": problem_text(finding.problem),
        "file": finding.file or None,
        "command": finding.command or None,
    }


def cases(result: SolverResult) -> list[Case]:
    suite = result.solver
    found = [
        Case(
            suite,
            _name(f),
            "failure" if _fails(result, f) else "skipped",
            f"{described(f)}\n{problem_text(f.problem)}",
        )
        for f in result.findings
    ]
    worse = result.changes.worse if result.changes else ()
    found += [
        Case(suite, line.partition(":")[0], "failure", line)
        for line in worse
        if not line.startswith(FAILING)
    ]
    if right := result.tally.outcomes["right"]:
        found.append(Case(suite, "cases that are right", message=count(right, "case")))
    return found + evidence.undecided_case(suite, result.status, _finding(result).text)
