"""Sheets with one problem a row: sizes, inputs and answers as columns, and units in the headers."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from difflib import get_close_matches
from pathlib import Path

from kincheck.formats.cells import Grid, Stored, split_header
from kincheck.formats.grids import read_grids
from kincheck.formats.names import classroom_names, find_name, plain_name
from kincheck.formats.numbers import Style
from kincheck.formats.rows import SIZES, Column, Row
from kincheck.formats.sums import is_number
from kincheck.formats.text import MEGABYTE
from kincheck.formats.units import is_unit
from kincheck.model.errors import InputError
from kincheck.model.quantities import SUFFIXES

LARGEST_SHEET = 50 * MEGABYTE
MOST_COLUMNS = 1000
_LABELS = ("title", "problem", "name", "student", "id", "no", "number", "row", "case")
_SETTINGS = ("type", "assembly", "driver", "source", "tolerance")
_QUANTITY = re.compile(
    r"(?:(?:theta|omega|alpha)_?\d|s|slot|stroke|time_ratio|transmission_angle|coriolis|grashof"
    r"|\w+_[xy]|\w+(?=_(?:vel|acc|jerk|snap)))(?:_(?:vel|acc|jerk|snap))?(?:_(?:min|max|range))?",
    re.IGNORECASE,
)
_USUAL = (
    *SIZES,
    *_SETTINGS,
    "stroke",
    "time_ratio",
    *classroom_names([k + s for k in ("theta2", "theta3", "theta4", "s") for s in SUFFIXES]),
)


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
    if key := find_name(plain, (*SIZES, *_SETTINGS, *_LABELS)):
        role = "size" if key in SIZES else "setting" if key in _SETTINGS else "label"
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
