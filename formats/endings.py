"""What a file's name says that it holds."""

from __future__ import annotations

from pathlib import PurePath

DOCUMENTS = (".toml", ".json")
SHEETS = (".csv", ".tsv", ".xlsx", ".xlsm")
# Most text files are no sheets, so one is taken for a sheet only when it is named.
PLAIN_TEXT = ".txt"


def is_sheet(path: PurePath) -> bool:
    return path.suffix.lower() in (*SHEETS, PLAIN_TEXT)


def may_hold_problems(path: PurePath) -> bool:
    """Whether a file that is met in a folder is to be read."""
    return path.suffix.lower() in (*DOCUMENTS, *SHEETS)
