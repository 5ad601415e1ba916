"""Sheets with one problem a row: sizes, inputs and answers as columns, and units in the headers."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from kincheck.formats.documents import Literal
from kincheck.formats.expressions import classroom_names, find_name, is_number, plain_name
from kincheck.formats.grids import Grid, Stored, read_grids, split_header
from kincheck.formats.numbers import Style, read_number
from kincheck.formats.problems import read_problem
from kincheck.formats.text import MEGABYTE
from kincheck.formats.units import is_unit
from kincheck.model.errors import InputError
from kincheck.model.named import CRANK, NAMED_TYPES
from kincheck.model.problem import Problem
from kincheck.model.quantities import SUFFIXES

SHEET_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm")
LARGEST_SHEET = 50 * MEGABYTE
MOST_COLUMNS = 1000
_SIZES = tuple(dict.fromkeys(k for t in NAMED_TYPES.values() for k in (*t.required, *t.optional)))
_LABELS = ("title", "problem", "name", "student", "id", "no", "number", "row", "case")
_SETTINGS = ("type", "assembly", "driver", "source", "tolerance")
_QUANTITY = re.compile(
    r"(?:(?:theta|omega|alpha)_?\d|s|slot|stroke|time_ratio|transmission_angle|coriolis|grashof"
    r"|\w+_[xy]|\w+(?=_(?:vel|acc|jerk|snap)))(?:_(?:vel|acc|jerk|snap))?(?:_(?:min|max|range))?",
    re.IGNORECASE,
)
_USUAL = (
    *_SIZES,
    *_SETTINGS,
    "stroke",
    "time_ratio",
    *classroom_names([k + s for k in ("theta2", "theta3", "theta4", "s") for s in SUFFIXES]),
)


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
            mechanism["type"] = _type_with(set(mechanism) & set(_SIZES))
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


def read_sheet(path: Path) -> list[Row]:
    rows: list[Row] = []
    grids = read_grids(path, LARGEST_SHEET)
    try:
        for grid in grids:
            rows += _rows(grid, f"{path} [{grid.name}]" if len(grids) > 1 else str(path))
        if not rows:
            raise InputError(
                "no problems were found",
                "Head the columns with names such as crank (mm), theta2 (deg) and omega4, "
                "and put one problem in each row below.",
            )
    except InputError as error:
        raise error.at(file=str(path)) from None
    return rows


def _rows(grid: Grid, place: str) -> Iterator[Row]:
    def is_header(cells: Sequence[str]) -> bool:
        names = [split_header(cell[:100])[0].lower() for cell in cells[:MOST_COLUMNS]]
        return "crank" in names and sum(map(bool, names)) > 1

    start = next((index for index, cells in enumerate(grid.rows[:100]) if is_header(cells)), None)
    if start is None:
        return
    header, body = grid.rows[start], grid.rows[start + 1 :]
    if len(header) > MOST_COLUMNS:
        raise InputError("too many columns", f"The limit is {MOST_COLUMNS}.")
    columns, first = tuple(map(_column, header)), start + 2
    if body and any(body[0]) and all(is_unit(cell) for cell in body[0] if cell.strip("-–— ")):
        units = [cell.strip("()[]-–— ") for cell in (*body[0], *[""] * len(header))]
        columns = tuple(replace(c, unit=c.unit or x) for c, x in zip(columns, units, strict=False))
        body, first = body[1:], first + 1
    _refuse_repeats(columns)
    numeric = [
        i
        for i, column in enumerate(columns)
        if column.role in ("size", "quantity", "point", "near")
    ]
    typed = (
        row[i] for row in body for i in numeric if i < len(row) and not isinstance(row[i], Stored)
    )
    style = Style.of(typed, local=True)
    for number, cells in enumerate(body, first):
        if cells != header and _is_problem(cells):
            yield Row(f"{place}, row {number}", columns, tuple(cells), style)


def _is_problem(cells: Sequence[str]) -> bool:
    """A lone remark, such as a footnote, is none."""
    filled = [cell for cell in cells if cell]
    return len(filled) > 1 or any(map(is_number, filled))


def _column(header: str) -> Column:
    name, unit = split_header(header[:400])
    plain = plain_name(name).strip(".#_")
    if key := find_name(plain, (*_SIZES, *_SETTINGS, *_LABELS)):
        role = "size" if key in _SIZES else "setting" if key in _SETTINGS else "label"
        return Column(header, role, key, unit)
    if near := re.fullmatch(r"near[._](\w+)", plain, re.IGNORECASE):
        return Column(header, "near", near[1], unit)
    if point := re.fullmatch(r"(\w+)\.(on|distance|angle)", plain, re.IGNORECASE):
        return Column(header, "point", f"{point[1]}.{point[2].lower()}", unit)
    if any(_QUANTITY.fullmatch(plain_name(word)) for word in (name, *re.split(r"[-+−|()]", name))):
        return Column(header, "quantity", name, unit)
    if likely := get_close_matches(plain.lower(), _USUAL, n=1, cutoff=0.8):
        raise InputError(
            "no such column", f"Did you mean {likely[0]}? If not, rename it.", key=header
        )
    return Column(header, "", name, unit)


def _refuse_repeats(columns: Sequence[Column]) -> None:
    seen = set()
    for column in columns:
        if column.role not in ("", "label") and (column.role, column.key) in seen:
            raise InputError("the column is there twice", "Keep one.", key=column.header)
        seen.add((column.role, column.key))
