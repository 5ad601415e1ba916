"""Rows of cells from delimited text and from Excel workbooks, and rows back to either."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from kincheck.formats.cells import Grid
from kincheck.formats.text import decode, read_bytes, replacing
from kincheck.formats.workbooks import read_workbook, write_workbook
from kincheck.model.errors import InputError

WHITESPACE = " "
_FORMULA = re.compile(r"\s*(?:[=@]|[-+](?![0-9.]+(?:[eE][-+]?[0-9]+)?$))|[\t\r]")


def read_grids(path: Path, limit: int) -> list[Grid]:
    data = read_bytes(path, limit)
    try:
        if data.startswith(b"PK\x03\x04"):
            return read_workbook(data)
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


def write_grid(path: Path, rows: Iterable[Sequence[str]]) -> None:
    """As a workbook if the name ends in .xlsx, and otherwise as CSV. No text becomes a formula."""
    with replacing(path) as scratch:
        if path.suffix.lower() == ".xlsx":
            write_workbook(scratch, rows)
            return
        with scratch.open("w", encoding="utf-8", errors="replace", newline="") as stream:
            write_csv(stream, rows)


def write_csv(stream: Any, rows: Iterable[Sequence[str]]) -> None:
    guarded = (["'" + cell if _FORMULA.match(cell) else cell for cell in row] for row in rows)
    csv.writer(stream, lineterminator="\n").writerows(guarded)
