"""Columns of numbers, as other programs export them."""

from __future__ import annotations

import re
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from kincheck.formats.cells import Stored, split_header
from kincheck.formats.grids import WHITESPACE, delimiter_of, read_grids, split_rows
from kincheck.formats.numbers import Style, read_number
from kincheck.formats.text import MEGABYTE, decode, encoding_of, read_bytes
from kincheck.formats.units import is_unit
from kincheck.model.arrays import Array
from kincheck.model.errors import InputError

LARGEST_TABLE = 2000 * MEGABYTE
HEAD = 2**17
_PLAIN = re.compile(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
_NOT_FINITE = re.compile(
    r"[-+]?(?:nan(?:\(\w*\))?|inf(?:inity)?|1\.#\w+|#(?:num!|div/0!|value!))", re.IGNORECASE
)
_BLANK = ("", "-", "–", "—", "na", "n/a", "#n/a", "null", "none")


@dataclass(frozen=True)
class Column:
    """An empty cell is NaN in `values`; a cell that says NaN or infinity is infinite."""

    file: str
    number: int
    header: str
    name: str
    unit: str
    values: Array


def read_table(path: Path) -> list[list[Column]]:
    """The columns of a text file, or of each worksheet that has numbers."""
    head = read_bytes(path, LARGEST_TABLE, HEAD)
    try:
        if len(head) == HEAD and not head.startswith(b"PK") and (columns := _quickly(path, head)):
            return [columns]
        grids = read_grids(path, LARGEST_TABLE)
        tables = [
            _cell_by_cell(f"{path} [{g.name}]" if len(grids) > 1 else str(path), g.rows)
            for g in grids
        ]
        if not any(tables):
            raise InputError(
                "there are no rows of numbers", "Export one row a pose, as CSV, text or xlsx."
            )
    except InputError as error:
        raise error.at(file=str(path)) from None
    return [table for table in tables if table]


def _quickly(path: Path, head: bytes) -> list[Column] | None:
    """A long file of plain numbers. None if it holds anything else."""
    text = decode(head).rpartition("\n")[0]
    rows, delimiter = split_rows(text), delimiter_of(text.split("\n"))
    start = _first_row(rows)
    if start is None or len(rows) != text.count("\n") + 1:
        return None
    # Lines may end in a delimiter, which leaves a last column that is empty and has no header.
    width = max(len(_trimmed(row)) for row in rows[max(start - 1, 0) :])
    try:
        with warnings.catch_warnings(action="ignore"):
            values = np.loadtxt(
                path,
                delimiter=None if delimiter == WHITESPACE else delimiter,
                skiprows=start,
                encoding=encoding_of(head),
                comments=None,
                usecols=range(width) if width < len(rows[start]) else None,
                quotechar='"',
                ndmin=2,
            )
    except ValueError:
        return None
    values[np.isnan(values)] = np.inf
    return _columns(str(path), rows[:start], values.T)


def _trimmed(row: Sequence[str]) -> Sequence[str]:
    return row[: max((index + 1 for index, cell in enumerate(row) if cell), default=0)]


def _is_number(cell: str) -> bool:
    if _PLAIN.fullmatch(cell) or _NOT_FINITE.fullmatch(cell):
        return True
    try:
        return not read_number(cell, Style(",")).unit
    except InputError:
        return False


def _is_data(row: Sequence[str]) -> bool:
    filled = [cell for cell in row[:50] if cell.lower() not in _BLANK]
    return bool(filled) and 2 * sum(map(_is_number, filled)) >= len(filled)


def _first_row(rows: Sequence[Sequence[str]]) -> int | None:
    """Where the numbers start. A title with a number, or a count above them, is passed over."""
    filled = [(index, row) for index, row in enumerate(rows[:400]) if any(row)]
    data = [
        (index, [bool(cell) and _is_number(cell) for cell in row[:50]])
        for index, row in filled
        if _is_data(row)
    ]
    if not data:
        return None
    usual = sorted(sum(numbers) for _, numbers in data)[len(data) // 2]
    start = next(index for index, numbers in data if sum(numbers) >= usual)
    # Rows just above that lack some numbers are data too, and so are damaged ones.
    for index, row in reversed([pair for pair in filled if pair[0] < start]):
        sparse = all(cell.lower() in _BLANK or _is_number(cell) for cell in row)
        if len(row) != len(rows[start]) or not (sparse or _is_number(row[0])):
            break
        start = index
    return start


def _is_footer(row: Sequence[str], first: Sequence[str]) -> bool:
    """A remark, or a total: words where the first row has a number."""
    labelled = row[0].lower() not in _BLANK and not _is_number(row[0]) and _is_number(first[0])
    return row is not first and (labelled or not any(map(_is_number, row[:50])))


def _cell_by_cell(file: str, rows: Sequence[Sequence[str]]) -> list[Column]:
    start = _first_row(rows)
    if start is None:
        return []
    above = [row for row in rows[:start] if any(row)]
    body = [
        (n, row)
        for n, row in enumerate(rows[start:], start + 1)
        if any(row) and row not in above[-2:]
    ]
    while _is_footer(body[-1][1], body[0][1]):
        body.pop()
    # A column with a header and no values is still a column.
    headed = [_trimmed(row[: len(body[0][1])]) for row in above[-2:]]
    width = max(map(len, [*headed, *(_trimmed(row) for _, row in body)]))
    style = Style.of(
        (cell for _, row in body[:200] for cell in row[:50] if not isinstance(cell, Stored)),
        local=True,
    )
    is_text = [
        not any(index < len(row) and _is_number(row[index]) for _, row in body[:200])
        and any(index < len(row) and row[index] for _, row in body[:200])
        for index in range(width)
    ]
    values = np.full((len(body), width), np.nan)
    for own, (number, row) in zip(values, body, strict=True):
        for index, cell in enumerate(row[:width]):
            try:
                own[index] = np.nan if is_text[index] else _value(cell, style)
            except InputError as error:
                raise error.at(key=f"line {number}, column {index + 1}", value=cell) from None
    # MATLAB writes a vector as one long row.
    lying = not above and (len(body) == 1 or 4 * len(body) < width) and width > 15
    return _columns(file, above, values if lying else values.T)


def _value(cell: str, style: Style) -> float:
    if _PLAIN.fullmatch(cell) and (style.mark != "," or isinstance(cell, Stored)):
        return float(cell)
    if cell.lower() in _BLANK:
        return np.nan
    if _NOT_FINITE.fullmatch(cell):
        return np.inf
    if (
        style.mark == ","
        and "." not in cell
        and _PLAIN.fullmatch(pointed := cell.replace(",", "."))
    ):
        return float(pointed)
    typed = read_number(cell, style)
    if typed.unit:
        raise InputError("not a plain number", "Put units in the header, and remarks above it.")
    return float(typed.number)


def _columns(file: str, above: Sequence[Sequence[str]], columns: Array) -> list[Column]:
    """The header is the last full-width row above the numbers, or the one over a row of units."""
    rows = [_trimmed([cell.lstrip("#% ") for cell in row]) for row in above]
    rows = [row[1:] if len(row) > len(columns) and not row[0] else row for row in rows]
    rows = [
        row
        for row in rows
        if len(row) >= len(columns) - 1 and sum(map(bool, row)) >= min(2, len(columns))
    ]
    units: Sequence[str] = ()
    if len(rows) > 1 and all(is_unit(cell) or cell.strip("()[]") in _BLANK for cell in rows[-1]):
        units = rows.pop()
    found = []
    for index, values in enumerate(columns):
        header = " ".join(rows[-1][index].split()) if rows and index < len(rows[-1]) else ""
        name, unit = split_header(header)
        if index < len(units) and is_unit(units[index]):
            unit = units[index].strip("()[] ")
        found.append(Column(file, index + 1, header, name, unit, np.ascontiguousarray(values)))
    return found
