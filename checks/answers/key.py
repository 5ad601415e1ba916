"""A sheet's answer columns filled in with the true values."""

from __future__ import annotations

from dataclasses import dataclass, replace
from decimal import ROUND_HALF_UP, Context, Decimal
from pathlib import Path

from kincheck.checks.answers.judging import SPARE_DIGITS
from kincheck.checks.answers.verdicts import as_decimal, in_unit, true_value
from kincheck.checks.campaign.workers import Progress, check_count
from kincheck.formats.rows import Row, unused_columns
from kincheck.formats.sheets import read_sheet
from kincheck.model.answer import Answer
from kincheck.model.errors import InputError
from kincheck.model.exact import Exact
from kincheck.oracle.digits import DEFAULT_DIGITS
from kincheck.solving.truths import Truth, truths, without_a_speed

MOST_FIGURES = 25


@dataclass(frozen=True)
class AnswerKey:
    """The sheet's rows with their headers, and a line for each row that could not be filled in."""

    rows: tuple[tuple[str, ...], ...]
    unreadable: tuple[str, ...]
    undefined: tuple[str, ...]
    notes: tuple[str, ...]


def answer_key(path: Path, figures: int, progress: Progress | None) -> AnswerKey:
    """A row that leaves its assembly open gets a row for each, named in an `assembly` column."""
    check_count("figures", figures, MOST_FIGURES)
    table: list[tuple[str, ...]] = []
    unreadable, undefined, columns = [], [], None
    rows = read_sheet(path)
    for done, row in enumerate(rows, 1):
        names_assembly = any(column.key == "assembly" for column in row.columns)
        if row.columns != columns:
            columns = row.columns
            table.append(
                tuple(column.header for column in columns) + ("assembly",) * (not names_assembly)
            )
        try:
            blank = _with_answers(
                row,
                {
                    c.key: "grashof" if c.key.lower() == "grashof" else "0"
                    for c in columns
                    if row.is_answer(c)
                },
            )
            problem = blank.problem()
            for truth in truths(problem, DEFAULT_DIGITS + SPARE_DIGITS):
                truth = replace(truth, lacking=without_a_speed(problem) | dict(truth.lacking))
                filled = _with_answers(
                    row, {a.name: _printed(a, truth, figures) for a in problem.answers}
                )
                name = truth.name.partition(" (")[0] if not problem.near else ""
                cells = [
                    name or cell if c.key == "assembly" else cell
                    for c, cell in zip(columns, filled.cells, strict=True)
                ]
                table.append(tuple(map(str, cells)) + (name,) * (not names_assembly))
                undefined += [
                    f"{row.place}: {why}" for why in dict.fromkeys(truth.lacking.values())
                ]
        except InputError as error:
            unreadable.append(str(error))
        if progress:
            progress(done, len(rows))
    return AnswerKey(tuple(table), tuple(unreadable), tuple(undefined), unused_columns(rows))


def _with_answers(row: Row, answers: dict[str, str]) -> Row:
    cells = [*row.cells, *[""] * (len(row.columns) - len(row.cells))]
    for index, column in enumerate(row.columns):
        if row.is_answer(column):
            cells[index] = answers[column.key].replace(".", row.style.mark or ".")
    while len(cells) > len(row.columns) and not cells[-1]:
        cells.pop()
    return replace(row, cells=tuple(cells))


def _printed(answer: Answer, truth: Truth, figures: int) -> str:
    if answer.reading is None:
        return truth.grashof
    if any(quantity.name in truth.lacking for _, quantity in answer.expression.terms):
        return ""
    digits = DEFAULT_DIGITS + SPARE_DIGITS
    # A direction is given from 0° to 360°, and its magnitude up to 180°.
    middle = Exact.degrees(90 if answer.expression.magnitude else "179.999999999").fraction(digits)
    true = in_unit(
        true_value(answer.expression, truth.values, middle, digits), answer.reading, digits
    )
    return significant(as_decimal(true, DEFAULT_DIGITS - 2), figures)


def significant(number: Decimal, figures: int) -> str:
    """Exactly so many figures, with an exponent where trailing zeros would claim more."""
    if not number:
        return "0"
    context = Context(prec=figures, rounding=ROUND_HALF_UP)
    rounded = context.create_decimal(number)
    places = figures - 1 - rounded.adjusted()
    return f"{rounded:.{places}f}" if 0 <= places <= figures + 5 else f"{rounded:.{figures - 1}e}"
