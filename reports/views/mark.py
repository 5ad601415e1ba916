"""The view of `kincheck mark`."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import Any

from kincheck.checks.marking import CARRIED, OUTCOMES, MarkResult, Student
from kincheck.checks.status import Status
from kincheck.reports.document import (
    Block,
    Bullets,
    Case,
    Cell,
    Document,
    Paragraph,
    Run,
    Section,
    Table,
    Tone,
)
from kincheck.reports.views import evidence
from kincheck.reports.views.check import TONES, answer_data
from kincheck.reports.views.mark_book import feedback, is_left_open, notes_on
from kincheck.reports.words import count, listed, title_of

# The terminal and Markdown list so many students, and a slip is shown with so many names.
MOST_LISTED, MOST_NAMED = 60, 3
_TONES: dict[str, Tone] = {**TONES, CARRIED: "doubtful"}
_STATUS_TONES: dict[Status, Tone] = {
    Status.PASS: "good",
    Status.FAIL: "bad",
    Status.UNDECIDED: "doubtful",
}


def document(result: MarkResult, run: Run) -> Document:
    counts, students = result.counts, result.students
    right = sum(own.counts["correct"] == len(own.marks) for own in students)
    parts = [f"{counts[own]:,} {own}" for own in OUTCOMES if counts[own]]
    finding = (
        f"{count(len(students), 'student')}, {right:,} with every answer correct. "
        f"{count(counts.total(), 'answer')}: {listed(parts)}."
    )
    blocks: list[Block] = [
        Paragraph(finding, _STATUS_TONES[result.status]),
        Bullets(tuple(_notes(result))),
        Section("Columns", (_columns(result),)),
        Section("Questions", (_questions(result),)),
    ]
    if result.slips:
        blocks.append(Section("Slips, the commonest first", (_slips(result),)))
    blocks += _students(result)
    if not run.hurried:
        blocks.append(Section("Every answer", (_every_answer(result),), evidence=True))
        blocks.append(evidence.inputs_section(result.problem))
    return Document(title_of(result.problem), tuple(blocks))


def _notes(result: MarkResult) -> list[str]:
    notes, students = [], result.students
    if is_left_open(result):
        taken = Counter(own.assembly for own in students if own.assembly)
        shares = listed([f"{name} for {number:,}" for name, number in taken.most_common()])
        notes.append(
            "Assumed: the problem leaves the assembly open, so each student is judged on the one "
            f"that fits their answers best ({shares or 'none answered'}). "
            "To hold them all to one, give `assembly` or `near`."
        )
    names = Counter(own.name for own in students)
    if repeated := [name for name, rows in names.items() if rows > 1]:
        notes.append(f"Each row is marked, and these names have several: {_some(repeated)}.")
    notes += result.notes
    if result.interrupted:
        notes.append("The run was interrupted, and some students were not marked.")
    return notes


def _some(names: Sequence[str]) -> str:
    more = [f"{len(names) - MOST_NAMED:,} more"] if names[MOST_NAMED:] else []
    return listed([*names[:MOST_NAMED], *more])


def _meaning(role: str, key: str) -> str:
    if role == "student":
        return key.removeprefix("chosen ")
    return key if role == "answer" else key.partition(".")[2]


def _columns(result: MarkResult) -> Table:
    rows = tuple(
        (own.header, own.role, _meaning(own.role, own.key), own.unit) for own in result.columns
    )
    return Table(("header", "holds", "read as", "unit"), rows)


def _questions(result: MarkResult) -> Table:
    counts = result.counts
    outcomes = [own for own in OUTCOMES if counts[own]]
    rows = []
    for index, question in enumerate(result.questions):
        own = Counter(student.marks[index].outcome for student in result.students)
        rows.append((question, *(f"{own[outcome]:,}" for outcome in outcomes)))
    return Table(("answer", *outcomes), tuple(rows), tuple(range(1, len(outcomes) + 1)))


def _slips(result: MarkResult) -> Table:
    rows = tuple(
        (own.cause, f"{len(own.students):,}", ", ".join(own.questions), _some(own.students))
        for own in result.slips
    )
    return Table(("cause", "students", "in", "who"), rows, (1,))


def _students(result: MarkResult) -> list[Block]:
    """Those of whom there is something to say."""
    rows = tuple(
        (
            own.name,
            f"{own.counts['correct']} of {len(own.marks)}",
            " ".join((feedback(own), *notes_on(own))),
        )
        for own in result.students
        if own.counts["correct"] < len(own.marks) or notes_on(own)
    )
    if not rows:
        return []
    headers = ("student", "correct", "feedback")
    blocks: list[Block] = [Table(headers, rows[:MOST_LISTED])]
    if rest := rows[MOST_LISTED:]:
        blocks += [
            Paragraph(f"And {len(rest):,} more, whom --out and the HTML and JSON reports list."),
            Section("The rest", (Table(headers, rest),), evidence=True, folded=True),
        ]
    return [Section("Feedback", tuple(blocks))]


def _every_answer(result: MarkResult) -> Table:
    def row(student: Student) -> tuple[Cell | str, ...]:
        cells = (
            Cell(f"{own.typed} ({own.outcome})".lstrip(), _TONES[own.outcome])
            if own.outcome != "correct"
            else Cell(own.typed, "good")
            for own in student.marks
        )
        return (student.name, *student.givens.values(), *cells)

    headers = ("student", *result.students[0].givens, *result.questions)
    return Table(headers, tuple(map(row, result.students)))


def _counted(counts: Counter[str]) -> dict[str, int]:
    return {own.replace(" ", "_"): counts[own] for own in OUTCOMES}


def data(result: MarkResult) -> dict[str, Any]:
    return {
        "file": result.problem.file,
        "title": result.problem.title,
        "counts": _counted(result.counts),
        "interrupted": result.interrupted,
        "notes": _notes(result),
        "columns": [
            {"header": x.header, "role": x.role, "name": _meaning(x.role, x.key), "unit": x.unit}
            for x in result.columns
        ],
        "slips": [
            {"cause": own.cause, "students": list(own.students), "answers": list(own.questions)}
            for own in result.slips
        ],
        "students": list(map(_student_data, result.students)),
    }


def _student_data(student: Student) -> dict[str, Any]:
    return {
        "name": student.name,
        "row": student.row,
        "details": dict(student.details),
        "givens": dict(student.givens),
        "assembly": student.assembly or None,
        "assembly_fitted": bool(student.checked and student.checked.fitted),
        "counts": _counted(student.counts),
        "feedback": feedback(student),
        "notes": notes_on(student),
        "answers": [
            answer_data(judged) | {"question": own.question, "typed": own.typed}
            for own in student.marks
            for judged in own.answers
        ],
    }


def cases(result: MarkResult) -> list[Case]:
    """One for each student."""
    found, suite = [], title_of(result.problem)
    for student in result.students:
        status, message = student.status(result.strict), feedback(student)
        if status is Status.PASS:
            found.append(Case(suite, student.name, message=message))
        else:
            found.append(
                Case(suite, student.name, "failure" if status is Status.FAIL else "error", message)
            )
    return found
