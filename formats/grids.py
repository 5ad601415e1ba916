"""Rows of cells from delimited text and from Excel workbooks, and rows back to either."""

from __future__ import annotations

import csv
import io
import re
import warnings
import zipfile
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Context, Decimal
from pathlib import Path
from typing import Any

from kincheck.formats.text import MEGABYTE, decode, read_bytes, replacing
from kincheck.model.errors import InputError

LARGEST_WORKBOOK = 500 * MEGABYTE  # unpacked
WHITESPACE = " "
_FORMULA = re.compile(r"\s*(?:[=@]|[-+](?![0-9.]+(?:[eE][-+]?[0-9]+)?$))|[\t\r]")


class Stored(str):
    """A workbook's number in full. `shown` is the same number as its cell's format displays it."""

    shown: str


@dataclass(frozen=True)
class Grid:
    """`name` is that of the worksheet, if there is one."""

    rows: Sequence[Sequence[str]]
    name: str = ""


def read_grids(path: Path, limit: int) -> list[Grid]:
    data = read_bytes(path, limit)
    try:
        if data.startswith(b"PK\x03\x04"):
            return _workbook(data)
        return [Grid(split_rows(decode(data)))]
    except InputError as error:
        raise error.at(file=str(path)) from None


def delimiter_of(lines: Sequence[str]) -> str:
    """The separator that splits most lines alike. A comma may be decimal, so it comes last."""
    if declared := re.fullmatch(r'"?sep=(.)"?', lines[0] if lines else "", re.IGNORECASE):
        return declared[1]
    sample = [re.sub(r'"[^"]*"', "x", line) for line in lines[:200] if line.strip()]

    def support(mark: str) -> int:
        counts = Counter(line.count(mark) for line in sample if mark in line)
        return max(counts.values(), default=0)

    most = max(map(support, "\t;,|"))
    spaced = sum(
        bool(
            re.fullmatch(r"\s*(?:[-+]?\d+(?:,\d+)?(?:[eE][-+]?\d+)?[ ]+)+[-+]?\d+,\d+\S*\s*", line)
        )
        for line in sample
    )
    if 2 * spaced > len(sample) or 3 * most <= len(sample):
        return WHITESPACE
    return next(mark for mark in "\t;,|" if 2 * support(mark) > most)


def split_rows(text: str) -> list[list[str]]:
    lines = text.split("\n")
    delimiter = delimiter_of(lines)
    if delimiter == WHITESPACE:
        # A unit in brackets belongs to the name before it.
        cell = re.compile(r'"[^"]*"|\S+(?:\s[(\[][^)\]]*[)\]])?')
        return [[text.strip('"') for text in cell.findall(line)] for line in lines]
    try:
        rows = list(csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True))
    except csv.Error as error:
        raise InputError(f"not a readable table ({error})", "Check its quotes.") from None
    return [[_unguarded(cell.strip()) for cell in row] for row in rows]


def _unguarded(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell, 1) else cell


def _workbook(data: bytes) -> list[Grid]:
    from openpyxl import load_workbook

    try:
        if (
            sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(data)).infolist())
            > LARGEST_WORKBOOK
        ):
            raise InputError("the workbook is too large", "Save it as CSV.")
        with warnings.catch_warnings(action="ignore"):
            books = [
                load_workbook(io.BytesIO(data), read_only=True, data_only=x) for x in (True, False)
            ]
            return [
                _worksheet(*pair) for pair in zip(*(book.worksheets for book in books), strict=True)
            ]
    except InputError:
        raise
    except Exception as error:  # a damaged workbook fails in many ways, none of them ours
        raise InputError(f"not a readable workbook ({error})", "Save it again as .xlsx.") from None


def _worksheet(values: Any, formulas: Any) -> Grid:
    for sheet in (values, formulas):
        sheet.reset_dimensions()
    rows = [
        [_cell_text(cell, source) for cell, source in zip(*pair, strict=True)]
        for pair in zip(values.iter_rows(), formulas.iter_rows(), strict=True)
    ]
    return Grid(rows, values.title)


def _cell_text(cell: Any, source: Any) -> str:
    """A formula that was never calculated comes as its own text, and so is no number."""
    value = cell.value
    if value is None:
        return str(source.value) if source.data_type == "f" and cell.data_type == "n" else ""
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value).strip()
    text = Stored(repr(value))
    text.shown = _as_displayed(Decimal(f"{value:.15g}"), cell.number_format or "")
    return text


def _as_displayed(number: Decimal, style: str) -> str:
    fixed = re.match(r"[#,]*0(?:\.(0+))?(?![0-9#?.%])([eE])?", style)
    if not fixed:
        return str(number)
    places = len(fixed[1] or "")
    if fixed[2]:
        return f"{Context(places + 1, ROUND_HALF_UP).create_decimal(number):.{places}e}"
    return f"{number.quantize(Decimal(10) ** -places, ROUND_HALF_UP, Context(400)):f}"


def write_grid(path: Path, rows: Iterable[Sequence[str]]) -> None:
    """As a workbook if the name ends in .xlsx, and otherwise as CSV. No text becomes a formula."""
    with replacing(path) as scratch:
        if path.suffix.lower() == ".xlsx":
            _write_workbook(scratch, rows)
            return
        with scratch.open("w", encoding="utf-8", errors="replace", newline="") as stream:
            write_csv(stream, rows)


def write_csv(stream: Any, rows: Iterable[Sequence[str]]) -> None:
    guarded = (["'" + cell if _FORMULA.match(cell) else cell for cell in row] for row in rows)
    csv.writer(stream, lineterminator="\n").writerows(guarded)


def _write_workbook(path: Path, rows: Iterable[Sequence[str]]) -> None:
    from openpyxl import Workbook
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

    book = Workbook()
    sheet = book.worksheets[0]
    for number, row in enumerate(rows, 1):
        for column, text in enumerate(row, 1):
            if plain := re.fullmatch(r"-?(?:0|[1-9][0-9]{0,8})(?:\.([0-9]{1,6}))?", text):
                cell = sheet.cell(number, column, float(text))
                cell.number_format = "0." + "0" * len(plain[1]) if plain[1] else "0"
            else:
                sheet.cell(number, column, ILLEGAL_CHARACTERS_RE.sub("", text)).data_type = "s"
    book.save(path)


def split_header(header: str) -> tuple[str, str]:
    """A column's name and its unit, from "omega2 (rpm)", "omega2 [rpm]" or "omega2, rpm"."""
    text = " ".join(header.translate(str.maketrans("（）［］", "()[]")).split())
    match = re.fullmatch(r"(.+?) ?(?:[(\[]([^()\[\]]*)[)\]]|, ?([^0-9,][^,]*))", text)
    if not match or match[1].lower() == "abs":
        return text, ""
    return match[1], (match[2] or match[3] or "").strip()
