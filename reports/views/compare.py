"""The view of `kincheck compare`."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from kincheck.checks.status import Status
from kincheck.checks.tables.compare import ColumnResult, CompareResult, TableFinding
from kincheck.reports.document import (
    Block,
    Bullets,
    Case,
    Cell,
    Document,
    Paragraph,
    Picture,
    Run,
    Section,
    Table,
)
from kincheck.reports.views import evidence
from kincheck.reports.words import count, finite, listed, position, title_of

MOST_PLOTTED = 12
RANGES_SHOWN = 6


def _finding(result: CompareResult) -> Paragraph:
    if result.findings:
        wrong = list(dict.fromkeys(finding.quantity for finding in result.findings))
        names = listed(wrong) if len(wrong) < 7 else f"{len(wrong)} quantities"
        return Paragraph(f"The table departs from the true motion in {names}.", "bad")
    if result.interrupted:
        return Paragraph("The comparison was interrupted.", "doubtful")
    if result.status is Status.UNDECIDED:
        return Paragraph(
            'Nothing was compared. Say what a column holds with --column "HEADER=QUANTITY".'
            if not result.columns
            else (
                "A column could not be judged: "
                "too few of its rows have a number, an input and a regular pose."
            ),
            "doubtful",
        )
    return Paragraph(
        f"No discrepancy in {count(len(result.columns), 'column')} over "
        f"{count(result.cases, 'row')}.",
        "good",
    )


def described(result: CompareResult, finding: TableFinding) -> str:
    shown = finding.ranges[:RANGES_SHOWN]
    runs = ", ".join(str(first) if first == last else f"{first}-{last}" for first, last in shown)
    runs += ", …" * (len(finding.ranges) > len(shown))
    worst, driver = finding.worst, result.problem.input.coordinate
    at = f"row {worst.row} ({driver} = {position(result.problem, worst.position)})"
    if finding.kind == "wrong":
        instance = (
            f"The worst is {at}: it has {worst.value:.9g}, "
            f"and the oracle {worst.reference:.9g} ± {worst.tolerance:.2g}."
        )
    else:
        instance = f"The oracle confirms it at {at}."
    extent = f"{finding.quantity} fails in {count(finding.count, 'row')} ({runs})."
    return " ".join(filter(None, (extent, finding.text, instance)))


def _row(column: ColumnResult) -> tuple[Cell | str, ...]:
    verdict = (
        Cell(f"{column.failed:,} fail", "bad")
        if column.failed
        else Cell("passes", "good")
        if column.is_judged
        else Cell("not judged", "doubtful")
    )
    digits = "-" if column.digits is None else f"{column.digits:.1f}"
    return column.label, column.name, f"{column.compared:,}", digits, verdict


def document(result: CompareResult, run: Run) -> Document:
    notes = list(result.notes)
    notes += [
        f"{c.name}: {count(c.undecided, 'row')} undecided, "
        "being too near singular or without an input."
        for c in result.columns
        if c.undecided
    ]
    notes += [f"{c.name}: {count(c.blank, 'row')} blank." for c in result.columns if c.blank]
    notes += [f"Not checked: {'; '.join(result.unchecked)}."] * bool(result.unchecked)
    blocks: list[Block] = [
        _finding(result),
        Bullets(tuple(described(result, finding) for finding in result.findings)),
        Table(
            ("column", "quantity", "rows", "digits", "verdict"),
            tuple(map(_row, result.columns)),
            (2, 3),
        ),
        Bullets(tuple(notes)),
        Paragraph(
            f"The tolerance is {result.rtol:g} of each quantity's scale, plus half the last digit "
            "written, and wider near singular poses. Digits are those achieved in the worst row."
        ),
    ]
    plotted = sorted((c for c in result.columns if c.compared), key=lambda c: not c.failed)[
        :MOST_PLOTTED
    ]
    pictures = (
        Picture(
            "column",
            (result, column),
            f"{column.label}, against the true {column.name}.",
        )
        for column in plotted
    )
    blocks += [Section("Curves", tuple(pictures), evidence=True)] * bool(plotted)
    if result.sample:
        driver = result.problem.input.coordinate
        at = position(result.problem, float(result.sample.pose.values.get(driver, "nan")))
        blocks.append(
            replace(
                evidence.evidence(result.problem, result.sample, run), title=f"At {driver} = {at}"
            )
        )
    return Document(title_of(result.problem), tuple(blocks))


def data(result: CompareResult) -> dict[str, Any]:
    return {
        "file": result.problem.file,
        "title": result.problem.title,
        "cases": result.cases,
        "rtol": result.rtol,
        "interrupted": result.interrupted,
        "confirmed_rows": result.confirmed,
        "notes": list(result.notes),
        "unchecked": list(result.unchecked),
        "columns": [
            {
                "column": c.label,
                "quantity": c.name,
                "compared": c.compared,
                "undecided": c.undecided,
                "blank": c.blank,
                "failed": c.failed,
                "digits": c.digits,
            }
            for c in result.columns
        ],
        "findings": [
            {
                "quantity": finding.quantity,
                "cause": finding.cause,
                "text": described(result, finding),
                "kind": finding.kind,
                "column": finding.label,
                "count": finding.count,
                "rows": [list(run) for run in finding.ranges],
                "worst": {
                    "row": finding.worst.row,
                    "position": finite(finding.worst.position),
                    "value": finite(finding.worst.value),
                    "reference": None
                    if finite(finding.worst.reference) is None
                    else repr(finding.worst.reference),
                },
            }
            for finding in result.findings
        ],
    }


def cases(result: CompareResult) -> list[Case]:
    title = title_of(result.problem)
    found = [
        Case(title, f"{f.label}: {f.kind}", "failure", described(result, f))
        for f in result.findings
    ]
    found += [
        Case(title, c.label, "passed" if c.is_judged else "skipped")
        for c in result.columns
        if not c.failed
    ]
    found += [Case(title, label, "skipped", "not checked") for label in result.unchecked]
    return found + evidence.undecided_case(title, result.status, _finding(result).text)
