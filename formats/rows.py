"""One row of a sheet, as the problem that it states."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property, lru_cache
from itertools import chain, repeat
from typing import Any

from kincheck.formats.cells import Stored, as_seen
from kincheck.formats.documents import Literal
from kincheck.formats.headers import NUMERIC_ROLES, SIZES, Column
from kincheck.formats.names import find_name, plain_name
from kincheck.formats.numbers import REMEMBERED, Style, read_number
from kincheck.formats.problems import read_problem
from kincheck.model.accounting import NotJudged
from kincheck.model.answer import Answer
from kincheck.model.errors import InputError
from kincheck.model.named import CRANK, NAMED_TYPES
from kincheck.model.problem import TOLERANCES, Problem
from kincheck.model.quantities import SUFFIXES

_NOTHING = ("", "-", "–", "—", "n/a")
_CHECK = ("tolerance", "method")
_TOTALS = ("total", "totals", "grand total", "subtotal", "mean", "average")


@dataclass(frozen=True)
class Row:
    """One problem, not yet read. `place` names its file and row."""

    place: str
    columns: tuple[Column, ...]
    cells: tuple[str, ...]
    style: Style

    def pairs(self) -> list[tuple[Column, str]]:
        """Each column with its cell."""
        return list(zip(self.columns, chain(self.cells, repeat("")), strict=False))

    def setting(self, key: str) -> str:
        own = (x for column, x in self.pairs() if (column.role, column.key) == ("setting", key))
        cell = as_seen(next(own, ""))
        return "" if _is_nothing(cell) else cell

    @cached_property
    def _input_names(self) -> tuple[str, ...]:
        driver = plain_name(self.setting("driver") or CRANK).lower()
        return tuple(driver + suffix for suffix in SUFFIXES)

    def is_answer(self, column: Column) -> bool:
        return column.role == "quantity" and not _is_among(column.key, self._input_names)

    def problem(self) -> Problem:
        try:
            if any(self.cells[len(self.columns) :]):
                raise InputError(
                    "the row has more cells than the header", "Quote any cell that holds a comma."
                )
            for title in (self.cells[0], *(x for c, x in self.pairs() if c.role == "label")):
                if title.lower().rstrip(":") in _TOTALS:
                    remedy = "Delete it, or give it another title."
                    raise InputError("this looks like a row of totals", remedy, value=title)
            problem = read_problem(self._document(), self.place, self.style)
            return replace(problem, answers=tuple(map(self._as_its_cell_shows, problem.answers)))
        except InputError as error:
            raise error.at(file=self.place) from None

    def unanswered(self) -> list[NotJudged]:
        """A blank answer is only listed, since a sheet may ask each row for other things."""
        asked = [(column, cell) for column, cell in self.pairs() if self.is_answer(column)]
        blank = [column for column, cell in asked if _is_nothing(cell)]
        if len(blank) == len(asked):
            return [NotJudged(self.place, "it has no answers")]
        left = [(column, "it has no answer") for column in blank]
        left += [(c, "it is not used") for c, cell in self.pairs() if _is_other_method(c, cell)]
        return [
            NotJudged(f'{self.place}, column "{column.header}"', why, matters=False)
            for column, why in left
        ]

    def typed(self, column: Column, cell: str) -> str:
        """A cell as text that means the same, for a file with no number formats."""
        if not isinstance(cell, Stored) or column.role in ("", "label") or column.key == "source":
            return as_seen(cell)
        stated = _stated(cell, column, is_answer=False)
        return re.sub(r"\.(?=[0-9])", self.style.mark or ".", stated)

    def _as_its_cell_shows(self, answer: Answer) -> Answer:
        """The General format drops typed zeros, so the last digit shown may not be the last."""
        cells = (x for c, x in self.pairs() if (c.role, c.key) == ("quantity", answer.name))
        cell = next(cells, "")  # The parts of a vector have names of their own.
        is_general = isinstance(cell, Stored) and cell.display.drops_zeros
        if is_general and answer.reading and answer.reading.place >= 1:
            return replace(answer, reading=replace(answer.reading, may_lack_zeros=True))
        return answer

    def _document(self) -> dict[str, Any]:
        tables: dict[str, dict[str, Any]] = {
            k: {} for k in ("mechanism", "points", "input", "answers", "check")
        }
        mechanism, labels = tables["mechanism"], []
        for column, cell in self.pairs():
            if _is_nothing(cell) or not column.role or _is_other_method(column, cell):
                continue
            is_answer = self.is_answer(column)
            if isinstance(cell, Stored):
                value: str = Literal(_with_unit(_stated(cell, column, is_answer), column))
            else:
                value = _with_unit(cell, column)
            if column.role == "label":
                labels.append(as_seen(cell))
            elif column.role == "point":
                name, part = column.key.split(".")
                tables["points"].setdefault(name, {})[part] = value
            elif column.role == "near":
                mechanism.setdefault("near", {})[column.key] = value
            elif column.role == "quantity":
                tables["answers" if is_answer else "input"][column.key] = value
            elif column.key not in ("driver", "source"):
                tables["check" if column.key in _CHECK else "mechanism"][column.key] = value
        if "type" not in mechanism:
            mechanism["type"] = _type_with(set(mechanism) & set(SIZES))
        return {"title": " ".join(labels), "source": self.setting("source"), **tables}


@lru_cache(maxsize=REMEMBERED)
def _is_among(key: str, names: tuple[str, ...]) -> bool:
    return bool(find_name(key, names))


def _is_nothing(cell: str) -> bool:
    return cell.lower() in _NOTHING


def _stated(cell: Stored, column: Column, is_answer: bool) -> str:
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


def _type_with(sizes: set[str]) -> str:
    fitting = [
        k for k, t in NAMED_TYPES.items() if set(t.required) <= sizes <= {*t.required, *t.optional}
    ]
    # A crank alone is more likely a row with a size left out than a Scotch yoke.
    if len(fitting) != 1 or len(sizes) < 2:
        raise InputError(
            f"the sizes ({', '.join(sorted(sizes)) or 'none'}) do not show the type",
            "Fill in every size, or add a column headed type.",
        )
    return fitting[0]


def notes_on(rows: Iterable[Row]) -> tuple[str, ...]:
    """A sentence for the givens with hidden digits, if there are any."""
    hidden = {}
    for row in rows:
        for column, cell in row.pairs():
            if column.role in NUMERIC_ROLES and _hides_digits(cell) and not row.is_answer(column):
                hidden[column.header] = True
    lead = "Givens that are taken with the digits that their cells hide"
    return (f"{lead}: {', '.join(hidden)}.",) if hidden else ()


def _is_other_method(column: Column, cell: str) -> bool:
    """A sheet may have a column of this name for its own ends, with cells such as "vector loop"."""
    is_method = (column.role, column.key) == ("setting", "method")
    return is_method and not _is_nothing(cell) and not find_name(cell.strip(), TOLERANCES)


def _hides_digits(cell: str) -> bool:
    if not isinstance(cell, Stored) or cell.display.drops_zeros:
        return False
    shown, unhidden = cell.display.shown, cell.display.unhidden
    return shown != unhidden and Decimal(shown) != Decimal(unhidden)
