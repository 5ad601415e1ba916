"""Judging many problems: files, folders and the rows of sheets."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from kincheck.checks.answers.judging import CheckedProblem, check_problem
from kincheck.checks.answers.verdicts import Verdict
from kincheck.checks.campaign.workers import Progress, Workers, batches
from kincheck.checks.status import Judgement, Status
from kincheck.formats.problems import load
from kincheck.formats.sheets import SHEET_SUFFIXES, Row, read_sheet, unused_columns
from kincheck.model.errors import InputError
from kincheck.model.problem import Problem

Source = Problem | str | os.PathLike[str]
_Item = Problem | Path | Row | InputError
_IN_FOLDERS = (".toml", ".json", ".csv", ".tsv", ".xlsx")
BATCH = 8


@dataclass(frozen=True)
class Unreadable:
    file: str
    message: str


@dataclass(frozen=True, repr=False)
class CheckResult(Judgement):
    """`notes` say what was passed over. `interrupted` means that Ctrl-C ended the run early."""

    problems: tuple[CheckedProblem, ...]
    unreadable: tuple[Unreadable, ...] = ()
    strict: bool = False
    notes: tuple[str, ...] = ()
    interrupted: bool = False

    @property
    def counts(self) -> Counter[Verdict]:
        return sum((problem.counts for problem in self.problems), Counter())

    @property
    def status(self) -> Status:
        statuses = {problem.status(self.strict) for problem in self.problems}
        whole = not self.unreadable and not self.interrupted
        return Status.of(Status.FAIL in statuses, whole and statuses == {Status.PASS})


def check(
    sources: Iterable[Source], strict: bool, workers: Workers, progress: Progress | None
) -> CheckResult:
    items = [item for source in sources for item in _items(source)]
    done: list[CheckedProblem | Unreadable] = []

    def take(batch: list[CheckedProblem | Unreadable]) -> None:
        done.extend(batch)
        if progress:
            progress(len(done), len(items))

    finished = workers.run(
        _check_batch, (items[b.start : b.stop] for b in batches(len(items), BATCH)), take
    )

    return CheckResult(
        tuple(result for result in done if isinstance(result, CheckedProblem)),
        tuple(result for result in done if isinstance(result, Unreadable)),
        strict,
        unused_columns(item for item in items if isinstance(item, Row)),
        not finished,
    )


def _items(source: Source) -> Iterator[_Item]:
    if isinstance(source, Problem):
        yield source
        return
    path = Path(source)
    if os.path.isdir(path):
        files = [
            file
            for file in sorted(path.rglob("*"))
            if _is_problem_file(file.relative_to(path)) and file.is_file()
        ]
        if not files:
            yield InputError(
                "the folder has no problem files",
                f"They end in {', '.join(_IN_FOLDERS)}.",
                file=str(path),
            )
        for file in files:
            yield from _items(file)
    elif path.suffix.lower() in SHEET_SUFFIXES:
        try:
            yield from read_sheet(path)
        except InputError as error:
            yield error
    else:
        yield path


def _is_problem_file(path: Path) -> bool:
    hidden = any(part.startswith((".", "~$")) for part in path.parts)
    return path.suffix.lower() in _IN_FOLDERS and not hidden and path.name != "pyproject.toml"


def _check_batch(items: list[_Item]) -> list[CheckedProblem | Unreadable]:
    return [_check_item(item) for item in items]


def _check_item(item: _Item) -> CheckedProblem | Unreadable:
    if isinstance(item, InputError):
        return Unreadable(item.file, str(item))
    try:
        problem = (
            load(item)
            if isinstance(item, Path)
            else item.problem()
            if isinstance(item, Row)
            else item
        )
        return check_problem(problem)
    except InputError as error:
        return Unreadable(error.file, str(error))
