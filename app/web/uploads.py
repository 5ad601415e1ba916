"""A table that was dropped on the page: a class's responses, a sheet of problems or an export."""

from __future__ import annotations

import re
from contextlib import chdir, suppress
from pathlib import Path
from typing import Any

from werkzeug.utils import secure_filename

import kincheck
from kincheck.exports import MARK_SUFFIXES
from kincheck.formats import endings
from kincheck.formats.delimited import split_rows
from kincheck.formats.text import decode
from kincheck.formats.workbooks import read_workbook
from kincheck.model.errors import InputError
from kincheck.rendering import document_of, render
from kincheck.reports.document import Run
from kincheck.sources import read_sheet
from kincheck.web.messages import Asked, Download, Reply
from kincheck.web.pieces import laid_out, piece
from kincheck.web.reading import whole_problem

KINDS = ("responses", "sheet", "export")
# A header that stands for a person, in one of so many rows at the top.
_PERSON = re.compile(r"(?i)\b(?:(?:sur|user|first|last)?name|e-?mail|student|timestamp|id)\b")
_HEADER_ROWS = 3


def _stored(asked: Asked) -> Path:
    """In the request's own folder, which must be the current one. The name is only a label."""
    name = Path(secure_filename(asked.file.name))
    path = Path(name.stem[:80] or "table")
    path = path.with_name(path.name + (name.suffix if endings.is_sheet(name) else ".txt"))
    path.write_bytes(asked.file.data)
    return path


def _kind(asked: Asked, path: Path) -> str:
    """As chosen on the page, or else a guess, which the page then shows as the choice."""
    if asked.one("kind") in KINDS:
        return asked.one("kind")
    with suppress(InputError):
        for row in read_sheet(path).rows:
            with suppress(InputError):
                row.problem()
                return "sheet"
    with suppress(InputError):
        data = asked.file.data
        if endings.is_workbook(data):
            top = [row for grid in read_workbook(data) for row in grid.rows[:_HEADER_ROWS]]
        else:
            top = [*split_rows(decode(data))[:_HEADER_ROWS]]
        if any(_PERSON.search(cell) for row in top for cell in row):
            return "responses"
    return "export"


def _columns(asked: Asked) -> dict[str, str]:
    columns = {}
    for line in filter(str.strip, asked.one("columns").splitlines()):
        header, _, quantity = (part.strip() for part in line.rpartition("="))
        if not header or not quantity:
            raise InputError("not HEADER=QUANTITY", "Write, say, Angle=theta4.", value=line)
        columns[header] = quantity
    return columns


def _judged(asked: Asked, path: Path, kind: str) -> Any:
    if kind == "sheet":
        return kincheck.check(path)
    judge = kincheck.mark if kind == "responses" else kincheck.compare
    return judge(whole_problem(asked), path, columns=_columns(asked))


def shown(asked: Asked) -> Reply:
    with chdir(asked.folder):
        path = _stored(asked)
        kind = _kind(asked, path)
        try:
            html = laid_out(document_of(_judged(asked, path, kind), Run()).blocks)
        except InputError as error:
            html = piece("errors", [str(error)])
    return {"kind": kind, "html": html}


def report(asked: Asked) -> Reply:
    with chdir(asked.folder):
        path = _stored(asked)
        result = _judged(asked, path, _kind(asked, path))
    return Download(f"{path.stem}-report.html", render(result, ".html", Run()).encode())


def marks(asked: Asked) -> Reply:
    suffix = asked.one("format")
    if suffix not in MARK_SUFFIXES:
        raise InputError("no such format", f"Use {' or '.join(MARK_SUFFIXES)}.", value=suffix)
    with chdir(asked.folder):
        path = _stored(asked)
        out = Path(f"{path.stem}-marks{suffix}")
        kincheck.write_marks(_judged(asked, path, "responses"), out)
        return Download(out.name, out.read_bytes())
