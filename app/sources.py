"""From the files, sheets and folders that a user names to the problems in them."""

from __future__ import annotations

import os
from collections.abc import Iterator
from pathlib import Path

from kincheck.checks.answers.problem_sets import Item
from kincheck.formats import endings
from kincheck.model.errors import InputError
from kincheck.model.problem import Problem


def items_in(source: Problem | str | os.PathLike[str]) -> Iterator[Item]:
    if isinstance(source, Problem):
        yield source
    elif os.path.isdir(source):
        yield from _in_folder(Path(source))
    elif endings.is_sheet(Path(source)):
        yield from _in_sheet(Path(source))
    else:
        yield Path(source)


def _in_folder(folder: Path) -> Iterator[Item]:
    files = [
        file
        for file in sorted(folder.rglob("*"))
        if _is_problem_file(file.relative_to(folder)) and file.is_file()
    ]
    if not files:
        remedy = f"They end in {', '.join(endings.DOCUMENTS + endings.SHEETS)}."
        yield InputError("the folder has no problem files", remedy, file=str(folder))
    for file in files:
        yield from items_in(file)


def _is_problem_file(path: Path) -> bool:
    hidden = any(part.startswith((".", "~$")) for part in path.parts)
    return endings.may_hold_problems(path) and not hidden and path.name != "pyproject.toml"


def _in_sheet(path: Path) -> Iterator[Item]:
    from kincheck.formats.sheets import read_sheet

    try:
        yield from read_sheet(path)
    except InputError as error:
        yield error
