"""A class's marks as rows, each with its feedback."""

from __future__ import annotations

from kincheck.checks.answers.verdicts import Verdict
from kincheck.checks.marking import CARRIED, OUTCOMES, MarkResult, Student
from kincheck.reports.views import slips
from kincheck.reports.words import listed, printable

_SAID = {
    "wrong": "Also wrong",
    "close": "Close",
    CARRIED: "Rightly worked from an earlier wrong value",
    "missing": "Not answered",
}


def feedback(student: Student) -> str:
    """The first slip and its cause, and then what became of the other answers."""
    if student.checked is None:
        return f"Not marked: {student.notes[0]}"
    if student.counts["correct"] == len(student.marks):
        return "Every answer is correct."
    first = student.checked.first_slip
    said = [slips.explanation(first)] if first else []
    others = [own for own in student.marks if not any(x is first for x in own.answers)]
    for outcome, lead in _SAID.items():
        if names := [own.question for own in others if own.outcome == outcome]:
            said.append(f"{lead}: {listed(names)}.")
    for judged in student.answers:
        if judged.verdict is Verdict.UNREADABLE:
            said.append(slips.explanation(judged))
    undefined = (own.note for own in student.answers if own.verdict is Verdict.UNDEFINED)
    return " ".join([*said, *dict.fromkeys(undefined)])


def notes_on(student: Student) -> list[str]:
    """What was assumed for this student."""
    if student.checked is None:
        return []
    return list(filter(None, (*student.notes, slips.assumption(student.checked))))


def is_left_open(result: MarkResult) -> bool:
    return any(own.checked and own.checked.fitted for own in result.students)


def mark_book(result: MarkResult) -> list[list[str | int]]:
    """The headers, and a row for each student."""
    students = result.students
    # A column that only repeats the name is left out.
    details = [
        header
        for header in students[0].details
        if any(own.details[header] not in ("", own.name) for own in students)
    ]
    outcomes = [own for own in OUTCOMES if own != "undefined" or result.counts[own]]
    assumes = is_left_open(result) or any(map(notes_on, students))
    headers: list[str | int] = ["name", *details, *students[0].givens, *outcomes, "out of"]
    for question in result.questions:
        headers += [question, f"{question} verdict", f"{question} cause"]
    rows = [[*headers, *(["assembly", "assumed"] if assumes else []), "feedback"]]
    for student in students:
        row: list[str | int] = [student.name, *(student.details[header] for header in details)]
        row += [*student.givens.values(), *(student.counts[own] for own in outcomes)]
        row.append(len(student.marks))
        for own in student.marks:
            row += [own.typed, own.outcome, ", ".join(own.causes)]
        if assumes:
            row += [student.assembly, " ".join(notes_on(student))]
        rows.append([*row, feedback(student)])
    return [[printable(x) if isinstance(x, str) else x for x in row] for row in rows]
