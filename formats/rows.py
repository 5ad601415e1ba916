"""One row of a sheet, as the problem that it states."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from kincheck.formats.cells import Stored
from kincheck.formats.documents import Literal
from kincheck.formats.names import find_name, plain_name
from kincheck.formats.numbers import Style, read_number
from kincheck.formats.problems import read_problem
from kincheck.model.errors import InputError
from kincheck.model.named import CRANK, NAMED_TYPES
from kincheck.model.problem import Problem
from kincheck.model.quantities import SUFFIXES

SIZES = tuple(dict.fromkeys(k for t in NAMED_TYPES.values() for k in (*t.required, *t.optional)))


@dataclass(frozen=True)
class Column:
    """`role` is label, setting, size, near, point, quantity, or nothing for a column left alone."""

    header: str
    role: str
    key: str
    unit: str


@dataclass(frozen=True)
class Row:
    """One problem, not yet read. `place` names its file and row."""

    place: str
    columns: tuple[Column, ...]
    cells: tuple[str, ...]
    style: Style

    def setting(self, key: str) -> str:
        pairs = zip(self.columns, self.cells, strict=False)
        return next(
            (cell for column, cell in pairs if (column.role, column.key) == ("setting", key)), ""
        )

    def is_answer(self, column: Column) -> bool:
        driver = plain_name(self.setting("driver") or CRANK).lower()
        return column.role == "quantity" and not find_name(
            column.key, [driver + s for s in SUFFIXES]
        )

    def problem(self) -> Problem:
        try:
            if any(self.cells[len(self.columns) :]):
                raise InputError(
                    "the row has more cells than the header", "Quote any cell that holds a comma."
                )
            if self.cells[0].lower().rstrip(":") in ("total", "totals", "mean", "average"):
                remedy = "Delete it, or give it another title."
                raise InputError("this looks like a row of totals", remedy, value=self.cells[0])
            return read_problem(self._document(), self.place, self.style)
        except InputError as error:
            raise error.at(file=self.place) from None

    def _document(self) -> dict[str, Any]:
        tables: dict[str, dict[str, Any]] = {
            k: {} for k in ("mechanism", "points", "input", "answers", "check")
        }
        mechanism, labels = tables["mechanism"], []
        for column, cell in zip(self.columns, self.cells, strict=False):
            if cell.lower() in ("", "-", "–", "—", "n/a") or not column.role:
                continue
            is_answer = self.is_answer(column)
            value = self._with_unit(cell, column, is_answer)
            if column.role == "label":
                labels.append(str(cell))
            elif column.role == "point":
                name, part = column.key.split(".")
                tables["points"].setdefault(name, {})[part] = value
            elif column.role == "near":
                mechanism.setdefault("near", {})[column.key] = value
            elif column.role == "quantity":
                tables["answers" if is_answer else "input"][column.key] = value
            elif column.key not in ("driver", "source"):
                tables["check" if column.key == "tolerance" else "mechanism"][column.key] = value
        if "type" not in mechanism:
            mechanism["type"] = _type_with(set(mechanism) & set(SIZES))
        return {"title": " ".join(labels), "source": self.setting("source"), **tables}

    def _with_unit(self, cell: str, column: Column, as_shown: bool) -> str:
        """The header's unit goes after the number and before any sense, if the cell has none."""
        if isinstance(cell, Stored):
            return Literal(f"{cell.shown if as_shown else cell} {column.unit}".strip())
        try:
            typed = read_number(cell, Style(",")) if column.unit else None
        except InputError:
            return cell
        if typed is None or typed.unit:
            return cell
        sense = (
            re.search(r"\(?[a-z][a-z. -]*\)?$", cell, re.IGNORECASE) if typed.has_sense else None
        )
        return (
            f"{cell[: sense.start()].strip()} {column.unit} {sense[0]}"
            if sense
            else f"{cell} {column.unit}"
        )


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


def unused_columns(rows: Iterable[Row]) -> tuple[str, ...]:
    """A sentence that lists them, if there are any."""
    unused = dict.fromkeys(c.header for row in rows for c in row.columns if not c.role and c.header)
    return (f"Columns not used: {', '.join(unused)}.",) if unused else ()
