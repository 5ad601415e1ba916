"""A sheet's cell as the entry that a problem file would have for it."""

from __future__ import annotations

import re
from dataclasses import replace
from decimal import Decimal

from kincheck.formats.cells import Stored
from kincheck.formats.documents import Literal
from kincheck.formats.headers import Column
from kincheck.formats.numbers import Style, read_number
from kincheck.formats.vectors import printed_vector
from kincheck.model.answer import Answer
from kincheck.model.errors import InputError

_NOTHING = ("", "-", "–", "—", "n/a")
_FIRST_NUMBER = re.compile(r"[0-9.,]*[0-9](?:[eE][-+]?[0-9]+)?")


def entry_of(cell: str, column: Column, is_answer: bool) -> str:
    if isinstance(cell, Stored):
        return Literal(_with_unit(stated(cell, column, is_answer), column))
    label, equals, value = cell.rpartition("=")
    if not (is_answer and column.unit):
        return _with_unit(cell, column)
    return label + equals + (_vector_with_unit(value, column) or _with_unit(value, column))


def as_shown(answer: Answer, cell: str) -> Answer:
    """The General format drops typed zeros, so the last digit shown may not be the last."""
    is_general = isinstance(cell, Stored) and cell.display.drops_zeros
    if is_general and answer.reading and answer.reading.place >= 1:
        return replace(answer, reading=replace(answer.reading, may_lack_zeros=True))
    return answer


def _vector_with_unit(cell: str, column: Column) -> str:
    """Nothing, unless it is a vector whose size or components lack a unit."""
    try:
        vector = printed_vector(cell.strip())
        if vector is None or read_number(next(filter(None, vector.parts)), Style(",")).unit:
            return ""
    except InputError:
        return ""
    if vector.form == "components":
        return f"{cell} {column.unit}"
    return _FIRST_NUMBER.sub(lambda number: f"{number[0]} {column.unit} ", cell, count=1)


def is_nothing(cell: str) -> bool:
    return cell.lower() in _NOTHING


def stated(cell: Stored, column: Column, is_answer: bool) -> str:
    """An answer has the digits that are shown. A given keeps them all, as a formula would."""
    display = cell.display
    number = display.shown if is_answer else display.unhidden
    if display.unit == "%" and column.key != "tolerance" and re.fullmatch(r"-?[0-9.]+", number):
        return f"{Decimal(number).scaleb(-2):f}"
    return f"{number} {display.unit}".strip()


def _with_unit(cell: str, column: Column) -> str:
    """The header's unit goes after the number and before any sense, if the cell has none."""
    try:
        typed = read_number(cell, Style(",")) if column.unit else None
    except InputError:
        return cell
    if typed is None or typed.unit:
        return cell
    sense = re.search(r"\(?[a-z][a-z. -]*\)?$", cell, re.IGNORECASE) if typed.has_sense else None
    if sense:
        return f"{cell[: sense.start()].strip()} {column.unit} {sense[0]}"
    return f"{cell} {column.unit}"
