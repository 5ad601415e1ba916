"""Problem files as pytest items: one for each file's answers, and one for the solver if named."""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pytest

from kincheck.api import check
from kincheck.checks.live.host import load_function
from kincheck.formats.endings import is_sheet, may_hold_problems
from kincheck.formats.problems import LARGEST_FILE, load
from kincheck.formats.sheets import read_sheet
from kincheck.formats.text import decode, read_bytes
from kincheck.model.errors import InputError
from kincheck.reports.views.check import cases
from kincheck.testing import assert_solves

_MECHANISM = re.compile(
    r'^\s*\[\s*(mechanism|answers)\s*[\].]|^\s*mechanism\.|"(mechanism|answers)"\s*:\s*\{',
    re.IGNORECASE | re.MULTILINE,
)


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> pytest.File | None:
    return ProblemFile.from_parent(parent, path=file_path) if _holds_problems(file_path) else None


def _holds_problems(path: Path) -> bool:
    if not may_hold_problems(path):
        return False
    try:
        if is_sheet(path):
            return bool(read_sheet(path))
        return bool(_MECHANISM.search(decode(read_bytes(path, LARGEST_FILE))))
    except InputError as error:
        return bool(error.key)  # a sheet of problems with a bad column is there to fail


class ProblemFile(pytest.File):
    def collect(self) -> Iterator[pytest.Item]:
        option = self.config.option
        if option.kincheck or option.kincheck_strict:
            yield AnswersItem.from_parent(self, name="answers")
        if option.kincheck_solver and not is_sheet(self.path):
            yield SolverItem.from_parent(self, name="solver")


class ProblemItem(pytest.Item):
    def repr_failure(self, excinfo: pytest.ExceptionInfo[BaseException], style: Any = None) -> Any:
        if isinstance(excinfo.value, AssertionError | InputError):
            return str(excinfo.value)
        return super().repr_failure(excinfo, style)

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, 0, f"{self.path.name}: {self.name}"


class AnswersItem(ProblemItem):
    def runtest(self) -> None:
        if not is_sheet(self.path) and not load(self.path).answers:
            pytest.skip("the file has no answers to check")
        result = check(self.path, strict=self.config.option.kincheck_strict)
        if faults := [case.message for case in cases(result) if case.outcome != "passed"]:
            raise AssertionError("\n".join(faults))


class SolverItem(ProblemItem):
    def runtest(self) -> None:
        assert_solves(load_function(self.config.option.kincheck_solver), self.path)
