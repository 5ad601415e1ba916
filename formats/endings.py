"""What a file's name, or its first bytes, say that it holds."""

from __future__ import annotations

from pathlib import PurePath

DOCUMENTS = (".toml", ".json")
WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".ods")
SHEETS = (".csv", ".tsv", *WORKBOOKS)
# Most text files are no sheets, so one is taken for a sheet only when it is named.
PLAIN_TEXT = ".txt"

ZIP, COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"


def is_sheet(path: PurePath) -> bool:
    return path.suffix.lower() in (*SHEETS, PLAIN_TEXT)


def may_hold_problems(path: PurePath) -> bool:
    """Whether a file that is met in a folder is to be read."""
    return path.suffix.lower() in (*DOCUMENTS, *SHEETS)


def is_workbook(head: bytes) -> bool:
    """By the container that it starts with, since many a file named .xls is text."""
    return head.startswith((ZIP, COMPOUND_FILE))
