"""Excel workbooks as grids of cells, and rows back to a workbook."""

from __future__ import annotations

import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Sequence
from decimal import ROUND_HALF_UP, Context, Decimal
from pathlib import Path
from typing import Any

from openpyxl import Workbook, load_workbook
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

from kincheck.formats.cells import Grid, Stored
from kincheck.formats.text import MEGABYTE
from kincheck.model.errors import InputError

LARGEST_WORKBOOK = 500 * MEGABYTE  # unpacked


def read_workbook(data: bytes) -> list[Grid]:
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


def write_workbook(path: Path, rows: Iterable[Sequence[str]]) -> None:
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
