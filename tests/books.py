"""Workbooks of each kind, from the same rows. A cell is a value, or a value and its format."""

from xml.sax.saxutils import escape
from zipfile import ZIP_DEFLATED, ZipFile

import xlwt
from openpyxl import Workbook

NAMESPACES = " ".join(
    f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
    for name in ("office", "table", "text")
)


def _cells(rows):
    for r, row in enumerate(rows):
        for c, cell in enumerate(row):
            value, code = cell if isinstance(cell, tuple) else (cell, "General")
            if value not in (None, ""):
                yield r, c, value, code


def xlsx(path, sheets, merged=(), hidden=()):
    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for r, c, value, code in _cells(rows):
            sheet.cell(r + 1, c + 1, value).number_format = code
        for span in merged:
            sheet.merged_cells.add(span)
    book.save(path)
    return path


def xls(path, rows, merged=()):
    """`merged` are first and last rows, then first and last columns."""
    book = xlwt.Workbook()
    sheet = book.add_sheet("Sheet")
    for r, c, value, code in _cells(rows):
        sheet.write(r, c, value, xlwt.easyxf(num_format_str=code))
    for span in merged:
        sheet.merge(*span)
    book.save(str(path))
    return path


def ods_cell(text, value=None, attributes=""):
    kind = "" if value is None else f'office:value-type="float" office:value="{value}"'
    content = f"<text:p>{escape(text)}</text:p>" if text else ""
    return f"<table:table-cell {kind} {attributes}>{content}</table:table-cell>"


def ods_row(*cells, repeats=1):
    opening = f'<table:table-row table:number-rows-repeated="{repeats}">'
    return f"{opening}{''.join(cells)}</table:table-row>"


def ods(path, rows, prolog=""):
    with ZipFile(path, "w", ZIP_DEFLATED) as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr(
            "content.xml",
            f"{prolog}<office:document-content {NAMESPACES}><office:body><office:spreadsheet>"
            f'<table:table table:name="A">{"".join(rows)}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return path


def repacked(path, change):
    """`change` takes a part's name and bytes, and gives its new bytes, or None to drop it."""
    with ZipFile(path) as archive:
        parts = {name: change(name, archive.read(name)) for name in archive.namelist()}
    with ZipFile(path, "w", ZIP_DEFLATED) as archive:
        for name, data in parts.items():
            if data is not None:
                archive.writestr(name, data)
    return path
